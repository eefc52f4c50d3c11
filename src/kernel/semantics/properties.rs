//! The search for counterexamples to a language's properties.

use crate::host::clock::Deadline;
use crate::kernel::text::Doc;

#[derive(Clone)]
pub struct TestPlan {
    pub seed: u64,
    /// The number of cases that should satisfy each property's `given` lines.
    pub cases: u64,
    /// The one property to test. `None` tests all of them.
    pub only: Option<String>,
}

impl Default for TestPlan {
    fn default() -> TestPlan {
        TestPlan { seed: 0, cases: 5_000, only: None }
    }
}

pub trait Tests {
    /// Returns whether testing has finished. The results do not depend on the deadlines.
    fn advance(&mut self, deadline: Deadline) -> bool;

    /// The result so far for each property.
    fn results(&self) -> Vec<TestResult>;

    /// The rules that the properties depend on, but that no case has used.
    fn unused_rules(&self) -> Vec<String>;
}

#[derive(Clone, Default)]
pub struct TestResult {
    pub name: String,
    /// The number of cases that satisfied the `given` lines.
    pub cases: u64,
    /// The number of cases whose search ran out of its budget.
    pub set_aside: u64,
    pub refutation: Option<Refutation>,
}

#[derive(Clone)]
pub struct Refutation {
    /// Each metavariable that ranges over its sort, with its term.
    pub values: Vec<(&'static str, Doc)>,
    /// The property's lines with those terms filled in, and the reasons why its claims fail.
    pub account: Vec<Doc>,
    /// A program that shows the failure, and the name of the semantics to open it with.
    pub program: Option<(String, &'static str)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum TestStatus {
    Held,
    Untested,
    Refuted,
}

impl TestResult {
    pub fn status(&self) -> TestStatus {
        match (&self.refutation, self.cases) {
            (Some(_), _) => TestStatus::Refuted,
            (None, 0) => TestStatus::Untested,
            (None, _) => TestStatus::Held,
        }
    }
}

impl TestStatus {
    pub fn name(self) -> &'static str {
        ["held", "untested", "refuted"][self as usize]
    }
}
