//! The small-step rules, under the notes' names.

use crate::data::Op;
use crate::semantics::{Rule, Sheet, rule, rules};

rules! {
    STEPS = "Small steps";
    OP1 = "OP1": ["⟨e₁, σ⟩ → ⟨e₁′, σ′⟩"] => "⟨e₁ op e₂, σ⟩ → ⟨e₁′ op e₂, σ′⟩", "The left operand is evaluated first.";
    OP2 = "OP2": ["⟨e₂, σ⟩ → ⟨e₂′, σ′⟩"] => "⟨v op e₂, σ⟩ → ⟨v op e₂′, σ′⟩",
        "The left operand is a value, so the right one takes a step.";
    IF1 = "IF1": [] => "⟨if true then e₂ else e₃, σ⟩ → ⟨e₂, σ⟩", "The test is true, so the first branch is kept.";
    IF2 = "IF2": [] => "⟨if false then e₂ else e₃, σ⟩ → ⟨e₃, σ⟩", "The test is false, so the second branch is kept.";
    IF3 = "IF3": ["⟨e₁, σ⟩ → ⟨e₁′, σ′⟩"] => "⟨if e₁ then e₂ else e₃, σ⟩ → ⟨if e₁′ then e₂ else e₃, σ′⟩",
        "The test is evaluated before either branch.";
    SEQ1 = "SEQ1": [] => "⟨skip; e₂, σ⟩ → ⟨e₂, σ⟩", "The left side has finished, so go on with the right.";
    SEQ2 = "SEQ2": ["⟨e₁, σ⟩ → ⟨e₁′, σ′⟩"] => "⟨e₁; e₂, σ⟩ → ⟨e₁′; e₂, σ′⟩", "The left side of a sequence runs first.";
    ATR1 = "ATR1": ["l ∈ Dom(σ)"] => "⟨l := n, σ⟩ → ⟨skip, σ[l ↦ n]⟩", "The right side is a value, so store it, leaving skip.";
    ATR2 = "ATR2": ["⟨e, σ⟩ → ⟨e′, σ′⟩"] => "⟨l := e, σ⟩ → ⟨l := e′, σ′⟩", "What is assigned is evaluated first.";
    DEREF = "DEREF": ["l ∈ Dom(σ)", "σ(l) = n"] => "⟨!l, σ⟩ → ⟨n, σ⟩", "Read what the location holds now.";
    WHILE = "WHILE": [] => "⟨while e₁ do e₂, σ⟩ → ⟨if e₁ then (e₂; while e₁ do e₂) else skip, σ⟩",
        "Unfold one turn: test, then either the body and the loop again, or skip.";
    BETA = "β": [] => "⟨(fn x:T ⇒ e) v, σ⟩ → ⟨{v/x}e, σ⟩", "The argument is a value, so it replaces the parameter in the body.";
    APP1 = "APP1": ["⟨e₂, σ⟩ → ⟨e₂′, σ′⟩"] => "⟨v e₂, σ⟩ → ⟨v e₂′, σ′⟩", "The function is a value, so the argument takes a step.";
    APP2 = "APP2": ["⟨e₁, σ⟩ → ⟨e₁′, σ′⟩"] => "⟨e₁ e₂, σ⟩ → ⟨e₁′ e₂, σ′⟩", "The function is evaluated before its argument.";
    LET1 = "LET1": [] => "⟨let x:T = v in e₂ end, σ⟩ → ⟨{v/x}e₂, σ⟩", "The definition is a value, so it replaces the name in the body.";
    LET2 = "LET2": ["⟨e₁, σ⟩ → ⟨e₁′, σ′⟩"] => "⟨let x:T = e₁ in e₂ end, σ⟩ → ⟨let x:T = e₁′ in e₂ end, σ′⟩",
        "The definition is evaluated before the body.";
    LETREC = "LETREC": [] =>
        "⟨let rec f:T₁ → T₂ = (fn y:T₁ ⇒ e₁) in e₂ end, σ⟩ → ⟨{(fn y:T₁ ⇒ let rec f:T₁ → T₂ = (fn y:T₁ ⇒ e₁) in e₁ end)/f}e₂, σ⟩",
        "Replace the name by a function that defines it again inside its own body.";
}

rules! {
    MORE_STEPS = "Negation and references (extension)";
    NOT1 = "NOT1": ["b′ = ¬b"] => "⟨¬b, σ⟩ → ⟨b′, σ⟩", "The operand is a truth value, so negate it.";
    NOT2 = "NOT2": ["⟨e, σ⟩ → ⟨e′, σ′⟩"] => "⟨¬e, σ⟩ → ⟨¬e′, σ′⟩", "The operand is evaluated first.";
    NEW1 = "NEW1": ["l ∉ Dom(σ)"] => "⟨new v, σ⟩ → ⟨l, σ[l ↦ v]⟩", "Put the value in a new cell; its location is the result.";
    NEW2 = "NEW2": ["⟨e, σ⟩ → ⟨e′, σ′⟩"] => "⟨new e, σ⟩ → ⟨new e′, σ′⟩", "A cell's first value is evaluated before the cell is made.";
    DEREF2 = "DEREF2": ["⟨e, σ⟩ → ⟨e′, σ′⟩"] => "⟨!e, σ⟩ → ⟨!e′, σ′⟩", "The reference is evaluated to a location first.";
    ATR3 = "ATR3": ["⟨e₁, σ⟩ → ⟨e₁′, σ′⟩"] => "⟨e₁ := e₂, σ⟩ → ⟨e₁′ := e₂, σ′⟩", "The left side is evaluated to a location first.";
}

macro_rules! operator {
    ($result:literal = $operand:literal $op:literal $(if $also:literal)?, $explanation:literal) => {
        rule!(
            concat!("OP", $op),
            [concat!($result, " = ", $operand, "₁ ", $op, " ", $operand, "₂") $(, $also)?] =>
                concat!("⟨", $operand, "₁ ", $op, " ", $operand, "₂, σ⟩ → ⟨", $result, ", σ⟩");
            $explanation
        )
    };
}

pub const OPERATORS: Sheet = Sheet {
    title: "Operators",
    rules: &[
        operator!("n" = "n" "+", "Both operands are numbers, so add them."),
        operator!("b" = "n" "≥", "Both operands are numbers, so compare them."),
    ],
};

pub const MORE_OPERATORS: Sheet = Sheet {
    title: "More operators (extension)",
    rules: &[
        operator!("n" = "n" "-", "Both operands are numbers, so subtract."),
        operator!("n" = "n" "*", "Both operands are numbers, so multiply them."),
        operator!("n" = "n" "/" if "n₂ ≠ 0", "Both operands are numbers, so divide, rounding toward zero."),
        operator!("n" = "n" "%" if "n₂ ≠ 0", "Both operands are numbers, so take the remainder, with the left one's sign."),
        operator!("b" = "n" "=", "Both operands are numbers, so compare them."),
        operator!("b" = "n" "≠", "Both operands are numbers, so compare them."),
        operator!("b" = "n" "<", "Both operands are numbers, so compare them."),
        operator!("b" = "n" "≤", "Both operands are numbers, so compare them."),
        operator!("b" = "n" ">", "Both operands are numbers, so compare them."),
        operator!("b" = "b" "∧", "Both operands are truth values; the result is true just if both are."),
        operator!("b" = "b" "∨", "Both operands are truth values; the result is true if either is."),
    ],
};

/// The rule for `op`, from a sheet of the notes' two operators and a sheet of the rest.
#[inline]
pub fn for_operator(op: Op, notes: &Sheet, more: &Sheet) -> &'static Rule {
    match op {
        Op::Add => notes.rules[0],
        Op::Ge => notes.rules[1],
        Op::And | Op::Or => more.rules[op as usize - 2],
        _ => more.rules[op as usize - 1],
    }
}
