//! Running the binary, and seeded choices for generated programs.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};
use serde_json::Value;

pub const BINARY: &str = env!("CARGO_BIN_EXE_semtui");
pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

pub struct Ran {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Ran {
    pub fn lines(&self) -> Vec<Value> {
        self.out
            .lines()
            .map(|line| serde_json::from_str(line).unwrap_or_else(|_| panic!("no JSON: {line}\n{}", self.err)))
            .collect()
    }

    pub fn last(&self) -> Value {
        self.lines().pop().unwrap_or_else(|| panic!("exit {} and no output: {}", self.code, self.err))
    }
}

/// Runs the binary with `input` on stdin. `arguments` are split as a shell would.
pub fn semtui(arguments: &str, input: &str) -> Ran {
    finish(
        Command::new(BINARY).args(shlex::split(arguments).expect("the quotes are balanced")).current_dir(ROOT),
        input,
    )
}

/// Once in some thousands of times, Wine fails to make a process at all. That is tried again.
pub fn start(command: &mut Command) -> Child {
    const INTERNAL_ERROR: i32 = 1359;
    let is_wines = |error: &std::io::Error| cfg!(windows) && error.raw_os_error() == Some(INTERNAL_ERROR);
    let mut tries = std::iter::repeat_with(|| command.spawn()).take(5);
    tries.find(|child| !child.as_ref().is_err_and(is_wines)).expect("Wine starts it").expect("it starts")
}

pub fn finish(command: &mut Command, input: &str) -> Ran {
    let mut child = start(command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()));
    // It may end without reading.
    _ = child.stdin.take().expect("stdin is piped").write_all(input.as_bytes());
    let output = child.wait_with_output().expect("it ends");
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).expect("the output is UTF-8"));
    Ran { code: output.status.code().unwrap_or_else(|| panic!("it was killed: {err}")), out, err }
}

/// Lists every file in the folder and in the folders below it.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    entries.flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] }).collect()
}

/// Choices drawn from a list that proptest can shrink. Once that runs out, every choice is the first.
pub struct Dice(std::vec::IntoIter<u16>);

impl Dice {
    pub fn below(&mut self, count: usize) -> usize {
        usize::from(self.0.next().unwrap_or(0)) % count
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// Never, once the list has run out.
    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }
}

/// The same cases on every run. `SEMTUI_CASES=50` tries fifty times as many, and `SEMTUI_SEED` other ones.
pub fn for_all(cases: u32, property: impl Fn(&mut Dice)) {
    let setting = |name| std::env::var(name).ok().and_then(|value| value.parse::<u32>().ok());
    let config = Config {
        cases: cases * setting("SEMTUI_CASES").unwrap_or(1),
        failure_persistence: None,
        max_shrink_iters: 300,
        ..Config::default()
    };
    let seed = setting("SEMTUI_SEED").unwrap_or(0).to_le_bytes().repeat(8);
    let mut runner = TestRunner::new_with_rng(config, TestRng::from_seed(RngAlgorithm::ChaCha, &seed));
    let outcome = runner.run(&proptest::collection::vec(proptest::num::u16::ANY, 0..500), |choices| {
        property(&mut Dice(choices.into_iter()));
        Ok(())
    });
    if let Err(proptest::test_runner::TestError::Fail(reason, _) | proptest::test_runner::TestError::Abort(reason)) =
        outcome
    {
        panic!("{reason}");
    }
}

/// Leaves the expression out of the snapshot, where it would repeat every source.
macro_rules! assert_snapshot {
    ($value:expr) => {
        insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!($value) })
    };
}
pub(crate) use assert_snapshot;
