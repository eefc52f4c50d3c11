//! Tests of what the panes show.

use ratatui::buffer::Cell;
use ratatui::style::{Color, Modifier};
use regex::{Captures, Regex};

use super::{POWER, SORT, User, assert_in_docs};
use crate::workbench::examples::EXAMPLES;
use crate::workbench::load::pane_names::{PANE_TITLES, panes_called};

#[test]
fn screens() {
    let screens = [
        User::example("sum").press("8l").screen(),
        User::example("sum").sized(60, 16).press("8l").screen(),
        User::example("factorial.l2").press("17l").screen(),
        User::example("factorial.l2").press("s27G").screen(),
        User::text("l2", SORT).press("22G").screen(),
        User::text("l2", SORT).press("22GJ").screen(),
        User::example("twice.l2").press("14l").screen(),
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
    let mut user = User::example("increment.l2");
    user.press("l").shows("{10/x}").press("l").shows("=> «x + 1»").shows("«10 + 1»").shows("«ADD»");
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
    let mut user = User::example("iterates").sized(60, 16);
    user.press("9l").shows("F g = cond(").shows("F²⊥").shows("F³⊥").shows("final (x,y)");
    User::example("scope").sized(60, 16).shows("ends with 1").shows("ends with 2").press("H").shows("History");
    User::text("l2", "a_very_long_name_for_the_sum_of_all_that := 12345; skip").press("l").shows("that ↦ 12345");
}

#[test]
fn panes_hide_zoom_and_fold() {
    let mut user = User::example("sum");
    user.press("F").hides("AM code").press(":pane am code\n").shows("AM code");
    user.press("H").shows("History").press("\tz").hides("Redex");
    let mut user = User::example("swap.while");
    user.press("Gd").shows("⟨z := x, s₀⟩").press("j\n").hides("⟨z := x, s₀⟩").press("\n").shows("⟨z := x, s₀⟩");
}

#[test]
fn the_redex_stays_in_view_in_a_deep_context_and_a_long_loop() {
    let deep = "let rec s:int -> int = (fn n:int => if n = 0 then 0 else n + s (n - 1)) in s 200000 end";
    User::text("l2", deep).press("900003G").shows("«20000 = 0»").shows("«EQ»");
    User::text("while", "while x < 300000 do x := x + 1").press("s600001G").shows("«⟨x := x + 1, s₂₀₀₀₀₀⟩ → ?»");
}

#[test]
fn the_essential_panes_stay_on_a_small_screen_and_when_presenting() {
    let mut presenter = User::text("l2", POWER);
    presenter.stepper.state.display.presents = true;
    for mut user in [User::text("l2", POWER).sized(60, 16), presenter] {
        for _ in 0..46 {
            user.shows(" Source ").shows(" Redex ").shows(" Environment ").shows(" AM stack ").press("l");
        }
        user.press("gs").shows(" Source ").shows(" Environment ").shows(" AM stack ");
    }
}

#[test]
fn the_borders_seldom_move_during_a_loop() {
    let mut user = User::example("sum");
    let mut areas = || {
        user.press("l").screen();
        user.stepper.map.areas.clone()
    };
    let first = areas();
    assert!((0..40).filter(|_| areas() != first).count() <= 4);
}

#[test]
fn the_stack_has_a_bar_for_each_call_before_and_after() {
    let mut user = User::example("factorial.l2");
    user.press("s27G").shows("after ACCESS-y").shows("╌ FAT 3 ╌ then MULT, ρ₃").shows("╌ FAT 4 ╌").shows("↩UNBIND");
}

#[test]
fn a_letter_has_one_colour_in_the_rule_and_in_the_redex() {
    let buffer = User::text("l2", "if false then 7 else 8").buffer();
    let background = |cell: &Cell| if cell.modifier.contains(Modifier::REVERSED) { cell.fg } else { cell.bg };
    let backgrounds =
        |symbol| -> Vec<_> { buffer.content.iter().filter(|cell| cell.symbol() == symbol).map(background).collect() };
    let (second, third) = (backgrounds("₂"), backgrounds("₃"));
    let tied = |backgrounds: &[Color]| *backgrounds.iter().find(|background| **background != Color::Reset).unwrap();
    assert_ne!(tied(&second), tied(&third));
    assert!(backgrounds("7").contains(&tied(&second)) && backgrounds("8").contains(&tied(&third)));
}

#[test]
fn an_empty_table_is_replaced_by_another_listing() {
    User::example("iterates").shows("Equations").press("11l").shows("Iterates");
}

#[test]
fn a_space_separates_the_gallerys_columns() {
    let screen = User::example("sum").sized(140, 90).press("E").screen();
    EXAMPLES.iter().for_each(|example| assert!(screen.replace('»', "").contains(&format!("{} ", example.name))));
}

#[test]
fn only_the_panes_that_were_asked_for_are_shown() {
    let mut user = User::example("factorial.l2");
    user.stepper.state.display.only_panes = panes_called("source,redex,rule").unwrap();
    user.shows(" Source ").shows(" Redex ").shows(" Rule ").hides("AM ").hides("Environment");
    user.press(":semantics natural\n").shows(" Derivation ").hides("Environment");
    user.press(":pane environment\n").shows("Environment");
}

#[test]
fn every_pane_of_every_example_can_be_asked_for() {
    for example in EXAMPLES.iter().filter(|example| !example.is_lecture()) {
        let mut user = User::example(example.name);
        user.buffer();
        let unknown = user.stepper.map.active.titles().into_iter().find(|title| !PANE_TITLES.contains(title));
        assert_eq!(unknown, None, "{}", example.name);
    }
}

#[test]
fn the_first_page_of_help_has_what_a_class_needs() {
    let mut user = User::example("sum");
    user.press("?").shows("Go from call to call").shows("The next semantics").shows("predict").hides("bookmark");
    assert!((0..6).any(|_| user.press(" ").screen().contains("bookmark")));
}

#[test]
fn an_empty_names_pane_takes_no_room_from_the_stack() {
    let fib = "let rec fib (n:int) : int = if n < 2 then n else fib (n - 1) + fib (n - 2) in fib 4 end";
    User::text("l2", fib).press("20G").hides(" Names ").shows("╌ FIB 2 ╌").shows("╌ FIB 4 ╌");
}

#[test]
fn the_history_wraps_a_long_step() {
    User::example("sum").sized(100, 40).press("H3l").shows("History").hides("…");
}

#[test]
fn the_machine_of_while_shows_its_whole_configuration() {
    User::example("division.while").press(":semantics am\n12G").shows("NOOP)», tt, {q ↦ 0, r ↦ 17");
}

#[test]
fn a_rule_says_where_only_once() {
    let mut user = User::example("accounts");
    user.press(":by ASSIGN\nlJ").shows("where v ∈ Z if s l ∈ Z");
}

#[test]
fn the_docs_show_these_screens() {
    let screens = [
        User::example("factorial.l2").press("9l").screen(),
        User::example("factorial.l2").press("s27G").screen(),
        User::example("reverse").press("J5l").screen(),
        User::example("accounts").press("36G").screen(),
    ];
    assert_in_docs("stepper.md", |page| {
        let mut screens = screens.iter().map(|screen| screen.replace(['«', '»'], ""));
        let next = |_: &Captures| format!("```text\n{}```", screens.next().unwrap());
        Regex::new("(?s)```text\n.*?```").unwrap().replace_all(page, next).into_owned()
    });
}
