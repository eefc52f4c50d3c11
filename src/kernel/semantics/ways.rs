//! The ways in which a run can continue. A way is a derivation of the next step that is not stuck and not a duplicate.

use rustc_hash::FxHashSet;

use super::{Branching, ConfigurationId, Fork, Machine, Outcome, Step};

/// The most derivations of one step that are tried.
pub const MOST_DERIVATIONS: usize = 1_000;

pub struct Way<M: ?Sized> {
    pub derivation: usize,
    /// The machine after the step, or the ending if the step reaches a limit.
    pub next: Step<Box<M>>,
    pub identity: Option<ConfigurationId>,
}

/// Lists the ways in the order of the rules, left before right. A stuck run has none.
pub fn ways<M: Machine + Branching + ?Sized>(machine: &M) -> impl Iterator<Item = Way<M>> {
    let (fork, mut seen) = (machine.fork().unwrap_or(Fork::Steps(1)), FxHashSet::default());
    let is_way = move |way: &Way<M>| match (fork, &way.next) {
        (Fork::Rules(_) | Fork::Steps(0..=1), Ok(_)) => true,
        (_, Ok(_)) => way.identity.is_none_or(|identity| seen.insert(identity)),
        (_, Err(ending)) => ending.outcome == Outcome::Limit,
    };
    aimed(machine).zip(0..).map(|(machine, derivation)| follow(machine, derivation)).filter(is_way)
}

/// Returns one copy of the machine for each derivation of its next step, aimed at that derivation.
pub fn aimed<M: Machine + Branching + ?Sized>(machine: &M) -> impl Iterator<Item = Box<M>> {
    let count = machine.fork().map_or(1, Fork::count).clamp(1, MOST_DERIVATIONS);
    (0..count).map(move |nth| {
        let mut own = dyn_clone::clone_box(machine);
        own.aim(nth);
        own.commit();
        own
    })
}

fn follow<M: Machine + Branching + ?Sized>(mut machine: Box<M>, derivation: usize) -> Way<M> {
    let stepped = machine.step();
    let identity = stepped.is_ok().then(|| machine.identity()).flatten();
    Way { derivation, next: stepped.map(|()| machine), identity }
}

/// Chooses the derivation to report when all are stuck. One that only needs input is preferred to the first.
pub fn derivation_to_report<M: Machine + Branching + ?Sized>(machine: &M) -> usize {
    aimed(machine).position(|mut own| own.step().is_err_and(|ending| ending.wants_input)).unwrap_or(0)
}
