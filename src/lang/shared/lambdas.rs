//! `lambda x. e`, in Fun and Lambda. The word was a name first, and is `λ` only where it can't be that name.

use crate::kernel::data::{Int, Name, identifier};
use crate::kernel::syntax::{Token, tokens};

const WORD: &str = "lambda";
const BINDERS: [&str; 3] = ["λ", "\\", "fun"];
const ENDS_OF_HEADS: [&str; 5] = [".", "->", "-->", "→", "⟶"];
/// What a pattern has besides names.
const IN_PATTERNS: [&str; 10] = ["(", ")", "<", ">", "<>", "⟨", "⟩", "〈", "〉", ","];
const KEYWORDS: [&str; 14] =
    ["if", "then", "else", "let", "letrec", "in", "of", "and", "or", "not", "div", "mod", "fun", WORD];

/// The text with the word respelt wherever it is a name. `given` are the variables that the user has set.
pub fn stand_in(text: &str, given: &[(Name, Int)]) -> String {
    let mut stand_in = text.to_owned();
    if !text.contains(WORD) {
        return stand_in;
    }
    let words: Vec<_> = tokens(text).collect();
    let (mut names, mut projections, mut is_in_head) = (Vec::new(), Vec::new(), false);
    let mut rest = &words[..];
    while let [word, after @ ..] = rest {
        let is_word = word.text == WORD;
        match (is_word && !is_in_head).then(|| after_head(after)).flatten() {
            None if is_word => names.push(word.span.start()),
            None => is_in_head = BINDERS.contains(&word.text) || (is_in_head && !ENDS_OF_HEADS.contains(&word.text)),
            Some(body) => {
                is_in_head = true;
                // In Fun, `lambda p.1` may also apply a function of that name.
                projections.extend(body.starts_with(|c: char| c.is_ascii_digit()).then_some(word.span.start()));
            }
        }
        rest = after;
    }
    if !names.is_empty() || given.iter().any(|(name, _)| name.as_str() == WORD) {
        names.append(&mut projections);
    }
    names.into_iter().for_each(|name| stand_in.replace_range(name..=name, "_"));
    stand_in
}

/// The first word of the body, if the words start with parameters and a dot or an arrow.
fn after_head<'a>(words: &[Token<'a>]) -> Option<&'a str> {
    let mut depth = 0_usize;
    for (nth, word) in words.iter().enumerate() {
        match word.text {
            end if ENDS_OF_HEADS.contains(&end) && depth == 0 && nth > 0 => {
                return Some(words.get(nth + 1).map_or("", |body| body.text));
            }
            "(" | "<" | "⟨" | "〈" => depth += 1,
            ")" | ">" | "⟩" | "〉" => depth = depth.checked_sub(1)?,
            "," if depth == 0 => return None,
            sign if IN_PATTERNS.contains(&sign) => {}
            name if identifier(name).is_some() && !KEYWORDS.contains(&name) => {}
            _ => return None,
        }
    }
    None
}
