//! Tests of the picture of calls, closures and cells.

use super::User;

const SHARED: &str = "\
let total = new 0 in
let adder = fn step => fn u => total := !total + step in
let small = adder 1 in
let big = adder 10 in
  small skip; big skip; !total
end end end end";

#[test]
fn pictures() {
    let screens = [
        User::example("accounts").press("36G").screen(),
        User::text("l2", SHARED).press("14G").screen(),
        User::text("l2", SHARED).sized(100, 36).press(":semantics natural\n50G").screen(),
        User::text("three", "let val n = 1 in let val add = fn x => x + n in let val n = 2 in add 0 end end end")
            .press("15G")
            .screen(),
    ];
    insta::assert_snapshot!(screens.join("\n"));
}

#[test]
fn a_key_gives_the_plain_lists_back() {
    let mut user = User::text("l2", SHARED);
    user.press("14G").shows("Environment and store").hides("l1 ↦ 1");
    user.press("U").hides("Environment and store").shows("l1 ↦ 1").press("U").shows("Environment and store");
}

#[test]
fn a_run_without_cells_or_closures_has_no_picture() {
    User::example("factorial.l2").hides("Environment and store").press("U").shows("there is a picture only for");
}

#[test]
fn a_cell_that_nothing_reaches_is_marked() {
    let mut user = User::text("l2", "let lost = new 1 in !lost end + let kept = new 2 in !kept + 3 end").sized(120, 36);
    user.press("2G").hides("unused").press("5G").shows("unused");
}

#[test]
fn a_deep_recursion_counts_the_calls_that_have_no_room() {
    let deep = "let r = new 0 in let rec s n = if n = 0 then !r else n + s (n - 1) in s 5000 end end";
    User::text("l2", deep).sized(100, 30).press("20004G").shows("╭ S 1000 ").shows(" 4,000 more ");
}

#[test]
fn a_box_keeps_its_place_from_step_to_step() {
    let mut user = User::example("accounts").sized(100, 30);
    let place_of_bob = |screen: String| {
        let found = screen.lines().enumerate().find_map(|(row, line)| Some((row, line.split_once("╭ BOB ─")?.0)));
        found.map(|(row, before)| (row, before.chars().filter(|c| !"«»".contains(*c)).count()))
    };
    let first = place_of_bob(user.press("20G").screen());
    assert!(first.is_some());
    (0..30).for_each(|_| assert_eq!(place_of_bob(user.press("l").screen()), first));
}
