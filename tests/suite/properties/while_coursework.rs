//! Tests the constructs that the courses add to WHILE, except for choices.

use semtui::Outcome;

use super::while_::{NAMES, configuration, number, test};
use super::{assert_reads_back, load, steps};
use crate::support::{Dice, for_all, semtui};

/// The constructs that a generated program may use. Each level includes those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Constructs {
    Loops,
    Effects,
    Blocks,
}

fn statement(dice: &mut Dice, depth: usize, allowed: Constructs) -> String {
    let inner = |dice: &mut Dice| statement(dice, depth - 1, allowed);
    let x = dice.pick(&NAMES);
    match dice.below(if depth == 0 { 4 } else { 15 }) {
        1 if dice.one_in(6) => dice.pick(&["abort", "assert x < 3"]).into(),
        2 if allowed >= Constructs::Effects => format!("write {}", number(dice, 1)),
        4..7 => format!("({}; {})", inner(dice), inner(dice)),
        7 => format!("(repeat {}; {x} := {x} + 1 until {x} > 1)", inner(dice)),
        8 => format!("(do {}; {x} := {x} + 1 while {x} < 2)", inner(dice)),
        9 => format!("(for ({x} := 0; {x} < 2; {x} := {x} + 1) do {})", inner(dice)),
        10 => format!("(for {x} := {} to {} do {})", number(dice, 0), number(dice, 1), inner(dice)),
        11 => format!("(assert {} ∨ x > 0 before {})", test(dice, 0), inner(dice)),
        12 | 13 if allowed >= Constructs::Effects => format!("(try {} catch {})", inner(dice), inner(dice)),
        // No name is declared twice, so the scope rules can't differ.
        14 if allowed == Constructs::Blocks => {
            let (value, procedure, body) = (number(dice, 1), inner(dice), inner(dice));
            format!(
                "begin var v{depth} := {value}; proc p{depth} is {procedure}; {body}; call p{depth}; y := v{depth} end"
            )
        }
        _ => format!("{x} := {}", number(dice, 2)),
    }
}

fn program(dice: &mut Dice) -> String {
    let statement = statement(dice, 3, Constructs::Effects);
    configuration(dice, &statement)
}

#[test]
fn every_semantics_that_has_the_constructs_gives_the_same_result() {
    for_all(90, |dice| {
        let (allowed, semantics): (_, &[_]) = dice.pick(&[
            (Constructs::Loops, &["sos", "natural", "am", "denotational"][..]),
            (Constructs::Effects, &["sos", "natural", "am"]),
            (Constructs::Blocks, &["natural", "natural-mixed", "natural-dynamic"]),
        ]);
        let statement = statement(dice, 3, allowed);
        let text = configuration(dice, &statement);
        let run = |name, most| {
            semtui(&format!("run - --lang while -s {name} --format json --max-steps {most}"), &text).last()
        };
        let first = run(semantics[0], 400);
        if !["done", "stuck"].contains(&first["outcome"].as_str().unwrap()) {
            assert!(first["outcome"] != "error", "{text}");
            return;
        }
        for other in semantics[1..].iter().map(|name| run(name, 50_000)) {
            assert_eq!((&other["outcome"], &other["output"]), (&first["outcome"], &first["output"]), "{text}");
            assert!(
                first["outcome"] == "stuck" || NAMES.iter().all(|x| other["store"][x] == first["store"][x]),
                "{text}"
            );
        }
    });
}

#[test]
fn the_machine_in_step_has_the_same_state() {
    for_all(60, |dice| {
        let text = program(dice);
        let lines = semtui("trace - --lang while --format json --max-steps 60", &text).lines();
        let (_, configurations) = lines.split_last().unwrap();
        for line in configurations {
            assert!(NAMES.iter().all(|x| line["am"]["store"][x] == line["store"][x]), "{text}");
        }
    });
}

#[test]
fn configurations_read_back() {
    for_all(60, |dice| assert_reads_back(&steps(&load(&program(dice), "while"), None, 25), "while", None));
}

#[test]
#[ignore = "needs z3"]
fn a_totally_correct_loop_ends() {
    let proved = std::cell::Cell::new(0);
    for_all(100, |dice| {
        let (condition, variant) = dice.pick(&[("x > 0", "x"), ("x > y", "x - y"), ("x ≠ 0", "x"), ("x > 0", "y")]);
        let (x, value, by) = (dice.pick(&NAMES), number(dice, 1), dice.pick(&["1", "2", "y"]));
        let body = format!("({x} := {value}; x := x - {by})");
        let triple = format!("[true] while {condition} {{true}} [{variant}] do {body} [true]");
        if semtui("verify - --lang while --solver-time 1", &triple).code == 0 {
            proved.set(proved.get() + 1);
            for _ in 0..10 {
                let program = load(&configuration(dice, &format!("while {condition} do {body}")), "while");
                assert_eq!(program.run(None, 10_000).unwrap().outcome, Outcome::Done, "{triple}");
            }
        }
    });
    assert!(proved.get() >= 5);
}
