//! The semantics behind the `semtui` stepper, as a library: load a program, run it, and walk its trace.
//!
//! Terms, values and types are strings in the notes' notation, as in the command's JSON.
//!
//! ```
//! use semtui::{Outcome, Program};
//!
//! let program = Program::load("l := 3; !l + 1", Some("l2"))?;
//! assert_eq!(program.check()?.as_deref(), Some("int"));
//!
//! let run = program.run(None, 1_000)?;
//! assert_eq!((run.outcome, run.value.as_deref(), run.steps), (Outcome::Done, Some("4"), 4));
//!
//! let mut trace = program.trace(None)?;
//! let first = trace.step(1).expect("the run has four steps");
//! assert_eq!(first.rules, ["SEQ2", "ATR1"]);
//! assert_eq!(first.configuration, "⟨skip; !l + 1, {l ↦ 3}⟩");
//! # Ok::<(), semtui::Error>(())
//! ```
//!
//! # Threads and memory
//!
//! [`Run`], [`Step`], [`Error`] and [`Outcome`] are `Send` and `Sync`. [`Program`] and [`Trace`] are neither: send
//! the text, and load it on the thread that runs it.
//!
//! ```
//! fn crosses_threads<T: Send + Sync>() {}
//! crosses_threads::<(semtui::Run, semtui::Step, semtui::Error, semtui::Outcome)>();
//! ```
//!
//! A run ends with [`Outcome::Limit`] before it has taken 1 GiB. That is measured by how much the process grows
//! during the calls that record the run, so what the host holds does not count, unless another thread takes it then.

#![warn(missing_docs)]

mod api;
mod cli;
mod host;
mod kernel;
mod lang;
mod render;
mod rules;
mod tui;
mod workbench;

pub use api::{Error, Program, Run, Step, Trace};
/// The `semtui` command. It is public only for the binary's sake, and is no part of the API.
#[doc(hidden)]
pub use cli::main;
pub use kernel::semantics::Outcome;
