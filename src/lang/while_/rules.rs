//! The rules and equations of WHILE, under the notes' names. A rule that the notes lack is named after its construct.

use crate::kernel::semantics::rules;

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

rules! {
    MORE_STRUCTURAL = "Structural operational semantics: what the courses add";
    REPEAT_SOS = "repeat_sos": [] => "⟨repeat S until b, s⟩ ⇒ ⟨S; while ¬b do S, s⟩", "Run the body once, and then as long as the test is false.";
    DO_SOS = "do_sos": [] => "⟨do S while b, s⟩ ⇒ ⟨S; while b do S, s⟩", "Run the body once, and then as long as the test is true.";
    FOR_SOS = "for_sos": [] => "⟨for (S₁; b; S₂) do S, s⟩ ⇒ ⟨S₁; while b do (S; S₂), s⟩", "Start with S₁, and end each turn with S₂.";
    FOR_TT_SOS = "for_tt_sos": [] => "⟨for x := a₁ to a₂ do S, s⟩ ⇒ ⟨S; for x := n to n₂ do S, s[x ↦ n₁]⟩"
        if "A⟦a₁⟧s = n₁ ≤ n₂ = A⟦a₂⟧s and n = n₁ + 1", "x takes its first value. The bounds become numerals, so the body can't change them.";
    FOR_FF_SOS = "for_ff_sos": [] => "⟨for x := a₁ to a₂ do S, s⟩ ⇒ s" if "A⟦a₁⟧s > A⟦a₂⟧s", "No value is left for x, so the loop ends.";
    ASSERT_SOS = "assert_sos": [] => "⟨assert b, s⟩ ⇒ s" if "B⟦b⟧s = tt", "The assertion holds. If it did not, no rule would apply.";
    BEFORE_SOS = "before_sos": [] => "⟨assert b before S, s⟩ ⇒ ⟨S, s⟩" if "B⟦b⟧s = tt", "The assertion holds, so the statement may run.";
    READ_SOS = "read_sos": [] => "⟨read x, s⟩ ⇒ s[x ↦ n]" if "n is the next input", "Take an integer from the input, and give it to x.";
    WRITE_SOS = "write_sos": [] => "⟨write e, s⟩ ⇒ s", "Add the value, or the string, to the output.";
    WRITELN_SOS = "writeln_sos": [] => "⟨writeln, s⟩ ⇒ s", "End the line of output.";
    TRY1_SOS = "try1_sos": ["⟨S₁, s⟩ ⇒ ⟨S₁′, s′⟩"] => "⟨try S₁ catch S₂, s⟩ ⇒ ⟨try S₁′ catch S₂, s′⟩", "The body takes a step, and has more to do.";
    TRY2_SOS = "try2_sos": ["⟨S₁, s⟩ ⇒ s′"] => "⟨try S₁ catch S₂, s⟩ ⇒ s′", "The body finishes, so the handler is dropped.";
    CATCH_SOS = "catch_sos": [] => "⟨try S₁ catch S₂, s⟩ ⇒ ⟨S₂, s⟩" if "S₁ would divide by zero next",
        "The rest of the body is dropped, and the handler starts in the state reached.";
    OR1_SOS = "or1_sos": [] => "⟨S₁ or S₂, s⟩ ⇒ ⟨S₁, s⟩", "The left statement is chosen.";
    OR2_SOS = "or2_sos": [] => "⟨S₁ or S₂, s⟩ ⇒ ⟨S₂, s⟩", "The right statement is chosen.";
    PAR1_SOS = "par1_sos": ["⟨S₁, s⟩ ⇒ ⟨S₁′, s′⟩"] => "⟨S₁ par S₂, s⟩ ⇒ ⟨S₁′ par S₂, s′⟩", "The left statement takes a step, and has more to do.";
    PAR2_SOS = "par2_sos": ["⟨S₁, s⟩ ⇒ s′"] => "⟨S₁ par S₂, s⟩ ⇒ ⟨S₂, s′⟩", "The left statement finishes, which leaves the right.";
    PAR3_SOS = "par3_sos": ["⟨S₂, s⟩ ⇒ ⟨S₂′, s′⟩"] => "⟨S₁ par S₂, s⟩ ⇒ ⟨S₁ par S₂′, s′⟩", "The right statement takes a step, and has more to do.";
    PAR4_SOS = "par4_sos": ["⟨S₂, s⟩ ⇒ s′"] => "⟨S₁ par S₂, s⟩ ⇒ ⟨S₁, s′⟩", "The right statement finishes, which leaves the left.";
    PROTECT_SOS = "protect_sos": [] => "⟨protect S end, s⟩ ⇒ s′" if "⟨S, s⟩ ⇒* s′", "The whole body is one step, so nothing comes between its parts.";
}

rules! {
    MORE_NATURAL = "Natural semantics: what the courses add";
    REPEAT_NS = "repeat_ns": ["⟨S; while ¬b do S, s⟩ → s′"] => "⟨repeat S until b, s⟩ → s′", "Run the body once, and then as long as the test is false.";
    DO_NS = "do_ns": ["⟨S; while b do S, s⟩ → s′"] => "⟨do S while b, s⟩ → s′", "Run the body once, and then as long as the test is true.";
    FOR_NS = "for_ns": ["⟨S₁; while b do (S; S₂), s⟩ → s′"] => "⟨for (S₁; b; S₂) do S, s⟩ → s′", "Start with S₁, and end each turn with S₂.";
    FOR_TT_NS = "for_tt_ns": ["⟨S, s[x ↦ n₁]⟩ → s′", "⟨for x := n to n₂ do S, s′⟩ → s″"] => "⟨for x := a₁ to a₂ do S, s⟩ → s″"
        if "A⟦a₁⟧s = n₁ ≤ n₂ = A⟦a₂⟧s and n = n₁ + 1", "x takes its first value. The bounds become numerals, so the body can't change them.";
    FOR_FF_NS = "for_ff_ns": [] => "⟨for x := a₁ to a₂ do S, s⟩ → s" if "A⟦a₁⟧s > A⟦a₂⟧s", "No value is left for x, so the loop ends.";
    ASSERT_NS = "assert_ns": [] => "⟨assert b, s⟩ → s" if "B⟦b⟧s = tt", "The assertion holds. If it did not, no rule would apply.";
    BEFORE_NS = "before_ns": ["⟨S, s⟩ → s′"] => "⟨assert b before S, s⟩ → s′" if "B⟦b⟧s = tt", "The assertion holds, so the statement may run.";
    READ_NS = "read_ns": [] => "⟨read x, s⟩ → s[x ↦ n]" if "n is the next input", "Take an integer from the input, and give it to x.";
    WRITE_NS = "write_ns": [] => "⟨write e, s⟩ → s", "Add the value, or the string, to the output.";
    WRITELN_NS = "writeln_ns": [] => "⟨writeln, s⟩ → s", "End the line of output.";
    TRY_NS = "try_ns": ["⟨S₁, s⟩ → s′"] => "⟨try S₁ catch S₂, s⟩ → s′", "The body is run. If it ends without failing, the handler is not.";
    CATCH_NS = "catch_ns": ["⟨S₁, s⟩ → fail s′", "⟨S₂, s′⟩ → s″"] => "⟨try S₁ catch S₂, s⟩ → s″", "The body fails, so the handler starts in the state reached.";
    DIV_NS = "div_ns": [] => "⟨S, s⟩ → fail s" if "S divides by zero at once, under a try", "The statement fails, and leaves the state as it is.";
    FAIL_NS = "fail_ns": ["⟨S₁, s′⟩ → fail s″"] => "⟨S, s⟩ → fail s″" if "S₁ is a part of S", "A part fails, so the rest of the statement is dropped.";
    OR1_NS = "or1_ns": ["⟨S₁, s⟩ → s′"] => "⟨S₁ or S₂, s⟩ → s′", "The left statement is chosen.";
    OR2_NS = "or2_ns": ["⟨S₂, s⟩ → s′"] => "⟨S₁ or S₂, s⟩ → s′", "The right statement is chosen.";
}

rules! {
    STATIC_SCOPE = "Blocks and procedures: static scope";
    BLOCK_STATIC = "block_ns": ["⟨Dv, ρ, s⟩ →_D (ρ′, s′)", "ρ′, π′ ⊢ ⟨S, s′⟩ → s″"] => "ρ, π ⊢ ⟨begin Dv Dp S end, s⟩ → s″"
        if "π′ = upd(Dp, ρ′, π)", "Each variable gets a new location, and each procedure keeps both environments.";
    VAR_STATIC = "var_ns": ["⟨Dv, ρ[x ↦ l], s[l ↦ v]⟩ →_D (ρ′, s′)"] => "⟨var x := a; Dv, ρ, s⟩ →_D (ρ′, s′)"
        if "v = A⟦a⟧(s ∘ ρ) and l is new", "x gets a new location, which holds the value.";
    NONE_STATIC = "none_ns": [] => "⟨ε, ρ, s⟩ →_D (ρ, s)", "No declaration is left.";
    CALL_STATIC = "call_ns": ["ρ′, π″ ⊢ ⟨S, s⟩ → s′"] => "ρ, π ⊢ ⟨call p, s⟩ → s′"
        if "π p = (S, ρ′, π′) and π″ = π′[p ↦ π p]",
        "The body sees the variables and procedures of its declaration, and itself.";
}

rules! {
    DYNAMIC_VARIABLES = "Blocks: dynamic variables";
    BLOCK_NS = "block_ns": ["⟨Dv, s⟩ →_D s′", "π′ ⊢ ⟨S, s′⟩ → s″"] => "π ⊢ ⟨begin Dv Dp S end, s⟩ → s″[DV(Dv) ↦ s]"
        if "π′ = upd(Dp, π)", "The declared variables change the state, and get their old values back at the end.";
    VAR_NS = "var_ns": ["⟨Dv, s[x ↦ A⟦a⟧s]⟩ →_D s′"] => "⟨var x := a; Dv, s⟩ →_D s′", "A declaration sets its variable, as an assignment would.";
    NONE_NS = "none_ns": [] => "⟨ε, s⟩ →_D s", "No declaration is left.";
}

rules! {
    STATIC_CALLS = "Procedures: static, with dynamic variables";
    CALL_MIXED = "call_ns": ["π″ ⊢ ⟨S, s⟩ → s′"] => "π ⊢ ⟨call p, s⟩ → s′" if "π p = (S, π′) and π″ = π′[p ↦ π p]",
        "The body sees the procedures of its declaration, and the variables of its caller.";
}

rules! {
    DYNAMIC_CALLS = "Procedures: dynamic scope";
    CALL_DYNAMIC = "call_ns": ["π ⊢ ⟨S, s⟩ → s′"] => "π ⊢ ⟨call p, s⟩ → s′" if "π p = S", "The body sees the variables and procedures of its caller.";
}

rules! {
    MORE_AXIOMATIC = "Axiomatic semantics: what the courses add";
    WHILE_T = "while_t": ["[θ ∧ b] S [θ]"] => "[θ] while b do S [θ ∧ ¬b]" if "θ ∧ b ⇒ V ≥ 0, and S makes V less",
        "The body keeps the invariant. The variant can't fall for ever, so the loop ends.";
    REPEAT_P = "repeat_p": ["{φ} S; while ¬b do S {ψ}"] => "{φ} repeat S until b {ψ}", "It is proved as what it unfolds to.";
    DO_P = "do_p": ["{φ} S; while b do S {ψ}"] => "{φ} do S while b {ψ}", "It is proved as what it unfolds to.";
    FOR_P = "for_p": ["{φ} S₁; while b do (S; S₂) {ψ}"] => "{φ} for (S₁; b; S₂) do S {ψ}", "It is proved as what it unfolds to.";
    ABORT_P = "abort_p": [] => "{true} abort {ψ}", "It has no final state, so anything holds of that.";
    ABORT_T = "abort_t": [] => "[false] abort [ψ]", "It has no final state, so a total proof must show that it is never reached.";
    ASS_T = "ass_t": [] => "[δ ∧ ψ[e/x]] x := e [ψ]" if "δ says that no divisor in e is 0", "The expression must also have a value.";
    ASSERT_P = "assert_p": [] => "{b ∧ ψ} assert b {ψ}", "The assertion must be proved, and changes nothing.";
    BEFORE_P = "before_p": ["{φ} S {ψ}"] => "{b ∧ φ} assert b before S {ψ}", "The assertion must be proved, as well as what the statement needs.";
    OR_P = "or_p": ["{φ} S₁ {ψ}", "{φ} S₂ {ψ}"] => "{φ} S₁ or S₂ {ψ}", "Either may be chosen, so both must give the postcondition.";
}

rules! {
    MORE_EQUATIONS = "Denotational semantics: what the courses add";
    REPEAT_DS = "repeat_ds": [] => "S⟦repeat S until b⟧ = S⟦S; while ¬b do S⟧", "It means what it unfolds to.";
    DO_DS = "do_ds": [] => "S⟦do S while b⟧ = S⟦S; while b do S⟧", "It means what it unfolds to.";
    FOR_DS = "for_ds": [] => "S⟦for (S₁; b; S₂) do S⟧ = S⟦S₁; while b do (S; S₂)⟧", "It means what it unfolds to.";
    FOR_TO_DS = "for_to_ds": [] => "S⟦for x := a₁ to a₂ do S⟧s = turns(x, A⟦a₁⟧s, A⟦a₂⟧s, S⟦S⟧) s", "The bounds are worked out once, so no fixed point is needed.";
    ABORT_DS = "abort_ds": [] => "S⟦abort⟧ = ⊥", "abort means the function that is nowhere defined.";
    ASSERT_DS = "assert_ds": [] => "S⟦assert b⟧ = cond(B⟦b⟧, id, ⊥)", "It is defined only where the assertion holds.";
    BEFORE_DS = "before_ds": [] => "S⟦assert b before S⟧ = cond(B⟦b⟧, S⟦S⟧, ⊥)", "It is defined only where the assertion holds.";
    TURN = "turn": [] => "turns(x, n₁, n₂, g) s = turns(x, n₁ + 1, n₂, g) (g s[x ↦ n₁])" if "n₁ ≤ n₂", "x takes its next value, and the body is applied.";
    NO_TURN = "no_turn": [] => "turns(x, n₁, n₂, g) s = s" if "n₁ > n₂", "No value is left for x.";
}
