//! Runs z3 or cvc5 on one script, as a child process with a time limit.

use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::clock::Deadline;
use super::executables;

/// The most bytes of a solver's output that are read.
const LONGEST_ANSWER: u64 = 1 << 20;
const BETWEEN_CHECKS: Duration = Duration::from_millis(10);
const NEW_GROUP: u32 = 0;

pub enum Answer {
    Unsatisfiable,
    /// The text is what the solver printed after `sat`.
    Satisfiable(String),
}

/// The reason why a solver gave no answer.
pub enum Failure {
    NotFound,
    CannotStart(io::Error),
    TooSlow,
    /// The solver answered `unknown`.
    Undecided,
    /// The solver ended, and printed nothing.
    Silent,
    /// The solver's first line was this text, which is not a verdict.
    Unexpected(String),
}

pub fn installed() -> Option<PathBuf> {
    ["z3", "cvc5"].into_iter().find_map(executables::on_path)
}

/// When this returns, the solver has ended, and so has every process that it started.
pub fn ask(program: &Path, script: &str, time_limit: Duration, cancelled: &AtomicBool) -> Result<Answer, Failure> {
    let watchdog = Watchdog::start();
    let mut child = spawn(program, time_limit, &watchdog).map_err(|error| match error.kind() {
        ErrorKind::NotFound => Failure::NotFound,
        _ => Failure::CannotStart(error),
    })?;
    let (mut input, output, script) = (child.stdin.take(), child.stdout.take(), script.to_owned());
    let (send, receive) = mpsc::channel();
    std::thread::spawn(move || input.as_mut().map(|input| input.write_all(script.as_bytes())));
    std::thread::spawn(move || {
        let mut printed = Vec::new();
        output.map(|output| output.take(LONGEST_ANSWER).read_to_end(&mut printed));
        send.send(printed)
    });
    let deadline = Deadline::after(time_limit);
    let printed = loop {
        match receive.recv_timeout(BETWEEN_CHECKS) {
            Err(RecvTimeoutError::Timeout) if !deadline.has_passed() && !cancelled.load(Ordering::Relaxed) => {}
            outcome => break outcome.ok(),
        }
    };
    drop(watchdog);
    _ = child.kill();
    _ = child.wait();
    read_answer(&String::from_utf8_lossy(&printed.ok_or(Failure::TooSlow)?))
}

fn read_answer(printed: &str) -> Result<Answer, Failure> {
    let (first, rest) = printed.trim_start().split_once('\n').unwrap_or((printed.trim(), ""));
    match first.trim() {
        "unsat" => Ok(Answer::Unsatisfiable),
        "sat" => Ok(Answer::Satisfiable(rest.into())),
        "timeout" => Err(Failure::TooSlow),
        "unknown" => Err(Failure::Undecided),
        "" => Err(Failure::Silent),
        other => Err(Failure::Unexpected(other.into())),
    }
}

fn spawn(program: &Path, time_limit: Duration, watchdog: &Watchdog) -> io::Result<Child> {
    let mut command = Command::new(executables::on_path(program).as_deref().unwrap_or(program));
    // The solver gets a limit of its own, so that it ends even if semtui is killed first.
    let seconds = time_limit.as_secs() + 2;
    if program.file_name().is_some_and(|name| name.to_string_lossy().contains("cvc")) {
        command.args(["--lang=smt2", &format!("--tlimit={seconds}000")]);
    } else {
        command.args(["-in", "-smt2", &format!("-T:{seconds}")]);
    }
    watchdog.adopt(&mut command);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()
}

/// A shell that leads the solver's process group, and kills the whole group when its own input closes.
///
/// So the solver ends whenever semtui does. If the solver is a script, the real program behind it ends too.
struct Watchdog(Option<Child>);

impl Watchdog {
    fn start() -> Watchdog {
        let mut shell = Command::new("/bin/sh");
        shell
            .args(["-c", "read line; kill -s KILL 0"])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        Watchdog(join_group(&mut shell, NEW_GROUP).and_then(|shell| shell.spawn().ok()))
    }

    fn adopt(&self, command: &mut Command) {
        self.0.as_ref().map(|shell| join_group(command, shell.id()));
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        // `wait` closes the shell's input before it waits.
        self.0.as_mut().map(Child::wait);
    }
}

#[cfg(unix)]
fn join_group(command: &mut Command, leader: u32) -> Option<&mut Command> {
    Some(std::os::unix::process::CommandExt::process_group(command, leader.try_into().ok()?))
}

#[cfg(not(unix))]
fn join_group(_: &mut Command, _: u32) -> Option<&mut Command> {
    None
}
