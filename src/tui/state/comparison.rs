//! What can be said of two semantics of one program: where they part, and whether they end alike.

use std::collections::BTreeMap;
use std::time::Duration;

use super::side::Side;
use crate::host::clock::Deadline;
use crate::kernel::semantics::{Configuration, Detail, Machine};
use crate::kernel::text::{Charset, Doc, MAX_PRINTED, Notation, counted, grouped};
use crate::render::result;

/// How long a comparison may hold up a frame.
const PATIENCE: Duration = Duration::from_millis(30);

const LONGEST_COMPARED: usize = 10_000;

#[derive(Default)]
pub struct Comparison {
    /// The first step at which two rivals do different things.
    pub parting: Option<u64>,
    /// How far they are known not to.
    alike_until: u64,
    /// What the other semantics with the same clock make of the program, once that has been asked.
    agreement: Option<(&'static str, Option<String>)>,
}

impl Comparison {
    pub(super) fn of(sides: &mut [Side]) -> Comparison {
        let (mut comparison, deadline) = (Comparison::default(), Deadline::after(PATIENCE));
        let [left, right] = sides else { return comparison };
        if left.is_rival_of(right) {
            let is_one_language = left.loaded.language.is(&right.loaded.language);
            let mut machines = [left, right].map(|side| dyn_clone::clone_box(side.trace.at(0)));
            while !deadline.has_passed() {
                let [(ours, goes_on), theirs] = machines.each_mut().map(|machine| {
                    let (probe, goes_on) = (machine.probe(), machine.step().is_ok());
                    // Two languages have only their printed forms in common.
                    let reached = (!is_one_language).then(|| printed(&**machine));
                    ((is_one_language.then_some((probe.origin, probe.finding)), reached), goes_on)
                });
                if (ours, goes_on) != theirs {
                    comparison.parting = Some(comparison.alike_until);
                }
                if comparison.parting.is_some() || !goes_on {
                    break;
                }
                comparison.alike_until += 1;
            }
        }
        comparison
    }

    /// Where the two sides part, if they do.
    pub(super) fn words(&self, left: &Side, right: &Side) -> String {
        match self.parting {
            Some(step) => format!("they first part at step {}", grouped(step)),
            None if left.semantics.agrees_with(right.semantics) => {
                "one computation, in the same place on both sides".into()
            }
            None if !left.is_rival_of(right) => "they go step for step".into(),
            None if left.trace.ending().is_some() && self.alike_until >= left.trace.last() => "they never part".into(),
            None => format!("they don't part in the first {}", counted(self.alike_until, "step")),
        }
    }

    /// Runs the semantics that should agree with a finished side, and says whether they do.
    pub(super) fn agreement(&mut self, side: &mut Side) -> Option<String> {
        if self.agreement.as_ref().is_none_or(|(name, _)| *name != side.semantics.name) {
            let ours = result(&side.ending()?.clone(), side.machine());
            let loaded = &side.loaded;
            let all = loaded.language.semantics.iter();
            let others = all.filter(|other| {
                other.agrees_with(side.semantics) && other.name != side.semantics.name && loaded.suits(**other)
            });
            let (mut agreeing, mut unfinished) = (Vec::new(), Vec::new());
            for other in others {
                let mut trace = loaded.trace(*other, Detail::Result).ok()?;
                trace.extend(u64::MAX, Deadline::after(PATIENCE));
                match trace.ending().cloned() {
                    Some(ending) if result(&ending, trace.at(u64::MAX)).compare(&ours, MAX_PRINTED).0 => {
                        agreeing.push(format!("{} (in {})", other.name, counted(trace.last(), "step")));
                    }
                    Some(_) => {}
                    None => unfinished.push(other.name),
                }
            }
            let same =
                (!agreeing.is_empty()).then(|| format!("The same result comes from {}.", agreeing.join(" and ")));
            let slow = (!unfinished.is_empty())
                .then(|| format!("Press s to see how it ends under {}.", unfinished.join(" and ")));
            self.agreement =
                Some((side.semantics.name, same.into_iter().chain(slow).reduce(|a, b| format!("{a} {b}"))));
        }
        self.agreement.as_ref()?.1.clone()
    }
}

/// The start of the term, and the cells that are not 0: a language may list those that are, or leave them out.
fn printed(machine: &dyn Machine) -> (Option<String>, BTreeMap<String, String>) {
    let Configuration { term, store, .. } = machine.configuration(Notation::default());
    let start = |doc: Doc| doc.print_within(LONGEST_COMPARED, Charset::Unicode).unwrap_or_else(|start| start);
    let store = store.unwrap_or_default();
    let cells = store.iter().take(LONGEST_COMPARED).map(|(name, value)| (name, start(value)));
    (term.map(start), cells.filter(|(_, value)| value != "0").collect())
}
