//! The conditions that a proof rests on, and what is known of them.

use crate::kernel::data::{Int, Name};
use crate::kernel::text::{Class, Doc, doc};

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

/// What a triple claims of a run that starts in its precondition.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Correctness {
    #[default]
    Partial,
    /// Also that it ends.
    Total,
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

    /// Greater for one that is worse.
    pub fn gravity(&self) -> u8 {
        match self {
            Verdict::Proved => 0,
            Verdict::Unknown(_) => 1,
            Verdict::Pending => 2,
            Verdict::Refuted(_) => 3,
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

    /// What it means when it is the verdict on a whole proof.
    pub fn conclusion(&self, correctness: Correctness) -> &'static str {
        match self {
            Verdict::Proved if correctness == Correctness::Total => {
                "if the program starts in the precondition, it ends, and in the postcondition"
            }
            Verdict::Pending => "the conditions are being decided",
            Verdict::Proved => "if the program starts in the precondition and ends, it ends in the postcondition",
            Verdict::Refuted(_) => "a condition is false; X in the stepper runs from its counterexample",
            Verdict::Unknown(_) => "no condition is refuted, but not all are proved",
        }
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
    /// `✓ proved  line 4: the invariant is kept`
    pub fn heading(&self) -> Doc {
        doc![self.verdict.badge(), format!("  line {}: {}", self.line, self.purpose)]
    }

    /// The worst of their verdicts.
    pub fn overall(conditions: &[Condition]) -> Verdict {
        conditions
            .iter()
            .map(|condition| &condition.verdict)
            .max_by_key(|own| own.gravity())
            .cloned()
            .unwrap_or(Verdict::Proved)
    }
}
