//! What can be said of two semantics of one program: where they part, and whether they end alike.

use std::time::{Duration, Instant};

use super::session::{Run, Side};
use crate::semantics::{Detail, Ending, Machine, Outcome};
use crate::text::{Doc, MAX_PRINTED, Notation, counted, doc, grouped};
use crate::trace::Trace;

/// How long a comparison may hold up a frame.
const PATIENCE: Duration = Duration::from_millis(30);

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
    pub fn of(sides: &mut [Side]) -> Comparison {
        let (mut comparison, deadline) = (Comparison::default(), Instant::now() + PATIENCE);
        let [left, right] = sides else { return comparison };
        if left.semantics.is_rival_of(right.semantics) {
            let mut machines = [left, right].map(|side| dyn_clone::clone_box(side.trace.at(0)));
            while Instant::now() < deadline {
                let [a, b] = machines.each_mut().map(|machine| (machine.probe(), machine.step().is_ok()));
                if (a.0.origin, a.0.finding, a.1) != (b.0.origin, b.0.finding, b.1) {
                    comparison.parting = Some(comparison.alike_until);
                }
                if comparison.parting.is_some() || !a.1 {
                    break;
                }
                comparison.alike_until += 1;
            }
        }
        comparison
    }
}

impl Run {
    /// Where the two sides part, and whether that is here.
    pub fn parting_words(&self) -> (String, bool) {
        let ([left, right], Comparison { parting, alike_until, .. }) =
            ([&self.sides[0], &self.sides[1]], &self.comparison);
        let words = match parting {
            Some(step) if self.position() == *step => return ("they first part here".into(), true),
            Some(step) => format!("they first part at step {}: D goes there", grouped(*step)),
            None if left.semantics.agrees_with(right.semantics) => {
                "one computation, in the same place on both sides".into()
            }
            None if !left.semantics.is_rival_of(right.semantics) => "they go step for step".into(),
            None if left.trace.ending().is_some() && *alike_until >= left.trace.last() => "they never part".into(),
            None => format!("they don't part in the first {}", counted(*alike_until, "step")),
        };
        (if self.is_linked { words } else { format!("one at a time: a changes sides, L joins them · {words}") }, false)
    }

    /// Runs the semantics that should agree with a finished side, and says whether they do.
    pub fn agreement(&mut self, nth: usize) -> Option<String> {
        let Run { sides, loaded, comparison, .. } = self;
        let side = &mut sides[nth];
        if comparison.agreement.as_ref().is_none_or(|(name, _)| *name != side.semantics.name) {
            let ours = result(&side.ending()?.clone(), side.trace.at(side.step));
            let others = loaded
                .language
                .semantics
                .iter()
                .filter(|other| other.agrees_with(side.semantics) && other.name != side.semantics.name);
            let (mut agreeing, mut unfinished) = (Vec::new(), Vec::new());
            for other in others {
                let mut trace = Trace::new(loaded.program.start(other.name, Detail::Result).ok()?);
                trace.extend(u64::MAX, Some(Instant::now() + PATIENCE));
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
            comparison.agreement =
                Some((side.semantics.name, same.into_iter().chain(slow).reduce(|a, b| format!("{a} {b}"))));
        }
        comparison.agreement.as_ref()?.1.clone()
    }
}

impl Side {
    /// How it ends, in a few words, as far as that is known.
    pub fn outlook(&mut self) -> Doc {
        match self.trace.ending().cloned() {
            Some(ending) if ending.outcome == Outcome::Done => {
                doc!["ends with ", result(&ending, self.trace.at(u64::MAX))]
            }
            Some(Ending { outcome: Outcome::Cycle { period }, .. }) => {
                format!("never ends: a cycle of period {period}").into()
            }
            Some(ending) => format!("ends {} at step {}", ending.outcome.name(), grouped(self.trace.last())).into(),
            None => format!("has not ended by step {}", grouped(self.trace.last())).into(),
        }
    }
}

/// The value and the store, whichever there are.
pub fn result(ending: &Ending, last: &dyn Machine) -> Doc {
    let configuration = last.configuration(Notation::default());
    let value = ending.value.clone().or(ending.ty.clone());
    let stack = configuration.stack.filter(|stack| value.is_none() && !stack.is_empty()).map(Doc::stack);
    let store = configuration.store.filter(|store| value.is_none() || !store.is_empty()).map(Doc::store);
    Doc::joined(value.into_iter().chain(stack).chain(store), &" and ".into())
}
