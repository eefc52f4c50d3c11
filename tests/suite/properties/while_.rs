use semtui::Outcome;

use super::{assert_reads_back, load, steps};
use crate::support::{Dice, for_all, semtui};

pub const NAMES: [&str; 3] = ["x", "y", "add"];

pub fn number(dice: &mut Dice, depth: usize) -> String {
    match dice.below(if depth == 0 { 2 } else { 4 }) {
        0 => format!("({})", dice.below(7) as i32 - 2),
        1 => dice.pick(&NAMES).into(),
        _ => format!(
            "({} {} {})",
            number(dice, depth - 1),
            dice.pick(&["+", "-", "+", "-", "*", "/", "%"]),
            number(dice, depth - 1)
        ),
    }
}

pub fn test(dice: &mut Dice, depth: usize) -> String {
    match dice.below(if depth == 0 { 5 } else { 8 }) {
        0 => dice.pick(&["true", "false"]).into(),
        1..5 => format!("({} {} {})", number(dice, 1), dice.pick(&["=", "≠", "<", "≤", ">", "≥"]), number(dice, 0)),
        5 => format!("(¬{})", test(dice, depth - 1)),
        _ => format!("({} {} {})", test(dice, depth - 1), dice.pick(&["∧", "∨"]), test(dice, depth - 1)),
    }
}

/// Every loop has an invariant, which only the proofs look at.
fn statement(dice: &mut Dice, depth: usize) -> String {
    match dice.below(if depth == 0 { 3 } else { 9 }) {
        0 => "skip".into(),
        1 | 2 => format!("{} := {}", dice.pick(&NAMES), number(dice, 2)),
        3..6 => format!("({}; {})", statement(dice, depth - 1), statement(dice, depth - 1)),
        6 => format!("(if {} then {} else {})", test(dice, 1), statement(dice, depth - 1), statement(dice, depth - 1)),
        7 => format!("(while {} {{true}} do {})", test(dice, 1), statement(dice, depth - 1)),
        _ => format!("(while x < 3 {{{}}} do ({}; x := x + 1))", test(dice, 0), statement(dice, depth - 1)),
    }
}

pub fn configuration(dice: &mut Dice, statement: &str) -> String {
    let cells = NAMES.map(|name| format!("{name} ↦ {}", dice.below(9) as i32 - 4));
    format!("⟨{statement}, {{{}}}⟩", cells.join(", "))
}

pub fn program(dice: &mut Dice) -> String {
    let statement = statement(dice, 4);
    configuration(dice, &statement)
}

#[test]
fn all_four_semantics_end_in_the_same_state() {
    for_all(200, |dice| {
        let text = program(dice);
        let (program, ending) = (load(&text, "while"), |outcome| matches!(outcome, Outcome::Done | Outcome::Stuck));
        let sos = program.run(None, 200).unwrap();
        for other in ["natural", "am", "denotational"]
            .map(|name| program.run(Some(name), if ending(sos.outcome) { 20_000 } else { 50 }).unwrap())
        {
            assert!(!ending(sos.outcome) || (other.outcome, &other.store) == (sos.outcome, &sos.store), "{text}");
            assert!(!matches!(sos.outcome, Outcome::Cycle { .. }) || !ending(other.outcome), "{text}");
        }
    });
}

#[test]
fn the_machine_keeps_in_step_and_ends_with_an_empty_stack() {
    for_all(100, |dice| {
        let text = program(dice);
        let lines = semtui("trace - --lang while --format json --max-steps 60", &text).lines();
        let (ending, configurations) = lines.split_last().unwrap();
        for pair in configurations.windows(2) {
            let (instruction, operands) = match pair[1]["rules"].as_array().unwrap().last().unwrap().as_str().unwrap() {
                "ass_sos" => ("STORE", 1),
                "skip_sos" => ("NOOP", 0),
                "while_sos" => ("LOOP", 0),
                _ => ("BRANCH", 1),
            };
            assert!(pair[0]["am"]["next"].as_str().unwrap().starts_with(instruction), "{text}");
            assert_eq!(pair[0]["am"]["stack"].as_array().unwrap().len(), operands, "{text}");
            assert_eq!(pair[1]["am"]["store"], pair[1]["store"], "{text}");
        }
        let am = &configurations.last().unwrap()["am"];
        assert!(
            ending["outcome"] != "done" || (am["next"].is_null() && am["stack"] == serde_json::json!([])),
            "{text}"
        );
    });
}

#[test]
pub fn programs_and_code_read_back() {
    for_all(60, |dice| {
        let text = program(dice);
        let program = load(&text, "while");
        assert_reads_back(&steps(&program, None, 25), "while", None);
        assert_reads_back(&steps(&program, Some("am"), 40), "am", None);
        let listing = semtui("compile - --lang while", &text).out;
        assert_eq!(steps(&load(&listing, "am"), None, 0)[0].term, steps(&program, Some("am"), 0)[0].term);
    });
}

#[test]
fn each_iterate_extends_the_one_before() {
    for_all(60, |dice| {
        let loop_ = format!("while x < {} do ({}; x := x + 1)", dice.below(5), statement(dice, 2));
        let all = steps(&load(&configuration(dice, &loop_), "while"), Some("denotational"), 100);
        let rows = all.iter().filter(|step| step.configuration.starts_with('F'));
        let rows: Vec<Vec<_>> = rows.map(|step| step.configuration.split_whitespace().skip(1).collect()).collect();
        assert!(rows.len() >= 2 && rows[0].len() == 7, "{loop_}");
        for pair in rows.windows(2) {
            assert!(pair[0].iter().zip(&pair[1]).all(|(before, after)| ["⊥", "?", after].contains(before)), "{loop_}");
        }
    });
}

#[test]
fn the_search_for_a_failing_run_stops_at_the_same_run_every_time() {
    let triple = "{y > 1} i := 0; while i < 14 {true} do (y := y * y; i := i + 1) {y > z ∧ i = 14}";
    let [first, second] = [(); 2].map(|()| semtui("verify - --lang while --solver none", triple).out);
    assert!(first.contains("runs did not break it"), "{first}");
    assert_eq!(first, second);
}

#[test]
#[ignore = "needs z3"]
fn no_run_breaks_a_triple_that_was_proved() {
    let proved = std::cell::Cell::new(0);
    for_all(120, |dice| {
        let (pre, body, post) = (test(dice, 1), statement(dice, 2), test(dice, 1));
        let triple = format!("{{{pre}}} {body} {{{post}}}");
        if semtui("verify - --lang while --solver-time 1", &triple).code != 0 {
            return;
        }
        proved.set(proved.get() + 1);
        let checked = format!("if {pre} then ({body}; if {post} then skip else broken := 1) else skip");
        for _ in 0..20 {
            let run = load(&configuration(dice, &checked), "while").run(None, 300).unwrap();
            assert!(run.store.contains(&("broken".into(), "0".into())), "{triple}");
        }
    });
    assert!(proved.get() >= 15);
}
