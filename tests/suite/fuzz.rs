//! Mutates the examples and the cases at random, from a fixed seed. Reading, checking, running and printing any text
//! must end in a result or a message. Set `SEMTUI_CASES` to run for longer.

use semtui::Program;

use crate::support::{Dice, ROOT, for_all, semtui};

const JUNK: [&str; 35] = [
    "(",
    ")",
    "{",
    "}",
    "⟨",
    "⟩",
    "<",
    ">",
    ",",
    ";",
    ":",
    "-",
    "--",
    "!",
    "=",
    ".",
    "(*",
    "*)",
    "\n",
    "\n    ",
    "\t",
    "é",
    "字",
    "\u{301}",
    "\u{1b}",
    "'",
    "′",
    "0",
    "-1",
    "99999999999999999999",
    "x",
    "l1",
    "_",
    "↦",
    "()",
];

fn seeds(language: &str) -> Vec<String> {
    // Each load reads a rule file again, so `l2-data` is tried only on the texts that L2 itself reads.
    let (built_in, _) = language.split_once('-').unwrap_or((language, ""));
    let files = ["assets/examples", "tests/cases"]
        .iter()
        .flat_map(|folder| std::fs::read_dir(format!("{ROOT}/{folder}")).unwrap());
    let mut seeds: Vec<_> = (files.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()))
        .flat_map(|text| match toml::from_str::<serde_json::Value>(&text) {
            Ok(suite) => suite["case"]
                .as_array()
                .unwrap()
                .iter()
                .filter_map(|case| Some(case["program"].as_str()?.to_owned()))
                .collect(),
            Err(_) => vec![text],
        })
        .filter(|text| [built_in, language].iter().all(|own| Program::load(text, Some(own)).is_ok()))
        .collect();
    seeds.sort();
    seeds
}

fn mutant(dice: &mut Dice, seeds: &[String]) -> String {
    let words =
        |text: &str| text.split_inclusive(|c: char| !c.is_alphanumeric()).map(str::to_owned).collect::<Vec<_>>();
    let (mut text, donor) = (words(&dice.pick(seeds)), words(&dice.pick(seeds)));
    for _ in 0..=dice.below(3) {
        let (at, from) = (dice.below(text.len() + 1), dice.below(donor.len()));
        let (end, borrowed) =
            ((at + dice.below(3)).min(text.len()), &donor[from..(from + 1 + dice.below(6)).min(donor.len())]);
        let replacement = match dice.below(4) {
            0 => Vec::new(),
            1 => vec![dice.pick(&JUNK).to_owned()],
            2 => vec![dice.pick(&text[..].iter().chain(&donor).cloned().collect::<Vec<_>>())],
            _ => borrowed.to_vec(),
        };
        text.splice(at..end, replacement);
    }
    text.concat()
}

fn survives_mutation(language: &str) {
    let seeds = seeds(language);
    for_all(400, |dice| {
        let text = mutant(dice, &seeds);
        let loaded = std::panic::catch_unwind(|| read_check_and_run(&text, language));
        let loaded = loaded.unwrap_or_else(|_| panic!("{language} failed on {text:?}"));
        if dice.one_in(if loaded { 3 } else { 12 }) {
            let command = dice.pick(&[
                "run",
                "trace",
                "derive",
                "check",
                "ast",
                "compile",
                "verify --solver none",
                "check-steps",
                "explore",
            ]);
            let format = dice.pick(&["text", "text --ascii", "json", "latex", "markdown"]);
            let ran = semtui(&format!("{command} - --lang {language} --max-steps 60 --format {format}"), &text);
            assert!(
                ran.code <= 3 && !(ran.out + &ran.err).contains('\u{1b}'),
                "{command} --format {format} on {text:?}: {}",
                ran.err
            );
        }
    });
}

fn read_check_and_run(text: &str, language: &str) -> bool {
    let program = match Program::load(text, Some(language)) {
        Ok(program) => program,
        Err(error) => {
            assert!(
                error.message.contains("; ") && (error.position.is_some() || error.kind == "input"),
                "no place or no advice: {error}"
            );
            return false;
        }
    };
    _ = program.check();
    for semantics in program.semantics() {
        let (Ok(run), Ok(mut trace)) = (program.run(Some(semantics), 100), program.trace(Some(semantics))) else {
            continue;
        };
        for step in [run.steps, run.steps / 2, 1.min(run.steps)] {
            assert!(trace.step(step).is_some(), "{semantics} has no step {step}");
        }
    }
    true
}

macro_rules! languages {
    ($($test:ident $name:literal),*) => { $(#[test] fn $test() { survives_mutation($name) })* };
}

languages!(l2 "l2", while_ "while", am "am", fun "fun", lambda "lambda", three "three", rules_l2 "l2-data", rules_while "while-choice");

#[test]
fn a_rule_file() {
    let (folder, bundled) =
        (tempfile::tempdir().unwrap(), ["small", "contexts", "lists", "while.rules", "lambda-normal", "locks"]);
    let (path, seeds) =
        (folder.path().join("own.rules"), bundled.map(|name| semtui(&format!("rules {name} --source"), "").out));
    for_all(300, |dice| {
        let text = mutant(dice, &seeds);
        std::fs::write(&path, &text).unwrap();
        let mut is_read = false;
        for program in ["(λx. x + 1) 2", "hd (cons 1 nil)", "x := 1; while x ≤ 2 do x := x + 1", "lock m | l := 1"] {
            let read = std::panic::catch_unwind(|| read_check_and_run(program, path.to_str().unwrap()));
            is_read |= read.unwrap_or_else(|_| panic!("{program} failed under {text}"));
        }
        if is_read {
            let ran = semtui(&format!("test '{}' --cases 40", path.display()), "");
            assert!(ran.code <= 3, "{text}: {}", ran.err);
        }
    });
}
