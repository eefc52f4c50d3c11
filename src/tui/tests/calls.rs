//! Tests of moving from call to call, and of the tree of calls.

use super::{SORT, User};

#[test]
fn the_keys_go_from_call_to_call_and_back_to_steps_at_the_same_place() {
    let mut user = User::text("l2", SORT);
    user.press("J").shows("by call");
    for step in [2, 7, 12, 17, 20, 22] {
        user.press("l").shows(&format!("step {step} of 40"));
    }
    user.press("h").shows("step 20 of").press("J").hides(" Calls ").shows("step 20 of").press("l").shows("step 21 of");
}

#[test]
fn the_chain_has_the_stops_so_far_and_the_next() {
    let mut user = User::text("l2", SORT);
    user.press("22GJ").shows("→* ‹INSERT 3› (SORT [1, 2])").shows("→* ‹INSERT 3› «(‹INSERT 1› [2])»");
    user.shows("→* ‹INSERT 3› [1, 2]").shows("in 4 steps");
}

#[test]
fn the_tree_has_each_call_so_far_with_its_result() {
    let mut user = User::text("l2", SORT);
    user.press("22GJ").shows(" SORT [3, 1, 2] = ?").shows("├ SORT [2] = [2]").shows("│ └ INSERT 2 [] = [2]");
    user.hides("INSERT 3 [1, 2]").press("G").shows("SORT [3, 1, 2] = [1, 2, 3]");
}

#[test]
fn every_semantics_of_a_program_has_the_same_tree() {
    for semantics in ["small-step", "am", "natural"] {
        let mut user = User::text("l2", SORT).sized(120, 40);
        user.press(&format!(":semantics {semantics}\nJG"));
        user.shows("SORT [3, 1, 2] = [1, 2, 3]").shows("INSERT 1 [2] = [1, 2]").shows("SORT [] = []");
    }
}

#[test]
fn other_languages_have_calls_too() {
    User::example("map.fun").sized(120, 40).press("JG").shows(" Calls ").shows("[7, 8] = [14, 16]");
    User::example("scope").sized(160, 40).press("JG").shows("F 0 = 1").shows(" 0 = 2");
    User::text("lambda", "let sq = λx. x * x + x * x in sq (sq 1)").press("JG").shows("SQ 1 = 2").shows("SQ 2 = 8");
}

#[test]
fn typing_takes_single_steps_and_the_calls_come_back_after_it() {
    let mut user = User::text("l2", SORT);
    user.press("J:semantics types\ngl").shows("step 1 of").hides("by call").press("J").shows("`types` makes no calls");
    user.press(":semantics natural\n").shows("· by call");
}

#[test]
fn each_test_of_a_loop_is_a_stop() {
    let mut user = User::text("while", "x := 2; while 1 <= x do x := x - 1");
    user.press("J");
    for step in [1, 4, 7, 10] {
        user.press("l").shows(&format!("step {step} of 10"));
    }
}

#[test]
fn the_keys_can_stop_before_chosen_rules() {
    let mut user = User::example("factorial.l2");
    user.press(":by IF1\nl").shows("by IF1").shows("«if true then 1");
    user.press(":by IFF1\n").shows("IF1");
}

#[test]
fn a_prediction_hides_the_next_stop_until_it_is_answered() {
    let mut user = User::text("l2", SORT);
    user.press("22GJP").shows("→* ?").hides("‹INSERT 3› [1, 2]");
    user.press("A‹INSERT 3› [1, 2]\n").shows("✓ right");
}

#[test]
fn a_deep_recursion_shows_its_newest_calls() {
    let deep = "let rec s n = if n = 0 then 0 else n + s (n - 1) in s 100000 end";
    User::text("l2", deep).press("250001GJ").shows("S 50000 = ?").shows("S 50001 = ?");
}
