//! Keeps a term split into its redex and a stack of frames, and moves on to the next redex.
//!
//! Take `(1 + 2) * (3 + 4)`. The search for the next redex goes on from the last one, and never from the root.
//!
//! | Frames        | Redex   | The step gives |
//! |---------------|---------|----------------|
//! | `□ * (3 + 4)` | `1 + 2` | `3`            |
//! | `3 * □`       | `3 + 4` | `7`            |
//! | none          | `3 * 7` | `21`           |

use std::mem;
use std::rc::Rc;

use super::congruence::{Operand, Plan, Subterm, congruence};
use crate::kernel::data::{Env, Stack};
use crate::kernel::semantics::Rule;
use crate::kernel::syntax::{Id, Tree};
use crate::lang::l2::syntax::{Expr, Substitution, Value};
use crate::lang::shared::compound::Compound;

/// The construct that the next step works on. It is updated in place, because building a new one at each step is slow.
#[derive(Clone)]
pub struct Redex {
    pub at: Id,
    /// The substitution for the subterms that are not evaluated. It means nothing after two operands are evaluated.
    pub s: Substitution,
    /// The values of the operands. If the construct has fewer than two, the rest are left over from earlier steps.
    pub operands: [Value; 2],
    pub status: Status,
    /// The plan for each node of the program.
    plans: Rc<[Plan]>,
}

#[derive(Clone, Copy)]
pub enum Status {
    /// All the operands of the construct are values.
    Ready,
    /// This operand is `raise`. The `Id` is the subterm that raised the exception.
    Raised(Operand, Id),
    /// The whole term is the value in `operands[0]`.
    Done,
    /// The whole term is `raise`, and `at` is the subterm that raised the exception.
    Uncaught,
}

/// A construct with a hole in place of the operand that is being evaluated.
#[derive(Clone)]
#[repr(u32)] // A tag of its own is quicker to read than one that is packed into a field.
pub enum Frame {
    /// The hole is the first operand, as in `□ + e₂`.
    First(Id, Substitution),
    /// The hole is the second operand, as in `v + □`. It keeps no substitution, which saves memory in deep recursion.
    Second(Id, Value),
}

/// The term that replaces a redex.
#[repr(u32)]
pub enum Term {
    Value(Value),
    /// A subterm of the program, with the same substitution as the redex.
    Expr(Id),
    /// A subterm of the program, with a new substitution.
    Substituted(Id, Substitution),
    /// The `Id` is the subterm that raised the exception.
    Raise(Id),
}

impl Redex {
    /// Finds the first redex of the program.
    pub fn first(tree: &Tree<Expr>, frames: &mut Stack<Frame>, root: Id) -> Redex {
        let plans = tree.nodes().map(|construct| Plan::of(tree, construct)).collect();
        let start =
            Redex { at: root, s: Env::new(), operands: [Value::Skip, Value::Skip], status: Status::Ready, plans };
        start.replaced(tree, frames, Term::Expr(root))
    }

    /// Does what [`Redex::replace`] does, for callers that do not need it inlined.
    pub fn replaced(mut self, tree: &Tree<Expr>, frames: &mut Stack<Frame>, term: Term) -> Redex {
        self.replace(tree, frames, term);
        self
    }

    /// Replaces the redex by `term`, and searches from there for the next redex.
    #[inline(always)]
    pub fn replace(&mut self, tree: &Tree<Expr>, frames: &mut Stack<Frame>, term: Term) {
        self.status = Status::Ready;
        // This counts the operands of the construct at `self.at` that are known to be values. `None` ends the search.
        let mut evaluated = Some(0);
        match term {
            Term::Value(v) => evaluated = self.go_up(frames, v),
            Term::Expr(e) => self.at = e,
            Term::Substituted(e, s) => (self.at, self.s) = (e, s),
            Term::Raise(raised) => return self.raise(frames, raised),
        }
        while let Some(count) = evaluated {
            let Plan { operands: [first, second], is_redex } = self.plans[self.at.position()];
            if (count < 1 && self.go_down(tree, frames, Operand::First, first))
                || (count < 2 && self.go_down(tree, frames, Operand::Second, second))
            {
                evaluated = Some(0);
                continue;
            }
            if is_redex {
                return;
            }
            evaluated = match &tree[self.at] {
                Expr::Raise => return self.raise(frames, self.at),
                // A compound of values is a value, so building it is not a step.
                Expr::Build(shape, parts) => {
                    let compound = Compound::new(*shape, self.operands[..parts.len()].iter().cloned());
                    self.go_up(frames, Value::Compound(compound))
                }
                leaf if self.load(leaf, self.at, Operand::First) => {
                    let v = self.take_first();
                    self.go_up(frames, v)
                }
                // A leaf that is not a value, such as a `while`, is a redex.
                _ => return,
            };
        }
    }

    /// Moves into the operand, and returns `true`, if the construct evaluates that operand and it is not yet a value.
    #[inline(always)]
    fn go_down(&mut self, tree: &Tree<Expr>, frames: &mut Stack<Frame>, operand: Operand, subterm: Subterm) -> bool {
        let e = match subterm {
            Subterm::None => return false,
            Subterm::Leaf(e) if self.load(&tree[e], e, operand) => return false,
            Subterm::Leaf(e) | Subterm::Inner(e) => e,
        };
        frames.push(match operand {
            Operand::First => Frame::First(self.at, self.s.clone()),
            Operand::Second => Frame::Second(self.at, self.take_first()),
        });
        self.at = e;
        true
    }

    /// If the subterm is a value, this makes it the value of the operand, and returns `true`. A new kind of constant
    /// needs an arm here.
    #[inline(always)]
    fn load(&mut self, expr: &Expr, at: Id, operand: Operand) -> bool {
        let value = &mut self.operands[operand as usize];
        // v ::= n | b | skip | l | fn x ⇒ e
        match expr {
            Expr::Int(n) => *value = Value::Int(n.clone()),
            Expr::Bool(b) => *value = Value::Bool(*b),
            Expr::Skip => *value = Value::Skip,
            Expr::Loc(l) => *value = Value::Loc(*l),
            Expr::Fn(..) => *value = Value::Fn(at, self.s.clone()),
            Expr::Var(x) if let Some(v) = self.s.get(*x) => *value = v.clone(),
            _ => return false,
        }
        true
    }

    #[inline]
    fn take_first(&mut self) -> Value {
        mem::replace(&mut self.operands[0], Value::Skip)
    }

    /// Puts the value in the hole of the top frame. Returns how many operands that construct has now evaluated, or
    /// `None` if there is no frame.
    #[inline(always)]
    fn go_up(&mut self, frames: &mut Stack<Frame>, v: Value) -> Option<usize> {
        let evaluated;
        match frames.pop() {
            Some(Frame::First(at, s)) => (self.at, self.s, self.operands[0], evaluated) = (at, s, v, Some(1)),
            Some(Frame::Second(at, v1)) => {
                (self.at, self.operands[0], self.operands[1], evaluated) = (at, v1, v, Some(2))
            }
            None => (self.status, self.operands[0], evaluated) = (Status::Done, v, None),
        }
        evaluated
    }

    /// Puts `raise` in the hole of the top frame, which makes that frame the redex.
    #[cold]
    fn raise(&mut self, frames: &mut Stack<Frame>, raised: Id) {
        let frame = frames.pop();
        self.status = frame.as_ref().map_or(Status::Uncaught, |frame| Status::Raised(frame.hole(), raised));
        match frame {
            Some(Frame::First(at, s)) => (self.at, self.s) = (at, s),
            Some(Frame::Second(at, v1)) => (self.at, self.operands[0]) = (at, v1),
            None => self.at = raised,
        }
    }
}

impl Frame {
    pub fn at(&self) -> Id {
        let (Frame::First(at, _) | Frame::Second(at, _)) = *self;
        at
    }

    pub fn rule(&self, tree: &Tree<Expr>) -> &'static Rule {
        let (rule, _) = congruence(&tree[self.at()], self.hole()).expect("a congruence rule pushed the frame");
        rule
    }

    fn hole(&self) -> Operand {
        if let Frame::First(..) = self { Operand::First } else { Operand::Second }
    }

    /// A number that identifies the construct and the hole.
    pub fn key(&self) -> u64 {
        u64::from(self.at()) << 1 | self.hole() as u64
    }
}
