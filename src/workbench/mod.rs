//! What a user opens and asks for: programs, courses, examples, lectures, and the judge of written answers.
//!
//! This is the only place that knows which languages exist. It does not know how anything is shown.

pub mod examples;
pub mod judge;
pub mod lecture;
pub mod load;
pub mod request;
pub mod sources;
