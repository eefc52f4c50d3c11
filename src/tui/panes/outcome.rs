//! The Rule pane at the last step: how the run ended, or the verdict on a proof.

use super::canvas::{Canvas, Content, MARGIN, Target, narrower, prefixed};
use crate::kernel::semantics::{Correctness, Ending, Outcome, Verdict};
use crate::kernel::text::{Class, Doc, Line, Mark, Room, superscripted};
use crate::render::figure::rule_figure;
use crate::render::how_it_ended;
use crate::tui::layout::Need;

const TITLE: &str = "Result";
/// A result with more lines than this is elided, instead of taking rows from other panes.
const TALLEST_RESULT: usize = 4;

pub struct RunResult {
    pub ending: Ending,
    pub steps: u64,
    /// The value and the store.
    pub result: Doc,
    /// A sentence about the other semantics that have the same result.
    pub agreement: Option<String>,
}

pub enum Conclusion<'a> {
    OfRun(&'a RunResult),
    OfProof(&'a (Verdict, Correctness)),
}

impl Conclusion<'_> {
    pub fn need(&self, room: Room) -> Need {
        Need::exactly(self.lines(Room { height: TALLEST_RESULT, ..room }).len())
    }

    pub fn content(&self, canvas: &mut Canvas) -> Content {
        let lines = self.lines(canvas.room);
        let (title, caption, at_cursor) = match self {
            Conclusion::OfProof((verdict, _)) => {
                (Some(TITLE), verdict.badge().line(canvas.room.width, canvas.room.charset), None)
            }
            Conclusion::OfRun(RunResult { ending, .. }) if ending.wants_input => {
                (None, canvas.text("waits for input", Class::Strong), None)
            }
            Conclusion::OfRun(RunResult { ending, steps, result, .. }) => {
                let is_done = ending.outcome == Outcome::Done;
                let (sign, class) =
                    if is_done && ending.message.is_empty() { ("✓", Class::Good) } else { ("✗", Class::Bad) };
                let nearest = ending.rule.as_ref().map_or(String::new(), |rule| format!("  nearest: {}", rule.name));
                let how = canvas.text(&format!("{sign} {}", how_it_ended(ending, *steps)), class);
                let at_cursor = is_done.then(|| Target::name_or_term(&lines, TITLE, result.clone()));
                (ending.rule.is_none().then_some(TITLE), how.then(canvas.text(&nearest, Class::Rule)), at_cursor)
            }
        };
        Content { title, caption, at_cursor, ..canvas.scrolled(lines) }
    }

    /// Adds the conclusion to another pane, for a screen that has no Rule pane. The border says how the run ended, and
    /// the last lines say why.
    pub fn added_to(&self, mut content: Content, canvas: &Canvas) -> Content {
        content.caption = self.content(&mut Canvas::plain(canvas.room)).caption;
        if let Conclusion::OfRun(RunResult { ending, .. }) = self
            && !ending.message.is_empty()
        {
            content.lines.extend(canvas.prose_with_margin(&ending.message, Class::Plain));
            content.lines.drain(..content.lines.len().saturating_sub(canvas.room.height));
            content.targets.clear();
        }
        content
    }

    fn lines(&self, room: Room) -> Vec<Line> {
        let canvas = Canvas::plain(narrower(room, MARGIN));
        let prose = |words: String| if words.is_empty() { Vec::new() } else { canvas.prose(&words, Class::Plain) };
        let lines = match self {
            Conclusion::OfProof((verdict, correctness)) => [verdict.conclusion(*correctness).to_owned()]
                .into_iter()
                .chain(verdict.details())
                .flat_map(prose)
                .collect(),
            Conclusion::OfRun(RunResult { ending, result, agreement, .. }) => {
                let iterate = |n| format!("{}⊥ is the first iterate that defines this.", superscripted("F", n));
                let remark = ending.approximant.map(iterate).or(agreement.clone());
                let message =
                    if ending.wants_input { "→ asks for the integer that is read here." } else { &ending.message };
                let words = [message.to_owned()].into_iter().chain(remark).flat_map(prose);
                let result = result.clone().marked(Mark::Result);
                let print = || result.whole_lines(canvas.room).unwrap_or_else(|| result.lines(canvas.room));
                let result = (ending.outcome == Outcome::Done).then(print).into_iter().flatten();
                let nearest = ending.rule.iter().flat_map(|rule| rule_figure(&rule.schema(), canvas.room).lines);
                result.filter(|line| line.width() > 0).chain(words).chain(nearest).collect()
            }
        };
        prefixed(Line::spaces(MARGIN), lines)
    }
}
