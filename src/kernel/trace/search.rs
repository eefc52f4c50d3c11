//! Finds the next or the previous step that meets a target. It works in small pieces, so that a key can interrupt it.
//!
//! A machine only steps forward. So a search back from step 1,001 replays steps 936 to 1,000 and takes the last hit.
//! If there is none, it replays 808 to 936, and so on with blocks of twice the size.

use std::rc::Rc;

use super::{Stops, Trace};
use crate::host::clock::Deadline;
use crate::kernel::data::Name;
use crate::kernel::semantics::{Machine, Scope};
use crate::kernel::syntax::Span;
use crate::kernel::text::{Charset, Doc, Notation, comparable};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Direction {
    Forward,
    Back,
}

#[derive(Clone)]
pub enum Target {
    /// The first step outside the scope.
    Exit(Scope),
    /// The first step inside the scope.
    Entry(Scope),
    Stop(Stops),
    /// A step at which the work arrives at one of these lines.
    Lines(Vec<Span>),
    Change(Name),
    /// A configuration that has the text more often than the previous one. If the text is not there, the function puts
    /// names into the configuration, and that is searched too.
    Text(String, Rc<dyn Fn(Doc) -> Doc>),
    /// The step that takes the progress above this amount.
    Progress(u64),
}

#[derive(PartialEq, Eq, Debug)]
pub enum Status {
    /// The search has come as far as this step.
    Searching(u64),
    Found(u64),
    /// The search has reached this end of the run.
    Exhausted(u64),
}

pub struct Search {
    target: Target,
    direction: Direction,
    state: Box<dyn Machine>,
    at: u64,
    previous: Previous,
    /// A search back is replaying the block `start..=end`.
    start: u64,
    end: u64,
    latest_hit: Option<u64>,
}

/// What the search saw at the previous step.
#[derive(Default)]
struct Previous {
    count: usize,
    /// The index of the line among those of [`Target::Lines`].
    line: Option<usize>,
    value: Option<Doc>,
}

/// Only this much of a configuration or a value is searched.
const SEARCHED: usize = 20_000;
const FIRST_BLOCK: u64 = 64;
const LARGEST_BLOCK: u64 = 1 << 18;
const STEPS_PER_CHECK: u64 = 16;
/// A search forward extends the trace by this many steps at a time.
const RECORDED_AHEAD: u64 = 1024;
const MOST_SCOPES_LEFT: usize = 1000;

impl Search {
    /// Starts a search of the steps after `from`, or of those before it.
    pub fn new(trace: &mut Trace, from: u64, direction: Direction, target: Target) -> Search {
        let state = dyn_clone::clone_box(trace.at(from));
        let previous = Previous::default();
        let mut search =
            Search { target, direction, state, at: from, previous, start: from, end: from, latest_hit: None };
        match direction {
            Direction::Forward => drop(search.is_hit()),
            Direction::Back => search.begin_block(trace, from.saturating_sub(1), FIRST_BLOCK),
        }
        search.latest_hit = search.latest_hit.filter(|hit| *hit < from);
        search
    }

    /// Starts the same search from another step.
    pub fn again(&self, trace: &mut Trace, from: u64) -> Search {
        Search::new(trace, from, self.direction, self.target.clone())
    }

    /// Finds the place that corresponds to `progress` under another semantics with the same clock.
    pub fn for_progress(trace: &mut Trace, progress: u64) -> Search {
        Search::new(trace, trace.checkpoint_within(progress), Direction::Forward, Target::Progress(progress))
    }

    /// Steps over the current subterm, or with `out` over the one around it. A search back finds where that began.
    pub fn for_scope(trace: &mut Trace, from: u64, direction: Direction, out: bool) -> Option<Search> {
        let here = dyn_clone::clone_box(trace.at(from));
        let target = match direction {
            Direction::Forward => Target::Exit(here.interfaces().inspect.scope(usize::from(out))),
            Direction::Back => {
                let before = trace.at(from.checked_sub(1)?);
                let (here, before) = (here.interfaces().inspect, before.interfaces().inspect);
                Target::Entry(if out {
                    (1..=2).map(|out| here.scope(out)).find(|scope| before.is_within(*scope)).unwrap_or_default()
                } else {
                    let scopes = (0..MOST_SCOPES_LEFT).map(|out| before.scope(out));
                    scopes.take_while(|scope| !here.is_within(*scope)).last()?
                })
            }
        };
        Some(Search::new(trace, from, direction, target))
    }

    pub fn advance(&mut self, trace: &mut Trace, deadline: Deadline) -> Status {
        loop {
            let status = match self.direction {
                Direction::Forward => self.look_forward(trace, deadline),
                Direction::Back => self.look_back(trace),
            };
            if let Some(status) = status {
                return status;
            }
            if self.at.is_multiple_of(STEPS_PER_CHECK) && deadline.has_passed() {
                return Status::Searching(self.at);
            }
        }
    }

    fn look_forward(&mut self, trace: &mut Trace, deadline: Deadline) -> Option<Status> {
        if self.at >= trace.last() {
            trace.extend(self.at + RECORDED_AHEAD, deadline);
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
        // The first step of a block only fills in `previous`, and the next block judges it. Step 0 has no next block.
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
            Target::Exit(scope) => !state.interfaces().inspect.is_within(*scope),
            Target::Entry(scope) => rises(state.interfaces().inspect.is_within(*scope).into()),
            Target::Stop(stops) => stops.is_at(state),
            Target::Lines(lines) => {
                let probe = state.probe();
                let Some(origin) = probe.origin else { return false };
                let line = lines.iter().position(|line| line.contains(origin.start()));
                let arrives = line != std::mem::replace(&mut previous.line, line);
                line.is_some() && (arrives || probe.loops)
            }
            Target::Change(name) => match (state.interfaces().inspect.value_of(*name), &previous.value) {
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
                    comparable(&printed).matches(&comparable(text)).count()
                };
                rises(Some(count(whole.clone())).filter(|found| *found > 0).unwrap_or_else(|| count(shown(whole))))
            }
            Target::Progress(progress) => state.probe().progress > *progress,
        }
    }
}
