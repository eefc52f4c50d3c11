//! Documents, which hold text as a lazy tree.
//!
//! `1 + 2 * 3` is roughly `Row[1, " + ", Lazy(f)]`. The function `f` builds `2 * 3`, and is called only when there is
//! room to print more than `1 + …`. So a document costs only as much as the part of it that is printed.
//!
//! The types in this file contain each other. `build.rs`, `phrase.rs` and `nameable.rs` construct them.

use std::ops::Range;
use std::rc::Rc;

use super::{Class, Mark, NameableKind, Place, TermId, Tie};
use crate::kernel::data::{BindingId, Int, Name};

#[derive(Clone)]
pub enum Doc {
    Word(&'static str, Class),
    Text(Rc<str>, Class),
    Int(Int),
    /// A symbol, and the ASCII spelling that replaces its usual one.
    Symbol(&'static str, &'static str),
    /// A space. If its subterm does not fit on one line, it is a line break with this indent.
    Break(u8),
    Row(Rc<[Doc]>),
    Marked(Mark, Rc<Doc>),
    /// The value of one of a rule's metavariables.
    Tied(Tie, Rc<Doc>),
    /// A subterm, which may be elided.
    Lazy(Rc<dyn Fn() -> Doc>),
    /// A subterm that `naming` may replace by a name. Otherwise it prints like any other subterm.
    Nameable(Rc<dyn Nameable>, Place),
    /// A subterm that is replaced by its name even when names are off.
    Label(Rc<dyn Nameable>),
    /// A subterm, and a function that finds a shorter form to use when names are on, such as `[1]` for `1 :: nil`.
    Shorthand(Rc<Doc>, Rc<dyn Fn() -> Option<Doc>>),
    /// A subterm that contains the redex, with its height above the redex. It is never elided.
    Spine(usize, Rc<dyn Fn() -> Doc>),
    /// A redex inside this many frames, and a function that prints it inside only the innermost n of them.
    Frames(usize, Rc<dyn Fn(usize) -> Doc>),
}

/// A term that becomes a document once it knows its place, because the place decides whether it needs parentheses.
#[derive(Clone)]
pub struct Phrase(Rc<dyn Fn(Place) -> Doc>);

/// A part of a document that may be printed as a name.
pub trait Nameable {
    fn kind(&self) -> NameableKind;

    /// The term written out in full.
    fn definition(&self) -> Phrase;

    /// Returns `None` if the term can't be distinguished from similar ones. It then gets no name.
    fn about(&self) -> Option<TermInfo>;
}

/// What `naming` needs to know about a [`Nameable`].
pub struct TermInfo {
    pub identity: TermId,
    /// The bytes of the source that it comes from.
    pub origin: Option<Range<usize>>,
    /// The values that have been substituted for its variables.
    pub captured: Vec<(Name, Doc)>,
    /// How it differs from an earlier state or environment, as in `s₁[x ↦ 2]`.
    pub update: Option<Doc>,
    /// The application that made it, if it is a function that still needs more arguments.
    pub application: Option<Application>,
    /// Distinguishes two closures that have the same identity, and differ only in bindings that they never use.
    pub unused_bindings: BindingId,
}

/// A function and one argument for it.
#[derive(Clone)]
pub struct Application {
    pub function: Phrase,
    pub argument: Phrase,
}

impl Doc {
    pub const EMPTY: Doc = Doc::Word("", Class::Plain);

    /// Builds the content of a subterm that may be elided. Returns `None` for any other document.
    pub fn unfolded(&self) -> Option<Doc> {
        match self {
            Doc::Lazy(unfold) => Some(unfold()),
            Doc::Nameable(nameable, place) => Some(nameable.definition().at(*place)),
            Doc::Label(nameable) => Some(nameable.definition().doc()),
            _ => None,
        }
    }

    pub fn may_be_elided(&self) -> bool {
        matches!(self, Doc::Lazy(_) | Doc::Nameable(..) | Doc::Label(_))
    }

    /// Whether the document is a word, a number or a space.
    pub fn is_leaf(&self) -> bool {
        matches!(self, Doc::Word(..) | Doc::Text(..) | Doc::Int(_) | Doc::Symbol(..) | Doc::Break(_))
    }

    pub fn as_function(&self) -> Option<Rc<dyn Nameable>> {
        let (Doc::Nameable(nameable, _) | Doc::Label(nameable)) = self else { return None };
        nameable.kind().is_function().then(|| nameable.clone())
    }

    /// Returns the text if the whole document is one name that `naming` has given.
    pub fn alias(&self) -> Option<&str> {
        if let Doc::Text(name, Class::Alias) = self { Some(name) } else { None }
    }

    pub fn is_numeral(&self) -> bool {
        match self {
            Doc::Marked(_, inner) | Doc::Tied(_, inner) => inner.is_numeral(),
            Doc::Spine(0, unfold) => unfold().is_numeral(),
            other => matches!(other, Doc::Int(_)),
        }
    }
}

impl Phrase {
    pub fn new(print: impl Fn(Place) -> Doc + 'static) -> Phrase {
        Phrase(Rc::new(print))
    }

    pub fn at(&self, place: Place) -> Doc {
        (self.0)(place)
    }

    /// Prints the phrase by itself, where it needs no parentheses.
    pub fn doc(&self) -> Doc {
        self.at(Place::ENCLOSED)
    }
}
