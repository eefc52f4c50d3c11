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

    /// Puts the name beside its annotation, or else beside the first row of `origin` that has room for it.
    pub(super) fn claim(&mut self, name: &str, origin: Option<&Range<usize>>) -> bool {
        let label = Line::spaces(GAP).with(name, Class::Alias);
        let is_within = |slot: &Slot| {
            let overlaps = |origin: &Range<usize>| slot.shows.start < origin.end && origin.start < slot.shows.end;
            slot.annotation.as_ref().map_or(origin.is_some_and(overlaps), |own| own == name)
        };
        let width = self.width;
        let has_room = |slot: &Slot| slot.used + GAP + slot.labels.width() + label.width() <= width;
        let slot = self.slots.iter_mut().find(|slot| is_within(slot) && has_room(slot));
        slot.map(|slot| slot.labels.0.extend(label.0)).is_some()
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
