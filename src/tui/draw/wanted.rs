//! Decides which panes a screen should have. The plan may still leave out some of them for lack of room.

use ratatui::layout::{Rect, Size};

use crate::kernel::semantics::{Role, Style};
use crate::tui::layout::{Pane, PaneKind};
use crate::tui::panes::StepPanes;
use crate::tui::state::{Display, Side};

/// The smallest screens that have optional panes, a proof's tree, and the History pane.
const FOR_OPTIONAL_PANES: Size = Size::new(72, 18);
const FOR_PROOF_TREE: Size = Size::new(72, 30);
const FOR_HISTORY: Size = Size::new(140, 30);

#[derive(Clone, PartialEq)]
pub struct Wanted {
    pub panes: Vec<Pane>,
    /// The panes with plain lists instead of the picture. This is `None` if there is no such choice to make.
    pub without_picture: Option<Vec<Pane>>,
}

struct PanePicker<'a> {
    step: &'a StepPanes,
    display: &'a Display,
    style: Style,
    area: Rect,
    has_extras: bool,
    /// Whether the keys move from call to call, so that single steps matter less.
    is_by_call: bool,
    shows_calls: bool,
    /// Whether `--panes` names any pane that this semantics has.
    is_restricted: bool,
}

pub fn wanted(step: &StepPanes, side: &mut Side, display: &Display, is_paired: bool, area: Rect) -> Wanted {
    let stops = side.stops.as_ref().map(|log| log.stops.clone());
    let picker = PanePicker {
        step,
        display,
        style: side.semantics.style,
        area,
        has_extras: !display.presents && !is_paired,
        is_by_call: stops.as_ref().is_some_and(|stops| !stops.has_rules()),
        shows_calls: stops.is_some_and(|stops| stops.at_calls) && side.makes_calls(),
        is_restricted: step.panes.iter().any(|pane| display.only_panes.contains(&pane.title)),
    };
    let has_picture = step.panes.contains(&Pane::PICTURE);
    match picker.asked_for(Pane::PICTURE) {
        Some(is_shown) => Wanted { panes: picker.panes(is_shown && has_picture), without_picture: None },
        None => Wanted { panes: picker.panes(has_picture), without_picture: has_picture.then(|| picker.panes(false)) },
    }
}

impl PanePicker<'_> {
    /// A pane that the user has asked for becomes essential.
    fn panes(&self, has_picture: bool) -> Vec<Pane> {
        let chosen = |pane: &Pane| match self.asked_for(*pane) {
            Some(is_shown) => is_shown.then_some(pane.essential()),
            None => self.usual(*pane, has_picture),
        };
        self.step.panes.iter().filter_map(chosen).collect()
    }

    fn asked_for(&self, pane: Pane) -> Option<bool> {
        // If `--panes` asks for Redex and the semantics has none, its main pane is shown instead.
        let stands_in = pane == self.step.main && self.step.panes.iter().all(|own| own.kind != PaneKind::Redex);
        let is_named = |pane: Pane| self.display.only_panes.contains(&pane.title);
        let is_listed = self.is_restricted.then(|| is_named(pane) || (stands_in && is_named(Pane::REDEX)));
        self.display.chosen_panes.get(pane.title).copied().or(is_listed)
    }

    fn usual(&self, pane: Pane, has_picture: bool) -> Option<Pane> {
        let is_at_least = |Size { width, height }| self.area.width >= width && self.area.height >= height;
        let has_chain = self.is_by_call && self.step.main.kind == PaneKind::Redex;
        let is_usual = match pane.kind {
            PaneKind::Listing(nth, _) if has_picture && self.step.view.listings[nth].is_pictured => false,
            // The chain and the tree of calls show everything except the store, so the picture is needed only for
            // cells.
            PaneKind::Picture if has_chain && self.shows_calls => {
                let has_cells = self.step.view.picture.as_ref().is_some_and(|picture| picture.has_cells);
                return has_picture.then_some(if has_cells { pane } else { pane.optional() });
            }
            PaneKind::Listing(nth, Role::Values | Role::Stack)
                if has_chain && self.step.view.listings[nth].is_ahead =>
            {
                return self.has_extras.then_some(pane.optional());
            }
            PaneKind::Rule if self.is_by_call && (has_chain || self.shows_calls) => return Some(pane.optional()),
            PaneKind::Picture => has_picture,
            PaneKind::Calls => return self.shows_calls.then_some(pane.essential()),
            _ if pane.is_essential => true,
            // On a short screen, the border of one more pane would take a row from the rule.
            PaneKind::Names => self.display.has_names() && self.area.height >= FOR_OPTIONAL_PANES.height,
            PaneKind::Redex => false,
            PaneKind::Derivation => self.has_extras && self.style == Style::Proof && is_at_least(FOR_PROOF_TREE),
            PaneKind::History => {
                self.has_extras && self.step.view.transition.is_some() && !has_chain && is_at_least(FOR_HISTORY)
            }
            _ => self.has_extras && is_at_least(FOR_OPTIONAL_PANES),
        };
        is_usual.then_some(pane)
    }
}
