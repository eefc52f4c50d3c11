//! The actions that choose a way, or explore them all.

use super::{ActionResult, Stepper};
use crate::kernel::semantics::{Choices, CurrentChoice};
use crate::kernel::trace::Direction;
use crate::tui::state::{Dialog, Overlay};

impl Stepper {
    pub(super) fn choice(&mut self) -> ActionResult<CurrentChoice> {
        let side = self.shown_run()?.side();
        let current_choice =
            side.trace.current_choice(side.step).ok_or("this program has no choices under this semantics")?;
        if current_choice.ways > 1 {
            Ok(current_choice)
        } else {
            Err("there is no choice at this step; Y lists the endings".into())
        }
    }

    /// Moves the mark to another way. After the last way, it wraps around to the first.
    pub(super) fn shift_way(&mut self, direction: Direction, by: u64) -> ActionResult {
        let CurrentChoice { ways, marked, .. } = self.choice()?;
        let by = (by % ways as u64) as usize;
        self.mark_way((marked + if direction == Direction::Forward { by } else { ways - by }) % ways)
    }

    /// Marks the way that → will take. If the mark moves, the choices after this one are forgotten.
    pub(super) fn mark_way(&mut self, way: usize) -> ActionResult {
        let CurrentChoice { made, ways, marked } = self.choice()?;
        if way >= ways {
            return Err(format!("choose a way from 1 to {ways}"));
        }
        let choices = self.shown_run()?.loaded().settings.choices.then(made, [way]);
        if way != marked {
            self.follow(choices);
        }
        Ok(())
    }

    fn follow(&mut self, choices: Choices) {
        self.state.workspace.session().into_iter().for_each(|session| session.choose(&choices));
    }

    pub(super) fn explore(&mut self) -> ActionResult {
        let exploration = self.shown_run()?.explore()?;
        self.state.dialog.open(Overlay::Endings(Box::new(exploration)), 0);
        Ok(())
    }

    /// Follows the path to the ending that is chosen in the list, either by playing it or by jumping to its end.
    pub(super) fn take_path(&mut self, plays: bool) -> ActionResult {
        let Dialog { overlay: Some(Overlay::Endings(exploration)), overlay_row, .. } = &self.state.dialog else {
            return Ok(());
        };
        let reached = exploration.endings().get(*overlay_row).ok_or("no ending has been found; Esc closes the list")?;
        let (steps, choices) = exploration.path_to(reached);
        self.state.dialog.overlay = None;
        self.follow(choices);
        let run = self.run_to_move()?;
        let from = run.position();
        if plays {
            self.state.playback.toggle();
        } else {
            run.go_to(steps);
            self.say(format!("← walks back along the path to this ending, and {from}G goes to where it began"));
        }
        Ok(())
    }
}
