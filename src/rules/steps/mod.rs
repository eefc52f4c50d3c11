//! The machine for a step judgement. It follows the `plan` to the redex, and applies an axiom there if it can.
//! Every other step is found by the search.

mod calls;
mod machine;
mod reduction;
mod state;
mod stuck;
mod view;
mod zipper;

pub use self::state::Steps;
