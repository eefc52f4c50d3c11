//! The rules and equations of WHILE, under the notes' names.

use crate::semantics::rules;

rules! {
    STRUCTURAL = "Structural operational semantics";
    ASS_SOS = "ass_sos": [] => "⟨x := a, s⟩ ⇒ s[x ↦ A⟦a⟧s]", "Evaluate the expression, and give x its value.";
    SKIP_SOS = "skip_sos": [] => "⟨skip, s⟩ ⇒ s", "skip finishes at once, in the same state.";
    COMP1_SOS = "comp1_sos": ["⟨S₁, s⟩ ⇒ ⟨S₁′, s′⟩"] => "⟨S₁; S₂, s⟩ ⇒ ⟨S₁′; S₂, s′⟩",
        "The first statement takes a step, and has more to do.";
    COMP2_SOS = "comp2_sos": ["⟨S₁, s⟩ ⇒ s′"] => "⟨S₁; S₂, s⟩ ⇒ ⟨S₂, s′⟩", "The first statement finishes, which leaves the second.";
    IF_TT_SOS = "if_tt_sos": [] => "⟨if b then S₁ else S₂, s⟩ ⇒ ⟨S₁, s⟩" if "B⟦b⟧s = tt", "The test is true, so the first branch is kept.";
    IF_FF_SOS = "if_ff_sos": [] => "⟨if b then S₁ else S₂, s⟩ ⇒ ⟨S₂, s⟩" if "B⟦b⟧s = ff", "The test is false, so the second branch is kept.";
    WHILE_SOS = "while_sos": [] => "⟨while b do S, s⟩ ⇒ ⟨if b then (S; while b do S) else skip, s⟩",
        "Unfold one turn: test, then either the body and the loop again, or skip.";
}

rules! {
    NATURAL = "Natural semantics";
    ASS_NS = "ass_ns": [] => "⟨x := a, s⟩ → s[x ↦ A⟦a⟧s]", "Evaluate the expression, and give x its value.";
    SKIP_NS = "skip_ns": [] => "⟨skip, s⟩ → s", "skip leaves the state as it is.";
    COMP_NS = "comp_ns": ["⟨S₁, s⟩ → s′", "⟨S₂, s′⟩ → s″"] => "⟨S₁; S₂, s⟩ → s″", "The second statement starts where the first ends.";
    IF_TT_NS = "if_tt_ns": ["⟨S₁, s⟩ → s′"] => "⟨if b then S₁ else S₂, s⟩ → s′" if "B⟦b⟧s = tt",
        "The test is true, so the first branch gives the final state.";
    IF_FF_NS = "if_ff_ns": ["⟨S₂, s⟩ → s′"] => "⟨if b then S₁ else S₂, s⟩ → s′" if "B⟦b⟧s = ff",
        "The test is false, so the second branch gives the final state.";
    WHILE_TT_NS = "while_tt_ns": ["⟨S, s⟩ → s′", "⟨while b do S, s′⟩ → s″"] => "⟨while b do S, s⟩ → s″" if "B⟦b⟧s = tt",
        "The test is true, so run the body, and then the whole loop again.";
    WHILE_FF_NS = "while_ff_ns": [] => "⟨while b do S, s⟩ → s" if "B⟦b⟧s = ff", "The test is false, so the loop ends here.";
}

rules! {
    AXIOMATIC = "Axiomatic semantics";
    SKIP_P = "skip_p": [] => "{φ} skip {φ}", "What holds after skip held before it.";
    ASS_P = "ass_p": [] => "{ψ[e/x]} x := e {ψ}", "What is to hold of x afterwards must hold of the expression beforehand.";
    COMP_P = "comp_p": ["{φ} S₁ {θ}", "{θ} S₂ {ψ}"] => "{φ} S₁; S₂ {ψ}",
        "Work from the end: what the second part needs, the first must give.";
    IF_P = "if_p": ["{φ ∧ b} S₁ {ψ}", "{φ ∧ ¬b} S₂ {ψ}"] => "{φ} if b then S₁ else S₂ {ψ}",
        "Each branch must give the postcondition, and may use the test's outcome.";
    WHILE_P = "while_p": ["{θ ∧ b} S {θ}"] => "{θ} while b do S {θ ∧ ¬b}",
        "The body keeps the invariant, so it still holds when the test fails.";
    CONS_P = "cons_p": ["{φ} S {ψ}"] => "{φ′} S {ψ′}" if "φ′ ⇒ φ and ψ ⇒ ψ′",
        "A precondition may be made stronger, and a postcondition weaker.";
}

rules! {
    EQUATIONS = "Denotational semantics";
    ASS_DS = "ass_ds": [] => "S⟦x := a⟧s = s[x ↦ A⟦a⟧s]", "An assignment means the function that updates x.";
    SKIP_DS = "skip_ds": [] => "S⟦skip⟧ = id", "skip means the identity.";
    COMP_DS = "comp_ds": [] => "S⟦S₁; S₂⟧ = S⟦S₂⟧ ∘ S⟦S₁⟧", "A sequence means a composition, with the first statement on the right.";
    IF_DS = "if_ds": [] => "S⟦if b then S₁ else S₂⟧ = cond(B⟦b⟧, S⟦S₁⟧, S⟦S₂⟧)", "A conditional means a choice between two functions.";
    WHILE_DS = "while_ds": [] => "S⟦while b do S⟧ = FIX F" if "F g = cond(B⟦b⟧, g ∘ S⟦S⟧, id)",
        "A loop means the least fixed point of F, which adds one turn to any meaning g.";
}

rules! {
    APPLYING = "Working with a meaning";
    ITERATE = "iterate": [] => "Fⁿ⁺¹⊥ = F (Fⁿ⊥)" if "F⁰⊥ = ⊥",
        "Fⁿ⊥ is defined where the loop ends within n tests. FIX F is their union.";
    COMPOSE = "compose": [] => "(g₂ ∘ g₁) s = g₂ (g₁ s)", "The function on the right is applied first.";
    COND = "cond": [] => "cond(p, g₁, g₂) s = gᵢ s" if "i is 1 where p s = tt, and 2 where p s = ff", "The test chooses a function.";
    FIX = "fix": [] => "(FIX F) s = F (FIX F) s", "Unfold the fixed point. After n unfoldings, Fⁿ⊥ would have done as well.";
    ID = "id": [] => "id s = s", "The identity gives the state back.";
}
