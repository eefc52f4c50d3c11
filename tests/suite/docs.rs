//! Keeps the docs true. `SEMTUI_UPDATE_DOCS=1` rewrites their generated parts.

use std::path::{Path, PathBuf};
use std::process::Command;

use regex::{Captures, Regex};

use crate::support::{BINARY, ROOT, finish};

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

fn pages() -> Vec<PathBuf> {
    let docs =
        files(&Path::new(ROOT).join("docs")).into_iter().filter(|file| file.extension().is_some_and(|own| own == "md"));
    docs.chain([Path::new(ROOT).join("README.md")]).collect()
}

/// What a line of shell prints, in the project's folder.
fn output(line: &str) -> String {
    let script = format!("semtui() {{ \"$0\" \"$@\"; }}; {{ {line}; }} 2>&1");
    let printed = finish(Command::new("sh").args(["-c", &script, BINARY]).current_dir(ROOT), "").out;
    printed.trim_end().lines().map(|line| format!("{}\n", line.trim_end())).collect()
}

fn assert_current(pattern: &str, regenerate: impl Fn(&Captures) -> String) {
    for page in pages() {
        let written = std::fs::read_to_string(&page).unwrap();
        let current = Regex::new(pattern).unwrap().replace_all(&written, &regenerate);
        if current != written {
            assert!(std::env::var_os("SEMTUI_UPDATE_DOCS").is_some(), "{} should be:\n{current}", page.display());
            std::fs::write(&page, &*current).unwrap();
        }
    }
}

fn session(captures: &Captures) -> String {
    let commands = captures[2].lines().filter_map(|line| line.strip_prefix("$ "));
    format!(
        "{}{}```",
        &captures[1],
        commands.map(|command| format!("$ {command}\n{}", output(command))).collect::<String>()
    )
}

#[test]
fn the_examples_and_rule_sheets_are_what_the_commands_print() {
    assert_current(r"(?s)(```console\n)(.*?)```", session);
    assert_current(r"(?s)(<!-- (semtui .*?) -->\n).*?<!-- end -->", |captures| {
        format!("{}{}\n<!-- end -->", &captures[1], output(&captures[2]))
    });
}

#[test]
#[ignore = "needs z3"]
fn the_proofs_are_what_the_commands_print() {
    assert_current(r"(?s)(```console z3\n)(.*?)```", session);
}

#[test]
fn every_link_leads_to_a_file() {
    let link = Regex::new(r"\]\(([\w./-]+\.(?:md|gif)|LICENSE-\w+)[#)]").unwrap();
    for page in pages() {
        for target in link.captures_iter(&std::fs::read_to_string(&page).unwrap()) {
            assert!(page.with_file_name(&target[1]).exists(), "{} links to {}", page.display(), &target[1]);
        }
    }
}

#[test]
fn imports_run_one_way() {
    let page = std::fs::read_to_string(format!("{ROOT}/docs/architecture.md")).unwrap();
    let modules: Vec<_> =
        Regex::new(r"(?m)^\| `(\w+)` \|").unwrap().captures_iter(&page).map(|row| row[1].to_owned()).collect();
    let (import, outside) =
        (Regex::new(r"crate::(\w+)").unwrap(), Regex::new(r"std::(fs|io|process)|ratatui|crossterm|println").unwrap());
    let source = Path::new(ROOT).join("src");
    for file in files(&source).iter().filter(|file| file.extension().is_some_and(|extension| extension == "rs")) {
        let module = Path::new(file.strip_prefix(&source).unwrap().iter().next().unwrap())
            .file_stem()
            .unwrap()
            .to_str()
            .unwrap();
        let (text, rank) =
            (std::fs::read_to_string(file).unwrap(), |name: &str| modules.iter().position(|known| known == name));
        assert!(rank(module).is_some() || ["lib", "main"].contains(&module), "{module} is not in the table");
        for imported in import.captures_iter(&text) {
            assert!(rank(&imported[1]) <= rank(module), "{} imports {}", file.display(), &imported[1]);
            assert!(
                &imported[1] != "lang" || ["lang", "load", "judge"].contains(&module),
                "{} names a language",
                file.display()
            );
        }
        assert!(
            module != "lang" || file.ends_with("tests.rs") || !outside.is_match(&text),
            "{} touches the outside",
            file.display()
        );
    }
}

#[test]
fn the_steppers_imports_run_one_way() {
    const PARTS: [&str; 6] = ["keys", "state", "layout", "panes", "draw", "input"];
    let (import, rank) =
        (Regex::new(r"crate::tui::(\w+)").unwrap(), |name: &str| PARTS.iter().position(|part| *part == name));
    for part in &PARTS[1..] {
        for file in files(&Path::new(ROOT).join("src/tui").join(part)) {
            let text = std::fs::read_to_string(&file).unwrap();
            for imported in import.captures_iter(&text) {
                let is_earlier = rank(&imported[1]).is_some_and(|other| Some(other) < rank(part));
                assert!(is_earlier, "{} imports {}", file.display(), &imported[1]);
            }
        }
    }
}
