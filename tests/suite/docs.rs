//! Keeps the docs true. `SEMTUI_UPDATE_DOCS=1` rewrites their generated parts.

use std::path::{Path, PathBuf};
use std::process::Command;

use regex::{Captures, Regex};

use crate::support::{BINARY, ROOT, files, finish};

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
