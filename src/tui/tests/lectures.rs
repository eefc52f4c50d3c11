//! Tests of lectures in the stepper.

use std::path::PathBuf;

use crossterm::event::KeyCode;
use tempfile::TempDir;

use super::{Random, SORT, User, cases};
use crate::tui::Subject;
use crate::tui::input::TerminalRequest;
use crate::workbench::lecture::Lecture;
use crate::workbench::request::Defaults;
use crate::workbench::sources;

const TWO: &str = "# First\n\nWhich goes **first**?<!-- the left -->\n\n```l2\n(1 + 2) + (3 + 4)\n```\n\n\
                   ## Second\n\n```l2 -s am --step 2\n5 + 6\n```\n";

struct Lecturer {
    user: User,
    path: PathBuf,
    _folder: TempDir,
}

impl Lecturer {
    fn of(text: &str) -> Lecturer {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("talk.md");
        std::fs::write(&path, text).unwrap();
        let lecture =
            Lecture::read(sources::read_called("talk.md", &path).unwrap(), Some(path.clone()), &Defaults::default());
        Lecturer { user: User::opening(Subject::Lecture(lecture.into(), 0)), path, _folder: folder }
    }

    fn saves(&mut self, text: &str) -> &mut User {
        std::fs::write(&self.path, text).unwrap();
        self.user.press(":reload\n")
    }
}

impl User {
    fn at_the_bundled_lecture() -> User {
        User::opening(Subject::Lecture(Lecture::bundled(&Defaults::default()).into(), 0))
    }

    fn clicks(&mut self, key: KeyCode, times: usize) -> &mut User {
        (0..times).for_each(|_| self.key(key));
        self
    }
}

#[test]
fn a_block_can_go_by_calls_and_choose_its_panes() {
    let text = format!("# Sorting\n\n```l2 --by call --panes source,redex\n{SORT}\n```\n");
    let user = &mut Lecturer::of(&text).user;
    user.clicks(KeyCode::PageDown, 2).shows("step 7 of 40").shows("→* ‹INSERT 3›").hides(" Calls ").hides("AM stack");
    user.clicks(KeyCode::PageUp, 1).shows("step 2 of 40");
}

#[test]
fn a_clicker_crosses_slides_and_finds_each_where_it_was_left() {
    let user = &mut Lecturer::of(TWO).user;
    user.shows("First ━").shows("slide 1 of 2").shows("Which goes first?").hides("the left").shows("→ step");
    user.clicks(KeyCode::PageUp, 1).shows("this is the first slide");
    user.clicks(KeyCode::PageDown, 3).shows("step 3 of 3").shows("→ next slide");
    user.clicks(KeyCode::PageDown, 1).shows("slide 2 of 2").shows("· am ·").shows("step 2 of 3");
    user.clicks(KeyCode::PageUp, 3).shows("slide 1 of 2").shows("step 3 of 3");
    user.press("h>").shows("step 0 of 3").press("<").shows("step 2 of 3");
    user.press("9l").shows("slide 1 of 2").clicks(KeyCode::PageDown, 9).shows("the end of the lecture");
}

#[test]
fn the_bundled_lecture_fits_and_a_clicker_walks_it_both_ways() {
    let mut user = User::at_the_bundled_lecture();
    let mut screens = vec![user.screen()];
    while !user.clicks(KeyCode::PageDown, 1).screen().contains("the end of the lecture") {
        let screen = user.hides("page 1").hides("…").screen();
        assert_ne!(Some(&screen), screens.last());
        [KeyCode::F(5), KeyCode::Esc, KeyCode::Char('.'), KeyCode::Char('b')].into_iter().for_each(|key| user.key(key));
        assert_eq!(user.screen(), screen);
        screens.push(screen);
    }
    user.shows("slide 17 of 17").clicks(KeyCode::PageUp, screens.len()).shows("this is the first slide");
    let screens = [screens[1].clone(), user.press("6I").screen(), user.press("I").screen()];
    insta::assert_snapshot!(screens.join("\n"));
}

#[test]
fn from_and_to_limit_the_steps_only_under_the_blocks_own_semantics() {
    let user = &mut Lecturer::of("# A\n\n# B\n```while --from 4 --to 6\nwhile true do x := x + 1\n```\n# C").user;
    user.press("l").shows("step 4 of").shows("4 to 6").press("G").shows("step 6 of").press("99G").shows("step 6 of");
    user.press("s20G").shows("step 20 of").press("1s").shows("step 6 of").press("l").shows("slide 3 of 3");
    user.press("h").shows("step 6 of").press("g").shows("step 4 of").press("h").shows("slide 1 of 3");
}

#[test]
fn a_slides_modes_do_not_affect_other_slides() {
    let user = &mut Lecturer::of("# A\n```l2 --predict --present --to 0\n1 + 2\n```\n# B\n```l2\n3 + 4\n```").user;
    user.shows("predict").hides("AM code").hides("OP+").press("ll").shows("OP+").press("l").shows("→ next slide");
    user.press("l").shows("slide 2").hides("predict").shows("AM code").press("h").shows("predict");
    user.press("P><").hides("predict");
}

#[test]
fn text_without_room_has_pages_of_its_own() {
    let items: String = (1..=30).map(|nth| format!("- item {nth}\n")).collect();
    let user =
        &mut Lecturer::of(&format!("# A\n{items}\n```l2\n1 + 2\n```\nAfter.\n\n```l2\n7\n```\nBelow.\n# B")).user;
    user.shows("slide 1.1 of 2 · page 1 of 3").shows("• item 20").shows("→ more").press("l").shows("• item 30");
    user.press("l").shows("step 0 of 1").press("h").shows("• item 30").press("G").shows("step 1 of 1");
    user.press("l").shows("slide 1.2 of 2").shows("After.").shows("┘\n Below.").press("l").shows("slide 2 of 2");
    user.press(":slides 1.2\n").shows("After.");
    let user = &mut Lecturer::of("# A\nWhich?\n```l2 --predict\n7\n```\nSeven.").user;
    user.size = (60, 16);
    user.shows("Which?").shows(" Redex ").hides("Seven.").press("l").shows("Seven.");
}

#[test]
fn a_clicker_gets_past_a_prompt_for_input_and_back_from_an_example() {
    let user = &mut Lecturer::of("# A\n```l2\n1 + 1 + read ()\n```\n# B\n```l2\n1\n```").user;
    user.clicks(KeyCode::PageDown, 1).shows("input:");
    user.clicks(KeyCode::Esc, 1).clicks(KeyCode::PageDown, 1).shows("input:");
    user.clicks(KeyCode::PageDown, 1).shows("slide 2 of 2");
    user.press("Ek\n").shows("its place would be lost");
    user.press("j\n").shows("operands.l2").hides("slide 2");
    user.clicks(KeyCode::PageDown, 4).shows("slide 2 of 2");
}

#[test]
fn the_lecture_stays_open_after_a_save() {
    let mut lecturer = Lecturer::of(TWO);
    let (program, copy) = (lecturer.path.with_file_name("p.l2"), lecturer.path.with_file_name("copy.md"));
    lecturer.user.press(&format!(":save {}\n", program.display())).shows("slide 1 of 2");
    assert_eq!(std::fs::read_to_string(program).unwrap(), "(1 + 2) + (3 + 4)\n");
    let mut user = User::at_the_bundled_lecture();
    user.press(&format!("3Il:save {}\n", copy.display())).shows("slide 3 of 17").shows("step 1 of 3");
    assert_eq!(user.stepper.state.workspace.watched().first(), Some(&copy));
}

#[test]
fn the_list_of_slides_takes_arrows_and_numbers() {
    let mut user = User::at_the_bundled_lecture();
    user.press("I").shows("The machine").press("jj\n").shows("slide 3 of 17").press("I12\n").shows("slide 12 of 17");
    user.press("99I").shows("choose one from 1 to 17").press("Gl12I").shows("step 0 of");
    User::example("sum").press("I").shows("only a lecture has slides").press("E\n").shows("slide 1 of 17");
}

#[test]
fn a_save_keeps_the_slide_and_its_step_wherever_the_slide_moves() {
    let mut lecturer = Lecturer::of(TWO);
    lecturer.user.press("l>l");
    let newer = format!("# New\n\n{}", TWO.replace("5 + 6", "50 + 6").replace("# First", "# Renamed"));
    lecturer.saves(&newer).shows("slide 3 of 3").shows("50 + 6").shows("step 3 of 3");
    lecturer.user.press("<").shows("Renamed").shows("step 1 of 3").press(">");
    lecturer.saves(&newer.replace("--step 2", "--step 1 --predict")).shows("step 1 of 3").shows("predict");
    lecturer.saves("# New").shows("slide 1 of 1");
}

#[test]
fn an_error_leaves_the_last_good_version_on_screen() {
    let mut lecturer = Lecturer::of(TWO);
    lecturer.saves(&TWO.replace("5 + 6", "5 + ").replace("First", "Changed"));
    lecturer.user.shows("talk.md:12:").shows("last good version");
    lecturer.user.clicks(KeyCode::PageDown, 1).shows("First").shows("has an error at 12:").shows("step 1 of 3");
    lecturer.user.press("e");
    let request = lecturer.user.stepper.request.take();
    assert!(matches!(request, Some(TerminalRequest::Edit(path, 12)) if path == lecturer.path));
    std::fs::remove_file(&lecturer.path).unwrap();
    lecturer.user.press(":reload\n").shows("not found").press("l").shows("step 2 of 3");
    lecturer.saves(TWO).hides("has an error").shows("step 2 of 3").press("e");
    assert!(matches!(lecturer.user.stepper.request.take(), Some(TerminalRequest::Edit(_, 6))));
}

#[test]
fn a_lecture_that_opens_with_an_error_can_still_be_given() {
    let mut lecturer = Lecturer::of(&TWO.replace("(3 + 4)", "(3 + )"));
    lecturer.user.shows("1 slip, starting at line 6").press("s").shows("syntax at 6:16");
    lecturer.user.press("l").shows("step 2 of 3");
    lecturer.saves(TWO).press("<").shows("step 0 of 3");
}

#[test]
fn a_rule_file_that_a_block_names_is_watched_and_read_again() {
    let mut lecturer = Lecturer::of("# A\n```own.rules\n2 + 5\n```");
    let rules = lecturer.path.with_file_name("own.rules");
    assert!(lecturer.user.stepper.state.workspace.watched().iter().any(|path| path.ends_with("own.rules")));
    for (sign, result) in [('+', "→ 7"), ('*', "→ 10")] {
        let text = format!("extends small\njudgement steps\n\nwhere n = n₁ {sign} n₂\n--- plus\nn₁ + n₂ → n");
        std::fs::write(&rules, text).unwrap();
        lecturer.user.press(":reload\n").shows(result);
    }
}

#[test]
fn an_html_entity_cannot_send_control_codes_to_the_terminal() {
    let screen = Lecturer::of("# a&#27;[2Jb\n\nc&#7;d &#x202E;e\n\n```&#27; -s\nf\n```").user.screen();
    assert!(screen.contains("a�[2Jb") && screen.contains("c�d �e"), "{screen}");
}

#[test]
fn no_key_at_any_size_panics() {
    let (keys, mut random) = ("llllllllhhh<>I7\nGgsSPFzfp!?\t\x1bXjk".chars().collect::<Vec<_>>(), Random::new());
    let odd = "# 字\n\n> 1. - a\n\n| a | 字字字 |\n|--|--|\n| `b` |\n\n```l2\n(\n```\n\n---\n\n\tcode\n\n```l2 --from 9\n1\n```\nend";
    for user in [&mut User::at_the_bundled_lecture(), &mut Lecturer::of(odd).user] {
        for nth in 0..cases(1_200) {
            if nth % 8 == 0 {
                user.size = random.size([140, 40]);
            }
            user.press(&keys[random.below(keys.len())].to_string());
        }
        user.size = (80, 24);
        user.press("\x1b\x1b1I").shows("slide 1 of");
    }
}
