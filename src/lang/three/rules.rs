//! The rules, each named after its node of the abstract syntax.

use crate::kernel::semantics::{Rule, rule, rules};

rules! {
    EXPRESSIONS = "Expressions";
    CONST = "const": [] => "⟨const(n), C⟩ → eval(n)", "A constant is its own value, in any context.";
    VAR = "var": [] => "⟨var(v), C⟩ → lookup(v, C)", "A variable has the value of its newest binding in the context.";
    PLUS = "plus": ["⟨E₁, C⟩ → v₁", "⟨E₂, C⟩ → v₂"] => "⟨plus(E₁, E₂), C⟩ → v₁ + v₂", "Evaluate both operands, and add.";
    TIMES = "times": ["⟨E₁, C⟩ → v₁", "⟨E₂, C⟩ → v₂"] => "⟨times(E₁, E₂), C⟩ → v₁ × v₂",
        "Evaluate both operands, and multiply.";
    DIVIDE = "divide": ["⟨E₁, C⟩ → v₁", "⟨E₂, C⟩ → v₂"] => "⟨divide(E₁, E₂), C⟩ → v₁ / v₂",
        "Evaluate both operands, and divide. By zero the result is ⟨abrupt, dividebyzero⟩, which every rule passes on.";
    LET = "let": ["⟨E₁, C⟩ → v₁", "⟨E₂, bind(x, v₁) :: C⟩ → v₂"] => "⟨let(x, E₁, E₂), C⟩ → v₂",
        "Evaluate the definition, and then the body with the name bound to its value.";
    IF_TRUE = "if_true": ["⟨E₁, C⟩ → true", "⟨E₂, C⟩ → v₂"] => "⟨if(E₁, E₂, E₃), C⟩ → v₂",
        "The test is true, so the first branch gives the value.";
    IF_FALSE = "if_false": ["⟨E₁, C⟩ → false", "⟨E₃, C⟩ → v₃"] => "⟨if(E₁, E₂, E₃), C⟩ → v₃",
        "The test is false, so the second branch gives the value.";
}

rules! {
    STATIC_SCOPE = "Functions, with static scope";
    STATIC_FN = "fn": [] => "⟨fn(x, E), C⟩ → (x, C, E)", "A function value keeps the context in which it was made.";
    STATIC_APPLY = "apply": ["⟨E₁, C⟩ → (x, C′, E₃)", "⟨E₂, C⟩ → v₁", "⟨E₃, bind(x, v₁) :: C′⟩ → v₂"] =>
        "⟨apply(E₁, E₂), C⟩ → v₂", "The body runs in the function's own context, with the parameter bound.";
}

rules! {
    DYNAMIC_SCOPE = "Functions, with dynamic scope";
    DYNAMIC_FN = "fn": [] => "⟨fn(x, E), C⟩ → (x, E)", "A function value is only its parameter and its body.";
    DYNAMIC_APPLY = "apply": ["⟨E₁, C⟩ → (x, E₃)", "⟨E₂, C⟩ → v₁", "⟨E₃, bind(x, v₁) :: C⟩ → v₂"] =>
        "⟨apply(E₁, E₂), C⟩ → v₂", "The body runs in the caller's context, with the parameter bound.";
}

rules! {
    EXTENSIONS = "More operators (extension)";
    MINUS = "minus": ["⟨E₁, C⟩ → v₁", "⟨E₂, C⟩ → v₂"] => "⟨minus(E₁, E₂), C⟩ → v₁ - v₂",
        "Evaluate both operands, and subtract.";
    LESS = "less": ["⟨E₁, C⟩ → v₁", "⟨E₂, C⟩ → v₂"] => "⟨less(E₁, E₂), C⟩ → v₁ < v₂", "Evaluate both operands, and compare.";
}

/// This placeholder is shown for an `if` until the test has a value.
pub const IF: &Rule = rule!(
    "if", ["⟨E₁, C⟩ → b", "?"] => "⟨if(E₁, E₂, E₃), C⟩ → v";
    "The test's value will choose between if_true and if_false."
);
