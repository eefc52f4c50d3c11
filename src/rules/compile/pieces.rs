//! Cuts the declaration of a form into words and signs.

use crate::rules::file::Passage;
use crate::rules::syntax::{Grammar, is_in_word, is_prime};

/// Each of these characters is always a sign by itself.
const SINGLE_SIGNS: &str = "()[]{}⟨⟩⟦⟧,;λ□";

#[derive(Clone)]
pub struct Piece {
    /// The text of the piece, without its quotes.
    pub place: Passage,
    pub is_quoted: bool,
    pub follows_space: bool,
}

/// Splits the pieces at each `|` that is not in quotes.
pub fn alternatives(grammar: &Grammar, text: &Passage) -> Vec<Vec<Piece>> {
    let pieces = pieces(grammar, text);
    let runs = pieces.split(|piece| !piece.is_quoted && piece.place.text() == "|");
    runs.filter(|run| !run.is_empty()).map(Vec::from).collect()
}

pub fn pieces(grammar: &Grammar, text: &Passage) -> Vec<Piece> {
    let (mut pieces, mut rest) = (Vec::new(), text.text());
    while let Some(first) = rest.trim_start().chars().next() {
        let follows_space = rest.starts_with(char::is_whitespace);
        rest = rest.trim_start();
        let run = |goes_on: &dyn Fn(char) -> bool| {
            &rest[..rest.find(|c| !goes_on(c)).unwrap_or(rest.len()).max(first.len_utf8())]
        };
        let quoted = rest.strip_prefix('"').and_then(|inner| inner.split_once('"'));
        let quoted = quoted.filter(|(inner, _)| !inner.trim().is_empty());
        let piece = match quoted {
            Some((inner, _)) => inner,
            None if first.is_ascii_digit() => run(&|c| c.is_ascii_digit()),
            None if is_in_word(first) && !is_prime(first) => without_greek_sign(grammar, run(&is_in_word)),
            None if SINGLE_SIGNS.contains(first) => run(&|_| false),
            None => run(&|c| !is_in_word(c) && !c.is_whitespace() && !SINGLE_SIGNS.contains(c) && c != '"'),
        };
        pieces.push(Piece { place: text.part(piece), is_quoted: quoted.is_some(), follows_space });
        rest = quoted.map_or(&rest[piece.len()..], |(_, after)| after);
    }
    pieces
}

/// The `Λ` of `ΛX` is a sign, though it is a letter.
fn without_greek_sign<'a>(grammar: &Grammar, word: &'a str) -> &'a str {
    let (first, rest) = word.split_at(word.chars().next().map_or(0, char::len_utf8));
    let is_sign = !first.is_ascii() && grammar.metavariable(word).is_none() && grammar.metavariable(rest).is_some();
    if is_sign { first } else { word }
}
