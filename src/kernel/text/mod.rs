//! Marked text. Languages describe terms as lazy [`Doc`]s, which are spelt out only as far as there is room.

mod ascii;
mod binders;
mod doc;
mod elide;
mod layout;
mod line;
mod nameable;
mod phrase;

pub use ascii::Charset;
pub use binders::{Binders, Notation};
pub(crate) use doc::doc;
pub use doc::{Doc, MAX_PRINTED};
pub use layout::Room;
pub use line::{Class, Line, Mark, Piece, Tie};
pub use nameable::{About, Application, Identity, Nameable, NameableKind};
pub use phrase::{Bodies, Follows, Level, Phrase, Place, plug};

/// `1234567` as `1,234,567`.
pub fn grouped(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// Reads a count, whose digits may be grouped with `,` or `_`.
pub fn ungrouped(text: &str) -> Option<u64> {
    text.replace([',', '_'], "").parse().ok()
}

/// `1 step`, `2 steps`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(number), if number == 1 { "" } else { "s" })
}

/// `s` and `12` as `s₁₂`.
pub fn subscripted(stem: &str, number: u64) -> String {
    let lowered = |digit: char| char::from_u32('₀' as u32 + digit as u32 - '0' as u32).unwrap_or(digit);
    stem.chars().chain(number.to_string().chars().map(lowered)).collect()
}

/// `F` and `12` as `F¹²`.
pub fn superscripted(stem: &str, number: u64) -> String {
    let raised = |digit: char| digit.to_digit(10).and_then(|digit| ascii::SUPERSCRIPTS.chars().nth(digit as usize));
    stem.chars().chain(number.to_string().chars().filter_map(raised)).collect()
}

/// `a`, `a or b`, `a, b or c`.
pub fn alternatives<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.as_ref().to_owned()).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} or {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// Replaces whatever a terminal would obey rather than show. Line ends and tabs stay.
pub fn harmless(text: &str) -> String {
    let reorders = |c| matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let obeyed = |c: char| (c.is_control() && c != '\n' && c != '\t') || reorders(c);
    text.replace(obeyed, "\u{FFFD}")
}

/// The same, for what must stay on one line.
pub fn harmless_line(text: &str) -> String {
    harmless(text).replace(['\n', '\t'], " ")
}

/// In ASCII and without spaces, so that what is typed can be compared with what is printed.
pub fn bare(text: &str) -> String {
    Charset::Ascii.spell(text).replace(' ', "")
}
