//! The graph of configurations: a test for loops, and the labels for a drawing of it.

use crate::kernel::semantics::{Machine, Outcome};
use crate::kernel::text::{Doc, Notation};

/// The number of a configuration. Configurations are numbered in the order in which they are found.
pub type Vertex = u32;

/// Removes the vertices that no edge leads to, again and again. Any vertex that is left is on a loop or after one.
pub fn has_loop(vertices: usize, edges: &mut [(Vertex, Vertex)]) -> bool {
    edges.sort_unstable();
    let mut incoming = vec![0_u32; vertices];
    edges.iter().for_each(|(_, to)| incoming[*to as usize] += 1);
    let mut free: Vec<_> = (0..vertices as Vertex).filter(|vertex| incoming[*vertex as usize] == 0).collect();
    while let Some(vertex) = free.pop() {
        let leaving = &edges[edges.partition_point(|(from, _)| *from < vertex)..];
        for (_, to) in leaving.iter().take_while(|(from, _)| *from == vertex) {
            incoming[*to as usize] -= 1;
            free.extend((incoming[*to as usize] == 0).then_some(to));
        }
    }
    incoming.iter().any(|count| *count > 0)
}

#[derive(Default)]
pub struct Drawing {
    /// The configuration at each vertex, with the outcome if a run ends there.
    pub configurations: Vec<(Doc, Option<Outcome>)>,
    /// The edges, each with the rules of its step.
    pub steps: Vec<(Vertex, Vertex, String)>,
}

impl Drawing {
    pub(super) fn add<M: Machine + ?Sized>(&mut self, machine: &M) {
        self.configurations.push((machine.configuration(Notation::default()).whole, None));
    }

    /// Adds an edge only once. The search may take the same step again after different output.
    pub(super) fn join(&mut self, from: Vertex, to: Vertex, rules: String) {
        if self.steps.iter().all(|(known_from, known_to, known)| (*known_from, *known_to, known) != (from, to, &rules))
        {
            self.steps.push((from, to, rules));
        }
    }

    pub(super) fn end(&mut self, vertex: Vertex, outcome: Outcome) {
        self.configurations[vertex as usize].1 = Some(outcome);
    }
}
