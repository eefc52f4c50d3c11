//! The environments of a goal: ρ gives each variable a location, and π each procedure its body.

use rustc_hash::FxHashSet;

use crate::kernel::data::{BindingId, Env, Fingerprint, Int, Link, Locations, Name, Slot, Store};
use crate::kernel::syntax::Id;
use crate::lang::while_::formula::Valuation;
use crate::lang::while_::syntax::{State, While};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ScopeRule {
    Static,
    /// Dynamic for variables, and static for procedures.
    Mixed,
    Dynamic,
}

#[derive(Clone)]
pub struct Environments(Link<Bindings>);

struct Bindings {
    /// Empty, unless variables are static and the program has blocks.
    variables: Env<Slot>,
    procedures: Env<Procedure>,
    fingerprint: Fingerprint,
}

#[derive(Clone)]
pub struct Procedure {
    pub body: Id,
    /// The environments in which it was declared. They do not contain the procedure itself.
    pub declared_in: Environments,
    binding_id: BindingId,
}

/// A state, as it is seen from a goal.
pub struct Visible<'a> {
    state: &'a State,
    variables: Option<&'a Env<Slot>>,
}

impl Environments {
    pub const NONE: Environments = Environments(Link::end());

    /// The first environments and the first state. Under static scope, that state is a store with a location for each
    /// global variable.
    pub fn at_start(program: &While, rule: ScopeRule, latest: &mut BindingId) -> (Environments, State) {
        if rule != ScopeRule::Static || !program.uses.blocks {
            return (Environments::NONE, program.store.clone());
        }
        let globals: FxHashSet<_> = program.uses.globals.iter().collect();
        let mut store = Store::new(Locations::new(Vec::new(), Vec::new(), Vec::new()), |_| Int::ZERO);
        let cells = program.store.rows(Int::clone);
        let cells = cells.iter().map(|(name, n)| (Name::new(name), n)).filter(|(name, _)| globals.contains(name));
        let (mut cells, mut env) = (cells.peekable(), Environments::NONE);
        while let Some((x, n)) = cells.next() {
            // Only the environment with all the global variables gets a name.
            let binding_id = if cells.peek().is_none() { latest.advance() } else { BindingId::NONE };
            env = env.with_variable(binding_id, x, store.allocate(n));
        }
        (env, store)
    }

    pub fn variables(&self) -> Env<Slot> {
        self.0.get().map_or(Env::new(), |bindings| bindings.variables.clone())
    }

    pub fn procedures(&self) -> Env<Procedure> {
        self.0.get().map_or(Env::new(), |bindings| bindings.procedures.clone())
    }

    pub fn fingerprint(&self) -> Fingerprint {
        self.0.get().map(|bindings| bindings.fingerprint).unwrap_or_default()
    }

    #[inline(always)]
    pub fn over<'a>(&'a self, state: &'a State) -> Visible<'a> {
        Visible { state, variables: self.0.get().map(|bindings| &bindings.variables).filter(|own| !own.is_empty()) }
    }

    /// ρ[x ↦ l]
    pub fn with_variable(&self, binding_id: BindingId, x: Name, l: Slot) -> Environments {
        let (variables, fingerprint) =
            (self.variables().bind_at(binding_id, x, l), Fingerprint::of((self.fingerprint(), x, l)));
        Environments(Link::new(Bindings { variables, procedures: self.procedures(), fingerprint }))
    }

    /// π[p ↦ (S, ρ, π)]
    pub fn with_procedure(&self, binding_id: BindingId, p: Name, body: Id) -> Environments {
        let procedures =
            self.procedures().bind_at(binding_id, p, Procedure { body, declared_in: self.clone(), binding_id });
        let fingerprint = Fingerprint::of((self.fingerprint(), p, body, "proc"));
        Environments(Link::new(Bindings { variables: self.variables(), procedures, fingerprint }))
    }
}

impl Procedure {
    /// The environments of the body under static scope. They are those just after the declaration.
    pub fn own_environments(&self, p: Name) -> Environments {
        self.declared_in.with_procedure(self.binding_id, p, self.body)
    }
}

impl Visible<'_> {
    /// The cell that holds the value of `x`. `slot` is its cell in a state without locations.
    #[inline(always)]
    pub fn cell(&self, x: Name, slot: Slot) -> Slot {
        self.variables.and_then(|variables| variables.get(x)).copied().unwrap_or(slot)
    }

    pub fn find(&self, x: Name) -> Option<&Int> {
        self.variables.and_then(|variables| self.state.get(*variables.get(x)?)).or_else(|| self.state.find(x))
    }
}

impl Valuation for Visible<'_> {
    #[inline(always)]
    fn value(&self, x: Name, slot: Option<Slot>) -> Option<Int> {
        self.state.get(self.cell(x, slot?)).cloned()
    }
}
