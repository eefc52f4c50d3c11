//! inst ::= PUSH-n | ADD | … | BRANCH(c, c) | LOOP(c, c)        c ::= ε | inst:c
//!
//! Code is stored flat, with one line for each instruction. The code after an instruction depends only on its
//! position, so the `c` of a configuration is just a line number. For example, `BRANCH(NOOP, NEG):POP` is:
//!
//! | Line    | 0        | 1      | 2   | 3     | 4   | 5     | 6 |
//! |---------|----------|--------|-----|-------|-----|-------|---|
//! | `instr` | `BRANCH` | `NOOP` | `,` | `NEG` | `)` | `POP` | ε |
//! | `after` | 5        | 5      | 5   | 5     | 5   | 6     | 6 |

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::kernel::data::{Env, Int, Item, LineEnds, Locations, Name, Op, Slot};
use crate::kernel::syntax::{Id, Span};
use crate::kernel::text::Doc;
use crate::lang::shared::compound::{Compound, Family, Selector, Shape, impl_part};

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
    /// `branch` is the `BRANCH` that the loop unfolds to, and `again` is the `LOOP` inside that `BRANCH`.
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
    /// The `,` or `)` of a `BRANCH`, which the machine skips.
    Punctuation,
    /// ε
    End,
}

/// An instruction that holds two pieces of code, and goes on with one of them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fork {
    Branch,
    /// `MATCH` or `MAYBE`.
    Match(Family),
    Try,
}

/// What follows a piece of code inside an instruction.
#[derive(Clone, Copy)]
pub enum Separator {
    Comma,
    Close,
}

pub struct Line {
    pub instr: Instr,
    /// The line that runs when the instruction and all the code inside it have finished.
    pub after: Pc,
    /// The `RAISE` that replaces the instruction when it fails, as `HD` does on `nil`.
    pub raise: Option<Pc>,
    /// Whether this is a working instruction, which does the work of one small step of the source program.
    pub is_work: bool,
    pub follows_semicolon: bool,
    pub origin: Span,
    /// Is set if the line is listed as a `,` or a `)`. Such a line of a `LOOP` also holds part of its unfolding.
    pub separator: Option<Separator>,
    /// The row that lists the line. A line that `Builder::finish` adds shares the row of another.
    pub row: Pc,
    pub depth: u32,
    /// The last row of the code inside the instruction, or its own row if it holds no code.
    pub last_row: Pc,
    /// The instruction that holds this one.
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
    /// Whether the code leaves the value of an expression on the stack.
    pub gives_value: bool,
    /// The function of the source program that each `CLOSURE` or `REC` was compiled from.
    pub functions: FxHashMap<Pc, Id>,
    pub program: Option<Rc<dyn SourceProgram>>,
    /// Whether the code has a `NEW`.
    pub allocates: bool,
    /// A cache for [`Code::captures`].
    pub captures: OnceCell<bool>,
    /// A cache for [`Code::blocks`].
    pub blocks: OnceCell<Blocks>,
}

/// What the source program says about its functions.
pub trait SourceProgram {
    /// The variable that a `let` binds the function to.
    fn variable(&self, function: Id) -> Option<Name>;

    /// Returns `None` if the function is too long to search.
    fn free_variables(&self, function: Id) -> Option<Rc<[Name]>>;
}

/// The code as it is listed: first the program's own instructions, and then each block under its label.
#[derive(Default)]
pub struct Blocks {
    /// The line on each row.
    pub lines: Vec<Pc>,
    /// The row of each line that has one.
    pub rows: FxHashMap<Pc, usize>,
    /// The block that starts at each line.
    pub starts: FxHashMap<Pc, Block>,
}

/// The code inside a `BRANCH`, a `LOOP` or a closure.
#[derive(Clone, Copy)]
pub struct Block {
    pub number: u64,
    /// The line that runs after the block, if there is one.
    pub stop: Option<Pc>,
}

#[derive(Clone)]
pub enum Value {
    Int(Int),
    Bool(bool),
    Unit,
    Loc(Slot),
    /// The `CLOSURE` or `REC` that made the closure, and the environment at that time.
    Closure(Pc, Env<Value>),
    /// The code and the environment to go on with when a call returns.
    Return(Pc, Env<Value>),
    /// The code and the environment to go on with when an exception is raised.
    Handler(Pc, Env<Value>),
    Compound(Compound<Value>),
}

impl_part!(Value);

impl Code {
    #[inline]
    pub fn line(&self, pc: Pc) -> &Line {
        &self.lines[pc as usize]
    }
}

impl Instr {
    /// How many values the instruction takes from the stack, and how many it leaves. A `MATCH` may leave more.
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
