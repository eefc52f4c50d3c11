//! A block that is a live program: its options, and whether it can start.

use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use clap::Parser;
use clap::error::{ContextKind, ErrorKind};

use super::fence::Fence;
use crate::examples::Example;
use crate::files;
use crate::load::{Document, Reading, rule_files};
use crate::request::{Context, Request, Text};
use crate::semantics::{Detail, Language};
use crate::syntax::{Diagnostic, Kind, Parsed, Source};

/// A stranger's lecture may not keep a solver at work for longer.
const LONGEST_SOLVER_TIME: Duration = Duration::from_secs(60);
/// These are about the reader's terminal or about printing, and so are the reader's to give.
const READERS_OPTIONS: [&str; 9] =
    ["--theme", "--mouse", "--ascii", "--color", "--format", "--standalone", "--names", "--flat", "--slide"];

#[derive(Clone)]
pub struct Live {
    pub fence: Fence,
    /// The error has its place in the Markdown.
    pub document: Parsed<Document>,
    pub request: Request,
    /// Whether the program is the block's own text, and no file or example.
    pub is_inline: bool,
}

/// What may follow a block's language. `--solver` is not among it.
#[derive(Parser, Default)]
#[command(no_binary_name = true, disable_help_flag = true)]
pub(super) struct Options {
    file: Option<String>,
    #[command(flatten)]
    request: Request,
}

impl Options {
    /// Also gives a warning for each option that is passed over.
    pub(super) fn read(line: &str, fence: &Fence, lecture: &Source) -> Parsed<(Options, Vec<Diagnostic>)> {
        let unbalanced =
            || Diagnostic::syntax(fence.opening, "a quote among these options is never closed").hint("close it");
        let (mut words, mut warnings) = (shlex::split(line).ok_or_else(unbalanced)?, Vec::new());
        loop {
            let error = match Options::try_parse_from(&words) {
                Ok(Options { file: Some(word), .. }) if !fence.text.trim().is_empty() => {
                    let error = Diagnostic::syntax(
                        fence.word(lecture, &word),
                        format!("`{word}` is no option, and this block has its program"),
                    );
                    return Err(
                        error.hint("an option starts with two plain dashes, and a list such as `x=3,y=4` has no space")
                    );
                }
                Ok(options) => return Ok((options, warnings)),
                Err(error) => error,
            };
            let told = |kind| error.get(kind).map(ToString::to_string);
            let unknown = told(ContextKind::InvalidArg).filter(|_| error.kind() == ErrorKind::UnknownArgument);
            let Some(word) = unknown else {
                let message = error.render().to_string();
                let message = message.lines().next().unwrap_or_default().trim_start_matches("error: ");
                return Err(Diagnostic::syntax(fence.opening, message).hint("`semtui --help` lists the options"));
            };
            let place = fence.word(lecture, &word);
            if !READERS_OPTIONS.contains(&word.as_str()) || !remove_option(&mut words, &word) {
                return Err(refusal(&word, told(ContextKind::SuggestedArg)).at(place));
            }
            let warning = Diagnostic::new(Kind::Warning, place, format!("{word} does nothing in a block"));
            warnings.push(warning.hint("give it on the command line, for the whole lecture"));
        }
    }
}

/// With its value. Gives whether it was there.
fn remove_option(words: &mut Vec<String>, option: &str) -> bool {
    let Some(nth) = words.iter().position(|word| word.split('=').next() == Some(option)) else { return false };
    if words.remove(nth) == option && words.get(nth).is_some_and(|next| !next.starts_with('-')) {
        words.remove(nth);
    }
    true
}

fn refusal(word: &str, nearest: Option<String>) -> Diagnostic {
    match nearest {
        _ if word == "--solver" => Diagnostic::input("a lecture can't name a program to run")
            .hint("take --solver out; whoever opens the lecture may give it on the command line"),
        Some(nearest) => {
            Diagnostic::input(format!("a block has no option `{word}`")).hint(format!("did you mean `{nearest}`?"))
        }
        None => Diagnostic::input(format!("a block has no option `{word}`")).hint("`semtui --help` lists the options"),
    }
}

impl Live {
    /// `language` is the one that the fence names, if it names one.
    pub(super) fn new(
        fence: Fence,
        options: Options,
        language: Option<Language>,
        lecture: &Source,
        context: &Context,
    ) -> Live {
        let Options { file, request } = options;
        let is_inline = file.is_none() && request.text.is_none() && request.example.is_none();
        let mut live = Live { fence, document: Err(Diagnostic::input("")), request, is_inline };
        let document =
            live.document(file.as_deref(), language, lecture, context).map_err(|error| error.at(live.fence.opening));
        live.document = document.and_then(|document| match starts(&document) {
            Ok(()) => Ok(document),
            Err(error) => Err(live.place(error, &document, lecture)),
        });
        live
    }

    pub(super) fn broken(fence: Fence, error: Diagnostic) -> Live {
        Live { fence, document: Err(error), request: Request::default(), is_inline: true }
    }

    /// Gives something that is said of its program a place in the Markdown.
    pub(super) fn place(&self, told: Diagnostic, document: &Document, lecture: &Source) -> Diagnostic {
        match told.file() {
            None if self.is_inline => self.fence.place(told, &document.source, lecture),
            _ => told.in_file(&document.source).at(self.fence.opening),
        }
    }

    fn document(
        &self,
        file: Option<&str>,
        language: Option<Language>,
        lecture: &Source,
        context: &Context,
    ) -> Parsed<Document> {
        let request = &self.request;
        if request.solver_time.is_some_and(|time| time > LONGEST_SOLVER_TIME) {
            let error =
                Diagnostic::input(format!("a lecture may give a solver {} s at most", LONGEST_SOLVER_TIME.as_secs()));
            return Err(error.hint("lower --solver-time, or give it on the command line"));
        }
        let context = &request.within(context)?;
        let mut language = request.language(context)?.or(language);
        let text = match (file, &request.text, &request.example, self.fence.text.trim()) {
            (None, None, None, _) => Text::Given(self.fence.source(lecture.name()), None),
            (Some(name), None, None, "") => {
                named_file(name, context).map(|(source, path)| Text::Given(source, path))?
            }
            (None, Some(text), None, "") => Text::Given(files::read_from(lecture.name(), text.as_bytes())?, None),
            (None, None, Some(name), "") => {
                let example = program_example(name, language.as_ref())?;
                // An example knows its language, but may be tried under other rules.
                language.take_if(|language| language.definition().is_none());
                Text::Example(example)
            }
            _ => {
                return Err(Diagnostic::input("this block has two programs")
                    .hint("give it a text, a file or --example, but only one"));
            }
        };
        let mut document = request.document(text, language, context)?;
        if document.reading.language.is_none() && file.is_some() {
            document.reading.language = rule_files::for_program(&document.source, &document.reading, &context.lookup)?;
        }
        request.staged(document, context)
    }
}

fn named_file(name: &str, context: &Context) -> Parsed<(Rc<Source>, Option<PathBuf>)> {
    let missing = || {
        Diagnostic::input(format!("there is no file `{name}` in the lecture's folder"))
            .hint("after the language come only a file and options")
    };
    let found = context.lookup.find(name).ok_or_else(missing)??;
    Ok((found.source.clone(), found.path().map(files::lasting)))
}

fn program_example(name: &str, language: Option<&Language>) -> Parsed<&'static Example> {
    let not_one = || {
        Diagnostic::input(format!("`{name}` is a lecture, and not a program"))
            .hint("`semtui examples` lists the programs")
    };
    Some(Example::called_in(name, language)?).filter(|example| !example.is_lecture()).ok_or_else(not_one)
}

/// Whether each side can be read and started.
fn starts(Document { source, reading, beside, rival, .. }: &Document) -> Parsed<()> {
    let loaded = reading.load(source)?;
    for name in [reading.semantics.as_deref()].into_iter().chain(beside.as_deref().map(Some)) {
        loaded.start(loaded.semantics(name)?, Detail::Result)?;
    }
    rival
        .iter()
        .try_for_each(|rival| Reading { language: Some(rival.clone()), ..reading.clone() }.load(source).map(drop))
}
