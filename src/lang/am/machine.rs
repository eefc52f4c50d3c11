//! ⟨c, e, s⟩ ▷ ⟨c′, e′, s′⟩, with an environment ρ for code that has functions.

use std::rc::Rc;

use super::syntax::{Code, Fork, Instr, Line, Pc, Value};
use crate::kernel::data::{
    ArithmeticError, BindingId, Channels, Digest, Env, Int, Item, Name, Scalar, Slot, Stack, Store, mix,
};
use crate::kernel::semantics::{
    Branching, Calls, Configuration, Cycles, Inspect, Machine, Probe, Rule, Scope, Step, View,
};
use crate::kernel::text::{Doc, Notation};
use crate::lang::shared::compound::{Compound, Selected};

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
    /// While an exception is on its way: the call that it has come out to, as the last frame that it dropped had it.
    pub unwound: Option<(Pc, Env<Value>)>,
    /// The number of calls that have not returned.
    pub calls: usize,
    /// The number of instructions run that did a step's work.
    work: u64,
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
        Am {
            code,
            state: State {
                pc: 0,
                stack,
                store,
                env,
                channels,
                unwound: None,
                calls: 0,
                work: 0,
                latest: BindingId::NONE,
            },
        }
    }

    #[inline(always)]
    pub(super) fn line(&self) -> &Line {
        self.code.line(self.state.pc)
    }

    #[inline(always)]
    pub(super) fn execute(&mut self) -> Result<(), Halt> {
        self.state.execute(&self.code)
    }
}

impl State {
    #[inline(always)]
    fn execute(&mut self, code: &Code) -> Result<(), Halt> {
        let State { stack, store, env, latest, .. } = self;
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
            (Instr::Apply | Instr::TailApply, [.., Value::Closure(made, captured), v]) => {
                let binding_id = latest.advance();
                let inner = match code.line(*made).instr {
                    Instr::Closure { function: Some(f), parameter } => captured
                        .bind_at(binding_id.twin(), f, Value::Closure(*made, captured.clone()))
                        .bind_at(binding_id, parameter, v.clone()),
                    Instr::Closure { function: None, parameter } => captured.bind_at(binding_id, parameter, v.clone()),
                    _ => unreachable!("only CLOSURE and REC make closures"),
                };
                next = *made + 1;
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
            (Instr::End, _) => return Err(Halt::NoCode),
            _ => next = self.execute_coursework(line)?,
        }
        self.pc = next;
        self.work += u64::from(line.is_work);
        Ok(())
    }

    /// The instructions for data, exceptions, input and output. Gives the line to go on with.
    #[cold]
    fn execute_coursework(&mut self, line: &Line) -> Result<Pc, Halt> {
        let State { stack, env, channels, .. } = self;
        match (&line.instr, stack.expose(2)) {
            (Instr::Build(shape), top) if top.len() >= shape.arity() => {
                let compound = Compound::new(*shape, stack.topmost(shape.arity()).cloned());
                stack.discard(shape.arity());
                stack.push(Value::Compound(compound));
            }
            (Instr::Select(selector), [.., top]) => {
                let Value::Compound(compound) = &*top else { return Err(Halt::Operands) };
                *top = match compound.select(*selector).ok_or(Halt::Operands)? {
                    Selected::Part(part) => part.clone(),
                    Selected::Truth(t) => Value::Bool(t),
                    Selected::Raise => return self.raise(line, 1),
                };
            }
            (Instr::Branch { fork: Fork::Match(family), yes, no }, [.., Value::Compound(compound)]) => {
                let parts = compound.matched(*family).ok_or(Halt::Operands)?.to_vec();
                stack.pop();
                parts.iter().rev().for_each(|part| stack.push(part.clone()));
                return Ok(if parts.is_empty() { *yes } else { *no });
            }
            (Instr::Branch { fork: Fork::Try, yes, no }, _) => {
                stack.push(Value::Handler(*no, env.clone()));
                return Ok(*yes);
            }
            (Instr::EndTry, [.., handler @ Value::Handler(..), v]) => {
                std::mem::swap(handler, v);
                stack.pop();
            }
            (Instr::Raise, _) => {
                match stack.pop().ok_or(Halt::Uncaught)? {
                    Value::Handler(pc, outer) => {
                        (self.pc, *env, self.unwound) = (pc, outer, None);
                        self.work += 1;
                    }
                    Value::Return(pc, outer) => {
                        (self.calls, self.unwound) = (self.calls.saturating_sub(1), Some((pc, outer)))
                    }
                    _ => {}
                }
                return Ok(self.pc);
            }
            (Instr::Print | Instr::Write(None), [.., Value::Int(z)]) => {
                channels.print(Item::Int(z.clone()));
                stack.pop();
            }
            (Instr::Write(None), [.., Value::Bool(t)]) => {
                channels.print(Item::Bool(*t));
                stack.pop();
            }
            (Instr::Write(Some(item)), _) => channels.print(item.clone()),
            (Instr::Assert, [.., Value::Bool(true)]) => stack.discard(1),
            (Instr::Assert, [.., Value::Bool(false)]) | (Instr::Abort, _) => return Err(Halt::Aborted),
            (Instr::Read, _) => stack.push(Value::Int(channels.read().ok_or(Halt::NoInput)?)),
            _ => return Err(Halt::Operands),
        }
        Ok(line.after)
    }

    /// Division by zero raises only where something would catch it.
    #[cold]
    fn fail_in_arithmetic(&mut self, line: &Line, error: ArithmeticError) -> Result<(), Halt> {
        let mut cells = (0..self.stack.len()).filter_map(|depth| self.stack.peek(depth));
        if !matches!(error, ArithmeticError::DivisionByZero) || !cells.any(|cell| matches!(cell, Value::Handler(..))) {
            return Err(Halt::Arithmetic(error));
        }
        self.pc = self.raise(line, 2)?;
        self.work += u64::from(line.is_work);
        Ok(())
    }

    fn raise(&mut self, line: &Line, operands: usize) -> Result<Pc, Halt> {
        let raise = line.raise.ok_or(Halt::Operands)?;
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

impl Machine for Am {
    #[inline(always)]
    fn step(&mut self) -> Step {
        self.execute().map_err(|halt| self.ending(&halt))
    }

    fn probe(&self) -> Probe {
        let Line { instr, origin, .. } = self.line();
        let loops = matches!(instr, Instr::Loop { .. });
        let calls = matches!(instr, Instr::Apply | Instr::TailApply)
            && matches!(self.state.stack.peek(1), Some(Value::Closure(made, _)) if self.code.takes_last_argument(*made));
        let tidies = matches!(instr, Instr::End | Instr::Return | Instr::Unbind | Instr::Pop | Instr::EndTry);
        Probe {
            rule: instr.rule().map(Rule::shared),
            origin: (!tidies).then_some(*origin),
            loops,
            calls,
            progress: self.state.work,
            finding: 0,
        }
    }

    fn configuration(&self, _: Notation) -> Configuration {
        self.describe()
    }

    fn view(&self) -> View {
        self.show()
    }

    fn inspect(&self) -> &dyn Inspect {
        self
    }

    fn calls(&self) -> Option<&dyn Calls> {
        self.code.has_environment.then_some(self)
    }

    #[inline]
    fn cycles(&self) -> Option<&dyn Cycles> {
        Some(self)
    }

    fn branching(&self) -> Option<&dyn Branching> {
        None
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        None
    }
}

impl Inspect for Am {
    /// The key is the instruction that holds the code at work. A function's body is told by `depth` alone.
    fn scope(&self, levels_out: usize) -> Scope {
        let mut enclosing = std::iter::successors(Some(self.state.pc), |pc| self.code.line(*pc).parent);
        // The rows of a loop's unfolding belong to the loop itself.
        let levels_out = levels_out + usize::from(self.line().punctuation.is_some());
        match enclosing
            .nth(levels_out)
            .filter(|pc| levels_out == 0 || !matches!(self.code.line(*pc).instr, Instr::Closure { .. }))
        {
            Some(pc) => Scope { depth: self.state.calls, key: u64::from(pc) + 1 },
            None => Scope { depth: self.state.calls, key: 0 },
        }
    }

    fn is_within(&self, Scope { depth, key }: Scope) -> bool {
        let holds = |pc: Pc| (self.code.line(pc).row..=self.code.line(pc).last_row).contains(&self.line().row);
        self.state.calls > depth || (self.state.calls == depth && key.checked_sub(1).is_none_or(|pc| holds(pc as Pc)))
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.state.env.get(name).or_else(|| self.state.store.find(name)).map(|value| self.printer().value(value))
    }
}

impl Cycles for Am {
    #[inline(always)]
    fn landmark(&self) -> Option<u64> {
        let State { pc, stack, store, channels, .. } = &self.state;
        matches!(self.line().instr, Instr::Loop { .. } | Instr::Apply | Instr::TailApply).then(|| {
            mix(mix(u64::from(*pc) << 32 | stack.len() as u64, store.digest()), stack.peek(0).map_or(0, Value::digest))
                ^ channels.taken as u64
        })
    }
}
