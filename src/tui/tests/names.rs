//! Names on the screen.

use super::{POWER, User};

#[test]
fn a_name_is_never_spelt_like_a_variable() {
    let shadowed = "let rec h (n:int) : int = n + 1 in (fn g:int->int => fn h:int => g h) h 5";
    User::text("l2", shadowed).press("2l").shows("H h").hides("h h");
    User::text("l2", &shadowed.replace("fn h:int => g h", "fn H:int => g H")).press("2l").shows("H₁ H");
}

#[test]
fn two_closures_of_one_function_say_what_they_captured() {
    let text = "let add:int -> int -> int = fn x:int => fn y:int => x + y + 100 * x * y in
                let f:int -> int = add 1 in let g:int -> int = add 2 in f (g 0) end end end";
    User::text("l2", text).sized(60, 16).press("5l").shows("F₁ «(F₂ 0)»").shows("x ↦ 1").shows("x ↦ 2");
}

#[test]
fn two_names_from_one_place_are_told_apart() {
    User::text("l2", POWER).press("2l").shows("F₂").shows("F₃").shows("power ↦ POWER").shows("b ↦ 2, power");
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
    user.shows("W₁").press("f").hides("W₁").press("f").shows("W₁");
    user.press("u").shows("W₁ = while !l1 ≥ 1 do").hides("Redex").press("\x1b").shows("Redex");
}
