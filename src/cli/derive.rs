//! `semtui derive`

use std::io;
use std::rc::Rc;

use super::console::unless_closed;
use super::task::{PRINT_LIMIT, Task};
use super::{Exit, Finished};
use crate::kernel::naming::{NameScope, Names};
use crate::kernel::semantics::{Detail, Outcome};
use crate::kernel::syntax::Diagnostic;
use crate::kernel::text::{Charset, Doc, Notation, counted};
use crate::render::figure::Selection;
use crate::render::{self, json};

impl Task<'_> {
    pub fn derive(mut self) -> Finished {
        let (loaded, semantics) = self.load_under(|loaded| {
            let usual = loaded.semantics(Some(loaded.language.derives)).ok()?;
            loaded.admits(usual).is_ok().then_some(usual.name)
        })?;
        // A small-step run has a derivation for each step, and none for the whole run.
        let to = self.request.to;
        let one_step = semantics.arrow().map(|_| self.request.step.or(to).unwrap_or(1).max(1));
        let limit = one_step.unwrap_or(to.unwrap_or(0).max(PRINT_LIMIT));
        let mut run = self.record(&loaded, semantics, Detail::Full, limit)?;
        let (is_json, last) = (self.console.is_json(), run.trace.last());
        let at = one_step.map_or(to.unwrap_or(last).min(last), |step| step - 1);
        let is_finished = at >= last;
        if is_finished && one_step.is_some() && run.ending.outcome == Outcome::Done {
            let message = format!("there is no step {} to derive: the run has {}", at + 1, counted(last, "step"));
            return Err(Diagnostic::input(message).hint("choose one with --step").into());
        }
        if is_finished && (one_step.is_some() || matches!(run.ending.outcome, Outcome::Limit | Outcome::Error)) {
            return self.print_ending(run);
        }
        let names = self.names(&loaded, &mut run).unwrap_or_else(|| {
            Names::new(
                &Rc::default(),
                if is_json { NameScope::Nothing } else { NameScope::States },
                self.charset(),
                &[],
            )
        });
        let derivation =
            &run.trace.at(at).view().derivation.expect("every step has a derivation").map(names.abbreviator());
        let reached = run.trace.at(at).configuration(Notation::default());
        if is_json {
            let end = json::RunEnd { ending: &run.ending, last: reached, ty: None, steps: at, source: &self.source };
            let has_failed = is_finished && run.ending.outcome != Outcome::Done;
            let more = |fields: &mut json::Object| {
                fields.names(&render::definitions(&names))?;
                if has_failed { fields.ending(&end) } else { Ok(()) }
            };
            let (charset, root) = (self.charset(), derivation.whole());
            if self.console.options.flat {
                // A name is given when it is printed, but the root's line comes first and must define all the names.
                if self.console.options.names {
                    json::flat_tree(&mut io::sink(), charset, root.clone(), |_| Ok(()))?;
                }
                unless_closed(json::flat_tree(&mut self.console.out, charset, root, more))?;
            } else {
                self.console.json(|fields| fields.tree(root).and_then(|()| more(fields)))?;
            }
        } else {
            let output =
                reached.output.map(|output| output.lines).filter(|lines| !lines.is_empty() && one_step.is_none());
            let output = output.map(|lines| Doc::list(lines, ", ".into()).print(Charset::Unicode));
            let ending = (is_finished && !run.ending.message.is_empty()).then(|| run.remark());
            let remarks: Vec<_> =
                output.map(|text| format!("the output is {text}")).into_iter().chain(ending).collect();
            self.console.document(|format, out| {
                render::derivation(format, out, &Selection::whole(derivation), &names)?;
                remarks.iter().try_for_each(|remark| format.remark(out, remark))
            })?;
        }
        Ok(if is_finished { self.finish(run) } else { Exit::Done })
    }
}
