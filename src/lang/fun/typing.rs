//! Γ ⊢ e : θ, by inference. `let` is monomorphic, as the notes' rule has it.

use std::rc::Rc;

use super::letters::{is_too_wide, of_construct, set_ends};
use super::print::Printer;
use super::syntax::{Expr, Fun, Pattern};
use super::typing_rules::*;
use crate::kernel::data::{BindingId, Env, Op, deep};
use crate::kernel::semantics::{
    Configuration, Describe, Detail, Ending, GoalState, Goals, Judgement, Letters, Next, Rules, Step, View,
};
use crate::kernel::syntax::{Id, Span};

use crate::kernel::types::{Constructor, Dialect, Inference, Scheme, Type, TypePrinter, Wanted};

#[derive(Clone)]
pub struct Checker {
    fun: Rc<Fun>,
    inference: Inference,
}

/// Γ ⊢ e : θ. A goal is also its own answer, so a later premise can find the type variables of an earlier one.
#[derive(Clone)]
pub struct Goal {
    gamma: Env<Scheme>,
    /// The newest part of Γ, which may hold tuples.
    patterns: Rc<[(Pattern, Type)]>,
    /// The identity of the Γ that includes the `patterns`.
    binding_id: BindingId,
    e: Id,
    theta: Wanted,
}

pub fn start(fun: &Rc<Fun>, detail: Detail) -> Goals<Checker> {
    let mut inference = Inference::new(Dialect::Capital, &fun.source);
    let (gamma, ty) = (inference.given(fun.given.iter().map(|(name, _)| *name)), inference.fresh(0));
    let theta = Wanted { ty, by: None };
    let root = Goal { gamma, patterns: Rc::default(), binding_id: BindingId::NONE, e: fun.root, theta };
    Goals::new(Checker { fun: fun.clone(), inference }, root, detail)
}

impl Rules for Checker {
    type Goal = Goal;
    type Answer = Goal;

    fn next(&mut self, goal: &Goal, done: &[Goal]) -> Step<Next<Self>> {
        let Checker { fun, inference } = self;
        let (tree, at, theta) = (&fun.tree, fun.tree.span(goal.e), &goal.theta.ty);
        inference.check_effort()?;
        let Some(gamma) = flattened(fun, goal) else {
            let split = done.is_empty().then(|| Next::Premise(PATTERN, split_pattern(fun, goal)));
            return Ok(split.unwrap_or_else(|| Next::Conclude(PATTERN, goal.clone())));
        };
        let binding_id = match (&tree[goal.e], done) {
            (Expr::Fn(..) | Expr::LetRec { .. }, []) => inference.binding_id(),
            (Expr::Let(definitions, _), _) if done.len() == definitions.len() => inference.binding_id(),
            (_, [first, ..]) => first.binding_id,
            _ => BindingId::NONE,
        };
        let within = |rule, patterns, e: &Id, theta| {
            Next::Premise(rule, Goal { gamma: gamma.clone(), patterns, binding_id, e: *e, theta })
        };
        let wanted = |rule, ty| Wanted { ty, by: Some((rule, at)) };
        let premise = |rule, e, ty| within(rule, Rc::default(), e, wanted(rule, ty));
        let same_type = |rule, e| within(rule, Rc::default(), e, goal.theta.clone());
        let conclude = |rule| Next::Conclude(rule, goal.clone());
        let operator = |op: &Op| op.by_kind(ARITHMETIC, COMPARE, LOGIC);
        let list = |item| Type::of(Constructor::List, [item]);
        let first_part = |constructor, nth: usize| {
            done[0].theta.ty.parts(constructor).expect("the first premise was asked for one")[nth].clone()
        };
        // `found` is the type that the rule gives to `e`. It is `Some` only at the step where that type becomes known.
        let (next, found) = match (&tree[goal.e], done.len()) {
            (Expr::Int(_), _) => (conclude(INT), Some(Type::Int)),
            (Expr::Bool(_), _) => (conclude(BOOL), Some(Type::Bool)),
            (Expr::Var(x), _) => (conclude(VAR), gamma.get(*x).map(|scheme| scheme.ty.clone())),
            (Expr::Free(_), _) => {
                return Err(Ending::error(VAR, fun.unbound.clone().expect("reading the program found it")));
            }
            (Expr::App(e1, _), 0) => (premise(APPLY, e1, Type::function(inference.fresh(0), theta.clone())), None),
            (Expr::App(_, e2), 1) => (premise(APPLY, e2, first_part(Constructor::Function, 0)), None),
            (Expr::App(..), _) => (conclude(APPLY), None),
            (Expr::Fn(p, e), 0) => {
                let (sigma, tau) = (pattern_type(fun, inference, *p), inference.fresh(0));
                let body = within(LAMBDA, Rc::new([(*p, sigma.clone())]), e, wanted(LAMBDA, tau.clone()));
                (body, Some(Type::function(sigma, tau)))
            }
            (Expr::Fn(..), _) => (conclude(LAMBDA), None),
            (Expr::Not(e), 0) => (premise(NOT, e, Type::Bool), Some(Type::Bool)),
            (Expr::Not(_), _) => (conclude(NOT), None),
            (Expr::Neg(e), 0) => (premise(NEGATE, e, Type::Int), Some(Type::Int)),
            (Expr::Neg(_), _) => (conclude(NEGATE), None),
            (Expr::Op(op, e1, _), 0) => {
                (premise(operator(op), e1, Type::of_operator(*op).0), Some(Type::of_operator(*op).1))
            }
            (Expr::Op(op, _, e2), 1) => (premise(operator(op), e2, Type::of_operator(*op).0), None),
            (Expr::Op(op, ..), _) => (conclude(operator(op)), None),
            (Expr::If(e1, ..), 0) => (premise(IF, e1, Type::Bool), None),
            (Expr::If(_, branch, _), 1) | (Expr::If(_, _, branch), 2) => (same_type(IF, branch), None),
            (Expr::If(..), _) => (conclude(IF), None),
            (Expr::Inject(k, e), 0) => {
                let part = inference.fresh(0);
                (premise(INJECT, e, part.clone()), Some(at_least(inference, Constructor::Sum, *k, part)))
            }
            (Expr::Inject(..), _) => (conclude(INJECT), None),
            (Expr::Project(e, k), 0) => {
                (premise(PROJECT, e, at_least(inference, Constructor::Product, *k, theta.clone())), None)
            }
            (Expr::Project(..), _) => (conclude(PROJECT), None),
            (Expr::Tuple(parts), nth) if nth < parts.len() => (premise(TUPLE, &parts[nth], inference.fresh(0)), None),
            (Expr::Tuple(_), _) => {
                (conclude(TUPLE), Some(Type::of(Constructor::Product, done.iter().map(|part| part.theta.ty.clone()))))
            }
            (Expr::SumCase(e, branches), 0) => {
                (premise(SUMCASE, e, Type::of(Constructor::Sum, branches.iter().map(|_| inference.fresh(0)))), None)
            }
            (Expr::SumCase(_, branches), k) if k <= branches.len() => (
                premise(SUMCASE, &branches[k - 1], Type::function(first_part(Constructor::Sum, k - 1), theta.clone())),
                None,
            ),
            (Expr::SumCase(..), _) => (conclude(SUMCASE), None),
            (Expr::Nil, _) => (conclude(NIL), Some(list(inference.fresh(0)))),
            (Expr::Cons(e1, _), 0) => {
                let item = inference.fresh(0);
                (premise(CONS, e1, item.clone()), Some(list(item)))
            }
            (Expr::Cons(_, e2), 1) => (premise(CONS, e2, list(done[0].theta.ty.clone())), None),
            (Expr::Cons(..), _) => (conclude(CONS), None),
            (Expr::ListCase(e, ..), 0) => (premise(LISTCASE, e, list(inference.fresh(0))), None),
            (Expr::ListCase(_, e1, _), 1) => (same_type(LISTCASE, e1), None),
            (Expr::ListCase(_, _, e2), 2) => {
                let item = first_part(Constructor::List, 0);
                (premise(LISTCASE, e2, Type::function(item.clone(), Type::function(list(item), theta.clone()))), None)
            }
            (Expr::ListCase(..), _) => (conclude(LISTCASE), None),
            (Expr::Let(definitions, _), nth) if let Some((p, e)) = definitions.get(nth) => {
                (premise(LET, e, pattern_type(fun, inference, *p)), None)
            }
            (Expr::Let(definitions, e), nth) if nth == definitions.len() => {
                let patterns = definitions.iter().zip(done).map(|((p, _), value)| (*p, value.theta.ty.clone()));
                (within(LET, patterns.collect(), e, goal.theta.clone()), None)
            }
            (Expr::Let(..), _) => (conclude(LET), None),
            (Expr::Rec(e), 0) => (premise(REC, e, Type::function(theta.clone(), theta.clone())), None),
            (Expr::Rec(_), _) => (conclude(REC), None),
            (Expr::LetRec { definitions, body, .. }, nth) if nth <= definitions.len() => {
                let fresh = || definitions.iter().map(|(p, _)| (*p, pattern_type(fun, inference, *p))).collect();
                let patterns: Rc<[_]> = done.first().map_or_else(fresh, |first| first.patterns.clone());
                let definition = definitions.get(nth).map(|(_, e)| (e, wanted(LETREC, patterns[nth].1.clone())));
                let (e, theta) = definition.unwrap_or((body, goal.theta.clone()));
                (within(LETREC, patterns, e, theta), None)
            }
            (Expr::LetRec { .. }, _) => (conclude(LETREC), None),
        };
        found.into_iter().for_each(|found| inference.constrain(&goal.theta, found, at));
        Ok(next)
    }

    fn finish(&mut self, goal: &Goal, _: &Goal) -> Step {
        self.inference.finish(&goal.theta.ty)
    }
}

impl Describe for Checker {
    fn judgement(&self, goal: &Goal, _: Option<&Goal>) -> Judgement {
        let (printer, gamma) = (Printer::plain(&self.fun), flattened(&self.fun, goal));
        let unsplit = goal.patterns.iter().filter(|_| gamma.is_none());
        let patterns = unsplit.map(|(p, ty)| (printer.pattern(*p).doc(), ty.clone())).collect();
        let e = printer.part(goal.e, &Env::new()).doc().written_out();
        self.inference.judgement(gamma.as_ref().unwrap_or(&goal.gamma), patterns, e, &goal.theta.ty)
    }

    fn letters(&self, goal_state: GoalState<Self>, next: &Next<Self>) -> Letters {
        let (goal, type_printer) =
            (goal_state.goal, self.inference.type_printer_until(&goal_state.ahead(self).0.inference));
        let (expr, printer, mut letters) = (&self.fun.tree[goal.e], Printer::plain(&self.fun), Letters::default());
        if is_too_wide(expr) {
            return letters;
        }
        let premises: Vec<_> = goal_state.answers.iter().chain(next.premise()).collect();
        let theta = |goal: &Goal| type_printer.phrase(&goal.theta.ty);
        let first_inside = |constructor| {
            let parts = premises.first().and_then(|first| first.theta.ty.parts(constructor));
            parts.into_iter().flatten().map(|ty| type_printer.phrase(ty)).collect::<Vec<_>>()
        };
        let Some(gamma) = flattened(&self.fun, goal) else {
            letters.set_each("e θ", [printer.part(goal.e, &Env::new()), theta(goal)]);
            return letters;
        };
        match expr {
            Expr::App(..) => letters.set_each("σ", first_inside(Constructor::Function)),
            Expr::Fn(..) if let Some(body) = premises.first() => {
                letters
                    .set_each("σ τ", body.patterns.iter().map(|(_, ty)| type_printer.phrase(ty)).chain([theta(body)]));
            }
            Expr::Inject(..) | Expr::Cons(..) => {
                letters.set_each("θₖ θ", premises.iter().take(1).flat_map(|first| [theta(first), theta(first)]))
            }
            Expr::Project(..) => letters.set("θₖ", theta(goal)),
            Expr::SumCase(..) => set_ends(&mut letters, ["θ₁", "θₙ"], &first_inside(Constructor::Sum)),
            Expr::ListCase(..) => {
                letters.set_each("θ′ θ", [theta(goal)].into_iter().chain(first_inside(Constructor::List)))
            }
            Expr::Tuple(_) | Expr::Let(..) | Expr::LetRec { .. } => {
                letters.set("θ₁", premises.first().map(|first| theta(first)))
            }
            _ => {}
        }
        // The θ of `nil` is the type of its items, and not its own.
        if !matches!(expr, Expr::Nil) {
            letters.set_each("θ τ", [theta(goal), theta(goal)]);
        }
        // The Γ of `var` is what comes before the variable.
        if !gamma.is_empty() && !matches!(expr, Expr::Var(_)) {
            letters.set("Γ", type_printer.context(&gamma, TypePrinter::scheme));
        }
        of_construct(expr, printer.parts(goal.e, &Env::new()), &mut letters);
        letters
    }

    fn origin(&self, goal: &Goal) -> Span {
        self.fun.tree.span(goal.e)
    }

    fn configuration(&self, goal_state: GoalState<Self>) -> Configuration {
        Configuration::of_term(Printer::plain(&self.fun).part(goal_state.goal.e, &Env::new()).doc())
    }

    fn fill(&self, goal_state: GoalState<Self>, view: &mut View) {
        let looked_up = if let Expr::Var(x) = self.fun.tree[goal_state.goal.e] { Some(x) } else { None };
        let gamma = flattened(&self.fun, goal_state.goal).unwrap_or(goal_state.goal.gamma.clone());
        self.inference.fill(&goal_state.ahead(self).0.inference, &gamma, looked_up, view);
    }
}

/// Returns the whole of Γ, or `None` if a tuple pattern must be split first.
fn flattened(fun: &Fun, goal: &Goal) -> Option<Env<Scheme>> {
    let mut patterns = goal.patterns.iter().peekable();
    let mut gamma = goal.gamma.clone();
    while let Some((p, ty)) = patterns.next() {
        let Expr::Var(x) = fun.tree[*p] else { return None };
        let binding_id = if patterns.peek().is_none() { goal.binding_id } else { BindingId::NONE };
        gamma = gamma.bind_at(binding_id, x, ty.clone().into());
    }
    Some(gamma)
}

/// Splits the first tuple pattern. The variables before it join the rest of Γ.
fn split_pattern(fun: &Fun, goal: &Goal) -> Goal {
    let mut gamma = goal.gamma.clone();
    for (nth, (p, ty)) in goal.patterns.iter().enumerate() {
        match (&fun.tree[*p], ty.parts(Constructor::Product)) {
            (Expr::Tuple(parts), Some(types)) => {
                let patterns =
                    parts.iter().copied().zip(types.iter().cloned()).chain(goal.patterns[nth + 1..].iter().cloned());
                return Goal { gamma, patterns: patterns.collect(), ..goal.clone() };
            }
            (Expr::Var(x), _) => gamma = gamma.bind(*x, ty.clone().into()),
            _ => {}
        }
    }
    unreachable!("the goal has a tuple pattern")
}

fn pattern_type(fun: &Fun, inference: &mut Inference, p: Pattern) -> Type {
    match &fun.tree[p] {
        Expr::Var(x) => inference.fresh_for(*x, 0),
        Expr::Tuple(parts) => {
            Type::of(Constructor::Product, parts.iter().map(|part| deep(|| pattern_type(fun, inference, *part))))
        }
        _ => unreachable!("a pattern is a variable or a tuple"),
    }
}

/// A product or a sum whose `k`th part is `part`, and which may have more.
fn at_least(inference: &mut Inference, constructor: Constructor, k: usize, part: Type) -> Type {
    let parts: Vec<_> = (1..k).map(|_| inference.fresh(0)).chain([part]).collect();
    Type::open(constructor, parts, Some(inference.substitution.fresh(0, None)))
}
