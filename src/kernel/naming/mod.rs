//! Names for whatever is long and stays the same: `FAT`, `‹INSERT 3›`, `W`, `Γ₂`.
//!
//! Languages mark the things that may have one. Nothing is done about them until someone looks.

mod brevity;
mod functions;
mod glossary;
mod reserved;
mod survey;

use std::cell::{OnceCell, RefCell};
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::brevity::{Setting, deserves_name, deserves_telling_name};
pub use self::glossary::Glossary;
pub use self::reserved::plain;
pub use self::survey::Survey;
use crate::kernel::data::{Link, Name};
use crate::kernel::text::{About, Application, Charset, Class, Doc, Identity, Level, Nameable, NameableKind, doc};

/// What is given a name.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub enum Reach {
    /// Only labels.
    Nothing,
    /// States, as the notes name them in a derivation.
    States,
    #[default]
    Everything,
}

/// Puts names into documents, and remembers what those stand for.
#[derive(Clone)]
pub struct Names(Rc<Namer>);

struct Namer {
    glossary: Rc<Glossary>,
    reach: Reach,
    charset: Charset,
    /// Those that the user has asked to see written out.
    opened: Vec<String>,
    given: RefCell<Given>,
}

#[derive(Default)]
struct Given {
    in_order: Vec<String>,
    things: FxHashMap<String, Named>,
}

#[derive(Clone)]
struct Named {
    thing: Rc<dyn Nameable>,
    about: Rc<About>,
    mentions: Option<Vec<Rc<dyn Nameable>>>,
}

/// What a name stands for. Its documents may hold other names.
pub struct Meaning {
    pub name: String,
    pub kind: NameableKind,
    /// Its place among the things that the run counts.
    pub number: Option<u64>,
    pub definition: Doc,
    /// The definition, with names for its long expressions too.
    pub outline: Doc,
    pub update: Option<Doc>,
    pub origin: Option<Range<usize>>,
    pub captured: Vec<(Name, Doc)>,
    /// Whether it is a name such as `‹MAP F›`, which explains itself.
    pub is_application: bool,
}

impl Names {
    pub fn new(glossary: &Rc<Glossary>, reach: Reach, charset: Charset, opened: &[String]) -> Names {
        let (glossary, opened) = (glossary.clone(), opened.to_vec());
        Names(Rc::new(Namer { glossary, reach, charset, opened, given: RefCell::default() }))
    }

    pub fn reach(&self) -> Reach {
        self.0.reach
    }

    pub fn charset(&self) -> Charset {
        self.0.charset
    }

    /// The same, as if none had been given yet.
    pub fn afresh(&self) -> Names {
        Names::new(&self.0.glossary, self.0.reach, self.0.charset, &self.0.opened)
    }

    /// A function that puts names into a document, as far as that is unfolded.
    pub fn putter(&self) -> impl Fn(Doc) -> Doc + Clone + 'static + use<> {
        let names = self.clone();
        move |doc| names.put(&doc, Setting::Term)
    }

    /// `None` unless it has been given here.
    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        let Named { thing, about, mentions } = self.0.given.borrow().things.get(name).cloned()?;
        // A name counts as given only once it is printed.
        let later = |doc: Doc, setting| self.put(&Doc::lazy(move || doc.clone()), setting);
        let definition = thing.definition().doc();
        Some(Meaning {
            name: name.to_owned(),
            kind: thing.kind(),
            number: if let Identity::Numbered(number) = about.identity { Some(number) } else { None },
            definition: later(definition.clone(), Setting::Definition),
            outline: later(definition, Setting::Outline),
            update: about.update.clone().map(|update| later(update, Setting::Definition)),
            origin: about.origin.clone(),
            captured: about.captured.iter().map(|(name, value)| (*name, later(value.clone(), Setting::Term))).collect(),
            is_application: mentions.is_some(),
        })
    }

    /// The names inside a name such as `‹MAP F›`. They count as given from now on.
    pub fn mentioned_in(&self, name: &str) -> Vec<String> {
        let things = self.0.given.borrow().things.get(name).and_then(|named| named.mentions.clone());
        things.iter().flatten().filter_map(|thing| Some(self.name(thing, true)?.alias()?.to_owned())).collect()
    }

    /// A call with all its arguments, as `INSERT 3 [1, 2]`. The function goes by its name even where names are off.
    pub fn call(&self, Application { function, argument }: &Application) -> Doc {
        let argument = self.put(&argument.inside(Level::Atom), Setting::Term);
        let earlier = function.doc().as_function().and_then(|thing| {
            let about = thing.about()?;
            self.0.glossary.application_name(&*thing, &about)?;
            self.0.glossary.named_after(&*thing, &about).filter(|(_, suffix)| suffix.is_empty())
        });
        let function = match earlier {
            Some((earlier, _)) => self.call(&earlier),
            None => self.put(&function.inside(Level::Apply).labelled(), Setting::Term),
        };
        doc![function, " ", argument]
    }

    /// Those given so far, and any more that are given while this is being read.
    pub fn given(&self) -> impl Iterator<Item = Meaning> {
        (0..).map_while(|nth| {
            let name = self.0.given.borrow().in_order.get(nth).cloned()?;
            self.meaning(&name)
        })
    }

    fn put(&self, doc: &Doc, setting: Setting) -> Doc {
        let inner = |doc: &Doc| Rc::new(self.put(doc, setting));
        match doc {
            Doc::Row(parts) => parts.iter().map(|part| self.put(part, setting)).collect(),
            // What a step points out is no part of a definition.
            Doc::Marked(_, part) | Doc::Tied(_, part) if setting != Setting::Term => self.put(part, setting),
            Doc::Marked(mark, part) => Doc::Marked(*mark, inner(part)),
            Doc::Tied(tie, part) => Doc::Tied(*tie, inner(part)),
            Doc::Nameable(thing, _) | Doc::Label(thing)
                if (matches!(doc, Doc::Label(_)) || self.reaches(&**thing, setting))
                    && let Some(name) = self.name(thing, matches!(doc, Doc::Label(_))) =>
            {
                name
            }
            Doc::Shorthand(long, short) => {
                let short = (self.0.reach == Reach::Everything).then(|| short()).flatten();
                self.put(short.as_ref().unwrap_or(long), setting)
            }
            Doc::Lazy(_) | Doc::Nameable(..) | Doc::Label(_) => {
                let subterm = doc.clone();
                Doc::Lazy(self.once(setting, move || subterm.unfolded().unwrap_or(Doc::EMPTY)))
            }
            Doc::Spine(height, unfold) => {
                let unfold = unfold.clone();
                Doc::Spine(*height, self.once(setting, move || unfold()))
            }
            Doc::Frames(depth, under) => {
                let (names, under, known) = (self.clone(), under.clone(), RefCell::new(FxHashMap::default()));
                let named = move |shown| {
                    known.borrow_mut().entry(shown).or_insert_with(|| names.put(&under(shown), setting)).clone()
                };
                Doc::Frames(*depth, Rc::new(named))
            }
            leaf => leaf.clone(),
        }
    }

    /// A frame sets a document more than once, and names need be found only the first time.
    fn once(&self, setting: Setting, unfold: impl Fn() -> Doc + 'static) -> Rc<dyn Fn() -> Doc> {
        let (names, known) = (self.clone(), Kept(OnceCell::new()));
        Rc::new(move || known.get_or_init(|| names.put(&unfold(), setting)))
    }

    fn reaches(&self, thing: &dyn Nameable, setting: Setting) -> bool {
        match self.0.reach {
            Reach::Nothing => false,
            Reach::States => thing.kind() == NameableKind::State,
            Reach::Everything => deserves_name(thing, setting) || self.has_telling_name(thing),
        }
    }

    fn has_telling_name(&self, thing: &dyn Nameable) -> bool {
        let is_known = |about: About| self.0.glossary.has_history(thing, &about);
        thing.kind().is_function() && deserves_telling_name(thing) && thing.about().is_some_and(is_known)
    }

    fn name(&self, thing: &Rc<dyn Nameable>, is_label: bool) -> Option<Doc> {
        let about = thing.about()?;
        let spelling = self.0.glossary.spelling(&**thing, &about)?;
        let name = spelling.doc().print(self.0.charset);
        if !is_label && self.0.opened.contains(&name) {
            return None;
        }
        let (doc, mut given) = (Doc::text(&name, Class::Alias), self.0.given.borrow_mut());
        let known = given.things.get(&name).map(|named| named.thing.kind());
        given.in_order.extend(known.is_none().then(|| name.clone()));
        if known.is_none_or(|kind| matches!(kind, NameableKind::Counterpart(_))) {
            given
                .things
                .insert(name, Named { thing: thing.clone(), about: Rc::new(about), mentions: spelling.mentions });
        }
        Some(doc)
    }
}

/// An unfolded subterm. A chain of them may be as long as a term is deep, so it drops through a link.
struct Kept(OnceCell<Link<Doc>>);

impl Kept {
    fn get_or_init(&self, make: impl FnOnce() -> Doc) -> Doc {
        Doc::clone(self.0.get_or_init(|| Link::new(make())))
    }
}

impl Meaning {
    /// `name = text`
    pub fn equation(&self, text: &Doc) -> Doc {
        doc![Doc::text(&self.name, Class::Alias), " = ", text]
    }
}
