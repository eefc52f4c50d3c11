//! The typing rules, under the notes' names.

use crate::semantics::{Sheet, rule, rules};

rules! {
    TYPES = "Types";
    TINT = "TINT": [] => "Γ; Δ ⊢ n : int", "A numeral is an integer.";
    TBOOL = "TBOOL": [] => "Γ; Δ ⊢ b : bool", "true and false are booleans.";
    TIF = "TIF": ["Γ; Δ ⊢ e₁ : bool", "Γ; Δ ⊢ e₂ : T", "Γ; Δ ⊢ e₃ : T"] => "Γ; Δ ⊢ if e₁ then e₂ else e₃ : T",
        "The test is a boolean, and the branches have one type, whichever is taken.";
    TATR = "TATR": ["Γ; Δ ⊢ e : int", "Δ(l) = ref int"] => "Γ; Δ ⊢ l := e : unit",
        "What is assigned must be of the type that the cell holds.";
    TDEREF = "TDEREF": ["Δ(l) = ref int"] => "Γ; Δ ⊢ !l : int", "Reading a cell gives the type that it holds.";
    TSKIP = "TSKIP": [] => "Γ; Δ ⊢ skip : unit", "skip is the one value of type unit.";
    TSEQ = "TSEQ": ["Γ; Δ ⊢ e₁ : unit", "Γ; Δ ⊢ e₂ : T"] => "Γ; Δ ⊢ e₁; e₂ : T", "The left side is a command, and the right gives the type.";
    TWHILE = "TWHILE": ["Γ; Δ ⊢ e₁ : bool", "Γ; Δ ⊢ e₂ : unit"] => "Γ; Δ ⊢ while e₁ do e₂ : unit",
        "The test is a boolean, and the body is a command.";
    TVAR = "TVAR": ["Γ(x) = T"] => "Γ; Δ ⊢ x : T", "A variable has the type that its binder gave it.";
    TFN = "TFN": ["Γ, x : T; Δ ⊢ e : T′"] => "Γ; Δ ⊢ fn x:T ⇒ e : T → T′", "Type the body, with the parameter in scope.";
    TAPP = "TAPP": ["Γ; Δ ⊢ e₁ : T → T′", "Γ; Δ ⊢ e₂ : T"] => "Γ; Δ ⊢ e₁ e₂ : T′", "The argument must be of the type that the function takes.";
    TLET = "TLET": ["Γ; Δ ⊢ e₁ : T", "Γ, x : T; Δ ⊢ e₂ : T′"] => "Γ; Δ ⊢ let x:T = e₁ in e₂ end : T′",
        "The definition has the declared type, and the body is typed with the name in scope.";
    TLETREC = "TLETREC": ["Γ, f : T₁ → T₂, y : T₁; Δ ⊢ e₁ : T₂", "Γ, f : T₁ → T₂; Δ ⊢ e₂ : T"] =>
        "Γ; Δ ⊢ let rec f:T₁ → T₂ = (fn y:T₁ ⇒ e₁) in e₂ end : T", "The function is in scope in its own body, as well as after `in`.";
}

rules! {
    MORE_TYPES = "Types of negation and references (extension)";
    TNOT = "TNOT": ["Γ; Δ ⊢ e : bool"] => "Γ; Δ ⊢ ¬e : bool", "Only a boolean can be negated.";
    TNEW = "TNEW": ["Γ; Δ ⊢ e : T"] => "Γ; Δ ⊢ new e : ref T", "A new cell holds the type of its first value.";
    TLOC = "TLOC": ["Δ(l) = ref T"] => "Γ; Δ ⊢ l : ref T", "A location is a reference to what the store holds there.";
    TDEREF_ANY = "TDEREF": ["Γ; Δ ⊢ e : ref T"] => "Γ; Δ ⊢ !e : T", "Reading a cell gives the type that it holds.";
    TATR_ANY = "TATR": ["Γ; Δ ⊢ e₁ : ref T", "Γ; Δ ⊢ e₂ : T"] => "Γ; Δ ⊢ e₁ := e₂ : unit",
        "What is assigned must be of the type that the cell holds.";
}

macro_rules! operators {
    ($title:literal: $($operand:literal $op:literal $result:literal),*) => {
        Sheet { title: $title, rules: &[$(rule!(
            concat!("T", $op),
            [concat!("Γ; Δ ⊢ e₁ : ", $operand), concat!("Γ; Δ ⊢ e₂ : ", $operand)] =>
                concat!("Γ; Δ ⊢ e₁ ", $op, " e₂ : ", $result);
            concat!("Both operands must be of type ", $operand, ", and the result is of type ", $result, ".")
        )),*] }
    };
}

pub const OPERATORS: Sheet = operators!("Types of operators": "int" "+" "int", "int" "≥" "bool");
pub const MORE_OPERATORS: Sheet = operators!("Types of more operators (extension)":
    "int" "-" "int", "int" "*" "int", "int" "/" "int", "int" "%" "int", "int" "=" "bool", "int" "≠" "bool",
    "int" "<" "bool", "int" "≤" "bool", "int" ">" "bool", "bool" "∧" "bool", "bool" "∨" "bool");
