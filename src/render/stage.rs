//! The steps of a trace, as they are printed, and the definitions of the names that printed output uses.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::Format;
use super::figure::Selection;
use crate::kernel::data::Item;
use crate::kernel::naming::{Meaning, NameScope, Names};
use crate::kernel::semantics::{Configuration, Semantics, View};
use crate::kernel::text::{Charset, Class, Doc, Notation, counted, doc};
use crate::kernel::trace::{Stops, Trace};

/// A configuration of a trace, and the step that led to it.
pub struct Stage {
    pub step: u64,
    pub configuration: Configuration,
    pub arrow: String,
    /// How many steps the arrow stands for, if it is `→*`.
    pub merged: Option<u64>,
    /// The view before the last step.
    pub before: Option<View>,
    /// What those steps added to the output.
    pub printed: Vec<Item>,
    /// The names that this configuration is the first to use, with their definitions.
    pub names: Vec<(String, Doc)>,
}

impl Stage {
    /// Returns a line such as `where FAT = …` for each new name.
    pub(super) fn where_lines(&self) -> impl Iterator<Item = Doc> {
        self.names.iter().map(|name| doc!["where ", equation(name)])
    }

    /// Returns the rules of the step, as in `OP+ under ATR2, SEQ2 ×3`, or a count such as `5 steps`.
    pub fn rules(&self) -> String {
        let rules = match self.merged {
            Some(steps) => counted(steps, "step"),
            None => self.before.as_ref().map(View::rules_summary).unwrap_or_default(),
        };
        let printed = Doc::list(self.printed.iter().map(Doc::quoted).collect(), " and ".into());
        if self.printed.is_empty() { rules } else { format!("{rules}, prints {}", printed.print(Charset::Unicode)) }
    }
}

/// Returns the recorded steps in the range. If there are `stops`, it returns only those and the two ends of the range.
pub fn stages(
    trace: &mut Trace,
    semantics: Semantics,
    range: RangeInclusive<u64>,
    stops: Option<Stops>,
) -> impl Iterator<Item = Stage> + use<> {
    let (first, last) = (*range.start(), trace.last().min(*range.end()));
    let mut previous = first.saturating_sub(1);
    let (mut machine, usual) = (dyn_clone::clone_box(trace.at(previous)), semantics.arrow().unwrap_or("·"));
    let mut items_printed = machine.configuration(Notation::default()).output.map_or(0, |output| output.items.len());
    (first..=last).filter_map(move |step| {
        let before = (step > 0).then(|| machine.clone());
        if step > 0 {
            _ = machine.step();
        }
        if step != first && step != last && stops.as_ref().is_some_and(|stops| !stops.is_at(&*machine)) {
            return None;
        }
        let before = before.map(|before| before.view());
        let merged = (stops.is_some() && step != first).then_some(step - std::mem::replace(&mut previous, step));
        let arrow = match (&before, merged) {
            (_, Some(_)) if semantics.arrow().is_some() => starred(usual),
            (Some(View { transition: Some(transition), .. }), _) => transition.arrow.into(),
            (Some(_), _) => usual.into(),
            (None, _) => String::new(),
        };
        let configuration = machine.configuration(Notation::default());
        let items = configuration.output.as_ref().map(|output| output.items.clone()).unwrap_or_default();
        let printed = (items_printed..items.len()).map(|nth| items.get(nth)).collect();
        items_printed = items.len();
        Some(Stage { step, configuration, arrow, merged, before, printed, names: Vec::new() })
    })
}

/// Puts names into the stages. Each name is defined at the stage that first uses it.
pub fn named(stages: impl Iterator<Item = Stage>, names: Names) -> impl Iterator<Item = Stage> {
    let mut defined = FxHashMap::default();
    stages.map(move |stage| {
        let names = names.fresh_copy();
        let configuration = stage.configuration.map(names.abbreviator());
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
    if names.reach() == NameScope::States {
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

/// Turns `→` into `→*`, which stands for any number of steps.
pub fn starred(arrow: &str) -> String {
    format!("{arrow}*")
}

/// Writes a name with its definition, as in `FAT = …`.
fn equation((name, definition): &(String, Doc)) -> Doc {
    doc![Doc::text(name, Class::Alias), " = ", definition]
}
