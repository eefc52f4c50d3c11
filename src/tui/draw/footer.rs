//! The line below the panes: hints, a message, or the command being typed.

use ratatui::layout::Rect;

use super::painter::Painter;
use crate::kernel::text::{Class, Line, Mark, grouped};
use crate::kernel::trace::Direction::{Back, Forward};
use crate::tui::keys::{Action, Binding, HINTS, HINTS_IN_LECTURE, HINTS_WHEN_BROKEN, Hint, Urgency};
use crate::tui::state::{Overlay, Page, Prompt, Reveal, State, Talk, Workspace, candidates};

/// The most rows that a message may cover.
const LONGEST_STATUS: usize = 4;
/// A lower screen has no row for hints.
const LOWEST_WITH_HINTS: u16 = 5;

/// What is left of the screen.
pub fn above(screen: Rect) -> Rect {
    Rect { height: screen.height - u16::from(screen.height >= LOWEST_WITH_HINTS), ..screen }
}

/// A long message grows upward, over the panes, so that those keep their places.
pub fn draw(painter: &mut Painter, State { workspace, dialog, display, .. }: &mut State) {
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
        let keys = if matches!(dialog.overlay, Some(Overlay::Slides(_))) { "Enter" } else { "l, h, G, s, V, B or I" };
        vec![painter.text(&format!("{count}  then {keys}"), Class::Strong)]
    } else if let Some(status) = &dialog.status {
        status.line(width * LONGEST_STATUS, painter.charset).wrapped(width, 0)
    } else if screen.height < LOWEST_WITH_HINTS {
        Vec::new()
    } else if let Some(overlay) = &dialog.overlay {
        vec![hint_line(painter, overlay_hints(overlay, workspace.is_empty()).iter().copied())]
    } else {
        vec![hints(painter, workspace, display.reveal.and_then(Reveal::next).is_some(), width)]
    };
    for (row, line) in screen.rows().rev().zip(lines.into_iter().take(LONGEST_STATUS).rev()) {
        painter.clear(row);
        painter.line(row, Line::spaces(1).then(line));
    }
}

fn overlay_hints(overlay: &Overlay, is_alone: bool) -> &'static [(&'static str, &'static str)] {
    match overlay {
        Overlay::Gallery(_) if is_alone => {
            &[("↑↓", "choose"), ("Enter", "open"), ("s", "save to a file"), ("q", "quit")]
        }
        Overlay::Gallery(_) => &[("↑↓", "choose"), ("Enter", "open"), ("s", "save to a file"), ("Esc", "close")],
        Overlay::Endings(..) => &[("↑↓", "choose"), ("Enter", "go there"), ("p", "play the path"), ("Esc", "close")],
        Overlay::Slides(_) => &[("↑↓", "or a number to choose"), ("Enter", "go there"), ("Esc", "close")],
        Overlay::Panes => &[("a pane's key", "shows or hides it"), ("Esc", "close")],
        Overlay::Problem(_) => &[("→", "step on"), ("e", "edit"), ("Esc", "close")],
        Overlay::Testing(_) => &[("Esc", "stop")],
        Overlay::Help(_) => &[("Space", "more keys"), ("↑↓", "scroll"), ("Esc", "close")],
        Overlay::Whole(..) | Overlay::Tested(..) => &[("↑↓", "scroll"), ("Esc", "close")],
    }
}

fn hint_line<'a>(painter: &Painter, hints: impl Iterator<Item = (&'a str, &'a str)>) -> Line {
    let hint = |(key, words)| painter.text(key, Class::Strong).then(painter.text(&format!(" {words}  "), Class::Faint));
    hints.map(hint).fold(Line::default(), Line::then).trimmed()
}

/// As many as fit, by urgency.
fn hints(painter: &Painter, workspace: &mut Workspace, is_revealing: bool, width: usize) -> Line {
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
    let is_broken = workspace.session().is_some_and(|session| session.run.is_none());
    let usual = match workspace.talk_in_sight() {
        Some(talk) => lecture_hints(talk, &painter.map.pages, is_revealing),
        None if is_broken => HINTS_WHEN_BROKEN.into(),
        None => HINTS.into(),
    };
    let is_by_stops = workspace.run().is_some_and(|run| run.stops().is_some());
    let may_call = workspace.run().is_some_and(|run| run.side().semantics.runs_the_program());
    let worded = |(action, words, urgency): Hint| match action {
        Action::By if is_by_stops => Some((action, "by step", Urgency::High)),
        Action::By if !may_call => None,
        _ => Some((action, words, urgency)),
    };
    let usual: Vec<_> = usual.into_iter().filter_map(worded).collect();
    let down_to = |least: Urgency| {
        let shown = special.iter().chain(&usual).filter(|(.., urgency)| *urgency <= least);
        hint_line(painter, shown.map(|(action, words, _)| (Binding::of(*action).keys[0], *words)))
    };
    let mut lines = [Urgency::Lowest, Urgency::Low, Urgency::Middling, Urgency::High].into_iter().map(down_to);
    lines.find(|line| line.width() <= width).unwrap_or_else(|| down_to(Urgency::Always))
}

/// They say where → leads, so that no new slide comes as a surprise.
fn lecture_hints(talk: &mut Talk, pages: &[Page], is_revealing: bool) -> Vec<Hint> {
    let (page, is_last) = (*talk.page(), talk.position() + 1 == talk.lecture.slides.len());
    let run = talk.session().and_then(|session| session.run.as_ref()).filter(|_| page == Page::Program);
    let onward = match run {
        Some(run) if !run.is_at_end() || (is_revealing && !run.has_ended()) => Some("step"),
        _ if pages.last() != Some(&page) => Some("more"),
        _ => (!is_last).then_some("next slide"),
    };
    let is_of_use = |(action, ..): &&Hint| {
        run.is_some() || !matches!(action, Action::Semantics | Action::Play | Action::Zoom | Action::Slide(_))
    };
    let steps = onward.map(|words| (Action::Step(Forward), words, Urgency::Always)).into_iter().chain([(
        Action::Step(Back),
        "back",
        Urgency::Always,
    )]);
    steps.chain(HINTS_IN_LECTURE.iter().filter(is_of_use).copied()).collect()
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
