//! The graph of configurations, for Graphviz.

use std::io::{self, Write};

use crate::kernel::explore::Drawing;
use crate::kernel::semantics::Outcome;
use crate::kernel::text::Charset;

/// A longer configuration is elided.
const WIDEST: usize = 200;

pub fn graph(out: &mut dyn Write, drawing: &Drawing, charset: Charset) -> io::Result<()> {
    writeln!(out, "digraph configurations {{")?;
    writeln!(out, "  node [shape=box, style=rounded];")?;
    for (vertex, (configuration, outcome)) in drawing.configurations.iter().enumerate() {
        let look = match outcome {
            None => "",
            Some(Outcome::Done) => ", peripheries=2",
            Some(_) => ", shape=octagon, style=solid",
        };
        writeln!(out, "  c{vertex} [label={}{look}];", quoted(&configuration.line(WIDEST, charset).to_string()))?;
    }
    for (from, to, rules) in &drawing.steps {
        writeln!(out, "  c{from} -> c{to} [label={}];", quoted(&charset.spell(rules)))?;
    }
    writeln!(out, "}}")
}

/// Graphviz reads escapes and HTML entities in a label.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;"))
}
