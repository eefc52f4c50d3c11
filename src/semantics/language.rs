//! The small interface that a language implements.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use super::{Choices, Condition, Correctness, Course, Machine, RuleRef, Sheet, TestPlan, Tests};
use crate::data::{Int, Name};
use crate::syntax::{Diagnostic, Grammar, Highlighter, Parsed, ShortLoop, Source, Span, without_brace_comments};
use crate::text::{Class, Doc, alternatives};

#[derive(Clone)]
pub struct Language {
    /// What JSON calls it, and `--lang` too if it is built in.
    pub name: &'static str,
    pub extensions: &'static [&'static str],
    /// The default comes first.
    pub semantics: Cow<'static, [Semantics]>,
    /// The semantics that `derive` uses by default.
    pub derives: &'static str,
    pub typing: Typing,
    /// Whether a variable that a state leaves out is 0.
    pub total_state: bool,
    pub reader: Reader,
}

#[derive(Clone)]
pub enum Reader {
    BuiltIn(&'static Grammar, Load),
    /// With those of its files that are not bundled. The first is the one that was named.
    Defined(Rc<dyn Definition>, Rc<[RuleFile]>),
}

#[derive(Clone)]
pub struct RuleFile {
    /// As the user wrote it.
    pub name: String,
    /// It is absolute.
    pub path: PathBuf,
}

/// A language that was read while semtui ran. It is freed with the last of its programs.
pub trait Definition {
    fn read(self: Rc<Self>, source: &Rc<Source>, settings: &Settings) -> Parsed<Box<dyn Program>>;

    /// The rules of one semantics and of all that it rests on, or else of all.
    fn sheets(&self, semantics: Option<&str>) -> Vec<Page>;

    /// Its grammar, a line at a time.
    fn grammar(&self) -> Vec<String>;

    /// The class of each byte of a program.
    fn classes(&self, text: &str) -> Vec<Class>;

    fn tests(self: Rc<Self>, plan: &TestPlan) -> Parsed<Box<dyn Tests>>;

    /// What may be a slip in it.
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
    /// Those that are built in. Use [`Language::sheets`].
    pub sheets: &'static [Sheet],
    /// Semantics with the same clock compute the same thing, and can keep each other's place.
    pub clock: Option<&'static str>,
    /// The semantics that it is most instructive to set beside.
    pub partner: Option<&'static str>,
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
    /// The same, resting on conditions.
    Proof,
}

/// A program that has been read.
pub trait Program {
    /// `semantics` is one of its language's.
    fn start(&self, semantics: &str, detail: Detail) -> Parsed<Box<dyn Machine>>;

    /// The first of its constructs that the semantics lacks. Such a semantics is never started.
    fn lacked_by(&self, _semantics: &str) -> Option<Construct> {
        None
    }

    /// Whether the semantics differs from an earlier one only in what this program does not use.
    fn is_moot(&self, _semantics: &str) -> bool {
        false
    }

    /// The static check, with the type if the language has types.
    fn check(&self) -> Parsed<Option<Doc>> {
        Ok(None)
    }

    /// What the user should know of how it was read.
    fn notes(&self) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// Its loops whose bodies may end sooner than their writer meant.
    fn short_loops(&self) -> Vec<ShortLoop> {
        Vec::new()
    }

    /// A phrase that someone wrote, in a form that all its spellings share. It is for what can't be read as a
    /// configuration: a type, an assertion, a term with closures.
    fn normal_form(&self, _text: &str) -> Option<Doc> {
        None
    }

    fn edition(&self) -> Edition {
        Edition::Notes
    }

    /// The text that its grammar was given, if that is not the source itself. It has the same offsets.
    fn stand_in(&self) -> Option<Rc<str>> {
        None
    }

    /// Whether it was written as a configuration, and not as a bare term.
    fn is_configuration(&self) -> bool {
        false
    }

    fn ast(&self) -> Doc;

    fn compile(&self) -> Option<Parsed<Assembly>> {
        None
    }

    /// Decides the conditions of its proof, however long that takes.
    fn verify(&self) -> Option<Parsed<Vec<Condition>>> {
        None
    }

    fn correctness(&self) -> Correctness {
        Correctness::Partial
    }
}

/// A use of a construct that only some semantics have.
#[derive(Clone, Copy)]
pub struct Construct {
    /// As a message has it: "`sos` has no …".
    pub name: &'static str,
    pub span: Span,
    pub semantics: &'static [&'static str],
}

/// What a text needs of its language. A guess at the language prefers less, so that a text keeps the one it had.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edition {
    Notes,
    /// It parses by the notes, but makes sense only with the coursework's additions.
    NewMeaning,
    NewSyntax,
}

/// Machine code, in two layouts that both read back.
pub struct Assembly {
    pub one_line: Doc,
    pub indented: String,
}

/// How much a machine keeps.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// Only what the result depends on.
    Result,
    /// Also finished subtrees, the machine in step, and whatever else a view shows.
    Full,
}

/// What the user may choose without touching the program.
#[derive(Clone, Default)]
pub struct Settings {
    pub start: Vec<(Name, Int)>,
    pub window: Window,
    pub solver: Solver,
    /// What `read` will get.
    pub input: Vec<Int>,
    pub choices: Choices,
    /// What `--max-steps` says, for the work that is done within a step.
    pub max_steps: Option<u64>,
    pub course: Rc<Course>,
}

/// The start states over which a loop's iterates are tabulated.
#[derive(Clone, Default)]
pub struct Window {
    /// Counts the loops of the text from 1.
    pub nth_loop: Option<usize>,
    pub variable: Option<Name>,
    pub range: Option<RangeInclusive<i64>>,
}

#[derive(Clone)]
pub struct Solver {
    /// `None` looks on PATH.
    pub program: Option<PathBuf>,
    /// For each condition.
    pub time_limit: Duration,
}

impl Default for Solver {
    fn default() -> Solver {
        Solver { program: None, time_limit: Duration::from_secs(5) }
    }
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

    /// Whether the two are one. Two rule files may give the same name.
    pub fn is(&self, other: &Language) -> bool {
        match (&self.reader, &other.reader) {
            (Reader::BuiltIn(..), Reader::BuiltIn(..)) => self.name == other.name,
            (Reader::Defined(ours, _), Reader::Defined(theirs, _)) => Rc::ptr_eq(ours, theirs),
            _ => false,
        }
    }

    /// `stand_in` is what a grammar is to read in place of the source.
    pub fn highlighter(&self, stand_in: Option<Rc<str>>) -> Highlighter {
        match self.reader.clone() {
            Reader::BuiltIn(grammar, _) => Highlighter::by_query(grammar, stand_in),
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

    /// The error lists the right names.
    pub fn semantics_called(&self, name: &str) -> Result<Semantics, String> {
        self.semantics.iter().copied().find(|semantics| semantics.name.eq_ignore_ascii_case(name)).ok_or_else(|| {
            let names = alternatives(self.semantics.iter().map(|semantics| format!("`{}`", semantics.name)));
            format!("{} has no semantics `{name}`; choose {names}", self.title())
        })
    }
}

impl Semantics {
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

impl Settings {
    /// The most steps that `run` takes, unless the user says otherwise.
    pub const RUN_LIMIT: u64 = 10_000_000;

    pub fn step_limit(&self) -> u64 {
        self.max_steps.unwrap_or(Settings::RUN_LIMIT)
    }

    /// Those for reading a text that is told of this run, such as one of its configurations.
    pub fn of_course(&self) -> Settings {
        Settings { course: self.course.clone(), ..Settings::default() }
    }

    /// With blanks for what only the course takes as comments.
    pub fn uncommented(&self, source: &Rc<Source>) -> Rc<Source> {
        if self.course.has_brace_comments { Rc::new(without_brace_comments(source)) } else { source.clone() }
    }

    /// Reads `3,4` onto the end of the input.
    pub fn add_input(&mut self, items: &str) -> Result<(), String> {
        let item =
            |item: &str| integer(item).ok_or_else(|| format!("`{item}` is not an integer; write the input like `3,4`"));
        let items = items.split([',', ' ', '\n']).filter(|item| !item.is_empty());
        self.input.extend(items.map(item).collect::<Result<Vec<_>, _>>()?);
        Ok(())
    }

    /// Reads `x=3,y=4` into the start state.
    pub fn set(&mut self, assignments: &str) -> Result<(), String> {
        for assignment in assignments.split(',').map(str::trim).filter(|assignment| !assignment.is_empty()) {
            let wrong = || format!("`{assignment}` does not set a name to an integer; write it like `x=3`");
            let (name, value) = assignment.split_once('=').ok_or_else(wrong)?;
            let name = crate::data::identifier(name.trim()).ok_or_else(wrong)?;
            let value = integer(value).ok_or_else(wrong)?;
            match self.start.iter_mut().find(|(known, _)| *known == name) {
                Some(entry) => entry.1 = value,
                None => self.start.push((name, value)),
            }
        }
        Ok(())
    }
}

fn integer(text: &str) -> Option<Int> {
    Int::parse(&text.trim().trim_start_matches('+').replace(['−', '–'], "-"))
}

impl Window {
    const MOST_STATES: i64 = 40;

    /// Reads `x=0..6`, `x` or `0..6`.
    pub fn set(&mut self, text: &str) -> Result<(), String> {
        let wrong = || format!("`{text}` is not a variable with a range of at most 40 values; write it like `x=0..6`");
        let (name, range) = text.split_once('=').unwrap_or(if text.contains("..") { ("", text) } else { (text, "") });
        if !range.is_empty() {
            let (low, high) = range.split_once("..").ok_or_else(wrong)?;
            let (Ok(low), Ok(high)) = (low.trim().parse::<i64>(), high.trim().parse::<i64>()) else {
                return Err(wrong());
            };
            high.checked_sub(low).filter(|span| (0..Window::MOST_STATES).contains(span)).ok_or_else(wrong)?;
            self.range = Some(low..=high);
        }
        if !name.is_empty() {
            self.variable = Some(crate::data::identifier(name.trim()).ok_or_else(wrong)?);
        }
        Ok(())
    }
}
