//! Prints terms in the notation of Lambda or of Three, and as abstract syntax.

use std::rc::Rc;

use super::{Dialect, Expr, Terms};
use crate::kernel::data::{Name, Op};
use crate::kernel::syntax::Id;
use crate::kernel::text::{Binders, Bodies, Doc, Level, NameableKind, Notation, Phrase, TermInfo, doc};

pub fn term(terms: &Rc<Terms>, id: Id) -> Phrase {
    let kind = match terms.tree[id] {
        Expr::Int(_) | Expr::Bool(_) | Expr::Var(_) => return written(terms, id),
        _ if terms.tree.is_derived(id) => {
            let terms = terms.clone();
            return Phrase::lazy(move || written(&terms, id));
        }
        // A `λ` is named as an expression. Only its closure is named as a function.
        _ => NameableKind::Expression,
    };
    let about = |(terms, id): &(Rc<Terms>, Id)| Some(TermInfo::written(*id, terms.tree.span(*id)));
    Phrase::nameable(kind, (terms.clone(), id), |(terms, id)| written(terms, *id), about)
}

/// Prints the term itself and never its name. Its parts may still be names.
fn written(terms: &Rc<Terms>, id: Id) -> Phrase {
    form(terms, id, parts(terms, id))
}

/// The variable that a construct binds, if any, and then its subterms.
pub fn parts(terms: &Rc<Terms>, id: Id) -> Vec<Phrase> {
    let part = |id| term(terms, id);
    match terms.tree[id] {
        Expr::Int(_) | Expr::Bool(_) => Vec::new(),
        Expr::Var(x) => vec![x.into()],
        Expr::Not(e) => vec![part(e)],
        Expr::Op(_, e1, e2) | Expr::App(e1, e2) => vec![part(e1), part(e2)],
        Expr::If(e1, e2, e3) => vec![part(e1), part(e2), part(e3)],
        Expr::Fn(x, e) => vec![x.into(), part(e).body_of_function(matches!(terms.tree[e], Expr::Fn(..)))],
        Expr::Let(x, e1, e2) => vec![x.into(), part(e1), part(e2)],
    }
}

pub fn symbol(op: Op) -> &'static str {
    if op.is_logical() { op.constructor() } else { op.symbol() }
}

/// Prints the construct at `id` from its [`parts`], which the caller may have replaced by values.
pub fn form(terms: &Terms, id: Id, parts: Vec<Phrase>) -> Phrase {
    let mut parts = parts.into_iter();
    let mut next = || parts.next().expect("each part of the construct is given");
    match (&terms.tree[id], terms.dialect) {
        (Expr::Int(n), _) => Phrase::integer(n),
        (Expr::Bool(b), _) => Phrase::boolean(*b),
        (Expr::Var(_), _) => next(),
        (Expr::Op(op, ..), _) => Phrase::operator(*op, symbol(*op), next(), next()),
        (Expr::Not(_), _) => Phrase::prefix(Level::Not, Doc::leading("not"), next(), Level::Not),
        (Expr::If(..), _) => Phrase::conditional([next(), next(), next()], Level::Sequence, Bodies::default()),
        (Expr::App(..), _) => Phrase::application(next(), next()),
        (Expr::Fn(..), Dialect::Lambda) => {
            Phrase::with_open_body(doc![Doc::keyword("λ"), next().doc(), ".", Doc::Break(2)], next())
        }
        (Expr::Fn(..), Dialect::Three) => {
            Phrase::with_open_body(doc![Doc::leading("fn"), next().doc(), " =>", Doc::Break(2)], next())
        }
        (Expr::Let(..), Dialect::Lambda) => Phrase::with_open_body(
            doc![Doc::leading("let"), next().doc(), " = ", next().doc(), " ", Doc::keyword("in"), Doc::Break(0)],
            next(),
        ),
        (Expr::Let(..), Dialect::Three) => {
            Phrase::closed_let(doc![Doc::leading("let val"), next().doc(), " = ", next().doc()], &next())
        }
    }
}

/// `plus(const(1), var(x))`
pub fn ast(terms: &Rc<Terms>, notation: Notation) -> Doc {
    tree(terms, terms.root, Binders::new(notation, terms.source.plain_text().clone(), |_| false))
}

fn tree(terms: &Rc<Terms>, id: Id, binders: Binders) -> Doc {
    let terms = terms.clone();
    Doc::lazy(move || {
        let part = |id: &Id| tree(&terms, *id, binders.clone());
        let scope = |x: &Name, e: &Id| {
            let (x, inner) = binders.bind(*x, |_| Doc::EMPTY);
            [x.into(), tree(&terms, *e, inner)]
        };
        match &terms.tree[id] {
            Expr::Int(_) | Expr::Bool(_) => Doc::call("const", [term(&terms, id).doc()]),
            Expr::Var(x) => Doc::call("var", [binders.variable(*x).unwrap_or((*x).into())]),
            Expr::Op(op, e1, e2) => Doc::call(op.constructor(), [e1, e2].map(part)),
            Expr::Not(e) => Doc::call("not", [part(e)]),
            Expr::If(e1, e2, e3) => Doc::call("if", [e1, e2, e3].map(part)),
            Expr::Fn(x, e) => Doc::call("fn", scope(x, e)),
            Expr::App(e1, e2) => Doc::call("apply", [e1, e2].map(part)),
            Expr::Let(x, e1, e2) => {
                let [x, e2] = scope(x, e2);
                Doc::call("let", [x, part(e1), e2])
            }
        }
    })
}
