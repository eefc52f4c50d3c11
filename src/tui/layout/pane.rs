//! The kinds of pane.

use crate::semantics::Role;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Pane {
    pub title: &'static str,
    pub kind: Kind,
    /// Whether it is among the last to give way.
    pub is_essential: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Source,
    /// With its position among the view's.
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
    pub const SOURCE: Pane = Pane::new("Source", Kind::Source);
    pub const REDEX: Pane = Pane::new("Redex", Kind::Redex);
    pub const RULE: Pane = Pane::new("Rule", Kind::Rule);
    pub const DERIVATION: Pane = Pane::new("Derivation", Kind::Derivation);
    pub const PICTURE: Pane = Pane::new("Environment and store", Kind::Picture);
    pub const CALLS: Pane = Pane::new("Calls", Kind::Calls).optional();
    pub const NAMES: Pane = Pane::new("Names", Kind::Names).optional();
    pub const HISTORY: Pane = Pane::new("History", Kind::History).optional();

    const fn new(title: &'static str, kind: Kind) -> Pane {
        Pane { title, kind, is_essential: true }
    }

    pub const fn optional(self) -> Pane {
        Pane { is_essential: false, ..self }
    }

    pub fn essential(self) -> Pane {
        Pane { is_essential: true, ..self }
    }

    pub fn has_role(self, role: Role) -> bool {
        matches!(self.kind, Kind::Listing(_, own) if own == role)
    }

    /// Whether it takes a band of the screen to itself.
    pub fn is_wide(self) -> bool {
        match self.kind {
            Kind::Source | Kind::Picture | Kind::Calls | Kind::Names => false,
            Kind::Listing(_, role) => matches!(role, Role::Text | Role::Table),
            Kind::Redex | Kind::Derivation | Kind::Rule | Kind::History => true,
        }
    }
}
