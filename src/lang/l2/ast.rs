//! Prints the abstract syntax of a term, such as `plus(const(1), var(x))`.

use std::rc::Rc;

use super::print::type_phrase;
use super::syntax::{Expr, L2};
use crate::kernel::data::Name;
use crate::kernel::syntax::Id;
use crate::kernel::text::{Class, Doc, Phrase};
use crate::kernel::types::Type;
use crate::lang::shared::compound::Family;

pub fn ast(program: &Rc<L2>, id: Id) -> Doc {
    let program = program.clone();
    Doc::lazy(move || {
        let part = |id: &Id| ast(&program, *id);
        let node = |name, parts: &[&Id]| Doc::call(name, parts.iter().copied().map(part));
        let binding = |name, x: &Name, ty: &Option<Type>, parts: &[&Id]| {
            let leaves = [Doc::from(*x)].into_iter().chain(ty.iter().map(|ty| type_phrase(ty).doc()));
            Doc::call(name, leaves.chain(parts.iter().copied().map(part)))
        };
        match &program.tree[id] {
            Expr::Int(n) => Doc::call("const", [n.into()]),
            Expr::Bool(b) => Doc::call("const", [Phrase::boolean(*b).doc()]),
            Expr::Skip => node("skip", &[]),
            Expr::Var(x) => Doc::call("var", [(*x).into()]),
            Expr::Loc(slot) => Doc::call("loc", [Doc::text(program.store.locations().name(*slot), Class::Name)]),
            Expr::Op(op, e1, e2) => node(op.constructor(), &[e1, e2]),
            Expr::Not(e) => node("not", &[e]),
            Expr::If(e1, e2, e3) => node("if", &[e1, e2, e3]),
            Expr::Seq(e1, e2) => node("seq", &[e1, e2]),
            Expr::While(e1, e2) => node("while", &[e1, e2]),
            Expr::Assign(e1, e2) => node("assign", &[e1, e2]),
            Expr::Deref(e) => node("deref", &[e]),
            Expr::New(e) => node("new", &[e]),
            Expr::Fn(x, ty, e) => binding("fn", x, ty, &[e]),
            Expr::App(e1, e2) => node("apply", &[e1, e2]),
            Expr::Let(x, ty, e1, e2) => binding("let", x, ty, &[e1, e2]),
            Expr::LetRec { name, ty, function, body, .. } => binding("letrec", name, ty, &[function, body]),
            Expr::Build(shape, parts) => Doc::call(shape.word(), parts.iter().map(part)),
            Expr::Select(selector, e) => node(selector.word(), &[e]),
            Expr::Match { family, subject, empty, names, full } => {
                let parts = [subject, empty].map(part).into_iter().chain(names.iter().map(|name| Doc::from(*name)));
                Doc::call(if *family == Family::List { "match_list" } else { "match_maybe" }, parts.chain([part(full)]))
            }
            Expr::Pipe(e1, e2) => node("pipe", &[e1, e2]),
            Expr::Raise => node("raise", &[]),
            Expr::Try(e1, e2) => node("try", &[e1, e2]),
            Expr::For(parts) => node("for", &parts.each_ref()),
            Expr::Print(e) => node("print", &[e]),
            Expr::Read => node("read", &[]),
        }
    })
}
