//! Course files, and which language a text is taken to be in.

use std::process::Command;

use crate::support::{BINARY, Ran, finish, semtui};

fn with_course(course: &str, arguments: &[&str]) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mine.toml"), course).unwrap();
    finish(Command::new(BINARY).args(arguments).env("SEMTUI_COURSE", "mine.toml").current_dir(&folder), "")
}

#[test]
fn a_course_extends_another_and_its_words_show_everywhere() {
    let course = "extends = 'ufrgs'\n[names.l2]\nbeta = 'call'\n[sentences.l2]\n'β' = 'Pass it.'\n[names.while]\nskip_sos = 'idle'";
    let trace = with_course(course, &["trace", "-e", "(fn n:int => n) (1 + 2)"]).out;
    assert!(trace.contains("op+ under e-app2") && trace.contains("-- call"), "{trace}");
    let sheet = with_course(course, &["rules", "l2", "--format", "markdown"]).out;
    assert!(sheet.contains("Pass it.") && sheet.contains("avaliado primeiro") && !sheet.contains("APP1"), "{sheet}");
    let swapped =
        with_course("extends = 'cambridge'\nnames.l2.app1 = 'function'", &["trace", "-e", "(skip; fn n:int => n) 1"]);
    assert!(swapped.out.contains("seq1 under function"), "{}", swapped.out);
    assert!(with_course(course, &["trace", "--lang", "while", "-e", "skip"]).out.contains("idle"));
}

#[test]
fn a_mistake_in_a_course_has_a_place_and_the_nearest_right_name() {
    for (course, line, words) in [
        ("bodys = 'greedy'", 1, "did you mean `bodies`"),
        ("\nbodies = 'gredy'", 2, "did you mean `greedy`"),
        ("[names.l2]\nOP1 = 'a'\nATTR1 = 'b'", 3, "did you mean `ATR1`"),
        ("[names.l2]\napp1 = 'a'", 2, "did you mean `APP1`"),
        ("extends = 'cambridge'\n[names.l2]\nfn = 'a'", 3, "`β` or `TFN`"),
        ("[names.l2]\nbodies = 'greedy'", 2, "move `bodies` above"),
        ("[names.whle]", 1, "did you mean `while`"),
        ("extends = 'ufrgz'", 1, "did you mean `ufrgs`"),
        ("extends = 'mine.toml'", 1, "extends itself"),
        ("[names]\nl2 = 3", 2, "expected a table"),
        ("[names.l2]\nOP+ = 'plus'", 2, "in quotes"),
        ("[names.l2]\nOP1 = ''", 2, "empty"),
    ] {
        let ran = with_course(course, &["run", "-e", "1", "--format", "json"]);
        let error = &ran.last()["errors"][0];
        assert!(ran.code == 2 && error["line"] == line && ran.err.contains(words), "{course}: {}", ran.err);
    }
}

#[test]
fn ufrgs_has_its_own_words_for_every_rule_of_l2() {
    for semantics in ["small-step", "types", "natural"] {
        let [notes, own] = ["", "--course ufrgs"]
            .map(|option| semtui(&format!("rules l2 -s {semantics} --format json {option}"), "").last());
        for (before, after) in notes["rules"].as_array().unwrap().iter().zip(own["rules"].as_array().unwrap()) {
            assert!(before["explanation"] != after["explanation"], "{before}");
            assert_eq!(before["name"] == after["name"], semantics == "natural", "{before}");
        }
    }
}

#[test]
fn a_trace_reads_back_under_its_course() {
    for (language, program) in [
        ("while", "(while x < 2 do x := x + 1; y := y + x); (if y > 0 then y := 0 else y := 1; x := 0); z := 1"),
        ("l2", "for (i := 0; !i < 2; i := !i + 1) do (if true then skip else skip; skip); l := 1"),
    ] {
        for course in ["kth", "bristol", "ufrgs"] {
            let options = format!("- --lang {language} --course {course}");
            let checked = semtui(&format!("check-steps {options}"), &semtui(&format!("trace {options}"), program).out);
            assert!(checked.out.contains("the run is complete"), "{options}: {}{}", checked.out, checked.err);
        }
    }
}

#[test]
fn a_text_keeps_the_language_that_it_had() {
    for (text, language) in [
        ("(1, 2)", "fun"),
        ("1 :: nil", "fun"),
        ("nil", "fun"),
        ("fn x => x", "three"),
        ("(fn _ => 1) 2", "three"),
        ("fn x => hd x", "three"),
        ("print 1", "l2"),
        ("raise", "l2"),
        ("[1, 2]", "l2"),
        ("fn x => [x]", "l2"),
    ] {
        assert_eq!(semtui::Program::load(text, None).unwrap().language(), language, "{text}");
    }
}
