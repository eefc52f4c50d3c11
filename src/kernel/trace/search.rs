//! Finds the step that matters, forward or back, a little at a time so that a key can interrupt.

use std::rc::Rc;

use super::{Stops, Trace};
use crate::host::clock::Deadline;
use crate::kernel::data::Name;
use crate::kernel::semantics::{Machine, Scope};
use crate::kernel::syntax::Span;
use crate::kernel::text::{Charset, Doc, Notation, bare};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Direction {
    Forward,
    Back,
}

#[derive(Clone)]
pub enum Target {
    /// The first step outside the scope.
    Exit(Scope),
    /// The first step inside it.
    Entry(Scope),
    Stop(Stops),
    /// Work coming to one of these lines.
    Lines(Vec<Span>),
    Change(Name),
    /// A configuration that holds the text more often than the one before, written out or as this shows it.
    Text(String, Rc<dyn Fn(Doc) -> Doc>),
    /// The step from which more than this much progress is made.
    Progress(u64),
}

#[derive(PartialEq, Eq, Debug)]
pub enum Status {
    /// Has come as far as this step.
    Searching(u64),
    Found(u64),
    /// Has come to this end of the run.
    Exhausted(u64),
}

pub struct Search {
    target: Target,
    direction: Direction,
    state: Box<dyn Machine>,
    at: u64,
    previous: Previous,
    /// Going back, blocks are read forward, each twice the size of the last. This one is `start..=end`.
    start: u64,
    end: u64,
    latest_hit: Option<u64>,
}

/// What was seen at the step before.
#[derive(Default)]
struct Previous {
    count: usize,
    value: Option<Doc>,
}

/// How much of a configuration or a value is looked at.
const SEARCHED: usize = 20_000;
const LARGEST_BLOCK: u64 = 1 << 18;

impl Search {
    /// Looks at the steps after, or before, `from`.
    pub fn new(trace: &mut Trace, from: u64, direction: Direction, target: Target) -> Search {
        let state = dyn_clone::clone_box(trace.at(from));
        let previous = Previous::default();
        let mut search =
            Search { target, direction, state, at: from, previous, start: from, end: from, latest_hit: None };
        match direction {
            Direction::Forward => drop(search.is_hit()),
            Direction::Back => search.begin_block(trace, from.saturating_sub(1), 64),
        }
        search.latest_hit = search.latest_hit.filter(|hit| *hit < from);
        search
    }

    /// The same search, from another step.
    pub fn again(&self, trace: &mut Trace, from: u64) -> Search {
        Search::new(trace, from, self.direction, self.target.clone())
    }

    /// Finds the place that corresponds to `progress` under another semantics with the same clock.
    pub fn for_progress(trace: &mut Trace, progress: u64) -> Search {
        Search::new(trace, trace.checkpoint_within(progress), Direction::Forward, Target::Progress(progress))
    }

    /// Passes over the subterm at work, or with `out` the one round it. Going back, it returns to where that began.
    pub fn for_scope(trace: &mut Trace, from: u64, direction: Direction, out: bool) -> Option<Search> {
        let here = dyn_clone::clone_box(trace.at(from));
        let target = match direction {
            Direction::Forward => Target::Exit(here.inspect().scope(usize::from(out))),
            Direction::Back => {
                let before = trace.at(from.checked_sub(1)?);
                Target::Entry(if out {
                    (0..2)
                        .map(|levels| here.inspect().scope(levels + 1))
                        .find(|scope| before.inspect().is_within(*scope))
                        .unwrap_or_default()
                } else {
                    (0..1000)
                        .map(|levels| before.inspect().scope(levels))
                        .take_while(|scope| !here.inspect().is_within(*scope))
                        .last()?
                })
            }
        };
        Some(Search::new(trace, from, direction, target))
    }

    pub fn advance(&mut self, trace: &mut Trace, deadline: Deadline) -> Status {
        loop {
            let status = match self.direction {
                Direction::Forward => self.look_on(trace, deadline),
                Direction::Back => self.look_back(trace),
            };
            if let Some(status) = status {
                return status;
            }
            if self.at.is_multiple_of(16) && deadline.has_passed() {
                return Status::Searching(self.at);
            }
        }
    }

    fn look_on(&mut self, trace: &mut Trace, deadline: Deadline) -> Option<Status> {
        if self.at >= trace.last() {
            trace.extend(self.at + 1024, deadline);
        }
        if self.at >= trace.last() {
            return Some(Status::Exhausted(trace.last()));
        }
        self.step().then(|| Status::Found(self.at - u64::from(matches!(self.target, Target::Progress(_)))))
    }

    fn look_back(&mut self, trace: &mut Trace) -> Option<Status> {
        if self.at < self.end {
            self.latest_hit = self.step().then_some(self.at).or(self.latest_hit);
            return None;
        }
        match self.latest_hit {
            Some(hit) => return Some(Status::Found(hit)),
            None if self.start == 0 => return Some(Status::Exhausted(0)),
            None => self.begin_block(trace, self.start, (2 * (self.end - self.start)).min(LARGEST_BLOCK)),
        }
        None
    }

    fn begin_block(&mut self, trace: &mut Trace, end: u64, size: u64) {
        (self.start, self.end) = (end.saturating_sub(size), end);
        (self.at, self.state) = (self.start, dyn_clone::clone_box(trace.at(self.start)));
        self.previous = Previous::default();
        // Only step 0 has no step before it to be compared with.
        self.latest_hit = (self.is_hit() && self.start == 0 && !matches!(self.target, Target::Change(_))).then_some(0);
    }

    fn step(&mut self) -> bool {
        self.at += 1;
        self.state.step().is_ok() && self.is_hit()
    }

    fn is_hit(&mut self) -> bool {
        let (state, previous) = (&*self.state, &mut self.previous);
        let mut rises = |count: usize| count > std::mem::replace(&mut previous.count, count);
        match &self.target {
            Target::Exit(scope) => !state.inspect().is_within(*scope),
            Target::Entry(scope) => rises(state.inspect().is_within(*scope).into()),
            Target::Stop(stops) => stops.is_at(state),
            Target::Lines(lines) => {
                let probe = state.probe();
                let Some(origin) = probe.origin else { return false };
                let line = lines.iter().position(|line| line.contains(origin.start())).map_or(0, |index| index + 1);
                let arrives = line != std::mem::replace(&mut previous.count, line);
                line > 0 && (arrives || probe.loops)
            }
            Target::Change(name) => match (state.inspect().value_of(*name), &previous.value) {
                (Some(value), Some(old)) if value.compare(old, SEARCHED).0 => false,
                (None, _) => false,
                (value, _) => {
                    previous.value = value;
                    true
                }
            },
            Target::Text(text, shown) => {
                let whole = state.configuration(Notation::default()).whole;
                let count = |doc: Doc| {
                    let printed = doc.print_within(SEARCHED, Charset::Unicode).unwrap_or_else(|start| start);
                    bare(&printed).matches(&bare(text)).count()
                };
                rises(Some(count(whole.clone())).filter(|found| *found > 0).unwrap_or_else(|| count(shown(whole))))
            }
            Target::Progress(progress) => state.probe().progress > *progress,
        }
    }
}
