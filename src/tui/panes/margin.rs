//! The right margin of the Source pane, where a name stands beside what it names.

use std::ops::Range;

use crate::text::{Class, Line};

/// The least space before a label.
const GAP: usize = 1;

#[derive(Clone, Default)]
pub struct Margin {
    width: usize,
    slots: Vec<Slot>,
}

/// What is beside one row of the pane.
#[derive(Clone)]
pub(super) struct Slot {
    /// The bytes of the program that the row shows.
    pub shows: Range<usize>,
    /// The name of the annotation that it shows instead.
    pub annotation: Option<String>,
    pub used: usize,
    pub labels: Line,
}

impl Margin {
    pub(super) fn new(width: usize, slots: Vec<Slot>) -> Margin {
        Margin { width, slots }
    }

    /// Whether the line with this byte of the program is in sight.
    pub(super) fn shows(&self, offset: usize) -> bool {
        self.slots.iter().any(|slot| slot.shows.contains(&offset))
    }

    /// Puts the name beside its annotation, or else beside the first row of `origin` that has room for it. On a
    /// later line than the first it reads `in W₁`.
    pub(super) fn claim(&mut self, name: &str, origin: Option<&Range<usize>>) -> bool {
        if self.slots.iter().any(|slot| slot.labels.aliases().any(|label| label == name)) {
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
            let free = self.width.saturating_sub(slot.used + GAP + slot.labels.width());
            label(slot).filter(|label| label.width() <= free).map(|label| (slot, label))
        });
        fitting.map(|(slot, label)| slot.labels.0.extend(label.0)).is_some()
    }

    /// The pane's rows, with their labels.
    pub fn beside(self, rows: Vec<Line>) -> Vec<Line> {
        let labelled = |(row, Slot { labels, .. }): (Line, Slot)| match labels.width() {
            0 => row,
            width => row.padded(self.width - width).then(labels),
        };
        rows.into_iter().zip(self.slots).map(labelled).collect()
    }
}
