//! A language, and the semantics that it has.

use std::any::Any;
use std::borrow::Cow;
use std::path::PathBuf;
use std::rc::Rc;

use super::{Construct, Detail, Machine, Program, RuleRef, Settings, Sheet, TestPlan, Tests};
use crate::kernel::syntax::{Diagnostic, Grammar, Highlighter, Parsed, Source, Span};
use crate::kernel::text::{Class, alternatives};

#[derive(Clone)]
pub struct Language {
    /// The language's name in JSON. For a built-in language, it is also the name for `--lang`.
    pub name: &'static str,
    pub extensions: &'static [&'static str],
    /// The default semantics comes first.
    pub semantics: Cow<'static, [Semantics]>,
    /// The semantics that `derive` uses by default.
    pub derives: &'static str,
    pub typing: Typing,
    /// Whether a variable that a state leaves out is 0.
    pub total_state: bool,
    pub reader: Reader,
}

/// Says how the programs of a language are read.
#[derive(Clone)]
pub enum Reader {
    BuiltIn(&'static Grammar, Load),
    /// A language from rule files. The list has the files that are not bundled, and starts with the one that the user named.
    Defined(Rc<dyn Definition>, Rc<[RuleFile]>),
}

#[derive(Clone)]
pub struct RuleFile {
    /// The path as the user wrote it.
    pub name: String,
    /// The absolute path.
    pub path: PathBuf,
}

/// A language that was read while semtui ran. It is freed with the last of its programs.
pub trait Definition {
    fn read(self: Rc<Self>, source: &Rc<Source>, settings: &Settings) -> Parsed<Box<dyn Program>>;

    /// Returns the rules of one semantics and of the judgements that it uses. With `None`, it returns every rule.
    fn sheets(&self, semantics: Option<&str>) -> Vec<Page>;

    /// Returns the lines of the language's grammar.
    fn grammar(&self) -> Vec<String>;

    /// Returns the class of each byte of a program, for highlighting.
    fn classes(&self, text: &str) -> Vec<Class>;

    fn tests(self: Rc<Self>, plan: &TestPlan) -> Parsed<Box<dyn Tests>>;

    /// Returns the likely mistakes in the rule files.
    fn warnings(&self) -> Vec<Diagnostic>;
}

/// A title, and the rules under it.
pub type Page = (String, Vec<RuleRef>);

type Load = fn(&Rc<Source>, &Settings) -> Parsed<Box<dyn Program>>;

/// What a failed check means for a run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Typing {
    Refuses,
    Warns,
    Ignores,
}

#[derive(Clone, Copy)]
pub struct Semantics {
    pub name: &'static str,
    pub summary: &'static str,
    pub style: Style,
    pub start: Start,
    /// The rule sheets of a built-in semantics. [`Language::sheets`] also works for a rule file.
    pub sheets: &'static [Sheet],
    /// Semantics with the same clock compute the same thing, so the stepper can switch between them at the same place.
    pub clock: Option<&'static str>,
    /// The semantics that is most useful to show beside this one.
    pub partner: Option<&'static str>,
    /// The constructs of the language that this semantics has no rules for.
    pub lacks: &'static [Construct],
    /// If a program does not use this construct, an earlier semantics of the language gives it the very same run.
    pub differs_only_in: Option<Construct>,
}

/// Makes the machine for the first step of a run.
pub type Start = fn(Launch) -> Parsed<Box<dyn Machine>>;

/// What a [`Start`] function is given.
#[derive(Clone, Copy)]
pub struct Launch<'a> {
    program: &'a dyn Program,
    /// The name of the semantics. A rule file uses it to find the judgement.
    pub name: &'static str,
    pub detail: Detail,
}

impl<'a> Launch<'a> {
    /// Returns the program as the type that its language made.
    pub fn program<P: Program>(self) -> Parsed<&'a P> {
        let foreign = || Diagnostic::input(format!("this `{}` is a semantics of another language", self.name));
        (self.program as &dyn Any).downcast_ref().ok_or_else(foreign)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// A sequence of configurations, joined by this arrow, that can be written down and read back.
    Sequence(&'static str),
    /// A sequence whose configurations have no concrete syntax.
    Calculation(&'static str),
    /// A tree that grows as the program runs.
    Derivation,
    /// A tree about the program, which doesn't run it.
    Typing,
    /// A tree about the program, whose leaves are conditions for a solver.
    Proof,
}

impl Language {
    pub fn title(&self) -> &'static str {
        match &self.reader {
            Reader::BuiltIn(grammar, _) => grammar.title,
            Reader::Defined(..) => self.name,
        }
    }

    pub fn read(&self, source: &Rc<Source>, settings: &Settings) -> Parsed<Box<dyn Program>> {
        match &self.reader {
            Reader::BuiltIn(_, load) => load(&settings.uncommented(source), settings),
            Reader::Defined(definition, _) => definition.clone().read(source, settings),
        }
    }

    pub fn definition(&self) -> Option<&dyn Definition> {
        if let Reader::Defined(definition, _) = &self.reader { Some(&**definition) } else { None }
    }

    pub fn tests(&self, plan: &TestPlan) -> Parsed<Box<dyn Tests>> {
        let Reader::Defined(definition, _) = &self.reader else {
            let error =
                Diagnostic::input(format!("{} is built in, and only a rule file has properties to test", self.title()));
            return Err(error.hint("`semtui rules` lists the bundled ones"));
        };
        definition.clone().tests(plan)
    }

    pub fn rule_files(&self) -> &[RuleFile] {
        if let Reader::Defined(_, files) = &self.reader { files } else { &[] }
    }

    /// Whether the two are the same language. Their names do not decide that, because two rule files may share a name.
    pub fn is(&self, other: &Language) -> bool {
        match (&self.reader, &other.reader) {
            (Reader::BuiltIn(..), Reader::BuiltIn(..)) => self.name == other.name,
            (Reader::Defined(ours, _), Reader::Defined(theirs, _)) => Rc::ptr_eq(ours, theirs),
            _ => false,
        }
    }

    /// `parsed_text` is the text that the grammar was given, if the program has been read.
    pub fn highlighter(&self, parsed_text: Option<Rc<str>>) -> Highlighter {
        match self.reader.clone() {
            Reader::BuiltIn(grammar, _) => Highlighter::by_query(grammar, parsed_text),
            Reader::Defined(definition, _) => Highlighter::new(move |text| definition.classes(text), None),
        }
    }

    pub fn sheets(&self, semantics: Semantics) -> Vec<Page> {
        let page = |sheet: &Sheet| (sheet.title.to_owned(), sheet.rules.iter().map(|rule| rule.shared()).collect());
        self.definition()
            .map_or_else(|| semantics.sheets.iter().map(page).collect(), |own| own.sheets(Some(semantics.name)))
    }

    pub fn rules(&self, semantics: Semantics) -> impl Iterator<Item = RuleRef> + use<> {
        self.sheets(semantics).into_iter().flat_map(|(_, rules)| rules)
    }

    /// If there is no such semantics, the error lists those that there are.
    pub fn semantics_called(&self, name: &str) -> Result<Semantics, String> {
        self.semantics.iter().copied().find(|semantics| semantics.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = alternatives(self.semantics.iter().map(|semantics| format!("`{}`", semantics.name)));
            format!("{} has no semantics `{name}`; choose {names}", self.title())
        })
    }
}

impl Semantics {
    /// The result has every construct, and no sheets, clock or partner yet.
    pub const fn new(name: &'static str, summary: &'static str, style: Style, start: Start) -> Semantics {
        let (sheets, lacks) = (&[], &[]);
        Semantics { name, summary, style, start, sheets, clock: None, partner: None, lacks, differs_only_in: None }
    }

    pub fn start(&self, program: &dyn Program, detail: Detail) -> Parsed<Box<dyn Machine>> {
        (self.start)(Launch { program, name: self.name, detail })
    }

    /// Finds the first of a program's constructs that this semantics has no rules for.
    pub fn first_lacked(&self, used: &[(Construct, Span)]) -> Option<(Construct, Span)> {
        used.iter()
            .copied()
            .filter(|(construct, _)| self.lacks.contains(construct))
            .min_by_key(|(_, span)| span.start())
    }

    pub fn arrow(&self) -> Option<&'static str> {
        match self.style {
            Style::Sequence(arrow) | Style::Calculation(arrow) => Some(arrow),
            _ => None,
        }
    }

    pub fn runs_the_program(&self) -> bool {
        !matches!(self.style, Style::Typing | Style::Proof)
    }

    /// Whether the two are alternatives that may give different results.
    pub fn is_rival_of(&self, other: Semantics) -> bool {
        self.name != other.name && self.style == other.style && !self.agrees_with(other)
    }

    pub fn agrees_with(&self, other: Semantics) -> bool {
        self.clock.is_some() && self.clock == other.clock
    }
}
