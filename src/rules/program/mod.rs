//! A program in a language that a file defines. It is a term, a whole configuration, or a whole judgement.

mod load;
mod lower;
mod run;

pub use self::load::{read, starts};
pub use self::run::Program;
#[cfg(test)]
pub use self::run::ast;
