//! Derivation trees, of any size, made only as far as they are looked at.

use std::rc::Rc;

use super::RuleRef;
use crate::kernel::data::Rows;
use crate::kernel::text::{Doc, Mark};

/// A tree seen from the goal at work.
#[derive(Clone)]
pub struct Derivation {
    /// The number of goals between that one and the root.
    pub depth: usize,
    /// The subtree that starts so many goals below it.
    pub below: Rc<dyn Fn(usize) -> Tree>,
}

#[derive(Clone)]
pub struct Tree {
    /// `None` until a rule has been chosen.
    pub rule: Option<RuleRef>,
    pub judgement: Doc,
    pub condition: Option<Doc>,
    pub premises: Rows<Tree>,
    /// Counts goals from 1 as they are opened, and so names this one at every step.
    pub number: u64,
    /// The number of judgements in a finished subtree. `None` while its goal is open.
    pub size: Option<u64>,
    pub mark: Mark,
}

impl Derivation {
    pub fn whole(&self) -> Tree {
        (self.below)(self.depth)
    }

    /// With `change` made to every document in it.
    pub fn map(self, change: impl Fn(Doc) -> Doc + Clone + 'static) -> Derivation {
        Derivation { depth: self.depth, below: Rc::new(move |height| (self.below)(height).map(change.clone())) }
    }
}

impl Tree {
    /// With `change` made to every document in it.
    pub fn map(self, change: impl Fn(Doc) -> Doc + Clone + 'static) -> Tree {
        Tree {
            judgement: change(self.judgement),
            condition: self.condition.map(&change),
            premises: self.premises.map(move |_, premise| premise.map(change.clone())),
            ..self
        }
    }
}
