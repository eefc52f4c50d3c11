//! The Rule pane: the rule as the notes have it and filled in, or at the last step how the run ended.

use super::{Canvas, Content, Reveal, Target};
use crate::export::ending_words;
use crate::figure::{Block, rule_figure};
use crate::semantics::{Ending, Instance, Outcome, Verdict, View};
use crate::text::{Class, Doc, Line, Mark, Room, doc};

const GAP: usize = 4;

pub fn rule(canvas: &mut Canvas, view: &View) -> Content {
    let instance = match (&view.rule, canvas.reveal) {
        (None, _) => return Content::default(),
        (_, Reveal::Nothing) => return question(canvas, "Where is the next step?"),
        (_, Reveal::Redex) => return question(canvas, "Which rule applies?"),
        (Some(instance), _) => instance,
    };
    let under = if view.context.is_empty() { String::new() } else { format!("  under {}", view.context_summary()) };
    let caption = canvas.text(instance.rule.name, Class::Rule).then(canvas.text(&under, Class::Plain));
    let (schema, explanation) = (instance.rule.schema(), canvas.prose(instance.rule.explanation, Class::Plain));
    if canvas.reveal == Reveal::Rule {
        let lines = rule_figure(&schema, canvas.room)
            .lines
            .into_iter()
            .chain([canvas.text("What does it give?", Class::Strong)])
            .collect();
        return Content { caption, ..canvas.scrolled(lines) };
    }
    let workings: Vec<_> = instance
        .workings
        .iter()
        .flat_map(|working| working.lines(Room { height: 1 + canvas.room.height / 8, ..canvas.room }))
        .collect();
    let (mut lines, postponed) =
        figures(&schema, instance, canvas.room, canvas.room.height.saturating_sub(workings.len() + explanation.len()));
    lines.extend(workings);
    if lines.len() + explanation.len() < canvas.room.height {
        lines.push(Line::default());
    }
    lines.extend(explanation);
    if !postponed.is_empty() {
        lines.resize(canvas.room.height.max(lines.len() + 1), Line::default());
        lines.extend(postponed);
    }
    let whole =
        instance.premises.iter().chain([&instance.conclusion]).chain(&instance.condition).chain(&instance.workings);
    Content {
        caption,
        at_cursor: Some(Target::Whole("Rule", Doc::joined(whole.cloned(), &Doc::Break(0)))),
        ..canvas.scrolled(lines)
    }
}

/// The two forms side by side where they fit, and otherwise one over the other, in about `height` lines.
/// Where only one fits, the general form comes back apart, to be scrolled to.
fn figures(schema: &Instance, instance: &Instance, room: Room, height: usize) -> (Vec<Line>, Vec<Line>) {
    let figure = |instance, width, height| rule_figure(instance, Room { width, height, ..room });
    if room.height < 3 {
        return (instance.conclusion.lines(room), Vec::new());
    }
    let (general, shortest) = (figure(schema, room.width, 3), figure(instance, room.width, 1));
    let left_over = room.width.saturating_sub(general.width + GAP);
    let spare = |filled: &Block, height: usize| height.checked_sub(general.lines.len() + filled.lines.len());
    let stacked = || {
        (1..=3)
            .rev()
            .map(|lines| figure(instance, room.width, lines))
            .find_map(|filled| Some((spare(&filled, height)?, filled)))
    };
    let both = if shortest.width <= left_over {
        Block::beside(vec![general, shortest], GAP).lines
    } else if let Some((spare, filled)) = stacked() {
        general.lines.into_iter().chain((spare > 1).then(Line::default)).chain(filled.lines).collect()
    } else if spare(&shortest, room.height).is_some() && (shortest.lines.len() == 1 || left_over < room.width * 2 / 5) {
        [general.lines, shortest.lines].concat()
    } else if left_over >= room.width * 2 / 5 {
        let mut narrow = (1..=3).rev().map(|lines| figure(instance, left_over, lines));
        let filled = narrow.find(|filled| filled.lines.len() <= height.max(4).min(room.height));
        Block::beside(vec![general, filled.unwrap_or_else(|| figure(instance, left_over, 1))], GAP).lines
    } else {
        return (shortest.lines, general.lines);
    };
    (both, Vec::new())
}

fn question(canvas: &mut Canvas, words: &str) -> Content {
    let lines =
        vec![canvas.text(words, Class::Strong), canvas.text("→ reveals it, and A checks a typed answer", Class::Faint)];
    canvas.scrolled(lines)
}

/// `result` is the value and the store. `remark` is anything more that is known.
pub fn ending(canvas: &mut Canvas, ending: &Ending, steps: u64, result: &Doc, remark: Option<String>) -> Content {
    let is_done = ending.outcome == Outcome::Done;
    let words = ending_words(ending, steps);
    let (how, why) = words.split_once(": ").unwrap_or((&words, ""));
    let (sign, class) = if is_done && why.is_empty() { ("✓", Class::Good) } else { ("✗", Class::Bad) };
    let nearest = ending.rule.map_or(String::new(), |rule| format!("  nearest: {}", rule.name));
    let caption = canvas.text(&format!("{sign} {how}"), class).then(canvas.text(&nearest, Class::Rule));
    let mut lines = if is_done {
        doc![result].marked(Mark::Result).lines(Room { height: canvas.room.height.saturating_sub(1), ..canvas.room })
    } else {
        Vec::new()
    };
    lines.retain(|line| line.width() > 0);
    lines.extend(
        [why]
            .into_iter()
            .chain(remark.as_deref())
            .filter(|words| !words.is_empty())
            .flat_map(|words| canvas.prose(words, Class::Plain)),
    );
    lines.extend(ending.rule.into_iter().flat_map(|rule| rule_figure(&rule.schema(), canvas.room).lines));
    let title = ending.rule.is_none().then_some("Result");
    Content {
        title,
        caption,
        at_cursor: is_done.then(|| Target::Whole("Result", result.clone())),
        ..canvas.scrolled(lines)
    }
}

pub fn verdict(canvas: &mut Canvas, verdict: &Verdict) -> Content {
    let caption = verdict.badge().line(canvas.room.width, canvas.room.charset);
    let words = [verdict.conclusion().to_owned()].into_iter().chain(verdict.details());
    let lines = words.flat_map(|words| canvas.prose(&words, Class::Plain)).collect();
    Content { title: Some("Result"), caption, ..canvas.scrolled(lines) }
}
