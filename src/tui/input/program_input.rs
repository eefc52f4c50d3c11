//! Asks for the input that a program reads. The input is kept in the settings, so every replay reads the same values.

use super::Stepper;
use crate::tui::state::{Prompt, Run};

impl Stepper {
    /// Opens the prompt once for each move that ends at a step that waits for input.
    pub(super) fn ask_for_input(&mut self) {
        if self.run().is_some_and(|run| run.take_input_request()) && self.state.dialog.prompt.is_none() {
            (self.state.dialog.prompt, self.state.dialog.status) = (Some(Prompt::for_input()), None);
        }
    }

    /// Gives the typed items to the program. If they are not valid, the prompt opens again.
    pub(super) fn give_input(&mut self, items: &str) {
        match self.change_settings(|settings| settings.add_input(items)) {
            Ok(()) => self.run().into_iter().for_each(Run::step_forward),
            Err(problem) => {
                self.say(problem);
                self.state.dialog.prompt = Some(Prompt::for_input());
            }
        }
    }
}
