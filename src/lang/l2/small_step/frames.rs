//! A term as its redex and the frames round it, and the congruence rules that find the next redex.

use super::arithmetic::Arithmetic;
use super::rules::*;
use crate::kernel::data::{Op, Stack};
use crate::kernel::semantics::Rule;
use crate::kernel::syntax::{Id, Tree};
use crate::lang::l2::syntax::{Expr, Substitution, Value};
use crate::lang::shared::compound::{Compound, Family, Selector, Shape};

/// A construct whose operand is being evaluated, with what it still needs.
#[derive(Clone)]
#[repr(u32)] // A tag of its own is quicker to read than one packed into a field.
pub enum Frame {
    Op1(Id, Substitution),
    Op2(Id, Op, Value),
    Not2(Id),
    If3(Id, Substitution),
    Seq2(Id, Substitution),
    Atr3(Id, Substitution),
    Atr2(Id, Value),
    Deref2(Id),
    New2(Id),
    App2(Id, Substitution),
    App1(Id, Value),
    Let2(Id, Substitution),
    /// The first operand of one of the coursework's constructs.
    First(Id, Substitution),
    /// The second half of a pair, or the tail of a list.
    Second(Id, Value),
    Try3(Id, Substitution),
}

/// A construct whose operands are values.
#[derive(Clone)]
#[repr(u32)]
pub enum Redex {
    Op(Op, Value, Value),
    Not(Value),
    If(Value, Substitution),
    Seq(Value, Substitution),
    Assign(Value, Value),
    Deref(Value),
    New(Value),
    While(Substitution),
    App(Value, Value),
    Let(Value, Substitution),
    LetRec(Substitution),
    Unbound,
    /// One of the coursework's constructs, with the value of its operand if it evaluates one.
    Coursework(Option<Value>, Substitution),
    /// An exception in the frame, with the phrase that raised it.
    Raise(Box<Frame>, Id),
    /// The whole term is the exception that this phrase raised.
    Uncaught(Id),
    /// The whole term is this value.
    None(Value),
}

pub enum Term {
    Value(Value),
    Expr(Id, Substitution),
    /// With the phrase that raised it.
    Raise(Id),
}

/// The congruence rules: finds the next redex, going on from where the last one stood.
#[inline(always)]
pub fn refocus(frames: &mut Stack<Frame>, mut term: Term, arithmetic: &mut Arithmetic) -> (Id, Redex) {
    let tree = arithmetic.tree;
    loop {
        let v = match term {
            Term::Value(v) => v,
            Term::Raise(raised) => return unwinding(frames, raised),
            Term::Expr(mut at, s) => loop {
                let (frame, operand) = match &tree[at] {
                    Expr::Int(n) => break Value::Int(n.clone()),
                    Expr::Bool(b) => break Value::Bool(*b),
                    Expr::Skip => break Value::Skip,
                    Expr::Loc(l) => break Value::Loc(*l),
                    Expr::Fn(..) => break Value::Fn(at, s),
                    Expr::Var(x) if let Some(v) = s.get(*x) => break v.clone(),
                    Expr::Var(_) => return (at, Redex::Unbound),
                    Expr::While(..) => return (at, Redex::While(s)),
                    Expr::LetRec { .. } => return (at, Redex::LetRec(s)),
                    // The commonest redexes need no frame.
                    Expr::Deref(e) if let Expr::Loc(l) = tree[*e] => return (at, Redex::Deref(Value::Loc(l))),
                    Expr::If(e1, ..) if let Some(b) = arithmetic.truth(*e1, &s) => {
                        return (at, Redex::If(Value::Bool(b), s));
                    }
                    Expr::Assign(e1, e2)
                        if let Expr::Loc(l) = tree[*e1]
                            && let Some(n) = arithmetic.integer(*e2, &s) =>
                    {
                        return (at, Redex::Assign(Value::Loc(l), Value::Int(n)));
                    }
                    Expr::App(e1, e2)
                        if let Expr::Var(f) = tree[*e1]
                            && let Some(function) = s.get(f)
                            && let Some(n) = arithmetic.integer(*e2, &s) =>
                    {
                        return (at, Redex::App(function.clone(), Value::Int(n)));
                    }
                    Expr::Op(_, e1, _) => (Frame::Op1(at, s.clone()), e1),
                    Expr::Not(e) => (Frame::Not2(at), e),
                    Expr::If(e1, ..) => (Frame::If3(at, s.clone()), e1),
                    Expr::Seq(e1, _) => (Frame::Seq2(at, s.clone()), e1),
                    Expr::Assign(e1, _) => (Frame::Atr3(at, s.clone()), e1),
                    Expr::Deref(e) => (Frame::Deref2(at), e),
                    Expr::New(e) => (Frame::New2(at), e),
                    Expr::App(e1, _) => (Frame::App2(at, s.clone()), e1),
                    Expr::Let(_, _, e1, _) => (Frame::Let2(at, s.clone()), e1),
                    Expr::Raise => return unwinding(frames, at),
                    Expr::For(_) | Expr::Read => return (at, Redex::Coursework(None, s)),
                    Expr::Try(e1, _) => (Frame::Try3(at, s.clone()), e1),
                    Expr::Build(shape, parts) => match parts.first() {
                        Some(e1) => (Frame::First(at, s.clone()), e1),
                        None => break built(*shape, []),
                    },
                    Expr::Select(_, e1) | Expr::Match { subject: e1, .. } | Expr::Pipe(e1, _) | Expr::Print(e1) => {
                        (Frame::First(at, s.clone()), e1)
                    }
                };
                frames.push(frame);
                at = *operand;
            },
        };
        let Some(frame) = frames.pop() else { return (Id::FIRST, Redex::None(v)) };
        let (frame, e2, s) = match frame {
            Frame::Op1(at, s) if let Expr::Op(op, _, e2) = tree[at] => (Frame::Op2(at, op, v), e2, s),
            Frame::Atr3(at, s) if let Expr::Assign(_, e2) = tree[at] => (Frame::Atr2(at, v), e2, s),
            Frame::App2(at, s) if let Expr::App(_, e2) = tree[at] => (Frame::App1(at, v), e2, s),
            Frame::Op2(at, op, v1) => return (at, Redex::Op(op, v1, v)),
            Frame::Not2(at) => return (at, Redex::Not(v)),
            Frame::If3(at, s) => return (at, Redex::If(v, s)),
            Frame::Seq2(at, s) => return (at, Redex::Seq(v, s)),
            Frame::Atr2(at, l) => return (at, Redex::Assign(l, v)),
            Frame::Deref2(at) => return (at, Redex::Deref(v)),
            Frame::New2(at) => return (at, Redex::New(v)),
            Frame::App1(at, function) => return (at, Redex::App(function, v)),
            Frame::Let2(at, s) => return (at, Redex::Let(v, s)),
            Frame::First(at, s) if let Expr::Build(shape, parts) = &tree[at] => match parts.get(1) {
                Some(e2) => (Frame::Second(at, v), *e2, s),
                None => {
                    term = Term::Value(built(*shape, [v]));
                    continue;
                }
            },
            Frame::Second(at, v1) if let Expr::Build(shape, _) = tree[at] => {
                term = Term::Value(built(shape, [v1, v]));
                continue;
            }
            Frame::First(at, s) | Frame::Try3(at, s) => return (at, Redex::Coursework(Some(v), s)),
            Frame::Op1(..) | Frame::Atr3(..) | Frame::App2(..) | Frame::Second(..) => {
                unreachable!("a frame is made from its construct")
            }
        };
        frames.push(frame);
        term = Term::Expr(e2, s);
    }
}

#[inline(always)]
fn built<const N: usize>(shape: Shape, parts: [Value; N]) -> Value {
    Value::Compound(Compound::new(shape, parts))
}

/// The redex is the construct round the exception.
#[inline(always)]
fn unwinding(frames: &mut Stack<Frame>, raised: Id) -> (Id, Redex) {
    match frames.pop().map(Box::new) {
        Some(frame) => (frame.at(), Redex::Raise(frame, raised)),
        None => (raised, Redex::Uncaught(raised)),
    }
}

impl Frame {
    pub fn at(&self) -> Id {
        use Frame::*;
        let (Op1(at, _)
        | Op2(at, ..)
        | Not2(at)
        | If3(at, _)
        | Seq2(at, _)
        | Atr3(at, _)
        | Atr2(at, _)
        | Deref2(at)
        | New2(at)
        | App2(at, _)
        | App1(at, _)
        | Let2(at, _)
        | First(at, _)
        | Second(at, _)
        | Try3(at, _)) = *self;
        at
    }

    pub fn rule(&self, tree: &Tree<Expr>) -> &'static Rule {
        match self {
            Frame::Op1(..) => OP1,
            Frame::Op2(..) => OP2,
            Frame::Not2(_) => NOT2,
            Frame::If3(..) => IF3,
            Frame::Seq2(..) => SEQ2,
            Frame::Atr3(..) => ATR3,
            Frame::Atr2(..) => ATR2,
            Frame::Deref2(_) => DEREF2,
            Frame::New2(_) => NEW2,
            Frame::App2(..) => APP2,
            Frame::App1(..) => APP1,
            Frame::Let2(..) => LET2,
            Frame::Try3(..) => TRY3,
            Frame::First(at, _) => congruence(&tree[*at]),
            Frame::Second(at, _) if let Expr::Build(Shape::Pair, _) = tree[*at] => PAIR2,
            Frame::Second(..) => CONS2,
        }
    }

    fn holds_value(&self) -> bool {
        matches!(self, Frame::Op2(..) | Frame::Atr2(..) | Frame::App1(..) | Frame::Second(..))
    }

    /// Whether the machine in step has a value on its stack for it.
    pub fn is_on_stack(&self, tree: &Tree<Expr>) -> bool {
        match (self, &tree[self.at()]) {
            (Frame::Atr2(..), Expr::Assign(e1, _)) => !matches!(tree[*e1], Expr::Loc(_)),
            // What was piped waits there for its function.
            (Frame::App2(at, _), _) => tree.is_derived(*at),
            _ => self.holds_value(),
        }
    }

    pub fn key(&self) -> u64 {
        2 * u64::from(self.at()) + u64::from(self.holds_value())
    }
}

/// The rule that steps a construct's first operand.
fn congruence(construct: &Expr) -> &'static Rule {
    match construct {
        Expr::Build(Shape::Pair, _) => PAIR1,
        Expr::Build(Shape::Cons, _) => CONS1,
        Expr::Build(..) => JUST,
        Expr::Select(Selector::Fst, _) => FST2,
        Expr::Select(Selector::Snd, _) => SND2,
        Expr::Select(Selector::Hd, _) => HD3,
        Expr::Select(Selector::Tl, _) => TL3,
        Expr::Select(Selector::IsEmpty, _) => EMPTY3,
        Expr::Match { family: Family::List, .. } => MATCH3,
        Expr::Match { .. } => MAYBE3,
        Expr::Pipe(..) => PIPE2,
        _ => PRINT2,
    }
}
