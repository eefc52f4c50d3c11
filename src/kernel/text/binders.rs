//! Chooses how bound variables are printed.
//!
//! Machines delay substitution, so it is the printer that avoids capture. `fn y => x`, with a free `y` substituted for
//! `x`, prints as `fn y' => y`. A binder is renamed only if it would otherwise seem to bind such a name, or a keyword
//! or a constant that is spelled the same.

use std::rc::Rc;

use super::{Class, Doc, TermInfo};
use crate::kernel::data::{Env, Name, primed};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    AsWritten,
    /// A bound variable prints as its de Bruijn index, so terms that differ only in bound names print the same.
    Nameless,
}

#[derive(Clone)]
pub struct Binders {
    notation: Notation,
    /// The name that is printed for each enclosing binder.
    printed: Env<Name>,
    /// Tests whether a name may occur free. It is `None` while we search a scope for that name.
    may_be_free: Option<Rc<dyn Fn(Name) -> bool>>,
    /// The program's text, with its names in their plain spelling. A fresh name must not occur in it.
    source: Rc<str>,
}

/// If a scope is longer than this, its binder is renamed without further search. That is always safe.
const MOST_LEAVES_SEARCHED: usize = 20_000;
/// A term with more parts than this is assumed to use every variable in scope.
const MOST_PARTS_FOR_FREE_VARIABLES: usize = 1_500;

impl Binders {
    pub fn new(notation: Notation, source: Rc<str>, may_be_free: impl Fn(Name) -> bool + 'static) -> Binders {
        Binders { notation, printed: Env::new(), may_be_free: Some(Rc::new(may_be_free)), source }
    }

    /// The binders for a term that was substituted in. The enclosing binders do not bind anything in such a term.
    pub fn outside(&self) -> Binders {
        Binders { printed: Env::new(), ..self.clone() }
    }

    pub fn get(&self, name: Name) -> Option<Name> {
        self.printed.get(name).copied()
    }

    /// Enters a binder. Returns the name to print for it, and the binders inside it. `scope` prints its scope.
    pub fn bind(&self, name: Name, scope: impl Fn(&Binders) -> Doc) -> (Name, Binders) {
        let under = |printed| Binders { printed: self.printed.bind(name, printed), ..self.clone() };
        let printed = if self.notation == Notation::Nameless {
            // Numbering binders from the outermost would fail, because a substituted term starts again from zero.
            Name::new("#")
        } else if self.may_be_free.as_ref().is_some_and(|may_be_free| may_be_free(name))
            && mentions(&scope(&Binders { may_be_free: None, ..under(name) }), name)
        {
            let in_use =
                |fresh: &str| self.printed.iter().any(|(other, printed)| other != name && printed.as_str() == fresh);
            primed(name, |fresh| self.source.contains(fresh) || in_use(fresh))
        } else {
            name
        };
        (printed, under(printed))
    }

    /// Returns `None` if none of these binders binds the variable.
    pub fn variable(&self, name: Name) -> Option<Doc> {
        if self.notation == Notation::Nameless {
            return self.printed.iter().position(|(bound, _)| bound == name).map(|index| format!("#{index}").into());
        }
        self.get(name).map(Doc::from)
    }

    /// Whether these binders bind any of a term's `free` variables. `None` means that any variable may be free.
    pub fn bind_any_of(&self, free: Option<&[Name]>) -> bool {
        !self.printed.is_empty() && free.is_none_or(|free| free.iter().any(|name| self.get(*name).is_some()))
    }

    /// Distinguishes a term under `substitution` from other terms that come from the same node of the program. Returns
    /// Returns `None` if an enclosing binder has been renamed.
    pub fn identify<V>(
        &self,
        written: TermInfo,
        free: Option<&[Name]>,
        substitution: &Env<V>,
        value: impl Fn(&V) -> Doc,
    ) -> Option<TermInfo> {
        if self.printed.iter().any(|(name, printed)| name != *printed) {
            return None;
        }
        Some(written.under(substitution, free, |name| self.get(name).is_none(), value))
    }
}

impl Doc {
    /// The free variables of a term in which nothing is substituted. Returns `None` if the term is too long.
    pub fn free_variables(&self) -> Option<Vec<Name>> {
        let (mut pending, mut free) = (vec![self.clone()], Vec::new());
        for _ in 0..MOST_PARTS_FOR_FREE_VARIABLES {
            match pending.pop() {
                None => return Some(free),
                Some(Doc::Word(word, Class::Free)) => free.push(Name::new(word)),
                Some(Doc::Row(parts)) => pending.extend(parts.iter().cloned()),
                Some(Doc::Shorthand(long, _)) => pending.push(Doc::clone(&long)),
                Some(other) => pending.extend(other.unfolded()),
            }
        }
        None
    }
}

fn mentions(scope: &Doc, name: Name) -> bool {
    scope.leaves().enumerate().any(|(count, leaf)| match leaf {
        Doc::Word(word, Class::Free | Class::Keyword | Class::Constant) if word == name.as_str() => true,
        Doc::Text(text, Class::Free) if *text == *name.as_str() => true,
        _ => count > MOST_LEAVES_SEARCHED,
    })
}
