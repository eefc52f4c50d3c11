//! CA, CB and CS: the textbook's translation to AM code, right operand first.

use std::rc::Rc;

use super::formula::{Form, Formula};
use super::print;
use super::syntax::{Stm, While};
use crate::kernel::data::{Int, Name, Op, Slot, deep};
use crate::kernel::syntax::{Id, Parsed, Span};
use crate::kernel::text::doc;
use crate::lang::am::{Am, Builder, Code, Fork, Instr, Value};

pub fn code(program: &While) -> Parsed<Rc<Code>> {
    program.require_room_to_unfold()?;
    let mut code = Builder::default();
    code.skip_is_work = true;
    program.root.into_iter().for_each(|root| statement(program, &mut code, root));
    Ok(Rc::new(code.finish(program.store.locations().clone(), false)))
}

pub fn machine(program: &While) -> Parsed<Am> {
    Ok(Am::new(code(program)?, program.store.map(|n| Value::Int(n.clone())), &program.settings.input))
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
        Stm::Repeat(..) | Stm::DoWhile(..) | Stm::For(..) => statement(program, code, program.tree.unfolding(id)),
        Stm::ForTo(_, x, bounds, s) => for_to(code, *x, bounds, at, |code| statement(program, code, *s)),
        Stm::Abort => _ = code.work(Instr::Abort, at),
        Stm::Assert(b, s) => {
            expression(code, b);
            code.assert(doc!["assert ", print::formula(b).doc()], at);
            s.iter().for_each(|s| statement(program, code, *s));
        }
        Stm::Read(_, x) => {
            code.work(Instr::Read, at);
            code.emit(Instr::Store(*x), at);
        }
        Stm::Write(e) => {
            expression(code, e);
            code.work(Instr::Write(None), at);
        }
        Stm::WriteItem(item) => _ = code.work(Instr::Write(Some(item.clone())), at),
        // ENDTRY expects a value on top of the handler, so we push one and pop it afterwards.
        Stm::Try(s1, s2) => code.fork(Fork::Try, at, |code, nth| {
            statement(program, code, [*s1, *s2][nth]);
            emit(code, [Instr::Unit, Instr::EndTry, Instr::Pop].into_iter().filter(|_| nth == 0), at);
        }),
        Stm::Or(..) | Stm::Par(..) | Stm::Protect(_) | Stm::Block(_) | Stm::Call(_) => {
            unreachable!("`am` refuses this construct")
        }
    });
}

/// `for x := a₁ to a₂ do S`. The bounds are kept in the environment, where the body cannot change them.
fn for_to(code: &mut Builder, x: Slot, [a1, a2]: &[Formula; 2], at: Span, body: impl Fn(&mut Builder)) {
    use Instr::{Access, Bind, Push, Store, Unbind};
    let [next, last] = ["next", "last"].map(Name::new);
    for (bound, name) in [(a2, last), (a1, next)] {
        expression(code, bound);
        code.emit(Bind(name), at);
    }
    code.count(at, |code, nth| {
        if nth == 0 {
            return emit(code, [Access(last), Access(next), Instr::Op(Op::Le)], at);
        }
        emit(code, [Access(next), Store(x)], at);
        body(code);
        emit(code, [Push(Int::ONE), Access(next), Instr::Op(Op::Add), Unbind, Bind(next)], at);
    });
    emit(code, [Unbind, Unbind], at);
}

fn emit(code: &mut Builder, instrs: impl IntoIterator<Item = Instr>, at: Span) {
    instrs.into_iter().for_each(|instr| _ = code.emit(instr, at));
}

fn expression(code: &mut Builder, e: &Formula) {
    use Instr::{And, Neg};
    let mut then = |operand: Option<&Formula>, instrs: &[Instr]| {
        operand.into_iter().for_each(|operand| e.descend(|| expression(code, operand)));
        emit(code, instrs.iter().cloned(), e.span);
    };
    match &e.form {
        Form::Int(n) => then(None, &[Instr::Push(n.clone())]),
        Form::Bool(b) => then(None, &[Instr::Bool(*b)]),
        Form::Var(_, Some(x)) => then(None, &[Instr::Fetch(*x)]),
        Form::Not(b) => then(Some(b), &[Neg]),
        // The result is the right operand or its negation, and the left operand chooses which.
        Form::Agree(op, b1, b2) => {
            [b2, b1].into_iter().for_each(|operand| then(Some(operand), &[]));
            let branches = if *op == Op::Eq { [Instr::Noop, Neg] } else { [Neg, Instr::Noop] };
            code.without_steps(|code| {
                code.fork(Fork::Branch, e.span, |code, nth| _ = code.emit(branches[nth].clone(), e.span))
            });
        }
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
        Form::Var(_, None) | Form::Implies(..) | Form::Quantified(..) | Form::Unary(..) | Form::Binary(..) => {
            unreachable!("this form occurs only in assertions")
        }
    }
}
