//! Tests of the names that abbreviate long terms on the screen.

use super::{POWER, SORT, User};

#[test]
fn a_name_is_never_spelled_like_a_variable() {
    let shadowed = "let rec h (n:int) : int = n + 1 in (fn g:int->int => fn h:int => g h) h 5";
    User::text("l2", shadowed).press("2l").shows("H h").hides("h h");
    User::text("l2", &shadowed.replace("fn h:int => g h", "fn H:int => g H")).press("2l").shows("H₁ H");
}

#[test]
fn two_closures_of_one_function_say_what_they_captured() {
    let text = "let add:int -> int -> int = fn x:int => fn y:int => x + y + 100 * x * y in
                let f:int -> int = add 1 in let g:int -> int = add 2 in f (g 0) end end end";
    User::text("l2", text).sized(60, 16).press("5l").shows("F «(G 0)»").shows("x ↦ 1").shows("x ↦ 2");
}

#[test]
fn two_names_from_one_place_have_different_explanations() {
    User::text("l2", POWER).press("2l").shows("E₁ = lines 3–5").shows("E₂ = lines 3–5, b ↦ 2");
}

#[test]
fn a_function_is_named_after_its_variable_its_application_or_its_parameter() {
    User::example("accounts").press(":semantics small-step\n9G").shows("ANN 5").shows("BOB 1");
    User::text("l2", SORT).press("22G").shows("‹INSERT 3› «(‹INSERT 1› [2])»");
    let passed = "let twice = fn step => fn x => step (step x) in twice (fn n => n * n + 1) 3 end";
    User::text("l2", passed).press("3G").shows("STEP «(STEP 3)»").shows("STEP = fn n ⇒ n * n + 1");
}

#[test]
fn the_result_of_a_short_anonymous_function_is_written_out() {
    User::text("l2", "(fn x => fn y => x + y) 1 2").shows("(fn y ⇒ 1 + y) 2").hides("‹");
}

#[test]
fn a_function_called_c_is_not_taken_for_code() {
    let one = "let c = fn x => x * x + x + 1 in c 1 end";
    User::text("l2", one).press("l").shows("«C 1»");
    User::text("l2", &format!("{one} + {}", one.replace("c 1", "c 2"))).press("l").shows("«C′₁ 1»");
}

#[test]
fn the_marks_of_an_application_are_explained_where_there_is_room() {
    User::text("l2", SORT).sized(100, 30).press("20G").shows("‹f v› is the function that f v returned");
    User::example("factorial.l2").sized(100, 30).press("9l").hides("‹f v›");
}

#[test]
fn a_closure_keeps_its_name_under_every_semantics() {
    let mut user = User::example("accounts").sized(120, 40);
    user.press("G").press("5h");
    for _ in ["am", "natural", "small-step"] {
        user.shows("╭ ANN ").shows("╭ BOB ").hides("F₁");
        while user.press("s").screen().contains("· types") {}
    }
}

#[test]
fn a_step_looks_the_same_by_any_route() {
    for semantics in ["", "s", "ss"] {
        let mut walker = User::text("l2", POWER);
        walker.press(semantics).press("g");
        for step in 1..40 {
            let mut jumper = User::text("l2", POWER);
            jumper.press(semantics).press(&format!("G{step}G"));
            assert_eq!(walker.press("l").screen(), jumper.screen());
        }
    }
}

#[test]
fn a_name_opens_in_place_until_the_next_step() {
    let mut user = User::example("factorial.l2");
    user.press("6l").shows("5 * «FAT 4»").press("\n").hides("5 * «FAT 4»").shows("5 * «(fn y:int ⇒");
    user.press("hl").shows("5 * «FAT 4»").press(":open fat\n").shows("5 * «(fn y:int ⇒");
    user.press(":open nothing\n").shows("no name `nothing` is in sight");
}

#[test]
fn names_go_off_and_on_and_are_all_explained_on_request() {
    let mut user = User::example("sum");
    user.shows("; W; ").press("f").hides("; W; ").press("f").shows("; W; ");
    user.press("u").shows("W = while !l1 ≥ 1 do").hides("Redex").press("\x1b").shows("Redex");
}
