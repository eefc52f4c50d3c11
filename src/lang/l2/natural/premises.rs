//! The rules: the next premise of each construct, or else its value.

use smallvec::SmallVec;

use super::rules::*;
use super::{Answer, Goal, Natural, Snapshot};
use crate::kernel::data::Item;
use crate::kernel::data::{ArithmeticError, Env, Link, Name};
use crate::kernel::semantics::{Ending, Next, Rule, Step};
use crate::kernel::syntax::{Id, Tree};
use crate::lang::l2::functions::parts;
use crate::lang::l2::small_step::rules::for_operator;
use crate::lang::l2::syntax::{Expr, Value};
use crate::lang::shared::compound::{Compound, Family, Selected, Selector, Shape};

/// What a rule does next, before the store is added to it.
enum Move {
    Premise(Id),
    Guarded(Id),
    Last(Id, Env<Value>),
    Gives(Value),
    Raises(Id),
}

impl Natural {
    #[inline(always)]
    pub(super) fn by_the_rules(&mut self, goal: &Goal, answers: &[Answer]) -> Step<Next<Self>> {
        let (rule, next) = match (answers.last().map(|answer| &answer.value), &self.program.tree[goal.e]) {
            (Some(Err(_)), Expr::Try(_, handler)) => {
                self.work += 1;
                (CATCH, Move::Last(*handler, goal.rho.clone()))
            }
            (Some(Err(raised)), _) => (PROPAGATE, Move::Raises(*raised)),
            _ => {
                let values: SmallVec<[_; 2]> = answers.iter().filter_map(|answer| answer.value.as_ref().ok()).collect();
                self.decide(goal, &values)?
            }
        };
        let (sigma, is_guarded, calls) = (self.state.clone(), goal.is_guarded, goal.calls.clone());
        Ok(match next {
            Move::Premise(e) => Next::Premise(rule, Goal { e, rho: goal.rho.clone(), sigma, is_guarded, calls }),
            Move::Guarded(e) => Next::Premise(rule, Goal { e, rho: goal.rho.clone(), sigma, is_guarded: true, calls }),
            Move::Last(e, rho)
                if self.keeps_calls
                    && let Some((function, _)) = self.application(goal, answers) =>
            {
                let calls = calls.entering(function, &rho, &goal.rho);
                Next::Last(rule, Goal { e, rho, sigma, is_guarded, calls })
            }
            Move::Last(e, rho) => Next::Last(rule, Goal { e, rho, sigma, is_guarded, calls }),
            Move::Gives(value) => Next::Conclude(rule, Answer { value: Ok(value), sigma }),
            Move::Raises(raised) => Next::Conclude(rule, Answer { value: Err(raised), sigma }),
        })
    }

    /// `values` are those of the premises so far.
    #[inline(always)]
    fn decide(&mut self, goal: &Goal, values: &[&Value]) -> Step<(&'static Rule, Move)> {
        use Move::*;
        let Natural { program, store, channels, latest, .. } = self;
        let (tree, at, rho) = (&program.tree, goal.e, &goal.rho);
        let (construct, last) = (&tree[at], |e: &Id| Last(*e, rho.clone()));
        let mut rule = rule_for(tree, construct, values);
        let mut bind = |rho: &Env<Value>, x: Name, v: &Value| rho.bind_at(latest.advance(), x, v.clone());
        let next = match (construct, values) {
            (Expr::Int(n), _) => Gives(Value::Int(n.clone())),
            (Expr::Bool(b), _) => Gives(Value::Bool(*b)),
            (Expr::Skip, _) => Gives(Value::Skip),
            (Expr::Loc(l), _) => Gives(Value::Loc(*l)),
            (Expr::Var(x), _) if let Some(v) = rho.get(*x) => Gives(v.clone()),
            (Expr::Fn(..), _) => Gives(Value::Fn(at, rho.clone())),
            (Expr::Raise, _) => Raises(at),
            (Expr::Try(e, _), []) => Guarded(*e),
            _ if let Some(operand) = next_operand(construct, values.len()) => Premise(operand),

            (Expr::Op(op, ..), [Value::Int(n1), Value::Int(n2)]) if !op.is_logical() => match op.on_integers(n1, n2) {
                Ok(result) => Gives(result.into()),
                Err(ArithmeticError::DivisionByZero) if goal.is_guarded => {
                    rule = DIVIDE_BY_ZERO;
                    Raises(at)
                }
                Err(error) => return Err(Ending::arithmetic(error, rule, &self.printer().term(at).doc())),
            },
            (Expr::Op(op, ..), [Value::Bool(b1), Value::Bool(b2)]) if op.is_logical() => {
                Gives(Value::Bool(op.on_booleans(*b1, *b2)))
            }
            (Expr::Not(_), [Value::Bool(b)]) => Gives(Value::Bool(!b)),
            (Expr::If(_, e2, e3), [Value::Bool(b)]) => last(if *b { e2 } else { e3 }),
            (Expr::Seq(_, e2), [Value::Skip]) => last(e2),
            (Expr::While(..), [Value::Bool(false)]) => Gives(Value::Skip),
            (Expr::While(_, e2), [Value::Bool(true)]) => Premise(*e2),
            (Expr::While(..), [_, Value::Skip]) => last(&at),
            (Expr::Let(x, _, _, e2), [v]) => Last(*e2, bind(rho, *x, v)),
            (Expr::LetRec { name, body, .. }, _) => Last(*body, bind(rho, *name, &Value::Fn(at, rho.clone()))),
            (Expr::App(..), [closure @ Value::Fn(made, captured), v])
            | (Expr::Pipe(..), [v, closure @ Value::Fn(made, captured)]) => {
                let ((itself, x, e), binding_id) = (parts(tree, *made), latest.advance());
                let with_itself = itself.map(|f| captured.bind_at(binding_id.twin(), f, Value::clone(closure)));
                Last(e, with_itself.as_ref().unwrap_or(captured).bind_at(binding_id, x, Value::clone(v)))
            }
            (Expr::New(_), [v]) => Gives(Value::Loc(store.allocate(Value::clone(v)))),
            (Expr::Deref(_), [Value::Loc(l)]) if let Some(v) = store.get(*l) => Gives(v.clone()),
            (Expr::Assign(..), [Value::Loc(l), v]) if store.get(*l).is_some_and(|old| old.may_become(v)) => {
                store.set(*l, Value::clone(v));
                Gives(Value::Skip)
            }

            (Expr::Build(shape, _), _) => {
                Gives(Value::Compound(Compound::new(*shape, values.iter().copied().cloned())))
            }
            (Expr::Select(selector, _), [Value::Compound(compound)])
                if let Some(selected) = compound.select(*selector) =>
            {
                match selected {
                    Selected::Part(part) => Gives(part.clone()),
                    Selected::Truth(b) => Gives(Value::Bool(b)),
                    Selected::Raise => Raises(at),
                }
            }
            (Expr::Match { family, empty, names, full, .. }, [Value::Compound(compound)])
                if let Some(parts) = compound.matched(*family) =>
            {
                let inner = names.iter().zip(parts).fold(rho.clone(), |rho, (x, v)| bind(&rho, *x, v));
                Last(if parts.is_empty() { *empty } else { *full }, inner)
            }
            (Expr::Try(..), [v]) => Gives(Value::clone(v)),
            (Expr::For(_), _) => last(&tree.unfolding(at)),
            (Expr::Print(_), [Value::Int(n)]) => {
                channels.print(Item::Int(n.clone()));
                Gives(Value::Skip)
            }
            (Expr::Read, _) if let Some(n) = channels.read() => Gives(Value::Int(n)),
            _ => return Err(self.stuck(goal, rule, values)),
        };
        self.work += u64::from(is_work(construct, values.len()));
        if let (Expr::New(_), [_]) | (Expr::Assign(..), [_, _]) = (construct, values)
            && let Some(before) = self.state.get()
        {
            self.state = Link::new(Snapshot { number: before.number + 1, store: self.store.clone() });
        }
        Ok((rule, next))
    }

    /// The function and its argument, once both have been evaluated and the body is next.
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
        let why = match (construct, values) {
            (Expr::Read, _) => return Ending::out_of_input(rule, &printer.term(goal.e).doc()),
            (Expr::Var(_), _) => "nothing binds this variable".into(),
            (Expr::Deref(_) | Expr::Assign(..), [Value::Loc(l), ..]) if self.store.get(*l).is_none() => {
                "the store has no such location; give it a value in the store, or with --set".into()
            }
            _ => {
                let wanted = match (construct, values) {
                    (Expr::Assign(..), [Value::Loc(_), _]) => "an integer for a cell that holds one",
                    (Expr::While(..), [_, _]) => "skip from the body",
                    _ => construct.operand(),
                };
                let found: Vec<_> = values.iter().map(|value| format!("`{}`", printer.value(value).doc())).collect();
                format!("{} needs {wanted}, but has {}", self.program.wording.name(rule), found.join(" and "))
            }
        };
        Ending::stuck(rule, &printer.term(goal.e).doc(), why)
    }
}

/// The next of the parts that are always evaluated, once so many have been.
#[inline(always)]
fn next_operand(construct: &Expr, done: usize) -> Option<Id> {
    use Expr::*;
    match construct {
        Op(_, e1, e2) | Assign(e1, e2) | App(e1, e2) | Pipe(e1, e2) => [*e1, *e2].get(done).copied(),
        Not(e)
        | If(e, ..)
        | Seq(e, _)
        | While(e, _)
        | Deref(e)
        | New(e)
        | Let(_, _, e, _)
        | Select(_, e)
        | Match { subject: e, .. }
        | Print(e) => (done == 0).then_some(*e),
        Build(_, parts) => parts.get(done).copied(),
        _ => None,
    }
}

/// Whether the machine runs an instruction that counts as a step's work, once so many premises hold.
#[inline(always)]
fn is_work(construct: &Expr, done: usize) -> bool {
    use Expr::*;
    match construct {
        Op(..) | Assign(..) | App(..) | Pipe(..) => done == 2,
        Not(_) | If(..) | Deref(_) | New(_) | Let(..) | Select(..) | Match { .. } | Try(..) | Print(_) => done == 1,
        While(..) => done < 2,
        LetRec { .. } | For(_) | Read => true,
        _ => false,
    }
}

/// Until the first premise tells two rules apart, it is the commoner one.
#[inline(always)]
fn rule_for(tree: &Tree<Expr>, construct: &Expr, values: &[&Value]) -> &'static Rule {
    let choose = |usual, other| match values.first() {
        Some(Value::Bool(false)) => other,
        Some(Value::Compound(compound)) if compound.parts().is_empty() => other,
        Some(Value::Fn(made, _)) if matches!(tree[*made], Expr::LetRec { .. }) => other,
        _ => usual,
    };
    match construct {
        Expr::Int(_) => NUM,
        Expr::Bool(_) => BOOL,
        Expr::Skip => SKIP,
        Expr::Var(_) => ID,
        Expr::Loc(_) => LOC,
        Expr::Op(op, ..) => for_operator(*op, &OPERATORS, &MORE_OPERATORS),
        Expr::Not(_) => NOT,
        Expr::If(..) => choose(IFTR, IFFLS),
        Expr::Seq(..) => SEQ,
        Expr::While(..) => choose(WHILETR, WHILEFLS),
        Expr::Assign(..) => ATR,
        Expr::Deref(_) => DEREF,
        Expr::New(_) => NEW,
        Expr::Fn(..) => FN,
        Expr::App(..) => choose(APP, APPREC),
        Expr::Let(..) => LET,
        Expr::LetRec { .. } => LETREC,
        Expr::Build(Shape::Pair, _) => PAIR,
        Expr::Build(Shape::Nil, _) => NIL,
        Expr::Build(Shape::Cons, _) => CONS,
        Expr::Build(Shape::Nothing, _) => NOTHING,
        Expr::Build(Shape::Just, _) => JUST,
        Expr::Select(Selector::Fst, _) => FST,
        Expr::Select(Selector::Snd, _) => SND,
        Expr::Select(Selector::Hd, _) => choose(HD, HDNIL),
        Expr::Select(Selector::Tl, _) => choose(TL, TLNIL),
        Expr::Select(Selector::IsEmpty, _) => choose(EMPTYFLS, EMPTYTR),
        Expr::Match { family: Family::List, .. } => choose(MATCHCONS, MATCHNIL),
        Expr::Match { .. } => choose(MATCHJUST, MATCHNOTHING),
        Expr::Pipe(..) => PIPE,
        Expr::Raise => RAISE,
        Expr::Try(..) => TRY,
        Expr::For(_) => FOR,
        Expr::Print(_) => PRINT,
        Expr::Read => READ,
    }
}
