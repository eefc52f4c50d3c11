//! That a loop's body makes its variant less.
//!
//! The body's assertions are proved elsewhere, and can't speak of the variant's old value. So here they are only assumed,
//! and the claim is carried back through them.

use rustc_hash::FxHashMap;

use crate::kernel::data::{Name, Op, deep, primed};
use crate::kernel::syntax::{Id, tokens};
use crate::lang::while_::formula::{Form, Formula};
use crate::lang::while_::syntax::{Stm, While};

pub struct Decrease<'a> {
    pub program: &'a While,
    pub invariants: &'a FxHashMap<Id, usize>,
    /// Past this size the formula is given up.
    pub largest: usize,
}

impl Decrease<'_> {
    /// What must hold before the body, for the variant to be less after it.
    pub fn before(&self, body: Id, variant: &Formula) -> Option<Formula> {
        // No program can spell this name.
        let old = Name::new("variant before");
        let claim = variant.op(Op::Lt, &Formula::made(Form::Var(old, None)));
        Some(self.back(body, claim, &mut Vec::new())?.substituted(variant, old))
    }

    fn back(&self, id: Id, claim: Formula, fresh: &mut Vec<Name>) -> Option<Formula> {
        let (tree, annotations) = (&self.program.tree, &self.program.annotations);
        let assuming = |assertions: &[usize], claim: Formula| {
            assertions.iter().rev().fold(claim, |claim, assertion| annotations.formula(*assertion).implies(&claim))
        };
        let claim = assuming(annotations.after(id), claim);
        let mut back = |id: &Id, claim| deep(|| self.back(*id, claim, fresh));
        let claim = match &tree[id] {
            Stm::Skip => claim,
            Stm::Assign(x, _, a) => claim.substituted(a, *x),
            Stm::Seq(s1, s2) => back(s2, claim).and_then(|between| back(s1, between))?,
            Stm::If(b, s1, s2) => b.implies(&back(s1, claim.clone())?).and(&b.negated().implies(&back(s2, claim)?)),
            Stm::Or(s1, s2) => back(s1, claim.clone())?.and(&back(s2, claim)?),
            Stm::Assert(b, None) => b.implies(&claim),
            Stm::Assert(b, Some(s)) => b.implies(&back(s, claim)?),
            Stm::Abort => Formula::made(Form::Bool(true)),
            Stm::While(b, s) => self.over_loop(id, b, *s, claim, fresh),
            _ => back(&tree.unfolding(id), claim)?,
        };
        Some(assuming(annotations.before(id), claim)).filter(|claim| claim.size <= self.largest)
    }

    /// An inner loop leaves any values that its invariant allows in the variables that it assigns, and the rest as they were.
    fn over_loop(&self, id: Id, test: &Formula, body: Id, claim: Formula, fresh: &mut Vec<Name>) -> Formula {
        let (mut assigned, mut pending) = (Vec::new(), vec![body]);
        while let Some(statement) = pending.pop().map(|id| &self.program.tree[id]) {
            assigned.extend(statement.target().map(|(x, _)| x).filter(|x| !assigned.contains(x)));
            pending.extend(statement.parts());
        }
        if !assigned.iter().any(|x| claim.mentions(*x)) {
            return claim;
        }
        let leaves = self.program.annotations.formula(self.invariants[&id]).and(&test.negated());
        assigned.into_iter().fold(leaves.implies(&claim), |claim, x| {
            let is_taken = |name: &str| {
                fresh.iter().any(|own| own.as_str() == name)
                    || tokens(self.program.source.text()).any(|word| word.text == name)
            };
            let later = primed(x, is_taken);
            fresh.push(later);
            claim.substituted(&Formula::made(Form::Var(later, None)), x)
        })
    }
}
