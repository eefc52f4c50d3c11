//! What the panes show.

use super::User;

#[test]
fn screens() {
    let screens = [
        User::example("sum").press("8l").screen(),
        User::example("sum").sized(60, 16).press("8l").screen(),
        User::example("factorial.l2").press("f17l").screen(),
        User::example("swap.while").press("5l").screen(),
        User::example("polymorphism").press("6l").screen(),
        User::example("iterates").press("11l").screen(),
        User::example("weak-invariant").press("G").screen(),
        User::example("strategies").sized(100, 30).press("D").screen(),
        User::example("stuck").press("G").screen(),
        User::text("l2", "if true\nthen 1").screen(),
    ];
    insta::assert_snapshot!(screens.join("\n"));
}

#[test]
fn the_origin_is_marked_inside_a_function_after_substitution() {
    User::example("increment.l2")
        .press("l")
        .shows("{10/x}")
        .press("l")
        .shows("=> «x»")
        .shows("«+ 1» in")
        .shows("«10 + 1»")
        .shows("«ADD»");
}

#[test]
fn the_last_screen_says_how_the_run_ended() {
    User::example("cycle").press("G").shows("a cycle of period 6");
    User::example("abrupt").press("G").shows("dividebyzero");
    User::example("occurs").press("G").shows("occurs in");
    User::example("factorial.while").press("G").shows("natural (in 25 steps) and am");
    User::text("while", "while true do x := x + 1").shows("+").press("123456G").shows("step 123,456 of");
}

#[test]
fn a_small_screen_keeps_what_matters() {
    User::example("iterates")
        .sized(60, 16)
        .press("9l")
        .shows("F g = cond(")
        .shows("F²⊥")
        .shows("F³⊥")
        .shows("final (x,y)");
    User::example("scope").sized(60, 16).shows("ends with 1").shows("ends with 2").press("H").shows("History");
    User::text("l2", "a_very_long_name_for_the_sum_of_all_that := 12345; skip").press("l").shows("a_v…hat ↦ 12345");
}

#[test]
fn panes_hide_zoom_and_fold() {
    User::example("sum")
        .press("F")
        .hides("AM code")
        .press("v3\x1b")
        .shows("AM code")
        .press("H")
        .shows("History")
        .press("\tz")
        .hides("Redex");
    let mut user = User::example("swap.while");
    user.press("Gd").shows("⟨z := x, s₀⟩").press("j\n").hides("⟨z := x, s₀⟩").press("\n").shows("⟨z := x, s₀⟩");
}

#[test]
fn the_redex_stays_in_view_in_a_deep_context_and_a_long_loop() {
    let deep = "let rec s:int -> int = (fn n:int => if n = 0 then 0 else n + s (n - 1)) in s 200000 end";
    User::text("l2", deep).press("900003G").shows("«20000 = 0»").shows("«EQ»");
    User::text("while", "while x < 300000 do x := x + 1").press("s600001G").shows("«⟨x := x + 1, s₂₀₀₀₀₀⟩ → ?»");
}
