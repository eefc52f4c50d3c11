//! How a run ends.

use super::{Condition, Rule, RuleRef, Verdict};
use crate::kernel::data::ArithmeticError;
use crate::kernel::syntax::{Diagnostic, Span};
use crate::kernel::text::Doc;

/// How a run ended.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
#[non_exhaustive]
pub enum Outcome {
    /// It reached a value or a final state.
    Done,
    /// No rule applies.
    Stuck,
    /// It ended with an exception, as Three does on dividing by zero, and L2 on `raise`.
    Abrupt,
    /// A configuration came back.
    Cycle {
        /// The number of steps between two visits to it.
        period: u64,
    },
    /// It ran out of steps, memory or digits.
    Limit,
    /// The program has no type.
    Error,
    /// Under `hoare`: a condition of the proof is false.
    Refuted,
    /// Under `hoare`: no condition is refuted, but not all are proved. There may be no solver.
    Unknown,
}

impl Outcome {
    /// What JSON calls it.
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
    /// What a typing derivation found.
    pub ty: Option<Doc>,
    /// The rule that comes nearest to applying.
    pub rule: Option<RuleRef>,
    pub error: Option<Diagnostic>,
    pub approximant: Option<u64>,
    /// Where the stuck part came from.
    pub place: Option<Span>,
    /// Whether it would go on, given more input.
    pub wants_input: bool,
    /// Whether only an attempt has failed, so that it is no ending where another way has one.
    pub is_dead_end: bool,
}

/// What a step gives, or else why there is none. Boxed, since nearly every step goes on.
pub type Step<T = ()> = Result<T, Box<Ending>>;

impl Ending {
    pub fn new(outcome: Outcome, message: impl Into<String>) -> Box<Ending> {
        let message = message.into();
        Box::new(Ending {
            outcome,
            message,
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

    /// An exception that nothing catches, with where it came from.
    pub fn uncaught(origin: &str) -> Box<Ending> {
        Ending::new(Outcome::Abrupt, format!("nothing catches the exception from {origin}; a `try` round it would"))
    }

    pub fn error(rule: impl Into<Option<&'static Rule>>, error: Diagnostic) -> Box<Ending> {
        let ending = Ending::new(Outcome::Error, error.summary());
        Box::new(Ending { rule: rule.into().map(Rule::shared), error: Some(error), ..*ending })
    }

    /// How a proof ends that rests on these, unless they are all proved.
    pub fn unproved(conditions: &[Condition]) -> Option<Box<Ending>> {
        let worst = conditions.iter().rev().max_by_key(|condition| condition.verdict.gravity())?;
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
