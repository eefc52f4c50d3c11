//! The line below the panes: hints, a message, or the command being typed.

use ratatui::layout::Rect;

use super::painter::Painter;
use crate::kernel::text::{Class, Line, Mark, grouped};
use crate::kernel::trace::Direction::{Back, Forward};
use crate::tui::keys::{Action, Binding, HINTS, HINTS_IN_LECTURE, HINTS_WHEN_BROKEN, Hint, Priority};
use crate::tui::state::{Overlay, Page, Prompt, Revealed, Slideshow, State, Workspace, candidates};

/// The most rows that a message may cover.
const LONGEST_STATUS: usize = 4;
/// A shorter screen has no row for hints.
const SHORTEST_WITH_HINTS: u16 = 5;

/// Returns the part of the screen above the footer.
pub fn above(screen: Rect) -> Rect {
    Rect { height: screen.height - u16::from(screen.height >= SHORTEST_WITH_HINTS), ..screen }
}

/// A long message grows upward over the panes, so that the panes do not move.
pub fn draw(painter: &mut Painter, State { workspace, dialog, display, .. }: &mut State) {
    let screen = painter.map.screen;
    let width = usize::from(screen.width).saturating_sub(1);
    let reached = workspace.run().and_then(|run| Some(run.job.as_ref()?.reached));
    let lines = if let Some(prompt) = &dialog.prompt {
        let refusal =
            dialog.status.iter().filter(|_| prompt.is_for_input).map(|status| status.line(width, painter.charset));
        refusal.chain(prompt_lines(painter, prompt, workspace, width)).collect()
    } else if let Some(step) = reached {
        vec![painter.text(&format!("at step {} … any key interrupts", grouped(step)), Class::Strong)]
    } else if let Some(count) = dialog.count {
        let keys = if matches!(dialog.overlay, Some(Overlay::Slides)) { "Enter" } else { "l, h, G, s, V, B or I" };
        vec![painter.text(&format!("{count}  then {keys}"), Class::Strong)]
    } else if let Some(status) = &dialog.status {
        status.line(width * LONGEST_STATUS, painter.charset).wrapped(width, 0)
    } else if screen.height < SHORTEST_WITH_HINTS {
        Vec::new()
    } else if let Some(overlay) = &dialog.overlay {
        vec![hint_line(painter, overlay_hints(overlay, workspace.is_empty()).iter().copied())]
    } else {
        vec![hints(painter, workspace, display.revealed.and_then(Revealed::next).is_some(), width)]
    };
    for (row, line) in screen.rows().rev().zip(lines.into_iter().take(LONGEST_STATUS).rev()) {
        painter.clear(row);
        painter.line(row, Line::spaces(1).then(line));
    }
}

fn overlay_hints(overlay: &Overlay, is_alone: bool) -> &'static [(&'static str, &'static str)] {
    match overlay {
        Overlay::Gallery if is_alone => &[("↑↓", "choose"), ("Enter", "open"), ("s", "save to a file"), ("q", "quit")],
        Overlay::Gallery => &[("↑↓", "choose"), ("Enter", "open"), ("s", "save to a file"), ("Esc", "close")],
        Overlay::Endings(_) => &[("↑↓", "choose"), ("Enter", "go there"), ("p", "play the path"), ("Esc", "close")],
        Overlay::Slides => &[("↑↓", "or a number to choose"), ("Enter", "go there"), ("Esc", "close")],
        Overlay::Panes => &[("a pane's key", "shows or hides it"), ("Esc", "close")],
        Overlay::Problem => &[("→", "step on"), ("e", "edit"), ("Esc", "close")],
        Overlay::Testing(_) => &[("Esc", "stop")],
        Overlay::Help => &[("Space", "more keys"), ("↑↓", "scroll"), ("Esc", "close")],
        Overlay::FullTerm(..) | Overlay::Tested(_) => &[("↑↓", "scroll"), ("Esc", "close")],
    }
}

fn hint_line<'a>(painter: &Painter, hints: impl Iterator<Item = (&'a str, &'a str)>) -> Line {
    let hint = |(key, words)| painter.text(key, Class::Strong).then(painter.text(&format!(" {words}  "), Class::Faint));
    hints.map(hint).fold(Line::default(), Line::then).trimmed()
}

/// Returns as many hints as fit. Those with the lowest priority are left out first.
fn hints(painter: &Painter, workspace: &mut Workspace, is_revealing: bool, width: usize) -> Line {
    let active = &painter.map.active;
    let offer = active.offers_counterexample.then_some("run the counterexample");
    let special = [
        (Action::Counterexample, if workspace.temporary.is_some() { Some("come back") } else { offer }),
        (Action::Scroll(Forward), (active.ways > Some(1)).then_some("next way")),
        (Action::Explore, active.ways.map(|_| "explore")),
    ];
    let special: Vec<_> = special.into_iter().filter_map(always_shown).collect();
    let is_broken = workspace.session().is_some_and(|session| session.run.is_none());
    let usual = match workspace.visible_slideshow() {
        Some(slideshow) => lecture_hints(slideshow, &painter.map.pages, is_revealing),
        None if is_broken => HINTS_WHEN_BROKEN.into(),
        None => HINTS.into(),
    };
    let is_by_stops = workspace.run().is_some_and(|run| run.stops().is_some());
    let may_call = workspace.run().is_some_and(|run| run.semantics().runs_the_program());
    let worded = |(action, words, priority): Hint| match action {
        Action::By if is_by_stops => Some((action, "by step", Priority::High)),
        Action::By if !may_call => None,
        _ => Some((action, words, priority)),
    };
    let usual: Vec<_> = usual.into_iter().filter_map(worded).collect();
    let down_to = |least: Priority| {
        let shown = special.iter().chain(&usual).filter(|(.., priority)| *priority <= least);
        hint_line(painter, shown.map(|(action, words, _)| (Binding::of(*action).keys[0], *words)))
    };
    let mut lines = [Priority::Lowest, Priority::Low, Priority::Medium, Priority::High].into_iter().map(down_to);
    lines.find(|line| line.width() <= width).unwrap_or_else(|| down_to(Priority::Always))
}

fn always_shown((action, words): (Action, Option<&'static str>)) -> Option<Hint> {
    Some((action, words?, Priority::Always))
}

/// Returns a lecture's hints. They say where → leads, so that a new slide does not surprise the lecturer.
fn lecture_hints(slideshow: &mut Slideshow, pages: &[Page], is_revealing: bool) -> Vec<Hint> {
    let (page, is_last) = (*slideshow.page(), slideshow.position() + 1 == slideshow.lecture.slides.len());
    let run = slideshow.session().and_then(|session| session.run.as_ref()).filter(|_| page == Page::Program);
    let onward = match run {
        Some(run) if !run.is_at_end() || (is_revealing && !run.has_ended()) => Some("step"),
        _ if pages.last() != Some(&page) => Some("more"),
        _ => (!is_last).then_some("next slide"),
    };
    let is_of_use = |(action, ..): &&Hint| {
        run.is_some() || !matches!(action, Action::Semantics | Action::Play | Action::Zoom | Action::Slide(_))
    };
    let steps =
        [(Action::Step(Forward), onward), (Action::Step(Back), Some("back"))].into_iter().filter_map(always_shown);
    steps.chain(HINTS_IN_LECTURE.iter().filter(is_of_use).copied()).collect()
}

/// Returns a line of help or completions, and under it the typed text.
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
