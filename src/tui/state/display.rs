//! What the user has chosen to see, and how.

use std::collections::HashMap;

use super::side::Side;
use crate::kernel::naming::{NameScope, Names};
use crate::kernel::text::Charset;
use crate::workbench::load::ViewOptions;

#[derive(Clone, Copy, Default)]
pub struct Preferences {
    pub theme: Theme,
    pub charset: Charset,
    pub presents: bool,
    pub predicts: bool,
    pub uses_mouse: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Default, Debug, clap::ValueEnum)]
pub enum Theme {
    /// The terminal's own colours, for a dark or a light background
    #[default]
    Default,
    /// Dark ink on white
    Light,
    /// Bright ink on black, with nothing faint
    HighContrast,
    /// No colour
    Mono,
}

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum TreeStyle {
    #[default]
    AsFits,
    Bars,
    Outline,
}

/// How much of the next step is shown. In predict mode, each press of → shows one more level.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Revealed {
    Nothing,
    Redex,
    Rule,
    All,
}

#[derive(Default)]
pub struct Display {
    pub preferences: Preferences,
    pub tree_style: TreeStyle,
    /// The panes that the user has shown or hidden, by title.
    pub chosen_panes: HashMap<&'static str, bool>,
    /// The only panes that `--panes` has asked for. If it is empty, the stepper chooses.
    pub only_panes: Vec<&'static str>,
    /// Whether only the essential panes are shown. The user or the program's options can ask for that.
    pub presents: bool,
    /// This is `None` outside predict mode.
    pub revealed: Option<Revealed>,
    pub focus: Option<Focus>,
    pub reach: NameScope,
    /// The names that the user has opened at this step. Their definitions are shown in their place.
    pub opened: Vec<String>,
}

/// The pane that the keys go to.
#[derive(Clone, Copy)]
pub struct Focus {
    pub title: &'static str,
    /// How many rows the pane's cursor is below the row that the current step points at.
    pub scroll: isize,
    pub is_zoomed: bool,
}

impl Display {
    /// Applies the options of a program that is about to be shown. They add to the user's preferences.
    pub fn apply_view_options(&mut self, view_options: &ViewOptions) {
        self.presents = self.preferences.presents || view_options.presents;
        // The user's earlier choice of panes would override the panes that this program asks for.
        if !view_options.panes.is_empty() {
            self.chosen_panes.clear();
        }
        self.only_panes = view_options.panes.clone();
        self.revealed = (self.preferences.predicts || view_options.predicts).then_some(Revealed::Nothing);
        self.reset_focus();
    }

    /// Returns the names to use in one frame of a side.
    pub fn names(&self, side: &Side) -> Names {
        Names::new(&side.glossary, self.reach, self.preferences.charset, &self.opened)
    }

    pub fn unopened_names(&self, side: &Side) -> Names {
        Names::new(&side.glossary, self.reach, self.preferences.charset, &[])
    }

    pub fn has_names(&self) -> bool {
        self.reach == NameScope::Everything
    }

    /// Moves the focus. If the old pane was zoomed, the new one is zoomed too.
    pub fn focus_on(&mut self, title: &'static str) {
        if !self.is_focused(title) {
            let is_zoomed = self.focus.is_some_and(|focus| focus.is_zoomed);
            self.focus = Some(Focus { title, scroll: 0, is_zoomed });
        }
    }

    pub fn is_focused(&self, title: &str) -> bool {
        self.focus.is_some_and(|focus| focus.title == title)
    }

    pub fn zoom_on(&mut self, title: &'static str) {
        self.focus = Some(Focus { title, scroll: 0, is_zoomed: true });
    }

    /// Removes the focus and the zoom, and closes the opened names.
    pub fn reset_focus(&mut self) {
        self.focus = None;
        self.opened.clear();
    }

    /// Resets what applies to one step only: the scrolling, the revealed parts and the opened names.
    pub fn leave_step(&mut self) {
        self.focus = self.focus.map(|focus| Focus { scroll: 0, ..focus });
        self.revealed = self.revealed.and(Some(Revealed::Nothing));
        self.opened.clear();
    }
}

impl Revealed {
    pub fn next(self) -> Option<Revealed> {
        [Revealed::Redex, Revealed::Rule, Revealed::All].into_iter().find(|more| *more > self)
    }
}
