//! The graph of configurations: whether it has a loop, and the words for a drawing of it.

use crate::kernel::semantics::{Machine, Outcome};
use crate::kernel::text::{Doc, Notation};

/// A configuration, by the order in which it was found.
pub type Vertex = u32;

/// Takes away vertices that nothing leads to. If any are left, they lie on a loop or after one.
pub fn has_loop(vertices: usize, edges: &mut [(Vertex, Vertex)]) -> bool {
    edges.sort_unstable();
    let mut arrivals = vec![0_u32; vertices];
    edges.iter().for_each(|(_, to)| arrivals[*to as usize] += 1);
    let mut free: Vec<_> = (0..vertices as Vertex).filter(|vertex| arrivals[*vertex as usize] == 0).collect();
    while let Some(vertex) = free.pop() {
        let leaving = &edges[edges.partition_point(|(from, _)| *from < vertex)..];
        for (_, to) in leaving.iter().take_while(|(from, _)| *from == vertex) {
            arrivals[*to as usize] -= 1;
            free.extend((arrivals[*to as usize] == 0).then_some(to));
        }
    }
    arrivals.iter().any(|count| *count > 0)
}

#[derive(Default)]
pub struct Drawing {
    /// By vertex, each with how a run ends there, if one does.
    pub configurations: Vec<(Doc, Option<Outcome>)>,
    /// With their rules.
    pub steps: Vec<(Vertex, Vertex, String)>,
}

impl Drawing {
    pub(super) fn add<M: Machine + ?Sized>(&mut self, machine: &M) {
        self.configurations.push((machine.configuration(Notation::default()).whole, None));
    }

    /// The same step may be taken again after other output.
    pub(super) fn join(&mut self, from: Vertex, to: Vertex, rules: String) {
        if self.steps.iter().all(|(own_from, own_to, own)| (*own_from, *own_to, own) != (from, to, &rules)) {
            self.steps.push((from, to, rules));
        }
    }

    pub(super) fn end(&mut self, vertex: Vertex, outcome: Outcome) {
        self.configurations[vertex as usize].1 = Some(outcome);
    }
}
