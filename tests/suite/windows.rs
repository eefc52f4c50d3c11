//! What is particular to Windows.

use std::process::Command;

use crate::support::{BINARY, finish};

#[test]
fn a_solver_is_found_with_any_of_the_systems_endings_but_not_in_the_working_folder() {
    let (tools, work) = (tempfile::Builder::new().prefix("my tools").tempdir().unwrap(), tempfile::tempdir().unwrap());
    std::fs::write(tools.path().join("z3.bat"), "@echo unsat\r\n").unwrap();
    std::fs::write(work.path().join("z3.bat"), "@echo banana\r\n").unwrap();
    for options in [&[][..], &["--solver", "z3"]] {
        let mut command = Command::new(BINARY);
        command.args(["verify", "-"]).args(options).env("PATH", tools.path()).current_dir(&work);
        let ran = finish(&mut command, "{x > 0} x := x + 1 {x > 1}");
        assert_eq!(ran.code, 0, "{}{}", ran.out, ran.err);
    }
}

#[test]
fn paths_may_have_backslashes_spaces_accents_and_capitals() {
    let folder = tempfile::tempdir().unwrap();
    let week = folder.path().join("aula é 1");
    std::fs::create_dir_all(week.join("lang")).unwrap();
    std::fs::write(week.join(r"lang\own.rules"), "extends ..\\base\r\n").unwrap();
    std::fs::write(week.join("base.rules"), "extends small\r\n").unwrap();
    std::fs::write(week.join("P.L2"), "1 +\r\n2\r\n").unwrap();
    std::fs::write(week.join("TALK.MD"), "# A\r\n```lang/own.rules P.L2\r\n```\r\n").unwrap();
    let run = |arguments: &[&str]| finish(Command::new(BINARY).args(arguments).current_dir(&folder), "");
    assert!(run(&["run", r"aula é 1\P.L2"]).out.contains("3 : int"));
    assert!(run(&["run", r"aula é 1\P.L2", "--lang", r"aula é 1\lang\own.rules"]).out.contains("3 : int"));
    assert!(run(&[r".\aula é 1\TALK.MD"]).out.contains("→  3"));
    assert!(run(&["export", r"aula é 1\P.L2"]).out.contains("<title>P.L2</title>"));
    for name in [r"..\P.L2", r"\P.L2", "C:P.L2", r"\\?\C:\P.L2"] {
        let fenced = name.replace('\\', r"\\");
        std::fs::write(week.join("TALK.MD"), format!("# A\n```l2 '{fenced}'\n```")).unwrap();
        assert!(run(&["check", r"aula é 1\TALK.MD"]).err.contains("outside the lecture's folder"), "{name}");
    }
}
