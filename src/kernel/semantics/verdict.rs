//! The verification conditions of a proof, and what is known about them.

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
    /// The text says why the condition could not be decided.
    Unknown(String),
}

#[derive(Clone, Debug)]
pub struct Counterexample {
    pub state: Vec<(Name, Int)>,
    /// Whether semtui's own evaluator agrees with the solver that the condition is false in this state.
    pub confirmed: bool,
    /// Says whether the triple itself is false or only an annotation, as far as that is known.
    pub meaning: String,
}

/// What a Hoare triple claims about a run that starts in its precondition.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Correctness {
    #[default]
    Partial,
    /// The triple also claims that the run ends.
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

    /// A worse verdict has a greater number.
    pub fn severity(&self) -> u8 {
        match self {
            Verdict::Proved => 0,
            Verdict::Unknown(_) => 1,
            Verdict::Pending => 2,
            Verdict::Refuted(_) => 3,
        }
    }

    /// The name, with a sign that can be read without colour.
    pub fn badge(&self) -> Doc {
        let (sign, class) = match self {
            Verdict::Pending => ("… ", Class::Faint),
            Verdict::Proved => ("✓ ", Class::Good),
            Verdict::Refuted(_) => ("✗ ", Class::Bad),
            Verdict::Unknown(_) => ("? ", Class::Strong),
        };
        doc![Doc::Word(sign, class), Doc::Word(self.name(), class)]
    }

    /// What the verdict means when it applies to a whole proof.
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

    /// The reason or the counterexample, as lines of text.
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
    /// Writes a line such as `✓ proved  line 4: the invariant is kept`.
    pub fn heading(&self) -> Doc {
        doc![self.verdict.badge(), format!("  line {}: {}", self.line, self.purpose)]
    }

    /// The worst verdict of all the conditions.
    pub fn overall(conditions: &[Condition]) -> Verdict {
        let verdicts = conditions.iter().map(|condition| &condition.verdict);
        verdicts.max_by_key(|verdict| verdict.severity()).cloned().unwrap_or(Verdict::Proved)
    }
}
