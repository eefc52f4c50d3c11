//! The actions that change what is shown, and how.

use clap::ValueEnum;

use super::Done;
use crate::trace::Direction;
use crate::tui::Theme;
use crate::tui::app::App;
use crate::tui::overlay::Overlay;
use crate::tui::panes::{DERIVATION, SOURCE, Target, TreeStyle};

impl App {
    pub(super) fn move_focus(&mut self, direction: Direction) {
        self.refresh();
        let titles: Vec<_> =
            self.frame.panes.iter().filter(|(_, is_shown)| *is_shown).map(|(title, _)| *title).collect();
        let current = titles.iter().position(|title| Some(*title) == self.focus);
        let next = match direction {
            Direction::Forward => current.map_or(0, |current| current + 1),
            Direction::Back => current.unwrap_or(0) + titles.len().saturating_sub(1),
        };
        (self.focus, self.scroll) = (next.checked_rem(titles.len()).map(|next| titles[next]), 0);
    }

    /// With nothing focused, keys go to the pane where the work is.
    pub(super) fn ensure_focus(&mut self) {
        self.refresh();
        if !self.frame.panes.iter().any(|(title, is_shown)| *is_shown && Some(*title) == self.focus) {
            (self.focus, self.scroll) = (self.frame.main, 0);
            self.refresh();
        }
    }

    /// From 0: the Source pane's cursor, or else the error or the phrase at work.
    pub(super) fn current_line(&mut self) -> Option<usize> {
        self.refresh();
        if let (Some(SOURCE), Some(Target::Line(line))) = (self.focus, &self.frame.at_cursor) {
            return Some(*line);
        }
        let (notation, session) = (self.notation, self.session.as_mut()?);
        if let Some((source, error)) = &session.problem {
            return error.span.map(|span| source.line_of(span.start()));
        }
        let side = session.run.as_mut()?.side();
        side.trace.at(side.step).view(notation).origin.map(|origin| session.document.source.line_of(origin.start()))
    }

    pub fn activate(&mut self, target: Target) {
        let done = match target {
            Target::Line(line) => self.toggle_breakpoint(Some(line)),
            Target::Step(step) => self.moving().map(|run| run.go_to(step)),
            Target::Fold(goal, open) => self.running().map(|run| _ = run.side().folds.insert(goal, open)),
            Target::Whole(title, doc) => return self.overlay = Some(Overlay::Whole(title, doc, 0)),
        };
        done.unwrap_or_else(|problem| self.say(problem));
    }

    pub fn toggle_pane(&mut self, name: &str) -> Done {
        self.refresh();
        let pane = self.frame.panes.iter().find(|(title, _)| title.eq_ignore_ascii_case(name));
        let (title, is_shown) = *pane.ok_or(format!("there is no pane `{name}` here; v lists them"))?;
        self.chosen_panes.insert(title, !is_shown);
        self.is_zoomed = false;
        self.refresh();
        if !is_shown && !self.frame.panes.contains(&(title, true)) {
            self.chosen_panes.remove(title);
            (self.focus, self.is_zoomed) = (Some(title), true);
            self.say(format!("there is no room for {title} beside the rest; Esc brings those back"));
        }
        Ok(())
    }

    /// One press asks for the style that is not on screen, and the next leaves it to what fits.
    pub(super) fn switch_tree_style(&mut self) {
        self.refresh();
        if !self.frame.panes.contains(&(DERIVATION, true)) {
            self.chosen_panes.insert(DERIVATION, true);
            return;
        }
        let (style, words) = match (self.tree_style, self.frame.has_bars) {
            (TreeStyle::AsFits, true) => (TreeStyle::Outline, "an outline"),
            (TreeStyle::AsFits, false) => (TreeStyle::Bars, "premises over bars"),
            _ => (TreeStyle::AsFits, "bars where they fit, and else as an outline"),
        };
        self.tree_style = style;
        self.say(format!("derivations are drawn as {words}"));
    }

    pub(super) fn choose_theme(&mut self, name: &str) -> Done {
        let all = Theme::value_variants();
        let next = all[(all.iter().position(|theme| *theme == self.preferences.theme).unwrap_or(0) + 1) % all.len()];
        let theme = if name.is_empty() { Ok(next) } else { Theme::from_str(name, true) };
        self.preferences.theme = theme.map_err(|_| "the themes are default, light, high-contrast and mono")?;
        self.preferences
            .theme
            .to_possible_value()
            .into_iter()
            .for_each(|value| self.say(format!("theme {}", value.get_name())));
        Ok(())
    }
}
