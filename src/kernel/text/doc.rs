//! Text as a lazy tree: a term of any size costs nothing until it is printed.

use std::borrow::Cow;
use std::fmt;
use std::rc::Rc;

use super::{Charset, Class, Mark, Nameable, Place, Tie};
use crate::kernel::data::{Int, Item, Name, Rows};

/// A printed term is cut off after this many characters.
pub const MAX_PRINTED: usize = 1_000_000;

#[derive(Clone)]
pub enum Doc {
    Word(&'static str, Class),
    Text(Rc<str>, Class),
    Int(Int),
    /// A symbol with an ASCII spelling of its own.
    Spelt(&'static str, &'static str),
    /// A space, or a new line indented by so much where its subterm doesn't fit on one.
    Break(u8),
    Row(Rc<[Doc]>),
    Marked(Mark, Rc<Doc>),
    /// What one of a rule's letters stands for.
    Tied(Tie, Rc<Doc>),
    /// A subterm, which may be elided.
    Lazy(Rc<dyn Fn() -> Doc>),
    /// A subterm that may also be given a name. Until it is, it prints as any other.
    Nameable(Rc<dyn Nameable>, Place),
    /// One that is given its name whatever is done with the rest.
    Label(Rc<dyn Nameable>),
    /// A subterm, and how to find the short way to write it where names are on: `[1]` for `1 :: nil`.
    Shorthand(Rc<Doc>, Rc<dyn Fn() -> Option<Doc>>),
    /// A subterm on the way to the redex, so many levels above it. It is never elided.
    Spine(usize, Rc<dyn Fn() -> Doc>),
    /// A redex under so many frames, and how to print it under the innermost few.
    Frames(usize, Rc<dyn Fn(usize) -> Doc>),
}

/// Joins anything that converts to a [`Doc`].
macro_rules! join {
    ($($part:expr),* $(,)?) => { $crate::kernel::text::Doc::Row(std::rc::Rc::new([$($crate::kernel::text::Doc::from($part)),*])) };
}
pub(crate) use join as doc;

impl Doc {
    pub const EMPTY: Doc = Doc::Word("", Class::Plain);

    pub fn keyword(word: &'static str) -> Doc {
        Doc::Word(word, Class::Keyword)
    }

    /// A keyword, and the space after it.
    pub fn leading(keyword: &'static str) -> Doc {
        doc![Doc::keyword(keyword), " "]
    }

    pub fn constant(word: &'static str) -> Doc {
        Doc::Word(word, Class::Constant)
    }

    pub fn faint(word: &'static str) -> Doc {
        Doc::Word(word, Class::Faint)
    }

    pub fn text(text: impl AsRef<str>, class: Class) -> Doc {
        Doc::Text(text.as_ref().into(), class)
    }

    pub fn lazy(unfold: impl Fn() -> Doc + 'static) -> Doc {
        Doc::Lazy(Rc::new(unfold))
    }

    pub fn marked(self, mark: Mark) -> Doc {
        if mark == Mark::None { self } else { Doc::Marked(mark, Rc::new(self)) }
    }

    pub fn bracketed_if(self, needed: bool) -> Doc {
        if needed { doc!["(", self, ")"] } else { self }
    }

    /// The items with `separator` between them. A long list is elided from its end.
    pub fn list(items: Rows<Doc>, separator: Doc) -> Doc {
        fn from(index: usize, items: Rows<Doc>, separator: Doc) -> Doc {
            match items.len() - index {
                0 => Doc::EMPTY,
                1 => items.get(index),
                _ => doc![
                    items.get(index),
                    separator.clone(),
                    Doc::lazy(move || from(index + 1, items.clone(), separator.clone()))
                ],
            }
        }
        from(0, items, separator)
    }

    /// An item as a program would have it: a text is in quotes.
    pub fn quoted(item: &Item) -> Doc {
        match item {
            Item::Text(text) => Doc::text(format!("'{}'", text.replace('\'', "''")), Class::Name),
            Item::NewLine => "a new line".into(),
            other => other.clone().into(),
        }
    }

    /// `[a, b]`. The items are found only as far as they are printed. `next` gives the first one, and the rest.
    pub fn bracketed_list<L: Clone + 'static>(list: L, next: impl Fn(&L) -> Option<(Doc, L)> + 'static) -> Doc {
        type Next<L> = Rc<dyn Fn(&L) -> Option<(Doc, L)>>;
        fn from<L: Clone + 'static>((first, rest): (Doc, L), next: &Next<L>) -> Doc {
            let (Some(second), next) = (next(&rest), next.clone()) else { return first };
            doc![first, ", ", Doc::lazy(move || from(second.clone(), &next))]
        }
        let next: Next<L> = Rc::new(next);
        let Some(first) = next(&list) else { return "[]".into() };
        Doc::lazy(move || doc!["[", from(first.clone(), &next), "]"])
    }

    /// `name(a, b)`, or the name alone.
    pub fn call(name: &'static str, arguments: impl IntoIterator<Item = Doc>) -> Doc {
        let arguments: Rows<Doc> = arguments.into_iter().collect();
        if arguments.is_empty() {
            name.into()
        } else {
            doc![name, "(", Doc::list(arguments, doc![",", Doc::Break(2)]), ")"]
        }
    }

    /// `{x ↦ 1, y ↦ 2}`, between the given brackets.
    pub fn bindings(open: &'static str, entries: Rows<(String, Doc)>, close: &'static str) -> Doc {
        let entries = entries.map(|_, (name, value)| doc![Doc::text(name, Class::Name), " ↦ ", value]);
        doc![open, Doc::list(entries, ", ".into()), close]
    }

    /// `{x ↦ 1, y ↦ 2}`, as one subterm.
    pub fn store(entries: Rows<(String, Doc)>) -> Doc {
        Doc::lazy(move || Doc::bindings("{", entries.clone(), "}"))
    }

    /// `3:tt`, or `ε`.
    pub fn stack(values: Rows<Doc>) -> Doc {
        if values.is_empty() { "ε".into() } else { Doc::list(values, ":".into()) }
    }

    /// `⟨a, b⟩`
    pub fn angled(parts: impl IntoIterator<Item = Doc>) -> Doc {
        doc!["⟨", Doc::joined(parts, &", ".into()), "⟩"]
    }

    /// A few parts with `separator` between them, none of which is elided for coming late.
    pub fn joined(parts: impl IntoIterator<Item = Doc>, separator: &Doc) -> Doc {
        parts
            .into_iter()
            .enumerate()
            .map(|(index, part)| if index == 0 { part } else { doc![separator, part] })
            .collect()
    }

    /// What a subterm is made of, if this is one that may be elided.
    pub fn unfolded(&self) -> Option<Doc> {
        match self {
            Doc::Lazy(unfold) => Some(unfold()),
            Doc::Nameable(thing, place) => Some(thing.definition().at(*place)),
            Doc::Label(thing) => Some(thing.definition().doc()),
            _ => None,
        }
    }

    pub fn may_be_elided(&self) -> bool {
        matches!(self, Doc::Lazy(_) | Doc::Nameable(..) | Doc::Label(_))
    }

    /// Whether it is a word, a number or a space.
    pub fn is_leaf(&self) -> bool {
        matches!(self, Doc::Word(..) | Doc::Text(..) | Doc::Int(_) | Doc::Spelt(..) | Doc::Break(_))
    }

    /// The function that this document is, if it is one.
    pub fn as_function(&self) -> Option<Rc<dyn Nameable>> {
        match self {
            Doc::Nameable(thing, _) | Doc::Label(thing) => {
                Some(thing.clone()).filter(|thing| thing.kind().is_function())
            }
            _ => None,
        }
    }

    /// The name that we have given, if it is just that.
    pub fn alias(&self) -> Option<&str> {
        if let Doc::Text(name, Class::Alias) = self { Some(name) } else { None }
    }

    pub fn is_numeral(&self) -> bool {
        match self {
            Doc::Marked(_, inner) | Doc::Tied(_, inner) => inner.is_numeral(),
            Doc::Spine(0, unfold) => unfold().is_numeral(),
            other => matches!(other, Doc::Int(_)),
        }
    }

    /// All of it on one line, up to [`MAX_PRINTED`] characters.
    pub fn print(&self, charset: Charset) -> String {
        self.print_within(MAX_PRINTED, charset).unwrap_or_else(|start| start + &charset.spell("…"))
    }

    /// All of it on one line, or else its first `limit` characters as the error.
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

    /// Whether the two print the same, and how many pieces it took to tell. Past `limit` pieces they count as different.
    pub fn compare(&self, other: &Doc, limit: usize) -> (bool, usize) {
        self.compare_by(other, limit, |(ours, _), (theirs, _)| ours == theirs)
    }

    /// The same, where `same` says which words count as the same.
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
                    if let [(a, of_a), (b, of_b)] = [&a, &b].map(|leaf| leaf.spell(Charset::Unicode))
                        && same((&a, of_a), (&b, of_b)) => {}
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

    /// A leaf's text.
    pub fn spell(&self, charset: Charset) -> (Cow<'_, str>, Class) {
        let (text, class): (&str, _) = match self {
            Doc::Word(word, class) => (word, *class),
            Doc::Text(text, class) => (text, *class),
            Doc::Int(n) => return (n.to_string().into(), Class::Constant),
            Doc::Spelt(unicode, ascii) => (if charset == Charset::Ascii { ascii } else { unicode }, Class::Plain),
            _ => (" ", Class::Plain),
        };
        let users = matches!(class, Class::Name | Class::Free | Class::Alias);
        (if users { text.into() } else { charset.spell(text) }, class)
    }
}

/// A short form, for messages.
impl fmt::Display for Doc {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.line(60, Charset::Unicode).fmt(out)
    }
}

impl From<&'static str> for Doc {
    fn from(word: &'static str) -> Doc {
        Doc::Word(word, Class::Plain)
    }
}

impl From<String> for Doc {
    fn from(text: String) -> Doc {
        Doc::text(text, Class::Plain)
    }
}

impl From<Name> for Doc {
    fn from(name: Name) -> Doc {
        Doc::Word(name.as_str(), Class::Name)
    }
}

impl From<&Int> for Doc {
    fn from(n: &Int) -> Doc {
        Doc::Int(n.clone())
    }
}

impl From<&Doc> for Doc {
    fn from(doc: &Doc) -> Doc {
        doc.clone()
    }
}

impl FromIterator<Doc> for Doc {
    fn from_iter<I: IntoIterator<Item = Doc>>(parts: I) -> Doc {
        Doc::Row(parts.into_iter().collect())
    }
}

impl From<Item> for Doc {
    fn from(item: Item) -> Doc {
        match item {
            Item::Int(n) => Doc::Int(n),
            Item::Bool(truth) => Doc::constant(if truth { "true" } else { "false" }),
            Item::Text(text) => Doc::text(text, Class::Name),
            Item::NewLine => Doc::Word("\n", Class::Name),
        }
    }
}
