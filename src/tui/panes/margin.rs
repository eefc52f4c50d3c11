//! The right margin of the Source pane, where a name is shown beside the code that it stands for.

use std::ops::Range;

use crate::kernel::text::{Class, Line};

/// The least space before a label.
const GAP: usize = 1;

#[derive(Clone, Default)]
pub struct Margin {
    pub(super) width: usize,
    pub(super) slots: Vec<Slot>,
}

/// The margin of one row of the pane.
#[derive(Clone)]
pub(super) struct Slot {
    /// The bytes of the program that the row shows.
    pub shows: Range<usize>,
    /// The name of the annotation, if the row shows one instead of the program.
    pub annotation: Option<String>,
    pub used: usize,
    pub labels: Vec<Line>,
}

impl Slot {
    fn labels_width(&self) -> usize {
        self.labels.iter().map(Line::width).sum()
    }
}

impl Margin {
    /// Returns whether the line with this byte of the program is visible.
    pub(super) fn shows(&self, offset: usize) -> bool {
        self.slots.iter().any(|slot| slot.shows.contains(&offset))
    }

    /// Puts the name beside its annotation, or else beside the first row of `origin` that has room. After the first
    /// line of `origin`, the label reads `in W₁`. Returns whether the name now has a label.
    pub(super) fn claim(&mut self, name: &str, origin: Option<&Range<usize>>) -> bool {
        if self.slots.iter().any(|slot| slot.labels.iter().flat_map(Line::aliases).any(|label| label == name)) {
            return true;
        }
        let label = |slot: &Slot| {
            let lead = match (&slot.annotation, origin) {
                (Some(own), _) if own == name => "",
                (None, Some(origin)) if slot.shows.contains(&origin.start) => "",
                (None, Some(origin)) if origin.contains(&slot.shows.start) && !slot.shows.is_empty() => "in ",
                _ => return None,
            };
            Some(Line::spaces(GAP).with(lead, Class::Faint).with(name, Class::Alias))
        };
        let fitting = self.slots.iter_mut().find_map(|slot| {
            let free = self.width.saturating_sub(slot.used + GAP + slot.labels_width());
            label(slot).filter(|label| label.width() <= free).map(|label| (slot, label))
        });
        fitting.map(|(slot, label)| slot.labels.push(label)).is_some()
    }

    /// Adds the labels to the pane's rows.
    pub fn beside(self, rows: Vec<Line>) -> Vec<Line> {
        let labelled = |(row, mut slot): (Line, Slot)| {
            // Labels keep their order from step to step.
            slot.labels.sort_by_cached_key(Line::to_string);
            match slot.labels_width() {
                0 => row,
                width => slot.labels.into_iter().fold(row.padded(self.width - width), Line::then),
            }
        };
        rows.into_iter().zip(self.slots).map(labelled).collect()
    }
}
