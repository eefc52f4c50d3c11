//! Where calls begin and end. A rule file does not say which rules are calls, so that is told from the terms.

use super::{Applied, Steps};
use crate::kernel::semantics::{Binding, Calls, Entered};
use crate::kernel::text::{Application, Doc};

impl Calls for Steps {
    fn binding(&self) -> Option<Binding> {
        let Applied { subject, depth, .. } = self.applied().filter(|applied| applied.rule.substitutes())?;
        let (script, printer) = (&self.script, self.script.printer());
        let Some((function, argument)) = script.as_application(&subject) else {
            let (variable, value) = script.as_definition(&subject)?;
            return Some(Binding::Let(variable, printer.term(value).doc()));
        };
        Some(Binding::Argument(Entered {
            application: Application { function: printer.term(function), argument: printer.term(argument) },
            parameter: script.bound_variable(function),
            is_call: script.may_be_call(&subject),
            depth,
        }))
    }

    /// A call has its result once its subterm has a form that can't step.
    fn result(&self, depth: usize) -> Option<Doc> {
        let (plan, grammar, mut at) = (self.plan(), &self.script.system.grammar, self.at.clone());
        match self.contract(plan) {
            Some((_, (subject, _))) => at.subject = subject,
            None => {
                let found = self.found();
                let answer = found.answers.get(self.way)?;
                at = at.risen(plan, grammar, found.levels);
                at.set(plan, &self.script.closed(&answer.conclusion.parts()[1], &answer.bindings));
            }
        }
        while at.is_split && plan.is_inert(grammar, &at.subject) {
            if at.frames.len() <= depth {
                return Some(self.script.printer().term(&at.subject).doc());
            }
            at.rise(plan, grammar);
        }
        None
    }
}
