//! CA, CB and CS: the textbook's translation to AM code, right operand first.

use std::rc::Rc;

use super::formula::{Form, Formula};
use super::syntax::{Stm, While};
use crate::data::{Op, deep};
use crate::lang::am::{Am, Builder, Code, Fork, Instr, Value};
use crate::syntax::Id;

pub fn code(program: &While) -> Rc<Code> {
    let mut code = Builder::default();
    code.skip_is_work = true;
    program.root.into_iter().for_each(|root| statement(program, &mut code, root));
    Rc::new(code.finish(program.store.locations().clone(), false))
}

pub fn machine(program: &While) -> Am {
    Am::new(code(program), program.store.map(|n| Value::Int(n.clone())), &[])
}

fn statement(program: &While, code: &mut Builder, id: Id) {
    let at = program.head(id);
    deep(|| match &program.tree[id] {
        Stm::Assign(_, x, a) => {
            expression(code, a);
            code.work(Instr::Store(*x), at);
        }
        Stm::Skip => _ = code.work(Instr::Noop, at),
        Stm::Seq(s1, s2) => [s1, s2].into_iter().for_each(|s| statement(program, code, *s)),
        Stm::If(b, s1, s2) => {
            expression(code, b);
            code.fork(Fork::Branch, at, |code, nth| statement(program, code, [*s1, *s2][nth]));
        }
        Stm::While(b, s) => {
            code.repeat(at, |code, nth| if nth == 0 { expression(code, b) } else { statement(program, code, *s) })
        }
    });
}

fn expression(code: &mut Builder, e: &Formula) {
    use Instr::{And, Neg};
    let mut then = |operand: Option<&Formula>, instrs: &[Instr]| {
        operand.into_iter().for_each(|operand| e.descend(|| expression(code, operand)));
        instrs.iter().for_each(|instr| _ = code.emit(instr.clone(), e.span));
    };
    match &e.form {
        Form::Int(n) => then(None, &[Instr::Push(n.clone())]),
        Form::Bool(b) => then(None, &[Instr::Bool(*b)]),
        Form::Var(_, Some(x)) => then(None, &[Instr::Fetch(*x)]),
        Form::Not(b) => then(Some(b), &[Neg]),
        Form::Op(op, e1, e2) => {
            let (first, between, second, after): (_, &[_], _, &[_]) = match op {
                Op::And => (e2, &[], e1, &[And]),
                // ¬(¬b₁ ∧ ¬b₂)
                Op::Or => (e2, &[Neg], e1, &[Neg, And, Neg]),
                // ¬(a₁ = a₂)
                Op::Ne => (e2, &[], e1, &[Instr::Op(Op::Eq), Neg]),
                // a₂ ≤ a₁
                Op::Ge => (e1, &[], e2, &[Instr::Op(Op::Le)]),
                // ¬(a₁ ≤ a₂)
                Op::Gt => (e2, &[], e1, &[Instr::Op(Op::Le), Neg]),
                // ¬(a₂ ≤ a₁)
                Op::Lt => (e1, &[], e2, &[Instr::Op(Op::Le), Neg]),
                _ => (e2, &[], e1, &[Instr::Op(*op)]),
            };
            then(Some(first), between);
            then(Some(second), after);
        }
        _ => unreachable!("the rest stand only in assertions"),
    }
}
