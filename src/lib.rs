#![allow(dead_code, unused_imports)]
mod data;
mod lang;
mod semantics;
mod syntax;
mod text;
mod trace;
mod types;
