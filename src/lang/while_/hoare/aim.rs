//! An assertion that a proof must reach, as the claims that it is made of. Each becomes a condition of its own, so
//! that a failure says which of them it is.

use crate::kernel::data::Name;
use crate::kernel::syntax::Span;
use crate::lang::while_::formula::{Form, Formula};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Establishes,
    Keeps,
    /// Of the invariant on leaving the loop, or of anything else.
    Gives {
        by_invariant: bool,
        is_final: bool,
    },
    /// Holds by the way in which the precondition of an `if` or an `or` was made.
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
    /// Where it was written.
    pub place: Span,
}

#[derive(Clone)]
pub struct Aim {
    pub whole: Formula,
    pub claims: Vec<Claim>,
}

impl Purpose {
    pub fn words(self) -> &'static str {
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

    /// Whether an invariant that is to give it makes it a claim about that invariant.
    pub fn is_an_assertion(self) -> bool {
        !matches!(self, Purpose::Asserted | Purpose::NoAbort | Purpose::NoDivision)
    }
}

impl Aim {
    pub fn new(formula: Formula, purpose: Purpose, place: Span) -> Aim {
        Aim { whole: formula.clone(), claims: vec![Claim { formula, purpose, place }] }
    }

    /// One that every state meets.
    pub fn nothing() -> Aim {
        Aim { whole: Formula::made(Form::Bool(true)), claims: Vec::new() }
    }

    /// The same aim, where it is another formula that is known to give it.
    pub fn given_by(&self, formula: &Formula) -> Aim {
        let claims = self.claims.last().map(|claim| Claim { formula: formula.clone(), ..*claim });
        let otherwise = Claim {
            formula: formula.clone(),
            purpose: Purpose::Gives { by_invariant: false, is_final: false },
            place: formula.span,
        };
        Aim { whole: formula.clone(), claims: vec![claims.unwrap_or(otherwise)] }
    }

    pub fn substituted(&self, a: &Formula, x: Name) -> Aim {
        let whole = self.whole.substituted(a, x);
        let each = |claim: &Claim| {
            let is_whole = claim.formula.address() == self.whole.address();
            Claim { formula: if is_whole { whole.clone() } else { claim.formula.substituted(a, x) }, ..*claim }
        };
        Aim { claims: self.claims.iter().map(each).collect(), whole }
    }

    /// With one more claim in front, if there is one.
    pub fn after(mut self, formula: Option<Formula>, purpose: Purpose, place: Span) -> Aim {
        if let Some(formula) = formula {
            self.whole = formula.and(&self.whole);
            self.claims.insert(0, Claim { formula, purpose, place });
        }
        self
    }

    /// What two branches need. Each is taken where its guard holds, or in any case if it has none.
    pub fn both([(first, first_guard), (second, second_guard)]: [(&Aim, &Option<Formula>); 2]) -> Aim {
        let guarded =
            |guard: &Option<Formula>, own: &Formula| guard.as_ref().map_or(own.clone(), |guard| guard.implies(own));
        let whole = guarded(first_guard, &first.whole).and(&guarded(second_guard, &second.whole));
        if let ([only], [_]) = (&first.claims[..], &second.claims[..])
            && [first, second].iter().all(|aim| {
                aim.claims[0].formula.address() == aim.whole.address() && aim.claims[0].purpose.is_an_assertion()
            })
        {
            return Aim::new(whole, only.purpose, only.place);
        }
        let mut claims: Vec<Claim> = Vec::new();
        for (claim, guard) in [(first, first_guard), (second, second_guard)]
            .into_iter()
            .flat_map(|(aim, guard)| aim.claims.iter().map(move |claim| (claim, guard)))
        {
            let formula = guarded(guard, &claim.formula);
            match claims.iter_mut().find(|known| (known.purpose, known.place) == (claim.purpose, claim.place)) {
                Some(known) => known.formula = known.formula.and(&formula),
                None => claims.push(Claim { formula, ..*claim }),
            }
        }
        Aim { whole, claims }
    }
}
