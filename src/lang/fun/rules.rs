//! The notes' two sets of big-step rules, their sugar, and the same strategies as reductions.
//! The notes give them no names, so each is named after its construct.

use crate::kernel::semantics::{Rule, rule, rules};

rules! {
    EITHER_WAY = "Evaluation, under either strategy";
    CANONICAL = "canonical": [] => "z ⇒ z", "A canonical form is its own result.";
    OP = "operator": ["e₁ ⇒ [i₁]", "e₂ ⇒ [i₂]"] => "e₁ bop e₂ ⇒ [i₁ bop i₂]" if "i₂ ≠ 0 for div and mod",
        "Evaluate both operands, and apply the operator.";
    NEGATE = "negate": ["e ⇒ [i]"] => "-e ⇒ [-i]", "Evaluate the operand, and change its sign.";
    IF_TRUE = "if_true": ["e₁ ⇒ True", "e₂ ⇒ z"] => "if e₁ then e₂ else e₃ ⇒ z",
        "The test is True, so the first branch gives the result.";
    IF_FALSE = "if_false": ["e₁ ⇒ False", "e₃ ⇒ z"] => "if e₁ then e₂ else e₃ ⇒ z",
        "The test is False, so the second branch gives the result.";
    LIST_NIL = "listcase_nil": ["e ⇒ nil", "e₁ ⇒ z"] => "listcase e of (e₁, e₂) ⇒ z",
        "The list is empty, so the first branch gives the result.";
}

rules! {
    BY_VALUE = "Call by value";
    V_APPLY = "apply": ["e ⇒ λv. ê", "e′ ⇒ z′", "ê[z′/v] ⇒ z"] => "e e′ ⇒ z",
        "Evaluate the function and the argument, then the body with the argument's result put in.";
    V_NOT = "not": ["e ⇒ [b]"] => "¬e ⇒ [¬b]", "Evaluate the operand, and negate it.";
    V_LOGIC = "connective": ["e₁ ⇒ [b₁]", "e₂ ⇒ [b₂]"] => "e₁ bop e₂ ⇒ [b₁ bop b₂]" if "bop ∈ {∨, ∧}",
        "Both operands are evaluated, even where the first would settle it.";
    V_TUPLE = "tuple": ["e₁ ⇒ z₁", "…", "eₙ ⇒ zₙ"] => "⟨e₁, …, eₙ⟩ ⇒ ⟨z₁, …, zₙ⟩", "Evaluate every component.";
    V_PROJECT = "project": ["e ⇒ ⟨z₁, …, zₙ⟩"] => "e.k ⇒ zₖ" if "1 ≤ k ≤ n", "Evaluate the tuple, and take its component.";
    V_INJECT = "inject": ["e ⇒ z"] => "@k e ⇒ @k z", "Evaluate what is tagged.";
    V_SUM = "sumcase": ["e ⇒ @k z", "eₖ z ⇒ z′"] => "sumcase e of (e₁, …, eₙ) ⇒ z′" if "k ≤ n",
        "The tag chooses a branch, which is applied to what was tagged.";
    V_CONS = "cons": ["e ⇒ z", "e′ ⇒ z′"] => "e :: e′ ⇒ z :: z′", "Evaluate the head and the tail.";
    V_LIST = "listcase_cons": ["e ⇒ z :: z′", "e₂ z z′ ⇒ z″"] => "listcase e of (e₁, e₂) ⇒ z″",
        "The second branch is applied to the head and the tail.";
    V_LETREC = "letrec": ["(λv₁ … vₙ. e) (λu₁. e₁*) … (λuₙ. eₙ*) ⇒ z"] => "letrec v₁ ≡ λu₁. e₁, …, vₙ ≡ λuₙ. eₙ in e ⇒ z"
        if "eᵢ* is the same letrec with the body eᵢ", "Bind each name to its function, whose body defines them all again.";
}

rules! {
    BY_NAME = "Call by name";
    N_APPLY = "apply": ["e ⇒ λv. ê", "ê[e′/v] ⇒ z"] => "e e′ ⇒ z",
        "Evaluate the function, then its body with the argument put in unevaluated.";
    N_PROJECT = "project": ["e ⇒ ⟨e₁, …, eₙ⟩", "eₖ ⇒ z"] => "e.k ⇒ z" if "1 ≤ k ≤ n",
        "Evaluate the tuple, and then only the component that is wanted.";
    N_SUM = "sumcase": ["e ⇒ @k e′", "eₖ e′ ⇒ z"] => "sumcase e of (e₁, …, eₙ) ⇒ z" if "k ≤ n",
        "The tag chooses a branch, which is applied to what was tagged, unevaluated.";
    N_LIST = "listcase_cons": ["e ⇒ e′ :: e″", "e₂ e′ e″ ⇒ z"] => "listcase e of (e₁, e₂) ⇒ z",
        "The second branch is applied to the head and the tail, unevaluated.";
    N_REC = "rec": ["e (rec e) ⇒ z"] => "rec e ⇒ z", "The fixed point of a function is that function applied to it.";
}

rules! {
    SUGAR = "Sugar";
    LET = "let": [] => "let p₁ ≡ e₁, …, pₙ ≡ eₙ in e ≐ (λp₁ … pₙ. e) e₁ … eₙ",
        "A definition is sugar for passing its value to a function.";
    PATTERN = "pattern": [] => "λ⟨p₁, …, pₙ⟩. e ≐ λv. let p₁ ≡ v.1, …, pₙ ≡ v.n in e",
        "A tuple pattern is sugar for projecting each component.";
}

rules! {
    SUGAR_BY_NAME = "Sugar under call by name";
    N_NOT = "not": [] => "¬e ≐ if e then False else True", "Negation is sugar for a conditional.";
    N_OR = "or": [] => "e ∨ e′ ≐ if e then True else e′", "As a conditional, it evaluates the right side only if it must.";
    N_AND = "and": [] => "e ∧ e′ ≐ if e then e′ else False", "As a conditional, it evaluates the right side only if it must.";
    N_LETREC = "letrec": [] => "letrec p ≡ e₁ in e ≐ let p ≡ rec (λp. e₁) in e",
        "Recursion is sugar for a fixed point. Several definitions make one tuple.";
}

rules! {
    STEPS_EITHER_WAY = "Reductions, under either strategy (extension)";
    OP_STEP = "operator": [] => "i₁ bop i₂ → [i₁ bop i₂]" if "i₂ ≠ 0 for div and mod",
        "Both operands are numbers, so apply the operator.";
    NEGATE_STEP = "negate": [] => "-(i) → [-i]", "The operand is a number, so change its sign.";
    IF_TRUE_STEP = "if_true": [] => "if True then e₂ else e₃ → e₂", "The test is True, so the first branch is kept.";
    IF_FALSE_STEP = "if_false": [] => "if False then e₂ else e₃ → e₃", "The test is False, so the second branch is kept.";
    LIST_NIL_STEP = "listcase_nil": [] => "listcase nil of (e₁, e₂) → e₁", "The list is empty, so the first branch is kept.";
    IN_FUNCTION = "in_function": ["e₁ → e₁′"] => "e₁ e₂ → e₁′ e₂", "The function is reduced first.";
    IN_OPERAND = "in_operand": ["e₁ → e₁′"] => "e₁ bop e₂ → e₁′ bop e₂",
        "The left operand is reduced first, and so is the only one of -e, ¬e or e.k.";
    IN_RIGHT = "in_right": ["e₂ → e₂′"] => "z bop e₂ → z bop e₂′", "The left operand is canonical, so the right one takes a step.";
    IN_TEST = "in_test": ["e₁ → e₁′"] => "if e₁ then e₂ else e₃ → if e₁′ then e₂ else e₃",
        "The test is reduced before either branch.";
    IN_CASE = "in_case": ["e → e′"] => "sumcase e of (…) → sumcase e′ of (…)",
        "What sumcase or listcase inspects is reduced first.";
}

rules! {
    STEPS_BY_VALUE = "Reductions by value (extension)";
    V_APPLY_STEP = "apply": [] => "(λv. e) z → e[z/v]", "The argument is canonical, so it replaces the parameter in the body.";
    V_NOT_STEP = "not": [] => "¬b → [¬b]", "The operand is a truth value, so negate it.";
    V_LOGIC_STEP = "connective": [] => "b₁ bop b₂ → [b₁ bop b₂]" if "bop ∈ {∨, ∧}",
        "Both operands are truth values, so combine them.";
    V_PROJECT_STEP = "project": [] => "⟨z₁, …, zₙ⟩.k → zₖ" if "1 ≤ k ≤ n", "Take the tuple's component.";
    V_SUM_STEP = "sumcase": [] => "sumcase @k z of (e₁, …, eₙ) → eₖ z" if "k ≤ n",
        "The tag chooses a branch, which is applied to what was tagged.";
    V_LIST_STEP = "listcase_cons": [] => "listcase z :: z′ of (e₁, e₂) → e₂ z z′",
        "The second branch is applied to the head and the tail.";
    V_LETREC_STEP = "letrec": [] => "letrec v₁ ≡ λu₁. e₁, … in e → (λv₁ … vₙ. e) (λu₁. e₁*) … (λuₙ. eₙ*)"
        if "eᵢ* is the same letrec with the body eᵢ", "Pass each name its function, whose body defines them all again.";
    IN_ARGUMENT = "in_argument": ["e₂ → e₂′"] => "(λv. e₁) e₂ → (λv. e₁) e₂′", "The argument is reduced before the call.";
    IN_COMPONENT = "in_component": ["e → e′"] => "⟨z₁, …, e, …⟩ → ⟨z₁, …, e′, …⟩",
        "The parts of a tuple, a list or an alternative are reduced from left to right.";
}

rules! {
    STEPS_BY_NAME = "Reductions by name (extension)";
    N_APPLY_STEP = "apply": [] => "(λv. e) e′ → e[e′/v]", "The argument replaces the parameter as it is, unevaluated.";
    N_PROJECT_STEP = "project": [] => "⟨e₁, …, eₙ⟩.k → eₖ" if "1 ≤ k ≤ n", "Take the component; the others are never evaluated.";
    N_SUM_STEP = "sumcase": [] => "sumcase @k e of (e₁, …, eₙ) → eₖ e" if "k ≤ n",
        "The tag chooses a branch, which is applied to what was tagged.";
    N_LIST_STEP = "listcase_cons": [] => "listcase e :: e′ of (e₁, e₂) → e₂ e e′",
        "The second branch is applied to the head and the tail, unevaluated.";
    N_REC_STEP = "rec": [] => "rec e → e (rec e)", "The fixed point of a function is that function applied to it.";
}

/// This placeholder is shown for an `if` until the test has a result.
pub const IF: &Rule = rule!(
    "if", ["e₁ ⇒ [b]", "?"] => "if e₁ then e₂ else e₃ ⇒ z";
    "The test's result will choose between if_true and if_false."
);

/// This placeholder is shown for a `listcase` until the list has a result.
pub const LIST: &Rule = rule!(
    "listcase", ["e ⇒ z′", "?"] => "listcase e of (e₁, e₂) ⇒ z";
    "The list's form will choose between listcase_nil and listcase_cons."
);
