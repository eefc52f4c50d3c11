//! The small-step rules. The slides give them no names, so each is named after its construct.

use crate::kernel::semantics::rules;

rules! {
    STEPS = "Small steps";
    VAR = "var": [] => "ρ ⊢ x → v" if "ρ(x) = v", "Look the variable up in the environment in force here.";
    OP = "op": [] => "ρ ⊢ v₁ o v₂ → v" if "v = v₁ o v₂", "Both operands are values, so apply the operator.";
    OP_LEFT = "op_left": ["ρ ⊢ e₁ → e₁′"] => "ρ ⊢ e₁ o e₂ → e₁′ o e₂", "The left operand goes first.";
    OP_RIGHT = "op_right": ["ρ ⊢ e₂ → e₂′"] => "ρ ⊢ v o e₂ → v o e₂′",
        "The left operand is a value, so the right one takes a step.";
    NOT = "not": [] => "ρ ⊢ not b → b′" if "b′ = ¬b", "The operand is a truth value, so negate it.";
    NOT_OPERAND = "not_operand": ["ρ ⊢ e → e′"] => "ρ ⊢ not e → not e′", "The operand is evaluated first.";
    IF_TRUE = "if_true": [] => "ρ ⊢ if true then e₁ else e₂ → e₁", "The test is true, so the first branch is kept.";
    IF_FALSE = "if_false": [] => "ρ ⊢ if false then e₁ else e₂ → e₂", "The test is false, so the second branch is kept.";
    IF_TEST = "if_test": ["ρ ⊢ e → e′"] => "ρ ⊢ if e then e₁ else e₂ → if e′ then e₁ else e₂",
        "The test is evaluated before either branch.";
    CLOSURE = "closure": [] => "ρ ⊢ λx. e → closure(x, e, ρ)", "A function becomes a value by capturing the environment.";
    LET = "let": [] => "ρ ⊢ let x = e₁ in e₂ → (λx. e₂) e₁", "Naming a value is the same as passing it to a function.";
    APP_ARGUMENT = "app_argument": ["ρ ⊢ e₂ → e₂′"] => "ρ ⊢ e₁ e₂ → e₁ e₂′", "The argument goes first.";
    APP_FUNCTION = "app_function": ["ρ ⊢ e₁ → e₁′"] => "ρ ⊢ e₁ v → e₁′ v",
        "The argument is a value, so the function takes a step.";
    APP_BODY = "app_body": ["ρₑ[v/x] ⊢ e → e′"] => "ρ ⊢ closure(x, e, ρₑ) v → closure(x, e′, ρₑ) v",
        "The body steps inside its closure, in the captured environment with the parameter bound.";
    APP_RETURN = "app_return": [] => "ρ ⊢ closure(x, v′, ρₑ) v → v′",
        "The body has become a value, which is the result of the call.";
}
