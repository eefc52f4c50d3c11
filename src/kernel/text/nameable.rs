//! What a lecturer might give a name to. A language says what its things are, and `naming` chooses the names.

use std::ops::Range;
use std::rc::Rc;

use super::{Doc, Phrase, doc};
use crate::kernel::data::{BindingId, Env, Name, Rows};

/// A part of a document that may be printed as a name.
pub trait Nameable {
    fn kind(&self) -> NameableKind;

    /// The thing written out.
    fn definition(&self) -> Phrase;

    /// `None` if it can't be told from others like it, and so must be written out.
    fn about(&self) -> Option<About>;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Debug)]
pub enum NameableKind {
    /// With what the program calls it.
    Function(Option<Name>),
    /// A function as a machine holds it, which says little when it is written out.
    Closure(Option<Name>),
    /// A machine's form of a function that is shown beside it, and whose name it goes by.
    Counterpart(Option<Name>),
    Loop,
    Expression,
    Statement,
    Type,
    /// With its letter.
    Environment(&'static str),
    State,
    Code,
    /// With its letter.
    Assertion(&'static str),
}

impl NameableKind {
    pub fn is_function(self) -> bool {
        matches!(self, NameableKind::Function(_) | NameableKind::Closure(_) | NameableKind::Counterpart(_))
    }

    /// The variable that the program's text defines as this function.
    pub fn variable(self) -> Option<Name> {
        if let NameableKind::Function(name) | NameableKind::Closure(name) | NameableKind::Counterpart(name) = self {
            name
        } else {
            None
        }
    }
}

pub struct About {
    pub identity: Identity,
    /// The bytes of the source that it comes from.
    pub origin: Option<Range<usize>>,
    /// What has been put in place of its variables.
    pub captured: Vec<(Name, Doc)>,
    /// How it follows from an earlier one, as `s₁[x ↦ 2]`.
    pub update: Option<Doc>,
    /// The application that made it, if it is a function that still waits for more arguments.
    pub application: Option<Application>,
    /// Tells apart two closures that have one identity, because they differ only in bindings that they never use.
    pub unused_bindings: BindingId,
}

/// A function and one argument for it.
#[derive(Clone)]
pub struct Application {
    pub function: Phrase,
    pub argument: Phrase,
}

impl Application {
    pub fn doc(&self) -> Doc {
        Phrase::application(self.function.clone(), self.argument.clone()).doc()
    }
}

/// Two things of a kind with the same identity print the same.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Identity {
    /// The only one of its kind.
    Sole,
    /// The language counts these itself.
    Numbered(u64),
    /// A node of the program, and the latest binding that it depends on.
    Made(u64, BindingId),
    /// Whatever prints the same.
    Text,
}

impl From<Identity> for About {
    fn from(identity: Identity) -> About {
        let (captured, unused_bindings) = (Vec::new(), BindingId::NONE);
        About { identity, origin: None, captured, update: None, application: None, unused_bindings }
    }
}

impl About {
    /// A piece of the program as it was written.
    pub fn written(place: impl Into<u64>, origin: impl Into<Range<usize>>) -> About {
        About { origin: Some(origin.into()), ..Identity::Made(place.into(), BindingId::NONE).into() }
    }

    /// The same piece, with what it takes from `env`: those of its `free` variables that it `reaches` there.
    /// Where they are not known, it is taken to use all.
    pub fn under<V>(
        self,
        env: &Env<V>,
        free: Option<&[Name]>,
        reaches: impl Fn(Name) -> bool,
        value: impl Fn(&V) -> Doc,
    ) -> About {
        let (Identity::Made(place, _), false) = (&self.identity, env.is_empty()) else { return self };
        let captured = env.captured(free, reaches);
        let binding_id = captured.iter().map(|entry| entry.binding_id).max().unwrap_or(BindingId::NONE);
        let captured = captured.into_iter().map(|entry| (entry.name, value(entry.value))).collect();
        About { identity: Identity::Made(*place, binding_id), captured, ..self }
    }

    /// The same for a closure, which holds all of `env` and not only the bindings that it uses.
    pub fn closed_over<V>(self, env: &Env<V>, free: Option<&[Name]>, value: impl Fn(&V) -> Doc) -> About {
        let about = self.under(env, free, |_| true, value);
        let uses_newest = matches!(about.identity, Identity::Made(_, binding_id) if binding_id >= env.binding_id());
        About { unused_bindings: if uses_newest { BindingId::NONE } else { env.binding_id() }, ..about }
    }
}

struct Described<S> {
    kind: NameableKind,
    subject: S,
    definition: fn(&S) -> Phrase,
    about: fn(&S) -> Option<About>,
}

impl<S> Nameable for Described<S> {
    fn kind(&self) -> NameableKind {
        self.kind
    }

    fn definition(&self) -> Phrase {
        (self.definition)(&self.subject)
    }

    fn about(&self) -> Option<About> {
        (self.about)(&self.subject)
    }
}

impl Phrase {
    /// A subterm that may be printed as a name. Neither function is called until someone looks.
    pub fn nameable<S: 'static>(
        kind: NameableKind,
        subject: S,
        definition: fn(&S) -> Phrase,
        about: fn(&S) -> Option<About>,
    ) -> Phrase {
        let thing: Rc<dyn Nameable> = Rc::new(Described { kind, subject, definition, about });
        Phrase::new(move |place| Doc::Nameable(thing.clone(), place))
    }

    /// `{x ↦ 1}`, or `ρ₁`, without the bindings that are shadowed. `update` writes a binding onto an older one.
    pub fn environment<V: Clone>(
        letter: &'static str,
        rho: &Env<V>,
        value: Rc<dyn Fn(&V) -> Doc>,
        update: fn(Name, Doc) -> Doc,
    ) -> Phrase {
        type Subject<V> = (&'static str, Env<V>, Rc<dyn Fn(&V) -> Doc>, fn(Name, Doc) -> Doc);
        if rho.is_empty() {
            return Phrase::atom("{}".into());
        }
        let definition = |(_, rho, value, _): &Subject<V>| {
            let (value, visible) = (value.clone(), Rows::from_iter(rho.visible()));
            Phrase::atom(Doc::bindings("{", visible.map(move |_, (x, v)| (x.to_string(), value(&v))), "}"))
        };
        let about = |(letter, rho, value, update): &Subject<V>| {
            let ((x, v), older) = (rho.newest()?, Phrase::environment(letter, rho.older(), value.clone(), *update));
            let update = Some(doc![older.doc(), update(x, value(v))]);
            Some(About { update, ..Identity::Numbered(rho.binding_id().ordinal()?).into() })
        };
        Phrase::nameable(NameableKind::Environment(letter), (letter, rho.clone(), value, update), definition, about)
    }

    /// The same thing, but printed as `written` wherever it has no name. The two must differ only in their ties.
    pub fn written_as(self, written: Phrase) -> Phrase {
        Phrase::new(move |place| match self.at(place) {
            Doc::Nameable(thing, place) => {
                let subject = (thing.clone(), written.clone());
                Phrase::nameable(thing.kind(), subject, |(_, written)| written.clone(), |(thing, _)| thing.about())
                    .at(place)
            }
            _ => written.clone().grouped().at(place),
        })
    }

    /// The same phrase, but written as `short` gives it wherever names are on. That form needs no parentheses.
    pub fn with_shorthand(self, short: impl Fn() -> Option<Doc> + 'static) -> Phrase {
        let short: Rc<dyn Fn() -> Option<Doc>> = Rc::new(short);
        self.map(move |long| Doc::Shorthand(Rc::new(long), short.clone()))
    }

    /// A function's body. One that is itself a function only takes the next argument, and has no name of its own.
    pub fn body_of_function(self, is_function: bool) -> Phrase {
        if is_function { self.map(Doc::written_out) } else { self }
    }

    /// Written out, if it is an expression or a statement. A function or a loop keeps its name.
    pub fn looked_into(self) -> Phrase {
        self.map(|doc| match &doc {
            Doc::Nameable(thing, _) if matches!(thing.kind(), NameableKind::Expression | NameableKind::Statement) => {
                doc.written_out()
            }
            Doc::Shorthand(..) => doc.written_out(),
            _ => doc,
        })
    }
}

impl Doc {
    /// Never a name itself, though its parts may be.
    pub fn written_out(self) -> Doc {
        match self {
            Doc::Nameable(thing, place) => Doc::lazy(move || thing.definition().at(place)),
            Doc::Shorthand(long, short) => Doc::Shorthand(Rc::new(Doc::clone(&long).written_out()), short),
            other => other,
        }
    }

    /// A name even where names are off, as a block of code has in a listing.
    pub fn labelled(self) -> Doc {
        match self {
            Doc::Nameable(thing, _) => Doc::Label(thing),
            other => other,
        }
    }
}
