//! The action that tests a rule file's properties.

use super::{ActionResult, Stepper};
use crate::kernel::semantics::{TestPlan, Tests};
use crate::render::{tested_words, tests_summary};
use crate::tui::state::Overlay;

impl Stepper {
    pub(super) fn test(&mut self) -> ActionResult {
        if self.state.workspace.slideshow().is_none() {
            self.close_temporary();
        }
        let tests = self.shown_run()?.loaded().language.tests(&TestPlan::default()).map_err(|error| error.summary())?;
        self.state.dialog.open(Overlay::Testing(tests), 0);
        Ok(())
    }

    /// Opens the first counterexample, and shows the results of the tests over it.
    pub(super) fn report(&mut self, tests: &dyn Tests) {
        let results = tests.results();
        if let Some((text, semantics)) = results.iter().find_map(|tested| tested.refutation.as_ref()?.program.clone()) {
            self.open_counterexample(&text, Some(semantics));
        }
        let report = results.iter().flat_map(tested_words).chain(tests_summary(&results, &tests.unused_rules()));
        self.state.dialog.open(Overlay::Tested(report.collect()), 0);
    }
}
