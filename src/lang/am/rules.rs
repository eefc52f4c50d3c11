//! The machine's transitions. A step's rule is named after its instruction.

use super::Instr;
use crate::data::Op;
use crate::semantics::{Rule, rules};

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
    ASSIGN = "ASSIGN": [] => "⟨ASSIGN:c, v:l:e, s⟩ ▷ ⟨c, e, s[l ↦ v]⟩" if "v ∈ Z where s l ∈ Z",
        "Pop a value and a location, and put the one in the other.";
}

impl Instr {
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
            Instr::Branch { .. } => BRANCH,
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
            Instr::Punctuation | Instr::End => return None,
        })
    }

    /// The instruction that has this name and no operand.
    pub(super) fn plain(name: &str) -> Option<Instr> {
        use Instr::*;
        let arithmetic = crate::data::Op::ALL[..6].iter().chain([&crate::data::Op::Le]).map(|op| Op(*op));
        let others = [
            And,
            Neg,
            Bool(true),
            Bool(false),
            Noop,
            Swap,
            Unit,
            Pop,
            Unbind,
            Apply,
            TailApply,
            Return,
            New,
            Deref,
            Assign,
        ];
        arithmetic.chain(others).find(|instr| instr.rule().is_some_and(|rule| rule.name == name))
    }
}
