//! Checks a typed guess at the next configuration.

use std::rc::Rc;

use super::{Done, Stepper};
use crate::naming::{Names, Reach};
use crate::semantics::Style;
use crate::sequence::Written;
use crate::syntax::Source;
use crate::text::{Charset, Class, Doc, Notation, bare, doc};

impl Stepper {
    pub(super) fn judge(&mut self, answer: &str) -> Done {
        let run = self.running()?;
        let (language, side) = (run.loaded.language, run.side());
        let mut machine = dyn_clone::clone_box(side.machine());
        let verdict = if let Style::Sequence(_) = side.semantics.style {
            let written = Written::read(language, side.semantics, &Rc::new(Source::new("", answer)));
            written.map_err(|error| error.summary())?.take_step(&mut machine).map_err(|mistake| mistake.fault)
        } else {
            // These configurations have no syntax, so it is their spelling that is compared.
            machine.step().map_err(|_| "there is no step to take here")?;
            let forms = [Reach::Nothing, Reach::States, Reach::Everything].into_iter().flat_map(|reach| {
                let names = Names::new(&side.glossary, reach, Charset::Unicode, &[]);
                let configuration = machine.configuration(Notation::default()).map(names.putter());
                configuration.term.into_iter().chain([configuration.whole])
            });
            let is_right = forms.into_iter().any(|form| bare(&form.print(Charset::Unicode)) == bare(answer));
            is_right.then_some(()).ok_or("that is not what comes next".to_owned())
        };
        self.state.dialog.status = Some(match verdict {
            Ok(()) => {
                self.moving().map(|run| run.go_to(run.position() + 1))?;
                Doc::Word("✓ right", Class::Good)
            }
            Err(fault) => doc![Doc::Word("✗ not quite:", Class::Bad), " ", fault, "; A tries again, and → shows it"],
        });
        Ok(())
    }
}
