//! What the user has chosen to see, and how.

use std::collections::HashMap;

use super::side::Side;
use crate::kernel::naming::{Names, Reach};
use crate::kernel::text::Charset;
use crate::workbench::load::Staging;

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

/// How much of the step to come is shown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reveal {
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
    /// Whether only the essential panes are shown: by preference, or for this program.
    pub presents: bool,
    /// `None` outside predict mode.
    pub reveal: Option<Reveal>,
    pub focus: Option<Focus>,
    reach: Reach,
    /// The names that are written out at this step.
    opened: Vec<String>,
}

/// The pane that the keys go to.
#[derive(Clone, Copy)]
pub struct Focus {
    pub title: &'static str,
    /// How far its cursor is from where the work is.
    pub scroll: isize,
    pub is_zoomed: bool,
}

impl Display {
    pub fn new(preferences: Preferences) -> Display {
        Display { preferences, ..Display::default() }
    }

    /// For a program that comes on screen, and may ask for more than the preferences do.
    pub fn stage(&mut self, staging: &Staging) {
        self.presents = self.preferences.presents || staging.presents;
        // What was chosen among other panes would undo what this program asks for.
        if !staging.panes.is_empty() {
            self.chosen_panes.clear();
        }
        self.only_panes = staging.panes.clone();
        self.reveal = (self.preferences.predicts || staging.predicts).then_some(Reveal::Nothing);
        self.relax();
    }

    /// The names for one frame of a side.
    pub fn names(&self, side: &Side) -> Names {
        Names::new(&side.glossary, self.reach, self.preferences.charset, &self.opened)
    }

    /// The same, with none opened.
    pub fn usual_names(&self, side: &Side) -> Names {
        Names::new(&side.glossary, self.reach, self.preferences.charset, &[])
    }

    pub fn reach(&self) -> Reach {
        self.reach
    }

    pub fn has_names(&self) -> bool {
        self.reach == Reach::Everything
    }

    pub fn toggle_names(&mut self) {
        self.reach = if self.has_names() { Reach::Nothing } else { Reach::Everything };
        self.opened.clear();
    }

    pub fn open_name(&mut self, name: String) {
        self.opened.push(name);
    }

    /// A zoom passes to the pane that gets the focus.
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

    /// Back to the screen as it was before any pane was looked into.
    pub fn relax(&mut self) {
        self.focus = None;
        self.opened.clear();
    }

    /// Puts back whatever belonged to the step that is being left.
    pub fn leave_step(&mut self) {
        self.focus = self.focus.map(|focus| Focus { scroll: 0, ..focus });
        self.reveal = self.reveal.and(Some(Reveal::Nothing));
        self.opened.clear();
    }
}

impl Reveal {
    pub fn next(self) -> Option<Reveal> {
        [Reveal::Redex, Reveal::Rule, Reveal::All].into_iter().find(|more| *more > self)
    }
}
