//! The options on a block's first line.

use std::time::Duration;

use clap::Parser;
use clap::error::{ContextKind, ErrorKind};

use super::fence::Fence;
use super::warning;
use crate::kernel::semantics::Settings;
use crate::kernel::syntax::{Diagnostic, Parsed, Source};
use crate::kernel::text::grouped;
use crate::workbench::request::Request;

/// A lecture is untrusted, so it may not keep a solver busy for longer than this.
const LONGEST_SOLVER_TIME: Duration = Duration::from_secs(60);
/// These options are about the terminal or about printing, so only the command line may give them.
const COMMAND_LINE_ONLY: [&str; 9] =
    ["--theme", "--mouse", "--ascii", "--color", "--format", "--standalone", "--names", "--flat", "--slide"];

/// The options that may follow a block's language. `--solver` is left out, because it names a program to run.
#[derive(Parser)]
#[command(no_binary_name = true, disable_help_flag = true)]
pub(super) struct Options {
    pub file: Option<String>,
    #[command(flatten)]
    pub request: Request,
}

impl Options {
    /// Also returns a warning for each option that is ignored.
    pub(super) fn read(line: &str, fence: &Fence, lecture: &Source) -> Parsed<(Options, Vec<Diagnostic>)> {
        let unbalanced =
            || Diagnostic::syntax(fence.opening, "a quote among these options is never closed").hint("close it");
        let (mut words, mut warnings) = (shlex::split(line).ok_or_else(unbalanced)?, Vec::new());
        loop {
            let error = match Options::try_parse_from(&words) {
                Ok(Options { file: Some(word), .. }) if !fence.text.trim().is_empty() => {
                    let message = format!("`{word}` is no option, and this block has its program");
                    let hint = "an option starts with two plain dashes, and a list such as `x=3,y=4` has no space";
                    return Err(Diagnostic::syntax(fence.word(lecture, &word), message).hint(hint));
                }
                Ok(options) => {
                    return Ok((options.within_limits().map_err(|error| error.at(fence.opening))?, warnings));
                }
                Err(error) => error,
            };
            let detail = |kind| error.get(kind).map(ToString::to_string);
            let unknown = detail(ContextKind::InvalidArg).filter(|_| error.kind() == ErrorKind::UnknownArgument);
            let Some(word) = unknown else {
                let message = error.render().to_string();
                let message = message.lines().next().unwrap_or_default().trim_start_matches("error: ");
                return Err(Diagnostic::syntax(fence.opening, message).hint("`semtui --help` lists the options"));
            };
            let place = fence.word(lecture, &word);
            if !COMMAND_LINE_ONLY.contains(&word.as_str()) || !remove_option(&mut words, &word) {
                return Err(unknown_option(&word, detail(ContextKind::SuggestedArg)).at(place));
            }
            let warning = warning(place, format!("{word} does nothing in a block"));
            warnings.push(warning.hint("give it on the command line, for the whole lecture"));
        }
    }

    fn within_limits(self) -> Parsed<Options> {
        let Request { solver_time, from, .. } = self.request;
        if solver_time > Some(LONGEST_SOLVER_TIME) {
            let message = format!("a lecture may give a solver {} s at most", LONGEST_SOLVER_TIME.as_secs());
            return Err(Diagnostic::input(message).hint("lower --solver-time, or give it on the command line"));
        }
        if from > Some(Settings::RUN_LIMIT) {
            let message = format!("a slide may start at step {} at the latest", grouped(Settings::RUN_LIMIT));
            return Err(Diagnostic::input(message).hint("lower --from"));
        }
        Ok(self)
    }
}

/// Removes an option and its value. Returns whether the option was there.
fn remove_option(words: &mut Vec<String>, option: &str) -> bool {
    let Some(nth) = words.iter().position(|word| word.split('=').next() == Some(option)) else { return false };
    if words.remove(nth) == option && words.get(nth).is_some_and(|next| !next.starts_with('-')) {
        words.remove(nth);
    }
    true
}

fn unknown_option(word: &str, nearest: Option<String>) -> Diagnostic {
    if word == "--solver" {
        return Diagnostic::input("a lecture can't name a program to run")
            .hint("take --solver out; whoever opens the lecture may give it on the command line");
    }
    let hint =
        nearest.map_or("`semtui --help` lists the options".into(), |nearest| format!("did you mean `{nearest}`?"));
    Diagnostic::input(format!("a block has no option `{word}`")).hint(hint)
}
