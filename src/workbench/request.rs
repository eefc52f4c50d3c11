//! The options that are about one program. The command line and a lecture's blocks both take them.

use std::cell::LazyCell;
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use clap::Args;

use crate::kernel::semantics::{Choices, Course, Language, Settings, Solver};
use crate::kernel::syntax::{Diagnostic, Parsed, Source};
use crate::kernel::text::{Charset, parse_count};
use crate::workbench::examples::Example;
use crate::workbench::load::pane_names::panes_called;
use crate::workbench::load::{
    Document, Lookup, Reading, ViewOptions, courses, language_called, language_of_file, rule_files,
};

pub const STEPPER: &str = "Stepper";
pub const PROOFS: &str = "Proofs and fixed points";

#[derive(Args, Clone, Default, PartialEq)]
pub struct Request {
    /// Take the program from this text
    #[arg(short = 'e', value_name = "TEXT", global = true, allow_hyphen_values = true)]
    pub text: Option<String>,
    /// Take a built-in example as the program
    #[arg(long, value_name = "NAME", global = true, conflicts_with = "text")]
    pub example: Option<String>,
    /// l2, while, am, fun, lambda, three or a .rules file
    #[arg(long, value_name = "NAME", global = true)]
    pub lang: Option<String>,
    /// The semantics; a wrong name lists the right ones
    #[arg(short, long, value_name = "NAME", global = true)]
    pub semantics: Option<String>,
    /// Set variables or locations before the run
    #[arg(long, value_name = "x=3,y=4", global = true)]
    pub set: Vec<String>,
    /// The integers that `read` will get
    #[arg(long, value_name = "3,4", global = true, allow_hyphen_values = true)]
    pub input: Vec<String>,
    /// The way to take at each choice, counting from 1
    #[arg(long, value_name = "2,1", global = true)]
    pub choose: Vec<String>,
    /// ufrgs, cambridge, kth, bristol or a TOML file
    #[arg(long, value_name = "NAME", global = true)]
    pub course: Option<String>,
    /// Run an ill-typed L2 program anyway
    #[arg(long, global = true)]
    pub unchecked: bool,
    /// The most steps to take
    #[arg(long, value_name = "N", global = true, value_parser = count)]
    pub max_steps: Option<u64>,
    /// The first step to print or to walk
    #[arg(long, value_name = "N", global = true, value_parser = count)]
    pub from: Option<u64>,
    /// The last; derive prints the tree as it stands then
    #[arg(long, value_name = "N", global = true, value_parser = count)]
    pub to: Option<u64>,
    /// Go from call to call, or to each use of these rules
    #[arg(long, value_name = "call|RULES", global = true, allow_hyphen_values = true)]
    pub by: Option<String>,

    /// Open at this step; for derive, the step to derive
    #[arg(long, value_name = "N", global = true, value_parser = count, help_heading = STEPPER)]
    pub step: Option<u64>,
    /// Put a second semantics or .rules file beside the first
    #[arg(long, value_name = "NAME", global = true, help_heading = STEPPER)]
    pub with: Option<String>,
    /// Show only these panes
    #[arg(long, value_name = "source,redex", global = true, help_heading = STEPPER)]
    pub panes: Option<String>,
    /// Start with only the essential panes
    #[arg(long, global = true, help_heading = STEPPER)]
    pub present: bool,
    /// Reveal each step's redex, rule and result in turn
    #[arg(long, global = true, help_heading = STEPPER)]
    pub predict: bool,

    /// The loop whose iterates are tabulated, from 1
    #[arg(long = "loop", value_name = "N", global = true, help_heading = PROOFS)]
    pub nth_loop: Option<usize>,
    /// The variable and the range of that table
    #[arg(long, value_name = "x=0..6", global = true, allow_hyphen_values = true, help_heading = PROOFS)]
    pub window: Option<String>,
    /// The solver's time for each question [default: 5]
    #[arg(long, value_name = "SECONDS", global = true, value_parser = seconds, help_heading = PROOFS)]
    pub solver_time: Option<Duration>,
}

/// The settings that hold where a request does not give its own.
#[derive(Clone, Default)]
pub struct Defaults {
    pub lookup: Lookup,
    pub course: Rc<Course>,
    pub solver: Solver,
    pub charset: Charset,
    /// The `--by` and the `--panes` of the command line. A lecture's block uses them unless it has its own.
    pub by: Option<String>,
    pub panes: Option<String>,
}

/// Where a program is taken from.
pub enum Text {
    Inline(Rc<Source>),
    /// A file, its path if it can be watched, and where to look for the rule file that its extension names.
    File(Rc<Source>, Option<PathBuf>, Lookup),
    Example(&'static Example),
}

fn count(text: &str) -> Result<u64, &'static str> {
    parse_count(text).ok_or("write a whole number, such as 1000")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("write a number of seconds, more than 0 and at most a day")
}

impl Request {
    /// Returns the defaults with the course, the solver's time, the stops and the panes that this request asks for.
    pub fn within(&self, defaults: &Defaults) -> Parsed<Defaults> {
        let named = self.course.as_deref().filter(|name| !name.is_empty());
        let course = named.map(|name| courses::called(name, &defaults.lookup).map(Rc::new)).transpose()?;
        let time_limit = self.solver_time.unwrap_or(defaults.solver.time_limit);
        let solver = Solver { time_limit, ..defaults.solver.clone() };
        let (by, panes) = (self.by.clone().or(defaults.by.clone()), self.panes.clone().or(defaults.panes.clone()));
        Ok(Defaults { course: course.unwrap_or(defaults.course.clone()), solver, by, panes, ..defaults.clone() })
    }

    /// Finds the language that `--lang` names.
    pub fn language(&self, defaults: &Defaults) -> Parsed<Option<Language>> {
        self.lang.as_deref().map(|name| language_called(name, &defaults.lookup)).transpose()
    }

    /// If no `language` is given, the file's extension decides. If that names none, the text decides when it is loaded.
    pub fn document(&self, text: Text, language: Option<Language>, defaults: &Defaults) -> Parsed<Document> {
        let is_example = matches!(text, Text::Example(_));
        let course = if is_example { defaults.course.with_default_syntax().into() } else { defaults.course.clone() };
        let plain = |source, path| Document { path, ..Document::new(source, Reading::default()) };
        let (mut document, lookup) = match text {
            Text::Inline(source) => (plain(source, None), None),
            Text::File(source, path, lookup) => (plain(source, path), Some(lookup)),
            Text::Example(example) => (example.document(defaults.charset), None),
        };
        let Reading { language: known, semantics, settings } = document.reading;
        // An example's second semantics was chosen to go with its first.
        document.beside.take_if(|_| self.semantics.is_some());
        let settings = Settings { course, solver: defaults.solver.clone(), ..settings };
        let settings = self.settings(settings).map_err(Diagnostic::input)?;
        let language = match (language.or(known).or_else(|| language_of_file(document.source.name())), lookup) {
            (None, Some(lookup)) => rule_files::for_program(&document.source, &settings, &lookup)?,
            (language, _) => language,
        };
        document.reading = Reading { language, semantics: self.semantics.clone().or(semantics), settings };
        Ok(document)
    }

    /// Adds the options that only a screen uses. It checks their names now, because an error is easier to correct on
    /// the command line than inside the stepper.
    pub fn with_view_options(&self, mut document: Document, defaults: &Defaults) -> Parsed<Document> {
        self.with.iter().try_for_each(|name| document.set_beside(name, &defaults.lookup))?;
        let (from, to) = (self.from.unwrap_or(0), self.to.unwrap_or(u64::MAX));
        if from > to {
            return Err(Diagnostic::input(format!("there are no steps from {from} to {to}")).hint("lower --from"));
        }
        let step = self.step.unwrap_or(from).clamp(from, to);
        let by = defaults.by.clone();
        let panes = defaults.panes.as_deref().map(panes_called).transpose()?.unwrap_or_default();
        document.view_options =
            ViewOptions { step, step_range: from..=to, presents: self.present, predicts: self.predict, by, panes };
        // An error in the program itself is left for the screen to show.
        let loaded = LazyCell::new(|| document.reading.load(&document.source).ok());
        if let Some(language) = document.reading.language.as_ref().or_else(|| Some(&loaded.as_ref()?.language)) {
            for name in document.reading.semantics.iter().chain(&document.beside) {
                language.semantics_called(name).map_err(Diagnostic::input)?;
            }
        }
        if let Some((by, loaded)) = defaults.by.as_deref().and_then(|by| Some((by, loaded.as_ref()?))) {
            loaded.stops(by, loaded.chosen_semantics()?)?;
        }
        let wrong_choice = self.choose.first().and_then(|_| loaded.as_ref()?.wrong_choice());
        wrong_choice.map_or(Ok(document), Err)
    }

    fn settings(&self, mut settings: Settings) -> Result<Settings, String> {
        self.set.iter().try_for_each(|assignments| settings.set(assignments))?;
        self.input.iter().try_for_each(|items| settings.add_input(items))?;
        self.window.iter().try_for_each(|window| settings.window.set(window))?;
        settings.choices = Choices::read(&self.choose.join(","))?;
        settings.window.nth_loop = self.nth_loop;
        Ok(settings)
    }
}
