//! After an operand, `<` may compare, or open a tuple that is an argument. The parser tries both, but follows only a few
//! readings at once. Where that is not enough, counting brackets tells it which `<` compare.

use crate::kernel::syntax::{Token, tokens};

/// An operand follows each of these, and comes before each of the second kind.
const PREFIX_WORDS: [&str; 8] = ["lambda", "if", "let", "letrec", "sumcase", "listcase", "rec", "not"];
const INFIX_WORDS: [&str; 6] = ["then", "else", "in", "of", "and", "or"];

#[derive(Clone, Copy)]
enum Angle {
    Opens,
    Closes,
    /// With its offset, and how many tuples are surely open there.
    Doubtful(usize, usize),
}

/// The angles between one pair of other brackets.
#[derive(Default)]
struct Group {
    angles: Vec<Angle>,
    open: usize,
}

/// What a `>` closes, where a doubtful `<` stands between it and a sure one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Closing {
    Sure,
    Nearest,
}

/// Texts to try, with `=`, which is no bracket, for each `<` that has no `>` left to close it.
pub fn settlements(text: &str) -> impl Iterator<Item = String> {
    [Closing::Sure, Closing::Nearest].into_iter().map(|closing| settled(text, closing)).filter(move |own| own != text)
}

fn settled(text: &str, closing: Closing) -> String {
    let words: Vec<_> = [None].into_iter().chain(tokens(text).map(Some)).chain([None]).collect();
    let (mut outer, mut group, mut comparisons) = (Vec::new(), Group::default(), Vec::new());
    for &[before, token, after] in words.array_windows() {
        let Some(token) = token else { continue };
        match token.text {
            "(" | "⟨" => outer.push(std::mem::take(&mut group)),
            ")" | "⟩" => {
                comparisons.extend(std::mem::replace(&mut group, outer.pop().unwrap_or_default()).comparisons())
            }
            "<" | "<-" if before.is_some_and(ends_operand) => {
                group.angles.push(Angle::Doubtful(token.span.start(), group.open))
            }
            "<" | "<-" => {
                group.angles.push(Angle::Opens);
                group.open += 1;
            }
            ">" if !after.is_some_and(starts_operand) => {
                let is_taken = closing == Closing::Nearest && matches!(group.angles.last(), Some(Angle::Doubtful(..)));
                group.angles.push(Angle::Closes);
                group.open = group.open.saturating_sub(usize::from(!is_taken));
            }
            _ => {}
        }
    }
    let mut text = text.to_owned();
    comparisons.into_iter().chain(group.comparisons()).for_each(|offset| text.replace_range(offset..=offset, "="));
    text
}

impl Group {
    fn comparisons(self) -> Vec<usize> {
        let (mut closers, mut found) = (0_usize, Vec::new());
        for angle in self.angles.into_iter().rev() {
            match angle {
                Angle::Closes => closers += 1,
                Angle::Doubtful(offset, open) if closers <= open => found.push(offset),
                Angle::Opens | Angle::Doubtful(..) => closers = closers.saturating_sub(1),
            }
        }
        found
    }
}

fn ends_operand(token: Token) -> bool {
    [")", "⟩", ">", "<>"].contains(&token.text) || (is_word(token) && !PREFIX_WORDS.contains(&token.text))
}

fn starts_operand(token: Token) -> bool {
    ["(", "⟨", "λ", "\\"].contains(&token.text) || is_word(token)
}

fn is_word(token: Token) -> bool {
    token.text != "λ"
        && !INFIX_WORDS.contains(&token.text)
        && token.text.starts_with(|c: char| c.is_alphanumeric() || c == '_')
}
