//! Compiles L2 to AM code. Operands can have effects, so the left one is compiled first.

use std::rc::Rc;

use super::functions::function_parts;
use super::syntax::{Expr, L2, Value};
use crate::kernel::data::{Env, Name, Op, Store, deep};
use crate::kernel::syntax::{Id, Span, Tree};
use crate::lang::am::{self, Am, Builder, Code, Fork, Instr, SourceProgram};
use crate::lang::shared::compound::Compound;

/// What the surrounding code does with an expression's value.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Use {
    /// The value stays on the stack.
    Kept,
    /// The value must be skip, and does not stay on the stack.
    Dropped,
    /// The value is the result of the function.
    Returned,
}

pub fn code(program: &Rc<L2>) -> Rc<Code> {
    compile(program).0
}

pub fn machine(program: &Rc<L2>) -> Am {
    let (code, store) = compile(program);
    Am::new(code, store, &program.settings.input)
}

fn compile(program: &Rc<L2>) -> (Rc<Code>, Store<am::Value>) {
    let (tree, mut code) = (&program.tree, Builder::default());
    expr(tree, &mut code, program.root, if is_command(tree, program.root) { Use::Dropped } else { Use::Kept });
    let store = program.store.map(|value| stored(tree, &mut code, value));
    let code = code.finish(program.store.locations().clone(), true);
    (Rc::new(Code { program: Some(Rc::new(program.clone())), ..code }), store)
}

impl SourceProgram for Rc<L2> {
    fn variable(&self, function: Id) -> Option<Name> {
        self.functions.names.get(&function).copied()
    }

    fn free_variables(&self, function: Id) -> Option<Rc<[Name]>> {
        L2::free_variables(self, function)
    }
}

/// Converts a value of the first store. The code of a stored function goes after the program's code.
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

/// Whether the value of the expression can only be skip.
fn is_command(tree: &Tree<Expr>, id: Id) -> bool {
    deep(|| match tree[id] {
        Expr::Skip | Expr::Assign(..) | Expr::While(..) | Expr::For(_) | Expr::Print(_) => true,
        Expr::Seq(_, last) | Expr::Let(_, _, _, last) | Expr::LetRec { body: last, .. } => is_command(tree, last),
        Expr::If(_, e2, e3) => is_command(tree, e2) && is_command(tree, e3),
        _ => false,
    })
}

fn expr(tree: &Tree<Expr>, code: &mut Builder, id: Id, usage: Use) {
    deep(|| construct(tree, code, id, usage));
}

/// Each small step has one instruction that is emitted with [`Builder::work`], so that the AM can keep in step.
fn construct(tree: &Tree<Expr>, code: &mut Builder, id: Id, usage: Use) {
    let at = tree.span(id);
    let up_to = |part: &Id| Span::new(at.start(), tree.outer_span(*part).end());
    let operands = |code: &mut Builder, all: &[Id]| all.iter().for_each(|e| expr(tree, code, *e, Use::Kept));
    // The instruction leaves a value, and is not a step.
    let value = |code: &mut Builder, parts: &[Id], instr| {
        operands(code, parts);
        code.emit(instr, at);
        after_value(code, usage, at);
    };
    // The instruction leaves a value, and is a step.
    let operation = |code: &mut Builder, parts: &[Id], instr| {
        operands(code, parts);
        code.work(instr, at);
        after_value(code, usage, at);
    };
    // The instruction leaves nothing, and is a step.
    let command = |code: &mut Builder, parts: &[Id], instr| {
        operands(code, parts);
        code.work(instr, at);
        after_command(code, usage, at);
    };
    let call = |code: &mut Builder, origin| {
        code.work(if usage == Use::Returned { Instr::TailApply } else { Instr::Apply }, origin);
        if usage == Use::Dropped {
            code.emit(Instr::Pop, at);
        }
    };
    // `RETURN` restores the caller's environment, so it needs no `UNBIND`.
    let scope = |code: &mut Builder, bindings: usize, body: &Id| {
        expr(tree, code, *body, usage);
        (0..bindings).filter(|_| usage != Use::Returned).for_each(|_| _ = code.emit(Instr::Unbind, at));
    };
    match &tree[id] {
        Expr::Int(n) => value(code, &[], Instr::Push(n.clone())),
        Expr::Bool(b) => value(code, &[], Instr::Bool(*b)),
        Expr::Var(x) => value(code, &[], Instr::Access(*x)),
        Expr::Loc(l) => value(code, &[], Instr::Loc(*l)),
        Expr::Skip if usage == Use::Dropped => _ = code.emit(Instr::Noop, at),
        Expr::Skip => value(code, &[], Instr::Unit),
        Expr::Op(op, e1, e2) => {
            operands(code, &[*e1, *e2]);
            operator(code, *op, at);
            after_value(code, usage, at);
        }
        Expr::Not(e) => operation(code, &[*e], Instr::Neg),
        Expr::Deref(e) if let Expr::Loc(l) = tree[*e] => operation(code, &[], Instr::Fetch(l)),
        Expr::Deref(e) => operation(code, &[*e], Instr::Deref),
        Expr::New(e) => operation(code, &[*e], Instr::New),
        Expr::Assign(e1, e2) if let Expr::Loc(l) = tree[*e1] => command(code, &[*e2], Instr::Store(l)),
        Expr::Assign(e1, e2) => command(code, &[*e1, *e2], Instr::Assign),
        Expr::Fn(..) => {
            closure(tree, code, id);
            after_value(code, usage, at);
        }
        Expr::App(e1, e2) => {
            operands(code, &[*e1, *e2]);
            call(code, at);
        }
        Expr::While(test, body) => {
            code.repeat(tree.span(tree.unfolding(id)), |code, nth| match nth {
                0 => operands(code, &[*test]),
                _ => before_semicolon(tree, code, *body),
            });
            after_command(code, usage, at);
        }
        Expr::If(e1, e2, e3) => {
            operands(code, &[*e1]);
            code.fork(Fork::Branch, at, |code, nth| expr(tree, code, [*e2, *e3][nth], usage));
        }
        Expr::Seq(e1, e2) => {
            before_semicolon(tree, code, *e1);
            expr(tree, code, *e2, usage);
        }
        Expr::Let(x, _, e1, e2) => {
            operands(code, &[*e1]);
            code.work(Instr::Bind(*x), up_to(e1));
            scope(code, 1, e2);
        }
        Expr::LetRec { name, function, body, .. } => {
            closure(tree, code, id);
            code.work(Instr::Bind(*name), up_to(function));
            scope(code, 1, body);
        }
        Expr::Build(shape, parts) => value(code, parts, Instr::Build(*shape)),
        Expr::Select(selector, e) => operation(code, &[*e], Instr::Select(*selector)),
        Expr::Match { family, subject, empty, names, full } => {
            operands(code, &[*subject]);
            code.fork(Fork::Match(*family), up_to(subject), |code, nth| {
                let (names, arm) = [(&[][..], empty), (names, full)][nth];
                names.iter().for_each(|name| _ = code.emit(Instr::Bind(*name), up_to(subject)));
                scope(code, names.len(), arm);
            });
        }
        Expr::Pipe(e1, e2) => {
            let application = tree.span(tree.unfolding(id));
            operands(code, &[*e1]);
            code.semicolon();
            operands(code, &[*e2]);
            code.emit(Instr::Swap, application);
            call(code, application);
        }
        Expr::Raise => _ = code.emit(Instr::Raise, at),
        Expr::Try(guarded, handler) => code.fork(Fork::Try, at, |code, nth| match nth {
            0 => operation(code, &[*guarded], Instr::EndTry),
            _ => expr(tree, code, *handler, usage),
        }),
        Expr::For(_) => {
            code.work(Instr::Noop, tree.span(tree.unfolding(id)));
            expr(tree, code, tree.unfolding(id), usage);
        }
        Expr::Print(e) => command(code, &[*e], Instr::Print),
        Expr::Read => operation(code, &[], Instr::Read),
    }
}

fn before_semicolon(tree: &Tree<Expr>, code: &mut Builder, id: Id) {
    expr(tree, code, id, Use::Dropped);
    code.semicolon();
}

/// Emits the `CLOSURE` for a `fn`, or the `REC` for a `let rec`.
fn closure(tree: &Tree<Expr>, code: &mut Builder, id: Id) {
    let ((f, x, e), function) = (function_parts(tree, id), tree.unfolding(id));
    let pc = code.closure(f, x, tree.span(function), |code| expr(tree, code, e, Use::Returned));
    code.compiled_from(pc, function);
}

/// Follows code that leaves a value on the stack.
fn after_value(code: &mut Builder, usage: Use, at: Span) {
    match usage {
        Use::Kept => {}
        Use::Dropped => _ = code.emit(Instr::Pop, at),
        Use::Returned => _ = code.emit(Instr::Return, at),
    }
}

/// Follows code that leaves nothing on the stack. It pushes skip if the value is needed.
fn after_command(code: &mut Builder, usage: Use, at: Span) {
    if usage != Use::Dropped {
        code.emit(Instr::Unit, at);
        after_value(code, usage, at);
    }
}

/// The right operand is on top of the stack, but the AM's instructions expect the left one there.
fn operator(code: &mut Builder, op: Op, at: Span) {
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
    code.work(instr, at);
    then.iter().for_each(|instr| _ = code.emit(instr.clone(), at));
}
