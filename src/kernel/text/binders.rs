//! The names of bound variables in print.
//!
//! Machines put off substitution, so this is where capture is avoided: a binder is renamed just
//! where a free name, or a word that may also be a name, substituted into its scope, would otherwise seem bound by it.

use std::rc::Rc;

use super::{About, Class, Doc};
use crate::kernel::data::{Env, Name, primed};

/// How bound variables are printed.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Notation {
    #[default]
    AsWritten,
    /// By position, so that terms which differ only in those names print the same.
    Nameless,
}

#[derive(Clone)]
pub struct Binders {
    notation: Notation,
    /// What each enclosing binder is printed as.
    printed: Env<Name>,
    /// Whether a name may occur free, or `None` while searching a scope for one.
    may_be_free: Option<Rc<dyn Fn(Name) -> bool>>,
    /// The program's text, which a fresh name must not occur in.
    source: Rc<str>,
}

/// How much of a scope is searched. A longer one has its binder renamed, which is always safe.
const SEARCHED_PIECES: usize = 20_000;
/// A phrase with more pieces than this is taken to use every variable in scope.
const SURVEYED_PIECES: usize = 1_500;

impl Binders {
    pub fn new(notation: Notation, source: Rc<str>, may_be_free: impl Fn(Name) -> bool + 'static) -> Binders {
        Binders { notation, printed: Env::new(), may_be_free: Some(Rc::new(may_be_free)), source }
    }

    /// For a term that was substituted in, and so is out of the reach of the enclosing binders.
    pub fn outside(&self) -> Binders {
        Binders { printed: Env::new(), ..self.clone() }
    }

    pub fn get(&self, name: Name) -> Option<Name> {
        self.printed.get(name).copied()
    }

    /// Goes under a binder, and says what to call it. `scope` prints what it governs.
    pub fn bind(&self, name: Name, scope: impl Fn(&Binders) -> Doc) -> (Name, Binders) {
        let under = |printed| Binders { printed: self.printed.bind(name, printed), ..self.clone() };
        let printed = if self.notation == Notation::Nameless {
            // Counting from the outermost binder would not do: a substituted term starts again from none.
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

    /// A variable that one of these binders binds.
    pub fn variable(&self, name: Name) -> Option<Doc> {
        if self.notation == Notation::Nameless {
            return self.printed.iter().position(|(bound, _)| bound == name).map(|index| format!("#{index}").into());
        }
        self.get(name).map(Doc::from)
    }

    /// Whether one of these binders binds one of a phrase's `free` variables. `None` stands for any variable.
    pub fn bind_any_of(&self, free: Option<&[Name]>) -> bool {
        !self.printed.is_empty() && free.is_none_or(|free| free.iter().any(|name| self.get(*name).is_some()))
    }

    /// Tells a phrase with these `free` variables, as it is under `substitution`, from every other that is made from
    /// the same node.
    pub fn identify<V>(
        &self,
        written: About,
        free: Option<&[Name]>,
        substitution: &Env<V>,
        value: impl Fn(&V) -> Doc,
    ) -> Option<About> {
        if self.printed.iter().any(|(name, printed)| name != *printed) {
            return None;
        }
        Some(written.under(substitution, free, |name| self.get(name).is_none(), value))
    }
}

impl Doc {
    /// Those of a phrase with nothing substituted, or `None` if it is too long to tell.
    pub fn free_variables(&self) -> Option<Vec<Name>> {
        let (mut pending, mut free) = (vec![self.clone()], Vec::new());
        for _ in 0..SURVEYED_PIECES {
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
        _ => count > SEARCHED_PIECES,
    })
}
