//! The command line's grammar.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueHint};

use super::surroundings;
use crate::export;
use crate::load::{Reading, language_called, language_of_file};
use crate::semantics::{Choices, Settings};
use crate::syntax::{Diagnostic, Parsed};
use crate::text::{Charset, ungrouped};
use crate::tui::Theme;

const EXAMPLES: &str = "\
Examples:
  semtui                                   pick a built-in example
  semtui prog.l2                           step through a program
  semtui fact.while --set x=3 -s natural   watch its derivation tree grow
  semtui scope.three --with dynamic        two semantics side by side
  semtui run -e '(2 + 3) * 4'              print a result
  semtui trace prog.l2 --format latex      a sequence for slides
  semtui prog.l2 --course ufrgs            today's names for the rules
  semtui explore race.while                every result of `or` and `par`
  semtui verify fact.while                 prove a Hoare triple

Exit codes: 0 done or proved, 1 the program is wrong, 2 bad usage or an unreadable file, 3 no answer.";

/// Step through programs under the rules of a formal-semantics course
#[derive(Parser)]
#[command(name = "semtui", version, after_help = EXAMPLES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub file: File,
    #[command(flatten)]
    pub options: Options,
}

impl Arguments {
    /// A command that is newer than a program of its name, and is given nothing to work on, opens that program.
    pub fn sparing_programs(self) -> Arguments {
        let name = match &self.command {
            Some(Command::Test(Testing { file: None, .. })) => "test",
            Some(Command::Explore(File { file: None })) => "explore",
            _ => return self,
        };
        let is_alone = self.file.file.is_none() && self.options.text.is_none() && self.options.example.is_none();
        if is_alone && Path::new(name).is_file() {
            Arguments { command: None, file: File { file: Some(name.into()) }, ..self }
        } else {
            self
        }
    }
}

#[derive(Args, Clone)]
pub struct File {
    /// The program, or - for stdin
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<PathBuf>,
}

#[derive(Args, Clone)]
pub struct Testing {
    /// The rule file
    #[arg(value_hint = ValueHint::FilePath)]
    pub file: Option<String>,
    /// Chooses the cases
    #[arg(long, value_name = "N", default_value_t)]
    pub seed: u64,
    /// How many cases should meet each property's `given` lines [default: 5,000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    pub cases: Option<u64>,
    /// Test only this property
    #[arg(long, value_name = "NAME")]
    pub property: Option<String>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the result and the final store
    Run(File),
    /// Print every configuration, with the rules between them
    Trace(File),
    /// Print the type, or what is wrong
    Check(File),
    /// Print the derivation tree
    Derive(File),
    /// Print the AM code
    Compile(File),
    /// Print the abstract syntax
    Ast(File),
    /// Prove an annotated Hoare triple, or show the condition that fails
    Verify(File),
    /// Check a sequence of configurations written by hand
    CheckSteps(File),
    /// Follow every choice, and print each ending that the program can reach
    Explore(File),
    /// Look for counterexamples to the properties in a rule file
    Test(Testing),
    /// Print a language's rules, or list the languages
    Rules {
        /// l2, while, am, fun, lambda, three or a .rules file
        language: Option<String>,
        /// Print a bundled rule file as it is written, to start one's own from
        #[arg(long, requires = "language")]
        source: bool,
    },
    /// List the built-in examples
    Examples,
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Print the manual page
    Man,
}

#[derive(Args)]
pub struct Options {
    /// Take the program from this text
    #[arg(short = 'e', value_name = "TEXT", global = true, allow_hyphen_values = true)]
    pub text: Option<String>,
    /// Take a built-in example as the program
    #[arg(long, value_name = "NAME", global = true, conflicts_with = "text")]
    pub example: Option<String>,
    /// l2, while, am, fun, lambda, three or a .rules file [default: by the extension, or else by the text]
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
    /// Which way to go at each choice, counting from 1; after the list, the first
    #[arg(long, value_name = "2,1", global = true)]
    pub choose: Vec<String>,
    /// A course's rule names and habits: ufrgs, cambridge, kth, bristol or a TOML file
    #[arg(long, value_name = "NAME", global = true, env = "SEMTUI_COURSE", hide_env_values = true)]
    pub course: Option<String>,
    /// Run an ill-typed L2 program anyway
    #[arg(long, global = true)]
    pub unchecked: bool,
    /// The most steps to take [default: 10,000,000 for run, 10,000 for trace and derive]
    #[arg(long, value_name = "N", global = true, value_parser = count)]
    pub max_steps: Option<u64>,

    /// Open at this step; for derive, the small step to derive
    #[arg(long, value_name = "N", global = true, value_parser = count, help_heading = "Stepper")]
    pub step: Option<u64>,
    /// Put a second semantics, or a second .rules file, beside the first
    #[arg(long, value_name = "NAME", global = true, help_heading = "Stepper")]
    pub with: Option<String>,
    /// Start with only the essential panes
    #[arg(long, global = true, help_heading = "Stepper")]
    pub present: bool,
    /// Let the mouse scroll, focus, fold and drag the timeline
    #[arg(long, global = true, help_heading = "Stepper")]
    pub mouse: bool,
    /// The colours
    #[arg(long, value_name = "NAME", global = true, default_value = "default", help_heading = "Stepper")]
    pub theme: Theme,

    /// The form of what is printed
    #[arg(long, global = true, default_value = "text", help_heading = "Output")]
    pub format: export::Kind,
    /// Make the LaTeX a whole document
    #[arg(long, global = true, help_heading = "Output")]
    pub standalone: bool,
    /// The first step to print
    #[arg(long, value_name = "N", global = true, value_parser = count, help_heading = "Output")]
    pub from: Option<u64>,
    /// The last step to print; derive prints the tree as it stands then
    #[arg(long, value_name = "N", global = true, value_parser = count, help_heading = "Output")]
    pub to: Option<u64>,
    /// For trace and derive: give names to long functions, loops, environments and the like
    #[arg(long, global = true, help_heading = "Output")]
    pub names: bool,
    /// For derive: JSON with a line for each judgement, for readers that can't nest deeply
    #[arg(long, global = true, help_heading = "Output")]
    pub flat: bool,
    /// Use no symbol or border outside ASCII
    #[arg(long, global = true, help_heading = "Output")]
    pub ascii: bool,
    /// When to use colour; auto honours NO_COLOR
    #[arg(long, value_name = "WHEN", global = true, default_value = "auto", help_heading = "Output")]
    pub color: ColorChoice,

    /// The solver's program [default: z3 or cvc5 on PATH]
    #[arg(long, value_name = "PROGRAM", global = true, help_heading = "Proofs and fixed points", value_hint = ValueHint::CommandName)]
    pub solver: Option<PathBuf>,
    /// The solver's time for each question [default: 5]
    #[arg(long, value_name = "SECONDS", global = true, value_parser = seconds, help_heading = "Proofs and fixed points")]
    pub solver_time: Option<Duration>,
    /// The loop whose iterates are tabulated, counting from 1
    #[arg(long = "loop", value_name = "N", global = true, help_heading = "Proofs and fixed points")]
    pub nth_loop: Option<usize>,
    /// The variable and the range that the table covers
    #[arg(
        long,
        value_name = "x=0..6",
        global = true,
        allow_hyphen_values = true,
        help_heading = "Proofs and fixed points"
    )]
    pub window: Option<String>,
}

fn count(text: &str) -> Result<u64, &'static str> {
    ungrouped(text).ok_or("write a whole number, such as 1000")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("write a number of seconds, more than 0 and at most a day")
}

impl Options {
    /// With what one option, or the terminal, implies of the others. What goes to a file or a script stays UTF-8.
    pub fn completed(self) -> Options {
        let format = if self.flat && self.format == export::Kind::Text { export::Kind::Json } else { self.format };
        let is_read_here = format == export::Kind::Text && io::stdout().is_terminal();
        Options { format, ascii: self.ascii || (is_read_here && surroundings::lacks_utf8()), ..self }
    }

    pub fn charset(&self) -> Charset {
        if self.ascii { Charset::Ascii } else { Charset::Unicode }
    }

    pub fn uses_colour(&self, on_terminal: bool) -> bool {
        match self.color {
            ColorChoice::Auto => on_terminal && !surroundings::shuns_colour(),
            choice => choice == ColorChoice::Always,
        }
    }

    /// `settings` are those that the program comes with.
    pub fn reading(&self, file_name: &str, mut settings: Settings) -> Parsed<Reading> {
        self.set.iter().try_for_each(|assignments| settings.set(assignments)).map_err(Diagnostic::input)?;
        self.input.iter().try_for_each(|items| settings.add_input(items)).map_err(Diagnostic::input)?;
        self.window.iter().try_for_each(|window| settings.window.set(window)).map_err(Diagnostic::input)?;
        settings.choices = Choices::read(&self.choose.join(",")).map_err(Diagnostic::input)?;
        settings.window.nth_loop = self.nth_loop;
        settings.solver.program = self.solver.clone();
        settings.solver.time_limit = self.solver_time.unwrap_or(settings.solver.time_limit);
        let language = self.lang.as_deref().map(language_called).transpose()?.or(language_of_file(file_name));
        Ok(Reading { language, semantics: self.semantics.clone(), settings })
    }
}
