//! What a machine offers so that its calls can be followed: which functions it binds and applies, and their results.

use crate::kernel::data::Name;
use crate::kernel::text::{Application, Doc};

/// Both methods describe the next step.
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
    /// Whether the function gets its last argument. `insert 3` is not a call, but `insert 3 [1]` is.
    pub is_call: bool,
    /// The depth of the machine. An application that is entered inside this one is at least as deep.
    pub depth: usize,
}
