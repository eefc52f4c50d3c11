//! Guesses which `<` are comparisons, for a text that the grammar can't read by itself.
//!
//! After an operand, `<` may compare, as in `a < b`, or open a tuple that is an argument, as in `f <a, b>`. The parser
//! tries both, but it follows only a few readings at once. In `<a < b, c < d, e>` there is one `>`, and the first `<`
//! needs it. So counting shows that the other two compare.

use crate::kernel::syntax::{Override, Span, Token, tokens};

/// An operand follows each of these words.
const PREFIX_WORDS: [&str; 8] = ["lambda", "if", "let", "letrec", "sumcase", "listcase", "rec", "not"];
/// Each of these words has an operand on both sides.
const INFIX_WORDS: [&str; 6] = ["then", "else", "in", "of", "and", "or"];

#[derive(Clone, Copy)]
enum Angle {
    Opens,
    Closes,
    /// A `<` after an operand, with the number of tuples that are certainly open there.
    Doubtful(Span, usize),
}

/// The angles between one pair of other brackets.
#[derive(Default)]
struct Group {
    angles: Vec<Angle>,
    open: usize,
}

/// Says which `<` a `>` closes, if a doubtful `<` stands between it and a certain one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Closing {
    Certain,
    Nearest,
}

/// Returns the guesses, best first. Each lists every `<` that has no `>` left to close it.
pub fn comparisons(text: &str) -> impl Iterator<Item = Vec<Override>> {
    [Closing::Certain, Closing::Nearest].into_iter().map(|closing| guess(text, closing)).filter(|all| !all.is_empty())
}

fn guess(text: &str, closing: Closing) -> Vec<Override> {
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
                group.angles.push(Angle::Doubtful(token.span, group.open))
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
    [comparisons, group.comparisons()].concat()
}

impl Group {
    fn comparisons(self) -> Vec<Override> {
        let (mut closers, mut found) = (0_usize, Vec::new());
        for angle in self.angles.into_iter().rev() {
            match angle {
                Angle::Closes => closers += 1,
                Angle::Doubtful(span, open) if closers <= open => found.push(Override::Comparison(span)),
                Angle::Opens | Angle::Doubtful(..) => closers = closers.saturating_sub(1),
            }
        }
        found
    }
}

fn ends_operand(token: Token) -> bool {
    [")", "⟩", ">", "<>"].contains(&token.text) || (is_operand_word(token) && !PREFIX_WORDS.contains(&token.text))
}

fn starts_operand(token: Token) -> bool {
    ["(", "⟨", "λ", "\\"].contains(&token.text) || is_operand_word(token)
}

fn is_operand_word(token: Token) -> bool {
    token.is_word() && !INFIX_WORDS.contains(&token.text)
}
