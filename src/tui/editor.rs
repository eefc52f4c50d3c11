//! Runs the user's editor, as git does.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use crate::host::executables;
use crate::kernel::text::sanitised_line;

/// Most editors accept a line number such as `+12` before the file. These editors would read it as a file name.
const WITHOUT_LINE_ARGUMENT: [&str; 7] =
    ["notepad", "open", "xdg-open", "mate", "kate", "mousepad", "gnome-text-editor"];

/// The editor's command, as shell code with its own arguments and quotes.
pub struct Editor(String);

impl Editor {
    pub fn from_environment() -> Result<Editor, String> {
        let mut settings = ["VISUAL", "EDITOR"].into_iter().filter_map(|name| std::env::var(name).ok());
        let editor = settings.find(|editor| !editor.trim().is_empty()).or(cfg!(windows).then(|| "notepad".into()));
        editor.map(Editor).ok_or("set $VISUAL or $EDITOR to edit from here, or just save the file in any editor".into())
    }

    /// Opens the file at `line`. The path must be absolute, so that the editor can't mistake it for an option.
    pub fn edit(&self, path: &Path, line: usize) -> Result<(), String> {
        let mut command = self.command();
        // If the program came through a pipe, stdin is not the terminal.
        #[cfg(unix)]
        if let Ok(terminal) = std::fs::File::open("/dev/tty") {
            command.stdin(terminal);
        }
        let problem = match command.args(self.arguments(path, line)).status() {
            Ok(status) if status.success() => return Ok(()),
            Ok(status) => format!("failed ({status})"),
            Err(error) => format!("can't be started ({error})"),
        };
        Err(format!("the editor {problem}; check $VISUAL and $EDITOR, which give `{}`", sanitised_line(&self.0)))
    }

    fn words(&self) -> Vec<String> {
        if cfg!(windows) { windows_words(&self.0) } else { shlex::split(&self.0).unwrap_or_default() }
    }

    /// The file name is passed to the shell as an argument, so the shell never runs it as code.
    fn command(&self) -> Command {
        let script = ["/bin/sh".into(), "-c".into(), format!("{} \"$@\"", self.0), self.0.clone()];
        let mut words = if cfg!(unix) { script.into() } else { self.words() }.into_iter();
        let program = words.next().unwrap_or_default();
        let mut command = Command::new(executables::on_path(&program).unwrap_or(program.into()));
        command.args(words);
        command
    }

    fn arguments(&self, path: &Path, line: usize) -> Vec<OsString> {
        let mut at_line = path.as_os_str().to_owned();
        at_line.push(format!(":{line}"));
        let program =
            self.words().first().and_then(|program| Some(Path::new(program).file_stem()?.to_str()?.to_lowercase()));
        match program.as_deref() {
            Some("code" | "codium") => vec!["--goto".into(), at_line],
            Some("subl" | "zed" | "hx") => vec![at_line],
            Some("notepad++") => vec![format!("-n{line}").into(), path.into()],
            Some(name) if WITHOUT_LINE_ARGUMENT.contains(&name) => vec![path.into()],
            _ => vec![format!("+{line}").into(), path.into()],
        }
    }
}

/// Splits a Windows command line into words. A backslash is not an escape on Windows, and users often leave the
/// program's path without quotes even if it has a space.
fn windows_words(line: &str) -> Vec<String> {
    const ENDING: &str = ".exe";
    let bare_path = line.to_ascii_lowercase().find(ENDING).map(|start| line.split_at(start + ENDING.len()));
    let (program, rest) =
        bare_path.filter(|(path, _)| path.contains(":\\") && !path.contains('"')).unwrap_or(("", line));
    let mut is_quoted = false;
    let words = rest.split(|c| {
        is_quoted ^= c == '"';
        c == ' ' && !is_quoted
    });
    [program].into_iter().chain(words).map(|word| word.replace('"', "")).filter(|word| !word.is_empty()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_windows_path_keeps_its_backslashes_and_its_spaces() {
        let program = r"C:\Program Files\O'Ed\ed.exe";
        assert_eq!(windows_words(&format!("{program} -w")), [program, "-w"]);
        assert_eq!(windows_words(&format!(r#""{program}"  --title "a b""#)), [program, "--title", "a b"]);
        assert_eq!(windows_words("code --wait"), ["code", "--wait"]);
    }
}
