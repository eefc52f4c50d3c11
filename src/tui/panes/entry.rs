//! What is said of one name: its definition, how it follows from another, or where it is in the program.

use std::ops::Range;

use crate::naming::Meaning;
use crate::syntax::Source;
use crate::text::{Class, Doc, Kind, Line, Room, doc};

const TALLEST_WHOLE: usize = 12;
const TALLEST: usize = 3;
const TALLEST_PLAIN: usize = 2;
/// How many of its words say where in a line a phrase begins.
const OPENING_WORDS: usize = 2;
const LONGEST_OPENING: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Telling {
    /// Definitions of any length worth reading, for a pane that scrolls.
    Whole,
    /// Definitions, even of a few lines.
    Full,
    /// Short definitions.
    Plain,
    /// Whatever is shortest.
    Brief,
}

pub(super) struct Entry<'a> {
    pub meaning: &'a Meaning,
    pub source: &'a Source,
    /// Whether it is a label in the Source or AM code pane.
    pub is_labelled: bool,
    /// Those that it may refer to, and must be told from.
    pub in_sight: &'a [Meaning],
    pub room: Room,
}

impl Entry<'_> {
    /// `None` if its label says enough.
    pub fn lines(&self, telling: Telling) -> Option<Vec<Line>> {
        let Meaning { kind, definition, outline, .. } = self.meaning;
        let is_told = self.is_labelled && self.captured().next().is_none();
        let height = match (telling, kind) {
            (Telling::Brief, _) | (_, Kind::Assertion(_) | Kind::Counterpart(_)) if is_told => return None,
            (_, Kind::Counterpart(_)) => return self.gloss(telling),
            (Telling::Whole, _) => TALLEST_WHOLE,
            (Telling::Plain, _) | (_, Kind::Code) if is_told => 1,
            (Telling::Plain, _) => TALLEST_PLAIN,
            (Telling::Full | Telling::Brief, _) => TALLEST,
        };
        match self.within(definition, height) {
            Some(definition) if telling == Telling::Brief => {
                let forms = [Some(definition), self.update(), self.gloss(telling)].into_iter().flatten();
                forms.min_by_key(|lines| lines.iter().map(Line::width).sum::<usize>())
            }
            Some(definition) => Some(definition),
            None if is_told => None,
            None => (self.update().or_else(|| self.gloss(telling)))
                .or_else(|| self.within(definition, TALLEST).or_else(|| self.within(outline, TALLEST)))
                .or_else(|| Some(self.meaning.equation(outline).filled(Room { height: 1, ..self.room }))),
        }
    }

    fn within(&self, text: &Doc, height: usize) -> Option<Vec<Line>> {
        self.meaning.equation(text).whole_lines(Room { height, ..self.room })
    }

    fn update(&self) -> Option<Vec<Line>> {
        let is_in_sight = |name: &str| self.in_sight.iter().any(|seen| seen.name == name);
        self.within(self.meaning.update.as_ref()?, 1)
            .filter(|lines| lines.iter().flat_map(Line::aliases).all(is_in_sight))
    }

    /// Each as `y ↦ 5`. That `fib` is `FIB` goes without saying, unless that is all that tells it from another.
    fn captured(&self) -> impl Iterator<Item = Doc> {
        let is_namesake = |name: String, value: &Doc| {
            value
                .whole_line(name.len(), self.room.charset)
                .is_some_and(|line| line.aliases().eq([&*name.to_uppercase()]))
        };
        let Meaning { captured: all, origin, .. } = self.meaning;
        let others: Vec<_> = all.iter().filter(|(name, value)| !is_namesake(name.to_string(), value)).collect();
        let is_twin = |other: &Meaning| other.origin == *origin && other.captured.len() == others.len();
        let told = if self.in_sight.iter().any(is_twin) { all.iter().collect() } else { others };
        told.into_iter().map(|(name, value)| doc![Doc::Break(2), *name, " ↦ ", value])
    }

    /// Where it is in the program, and what has been put into it: `lines 3–4, with y ↦ 5`.
    fn gloss(&self, telling: Telling) -> Option<Vec<Line>> {
        let (Range { start, end }, source) = (self.meaning.origin.clone()?, self.source);
        let text = source.text().get(start..end)?;
        let before = &source.text()[source.line_span(source.line_of(start)).start()..start];
        let starts_line = before.trim_matches([' ', '\t', '(', '{']).is_empty();
        let place = match [start, end.saturating_sub(1).max(start)].map(|offset| source.line_of(offset) + 1) {
            [first, last] if first == last => format!("line {first}"),
            [first, last] => format!("lines {first}–{last}"),
        };
        let starting = if starts_line { Doc::EMPTY } else { doc![" from `", opening(text), "`"] };
        let what = if self.meaning.kind == Kind::Code { "the code of " } else { "" };
        let with = match self.captured().next() {
            None => "",
            Some(_) if telling == Telling::Brief => ",",
            Some(_) => ", with",
        };
        self.within(&doc![what, place, starting, with, Doc::joined(self.captured(), &",".into())], TALLEST)
    }
}

/// The first words of a phrase, without a parameter's type.
fn opening(text: &str) -> Doc {
    let words = text.split_whitespace().take(OPENING_WORDS).collect::<Vec<_>>().join(" ");
    let untyped =
        words.split_once(':').filter(|(_, rest)| !rest.starts_with(['=', ':'])).map_or(&*words, |(name, _)| name);
    Doc::text(untyped[..untyped.floor_char_boundary(LONGEST_OPENING)].trim_end(), Class::Name)
}
