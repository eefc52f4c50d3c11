//! S ::= x := a | skip | S; S | if b then S else S | while b do S, with assertions beside the tree.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::formula::Formula;
use crate::data::{Int, Name, Slot, Store};
use crate::semantics::Settings;
use crate::syntax::{Diagnostic, Id, Parsed, ShortLoop, Source, Span, Tree};

pub enum Stm {
    Assign(Name, Slot, Formula),
    Skip,
    Seq(Id, Id),
    If(Formula, Id, Id),
    While(Formula, Id),
}

pub type State = Store<Int>;

pub struct While {
    pub source: Rc<Source>,
    pub tree: Tree<Stm>,
    /// `None` in a final configuration, which is a state by itself.
    pub root: Option<Id>,
    pub store: State,
    /// In the order of the text.
    pub loops: Vec<Id>,
    pub annotations: Annotations,
    pub settings: Settings,
    pub is_configuration: bool,
    pub notes: Vec<Diagnostic>,
    pub short_loops: Vec<ShortLoop>,
}

#[derive(Default)]
pub struct Annotations {
    /// In the order of the text. The maps below hold positions in this.
    pub assertions: Vec<(Formula, Span)>,
    pub before: FxHashMap<Id, Vec<usize>>,
    pub after: FxHashMap<Id, Vec<usize>>,
    pub invariants: FxHashMap<Id, Invariant>,
    /// The statement that ends when this one does.
    pub finishes: FxHashMap<Id, Id>,
}

#[derive(Clone, Copy)]
pub enum Invariant {
    Plain(usize),
    /// The body starts and ends with an assertion. Either may be meant, and both are still part of the body.
    Tableau {
        first: usize,
        last: usize,
    },
}

impl Annotations {
    /// The assertion that must hold before every test of a loop, unless only a proof can tell which that is.
    pub fn plain_invariant(&self, id: Id) -> Option<&usize> {
        if let Invariant::Plain(assertion) = self.invariants.get(&id)? { Some(assertion) } else { None }
    }

    pub fn before(&self, id: Id) -> &[usize] {
        self.before.get(&id).map_or(&[], Vec::as_slice)
    }

    pub fn after(&self, id: Id) -> &[usize] {
        self.after.get(&id).map_or(&[], Vec::as_slice)
    }

    pub fn formula(&self, assertion: usize) -> &Formula {
        &self.assertions[assertion].0
    }
}

impl While {
    pub fn statement(&self) -> Parsed<Id> {
        self.root.ok_or_else(|| {
            let error = Diagnostic::syntax(Span::default(), "this is a final state, with no statement to work on");
            error.hint("write a configuration, as in `⟨x := 1, {x ↦ 0}⟩`, or use -s sos")
        })
    }

    /// Where a statement is in the source, leaving out any statements inside it.
    pub fn head(&self, id: Id) -> Span {
        match &self.tree[id] {
            Stm::If(b, ..) | Stm::While(b, _) => Span::new(self.tree.span(id).start(), b.span.end()),
            _ => self.tree.span(id),
        }
    }
}
