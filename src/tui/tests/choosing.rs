//! Tests of choices, and of the list of endings.

use crossterm::event::KeyCode;

use super::User;

#[test]
fn a_choice_lists_its_ways_and_keeps_the_one_taken() {
    let mut user = User::text("while", "k := 11 or k := 22; skip");
    user.shows(" Ways ").shows("or1_sos").shows("or2_sos").shows("1 of 2");
    user.key(KeyCode::Down);
    user.shows("2 of 2").press("G").shows("k ↦ 22").press("g").shows("2 of 2");
    user.press("1VG").shows("k ↦ 11").press("V").shows("no choice");
}

#[test]
fn four_keys_find_a_lost_update() {
    let mut user = User::example("race");
    user.press("Y").shows("3 endings").press("j\n").shows("done in").shows("c ↦ 1").hides("c ↦ 2");
    user.press("gG").shows("c ↦ 1");
}

#[test]
fn a_predicted_way_is_right_and_is_taken() {
    let mut user = User::text("while", "k := 11 or k := 22");
    user.press("P").hides("or2_sos").press("A⟨k := 22, {k ↦ 0}⟩\n").press("PG").shows("k ↦ 22");
}

#[test]
fn two_scope_rules_side_by_side_show_where_they_differ() {
    let mut user = User::example("scopes");
    user.shows("r ↦ 7").shows("r ↦ 8").press("D").shows("they first part here").shows("call_ns");
}
