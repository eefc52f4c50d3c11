//! Abbreviates long terms, as a lecturer does on a board: `FAT`, `‹INSERT 3›`, `W`, `Γ₂`.
//!
//! Take `let a = mk 0 in a 1`. The printer marks the function that `mk 0` returns as a [`Nameable`]. A [`Survey`] of
//! the first steps sees that `a` is bound to it, so the [`Glossary`] calls it `A`. [`Names`] then prints the term as
//! `A 1`, and remembers what `A` means. Names are put only into documents that someone looks at, never into a run.

mod applications;
mod brevity;
mod glossary;
mod histories;
mod identified;
mod numbering;
mod reserved;
mod survey;

use std::cell::{LazyCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::applications::{application_name, named_after};
use self::brevity::{Site, deserves_descriptive_name, deserves_name};
pub use self::glossary::Glossary;
use self::identified::Identified;
pub use self::reserved::ascii_name;
pub use self::survey::Survey;
use crate::kernel::data::{Link, Name};
use crate::kernel::text::{Application, Charset, Class, Doc, Level, Nameable, NameableKind, TermId, doc};

/// Which nameables get names.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub enum NameScope {
    /// Only labels get names.
    Nothing,
    /// Labels and states get names, as in the derivations of the notes.
    States,
    #[default]
    Everything,
}

/// Puts names into documents, and remembers what each name means.
#[derive(Clone)]
pub struct Names(Rc<Shared>);

struct Shared {
    glossary: Rc<Glossary>,
    reach: NameScope,
    charset: Charset,
    /// The names that the user has asked to see written out.
    opened: Vec<String>,
    given: RefCell<Given>,
}

#[derive(Default)]
struct Given {
    in_order: Vec<String>,
    by_name: FxHashMap<String, Named>,
}

#[derive(Clone)]
struct Named {
    term: Identified,
    mentions: Option<Vec<Rc<dyn Nameable>>>,
}

/// What a name stands for. These documents may contain other names.
pub struct Meaning {
    pub name: String,
    pub kind: NameableKind,
    /// The term's number, if the language numbers such terms itself.
    pub number: Option<u64>,
    pub definition: Doc,
    /// The definition, with names for its long expressions too.
    pub outline: Doc,
    pub update: Option<Doc>,
    pub origin: Option<Range<usize>>,
    pub captured: Vec<(Name, Doc)>,
    /// Whether the name is one such as `‹MAP F›`, which explains itself.
    pub is_application: bool,
}

impl Names {
    pub fn new(glossary: &Rc<Glossary>, reach: NameScope, charset: Charset, opened: &[String]) -> Names {
        let (glossary, opened) = (glossary.clone(), opened.to_vec());
        Names(Rc::new(Shared { glossary, reach, charset, opened, given: RefCell::default() }))
    }

    pub fn reach(&self) -> NameScope {
        self.0.reach
    }

    pub fn charset(&self) -> Charset {
        self.0.charset
    }

    /// Returns a copy with the same settings, which has not given any name yet.
    pub fn fresh_copy(&self) -> Names {
        Names::new(&self.0.glossary, self.0.reach, self.0.charset, &self.0.opened)
    }

    /// Returns a function that puts names into a document. The work is done as the document is unfolded.
    pub fn abbreviator(&self) -> impl Fn(Doc) -> Doc + Clone + 'static + use<> {
        let names = self.clone();
        move |doc| names.put(&doc, Site::Term)
    }

    /// Returns `None` if this `Names` has not given that name.
    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        let Named { term, mentions } = self.0.given.borrow().by_name.get(name).cloned()?;
        // A name counts as given only once it is printed.
        let later = |doc: Doc, site| self.put(&Doc::lazy(move || doc.clone()), site);
        let (definition, about) = (term.nameable.definition().doc(), term.about);
        Some(Meaning {
            name: name.to_owned(),
            kind: term.kind,
            number: if let TermId::Numbered(number) = about.identity { Some(number) } else { None },
            definition: later(definition.clone(), Site::Definition),
            outline: later(definition, Site::Outline),
            update: about.update.clone().map(|update| later(update, Site::Definition)),
            origin: about.origin.clone(),
            captured: about.captured.iter().map(|(name, value)| (*name, later(value.clone(), Site::Term))).collect(),
            is_application: mentions.is_some(),
        })
    }

    /// The names inside a name such as `‹MAP F›`. They count as given from now on.
    pub fn mentioned_in(&self, name: &str) -> Vec<String> {
        let mentions = self.0.given.borrow().by_name.get(name).and_then(|named| named.mentions.clone());
        mentions.iter().flatten().filter_map(|function| Some(self.name(function, true)?.alias()?.to_owned())).collect()
    }

    /// Writes a call with all its arguments, as in `INSERT 3 [1, 2]`. The function is named even when names are off.
    pub fn call(&self, Application { function, argument }: &Application) -> Doc {
        let argument = self.put(&argument.inside(Level::Atom), Site::Term);
        let partial = function.doc().as_function().as_ref().and_then(Identified::of);
        let partial = partial.filter(|function| application_name(&self.0.glossary, function).is_some());
        let function = match partial.and_then(|function| named_after(&self.0.glossary, &function)) {
            Some((earlier, suffix)) if suffix.is_empty() => self.call(&earlier),
            _ => self.put(&function.inside(Level::Apply).labelled(), Site::Term),
        };
        doc![function, " ", argument]
    }

    /// The meanings of the names given so far. It includes any names that are given while the iterator is in use.
    pub fn given(&self) -> impl Iterator<Item = Meaning> {
        (0..).map_while(|nth| {
            let name = self.0.given.borrow().in_order.get(nth).cloned()?;
            self.meaning(&name)
        })
    }

    fn put(&self, doc: &Doc, site: Site) -> Doc {
        let inner = |doc: &Doc| Rc::new(self.put(doc, site));
        match doc {
            Doc::Row(parts) => parts.iter().map(|part| self.put(part, site)).collect(),
            // A definition does not show the highlights of the current step.
            Doc::Marked(_, part) | Doc::Tied(_, part) if site != Site::Term => self.put(part, site),
            Doc::Marked(mark, part) => Doc::Marked(*mark, inner(part)),
            Doc::Tied(tie, part) => Doc::Tied(*tie, inner(part)),
            Doc::Label(term) if let Some(name) = self.name(term, true) => name,
            Doc::Nameable(term, _) if let Some(name) = self.name_if_wanted(term, site) => name,
            Doc::Shorthand(long, short) => {
                let short = (self.0.reach == NameScope::Everything).then(|| short()).flatten();
                self.put(short.as_ref().unwrap_or(long), site)
            }
            Doc::Lazy(_) | Doc::Nameable(..) | Doc::Label(_) => {
                let subterm = doc.clone();
                Doc::Lazy(self.cached(site, move || subterm.unfolded().unwrap_or_default()))
            }
            Doc::Spine(height, unfold) => {
                let unfold = unfold.clone();
                Doc::Spine(*height, self.cached(site, move || unfold()))
            }
            Doc::Frames(depth, under) => {
                let (names, under, known) = (self.clone(), under.clone(), RefCell::new(FxHashMap::default()));
                let named = move |shown| {
                    known.borrow_mut().entry(shown).or_insert_with(|| names.put(&under(shown), site)).clone()
                };
                Doc::Frames(*depth, Rc::new(named))
            }
            leaf => leaf.clone(),
        }
    }

    /// A screen lays a document out several times, so the result of putting names into a subterm is kept.
    fn cached(&self, site: Site, unfold: impl Fn() -> Doc + 'static) -> Rc<dyn Fn() -> Doc> {
        let names = self.clone();
        // A chain of kept subterms may be as long as the term is deep, so it needs links to be dropped safely.
        let kept = LazyCell::new(move || Link::new(names.put(&unfold(), site)));
        Rc::new(move || Doc::clone(&kept))
    }

    fn name_if_wanted(&self, nameable: &Rc<dyn Nameable>, site: Site) -> Option<Doc> {
        let is_wanted = match self.0.reach {
            NameScope::Nothing => false,
            NameScope::States => nameable.kind() == NameableKind::State,
            NameScope::Everything => deserves_name(&**nameable, site) || self.has_descriptive_name(nameable),
        };
        if is_wanted { self.name(nameable, false) } else { None }
    }

    /// Whether it is a function that is not very short, and that the run gives a better name than a number.
    fn has_descriptive_name(&self, nameable: &Rc<dyn Nameable>) -> bool {
        let glossary = &self.0.glossary;
        let has_variable = |term: &_| glossary.key(term).is_some_and(|key| glossary.histories.variable(&key).is_some());
        let is_known = |term| has_variable(&term) || application_name(glossary, &term).is_some();
        let is_long_function = nameable.kind().is_function() && deserves_descriptive_name(&**nameable);
        is_long_function && Identified::of(nameable).is_some_and(is_known)
    }

    fn name(&self, nameable: &Rc<dyn Nameable>, is_label: bool) -> Option<Doc> {
        let (term, glossary) = (Identified::of(nameable)?, &self.0.glossary);
        let spelling = application_name(glossary, &term).or_else(|| glossary.letter_name(&term))?;
        let name = spelling.doc().print(self.0.charset);
        if !is_label && self.0.opened.contains(&name) {
            return None;
        }
        let (doc, mut given) = (Doc::text(&name, Class::Alias), self.0.given.borrow_mut());
        let known = given.by_name.get(&name).map(|named| named.term.kind);
        given.in_order.extend(known.is_none().then(|| name.clone()));
        // The function in the term explains a name better than the machine's closure for it does.
        if known.is_none_or(|kind| matches!(kind, NameableKind::CompanionClosure(_))) {
            given.by_name.insert(name, Named { term, mentions: spelling.mentions });
        }
        Some(doc)
    }
}

impl Meaning {
    /// Writes `name = text`.
    pub fn equation(&self, text: &Doc) -> Doc {
        doc![Doc::text(&self.name, Class::Alias), " = ", text]
    }
}
