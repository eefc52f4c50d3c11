//! Runs z3 or cvc5 on one script, as a child process with a time limit.

use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::programs;
use crate::semantics::Solver;
use crate::text::harmless;

const LONGEST_ANSWER: u64 = 1 << 20;
const NEW_GROUP: u32 = 0;

pub enum Answer {
    Unsatisfiable,
    /// With whatever it printed next.
    Satisfiable(String),
}

/// The error says how to get one.
pub fn find(solver: &Solver) -> Result<PathBuf, String> {
    let advice = "no solver is installed; install z3 (`apt install z3`, `brew install z3` or `pip install z3-solver`) to prove it";
    solver.program.clone().or_else(|| ["z3", "cvc5"].into_iter().find_map(programs::on_path)).ok_or(advice.into())
}

/// The error says why there is no answer. Either way, the solver and all that it started are gone.
pub fn ask(program: &Path, script: &str, time_limit: Duration, cancelled: &AtomicBool) -> Result<Answer, String> {
    let name = harmless(&program.file_name().unwrap_or_default().to_string_lossy());
    let warden = Warden::start();
    let mut child = spawn(program, &name, time_limit, &warden).map_err(|error| match error.kind() {
        ErrorKind::NotFound => format!("{name} can't be started, since it was not found; check --solver"),
        _ => format!("{name} can't be started ({error}); check --solver"),
    })?;
    let (mut input, output, script) = (child.stdin.take(), child.stdout.take(), script.to_owned());
    let (send, receive) = mpsc::channel();
    std::thread::spawn(move || input.as_mut().map(|input| input.write_all(script.as_bytes())));
    std::thread::spawn(move || {
        let mut printed = Vec::new();
        output.map(|output| output.take(LONGEST_ANSWER).read_to_end(&mut printed));
        send.send(printed)
    });
    let deadline = Instant::now() + time_limit;
    let printed = loop {
        match receive.recv_timeout(Duration::from_millis(10)) {
            Err(RecvTimeoutError::Timeout) if Instant::now() < deadline && !cancelled.load(Ordering::Relaxed) => {}
            outcome => break outcome.ok(),
        }
    };
    drop(warden);
    _ = child.kill();
    _ = child.wait();
    let too_slow = || {
        format!(
            "{name} had no answer in {} s; allow more with --solver-time, or simplify the assertion",
            time_limit.as_secs_f32()
        )
    };
    let printed = String::from_utf8_lossy(&printed.ok_or_else(too_slow)?).into_owned();
    let (first, rest) = printed.trim_start().split_once('\n').unwrap_or((printed.trim(), ""));
    match first.trim() {
        "unsat" => Ok(Answer::Unsatisfiable),
        "sat" => Ok(Answer::Satisfiable(rest.into())),
        "timeout" => Err(too_slow()),
        "unknown" => {
            Err(format!("{name} could not decide it; try a simpler assertion, or one more between the statements"))
        }
        "" => Err(format!("{name} stopped without an answer; check that it runs, or name another with --solver")),
        other => Err(format!(
            "{name} answered `{}`, which is no verdict; check --solver",
            harmless(&other.chars().take(60).collect::<String>())
        )),
    }
}

fn spawn(program: &Path, name: &str, time_limit: Duration, warden: &Warden) -> std::io::Result<Child> {
    let mut command = Command::new(programs::on_path(program).as_deref().unwrap_or(program));
    // Its own limit ends it even if we are killed first.
    let seconds = time_limit.as_secs() + 2;
    if name.contains("cvc") {
        command.args(["--lang=smt2", &format!("--tlimit={seconds}000")]);
    } else {
        command.args(["-in", "-smt2", &format!("-T:{seconds}")]);
    }
    warden.adopt(&mut command);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()
}

/// Leads the solver's process group, and kills it all when its input closes. So the solver goes when we do, however we
/// end, and so does the real program behind a solver that is a script.
struct Warden(Option<Child>);

impl Warden {
    fn start() -> Warden {
        let mut shell = Command::new("/bin/sh");
        shell
            .args(["-c", "read line; kill -s KILL 0"])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        Warden(join_group(&mut shell, NEW_GROUP).and_then(|shell| shell.spawn().ok()))
    }

    fn adopt(&self, command: &mut Command) {
        self.0.as_ref().map(|shell| join_group(command, shell.id()));
    }
}

impl Drop for Warden {
    fn drop(&mut self) {
        // Waiting closes its input first.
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
