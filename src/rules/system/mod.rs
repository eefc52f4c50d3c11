//! A compiled language: its judgements, rules and properties, in the form in which they are run.

mod definition;
mod guesses;
mod overlap;
mod rule;
mod work;

pub use self::definition::System;
pub use self::overlap::{overlap, pairs};
pub use self::rule::{Clause, Judgement, Property, Rule, RuleId, StartLine, Template, Variant};
pub use self::work::{Expression, Find, JudgementId, Line, Premise, Test, Work};
