//! The abstract syntax, as `apply(var(f), const(1))`.

use std::rc::Rc;

use super::syntax::{Expr, Fun, Pattern};
use crate::kernel::syntax::Id;
use crate::kernel::text::Doc;

pub fn term(fun: &Rc<Fun>, id: Id) -> Doc {
    let fun = fun.clone();
    Doc::lazy(move || {
        let part = |id: &Id| term(&fun, *id);
        let defining = |definitions: &[(Pattern, Id)], body| -> Vec<Doc> {
            definitions.iter().map(|(p, e)| Doc::call("define", [p, e].map(part))).chain([part(body)]).collect()
        };
        match &fun.tree[id] {
            Expr::Int(n) => Doc::call("const", [n.into()]),
            Expr::Bool(b) => Doc::call("const", [if *b { "True" } else { "False" }.into()]),
            Expr::Var(x) | Expr::Free(x) => Doc::call("var", [(*x).into()]),
            Expr::Nil => "nil".into(),
            Expr::Neg(e) => Doc::call("negate", [part(e)]),
            Expr::Not(e) => Doc::call("not", [part(e)]),
            Expr::Op(op, e1, e2) => Doc::call(op.constructor(), [e1, e2].map(part)),
            Expr::If(e1, e2, e3) => Doc::call("if", [e1, e2, e3].map(part)),
            Expr::Fn(p, e) => {
                Doc::call("fn", [if let Expr::Var(x) = fun.tree[*p] { x.into() } else { part(p) }, part(e)])
            }
            Expr::App(e1, e2) => Doc::call("apply", [e1, e2].map(part)),
            Expr::Tuple(parts) => Doc::call("tuple", parts.iter().map(part)),
            Expr::Project(e, k) => Doc::call("project", [part(e), k.to_string().into()]),
            Expr::Inject(k, e) => Doc::call("inject", [k.to_string().into(), part(e)]),
            Expr::SumCase(e, branches) => Doc::call("sumcase", [e].into_iter().chain(branches.iter()).map(part)),
            Expr::Cons(e1, e2) => Doc::call("cons", [e1, e2].map(part)),
            Expr::ListCase(e, e1, e2) => Doc::call("listcase", [e, e1, e2].map(part)),
            Expr::Let(definitions, e) => Doc::call("let", defining(definitions, e)),
            Expr::LetRec { definitions, body, .. } => Doc::call("letrec", defining(definitions, body)),
            Expr::Rec(e) => Doc::call("rec", [part(e)]),
        }
    })
}
