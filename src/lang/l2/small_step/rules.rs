//! The names and the text of the small-step rules. `congruence.rs` and `computation.rs` apply them.

use crate::kernel::semantics::{Sheet, rule, rules};
use crate::lang::l2::operators::OperatorRules;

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

rules! {
    DATA = "Pairs, lists and maybe (extension)";
    PAIR1 = "PAIR1": ["⟨e₁, σ⟩ → ⟨e₁′, σ′⟩"] => "⟨(e₁, e₂), σ⟩ → ⟨(e₁′, e₂), σ′⟩",
        "The first half of a pair is evaluated first.";
    PAIR2 = "PAIR2": ["⟨e₂, σ⟩ → ⟨e₂′, σ′⟩"] => "⟨(v, e₂), σ⟩ → ⟨(v, e₂′), σ′⟩",
        "The first half is a value, so the second takes a step.";
    FST1 = "FST1": [] => "⟨fst (v₁, v₂), σ⟩ → ⟨v₁, σ⟩",
        "Keep the first half of the pair.";
    FST2 = "FST2": ["⟨e, σ⟩ → ⟨e′, σ′⟩"] => "⟨fst e, σ⟩ → ⟨fst e′, σ′⟩",
        "The operand is evaluated to a pair first.";
    SND1 = "SND1": [] => "⟨snd (v₁, v₂), σ⟩ → ⟨v₂, σ⟩",
        "Keep the second half of the pair.";
    SND2 = "SND2": ["⟨e, σ⟩ → ⟨e′, σ′⟩"] => "⟨snd e, σ⟩ → ⟨snd e′, σ′⟩",
        "The operand is evaluated to a pair first.";
    CONS1 = "CONS1": ["⟨e₁, σ⟩ → ⟨e₁′, σ′⟩"] => "⟨e₁ :: e₂, σ⟩ → ⟨e₁′ :: e₂, σ′⟩",
        "The head of a list is evaluated before its tail.";
    CONS2 = "CONS2": ["⟨e₂, σ⟩ → ⟨e₂′, σ′⟩"] => "⟨v :: e₂, σ⟩ → ⟨v :: e₂′, σ′⟩",
        "The head is a value, so the tail takes a step.";
    HD1 = "HD1": [] => "⟨hd (v₁ :: v₂), σ⟩ → ⟨v₁, σ⟩",
        "Keep the first element of the list.";
    HD2 = "HD2": [] => "⟨hd nil, σ⟩ → ⟨raise, σ⟩",
        "The empty list has no first element, so this is an exception.";
    HD3 = "HD3": ["⟨e, σ⟩ → ⟨e′, σ′⟩"] => "⟨hd e, σ⟩ → ⟨hd e′, σ′⟩",
        "The operand is evaluated to a list first.";
    TL1 = "TL1": [] => "⟨tl (v₁ :: v₂), σ⟩ → ⟨v₂, σ⟩",
        "Keep all but the first element of the list.";
    TL2 = "TL2": [] => "⟨tl nil, σ⟩ → ⟨raise, σ⟩",
        "The empty list has no tail, so this is an exception.";
    TL3 = "TL3": ["⟨e, σ⟩ → ⟨e′, σ′⟩"] => "⟨tl e, σ⟩ → ⟨tl e′, σ′⟩",
        "The operand is evaluated to a list first.";
    EMPTY1 = "EMPTY1": [] => "⟨isempty nil, σ⟩ → ⟨true, σ⟩",
        "The list is empty.";
    EMPTY2 = "EMPTY2": [] => "⟨isempty (v₁ :: v₂), σ⟩ → ⟨false, σ⟩",
        "The list has an element.";
    EMPTY3 = "EMPTY3": ["⟨e, σ⟩ → ⟨e′, σ′⟩"] => "⟨isempty e, σ⟩ → ⟨isempty e′, σ′⟩",
        "The operand is evaluated to a list first.";
    MATCH1 = "MATCH1": [] => "⟨match nil with nil ⇒ e₁ | x :: y ⇒ e₂, σ⟩ → ⟨e₁, σ⟩",
        "The list is empty, so the arm for nil is kept.";
    MATCH2 = "MATCH2": [] => "⟨match v₁ :: v₂ with nil ⇒ e₁ | x :: y ⇒ e₂, σ⟩ → ⟨{v₁/x}({v₂/y}e₂), σ⟩",
        "The list has a head and a tail, which replace the names in the other arm.";
    MATCH3 = "MATCH3": ["⟨e, σ⟩ → ⟨e′, σ′⟩"] => "⟨match e with nil ⇒ e₁ | x :: y ⇒ e₂, σ⟩ → ⟨match e′ with nil ⇒ e₁ | x :: y ⇒ e₂, σ′⟩",
        "The list is evaluated before an arm is chosen.";
    JUST = "JUST": ["⟨e, σ⟩ → ⟨e′, σ′⟩"] => "⟨just e, σ⟩ → ⟨just e′, σ′⟩",
        "What just holds is evaluated.";
    MAYBE1 = "MAYBE1": [] => "⟨match nothing with nothing ⇒ e₁ | just x ⇒ e₂, σ⟩ → ⟨e₁, σ⟩",
        "There is nothing, so the arm for nothing is kept.";
    MAYBE2 = "MAYBE2": [] => "⟨match just v with nothing ⇒ e₁ | just x ⇒ e₂, σ⟩ → ⟨{v/x}e₂, σ⟩",
        "There is a value, which replaces the name in the other arm.";
    MAYBE3 = "MAYBE3": ["⟨e, σ⟩ → ⟨e′, σ′⟩"] => "⟨match e with nothing ⇒ e₁ | just x ⇒ e₂, σ⟩ → ⟨match e′ with nothing ⇒ e₁ | just x ⇒ e₂, σ′⟩",
        "The maybe is evaluated before an arm is chosen.";
}

rules! {
    CONTROL = "Pipes, exceptions, for, input and output (extension)";
    PIPE1 = "PIPE1": [] => "⟨v |> e, σ⟩ → ⟨e v, σ⟩",
        "The left side is a value, so it becomes the argument of the right.";
    PIPE2 = "PIPE2": ["⟨e₁, σ⟩ → ⟨e₁′, σ′⟩"] => "⟨e₁ |> e₂, σ⟩ → ⟨e₁′ |> e₂, σ′⟩",
        "What is piped is evaluated first.";
    TRY1 = "TRY1": [] => "⟨try v with e, σ⟩ → ⟨v, σ⟩",
        "No exception came, so the handler is dropped.";
    TRY2 = "TRY2": [] => "⟨try raise with e, σ⟩ → ⟨e, σ⟩",
        "The exception is caught, and the handler takes over.";
    TRY3 = "TRY3": ["⟨e₁, σ⟩ → ⟨e₁′, σ′⟩"] => "⟨try e₁ with e₂, σ⟩ → ⟨try e₁′ with e₂, σ′⟩",
        "The guarded part runs first.";
    RAISE = "RAISE": [] => "⟨F[raise], σ⟩ → ⟨raise, σ⟩" if "F is one construct other than try, with □ where it is evaluating",
        "An exception gives up the construct round it, one at each step.";
    DIVIDE_BY_ZERO = "OP/0": [] => "⟨n₁ op 0, σ⟩ → ⟨raise, σ⟩" if "op is / or %, and a try is round it",
        "Division by zero is an exception, where one can be caught.";
    FOR = "FOR": [] => "⟨for (e₁; e₂; e₃) do e₄, σ⟩ → ⟨e₁; while e₂ do (e₄; e₃), σ⟩",
        "A for is its start, and then a while that ends each turn with the step.";
    PRINT1 = "PRINT1": [] => "⟨print n, σ⟩ → ⟨skip, σ⟩" if "n is added to the output",
        "Add the integer to the output, leaving skip.";
    PRINT2 = "PRINT2": ["⟨e, σ⟩ → ⟨e′, σ′⟩"] => "⟨print e, σ⟩ → ⟨print e′, σ′⟩",
        "What is printed is evaluated first.";
    READ = "READ": [] => "⟨read (), σ⟩ → ⟨n, σ⟩" if "n is taken from the input",
        "Take the next integer of the input.";
}

rules! {
    UNTYPED = "Where types are left out (extension)";
    BETA_UNTYPED = "β": [] => "⟨(fn x ⇒ e) v, σ⟩ → ⟨{v/x}e, σ⟩",
        "The argument is a value, so it replaces the parameter in the body.";
    LET1_UNTYPED = "LET1": [] => "⟨let x = v in e₂ end, σ⟩ → ⟨{v/x}e₂, σ⟩",
        "The definition is a value, so it replaces the name in the body.";
    LETREC_UNTYPED = "LETREC": [] => "⟨let rec f = (fn y ⇒ e₁) in e₂ end, σ⟩ → ⟨{(fn y ⇒ let rec f = (fn y ⇒ e₁) in e₁ end)/f}e₂, σ⟩",
        "Replace the name by a function that defines it again inside its own body.";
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
        rule!("OP=", ["b = (n₁ = n₂)"] => "⟨n₁ = n₂, σ⟩ → ⟨b, σ⟩"; "Both operands are numbers, so compare them."),
        operator!("b" = "n" "≠", "Both operands are numbers, so compare them."),
        operator!("b" = "n" "<", "Both operands are numbers, so compare them."),
        operator!("b" = "n" "≤", "Both operands are numbers, so compare them."),
        operator!("b" = "n" ">", "Both operands are numbers, so compare them."),
        operator!("b" = "b" "∧", "Both operands are truth values; the result is true just if both are."),
        operator!("b" = "b" "∨", "Both operands are truth values; the result is true if either is."),
    ],
};

pub const OP: OperatorRules = OperatorRules::new(&OPERATORS, &MORE_OPERATORS);
