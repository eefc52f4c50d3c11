//! Γ ⊢ e : τ, by inference. Every goal has a type from the start, which may be just a type variable.

use std::rc::Rc;

use crate::kernel::data::{Env, Op};
use crate::kernel::semantics::{
    Configuration, Describe, Detail, Ending, GoalState, Goals, Judgement, Letters, Next, Rules, Step, View, rules,
};
use crate::kernel::syntax::{Id, Span};
use crate::kernel::text::{Phrase, doc};
use crate::kernel::types::{Constructor, Dialect, Inference, Scheme, Type, TypePrinter, Wanted};
use crate::lang::shared::calculus::{self, Expr, Terms};

rules! {
    TYPES = "Types";
    VAR = ":VAR": [] => "Γ ⊢ x : τ" if "τ is an instance of Γ(x)",
        "A variable has its type from Γ, with fresh variables for the general ones.";
    INT = ":INT": [] => "Γ ⊢ n : int", "A numeral is an integer.";
    BOOL = ":BOOL": [] => "Γ ⊢ b : bool", "true and false are booleans.";
    IOP = ":IOP": ["Γ ⊢ e₁ : int", "Γ ⊢ e₂ : int"] => "Γ ⊢ e₁ o e₂ : int" if "o ∈ {+, -, *, /}",
        "Arithmetic takes integers and gives one.";
    COP = ":COP": ["Γ ⊢ e₁ : int", "Γ ⊢ e₂ : int"] => "Γ ⊢ e₁ o e₂ : bool" if "o ∈ {≤, ≥, <, >, =}",
        "A comparison takes integers and gives a boolean.";
    BOP = ":BOP": ["Γ ⊢ e₁ : bool", "Γ ⊢ e₂ : bool"] => "Γ ⊢ e₁ o e₂ : bool" if "o ∈ {and, or}",
        "A connective takes booleans and gives one.";
    NOT = ":NOT": ["Γ ⊢ e : bool"] => "Γ ⊢ not e : bool", "Only a boolean can be negated. (This rule is an extension.)";
    IF = ":IF": ["Γ ⊢ e_b : bool", "Γ ⊢ e₁ : τ", "Γ ⊢ e₂ : τ"] => "Γ ⊢ if e_b then e₁ else e₂ : τ",
        "The test is a boolean, and both branches have the type of the whole.";
    FN = ":FN": ["Γ′ ⊢ e : τ′"] => "Γ ⊢ λx. e : τ → τ′" if "Γ′ = Γ[x ↦ τ]",
        "Make fresh variables for the parameter and the body.";
    APP = ":APP": ["Γ ⊢ e₁ : τ′ → τ", "Γ ⊢ e₂ : τ′"] => "Γ ⊢ e₁ e₂ : τ",
        "Make a fresh variable for the argument, which the function must take.";
    LET = ":LET": ["Γ ⊢ e₁ : τ₁", "Γ₁ ⊢ e₂ : τ"] => "Γ ⊢ let x = e₁ in e₂ : τ" if "Γ₁ = Γ[⟨τ₁⟩/x]",
        "Solve the definition's type, then generalise its variables that are not free in Γ.";
    CL = ":CL": ["Γ_ρ ⊢ λx. e : τ"] => "Γ ⊢ closure(x, e, ρ) : τ",
        "A closure has its function's type, where each captured variable has the type of its value.";
}

#[derive(Clone)]
pub struct Checker {
    terms: Rc<Terms>,
    inference: Inference,
}

/// Γ ⊢ e : τ. A goal is also its own answer, so a later premise can find the type variables of an earlier one.
#[derive(Clone)]
pub struct Goal {
    gamma: Env<Scheme>,
    e: Id,
    tau: Wanted,
    /// The number of `let` definitions around `e`.
    level: u32,
}

pub fn start(terms: &Rc<Terms>, detail: Detail) -> Goals<Checker> {
    let mut inference = Inference::new(Dialect::Lower, &terms.source);
    let (gamma, ty) = (inference.given(terms.given.iter().map(|(name, _)| *name)), inference.fresh(0));
    let root = Goal { gamma, e: terms.root, tau: Wanted { ty, by: None }, level: 0 };
    Goals::new(Checker { terms: terms.clone(), inference }, root, detail)
}

impl Rules for Checker {
    type Goal = Goal;
    type Answer = Goal;

    fn next(&mut self, goal: &Goal, done: &[Goal]) -> Step<Next<Self>> {
        let (Checker { terms, inference }, Goal { gamma, tau, level, .. }) = (self, goal);
        let (at, level) = (terms.tree.span(goal.e), *level);
        let part = |rule, e: &Id, ty| Goal { e: *e, tau: Wanted { ty, by: Some((rule, at)) }, ..goal.clone() };
        let premise = |rule, e, ty| Next::Premise(rule, part(rule, e, ty));
        let same_type = |rule, e: &Id, gamma| Next::Premise(rule, Goal { e: *e, gamma, ..goal.clone() });
        let conclude = |rule| Next::Conclude(rule, goal.clone());
        let operator = |op: &Op| op.by_kind(IOP, COP, BOP);
        inference.check_effort()?;
        // `found` is the type that the rule gives to `e`. It is `Some` only at the step where that type becomes known.
        let (next, found) = match (&terms.tree[goal.e], done) {
            (Expr::Int(_), _) => (conclude(INT), Some(Type::Int)),
            (Expr::Bool(_), _) => (conclude(BOOL), Some(Type::Bool)),
            (Expr::Var(x), _) => match (gamma.get(*x), &terms.unbound) {
                (Some(scheme), _) => (conclude(VAR), Some(inference.substitution.instantiate(scheme, level))),
                (None, error) => return Err(Ending::error(VAR, error.clone().expect("reading the program found it"))),
            },
            (Expr::Op(op, e1, _), []) => {
                (premise(operator(op), e1, Type::of_operator(*op).0), Some(Type::of_operator(*op).1))
            }
            (Expr::Op(op, _, e2), [_]) => (premise(operator(op), e2, Type::of_operator(*op).0), None),
            (Expr::Op(op, ..), _) => (conclude(operator(op)), None),
            (Expr::Not(e), []) => (premise(NOT, e, Type::Bool), Some(Type::Bool)),
            (Expr::Not(_), _) => (conclude(NOT), None),
            (Expr::If(test, ..), []) => (premise(IF, test, Type::Bool), None),
            (Expr::If(_, branch, _), [_]) | (Expr::If(_, _, branch), [_, _]) => {
                (same_type(IF, branch, gamma.clone()), None)
            }
            (Expr::If(..), _) => (conclude(IF), None),
            (Expr::Fn(x, e), []) => {
                let (from, to) = (inference.fresh_for(*x, level), inference.fresh(level));
                let gamma = gamma.bind_at(inference.binding_id(), *x, from.clone().into());
                (Next::Premise(FN, Goal { gamma, ..part(FN, e, to.clone()) }), Some(Type::function(from, to)))
            }
            (Expr::Fn(..), _) => (conclude(FN), None),
            (Expr::App(e1, _), []) => (premise(APP, e1, Type::function(inference.fresh(level), tau.ty.clone())), None),
            (Expr::App(_, e2), [function]) if let Some([from, _]) = function.tau.ty.parts(Constructor::Function) => {
                (premise(APP, e2, from.clone()), None)
            }
            (Expr::App(..), _) => (conclude(APP), None),
            (Expr::Let(_, e1, _), []) => {
                (Next::Premise(LET, Goal { level: level + 1, ..part(LET, e1, inference.fresh(level + 1)) }), None)
            }
            (Expr::Let(x, _, e2), [definition]) => match inference.solve_one()? {
                Some(rule) => (Next::Aside(rule), None),
                None => {
                    let scheme = inference.substitution.generalise(&definition.tau.ty, level);
                    (same_type(LET, e2, gamma.bind_at(inference.binding_id(), *x, scheme)), None)
                }
            },
            (Expr::Let(..), _) => (conclude(LET), None),
        };
        found.into_iter().for_each(|found| inference.constrain(tau, found, at));
        Ok(next)
    }

    fn finish(&mut self, goal: &Goal, _: &Goal) -> Step {
        self.inference.finish(&goal.tau.ty)
    }
}

impl Describe for Checker {
    fn judgement(&self, goal: &Goal, _: Option<&Goal>) -> Judgement {
        let e = calculus::term(&self.terms, goal.e).doc().written_out();
        self.inference.judgement(&goal.gamma, Vec::new(), e, &goal.tau.ty)
    }

    fn letters(&self, goal_state: GoalState<Self>, next: &Next<Self>) -> Letters {
        let (goal, type_printer) =
            (goal_state.goal, self.inference.type_printer_until(&goal_state.ahead(self).0.inference));
        let premises: Vec<_> = goal_state.answers.iter().chain(next.premise()).collect();
        let (mut letters, mut parts) = (Letters::default(), calculus::parts(&self.terms, goal.e));
        let gamma = |goal: &Goal| type_printer.context(&goal.gamma, TypePrinter::scheme);
        let tau = |goal: &Goal| type_printer.phrase(&goal.tau.ty);
        let spellings = match (&self.terms.tree[goal.e], &premises[..]) {
            (Expr::Int(_) | Expr::Bool(_), _) => {
                parts = vec![calculus::term(&self.terms, goal.e); 2];
                "n b"
            }
            (Expr::Op(op, ..), _) => {
                letters.set("o", Phrase::atom(calculus::symbol(*op).into()));
                "e₁ e₂"
            }
            (Expr::Fn(..), [body, ..]) => {
                letters.set("τ", body.gamma.newest().map(|(_, parameter)| type_printer.phrase(&parameter.ty)));
                letters.set_each("τ′ Γ′", [tau(body), gamma(body)]);
                "x e"
            }
            (Expr::App(..), [function, ..]) => {
                let types = function.tau.ty.parts(Constructor::Function).into_iter().flatten();
                letters.set_each("τ′", types.map(|ty| type_printer.phrase(ty)));
                "e₁ e₂"
            }
            (Expr::Let(..), [definition, body @ ..]) => {
                letters.set_each("τ₁ Γ₁", [tau(definition)].into_iter().chain(body.iter().map(|body| gamma(body))));
                "x e₁ e₂"
            }
            (Expr::If(..), _) => "e_b e₁ e₂",
            (Expr::Not(_), _) => "e",
            (Expr::Var(_) | Expr::Fn(..) | Expr::App(..) | Expr::Let(..), _) => "x",
        };
        letters.set_each(spellings, parts);
        letters.set("τ", tau(goal));
        if !goal.gamma.is_empty() {
            letters.set("Γ", gamma(goal));
        }
        letters
    }

    fn origin(&self, goal: &Goal) -> Span {
        self.terms.tree.span(goal.e)
    }

    fn configuration(&self, goal_state: GoalState<Self>) -> Configuration {
        Configuration::of_term(calculus::term(&self.terms, goal_state.goal.e).doc())
    }

    fn fill(&self, goal_state: GoalState<Self>, view: &mut View) {
        let (after, next) = goal_state.ahead(self);
        let (type_printer, mut looked_up) =
            (TypePrinter::working(Dialect::Lower, &after.inference.substitution, true), None);
        let working = match (&self.terms.tree[goal_state.goal.e], next) {
            (Expr::Var(x), Some(_)) => {
                looked_up = Some(*x);
                let general = goal_state.goal.gamma.get(*x).filter(|scheme| !scheme.general.is_empty());
                general.map(|scheme| doc!["an instance of ", *x, " : ", type_printer.scheme(scheme)])
            }
            (Expr::Let(x, ..), Some(Next::Premise(_, body))) if goal_state.answers.len() == 1 => {
                body.gamma.get(*x).map(|scheme| doc!["generalised: ", *x, " : ", type_printer.scheme(scheme)])
            }
            _ => None,
        };
        view.rule.iter_mut().for_each(|instance| instance.workings.extend(working.clone()));
        self.inference.fill(&after.inference, &goal_state.goal.gamma, looked_up, view);
    }
}
