//! Sharing out rows or columns. Room goes by the most that the start of the run needs, so that the layout holds
//! still. It changes hands only at a step that needs more than any of those did.

use std::collections::HashMap;

/// The empty rows that a pane may keep while its neighbour scrolls. Without any, panes would jump at every step.
const SLACK: usize = 2;

/// The rows, or the columns, that a pane would like.
#[derive(Clone, Copy, Default, PartialEq, Eq, Debug)]
pub struct Need {
    /// With less, something is cut off.
    pub least: usize,
    /// Enough to teach from.
    pub fair: usize,
    /// All that it could use.
    pub full: usize,
    /// What it will move a border for, if a neighbour has room to spare.
    pub pressing: usize,
}

/// By the pane's title.
#[derive(Clone, Default)]
pub struct Needs(HashMap<&'static str, Need>);

/// The columns and the rows that panes would like.
#[derive(Clone, Default)]
pub struct Sizes {
    pub across: Needs,
    pub down: Needs,
}

/// One of the parts among which a length is shared.
pub(super) struct Claim {
    pub usual: Need,
    pub now: Need,
    /// Its share of what nobody needs.
    pub stretch: usize,
    /// Whether it gets more than its fair size only after the others have all that they could use.
    pub comes_last: bool,
}

impl Need {
    /// For what is meant to be scrolled through, and so moves no border.
    pub fn scrolling(least: usize, fair: usize, full: usize) -> Need {
        let least = least.min(full);
        Need { least, fair: fair.clamp(least, full), full, pressing: least }
    }

    /// For what should all be in sight.
    pub fn listed(least: usize, fair: usize, full: usize) -> Need {
        Need { pressing: full, ..Need::scrolling(least, fair, full) }
    }

    /// For what is set more tightly in less room, and never scrolls.
    pub fn rigid(least: usize, fair: usize, full: usize) -> Need {
        let fair = fair.max(least);
        Need { least, fair, full: full.max(fair), pressing: fair }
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

    /// What this gets of a length that it shares with `other`, which is served first at each level.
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
            fair: combine(self.fair, other.fair),
            full: combine(self.full, other.full),
            pressing: combine(self.pressing, other.pressing),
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

    /// Takes from the other those that it lacks.
    pub fn fall_back_on(&mut self, other: &Needs) {
        other.0.iter().for_each(|(title, need)| _ = self.0.entry(title).or_insert(*need));
    }

    /// As room is shared out: no list gets the rows that it presses for until every pane has its fair size.
    pub fn fair_first(&self) -> Needs {
        self.0.iter().map(|(title, need)| (*title, Need { pressing: need.pressing.max(need.fair), ..*need })).collect()
    }

    /// Raises each to what the other has.
    pub fn cover(&mut self, other: &Needs) {
        for (title, need) in &other.0 {
            self.set(title, self.of(title).max(*need));
        }
    }
}

impl FromIterator<(&'static str, Need)> for Needs {
    fn from_iter<I: IntoIterator<Item = (&'static str, Need)>>(needs: I) -> Needs {
        Needs(needs.into_iter().collect())
    }
}

type Level = fn(&Need) -> usize;
const LEAST: Level = |need| need.least;
const FAIR: Level = |need| need.fair;
const FULL: Level = |need| need.full;
const PRESSING: Level = |need| need.pressing;

/// A size for each claim. They add up to `total`.
pub(super) fn share(total: usize, claims: &[Claim]) -> Vec<usize> {
    let mut shares = Shares { claims, sizes: vec![0; claims.len()], left: total };
    shares.grow();
    shares.stretch();
    [FULL, FAIR, LEAST].into_iter().for_each(|kept| shares.lend(LEAST, kept, 0));
    shares.lend(PRESSING, FULL, SLACK);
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
        self.grow_to(|claim| claim.usual.fair);
        self.grow_to(|claim| if claim.comes_last { claim.usual.fair } else { claim.usual.full });
        self.grow_to(|claim| claim.usual.full);
    }

    /// One at a time in turn, so that a small need is met before a large one.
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

    /// Brings each up to what it `wants` at this step, from those with more than `slack` over what they keep.
    fn lend(&mut self, wants: Level, keeps: Level, slack: usize) {
        for (taker, claim) in self.claims.iter().enumerate() {
            // The survey has already weighed a need that it has seen against those of the others.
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
        let (list, term) = (Need::listed(2, 4, 6), Need::rigid(3, 4, 4));
        assert_eq!(shared(10, [(list, list), (term, term)]), [6, 4]);
        assert_eq!(shared(10, [(list, Need::listed(2, 4, 1)), (term, Need::exactly(1))]), [6, 4]);
    }

    #[test]
    fn code_beside_the_steps_leaves_its_extra_rows_to_the_stack() {
        let (code, stack) = (Need::scrolling(2, 5, 40), Need::listed(2, 5, 9));
        let claim = |need, comes_last| Claim { usual: need, now: need, stretch: 1, comes_last };
        assert_eq!(share(14, &[claim(code, true), claim(stack, false)]), [5, 9]);
        assert_eq!(share(20, &[claim(code, true), claim(stack, false)]), [11, 9]);
    }

    #[test]
    fn a_term_that_would_be_cut_takes_rows_from_a_list() {
        let list = Need::listed(2, 4, 6);
        assert_eq!(shared(10, [(list, list), (Need::exactly(4), Need::exactly(7))]), [3, 7]);
    }

    #[test]
    fn a_list_does_not_scroll_beside_empty_rows() {
        let (list, term) = (Need::listed(2, 2, 2), Need::exactly(8));
        assert_eq!(shared(10, [(list, Need::listed(2, 4, 9)), (term, Need::exactly(2))]), [6, 4]);
    }
}
