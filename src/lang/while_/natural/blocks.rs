//! The rules for blocks and calls, under static, mixed and dynamic scope.

use super::scope::ScopeRule;
use super::{Answer, Decided, Goal, Natural, Part, fails};
use crate::kernel::data::Name;
use crate::kernel::semantics::{Ending, Next};
use crate::kernel::text::doc;
use crate::lang::while_::halt::{Eval, Halt};
use crate::lang::while_::rules::*;
use crate::lang::while_::syntax::Block;

impl Natural {
    /// ⟨begin Dv Dp S end, s⟩ → s″  if  ⟨Dv, s⟩ →_D s′ and ⟨S, s′⟩ → s″
    pub(super) fn block(&mut self, goal: &Goal, block: &Block, answers: &[Answer]) -> Decided {
        let is_static = self.scope == ScopeRule::Static;
        let rule = if is_static { BLOCK_STATIC } else { BLOCK_NS };
        Ok(match (&goal.part, answers) {
            (Part::Variables(nth), _) => return self.declare(goal, block, *nth),
            // The first premise declares the variables. Dynamic ones hide old values, which are saved first.
            (_, []) => {
                for variable in block.variables.iter().filter(|_| !is_static) {
                    self.save(self.current.get(variable.slot).expect("every variable has a cell").clone());
                }
                Next::Premise(rule, Goal { part: Part::Variables(0), ..goal.clone() })
            }
            (_, [declared]) if declared.fails => fails(FAIL_NS, self.restore(block, declared.s)),
            // The second premise runs the body, in which the procedures are declared too.
            (_, [declared]) => {
                let env = block.procedures.iter().fold(declared.env.clone(), |env, (p, body)| {
                    env.with_procedure(self.latest_procedure.advance(), *p, *body)
                });
                let body = Goal { env, ..goal.on(block.body, declared.s) };
                if is_static { Next::Last(rule, body) } else { Next::Premise(rule, body) }
            }
            // Only a block with dynamic variables gets here, to restore the old values.
            (_, [.., body]) => Next::Conclude(rule, Answer { s: self.restore(block, body.s), ..body.clone() }),
        })
    }

    /// ⟨var x := a; Dv, s⟩ →_D s′ and ⟨ε, s⟩ →_D s
    fn declare(&mut self, goal: &Goal, block: &Block, nth: usize) -> Decided {
        let is_static = self.scope == ScopeRule::Static;
        let [none, var] = if is_static { [NONE_STATIC, VAR_STATIC] } else { [NONE_NS, VAR_NS] };
        let Some(variable) = block.variables.get(nth) else {
            return Ok(Next::Conclude(none, Answer { s: goal.s, fails: false, env: goal.env.clone() }));
        };
        let v = Eval(var, &goal.env.over(&self.current)).number(&variable.value)?;
        let (env, s) = if is_static {
            let l = self.current.allocate(v);
            (goal.env.with_variable(self.latest_variable.advance(), variable.name, l), self.number_state(Some(l)))
        } else {
            (goal.env.clone(), self.set(variable.slot, v))
        };
        Ok(Next::Last(var, Goal { statement: goal.statement, part: Part::Variables(nth + 1), s, env }))
    }

    /// s″[DV(Dv) ↦ s]. A static variable has a location of its own, so there is nothing to restore.
    fn restore(&mut self, block: &Block, s: usize) -> usize {
        if self.scope == ScopeRule::Static || block.variables.is_empty() {
            return s;
        }
        for variable in block.variables.iter().rev() {
            let old = self.restore_saved();
            self.current.set(variable.slot, old);
        }
        self.number_state(if let [only] = &block.variables[..] { Some(only.slot) } else { None })
    }

    /// ⟨call p, s⟩ → s′  if  ⟨S, s⟩ → s′, where S is the body of p
    pub(super) fn call(&mut self, goal: &Goal, p: Name) -> Decided {
        let rule = match self.scope {
            // The body sees the variables and the procedures of its declaration.
            ScopeRule::Static => CALL_STATIC,
            // The body sees the procedures of its declaration. Dynamic variables are not in the environments.
            ScopeRule::Mixed => CALL_MIXED,
            // The body sees the variables and the procedures of its caller.
            ScopeRule::Dynamic => CALL_DYNAMIC,
        };
        let procedures = goal.env.procedures();
        let unknown = || Ending::stuck(rule, &doc!["call ", p], format!("no block that is running has declared `{p}`"));
        let procedure = procedures.get(p).ok_or_else(|| Halt::Other(unknown()))?;
        let env = if self.scope == ScopeRule::Dynamic { goal.env.clone() } else { procedure.own_environments(p) };
        Ok(Next::Last(rule, Goal { env, ..goal.on(procedure.body, goal.s) }))
    }
}
