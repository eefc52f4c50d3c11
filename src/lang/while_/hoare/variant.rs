//! Builds the condition which says that a loop's body decreases its variant.
//!
//! Take the variant `x` and the body `x := x - 1`. The claim `x < old` must hold after the body, so `x - 1 < old` must
//! hold before it. There `old` is the variant itself, which gives `x - 1 < x`.
//!
//! The assertions in the body cannot mention `old`, and they are proved elsewhere. So here they are only assumed.

use rustc_hash::FxHashMap;

use crate::kernel::data::{Name, Op, deep, primed, to_name};
use crate::kernel::syntax::{Id, tokens};
use crate::lang::while_::formula::{Form, Formula};
use crate::lang::while_::syntax::{Stm, While, only_operational};

pub struct Decrease<'a> {
    pub program: &'a While,
    pub invariants: &'a FxHashMap<Id, usize>,
    /// The work is abandoned if the formula grows larger than this.
    pub largest: usize,
}

impl Decrease<'_> {
    /// The assertion that must hold before the body, so that the variant is smaller after it.
    pub fn before(&self, body: Id, variant: &Formula) -> Option<Formula> {
        // No program can spell this name.
        let old = Name::new("variant before");
        let claim = variant.op(Op::Lt, &Formula::made(Form::Var(old, None)));
        Some(self.precondition(body, claim, &mut Vec::new())?.substituted(variant, old))
    }

    fn precondition(&self, id: Id, claim: Formula, fresh: &mut Vec<Name>) -> Option<Formula> {
        let (tree, annotations) = (&self.program.tree, &self.program.annotations);
        let assuming = |assertions: &[usize], claim: Formula| {
            assertions.iter().rev().fold(claim, |claim, assertion| annotations.formula(*assertion).implies(&claim))
        };
        let claim = assuming(annotations.after(id), claim);
        let mut pre = |id: &Id, claim| deep(|| self.precondition(*id, claim, fresh));
        let claim = match &tree[id] {
            Stm::Skip => claim,
            Stm::Assign(x, _, a) => claim.substituted(a, *x),
            Stm::Seq(s1, s2) => pre(s2, claim).and_then(|between| pre(s1, between))?,
            Stm::If(b, s1, s2) => b.implies(&pre(s1, claim.clone())?).and(&b.negated().implies(&pre(s2, claim)?)),
            Stm::Or(s1, s2) => pre(s1, claim.clone())?.and(&pre(s2, claim)?),
            Stm::Assert(b, None) => b.implies(&claim),
            Stm::Assert(b, Some(s)) => b.implies(&pre(s, claim)?),
            Stm::Abort => Formula::made(Form::Bool(true)),
            Stm::While(b, s) => self.over_loop(id, b, *s, claim, fresh),
            Stm::Repeat(..) | Stm::DoWhile(..) | Stm::For(..) => pre(&tree.unfolding(id), claim)?,
            Stm::ForTo(..) | only_operational!() => unreachable!("`hoare` refuses this construct"),
        };
        Some(assuming(annotations.before(id), claim)).filter(|claim| claim.size <= self.largest)
    }

    /// After an inner loop, the variables that it assigns may have any values that its invariant allows. The other
    /// variables keep their values.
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
                    || tokens(self.program.source.text()).any(|word| to_name(word.text).as_str() == name)
            };
            let later = primed(x, is_taken);
            fresh.push(later);
            claim.substituted(&Formula::made(Form::Var(later, None)), x)
        })
    }
}
