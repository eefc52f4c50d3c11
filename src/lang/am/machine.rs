//! ⟨c, e, s⟩ ▷ ⟨c′, e′, s′⟩, with an environment ρ for code that has functions.

use std::rc::Rc;

use super::syntax::{Code, Fork, Instr, Line, Pc, Value};
use crate::kernel::data::{ArithmeticError, BindingId, Channels, Env, Int, Item, Scalar, Slot, Stack, Store};
use crate::lang::shared::compound::{Compound, Form, Part, Selector};

#[derive(Clone)]
pub struct Am {
    pub(super) code: Rc<Code>,
    pub(super) state: State,
}

#[derive(Clone)]
pub(super) struct State {
    pub pc: Pc,
    pub stack: Stack<Value>,
    pub store: Store<Value>,
    pub env: Env<Value>,
    pub channels: Channels,
    /// While an exception unwinds the stack, this is the last return frame that it dropped.
    pub unwound: Option<(Pc, Env<Value>)>,
    /// The number of calls that have not returned.
    pub calls: usize,
    /// The number of working instructions that have run.
    pub work: u64,
    latest: BindingId,
}

/// Why an instruction can't run.
pub(super) enum Halt {
    NoCode,
    Operands,
    Arithmetic(ArithmeticError),
    NoCell(Slot),
    NotAnInteger(Slot),
    Unbound,
    NoInput,
    Uncaught,
    Aborted,
}

impl Am {
    pub fn new(code: Rc<Code>, store: Store<Value>, input: &[Int]) -> Am {
        let (stack, env, channels) = (Stack::new(), Env::new(), Channels::new(input, code.line_ends));
        let latest = BindingId::NONE;
        Am { code, state: State { pc: 0, stack, store, env, channels, unwound: None, calls: 0, work: 0, latest } }
    }

    #[inline]
    pub(super) fn line(&self) -> &Line {
        self.code.line(self.state.pc)
    }

    /// Runs the next instruction if it can, and says whether it did. Long runs inline [`State::execute`] instead.
    pub(super) fn try_step(&mut self) -> bool {
        self.state.execute(&self.code).is_ok()
    }
}

impl State {
    /// Runs the next instruction. The patterns show the top of the stack, with the topmost value last.
    #[inline(always)]
    pub fn execute(&mut self, code: &Code) -> Result<(), Halt> {
        let State { stack, store, env, channels, latest, .. } = self;
        let line = code.line(self.pc);
        let mut next = line.after;
        match (&line.instr, stack.expose(2)) {
            (Instr::Push(n), _) => stack.push(Value::Int(n.clone())),
            (Instr::Op(op), [.., below, Value::Int(z1)]) => {
                let Value::Int(z2) = &*below else { return Err(Halt::Operands) };
                *below = match op.on_integers(z1, z2) {
                    Ok(Scalar::Int(z)) => Value::Int(z),
                    Ok(Scalar::Bool(t)) => Value::Bool(t),
                    Err(error) => return self.fail_in_arithmetic(line, error),
                };
                stack.pop();
            }
            (Instr::Bool(t), _) => stack.push(Value::Bool(*t)),
            (Instr::And, [.., Value::Bool(t2), Value::Bool(t1)]) => {
                *t2 &= *t1;
                stack.pop();
            }
            (Instr::Neg, [.., Value::Bool(t)]) => *t = !*t,
            (Instr::Fetch(x), _) => stack.push(store.get(*x).ok_or(Halt::NoCell(*x))?.clone()),
            (Instr::Store(x), [.., z]) => {
                assign(store, *x, z)?;
                stack.pop();
            }
            (Instr::Noop, _) => {}
            (Instr::Branch { fork: Fork::Branch, yes, no }, [.., Value::Bool(t)]) => {
                next = if *t { *yes } else { *no };
                stack.pop();
            }
            (Instr::Loop { test, .. }, _) => next = *test,

            (Instr::Swap, [.., v2, v1]) => std::mem::swap(v1, v2),
            (Instr::Unit, _) => stack.push(Value::Unit),
            (Instr::Pop, [.., Value::Unit]) => stack.discard(1),
            (Instr::Access(x), _) => stack.push(env.get(*x).ok_or(Halt::Unbound)?.clone()),
            (Instr::Bind(x), [.., v]) => {
                *env = env.bind_at(latest.advance(), *x, v.clone());
                stack.pop();
            }
            (Instr::Unbind, _) if env.is_empty() => return Err(Halt::Unbound),
            (Instr::Unbind, _) => *env = env.older().clone(),
            (Instr::Closure { .. }, _) => stack.push(Value::Closure(self.pc, env.clone())),
            (Instr::Apply | Instr::TailApply, [.., Value::Closure(pc, captured), v]) => {
                let binding_id = latest.advance();
                let inner = match code.line(*pc).instr {
                    Instr::Closure { function: Some(f), parameter } => captured
                        .bind_at(binding_id.twin(), f, Value::Closure(*pc, captured.clone()))
                        .bind_at(binding_id, parameter, v.clone()),
                    Instr::Closure { function: None, parameter } => captured.bind_at(binding_id, parameter, v.clone()),
                    _ => unreachable!("only CLOSURE and REC make closures"),
                };
                next = Code::body_of(*pc);
                stack.discard(2);
                let outer = std::mem::replace(env, inner);
                if matches!(line.instr, Instr::Apply) {
                    stack.push(Value::Return(line.after, outer));
                    self.calls += 1;
                }
            }
            (Instr::Return, [.., frame, v]) => {
                let Value::Return(caller, outer) = &*frame else { return Err(Halt::Operands) };
                (next, *env, self.calls) = (*caller, outer.clone(), self.calls.saturating_sub(1));
                std::mem::swap(frame, v);
                stack.pop();
            }
            (Instr::Loc(l), _) => stack.push(Value::Loc(*l)),
            (Instr::New, [.., v]) => *v = Value::Loc(store.allocate(v.clone())),
            (Instr::Deref, [.., top]) => {
                let Value::Loc(l) = *top else { return Err(Halt::Operands) };
                *top = store.get(l).ok_or(Halt::NoCell(l))?.clone();
            }
            (Instr::Assign, [.., Value::Loc(l), v]) => {
                assign(store, *l, v)?;
                stack.discard(2);
            }

            (Instr::Build(shape), top) if top.len() >= shape.arity() => {
                let compound = Compound::new(*shape, stack.topmost(shape.arity()).cloned());
                stack.discard(shape.arity());
                stack.push(Value::Compound(compound));
            }
            (Instr::Select(selector), [.., top]) => match (selector, top.form()) {
                (Selector::Fst, Some(Form::Pair(v, _))) | (Selector::Snd, Some(Form::Pair(_, v))) => *top = v.clone(),
                (Selector::Hd, Some(Form::Cons(v, _))) | (Selector::Tl, Some(Form::Cons(_, v))) => *top = v.clone(),
                (Selector::Hd | Selector::Tl, Some(Form::Nil)) => next = self.raise(line)?,
                (Selector::IsEmpty, Some(Form::Nil | Form::Cons(..))) => *top = Value::Bool(top.is_empty()),
                _ => return Err(Halt::Operands),
            },
            (Instr::Branch { fork: Fork::Match(family), yes, no }, [.., Value::Compound(compound)])
                if family.shapes().contains(&compound.shape()) =>
            {
                let compound = compound.clone();
                stack.discard(1);
                compound.parts().iter().rev().for_each(|part| stack.push(part.clone()));
                next = if compound.parts().is_empty() { *yes } else { *no };
            }
            (Instr::Branch { fork: Fork::Try, yes, no }, _) => {
                stack.push(Value::Handler(*no, env.clone()));
                next = *yes;
            }
            (Instr::EndTry, [.., handler @ Value::Handler(..), v]) => {
                std::mem::swap(handler, v);
                stack.discard(1);
            }
            (Instr::Raise, _) => next = self.unwind()?,
            (Instr::Print | Instr::Write(None), [.., Value::Int(z)]) => {
                channels.print(Item::Int(z.clone()));
                stack.discard(1);
            }
            (Instr::Write(None), [.., Value::Bool(t)]) => {
                channels.print(Item::Bool(*t));
                stack.discard(1);
            }
            (Instr::Write(Some(item)), _) => channels.print(item.clone()),
            (Instr::Read, _) => stack.push(Value::Int(channels.read().ok_or(Halt::NoInput)?)),
            (Instr::Assert, [.., Value::Bool(true)]) => stack.discard(1),
            (Instr::Assert, [.., Value::Bool(false)]) | (Instr::Abort, _) => return Err(Halt::Aborted),

            (Instr::End | Instr::Punctuation, _) => return Err(Halt::NoCode),
            // The stack does not hold what the instruction needs.
            (Instr::Op(_) | Instr::And | Instr::Neg | Instr::Store(_) | Instr::Branch { .. } | Instr::Swap, _)
            | (Instr::Pop | Instr::Bind(_) | Instr::Apply | Instr::TailApply | Instr::Return | Instr::New, _)
            | (Instr::Deref | Instr::Assign | Instr::Build(_) | Instr::Select(_) | Instr::EndTry, _)
            | (Instr::Print | Instr::Write(None) | Instr::Assert, _) => return Err(Halt::Operands),
        }
        self.pc = next;
        self.work += u64::from(line.is_work);
        Ok(())
    }

    /// `RAISE` drops one value, and runs again until it has dropped a handler. Returns the line to go on with.
    #[cold]
    fn unwind(&mut self) -> Result<Pc, Halt> {
        match self.stack.pop().ok_or(Halt::Uncaught)? {
            Value::Handler(pc, outer) => {
                (self.env, self.unwound, self.work) = (outer, None, self.work + 1);
                return Ok(pc);
            }
            Value::Return(pc, outer) => (self.calls, self.unwound) = (self.calls.saturating_sub(1), Some((pc, outer))),
            _ => {}
        }
        Ok(self.pc)
    }

    /// Division by zero raises an exception only if a handler would catch it.
    #[cold]
    fn fail_in_arithmetic(&mut self, line: &Line, error: ArithmeticError) -> Result<(), Halt> {
        let mut cells = (0..self.stack.len()).filter_map(|depth| self.stack.peek(depth));
        if !matches!(error, ArithmeticError::DivisionByZero) || !cells.any(|cell| matches!(cell, Value::Handler(..))) {
            return Err(Halt::Arithmetic(error));
        }
        self.pc = self.raise(line)?;
        self.work += u64::from(line.is_work);
        Ok(())
    }

    /// Drops the operands of the instruction that has failed, and returns its `RAISE`.
    #[cold]
    fn raise(&mut self, line: &Line) -> Result<Pc, Halt> {
        let (raise, (operands, _)) = (line.raise.ok_or(Halt::Operands)?, line.instr.arity());
        self.stack.discard(operands);
        Ok(raise)
    }
}

#[inline(always)]
fn assign(store: &mut Store<Value>, slot: Slot, value: &Value) -> Result<(), Halt> {
    match (store.get(slot), value) {
        (None, _) => return Err(Halt::NoCell(slot)),
        (Some(_), Value::Int(z)) => store.set_with(slot, || Value::Int(z.clone())),
        (Some(Value::Int(_)), _) => return Err(Halt::NotAnInteger(slot)),
        (Some(_), _) => store.set(slot, value.clone()),
    }
    Ok(())
}
