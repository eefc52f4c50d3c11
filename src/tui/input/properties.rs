//! The actions that test a rule file's properties, and that open a counterexample.

use std::rc::Rc;

use super::{ActionResult, Stepper};
use crate::kernel::semantics::{TestPlan, Tests};
use crate::kernel::syntax::Source;
use crate::render::{tested_words, tests_summary};
use crate::tui::state::Overlay;
use crate::workbench::load::{Document, Reading};

impl Stepper {
    pub(super) fn test(&mut self) -> ActionResult {
        if self.state.workspace.slideshow().is_none() {
            self.close_temporary();
        }
        let tests = self.shown_run()?.loaded().language.tests(&TestPlan::default())?;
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

    pub(super) fn run_counterexample(&mut self) -> ActionResult {
        if self.close_temporary() {
            return Ok(());
        }
        let text = self.shown_run()?.side().view().counterexample_program;
        let text = text.ok_or("no condition has been refuted as far as this step; End shows them all")?;
        self.open_counterexample(&text, None);
        self.say("the failing piece, from the counterexample; X goes back to the proof");
        Ok(())
    }

    /// Opens a counterexample as a temporary program, in the language of the current one.
    fn open_counterexample(&mut self, text: &str, semantics: Option<&str>) {
        let Some(language) = self.run().map(|run| run.loaded().language.clone()) else { return };
        let reading =
            Reading { language: Some(language), semantics: semantics.map(String::from), ..Reading::default() };
        let source = Source::new("counterexample", &self.state.display.preferences.charset.spell(text));
        self.open_temporary(Document::new(Rc::new(source), reading));
    }
}
