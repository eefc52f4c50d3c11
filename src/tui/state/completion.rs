//! The words that Tab offers on the command line.

use std::collections::HashSet;

use clap::ValueEnum;

use super::display::Theme;
use super::run::Run;
use crate::kernel::text::{Charset, Notation};
use crate::kernel::trace::Stops;
use crate::tui::keys::{Action, Binding, bindings};

const MOST_LOCATIONS: usize = 200;

/// Lists the ways to complete the last word of `typed`. `panes` and `names` come from the current screen.
pub fn candidates(typed: &str, run: Option<&mut Run>, panes: &[&str], names: &[String]) -> Vec<String> {
    let (mut candidates, stem) = match typed.split_once(' ') {
        None => (bindings().map(|binding| binding.name().to_owned()).collect(), typed),
        Some((name, stem)) => match (Binding::for_command(name).map(|binding| binding.action), run) {
            (Some(Action::Pane), _) => (panes.iter().map(|title| title.to_string()).collect(), stem),
            (Some(Action::Open), _) => (names.to_vec(), stem),
            (Some(action), Some(run)) => (arguments(action, run), stem),
            _ => (Vec::new(), stem),
        },
    };
    let mut seen = HashSet::new();
    candidates.retain(|word: &String| easy_to_type(word).starts_with(&easy_to_type(stem)) && seen.insert(word.clone()));
    candidates
}

/// Spells a name in lower-case ASCII, so that a user can type `w1` for `W₁`.
pub fn easy_to_type(name: &str) -> String {
    Charset::Ascii.spell(name).to_lowercase()
}

fn arguments(action: Action, run: &mut Run) -> Vec<String> {
    let rules = run.loaded().rules(run.semantics());
    let (language, side) = (run.loaded().language.clone(), run.side());
    let store = side.machine().configuration(Notation::default()).store.unwrap_or_default();
    let locations = |suffix: &str| store.iter().take(MOST_LOCATIONS).map(|(name, _)| name + suffix).collect();
    match action {
        Action::Semantics | Action::Beside => language.semantics.iter().map(|own| own.name.into()).collect(),
        Action::Rule(_) => rules.iter().map(|rule| rule.name.to_string()).collect(),
        Action::By => [Stops::CALL].into_iter().chain(rules.iter().map(|rule| &*rule.name)).map(String::from).collect(),
        Action::Change(_) => locations(""),
        Action::Set | Action::Window => locations("="),
        Action::Theme => {
            let themes = Theme::value_variants().iter().filter_map(Theme::to_possible_value);
            themes.map(|theme| theme.get_name().into()).collect()
        }
        Action::Export => ["latex", "markdown", "text"].map(String::from).into(),
        _ => Vec::new(),
    }
}
