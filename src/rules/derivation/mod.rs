//! The machine for a judgement that is not a step, such as a typing. Its steps are the steps of the search.

mod machine;
mod state;
mod view;

pub use self::state::Deriving;
