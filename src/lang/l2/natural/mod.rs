//! ρ ⊢ ⟨e, σ⟩ ⇓ ⟨v, σ′⟩

mod premises;
pub mod rules;
mod view;

use std::rc::Rc;

use super::syntax::{L2, Value};
use crate::kernel::data::{BindingId, Channels, Env, LineEnds, Link, Store};
use crate::kernel::semantics::{Detail, Goals};
use crate::kernel::syntax::Id;
use crate::lang::shared::call_stack::CallStack;

#[derive(Clone)]
pub struct Natural {
    program: Rc<L2>,
    store: Store<Value>,
    /// The store as judgements show it. It is kept only if the derivation tree is kept.
    state: State,
    channels: Channels,
    latest: BindingId,
    /// Whether goals know their open calls. Only the picture needs that.
    keeps_calls: bool,
    /// The number of working instructions that the AM would have run by now. It lines the two semantics up.
    work: u64,
}

type State = Link<Snapshot>;

struct Snapshot {
    number: u64,
    store: Store<Value>,
}

#[derive(Clone)]
pub struct Goal {
    e: Id,
    rho: Env<Value>,
    sigma: State,
    /// Whether the goal is inside a `try`.
    is_guarded: bool,
    calls: CallStack<Value>,
}

#[derive(Clone)]
pub struct Answer {
    /// An `Err` holds the subterm that raised an exception.
    value: Result<Value, Id>,
    sigma: State,
}

pub fn start(program: &Rc<L2>, detail: Detail) -> Goals<Natural> {
    let (store, channels) = (program.store.clone(), Channels::new(&program.settings.input, LineEnds::EveryItem));
    let is_shown = detail == Detail::Full && program.has_store;
    let state = if is_shown { Link::new(Snapshot { number: 0, store: store.clone() }) } else { Link::end() };
    let root =
        Goal { e: program.root, rho: Env::new(), sigma: state.clone(), is_guarded: false, calls: CallStack::new() };
    let (program, keeps_calls) = (program.clone(), detail == Detail::Full);
    Goals::new(Natural { program, store, state, channels, latest: BindingId::NONE, keeps_calls, work: 0 }, root, detail)
}
