//! The derivations of a step are those of each thread's first part, from left to right.

use super::Sos;
use super::term::{Frame, Term};
use crate::lang::while_::syntax::Stm;

impl Sos {
    pub(super) fn derivations(&self) -> usize {
        let frames = self.frames.topmost(if self.threads > 0 { self.frames.len() } else { 0 });
        let others = frames
            .filter_map(|frame| if let Frame::Left(other) | Frame::Right(other) = frame { Some(other) } else { None });
        self.first.iter().chain(others).map(|term| self.derivations_of(term)).sum::<usize>().max(1)
    }

    fn derivations_of(&self, term: &Term) -> usize {
        let (mut count, mut pending) = (0, smallvec::SmallVec::<[Term; 4]>::from_iter([term.clone()]));
        while let Some(term) = pending.pop() {
            match term.split(&self.program) {
                Some((Frame::Left(right), left)) => pending.extend([right, left]),
                Some((_, inner)) => pending.push(inner),
                None => {
                    count += match term.statement().map(|id| &self.program.tree[id]) {
                        Some(Stm::Or(..)) => 2,
                        Some(Stm::Protect(body)) => self.protected_endings(*body).count(),
                        _ => 1,
                    }
                }
            }
        }
        count
    }

    /// Finds the part whose step is the `nth` derivation.
    pub(super) fn aim_at(&mut self, nth: usize) {
        while self.threads > 0 {
            self.widen();
        }
        (self.aimed, self.alternative) = (nth, nth);
        while let Some((frame, inner)) = self.first.as_ref().and_then(|term| term.split(&self.program)) {
            let (frame, inner) = match frame {
                Frame::Left(right)
                    if self.alternative > 0
                        && let Some(beyond) = self.alternative.checked_sub(self.derivations_of(&inner)) =>
                {
                    self.alternative = beyond;
                    (Frame::Right(inner), right)
                }
                frame => (frame, inner),
            };
            self.enter(frame);
            self.first = Some(inner);
        }
    }
}
