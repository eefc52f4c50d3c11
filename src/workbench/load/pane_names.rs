//! The names that `--panes` takes. A pane's name is its title in lower case, with `-` for each space.

use crate::kernel::syntax::{Diagnostic, Parsed, nearest};

/// Every pane that any semantics has. One `--panes` can serve a whole lecture, so it may name any of these.
pub const PANE_TITLES: [&str; 21] = [
    "Source",
    "Redex",
    "Rule",
    "Derivation",
    "History",
    "Names",
    "Calls",
    "Environment and store",
    "Store",
    "Environment",
    "Map",
    "Procedures",
    "Output",
    "AM stack",
    "AM code",
    "Ways",
    "Constraints",
    "Substitution",
    "Equations",
    "Iterates",
    "Conditions",
];

pub fn pane_name(title: &str) -> String {
    title.trim().to_lowercase().replace(' ', "-")
}

/// Reads `source,am-stack` as the titles of those panes.
pub fn panes_called(list: &str) -> Parsed<Vec<&'static str>> {
    let names = PANE_TITLES.map(pane_name);
    let title = |typed: &str| {
        let typed = pane_name(typed);
        PANE_TITLES.into_iter().find(|title| pane_name(title) == typed).ok_or_else(|| {
            let message = match nearest(&typed, names.iter().map(String::as_str)) {
                _ if typed.is_empty() => "a pane's name is missing after --panes".to_owned(),
                Some(meant) => format!("there is no pane `{typed}`; did you mean `{meant}`?"),
                None => format!("there is no pane `{typed}`"),
            };
            Diagnostic::input(message).hint(format!("separate names with commas, and choose from {}", names.join(", ")))
        })
    };
    list.split(',').map(title).collect()
}
