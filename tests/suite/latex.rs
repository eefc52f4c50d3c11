//! What is exported as LaTeX compiles, and fits the page.

use std::process::Command;

use crate::support::{finish, semtui};

fn assert_compiles(arguments: &str, program: &str) {
    assert_document_compiles(&semtui(&format!("{arguments} --format latex --standalone"), program).out, arguments);
}

fn assert_document_compiles(document: &str, arguments: &str) {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("out.tex"), document).unwrap();
    let log = finish(
        Command::new("pdflatex").args(["-interaction=nonstopmode", "-no-shell-escape", "out.tex"]).current_dir(&folder),
        "",
    );
    assert!(log.code == 0 && log.out.contains("Output written"), "{arguments}: {}", log.out);
    assert!(!log.out.contains("Overfull"), "{arguments}: {}", log.out);
}

#[test]
#[ignore = "needs pdflatex"]
fn rule_sheets_compile() {
    for language in ["l2", "while", "am", "fun", "lambda", "three"] {
        assert_compiles(&format!("rules {language}"), "");
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn the_traces_and_derivations_of_every_example_compile() {
    for example in semtui("examples --format json", "").last()["examples"].as_array().unwrap() {
        let name = example["name"].as_str().unwrap();
        assert_compiles(&format!("trace --example {name} --unchecked --to 30"), "");
        if semtui(&format!("derive --example {name}"), "").code == 0 {
            assert_compiles(&format!("derive --example {name}"), "");
        }
    }
}

#[test]
#[ignore = "needs pdflatex"]
fn any_name_compiles_and_so_does_a_large_tree() {
    let names = "a_b := 1; coração' := a_b % 2; 变量 := 3; жук_1 := 4; αß := 5; _ := 6; þø₁'' := 7";
    for command in ["trace", "derive", "run", "compile", "ast"] {
        assert_compiles(&format!("{command} - --lang while"), names);
    }
    assert_compiles("derive - --lang while", "while x < 150 do (x := x + 1; y := y + x)");
}

#[test]
#[ignore = "needs pdflatex and beamer"]
fn fragments_compile_in_plain_beamer_frames() {
    let frames = ["trace --example sum --to 3", "derive --example swap.while", "run --example sum"].map(|arguments| {
        format!(
            "\\begin{{frame}}{{A title}}\n{}\\end{{frame}}\n",
            semtui(&format!("{arguments} --format latex"), "").out
        )
    });
    let slides = format!("\\documentclass{{beamer}}\n\\begin{{document}}\n{}\\end{{document}}\n", frames.concat());
    assert_document_compiles(&slides, "in beamer");
}

#[test]
fn names_stay_text() {
    let latex = semtui("run - --lang while --format latex", "a_b := 7 % 4; é := 1").out;
    assert!(latex.is_ascii() && latex.contains(r"\textit{a\_b}") && latex.contains(r"\textit{\'{e}}"), "{latex}");
}
