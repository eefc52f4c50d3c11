//! Types keys, and looks at the screen.

use std::rc::Rc;

use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Modifier;

use super::Preferences;
use super::app::App;
use super::keys::{GROUPS, bindings};
use crate::data::mix;
use crate::examples::{EXAMPLES, Example};
use crate::load::{Document, Reading, language_called};
use crate::syntax::Source;
use crate::text::Charset;

struct Stepper {
    app: App,
    size: (u16, u16),
}

impl Stepper {
    fn of(mut document: Document) -> Stepper {
        document.reading.settings.solver.program = Some("no-solver".into());
        Stepper { app: App::new(Some(document), 0, Preferences::default()), size: (80, 24) }
    }

    fn example(name: &str) -> Stepper {
        Stepper::of(Example::called(name).unwrap().document(Charset::Unicode))
    }

    fn text(language: &str, text: &str) -> Stepper {
        let reading = Reading { language: language_called(language).ok(), ..Reading::default() };
        Stepper::of(Document { source: Rc::new(Source::new("test", text)), path: None, reading, beside: None })
    }

    fn sized(self, width: u16, height: u16) -> Stepper {
        Stepper { size: (width, height), ..self }
    }

    fn key(&mut self, code: KeyCode) {
        self.buffer();
        self.app.handle(&Event::Key(KeyEvent::from(code)));
    }

    /// Lets each key's work finish before the next.
    fn press(&mut self, keys: &str) -> &mut Stepper {
        for c in keys.chars() {
            self.key(match c {
                '\n' => KeyCode::Enter,
                '\t' => KeyCode::Tab,
                '\x1b' => KeyCode::Esc,
                _ => KeyCode::Char(c),
            });
            while self.app.run().is_some_and(|run| run.job.is_some()) {
                self.app.tick();
            }
        }
        self
    }

    fn click(&mut self, column: u16, row: u16) -> &mut Stepper {
        self.buffer();
        self.app.handle(&Event::Mouse(MouseEvent {
            kind: MouseEventKind::Down(MouseButton::Left),
            column,
            row,
            modifiers: KeyModifiers::NONE,
        }));
        self
    }

    fn buffer(&mut self) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, self.size.0, self.size.1));
        self.app.draw(&mut buffer);
        buffer
    }

    /// With `«` and `»` round what is reversed, once no verdict is pending.
    fn screen(&mut self) -> String {
        while (self.buffer(), self.app.frame.is_pending).1 {
            std::thread::yield_now();
        }
        let buffer = self.buffer();
        let rows = buffer.content.chunks(self.size.0.into()).map(|row| {
            let runs =
                row.chunk_by(|a, b| a.modifier.contains(Modifier::REVERSED) == b.modifier.contains(Modifier::REVERSED));
            let runs = runs.map(|run| {
                (run[0].modifier.contains(Modifier::REVERSED), run.iter().map(|cell| cell.symbol()).collect::<String>())
            });
            runs.map(|(is_reversed, text)| if is_reversed { format!("«{text}»") } else { text })
                .collect::<String>()
                .trim_end()
                .to_owned()
                + "\n"
        });
        rows.collect()
    }

    #[track_caller]
    fn shows(&mut self, words: &str) -> &mut Stepper {
        let screen = self.screen();
        assert!(screen.contains(words), "no `{words}` in\n{screen}");
        self
    }

    #[track_caller]
    fn hides(&mut self, words: &str) -> &mut Stepper {
        let screen = self.screen();
        assert!(!screen.contains(words), "`{words}` in\n{screen}");
        self
    }
}

#[test]
fn screens() {
    let screens = [
        Stepper::example("sum").press("8l").screen(),
        Stepper::example("sum").sized(60, 16).press("8l").screen(),
        Stepper::example("factorial.l2").press("f17l").screen(),
        Stepper::example("swap.while").press("5l").screen(),
        Stepper::example("polymorphism").press("6l").screen(),
        Stepper::example("iterates").press("11l").screen(),
        Stepper::example("weak-invariant").press("G").screen(),
        Stepper::example("strategies").sized(100, 30).press("D").screen(),
        Stepper::example("stuck").press("G").screen(),
        Stepper::text("l2", "if true\nthen 1").screen(),
    ];
    insta::assert_snapshot!(screens.join("\n"));
}

#[test]
fn counts_and_jumps_come_to_the_same_view_by_any_route() {
    let expected = Stepper::example("factorial.l2").press("20G").shows("step 20 of 35").screen();
    for route in ["20l", "G15h", "30Gg19l ", "25llhhhhhh", ":goto 20\n", "10Gsssh11l"] {
        assert_eq!(Stepper::example("factorial.l2").press(route).screen(), expected, "{route}");
    }
}

#[test]
fn the_origin_is_marked_inside_a_function_after_substitution() {
    Stepper::example("increment.l2")
        .press("l")
        .shows("{10/x}")
        .press("l")
        .shows("=> «x»")
        .shows("«+ 1» in")
        .shows("«10 + 1»")
        .shows("«ADD»");
}

#[test]
fn the_last_screen_says_how_the_run_ended() {
    Stepper::example("cycle").press("G").shows("a cycle of period 6");
    Stepper::example("abrupt").press("G").shows("dividebyzero");
    Stepper::example("occurs").press("G").shows("occurs in");
    Stepper::example("factorial.while").press("G").shows("natural (in 25 steps) and am");
    Stepper::text("while", "while true do x := x + 1").shows("+").press("123456G").shows("step 123,456 of");
}

#[test]
fn switching_semantics_keeps_the_place() {
    Stepper::example("sum")
        .press("8ls")
        .shows("· am ·")
        .shows("«ADD»")
        .press("ll1s")
        .shows("small-step")
        .shows("l1 := «!l1» - 1");
    let mut stepper = Stepper::example("factorial.while");
    stepper
        .press("5l")
        .shows("«x := x - 1»")
        .press("s")
        .shows("natural")
        .shows("⟨x := x - 1, s₃⟩ → ?")
        .press("s")
        .shows("«STORE-x»");
}

#[test]
fn bookmarks_outlast_a_change_of_semantics() {
    Stepper::example("factorial.while").press("5lmssssg]").shows("sos").shows("step 5 of");
}

#[test]
fn a_breakpoint_stops_once_a_call_and_once_a_turn() {
    Stepper::example("factorial.l2").press("4Bc").shows("step 5 of").press("c").shows("step 10 of");
    Stepper::text("while", "x := 0;\nwhile x < 5 do x := x + 1")
        .press("2Bc")
        .shows("step 1 of")
        .press("c")
        .shows("step 4 of");
}

#[test]
fn a_small_screen_keeps_what_matters() {
    Stepper::example("iterates")
        .sized(60, 16)
        .press("9l")
        .shows("F g = cond(")
        .shows("F²⊥")
        .shows("F³⊥")
        .shows("final (x,y)");
    Stepper::example("scope").sized(60, 16).shows("ends with 1").shows("ends with 2").press("H").shows("History");
    Stepper::text("l2", "a_very_long_name_for_the_sum_of_all_that := 12345; skip").press("l").shows("a_v…hat ↦ 12345");
}

#[test]
fn over_and_out_go_both_ways() {
    let mut stepper = Stepper::example("factorial.l2");
    stepper.press("f6l").shows("5 * «fat 4»").press("n").shows("«5 * 24»").press("N").shows("5 * fat «(5 - 1)»");
    stepper.press("o").shows("«5 * 24»").press("18GO").shows("5 * (4 * (3 * fat «(3 - 1)»))");
}

#[test]
fn searches_go_both_ways() {
    let mut stepper = Stepper::example("sum");
    stepper.press("tt").shows("step 15 of").press("T").shows("step 2 of");
    stepper.press("4Bc").shows("step 11 of").press("c").shows("step 24 of").press("C").shows("step 11 of");
    stepper.press(":rule OP+\n").shows("step 21 of").press("r").shows("step 34 of").press(",").shows("step 21 of");
    stepper.press("wl2\n").shows("step 23 of").shows("◆l2 ↦ 5").press("Wl1\n").shows("step 14 of");
    stepper.press("/5 + 1\n").shows("step 34 of").press("m").press("g]").shows("step 34 of");
    stepper.press("/nowhere\n").shows("step 34 of").shows("does not appear");
}

#[test]
fn the_command_line_completes() {
    Stepper::example("sum").press(":sem\tty\t\n").shows("Derivation").press(":nonsense\n").shows("there is no command");
}

#[test]
fn the_start_state_can_be_changed_from_inside() {
    Stepper::example("iterates")
        .press("ix=3\nG")
        .shows("{x ↦ 1, y ↦ 6}")
        .press(":window x=7..8\n9G")
        .shows("x=8")
        .press(":loop 4\n")
        .shows("no loop 4");
}

#[test]
fn predict_mode_reveals_one_thing_a_press() {
    let mut stepper = Stepper::text("l2", "(2 + 3) * 4");
    stepper
        .press("P")
        .hides("«")
        .hides("OP+")
        .press("l")
        .shows("«(2 + 3)»")
        .hides("OP+")
        .press("l")
        .shows("OP+")
        .hides("5 * 4");
    stepper.press("l").shows("5 * 4").shows("step 0 of").press("l").shows("step 1 of").hides("«");
    stepper.press("A21\n").shows("not quite").hides("20").press("A(20)\n").shows("✓ right").shows("step 2 of");
}

#[test]
fn a_clickers_stray_keys_do_nothing() {
    let mut stepper = Stepper::example("sum");
    stepper.key(KeyCode::PageDown);
    let before = stepper.shows("step 1 of").screen();
    [KeyCode::F(5), KeyCode::Esc, KeyCode::Char('.'), KeyCode::Char('b')].into_iter().for_each(|key| stepper.key(key));
    assert!(stepper.screen() == before && stepper.app.request.is_none());
}

#[test]
fn panes_hide_zoom_and_fold() {
    Stepper::example("sum")
        .press("F")
        .hides("AM code")
        .press("v3\x1b")
        .shows("AM code")
        .press("H")
        .shows("History")
        .press("\tz")
        .hides("Redex");
    let mut stepper = Stepper::example("swap.while");
    stepper.press("Gd").shows("⟨z := x, s₀⟩").press("j\n").hides("⟨z := x, s₀⟩").press("\n").shows("⟨z := x, s₀⟩");
}

#[test]
fn the_mouse_is_off_until_asked_for() {
    Stepper::example("sum")
        .click(78, 0)
        .shows("step 0 of")
        .press("M")
        .click(78, 0)
        .shows("step 47 of")
        .click(2, 4)
        .shows("a breakpoint is on line 3");
}

#[test]
fn two_sides_step_together_or_one_at_a_time() {
    let mut stepper = Stepper::example("scope").sized(100, 30);
    stepper
        .shows("first part at step 17")
        .shows("ends with 1")
        .shows("ends with 2")
        .press("D")
        .shows("«they first part here»");
    stepper.press("La2l").shows("static  step 17").shows("dynamic » step 19");
}

#[test]
fn a_counterexample_can_be_run_with_its_assertions_checked() {
    Stepper::example("weak-invariant")
        .press("G")
        .shows("refuted")
        .press("X")
        .shows("counterexample")
        .press("G")
        .shows("✓ holds")
        .shows("✗ fails")
        .shows("line 3 failed")
        .press("X")
        .shows("hoare");
}

#[test]
fn the_redex_stays_in_view_in_a_deep_context_and_a_long_loop() {
    let deep = "let rec s:int -> int = (fn n:int => if n = 0 then 0 else n + s (n - 1)) in s 200000 end";
    Stepper::text("l2", deep).press("900003G").shows("«20000 = 0»").shows("«EQ»");
    Stepper::text("while", "while x < 300000 do x := x + 1").press("s600001G").shows("«⟨x := x + 1, s₂₀₀₀₀₀⟩ → ?»");
}

#[test]
fn no_key_at_any_size_panics() {
    let named = [
        KeyCode::Enter,
        KeyCode::Tab,
        KeyCode::BackTab,
        KeyCode::Esc,
        KeyCode::Down,
        KeyCode::Up,
        KeyCode::End,
        KeyCode::Backspace,
    ];
    let letters = bindings()
        .flat_map(|binding| binding.keys)
        .filter_map(|key| key.parse().ok())
        .filter(|c: &char| c.is_ascii() && !"xE".contains(*c));
    let keys: Vec<_> = letters.chain("0139lllll字".chars()).map(KeyCode::Char).chain(named).chain(named).collect();
    let rounds: usize = std::env::var("SEMTUI_CASES").ok().and_then(|factor| factor.parse().ok()).unwrap_or(1);
    let mut seed = 1;
    let mut below = |count: usize| {
        seed = mix(seed, 1);
        (seed >> 33) as usize % count
    };
    for example in EXAMPLES {
        for semantics in example.document(Charset::Unicode).reading.language.unwrap().semantics {
            let charset = [Charset::Unicode, Charset::Ascii][below(2)];
            let mut document = example.document(charset);
            document.reading.semantics = Some(semantics.name.into());
            let mut stepper = Stepper::of(document);

            stepper.app.preferences = Preferences { charset, uses_mouse: true, ..Preferences::default() };
            for _ in 0..60 * rounds {
                let [width, height] = [[8, 4], [70, 20], [200, 50]][below(3)].map(|most| 1 + below(most) as u16);
                stepper.size = (width, height);
                // Saving and exporting would write files.
                if stepper.app.prompt.as_ref().is_some_and(|prompt| prompt.text.trim_start().starts_with(['s', 'e'])) {
                    stepper.key(KeyCode::Esc);
                }
                match keys.get(below(keys.len() + 4)) {
                    Some(key) => stepper.key(*key),
                    None => _ = stepper.click(below(width.into()) as u16, below(height.into()) as u16),
                }
                let stray = stepper
                    .buffer()
                    .content
                    .iter()
                    .map(|cell| cell.symbol().to_owned())
                    .find(|symbol| !symbol.is_ascii() && symbol != "字");
                assert!(
                    charset == Charset::Unicode || stray.is_none(),
                    "{stray:?} in {} under {}:\n{}",
                    example.name,
                    semantics.name,
                    stepper.screen()
                );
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
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/keys.md");
    if std::env::var_os("SEMTUI_UPDATE_DOCS").is_some() {
        std::fs::write(path, &page).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap() == page, "run the tests with SEMTUI_UPDATE_DOCS=1");
}
