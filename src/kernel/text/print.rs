//! Prints and compares whole documents, with nothing elided.

use std::borrow::Cow;

use super::{Charset, Class, Doc};

/// A printed term is cut off after this many characters.
pub const MAX_PRINTED: usize = 1_000_000;

impl Doc {
    /// Prints the document on one line, and cuts it off after [`MAX_PRINTED`] characters.
    pub fn print(&self, charset: Charset) -> String {
        self.print_within(MAX_PRINTED, charset).unwrap_or_else(|start| start + &charset.spell("…"))
    }

    /// Prints the document on one line. If it is longer than `limit`, the error holds its first `limit` characters.
    pub fn print_within(&self, limit: usize, charset: Charset) -> Result<String, String> {
        let (mut printed, mut count) = (String::new(), 0);
        for leaf in self.leaves() {
            let (text, _) = leaf.spell(charset);
            count += text.chars().count();
            printed.push_str(&text);
            if count > limit {
                return Err(printed.chars().take(limit).collect());
            }
        }
        Ok(printed)
    }

    /// Returns whether both print the same, and how many leaves were compared. After `limit` leaves, they differ.
    pub fn compare(&self, other: &Doc, limit: usize) -> (bool, usize) {
        self.compare_by(other, limit, |(ours, _), (theirs, _)| ours == theirs)
    }

    /// Works like `compare`, but `same` decides whether two words are equal.
    pub fn compare_by(
        &self,
        other: &Doc,
        limit: usize,
        mut same: impl FnMut((&str, Class), (&str, Class)) -> bool,
    ) -> (bool, usize) {
        let (mut ours, mut theirs) = (self.leaves(), other.leaves());
        for cost in 0..limit {
            match (ours.next(), theirs.next()) {
                (None, None) => return (true, cost),
                (Some(Doc::Int(a)), Some(Doc::Int(b))) if a == b => {}
                (Some(Doc::Int(_)), _) | (_, Some(Doc::Int(_))) => return (false, cost),
                (Some(a), Some(b))
                    if let [(a, a_class), (b, b_class)] = [&a, &b].map(|leaf| leaf.spell(Charset::Unicode))
                        && same((&a, a_class), (&b, b_class)) => {}
                _ => return (false, cost),
            }
        }
        (false, limit)
    }

    /// The words, numbers and spaces, in order.
    pub fn leaves(&self) -> impl Iterator<Item = Doc> + use<> {
        let mut pending = vec![self.clone()];
        std::iter::from_fn(move || {
            loop {
                match pending.pop()? {
                    Doc::Row(parts) => pending.extend(parts.iter().rev().cloned()),
                    Doc::Marked(_, inner) | Doc::Tied(_, inner) | Doc::Shorthand(inner, _) => {
                        pending.push(Doc::clone(&inner))
                    }
                    Doc::Spine(_, unfold) => pending.push(unfold()),
                    subterm if subterm.may_be_elided() => pending.extend(subterm.unfolded()),
                    Doc::Frames(depth, under) => pending.push(under(depth)),
                    Doc::Word("", _) => {}
                    leaf => return Some(leaf),
                }
            }
        })
    }

    /// The text of a leaf. Names are never converted to ASCII.
    pub fn spell(&self, charset: Charset) -> (Cow<'_, str>, Class) {
        let (text, class): (&str, _) = match self {
            Doc::Word(word, class) => (word, *class),
            Doc::Text(text, class) => (text, *class),
            Doc::Int(n) => return (n.to_string().into(), Class::Constant),
            Doc::Symbol(unicode, ascii) => (if charset == Charset::Ascii { ascii } else { unicode }, Class::Plain),
            _ => (" ", Class::Plain),
        };
        let is_from_user = matches!(class, Class::Name | Class::Free | Class::Alias);
        (if is_from_user { text.into() } else { charset.spell(text) }, class)
    }
}
