//! Γ ⊢ e : θ, by inference. `let` is monomorphic, as the notes' rule has it.

use std::rc::Rc;

use super::print::Printer;
use super::syntax::{Expr, Fun, Pattern};
use crate::data::{Env, Op, deep};
use crate::semantics::{Configuration, Detail, Ending, Goals, Next, Rules, Scene, Step, View, rules};
use crate::syntax::{Id, Span};
use crate::text::{Doc, Notation};
use crate::types::{Dialect, Former, Inference, Scheme, Type, Wanted};

rules! {
    TYPES = "Types";
    VAR = "var": [] => "Γ, x : τ ⊢ x : τ", "A variable has the type that Γ gives it.";
    APPLY = "apply": ["Γ ⊢ e₁ : σ → τ", "Γ ⊢ e₂ : σ"] => "Γ ⊢ e₁ e₂ : τ",
        "Make a fresh variable for the argument, which the function must take.";
    LAMBDA = "lambda": ["Γ, p : σ ⊢ e : τ"] => "Γ ⊢ λp. e : σ → τ", "Make fresh variables for the parameter and the body.";
    BOOL = "bool": [] => "Γ ⊢ b : Bool" if "b is True or False", "True and False are booleans.";
    INT = "int": [] => "Γ ⊢ n : Int", "A numeral is an integer.";
    NOT = "not": ["Γ ⊢ e : Bool"] => "Γ ⊢ ¬e : Bool", "Only a boolean can be negated.";
    LOGIC = "connective": ["Γ ⊢ e₁ : Bool", "Γ ⊢ e₂ : Bool"] => "Γ ⊢ e₁ bop e₂ : Bool" if "bop ∈ {∨, ∧}",
        "A connective takes booleans and gives one.";
    NEGATE = "negate": ["Γ ⊢ e : Int"] => "Γ ⊢ -e : Int", "Only an integer has a sign to change.";
    ARITHMETIC = "arithmetic": ["Γ ⊢ e₁ : Int", "Γ ⊢ e₂ : Int"] => "Γ ⊢ e₁ bop e₂ : Int" if "bop ∈ {+, -, *, div, mod}",
        "Arithmetic takes integers and gives one.";
    COMPARE = "compare": ["Γ ⊢ e₁ : Int", "Γ ⊢ e₂ : Int"] => "Γ ⊢ e₁ bop e₂ : Bool" if "bop ∈ {=, ≠, <, >, ≤, ≥}",
        "A comparison takes integers and gives a boolean.";
    IF = "if": ["Γ ⊢ e₁ : Bool", "Γ ⊢ e₂ : θ", "Γ ⊢ e₃ : θ"] => "Γ ⊢ if e₁ then e₂ else e₃ : θ",
        "Both branches have the type of the whole.";
    INJECT = "inject": ["Γ ⊢ e : θₖ"] => "Γ ⊢ @k e : θ₁ + … + θₙ" if "1 ≤ k ≤ n",
        "The sum has at least k alternatives, and this is the kth.";
    PROJECT = "project": ["Γ ⊢ e : θ₁ × … × θₙ"] => "Γ ⊢ e.k : θₖ" if "1 ≤ k ≤ n",
        "The tuple has at least k components, and this is the kth.";
    TUPLE = "tuple": ["Γ ⊢ e₁ : θ₁", "…", "Γ ⊢ eₙ : θₙ"] => "Γ ⊢ ⟨e₁, …, eₙ⟩ : θ₁ × … × θₙ",
        "A tuple's type is the product of its components'.";
    SUMCASE = "sumcase": ["Γ ⊢ e : θ₁ + … + θₙ", "Γ ⊢ e₁ : θ₁ → θ", "…", "Γ ⊢ eₙ : θₙ → θ"] =>
        "Γ ⊢ sumcase e of (e₁, …, eₙ) : θ", "There is a branch for each alternative, and all give one type.";
    NIL = "nil": [] => "Γ ⊢ nil : List θ", "The empty list may be a list of anything.";
    CONS = "cons": ["Γ ⊢ e₁ : θ", "Γ ⊢ e₂ : List θ"] => "Γ ⊢ e₁ :: e₂ : List θ", "The head has the type of the tail's items.";
    LISTCASE = "listcase": ["Γ ⊢ e : List θ", "Γ ⊢ e₁ : θ′", "Γ ⊢ e₂ : θ → List θ → θ′"] => "Γ ⊢ listcase e of (e₁, e₂) : θ′",
        "The second branch takes a head and a tail, and gives what the first does.";
    PATTERN = "pattern": ["Γ, p₁ : θ₁, …, pₙ : θₙ ⊢ e : θ"] => "Γ, ⟨p₁, …, pₙ⟩ : θ₁ × … × θₙ ⊢ e : θ",
        "A tuple pattern gives each of its parts a component's type.";
    LET = "let": ["Γ ⊢ e₁ : θ₁", "…", "Γ, p₁ : θ₁, …, pₙ : θₙ ⊢ e : θ"] => "Γ ⊢ let p₁ ≡ e₁, …, pₙ ≡ eₙ in e : θ",
        "Each name has one type, its definition's, throughout the body.";
    REC = "rec": ["Γ ⊢ e : θ → θ"] => "Γ ⊢ rec e : θ", "A fixed point is of a function from a type to itself.";
    LETREC = "letrec": ["Γ′ ⊢ e₁ : θ₁", "…", "Γ′ ⊢ e : θ"] => "Γ ⊢ letrec p₁ ≡ e₁, …, pₙ ≡ eₙ in e : θ"
        if "Γ′ = Γ, p₁ : θ₁, …, pₙ : θₙ", "The names are in scope in their own definitions too.";
}

#[derive(Clone)]
pub struct Checker {
    fun: Rc<Fun>,
    inference: Inference,
}

/// It is also its own answer, through which a later premise finds the variables made for an earlier one.
#[derive(Clone)]
pub struct Goal {
    gamma: Env<Scheme>,
    /// The newest part of Γ, which may hold tuples.
    patterns: Rc<[(Pattern, Type)]>,
    e: Id,
    theta: Wanted,
}

pub fn start(fun: &Rc<Fun>, detail: Detail) -> Goals<Checker> {
    let mut inference = Inference::new(Dialect::Capital);
    let (gamma, ty) = (fun.given.iter().map(|(name, _)| (*name, Type::Int.into())).collect(), inference.fresh(0));
    let root = Goal { gamma, patterns: Rc::default(), e: fun.root, theta: Wanted { ty, by: None } };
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
            return Ok(if done.is_empty() {
                Next::Premise(PATTERN, split_pattern(fun, goal))
            } else {
                Next::Conclude(PATTERN, goal.clone())
            });
        };
        let within =
            |rule, patterns, e: &Id, theta| Next::Premise(rule, Goal { gamma: gamma.clone(), patterns, e: *e, theta });
        let wanted = |rule, ty| Wanted { ty, by: Some((rule, at)) };
        let premise = |rule, e, ty| within(rule, Rc::default(), e, wanted(rule, ty));
        let same_type = |rule, e| within(rule, Rc::default(), e, goal.theta.clone());
        let conclude = |rule| Next::Conclude(rule, goal.clone());
        let operator = |op: &Op| op.by_kind(ARITHMETIC, COMPARE, LOGIC);
        let list = |item| Type::of(Former::List, [item]);
        let made = |former, nth: usize| {
            done[0].theta.ty.parts(former).expect("the first premise was asked for one")[nth].clone()
        };
        // The second of each pair is the type that the rule gives the phrase, when it first gives one.
        let (next, found) = match (&tree[goal.e], done.len()) {
            (Expr::Int(_), _) => (conclude(INT), Some(Type::Int)),
            (Expr::Bool(_), _) => (conclude(BOOL), Some(Type::Bool)),
            (Expr::Var(x), _) => (conclude(VAR), gamma.get(*x).map(|scheme| scheme.ty.clone())),
            (Expr::Free(_), _) => {
                return Err(Ending::error(VAR, fun.unbound.clone().expect("reading the program found it")));
            }
            (Expr::App(e1, _), 0) => (premise(APPLY, e1, Type::function(inference.fresh(0), theta.clone())), None),
            (Expr::App(_, e2), 1) => (premise(APPLY, e2, made(Former::Function, 0)), None),
            (Expr::App(..), _) => (conclude(APPLY), None),
            (Expr::Fn(p, e), 0) => {
                let (sigma, tau) = (pattern_type(fun, inference, *p), inference.fresh(0));
                (
                    within(LAMBDA, Rc::new([(*p, sigma.clone())]), e, wanted(LAMBDA, tau.clone())),
                    Some(Type::function(sigma, tau)),
                )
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
                (premise(INJECT, e, part.clone()), Some(at_least(inference, Former::Sum, *k, part)))
            }
            (Expr::Inject(..), _) => (conclude(INJECT), None),
            (Expr::Project(e, k), 0) => {
                (premise(PROJECT, e, at_least(inference, Former::Product, *k, theta.clone())), None)
            }
            (Expr::Project(..), _) => (conclude(PROJECT), None),
            (Expr::Tuple(parts), nth) if nth < parts.len() => (premise(TUPLE, &parts[nth], inference.fresh(0)), None),
            (Expr::Tuple(_), _) => {
                (conclude(TUPLE), Some(Type::of(Former::Product, done.iter().map(|part| part.theta.ty.clone()))))
            }
            (Expr::SumCase(e, branches), 0) => {
                (premise(SUMCASE, e, Type::of(Former::Sum, branches.iter().map(|_| inference.fresh(0)))), None)
            }
            (Expr::SumCase(_, branches), k) if k <= branches.len() => {
                (premise(SUMCASE, &branches[k - 1], Type::function(made(Former::Sum, k - 1), theta.clone())), None)
            }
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
                let item = made(Former::List, 0);
                (premise(LISTCASE, e2, Type::function(item.clone(), Type::function(list(item), theta.clone()))), None)
            }
            (Expr::ListCase(..), _) => (conclude(LISTCASE), None),
            (Expr::Let(definitions, _), nth) if let Some((p, e)) = definitions.get(nth) => {
                (premise(LET, e, pattern_type(fun, inference, *p)), None)
            }
            (Expr::Let(definitions, e), nth) if nth == definitions.len() => {
                let patterns = definitions
                    .iter()
                    .zip(done)
                    .map(|((p, _), definition)| (*p, definition.theta.ty.clone()))
                    .collect();
                (within(LET, patterns, e, goal.theta.clone()), None)
            }
            (Expr::Let(..), _) => (conclude(LET), None),
            (Expr::Rec(e), 0) => (premise(REC, e, Type::function(theta.clone(), theta.clone())), None),
            (Expr::Rec(_), _) => (conclude(REC), None),
            (Expr::LetRec { definitions, body, .. }, nth) if nth <= definitions.len() => {
                let fresh = || definitions.iter().map(|(p, _)| (*p, pattern_type(fun, inference, *p))).collect();
                let patterns: Rc<[_]> = done.first().map_or_else(fresh, |first| first.patterns.clone());
                match definitions.get(nth) {
                    Some((_, e)) => {
                        (within(LETREC, patterns.clone(), e, wanted(LETREC, patterns[nth].1.clone())), None)
                    }
                    None => (within(LETREC, patterns, body, goal.theta.clone()), None),
                }
            }
            (Expr::LetRec { .. }, _) => (conclude(LETREC), None),
        };
        found.into_iter().for_each(|found| inference.constrain(&goal.theta, found, at));
        Ok(next)
    }

    fn finish(&mut self, goal: &Goal, _: &Goal) -> Step {
        self.inference.finish(&goal.theta.ty)
    }

    fn judgement(&self, goal: &Goal, _: Option<&Goal>, notation: Notation) -> Doc {
        let print = |id| Printer::new(&self.fun, notation).part(id, &Env::new()).doc();
        let (gamma, patterns) = match flattened(&self.fun, goal) {
            Some(gamma) => (gamma, Vec::new()),
            None => (goal.gamma.clone(), goal.patterns.iter().map(|(p, ty)| (print(*p), ty.clone())).collect()),
        };
        self.inference.judgement(&gamma, patterns, print(goal.e), &goal.theta.ty)
    }

    fn origin(&self, goal: &Goal) -> Span {
        self.fun.tree.span(goal.e)
    }

    fn configuration(&self, scene: Scene<Self>, notation: Notation) -> Configuration {
        Configuration::of_term(Printer::new(&self.fun, notation).part(scene.goal.e, &Env::new()).doc())
    }

    fn furnish(&self, scene: Scene<Self>, _: Notation, view: &mut View) {
        let looked_up = if let Expr::Var(x) = self.fun.tree[scene.goal.e] { Some(x) } else { None };
        let gamma = flattened(&self.fun, scene.goal).unwrap_or(scene.goal.gamma.clone());
        self.inference.furnish(&scene.ahead(self).0.inference, &gamma, looked_up, view);
    }
}

/// All of Γ, unless a tuple pattern is still to be split.
fn flattened(fun: &Fun, goal: &Goal) -> Option<Env<Scheme>> {
    goal.patterns.iter().try_fold(goal.gamma.clone(), |gamma, (p, ty)| match fun.tree[*p] {
        Expr::Var(x) => Some(gamma.bind(x, ty.clone().into())),
        _ => None,
    })
}

/// Splits the first tuple pattern. The variables before it join the rest of Γ.
fn split_pattern(fun: &Fun, goal: &Goal) -> Goal {
    let mut gamma = goal.gamma.clone();
    for (nth, (p, ty)) in goal.patterns.iter().enumerate() {
        match (&fun.tree[*p], ty.parts(Former::Product)) {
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
            Type::of(Former::Product, parts.iter().map(|part| deep(|| pattern_type(fun, inference, *part))))
        }
        _ => unreachable!("a pattern is a variable or a tuple"),
    }
}

/// A product or a sum whose `k`th part is `part`, and which may have more.
fn at_least(inference: &mut Inference, former: Former, k: usize, part: Type) -> Type {
    let parts: Vec<_> = (1..k).map(|_| inference.fresh(0)).chain([part]).collect();
    Type::open(former, parts, Some(inference.substitution.fresh(0, None)))
}
