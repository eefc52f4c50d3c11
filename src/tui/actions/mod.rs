//! What each action does.

mod documents;
mod moves;
mod panes;

use crate::text::ungrouped;
use std::time::Instant;

use super::app::{App, Request};
use super::keys::{Action, Binding};
use super::overlay::Overlay;
use super::panes::{HISTORY, Reveal};
use super::prompt::Prompt;
use crate::trace::{Direction, Target};

/// The error says what to do instead.
type Done<T = ()> = Result<T, String>;

impl App {
    pub fn perform(&mut self, binding: &Binding, argument: &str) {
        if binding.needs_argument() && argument.is_empty() {
            self.prompt = Some(Prompt::with(format!("{} ", binding.name())));
            return;
        }
        if !matches!(binding.action, Action::Play | Action::Faster | Action::Slower | Action::Speed) {
            self.next_autoplay = None;
        }
        if let Err(problem) = self.act(binding.action, argument) {
            self.say(problem);
        }
    }

    fn act(&mut self, action: Action, argument: &str) -> Done {
        let number =
            || ungrouped(argument).ok_or_else(|| format!("`{argument}` is no whole number; write one, such as 12"));
        let count = || if argument.is_empty() { Ok(1) } else { number() };
        match action {
            Action::Step(Direction::Forward) => self.advance(count()?),
            Action::Step(Direction::Back) => self.retreat(count()?)?,
            Action::First if argument.is_empty() => self.moving()?.go_to(0),
            Action::Last if argument.is_empty() => self.moving()?.go_to(u64::MAX),
            Action::First | Action::Last | Action::GoTo => self.moving()?.go_to(number()?),
            Action::Play => self.next_autoplay = self.next_autoplay.xor(Some(Instant::now())),
            Action::Faster => self.set_speed(self.steps_per_second * 2.0),
            Action::Slower => self.set_speed(self.steps_per_second / 2.0),
            Action::Speed => self.set_speed(
                argument
                    .parse()
                    .ok()
                    .filter(|speed: &f64| speed.is_finite())
                    .ok_or("write a number of steps a second")?,
            ),
            Action::Over(direction) | Action::Out(direction) => {
                self.pass_subterm(direction, matches!(action, Action::Out(_)))?
            }
            Action::Turn(direction) => self.seek(direction, Target::Turn, "no loop turns and no call is made")?,
            Action::Continue(direction) => self.continue_to_breakpoint(direction)?,
            Action::Breakpoint if argument.is_empty() => self.toggle_breakpoint(None)?,
            Action::Breakpoint => self.toggle_breakpoint(Some((number()? as usize).wrapping_sub(1)))?,
            Action::Rule(_) | Action::Change(_) | Action::Find(_) => self.look_for(action, argument)?,
            Action::Again(direction) => {
                match self.last_search.clone().ok_or("there is nothing to repeat; press /, r or w first")? {
                    (Action::Rule(_), name) => self.look_for(Action::Rule(direction), &name)?,
                    (Action::Change(_), name) => self.look_for(Action::Change(direction), &name)?,
                    (_, text) => self.look_for(Action::Find(direction), &text)?,
                }
            }
            Action::Bookmark => self.toggle_bookmark()?,
            Action::ToBookmark(direction) => self.go_to_bookmark(direction)?,
            Action::Semantics => self.choose_semantics(argument)?,
            Action::Beside => self.put_beside(argument)?,
            Action::OtherSide => self.both_sides().map(|run| run.active = 1 - run.active)?,
            Action::Link => self.both_sides().map(|run| {
                run.is_linked ^= true;
                run.job = run.follower_job();
            })?,
            Action::Parting => {
                let step = self.both_sides()?.comparison.parting.ok_or("these two are not known to part")?;
                self.moving()?.restore(&[step, step]);
            }
            Action::Counterexample => self.run_counterexample()?,
            Action::Predict => self.reveal = self.reveal.xor(Some(Reveal::Nothing)),
            Action::Answer => self.judge(argument)?,
            Action::Focus(direction) => self.move_focus(direction),
            Action::Scroll(direction) => {
                let rows = count()?.min(1 << 40) as isize;
                self.ensure_focus();
                self.scroll = self.scroll.saturating_add(if direction == Direction::Forward { rows } else { -rows });
            }
            Action::Open => {
                self.ensure_focus();
                self.frame.at_cursor.clone().into_iter().for_each(|target| self.activate(target));
            }
            Action::Zoom => {
                self.ensure_focus();
                self.is_zoomed ^= true;
            }
            Action::Panes => self.overlay = Some(Overlay::Panes),
            Action::Pane => self.toggle_pane(argument)?,
            Action::History => self.toggle_pane(HISTORY)?,
            Action::FoldFunctions => self.notation.fold_functions ^= true,
            Action::TreeStyle => self.switch_tree_style(),
            Action::Present => {
                self.preferences.presents ^= true;
                self.chosen_panes.clear();
            }
            Action::Theme => self.choose_theme(argument)?,
            Action::Mouse => {
                self.preferences.uses_mouse ^= true;
                self.say(if self.preferences.uses_mouse {
                    "the mouse is on; M turns it off, to select text"
                } else {
                    "the mouse is off"
                });
            }
            Action::Edit => {
                let path = self.path().ok_or("this program is in no file; `:save` puts it in one")?.to_owned();
                self.request = Some(Request::Edit(path, self.current_line().unwrap_or(0) + 1));
            }
            Action::Reload => self.reload(),
            Action::Set => self.change_settings(|settings| settings.set(argument))?,
            Action::Window => self.change_settings(|settings| settings.window.set(argument))?,
            Action::Loop => {
                self.change_settings(|settings| number().map(|nth| settings.window.nth_loop = Some(nth as usize)))?
            }
            Action::Problem => self.overlay = Some(Overlay::Problem(0)),
            Action::Export => self.export(argument)?,
            Action::Save => self.save(argument)?,
            Action::Gallery => self.overlay = Some(Overlay::Gallery(0)),
            Action::Command => self.prompt = Some(Prompt::default()),
            Action::Help => self.overlay = Some(Overlay::Help(0)),
            Action::Redraw => self.request = Some(Request::Redraw),
            Action::Suspend => self.request = Some(Request::Suspend),
            Action::Quit => self.request = Some(Request::Quit),
        }
        Ok(())
    }
}
