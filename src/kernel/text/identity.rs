//! What kind of term a nameable is, and which term of that kind it is.

use crate::kernel::data::{BindingId, Name};

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum NameableKind {
    /// A function, with the variable that the program defines as it.
    Function(Option<Name>),
    /// A function as a machine holds it. It always gets a name, because its written form says little.
    Closure(Option<Name>),
    /// A closure in a machine that runs beside the term. It has the same name as the term's function.
    CompanionClosure(Option<Name>),
    Loop,
    Expression,
    Statement,
    Type,
    /// An environment, with the letter for its names, such as `ρ`.
    Environment(&'static str),
    State,
    Code,
    /// An assertion, with the letter for its names.
    Assertion(&'static str),
}

impl NameableKind {
    pub fn is_function(self) -> bool {
        matches!(self, NameableKind::Function(_) | NameableKind::Closure(_) | NameableKind::CompanionClosure(_))
    }

    pub fn is_expression_or_statement(self) -> bool {
        matches!(self, NameableKind::Expression | NameableKind::Statement)
    }

    /// The variable that the program's text defines as this function.
    pub fn variable(self) -> Option<Name> {
        let (Self::Function(name) | Self::Closure(name) | Self::CompanionClosure(name)) = self else { return None };
        name
    }
}

/// Two nameables that have the same kind and the same identity print the same.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum TermId {
    /// There is only one nameable of this kind.
    Unique,
    /// The language numbers these nameables itself.
    Numbered(u64),
    /// A node of the program, and the newest binding that it depends on.
    Node(u64, BindingId),
    /// The printed text is the identity.
    Text,
}
