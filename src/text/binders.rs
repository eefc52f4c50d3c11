//! The names of bound variables in print.
//!
//! Machines put off substitution, so this is where capture is avoided: a binder is renamed just
//! where a free name, substituted into its scope, would otherwise seem bound by it.

use std::rc::Rc;

use super::{Class, Doc};
use crate::data::{Env, Name, primed};

/// Choices of how to print that change nothing about a run.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Notation {
    /// Show a function that has a name as that name.
    pub fold_functions: bool,
    /// Name bound variables by position, so that terms which differ only in those names print the same.
    pub number_binders: bool,
    /// Write states as s₀, s₁, …, for where a legend is shown.
    pub name_states: bool,
}

#[derive(Clone)]
pub struct Binders {
    pub notation: Notation,
    /// What each enclosing binder is printed as.
    printed: Env<Name>,
    /// Whether a name may occur free, or `None` while searching a scope for one.
    may_be_free: Option<Rc<dyn Fn(Name) -> bool>>,
    /// The program's text, which a fresh name must not occur in.
    source: Rc<str>,
}

/// How much of a scope is searched. A longer one has its binder renamed, which is always safe.
const SEARCHED_PIECES: usize = 20_000;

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
        let printed = if self.notation.number_binders {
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
        if self.notation.number_binders {
            return self.printed.iter().position(|(bound, _)| bound == name).map(|index| format!("#{index}").into());
        }
        self.get(name).map(Doc::from)
    }
}

fn mentions(scope: &Doc, name: Name) -> bool {
    scope.leaves().enumerate().any(|(count, leaf)| match leaf {
        Doc::Word(word, Class::Free) if word == name.as_str() => true,
        Doc::Text(text, Class::Free) if *text == *name.as_str() => true,
        _ => count > SEARCHED_PIECES,
    })
}
