//! L2 to AM code. Operands have effects, so the left one is compiled first.

use std::rc::Rc;

use super::syntax::{Expr, L2, Value};
use crate::kernel::data::{Env, Name, Op, deep};
use crate::kernel::syntax::{Id, Span, Tree};
use crate::lang::am::{self, Am, Builder, Code, Fork, Instr, SourceProgram};
use crate::lang::shared::compound::Compound;

/// What becomes of an expression's value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    Kept,
    /// It must be skip, and is not left on the stack.
    Dropped,
    /// It is the result of the function.
    Returned,
}

pub fn code(program: &Rc<L2>) -> Rc<Code> {
    compile(program).0
}

pub fn machine(program: &Rc<L2>) -> Am {
    let (code, store) = compile(program);
    Am::new(code, store, &program.settings.input)
}

fn compile(program: &Rc<L2>) -> (Rc<Code>, crate::kernel::data::Store<am::Value>) {
    let (tree, mut code) = (&program.tree, Builder::default());
    expr(tree, &mut code, program.root, if is_command(tree, program.root) { Use::Dropped } else { Use::Kept });
    let store = program.store.map(|value| stored(tree, &mut code, value));
    code.compiled_from_program(Rc::new(program.clone()));
    (Rc::new(code.finish(program.store.locations().clone(), true)), store)
}

impl SourceProgram for Rc<L2> {
    fn variable(&self, function: Id) -> Option<Name> {
        self.functions.names.get(&function).copied()
    }

    fn free_variables(&self, function: Id) -> Option<Rc<[Name]>> {
        L2::free_variables(self, function)
    }
}

/// The code of a function in the store goes after the program's.
fn stored(tree: &Tree<Expr>, code: &mut Builder, value: &Value) -> am::Value {
    match value {
        Value::Int(n) => am::Value::Int(n.clone()),
        Value::Bool(b) => am::Value::Bool(*b),
        Value::Skip => am::Value::Unit,
        Value::Loc(l) => am::Value::Loc(*l),
        Value::Fn(id, _) => {
            code.emit(Instr::End, tree.span(*id));
            let start = code.next_line();
            expr(tree, code, *id, Use::Kept);
            am::Value::Closure(start, Env::new())
        }
        Value::Compound(compound) => {
            let parts = compound.parts().iter().map(|part| deep(|| stored(tree, code, part)));
            am::Value::Compound(Compound::new(compound.shape(), parts))
        }
    }
}

/// Whether its value can only be skip.
fn is_command(tree: &Tree<Expr>, id: Id) -> bool {
    deep(|| match tree[id] {
        Expr::Skip | Expr::Assign(..) | Expr::While(..) | Expr::For(_) | Expr::Print(_) => true,
        Expr::Seq(_, last) | Expr::Let(_, _, _, last) | Expr::LetRec { body: last, .. } => is_command(tree, last),
        Expr::If(_, e2, e3) => is_command(tree, e2) && is_command(tree, e3),
        _ => false,
    })
}

fn expr(tree: &Tree<Expr>, code: &mut Builder, id: Id, usage: Use) {
    deep(|| form(tree, code, id, usage));
}

fn form(tree: &Tree<Expr>, code: &mut Builder, id: Id, usage: Use) {
    let at = tree.span(id);
    let work = |code: &mut Builder, operands: &[&Id], instr| {
        operands.iter().for_each(|operand| expr(tree, code, **operand, Use::Kept));
        code.work(instr, at)
    };
    let scope = |code: &mut Builder, x, value: Id, body| {
        code.work(Instr::Bind(x), Span::new(at.start(), tree.outer_span(value).end()));
        expr(tree, code, body, usage);
        if usage != Use::Returned {
            code.emit(Instr::Unbind, at);
        }
    };
    let closure = |code: &mut Builder, f: Option<Name>, function: Id| match tree[function] {
        Expr::Fn(x, _, e) => {
            let made = code.closure(f, x, tree.span(function), |code| expr(tree, code, e, Use::Returned));
            code.compiled_from(made, if f.is_some() { tree.unfolding(id) } else { function })
        }
        _ => unreachable!("`let rec` defines a function"),
    };
    match &tree[id] {
        Expr::Int(n) => code.emit(Instr::Push(n.clone()), at),
        Expr::Bool(b) => code.emit(Instr::Bool(*b), at),
        Expr::Var(x) => code.emit(Instr::Access(*x), at),
        Expr::Loc(l) => code.emit(Instr::Loc(*l), at),
        Expr::Skip if usage == Use::Dropped => {
            code.emit(Instr::Noop, at);
            return;
        }
        Expr::Skip => code.emit(Instr::Unit, at),
        Expr::Op(op, e1, e2) => {
            [e1, e2].into_iter().for_each(|operand| expr(tree, code, *operand, Use::Kept));
            operator(code, *op, at)
        }
        Expr::Not(e) => work(code, &[e], Instr::Neg),
        Expr::Deref(e) if let Expr::Loc(l) = tree[*e] => work(code, &[], Instr::Fetch(l)),
        Expr::Deref(e) => work(code, &[e], Instr::Deref),
        Expr::New(e) => work(code, &[e], Instr::New),
        Expr::Fn(..) => closure(code, None, id),
        Expr::App(e1, e2) if usage == Use::Returned => {
            work(code, &[e1, e2], Instr::TailApply);
            return;
        }
        Expr::App(e1, e2) => work(code, &[e1, e2], Instr::Apply),
        Expr::Assign(e1, e2) => {
            match tree[*e1] {
                Expr::Loc(l) => work(code, &[e2], Instr::Store(l)),
                _ => work(code, &[e1, e2], Instr::Assign),
            };
            return after_command(code, usage, at);
        }
        Expr::While(e1, e2) => {
            code.repeat(tree.span(tree.unfolding(id)), |code, nth| {
                expr(tree, code, [*e1, *e2][nth], [Use::Kept, Use::Dropped][nth]);
                if nth == 1 {
                    code.semicolon();
                }
            });
            return after_command(code, usage, at);
        }
        Expr::If(e1, e2, e3) => {
            expr(tree, code, *e1, Use::Kept);
            return code.fork(Fork::Branch, at, |code, nth| expr(tree, code, [*e2, *e3][nth], usage));
        }
        Expr::Seq(e1, e2) => {
            expr(tree, code, *e1, Use::Dropped);
            code.semicolon();
            return expr(tree, code, *e2, usage);
        }
        Expr::Let(x, _, e1, e2) => {
            expr(tree, code, *e1, Use::Kept);
            return scope(code, *x, *e1, *e2);
        }
        Expr::LetRec { name, function, body, .. } => {
            closure(code, Some(*name), *function);
            return scope(code, *name, *function, *body);
        }
        Expr::Build(shape, parts) => {
            parts.iter().for_each(|part| expr(tree, code, *part, Use::Kept));
            code.emit(Instr::Build(*shape), at)
        }
        Expr::Select(selector, e) => work(code, &[e], Instr::Select(*selector)),
        Expr::Match { family, subject, empty, names, full } => {
            expr(tree, code, *subject, Use::Kept);
            let head = Span::new(at.start(), tree.outer_span(*subject).end());
            return code.fork(Fork::Match(*family), head, |code, nth| {
                let (names, arm) = [(&[][..], *empty), (names, *full)][nth];
                names.iter().for_each(|name| _ = code.emit(Instr::Bind(*name), head));
                expr(tree, code, arm, usage);
                names.iter().filter(|_| usage != Use::Returned).for_each(|_| _ = code.emit(Instr::Unbind, at));
            });
        }
        Expr::Pipe(e1, e2) => {
            expr(tree, code, *e1, Use::Kept);
            code.semicolon();
            expr(tree, code, *e2, Use::Kept);
            let applied = tree.span(tree.unfolding(id));
            code.emit(Instr::Swap, applied);
            if usage == Use::Returned {
                code.work(Instr::TailApply, applied);
                return;
            }
            code.work(Instr::Apply, applied)
        }
        Expr::Raise => {
            code.emit(Instr::Raise, at);
            return;
        }
        Expr::Try(e1, e2) => {
            return code.fork(Fork::Try, at, |code, nth| match nth {
                0 => {
                    work(code, &[e1], Instr::EndTry);
                    after_value(code, usage, at);
                }
                _ => expr(tree, code, *e2, usage),
            });
        }
        Expr::For(_) => {
            code.work(Instr::Noop, tree.span(tree.unfolding(id)));
            return expr(tree, code, tree.unfolding(id), usage);
        }
        Expr::Print(e) => {
            work(code, &[e], Instr::Print);
            return after_command(code, usage, at);
        }
        Expr::Read => work(code, &[], Instr::Read),
    };
    after_value(code, usage, at);
}

fn after_value(code: &mut Builder, usage: Use, at: Span) {
    match usage {
        Use::Kept => {}
        Use::Dropped => _ = code.emit(Instr::Pop, at),
        Use::Returned => _ = code.emit(Instr::Return, at),
    }
}

fn after_command(code: &mut Builder, usage: Use, at: Span) {
    if usage != Use::Dropped {
        code.emit(Instr::Unit, at);
    }
    if usage == Use::Returned {
        code.emit(Instr::Return, at);
    }
}

/// The right operand is on top, and the machine's instructions expect the left one there.
fn operator(code: &mut Builder, op: Op, at: Span) -> am::Pc {
    use Instr::{And, Neg, Swap};
    let (swaps, instr, then): (bool, Instr, &[Instr]) = match op {
        Op::Add | Op::Mul | Op::Eq => (false, Instr::Op(op), &[]),
        Op::Sub | Op::Div | Op::Mod | Op::Le => (true, Instr::Op(op), &[]),
        Op::Ne => (false, Instr::Op(Op::Eq), &[Neg]),
        Op::Ge => (false, Instr::Op(Op::Le), &[]),
        Op::Lt => (false, Instr::Op(Op::Le), &[Neg]),
        Op::Gt => (true, Instr::Op(Op::Le), &[Neg]),
        Op::And => (false, And, &[]),
        Op::Or => (false, Neg, &[Swap, Neg, And, Neg]),
    };
    if swaps {
        code.emit(Swap, at);
    }
    let work = code.work(instr, at);
    then.iter().fold(work, |_, instr| code.emit(instr.clone(), at))
}
