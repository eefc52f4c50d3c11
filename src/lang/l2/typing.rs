//! Γ; Δ ⊢ e : T

use std::rc::Rc;

use super::print::Printer;
use super::rules::for_operator;
use super::syntax::{Expr, L2, Value};
use super::typing_rules::*;
use super::{GRAMMAR, mismatch};
use crate::data::{Birth, Env, Name, Slot};
use crate::semantics::{Configuration, Detail, Ending, Goals, Letters, Listing, Next, Rule, Rules, Scene, Step, View};
use crate::syntax::{Diagnostic, Grammar, Id, Kind, Parsed, Span};
use crate::text::{Doc, Notation, Phrase, doc};
use crate::types::{Dialect, Former, Namer, Substitution, Type};

#[derive(Clone)]
pub struct Checker {
    program: Rc<L2>,
    /// What each cell holds. A configuration's cells may refer to each other, so these start as variables.
    delta: Rc<[Type]>,
    substitution: Substitution,
    latest: Birth,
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
            (Expr::Fn(x, t, e), []) => {
                Next::Premise(TFN, Goal(gamma.bind_at(self.latest.advance(), *x, t.clone()), *e))
            }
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
                Next::Last(TLET, Goal(gamma.bind_at(self.latest.advance(), *x, t.clone()), *e2))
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
                // Only one of the two contexts is used at each step, so they may share its birth.
                let birth = self.latest.advance();
                let in_body = gamma.bind(*f, ty.clone()).bind_at(birth, *y, t1.clone());
                self.each(TLETREC, &in_body, at, &[(e1, &t2)], types)?
                    .unwrap_or_else(|| Next::Last(TLETREC, Goal(gamma.bind_at(birth, *f, ty.clone()), *e2)))
            }
        })
    }

    fn finish(&mut self, _: &Goal, ty: &Type) -> Step {
        Err(Ending::typed(self.print(ty)))
    }

    fn judgement(&self, Goal(gamma, id): &Goal, ty: Option<&Type>) -> Doc {
        let context = match (gamma.is_empty(), self.delta.is_empty()) {
            (true, true) => Doc::EMPTY,
            (true, false) => "Δ ".into(),
            (false, true) => doc![self.context(gamma).doc(), " "],
            (false, false) => doc![self.context(gamma).doc(), "; Δ "],
        };
        let term = self.printer().term(*id, &Env::new()).doc().written_out();
        doc![context, "⊢ ", term, " : ", ty.map_or("?".into(), |ty| self.print(ty))]
    }

    fn result(&self, _: &Goal, ty: &Type) -> Option<Doc> {
        Some(self.print(ty))
    }

    fn letters(&self, Scene { goal: Goal(gamma, id), answers, .. }: Scene<Self>, next: &Next<Self>) -> Letters {
        let (namer, mut letters) = (self.namer(), Letters::default());
        let inside = |ty: Option<&Type>, former| {
            ty.and_then(|ty| self.substitution.resolve(ty).parts(former)).unwrap_or_default().to_vec()
        };
        let (rule, first, result) = (next.rule(), answers.first(), next.answer().cloned());
        let (subterms, of_types, types): (_, _, Vec<Type>) = match &self.program.tree[*id] {
            Expr::Int(_) => ("n", "", Vec::new()),
            Expr::Bool(_) => ("b", "", Vec::new()),
            Expr::Var(_) => ("x", "T", Vec::from_iter(result)),
            Expr::Loc(_) => ("l", "T", inside(result.as_ref(), Former::Reference)),
            Expr::If(..) => ("e₁ e₂ e₃", "T", Vec::from_iter(answers.get(1).cloned())),
            Expr::Assign(..) if rule.premises == TATR.premises => ("l e", "", Vec::new()),
            Expr::Assign(..) => ("e₁ e₂", "T", inside(first, Former::Reference)),
            Expr::Deref(_) if rule.premises == TDEREF.premises => ("l", "", Vec::new()),
            Expr::Deref(_) => ("e", "T", inside(first, Former::Reference)),
            Expr::Not(_) | Expr::New(_) => ("e", "T", answers.to_vec()),
            Expr::Fn(..) => ("x T e", "T′", answers.to_vec()),
            Expr::App(..) => ("e₁ e₂", "T T′", inside(first, Former::Function)),
            Expr::Let(_, Some(_), ..) => ("x T e₁ e₂", "T′", Vec::from_iter(result)),
            Expr::Let(..) => ("x e₁ e₂", "T T′", answers.to_vec()),
            Expr::LetRec { ty, .. } => {
                ("f _ y _ e₁ e₂", "T₁ T₂ T", inside(Some(ty), Former::Function).into_iter().chain(result).collect())
            }
            Expr::Skip | Expr::Op(..) | Expr::Seq(..) | Expr::While(..) => ("e₁ e₂", "T", Vec::from_iter(result)),
        };
        letters.set_each(subterms, self.printer().parts(*id, &Env::new(), [None, None]));
        letters.set_each(of_types, types.iter().map(|ty| namer.phrase(ty)));
        if !gamma.is_empty() {
            letters.set("Γ", self.context(gamma));
        }
        letters
    }

    fn side_condition(&self, Scene { goal: Goal(gamma, id), .. }: Scene<Self>) -> Option<Doc> {
        let tree = &self.program.tree;
        let leaf = if let Expr::Assign(l, _) | Expr::Deref(l) = tree[*id] { l } else { *id };
        match tree[leaf] {
            Expr::Var(x) if leaf == *id => Some(doc!["Γ(", x, ") = ", self.print(gamma.get(x)?)]),
            Expr::Loc(l) => {
                let ty = Type::of(Former::Reference, [self.delta.get(l.index())?.clone()]);
                Some(doc!["Δ(", self.printer().location(l), ") = ", self.print(&ty)])
            }
            _ => None,
        }
    }

    fn origin(&self, Goal(_, id): &Goal) -> Span {
        self.program.tree.span(*id)
    }

    fn configuration(&self, scene: Scene<Self>) -> Configuration {
        Configuration::of_term(self.printer().term(scene.goal.1, &Env::new()).doc())
    }

    fn furnish(&self, Scene { goal: Goal(gamma, id), .. }: Scene<Self>, view: &mut View) {
        let (checker, tree) = (self.clone(), &self.program.tree);
        let looked_up = if let Expr::Var(x) = tree[*id] { Some(x) } else { None };
        let listing = Listing::environment(gamma, looked_up, move |x, ty| doc![x, " : ", checker.print(ty)]);
        view.listings.push(listing.called(&self.context(gamma)));
    }
}

impl Checker {
    fn new(program: &Rc<L2>) -> Parsed<Checker> {
        let mut substitution = Substitution::new();
        let delta = program.store.values().map(|value| match value {
            Value::Int(_) => Type::Int,
            _ => Type::Var(substitution.fresh(0, None)),
        });
        let mut checker =
            Checker { program: program.clone(), delta: delta.collect(), substitution, latest: Birth::NONE };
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

    fn namer(&self) -> Namer {
        Namer::working(Dialect::Lower, &self.substitution, true)
    }

    fn print(&self, ty: &Type) -> Doc {
        self.namer().doc(ty)
    }

    fn context(&self, gamma: &Env<Type>) -> Phrase {
        self.namer().context(gamma, Namer::doc)
    }

    fn printer(&self) -> Printer {
        Printer::new(&self.program, Notation::default())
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
        outcome.map_err(|_| {
            Ending::error(
                rule,
                mismatch::explain((&self.program, &self.substitution), rule, at, e, Ok(expected), found),
            )
        })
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
        parts.ok_or_else(|| {
            Ending::error(rule, mismatch::explain((&self.program, &self.substitution), rule, at, e, Err(former), found))
        })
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
