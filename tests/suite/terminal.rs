//! The real binary in a pseudo-terminal.

use std::io::{Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize};

use crate::support::{BINARY, ROOT};

/// Only a failing test waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

struct Terminal {
    screen: vt100::Parser,
    bytes: Vec<u8>,
    output: Receiver<Vec<u8>>,
    keys: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
}

impl Terminal {
    /// Runs a shell command, in which `$SEMTUI` is the binary.
    fn start(script: &str, folder: impl AsRef<Path>) -> Terminal {
        let pair =
            portable_pty::native_pty_system().openpty(PtySize { rows: 24, cols: 80, ..PtySize::default() }).unwrap();
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", script]);
        command.cwd(folder.as_ref());
        command.env("SEMTUI", BINARY);
        command.env_remove("NO_COLOR");
        [("TERM", "xterm"), ("LC_ALL", "C.UTF-8")].into_iter().for_each(|(name, value)| command.env(name, value));
        let (child, mut reader, (send, output)) =
            (pair.slave.spawn_command(command).unwrap(), pair.master.try_clone_reader().unwrap(), mpsc::channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                _ = send.send(buffer[..count].to_vec());
            }
        });
        Terminal {
            screen: vt100::Parser::new(24.try_into().unwrap(), 80.try_into().unwrap(), 0),
            bytes: Vec::new(),
            output,
            keys: pair.master.take_writer().unwrap(),
            child,
            master: pair.master,
        }
    }

    fn until(&mut self, what: &str, holds: impl Fn(&vt100::Screen) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self.screen.screen()) {
            let more = self.output.recv_timeout(deadline.saturating_duration_since(Instant::now()));
            let more = more.unwrap_or_else(|_| panic!("waited for {what}:\n{}", self.screen.screen().contents()));
            self.screen.process(&more);
            self.bytes.extend(more);
        }
    }

    /// Types the keys, and waits for the words to be on the screen.
    fn press(&mut self, keys: &str, words: &str) {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self.until(words, |screen| screen.contents().contains(words));
    }

    fn assert_restored(&mut self) {
        let is_restored = |screen: &vt100::Screen| {
            !screen.alternate_screen()
                && !screen.hide_cursor()
                && !screen.bracketed_paste()
                && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
        };
        self.until("the terminal to be restored", is_restored);
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
    }
}

#[test]
fn it_steps_follows_a_resize_and_gives_the_terminal_back() {
    let mut terminal =
        Terminal::start("$SEMTUI assets/examples/sum.l2 --mouse; code=$?; stty -a; echo left with $code", ROOT);
    terminal.press("", "step 0 of 47");
    terminal.press("\x1b[C\x1b[6~ 5l", "step 8 of 47");
    terminal.master.resize(PtySize { rows: 16, cols: 60, ..PtySize::default() }).unwrap();
    terminal.until("a smaller layout", |screen| {
        !screen.contents().contains("AM code") && screen.contents().contains("Redex")
    });
    terminal.press("G", "done in 47 steps");
    terminal.press("q", "left with 0");
    terminal.assert_restored();
    assert!(terminal.screen.screen().contents().contains(" icanon"));
}

#[test]
fn sigterm_gives_the_terminal_back() {
    let mut terminal = Terminal::start("exec $SEMTUI --example sum --mouse", ROOT);
    terminal.press("", "q quit");
    std::process::Command::new("sh")
        .arg("-c")
        .arg(format!("kill -TERM {}", terminal.child.process_id().unwrap()))
        .status()
        .unwrap();
    terminal.assert_restored();
    assert_eq!(terminal.child.wait().unwrap().exit_code(), 143);
}

#[test]
fn ctrl_z_suspends_and_resumes_even_under_a_wrapper() {
    let script = "set -m; sh -c '$SEMTUI --example sum; echo over'; echo suspended; read line; fg";
    let mut terminal = Terminal::start(script, ROOT);
    terminal.press("", "step 0 of");
    terminal.press("lll", "step 3 of");
    terminal.press("\x1a", "suspended");
    terminal.assert_restored();
    terminal.press("\n", "step 3 of");
    terminal.press("l", "step 4 of");
}

#[test]
fn no_color_keeps_the_highlight_and_sends_no_colour() {
    let mut terminal = Terminal::start("NO_COLOR=1 $SEMTUI -e '1 + 2'", ROOT);
    terminal.press("", "Both operands");
    let cells = || {
        (0..24)
            .flat_map(|row| (0..80).map(move |column| (row, column)))
            .filter_map(|(row, column)| terminal.screen.screen().cell(row, column))
    };
    assert_eq!(cells().filter(|cell| cell.inverse()).map(|cell| cell.contents()).collect::<String>(), "1 + 2ADD1 + 2");
    assert!(cells().all(|cell| cell.fgcolor() == vt100::Color::Default && cell.bgcolor() == vt100::Color::Default));
}

#[test]
fn a_program_that_is_piped_in_can_be_stepped_and_an_endless_one_interrupted() {
    let mut terminal = Terminal::start("echo 'while true do l := !l + 1' | $SEMTUI -", ROOT);
    terminal.press("", "step 0 of");
    terminal.press("G", "any key interrupts");
    terminal.press(".", "interrupted at step");
    terminal.press("g", "step 0 of");
}

#[test]
fn saving_reloads_and_keeps_the_place() {
    let folder = tempfile::tempdir().unwrap();
    let save = |text: &str| {
        std::fs::write(folder.path().join("draft"), text).unwrap();
        std::fs::rename(folder.path().join("draft"), folder.path().join("p.l2")).unwrap();
    };
    save("1 + 2 + 3 + 4");
    std::fs::write(folder.path().join("editor"), "echo \"$1\" > line; echo '5 + 5 + 5 + 5 + 5 + 5' > \"$2\"").unwrap();
    let mut terminal = Terminal::start("VISUAL='sh editor' $SEMTUI p.l2", &folder);
    terminal.press("", "step 0 of 3");
    terminal.press("ll", "step 2 of 3");
    save("10 + 20 + 30 + 40 + 50");
    terminal.press("", "step 2 of 4");
    save("10 + 20\n+");
    terminal.press("", "expected an expression");
    terminal.press("l", "step 3 of 4");
    terminal.press("e", "step 3 of 5");
    assert_eq!(std::fs::read_to_string(folder.path().join("line")).unwrap(), "+2\n");
    assert!(!terminal.screen.screen().contents().contains("error"));
}

#[test]
fn saving_an_example_and_exporting_never_replace_a_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("operands.l2"), "mine").unwrap();
    let mut terminal = Terminal::start("$SEMTUI", &folder);
    terminal.press("", "Examples");
    terminal.press("js", "saved as operands-2.l2");
    terminal.press("x", "operands-2-small-step-0.tex");
    terminal.press("x", "operands-2-small-step-0-2.tex");
    assert_eq!(std::fs::read_to_string(folder.path().join("operands.l2")).unwrap(), "mine");
    assert!(std::fs::read_to_string(folder.path().join("operands-2-small-step-0.tex")).unwrap().contains("\\dfrac"));
}

#[test]
fn a_stop_from_outside_ends_with_a_fresh_screen() {
    let script =
        "set -m; sh -c 'echo $$ > pid; exec $SEMTUI --example sum'; stty sane; printf '\\033[2Jstopped'; read line; fg";
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::start(script, &folder);
    terminal.press("", "step 0 of");
    std::process::Command::new("sh").args(["-c", "kill -STOP $(cat pid)"]).current_dir(&folder).status().unwrap();
    terminal.press("", "stopped");
    terminal.press("\n", "step 0 of");
    terminal.press("l", "step 1 of");
}

#[test]
fn a_paste_is_text_and_ctrl_h_is_backspace() {
    let folder = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::start("$SEMTUI --example sum", &folder);
    terminal.until("bracketed paste", |screen| screen.bracketed_paste() && screen.contents().contains("step 0"));
    terminal.press("\x1b[200~x := 1; q\x1b[201~", "a paste goes only");
    terminal.press(":\x1b[200~127\r\x1b[201~\x08\r", "step 12 of");
    terminal.press("\x08", "step 11 of");
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 0);
}

#[test]
fn a_dumb_terminal_gets_the_trace_and_a_latin_one_ascii() {
    let mut dumb = Terminal::start("TERM=dumb $SEMTUI -e '1 + 2'", ROOT);
    dumb.press("", "done in 1 step");
    assert!(!dumb.bytes.contains(&0x1b));
    let mut latin = Terminal::start("LC_ALL=pt_BR.ISO-8859-1 $SEMTUI --example sum", ROOT);
    latin.press("", "q quit");
    assert!(latin.bytes.is_ascii());
}

#[test]
fn reloading_outlives_its_folder_and_follows_a_link_that_moves() {
    let folder = tempfile::tempdir().unwrap();
    let run = |script| {
        assert!(std::process::Command::new("sh").args(["-c", script]).current_dir(&folder).status().unwrap().success())
    };
    run("mkdir -p a/b c; echo 1 + 1 > a/b/p.l2");
    let mut terminal = Terminal::start("cd a/b; $SEMTUI p.l2", &folder);
    terminal.press("", "of 1");
    for (script, words) in [
        ("rm -r a", "not found"),
        ("mkdir -p a/b; echo 1 + 1 + 1 > a/b/p.l2", "of 2"),
        ("echo 1 + 1 + 1 + 1 > c/q.l2; ln -sf ../../c/q.l2 a/b/p.l2", "of 3"),
        ("echo 1 + 1 + 1 + 1 + 1 > c/q.l2", "of 4"),
    ] {
        run(script);
        terminal.press("", words);
    }
}

#[test]
fn the_editor_is_a_piece_of_shell_and_its_failure_is_told() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("$(a) b.l2"), "1 + 1").unwrap();
    let script = r#"VISUAL='edit() { echo "$SUM" > "$2"; return 7; }; SUM="2 + 2 + 2" edit' $SEMTUI *.l2"#;
    let mut terminal = Terminal::start(script, &folder);
    terminal.press("", "of 1");
    terminal.press("e", "of 2");
    terminal.press("e", "the editor failed (exit status: 7)");
}

#[test]
#[ignore = "needs zsh and fish"]
fn options_are_completed_anywhere_on_the_line() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("program.l2"), "1").unwrap();
    let zshrc = "PS1='ready> '; fpath+=$PWD; autoload compinit; compinit -u";
    std::fs::write(folder.path().join(".zshrc"), zshrc).unwrap();
    let fish =
        r#"$SEMTUI completions fish > s.fish; fish -C 'source s.fish; function fish_prompt; echo "ready> "; end'"#;
    for shell in ["$SEMTUI completions zsh > _semtui; zsh -d", fish] {
        let script = format!("export HOME=$PWD ZDOTDIR=$PWD PATH=${{SEMTUI%/*}}:$PATH; {shell}");
        let mut terminal = Terminal::start(&script, &folder);
        terminal.press("", "ready>");
        for (typed, completed) in [
            ("program.l2 --pres", "program.l2 --present"),
            ("run program.l2 --max-", "run program.l2 --max-steps"),
            ("--ascii trace prog", "--ascii trace program.l2"),
            ("program.l2 -s denot", "program.l2 -s denotational"),
            ("rules lamb", "rules lambda"),
            ("check-st", "check-steps"),
        ] {
            terminal.press(&format!("\x15semtui {typed}\t"), &format!("semtui {completed}"));
        }
    }
}

#[test]
fn a_lecture_is_clicked_through_and_follows_its_file() {
    let folder = tempfile::tempdir().unwrap();
    let save = |program: &str| {
        std::fs::write(folder.path().join("talk.md"), format!("# A\n\n# B\n```l2\n{program}\n```")).unwrap()
    };
    save("1 + 2 + 3");
    let mut terminal = Terminal::start("$SEMTUI talk.md", &folder);
    terminal.press("", "slide 1 of 2");
    terminal.press("\x1b[6~\x1b[6~", "step 1 of 2");
    save("1 + 2 +");
    terminal.press("", "talk.md:5:");
    save("1 + 2 + 3 + 4");
    terminal.press("", "step 1 of 3");
}
