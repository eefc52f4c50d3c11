//! The help: one page with the keys that a class needs, and then pages with all of them.

use crate::kernel::text::{Class, Line};
use crate::tui::keys::{Action, Binding, FIRST_KEYS, GROUPS};
use crate::tui::panes::Canvas;

/// At this width or more, the help also lists the commands.
const NARROWEST_WITH_COMMANDS: usize = 96;
const FIRST_KEYS_COLUMN: usize = 12;
const KEYS_COLUMN: usize = 25;
const NARROW_KEYS_COLUMN: usize = 19;
const COMMAND_COLUMN: usize = 26;
const MARKS: [(&str, &str); 6] = [
    ("▸", "What this step uses"),
    ("◆", "What the last step wrote, or a bookmark"),
    ("●", "A breakpoint, or the start of an arrow"),
    ("↩", "Where a call will return"),
    ("╌", "A call on the machine's stack"),
    ("‹F 1›", "The function that F returned when it was given 1"),
];

pub fn help(canvas: &Canvas) -> Vec<Line> {
    [first_page(canvas), all_keys(canvas), marks(canvas)].concat()
}

/// The first page is padded to the full height, so that the other keys start on the second page.
fn first_page(canvas: &Canvas) -> Vec<Line> {
    let row = |(actions, words): &(&[Action], &str)| {
        let keys: Vec<_> = actions.iter().map(|action| Binding::of(*action).keys[0]).collect();
        entry(canvas, canvas.text(&format!("  {}", keys.join(" ")), Class::Strong), FIRST_KEYS_COLUMN, words)
    };
    let mut lines: Vec<_> = FIRST_KEYS.iter().flat_map(row).collect();
    let spare = canvas.room.height.saturating_sub(lines.len());
    lines.splice(..0, (spare > 1).then(Line::default));
    lines.resize(lines.len().max(canvas.room.height), Line::default());
    lines
}

fn all_keys(canvas: &Canvas) -> Vec<Line> {
    let (mut lines, is_wide) = (Vec::new(), canvas.room.width >= NARROWEST_WITH_COMMANDS);
    let column = if is_wide { KEYS_COLUMN + COMMAND_COLUMN } else { NARROW_KEYS_COLUMN };
    for (title, bindings) in GROUPS {
        lines.push(canvas.text(title, Class::Rule));
        for binding in *bindings {
            let command = format!(":{}", binding.usage);
            let keys = if binding.keys.is_empty() && !is_wide { command.clone() } else { binding.keys.join(" ") };
            let keys = canvas.text(&format!("  {keys} "), Class::Strong);
            let lead = if is_wide { keys.padded(KEYS_COLUMN).then(canvas.text(&command, Class::Faint)) } else { keys };
            lines.extend(entry(canvas, lead, column, binding.help));
        }
    }
    lines
}

fn marks(canvas: &Canvas) -> Vec<Line> {
    let row = |(sign, words)| entry(canvas, canvas.text(&format!("  {sign}"), Class::Strong), FIRST_KEYS_COLUMN, words);
    let colours = canvas.prose("  A rule's letter has the same colour as the part that it stands for.", Class::Plain);
    [canvas.text("Marks", Class::Rule)].into_iter().chain(MARKS.into_iter().flat_map(row)).chain(colours).collect()
}

fn entry(canvas: &Canvas, lead: Line, column: usize, words: &str) -> Vec<Line> {
    lead.padded(column).then(canvas.text(words, Class::Plain)).wrapped(canvas.room.width, column)
}
