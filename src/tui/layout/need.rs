//! Divides rows or columns among panes.
//!
//! Suppose that a list needs 2 rows at least, 4 ideally and 6 in full, and that a term needs exactly 4. Given 9 rows,
//! both first get their least size (2 and 4), and then their ideal size (4 and 4). The last row goes to the list.
//!
//! These are the usual needs, which are measured once for the run, so that the borders stay still. If the term needs 6
//! rows at some later step, it borrows 2 from the list for that step only.

use std::collections::HashMap;

/// A pane may keep this many empty rows while its neighbour scrolls. Otherwise borders would move at every step.
const SLACK: usize = 2;

/// The rows, or the columns, that a pane needs.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Need {
    /// With less than this, something is cut off.
    pub least: usize,
    /// This is enough to teach from.
    pub ideal: usize,
    /// The pane has no use for more than this.
    pub full: usize,
    /// The pane moves a border to get this much, if a neighbour has room to spare.
    pub urgent: usize,
}

/// The need of each pane, by its title.
#[derive(Clone, Default)]
pub struct Needs(pub HashMap<&'static str, Need>);

#[derive(Clone, Default)]
pub struct Sizes {
    pub widths: Needs,
    pub heights: Needs,
}

/// One of the parts among which a length is shared.
pub(super) struct Claim {
    pub usual: Need,
    pub now: Need,
    /// The part's weight when the room that nobody needs is divided.
    pub stretch: usize,
    /// Whether the part gets more than its ideal size only after the others have their full size.
    pub comes_last: bool,
}

impl Need {
    /// Makes the need of a pane that is meant to be scrolled, and so moves no border.
    pub fn scrolling(least: usize, ideal: usize, full: usize) -> Need {
        let least = least.min(full);
        Need { least, ideal: ideal.clamp(least, full), full, urgent: least }
    }

    /// Makes the need of a pane that can scroll, but moves a border to avoid it.
    pub fn all_visible(least: usize, ideal: usize, full: usize) -> Need {
        Need { urgent: full, ..Need::scrolling(least, ideal, full) }
    }

    /// Makes the need of a pane that never scrolls, and uses a shorter form when it has less room.
    pub fn rigid(least: usize, ideal: usize, full: usize) -> Need {
        let ideal = ideal.max(least);
        Need { least, ideal, full: full.max(ideal), urgent: ideal }
    }

    pub fn exactly(size: usize) -> Need {
        Need::rigid(size, size, size)
    }

    pub fn plus(self, other: Need) -> Need {
        self.with(other, usize::saturating_add)
    }

    pub fn less(self, other: Need) -> Need {
        self.with(other, usize::saturating_sub)
    }

    /// Returns this need's part of `total` when it shares with `other`. `other` is served first at each level.
    pub fn beside(self, other: Need, total: usize) -> usize {
        let claims = [other, self].map(|need| Claim { usual: need, now: need, stretch: 0, comes_last: false });
        let mut shares = Shares { claims: &claims, sizes: vec![0; claims.len()], left: total };
        shares.grow();
        shares.sizes.pop().unwrap_or(0)
    }

    pub fn min(self, other: Need) -> Need {
        self.with(other, usize::min)
    }

    pub fn max(self, other: Need) -> Need {
        self.with(other, usize::max)
    }

    fn with(self, other: Need, combine: fn(usize, usize) -> usize) -> Need {
        Need {
            least: combine(self.least, other.least),
            ideal: combine(self.ideal, other.ideal),
            full: combine(self.full, other.full),
            urgent: combine(self.urgent, other.urgent),
        }
    }
}

impl Needs {
    pub fn of(&self, title: &str) -> Need {
        self.0.get(title).copied().unwrap_or_default()
    }

    pub fn set(&mut self, title: &'static str, need: Need) {
        self.0.insert(title, need);
    }

    /// Raises each urgent size to at least the ideal size, because `share` meets every ideal size first.
    pub fn ideal_first(&self) -> Needs {
        let raised = |need: &Need| Need { urgent: need.urgent.max(need.ideal), ..*need };
        Needs(self.0.iter().map(|(title, need)| (*title, raised(need))).collect())
    }

    pub fn raise_to(&mut self, other: &Needs) {
        for (title, need) in &other.0 {
            self.set(title, self.of(title).max(*need));
        }
    }
}

type Level = fn(&Need) -> usize;
pub const LEAST: Level = |need| need.least;
pub const IDEAL: Level = |need| need.ideal;
const FULL: Level = |need| need.full;
const URGENT: Level = |need| need.urgent;

/// Returns a size for each claim. The sizes add up to `total`.
pub(super) fn share(total: usize, claims: &[Claim]) -> Vec<usize> {
    let mut shares = Shares { claims, sizes: vec![0; claims.len()], left: total };
    shares.grow();
    shares.stretch();
    [FULL, IDEAL, LEAST].into_iter().for_each(|kept| shares.lend(LEAST, kept, 0));
    shares.lend(URGENT, FULL, SLACK);
    shares.sizes
}

struct Shares<'a> {
    claims: &'a [Claim],
    sizes: Vec<usize>,
    left: usize,
}

impl Shares<'_> {
    fn grow(&mut self) {
        self.grow_to(|claim| claim.usual.least);
        self.grow_to(|claim| claim.usual.ideal);
        self.grow_to(|claim| if claim.comes_last { claim.usual.ideal } else { claim.usual.full });
        self.grow_to(|claim| claim.usual.full);
    }

    /// Hands out one unit to each part in turn, so that a small need is met before a large one.
    fn grow_to(&mut self, goal: fn(&Claim) -> usize) {
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (size, claim) in self.sizes.iter_mut().zip(self.claims) {
                if self.left > 0 && *size < goal(claim) {
                    (*size, self.left, has_grown) = (*size + 1, self.left - 1, true);
                }
            }
        }
    }

    fn stretch(&mut self) {
        let stretchy: Vec<_> =
            self.claims.iter().enumerate().flat_map(|(nth, claim)| std::iter::repeat_n(nth, claim.stretch)).collect();
        let turns = if stretchy.is_empty() { (0..self.claims.len()).collect() } else { stretchy };
        turns.into_iter().cycle().take(std::mem::take(&mut self.left)).for_each(|nth| self.sizes[nth] += 1);
    }

    /// Grows each part to what it `wants` at this step. The room comes from parts that have more than `slack` above the
    /// level that they keep.
    fn lend(&mut self, wants: Level, keeps: Level, slack: usize) {
        for (taker, claim) in self.claims.iter().enumerate() {
            // A need within the usual one was already weighed against the others when the layout was planned.
            let is_news = wants(&claim.now) > wants(&claim.usual) || slack == 0;
            while is_news && self.sizes[taker] < wants(&claim.now) {
                let spare = |giver: &usize| self.sizes[*giver].saturating_sub(keeps(&self.claims[*giver].now));
                let Some(giver) = (0..self.claims.len()).max_by_key(spare).filter(|giver| spare(giver) > slack) else {
                    return;
                };
                self.sizes[giver] -= 1;
                self.sizes[taker] += 1;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shared(total: usize, claims: [(Need, Need); 2]) -> Vec<usize> {
        share(total, &claims.map(|(usual, now)| Claim { usual, now, stretch: 1, comes_last: false }))
    }

    #[test]
    fn a_step_that_needs_less_than_usual_moves_no_border() {
        let (list, term) = (Need::all_visible(2, 4, 6), Need::rigid(3, 4, 4));
        assert_eq!(shared(10, [(list, list), (term, term)]), [6, 4]);
        assert_eq!(shared(10, [(list, Need::all_visible(2, 4, 1)), (term, Need::exactly(1))]), [6, 4]);
    }

    #[test]
    fn code_beside_the_steps_leaves_its_extra_rows_to_the_stack() {
        let (code, stack) = (Need::scrolling(2, 5, 40), Need::all_visible(2, 5, 9));
        let claim = |need, comes_last| Claim { usual: need, now: need, stretch: 1, comes_last };
        assert_eq!(share(14, &[claim(code, true), claim(stack, false)]), [5, 9]);
        assert_eq!(share(20, &[claim(code, true), claim(stack, false)]), [11, 9]);
    }

    #[test]
    fn a_term_that_would_be_cut_takes_rows_from_a_list() {
        let list = Need::all_visible(2, 4, 6);
        assert_eq!(shared(10, [(list, list), (Need::exactly(4), Need::exactly(7))]), [3, 7]);
    }

    #[test]
    fn a_list_does_not_scroll_beside_empty_rows() {
        let (list, term) = (Need::all_visible(2, 2, 2), Need::exactly(8));
        assert_eq!(shared(10, [(list, Need::all_visible(2, 4, 9)), (term, Need::exactly(2))]), [6, 4]);
    }
}
