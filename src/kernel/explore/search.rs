//! Breadth first, so that a path without end hides no ending, and each is reached by a shortest run.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::graph::{Drawing, Vertex, has_loop};
use super::{Reached, Tally};
use crate::host::clock::Deadline;
use crate::host::memory::Gauge;
use crate::kernel::data::Fingerprint;
use crate::kernel::semantics::{Branching, Ending, Identity, MOST_DERIVATIONS, Machine, Outcome, nearest, ways};
use crate::kernel::text::{Charset, Doc, Notation, counted, grouped};
use crate::kernel::trace::OUT_OF_MEMORY;

/// So many configurations are taken up between two looks at the clock.
const BATCH: usize = 32;

#[derive(Clone, Copy)]
pub struct Limits {
    /// For each run.
    pub steps: u64,
    /// Whether the graph is to be drawn. Only a much smaller one can be.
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
    limits: Limits,
    memory: Gauge,
    /// Each configuration, with the depth at which it was first met.
    vertices: FxHashMap<Fingerprint, (Vertex, u32)>,
    edges: Vec<(Vertex, Vertex)>,
    /// One for each configuration and each output that it is reached with.
    visits: Vec<Visit>,
    visited: FxHashSet<Identity>,
    frontier: VecDeque<Pending<M>>,
    /// What tells apart the endings found so far.
    results: FxHashSet<Fingerprint>,
    can_loop: bool,
    limit: Option<String>,
    pub endings: Vec<Reached<M>>,
    pub drawing: Option<Drawing>,
}

#[derive(Clone, Copy)]
struct Visit {
    vertex: Vertex,
    depth: u32,
    route: Route,
}

/// How a state was reached.
#[derive(Clone, Copy, Default)]
struct Route {
    from: Option<u32>,
    /// The way that was taken there, if that was a choice.
    way: Option<u32>,
    /// The latest visit on the path that was reached by a choice.
    last_choice: Option<u32>,
}

struct Pending<M: ?Sized> {
    visit: u32,
    steps: u64,
    machine: Box<M>,
}

impl<M: Machine + Branching + ?Sized> Search<M> {
    pub fn new(mut start: Box<M>, limits: Limits) -> Search<M> {
        let mut search = Search {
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
        let identity = start.identity();
        search.arrive(start, identity, Route::default(), 0);
        search
    }

    pub fn advance(&mut self, deadline: Deadline) {
        if self.frontier.is_empty() {
            return;
        }
        while !self.frontier.is_empty() {
            for _ in 0..BATCH {
                self.frontier.pop_front().into_iter().for_each(|pending| self.take_up(pending));
            }
            if self.memory.is_full() {
                self.give_up(OUT_OF_MEMORY.into());
            } else if self.visits.len() as u64 > self.limits.configurations() {
                self.give_up(self.limits.too_many());
            } else if !self.frontier.is_empty() && deadline.has_passed() {
                return;
            }
        }
        self.can_loop = has_loop(self.vertices.len(), &mut self.edges);
        if self.endings.iter().any(|reached| !reached.ending.is_dead_end) {
            self.endings.retain(|reached| !reached.ending.is_dead_end);
        }
        self.endings.sort_by(|a, b| a.ways.cmp(&b.ways));
    }

    pub fn tally(&self) -> Tally {
        let configurations = (self.vertices.len() as u64).min(self.limits.configurations());
        Tally {
            configurations,
            can_loop: self.can_loop,
            is_finished: self.frontier.is_empty(),
            limit: self.limit.clone(),
        }
    }

    fn give_up(&mut self, why: String) {
        self.limit = Some(why);
        self.frontier.clear();
    }

    fn take_up(&mut self, Pending { visit, steps, mut machine }: Pending<M>) {
        let (from, count) = (self.visits[visit as usize], machine.fork().map_or(1, |fork| fork.count()));
        let last_choice = if from.route.way.is_some() { Some(visit) } else { from.route.last_choice };
        let straight = Route { from: Some(visit), way: None, last_choice };
        if count > MOST_DERIVATIONS {
            self.limit =
                Some(format!("a step has more than the limit of {} derivations", grouped(MOST_DERIVATIONS as u64)));
        }
        let found: SmallVec<[_; 4]> = if count > 1 { ways(&*machine).collect() } else { SmallVec::new() };
        let is_choice = found.len() > 1;
        if found.is_empty() {
            if count > 1 {
                machine.aim(nearest(&*machine));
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
                    let to =
                        self.arrive(next, way.identity, Route { way: is_choice.then_some(nth), ..straight }, steps + 1);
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

    /// Goes on to the next state that is a configuration, and gives its vertex, unless the run ends first.
    fn arrive(
        &mut self,
        mut machine: Box<M>,
        mut identity: Option<Identity>,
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
        let Some(identity) = identity.filter(|_| steps <= self.limits.steps) else {
            let steps = counted(self.limits.steps, "step");
            self.limit = Some(format!("a run has no result within the limit of {steps}; try a larger --max-steps"));
            return None;
        };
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

    /// Whether the path has been at the vertex before, with less output. No part of it above `first_depth` can have.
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
        } else if self.results.insert(what_is_seen(&ending, &*last)) {
            ending.place = (ending.outcome == Outcome::Stuck).then(|| last.view().origin).flatten();
            let earlier = |later: &Route| later.last_choice.map(|visit| self.visits[visit as usize].route);
            let mut ways: Vec<_> =
                std::iter::successors(Some(route), earlier).filter_map(|route| Some(route.way? as usize)).collect();
            ways.reverse();
            self.endings.push(Reached { ending, last, steps, ways });
        }
    }
}

/// Two endings are one if `run` would say the same of them, but for their steps, and they leave the same input.
fn what_is_seen<M: Machine + ?Sized>(ending: &Ending, last: &M) -> Fingerprint {
    let (last, print) = (last.configuration(Notation::Nameless), |doc: Doc| doc.print(Charset::Unicode));
    let parts = [
        ending.value.clone().filter(|_| last.term.is_none()),
        last.term,
        last.store.map(Doc::store),
        last.stack.map(Doc::stack),
    ]
    .map(|part| part.map(print));
    let output: Vec<_> = last.output.iter().flat_map(|output| output.items.iter()).collect();
    Fingerprint::of((ending.outcome.name(), parts, output, last.input_taken))
}
