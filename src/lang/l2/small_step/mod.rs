//! ⟨e, σ⟩ → ⟨e′, σ′⟩
//!
//! A step is derived by one computation rule (`computation.rs`) under any number of congruence rules
//! (`congruence.rs`). The machine keeps the term split at its redex, with one frame for each congruence rule
//! (`redex.rs`), so a step costs the same at any depth.

mod computation;
mod congruence;
mod inspect;
mod redex;
pub mod rules;
mod view;

use std::rc::Rc;

use self::computation::{Contraction, Effect, Halt};
use self::congruence::Operand;
use self::redex::{Frame, Redex, Status};
use super::syntax::{Expr, L2, Value};
use crate::kernel::data::{BindingId, Channels, Item, LineEnds, Stack, Store};
use crate::lang::am::{Due, Leader};

#[derive(Clone)]
pub struct SmallStep {
    program: Rc<L2>,
    frames: Stack<Frame>,
    redex: Redex,
    store: Store<Value>,
    channels: Channels,
    /// The AM numbers its bindings in the same way, so both give a function the same name.
    latest: BindingId,
}

impl SmallStep {
    pub fn new(program: &Rc<L2>) -> SmallStep {
        let (mut frames, channels) = (Stack::new(), Channels::new(&program.settings.input, LineEnds::EveryItem));
        let (redex, store) = (Redex::first(&program.tree, &mut frames, program.root), program.store.clone());
        SmallStep { program: program.clone(), frames, redex, store, channels, latest: BindingId::NONE }
    }

    /// Applies the computation rule for the redex, and moves on to the next redex. Returns `None` if no rule applies.
    #[inline(always)]
    fn reduce(&mut self) -> Option<()> {
        let mut latest = self.latest;
        let Contraction { term, effect, .. } = self.contract(&self.redex, &mut latest).ok()?;
        self.latest = latest;
        match effect {
            Effect::None => {}
            Effect::Write(l, v) => self.store.set_with(l, || v.clone()),
            Effect::Allocate(v) => _ = self.store.allocate(v.clone()),
            Effect::Print(n) => self.channels.print(Item::Int(n.clone())),
            Effect::Read => _ = self.channels.read(),
        }
        self.redex.replace(&self.program.tree, &mut self.frames, term);
        Some(())
    }

    /// Finds what the next step would do, without taking it.
    fn look_ahead(&self) -> Result<Contraction<'_>, Halt> {
        let mut latest = self.latest;
        self.contract(&self.redex, &mut latest)
    }

    /// The construct of the redex, and its operands. Returns `None` unless they are all values.
    #[inline]
    fn ready(&self) -> Option<(&Expr, &[Value; 2])> {
        matches!(self.redex.status, Status::Ready).then(|| (&self.program.tree[self.redex.at], &self.redex.operands))
    }
}

impl Leader for SmallStep {
    #[inline]
    fn due(&self) -> Due {
        let (tree, at) = (&self.program.tree, self.redex.at);
        match (self.redex.status, &tree[at]) {
            // The AM has no instruction for these steps.
            (Status::Ready, Expr::Seq(..) | Expr::Pipe(..)) => Due::AfterSemicolon,
            (Status::Ready, Expr::LetRec { is_unfolded: true, .. }) => Due::Nothing,
            // For every other redex, `compile.rs` emits one instruction with `Builder::work`.
            (Status::Ready, _) => Due::Work,
            (Status::Raised(..), Expr::Try(..)) => Due::Catch,
            // `STORE-l` names its location, so the location is not on the AM's stack.
            (Status::Raised(..), Expr::Assign(l, _)) if let Expr::Loc(_) = tree[*l] => {
                Due::Raise { drops_value: false }
            }
            // In the application that a pipe unfolds to, the argument is already on the stack.
            (Status::Raised(..), Expr::App(..)) if tree.is_derived(at) => Due::Raise { drops_value: true },
            (Status::Raised(hole, _), _) => Due::Raise { drops_value: hole == Operand::Second },
            (Status::Done | Status::Uncaught, _) => Due::End,
        }
    }
}
