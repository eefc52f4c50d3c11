//! An attempt is one rule at work on one goal. It ends as an answer, or as a miss.

use std::rc::Rc;

use smallvec::SmallVec;

use crate::kernel::data::Link;
use crate::rules::matching::{Assignment, Bindings, Failure, Slots};
use crate::rules::syntax::Term;
use crate::rules::system::RuleId;

pub type Attempts = SmallVec<[Attempt; 1]>;
pub type Proofs = SmallVec<[Link<Proof>; 2]>;

#[derive(Clone)]
pub struct Attempt {
    pub rule: RuleId,
    /// The line of the rule at which the attempt has stopped.
    pub line: usize,
    pub values: Assignment,
    /// Whether the rule's judgement may hold unknowns. If it may, so may the judgements of its premises.
    pub infers: bool,
    /// The proofs of the premises so far, if the search keeps proofs.
    pub proofs: Proofs,
    pub next: Next,
}

/// What an attempt needs the search to do.
#[derive(Clone)]
pub enum Next {
    /// Open this goal.
    Premise(Term),
    /// Close the goal with this conclusion.
    Conclusion(Term),
    /// Stop with this message.
    Limit(Rc<str>),
}

/// An attempt that failed at its line, after its conclusion had matched the goal.
#[derive(Clone)]
pub struct Miss {
    pub attempt: Attempt,
    pub failure: Rc<Failure>,
}

#[derive(Clone)]
pub struct Answer {
    /// The goal, with its outputs filled in.
    pub conclusion: Term,
    pub bindings: Bindings,
    pub proof: Option<Link<Proof>>,
}

#[derive(Default)]
pub struct Answers {
    pub found: Vec<Answer>,
    /// The message of the limit that stopped the search. If there is one, there may be more answers.
    pub limit: Option<Rc<str>>,
}

#[derive(Clone)]
pub struct Proof {
    pub rule: RuleId,
    pub conclusion: Term,
    pub slots: Slots,
    pub premises: Proofs,
    /// The number of judgements in the proof.
    pub size: u64,
}

impl Attempt {
    pub fn premise(&self) -> Option<&Term> {
        if let Next::Premise(goal) = &self.next { Some(goal) } else { None }
    }

    pub fn conclusion(&self) -> Option<&Term> {
        if let Next::Conclusion(conclusion) = &self.next { Some(conclusion) } else { None }
    }

    /// With inference, each attempt has bindings of its own, so it can't use the answer that another attempt got.
    pub fn shareable_premise(&self) -> Option<&Term> {
        self.premise().filter(|_| !self.infers)
    }

    pub fn shares_premise_with(&self, other: &Attempt) -> bool {
        self.shareable_premise().is_some_and(|premise| other.premise() == Some(premise))
    }
}

impl Proof {
    pub fn total_size(proofs: &[Link<Proof>]) -> u64 {
        proofs.iter().map(|proof| proof.size).sum()
    }
}
