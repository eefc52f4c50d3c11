//! `semtui derive`

use std::io;
use std::rc::Rc;

use super::task::{PRINT_LIMIT, Task};
use super::{Exit, Finished, unless_closed};
use crate::kernel::naming::{Names, Reach};
use crate::kernel::semantics::{Detail, Outcome};
use crate::kernel::syntax::Diagnostic;
use crate::kernel::text::{Charset, Doc, Notation, counted};
use crate::render::figure::Selection;
use crate::render::{self, OutputFormat, json};

impl Task<'_> {
    pub fn derive(mut self) -> Finished {
        let (loaded, semantics) = self.load_under(|loaded| {
            let usual = loaded.semantics(Some(loaded.language.derives)).ok()?;
            loaded.admits(usual).is_ok().then_some(usual.name)
        })?;
        // A sequence has a derivation for each step, and none for the whole.
        let one_step =
            semantics.arrow().map(|_| self.options.program.step.or(self.options.program.to).unwrap_or(1).max(1));
        let mut run = self.record(
            &loaded,
            semantics,
            Detail::Full,
            one_step.unwrap_or(self.options.program.to.unwrap_or(0).max(PRINT_LIMIT)),
        )?;
        let (is_json, last) = (self.options.format == OutputFormat::Json, run.trace.last());
        let at = one_step.map_or(self.options.program.to.unwrap_or(last).min(last), |step| step - 1);
        let is_finished = at >= last;
        if is_finished && one_step.is_some() && run.ending.outcome == Outcome::Done {
            let error = Diagnostic::input(format!(
                "there is no step {} to derive: the run has {}",
                at + 1,
                counted(last, "step")
            ));
            return Err(error.hint("choose one with --step").into());
        }
        if is_finished && (one_step.is_some() || matches!(run.ending.outcome, Outcome::Limit | Outcome::Error)) {
            return if is_json { self.conclude(run) } else { self.conclude_in_words(run) };
        }
        let names = self.names(&loaded, &mut run).unwrap_or_else(|| {
            Names::new(&Rc::default(), if is_json { Reach::Nothing } else { Reach::States }, self.charset(), &[])
        });
        let derivation = &run.trace.at(at).view().derivation.expect("every step has a derivation").map(names.putter());
        let reached = run.trace.at(at).configuration(Notation::default());
        if is_json {
            let finish = json::Finish { ending: &run.ending, last: reached, ty: None, steps: at, source: &self.source };
            let has_failed = is_finished && run.ending.outcome != Outcome::Done;
            let more = |fields: &mut json::Object| {
                fields.names(&render::definitions(&names))?;
                if has_failed { fields.ending(&finish) } else { Ok(()) }
            };
            let (charset, root) = (self.options.charset(), derivation.whole());
            unless_closed(if self.options.flat {
                // A name is given when it is printed, and the root's line comes first.
                if self.options.names {
                    json::flat_tree(&mut io::sink(), charset, root.clone(), |_| Ok(()))?;
                }
                json::flat_tree(self.out, charset, root, more)
            } else {
                json::line(self.out, charset, |fields| fields.tree(root).and_then(|()| more(fields)))
            })?;
        } else {
            let output =
                reached.output.map(|output| output.lines).filter(|lines| !lines.is_empty() && one_step.is_none());
            let output = output.map(|lines| Doc::list(lines, ", ".into()).print(Charset::Unicode));
            let ending = (is_finished && !run.ending.message.is_empty()).then(|| run.remark());
            let remark: Vec<_> =
                output.map(|output| format!("the output is {output}")).into_iter().chain(ending).collect();
            let (format, selection) = (self.format(), Selection::whole(derivation));
            unless_closed(format.document(self.out, &mut |out| {
                render::derivation(&*format, out, &selection, &names)?;
                remark.iter().try_for_each(|remark| format.remark(out, remark))
            }))?;
        }
        Ok(if is_finished { self.leave(run) } else { Exit::Done })
    }
}
