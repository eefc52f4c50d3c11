//! The questions that the stepper and the trace ask about one state: its scopes, its calls and its cycles.

use super::SmallStep;
use super::redex::{Frame, Status};
use crate::kernel::data::{Digest, Name, mix};
use crate::kernel::semantics::{Binding, Calls, Cycles, Inspect, Machine, Scope};
use crate::kernel::text::{Doc, Notation};
use crate::lang::l2::LANGUAGE;
use crate::lang::l2::print::raise;
use crate::lang::l2::syntax::Expr;
use crate::lang::shared::type_as_printed;

/// The number of innermost frames that [`Cycles::surroundings`] hashes.
const FRAMES_HASHED: usize = 32;

impl Inspect for SmallStep {
    fn scope(&self, levels_out: usize) -> Scope {
        match self.program.tree[self.redex.at] {
            // The part after a `;` or an `in` is the rest of the program, so "step over" must not run through it.
            Expr::Seq(..) | Expr::Let(..) | Expr::LetRec { is_unfolded: false, .. } if levels_out == 0 => {
                Scope::INSTANT
            }
            _ => Scope::under(&self.frames, levels_out, Frame::key),
        }
    }

    fn is_within(&self, scope: Scope) -> bool {
        scope.holds(&self.frames, Frame::key)
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.store.find(name).map(|value| self.print(value))
    }

    fn term_type(&self) -> Option<Doc> {
        type_as_printed(&LANGUAGE, &self.program.settings.of_course(), &self.configuration(Notation::default()).whole)
    }
}

/// A term keeps no record of a call, so a call is the subterm at the depth where its β step happened.
impl Calls for SmallStep {
    fn binding(&self) -> Option<Binding> {
        match self.ready()? {
            (Expr::Let(x, ..), [v, _]) => Some(Binding::Let(*x, self.printer().value(v).doc())),
            (Expr::App(..), [function, v]) => {
                self.program.entered(function, v, self.frames.len(), |v| self.printer().value(v))
            }
            _ => None,
        }
    }

    /// Takes the step inside the call's own subterm, and sees whether that subterm is then finished.
    fn result(&self, depth: usize) -> Option<Doc> {
        let (inside, term) = (self.frames.len().checked_sub(depth)?, self.look_ahead().ok()?.term);
        let mut frames = self.frames.topmost(inside).cloned().collect();
        let next = self.redex.clone().replaced(&self.program.tree, &mut frames, term);
        match next.status {
            Status::Done => Some(self.print(&next.operands[0])),
            Status::Uncaught => Some(raise().doc()),
            Status::Ready | Status::Raised(..) => None,
        }
    }
}

impl Cycles for SmallStep {
    #[inline(always)]
    fn landmark(&self) -> Option<u64> {
        let argument = match self.ready()? {
            (Expr::While(..), _) => 0,
            (Expr::App(..), [_, v]) => v.digest(),
            _ => return None,
        };
        let place = u64::from(self.redex.at) << 32 | self.frames.len() as u64;
        Some(mix(mix(place, self.store.digest()), argument) ^ self.channels.taken as u64)
    }

    /// A doubly recursive function often gets the same argument at the same depth, but under different frames.
    fn surroundings(&self) -> u64 {
        self.frames.topmost(FRAMES_HASHED).map(Frame::key).fold(0, mix)
    }
}
