//! Terms as text. A language turns a term into a [`Phrase`], which adds the parentheses that it needs and gives a lazy
//! [`Doc`]. `elide` unfolds as much of that as there is room for, and `layout` breaks it into [`Line`]s.

mod ascii;
mod binders;
mod build;
mod doc;
mod elide;
mod identity;
mod layout;
mod line;
mod nameable;
mod phrase;
mod place;
mod print;

pub use ascii::Charset;
pub use binders::{Binders, Notation};
pub(crate) use build::doc;
pub use doc::{Application, Doc, Nameable, Phrase, TermInfo};
pub use identity::{NameableKind, TermId};
pub use line::{Class, Line, Mark, Piece, Room, Tie};
pub use place::{Bodies, Follows, Level, Place};
pub use print::MAX_PRINTED;

/// Writes `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// Reads a count, whose digits may be grouped with `,` or `_`.
pub fn parse_count(text: &str) -> Option<u64> {
    text.replace([',', '_'], "").parse().ok()
}

/// Writes `1 step` or `2 steps`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// Writes `s` and `12` as `s₁₂`.
pub fn subscripted(stem: &str, number: u64) -> String {
    with_digits(stem, number, ascii::SUBSCRIPTS)
}

/// Writes `F` and `12` as `F¹²`.
pub fn superscripted(stem: &str, number: u64) -> String {
    with_digits(stem, number, ascii::SUPERSCRIPTS)
}

fn with_digits(stem: &str, number: u64, digits: [char; 10]) -> String {
    stem.chars().chain(number.to_string().bytes().map(|digit| digits[usize::from(digit - b'0')])).collect()
}

/// Writes `a`, `a or b`, or `a, b or c`.
pub fn alternatives<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// Replaces the characters that a terminal would take as commands. Line ends and tabs are kept.
pub fn sanitised(text: &str) -> String {
    let changes_direction = |c| matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let is_command = |c: char| (c.is_control() && c != '\n' && c != '\t') || changes_direction(c);
    text.replace(is_command, "\u{FFFD}")
}

/// Works like `sanitised`, but also turns line ends and tabs into spaces.
pub fn sanitised_line(text: &str) -> String {
    sanitised(text).replace(['\n', '\t'], " ")
}

/// Writes the text in ASCII and without spaces, so that what a user types can be compared with what is printed.
pub fn comparable(text: &str) -> String {
    Charset::Ascii.spell(text).replace(' ', "")
}
