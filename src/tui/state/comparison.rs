//! Compares two semantics of one program: where they first differ, and whether they have the same result.

use std::collections::BTreeMap;
use std::time::Duration;

use super::side::Side;
use crate::host::clock::Deadline;
use crate::kernel::semantics::{Configuration, Detail, Machine, Semantics};
use crate::kernel::text::{Charset, Doc, MAX_PRINTED, Notation, counted, grouped};
use crate::render::result;

/// The longest time that a comparison may delay a frame.
const TIME_LIMIT: Duration = Duration::from_millis(30);

const LONGEST_COMPARED: usize = 10_000;

#[derive(Default)]
pub struct Comparison {
    /// The first step at which the two sides do different things.
    pub first_difference: Option<u64>,
    /// The sides are known to be the same before this step.
    alike_until: u64,
    /// The cached answer of `agreement`, with the name of the semantics that it is for.
    agreement: Option<(&'static str, Option<String>)>,
}

impl Comparison {
    pub(super) fn of(sides: &mut [Side]) -> Comparison {
        let (mut comparison, deadline) = (Comparison::default(), Deadline::after(TIME_LIMIT));
        let [left, right] = sides else { return comparison };
        if left.is_rival_of(right) {
            let is_one_language = left.loaded.language.is(&right.loaded.language);
            let mut machines = [left, right].map(|side| dyn_clone::clone_box(side.trace.at(0)));
            while !deadline.has_passed() {
                let [(ours, goes_on), theirs] = machines.each_mut().map(|machine| {
                    let (probe, goes_on) = (machine.probe(), machine.step().is_ok());
                    // Two different languages can be compared only by what they print.
                    let reached = (!is_one_language).then(|| printed(&**machine));
                    ((is_one_language.then_some((probe.origin, probe.result_hash)), reached), goes_on)
                });
                if (ours, goes_on) != theirs {
                    comparison.first_difference = Some(comparison.alike_until);
                }
                if comparison.first_difference.is_some() || !goes_on {
                    break;
                }
                comparison.alike_until += 1;
            }
        }
        comparison
    }

    /// Says where the two sides first differ, if they do.
    pub(super) fn summary(&self, left: &Side, right: &Side) -> String {
        match self.first_difference {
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
    pub fn agreement(&mut self, side: &mut Side) -> Option<String> {
        if self.agreement.as_ref().is_none_or(|(name, _)| *name != side.semantics.name) {
            let ours = result(&side.ending()?.clone(), side.machine());
            let Side { loaded, semantics: own, .. } = &*side;
            let is_peer =
                |other: &&Semantics| other.agrees_with(*own) && other.name != own.name && loaded.suits(**other);
            let (mut agreeing, mut unfinished) = (Vec::new(), Vec::new());
            for other in loaded.language.semantics.iter().filter(is_peer) {
                let mut trace = loaded.trace(*other, Detail::Result).ok()?;
                trace.extend(u64::MAX, Deadline::after(TIME_LIMIT));
                match trace.ending().cloned() {
                    Some(ending) if result(&ending, trace.at(u64::MAX)).compare(&ours, MAX_PRINTED).0 => {
                        agreeing.push(format!("{} (in {})", other.name, counted(trace.last(), "step")));
                    }
                    Some(_) => {}
                    None => unfinished.push(other.name.to_owned()),
                }
            }
            let lists = [("The same result comes from", agreeing), ("Press s to see how it ends under", unfinished)];
            let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
            let sentences = lists.map(|(start, names)| format!("{start} {}.", names.join(" and ")));
            self.agreement = Some((own.name, sentences.reduce(|a, b| format!("{a} {b}"))));
        }
        self.agreement.as_ref()?.1.clone()
    }
}

/// Prints the start of the term, and the store. Cells that hold 0 are left out, because only some languages list them.
fn printed(machine: &dyn Machine) -> (Option<String>, BTreeMap<String, String>) {
    let Configuration { term, store, .. } = machine.configuration(Notation::default());
    let start = |doc: Doc| doc.print_within(LONGEST_COMPARED, Charset::Unicode).unwrap_or_else(|start| start);
    let store = store.unwrap_or_default();
    let cells = store.iter().take(LONGEST_COMPARED).map(|(name, value)| (name, start(value)));
    (term.map(start), cells.filter(|(_, value)| value != "0").collect())
}
