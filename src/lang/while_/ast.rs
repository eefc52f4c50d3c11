//! The abstract syntax, as `assign(x, const(1))`.

use std::rc::Rc;

use super::formula::{Form, Formula};
use super::print;
use super::syntax::{Stm, While};
use crate::kernel::data::Item;
use crate::kernel::syntax::Id;
use crate::kernel::text::Doc;

pub fn statement(program: &Rc<While>, id: Id) -> Doc {
    let program = program.clone();
    Doc::lazy(move || {
        let part = |id: &Id| statement(&program, *id);
        match &program.tree[id] {
            Stm::Assign(x, _, a) => Doc::call("assign", [(*x).into(), expression(a)]),
            Stm::Skip => "skip".into(),
            Stm::Seq(s1, s2) => Doc::call("seq", [part(s1), part(s2)]),
            Stm::If(b, s1, s2) => Doc::call("if", [expression(b), part(s1), part(s2)]),
            Stm::While(b, s) => Doc::call("while", [expression(b), part(s)]),
            Stm::Repeat(s, b) => Doc::call("repeat", [part(s), expression(b)]),
            Stm::DoWhile(s, b) => Doc::call("do_while", [part(s), expression(b)]),
            Stm::For(s1, b, s2, s) => Doc::call("for", [part(s1), expression(b), part(s2), part(s)]),
            Stm::ForTo(x, _, [a1, a2], s) => {
                Doc::call("for_to", [(*x).into(), expression(a1), expression(a2), part(s)])
            }
            Stm::Abort => "abort".into(),
            Stm::Assert(b, s) => Doc::call("assert", [expression(b)].into_iter().chain(s.iter().map(part))),
            Stm::Read(x, _) => Doc::call("read", [(*x).into()]),
            Stm::Write(e) => Doc::call("write", [expression(e)]),
            Stm::WriteItem(Item::NewLine) => "writeln".into(),
            Stm::WriteItem(text) => Doc::call("write", [Doc::quoted(text)]),
            Stm::Try(s1, s2) => Doc::call("try", [part(s1), part(s2)]),
            Stm::Or(s1, s2) => Doc::call("choice", [part(s1), part(s2)]),
            Stm::Par(s1, s2) => Doc::call("par", [part(s1), part(s2)]),
            Stm::Protect(s) => Doc::call("protect", [part(s)]),
            Stm::Block(block) => {
                let variables =
                    block.variables.iter().map(|own| Doc::call("declare", [own.name.into(), expression(&own.value)]));
                let procedures = block.procedures.iter().map(|(p, body)| Doc::call("proc", [(*p).into(), part(body)]));
                Doc::call("block", variables.chain(procedures).chain([part(&block.body)]))
            }
            Stm::Call(p) => Doc::call("call", [(*p).into()]),
        }
    })
}

fn expression(e: &Formula) -> Doc {
    let e = e.clone();
    Doc::lazy(move || match &e.form {
        Form::Var(x, _) => Doc::call("var", [(*x).into()]),
        Form::Op(op, left, right) | Form::Agree(op, left, right) => {
            Doc::call(op.constructor(), [left, right].map(expression))
        }
        Form::Not(b) => Doc::call("not", [expression(b)]),
        _ => Doc::call("const", [print::formula(&e).doc()]),
    })
}
