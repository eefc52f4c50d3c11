//! The names and the text of the AM's rules, which `machine.rs` applies. A rule is named after its instruction.

use super::syntax::{Fork, Instr};
use crate::kernel::data::{Item, Op};
use crate::kernel::semantics::{Rule, rules};
use crate::lang::shared::compound::{Family, Selector, Shape};

rules! {
    TEXTBOOK = "The abstract machine";
    PUSH = "PUSH": [] => "⟨PUSH-n:c, e, s⟩ ▷ ⟨c, N⟦n⟧:e, s⟩", "Push the numeral's value.";
    ADD = "ADD": [] => "⟨ADD:c, z₁:z₂:e, s⟩ ▷ ⟨c, (z₁ + z₂):e, s⟩" if "z₁, z₂ ∈ Z", "Pop two integers, and push their sum.";
    MULT = "MULT": [] => "⟨MULT:c, z₁:z₂:e, s⟩ ▷ ⟨c, (z₁ * z₂):e, s⟩" if "z₁, z₂ ∈ Z",
        "Pop two integers, and push their product.";
    SUB = "SUB": [] => "⟨SUB:c, z₁:z₂:e, s⟩ ▷ ⟨c, (z₁ - z₂):e, s⟩" if "z₁, z₂ ∈ Z",
        "Pop two integers, and push the top one minus the other.";
    TRUE = "TRUE": [] => "⟨TRUE:c, e, s⟩ ▷ ⟨c, tt:e, s⟩", "Push tt.";
    FALSE = "FALSE": [] => "⟨FALSE:c, e, s⟩ ▷ ⟨c, ff:e, s⟩", "Push ff.";
    EQ = "EQ": [] => "⟨EQ:c, z₁:z₂:e, s⟩ ▷ ⟨c, (z₁ = z₂):e, s⟩" if "z₁, z₂ ∈ Z",
        "Pop two integers, and push whether they are equal.";
    LE = "LE": [] => "⟨LE:c, z₁:z₂:e, s⟩ ▷ ⟨c, (z₁ ≤ z₂):e, s⟩" if "z₁, z₂ ∈ Z",
        "Pop two integers, and push whether the top one is at most the other.";
    AND = "AND": [] => "⟨AND:c, t₁:t₂:e, s⟩ ▷ ⟨c, (t₁ ∧ t₂):e, s⟩" if "t₁, t₂ ∈ T",
        "Pop two truth values, and push tt just if both are tt.";
    NEG = "NEG": [] => "⟨NEG:c, t:e, s⟩ ▷ ⟨c, (¬t):e, s⟩" if "t ∈ T", "Turn the truth value on top into the other one.";
    FETCH = "FETCH": [] => "⟨FETCH-x:c, e, s⟩ ▷ ⟨c, (s x):e, s⟩", "Push the value that the state gives x.";
    STORE = "STORE": [] => "⟨STORE-x:c, z:e, s⟩ ▷ ⟨c, e, s[x ↦ z]⟩" if "z ∈ Z", "Pop a value, and make it the value of x.";
    NOOP = "NOOP": [] => "⟨NOOP:c, e, s⟩ ▷ ⟨c, e, s⟩", "Go on to the next instruction.";
    BRANCH = "BRANCH": [] => "⟨BRANCH(c₁, c₂):c, t:e, s⟩ ▷ ⟨cᵢ:c, e, s⟩" if "i is 1 for tt and 2 for ff",
        "Pop a truth value, and go on with the first code if it is tt and the second if it is ff.";
    LOOP = "LOOP": [] => "⟨LOOP(c₁, c₂):c, e, s⟩ ▷ ⟨c₁:BRANCH(c₂:LOOP(c₁, c₂), NOOP):c, e, s⟩",
        "Unfold: run the test, then branch to the body and the loop again, or to NOOP.";
}

rules! {
    EXTENSIONS = "More instructions (extension)";
    DIV = "DIV": [] => "⟨DIV:c, z₁:z₂:e, s⟩ ▷ ⟨c, (z₁ / z₂):e, s⟩" if "z₁, z₂ ∈ Z and z₂ ≠ 0",
        "Pop two integers, and push the top one divided by the other, rounded toward zero.";
    MOD = "MOD": [] => "⟨MOD:c, z₁:z₂:e, s⟩ ▷ ⟨c, (z₁ % z₂):e, s⟩" if "z₁, z₂ ∈ Z and z₂ ≠ 0",
        "Pop two integers, and push the remainder, which has the top one's sign.";
    SWAP = "SWAP": [] => "⟨SWAP:c, v₁:v₂:e, s⟩ ▷ ⟨c, v₂:v₁:e, s⟩", "Exchange the top two values.";
    UNIT = "UNIT": [] => "⟨UNIT:c, e, s⟩ ▷ ⟨c, skip:e, s⟩", "Push skip, the value of a command.";
    POP = "POP": [] => "⟨POP:c, skip:e, s⟩ ▷ ⟨c, e, s⟩", "Drop the skip that a command left. Any other value is stuck here.";
    ACCESS = "ACCESS": [] => "⟨ACCESS-x:c, e, s, ρ⟩ ▷ ⟨c, ρ(x):e, s, ρ⟩", "Push the newest value bound to x.";
    BIND = "BIND": [] => "⟨BIND-x:c, v:e, s, ρ⟩ ▷ ⟨c, e, s, ρ[x ↦ v]⟩", "Pop a value, and bind x to it.";
    UNBIND = "UNBIND": [] => "⟨UNBIND:c, e, s, ρ[x ↦ v]⟩ ▷ ⟨c, e, s, ρ⟩", "The newest binding goes out of scope.";
    CLOSURE = "CLOSURE": [] => "⟨CLOSURE(x, c′):c, e, s, ρ⟩ ▷ ⟨c, closure(x, c′, ρ):e, s, ρ⟩",
        "Push a function: its parameter, its code, and the environment as it is now.";
    REC = "REC": [] => "⟨REC(f, x, c′):c, e, s, ρ⟩ ▷ ⟨c, rec(f, x, c′, ρ):e, s, ρ⟩",
        "Push a function that each call also binds to f, before it binds x.";
    APPLY = "APPLY": [] => "⟨APPLY:c, v:closure(x, c′, ρ′):e, s, ρ⟩ ▷ ⟨c′, return(c, ρ):e, s, ρ′[x ↦ v]⟩",
        "Call the function, and leave a frame that says how to go on. A rec binds its own name too.";
    TAILAPPLY = "TAILAPPLY": [] => "⟨TAILAPPLY:c, v:closure(x, c′, ρ′):e, s, ρ⟩ ▷ ⟨c′, e, s, ρ′[x ↦ v]⟩",
        "Nothing is left to do after this call, so it reuses the caller's frame. A rec binds its own name too.";
    RETURN = "RETURN": [] => "⟨RETURN:c, v:return(c′, ρ′):e, s, ρ⟩ ▷ ⟨c′, v:e, s, ρ′⟩",
        "Go back to the caller's code and environment, with the result.";
    LOC = "LOC": [] => "⟨LOC-l:c, e, s⟩ ▷ ⟨c, l:e, s⟩", "Push the location itself.";
    NEW = "NEW": [] => "⟨NEW:c, v:e, s⟩ ▷ ⟨c, l:e, s[l ↦ v]⟩" if "l ∉ Dom(s)", "Put the value in a new cell, and push its location.";
    DEREF = "DEREF": [] => "⟨DEREF:c, l:e, s⟩ ▷ ⟨c, (s l):e, s⟩", "Pop a location, and push what its cell holds.";
    ASSIGN = "ASSIGN": [] => "⟨ASSIGN:c, v:l:e, s⟩ ▷ ⟨c, e, s[l ↦ v]⟩" if "v ∈ Z if s l ∈ Z",
        "Pop a value and a location, and put the one in the other.";
}

rules! {
    COURSEWORK = "Instructions for data, exceptions, input and output (extension)";
    PAIR = "PAIR": [] => "⟨PAIR:c, v₂:v₁:e, s⟩ ▷ ⟨c, (v₁, v₂):e, s⟩", "Pop two values, and push the pair of them.";
    FST = "FST": [] => "⟨FST:c, (v₁, v₂):e, s⟩ ▷ ⟨c, v₁:e, s⟩", "Keep the first half of the pair on top.";
    SND = "SND": [] => "⟨SND:c, (v₁, v₂):e, s⟩ ▷ ⟨c, v₂:e, s⟩", "Keep the second half of the pair on top.";
    NIL = "NIL": [] => "⟨NIL:c, e, s⟩ ▷ ⟨c, nil:e, s⟩", "Push the empty list.";
    CONS = "CONS": [] => "⟨CONS:c, v₂:v₁:e, s⟩ ▷ ⟨c, (v₁ :: v₂):e, s⟩", "Pop a list and a value, and push the list with the value in front.";
    HD = "HD": [] => "⟨HD:c, (v₁ :: v₂):e, s⟩ ▷ ⟨c, v₁:e, s⟩", "Keep the first element of the list on top.";
    HD_NIL = "HD": [] => "⟨HD:c, nil:e, s⟩ ▷ ⟨RAISE:c, e, s⟩", "The empty list has no first element, so raise an exception.";
    TL = "TL": [] => "⟨TL:c, (v₁ :: v₂):e, s⟩ ▷ ⟨c, v₂:e, s⟩", "Keep all but the first element of the list on top.";
    TL_NIL = "TL": [] => "⟨TL:c, nil:e, s⟩ ▷ ⟨RAISE:c, e, s⟩", "The empty list has no tail, so raise an exception.";
    ISEMPTY = "ISEMPTY": [] => "⟨ISEMPTY:c, v:e, s⟩ ▷ ⟨c, t:e, s⟩" if "t is tt for nil and ff for any other list",
        "Pop a list, and push whether it is empty.";
    MATCH_NIL = "MATCH": [] => "⟨MATCH(c₁, c₂):c, nil:e, s⟩ ▷ ⟨c₁:c, e, s⟩", "The list is empty, so go on with the first code.";
    MATCH = "MATCH": [] => "⟨MATCH(c₁, c₂):c, (v₁ :: v₂):e, s⟩ ▷ ⟨c₂:c, v₁:v₂:e, s⟩",
        "Take the list apart, and go on with the second code, which binds its head and its tail.";
    NOTHING = "NOTHING": [] => "⟨NOTHING:c, e, s⟩ ▷ ⟨c, nothing:e, s⟩", "Push nothing.";
    JUST = "JUST": [] => "⟨JUST:c, v:e, s⟩ ▷ ⟨c, (just v):e, s⟩", "Wrap the value on top in just.";
    MAYBE_NOTHING = "MAYBE": [] => "⟨MAYBE(c₁, c₂):c, nothing:e, s⟩ ▷ ⟨c₁:c, e, s⟩", "It is nothing, so go on with the first code.";
    MAYBE = "MAYBE": [] => "⟨MAYBE(c₁, c₂):c, (just v₁):e, s⟩ ▷ ⟨c₂:c, v₁:e, s⟩", "Unwrap the value, and go on with the second code, which binds it.";
    TRY = "TRY": [] => "⟨TRY(c₁, c₂):c, e, s, ρ⟩ ▷ ⟨c₁:c, handler(c₂:c, ρ):e, s, ρ⟩",
        "Leave a handler on the stack, which says how to go on after an exception, and run the first code.";
    ENDTRY = "ENDTRY": [] => "⟨ENDTRY:c, v:handler(c′, ρ′):e, s⟩ ▷ ⟨c, v:e, s⟩", "No exception came, so the handler is taken from under the value.";
    RAISE = "RAISE": [] => "⟨RAISE:c, v:e, s⟩ ▷ ⟨RAISE:c, e, s⟩" if "v is no handler",
        "The exception drops the value or frame on top.";
    CATCH = "RAISE": [] => "⟨RAISE:c, handler(c′, ρ′):e, s, ρ⟩ ▷ ⟨c′, e, s, ρ′⟩",
        "The exception has come to a handler, so go on with that one's code and environment.";
    DIV_ZERO = "DIV": [] => "⟨DIV:c, z₁:0:e, s⟩ ▷ ⟨RAISE:c, e, s⟩" if "e holds a handler", "Division by zero raises an exception, where one can be caught.";
    MOD_ZERO = "MOD": [] => "⟨MOD:c, z₁:0:e, s⟩ ▷ ⟨RAISE:c, e, s⟩" if "e holds a handler", "Division by zero raises an exception, where one can be caught.";
    PRINT = "PRINT": [] => "⟨PRINT:c, z:e, s⟩ ▷ ⟨c, e, s⟩" if "z ∈ Z", "Pop an integer, and add it to the output.";
    READ = "READ": [] => "⟨READ:c, e, s⟩ ▷ ⟨c, z:e, s⟩" if "z is the next integer of the input", "Take an integer from the input, and push it.";
    WRITE = "WRITE": [] => "⟨WRITE:c, v:e, s⟩ ▷ ⟨c, e, s⟩" if "v ∈ Z or v ∈ T", "Pop an integer or a truth value, and add it to the output.";
    WRITE_TEXT = "WRITE": [] => "⟨WRITE-w:c, e, s⟩ ▷ ⟨c, e, s⟩", "Add the string to the output.";
    WRITELN = "WRITELN": [] => "⟨WRITELN:c, e, s⟩ ▷ ⟨c, e, s⟩", "End the line of output.";
    ASSERT = "ASSERT": [] => "⟨ASSERT:c, tt:e, s⟩ ▷ ⟨c, e, s⟩", "Pop tt. With ff on top, the machine is stuck.";
    ABORT = "ABORT": [] => "⟨ABORT:c, e, s⟩ ↛", "No step is taken: the machine is stuck here.";
}

impl Instr {
    /// Whether the instruction may go on to a `RAISE`. Such an instruction also needs an `exceptional_rule`.
    pub(super) fn may_raise(&self) -> bool {
        matches!(self, Instr::Op(Op::Div | Op::Mod) | Instr::Select(Selector::Hd | Selector::Tl))
    }

    /// The instruction's second rule, for when it meets an empty list, `nothing`, a zero or a handler.
    pub(super) fn exceptional_rule(&self) -> Option<&'static Rule> {
        Some(match self {
            Instr::Select(Selector::Hd) => HD_NIL,
            Instr::Select(Selector::Tl) => TL_NIL,
            Instr::Op(Op::Div) => DIV_ZERO,
            Instr::Op(Op::Mod) => MOD_ZERO,
            Instr::Branch { fork: Fork::Match(Family::List), .. } => MATCH_NIL,
            Instr::Branch { fork: Fork::Match(Family::Maybe), .. } => MAYBE_NOTHING,
            Instr::Raise => CATCH,
            _ => return None,
        })
    }

    pub(super) fn rule(&self) -> Option<&'static Rule> {
        Some(match self {
            Instr::Push(_) => PUSH,
            Instr::Op(Op::Add) => ADD,
            Instr::Op(Op::Mul) => MULT,
            Instr::Op(Op::Sub) => SUB,
            Instr::Op(Op::Div) => DIV,
            Instr::Op(Op::Mod) => MOD,
            Instr::Op(Op::Eq) => EQ,
            Instr::Op(_) => LE,
            Instr::And => AND,
            Instr::Neg => NEG,
            Instr::Bool(true) => TRUE,
            Instr::Bool(false) => FALSE,
            Instr::Fetch(_) => FETCH,
            Instr::Store(_) => STORE,
            Instr::Noop => NOOP,
            Instr::Branch { fork: Fork::Branch, .. } => BRANCH,
            Instr::Branch { fork: Fork::Match(Family::List), .. } => MATCH,
            Instr::Branch { fork: Fork::Match(Family::Maybe), .. } => MAYBE,
            Instr::Branch { fork: Fork::Try, .. } => TRY,
            Instr::Loop { .. } => LOOP,
            Instr::Swap => SWAP,
            Instr::Unit => UNIT,
            Instr::Pop => POP,
            Instr::Access(_) => ACCESS,
            Instr::Bind(_) => BIND,
            Instr::Unbind => UNBIND,
            Instr::Closure { function: None, .. } => CLOSURE,
            Instr::Closure { .. } => REC,
            Instr::Apply => APPLY,
            Instr::TailApply => TAILAPPLY,
            Instr::Return => RETURN,
            Instr::Loc(_) => LOC,
            Instr::New => NEW,
            Instr::Deref => DEREF,
            Instr::Assign => ASSIGN,
            Instr::Build(Shape::Pair) => PAIR,
            Instr::Build(Shape::Nil) => NIL,
            Instr::Build(Shape::Cons) => CONS,
            Instr::Build(Shape::Nothing) => NOTHING,
            Instr::Build(Shape::Just) => JUST,
            Instr::Select(Selector::Fst) => FST,
            Instr::Select(Selector::Snd) => SND,
            Instr::Select(Selector::Hd) => HD,
            Instr::Select(Selector::Tl) => TL,
            Instr::Select(Selector::IsEmpty) => ISEMPTY,
            Instr::EndTry => ENDTRY,
            Instr::Raise => RAISE,
            Instr::Print => PRINT,
            Instr::Read => READ,
            Instr::Write(None) => WRITE,
            Instr::Write(Some(Item::NewLine)) => WRITELN,
            Instr::Write(Some(_)) => WRITE_TEXT,
            Instr::Assert => ASSERT,
            Instr::Abort => ABORT,
            Instr::Punctuation | Instr::End => return None,
        })
    }

    /// The rule's letters for the instruction's own operands, and for the values that it takes from the stack.
    pub(super) fn letters(&self) -> (&'static str, &'static str) {
        use Instr::*;
        match self {
            Push(_) => ("n", ""),
            Op(_) => ("", "z₁ z₂"),
            And => ("", "t₁ t₂"),
            Neg => ("", "t"),
            Fetch(_) | Access(_) => ("x", ""),
            Store(_) => ("x", "z"),
            Branch { fork: Fork::Branch, .. } => ("c₁ c₂", "t"),
            Branch { .. } | Loop { .. } => ("c₁ c₂", ""),
            Swap => ("", "v₁ v₂"),
            Bind(_) => ("x", "v"),
            Closure { function: None, .. } => ("x c′", ""),
            Closure { .. } => ("f x c′", ""),
            Apply | TailApply | Return | New | EndTry | Raise | Write(None) => ("", "v"),
            Loc(_) => ("l", ""),
            Deref => ("", "l"),
            Assign => ("", "v l"),
            Build(Shape::Pair | Shape::Cons) => ("", "v₂ v₁"),
            Build(Shape::Just) | Select(Selector::IsEmpty) => ("", "v"),
            Print => ("", "z"),
            Write(Some(_)) => ("w", ""),
            Bool(_) | Noop | Unit | Pop | Unbind | Build(_) | Select(_) | Read | Assert | Abort => ("", ""),
            Punctuation | End => ("", ""),
        }
    }

    /// What the instruction needs on the stack, for the message when the machine is stuck.
    pub(super) fn wants(&self) -> &'static str {
        use Instr::*;
        match self {
            Op(op) => op.operands(),
            And => "two truth values",
            Branch { fork: Fork::Match(family), .. } => family.described(),
            Neg | Assert | Branch { .. } => "a truth value",
            Select(selector) => selector.operand(),
            Swap | Build(Shape::Pair | Shape::Cons) => "two values",
            EndTry => "a value over a handler",
            Pop => "skip",
            Apply | TailApply => "an argument over a function",
            Return => "a value over a return frame",
            Deref => "a location",
            Assign => "a value over a location",
            Store(_) | Print => "an integer",
            Write(_) => "an integer or a truth value",
            Bind(_) | New | Build(_) | Raise => "a value",
            Push(_) | Bool(_) | Fetch(_) | Noop | Unit | Access(_) | Unbind | Loc(_) | Read | Abort => "nothing",
            Loop { .. } | Closure { .. } | Punctuation | End => "nothing",
        }
    }

    /// Finds the instruction that has this name and no operand. The parser reads only those that are listed here.
    pub(super) fn plain(name: &str) -> Option<Instr> {
        use crate::kernel::data::Op::{Add, Div, Eq, Le, Mod, Mul, Sub};
        use Instr::*;
        let groups: [&[Instr]; _] = [
            &[Add, Sub, Mul, Div, Mod, Eq, Le].map(Op),
            &[And, Neg, Bool(true), Bool(false), Noop, Swap, Unit, Pop],
            &[Unbind, Apply, TailApply, Return, New, Deref, Assign],
            &[Shape::Pair, Shape::Nil, Shape::Cons, Shape::Nothing, Shape::Just].map(Build),
            &Selector::ALL.map(Select),
            &[EndTry, Raise, Print, Read, Write(None), Write(Some(Item::NewLine)), Assert, Abort],
        ];
        groups.into_iter().flatten().find(|instr| instr.rule().is_some_and(|rule| rule.name == name)).cloned()
    }
}
