//! Checks a typed guess at the next step.

use super::{ActionResult, Stepper};
use crate::kernel::text::{Class, Doc, Notation, doc};
use crate::kernel::trace::Direction;
use crate::workbench::judge::Judge;

impl Stepper {
    pub(super) fn judge(&mut self, answer: &str) -> ActionResult {
        let side = self.shown_run()?.side();
        if side.ending().is_some_and(|ending| ending.wants_input) {
            return Err("this step gives whatever is read; → asks for that".into());
        }
        let (is_over, glossary) = (side.ending().is_some(), side.glossary.clone());
        let (loaded, here) = (side.loaded.clone(), side.step);
        // If the keys move from stop to stop, the answer is the configuration at the next stop.
        let next = side.stops.as_mut().filter(|_| !is_over).map(|log| log.around(&mut side.trace, here).next);
        let next = next.unwrap_or(Some(here + 1)).ok_or("the next stop is too far away to check; → goes there")?;
        let shown = side.machine().configuration(Notation::default()).whole;
        let mut judge = Judge::new(&loaded, side.semantics, side.trace.at(next - 1)).with_names(&glossary, shown);
        if !is_over && !judge.has_question() {
            return Err("this step finds no result that could be typed; → shows what it does".into());
        }
        let answer = judge.read_prediction(answer).map_err(|error| error.summary())?;
        let ways = judge.ways_to(&answer);
        self.state.dialog.status = Some(match judge.take_step(&answer) {
            Ok(_) => {
                if let (Ok(choice), Some(first)) = (self.choice(), ways.first())
                    && !ways.contains(&choice.marked)
                {
                    self.mark_way(*first)?;
                }
                self.run_to_move().map(|run| run.go_by(Direction::Forward, 1))?;
                Doc::Word("✓ right", Class::Good)
            }
            Err(mistake) => {
                doc![Doc::Word("✗ not quite:", Class::Bad), " ", mistake.message, "; A tries again, and → shows it"]
            }
        });
        Ok(())
    }
}
