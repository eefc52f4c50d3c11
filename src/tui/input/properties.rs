//! The action that tests a rule file's properties.

use std::rc::Rc;

use super::{Done, Stepper};
use crate::kernel::semantics::{TestPlan, Tests};
use crate::kernel::syntax::Source;
use crate::render::{tested_words, tests_summary};
use crate::tui::state::Overlay;
use crate::workbench::load::{Document, Reading};

impl Stepper {
    pub(super) fn test(&mut self) -> Done {
        if self.state.workspace.talk().is_none() {
            self.come_back();
        }
        let tests = self.running()?.loaded().language.tests(&TestPlan::default()).map_err(|error| error.summary())?;
        self.state.dialog.overlay = Some(Overlay::Testing(tests));
        Ok(())
    }

    /// Opens the first counterexample, with what the tests found over it.
    pub(super) fn report(&mut self, tests: &dyn Tests) {
        let (results, charset) = (tests.results(), self.state.display.preferences.charset);
        let program = results.iter().find_map(|tested| tested.refutation.as_ref()?.program.clone());
        if let Some(((text, semantics), run)) = program.zip(self.run()) {
            let reading = Reading {
                language: Some(run.loaded().language.clone()),
                semantics: Some(semantics.into()),
                ..Reading::default()
            };
            self.digress(Document::new(Rc::new(Source::new("counterexample", &charset.spell(&text))), reading));
        }
        let report = results.iter().flat_map(tested_words).chain(tests_summary(&results, &tests.unused_rules()));
        self.state.dialog.overlay = Some(Overlay::Tested(report.collect(), 0));
    }
}
