//! What a run does with functions: which it binds to variables, which it applies, and what the calls give back.

use crate::kernel::data::Name;
use crate::kernel::text::{Application, Doc};

/// What a machine can tell about functions. Both methods are about the step to come.
pub trait Calls {
    /// The variable that the step binds by a `let` or by an application.
    fn binding(&self) -> Option<Binding>;

    /// The result of the application that was entered at this depth, if the step finishes it.
    fn result(&self, depth: usize) -> Option<Doc>;
}

pub enum Binding {
    Let(Name, Doc),
    Argument(Entered),
}

/// An application whose function's body is about to run.
#[derive(Clone)]
pub struct Entered {
    pub application: Application,
    pub parameter: Option<Name>,
    /// Whether the function gets its last argument. `insert 3` is no call, and `insert 3 [1]` is one.
    pub is_call: bool,
    /// How deep the machine is. An application that is entered inside this one is at least as deep.
    pub depth: usize,
}
