//! How a run ends.

use super::{Condition, Rule, RuleRef, Verdict};
use crate::kernel::data::ArithmeticError;
use crate::kernel::syntax::{Diagnostic, Span};
use crate::kernel::text::Doc;

/// How a run ended.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// The run reached a value or a final state.
    Done,
    /// No rule applies.
    Stuck,
    /// The run ended with an exception, as Three does on dividing by zero, and L2 on `raise`.
    Abrupt,
    /// A configuration came back.
    Cycle {
        /// The number of steps between two visits to it.
        period: u64,
    },
    /// The run reached the limit on steps, memory or digits.
    Limit,
    /// The program has no type.
    Error,
    /// Under `hoare`: a condition of the proof is false.
    Refuted,
    /// Under `hoare`: no condition is refuted, but not all are proved. There may be no solver.
    Unknown,
}

impl Outcome {
    /// The name that JSON output uses.
    pub fn name(self) -> &'static str {
        match self {
            Outcome::Done => "done",
            Outcome::Stuck => "stuck",
            Outcome::Abrupt => "abrupt",
            Outcome::Cycle { .. } => "cycle",
            Outcome::Limit => "limit",
            Outcome::Error => "error",
            Outcome::Refuted => "refuted",
            Outcome::Unknown => "unknown",
        }
    }
}

#[derive(Clone)]
pub struct Ending {
    pub outcome: Outcome,
    pub message: String,
    pub value: Option<Doc>,
    /// The type that a typing derivation found.
    pub ty: Option<Doc>,
    /// The rule that comes closest to applying.
    pub rule: Option<RuleRef>,
    pub error: Option<Diagnostic>,
    /// In a denotational semantics, the first iterate of the fixed point that defines the result.
    pub approximant: Option<u64>,
    /// The part of the source that is stuck.
    pub place: Option<Span>,
    /// Whether the run would continue if it had more input.
    pub wants_input: bool,
    /// Whether only one attempt of a search has failed. Such an ending is dropped if another way has a real one.
    pub is_dead_end: bool,
}

/// The result of a step, or the reason why there is no step. The ending is boxed, because it is rare and large.
pub type Step<T = ()> = Result<T, Box<Ending>>;

impl Ending {
    pub fn new(outcome: Outcome, message: impl Into<String>) -> Box<Ending> {
        Box::new(Ending {
            outcome,
            message: message.into(),
            value: None,
            ty: None,
            rule: None,
            error: None,
            approximant: None,
            place: None,
            wants_input: false,
            is_dead_end: false,
        })
    }

    pub fn done(value: Option<Doc>) -> Box<Ending> {
        Box::new(Ending { value, ..*Ending::new(Outcome::Done, "") })
    }

    pub fn typed(ty: Doc) -> Box<Ending> {
        Box::new(Ending { ty: Some(ty), ..*Ending::done(None) })
    }

    pub fn stuck(rule: impl Into<Option<&'static Rule>>, subterm: &Doc, why: impl std::fmt::Display) -> Box<Ending> {
        let message = format!("no rule applies to `{subterm}`: {why}");
        Box::new(Ending { rule: rule.into().map(Rule::shared), ..*Ending::new(Outcome::Stuck, message) })
    }

    pub fn out_of_input(rule: &'static Rule, subterm: &Doc) -> Box<Ending> {
        let why = "the input has run out; give it all with --input, as in `--input 3,4`";
        Box::new(Ending { wants_input: true, ..*Ending::stuck(rule, subterm, why) })
    }

    /// The ending for an exception from `origin` that nothing catches.
    pub fn uncaught(origin: &str) -> Box<Ending> {
        Ending::new(Outcome::Abrupt, format!("nothing catches the exception from {origin}; a `try` round it would"))
    }

    pub fn error(rule: impl Into<Option<&'static Rule>>, error: Diagnostic) -> Box<Ending> {
        let ending = Ending::new(Outcome::Error, error.summary());
        Box::new(Ending { rule: rule.into().map(Rule::shared), error: Some(error), ..*ending })
    }

    /// The ending of a proof with these conditions. Returns `None` if they are all proved.
    pub fn unproved(conditions: &[Condition]) -> Option<Box<Ending>> {
        let worst = conditions.iter().rev().max_by_key(|condition| condition.verdict.severity())?;
        let outcome = match worst.verdict {
            Verdict::Proved => return None,
            Verdict::Refuted(_) => Outcome::Refuted,
            Verdict::Pending | Verdict::Unknown(_) => Outcome::Unknown,
        };
        let Condition { line, purpose, verdict, .. } = worst;
        let details = verdict.details().join("; ");
        Some(Ending::new(outcome, format!("line {line}, that {purpose}, is {}: {details}", verdict.name())))
    }

    pub fn arithmetic(error: ArithmeticError, rule: &'static Rule, subterm: &Doc) -> Box<Ending> {
        match error {
            ArithmeticError::DivisionByZero => Ending::stuck(rule, subterm, "division by zero has no result"),
            ArithmeticError::TooManyDigits => {
                Ending::new(Outcome::Limit, "an integer would pass the limit of 100,000 digits; try a smaller input")
            }
        }
    }
}
