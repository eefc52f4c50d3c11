//! What Tab may put in on the command line.

use clap::ValueEnum;

use super::display::Theme;
use super::run::Run;
use crate::kernel::text::{Charset, Notation};
use crate::kernel::trace::Stops;
use crate::tui::keys::{Action, Binding, bindings};

const MOST_LOCATIONS: usize = 200;

/// What the last word of a command could be. `panes` and `names` are those of the screen.
pub fn candidates(typed: &str, run: Option<&mut Run>, panes: &[&str], names: &[String]) -> Vec<String> {
    let (all, stem) = match typed.split_once(' ') {
        None => (bindings().map(|binding| binding.name().to_owned()).collect(), typed),
        Some((name, stem)) => match (Binding::for_command(name).map(|binding| binding.action), run) {
            (Some(Action::Pane), _) => (owned(panes), stem),
            (Some(Action::Open), _) => (names.to_vec(), stem),
            (Some(action), Some(run)) => (arguments(action, run), stem),
            _ => (Vec::new(), stem),
        },
    };
    let plain = |text: &str| Charset::Ascii.spell(text).to_lowercase();
    let mut candidates: Vec<String> = Vec::new();
    for candidate in all.into_iter().filter(|candidate: &String| plain(candidate).starts_with(&plain(stem))) {
        if !candidates.contains(&candidate) {
            candidates.push(candidate);
        }
    }
    candidates
}

fn owned(words: &[&str]) -> Vec<String> {
    words.iter().map(|word| word.to_string()).collect()
}

fn arguments(action: Action, run: &mut Run) -> Vec<String> {
    let rules = run.loaded().rules(run.sides[run.active].semantics);
    let (language, side) = (run.loaded().language.clone(), run.side());
    let store = side.machine().configuration(Notation::default()).store.unwrap_or_default();
    let locations = |suffix: &str| store.iter().take(MOST_LOCATIONS).map(|(name, _)| name + suffix).collect();
    match action {
        Action::Semantics | Action::Beside => {
            language.semantics.iter().map(|semantics| semantics.name.into()).collect()
        }
        Action::Rule(_) => rules.iter().map(|rule| rule.name.to_string()).collect(),
        Action::By => [Stops::CALL].into_iter().chain(rules.iter().map(|rule| &*rule.name)).map(String::from).collect(),
        Action::Change(_) => locations(""),
        Action::Set | Action::Window => locations("="),
        Action::Theme => {
            let themes = Theme::value_variants().iter().filter_map(Theme::to_possible_value);
            themes.map(|theme| theme.get_name().into()).collect()
        }
        Action::Export => owned(&["latex", "markdown", "text"]),
        _ => Vec::new(),
    }
}
