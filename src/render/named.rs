//! Names in print, each with its definition.

use rustc_hash::FxHashMap;

use super::Stage;
use crate::kernel::naming::{Meaning, Names, Reach};
use crate::kernel::text::{Charset, Doc};

/// The same stages with names, each defined where it is first used.
pub fn named(stages: impl Iterator<Item = Stage>, names: Names) -> impl Iterator<Item = Stage> {
    let mut told = FxHashMap::default();
    stages.map(move |stage| {
        let names = names.afresh();
        let configuration = stage.configuration.map(names.putter());
        // A name is given when it is printed.
        configuration.term.iter().chain([&configuration.whole]).for_each(|doc| drop(doc.print(Charset::Unicode)));
        let in_sight = names.given().count();
        // A context is defined again once inference has solved its types.
        let is_news = |(nth, meaning): &(usize, Meaning)| {
            ((*nth < in_sight && !meaning.kind.is_function()) || !told.contains_key(&meaning.name)) && {
                let text = meaning.definition.print(Charset::Unicode);
                told.insert(meaning.name.clone(), text.clone()) != Some(text)
            }
        };
        let new = names.given().enumerate().filter(is_news).map(|(_, new)| (new.name, new.definition)).collect();
        Stage { configuration, names: new, ..stage }
    })
}

/// Every name that has been given, and those in their definitions.
pub fn definitions(names: &Names) -> Vec<(String, Doc)> {
    if names.reach() == Reach::States {
        let mut states: Vec<_> = names.given().collect();
        states.sort_by_key(|state| state.number);
        return states.into_iter().map(|state| (state.name, state.update.unwrap_or(state.definition))).collect();
    }
    let printed = names.given().inspect(|meaning| drop(meaning.definition.print(Charset::Unicode)));
    printed.map(|meaning| (meaning.name, meaning.definition)).collect()
}
