//! Applies the big-step rules. Each arm opens the next premise of a rule, or draws its conclusion.

use smallvec::SmallVec;

use super::rules::*;
use super::{Answer, Goal, Natural, Snapshot};
use crate::kernel::data::{ArithmeticError, Env, Item, Link, Name, Store};
use crate::kernel::semantics::{Ending, Evaluation, Next, Rule, Rules, Step};
use crate::kernel::syntax::Id;
use crate::lang::l2::functions::function_parts;
use crate::lang::l2::syntax::{Expr, Value};
use crate::lang::shared::compound::{Compound, Family, Form, Part, Selector, Shape};

/// What a rule does next. The store is added afterwards.
enum Move {
    Premise(Id),
    /// A premise inside a `try`.
    Guarded(Id),
    /// The last premise, whose value is also the conclusion's.
    Last(Id, Env<Value>),
    Gives(Value),
    Raises(Id),
    Stuck,
}

impl Rules for Natural {
    type Goal = Goal;
    type Answer = Answer;

    #[inline(always)]
    fn next(&mut self, goal: &Goal, answers: &[Answer]) -> Step<Next<Self>> {
        let values: SmallVec<[_; 2]> = answers.iter().filter_map(|answer| answer.value.as_ref().ok()).collect();
        let (rule, next) = match (answers.last().map(|answer| &answer.value), &self.program.tree[goal.e]) {
            (Some(Err(_)), Expr::Try(_, handler)) => (CATCH, Move::Last(*handler, goal.rho.clone())),
            (Some(Err(raised)), _) => {
                return Ok(Next::Conclude(PROPAGATE, Answer { value: Err(*raised), sigma: self.state.clone() }));
            }
            _ => self.decide(goal, &values)?,
        };
        self.work += u64::from(is_work(&self.program.tree[goal.e], answers.len(), &next));
        let (sigma, is_guarded, calls) = (self.state.clone(), goal.is_guarded, goal.calls.clone());
        Ok(match next {
            Move::Premise(e) => Next::Premise(rule, Goal { e, rho: goal.rho.clone(), sigma, is_guarded, calls }),
            Move::Guarded(e) => Next::Premise(rule, Goal { e, rho: goal.rho.clone(), sigma, is_guarded: true, calls }),
            Move::Last(e, rho) => {
                let application = self.keeps_calls.then(|| self.application(goal, answers)).flatten();
                let calls = if let Some((f, _)) = application { calls.entering(f, &rho, &goal.rho) } else { calls };
                Next::Last(rule, Goal { e, rho, sigma, is_guarded, calls })
            }
            Move::Gives(value) => Next::Conclude(rule, Answer { value: Ok(value), sigma }),
            Move::Raises(raised) => Next::Conclude(rule, Answer { value: Err(raised), sigma }),
            Move::Stuck => return Err(self.stuck(goal, rule, &values)),
        })
    }

    fn finish(&mut self, _: &Goal, answer: &Answer) -> Step {
        Err(match &answer.value {
            Ok(value) => Ending::done(Some(self.printer().value(value).doc())),
            Err(raised) => self.program.uncaught(*raised),
        })
    }

    fn evaluation(&self) -> Option<&dyn Evaluation<Self>> {
        Some(self)
    }
}

impl Natural {
    /// `values` holds the results of the premises so far.
    #[inline(always)]
    fn decide(&mut self, goal: &Goal, values: &[&Value]) -> Step<(&'static Rule, Move)> {
        use Move::*;
        let Natural { program, store, state, channels, latest, .. } = self;
        let (tree, at, rho) = (&program.tree, goal.e, &goal.rho);
        let (last, gives) = (|e: &Id| Last(*e, rho.clone()), |v: &Value| Gives(v.clone()));
        let mut bind = |rho: &Env<Value>, x: &Name, v: &Value| rho.bind_at(latest.advance(), *x, v.clone());
        // A rule that changes the store calls this, so that later judgements show a new σ.
        let mut record = |store: &Store<Value>| {
            if let Some(before) = state.get() {
                *state = Link::new(Snapshot { number: before.number + 1, store: store.clone() });
            }
        };
        // Where a construct has two rules, the first premise chooses. Until then, the usual rule is shown.
        let either = |usual, other| match values.first() {
            Some(Value::Bool(false)) => other,
            Some(Value::Fn(function, _)) if matches!(tree[*function], Expr::LetRec { .. }) => other,
            Some(v) if v.is_empty() => other,
            _ => usual,
        };
        Ok(match (&tree[at], values) {
            (Expr::Int(n), _) => (NUM, Gives(Value::Int(n.clone()))),
            (Expr::Bool(b), _) => (BOOL, Gives(Value::Bool(*b))),
            (Expr::Skip, _) => (SKIP, Gives(Value::Skip)),
            (Expr::Var(x), _) => (ID, rho.get(*x).map_or(Stuck, gives)),
            (Expr::Op(op, e, _), []) | (Expr::Op(op, _, e), [_]) => (OP.of(*op), Premise(*e)),
            (Expr::Op(op, ..), [Value::Int(n1), Value::Int(n2)]) if !op.is_logical() => match op.on_integers(n1, n2) {
                Ok(n) => (OP.of(*op), Gives(n.into())),
                Err(ArithmeticError::DivisionByZero) if goal.is_guarded => (DIVIDE_BY_ZERO, Raises(at)),
                Err(error) => return Err(Ending::arithmetic(error, OP.of(*op), &self.printer().term(at).doc())),
            },
            (Expr::Op(op, ..), [Value::Bool(b1), Value::Bool(b2)]) if op.is_logical() => {
                (OP.of(*op), Gives(Value::Bool(op.on_booleans(*b1, *b2))))
            }
            (Expr::Op(op, ..), _) => (OP.of(*op), Stuck),
            (Expr::Not(e), []) => (NOT, Premise(*e)),
            (Expr::Not(_), [Value::Bool(b)]) => (NOT, Gives(Value::Bool(!b))),
            (Expr::Not(_), _) => (NOT, Stuck),
            (Expr::If(e1, ..), []) => (IFTR, Premise(*e1)),
            (Expr::If(_, e2, _), [Value::Bool(true)]) => (IFTR, last(e2)),
            (Expr::If(_, _, e3), [Value::Bool(false)]) => (IFFLS, last(e3)),
            (Expr::If(..), _) => (either(IFTR, IFFLS), Stuck),

            (Expr::Fn(..), _) => (FN, Gives(Value::Fn(at, rho.clone()))),
            (Expr::Let(_, _, e1, _), []) => (LET, Premise(*e1)),
            (Expr::Let(x, _, _, e2), [v1, ..]) => (LET, Last(*e2, bind(rho, x, v1))),
            (Expr::LetRec { name: f, body, .. }, _) => (LETREC, Last(*body, bind(rho, f, &Value::Fn(at, rho.clone())))),
            (Expr::App(e, _), []) | (Expr::App(_, e), [_]) => (either(APP, APPREC), Premise(*e)),
            (Expr::App(..), [closure, v2, ..]) => (either(APP, APPREC), self.call(closure, v2)),

            (Expr::Seq(e1, _), []) => (SEQ, Premise(*e1)),
            (Expr::Seq(_, e2), [Value::Skip]) => (SEQ, last(e2)),
            (Expr::Seq(..), _) => (SEQ, Stuck),
            (Expr::While(e, _), []) | (Expr::While(_, e), [Value::Bool(true)]) => (WHILETR, Premise(*e)),
            (Expr::While(..), [_, Value::Skip]) => (WHILETR, last(&at)),
            (Expr::While(..), [Value::Bool(false)]) => (WHILEFLS, Gives(Value::Skip)),
            (Expr::While(..), _) => (either(WHILETR, WHILEFLS), Stuck),
            (Expr::Loc(l), _) => (LOC, Gives(Value::Loc(*l))),
            (Expr::New(e), []) => (NEW, Premise(*e)),
            (Expr::New(_), [v1, ..]) => {
                let l = store.allocate(Value::clone(v1));
                record(store);
                (NEW, Gives(Value::Loc(l)))
            }
            (Expr::Deref(e), []) => (DEREF, Premise(*e)),
            (Expr::Deref(_), [Value::Loc(l)]) if let Some(v) = store.get(*l) => (DEREF, gives(v)),
            (Expr::Deref(_), _) => (DEREF, Stuck),
            (Expr::Assign(e, _), []) | (Expr::Assign(_, e), [_]) => (ATR, Premise(*e)),
            (Expr::Assign(..), [Value::Loc(l), v2]) if store.get(*l).is_some_and(|old| old.may_become(v2)) => {
                store.set(*l, Value::clone(v2));
                record(store);
                (ATR, Gives(Value::Skip))
            }
            (Expr::Assign(..), _) => (ATR, Stuck),

            (Expr::Build(shape, parts), _) => {
                let built = || Gives(Value::Compound(Compound::new(*shape, values.iter().copied().cloned())));
                let next = parts.get(values.len()).map_or_else(built, |e| Premise(*e));
                match shape {
                    Shape::Pair => (PAIR, next),
                    Shape::Nil => (NIL, next),
                    Shape::Cons => (CONS, next),
                    Shape::Nothing => (NOTHING, next),
                    Shape::Just => (JUST, next),
                }
            }
            (Expr::Select(selector, e), _) => {
                let otherwise = if values.is_empty() { Premise(*e) } else { Stuck };
                match (selector, values.first().and_then(|v| v.form())) {
                    (Selector::Fst, Some(Form::Pair(v1, _))) => (FST, gives(v1)),
                    (Selector::Fst, _) => (FST, otherwise),
                    (Selector::Snd, Some(Form::Pair(_, v2))) => (SND, gives(v2)),
                    (Selector::Snd, _) => (SND, otherwise),
                    (Selector::Hd, Some(Form::Cons(v1, _))) => (HD, gives(v1)),
                    (Selector::Hd, Some(Form::Nil)) => (HDNIL, Raises(at)),
                    (Selector::Hd, _) => (either(HD, HDNIL), otherwise),
                    (Selector::Tl, Some(Form::Cons(_, v2))) => (TL, gives(v2)),
                    (Selector::Tl, Some(Form::Nil)) => (TLNIL, Raises(at)),
                    (Selector::Tl, _) => (either(TL, TLNIL), otherwise),
                    (Selector::IsEmpty, Some(Form::Nil)) => (EMPTYTR, Gives(Value::Bool(true))),
                    (Selector::IsEmpty, Some(Form::Cons(..))) => (EMPTYFLS, Gives(Value::Bool(false))),
                    (Selector::IsEmpty, _) => (either(EMPTYFLS, EMPTYTR), otherwise),
                }
            }
            (Expr::Match { family, subject, empty: e1, names, full: e2 }, _) => {
                let otherwise = if values.is_empty() { Premise(*subject) } else { Stuck };
                match (family, values.first().and_then(|v| v.form()), &names[..]) {
                    (Family::List, Some(Form::Nil), _) => (MATCHNIL, last(e1)),
                    (Family::List, Some(Form::Cons(v1, v2)), [x, y]) => {
                        let rho = bind(rho, x, v1);
                        (MATCHCONS, Last(*e2, bind(&rho, y, v2)))
                    }
                    (Family::List, ..) => (either(MATCHCONS, MATCHNIL), otherwise),
                    (Family::Maybe, Some(Form::Nothing), _) => (MATCHNOTHING, last(e1)),
                    (Family::Maybe, Some(Form::Just(v1)), [x]) => (MATCHJUST, Last(*e2, bind(rho, x, v1))),
                    (Family::Maybe, ..) => (either(MATCHJUST, MATCHNOTHING), otherwise),
                }
            }

            (Expr::Pipe(e, _), []) | (Expr::Pipe(_, e), [_]) => (PIPE, Premise(*e)),
            (Expr::Pipe(..), [v1, closure, ..]) => (PIPE, self.call(closure, v1)),
            (Expr::Raise, _) => (RAISE, Raises(at)),
            (Expr::Try(e1, _), []) => (TRY, Guarded(*e1)),
            (Expr::Try(..), [v, ..]) => (TRY, gives(v)),
            (Expr::For(_), _) => (FOR, last(&tree.unfolding(at))),
            (Expr::Print(e), []) => (PRINT, Premise(*e)),
            (Expr::Print(_), [Value::Int(n)]) => {
                channels.print(Item::Int(n.clone()));
                (PRINT, Gives(Value::Skip))
            }
            (Expr::Print(_), _) => (PRINT, Stuck),
            (Expr::Read, _) => (READ, channels.read().map_or(Stuck, |n| Gives(Value::Int(n)))),
        })
    }

    /// Opens the body of the closure. A recursive closure binds its own name before its parameter.
    fn call(&mut self, closure: &Value, argument: &Value) -> Move {
        let Value::Fn(function, captured) = closure else { return Move::Stuck };
        let ((itself, x, e), binding_id) = (function_parts(&self.program.tree, *function), self.latest.advance());
        let with_itself = itself.map(|f| captured.bind_at(binding_id.twin(), f, closure.clone()));
        Move::Last(e, with_itself.as_ref().unwrap_or(captured).bind_at(binding_id, x, argument.clone()))
    }

    /// Returns the function and its argument, if both have been evaluated and the body is next.
    pub(super) fn application<'a>(&self, goal: &Goal, answers: &'a [Answer]) -> Option<(&'a Value, &'a Value)> {
        match (&self.program.tree[goal.e], answers) {
            (Expr::App(..), [function, argument]) | (Expr::Pipe(..), [argument, function]) => {
                function.value.as_ref().ok().zip(argument.value.as_ref().ok())
            }
            _ => None,
        }
    }

    #[cold]
    fn stuck(&self, goal: &Goal, rule: &'static Rule, values: &[&Value]) -> Box<Ending> {
        let (printer, construct) = (self.printer(), &self.program.tree[goal.e]);
        let needs = |wanted| {
            let found: Vec<_> = values.iter().map(|value| format!("`{}`", printer.value(value).doc())).collect();
            format!("{} needs {wanted}, but has {}", self.program.wording.name(rule), found.join(" and "))
        };
        let why = match (construct, values) {
            (Expr::Read, _) => return Ending::out_of_input(rule, &printer.term(goal.e).doc()),
            (Expr::Var(_), _) => "nothing binds this variable".into(),
            (Expr::Deref(_) | Expr::Assign(..), [Value::Loc(l), ..]) if self.store.get(*l).is_none() => {
                "the store has no such location; give it a value in the store, or with --set".into()
            }
            (Expr::Assign(..), [Value::Loc(_), _]) => needs("an integer for a cell that holds one"),
            (Expr::While(..), [_, _]) => needs("skip from the body"),
            _ => needs(construct.operand()),
        };
        Ending::stuck(rule, &printer.term(goal.e).doc(), why)
    }
}

/// Whether the AM runs a working instruction at this point, when `done` premises hold.
#[inline]
fn is_work(construct: &Expr, done: usize, next: &Move) -> bool {
    use Expr::*;
    match construct {
        _ if let Move::Stuck = next => false,
        Int(_) | Bool(_) | Skip | Var(_) | Loc(_) | Fn(..) | Build(..) | Raise | Seq(..) => false,
        // `LOOP` runs before the test, and `BRANCH` after it.
        While(..) => done <= 1,
        // Every other construct has one such instruction, which runs after its operands.
        _ => !matches!(next, Move::Premise(_) | Move::Guarded(_)),
    }
}
