//! Names of variables and locations, interned so that comparing two costs nothing.

use unicode_normalization::UnicodeNormalization;

pub type Name = symbol_table::GlobalSymbol;

/// The first of `x'`, `x''`, … that is not `taken`.
pub fn primed(name: Name, taken: impl Fn(&str) -> bool) -> Name {
    let mut fresh = format!("{name}'");
    while taken(&fresh) {
        fresh.push('\'');
    }
    Name::new(fresh)
}

/// The name that `text` spells, in which `l₁` is `l1`.
pub fn spelt(text: &str) -> Name {
    if text.is_ascii() {
        return Name::new(text);
    }
    let plain = |c| match c {
        '₀'..='₉' => char::from_digit(c as u32 - '₀' as u32, 10).unwrap_or(c),
        '′' | '’' => '\'',
        _ => c,
    };
    Name::new(text.nfc().map(plain).collect::<String>())
}

/// The same for text that no parser has seen, and that may be no name at all.
pub fn identifier(text: &str) -> Option<Name> {
    let name = spelt(text);
    let is_letter = |c: char| (c.is_alphabetic() && c != 'λ') || c == '_';
    let mut rest = name.as_str().chars();
    (rest.next().is_some_and(is_letter) && rest.all(|c| is_letter(c) || c.is_ascii_digit() || c == '\''))
        .then_some(name)
}
