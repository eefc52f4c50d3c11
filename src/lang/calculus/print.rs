//! Terms in each language's own spelling.

use std::rc::Rc;

use super::{Dialect, Expr, Terms};
use crate::syntax::Id;
use crate::text::{Doc, Level, Phrase, doc};

pub fn term(terms: &Rc<Terms>, id: Id) -> Phrase {
    let terms = terms.clone();
    match terms.tree[id] {
        Expr::Int(_) | Expr::Bool(_) | Expr::Var(_) => form(&terms, id, [None, None]),
        _ => Phrase::lazy(move || form(&terms, id, [None, None])),
    }
}

/// The construct at `id`, with what its first two parts have become, if they have been evaluated.
pub fn form(terms: &Rc<Terms>, id: Id, [first, second]: [Option<Phrase>; 2]) -> Phrase {
    let (first, second) =
        (|id: &Id| first.unwrap_or_else(|| term(terms, *id)), |id: &Id| second.unwrap_or_else(|| term(terms, *id)));
    match (&terms.tree[id], terms.dialect) {
        (Expr::Int(n), _) => Phrase::integer(n),
        (Expr::Bool(b), _) => Phrase::boolean(*b),
        (Expr::Var(x), _) => Phrase::atom((*x).into()),
        (Expr::Op(op, e1, e2), _) => {
            Phrase::operator(*op, if op.is_logical() { op.constructor() } else { op.symbol() }, first(e1), second(e2))
        }
        (Expr::Not(e), _) => Phrase::prefix(Level::Not, Doc::leading("not"), first(e), Level::Not),
        (Expr::If(e1, e2, e3), _) => {
            Phrase::conditional([first(e1), term(terms, *e2), term(terms, *e3)], Level::Sequence)
        }
        (Expr::App(e1, e2), _) => Phrase::application(first(e1), second(e2)),
        (Expr::Fn(x, e), Dialect::Lambda) => {
            Phrase::reaching(doc![Doc::keyword("λ"), *x, ".", Doc::Break(2)], first(e))
        }
        (Expr::Fn(x, e), Dialect::Three) => {
            Phrase::reaching(doc![Doc::leading("fn"), *x, " =>", Doc::Break(2)], first(e))
        }
        (Expr::Let(x, e1, e2), Dialect::Lambda) => Phrase::reaching(
            doc![Doc::leading("let"), *x, " = ", first(e1).doc(), " ", Doc::keyword("in"), Doc::Break(0)],
            second(e2),
        ),
        (Expr::Let(x, e1, e2), Dialect::Three) => {
            Phrase::closed_let(doc![Doc::leading("let val"), *x, " = ", first(e1).doc()], &second(e2))
        }
    }
}

/// `plus(const(1), var(x))`
pub fn ast(terms: &Rc<Terms>, id: Id) -> Doc {
    let terms = terms.clone();
    Doc::lazy(move || {
        let part = |id: &Id| ast(&terms, *id);
        match &terms.tree[id] {
            Expr::Int(_) | Expr::Bool(_) => Doc::call("const", [term(&terms, id).doc()]),
            Expr::Var(x) => Doc::call("var", [(*x).into()]),
            Expr::Op(op, e1, e2) => Doc::call(op.constructor(), [e1, e2].map(part)),
            Expr::Not(e) => Doc::call("not", [part(e)]),
            Expr::If(e1, e2, e3) => Doc::call("if", [e1, e2, e3].map(part)),
            Expr::Fn(x, e) => Doc::call("fn", [(*x).into(), part(e)]),
            Expr::App(e1, e2) => Doc::call("apply", [e1, e2].map(part)),
            Expr::Let(x, e1, e2) => Doc::call("let", [(*x).into(), part(e1), part(e2)]),
        }
    })
}
