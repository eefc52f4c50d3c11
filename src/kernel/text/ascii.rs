//! ASCII spellings of our own symbols. Those that stand in terms are spellings that the grammars read.

use std::borrow::Cow;

pub const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";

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
        let mut spelt = String::new();
        for c in text.chars() {
            match (c, spelling(c)) {
                ('₀'..='₉', _) => spelt.extend(char::from_digit(c as u32 - '₀' as u32, 10)),
                (_, Some(ascii)) => spelt.push_str(ascii),
                (_, None) => match SUPERSCRIPTS.chars().position(|raised| raised == c) {
                    Some(digit) => spelt.push_str(&digit.to_string()),
                    None => spelt.push(c),
                },
            }
        }
        spelt.into()
    }
}

fn spelling(symbol: char) -> Option<&'static str> {
    Some(match symbol {
        '⟨' | '◂' => "<",
        '⟩' | '▸' => ">",
        '↩' => "<",
        '‹' => "<<",
        '›' => ">>",
        '▶' => ">",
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
        '╰' => "\\",
        '╯' => "/",
        '₋' => "_",
        '│' | '┃' | '▏' => "|",
        '┌' | '┐' | '└' | '┘' | '┏' | '┓' | '┗' | '┛' | '├' | '┤' | '┬' | '┴' | '┼' => "+",
        '╭' => "/",
        '╮' => "\\",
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
        _ => return None,
    })
}
