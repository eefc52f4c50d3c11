//! Counts the derivations of a step, and finds the redex of each.
//!
//! In `(x := 1 or x := 2) par y := 3`, the next step has three derivations. They are numbered from left to right: 0 and
//! 1 are those of the `or`, and 2 is that of `y := 3`.

use super::Sos;
use super::term::{Frame, Term};
use crate::lang::while_::syntax::Stm;

impl Sos {
    pub(super) fn derivations(&self) -> usize {
        let frames = self.frames.topmost(if self.threads > 0 { self.frames.len() } else { 0 });
        let others = frames.filter_map(|frame| match frame {
            Frame::ParLeft(other) | Frame::ParRight(other) => Some(other),
            Frame::Seq(_) | Frame::Try(_) => None,
        });
        self.redex.iter().chain(others).map(|term| self.derivations_of(term)).sum::<usize>().max(1)
    }

    fn derivations_of(&self, term: &Term) -> usize {
        let mut count = 0;
        term.visit_active(&self.program, |part, is_redex| {
            count += match part.statement().map(|id| &self.program.tree[id]) {
                Some(Stm::Or(..)) => 2,
                Some(Stm::Protect(body)) => self.protected_endings(*body).count(),
                _ => usize::from(is_redex),
            }
        });
        count
    }

    /// Moves to the redex of the `nth` derivation.
    pub(super) fn aim_at(&mut self, nth: usize) {
        while self.threads > 0 {
            self.widen_redex();
        }
        (self.aimed, self.alternative) = (nth, nth);
        while let Some((frame, inner)) = self.redex.as_ref().and_then(|term| term.split(&self.program)) {
            let (frame, inner) = match frame {
                Frame::ParLeft(right)
                    if self.alternative > 0
                        && let Some(beyond) = self.alternative.checked_sub(self.derivations_of(&inner)) =>
                {
                    self.alternative = beyond;
                    (Frame::ParRight(inner), right)
                }
                frame => (frame, inner),
            };
            self.push_frame(frame);
            self.redex = Some(inner);
        }
    }
}
