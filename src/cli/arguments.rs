//! The command line's grammar.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{Args, ColorChoice, Parser, Subcommand, ValueHint};

use super::environment;
use crate::kernel::semantics::Solver;
use crate::kernel::syntax::Parsed;
use crate::kernel::text::Charset;
use crate::render::OutputFormat;
use crate::tui::Theme;
use crate::workbench::load::Lookup;
use crate::workbench::request::{Defaults, PROOFS, Request, STEPPER};

const OUTPUT: &str = "Output";
const EXAMPLES: &str = "\
Examples:
  semtui                                   pick a built-in example
  semtui prog.l2                           step through a program
  semtui fact.while --set x=3 -s natural   watch its derivation tree grow
  semtui lecture.md                        give a lecture
  semtui export lecture.md > page.html     hand it out
  semtui trace prog.l2 --format latex      a sequence for slides

Exit codes: 0 done or proved, 1 the program is wrong, 2 bad usage, 3 no answer.";

/// Step through programs under the rules of a formal-semantics course
#[derive(Parser)]
#[command(name = "semtui", version, after_help = EXAMPLES)]
// Only the command line's course may come from the environment. A block's course must be in the lecture's folder.
#[command(mut_arg("course", |course| course.env("SEMTUI_COURSE").hide_env(true)))]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub file: File,
    #[command(flatten)]
    pub options: Options,
}

impl Arguments {
    /// `semtui test` by itself opens a file called `test` if there is one, as it did before that command was added. The
    /// same holds for `explore` and `export`.
    pub fn preferring_files(self) -> Arguments {
        let name = match &self.command {
            Some(Command::Test(Testing { file: None, .. })) => "test",
            Some(Command::Explore(File { file: None })) => "explore",
            Some(Command::Export(File { file: None })) => "export",
            _ => return self,
        };
        let is_alone =
            self.file.file.is_none() && self.options.program.text.is_none() && self.options.program.example.is_none();
        if is_alone && Path::new(name).is_file() {
            Arguments { command: None, file: File { file: Some(name.into()) }, ..self }
        } else {
            self
        }
    }
}

#[derive(Args, Clone)]
pub struct File {
    /// The program or the lecture, or - for stdin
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
    /// Prove a Hoare triple, or show the condition that fails
    Verify(File),
    /// Check a sequence of configurations written by hand
    CheckSteps(File),
    /// Follow every choice, and print each ending
    Explore(File),
    /// Print an HTML page that steps a program or a lecture
    Export(File),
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
    #[command(flatten)]
    pub program: Request,

    /// Open a lecture at this slide
    #[arg(long, value_name = "N", global = true, help_heading = STEPPER)]
    pub slide: Option<String>,
    /// Let the mouse scroll, focus, fold and drag the timeline
    #[arg(long, global = true, help_heading = STEPPER)]
    pub mouse: bool,
    /// default, light, high-contrast or mono
    #[arg(long, value_name = "NAME", global = true, default_value = "default", help_heading = STEPPER)]
    #[arg(hide_possible_values = true, hide_default_value = true)]
    pub theme: Theme,

    /// The solver's program [default: z3 or cvc5 on PATH]
    #[arg(long, value_name = "PROGRAM", global = true, help_heading = PROOFS, value_hint = ValueHint::CommandName)]
    pub solver: Option<PathBuf>,

    /// text, json, latex, markdown, or for explore dot
    #[arg(long, global = true, default_value = "text", help_heading = OUTPUT)]
    #[arg(hide_possible_values = true, hide_default_value = true)]
    pub format: OutputFormat,
    /// Make the LaTeX a whole document
    #[arg(long, global = true, help_heading = OUTPUT)]
    pub standalone: bool,
    /// For trace and derive: give long things names
    #[arg(long, global = true, help_heading = OUTPUT)]
    pub names: bool,
    /// For derive: JSON with a line for each judgement
    #[arg(long, global = true, help_heading = OUTPUT)]
    pub flat: bool,
    /// Use no symbol or border outside ASCII
    #[arg(long, global = true, help_heading = OUTPUT)]
    pub ascii: bool,
    /// auto, always or never; auto honours NO_COLOR
    #[arg(long, value_name = "WHEN", global = true, default_value = "auto", help_heading = OUTPUT)]
    #[arg(hide_possible_values = true, hide_default_value = true)]
    pub color: ColorChoice,
}

impl Options {
    /// Adds what `--flat` and the terminal imply. Output that goes to a file or a script stays UTF-8.
    pub fn completed(self) -> Options {
        let format = if self.flat && self.format == OutputFormat::Text { OutputFormat::Json } else { self.format };
        let is_read_here = format == OutputFormat::Text && io::stdout().is_terminal();
        Options { format, ascii: self.ascii || (is_read_here && environment::lacks_utf8()), ..self }
    }

    pub fn charset(&self) -> Charset {
        if self.ascii { Charset::Ascii } else { Charset::Unicode }
    }

    pub fn uses_colour(&self, on_terminal: bool) -> bool {
        match self.color {
            ColorChoice::Auto => on_terminal && !environment::wants_no_colour(),
            choice => choice == ColorChoice::Always,
        }
    }

    pub fn defaults(&self) -> Parsed<Defaults> {
        let solver = Solver { program: self.solver.clone(), ..Solver::default() };
        let (lookup, charset) = (Lookup::in_working_folder(), self.charset());
        self.program.within(&Defaults { lookup, solver, charset, ..Defaults::default() })
    }
}
