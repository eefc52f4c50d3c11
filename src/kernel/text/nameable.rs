//! Builds the subterms that a lecturer might abbreviate. A language marks them, and `naming` chooses their names.

use std::ops::Range;
use std::rc::Rc;

use super::{Application, Doc, Nameable, NameableKind, Phrase, TermId, TermInfo, doc};
use crate::kernel::data::{BindingId, Env, Name, Rows};

impl Application {
    pub fn doc(&self) -> Doc {
        Phrase::application(self.function.clone(), self.argument.clone()).doc()
    }
}

impl From<TermId> for TermInfo {
    fn from(identity: TermId) -> TermInfo {
        let (captured, unused_bindings) = (Vec::new(), BindingId::NONE);
        TermInfo { identity, origin: None, captured, update: None, application: None, unused_bindings }
    }
}

impl TermInfo {
    /// Describes a part of the program as it was written, with nothing substituted.
    pub fn written(node: impl Into<u64>, origin: impl Into<Range<usize>>) -> TermInfo {
        TermInfo { origin: Some(origin.into()), ..TermId::Node(node.into(), BindingId::NONE).into() }
    }

    /// Adds the values that the term takes from `env`. See [`Env::captured`] for `free` and `is_looked_up`.
    pub fn under<V>(
        self,
        env: &Env<V>,
        free: Option<&[Name]>,
        is_looked_up: impl Fn(Name) -> bool,
        value: impl Fn(&V) -> Doc,
    ) -> TermInfo {
        let (TermId::Node(node, _), false) = (&self.identity, env.is_empty()) else { return self };
        let captured = env.captured(free, is_looked_up);
        let binding_id = captured.iter().map(|entry| entry.binding_id).max().unwrap_or(BindingId::NONE);
        let captured = captured.into_iter().map(|entry| (entry.name, value(entry.value))).collect();
        TermInfo { identity: TermId::Node(*node, binding_id), captured, ..self }
    }

    /// Works like `under`, for a closure. A closure holds all of `env`, and not only the bindings that it uses.
    pub fn closed_over<V>(self, env: &Env<V>, free: Option<&[Name]>, value: impl Fn(&V) -> Doc) -> TermInfo {
        let about = self.under(env, free, |_| true, value);
        let uses_newest = matches!(about.identity, TermId::Node(_, binding_id) if binding_id >= env.binding_id());
        TermInfo { unused_bindings: if uses_newest { BindingId::NONE } else { env.binding_id() }, ..about }
    }
}

struct LazyNameable<S> {
    kind: NameableKind,
    subject: S,
    definition: fn(&S) -> Phrase,
    about: fn(&S) -> Option<TermInfo>,
}

impl<S> Nameable for LazyNameable<S> {
    fn kind(&self) -> NameableKind {
        self.kind
    }

    fn definition(&self) -> Phrase {
        (self.definition)(&self.subject)
    }

    fn about(&self) -> Option<TermInfo> {
        (self.about)(&self.subject)
    }
}

impl Phrase {
    /// A subterm that may be printed as a name. `definition` and `about` are called only when they are needed.
    pub fn nameable<S: 'static>(
        kind: NameableKind,
        subject: S,
        definition: fn(&S) -> Phrase,
        about: fn(&S) -> Option<TermInfo>,
    ) -> Phrase {
        let nameable: Rc<dyn Nameable> = Rc::new(LazyNameable { kind, subject, definition, about });
        Phrase::new(move |place| Doc::Nameable(nameable.clone(), place))
    }

    /// `{x ↦ 1}` or `ρ₁`, without shadowed bindings. `update` writes the newest binding after an older environment.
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
            Some(TermInfo { update, ..TermId::Numbered(rho.binding_id().ordinal()?).into() })
        };
        Phrase::nameable(NameableKind::Environment(letter), (letter, rho.clone(), value, update), definition, about)
    }

    /// Keeps the name of `self`, but prints `written` where no name is used. The two must differ only in their ties.
    pub fn written_as(self, written: Phrase) -> Phrase {
        Phrase::new(move |place| match self.at(place) {
            Doc::Nameable(nameable, place) => {
                let (kind, both) = (nameable.kind(), (written.clone(), nameable));
                Phrase::nameable(kind, both, |(written, _)| written.clone(), |(_, nameable)| nameable.about()).at(place)
            }
            _ => written.clone().grouped().at(place),
        })
    }

    /// Adds a shorter form, which is used when names are on. That form must not need parentheses.
    pub fn with_shorthand(self, short: impl Fn() -> Option<Doc> + 'static) -> Phrase {
        let short: Rc<dyn Fn() -> Option<Doc>> = Rc::new(short);
        self.map(move |long| Doc::Shorthand(Rc::new(long), short.clone()))
    }

    /// Marks a function's body. If the body is a function too, it only takes the next argument, so it gets no name.
    pub fn body_of_function(self, is_function: bool) -> Phrase {
        if is_function { self.map(Doc::written_out) } else { self }
    }

    /// Stops an expression or a statement from being replaced by a name. A function or a loop keeps its name.
    pub fn unnamed(self) -> Phrase {
        self.map(|doc| match &doc {
            Doc::Nameable(nameable, _) if !nameable.kind().is_expression_or_statement() => doc,
            _ => doc.written_out(),
        })
    }
}

impl Doc {
    /// Stops the document from being replaced by a name. Its parts may still be replaced.
    pub fn written_out(self) -> Doc {
        match self {
            Doc::Nameable(nameable, place) => Doc::lazy(move || nameable.definition().at(place)),
            Doc::Shorthand(long, short) => Doc::Shorthand(Rc::new(Doc::clone(&long).written_out()), short),
            other => other,
        }
    }

    /// Makes the document a name even when names are off, as a block of code is in a listing.
    pub fn labelled(self) -> Doc {
        match self {
            Doc::Nameable(nameable, _) => Doc::Label(nameable),
            other => other,
        }
    }
}
