//! The typing rules. The notes give them no names, so each is named after its construct.

use crate::kernel::semantics::rules;

rules! {
    TYPES = "Types";
    VAR = "var": [] => "Γ, x : τ ⊢ x : τ", "A variable has the type that Γ gives it.";
    APPLY = "apply": ["Γ ⊢ e₁ : σ → τ", "Γ ⊢ e₂ : σ"] => "Γ ⊢ e₁ e₂ : τ",
        "Make a fresh variable for the argument, which the function must take.";
    LAMBDA = "lambda": ["Γ, p : σ ⊢ e : τ"] => "Γ ⊢ λp. e : σ → τ", "Make fresh variables for the parameter and the body.";
    BOOL = "bool": [] => "Γ ⊢ b : Bool" if "b is True or False", "True and False are booleans.";
    INT = "int": [] => "Γ ⊢ n : Int", "A numeral is an integer.";
    NOT = "not": ["Γ ⊢ e : Bool"] => "Γ ⊢ ¬e : Bool", "Only a boolean can be negated.";
    LOGIC = "connective": ["Γ ⊢ e₁ : Bool", "Γ ⊢ e₂ : Bool"] => "Γ ⊢ e₁ bop e₂ : Bool" if "bop ∈ {∨, ∧}",
        "A connective takes booleans and gives one.";
    NEGATE = "negate": ["Γ ⊢ e : Int"] => "Γ ⊢ -e : Int", "Only an integer has a sign to change.";
    ARITHMETIC = "arithmetic": ["Γ ⊢ e₁ : Int", "Γ ⊢ e₂ : Int"] => "Γ ⊢ e₁ bop e₂ : Int" if "bop ∈ {+, -, *, div, mod}",
        "Arithmetic takes integers and gives one.";
    COMPARE = "compare": ["Γ ⊢ e₁ : Int", "Γ ⊢ e₂ : Int"] => "Γ ⊢ e₁ bop e₂ : Bool" if "bop ∈ {=, ≠, <, >, ≤, ≥}",
        "A comparison takes integers and gives a boolean.";
    IF = "if": ["Γ ⊢ e₁ : Bool", "Γ ⊢ e₂ : θ", "Γ ⊢ e₃ : θ"] => "Γ ⊢ if e₁ then e₂ else e₃ : θ",
        "Both branches have the type of the whole.";
    INJECT = "inject": ["Γ ⊢ e : θₖ"] => "Γ ⊢ @k e : θ₁ + … + θₙ" if "1 ≤ k ≤ n",
        "The sum has at least k alternatives, and this is the kth.";
    PROJECT = "project": ["Γ ⊢ e : θ₁ × … × θₙ"] => "Γ ⊢ e.k : θₖ" if "1 ≤ k ≤ n",
        "The tuple has at least k components, and this is the kth.";
    TUPLE = "tuple": ["Γ ⊢ e₁ : θ₁", "…", "Γ ⊢ eₙ : θₙ"] => "Γ ⊢ ⟨e₁, …, eₙ⟩ : θ₁ × … × θₙ",
        "A tuple's type is the product of its components'.";
    SUMCASE = "sumcase": ["Γ ⊢ e : θ₁ + … + θₙ", "Γ ⊢ e₁ : θ₁ → θ", "…", "Γ ⊢ eₙ : θₙ → θ"] =>
        "Γ ⊢ sumcase e of (e₁, …, eₙ) : θ", "There is a branch for each alternative, and all give one type.";
    NIL = "nil": [] => "Γ ⊢ nil : List θ", "The empty list may be a list of anything.";
    CONS = "cons": ["Γ ⊢ e₁ : θ", "Γ ⊢ e₂ : List θ"] => "Γ ⊢ e₁ :: e₂ : List θ", "The head has the type of the tail's items.";
    LISTCASE = "listcase": ["Γ ⊢ e : List θ", "Γ ⊢ e₁ : θ′", "Γ ⊢ e₂ : θ → List θ → θ′"] => "Γ ⊢ listcase e of (e₁, e₂) : θ′",
        "The second branch takes a head and a tail, and gives what the first does.";
    PATTERN = "pattern": ["Γ, p₁ : θ₁, …, pₙ : θₙ ⊢ e : θ"] => "Γ, ⟨p₁, …, pₙ⟩ : θ₁ × … × θₙ ⊢ e : θ",
        "A tuple pattern gives each of its parts a component's type.";
    LET = "let": ["Γ ⊢ e₁ : θ₁", "…", "Γ, p₁ : θ₁, …, pₙ : θₙ ⊢ e : θ"] => "Γ ⊢ let p₁ ≡ e₁, …, pₙ ≡ eₙ in e : θ",
        "Each name has one type, its definition's, throughout the body.";
    REC = "rec": ["Γ ⊢ e : θ → θ"] => "Γ ⊢ rec e : θ", "A fixed point is of a function from a type to itself.";
    LETREC = "letrec": ["Γ′ ⊢ e₁ : θ₁", "…", "Γ′ ⊢ e : θ"] => "Γ ⊢ letrec p₁ ≡ e₁, …, pₙ ≡ eₙ in e : θ"
        if "Γ′ = Γ, p₁ : θ₁, …, pₙ : θₙ", "The names are in scope in their own definitions too.";
}
