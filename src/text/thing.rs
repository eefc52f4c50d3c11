//! What a lecturer might give a name to. A language says what its things are, and `naming` chooses the names.

use std::ops::Range;
use std::rc::Rc;

use super::{Doc, Phrase, doc};
use crate::data::{Birth, Env, Name, Rows};

/// How many of the variables that a thing captures are told.
const MOST_CAPTURED: usize = 12;

/// A part of a document that may be printed as a name.
pub trait Thing {
    fn kind(&self) -> Kind;

    /// The thing written out.
    fn definition(&self) -> Phrase;

    /// `None` if it can't be told from others like it, and so must be written out.
    fn about(&self) -> Option<About>;
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Kind {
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

pub struct About {
    pub identity: Identity,
    /// The bytes of the source that it comes from.
    pub origin: Option<Range<usize>>,
    /// What has been put in place of its variables.
    pub captured: Vec<(Name, Doc)>,
    /// How it follows from an earlier one, as `s₁[x ↦ 2]`.
    pub update: Option<Doc>,
}

/// Two things of a kind with the same identity print the same.
#[derive(Clone, PartialEq, Eq, Hash, Debug)]
pub enum Identity {
    /// The only one of its kind.
    Sole,
    /// The language counts these itself.
    Numbered(u64),
    /// A node of the program, and the latest binding that it depends on.
    Made(u64, Birth),
    /// Whatever prints the same.
    Text,
}

impl From<Identity> for About {
    fn from(identity: Identity) -> About {
        About { identity, origin: None, captured: Vec::new(), update: None }
    }
}

impl About {
    /// A piece of the program as it was written.
    pub fn written(place: impl Into<u64>, origin: impl Into<Range<usize>>) -> About {
        About { origin: Some(origin.into()), ..Identity::Made(place.into(), Birth::NONE).into() }
    }

    /// The same piece, with what it takes from `env`: those of its `free` variables that it `reaches` there.
    /// Where they are not known, it is taken to use all.
    pub fn under<V>(
        self,
        env: &Env<V>,
        free: impl FnOnce() -> Option<Vec<Name>>,
        reaches: impl Fn(Name) -> bool,
        value: impl Fn(&V) -> Doc,
    ) -> About {
        let (Identity::Made(place, _), false) = (&self.identity, env.is_empty()) else { return self };
        let (birth, captured) = env.captured(free(), MOST_CAPTURED, reaches);
        let captured = captured.into_iter().map(|(name, captured)| (name, value(captured))).collect();
        About { identity: Identity::Made(*place, birth), captured, ..self }
    }
}

struct Described<S> {
    kind: Kind,
    subject: S,
    definition: fn(&S) -> Phrase,
    about: fn(&S) -> Option<About>,
}

impl<S> Thing for Described<S> {
    fn kind(&self) -> Kind {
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
    pub fn thing<S: 'static>(
        kind: Kind,
        subject: S,
        definition: fn(&S) -> Phrase,
        about: fn(&S) -> Option<About>,
    ) -> Phrase {
        let thing: Rc<dyn Thing> = Rc::new(Described { kind, subject, definition, about });
        Phrase::new(move |place| Doc::Thing(thing.clone(), place))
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
            Some(About { update, ..Identity::Numbered(rho.birth().ordinal()?).into() })
        };
        Phrase::thing(Kind::Environment(letter), (letter, rho.clone(), value, update), definition, about)
    }

    /// The same thing, but printed as `written` wherever it has no name. The two must differ only in their ties.
    pub fn written_as(self, written: Phrase) -> Phrase {
        Phrase::new(move |place| match self.at(place) {
            Doc::Thing(thing, place) => {
                let subject = (thing.clone(), written.clone());
                Phrase::thing(thing.kind(), subject, |(_, written)| written.clone(), |(thing, _)| thing.about())
                    .at(place)
            }
            _ => written.clone().grouped().at(place),
        })
    }

    /// A function's body. One that is itself a function only takes the next argument, and has no name of its own.
    pub fn body_of_function(self, is_function: bool) -> Phrase {
        if is_function { self.map(Doc::written_out) } else { self }
    }

    /// Written out, if it is an expression or a statement. A function or a loop keeps its name.
    pub fn looked_into(self) -> Phrase {
        self.map(|doc| match &doc {
            Doc::Thing(thing, _) if matches!(thing.kind(), Kind::Expression | Kind::Statement) => doc.written_out(),
            _ => doc,
        })
    }
}

impl Doc {
    /// Never a name itself, though its parts may be.
    pub fn written_out(self) -> Doc {
        match self {
            Doc::Thing(thing, place) => Doc::lazy(move || thing.definition().at(place)),
            other => other,
        }
    }

    /// A name even where names are off, as a block of code has in a listing.
    pub fn labelled(self) -> Doc {
        match self {
            Doc::Thing(thing, _) => Doc::Label(thing),
            other => other,
        }
    }
}
