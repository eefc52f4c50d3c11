//! ASCII spellings of the symbols that semtui prints. If a symbol occurs in terms, the grammars can read its spelling.

use std::borrow::Cow;

pub const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];
pub const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const DIGITS: [&str; 10] = ["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"];

#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub enum Charset {
    #[default]
    Unicode,
    Ascii,
}

impl Charset {
    pub fn spell(self, text: &str) -> Cow<'_, str> {
        if self == Charset::Unicode || text.is_ascii() {
            return text.into();
        }
        let mut ascii = String::new();
        for c in text.chars() {
            ascii.push_str(spelling(c).unwrap_or(c.encode_utf8(&mut [0; 4])));
        }
        ascii.into()
    }
}

fn spelling(symbol: char) -> Option<&'static str> {
    Some(match symbol {
        '⟨' | '◂' | '↩' => "<",
        '⟩' | '▸' | '▶' => ">",
        '‹' => "<<",
        '›' => ">>",
        '⟦' => "[[",
        '⟧' => "]]",
        '↦' => "|->",
        '→' => "->",
        '←' => "<-",
        '↑' => "^",
        '↓' | '▾' => "v",
        '⇒' => "=>",
        '▷' => "|>",
        '↛' => "-/->",
        '⊢' => "|-",
        '≥' => ">=",
        '≤' => "<=",
        '≠' => "!=",
        '≡' | '━' => "=",
        '≐' => "=.",
        '∧' => "/\\",
        '∨' => "\\/",
        '¬' => "not ",
        '∀' => "forall ",
        '∃' => "exists ",
        '∈' => "in",
        '∉' => "not in",
        '∘' => "o",
        '⊥' => "_|_",
        '×' | '●' | '◆' | '•' => "*",
        '…' => "...",
        '⋮' => ":",
        '·' | '─' | '–' | '╌' => "-",
        '╰' | '╮' => "\\",
        '╯' | '╭' => "/",
        '₋' => "_",
        '│' | '┃' | '▏' => "|",
        '┌' | '┐' | '└' | '┘' | '┏' | '┓' | '┗' | '┛' | '├' | '┤' | '┬' | '┴' | '┼' => "+",
        '□' => "[]",
        '∅' => "{}",
        '⊆' => "<:",
        '⚑' => "!",
        '⇓' => "==>",
        '‴' => "'''",
        '✓' => "ok",
        '✗' => "X",
        '′' => "'",
        '″' => "''",
        'λ' => "\\",
        'ê' => "e^",
        'α' => "alpha",
        'β' => "beta",
        'δ' => "delta",
        'ε' => "eps",
        'π' => "pi",
        'ρ' => "rho",
        'σ' => "s",
        'τ' => "t",
        'θ' => "th",
        'φ' => "phi",
        'ψ' => "psi",
        'Γ' => "G",
        'Δ' => "D",
        'ₙ' => "_n",
        'ₖ' => "_k",
        'ᵢ' => "_i",
        'ₑ' => "_e",
        'ⁿ' => "^n",
        '⁺' => "+",
        _ => {
            DIGITS[[SUBSCRIPTS, SUPERSCRIPTS].iter().find_map(|digits| digits.iter().position(|own| *own == symbol))?]
        }
    })
}
