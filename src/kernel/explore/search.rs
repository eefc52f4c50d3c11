//! The breadth-first search over a machine's configurations.
//!
//! Take `x := 1 or while true do skip`. The first step has two ways, so both results join the frontier. The first
//! ends after one more step. The second comes back to a configuration that was already visited, and is dropped. Since
//! the search is breadth first, an endless path hides no ending, and each ending is reached by a shortest run.
//!
//! Configurations are compared by their fingerprints. Only those in the frontier keep their machines.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::graph::{Drawing, Vertex, has_loop};
use super::{Reached, Tally};
use crate::host::clock::Deadline;
use crate::host::memory::Gauge;
use crate::kernel::data::Fingerprint;
use crate::kernel::semantics::{
    Branching, ConfigurationId, Ending, MOST_DERIVATIONS, Machine, Outcome, derivation_to_report, ways,
};
use crate::kernel::text::{Charset, Doc, Notation, counted, grouped};
use crate::kernel::trace::OUT_OF_MEMORY;

/// The number of configurations that are expanded between two checks of the deadline.
const BATCH: usize = 32;

#[derive(Clone, Copy)]
pub struct Limits {
    /// The most steps that one run may take.
    pub steps: u64,
    /// Whether the graph is drawn. The limit on configurations is then much lower.
    pub draws: bool,
}

impl Limits {
    pub const CONFIGURATIONS: u64 = 1_000_000;
    const DRAWN: u64 = 10_000;

    pub(super) fn configurations(self) -> u64 {
        if self.draws { Limits::DRAWN } else { Limits::CONFIGURATIONS }
    }

    pub(super) fn too_many(self) -> String {
        let (count, what) = (grouped(self.configurations()), if self.draws { " for a drawing" } else { "" });
        format!("the search would pass the limit of {count} configurations{what}; try a smaller program or input")
    }
}

pub struct Search<M: ?Sized> {
    purpose: Purpose,
    limits: Limits,
    memory: Gauge,
    /// The vertex of each configuration, and the depth at which it was first found.
    vertices: FxHashMap<Fingerprint, (Vertex, u32)>,
    edges: Vec<(Vertex, Vertex)>,
    /// A configuration is visited once for each output that it is reached with.
    visits: Vec<Visit>,
    visited: FxHashSet<ConfigurationId>,
    frontier: VecDeque<Pending<M>>,
    /// The fingerprints of the endings found so far.
    results: FxHashSet<Fingerprint>,
    can_loop: bool,
    limit: Option<String>,
    pub endings: Vec<Reached<M>>,
    pub drawing: Option<Drawing>,
}

#[derive(PartialEq)]
enum Purpose {
    ListEndings,
    /// Output and endings are ignored, because they are not part of a configuration.
    FindConfigurations,
}

/// What [`Search::find`] returns.
pub struct Matches<M: ?Sized> {
    /// The machines at the wanted configurations, each with the number of steps to it. The nearest is first.
    pub found: Vec<(Box<M>, u64)>,
    /// Whether the search looked at every configuration that can be reached.
    pub is_complete: bool,
}

#[derive(Clone, Copy)]
struct Visit {
    vertex: Vertex,
    depth: u32,
    route: Route,
}

/// How a state was reached. A visit is given by its index in `visits`.
#[derive(Clone, Copy, Default)]
struct Route {
    from: Option<u32>,
    /// The way that was taken from that visit, if its step was a choice.
    way: Option<u32>,
    /// The latest visit on the path that was reached by a choice. It lets us list the choices without the other steps.
    last_choice: Option<u32>,
}

struct Pending<M: ?Sized> {
    visit: u32,
    steps: u64,
    machine: Box<M>,
}

impl<M: Machine + Branching + ?Sized> Search<M> {
    /// Starts a search for every ending. [`Search::advance`] does the work.
    pub fn new(start: Box<M>, limits: Limits) -> Search<M> {
        Search::from_starts(vec![start], limits, Purpose::ListEndings)
    }

    /// Looks for the nearest configuration that `is_wanted`, or for all of them if `finds_all` is true. It gives up
    /// when steps have led to more than `limit` configurations.
    pub fn find(starts: Vec<Box<M>>, limit: u64, finds_all: bool, is_wanted: impl Fn(&M) -> bool) -> Matches<M> {
        let mut search =
            Search::from_starts(starts, Limits { steps: u64::MAX, draws: false }, Purpose::FindConfigurations);
        // A start counts against the limit only if a step leads back to it.
        (search.vertices, search.visited) = Default::default();
        let mut found = Vec::new();
        while (finds_all || found.is_empty())
            && search.vertices.len() as u64 <= limit
            && let Some(pending) = search.frontier.pop_front()
        {
            found.extend(is_wanted(&pending.machine).then(|| (dyn_clone::clone_box(&*pending.machine), pending.steps)));
            search.expand(pending);
        }
        Matches { found, is_complete: search.frontier.is_empty() }
    }

    fn from_starts(starts: Vec<Box<M>>, limits: Limits, purpose: Purpose) -> Search<M> {
        let mut search = Search {
            purpose,
            limits,
            memory: Gauge::for_running(),
            vertices: FxHashMap::default(),
            edges: Vec::new(),
            visits: Vec::new(),
            visited: FxHashSet::default(),
            frontier: VecDeque::new(),
            results: FxHashSet::default(),
            can_loop: false,
            limit: None,
            endings: Vec::new(),
            drawing: limits.draws.then(Drawing::default),
        };
        for mut start in starts {
            let identity = start.identity();
            search.arrive(start, identity, Route::default(), 0);
        }
        search
    }

    pub fn advance(&mut self, deadline: Deadline) {
        self.advance_one_batch();
        while !self.frontier.is_empty() && !deadline.has_passed() {
            self.advance_one_batch();
        }
    }

    /// Expands a fixed number of configurations, so the result does not depend on the speed of the machine.
    pub fn advance_one_batch(&mut self) {
        if self.frontier.is_empty() {
            return;
        }
        for _ in 0..BATCH {
            self.frontier.pop_front().into_iter().for_each(|pending| self.expand(pending));
        }
        if self.memory.is_full() {
            self.give_up(OUT_OF_MEMORY.into());
        } else if self.visits.len() as u64 > self.limits.configurations() {
            self.give_up(self.limits.too_many());
        }
        if self.frontier.is_empty() {
            self.finish();
        }
    }

    fn finish(&mut self) {
        self.can_loop = has_loop(self.vertices.len(), &mut self.edges);
        if self.endings.iter().any(|reached| !reached.ending.is_dead_end) {
            self.endings.retain(|reached| !reached.ending.is_dead_end);
        }
        self.endings.sort_by(|a, b| a.ways.cmp(&b.ways));
    }

    pub fn tally(&self) -> Tally {
        let configurations = (self.vertices.len() as u64).min(self.limits.configurations());
        let is_finished = self.frontier.is_empty();
        Tally { configurations, can_loop: self.can_loop, is_finished, limit: self.limit.clone() }
    }

    fn give_up(&mut self, why: String) {
        self.limit = Some(why);
        self.frontier.clear();
    }

    fn expand(&mut self, Pending { visit, steps, mut machine }: Pending<M>) {
        let (from, count) = (self.visits[visit as usize], machine.fork().map_or(1, |fork| fork.count()));
        let last_choice = if from.route.way.is_some() { Some(visit) } else { from.route.last_choice };
        let straight = Route { from: Some(visit), way: None, last_choice };
        if count > MOST_DERIVATIONS {
            let most = grouped(MOST_DERIVATIONS as u64);
            self.limit = Some(format!("a step has more than the limit of {most} derivations"));
        }
        // A step with one derivation is taken in place, which saves a clone of the machine.
        let found: SmallVec<[_; 4]> = if count > 1 { ways(&*machine).collect() } else { SmallVec::new() };
        let is_choice = found.len() > 1;
        if found.is_empty() {
            if count > 1 {
                machine.aim(derivation_to_report(&*machine));
            }
            let rules = self.drawing.as_ref().map(|_| machine.view().rules_summary());
            return match machine.step() {
                Ok(()) => {
                    let identity = machine.identity();
                    let to = self.arrive(machine, identity, straight, steps + 1);
                    self.draw_step(from.vertex, to, rules);
                }
                Err(ending) => self.end(ending, machine, straight, steps),
            };
        }
        for (way, nth) in found.into_iter().zip(0..) {
            let rules = self.drawing.as_ref().map(|_| {
                machine.aim(way.derivation);
                machine.view().rules_summary()
            });
            match way.next {
                Ok(next) => {
                    let route = Route { way: is_choice.then_some(nth), ..straight };
                    let to = self.arrive(next, way.identity, route, steps + 1);
                    self.draw_step(from.vertex, to, rules);
                }
                Err(ending) => self.limit = Some(ending.message),
            }
        }
    }

    fn draw_step(&mut self, from: Vertex, to: Option<Vertex>, rules: Option<String>) {
        if let (Some(drawing), Some(to), Some(rules)) = (&mut self.drawing, to, rules) {
            drawing.join(from, to, rules);
        }
    }

    /// Steps on to the next state that has an identity, and returns its vertex. Returns `None` if the run ends first.
    fn arrive(
        &mut self,
        mut machine: Box<M>,
        mut identity: Option<ConfigurationId>,
        route: Route,
        mut steps: u64,
    ) -> Option<Vertex> {
        while identity.is_none() && steps <= self.limits.steps {
            if let Err(ending) = machine.step() {
                self.end(ending, machine, route, steps);
                return None;
            }
            (identity, steps) = (machine.identity(), steps + 1);
        }
        let Some(mut identity) = identity.filter(|_| steps <= self.limits.steps) else {
            let steps = counted(self.limits.steps, "step");
            self.limit = Some(format!("a run has no result within the limit of {steps}; try a larger --max-steps"));
            return None;
        };
        if self.purpose == Purpose::FindConfigurations {
            identity.output = Fingerprint::default();
        }
        let from = route.from.map(|from| self.visits[from as usize]);
        let (depth, next) = (from.map_or(0, |from| from.depth + 1), self.vertices.len() as Vertex);
        let (vertex, first_depth) = match self.vertices.entry(identity.configuration) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                self.drawing.iter_mut().for_each(|drawing| drawing.add(&*machine));
                *new.insert((next, depth))
            }
        };
        self.edges.extend(from.map(|from| (from.vertex, vertex)));
        if self.visited.insert(identity) && !self.has_come_back(route, vertex, first_depth) {
            self.frontier.push_back(Pending { visit: self.visits.len() as u32, steps, machine });
            self.visits.push(Visit { vertex, depth, route });
        }
        Some(vertex)
    }

    /// Whether the path was at this vertex before, with less output. It can't have been there before `first_depth`.
    fn has_come_back(&self, route: Route, vertex: Vertex, first_depth: u32) -> bool {
        let visit = |nth: u32| self.visits[nth as usize];
        let path = std::iter::successors(route.from.map(visit), |later| later.route.from.map(visit));
        path.take_while(|earlier| earlier.depth >= first_depth).any(|earlier| earlier.vertex == vertex)
    }

    fn end(&mut self, mut ending: Box<Ending>, last: Box<M>, route: Route, steps: u64) {
        if let Some((drawing, from)) = self.drawing.as_mut().zip(route.from) {
            drawing.end(self.visits[from as usize].vertex, ending.outcome);
        }
        if ending.outcome == Outcome::Limit {
            self.limit = Some(ending.message);
        } else if self.purpose == Purpose::ListEndings && self.results.insert(ending_fingerprint(&ending, &*last)) {
            ending.place = (ending.outcome == Outcome::Stuck).then(|| last.view().origin).flatten();
            let earlier = |later: &Route| later.last_choice.map(|visit| self.visits[visit as usize].route);
            let mut ways: Vec<_> =
                std::iter::successors(Some(route), earlier).filter_map(|route| Some(route.way? as usize)).collect();
            ways.reverse();
            self.endings.push(Reached { ending, last, steps, ways });
        }
    }
}

/// Two endings count as one if they leave the same input, and `run` prints the same for both, apart from the steps.
fn ending_fingerprint<M: Machine + ?Sized>(ending: &Ending, last: &M) -> Fingerprint {
    let last = last.configuration(Notation::Nameless);
    let value = ending.value.clone().filter(|_| last.term.is_none());
    let parts = [value, last.term, last.store.map(Doc::store), last.stack.map(Doc::stack)];
    let parts = parts.map(|part| part.map(|doc| doc.print(Charset::Unicode)));
    let output: Vec<_> = last.output.iter().flat_map(|output| output.items.iter()).collect();
    Fingerprint::of((ending.outcome.name(), parts, output, last.input_taken))
}
