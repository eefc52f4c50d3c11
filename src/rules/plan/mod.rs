//! The plan of a step judgement, which lets a run take most steps without the search.
//!
//! Take these rules, and the term `(1 + 2) + 3`.
//!
//! ```text
//! e₁ → e₁′                  e → e′                  where n = n₁ + n₂
//! ────────────────── plus1  ────────────── plus2    ───────────────── plus
//! e₁ + e₂ → e₁′ + e₂        v + e → v + e′          n₁ + n₂ → n
//! ```
//!
//! `plus1` and `plus2` only carry a step into a subterm, so each becomes a *descent*. `plus` has no premise, so it is
//! compiled to an *axiom*. No rule can step a `v`, so values are *inert*. The plan for the head `+` is then: descend
//! left if the left part is not inert; descend right if the left part is a value and the right one is not inert; apply
//! `plus` if both are integers. The run descends once, keeps `□ + 3` on a stack, and applies `plus` to `1 + 2`. The
//! result is inert, so the run rises to `3 + 3` and continues there. Every other kind of rule is left to the search.

mod axiom;
mod planner;
mod table;

use std::cell::OnceCell;
use std::rc::Rc;

pub use self::axiom::{Axiom, Contractum, Redex};
pub use self::table::{Action, DescentId, Plan};
use super::system::{JudgementId, System};

/// Makes the plan of each judgement when a run first needs it, and keeps it for later programs.
pub struct Plans {
    system: Rc<System>,
    plans: Vec<OnceCell<Rc<Plan>>>,
}

impl Plans {
    pub fn new(system: &Rc<System>) -> Rc<Plans> {
        Rc::new(Plans { system: system.clone(), plans: vec![OnceCell::new(); system.judgements.len()] })
    }

    pub fn get(&self, step: JudgementId) -> Rc<Plan> {
        self.plans[step.0].get_or_init(|| Rc::new(planner::plan(&self.system, step))).clone()
    }
}
