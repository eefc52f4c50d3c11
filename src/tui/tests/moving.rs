//! Tests of moving through a run, and from one run to another.

use super::User;

#[test]
fn counts_and_jumps_come_to_the_same_view_by_any_route() {
    let expected = User::example("factorial.l2").press("20G").shows("step 20 of 35").screen();
    for route in ["20l", "G15h", "30Gg19l ", "25llhhhhhh", ":goto 20\n", "10Gssssh11l"] {
        assert_eq!(User::example("factorial.l2").press(route).screen(), expected, "{route}");
    }
}

#[test]
fn switching_semantics_keeps_the_place() {
    let mut user = User::example("sum");
    user.press("8ls").shows("· am ·").shows("«ADD»");
    user.press("ll1s").shows("small-step").shows("l1 := «!l1» - 1");
    let mut user = User::example("factorial.while");
    user.press("5l").shows("«x := x - 1»").press("s").shows("natural").shows("⟨x := x - 1, s₃⟩ → ?");
    user.press("s").shows("«STORE-x»");
}

#[test]
fn bookmarks_survive_a_change_of_semantics() {
    User::example("factorial.while").press("5lmssssg]").shows("sos").shows("step 5 of");
}

#[test]
fn a_breakpoint_stops_once_in_each_call_and_each_iteration() {
    User::example("factorial.l2").press("4Bc").shows("step 5 of").press("c").shows("step 10 of");
    let mut user = User::text("while", "x := 0;\nwhile x < 5 do x := x + 1");
    user.press("2Bc").shows("step 1 of").press("c").shows("step 4 of");
}

#[test]
fn over_and_out_go_both_ways() {
    let mut user = User::example("factorial.l2");
    user.press("6l").shows("5 * «FAT 4»").press("n").shows("«5 * 24»").press("N").shows("5 * FAT «(5 - 1)»");
    user.press("o").shows("«5 * 24»").press("18GO").shows("5 * (4 * (3 * FAT «(3 - 1)»))");
}

#[test]
fn searches_go_both_ways() {
    let mut user = User::example("sum");
    user.press("tt").shows("step 15 of").press("T").shows("step 2 of");
    user.press("4Bc").shows("step 11 of").press("c").shows("step 24 of").press("C").shows("step 11 of");
    user.press(":rule OP+\n").shows("step 21 of").press("r").shows("step 34 of").press(",").shows("step 21 of");
    user.press("wl2\n").shows("step 23 of").shows("◆l2 ↦ 5").press("Wl1\n").shows("step 14 of");
    user.press("/5 + 1\n").shows("step 34 of").press("m").press("g]").shows("step 34 of");
    user.press("/nowhere\n").shows("step 34 of").shows("does not appear");
}

#[test]
fn the_start_state_can_be_changed_in_the_stepper() {
    let mut user = User::example("iterates");
    user.press("ix=3\nG").shows("{x ↦ 1, y ↦ 6}").press(":window x=7..8\n9G").shows("x=8");
    user.press(":loop 4\n").shows("no loop 4");
}

#[test]
fn two_sides_step_together_or_one_at_a_time() {
    let mut user = User::example("scope").sized(100, 30);
    user.shows("first part at step 17").shows("ends with 1").shows("ends with 2");
    user.press("D").shows("«they first part here»");
    user.press("La2l").shows("static  step 17").shows("dynamic » step 19");
}

#[test]
fn a_counterexample_can_be_run_with_its_assertions_checked() {
    let mut user = User::example("weak-invariant");
    user.press("G").shows("refuted").press("X").shows("counterexample");
    user.press("G").shows("✓ holds").shows("✗ fails").shows("line 3 failed").press("X").shows("hoare");
}

#[test]
fn a_breakpoint_goes_to_a_line_that_has_a_step() {
    let mut user = User::text("while", "x := 1;\n\nif x = 1 then\n  y := 2\nelse\n  y := 3;\nz := 4\n-- the end");
    user.press("2B").shows("no step is on line 2, so a breakpoint is on line 3");
    user.press("5B").shows("a breakpoint is on line 7").press("8B").shows("on line 8 or later");
    user.press("6B").shows("no step of this run is on that line");
    user.press("c").shows("step 1 of").press("c").shows("step 3 of");
}

#[test]
fn input_is_asked_for_once_and_the_output_steps_back() {
    let mut user = User::text("l2", "print 11; print (read () * 100); print (read () * 100)");
    user.shows("Output").press("G").shows("input:").press("h").hides("input:").shows("step 1 of");
    user.press("l").shows("input:").press("1.5\n").shows("not an integer");
    user.press("7\n").shows("step 3 of").press("G").shows("700").press("-9\n");
    user.press("G").shows("-900").shows("done in").press("g").hides("700").hides("input:");
    user.press("G").shows("-900").hides("input:");
}

#[test]
fn an_exception_drops_cells_until_the_handler_is_on_top() {
    let mut user = User::example("exceptions.l2");
    user.press(":rule RAISE\n").shows("⚑ handler").shows("DOWN 2").press(":semantics small-step\n").shows("TRY2");
    User::example("exceptions.l2").press(":rule RAISE\nll").shows("DOWN 1").hides("DOWN 0");
    user.shows("⚑ handler").hides("╌ DOWN").press("l").hides("⚑ handler");
}

#[test]
fn a_small_screen_keeps_the_handler_visible_and_fills_its_outline() {
    for keys in [":rule RAISE\n", ":semantics small-step\n:rule RAISE\n"] {
        User::example("exceptions.l2").sized(60, 16).press(keys).shows("… ⚑ handler");
    }
    User::example("environments.l2").sized(60, 16).press("14G").shows("BS-NUM").shows("x + k ⇓ ?");
}
