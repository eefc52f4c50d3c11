//! Checking a lecture, what it may read, and its page as a file.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::{BINARY, Ran, assert_snapshot, finish, semtui};

const SUMS: &str = "e ::= n | e + e   @left 1\nn ::= <integer>\nv ⊆ e ::= n\n";

/// Runs a command in a new folder that has these files, the first of which it is given.
fn among(files: &[(&str, &str)], command: &str) -> Ran {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| write(&folder.path().join(name), text));
    finish(Command::new(BINARY).args(shlex::split(command).unwrap()).arg(files[0].0).current_dir(&folder), "")
}

fn write(path: &Path, text: &str) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, text).unwrap();
}

fn check(lecture: &str) -> Value {
    among(&[("talk.md", lecture)], "check --format json").last()
}

fn places(diagnostics: &Value) -> Vec<(u64, u64)> {
    let place = |own: &Value| (own["line"].as_u64().unwrap(), own["column"].as_u64().unwrap());
    diagnostics.as_array().unwrap().iter().map(place).collect()
}

#[test]
fn the_bundled_lecture_has_no_mistake_in_either_charset() {
    for charset in ["", "--ascii", "--course kth"] {
        let checked = semtui(&format!("check --example lecture --format json {charset}"), "").last();
        assert_eq!(
            (&checked["outcome"], &checked["slides"], &checked["programs"]),
            (&json!("done"), &json!(17), &json!(12))
        );
    }
    assert!(semtui("--example lecture --ascii", "").out.is_ascii());
}

#[test]
fn every_mistake_is_at_its_line_and_column() {
    let lecture = "# One\n\n```l2\n1 +\n  (2 * )\n```\n\n- an item\n\n  ```while\n  x := 1;\n  y = = 2\n  ```\n\n\
                   > ~~~fun\n> 1 +\n> é ]\n> ~~~\n\n```l2 -s am --stpe 2\n1\n```\n";
    for text in [lecture.to_owned(), format!("\u{FEFF}{}", lecture.replace('\n', "\r\n"))] {
        let ran = among(&[("talk.md", &text)], "check --format json");
        assert_eq!((ran.code, places(&ran.last()["errors"])), (1, vec![(5, 8), (12, 5), (17, 5), (20, 13)]));
    }
}

#[test]
fn what_check_says() {
    let lecture = r"# Slips
```l2 -s natrual
1
```
```l2 --step two
1
```
```while --example gcd
skip
```
```l2 --example nothing
```
```l2 --from 5 --to 2
1
```
```while -s hoare
{true} while x < 1 do skip {true}
```
```missing.rules
1
```
```l2 --set 'x
1
```
```l2
```
```while --set x=3, y=4
skip
```
```text
never closed

```l2
1
```
# Notes
```whille
```
```{.l2}
```
```later
```
```rules later --hide
extends small
```
```while -s hoare
{true} x := 1 {x = 2}
```
```whlie -s am
skip
```
```l2 --theme light --step 9
1 + true
```
```while
x := 0; while true do x := x + 1
```
```l2
read ()
```
```l2
1
";
    let ran = among(&[("talk.md", lecture)], "check");
    assert_eq!((ran.code, &*ran.out), (1, ""));
    assert_snapshot!(ran.err);
}

#[test]
fn an_ill_typed_or_stuck_program_is_only_a_note() {
    let checked = check("# A\n```l2\n1 + true\n```\n```l2 -s types\nx\n```\n```while\nassert false before skip\n```");
    assert_eq!(checked["outcome"], "done");
    assert_eq!(places(&checked["notes"]), [(3, 1), (3, 5), (6, 1), (9, 1)]);
}

#[test]
fn headings_and_rules_start_slides_and_nothing_else_does() {
    for (lecture, slides, programs) in [
        ("# A\n### not one\n## B\n\n---\n\ntext\n\n***\n\n## C", 4, 0),
        ("<!-- # hidden\n```l2\n(\n```\n-->\nA\n===\nB\n---\n", 2, 0),
        ("---\ntitle: x\n---\n# A\n\n---\nwords: here\n\n---\n", 2, 0),
        ("# A\n````markdown\n# B\n```l2\n(\n```\n````\n```python\n(\n```\n\n    ```l2\n", 1, 0),
        ("# A\n```l1\n1\n```\n```IMP\nskip\n```\n```--example sum\n```\n```small.rules\n1\n```", 1, 4),
    ] {
        let checked = check(lecture);
        assert_eq!(
            (&checked["slides"], &checked["programs"]),
            (&json!(slides), &json!(programs)),
            "{lecture}: {checked}"
        );
    }
    assert_eq!(places(&check("<!-- only this -->")["errors"]), [(1, 1)]);
}

#[test]
fn a_rules_block_defines_a_language_for_the_later_slides() {
    let minus = "extends small\njudgement steps\n\nwhere n = n₁ - n₂\n--- plus\nn₁ + n₂ → n";
    let lecture = format!(
        "# A\n```odd\n(\n```\n```rules odd\n{minus}\n```\n```odd\n7 + 2\n```\n\
         ```rules small --hide\nextends odd\n```\n```small.rules --with Odd\n9 + 1\n```\n"
    );
    let printed = among(&[("talk.md", &lecture)], "").out;
    assert!(printed.contains("→  5") && printed.contains("→  8") && !printed.contains("extends odd"), "{printed}");
    let broken = check(&format!("# A\n\n```rules sums\n{SUMS}\nextends nothing\n```\n```sums\n1\n```"));
    assert_eq!(places(&broken["errors"]), [(8, 9)]);
}

#[test]
fn a_lecture_reads_its_own_folder_wherever_it_is_opened_from() {
    let files = [
        ("week/talk.md", "# A\n```lang/own.rules --course ours.toml\n1 + 1\n```\n```l2 lang/../p.l2\n```"),
        ("week/lang/own.rules", "extends ../base"),
        ("week/base.rules", "extends small"),
        ("week/ours.toml", "extends = 'ufrgs'"),
        ("week/p.l2", "20 + 22"),
    ];
    assert!(among(&files, "").out.contains("⟨42, {}⟩"));
}

#[test]
fn a_lecture_reads_nothing_outside_its_folder() {
    let folder = tempfile::tempdir().unwrap();
    let (own, at) = (folder.path().join("own"), |name: &str| folder.path().join(name));
    write(&at("secret.rules"), "extends small");
    write(&at("secret.toml"), "password = hunter2");
    write(&at("secret.l2"), "hunter2 (");
    write(&own.join("leak.rules"), "extends ../secret");
    write(&own.join("leak.toml"), "extends = '../secret.toml'");
    let absolute = format!("l2 --with '{}'\n1", at("secret.rules").display()).replace('\\', "/");
    let mut blocks = vec![
        "../secret.rules\n1",
        "../absent.rules\n1",
        "l2 --lang ../secret\n1",
        "l2 --with ../secret.rules\n1",
        "l2 --course ../secret.toml\n1",
        "l2 --course leak.toml\n1",
        "l2 ../secret.l2",
        "leak.rules\n1",
        "rules x\nextends ../secret",
        &absolute,
    ];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(at("secret.l2"), own.join("link.l2")).unwrap();
        std::os::unix::fs::symlink(folder.path(), own.join("up")).unwrap();
    }
    blocks.extend(["l2 link.l2", "up/secret.rules\n1"].into_iter().filter(|_| cfg!(unix)));
    for (block, command) in blocks.into_iter().flat_map(|block| [(block, "check"), (block, "export")]) {
        write(&own.join("talk.md"), &format!("# A\n```{block}\n```"));
        let ran = finish(Command::new(BINARY).args([command, "own/talk.md"]).current_dir(&folder), "");
        assert!(ran.code == 1 && ran.err.contains("outside the lecture's folder"), "{block}: {}", ran.err);
        assert!(ran.out.is_empty() && !ran.err.contains("hunter2"), "{block}: {}", ran.err);
    }
}

#[test]
fn a_lecture_names_no_program_to_run() {
    for option in ["--solver ./run", "--solver=./run", "'--solver' ./run"] {
        let checked = check(&format!("# A\n```while -s hoare {option}\n{{true}} skip {{true}}\n```"));
        assert!(checked["errors"][0]["message"].as_str().unwrap().contains("can't name a program to run"), "{checked}");
    }
}

#[test]
fn the_readers_own_course_may_be_anywhere() {
    let folder = tempfile::tempdir().unwrap();
    write(&folder.path().join("own/talk.md"), "# A\n```l2\n1 + 1\n```");
    write(&folder.path().join("mine.toml"), "[names.l2]\n'OP+' = 'sum'");
    let mut command = Command::new(BINARY);
    let ran = finish(command.arg("own/talk.md").env("SEMTUI_COURSE", "mine.toml").current_dir(&folder), "");
    assert!(ran.out.contains("-- sum"), "{}{}", ran.out, ran.err);
}

#[test]
fn a_program_with_a_lectures_extension_or_a_commands_name_is_still_a_program() {
    assert_eq!(among(&[("p.md", "1 + 2")], "check --format json").last()["type"], "int");
    assert_eq!(among(&[("p.md", "# a comment\n1 + 2")], "run --format json").last()["value"], "3");
    assert_eq!(among(&[("p.md", "1 +")], "check --format json").last()["errors"][0]["kind"], "syntax");
    assert_eq!(among(&[("export", "1 + 2")], "--format json").last()["value"], "3");
    let refused = among(&[("p.md", "# A\n\nSome words")], "run");
    assert!(refused.code == 2 && refused.err.contains("is a lecture"), "{}", refused.err);
}

#[test]
fn text_is_set_without_loss() {
    let lecture = format!(
        "# A\n$a*b*\\{{c\\}}$ [*the* notes](https://a.example/n) <https://a.example>\n\n```\n{}P\n{}\nQ\n```\n\n\
         1. one\n   - two\n\n     three\n2. > four\n\n<b>raw</b><!-- no -->\n```while --example sum\n```",
        " ".repeat(80),
        "-".repeat(82)
    );
    let printed = among(&[("talk.md", &lecture.replace("-->\n", "-->\n\n"))], "--max-steps 0").out;
    assert_snapshot!(printed);
}

#[test]
fn no_nesting_or_size_is_too_much() {
    for lecture in
        [">".repeat(200_000) + " a", "- ".repeat(20_000) + "a", "*a **b ".repeat(50_000), "# a\n".repeat(20_000)]
    {
        for command in ["check", "export", ""] {
            assert_eq!(among(&[("talk.md", &format!("# A\n\n{lecture}"))], command).code, 0);
        }
    }
    for option in ["--from 10000001", "--solver-time 61"] {
        assert_eq!(places(&check(&format!("```l2 {option}\n1\n```"))["errors"]), [(1, 1)]);
    }
    assert_eq!(places(&check(&"```l2\n1\n```\n".repeat(1_002))["errors"]), [(3_001, 1)]);
}

#[test]
fn a_page_holds_a_thousand_steps_in_under_a_megabyte_of_ascii() {
    let program = "x := 1; y := 1; a := 5;\nwhile true do (\n t := x + y;\n x := y;\n y := t;\n a := a * 3 + y\n)";
    let page = among(&[("p.while", program)], "export --with natural").out;
    assert!(page.len() < 1_000_000 && page.is_ascii(), "{}", page.len());
    assert!(page.contains("holds the first 1,000 steps") && page.contains(r#"max="1000""#));
}

#[test]
fn a_page_says_that_there_are_more_steps_only_if_there_are() {
    let page = |options| semtui(&format!("export --example sum {options}"), "").out;
    assert!(page("--max-steps 46").contains("holds the first 46 steps"));
    assert!(page("--from 40 --max-steps 3").contains("holds steps 40 to 43"));
    assert!(!page("--max-steps 47").contains("There are more"));
    assert!(page("--from 3 --to 6").contains("holds steps 3 to 6"));
    assert!(semtui("export --example echo", "").err.contains("lacks input"));
    let broken = semtui("export -e '1 +' --lang l2", "");
    assert_eq!((broken.code, &*broken.out), (1, ""));
}
