//! Tests of the binary and of the public API. They are one program, which links once.

#![allow(clippy::disallowed_methods, clippy::disallowed_types, clippy::disallowed_macros)]

#[cfg(unix)]
mod browser;
mod cases;
mod commands;
mod courses;
#[cfg(unix)]
mod docs;
mod fuzz;
mod imports;
mod latex;
mod lectures;
mod messages;
mod properties;
#[cfg(unix)]
mod solvers;
mod support;
#[cfg(unix)]
mod terminal;
mod testing;
#[cfg(windows)]
mod windows;
