//! An obligation is an assertion that the proof must establish. It consists of claims. Each claim becomes a condition
//! of its own, so that a failure can say which claim is false.
//!
//! Before `assert y ≠ 0; x := x + 1 {x > 0}`, the obligation is `y ≠ 0 ∧ x + 1 > 0`. It has two claims: "the `assert`
//! holds", and "the postcondition holds".

use crate::kernel::data::Name;
use crate::kernel::syntax::Span;
use crate::lang::while_::formula::{Form, Formula};

/// The reason why a claim must hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Establishes,
    Keeps,
    /// A written assertion must follow from the invariant at the end of a loop, or from what comes before it.
    Gives {
        by_invariant: bool,
        is_final: bool,
    },
    /// The claim always holds, because of how the precondition of an `if` or an `or` is built.
    Branch,
    Asserted,
    NoAbort,
    NoDivision,
    Bounded,
    Decreases,
}

#[derive(Clone)]
pub struct Claim {
    pub formula: Formula,
    pub purpose: Purpose,
    /// The place in the source that the claim comes from.
    pub place: Span,
}

#[derive(Clone)]
pub struct Obligation {
    pub whole: Formula,
    pub claims: Vec<Claim>,
}

impl Purpose {
    pub fn description(self) -> &'static str {
        match self {
            Purpose::Establishes => "the invariant holds at first",
            Purpose::Keeps => "the invariant is kept",
            Purpose::Gives { by_invariant: true, is_final: true } => "the invariant gives the postcondition",
            Purpose::Gives { by_invariant: true, is_final: false } => "the invariant gives what must follow the loop",
            Purpose::Gives { by_invariant: false, is_final: true } => "the postcondition holds",
            Purpose::Gives { by_invariant: false, is_final: false } => "the assertion holds",
            Purpose::Branch => "the branch has what it needs",
            Purpose::Asserted => "the `assert` holds",
            Purpose::NoAbort => "the `abort` is never reached",
            Purpose::NoDivision => "nothing is divided by zero",
            Purpose::Bounded => "the variant is at least 0 when the body starts",
            Purpose::Decreases => "the variant decreases",
        }
    }

    /// Whether the claim comes from an annotation, and not from a statement that could get stuck.
    pub fn is_an_assertion(self) -> bool {
        !matches!(self, Purpose::Asserted | Purpose::NoAbort | Purpose::NoDivision)
    }
}

impl Obligation {
    pub fn new(formula: Formula, purpose: Purpose, place: Span) -> Obligation {
        Obligation { whole: formula.clone(), claims: vec![Claim { formula, purpose, place }] }
    }

    /// The obligation that every state meets.
    pub fn trivial() -> Obligation {
        Obligation { whole: Formula::made(Form::Bool(true)), claims: Vec::new() }
    }

    /// Replaces the assertion by a `formula` that is known to imply it, and keeps the purpose.
    pub fn given_by(&self, formula: &Formula) -> Obligation {
        let otherwise = (Purpose::Gives { by_invariant: false, is_final: false }, formula.span);
        let (purpose, place) = self.claims.last().map_or(otherwise, |claim| (claim.purpose, claim.place));
        Obligation::new(formula.clone(), purpose, place)
    }

    pub fn substituted(&self, a: &Formula, x: Name) -> Obligation {
        let whole = self.whole.substituted(a, x);
        let each = |claim: &Claim| {
            let is_whole = claim.formula.address() == self.whole.address();
            Claim { formula: if is_whole { whole.clone() } else { claim.formula.substituted(a, x) }, ..*claim }
        };
        Obligation { claims: self.claims.iter().map(each).collect(), whole }
    }

    /// Adds a claim in front, unless `formula` is `None`.
    pub fn with_claim(mut self, formula: Option<Formula>, purpose: Purpose, place: Span) -> Obligation {
        if let Some(formula) = formula {
            self.whole = formula.and(&self.whole);
            self.claims.insert(0, Claim { formula, purpose, place });
        }
        self
    }

    /// Joins the obligations of two branches. A branch that has a guard matters only where that guard holds.
    pub fn both([(first, first_guard), (second, second_guard)]: [(&Obligation, &Option<Formula>); 2]) -> Obligation {
        let guarded =
            |guard: &Option<Formula>, own: &Formula| guard.as_ref().map_or(own.clone(), |guard| guard.implies(own));
        let whole = guarded(first_guard, &first.whole).and(&guarded(second_guard, &second.whole));
        if let (Some(only), Some(_)) = (first.single_assertion(), second.single_assertion()) {
            return Obligation::new(whole, only.purpose, only.place);
        }
        let mut claims: Vec<Claim> = Vec::new();
        let of_first = first.claims.iter().map(|claim| (claim, first_guard));
        for (claim, guard) in of_first.chain(second.claims.iter().map(|claim| (claim, second_guard))) {
            let formula = guarded(guard, &claim.formula);
            match claims.iter_mut().find(|known| (known.purpose, known.place) == (claim.purpose, claim.place)) {
                Some(known) => known.formula = known.formula.and(&formula),
                None => claims.push(Claim { formula, ..*claim }),
            }
        }
        Obligation { whole, claims }
    }

    /// Returns the only claim, if it is the whole obligation and comes from an annotation.
    fn single_assertion(&self) -> Option<&Claim> {
        let [claim] = &self.claims[..] else { return None };
        (claim.formula.address() == self.whole.address() && claim.purpose.is_an_assertion()).then_some(claim)
    }
}
