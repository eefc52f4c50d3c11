//! Asks for the input that a run lacks. It is kept with the settings, so that every replay reads the same.

use super::Stepper;
use crate::tui::state::{Prompt, Run};

impl Stepper {
    /// Asks once for each move that comes to rest where the run waits.
    pub(super) fn ask_for_input(&mut self) {
        if self.run().is_some_and(|run| run.take_call_for_input()) && self.state.dialog.prompt.is_none() {
            (self.state.dialog.prompt, self.state.dialog.status) = (Some(Prompt::for_input()), None);
        }
    }

    /// What is no input is refused, and asked for again.
    pub(super) fn give_input(&mut self, items: &str) {
        match self.change_settings(|settings| settings.add_input(items)) {
            Ok(()) => self.run().into_iter().for_each(Run::step_on),
            Err(problem) => {
                self.say(problem);
                self.state.dialog.prompt = Some(Prompt::for_input());
            }
        }
    }
}
