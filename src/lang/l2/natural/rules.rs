//! The names and the text of the big-step rules. `premises.rs` applies them.

use crate::kernel::semantics::{Rule, Sheet, Words, rule, rules};
use crate::lang::l2::operators::OperatorRules;

rules! {
    CORE = "Big steps (extension)";
    NUM = "BS-NUM": [] =>
        "ρ ⊢ ⟨n, σ⟩ ⇓ ⟨n, σ⟩",
        "A numeral is its own value.";
    BOOL = "BS-BOOL": [] =>
        "ρ ⊢ ⟨b, σ⟩ ⇓ ⟨b, σ⟩",
        "A truth value is its own value.";
    SKIP = "BS-SKIP": [] =>
        "ρ ⊢ ⟨skip, σ⟩ ⇓ ⟨skip, σ⟩",
        "skip is its own value.";
    ID = "BS-ID": [] =>
        "ρ ⊢ ⟨x, σ⟩ ⇓ ⟨v, σ⟩" if "ρ(x) = v",
        "A variable has the value that the environment gives it.";
    NOT = "BS-NOT": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨b, σ′⟩"] =>
        "ρ ⊢ ⟨¬e, σ⟩ ⇓ ⟨b′, σ′⟩" if "b′ = ¬b",
        "Evaluate the operand, and negate it.";
    IFTR = "BS-IFTR": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨true, σ′⟩", "ρ ⊢ ⟨e₂, σ′⟩ ⇓ ⟨v, σ″⟩"] =>
        "ρ ⊢ ⟨if e₁ then e₂ else e₃, σ⟩ ⇓ ⟨v, σ″⟩",
        "The test is true, so the first branch gives the value.";
    IFFLS = "BS-IFFLS": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨false, σ′⟩", "ρ ⊢ ⟨e₃, σ′⟩ ⇓ ⟨v, σ″⟩"] =>
        "ρ ⊢ ⟨if e₁ then e₂ else e₃, σ⟩ ⇓ ⟨v, σ″⟩",
        "The test is false, so the second branch gives the value.";
    FN = "BS-FN": [] =>
        "ρ ⊢ ⟨fn x ⇒ e, σ⟩ ⇓ ⟨⟨x, e, ρ⟩, σ⟩",
        "A function is a closure: its parameter, its body, and the environment as it is now.";
    LET = "BS-LET": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨v₁, σ′⟩", "ρ[x ↦ v₁] ⊢ ⟨e₂, σ′⟩ ⇓ ⟨v, σ″⟩"] =>
        "ρ ⊢ ⟨let x = e₁ in e₂ end, σ⟩ ⇓ ⟨v, σ″⟩",
        "Evaluate the definition, and then the body with the name bound to its value.";
    LETREC = "BS-LETREC": ["ρ[f ↦ ⟨f, y, e₁, ρ⟩] ⊢ ⟨e₂, σ⟩ ⇓ ⟨v, σ′⟩"] =>
        "ρ ⊢ ⟨let rec f = (fn y ⇒ e₁) in e₂ end, σ⟩ ⇓ ⟨v, σ′⟩",
        "Bind the name to a closure that knows its own name, and evaluate the body.";
    APP = "BS-APP": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨⟨x, e, ρ′⟩, σ′⟩", "ρ ⊢ ⟨e₂, σ′⟩ ⇓ ⟨v₂, σ″⟩", "ρ′[x ↦ v₂] ⊢ ⟨e, σ″⟩ ⇓ ⟨v, σ‴⟩"] =>
        "ρ ⊢ ⟨e₁ e₂, σ⟩ ⇓ ⟨v, σ‴⟩",
        "Evaluate the function and the argument, and then the body in the closure's environment.";
    APPREC = "BS-APPREC": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨⟨f, x, e, ρ′⟩, σ′⟩", "ρ ⊢ ⟨e₂, σ′⟩ ⇓ ⟨v₂, σ″⟩", "ρ′[f ↦ ⟨f, x, e, ρ′⟩][x ↦ v₂] ⊢ ⟨e, σ″⟩ ⇓ ⟨v, σ‴⟩"] =>
        "ρ ⊢ ⟨e₁ e₂, σ⟩ ⇓ ⟨v, σ‴⟩",
        "The body runs in the closure's environment, with the function's own name bound again.";
    SEQ = "BS-SEQ": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨skip, σ′⟩", "ρ ⊢ ⟨e₂, σ′⟩ ⇓ ⟨v, σ″⟩"] =>
        "ρ ⊢ ⟨e₁; e₂, σ⟩ ⇓ ⟨v, σ″⟩",
        "Run the left side, and then the right gives the value.";
    WHILETR = "BS-WHILETR": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨true, σ′⟩", "ρ ⊢ ⟨e₂, σ′⟩ ⇓ ⟨skip, σ″⟩", "ρ ⊢ ⟨while e₁ do e₂, σ″⟩ ⇓ ⟨v, σ‴⟩"] =>
        "ρ ⊢ ⟨while e₁ do e₂, σ⟩ ⇓ ⟨v, σ‴⟩",
        "The test is true, so run the body, and then the loop again.";
    WHILEFLS = "BS-WHILEFLS": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨false, σ′⟩"] =>
        "ρ ⊢ ⟨while e₁ do e₂, σ⟩ ⇓ ⟨skip, σ′⟩",
        "The test is false, so the loop is over.";
    LOC = "BS-LOC": [] =>
        "ρ ⊢ ⟨l, σ⟩ ⇓ ⟨l, σ⟩",
        "A location is its own value.";
    NEW = "BS-NEW": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨v₁, σ′⟩"] =>
        "ρ ⊢ ⟨new e, σ⟩ ⇓ ⟨l, σ′[l ↦ v₁]⟩" if "l ∉ Dom(σ′)",
        "Put the value in a new cell; its location is the result.";
    DEREF = "BS-DEREF": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨l, σ′⟩"] =>
        "ρ ⊢ ⟨!e, σ⟩ ⇓ ⟨v, σ′⟩" if "σ′(l) = v",
        "Evaluate the reference, and read what its cell holds.";
    ATR = "BS-ATR": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨l, σ′⟩", "ρ ⊢ ⟨e₂, σ′⟩ ⇓ ⟨v₂, σ″⟩"] =>
        "ρ ⊢ ⟨e₁ := e₂, σ⟩ ⇓ ⟨skip, σ″[l ↦ v₂]⟩" if "l ∈ Dom(σ″)",
        "Evaluate the reference and then the value, and store the one in the other.";
}

rules! {
    COURSEWORK = "Big steps of the coursework's constructs (extension)";
    PAIR = "BS-PAIR": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨v₁, σ′⟩", "ρ ⊢ ⟨e₂, σ′⟩ ⇓ ⟨v₂, σ″⟩"] =>
        "ρ ⊢ ⟨(e₁, e₂), σ⟩ ⇓ ⟨(v₁, v₂), σ″⟩",
        "Evaluate the two halves, from the left.";
    FST = "BS-FST": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨(v₁, v₂), σ′⟩"] =>
        "ρ ⊢ ⟨fst e, σ⟩ ⇓ ⟨v₁, σ′⟩",
        "Evaluate the pair, and keep its first half.";
    SND = "BS-SND": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨(v₁, v₂), σ′⟩"] =>
        "ρ ⊢ ⟨snd e, σ⟩ ⇓ ⟨v₂, σ′⟩",
        "Evaluate the pair, and keep its second half.";
    NIL = "BS-NIL": [] =>
        "ρ ⊢ ⟨nil, σ⟩ ⇓ ⟨nil, σ⟩",
        "The empty list is its own value.";
    CONS = "BS-CONS": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨v₁, σ′⟩", "ρ ⊢ ⟨e₂, σ′⟩ ⇓ ⟨v₂, σ″⟩"] =>
        "ρ ⊢ ⟨e₁ :: e₂, σ⟩ ⇓ ⟨v₁ :: v₂, σ″⟩",
        "Evaluate the head, and then the tail.";
    HD = "BS-HD": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨v₁ :: v₂, σ′⟩"] =>
        "ρ ⊢ ⟨hd e, σ⟩ ⇓ ⟨v₁, σ′⟩",
        "Evaluate the list, and keep its first element.";
    HDNIL = "BS-HDNIL": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨nil, σ′⟩"] =>
        "ρ ⊢ ⟨hd e, σ⟩ ⇓ ⟨raise, σ′⟩",
        "The empty list has no first element, so this is an exception.";
    TL = "BS-TL": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨v₁ :: v₂, σ′⟩"] =>
        "ρ ⊢ ⟨tl e, σ⟩ ⇓ ⟨v₂, σ′⟩",
        "Evaluate the list, and keep all but its first element.";
    TLNIL = "BS-TLNIL": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨nil, σ′⟩"] =>
        "ρ ⊢ ⟨tl e, σ⟩ ⇓ ⟨raise, σ′⟩",
        "The empty list has no tail, so this is an exception.";
    EMPTYTR = "BS-EMPTYTR": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨nil, σ′⟩"] =>
        "ρ ⊢ ⟨isempty e, σ⟩ ⇓ ⟨true, σ′⟩",
        "The list is empty.";
    EMPTYFLS = "BS-EMPTYFLS": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨v₁ :: v₂, σ′⟩"] =>
        "ρ ⊢ ⟨isempty e, σ⟩ ⇓ ⟨false, σ′⟩",
        "The list has an element.";
    MATCHNIL = "BS-MATCHNIL": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨nil, σ′⟩", "ρ ⊢ ⟨e₁, σ′⟩ ⇓ ⟨v, σ″⟩"] =>
        "ρ ⊢ ⟨match e with nil ⇒ e₁ | x :: y ⇒ e₂, σ⟩ ⇓ ⟨v, σ″⟩",
        "The list is empty, so the arm for nil gives the value.";
    MATCHCONS = "BS-MATCHCONS": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨v₁ :: v₂, σ′⟩", "ρ[x ↦ v₁][y ↦ v₂] ⊢ ⟨e₂, σ′⟩ ⇓ ⟨v, σ″⟩"] =>
        "ρ ⊢ ⟨match e with nil ⇒ e₁ | x :: y ⇒ e₂, σ⟩ ⇓ ⟨v, σ″⟩",
        "The other arm gives the value, with the head and the tail bound.";
    NOTHING = "BS-NOTHING": [] =>
        "ρ ⊢ ⟨nothing, σ⟩ ⇓ ⟨nothing, σ⟩",
        "nothing is its own value.";
    JUST = "BS-JUST": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨v₁, σ′⟩"] =>
        "ρ ⊢ ⟨just e, σ⟩ ⇓ ⟨just v₁, σ′⟩",
        "Evaluate what just holds.";
    MATCHNOTHING = "BS-MATCHNOTHING": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨nothing, σ′⟩", "ρ ⊢ ⟨e₁, σ′⟩ ⇓ ⟨v, σ″⟩"] =>
        "ρ ⊢ ⟨match e with nothing ⇒ e₁ | just x ⇒ e₂, σ⟩ ⇓ ⟨v, σ″⟩",
        "There is nothing, so the arm for nothing gives the value.";
    MATCHJUST = "BS-MATCHJUST": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨just v₁, σ′⟩", "ρ[x ↦ v₁] ⊢ ⟨e₂, σ′⟩ ⇓ ⟨v, σ″⟩"] =>
        "ρ ⊢ ⟨match e with nothing ⇒ e₁ | just x ⇒ e₂, σ⟩ ⇓ ⟨v, σ″⟩",
        "The other arm gives the value, with what just holds bound.";
    PIPE = "BS-PIPE": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨v₁, σ′⟩", "ρ ⊢ ⟨e₂, σ′⟩ ⇓ ⟨⟨x, e, ρ′⟩, σ″⟩", "ρ′[x ↦ v₁] ⊢ ⟨e, σ″⟩ ⇓ ⟨v, σ‴⟩"] =>
        "ρ ⊢ ⟨e₁ |> e₂, σ⟩ ⇓ ⟨v, σ‴⟩",
        "Evaluate the argument and then the function, and call it. A recursive one binds its own name too.";
    RAISE = "BS-RAISE": [] =>
        "ρ ⊢ ⟨raise, σ⟩ ⇓ ⟨raise, σ⟩",
        "raise gives no value, but an exception.";
    PROPAGATE = "BS-PROP": ["…", "ρ′ ⊢ ⟨e′, σ′⟩ ⇓ ⟨raise, σ″⟩"] => "ρ ⊢ ⟨e, σ⟩ ⇓ ⟨raise, σ″⟩" if "e is no try, and e′ is its next premise",
        "A premise has ended in an exception, so the rest are given up, and the whole ends in it too.";
    TRY = "BS-TRY": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨v, σ′⟩"] =>
        "ρ ⊢ ⟨try e₁ with e₂, σ⟩ ⇓ ⟨v, σ′⟩",
        "No exception came, so the handler is not used.";
    CATCH = "BS-CATCH": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨raise, σ′⟩", "ρ ⊢ ⟨e₂, σ′⟩ ⇓ ⟨v, σ″⟩"] =>
        "ρ ⊢ ⟨try e₁ with e₂, σ⟩ ⇓ ⟨v, σ″⟩",
        "The exception is caught, and the handler gives the value.";
    DIVIDE_BY_ZERO = "BS-OP/0": ["ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨n₁, σ′⟩", "ρ ⊢ ⟨e₂, σ′⟩ ⇓ ⟨0, σ″⟩"] =>
        "ρ ⊢ ⟨e₁ op e₂, σ⟩ ⇓ ⟨raise, σ″⟩" if "op is / or %, and a try is round it",
        "Division by zero is an exception, where one can be caught.";
    FOR = "BS-FOR": ["ρ ⊢ ⟨e₁; while e₂ do (e₄; e₃), σ⟩ ⇓ ⟨v, σ′⟩"] =>
        "ρ ⊢ ⟨for (e₁; e₂; e₃) do e₄, σ⟩ ⇓ ⟨v, σ′⟩",
        "A for is its start, and then a while that ends each turn with the step.";
    PRINT = "BS-PRINT": ["ρ ⊢ ⟨e, σ⟩ ⇓ ⟨n, σ′⟩"] =>
        "ρ ⊢ ⟨print e, σ⟩ ⇓ ⟨skip, σ′⟩" if "n is added to the output",
        "Evaluate the operand, and add it to the output.";
    READ = "BS-READ": [] =>
        "ρ ⊢ ⟨read (), σ⟩ ⇓ ⟨n, σ⟩" if "n is taken from the input",
        "Take the next integer of the input.";
}

macro_rules! operators {
    ($title:literal: $($result:literal = $operand:literal $op:literal),*) => {
        Sheet { title: $title, rules: &[$(rule!(
            concat!("BS-OP", $op),
            [
                concat!("ρ ⊢ ⟨e₁, σ⟩ ⇓ ⟨", $operand, "₁, σ′⟩"),
                concat!("ρ ⊢ ⟨e₂, σ′⟩ ⇓ ⟨", $operand, "₂, σ″⟩"),
                concat!($result, " = (", $operand, "₁ ", $op, " ", $operand, "₂)")
            ] => concat!("ρ ⊢ ⟨e₁ ", $op, " e₂, σ⟩ ⇓ ⟨", $result, ", σ″⟩");
            "Evaluate both operands, from the left, and apply the operator to their values."
        )),*] }
    };
}

pub const OPERATORS: Sheet = operators!("Big steps of operators (extension)": "n" = "n" "+", "b" = "n" "≥");
pub const MORE_OPERATORS: Sheet = operators!("Big steps of more operators (extension)":
    "n" = "n" "-", "n" = "n" "*", "n" = "n" "/", "n" = "n" "%", "b" = "n" "=", "b" = "n" "≠",
    "b" = "n" "<", "b" = "n" "≤", "b" = "n" ">", "b" = "b" "∧", "b" = "b" "∨");
pub const OP: OperatorRules = OperatorRules::new(&OPERATORS, &MORE_OPERATORS);

/// Rewrites each `ρ ⊢ ⟨e, σ⟩ ⇓ ⟨v, σ′⟩` of the rule to `ρ ⊢ e ⇓ v`, for a program that has no store.
pub fn without_store(rule: &Rule) -> Rule {
    let bare = |line: &str| {
        let (rho, rest) = line.split_once(" ⊢ ⟨")?;
        let (before, after) = rest.split_once("⟩ ⇓ ⟨")?;
        Some(format!("{rho} ⊢ {} ⇓ {}", before.rsplit_once(", σ")?.0, after.rsplit_once(", σ")?.0))
    };
    let line = |line: &Words| bare(line).map_or_else(|| line.clone(), Into::into);
    Rule { premises: rule.premises.iter().map(line).collect(), conclusion: line(&rule.conclusion), ..rule.clone() }
}
