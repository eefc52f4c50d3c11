//! The steps at which a run stops when it is not taken one step at a time.

use super::{Trace, window_start};
use crate::host::clock::Deadline;
use crate::kernel::semantics::{Machine, RuleRef, Semantics};
use crate::kernel::syntax::{Diagnostic, Parsed, nearest};

/// The number of frames around a redex that are searched for a rule.
const FRAMES_SEARCHED: usize = 64;
/// The next stop is looked for at most this many steps ahead. A key searches further, because it can be interrupted.
pub const FARTHEST_STOP: u64 = 4_096;

/// A run stops before each step of one of these kinds.
#[derive(Clone, Default)]
pub struct Stops {
    /// Whether the run stops at calls and at the tests of loops.
    pub at_calls: bool,
    /// Rules that apply at a redex.
    rules: Vec<RuleRef>,
    /// Rules that carry a step into a subterm. These take longer to look for.
    congruences: Vec<RuleRef>,
}

impl Stops {
    /// The word for `at_calls` in `--by`.
    pub const CALL: &str = "call";

    pub fn at_calls() -> Stops {
        Stops { at_calls: true, ..Stops::default() }
    }

    /// Whether a `--by` suits every program. One that names a rule suits only the semantics with that rule.
    pub fn is_general(by: &str) -> bool {
        by.eq_ignore_ascii_case(Stops::CALL)
    }

    pub fn and_rule(mut self, rule: RuleRef, semantics: Semantics) -> Stops {
        let has_arrow = |arrow| rule.premises.iter().any(|premise| premise.contains(arrow));
        if semantics.arrow().is_some_and(has_arrow) {
            self.congruences.push(rule)
        } else {
            self.rules.push(rule)
        }
        self
    }

    /// Reads `call` or a list such as `β,LETREC`. The `rules` are those of the semantics.
    pub fn read(text: &str, semantics: Semantics, rules: &[RuleRef]) -> Parsed<Stops> {
        let called = |name: &str| {
            let exact = rules.iter().find(|rule| rule.name == name);
            exact.or_else(|| rules.iter().find(|rule| rule.is_called(name))).cloned()
        };
        // A rule file may have a comma in a rule's name.
        let names: Vec<_> = if called(text).is_some() { vec![text] } else { text.split(',').map(str::trim).collect() };
        names.into_iter().try_fold(Stops::default(), |stops, name| match called(name) {
            _ if Stops::is_general(name) => Ok(Stops { at_calls: true, ..stops }),
            Some(rule) => Ok(stops.and_rule(rule, semantics)),
            None => Err(unknown_rule(name, semantics, rules)),
        })
    }

    /// Writes the stops as `--by` takes them.
    pub fn name(&self) -> String {
        let rules = self.rules.iter().chain(&self.congruences).map(|rule| &*rule.name);
        self.at_calls.then_some(Stops::CALL).into_iter().chain(rules).collect::<Vec<_>>().join(",")
    }

    pub fn has_rules(&self) -> bool {
        !self.rules.is_empty() || !self.congruences.is_empty()
    }

    /// Typing a program or proving it makes no calls, so there only rules can be stops.
    pub fn suit(&self, semantics: Semantics) -> bool {
        self.has_rules() || semantics.runs_the_program()
    }

    /// Whether the run stops before the machine's next step.
    pub fn is_at(&self, machine: &dyn Machine) -> bool {
        let probe = machine.probe();
        let is_under_congruence = || {
            let view = machine.view();
            let mut used = view.rule.map(|own| own.rule).into_iter().chain(view.context.iter().take(FRAMES_SEARCHED));
            used.any(|rule| self.congruences.contains(&rule))
        };
        (self.at_calls && (probe.calls || probe.loops))
            || probe.rule.is_some_and(|rule| self.rules.contains(&rule))
            || (!self.congruences.is_empty() && is_under_congruence())
    }
}

fn unknown_rule(name: &str, semantics: Semantics, rules: &[RuleRef]) -> Diagnostic {
    let names = || rules.iter().map(|rule| &*rule.name).chain([Stops::CALL]);
    let in_either_case = [name.to_owned(), name.to_uppercase(), name.to_lowercase()];
    let message = match in_either_case.iter().find_map(|name| nearest(name, names())) {
        _ if name.is_empty() => "a rule's name is missing after --by".to_owned(),
        Some(meant) => format!("`{}` has no rule `{name}`; did you mean `{meant}`?", semantics.name),
        None => format!("`{}` has no rule `{name}`", semantics.name),
    };
    Diagnostic::input(message).hint("write `--by call`, or rules separated by commas; `semtui rules` lists the rules")
}

/// Remembers the stops near the step that was last asked about.
pub struct StopLog {
    pub stops: Stops,
    searched: Option<Searched>,
}

struct Searched {
    start: u64,
    /// The state at `step`. All earlier steps of the window have been searched.
    machine: Box<dyn Machine>,
    step: u64,
    found: Vec<u64>,
}

/// The stops on either side of a step.
pub struct Around {
    /// The earlier stops, oldest first. The first step of the run counts as a stop.
    pub earlier: Vec<u64>,
    /// The last step of the run counts as a stop too. This is `None` if the next stop is far away.
    pub next: Option<u64>,
}

impl StopLog {
    pub fn new(stops: Stops) -> StopLog {
        StopLog { stops, searched: None }
    }

    /// Forgets the stops that were found, because the run has changed.
    pub fn clear(&mut self) {
        self.searched = None;
    }

    pub fn around(&mut self, trace: &mut Trace, step: u64) -> Around {
        let (start, farthest) = (window_start(step), step.saturating_add(FARTHEST_STOP));
        self.searched.take_if(|searched| searched.start != start);
        let searched = self.searched.get_or_insert_with(|| {
            let found = (start == 0).then_some(0).into_iter().collect();
            Searched { start, machine: dyn_clone::clone_box(trace.at(start)), step: start, found }
        });
        while searched.step < farthest && searched.found.last().is_none_or(|last| *last <= step) {
            if searched.machine.step().is_err() {
                break;
            }
            searched.step += 1;
            searched.found.extend(self.stops.is_at(&*searched.machine).then_some(searched.step));
        }
        trace.extend(searched.step.saturating_add(1), Deadline::NEVER);
        let later = searched.found.iter().copied().find(|stop| *stop > step);
        let last = trace.ending().map(|_| trace.last()).filter(|last| *last <= farthest);
        let earlier = searched.found.iter().copied().take_while(|stop| *stop < step).collect();
        Around { earlier, next: later.into_iter().chain(last).min() }
    }
}
