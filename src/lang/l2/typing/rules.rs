//! The names and the text of the typing rules. `premises.rs` applies them.

use crate::kernel::semantics::{Sheet, rule, rules};
use crate::lang::l2::operators::OperatorRules;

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

rules! {
    COURSEWORK = "Types of the coursework's constructs (extension)";
    TPAIR = "TPAIR": ["Γ; Δ ⊢ e₁ : T₁", "Γ; Δ ⊢ e₂ : T₂"] =>
        "Γ; Δ ⊢ (e₁, e₂) : T₁ * T₂",
        "A pair has the types of its halves, which may differ.";
    TFST = "TFST": ["Γ; Δ ⊢ e : T₁ * T₂"] =>
        "Γ; Δ ⊢ fst e : T₁",
        "The operand is a pair, and the result has the type of its first half.";
    TSND = "TSND": ["Γ; Δ ⊢ e : T₁ * T₂"] =>
        "Γ; Δ ⊢ snd e : T₂",
        "The operand is a pair, and the result has the type of its second half.";
    TNIL = "TNIL": [] =>
        "Γ; Δ ⊢ nil : T list",
        "The empty list is a list of any type.";
    TCONS = "TCONS": ["Γ; Δ ⊢ e₁ : T", "Γ; Δ ⊢ e₂ : T list"] =>
        "Γ; Δ ⊢ e₁ :: e₂ : T list",
        "All the elements of a list have one type.";
    THD = "THD": ["Γ; Δ ⊢ e : T list"] =>
        "Γ; Δ ⊢ hd e : T",
        "The head of a list is one of its elements.";
    TTL = "TTL": ["Γ; Δ ⊢ e : T list"] =>
        "Γ; Δ ⊢ tl e : T list",
        "The tail of a list is a list of the same type.";
    TEMPTY = "TEMPTY": ["Γ; Δ ⊢ e : T list"] =>
        "Γ; Δ ⊢ isempty e : bool",
        "Any list can be asked whether it is empty.";
    TMATCH = "TMATCH": ["Γ; Δ ⊢ e : T list", "Γ; Δ ⊢ e₁ : T′", "Γ, x : T, y : T list; Δ ⊢ e₂ : T′"] =>
        "Γ; Δ ⊢ match e with nil ⇒ e₁ | x :: y ⇒ e₂ : T′",
        "Both arms have one type, and the second has the head and the tail in scope.";
    TNOTHING = "TNOTHING": [] =>
        "Γ; Δ ⊢ nothing : T maybe",
        "nothing is a maybe of any type.";
    TJUST = "TJUST": ["Γ; Δ ⊢ e : T"] =>
        "Γ; Δ ⊢ just e : T maybe",
        "just makes a maybe of the type that it holds.";
    TMAYBE = "TMAYBE": ["Γ; Δ ⊢ e : T maybe", "Γ; Δ ⊢ e₁ : T′", "Γ, x : T; Δ ⊢ e₂ : T′"] =>
        "Γ; Δ ⊢ match e with nothing ⇒ e₁ | just x ⇒ e₂ : T′",
        "Both arms have one type, and the second has the value in scope.";
    TPIPE = "TPIPE": ["Γ; Δ ⊢ e₁ : T", "Γ; Δ ⊢ e₂ : T → T′"] =>
        "Γ; Δ ⊢ e₁ |> e₂ : T′",
        "The right side is a function that takes the left.";
    TRAISE = "TRAISE": [] =>
        "Γ; Δ ⊢ raise : T",
        "An exception gives no value, so it may have any type.";
    TTRY = "TTRY": ["Γ; Δ ⊢ e₁ : T", "Γ; Δ ⊢ e₂ : T"] =>
        "Γ; Δ ⊢ try e₁ with e₂ : T",
        "The handler stands in for the guarded part, so they have one type.";
    TFOR = "TFOR": ["Γ; Δ ⊢ e₁ : unit", "Γ; Δ ⊢ e₂ : bool", "Γ; Δ ⊢ e₃ : unit", "Γ; Δ ⊢ e₄ : unit"] =>
        "Γ; Δ ⊢ for (e₁; e₂; e₃) do e₄ : unit",
        "The test is a boolean, and the other three parts are commands.";
    TPRINT = "TPRINT": ["Γ; Δ ⊢ e : int"] =>
        "Γ; Δ ⊢ print e : unit",
        "Only an integer can be printed.";
    TREAD = "TREAD": [] =>
        "Γ; Δ ⊢ read () : int",
        "The input holds integers.";
}

rules! {
    INFERRED = "Inferring types that are left out (extension)";
    TFN_UNTYPED = "TFN": ["Γ, x : T; Δ ⊢ e : T′"] =>
        "Γ; Δ ⊢ fn x ⇒ e : T → T′",
        "The parameter starts with an unknown type, and its uses in the body settle that.";
    TLET_GENERAL = "TLET": ["Γ; Δ ⊢ e₁ : T", "Γ, x : ∀α. T; Δ ⊢ e₂ : T′"] =>
        "Γ; Δ ⊢ let x = e₁ in e₂ end : T′" if "e₁ is a value or a variable, and α are the unknowns of T that are not in Γ or Δ",
        "What is still unknown in the type of a value may be any type, afresh at each use.";
    TLETREC_GENERAL = "TLETREC": ["Γ, f : T₁ → T₂, y : T₁; Δ ⊢ e₁ : T₂", "Γ, f : ∀α. T₁ → T₂; Δ ⊢ e₂ : T"] =>
        "Γ; Δ ⊢ let rec f = (fn y ⇒ e₁) in e₂ end : T" if "α are the unknowns of T₁ → T₂ that are not in Γ or Δ",
        "The function has one type in its own body. After `in`, what is still unknown may be any type.";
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
pub const OP: OperatorRules = OperatorRules::new(&OPERATORS, &MORE_OPERATORS);
