//! The actions that change what is shown, and how.

use clap::ValueEnum;

use super::{ActionResult, Stepper};
use crate::kernel::naming::NameScope;
use crate::kernel::trace::Direction;
use crate::tui::layout::Pane;
use crate::tui::panes::Target;
use crate::tui::state::{Overlay, Revealed, State, Theme, TreeStyle, easy_to_type};
use crate::workbench::load::pane_names::pane_name;

/// This is longer than any list, and small enough that adding several scrolls does not overflow.
const FARTHEST_SCROLL: u64 = 1 << 40;

impl Stepper {
    pub(super) fn move_focus(&mut self, direction: Direction) {
        self.refresh();
        let mut titles: Vec<_> = self.map.active.shown().collect();
        if direction == Direction::Back {
            titles.reverse();
        }
        let next = titles.iter().skip_while(|title| !self.state.display.is_focused(title)).nth(1);
        next.or(titles.first()).into_iter().for_each(|title| self.state.display.focus_on(title));
    }

    /// Focuses the main pane, unless a pane on the screen already has the focus.
    fn ensure_focus(&mut self) {
        self.refresh();
        let is_on_screen = self.map.areas.iter().any(|(_, title, _)| self.state.display.is_focused(title));
        if let Some(main) = self.map.active.main.filter(|_| !is_on_screen) {
            self.state.display.focus_on(main);
            self.refresh();
        }
    }

    pub(super) fn scroll(&mut self, direction: Direction, rows: u64) {
        self.ensure_focus();
        let rows = rows.min(FARTHEST_SCROLL) as isize;
        let rows = if direction == Direction::Forward { rows } else { -rows };
        self.state.display.focus.iter_mut().for_each(|focus| focus.scroll = focus.scroll.saturating_add(rows));
    }

    pub(super) fn toggle_zoom(&mut self) {
        self.ensure_focus();
        self.state.display.focus.iter_mut().for_each(|focus| focus.is_zoomed ^= true);
    }

    pub(super) fn open_at_cursor(&mut self) {
        self.ensure_focus();
        self.map.active.at_cursor.clone().into_iter().for_each(|target| self.activate(target));
    }

    /// Opens a name on the screen. The user may type it in ASCII, and in upper or lower case.
    pub(super) fn open_name(&mut self, typed: &str) -> ActionResult {
        self.refresh();
        let names = &self.map.active.names;
        let alike = names.iter().find(|name| easy_to_type(name) == easy_to_type(typed));
        let name = names.iter().find(|name| *name == typed).or(alike);
        let name = name.ok_or(format!("no name `{typed}` is in sight; `:open ` and Tab lists those that are"))?;
        self.activate(Target::Name(name.clone()));
        Ok(())
    }

    /// The user's choice overrides this slide's option, and also applies to later slides.
    pub(super) fn toggle_presenting(&mut self) {
        let State { workspace, display, .. } = &mut self.state;
        workspace.session().into_iter().for_each(|session| session.document.view_options.presents = false);
        display.presents ^= true;
        display.preferences.presents = display.presents;
        display.chosen_panes.clear();
        display.only_panes.clear();
    }

    pub(super) fn toggle_predicting(&mut self) {
        let State { workspace, display, .. } = &mut self.state;
        workspace.session().into_iter().for_each(|session| session.document.view_options.predicts = false);
        display.revealed = display.revealed.xor(Some(Revealed::Nothing));
        display.preferences.predicts = display.revealed.is_some();
    }

    pub(super) fn toggle_names(&mut self) {
        let display = &mut self.state.display;
        display.reach = if display.has_names() { NameScope::Nothing } else { NameScope::Everything };
        display.opened.clear();
        let off = "names are off, and all is written out; f brings them back";
        self.say(if self.state.display.has_names() { "names are on" } else { off });
    }

    pub(super) fn toggle_mouse(&mut self) {
        self.state.display.preferences.uses_mouse ^= true;
        let on = "the mouse is on; M turns it off, to select text";
        self.say(if self.uses_mouse() { on } else { "the mouse is off" });
    }

    /// Returns the line of the Source pane's cursor, or else of the error or the current step. Lines count from 0.
    pub(super) fn current_line(&mut self) -> Option<usize> {
        self.refresh();
        if let Some(Target::Line(line)) = self.map.active.at_cursor {
            return Some(line);
        }
        let session = self.state.workspace.session()?;
        if let Some((source, error)) = &session.problem {
            return error.span.map(|span| source.line_of(span.start()));
        }
        let origin = session.run.as_mut()?.side().view().origin?;
        Some(session.document.source.line_of(origin.start()))
    }

    pub(super) fn activate(&mut self, target: Target) {
        let done = match target {
            Target::Line(line) => self.toggle_breakpoint(Some(line)),
            Target::Step(step) => self.run_to_move().map(|run| run.go_to(step)),
            Target::Fold(goal, open) => self.shown_run().map(|run| _ = run.side().folds.insert(goal, open)),
            Target::FullTerm(title, doc) => return self.state.dialog.open(Overlay::FullTerm(title, doc), 0),
            Target::Name(name) => {
                self.say(format!("{name} is written out; Esc or the next step closes it"));
                return self.state.display.opened.push(name);
            }
        };
        done.unwrap_or_else(|problem| self.say(problem));
    }

    pub(super) fn toggle_pane(&mut self, name: &str) -> ActionResult {
        self.refresh();
        let pane = self.map.active.panes.iter().find(|(title, _)| pane_name(title) == pane_name(name));
        let (title, was_shown) = *pane.ok_or(format!("there is no pane `{name}` here; v lists them"))?;
        self.state.display.chosen_panes.insert(title, !was_shown);
        self.state.display.focus.iter_mut().for_each(|focus| focus.is_zoomed = false);
        self.refresh();
        if !was_shown && !self.map.active.shows(title) {
            self.state.display.chosen_panes.remove(title);
            self.state.display.zoom_on(title);
            self.say(format!("there is no room for {title} beside the rest; Esc brings those back"));
        }
        Ok(())
    }

    /// The picture replaces the lists that it shows. Those come back when the picture is hidden.
    pub(super) fn toggle_picture(&mut self) -> ActionResult {
        self.refresh();
        if !self.map.active.titles().contains(&Pane::PICTURE.title) {
            return Err("there is a picture only for a run with environments, and with `new` or closures".into());
        }
        self.toggle_pane(Pane::PICTURE.title)
    }

    /// One press selects the style that is not on the screen. The next press goes back to choosing by what fits.
    pub(super) fn switch_tree_style(&mut self) {
        self.refresh();
        if !self.map.active.shows(Pane::DERIVATION.title) {
            self.state.display.chosen_panes.insert(Pane::DERIVATION.title, true);
            return;
        }
        let (style, words) = match (self.state.display.tree_style, self.map.active.has_bars) {
            (TreeStyle::AsFits, true) => (TreeStyle::Outline, "an outline"),
            (TreeStyle::AsFits, false) => (TreeStyle::Bars, "premises over bars"),
            _ => (TreeStyle::AsFits, "bars where they fit, and else as an outline"),
        };
        self.state.display.tree_style = style;
        self.say(format!("derivations are drawn as {words}"));
    }

    pub(super) fn choose_theme(&mut self, name: &str) -> ActionResult {
        let theme = &mut self.state.display.preferences.theme;
        let next = Theme::value_variants().iter().cycle().skip_while(|other| *other != theme).nth(1).copied();
        let chosen = if name.is_empty() { next } else { Theme::from_str(name, true).ok() };
        *theme = chosen.ok_or("the themes are default, light, high-contrast and mono")?;
        theme.to_possible_value().into_iter().for_each(|value| self.say(format!("theme {}", value.get_name())));
        Ok(())
    }
}
