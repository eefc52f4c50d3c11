//! inst ::= PUSH-n | ADD | … | BRANCH(c, c) | LOOP(c, c)        c ::= ε | inst:c
//!
//! Code is laid out flat, a line for each instruction. What comes after an instruction depends only on where
//! it stands, so the `c` of a configuration is a line's number, and the rest is reached by following `after`.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::kernel::data::{Digest, Env, Int, Item, LineEnds, Locations, Name, Op, Slot};
use crate::kernel::syntax::{Id, Span};
use crate::kernel::text::Doc;
use crate::lang::shared::compound::{Compound, Family, Part, Selector, Shape};

/// The number of a line.
pub type Pc = u32;

#[derive(Clone)]
pub enum Instr {
    Push(Int),
    /// `ADD`, `MULT`, `SUB`, `DIV`, `MOD`, `EQ` or `LE`.
    Op(Op),
    And,
    Neg,
    Bool(bool),
    Fetch(Slot),
    Store(Slot),
    Noop,
    Branch {
        fork: Fork,
        yes: Pc,
        no: Pc,
    },
    /// `branch` is the `BRANCH` that it unfolds to, and `again` the `LOOP` inside that.
    Loop {
        test: Pc,
        branch: Pc,
        again: Pc,
    },
    Swap,
    Unit,
    Pop,
    Access(Name),
    Bind(Name),
    Unbind,
    /// `CLOSURE(x, c)`, or `REC(f, x, c)`. The body starts on the next line.
    Closure {
        function: Option<Name>,
        parameter: Name,
    },
    Apply,
    TailApply,
    Return,
    Loc(Slot),
    New,
    Deref,
    Assign,
    /// `PAIR`, `NIL`, `CONS`, `NOTHING` or `JUST`.
    Build(Shape),
    Select(Selector),
    EndTry,
    Raise,
    Print,
    Read,
    /// `WRITE`, which takes its item from the stack, or else `WRITE-'text'` or `WRITELN`.
    Write(Option<Item>),
    Abort,
    Assert,
    /// The `,` or `)` of a `BRANCH`, which control passes over.
    Punctuation,
    /// ε
    End,
}

/// The instructions that hold two pieces of code, and go on with one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fork {
    Branch,
    /// `MATCH` or `MAYBE`.
    Match(Family),
    Try,
}

pub struct Line {
    pub instr: Instr,
    pub after: Pc,
    /// The `RAISE` that takes its place when it fails, if it can.
    pub raise: Option<Pc>,
    /// Whether it does the work of one step of the program that it was compiled from.
    pub is_work: bool,
    pub follows_semicolon: bool,
    pub origin: Span,
    /// How it is listed while it is not the next instruction, if not by name.
    pub punctuation: Option<&'static str>,
    /// The row that lists it.
    pub row: Pc,
    pub depth: u32,
    /// The last row of the instruction, which is its own unless it holds code.
    pub last_row: Pc,
    pub parent: Option<Pc>,
}

pub struct Code {
    pub lines: Vec<Line>,
    /// How many of the lines have a row of their own.
    pub rows: usize,
    pub locations: Rc<Locations>,
    pub has_environment: bool,
    pub has_store: bool,
    pub prints: bool,
    pub line_ends: LineEnds,
    /// The statement that each `ASSERT` was compiled from.
    pub assertions: FxHashMap<Pc, Doc>,
    /// Whether what it leaves on the stack is an expression's value.
    pub gives_value: bool,
    /// For the instruction that makes each closure, the function that it was compiled from.
    pub functions: FxHashMap<Pc, Id>,
    pub program: Option<Rc<dyn SourceProgram>>,
    /// Whether it has a `NEW`.
    pub allocates: bool,
    /// Whether any function uses a variable from outside itself. It is found when someone first looks.
    pub captures: OnceCell<bool>,
    /// Found when someone first looks.
    pub blocks: OnceCell<Blocks>,
}

/// What the program that the code was compiled from says about one of its functions.
pub trait SourceProgram {
    /// The variable that it is defined as.
    fn variable(&self, function: Id) -> Option<Name>;

    /// `None` if it is too long to tell.
    fn free_variables(&self, function: Id) -> Option<Rc<[Name]>>;
}

/// The code as a listing has it: the program's own instructions, and then each block under its label.
#[derive(Default)]
pub struct Blocks {
    /// The line on each row.
    pub lines: Vec<Pc>,
    /// The row of each line that has one.
    pub rows: FxHashMap<Pc, usize>,
    /// By their first lines.
    pub starts: FxHashMap<Pc, Block>,
}

/// The code inside a `BRANCH`, a `LOOP` or a closure.
#[derive(Clone, Copy)]
pub struct Block {
    pub number: u64,
    /// Where control goes on from its end, unless nothing follows.
    pub stop: Option<Pc>,
}

#[derive(Clone)]
pub enum Value {
    Int(Int),
    Bool(bool),
    Unit,
    Loc(Slot),
    /// The `CLOSURE` or `REC` that made it, and the environment then.
    Closure(Pc, Env<Value>),
    Return(Pc, Env<Value>),
    /// Where an exception goes on, as a return frame says where a call does.
    Handler(Pc, Env<Value>),
    Compound(Compound<Value>),
}

impl Part for Value {
    #[inline]
    fn as_compound(&self) -> Option<&Compound<Value>> {
        if let Value::Compound(compound) = self { Some(compound) } else { None }
    }
}

impl Digest for Value {
    #[inline]
    fn digest(&self) -> u64 {
        match self {
            Value::Int(n) => n.digest(),
            Value::Bool(b) => u64::from(*b),
            Value::Loc(slot) => slot.index() as u64,
            Value::Compound(compound) => compound.digest(),
            Value::Unit | Value::Closure(..) | Value::Return(..) | Value::Handler(..) => 0,
        }
    }
}

impl Code {
    #[inline(always)]
    pub fn line(&self, pc: Pc) -> &Line {
        &self.lines[pc as usize]
    }
}

impl Instr {
    /// How many values it takes from the stack, and how many it leaves. A `MATCH` may leave more.
    pub fn arity(&self) -> (usize, usize) {
        use Instr::*;
        match self {
            Push(_) | Bool(_) | Fetch(_) | Unit | Access(_) | Closure { .. } | Loc(_) => (0, 1),
            Read | Branch { fork: Fork::Try, .. } => (0, 1),
            Build(shape) => (shape.arity(), 1),
            Op(_) | And | Apply | Return | EndTry => (2, 1),
            Neg | New | Deref | Select(_) => (1, 1),
            Store(_) | Branch { .. } | Pop | Bind(_) | Raise | Print | Write(None) | Assert => (1, 0),
            Swap => (2, 2),
            TailApply | Assign => (2, 0),
            Noop | Loop { .. } | Unbind | Write(Some(_)) | Abort | Punctuation | End => (0, 0),
        }
    }
}
