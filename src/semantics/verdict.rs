//! The conditions that a proof rests on, and what is known of them.

use crate::data::{Int, Name};
use crate::text::{Class, Doc, doc};

#[derive(Clone)]
pub struct Condition {
    pub formula: Doc,
    pub line: usize,
    pub purpose: &'static str,
    pub verdict: Verdict,
}

#[derive(Clone, Debug)]
pub enum Verdict {
    Pending,
    Proved,
    Refuted(Counterexample),
    /// With the reason.
    Unknown(String),
}

#[derive(Clone, Debug)]
pub struct Counterexample {
    pub state: Vec<(Name, Int)>,
    /// Whether our own evaluator finds the condition false there, and not only the solver.
    pub confirmed: bool,
    /// Whether the triple itself is false or only its annotation, as far as can be told.
    pub meaning: String,
}

impl Verdict {
    pub fn name(&self) -> &'static str {
        match self {
            Verdict::Pending => "checking",
            Verdict::Proved => "proved",
            Verdict::Refuted(_) => "refuted",
            Verdict::Unknown(_) => "unknown",
        }
    }

    /// The name, with a sign that needs no colour.
    pub fn badge(&self) -> Doc {
        let (sign, class) = match self {
            Verdict::Pending => ("… ", Class::Faint),
            Verdict::Proved => ("✓ ", Class::Good),
            Verdict::Refuted(_) => ("✗ ", Class::Bad),
            Verdict::Unknown(_) => ("? ", Class::Strong),
        };
        doc![Doc::Word(sign, class), Doc::Word(self.name(), class)]
    }

    /// What there is to say beyond the name.
    pub fn details(&self) -> Vec<String> {
        match self {
            Verdict::Pending | Verdict::Proved => Vec::new(),
            Verdict::Unknown(reason) => vec![reason.clone()],
            Verdict::Refuted(Counterexample { state, confirmed, meaning }) => {
                let values: Vec<_> = state.iter().map(|(name, value)| format!("{name} = {value}")).collect();
                let values = if values.is_empty() { "any state".into() } else { values.join(", ") };
                let source = if *confirmed { "" } else { " (the solver's; semtui can't evaluate the condition there)" };
                vec![format!("counterexample: {values}{source}"), meaning.clone()]
            }
        }
    }
}

impl Condition {
    /// `refuted` if any is, `proved` if all are, and otherwise `unknown`.
    pub fn outcome(conditions: &[Condition]) -> &'static str {
        match conditions {
            all if all.iter().any(|condition| matches!(condition.verdict, Verdict::Refuted(_))) => "refuted",
            all if all.iter().all(|condition| matches!(condition.verdict, Verdict::Proved)) => "proved",
            _ => "unknown",
        }
    }
}
