//! The line below the panes: hints, a message, or the command being typed.

use ratatui::layout::Rect;

use super::painter::Painter;
use crate::text::{Class, Line, Mark, grouped};
use crate::trace::Direction::Forward;
use crate::tui::keys::{Action, Binding, HINTS, HINTS_WHEN_BROKEN, Urgency};
use crate::tui::state::{Overlay, Prompt, State, Workspace, candidates};

/// The most rows that a message may cover.
const LONGEST_STATUS: usize = 4;
/// A lower screen has no row for hints.
const LOWEST_WITH_HINTS: u16 = 5;

/// What is left of the screen.
pub fn above(screen: Rect) -> Rect {
    Rect { height: screen.height - u16::from(screen.height >= LOWEST_WITH_HINTS), ..screen }
}

/// A long message grows upward, over the panes, so that those keep their places.
pub fn draw(painter: &mut Painter, State { workspace, dialog, .. }: &mut State) {
    let screen = painter.map.screen;
    let width = usize::from(screen.width).saturating_sub(1);
    let reached = workspace.run().and_then(|run| Some(run.job()?.reached));
    let lines = if let Some(prompt) = &dialog.prompt {
        let refusal =
            dialog.status.iter().filter(|_| prompt.is_for_input).map(|status| status.line(width, painter.charset));
        refusal.chain(prompt_lines(painter, prompt, workspace, width)).collect()
    } else if let Some(step) = reached {
        vec![painter.text(&format!("at step {} … any key interrupts", grouped(step)), Class::Strong)]
    } else if let Some(count) = dialog.count {
        vec![painter.text(&format!("{count}  then l, h, G, s, V or B"), Class::Strong)]
    } else if let Some(status) = &dialog.status {
        status.line(width * LONGEST_STATUS, painter.charset).wrapped(width, 0)
    } else if screen.height < LOWEST_WITH_HINTS {
        Vec::new()
    } else if let Some(overlay) = &dialog.overlay {
        vec![hint_line(painter, overlay_hints(overlay).iter().copied())]
    } else {
        vec![hints(painter, workspace, width)]
    };
    for (row, line) in screen.rows().rev().zip(lines.into_iter().take(LONGEST_STATUS).rev()) {
        painter.clear(row);
        painter.line(row, Line::spaces(1).then(line));
    }
}

fn overlay_hints(overlay: &Overlay) -> &'static [(&'static str, &'static str)] {
    match overlay {
        Overlay::Gallery(_) => &[("↑↓", "choose"), ("Enter", "open"), ("s", "save to a file"), ("q", "quit")],
        Overlay::Endings(..) => &[("↑↓", "choose"), ("Enter", "go there"), ("p", "play the path"), ("Esc", "close")],
        Overlay::Panes => &[("1-9", "show or hide"), ("Esc", "close")],
        Overlay::Problem(_) => &[("→", "step on"), ("e", "edit"), ("Esc", "close")],
        Overlay::Testing(_) => &[("Esc", "stop")],
        Overlay::Help(_) | Overlay::Whole(..) | Overlay::Tested(..) => &[("↑↓", "scroll"), ("Esc", "close")],
    }
}

fn hint_line<'a>(painter: &Painter, hints: impl Iterator<Item = (&'a str, &'a str)>) -> Line {
    let hint = |(key, words)| painter.text(key, Class::Strong).then(painter.text(&format!(" {words}  "), Class::Faint));
    hints.map(hint).fold(Line::default(), Line::then).trimmed()
}

/// As many as fit, by urgency.
fn hints(painter: &Painter, workspace: &mut Workspace, width: usize) -> Line {
    let offer = painter.map.active.offers_counterexample.then_some("run the counterexample");
    let special = workspace.is_digressing().then_some("come back").or(offer);
    let special = special.map(|words| (Action::Counterexample, words, Urgency::Always));
    let ways = painter.map.active.ways;
    let to_choose =
        [(Action::Scroll(Forward), "next way", ways > Some(1)), (Action::Explore, "explore", ways.is_some())];
    let to_choose = to_choose
        .into_iter()
        .filter(|(.., applies)| *applies)
        .map(|(action, words, _)| (action, words, Urgency::Always));
    let special: Vec<_> = special.into_iter().chain(to_choose).collect();
    let usual =
        if workspace.session().is_some_and(|session| session.run.is_none()) { &HINTS_WHEN_BROKEN[..] } else { &HINTS };
    let down_to = |least: Urgency| {
        let shown = special.iter().chain(usual).filter(|(.., urgency)| *urgency <= least);
        hint_line(painter, shown.map(|(action, words, _)| (Binding::of(*action).keys[0], *words)))
    };
    let mut lines = [Urgency::Lowest, Urgency::Low, Urgency::Middling, Urgency::High].into_iter().map(down_to);
    lines.find(|line| line.width() <= width).unwrap_or_else(|| down_to(Urgency::Always))
}

/// What could come next, over what has been typed.
fn prompt_lines(painter: &Painter, prompt: &Prompt, workspace: &mut Workspace, width: usize) -> Vec<Line> {
    let candidates =
        candidates(prompt.stem(), workspace.run(), &painter.map.active.titles(), &painter.map.active.names);
    let offer = match Binding::for_command(prompt.text.split(' ').next().unwrap_or_default()) {
        _ if prompt.is_for_input => {
            painter.text("the program reads an integer: type one or more, then Enter", Class::Strong)
        }
        Some(binding) if candidates.len() <= 1 => {
            painter.text(&format!("{}  ", binding.usage), Class::Strong).then(painter.text(binding.help, Class::Faint))
        }
        _ => painter.text("Tab: ", Class::Strong).then(painter.text(&candidates.join("  "), Class::Faint)),
    };
    let (before, after) = prompt.text.split_at(prompt.cursor);
    let (under, after) = after.split_at(after.chars().next().map_or(0, char::len_utf8));
    let cursor = Line::default().with(if under.is_empty() { " " } else { under }, Class::Name).marked(Mark::Focus);
    let typed = painter
        .text(if prompt.is_for_input { "input: " } else { ":" }, Class::Strong)
        .with(before, Class::Name)
        .then(cursor)
        .with(after, Class::Name)
        .wrapped(width, 1);
    let end = typed.iter().position(Line::has_mark).map_or(typed.len(), |row| row + 1);
    [offer].into_iter().chain(typed.into_iter().skip(end.saturating_sub(LONGEST_STATUS - 1))).collect()
}
