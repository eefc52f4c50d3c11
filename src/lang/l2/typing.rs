//! Γ; Δ ⊢ e : T

use std::rc::Rc;

use super::print::Printer;
use super::rules::for_operator;
use super::syntax::{Expr, L2, Value};
use super::{GRAMMAR, mismatch};
use crate::data::{Env, Name, Rows, Slot};
use crate::semantics::{
    Configuration, Detail, Ending, Goals, Listing, Next, Rule, Rules, Scene, Sheet, Step, View, rules,
};
use crate::syntax::{Diagnostic, Grammar, Id, Kind, Parsed, Span};
use crate::text::{Doc, Notation, doc};
use crate::types::{Dialect, Former, Namer, Substitution, Type};

rules! {
    TYPES = "Types";
    TINT = "TINT": [] => "Γ; Δ ⊢ n : int", "A numeral is an integer.";
    TBOOL = "TBOOL": [] => "Γ; Δ ⊢ b : bool", "true and false are booleans.";
    TIF = "TIF": ["Γ; Δ ⊢ e₁ : bool", "Γ; Δ ⊢ e₂ : T", "Γ; Δ ⊢ e₃ : T"] => "Γ; Δ ⊢ if e₁ then e₂ else e₃ : T",
        "The test is a boolean, and the branches have one type, whichever is taken.";
    TATR = "TATR": ["Γ; Δ ⊢ e : int", "Δ(l) = ref int"] => "Γ; Δ ⊢ l := e : unit",
        "What is assigned must be of the type that the cell holds.";
    TDEREF = "TDEREF": ["Δ(l) = ref int"] => "Γ; Δ ⊢ !l : int", "Reading a cell gives the type that it holds.";
    TSKIP = "TSKIP": [] => "Γ; Δ ⊢ skip : unit", "skip is the one value of type unit.";
    TSEQ = "TSEQ": ["Γ; Δ ⊢ e₁ : unit", "Γ; Δ ⊢ e₂ : T"] => "Γ; Δ ⊢ e₁; e₂ : T", "The left side is a command, and the right gives the type.";
    TWHILE = "TWHILE": ["Γ; Δ ⊢ e₁ : bool", "Γ; Δ ⊢ e₂ : unit"] => "Γ; Δ ⊢ while e₁ do e₂ : unit",
        "The test is a boolean, and the body is a command.";
    TVAR = "TVAR": ["Γ(x) = T"] => "Γ; Δ ⊢ x : T", "A variable has the type that its binder gave it.";
    TFN = "TFN": ["Γ, x : T; Δ ⊢ e : T′"] => "Γ; Δ ⊢ fn x:T ⇒ e : T → T′", "Type the body, with the parameter in scope.";
    TAPP = "TAPP": ["Γ; Δ ⊢ e₁ : T → T′", "Γ; Δ ⊢ e₂ : T"] => "Γ; Δ ⊢ e₁ e₂ : T′", "The argument must be of the type that the function takes.";
    TLET = "TLET": ["Γ; Δ ⊢ e₁ : T", "Γ, x : T; Δ ⊢ e₂ : T′"] => "Γ; Δ ⊢ let x:T = e₁ in e₂ end : T′",
        "The definition has the declared type, and the body is typed with the name in scope.";
    TLETREC = "TLETREC": ["Γ, f : T₁ → T₂, y : T₁; Δ ⊢ e₁ : T₂", "Γ, f : T₁ → T₂; Δ ⊢ e₂ : T"] =>
        "Γ; Δ ⊢ let rec f:T₁ → T₂ = (fn y:T₁ ⇒ e₁) in e₂ end : T", "The function is in scope in its own body, as well as after `in`.";
}

rules! {
    MORE_TYPES = "Types of negation and references (extension)";
    TNOT = "TNOT": ["Γ; Δ ⊢ e : bool"] => "Γ; Δ ⊢ ¬e : bool", "Only a boolean can be negated.";
    TNEW = "TNEW": ["Γ; Δ ⊢ e : T"] => "Γ; Δ ⊢ new e : ref T", "A new cell holds the type of its first value.";
    TLOC = "TLOC": ["Δ(l) = ref T"] => "Γ; Δ ⊢ l : ref T", "A location is a reference to what the store holds there.";
    TDEREF_ANY = "TDEREF": ["Γ; Δ ⊢ e : ref T"] => "Γ; Δ ⊢ !e : T", "Reading a cell gives the type that it holds.";
    TATR_ANY = "TATR": ["Γ; Δ ⊢ e₁ : ref T", "Γ; Δ ⊢ e₂ : T"] => "Γ; Δ ⊢ e₁ := e₂ : unit",
        "What is assigned must be of the type that the cell holds.";
}

macro_rules! operators {
    ($title:literal: $($operand:literal $op:literal $result:literal),*) => {
        Sheet { title: $title, rules: &[$(Rule {
            name: concat!("T", $op),
            premises: &[concat!("Γ; Δ ⊢ e₁ : ", $operand), concat!("Γ; Δ ⊢ e₂ : ", $operand)],
            conclusion: concat!("Γ; Δ ⊢ e₁ ", $op, " e₂ : ", $result),
            condition: "",
            explanation: concat!("Both operands must be of type ", $operand, ", and the result is of type ", $result, "."),
        }),*] }
    };
}

pub const OPERATORS: Sheet = operators!("Types of operators": "int" "+" "int", "int" "≥" "bool");
pub const MORE_OPERATORS: Sheet = operators!("Types of more operators (extension)":
    "int" "-" "int", "int" "*" "int", "int" "/" "int", "int" "%" "int", "int" "=" "bool", "int" "≠" "bool",
    "int" "<" "bool", "int" "≤" "bool", "int" ">" "bool", "bool" "∧" "bool", "bool" "∨" "bool");

#[derive(Clone)]
pub struct Checker {
    pub program: Rc<L2>,
    /// What each cell holds. A configuration's cells may refer to each other, so these start as variables.
    delta: Rc<[Type]>,
    pub substitution: Substitution,
}

#[derive(Clone)]
pub struct Goal(Env<Type>, Id);

pub fn derivation(program: &Rc<L2>, detail: Detail) -> Parsed<Goals<Checker>> {
    Ok(Goals::new(Checker::new(program)?, Goal(Env::new(), program.root), detail))
}

pub fn check(program: &Rc<L2>) -> Parsed<Doc> {
    let (checker, ty) = Checker::new(program)?.type_of(program.root)?;
    Ok(checker.print(&ty))
}

impl Rules for Checker {
    type Goal = Goal;
    type Answer = Type;

    fn next(&mut self, Goal(gamma, id): &Goal, types: &[Type]) -> Step<Next<Self>> {
        let program = self.program.clone();
        let (tree, at) = (&program.tree, *id);
        let premise = |rule, e: &Id| Next::Premise(rule, Goal(gamma.clone(), *e));
        let reference = |ty| Type::of(Former::Reference, [ty]);
        Ok(match (&tree[at], types) {
            (Expr::Int(_), _) => Next::Conclude(TINT, Type::Int),
            (Expr::Bool(_), _) => Next::Conclude(TBOOL, Type::Bool),
            (Expr::Skip, _) => Next::Conclude(TSKIP, Type::Unit),
            (Expr::Var(x), _) => {
                Next::Conclude(TVAR, gamma.get(*x).ok_or_else(|| self.unbound(*x, at, gamma))?.clone())
            }
            (Expr::Loc(l), _) => Next::Conclude(TLOC, reference(self.cell(TLOC, *l, at)?)),
            (Expr::Op(op, e1, e2), _) => {
                let (rule, (operand, result)) =
                    (for_operator(*op, &OPERATORS, &MORE_OPERATORS), Type::of_operator(*op));
                self.each(rule, gamma, at, &[(e1, &operand), (e2, &operand)], types)?
                    .unwrap_or(Next::Conclude(rule, result))
            }
            (Expr::Not(e), _) => {
                self.each(TNOT, gamma, at, &[(e, &Type::Bool)], types)?.unwrap_or(Next::Conclude(TNOT, Type::Bool))
            }
            (Expr::If(e1, e2, _), [] | [_]) => {
                self.each(TIF, gamma, at, &[(e1, &Type::Bool)], types)?.unwrap_or(premise(TIF, e2))
            }
            (Expr::If(_, _, e3), [_, t, rest @ ..]) => {
                self.each(TIF, gamma, at, &[(e3, t)], rest)?.unwrap_or(Next::Conclude(TIF, t.clone()))
            }
            (Expr::Seq(e1, e2), _) => self
                .each(TSEQ, gamma, at, &[(e1, &Type::Unit)], types)?
                .unwrap_or(Next::Last(TSEQ, Goal(gamma.clone(), *e2))),
            (Expr::While(e1, e2), _) => self
                .each(TWHILE, gamma, at, &[(e1, &Type::Bool), (e2, &Type::Unit)], types)?
                .unwrap_or(Next::Conclude(TWHILE, Type::Unit)),
            (Expr::Assign(l, e), _) if let Expr::Loc(slot) = tree[*l] => {
                let t = self.cell(TATR, slot, *l)?;
                self.each(TATR, gamma, at, &[(e, &t)], types)?.unwrap_or(Next::Conclude(TATR, Type::Unit))
            }
            (Expr::Assign(e1, _), []) => premise(TATR_ANY, e1),
            (Expr::Assign(e1, e2), [t1, rest @ ..]) => {
                let [t] = self.split(TATR_ANY, at, *e1, t1, Former::Reference)?;
                self.each(TATR_ANY, gamma, at, &[(e2, &t)], rest)?.unwrap_or(Next::Conclude(TATR_ANY, Type::Unit))
            }
            (Expr::Deref(l), _) if let Expr::Loc(slot) = tree[*l] => {
                Next::Conclude(TDEREF, self.cell(TDEREF, slot, *l)?)
            }
            (Expr::Deref(e), []) => premise(TDEREF_ANY, e),
            (Expr::Deref(e), [t, ..]) => {
                self.split(TDEREF_ANY, at, *e, t, Former::Reference).map(|[t]| Next::Conclude(TDEREF_ANY, t))?
            }
            (Expr::New(e), []) => premise(TNEW, e),
            (Expr::New(_), [t, ..]) => Next::Conclude(TNEW, reference(t.clone())),
            (Expr::Fn(x, t, e), []) => Next::Premise(TFN, Goal(gamma.bind(*x, t.clone()), *e)),
            (Expr::Fn(_, t, _), [t2, ..]) => Next::Conclude(TFN, Type::function(t.clone(), t2.clone())),
            (Expr::App(e1, _), []) => premise(TAPP, e1),
            (Expr::App(e1, e2), [t1, rest @ ..]) => {
                let [t, t2] = self.split(TAPP, at, *e1, t1, Former::Function)?;
                self.each(TAPP, gamma, at, &[(e2, &t)], rest)?.unwrap_or(Next::Conclude(TAPP, t2))
            }
            (Expr::Let(_, _, e1, _), []) => premise(TLET, e1),
            (Expr::Let(x, declared, e1, e2), [found, ..]) => {
                let t = declared.as_ref().unwrap_or(found);
                self.expect(TLET, at, *e1, t, found)?;
                Next::Last(TLET, Goal(gamma.bind(*x, t.clone()), *e2))
            }
            (Expr::LetRec { name: f, ty, function, body: e2, .. }, _) => {
                let Expr::Fn(y, t1, e1) = &tree[*function] else { unreachable!("`let rec` defines a function") };
                let [from, t2] = self.split(TLETREC, at, *function, ty, Former::Function)?;
                self.expect(
                    TLETREC,
                    at,
                    *function,
                    &Type::function(from, t2.clone()),
                    &Type::function(t1.clone(), t2.clone()),
                )?;
                let gamma = gamma.bind(*f, ty.clone());
                self.each(TLETREC, &gamma.bind(*y, t1.clone()), at, &[(e1, &t2)], types)?
                    .unwrap_or(Next::Last(TLETREC, Goal(gamma, *e2)))
            }
        })
    }

    fn finish(&mut self, _: &Goal, ty: &Type) -> Step {
        Err(Ending::typed(self.print(ty)))
    }

    fn judgement(&self, Goal(gamma, id): &Goal, ty: Option<&Type>, notation: Notation) -> Doc {
        let (checker, entries) = (self.clone(), gamma.clone());
        let entries = Doc::lazy(move || {
            let (checker, visible) = (checker.clone(), entries.visible());
            Doc::list(
                Rows::new(visible.len(), move |nth| doc![visible[nth].0, ":", checker.print(&visible[nth].1)]),
                ", ".into(),
            )
        });
        let context = match (gamma.is_empty(), self.delta.is_empty()) {
            (true, true) => Doc::EMPTY,
            (true, false) => "Δ ".into(),
            (false, true) => doc![entries, " "],
            (false, false) => doc![entries, "; Δ "],
        };
        let term = Printer::new(&self.program, notation).term(*id, &Env::new()).doc();
        doc![context, "⊢ ", term, " : ", ty.map_or("?".into(), |ty| self.print(ty))]
    }

    fn side_condition(&self, Scene { goal: Goal(gamma, id), .. }: Scene<Self>, notation: Notation) -> Option<Doc> {
        let tree = &self.program.tree;
        let leaf = if let Expr::Assign(l, _) | Expr::Deref(l) = tree[*id] { l } else { *id };
        match tree[leaf] {
            Expr::Var(x) if leaf == *id => Some(doc!["Γ(", x, ") = ", self.print(gamma.get(x)?)]),
            Expr::Loc(l) => {
                let ty = Type::of(Former::Reference, [self.delta.get(l.index())?.clone()]);
                Some(doc!["Δ(", Printer::new(&self.program, notation).location(l), ") = ", self.print(&ty)])
            }
            _ => None,
        }
    }

    fn origin(&self, Goal(_, id): &Goal) -> Span {
        self.program.tree.span(*id)
    }

    fn configuration(&self, scene: Scene<Self>, notation: Notation) -> Configuration {
        Configuration::of_term(Printer::new(&self.program, notation).term(scene.goal.1, &Env::new()).doc())
    }

    fn furnish(&self, Scene { goal: Goal(gamma, id), .. }: Scene<Self>, _: Notation, view: &mut View) {
        let (checker, tree) = (self.clone(), &self.program.tree);
        let looked_up = if let Expr::Var(x) = tree[*id] { Some(x) } else { None };
        view.listings.push(Listing::environment(gamma, looked_up, move |x, ty| doc![x, " : ", checker.print(ty)]));
    }
}

impl Checker {
    fn new(program: &Rc<L2>) -> Parsed<Checker> {
        let mut substitution = Substitution::new();
        let delta = program.store.values().map(|value| match value {
            Value::Int(_) => Type::Int,
            _ => Type::Var(substitution.fresh(0, None)),
        });
        let mut checker = Checker { program: program.clone(), delta: delta.collect(), substitution };
        for (value, cell) in program.store.values().zip(checker.delta.clone().iter()) {
            let ty;
            (checker, ty) = match value {
                Value::Int(_) => continue,
                Value::Bool(_) => (checker, Type::Bool),
                Value::Skip => (checker, Type::Unit),
                Value::Loc(l) => {
                    let content = checker.delta.get(l.index()).cloned().unwrap_or(Type::Int);
                    (checker, Type::of(Former::Reference, [content]))
                }
                Value::Fn(id, _) => checker.type_of(*id)?,
            };
            checker.substitution.unify(cell, &ty, Span::default()).map_err(|_| {
                let error = Diagnostic::new(
                    Kind::Type,
                    program.tree.span(program.root),
                    "the cells of this store have no types that fit",
                );
                error.hint("look for a cell that refers to itself, or a stored function that misuses another cell")
            })?;
        }
        Ok(checker)
    }

    fn type_of(self, id: Id) -> Parsed<(Checker, Type)> {
        let (checker, ty, ending) = Goals::conclude(self, Goal(Env::new(), id));
        ty.map(|ty| (checker, ty)).ok_or_else(|| ending.error.expect("a typing derivation ends in a type or an error"))
    }

    pub fn print(&self, ty: &Type) -> Doc {
        Namer::working(Dialect::Lower, &self.substitution, true).doc(ty)
    }

    /// Checks the newest of `found` against its premise, and gives the next premise if there is one.
    fn each(
        &mut self,
        rule: &'static Rule,
        gamma: &Env<Type>,
        at: Id,
        premises: &[(&Id, &Type)],
        found: &[Type],
    ) -> Step<Option<Next<Self>>> {
        if let Some(((e, expected), found)) = premises.iter().zip(found).next_back() {
            self.expect(rule, at, **e, expected, found)?;
        }
        Ok(premises.get(found.len()).map(|(e, _)| Next::Premise(rule, Goal(gamma.clone(), **e))))
    }

    fn expect(&mut self, rule: &'static Rule, at: Id, e: Id, expected: &Type, found: &Type) -> Step {
        let outcome = self.substitution.unify(expected, found, Span::default());
        outcome.map_err(|_| Ending::error(rule, mismatch::explain(self, rule, at, e, Ok(expected), found)))
    }

    fn split<const N: usize>(
        &mut self,
        rule: &'static Rule,
        at: Id,
        e: Id,
        found: &Type,
        former: Former,
    ) -> Step<[Type; N]> {
        let parts = self.substitution.split(found, former, Span::default());
        parts.ok_or_else(|| Ending::error(rule, mismatch::explain(self, rule, at, e, Err(former), found)))
    }

    fn cell(&self, rule: &'static Rule, l: Slot, at: Id) -> Step<Type> {
        self.delta.get(l.index()).cloned().ok_or_else(|| {
            let name = self.program.store.locations().name(l);
            let message = format!("{} needs Δ({name}), but the store has no location `{name}`", rule.name);
            let error = Diagnostic::new(Kind::Type, self.program.tree.span(at), message).label("not in the store");
            Ending::error(rule, error.hint(format!("add `{name} ↦ 0` to the store, or use --set {name}=0")))
        })
    }

    fn unbound(&self, x: Name, at: Id, gamma: &Env<Type>) -> Box<Ending> {
        let (tree, span) = (&self.program.tree, self.program.tree.span(at));
        let defines_it = |expr: &Expr| matches!(expr, Expr::Let(name, _, value, _) if *name == x && tree.span(*value).contains(span.start()));
        let error = if tree.nodes().any(defines_it) {
            Grammar::out_of_scope(x, span).hint(format!("only `let rec {x}` lets `{x}` be used in its own definition"))
        } else {
            let remedy = format!("define it with `let {x}:int = … in`, or write `!{x}` to read a location");
            GRAMMAR.unbound(x, span, gamma.iter().map(|(name, _)| name), &remedy)
        };
        Ending::error(TVAR, error)
    }
}
