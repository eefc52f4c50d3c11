//! Runs z3 or cvc5 on one script, as a child process with a time limit.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use crate::semantics::Solver;
use crate::text::harmless;

const LONGEST_ANSWER: u64 = 1 << 20;

pub enum Answer {
    Unsatisfiable,
    /// With whatever it printed next.
    Satisfiable(String),
}

/// The error says how to get one.
pub fn find(solver: &Solver) -> Result<PathBuf, String> {
    let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
        .filter(|folder| folder.is_absolute())
        .collect();
    let on_path = |name| {
        folders
            .iter()
            .map(|folder| folder.join(format!("{name}{}", std::env::consts::EXE_SUFFIX)))
            .find(|path| path.is_file())
    };
    let advice = "no solver is installed; install z3 (`apt install z3`, `brew install z3` or `pip install z3-solver`) to prove it";
    solver.program.clone().or_else(|| ["z3", "cvc5"].into_iter().find_map(on_path)).ok_or(advice.into())
}

/// The error says why there is no answer. Either way, the solver and all that it started are gone.
pub fn ask(program: &Path, script: &str, time_limit: Duration, cancelled: &AtomicBool) -> Result<Answer, String> {
    let name = harmless(&program.file_name().unwrap_or_default().to_string_lossy());
    let mut child = spawn(program, &name, time_limit)
        .map_err(|error| format!("{name} can't be started ({error}); check --solver"))?;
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
    kill(&mut child);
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

fn spawn(program: &Path, name: &str, time_limit: Duration) -> std::io::Result<Child> {
    let mut command = Command::new(program);
    // Its own limit ends it even if we are killed first.
    let seconds = time_limit.as_secs() + 2;
    if name.contains("cvc") {
        command.args(["--lang=smt2", &format!("--tlimit={seconds}000")]);
    } else {
        command.args(["-in", "-smt2", &format!("-T:{seconds}")]);
    }
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()
}

/// A solver is often a script round the real program, so the whole group goes.
fn kill(child: &mut Child) {
    #[cfg(unix)]
    let _ = rustix::process::kill_process_group(rustix::process::Pid::from_child(child), rustix::process::Signal::KILL);
    _ = child.kill();
    _ = child.wait();
}
