//! The actions that choose a way, or explore them all.

use super::{Done, Stepper};
use crate::kernel::semantics::{Choices, Turning};
use crate::kernel::trace::Direction;
use crate::tui::state::Overlay;

impl Stepper {
    pub(super) fn choice(&mut self) -> Done<Turning> {
        let turning = self.running()?.side().turning().ok_or("this program has no choices under this semantics")?;
        Some(turning)
            .filter(|turning| turning.ways > 1)
            .ok_or("there is no choice at this step; Y lists the endings".into())
    }

    /// Past the last way comes the first.
    pub(super) fn shift_way(&mut self, direction: Direction, by: u64) -> Done {
        let Turning { ways, marked, .. } = self.choice()?;
        let by = (by % ways as u64) as usize;
        self.mark_way((marked + if direction == Direction::Forward { by } else { ways - by }) % ways)
    }

    /// The choices after this one are forgotten, unless the way is the one that was marked.
    pub(super) fn mark_way(&mut self, way: usize) -> Done {
        let Turning { made, ways, marked } = self.choice()?;
        if way >= ways {
            return Err(format!("choose a way from 1 to {ways}"));
        }
        let choices = self.running()?.loaded().settings.choices.then(made, [way]);
        if way != marked {
            self.follow(choices);
        }
        Ok(())
    }

    fn follow(&mut self, choices: Choices) {
        self.state.workspace.session().into_iter().for_each(|session| session.choose(&choices));
    }

    pub(super) fn explore(&mut self) -> Done {
        let exploration = self.running()?.explore().map_err(|error| error.summary())?;
        self.state.dialog.overlay = Some(Overlay::Endings(Box::new(exploration), 0));
        Ok(())
    }

    /// Takes the path to the ending that the list has chosen: all at once, or played from here.
    pub(super) fn take_path(&mut self, plays: bool) -> Done {
        let Some(Overlay::Endings(exploration, nth)) = &self.state.dialog.overlay else { return Ok(()) };
        let reached = exploration.endings().get(*nth).ok_or("no ending has been found; Esc closes the list")?;
        let (steps, choices) = exploration.path_to(reached);
        self.state.dialog.overlay = None;
        self.follow(choices);
        let run = self.moving()?;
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
