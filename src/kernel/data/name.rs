//! Names of variables and locations. They are interned, so comparing two names is as cheap as comparing two numbers.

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

/// Converts text to a name. Different ways to type one name give the same result: `l₁` becomes `l1`.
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

/// Converts text that no parser has checked. Returns `None` if it is not a valid name.
pub fn identifier(text: &str) -> Option<Name> {
    let name = spelt(text);
    let is_letter = |c: char| (c.is_alphabetic() && c != 'λ') || c == '_';
    let mut rest = name.as_str().chars();
    (rest.next().is_some_and(is_letter) && rest.all(|c| is_letter(c) || c.is_ascii_digit() || c == '\''))
        .then_some(name)
}
