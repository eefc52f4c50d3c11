//! The kinds of pane.

use crate::kernel::semantics::Role;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Pane {
    pub title: &'static str,
    pub kind: PaneKind,
    /// Essential panes are the last to be left out when there is too little room.
    pub is_essential: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PaneKind {
    Source,
    /// A listing, with its index among the view's listings.
    Listing(usize, Role),
    Picture,
    Calls,
    Names,
    Redex,
    Derivation,
    Rule,
    History,
}

impl Pane {
    pub const SOURCE: Pane = Pane::new("Source", PaneKind::Source);
    pub const REDEX: Pane = Pane::new("Redex", PaneKind::Redex);
    pub const RULE: Pane = Pane::new("Rule", PaneKind::Rule);
    pub const DERIVATION: Pane = Pane::new("Derivation", PaneKind::Derivation);
    pub const PICTURE: Pane = Pane::new("Environment and store", PaneKind::Picture);
    pub const CALLS: Pane = Pane::new("Calls", PaneKind::Calls).optional();
    pub const NAMES: Pane = Pane::new("Names", PaneKind::Names).optional();
    pub const HISTORY: Pane = Pane::new("History", PaneKind::History).optional();

    const fn new(title: &'static str, kind: PaneKind) -> Pane {
        Pane { title, kind, is_essential: true }
    }

    pub const fn optional(self) -> Pane {
        Pane { is_essential: false, ..self }
    }

    pub fn essential(self) -> Pane {
        Pane { is_essential: true, ..self }
    }

    pub fn has_role(self, role: Role) -> bool {
        matches!(self.kind, PaneKind::Listing(_, own) if own == role)
    }

    /// Returns whether the pane holds terms or rules, and so needs long lines.
    pub fn is_wide(self) -> bool {
        match self.kind {
            PaneKind::Source | PaneKind::Picture | PaneKind::Calls | PaneKind::Names => false,
            PaneKind::Listing(_, role) => matches!(role, Role::Text | Role::Table),
            PaneKind::Redex | PaneKind::Derivation | PaneKind::Rule | PaneKind::History => true,
        }
    }
}
