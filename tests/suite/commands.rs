//! What the commands print, and how they meet files and pipes.

use std::process::{Command, Stdio};

use serde_json::Value;

use crate::support::{BINARY, assert_snapshot, finish, semtui, start};

#[test]
fn text_and_markdown() {
    let commands = [
        "trace -e 'l := 3; !l + 1' --lang l2",
        "trace -e 'l := 3; !l + 1' --lang l2 --from 2 --to 3 --format markdown",
        "trace --example increment.am --ascii",
        "trace --example patterns",
        "trace --example closures",
        "trace --example reverse --by call --names",
        "trace --example factorial.l2 --by IF1 --names --format markdown",
        "run --example factorial.l2",
        "run --example iterates",
        "derive --example increment.l2",
        "derive --example swap.while",
        "derive --example factorial.while",
        "derive --example sum -s small-step --step 9",
        "derive --example swap-proof",
        "derive --example inference",
        "derive --example scope",
        "derive --example iterates",
        "compile --example factorial.l2",
        "ast --example sum",
        "ast --example gcd",
        "verify --example swap-proof --solver none",
    ];
    assert_snapshot!(commands.map(|command| format!("$ semtui {command}\n{}\n", semtui(command, "").out)).concat());
}

#[test]
fn a_trace_in_json_has_the_machine_in_step() {
    let lines = semtui("trace - --lang l2 --format json", "l := 3; !l").lines();
    let expected = serde_json::json!({
        "step": 1, "rules": ["SEQ2", "ATR1"], "term": "skip; !l", "store": {"l": "3"}, "configuration": "⟨skip; !l, {l ↦ 3}⟩",
        "am": {"next": "FETCH-l", "stack": [], "store": {"l": "3"}},
    });
    assert_eq!(lines[1], expected);
    assert_eq!(
        lines[4],
        serde_json::json!({"language": "l2", "semantics": "small-step", "outcome": "done", "value": "3", "type": "int", "store": {"l": "3"}, "steps": 3})
    );
}

#[test]
fn a_trace_by_calls_passes_check_steps() {
    let programs = [("reverse", "l2", "small-step"), ("accounts", "l2", "small-step"), ("map.fun", "fun", "cbv-steps")];
    for (example, language, semantics) in programs.into_iter().chain([("factorial.while", "while", "sos")]) {
        for options in ["", "--names", "--names --ascii"] {
            let printed = semtui(&format!("trace --example {example} -s {semantics} --by call {options}"), "").out;
            let checked = semtui(&format!("check-steps - --lang {language} -s {semantics}"), &printed);
            assert!(printed.contains("* ") && checked.code == 0, "{printed}{}{}", checked.out, checked.err);
        }
    }
}

#[test]
fn a_misspelt_pane_gets_the_nearest_name() {
    let ran = semtui("export --example sum --panes source,redx", "");
    assert!(ran.code == 2 && ran.err.contains("did you mean `redex`?"), "{}", ran.err);
}

#[test]
fn a_printed_trace_passes_check_steps() {
    for (example, language) in [
        ("factorial.l2", "l2"),
        ("aliases.l2", "l2"),
        ("gcd.while", "while"),
        ("countdown.am", "am"),
        ("map.fun", "fun"),
        ("closures.lam", "lambda"),
    ] {
        for charset in ["", "--ascii", "--names", "--names --ascii"] {
            let checked = semtui(
                &format!("check-steps - --lang {language}"),
                &semtui(&format!("trace --example {example} {charset}"), "").out,
            );
            assert!(checked.out.contains("the run is complete"), "{example} {charset}: {}{}", checked.out, checked.err);
        }
    }
}

#[test]
fn without_a_terminal_the_stepper_prints_the_trace_and_the_gallery_its_list() {
    assert_eq!(semtui("assets/examples/sum.l2", "").out, semtui("trace assets/examples/sum.l2", "").out);
    assert!(semtui("", "").out.contains("sum.l2"));
}

#[test]
fn what_is_no_program_is_named_as_such() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("picture.l2"), b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").unwrap();
    std::fs::write(folder.path().join("empty.l2"), "").unwrap();
    for (name, code, words) in [
        (".", 2, "a folder"),
        ("picture.l2", 2, "binary"),
        ("empty.l2", 1, "empty"),
        ("\u{1b}[2Jgone.l2", 2, "not found"),
    ] {
        let ran = finish(Command::new(BINARY).args(["run", name]).current_dir(&folder), "");
        assert!(ran.code == code && ran.err.contains(words) && !ran.err.contains('\u{1b}'), "{name}: {}", ran.err);
    }
}

#[test]
fn a_closed_pipe_changes_no_verdict() {
    for (arguments, code) in [
        ("trace --lang l2 -e 'while true do l := !l + 1'", 3),
        ("trace --lang l2 -e 'while !l < 500 do l := !l + 1 done; 1 / 0' --format json", 1),
        ("derive --lang while -e 'x := 0; while x < 99 do x := x + 1' --flat", 0),
        ("check --lang l2 -e '1 + true' --format json", 1),
        ("check-steps --lang l2 -e '1 + 2\n-> 4'", 1),
        ("verify --example weak-invariant --solver none --format json", 1),
        ("rules l2", 0),
    ] {
        let (_, closed) = std::io::pipe().unwrap();
        let mut command = Command::new(BINARY);
        command.args(shlex::split(arguments).unwrap()).stdin(Stdio::null()).stdout(closed).stderr(Stdio::piped());
        let output = start(&mut command).wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(code), &b""[..]), "{arguments}");
    }
}

#[test]
fn a_flat_derivation_is_the_nested_one_line_by_line() {
    fn flatten(tree: &Value, parent: Option<usize>, lines: &mut Vec<Value>) {
        let (id, mut line) = (lines.len(), tree.as_object().unwrap().clone());
        let premises = line.remove("premises").unwrap();
        line.extend(
            [("id".to_owned(), id.into())].into_iter().chain(parent.map(|parent| ("parent".into(), parent.into()))),
        );
        lines.push(line.into());
        premises.as_array().unwrap().iter().for_each(|premise| flatten(premise, Some(id), lines));
    }
    for arguments in ["--example factorial.while", "--example factorial.l2 --names", "--example scope"] {
        let mut lines = Vec::new();
        flatten(&semtui(&format!("derive {arguments} --format json"), "").last(), None, &mut lines);
        assert_eq!(semtui(&format!("derive {arguments} --flat"), "").lines(), lines);
    }
    assert_eq!(semtui("derive - --lang while --flat", "while x < 300 do x := x + 1").lines().len(), 601);
}

#[test]
fn the_manual_cites_no_other_page() {
    let page = semtui("man", "").out;
    assert!(page.contains("check\\-steps") && !page.contains("(1)"), "{page}");
}

#[test]
fn help_completions_and_the_manual_name_the_commands() {
    for arguments in ["--help", "completions bash", "completions zsh", "completions fish", "man"] {
        assert!(semtui(arguments, "").out.contains("verify"), "{arguments}");
    }
}

#[test]
fn the_examples_mean_the_same_in_ascii() {
    for example in semtui("examples --format json", "").last()["examples"].as_array().unwrap() {
        let [unicode, ascii] = ["", "--ascii"].map(|option| {
            semtui(&format!("trace --example {} --unchecked --format json {option}", example["name"]), "")
        });
        assert_eq!((unicode.code, &unicode.last()["steps"]), (ascii.code, &ascii.last()["steps"]), "{example}");
    }
}

#[test]
fn ascii_leaves_no_other_character_of_ours() {
    for language in ["l2", "while", "am", "fun", "lambda", "three"] {
        let sheet = semtui(&format!("rules {language} --ascii"), "").out;
        assert!(sheet.is_ascii(), "{:?}", sheet.lines().find(|line| !line.is_ascii()));
    }
}

#[test]
fn the_output_is_printed_with_a_run_a_trace_and_a_derivation() {
    let trace = semtui("trace - --lang l2 --from 1", "print 7; print 8").out;
    assert!(
        trace.contains("PRINT1 under SEQ2, prints 7")
            && trace.contains("-- SEQ1\n")
            && trace.contains("PRINT1, prints 8"),
        "{trace}"
    );
    assert!(semtui("derive - --lang l2 -s natural", "print 7; print 8").out.contains("the output is 7, 8"));
    assert_eq!(
        semtui("run --example output --input 2", "").out.lines().take(3).collect::<Vec<_>>(),
        ["output 1", "output 4", "value  skip : unit"]
    );
}
