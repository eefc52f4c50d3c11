//! Chooses the part of a derivation to show: the open goals, and as much around them as there is room for.

use std::collections::{HashMap, VecDeque};

use crate::kernel::semantics::{Derivation, DerivationTree};

/// However little room there is, an open entry shows up to this many of its premises.
const FEWEST_PREMISES: usize = 8;

/// The goals that the user has unfolded (`true`) or folded (`false`), by their numbers.
pub type Folds = HashMap<u64, bool>;

pub struct Selection {
    /// The root is first.
    pub entries: Vec<Entry>,
    /// The number of goals left out below the root.
    pub goals_below: usize,
}

pub struct Entry {
    pub tree: DerivationTree,
    pub depth: usize,
    /// The indices of the premises that are shown.
    pub premises: Vec<usize>,
}

impl Entry {
    pub fn hides_premises(&self) -> bool {
        self.premises.len() < self.tree.premises.len()
    }

    pub fn is_folded(&self) -> bool {
        self.hides_premises() && self.premises.is_empty()
    }
}

impl Selection {
    /// Selects the whole tree. It numbers the goals in outline order, and not in the order in which they were opened.
    pub fn whole(derivation: &Derivation) -> Selection {
        let mut whole = Selection::new(derivation, usize::MAX, usize::MAX, &Folds::new());
        for (number, index) in (1..).zip(whole.order()) {
            whole.entries[index].tree.number = number;
        }
        whole
    }

    /// The open goals and their premises may take `spine` entries. Finished subtrees unfold up to `total` entries.
    pub fn new(derivation: &Derivation, spine: usize, total: usize, folds: &Folds) -> Selection {
        let mut used = 1;
        let fits = |height: &usize| {
            used += (derivation.below)(*height).premises.len();
            used <= spine
        };
        let height = (0..=derivation.depth).take_while(fits).last().unwrap_or(0);
        let root = Entry { tree: (derivation.below)(height), depth: 0, premises: Vec::new() };
        let mut selection = Selection { entries: vec![root], goals_below: derivation.depth - height };
        let (mut waiting, mut next) = (VecDeque::new(), Some(0));
        // The path to the current goal is never folded.
        for level in (0..=height).rev() {
            let Some(index) = next.filter(|index| level > 0 || selection.entries[*index].tree.size.is_none()) else {
                break;
            };
            let premises = selection.open(index, spine);
            let unfinished = premises.clone().find(|premise| selection.entries[*premise].tree.size.is_none());
            next = unfinished.or(premises.clone().last().filter(|_| level > 0));
            premises.filter(|premise| Some(*premise) != next).for_each(|premise| waiting.push_front(premise));
        }
        waiting.extend(next);
        while let Some(index) = waiting.pop_front() {
            let tree = &selection.entries[index].tree;
            let has_room = index == 0 || selection.entries.len().saturating_add(tree.premises.len()) <= total;
            if folds.get(&tree.number).copied().unwrap_or(has_room) {
                waiting.extend(selection.open(index, spine));
            }
        }
        selection
    }

    /// Adds an entry's premises, or the last `most` of them.
    fn open(&mut self, index: usize, most: usize) -> std::ops::Range<usize> {
        let (first, Entry { tree, depth, .. }) = (self.entries.len(), &self.entries[index]);
        let (premises, depth) = (tree.premises.clone(), depth + 1);
        let shown = premises.len().saturating_sub(most.max(FEWEST_PREMISES))..premises.len();
        self.entries.extend(shown.map(|nth| Entry { tree: premises.get(nth), depth, premises: Vec::new() }));
        self.entries[index].premises = (first..self.entries.len()).collect();
        first..self.entries.len()
    }

    /// Returns the indices of the entries, each before its premises.
    pub fn order(&self) -> Vec<usize> {
        let (mut order, mut pending) = (Vec::new(), vec![0]);
        while let Some(index) = pending.pop() {
            order.push(index);
            pending.extend(self.entries[index].premises.iter().rev());
        }
        order
    }

    /// Returns how many digits the largest goal number has.
    pub fn digits(&self) -> usize {
        self.entries.iter().map(|entry| entry.tree.number.ilog10() as usize + 1).max().unwrap_or(1)
    }

    /// Whether everything that is folded was folded by the user.
    pub fn is_folded_only_by(&self, folds: &Folds) -> bool {
        self.entries.iter().all(|entry| !entry.hides_premises() || folds.get(&entry.tree.number) == Some(&false))
    }
}
