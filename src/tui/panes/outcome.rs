//! What stands in the Rule pane at the last step: how the run ended, or what became of the proof.

use super::canvas::{Canvas, Content, Target, hung};
use crate::kernel::semantics::{Correctness, Ending, Outcome, Verdict};
use crate::kernel::text::{Class, Doc, Line, Mark, Room, superscripted};
use crate::render::figure::rule_figure;
use crate::render::how_it_ended;
use crate::tui::layout::Need;

const TITLE: &str = "Result";
const MARGIN: usize = 1;
/// A result that takes more lines than this is elided before other panes make way for it.
const TALLEST_RESULT: usize = 4;

pub struct Finish {
    pub ending: Ending,
    pub steps: u64,
    /// The value and the store.
    pub result: Doc,
    /// Which other semantics end the same way.
    pub agreement: Option<String>,
}

pub enum Conclusion<'a> {
    OfRun(&'a Finish),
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
            Conclusion::OfRun(Finish { ending, .. }) if ending.wants_input => {
                (None, canvas.text("waits for input", Class::Strong), None)
            }
            Conclusion::OfRun(Finish { ending, steps, result, .. }) => {
                let is_done = ending.outcome == Outcome::Done;
                let (sign, class) =
                    if is_done && ending.message.is_empty() { ("✓", Class::Good) } else { ("✗", Class::Bad) };
                let nearest = ending.rule.as_ref().map_or(String::new(), |rule| format!("  nearest: {}", rule.name));
                let how = canvas.text(&format!("{sign} {}", how_it_ended(ending, *steps)), class);
                let at_cursor = is_done.then(|| Target::opening(&lines, TITLE, result.clone()));
                (ending.rule.is_none().then_some(TITLE), how.then(canvas.text(&nearest, Class::Rule)), at_cursor)
            }
        };
        Content { title, caption, at_cursor, ..canvas.scrolled(lines) }
    }

    /// Says how the run ended in another pane's border, and why under that pane's lines. It is for a screen that has
    /// no Rule pane.
    pub fn added_to(&self, mut content: Content, canvas: &Canvas) -> Content {
        content.caption = self.content(&mut Canvas::plain(canvas.room)).caption;
        if let Conclusion::OfRun(Finish { ending, .. }) = self
            && !ending.message.is_empty()
        {
            let inset = Canvas::plain(Room { width: canvas.room.width.saturating_sub(MARGIN), ..canvas.room });
            content.lines.extend(hung(Line::spaces(MARGIN), inset.prose(&ending.message, Class::Plain)));
            content.lines.drain(..content.lines.len().saturating_sub(canvas.room.height));
            content.targets.clear();
        }
        content
    }

    fn lines(&self, room: Room) -> Vec<Line> {
        let canvas = Canvas::plain(Room { width: room.width.saturating_sub(MARGIN), ..room });
        let prose = |words: String| if words.is_empty() { Vec::new() } else { canvas.prose(&words, Class::Plain) };
        let lines = match self {
            Conclusion::OfProof((verdict, correctness)) => [verdict.conclusion(*correctness).to_owned()]
                .into_iter()
                .chain(verdict.details())
                .flat_map(prose)
                .collect(),
            Conclusion::OfRun(Finish { ending, result, agreement, .. }) => {
                let iterate = |n| format!("{}⊥ is the first iterate that defines this.", superscripted("F", n));
                let remark = ending.approximant.map(iterate).or(agreement.clone());
                let message =
                    if ending.wants_input { "→ asks for the integer that is read here." } else { &ending.message };
                let words = [message.to_owned()].into_iter().chain(remark).flat_map(prose);
                let result = result.clone().marked(Mark::Result);
                let set = || result.whole_lines(canvas.room).unwrap_or_else(|| result.lines(canvas.room));
                let result = (ending.outcome == Outcome::Done).then(set).into_iter().flatten();
                let nearest = ending.rule.iter().flat_map(|rule| rule_figure(&rule.schema(), canvas.room).lines);
                result.filter(|line| line.width() > 0).chain(words).chain(nearest).collect()
            }
        };
        hung(Line::spaces(MARGIN), lines)
    }
}
