//! What the derivations and the reduction sequences share: which parts of a construct are evaluated, in
//! which order, and what it becomes once they have been.

use super::print::Printer;
use super::rules::*;
use super::sugar::Prepared;
use super::syntax::Strategy::{ByName, ByValue};
use super::syntax::{Expr, Substitution, Term, at_letrec, letrec_mark};
use crate::kernel::data::{ArithmeticError, BindingId, Op, Scalar};
use crate::kernel::semantics::{Ending, Rule};
use crate::kernel::syntax::Id;
use crate::kernel::text::Notation;

/// A rule as part of a derivation, and as a reduction.
pub type Forms = [&'static Rule; 2];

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

    /// The next part to evaluate. There is none after a result that fits no premise.
    #[inline(always)]
    pub fn operand(&self, id: Id, done: &[Term]) -> Option<Id> {
        Some(match (&self.fun.tree[id], done, self.strategy) {
            (Expr::Op(Op::And | Op::Or, ..), _, ByName) => return None,
            (Expr::Op(_, e, _) | Expr::Neg(e) | Expr::If(e, ..) | Expr::App(e, _) | Expr::Project(e, _), [], _) => *e,
            (Expr::SumCase(e, _) | Expr::ListCase(e, ..), [], _) => *e,
            (Expr::Op(op, _, e), [Term::Int(_)], _) if !op.is_logical() => *e,
            (Expr::Op(op, _, e), [Term::Bool(_)], _) if op.is_logical() => *e,
            (Expr::App(_, e), [Term::Code(function, _)], ByValue)
                if matches!(self.fun.tree[*function], Expr::Fn(..)) =>
            {
                *e
            }
            (Expr::Not(e) | Expr::Inject(_, e) | Expr::Cons(e, _), [], ByValue) | (Expr::Cons(_, e), [_], ByValue) => {
                *e
            }
            _ => self.component(id, done.len())?,
        })
    }

    /// The part of a tuple to evaluate after so many others, whatever they gave.
    #[inline(always)]
    pub fn component(&self, id: Id, done: usize) -> Option<Id> {
        match (&self.fun.tree[id], self.strategy) {
            (Expr::Tuple(parts), ByValue) => parts.get(done).copied(),
            _ => None,
        }
    }

    /// The canonical form that a tuple, an alternative or a list is, once its parts are canonical.
    #[inline(always)]
    pub fn construct(&self, id: Id, parts: &[Term]) -> Option<Term> {
        matches!(self.fun.tree[id], Expr::Tuple(_) | Expr::Inject(..) | Expr::Cons(..))
            .then(|| self.fill(self.fun.tree.unfolding(id), parts.iter().cloned()))
    }

    /// The computation rules. `binding_id` is for the binding that a call makes.
    #[inline(always)]
    pub fn contract(
        &self,
        id: Id,
        s: &Substitution,
        operands: &[Term],
        binding_id: BindingId,
    ) -> Result<(Forms, Contractum), Option<ArithmeticError>> {
        use Contractum::{Canonical, Pending};
        let (fun, tree, usual) = (&*self.fun, &self.fun.tree, || self.expected_rule(id));
        let unfolded = |rule| ([rule, rule], Pending(Term::Code(tree.unfolding(id), s.clone())));
        let shape = operands.first().and_then(|z| if let Term::Code(id, s) = z { Some((&tree[*id], s)) } else { None });
        Ok(match (&tree[id], operands, shape) {
            // (λv. e) e′ becomes e[e′/v], where by value e′ is canonical already
            (Expr::App(_, e2), _, Some((Expr::Fn(v, e), inner))) if let Expr::Var(v) = tree[*v] => {
                let argument = operands.get(1).cloned().unwrap_or_else(|| fun.term(*e2, s));
                (usual(), Pending(fun.term(*e, &inner.bind_at(binding_id, v, argument))))
            }
            (Expr::Op(Op::Or, ..), [], _) => unfolded(N_OR),
            (Expr::Op(Op::And, ..), [], _) => unfolded(N_AND),
            (Expr::Not(_), [], _) => unfolded(N_NOT),
            (Expr::Op(op, ..), [Term::Int(i1), Term::Int(i2)], _) => match op.on_integers(i1, i2)? {
                Scalar::Int(i) => (usual(), Canonical(Term::Int(i))),
                Scalar::Bool(b) => (usual(), Canonical(Term::Bool(b))),
            },
            (Expr::Op(op, ..), [Term::Bool(b1), Term::Bool(b2)], _) => {
                (usual(), Canonical(Term::Bool(op.on_booleans(*b1, *b2))))
            }
            (Expr::Neg(_), [Term::Int(i)], _) => (usual(), Canonical(Term::Int(i.negated()))),
            (Expr::Not(_), [Term::Bool(b)], _) => (usual(), Canonical(Term::Bool(!b))),
            (Expr::If(_, e2, _), [Term::Bool(true)], _) => ([IF_TRUE, IF_TRUE_STEP], Pending(fun.term(*e2, s))),
            (Expr::If(_, _, e3), [Term::Bool(false)], _) => ([IF_FALSE, IF_FALSE_STEP], Pending(fun.term(*e3, s))),
            // ⟨e₁, …, eₙ⟩.k becomes eₖ
            (Expr::Project(_, k), _, Some((Expr::Tuple(parts), inner))) if let Some(part) = parts.get(k - 1) => {
                match self.strategy {
                    ByValue => (usual(), Canonical(fun.term(*part, inner))),
                    ByName => (usual(), Pending(fun.term(*part, inner))),
                }
            }
            // sumcase @k e of (e₁, …, eₙ) becomes eₖ e
            (Expr::SumCase(_, branches), _, Some((Expr::Inject(k, e), inner)))
                if let Some(branch) = branches.get(k - 1) =>
            {
                (usual(), Pending(self.fill(tree.unfolding(id), [fun.term(*branch, s), fun.term(*e, inner)])))
            }
            (Expr::ListCase(_, e1, _), _, Some((Expr::Nil, _))) => {
                ([LIST_NIL, LIST_NIL_STEP], Pending(fun.term(*e1, s)))
            }
            // listcase e :: e′ of (e₁, e₂) becomes e₂ e e′
            (Expr::ListCase(_, _, e2), _, Some((Expr::Cons(head, tail), inner))) => {
                let call =
                    self.fill(tree.unfolding(id), [fun.term(*e2, s), fun.term(*head, inner), fun.term(*tail, inner)]);
                (self.either([V_LIST, V_LIST_STEP], [N_LIST, N_LIST_STEP]), Pending(call))
            }
            // rec e becomes e (rec e)
            (Expr::Rec(e), ..) => ([N_REC, N_REC_STEP], Pending(self.fill(tree.unfolding(id), [fun.term(*e, s)]))),
            (Expr::Let(..), ..) => unfolded(LET),
            (Expr::Fn(..), ..) => unfolded(PATTERN),
            (Expr::LetRec { .. }, ..) if self.strategy == ByName => unfolded(N_LETREC),
            // letrec v₁ ≡ λu₁. e₁, … in e becomes (λv₁ … vₙ. e) (λu₁. e₁*) … (λuₙ. eₙ*)
            (Expr::LetRec { is_unfolded, .. }, ..) if let Expr::Tuple(parts) = &tree[tree.unfolding(id)] => {
                // The definitions don't lie in the scope of the parameter of the function that holds their copy.
                let outer = if *is_unfolded { at_letrec(s).clone() } else { s.bind(letrec_mark(), Term::Bool(true)) };
                let functions = parts[2..].iter().map(|function| Term::Code(*function, outer.clone()));
                (
                    [V_LETREC, V_LETREC_STEP],
                    Pending(self.fill(parts[0], [Term::Code(parts[1], s.clone())].into_iter().chain(functions))),
                )
            }
            _ => return Err(None),
        })
    }

    /// The rule for a construct, as far as it can be told before its premises are known.
    #[inline(always)]
    pub fn expected_rule(&self, id: Id) -> Forms {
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
            _ => [CANONICAL, CANONICAL],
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
        let printer = Printer::new(&self.fun, Notation::default());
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
            _ => "True or False".to_owned(),
        };
        let found = operands.last().map(|z| printer.term(z).doc().to_string()).unwrap_or_default();
        Ending::stuck(rule, &subterm, format!("it needs {wanted}, but has `{found}`"))
    }

    #[inline(always)]
    fn either(&self, by_value: Forms, by_name: Forms) -> Forms {
        if self.strategy == ByValue { by_value } else { by_name }
    }

    #[inline(always)]
    fn fill(&self, template: Id, terms: impl IntoIterator<Item = Term>) -> Term {
        Term::Code(template, self.holes.iter().copied().zip(terms).collect())
    }
}
