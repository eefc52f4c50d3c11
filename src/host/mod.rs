//! Everything that touches the world outside semtui: files, other programs, the clock and the memory in use.
//!
//! `clippy.toml` forbids those things everywhere else, except in the terminal code and the command line.

#![allow(clippy::disallowed_methods, clippy::disallowed_types)]

pub mod clock;
pub mod executables;
pub mod files;
pub mod memory;
pub mod solver;
