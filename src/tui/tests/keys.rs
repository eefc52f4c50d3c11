//! Tests of the key table, the command line and the mouse.

use crossterm::event::KeyCode;
use ratatui::buffer::Cell;

use super::{Random, User, assert_in_docs, cases};
use crate::kernel::text::Charset;
use crate::tui::Preferences;
use crate::tui::keys::{GROUPS, bindings};
use crate::workbench::examples::EXAMPLES;

#[test]
fn the_command_line_completes() {
    User::example("sum").press(":sem\tty\t\n").shows("Derivation").press(":nonsense\n").shows("there is no command");
}

#[test]
fn a_clickers_stray_keys_do_nothing() {
    let mut user = User::example("sum");
    user.key(KeyCode::PageDown);
    let before = user.shows("step 1 of").screen();
    [KeyCode::F(5), KeyCode::Esc, KeyCode::Char('.'), KeyCode::Char('b')].into_iter().for_each(|key| user.key(key));
    assert!(user.screen() == before && user.stepper.request.take().is_none());
}

#[test]
fn the_mouse_is_off_until_asked_for() {
    let mut user = User::example("sum");
    user.click(78, 0).shows("step 0 of").press("M").click(78, 0).shows("step 47 of");
    user.click(2, 4).shows("a breakpoint is on line 3");
}

#[test]
fn no_key_at_any_size_panics() {
    use KeyCode::{BackTab, Backspace, Down, End, Enter, Esc, Tab, Up};
    let named = [Enter, Tab, BackTab, Esc, Down, Up, End, Backspace];
    let letters = bindings()
        .flat_map(|binding| binding.keys)
        .filter_map(|key| key.parse().ok())
        .filter(|c: &char| c.is_ascii() && !"xE".contains(*c));
    let keys: Vec<_> = letters.chain("0139lllll字".chars()).map(KeyCode::Char).chain(named).chain(named).collect();
    let mut random = Random::new();
    for example in EXAMPLES {
        for semantics in example.document(Charset::Unicode).reading.language.unwrap().semantics.iter() {
            let charset = [Charset::Unicode, Charset::Ascii][random.below(2)];
            let mut document = example.document(charset);
            document.reading.semantics = Some(semantics.name.into());
            let mut user = User::of(document);
            user.stepper.state.display.preferences =
                Preferences { charset, uses_mouse: true, ..Preferences::default() };
            for nth in 0..cases(30) {
                if nth % 6 == 0 {
                    user.size = random.size([200, 50]);
                    user.buffer();
                }
                let (width, height) = user.size;
                // Saving and exporting would write files.
                let prompt = user.stepper.state.dialog.prompt.as_ref();
                if prompt.is_some_and(|prompt| prompt.text.trim_start().starts_with(['s', 'e'])) {
                    user.key(Esc);
                }
                match keys.get(random.below(keys.len() + 4)) {
                    Some(key) => user.key_without_drawing(*key),
                    None => _ = user.click(random.below(width.into()) as u16, random.below(height.into()) as u16),
                }
                let buffer = user.buffer();
                let stray = buffer.content.iter().map(Cell::symbol).find(|text| !text.is_ascii() && *text != "字");
                let run = format!("{} under {}", example.name, semantics.name);
                assert!(charset == Charset::Unicode || stray.is_none(), "{stray:?} in {run}:\n{}", user.screen());
            }
        }
    }
}

#[test]
fn no_key_or_command_is_in_the_table_twice() {
    let mut names: Vec<_> =
        bindings().flat_map(|binding| binding.keys.iter().copied().chain([binding.name()])).collect();
    names.sort_unstable();
    assert_eq!(names.windows(2).find(|pair| pair[0] == pair[1]), None);
}

#[test]
fn the_docs_have_the_key_table() {
    let mut page = String::from(
        "# Keys and commands\n\nEvery key is also a command: press `:`, type its name, and let Tab complete it.\n",
    );
    for (title, bindings) in GROUPS {
        page += &format!("\n## {title}\n\n| Keys | Command | Does |\n|---|---|---|\n");
        for binding in *bindings {
            let keys: Vec<_> = binding.keys.iter().map(|key| format!("`{}`", key.replace('|', "\\|"))).collect();
            page += &format!("| {} | `{}` | {} |\n", keys.join(" "), binding.usage, binding.help);
        }
    }
    assert_in_docs("keys.md", |_| page);
}
