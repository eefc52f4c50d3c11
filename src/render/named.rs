//! Puts names into printed output, and prints their definitions.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::Format;
use super::figure::Selection;
use super::stage::{Stage, equation};
use crate::kernel::naming::{Meaning, Names, Reach};
use crate::kernel::text::{Charset, Doc};

/// Puts names into the stages. Each name is defined at the stage that first uses it.
pub fn named(stages: impl Iterator<Item = Stage>, names: Names) -> impl Iterator<Item = Stage> {
    let mut defined = FxHashMap::default();
    stages.map(move |stage| {
        let names = names.afresh();
        let configuration = stage.configuration.map(names.putter());
        // A name is given when it is printed.
        configuration.term.iter().chain([&configuration.whole]).for_each(|doc| drop(doc.print(Charset::Unicode)));
        let shown = names.given().count();
        // A context is defined again once inference has solved its types.
        let is_new = |(nth, meaning): &(usize, Meaning)| {
            ((*nth < shown && !meaning.kind.is_function()) || !defined.contains_key(&meaning.name)) && {
                let text = meaning.definition.print(Charset::Unicode);
                defined.insert(meaning.name.clone(), text.clone()) != Some(text)
            }
        };
        let new = names.given().enumerate().filter(is_new).map(|(_, new)| (new.name, new.definition)).collect();
        Stage { configuration, names: new, ..stage }
    })
}

/// Returns the definition of every name that has been given, including the names in those definitions.
pub fn definitions(names: &Names) -> Vec<(String, Doc)> {
    if names.reach() == Reach::States {
        let mut states: Vec<_> = names.given().collect();
        states.sort_by_key(|state| state.number);
        return states.into_iter().map(|state| (state.name, state.update.unwrap_or(state.definition))).collect();
    }
    let printed = names.given().inspect(|meaning| drop(meaning.definition.print(Charset::Unicode)));
    printed.map(|meaning| (meaning.name, meaning.definition)).collect()
}

/// Writes a derivation that has had `names` put into it, and then their definitions.
pub fn derivation(format: &dyn Format, out: &mut dyn Write, selection: &Selection, names: &Names) -> io::Result<()> {
    format.derivation(out, selection)?;
    match definitions(names) {
        legend if legend.is_empty() => Ok(()),
        legend => format.lines(out, &mut legend.iter().map(equation)),
    }
}
