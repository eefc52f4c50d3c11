//! Tests of predict mode, and of typed answers.

use super::{SORT, User};

#[test]
fn predict_mode_reveals_one_part_at_each_press() {
    let mut user = User::text("l2", "(2 + 3) * 4");
    user.press("P").hides("«").hides("OP+").press("l").shows("«(2 + 3)»").hides("OP+");
    user.press("l").shows("OP+").hides("5 * 4");
    user.press("l").shows("5 * 4").shows("step 0 of").press("l").shows("step 1 of").hides("«");
    user.press("A21\n").shows("not quite").hides("20").press("A(20)\n").shows("✓ right").shows("step 2 of");
}

#[test]
fn nothing_gives_the_answer_away() {
    for (language, program, keys, answer) in [
        ("while", "x := 6 * 7 + 1", "", "43"),
        ("while", "x := 6 * 7 + 1", ":with am\n", "43"),
        ("while", "x := 6 * 7 + 1", ":with natural\n", "43"),
        ("while", "x := 6 * 7 + 1", ":semantics natural\n", "43"),
        ("while", "x := 6 * 7 + 1", ":semantics denotational\n", "43"),
        ("l2", "61 * 7", "", "427"),
        ("l2", "61 * 7", ":semantics am\n2G", "427"),
        ("l2", "61 < 7", ":with types\n4G", "bool"),
        ("fun", "61 * 7", ":semantics cbv-steps\n", "427"),
        ("lambda", "61 * 7", "", "427"),
        ("three", "61 * 7", "4G", "427"),
    ] {
        for (width, height) in [(80, 24), (160, 50)] {
            let mut user = User::text(language, program).sized(width, height);
            user.press(keys).press("P").hides(answer).press("l").hides(answer);
        }
    }
}

#[test]
fn the_history_shows_no_future_step_in_predict_mode() {
    let mut user = User::text("l2", "61 * 7").sized(160, 50);
    user.press("P");
    for _ in 0..8 {
        user.press("\tjj").hides("427");
    }
}

#[test]
fn a_derivation_asks_for_the_premise_and_then_for_the_result() {
    for (language, program, keys, wrong, right) in [
        ("three", "7 * 6", "4G", "7 * 6", &["42", "<7*6, nil> -> 42"][..]),
        ("three", "(1 + 2) * 6", "", "18", &["1+2", "(1 + 2)", "⟨1 + 2, nil⟩"]),
        ("fun", "7 * 6", "4G", "7 * 6", &["42", "7 * 6 => 42"]),
        ("fun", "(λx. λy. x) 1", "G2h", "λy. x", &["\\z.1"]),
        ("while", "x := 2; y := 1", ":semantics natural\n3G", "y := 1", &["{y |-> 1, x |-> 2}", "s2", "s1[y |-> 1]"]),
        (
            "l2",
            "fn n:int => n",
            ":semantics types\n2G",
            "fn n:int => n",
            &["int -> int", "(int→int)", "fn n:int => n : int -> int"],
        ),
        ("am", "PUSH-9:PUSH-37:PUSH-3:MULT", "3G", "111", &["111:9", "<eps, 111:9, {}>"]),
        ("l2", "(fn n => [n]) 4", ":semantics natural\nGh", "4", &["[4]", "4 :: nil"]),
        (
            "while",
            "{x + 1 > 0 ∧ true} x := x + 1 {x > 0 ∧ true}",
            ":semantics hoare\n",
            "x > 0",
            &["{x+1 > 0 && true}"],
        ),
        ("lambda", "(λx. x + 1) (2 + 3)", "", "(λx. x + 1) 6", &["(\\y.y+1)5"]),
    ] {
        for answer in right {
            let mut user = User::text(language, program);
            user.press(keys).press(&format!("PA{wrong}\n")).shows("not quite");
            user.press(&format!("A{answer}\n")).shows("✓ right");
        }
    }
}

#[test]
fn an_answer_may_use_the_names_on_the_screen_and_any_fresh_location() {
    User::example("factorial.l2").press("5GPA5 * FAT 4\n").shows("✓ right");
    let mut user = User::text("while", "while x < 10 do (x := x + 1; y := y + x)");
    user.press("PAif x < 10 then ((x := x + 1; y := y + x); W) else skip\n").shows("✓ right");
    User::text("l2", SORT).press("6GPA<<INSERT 3>> (SORT [1, 2])\n").shows("✓ right");
    User::text("l2", SORT).press("6GPA<<INSERT 1>> (SORT [1, 2])\n").hides("✓ right");
    User::text("l2", "!(new 4)").press("PA<!l7, {l7 |-> 4}>\n").shows("✓ right");
}
