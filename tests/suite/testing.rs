//! `semtui test`, on the shelf and on mistakes that are planted in it.

use std::process::Command;

use serde_json::Value;

use crate::support::{BINARY, Ran, assert_snapshot, finish, semtui};

fn test(rules: &str, options: &[&str]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("own.rules"), rules).unwrap();
    finish(Command::new(BINARY).args(["test", "own.rules"]).args(options).current_dir(&folder), "")
}

fn refuted(answer: &Value) -> Vec<&Value> {
    answer["properties"].as_array().unwrap().iter().filter(|own| own["verdict"] != "held").collect()
}

#[test]
fn the_shelf_is_sound_but_for_threads_which_lose_determinism() {
    for file in semtui("rules --format json", "").last()["files"].as_array().unwrap() {
        let name = file["name"].as_str().unwrap();
        let ran = semtui(&format!("test {name} --format json --cases 2000"), "");
        let answer = ran.last();
        let names: Vec<_> = refuted(&answer).iter().map(|own| own["name"].as_str().unwrap()).collect();
        assert_eq!(
            (names, ran.code),
            if name == "threads.rules" { (vec!["determinism"], 1) } else { (vec![], 0) },
            "{name}: {answer}"
        );
    }
}

#[test]
fn a_mistake_of_each_kind_is_found_under_each_seed_and_shrunk() {
    let rule = |judgement: &str, text: &str| format!("judgement {judgement}\n\n{text}");
    let terms = |binding: &str| format!("e ::= … | λx:T. e  @right 1  {binding}");
    let mistakes = [
        rule("types", "Γ ⊢ e₁ : T₁ → T₂    Γ ⊢ e₂ : T₂\n--- t-app\nΓ ⊢ e₁ e₂ : T₂"),
        rule("types", "Γ ⊢ e₁ : T₂ → T₁    Γ ⊢ e₂ : T₁\n--- t-app\nΓ ⊢ e₁ e₂ : T₂"),
        rule("types", "--- t-cons\nΓ ⊢ cons : int → list → int"),
        rule("types", "where Γ(x) = T\n--- t-var\nΓ ⊢ x : int"),
        rule("types", "where Γ(x₁) = T\n--- t-var\nΓ ⊢ x : T"),
        rule("types", "Γ, x:T₂ ⊢ e : T₂\n--- t-fn\nΓ ⊢ λx:T₁. e : T₁ → T₂"),
        rule(
            "types",
            "where x ∉ Dom(Γ)    Γ, x:T₁ ⊢ e : T₂\n--- t-fn\nΓ ⊢ λx:T₁. e : T₁ → T₂\n\nwhere x ∈ Dom(Γ)    Γ ⊢ e : T₂\n--- t-again\nΓ ⊢ λx:T₁. e : T₁ → T₂",
        ),
        rule("steps", "--- tail\ntl (cons v₁ v₂) → v₁"),
        rule("steps", "--- head\nhd (cons v₁) → v₁"),
        rule("steps", "--- head\nhd (cons v₁ nil) → v₁"),
        rule("steps", "--- β\n(λx:T. e) v → e"),
        rule("steps", "where n₂ > 0    where n = n₁ + n₂\n--- add\nplus n₁ n₂ → n"),
        "without argument".into(),
        "v ⊆ e ::= n | nil | cons | hd | tl | plus | λx:T. e | plus v | cons v".into(),
        "v ⊆ e ::= n | nil | cons | hd | tl | plus | λx:T. e | cons v | cons v₁ v₂".into(),
        terms(""),
    ];
    for (mistake, seed) in mistakes.iter().flat_map(|mistake| ["1", "2"].map(|seed| (mistake, seed))) {
        let answer = test(&format!("extends lists\n{mistake}"), &["--format", "json", "--seed", seed]).last();
        let lengths =
            refuted(&answer).into_iter().map(|own| own["counterexample"]["e"].as_str().unwrap().chars().count());
        assert!(lengths.min().is_some_and(|length| length <= 50), "{mistake}\n{answer}");
    }
}

#[test]
fn a_types_unknowns_may_not_be_narrowed() {
    let property = "\nproperty preservation\n  given ⊢ e : T\n  given e → e′\n  then  ⊢ e′ : T";
    assert_eq!(test(&format!("extends small{property}"), &["--cases", "1000"]).code, 0);
    let narrowing = "extends small\nproperty narrow\n  given ⊢ λx. x : T\n  then  ⊢ λx. x + 1 : T";
    assert_eq!(test(narrowing, &["--property", "narrow"]).code, 1);
}

#[test]
fn a_search_that_runs_out_is_no_counterexample() {
    let endless = "extends small\njudgement loops: e ↑\n\n(e + 1) ↑\n--- up\ne ↑\n\nproperty all-loop\n  then  e ↑";
    let ran = test(endless, &["--property", "all-loop", "--format", "json", "--cases", "100"]);
    assert!(ran.code == 3 && ran.last()["properties"][0]["set_aside"].as_u64() > Some(0), "{}", ran.out);
}

#[test]
fn the_report_teaches_and_its_command_opens_the_counterexample() {
    let wrong = "extends l2.rules\nwithout IF3\njudgement small-step\n\n--- ATR1\n⟨l := n, σ⟩ → ⟨n, σ[l ↦ n]⟩";
    assert_snapshot!(test(wrong, &[]).out);
    let answer = semtui("test threads.rules --format json --property determinism", "").last();
    let command = answer["properties"][0]["command"].as_str().unwrap().replacen("semtui", "explore", 1);
    assert_eq!(semtui(&command, "").code, 0, "{command}");
}

#[test]
fn a_program_with_a_new_commands_name_still_opens() {
    let folder = tempfile::tempdir().unwrap();
    for name in ["test", "explore"] {
        std::fs::write(folder.path().join(name), "20 + 22").unwrap();
        assert!(finish(Command::new(BINARY).arg(name).current_dir(&folder), "").out.contains("42"));
    }
}

#[test]
fn blanks_at_the_ends_of_lines_change_no_file_of_the_shelf() {
    for file in semtui("rules --format json", "").last()["files"].as_array().unwrap() {
        let name = file["name"].as_str().unwrap();
        let source = semtui(&format!("rules {name} --source"), "").out;
        let answer = |ending: &str| {
            test(&source.replace('\n', ending), &["--format", "json", "--cases", "50", "--seed", "1"]).last()
        };
        let clean = answer("\n");
        assert!(clean["properties"].is_array(), "{name}: {clean}");
        for ending in [" \n", "\t \r\n"] {
            assert_eq!(answer(ending), clean, "{name} with {ending:?}");
        }
    }
}
