//! Finds where calls begin and end. A rule file does not say which rules are calls, so this is told from the terms.

use super::Steps;
use super::reduction::Applied;
use crate::kernel::semantics::{Binding, Calls, Entered};
use crate::kernel::text::{Application, Doc};
use crate::rules::print::Printer;

impl Calls for Steps {
    fn binding(&self) -> Option<Binding> {
        let Applied { subject, depth, .. } = self.applied().filter(|applied| applied.rule.substitutes())?;
        let (system, printer) = (&self.plan.system, Printer::new(&self.info));
        let Some((function, argument)) = system.as_application(&subject) else {
            let (variable, value) = system.as_definition(&subject)?;
            return Some(Binding::Let(variable, printer.term(value).doc()));
        };
        Some(Binding::Argument(Entered {
            application: Application { function: printer.term(function), argument: printer.term(argument) },
            parameter: system.bound_variable(function),
            is_call: self.info.may_be_call(&subject),
            depth,
        }))
    }

    /// A call has its result once its subterm has a form that can't step.
    fn result(&self, depth: usize) -> Option<Doc> {
        let (plan, mut at) = (&self.plan, self.at.clone());
        if let Some((_, contractum)) = self.contract() {
            at.subject = contractum.subject;
        } else {
            let result = self.result_of(self.found().answers.found.get(self.way)?);
            at = at.risen(plan, self.found().levels);
            at.set(plan, &result);
        }
        while at.is_inert(plan) {
            if at.frames.len() <= depth {
                return Some(Printer::new(&self.info).term(&at.subject).doc());
            }
            at.rise(plan);
        }
        None
    }
}
