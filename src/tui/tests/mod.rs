//! These tests type keys into the stepper, and check what the screen shows.

mod calls;
mod choosing;
mod keys;
mod lectures;
mod moving;
mod names;
mod picture;
mod predicting;
mod rule_files;
mod screens;

use std::rc::Rc;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Rect;
use ratatui::style::Modifier;

use super::input::Stepper;
use super::{Preferences, Subject};
use crate::kernel::syntax::Source;
use crate::kernel::text::Charset;
use crate::workbench::examples::Example;
use crate::workbench::load::{Document, Lookup, Reading, language_called};
use crate::workbench::request::Defaults;

const POWER: &str = "\
let rec power : int -> int -> int =
  (fn b:int => fn n:int =>
     if n = 0 then 1
     else if n % 2 = 0 then power (b * b) (n / 2)
     else b * power b (n - 1))
in power 2 5
end";

const SORT: &str = "\
let rec insert x xs =
  match xs with
    nil => x :: nil
  | y :: ys => if x <= y then x :: xs
               else y :: insert x ys
in
let rec sort xs =
  match xs with
    nil => nil
  | y :: ys => insert y (sort ys)
in sort [3, 1, 2] end end";

struct User {
    stepper: Stepper,
    size: (u16, u16),
}

impl User {
    fn of(mut document: Document) -> User {
        document.reading.settings.solver.program = Some("no-solver".into());
        User::opening(Subject::Program(document.into()))
    }

    fn opening(subject: Subject) -> User {
        User { stepper: Stepper::new(Some(subject), Preferences::default(), Defaults::default()), size: (80, 24) }
    }

    fn example(name: &str) -> User {
        User::of(Example::called(name).unwrap().document(Charset::Unicode))
    }

    fn text(language: &str, text: &str) -> User {
        let reading =
            Reading { language: language_called(language, &Lookup::in_working_folder()).ok(), ..Reading::default() };
        User::of(Document::new(Rc::new(Source::new("test", text)), reading))
    }

    fn sized(self, width: u16, height: u16) -> User {
        User { size: (width, height), ..self }
    }

    fn key(&mut self, code: KeyCode) {
        self.buffer();
        self.key_without_drawing(code);
    }

    fn key_without_drawing(&mut self, code: KeyCode) {
        self.stepper.handle(&Event::Key(KeyEvent::from(code)));
    }

    /// Types the keys, and lets the work of each key finish before it types the next.
    fn press(&mut self, keys: &str) -> &mut User {
        for c in keys.chars() {
            self.key(match c {
                '\n' => KeyCode::Enter,
                '\t' => KeyCode::Tab,
                '\x1b' => KeyCode::Esc,
                _ => KeyCode::Char(c),
            });
            while self.stepper.state.workspace.is_busy() || self.stepper.state.dialog.is_busy() {
                self.stepper.tick();
            }
        }
        self
    }

    fn click(&mut self, column: u16, row: u16) -> &mut User {
        self.buffer();
        let (kind, modifiers) = (MouseEventKind::Down(MouseButton::Left), KeyModifiers::NONE);
        self.stepper.handle(&Event::Mouse(MouseEvent { kind, column, row, modifiers }));
        self
    }

    fn buffer(&mut self) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, self.size.0, self.size.1));
        self.stepper.draw(&mut buffer);
        buffer
    }

    /// Waits for the solver, and returns the screen with `«` and `»` around reversed text.
    fn screen(&mut self) -> String {
        while (self.buffer(), self.stepper.map.is_pending).1 {
            std::thread::yield_now();
        }
        let is_reversed = |cell: &Cell| cell.modifier.contains(Modifier::REVERSED);
        let print_run = |run: &[Cell]| {
            let text: String = run.iter().map(Cell::symbol).collect();
            if is_reversed(&run[0]) { format!("«{text}»") } else { text }
        };
        let print_row = |row: &[Cell]| {
            let text: String = row.chunk_by(|a, b| is_reversed(a) == is_reversed(b)).map(print_run).collect();
            format!("{}\n", text.trim_end())
        };
        self.buffer().content.chunks(self.size.0.into()).map(print_row).collect()
    }

    #[track_caller]
    fn shows(&mut self, words: &str) -> &mut User {
        let screen = self.screen();
        assert!(screen.contains(words), "no `{words}` in\n{screen}");
        self
    }

    #[track_caller]
    fn hides(&mut self, words: &str) -> &mut User {
        let screen = self.screen();
        assert!(!screen.contains(words), "`{words}` in\n{screen}");
        self
    }
}

/// Seeded random numbers. They are the same on every run, unless `SEMTUI_SEED` is set.
struct Random(fastrand::Rng);

impl Random {
    fn new() -> Random {
        Random(fastrand::Rng::with_seed(setting("SEMTUI_SEED").unwrap_or(0)))
    }

    fn below(&mut self, count: usize) -> usize {
        self.0.usize(..count)
    }

    /// Picks a tiny, a small or a large screen. `large` gives the largest width and height.
    fn size(&mut self, large: [u16; 2]) -> (u16, u16) {
        [[8, 4], [70, 20], large][self.below(3)].map(|most| self.0.u16(1..=most)).into()
    }
}

/// Multiplies the usual number of random keys by `SEMTUI_CASES`.
fn cases(usual: u64) -> u64 {
    usual * setting("SEMTUI_CASES").unwrap_or(1)
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok()?.parse().ok()
}

/// Checks a page of the docs. `current` gets the page as it is, and returns it as it should be.
fn assert_in_docs(page: &str, current: impl FnOnce(&str) -> String) {
    let path = format!("{}/docs/{page}", env!("CARGO_MANIFEST_DIR"));
    let written = std::fs::read_to_string(&path).unwrap();
    let current = current(&written);
    if current != written {
        assert!(std::env::var_os("SEMTUI_UPDATE_DOCS").is_some(), "run the tests with SEMTUI_UPDATE_DOCS=1");
        std::fs::write(path, current).unwrap();
    }
}
