//! A solver that misbehaves gives "unknown" with the reason, and leaves no process behind.

use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::support::{BINARY, finish, semtui};

const TRUE_TRIPLE: &str = "{x > 0} x := x + 1 {x > 1}";

#[test]
fn a_solver_that_misbehaves_gives_unknown_with_the_reason() {
    let folder = tempfile::tempdir().unwrap();
    let (solver, pid) = (folder.path().join("solver"), folder.path().join("pid"));
    for (script, reason) in [
        (&*format!("sleep 600 & echo $! > {}; wait", pid.display()), "no answer in 1 s"),
        ("kill -SEGV $$", "stopped without an answer"),
        ("echo banana", "`banana`, which is no verdict"),
        ("echo '(error \"line 1\")'; echo unsat", "which is no verdict"),
        ("echo sat; echo '((v0 ten))'", "can't be read"),
        ("echo sat; echo '((v0 10))'", "a counterexample that is none"),
        ("echo unknown", "could not decide"),
        ("yes", "`y`, which is no verdict"),
    ] {
        write_script(&solver, script);
        let ran = semtui(&format!("verify - --solver {} --solver-time 1", solver.display()), TRUE_TRIPLE);
        assert!(ran.code == 3 && ran.out.contains(reason), "{script}: {}", ran.out);
    }
    assert_ends(&pid);
}

/// A shell writes it, or a thread that forks meanwhile could hold it open, and it could not be run.
fn write_script(path: &Path, script: &str) {
    finish(Command::new("sh").args(["-c", "cat > \"$0\""]).arg(path), &format!("#!/bin/sh\n{script}\n"));
    std::fs::set_permissions(path, std::fs::Permissions::from_mode(0o755)).unwrap();
}

fn assert_ends(pid_file: &Path) {
    let pid = std::fs::read_to_string(pid_file).unwrap();
    let is_gone = || {
        finish(Command::new("ps").args(["-o", "stat=", "-p", pid.trim()]), "")
            .out
            .trim()
            .chars()
            .next()
            .is_none_or(|state| state == 'Z')
    };
    assert!((0..500).any(|_| is_gone() || (std::thread::sleep(Duration::from_millis(10)), false).1));
}

#[test]
fn without_a_solver_it_says_what_it_tried_and_how_to_get_one() {
    let ran = finish(Command::new(BINARY).args(["verify", "-"]).env("PATH", ""), TRUE_TRIPLE);
    assert!(
        ran.code == 3 && ran.out.contains("not refuted in 201 states") && ran.out.contains("install z3"),
        "{}",
        ran.out
    );
}

#[test]
fn a_false_triple_is_told_from_a_weak_invariant() {
    assert!(
        semtui("verify - --solver none", "{x > 0} x := x - 1 {x > 0}")
            .out
            .contains("the triple itself is false: from {x ↦ 1}")
    );
    assert!(semtui("verify --example weak-invariant --solver none", "").out.contains("the triple may still be true"));
}

#[test]
#[ignore = "needs z3"]
fn what_is_simply_false_is_not_blamed_on_zero_or_on_runs_that_showed_nothing() {
    let ran = semtui("verify -", "{n % 3 = 1} skip {exists k. n = 3 * k}");
    assert!(ran.code == 1 && !ran.out.contains("zero") && !ran.out.contains("did not break"), "{}", ran.out);
}

#[test]
fn the_library_gives_a_proof_its_verdict() {
    let outcome = |text| semtui::Program::load(text, Some("while")).unwrap().run(Some("hoare"), 100).unwrap().outcome;
    assert_eq!(outcome("{x > 0} x := x - 1 {x > 0}"), semtui::Outcome::Refuted);
    assert_eq!(outcome("{x + 1 > 0} x := x + 1 {x > 0}"), semtui::Outcome::Done);
}

#[test]
fn the_solver_goes_when_we_are_killed() {
    let folder = tempfile::tempdir().unwrap();
    let (solver, pid) = (folder.path().join("solver"), folder.path().join("pid"));
    write_script(&solver, &format!("sleep 600 & echo $! > {}; kill -INT $PPID; wait", pid.display()));
    let status =
        Command::new(BINARY).args(["verify", "-e", TRUE_TRIPLE, "--solver"]).arg(&solver).output().unwrap().status;
    assert!(!status.success());
    assert_ends(&pid);
}

#[test]
#[ignore = "needs z3"]
fn the_solver_means_what_a_run_means() {
    for (triple, outcome) in [
        ("{x = 7 ∧ y = -2} q := x / y; r := x % y {q = -3 ∧ r = 1}", "proved"),
        ("{x = -7 ∧ y = -2} q := x / y; r := x % y {q = 3 ∧ r = -1}", "proved"),
        ("{n < 1} skip {n! = 1 ∧ 5 ^ n = 1 ∧ abs(n) = max(-n, n)}", "proved"),
        (
            "{n ≥ 0} p := 1; i := 0; while i < n {p = 2 ^ i ∧ 0 ≤ i ∧ i ≤ n} do (p := p * 2; i := i + 1) {p = 2 ^ n}",
            "proved",
        ),
        ("{x = 6} skip {x! = 720}", "proved"),
        ("{true} q := x / y {y ≠ 0 ⇒ abs(q) ≤ abs(x)}", "proved"),
        ("{true} q := 0 / y {q = 0}", "unknown"),
        ("{3 * x > 1000} skip {x < 0}", "refuted"),
        ("{true} skip {∀y. y * y ≥ x}", "refuted"),
    ] {
        assert_eq!(semtui("verify - --format json", triple).last()["outcome"], outcome, "{triple}");
    }
}
