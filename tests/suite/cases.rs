//! The programs in `tests/cases`, each with its right result.
//!
//! A case has a `program`, or pieces to `build` one from; the commands to `run`; and what to `expect` of the
//! last line of JSON. It may also give the first `error`, the `rules` of each step or of the tree, the
//! `results` of `explore`, the steps that a trace stops `at`, and words that the output `says` or `never_says`. Files to put `beside` it are
//! a table of texts; those of `tests/rules` are always there.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{BINARY, ROOT, finish};

macro_rules! files {
    ($($(#[$attribute:meta])* $name:ident),*) => {
        $(#[test] $(#[$attribute])* fn $name() { check_file(&stringify!($name).replace('_', "-"), &[]) })*
    };
}

files!(
    l2,
    calls,
    while_language,
    functional,
    sequences,
    as_typed,
    limits,
    corners,
    advice,
    coursework,
    while_coursework,
    rule_files,
    #[ignore = "needs z3"]
    proofs
);

#[test]
fn without_a_solver_no_verdict_is_wrong() {
    check_file("proofs", &["--solver", "no-such-solver"]);
}

fn check_file(name: &str, options: &[&str]) {
    let suite: Value =
        toml::from_str(&std::fs::read_to_string(format!("{ROOT}/tests/cases/{name}.toml")).unwrap()).unwrap();
    let folder = tempfile::tempdir().unwrap();
    for file in std::fs::read_dir(format!("{ROOT}/tests/rules")).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    for case in suite["case"].as_array().unwrap() {
        for (name, text) in case["beside"].as_object().into_iter().flatten() {
            std::fs::write(folder.path().join(name), text.as_str().unwrap()).unwrap();
        }
        let path = folder.path().join(format!("case.{}", case["ext"].as_str().or(suite["ext"].as_str()).unwrap()));
        std::fs::write(&path, bytes(case)).unwrap();
        for command in case["run"].as_array().cloned().unwrap_or(vec![case["run"].clone()]) {
            let words: Vec<_> = command.as_str().unwrap_or("run").split(' ').collect();
            let ran = finish(
                Command::new(BINARY)
                    .current_dir(&folder)
                    .args(&words)
                    .arg(&path)
                    .args(["--format", "json"])
                    .args(options),
                "",
            );
            let (lines, context) = (ran.lines(), format!("{} [{command}]", case["name"]));
            let mut last = ran.last();
            last.as_object_mut().unwrap().entry("outcome").or_insert("done".into());
            let mut wanted = json!({ "outcome": if case["error"].is_null() { "done" } else { "error" } });
            wanted.as_object_mut().unwrap().extend(case["expect"].as_object().cloned().unwrap_or_default());
            if !options.is_empty() && wanted["outcome"] == "proved" && last["outcome"] == "unknown" {
                assert!(ran.code == 3 && ran.out.contains("not refuted"), "{context}: {last}");
                continue;
            }
            assert!(fits(&wanted, &last), "{context}: wanted {wanted}, got {last:.600}");
            assert!(case["error"].is_null() || fits(&case["error"], &last["errors"][0]), "{context}: {last}");
            let code = match wanted["outcome"].as_str().unwrap() {
                _ if case["error"]["kind"] == "input" => 2,
                "done" | "proved" => 0,
                "cycle" | "limit" | "unknown" => 3,
                _ => 1,
            };
            assert_eq!(ran.code, code, "{context}");
            assert!(case["results"].is_null() || fits(&case["results"], &last["results"]), "{context}: {last}");
            let stops: Value = lines.iter().filter_map(|line| line["step"].as_u64()).collect();
            assert!(case["at"].is_null() || case["at"] == stops, "{context}: {stops}");
            if !case["rules"].is_null() {
                let names = |line: &Value| {
                    line["rules"].as_array().unwrap().iter().map(|rule| rule.as_str().unwrap()).collect::<String>()
                };
                let rules = if words[0] == "derive" {
                    outline(&last).into()
                } else {
                    lines[1..lines.len() - 1].iter().map(names).collect()
                };
                assert!(fits(&case["rules"], &rules), "{context}: {rules}");
            }
            for (key, is_wanted) in [("says", true), ("never_says", false)] {
                let Some(words) = case[key].as_str() else { continue };
                let (words, said) =
                    (regex::Regex::new(&format!("(?i){words}")).unwrap(), format!("{}{}", ran.out, ran.err));
                assert_eq!(words.is_match(&said), is_wanted, "{context}: {said:.900}");
            }
        }
    }
}

fn bytes(case: &Value) -> Vec<u8> {
    let piece = |piece: &Value| piece[0].as_str().unwrap().repeat(piece[1].as_u64().unwrap() as usize);
    let text = case["program"]
        .as_str()
        .map_or_else(|| case["build"].as_array().unwrap().iter().map(piece).collect(), str::to_owned);
    let text = text.replace('\n', case["newline"].as_str().unwrap_or("\n"));
    match case["encoding"].as_str() {
        Some("utf-8-sig") => format!("\u{FEFF}{text}").into(),
        Some("utf-16") => format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Some("utf-16-be") => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        Some("cp1252") => encoding_rs::WINDOWS_1252.encode(&text).0.into(),
        _ => text.into(),
    }
}

/// Spaces don't count, and a table may hold more keys than are wanted.
fn fits(wanted: &Value, got: &Value) -> bool {
    match (wanted, got) {
        (Value::Object(wanted), _) => wanted.iter().all(|(key, wanted)| fits(wanted, &got[key])),
        (Value::Array(wanted), Value::Array(got)) => {
            wanted.len() == got.len() && wanted.iter().zip(got).all(|(wanted, got)| fits(wanted, got))
        }
        _ => wanted.to_string().replace(' ', "") == got.to_string().replace(' ', ""),
    }
}

fn outline(tree: &Value) -> String {
    let premises: Vec<_> = tree["premises"].as_array().unwrap().iter().map(outline).collect();
    let rule = tree["rule"].as_str().unwrap();
    if premises.is_empty() { rule.into() } else { format!("{rule}({})", premises.join(", ")) }
}
