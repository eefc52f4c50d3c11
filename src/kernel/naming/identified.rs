//! A nameable together with its identity, which is what the rest of `naming` works on.

use std::rc::Rc;

use crate::kernel::text::{Nameable, NameableKind, TermId, TermInfo};

#[derive(Clone)]
pub struct Identified {
    pub nameable: Rc<dyn Nameable>,
    pub kind: NameableKind,
    pub about: Rc<TermInfo>,
}

impl Identified {
    /// Returns `None` if the nameable has no identity.
    pub fn of(nameable: &Rc<dyn Nameable>) -> Option<Identified> {
        Some(Identified { about: Rc::new(nameable.about()?), kind: nameable.kind(), nameable: nameable.clone() })
    }
}

/// Distinguishes a nameable from all others, of any kind.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Key {
    /// The letter for the nameable's kind. It is `None` for every function, whatever name the function gets.
    pub letter: Option<&'static str>,
    pub identity: TermId,
    /// The printed term, if the identity is `TermId::Text`.
    pub text: Option<String>,
}
