//! Prints environments and states, under their names ρ₁, π₁ and s₁.

use std::rc::Rc;

use super::StateNumber;
use super::scope::{Environments, Procedure, ScopeRule};
use crate::kernel::data::{Name, Slot};
use crate::kernel::text::{Class, Doc, NameableKind, Phrase, TermId, TermInfo, doc};
use crate::lang::while_::print;
use crate::lang::while_::syntax::{State, While};

#[derive(Clone)]
pub struct Printer {
    pub program: Rc<While>,
    pub scope: ScopeRule,
    /// The store is needed only for the names of its locations.
    pub store: State,
}

impl Printer {
    pub fn rho(&self, env: &Environments) -> Phrase {
        let store = self.store.clone();
        Phrase::environment("ρ", &env.variables(), Rc::new(move |l| location(&store, *l)), extension)
    }

    pub fn pi(&self, env: &Environments) -> Phrase {
        let printer = self.clone();
        Phrase::environment("π", &env.procedures(), Rc::new(move |own| printer.procedure(own)), extension)
    }

    /// Prints the body of a procedure, with the environments that the scope rule keeps for it.
    pub fn procedure(&self, Procedure { body, declared_in, .. }: &Procedure) -> Doc {
        let body = print::statement(&self.program, *body).doc();
        match self.scope {
            ScopeRule::Static => {
                doc!["(", body, ", ", self.rho(declared_in).doc(), ", ", self.pi(declared_in).doc(), ")"]
            }
            ScopeRule::Mixed => doc!["(", body, ", ", self.pi(declared_in).doc(), ")"],
            ScopeRule::Dynamic => body,
        }
    }
}

fn extension(name: Name, value: Doc) -> Doc {
    doc!["[", name, " ↦ ", value, "]"]
}

pub fn location(store: &State, cell: Slot) -> Doc {
    Doc::text(store.locations().name(cell), Class::Name)
}

/// If `change` has the cell that was set and the state before, the state can also be shown as an update.
pub fn state_phrase(s: StateNumber, state: &State, change: Option<(Slot, State)>) -> Phrase {
    type Subject = (StateNumber, State, Option<(Slot, State)>);
    let about = |(s, state, change): &Subject| {
        let update = change.as_ref().and_then(|(cell, before)| update(state_phrase(s - 1, before, None), *cell, state));
        Some(TermInfo { update, ..TermId::Numbered(*s as u64).into() })
    };
    let definition = |(_, state, _): &Subject| Phrase::atom(Doc::bindings("{", print::cells(state), "}"));
    Phrase::nameable(NameableKind::State, (s, state.clone(), change), definition, about)
}

/// `s₁[x ↦ 2]`
pub fn update(before: Phrase, cell: Slot, after: &State) -> Option<Doc> {
    Some(doc![before.doc(), "[", location(after, cell), " ↦ ", after.get(cell)?, "]"])
}
