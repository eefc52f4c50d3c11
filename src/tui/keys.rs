//! The table of the stepper's actions. The keys, the commands, the hints, the help and the docs all come from it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use crate::kernel::trace::Direction::{self, Back, Forward};

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Action {
    Step(Direction),
    First,
    Last,
    GoTo,
    By,
    Play,
    Faster,
    Slower,
    Speed,
    Over(Direction),
    Out(Direction),
    Turn(Direction),
    Continue(Direction),
    Breakpoint,
    Rule(Direction),
    Change(Direction),
    Find(Direction),
    Again(Direction),
    Bookmark,
    ToBookmark(Direction),
    Slide(Direction),
    Slides,
    Way,
    Explore,
    Semantics,
    Beside,
    OtherSide,
    Link,
    Parting,
    Predict,
    Answer,
    Focus(Direction),
    Scroll(Direction),
    Open,
    Zoom,
    Panes,
    Pane,
    History,
    Picture,
    Names,
    Legend,
    TreeStyle,
    Present,
    Theme,
    Mouse,
    Edit,
    Reload,
    Set,
    Window,
    Loop,
    Counterexample,
    Test,
    Problem,
    Export,
    Save,
    Gallery,
    Command,
    Help,
    Redraw,
    Suspend,
    Quit,
}

pub struct Binding {
    pub action: Action,
    pub keys: &'static [&'static str],
    /// The command's name and its arguments. An argument in square brackets is optional.
    pub usage: &'static str,
    pub help: &'static str,
}

macro_rules! groups {
    ($($title:literal { $([$($key:literal)*] $usage:literal => $action:expr, $help:literal;)* })*) => {
        pub static GROUPS: &[(&str, &[Binding])] = {
            use Action::*;
            &[$(($title, &[$(Binding { action: $action, keys: &[$($key),*], usage: $usage, help: $help }),*])),*]
        };
    };
}

groups! {
    "Stepping" {
        ["→" "l" "Space" "PageDown"] "forward [N]" => Step(Forward), "Step forward. A count goes first: 25l";
        ["←" "h" "Backspace" "PageUp"] "back [N]" => Step(Back), "Step back";
        ["Home" "g"] "first" => First, "The first step";
        ["End" "G"] "last" => Last, "The last step. With a count, that step: 120G";
        [] "goto N" => GoTo, "Go to a step";
        ["J"] "by [call|RULES]" => By, "Go from call to call, or by single steps again";
        ["p"] "play" => Play, "Play or pause";
        ["+" "="] "faster" => Faster, "Play faster";
        ["-"] "slower" => Slower, "Play slower";
        [] "speed N" => Speed, "Play so many steps a second";
    }
    "Getting to the step that matters" {
        ["n"] "over" => Over(Forward), "Over this subterm or call";
        ["N"] "over-back" => Over(Back), "Back over the one just finished";
        ["o"] "out" => Out(Forward), "Out of the subterm or call round this one";
        ["O"] "out-back" => Out(Back), "Back to where that began";
        ["t"] "turn" => Turn(Forward), "The next turn of a loop, or the next call";
        ["T"] "turn-back" => Turn(Back), "The turn or call before";
        ["B"] "break [LINE]" => Breakpoint, "Set or clear a breakpoint on this line: 12B";
        ["c"] "continue" => Continue(Forward), "On to a breakpoint";
        ["C"] "continue-back" => Continue(Back), "Back to a breakpoint";
        ["r"] "rule [NAME]" => Rule(Forward), "The next use of this rule, or of the one named";
        ["R"] "rule-back [NAME]" => Rule(Back), "The use before";
        ["w"] "change NAME" => Change(Forward), "The next change of a location or variable";
        ["W"] "change-back NAME" => Change(Back), "The change before";
        ["/"] "find TEXT" => Find(Forward), "The next step at which this appears in the term";
        ["\\"] "find-back TEXT" => Find(Back), "The same, backward";
        [";"] "again" => Again(Forward), "Repeat the last rule, change or find";
        [","] "again-back" => Again(Back), "Repeat it backward";
        ["m"] "mark" => Bookmark, "Set or clear a bookmark at this step";
        ["]"] "next-mark" => ToBookmark(Forward), "The next bookmark";
        ["["] "previous-mark" => ToBookmark(Back), "The bookmark before";
    }
    "Lectures" {
        [">"] "skip" => Slide(Forward), "The next slide. → goes there too, from the last step";
        ["<"] "skip-back" => Slide(Back), "The slide before, where it was left";
        ["I" "#"] "slides [N]" => Slides, "List the slides. With a count, that slide: 7I";
    }
    "Choices" {
        ["V"] "way [N]" => Way, "Mark the next way, which → then takes. 2V is the second; ↓ and ↑ move the mark too";
        ["Y"] "explore" => Explore, "List every ending that can be reached from here, and go to one";
    }
    "Semantics" {
        ["s"] "semantics [NAME]" => Semantics, "The next semantics, in the same place. 3s is the third";
        ["S" "|"] "with [NAME]" => Beside, "Put a second semantics beside this one, or take it away";
        ["a"] "other-side" => OtherSide, "Give the keys to the other side";
        ["L"] "link" => Link, "Step the two together, or one at a time";
        ["D"] "parting" => Parting, "Go to where the two first part";
        ["X"] "counterexample" => Counterexample, "Run the failing piece of a proof, or come back from it";
        ["K"] "test" => Test, "Test a rule file's properties, and open a counterexample";
    }
    "Letting the class think" {
        ["P"] "predict" => Predict, "Hide the redex, rule and result, and reveal them in turn";
        ["A"] "answer CONFIGURATION" => Answer, "Type the next configuration, and have it checked";
    }
    "Panes" {
        ["Tab"] "focus" => Focus(Forward), "Focus the next pane";
        ["Shift-Tab"] "focus-back" => Focus(Back), "Focus the pane before";
        ["↓" "j"] "down [N]" => Scroll(Forward), "Scroll down";
        ["↑" "k"] "up [N]" => Scroll(Back), "Scroll up";
        ["Enter"] "open [NAME]" => Open, "Open a name or an elision, fold a subtree, or go to a line of the history";
        ["z"] "zoom" => Zoom, "Give the focused pane the whole screen, or give it back";
        ["v"] "panes" => Panes, "Show and hide panes";
        [] "pane NAME" => Pane, "Show or hide a pane";
        ["H"] "history" => History, "Show or hide the history";
        ["U"] "picture" => Picture, "Show the picture of calls, functions and cells, or plain lists";
        ["f"] "fold" => Names, "Turn the names of long things off, or on";
        ["u"] "where" => Legend, "Say what every name in sight stands for, or go back";
        ["d"] "tree" => TreeStyle, "Draw derivations with bars, as an outline, or as fits";
        ["F"] "present" => Present, "Show only the essential panes, or all";
        ["y"] "theme [NAME]" => Theme, "The next theme";
        ["M"] "mouse" => Mouse, "Turn the mouse on or off";
    }
    "The program" {
        ["e"] "edit" => Edit, "Open $VISUAL or $EDITOR at this line";
        [] "reload" => Reload, "Read the file again. Saving it does this too";
        ["i"] "set x=3,y=4" => Set, "Change the start state";
        [] "window x=0..6" => Window, "Choose the start states in a table of iterates";
        [] "loop N" => Loop, "Choose the loop in a table of iterates";
        ["!"] "problem" => Problem, "Show the program's error or notes in full";
        ["x"] "export [FORMAT] [FILE]" => Export, "Write this view to a new file, as latex, markdown or text";
        [] "save [FILE]" => Save, "Save the program to a new file, and work on that";
        ["E"] "examples" => Gallery, "Open the gallery";
    }
    "The stepper" {
        [":"] "command" => Command, "Type any of these by name. Tab completes";
        ["?" "F1"] "help" => Help, "Help";
        ["Ctrl-L"] "redraw" => Redraw, "Draw the screen afresh";
        ["Ctrl-Z"] "suspend" => Suspend, "Suspend";
        ["q" "Ctrl-C"] "quit" => Quit, "Quit";
    }
}

/// The first page of the help, which has the keys that a class needs.
pub static FIRST_KEYS: [(&[Action], &str); 12] = [
    (&[Action::Step(Forward), Action::Step(Back)], "One step forward, or back"),
    (&[Action::First, Action::Last], "The first step, or the last"),
    (&[Action::By], "Go from call to call, or by steps again"),
    (&[Action::Over(Forward)], "Go over this subterm or call"),
    (&[Action::Play], "Play or pause"),
    (&[Action::Semantics], "The next semantics, at the same place"),
    (&[Action::Predict], "Let the class predict each step"),
    (&[Action::Names], "Turn names off, or on"),
    (&[Action::Picture], "Boxes and arrows, or plain lists"),
    (&[Action::Panes], "Show and hide panes"),
    (&[Action::Zoom], "Give one pane the whole screen"),
    (&[Action::Quit], "Quit"),
];

/// The keys that toggle panes in the list of panes. `b` is left out, because a presentation clicker may send it.
pub const PANE_KEYS: [&str; 16] = ["1", "2", "3", "4", "5", "6", "7", "8", "9", "0", "a", "c", "d", "e", "f", "g"];

/// On a narrow screen, the hints with the lowest priority are left out first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Priority {
    Always,
    High,
    Medium,
    Low,
    Lowest,
}

pub type Hint = (Action, &'static str, Priority);

/// The hint line, in the order in which it is shown.
pub static HINTS: [Hint; 13] = [
    (Action::Step(Forward), "step", Priority::Always),
    (Action::Step(Back), "back", Priority::Always),
    (Action::By, "by call", Priority::Medium),
    (Action::Over(Forward), "over", Priority::Low),
    (Action::Out(Forward), "out", Priority::Lowest),
    (Action::Turn(Forward), "turn", Priority::Lowest),
    (Action::Play, "play", Priority::Medium),
    (Action::Semantics, "semantics", Priority::High),
    (Action::Names, "names", Priority::Medium),
    (Action::Zoom, "zoom", Priority::Low),
    (Action::Command, "command", Priority::Low),
    (Action::Help, "help", Priority::Always),
    (Action::Quit, "quit", Priority::Always),
];

/// The hint line in a lecture. It follows the hints for → and ←.
pub static HINTS_IN_LECTURE: [Hint; 7] = [
    (Action::Slide(Forward), "skip", Priority::Medium),
    (Action::Slides, "slides", Priority::High),
    (Action::Semantics, "semantics", Priority::Medium),
    (Action::Play, "play", Priority::Low),
    (Action::Zoom, "zoom", Priority::Low),
    (Action::Help, "help", Priority::Always),
    (Action::Quit, "quit", Priority::Always),
];

/// The hint line for a program that has an error.
pub static HINTS_WHEN_BROKEN: [Hint; 4] = [
    (Action::Edit, "edit", Priority::Always),
    (Action::Gallery, "examples", Priority::Always),
    (Action::Help, "help", Priority::Always),
    (Action::Quit, "quit", Priority::Always),
];

pub fn bindings() -> impl Iterator<Item = &'static Binding> {
    GROUPS.iter().flat_map(|(_, bindings)| *bindings)
}

impl Binding {
    pub fn of(action: Action) -> &'static Binding {
        bindings().find(|binding| binding.action == action).expect("every action is in the table")
    }

    pub fn for_key(key: &str) -> Option<&'static Binding> {
        bindings().find(|binding| binding.keys.contains(&key))
    }

    /// Finds a command by its name, or by a prefix that only one name has. For example, `q` finds `quit`.
    pub fn for_command(name: &str) -> Option<&'static Binding> {
        let starting: Vec<_> = bindings().filter(|binding| binding.name().starts_with(name)).collect();
        starting.iter().find(|binding| binding.name() == name || starting.len() == 1).copied()
    }

    pub fn name(&self) -> &'static str {
        self.usage.split(' ').next().unwrap_or_default()
    }

    pub fn needs_argument(&self) -> bool {
        self.usage.contains(' ') && !self.usage.contains('[')
    }
}

/// Turns Ctrl-H into Backspace, because many terminals send one for the other.
pub fn normalize(key: KeyEvent) -> KeyEvent {
    if (key.code, key.modifiers) == (KeyCode::Char('h'), KeyModifiers::CONTROL) {
        KeyCode::Backspace.into()
    } else {
        key
    }
}

/// Returns the name that the table uses for a key.
pub fn key_name(key: &KeyEvent) -> Option<String> {
    let (control, alt) = (key.modifiers.contains(KeyModifiers::CONTROL), key.modifiers.contains(KeyModifiers::ALT));
    let name = match key.code {
        // Windows reports a character typed with AltGr as having both Ctrl and Alt.
        KeyCode::Char(c) if control && !alt => return Some(format!("Ctrl-{}", c.to_ascii_uppercase())),
        KeyCode::Char(' ') => "Space",
        KeyCode::Char(c) => return Some(c.into()),
        KeyCode::Right => "→",
        KeyCode::Left => "←",
        KeyCode::Up => "↑",
        KeyCode::Down => "↓",
        KeyCode::PageDown => "PageDown",
        KeyCode::PageUp => "PageUp",
        KeyCode::Home => "Home",
        KeyCode::End => "End",
        KeyCode::Backspace => "Backspace",
        KeyCode::Tab => "Tab",
        KeyCode::BackTab => "Shift-Tab",
        KeyCode::Enter => "Enter",
        KeyCode::Esc => "Esc",
        KeyCode::F(1) => "F1",
        _ => return None,
    };
    Some(name.into())
}
