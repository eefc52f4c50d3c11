//! Turns marked text into LaTeX mathematics that pdflatex accepts, whatever characters the names have.

use unicode_normalization::UnicodeNormalization;

use crate::kernel::text::{Class, Line};

const GREEK: [(char, &str); 33] = [
    ('α', "alpha"),
    ('β', "beta"),
    ('γ', "gamma"),
    ('δ', "delta"),
    ('ε', "varepsilon"),
    ('ζ', "zeta"),
    ('η', "eta"),
    ('θ', "theta"),
    ('ι', "iota"),
    ('κ', "kappa"),
    ('λ', "lambda"),
    ('μ', "mu"),
    ('ν', "nu"),
    ('ξ', "xi"),
    ('π', "pi"),
    ('ρ', "rho"),
    ('σ', "sigma"),
    ('τ', "tau"),
    ('υ', "upsilon"),
    ('φ', "phi"),
    ('χ', "chi"),
    ('ψ', "psi"),
    ('ω', "omega"),
    ('Γ', "Gamma"),
    ('Δ', "Delta"),
    ('Θ', "Theta"),
    ('Λ', "Lambda"),
    ('Ξ', "Xi"),
    ('Π', "Pi"),
    ('Σ', "Sigma"),
    ('Φ', "Phi"),
    ('Ψ', "Psi"),
    ('Ω', "Omega"),
];
const SYMBOLS: [(char, &str); 62] = [
    ('↛', "\\not\\rightarrow"),
    ('⟨', "\\langle"),
    ('⟩', "\\rangle"),
    ('⟦', "[\\!["),
    ('⟧', "]\\!]"),
    ('↦', "\\mapsto"),
    ('→', "\\rightarrow"),
    ('⇒', "\\Rightarrow"),
    ('▷', "\\triangleright"),
    ('⇓', "\\Downarrow"),
    ('□', "[\\,]"),
    ('⊢', "\\vdash"),
    ('⊆', "\\subseteq"),
    ('⊂', "\\subset"),
    ('∅', "\\emptyset"),
    ('∪', "\\cup"),
    ('∩', "\\cap"),
    ('⊤', "\\top"),
    ('↑', "\\uparrow"),
    ('↓', "\\downarrow"),
    ('⟶', "\\longrightarrow"),
    ('⟹', "\\Longrightarrow"),
    ('⊕', "\\oplus"),
    ('⊗', "\\otimes"),
    ('∥', "\\parallel"),
    ('⊨', "\\models"),
    ('⟪', "\\langle\\!\\langle"),
    ('‹', "\\langle\\!|"),
    ('›', "|\\!\\rangle"),
    ('⟫', "\\rangle\\!\\rangle"),
    ('≈', "\\approx"),
    ('∼', "\\sim"),
    ('ℓ', "\\ell"),
    ('≥', "\\geq"),
    ('≤', "\\leq"),
    ('≠', "\\neq"),
    ('≡', "\\equiv"),
    ('≐', "\\doteq"),
    ('∧', "\\wedge"),
    ('∨', "\\vee"),
    ('¬', "\\neg"),
    ('∀', "\\forall"),
    ('∃', "\\exists"),
    ('∈', "\\in"),
    ('∉', "\\notin"),
    ('∘', "\\circ"),
    ('⊥', "\\bot"),
    ('×', "\\times"),
    ('…', "\\ldots"),
    ('⋮', "\\vdots"),
    ('·', "\\cdot"),
    ('✓', "\\surd"),
    ('✗', "\\times"),
    ('\\', "\\backslash"),
    ('^', "\\mbox{\\^{}}"),
    ('~', "\\sim"),
    ('{', "\\{"),
    ('}', "\\}"),
    ('%', "\\%"),
    ('#', "\\#"),
    ('&', "\\&"),
    ('$', "\\$"),
];
const ACCENTS: [(char, &str); 12] = [
    ('\u{300}', "`"),
    ('\u{301}', "'"),
    ('\u{302}', "^"),
    ('\u{303}', "~"),
    ('\u{304}', "="),
    ('\u{306}', "u"),
    ('\u{307}', "."),
    ('\u{308}', "\""),
    ('\u{30A}', "r"),
    ('\u{30B}', "H"),
    ('\u{30C}', "v"),
    ('\u{327}', "c"),
];

fn lookup(table: &[(char, &'static str)], c: char) -> Option<&'static str> {
    table.iter().find(|(known, _)| *known == c).map(|(_, latex)| *latex)
}

pub fn math(line: &Line) -> String {
    line.0.iter().map(|piece| piece_of(&piece.text, piece.class)).collect()
}

/// Writes a sentence for LaTeX's text mode.
pub fn prose(text: &str) -> String {
    let word = |word: &str| match word {
        _ if word.chars().all(|c| c.is_ascii_alphanumeric() || ",.;:()'-".contains(c)) => word.replace("--", "-{}-"),
        _ => format!("${}$", piece_of(&word.replace('`', ""), Class::Plain)),
    };
    text.split(' ').map(word).collect::<Vec<_>>().join(" ")
}

fn piece_of(text: &str, class: Class) -> String {
    let is_letter = |c: char| c == '_' || (c.is_alphabetic() && lookup(&GREEK, c).is_none() && !"ₙₖᵢₑⁿ".contains(c));
    let (mut latex, mut rest) = (String::new(), text);
    while let Some(c) = rest.chars().next() {
        let word = &rest[..rest.find(|c| !is_letter(c)).unwrap_or(rest.len())];
        let font = match class {
            Class::Keyword => "textbf",
            Class::Name | Class::Free | Class::Alias => "textit",
            Class::Plain | Class::Type if word.chars().count() == 1 => "textit",
            _ => "textsf",
        };
        latex += &if word.is_empty() {
            symbol(c)
        } else {
            format!("\\{font}{{{}}}", word.chars().map(letter).collect::<String>())
        };
        rest = &rest[word.len().max(c.len_utf8())..];
    }
    latex
}

/// Each symbol is put in braces. LaTeX then adds no spacing of its own, and never sees two subscripts in a row.
fn symbol(c: char) -> String {
    let plain = || c.to_string().nfkc().collect::<String>();
    match (c, lookup(&GREEK, c), lookup(&SYMBOLS, c)) {
        (_, Some(greek), _) => format!("{{\\{greek}}}"),
        (_, _, Some(symbol)) => format!("{{{symbol}}}"),
        (' ', ..) => "\\ ".into(),
        ('\'' | '′', ..) => "{}'".into(),
        ('‴', ..) => "{}'''".into(),
        ('″', ..) => "{}''".into(),
        ('₋', ..) => "{}_{-}".into(),
        ('₀'..='₉' | 'ₙ' | 'ₖ' | 'ᵢ' | 'ₑ', ..) => format!("{{}}_{{{}}}", plain()),
        ('⁰' | '¹' | '²' | '³' | '⁴'..='⁹' | 'ⁿ' | '⁺', ..) => format!("{{}}^{{{}}}", plain()),
        ('0'..='9', ..) => c.into(),
        _ if c.is_ascii_graphic() => format!("{{{c}}}"),
        _ => format!("\\mbox{{{}}}", letter(c)),
    }
}

/// A letter that the standard fonts lack is written as its code point.
fn letter(c: char) -> String {
    let parts: Vec<_> = c.to_string().nfd().collect();
    match parts[..] {
        ['_'] => "\\_".into(),
        [plain] if plain.is_ascii_alphabetic() => plain.into(),
        [base, accent]
            if base.is_ascii_alphabetic()
                && let Some(accent) = lookup(&ACCENTS, accent) =>
        {
            format!("\\{accent}{{{base}}}")
        }
        _ => format!("[U+{:04X}]", c as u32),
    }
}
