//! Names of variables and locations. They are interned, so comparing two names is as cheap as comparing two numbers.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

pub type Name = symbol_table::GlobalSymbol;

/// The first of `x'`, `x''`, … that is not `taken`.
pub fn primed(name: Name, taken: impl Fn(&str) -> bool) -> Name {
    let mut fresh = format!("{name}'");
    while taken(&fresh) {
        fresh.push('\'');
    }
    Name::new(fresh)
}

/// Converts text to a name. Different ways to type one name give the same result: `l₁` becomes `l1`.
pub fn to_name(text: &str) -> Name {
    if text.is_ascii() { Name::new(text) } else { Name::new(text.nfc().map(plain_character).collect::<String>()) }
}

/// Returns the character that a name holds for this one. A subscript becomes a digit, and every prime becomes `'`.
pub fn plain_character(c: char) -> char {
    match c {
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10).unwrap_or(c),
        '′' | '’' => '\'',
        _ => c,
    }
}

/// Converts text that no parser has checked. Returns `None` if it is not a valid name.
pub fn identifier(text: &str) -> Option<Name> {
    let name = to_name(text);
    let is_letter = |c: char| (c.is_alphabetic() && c != 'λ') || c == '_';
    let mut rest = name.as_str().chars();
    let may_follow = |c: char| is_letter(c) || is_combining_mark(c) || c.is_ascii_digit() || c == '\'';
    (rest.next().is_some_and(is_letter) && rest.all(may_follow)).then_some(name)
}
