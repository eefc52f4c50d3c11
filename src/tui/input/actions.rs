//! Maps each action to the code that carries it out.

use super::{ActionResult, Stepper, TerminalRequest};
use crate::kernel::text::parse_count;
use crate::kernel::trace::{Direction, Stops, Target};
use crate::tui::keys::{Action, Binding};
use crate::tui::layout::Pane;
use crate::tui::state::{Overlay, Page, Prompt, Run};

impl Stepper {
    pub(super) fn perform(&mut self, binding: &Binding, argument: &str) {
        if binding.needs_argument() && argument.is_empty() {
            self.state.dialog.prompt = Some(Prompt::with(format!("{} ", binding.name())));
            return;
        }
        if !matches!(binding.action, Action::Play | Action::Faster | Action::Slower | Action::Speed) {
            self.state.playback.pause();
        }
        if let Err(problem) = self.act(binding.action, argument) {
            self.say(problem);
        }
    }

    fn act(&mut self, action: Action, argument: &str) -> ActionResult {
        let number =
            || parse_count(argument).ok_or_else(|| format!("`{argument}` is no whole number; write one, such as 12"));
        let count = || if argument.is_empty() { Ok(1) } else { number() };
        // The user counts lines and ways from 1. A typed 0 wraps around, and is then refused as too large.
        let index = || number().map(|number| (number as usize).wrapping_sub(1));
        let is_at_choice =
            matches!(action, Action::Scroll(_)) && self.state.display.focus.is_none() && self.choice().is_ok();
        let speed = self.state.playback.speed();
        match action {
            Action::Step(direction) if self.leaves_program(direction, count()?) => self.turn_page(direction)?,
            Action::Step(Direction::Forward) => self.go_forward(count()?),
            Action::Step(Direction::Back) => self.go_back(count()?)?,
            Action::First | Action::Last if let Some(slideshow) = self.text_slide() => {
                *slideshow.page() = if action == Action::First { Page::FIRST } else { Page::LAST };
            }
            Action::First if argument.is_empty() => self.run_to_move()?.go_to(0),
            Action::Last if argument.is_empty() => self.run_to_move()?.go_to(u64::MAX),
            Action::First | Action::Last | Action::GoTo => self.run_to_move()?.go_to(number()?),
            Action::Play => self.shown_run().map(drop).map(|()| self.state.playback.toggle())?,
            Action::Faster => self.set_speed(speed * 2.0),
            Action::Slower => self.set_speed(speed / 2.0),
            Action::Speed => {
                let speed = argument.parse().ok().filter(|speed: &f64| speed.is_finite());
                self.set_speed(speed.ok_or("write a number of steps a second")?);
            }
            Action::Over(direction) => self.pass_subterm(direction, false)?,
            Action::Out(direction) => self.pass_subterm(direction, true)?,
            Action::By => self.choose_stops(argument)?,
            Action::Turn(direction) => {
                self.search(direction, Target::Stop(Stops::at_calls()), "no loop turns and no call is made")?
            }
            Action::Continue(direction) => self.continue_to_breakpoint(direction)?,
            Action::Breakpoint if argument.is_empty() => self.toggle_breakpoint(None)?,
            Action::Breakpoint => self.toggle_breakpoint(Some(index()?))?,
            Action::Rule(_) | Action::Change(_) | Action::Find(_) => self.search_for(action, argument)?,
            Action::Again(direction) => self.search_again(direction)?,
            Action::Bookmark => self.toggle_bookmark()?,
            Action::ToBookmark(direction) => self.go_to_bookmark(direction)?,
            Action::Slide(direction) => self.change_slide(direction)?,
            Action::Slides if argument.is_empty() => self.list_slides()?,
            Action::Slides => self.go_to_slide(argument)?,
            Action::Way if argument.is_empty() => self.shift_way(Direction::Forward, 1)?,
            Action::Way => self.mark_way(index()?)?,
            Action::Explore => self.explore()?,
            Action::Semantics => self.choose_semantics(argument)?,
            Action::Beside => self.put_beside(argument)?,
            Action::OtherSide => self.both_sides().map(|run| run.activate(run.other().unwrap_or(0)))?,
            Action::Link => self.both_sides().map(Run::toggle_link)?,
            Action::Parting => {
                let step = self.both_sides()?.comparison.first_difference.ok_or("these two are not known to part")?;
                self.run_to_move()?.restore(&[step, step]);
            }
            Action::Test => self.test()?,
            Action::Counterexample => self.run_counterexample()?,
            Action::Predict => self.toggle_predicting(),
            Action::Answer => self.check_answer(argument)?,
            Action::Focus(direction) => self.move_focus(direction),
            Action::Scroll(direction) if is_at_choice => self.shift_way(direction, count()?)?,
            Action::Scroll(direction) => self.scroll(direction, count()?),
            Action::Open if argument.is_empty() => self.open_at_cursor(),
            Action::Open => self.open_name(argument)?,
            Action::Zoom => self.toggle_zoom(),
            Action::Panes => self.state.dialog.open(Overlay::Panes, 0),
            Action::Pane => self.toggle_pane(argument)?,
            Action::History => self.toggle_pane(Pane::HISTORY.title)?,
            Action::Picture => self.toggle_picture()?,
            Action::Names => self.toggle_names(),
            Action::Legend if self.state.display.is_focused(Pane::NAMES.title) => self.state.display.reset_focus(),
            Action::Legend => self.state.display.zoom_on(Pane::NAMES.title),
            Action::TreeStyle => self.switch_tree_style(),
            Action::Present => self.toggle_presenting(),
            Action::Theme => self.choose_theme(argument)?,
            Action::Mouse => self.toggle_mouse(),
            Action::Edit => self.edit()?,
            Action::Reload => self.reload(),
            Action::Set => self.change_settings(|settings| settings.set(argument))?,
            Action::Window => self.change_settings(|settings| settings.window.set(argument))?,
            Action::Loop => {
                self.change_settings(|settings| number().map(|nth| settings.window.nth_loop = Some(nth as usize)))?
            }
            Action::Problem => self.state.dialog.open(Overlay::Problem, 0),
            Action::Export => self.export(argument)?,
            Action::Save => self.save(argument)?,
            Action::Gallery => self.open_gallery(),
            Action::Command => self.state.dialog.prompt = Some(Prompt::default()),
            Action::Help => self.state.dialog.open(Overlay::Help, 0),
            Action::Redraw => self.request = Some(TerminalRequest::Redraw),
            Action::Suspend => self.request = Some(TerminalRequest::Suspend),
            Action::Quit => self.request = Some(TerminalRequest::Quit),
        }
        Ok(())
    }
}
