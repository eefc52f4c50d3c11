//! Compares the bundled rule files with the built-in languages, on random programs.

use semtui::Outcome;

use super::{assert_reads_back, load, steps};
use crate::support::{Dice, for_all};

const STEPS: u64 = 40;

/// Writes a random L2 expression. Its names are bound, and it is usually well typed.
fn expression(dice: &mut Dice, depth: usize, scope: &[&'static str], has_data: bool) -> String {
    let inner = |dice: &mut Dice| expression(dice, depth - 1, scope, has_data);
    let under =
        |dice: &mut Dice, names: &[&'static str]| expression(dice, depth - 1, &[scope, names].concat(), has_data);
    let (x, l) = (dice.pick(&["x", "y"]), dice.pick(&["a", "b"]));
    let forms = if has_data { 24 } else { 14 };
    match dice.below(if depth == 0 { 4 } else { forms }) {
        1 => format!("!{l}"),
        2 | 3 if !scope.is_empty() => dice.pick(scope).into(),
        4 | 5 => format!("({} {} {})", inner(dice), dice.pick(&["+", "-", "*"]), inner(dice)),
        6 => format!("(if {} ≥ {} then {} else {})", inner(dice), inner(dice), inner(dice), inner(dice)),
        7 | 8 => format!("(({l} := {}); {})", inner(dice), inner(dice)),
        9 => format!("((while 2 ≥ !{l} do {l} := !{l} + {}); {})", inner(dice), inner(dice)),
        10 => format!("((fn {x}:int ⇒ {}) {})", under(dice, &[x]), inner(dice)),
        11 => format!("let {x}:int = {} in {} end", inner(dice), under(dice, &[x])),
        12 => format!(
            "let rec f:int → int = (fn {x}:int ⇒ if 0 ≥ {x} then {} else f ({x} - 1)) in f {} end",
            under(dice, &[x]),
            inner(dice)
        ),
        13 if dice.one_in(4) => dice.pick(&["true", "skip"]).into(),
        14 => format!("({} ({}, {}))", dice.pick(&["fst", "snd"]), inner(dice), inner(dice)),
        15 => format!("(hd ({}({} :: nil)))", dice.pick(&["", "tl "]), inner(dice)),
        16 => format!("(if isempty (tl ({} :: nil)) then {} else 0)", inner(dice), inner(dice)),
        17 => format!("(match {} :: nil with nil ⇒ 0 | {x} :: t ⇒ {})", inner(dice), under(dice, &[x])),
        18 => format!("(match just {} with nothing ⇒ 0 | just {x} ⇒ {})", inner(dice), under(dice, &[x])),
        19 => format!("(match nothing with nothing ⇒ {} | just {x} ⇒ 0)", inner(dice)),
        20 => format!("({} |> (fn {x}:int ⇒ {}))", inner(dice), under(dice, &[x])),
        21 | 22 => format!("(try {} with {})", inner(dice), inner(dice)),
        23 => "raise".into(),
        _ => dice.below(4).to_string(),
    }
}

fn statement(dice: &mut Dice, depth: usize) -> String {
    let number = |dice: &mut Dice| {
        format!("{} {} {}", dice.pick(&["x", "y", "2"]), dice.pick(&["+", "-", "*"]), dice.pick(&["x", "y", "1"]))
    };
    let test = |dice: &mut Dice| {
        format!("{}({} {} {})", dice.pick(&["", "¬", "true ∧ "]), number(dice), dice.pick(&["=", "≤"]), number(dice))
    };
    match dice.below(if depth == 0 { 3 } else { 8 }) {
        2 => "skip".into(),
        3..6 => format!("({}; {})", statement(dice, depth - 1), statement(dice, depth - 1)),
        6 => format!("(if {} then {} else {})", test(dice), statement(dice, depth - 1), statement(dice, depth - 1)),
        7 => format!("(while x ≤ 2 ∧ {} do ({}; x := x + 1))", test(dice), statement(dice, depth - 1)),
        _ => format!("{} := {}", dice.pick(&["x", "y"]), number(dice)),
    }
}

/// Asserts that both languages use the same rules, and have the same store, at each step.
fn assert_in_step(text: &str, [built_in, file]: [&str; 2], semantics: Option<&str>) {
    let [ours, theirs] = [built_in, file].map(|language| steps(&load(text, language), semantics, STEPS));
    let facts =
        |steps: &[semtui::Step]| steps.iter().map(|step| (step.rules.clone(), step.store.clone())).collect::<Vec<_>>();
    // One language may notice a cycle a little sooner than the other.
    let outcome = load(text, built_in).run(semantics, STEPS).unwrap().outcome;
    let shared = if matches!(outcome, Outcome::Cycle { .. }) {
        ours.len().min(theirs.len())
    } else {
        ours.len().max(theirs.len())
    };
    assert_eq!(facts(&ours).get(..shared), facts(&theirs).get(..shared), "{text}");
    assert_reads_back(&theirs[..theirs.len().min(3)], file, semantics);
}

#[test]
fn l2_takes_the_steps_of_its_file() {
    for (file, has_data) in [("l2.rules", false), ("l2-data.rules", true)] {
        for_all(60, |dice| {
            let text = format!("⟨{}, {{a ↦ 0, b ↦ 1}}⟩", expression(dice, 3, &[], has_data));
            assert_in_step(&text, ["l2", file], None);
            assert_eq!(load(&text, "l2").check().ok(), load(&text, file).check().ok(), "{text}");
        });
    }
}

#[test]
fn while_takes_the_steps_of_its_file_and_builds_the_same_tree() {
    for_all(80, |dice| {
        let text = format!("⟨{}, {{x ↦ 0, y ↦ 1}}⟩", statement(dice, 3));
        assert_in_step(&text, ["while", "while.rules"], None);
        let [ours, theirs] =
            ["while", "while.rules"].map(|language| load(&text, language).run(Some("natural"), 400).unwrap());
        assert!(ours.outcome != Outcome::Done || (ours.steps, &ours.store) == (theirs.steps, &theirs.store), "{text}");
    });
}
