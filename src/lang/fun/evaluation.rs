//! The evaluation rules, which the derivations and the reduction sequences share.
//!
//! Every rule has the same shape. `operand` says which parts of a construct are evaluated, and in which order.
//! `contract` then says what the construct becomes. In a derivation, those parts are the first premises. In a reduction
//! sequence, they are the congruence rules.

use super::print::Printer;
use super::rules::*;
use super::sugar::Prepared;
use super::syntax::Strategy::{ByName, ByValue};
use super::syntax::{Expr, Substitution, Term, at_letrec, letrec_mark};
use crate::kernel::data::{ArithmeticError, BindingId, Op, Scalar};
use crate::kernel::semantics::{Ending, Rule};
use crate::kernel::syntax::Id;

/// One rule in its two forms: first the big-step rule, then the small-step rule.
pub type RulePair = [&'static Rule; 2];

pub enum Contractum {
    /// The result, with no more premises.
    Canonical(Term),
    /// What the last premise evaluates.
    Pending(Term),
}

impl Prepared {
    #[inline(always)]
    pub fn is_canonical(&self, term: &Term) -> bool {
        if let Term::Code(id, _) = term { self.canonical[id.position()] } else { true }
    }

    /// The next part to evaluate. Returns `None` if all are evaluated, or if the last result fits no rule.
    #[inline(always)]
    pub fn operand(&self, id: Id, done: &[Term]) -> Option<Id> {
        Some(match (&self.fun.tree[id], done, self.strategy) {
            (Expr::Op(Op::And | Op::Or, ..), _, ByName) => return None,
            (Expr::Op(_, e, _) | Expr::Neg(e) | Expr::If(e, ..) | Expr::App(e, _) | Expr::Project(e, _), [], _) => *e,
            (Expr::SumCase(e, _) | Expr::ListCase(e, ..), [], _) => *e,
            (Expr::Op(op, _, e), [Term::Int(_)], _) if !op.is_logical() => *e,
            (Expr::Op(op, _, e), [Term::Bool(_)], _) if op.is_logical() => *e,
            (Expr::App(_, e), [Term::Code(f, _)], ByValue) if matches!(self.fun.tree[*f], Expr::Fn(..)) => *e,
            (Expr::Not(e) | Expr::Inject(_, e) | Expr::Cons(e, _), [], ByValue) => *e,
            (Expr::Cons(_, e), [_], ByValue) => *e,
            _ => self.component(id, done.len())?,
        })
    }

    /// The next part of a tuple to evaluate. It does not depend on the results of the earlier parts.
    #[inline(always)]
    pub fn component(&self, id: Id, done: usize) -> Option<Id> {
        match (&self.fun.tree[id], self.strategy) {
            (Expr::Tuple(parts), ByValue) => parts.get(done).copied(),
            _ => None,
        }
    }

    /// Builds the canonical form of a tuple, an alternative or a list from its evaluated parts.
    #[inline(always)]
    pub fn construct(&self, id: Id, parts: &[Term]) -> Option<Term> {
        matches!(self.fun.tree[id], Expr::Tuple(_) | Expr::Inject(..) | Expr::Cons(..))
            .then(|| self.fill(self.fun.tree.unfolding(id), parts.iter().cloned()))
    }

    /// The computation rules. `binding_id` identifies the binding that a call makes. The error is `None` if no rule
    /// fits.
    #[inline(always)]
    pub fn contract(
        &self,
        id: Id,
        s: &Substitution,
        operands: &[Term],
        binding_id: BindingId,
    ) -> Result<(RulePair, Contractum), Option<ArithmeticError>> {
        use Contractum::{Canonical, Pending};
        let (fun, tree) = (&*self.fun, &self.fun.tree);
        let unfolded = |rule| ([rule, rule], Pending(Term::Code(tree.unfolding(id), s.clone())));
        // This is the construct that the first operand has evaluated to.
        let first = operands.first().and_then(|z| if let Term::Code(id, s) = z { Some((&tree[*id], s)) } else { None });
        Ok(match (&tree[id], operands, first) {
            // (λv. e) e′ → e[e′/v], where by value e′ is already canonical
            (Expr::App(_, e2), _, Some((Expr::Fn(v, e), inner))) if let Expr::Var(v) = tree[*v] => {
                let argument = operands.get(1).cloned().unwrap_or_else(|| fun.term(*e2, s));
                let body = fun.term(*e, &inner.bind_at(binding_id, v, argument));
                (self.either([V_APPLY, V_APPLY_STEP], [N_APPLY, N_APPLY_STEP]), Pending(body))
            }
            // By name, these three are sugar for an `if`, and no operand is evaluated first.
            (Expr::Op(Op::Or, ..), [], _) => unfolded(N_OR),
            (Expr::Op(Op::And, ..), [], _) => unfolded(N_AND),
            (Expr::Not(_), [], _) => unfolded(N_NOT),
            // i₁ bop i₂ → [i₁ bop i₂]
            (Expr::Op(op, ..), [Term::Int(i1), Term::Int(i2)], _) => match op.on_integers(i1, i2)? {
                Scalar::Int(i) => ([OP, OP_STEP], Canonical(Term::Int(i))),
                Scalar::Bool(b) => ([OP, OP_STEP], Canonical(Term::Bool(b))),
            },
            // b₁ bop b₂ → [b₁ bop b₂]
            (Expr::Op(op, ..), [Term::Bool(b1), Term::Bool(b2)], _) => {
                ([V_LOGIC, V_LOGIC_STEP], Canonical(Term::Bool(op.on_booleans(*b1, *b2))))
            }
            (Expr::Neg(_), [Term::Int(i)], _) => ([NEGATE, NEGATE_STEP], Canonical(Term::Int(i.negated()))),
            (Expr::Not(_), [Term::Bool(b)], _) => ([V_NOT, V_NOT_STEP], Canonical(Term::Bool(!b))),
            (Expr::If(_, e2, _), [Term::Bool(true)], _) => ([IF_TRUE, IF_TRUE_STEP], Pending(fun.term(*e2, s))),
            (Expr::If(_, _, e3), [Term::Bool(false)], _) => ([IF_FALSE, IF_FALSE_STEP], Pending(fun.term(*e3, s))),
            // ⟨e₁, …, eₙ⟩.k → eₖ
            (Expr::Project(_, k), _, Some((Expr::Tuple(parts), inner))) if let Some(part) = parts.get(k - 1) => {
                match self.strategy {
                    ByValue => ([V_PROJECT, V_PROJECT_STEP], Canonical(fun.term(*part, inner))),
                    ByName => ([N_PROJECT, N_PROJECT_STEP], Pending(fun.term(*part, inner))),
                }
            }
            // sumcase @k e of (e₁, …, eₙ) → eₖ e
            (Expr::SumCase(_, all), _, Some((Expr::Inject(k, e), inner))) if let Some(branch) = all.get(k - 1) => {
                let call = self.fill(tree.unfolding(id), [fun.term(*branch, s), fun.term(*e, inner)]);
                (self.either([V_SUM, V_SUM_STEP], [N_SUM, N_SUM_STEP]), Pending(call))
            }
            // listcase nil of (e₁, e₂) → e₁
            (Expr::ListCase(_, e1, _), _, Some((Expr::Nil, _))) => {
                ([LIST_NIL, LIST_NIL_STEP], Pending(fun.term(*e1, s)))
            }
            // listcase e :: e′ of (e₁, e₂) → e₂ e e′
            (Expr::ListCase(_, _, e2), _, Some((Expr::Cons(head, tail), inner))) => {
                let terms = [fun.term(*e2, s), fun.term(*head, inner), fun.term(*tail, inner)];
                let call = self.fill(tree.unfolding(id), terms);
                (self.either([V_LIST, V_LIST_STEP], [N_LIST, N_LIST_STEP]), Pending(call))
            }
            // rec e → e (rec e)
            (Expr::Rec(e), ..) => ([N_REC, N_REC_STEP], Pending(self.fill(tree.unfolding(id), [fun.term(*e, s)]))),
            // These three are sugar, and `sugar.rs` has built their unfoldings.
            (Expr::Let(..), ..) => unfolded(LET),
            (Expr::Fn(..), ..) => unfolded(PATTERN),
            (Expr::LetRec { .. }, ..) if self.strategy == ByName => unfolded(N_LETREC),
            // letrec v₁ ≡ λu₁. e₁, … in e → (λv₁ … vₙ. e) (λu₁. e₁*) … (λuₙ. eₙ*)
            (Expr::LetRec { is_unfolded, .. }, ..)
                if let Expr::Tuple(parts) = &tree[tree.unfolding(id)]
                    && let [template, body, functions @ ..] = &parts[..] =>
            {
                // A copy of the definitions is inside a function, but must not see that function's parameter.
                let outer = if *is_unfolded { at_letrec(s).clone() } else { s.bind(letrec_mark(), Term::Bool(true)) };
                let functions = functions.iter().map(|function| Term::Code(*function, outer.clone()));
                let terms = [Term::Code(*body, s.clone())].into_iter().chain(functions);
                ([V_LETREC, V_LETREC_STEP], Pending(self.fill(*template, terms)))
            }
            // No rule fits, so the term is stuck.
            _ => return Err(None),
        })
    }

    /// The rule for a construct, as far as it is known before any premise has a result.
    #[inline(always)]
    pub fn expected_rule(&self, id: Id) -> RulePair {
        match &self.fun.tree[id] {
            Expr::App(..) => self.either([V_APPLY, V_APPLY_STEP], [N_APPLY, N_APPLY_STEP]),
            Expr::Op(op, ..) if op.is_logical() => [V_LOGIC, V_LOGIC_STEP],
            Expr::Op(..) => [OP, OP_STEP],
            Expr::Neg(_) => [NEGATE, NEGATE_STEP],
            Expr::Not(_) => [V_NOT, V_NOT_STEP],
            Expr::If(..) => [IF, IF_TRUE_STEP],
            Expr::Project(..) => self.either([V_PROJECT, V_PROJECT_STEP], [N_PROJECT, N_PROJECT_STEP]),
            Expr::SumCase(..) => self.either([V_SUM, V_SUM_STEP], [N_SUM, N_SUM_STEP]),
            Expr::ListCase(..) => [LIST, LIST_NIL_STEP],
            Expr::Tuple(_) => [V_TUPLE, IN_COMPONENT],
            Expr::Inject(..) => [V_INJECT, IN_COMPONENT],
            Expr::Cons(..) => [V_CONS, IN_COMPONENT],
            Expr::Int(_) | Expr::Bool(_) | Expr::Var(_) | Expr::Free(_) | Expr::Nil => [CANONICAL, CANONICAL],
            Expr::Fn(..) => [PATTERN, PATTERN],
            Expr::Let(..) => [LET, LET],
            Expr::LetRec { .. } => self.either([V_LETREC, V_LETREC_STEP], [N_LETREC, N_LETREC]),
            Expr::Rec(_) => [N_REC, N_REC_STEP],
        }
    }

    #[cold]
    pub fn stuck(
        &self,
        id: Id,
        s: &Substitution,
        operands: &[Term],
        error: Option<ArithmeticError>,
        rule: &'static Rule,
    ) -> Box<Ending> {
        let printer = Printer::plain(&self.fun);
        let subterm = printer.form(id, s, operands.iter().map(|z| printer.term(z)).collect()).doc();
        let wanted = match (&self.fun.tree[id], error) {
            (_, Some(error)) => return Ending::arithmetic(error, rule, &subterm),
            (Expr::Free(_), _) => return Ending::stuck(None, &subterm, "nothing binds this variable"),
            (Expr::App(..), _) => "a function".into(),
            (Expr::Op(op, ..), _) => op.operands().into(),
            (Expr::Neg(_), _) => "an integer".into(),
            (Expr::Project(_, k), _) => format!("a tuple with a component {k}"),
            (Expr::SumCase(_, branches), _) => format!("an alternative with a tag of at most {}", branches.len()),
            (Expr::ListCase(..), _) => "a list".into(),
            (Expr::Not(_) | Expr::If(..), _) => "True or False".into(),
            _ => "another operand".to_owned(),
        };
        let found = operands.last().map(|z| printer.term(z).doc().to_string()).unwrap_or_default();
        Ending::stuck(rule, &subterm, format!("it needs {wanted}, but has `{found}`"))
    }

    #[inline(always)]
    fn either(&self, by_value: RulePair, by_name: RulePair) -> RulePair {
        if self.strategy == ByValue { by_value } else { by_name }
    }

    #[inline(always)]
    fn fill(&self, template: Id, terms: impl IntoIterator<Item = Term>) -> Term {
        Term::Code(template, self.holes.iter().copied().zip(terms).collect())
    }
}
