//! What is said of one name: its definition, how it follows from another, or where it is in the program.

use std::ops::Range;

use super::canvas::Pictured;
use super::legend::Sight;
use crate::kernel::naming::{Meaning, Names};
use crate::kernel::syntax::Source;
use crate::kernel::text::{Class, Doc, Line, NameableKind, Room, doc};

const TALLEST_WHOLE: usize = 12;
const TALLEST: usize = 3;
const TALLEST_PLAIN: usize = 2;
/// How many of its words say where in a line a phrase begins.
const OPENING_WORDS: usize = 2;
const LONGEST_OPENING: usize = 16;
/// An environment is told by at most so many updates to one that is in sight.
const MOST_UPDATES: usize = 3;
/// In bytes. A longer function is not quoted from the source.
const LONGEST_QUOTED: usize = 240;

/// From the longest to the shortest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Telling {
    /// Definitions of any length worth reading, for a pane that scrolls.
    Whole,
    /// Definitions, even of a few lines.
    Full,
    /// Short definitions.
    Plain,
    /// Whatever is shortest, and can be understood from this screen alone.
    Brief,
    /// Line numbers will do, even of lines that are out of sight. `SORT` is left to explain itself.
    Terse,
}

pub(super) struct Entry<'a> {
    pub meaning: &'a Meaning,
    pub source: &'a Source,
    /// Whether it is a label in the Source or AM code pane.
    pub is_labelled: bool,
    pub sight: &'a Sight,
    /// Those that it may refer to, and must be told from.
    pub in_sight: &'a [Meaning],
    pub names: &'a Names,
    pub room: Room,
}

impl Entry<'_> {
    /// `None` if its label, or the name itself, says enough.
    pub fn lines(&self, telling: Telling) -> Option<Vec<Line>> {
        let Meaning { kind, definition, outline, is_application, .. } = self.meaning;
        let has_line = self.in_picture().is_some_and(|pictured| pictured.has_line) && self.is_easily_found();
        let is_own_name = telling == Telling::Terse && kind.variable().is_some();
        let is_told = (self.is_labelled || has_line || is_own_name) && self.captured().next().is_none();
        // A machine's closure holds code and an environment, which would each need a definition too.
        let is_opaque = matches!(kind, NameableKind::Counterpart(_))
            || (matches!(kind, NameableKind::Closure(_)) && self.sight.has_picture);
        let height = match (telling, kind) {
            (Telling::Whole, _) if !matches!(kind, NameableKind::Counterpart(_)) => TALLEST_WHOLE,
            _ if *is_application && telling != Telling::Whole => return None,
            (Telling::Brief | Telling::Terse, _) | (_, NameableKind::Assertion(_)) if is_told => return None,
            _ if is_opaque && is_told => return None,
            _ if is_opaque => return self.function_in_words(telling),
            (Telling::Plain, NameableKind::Function(Some(_))) if is_told => return None,
            (Telling::Plain, _) | (_, NameableKind::Code) if is_told => 1,
            (Telling::Plain, _) => TALLEST_PLAIN,
            _ => TALLEST,
        };
        let is_line_enough = telling == Telling::Terse || self.is_easily_found();
        match self.within(definition, height) {
            Some(definition) if telling >= Telling::Brief => {
                let gloss = self.gloss(telling).filter(|_| is_line_enough);
                let forms = [Some(definition), self.update(), gloss].into_iter().flatten();
                forms.min_by_key(|lines| lines.iter().map(Line::width).sum::<usize>())
            }
            Some(definition) => Some(definition),
            None if is_told => None,
            None => (self.update().or_else(|| self.gloss(telling).filter(|_| is_line_enough)))
                .or_else(|| self.within(definition, TALLEST).or_else(|| self.gloss(telling)))
                .or_else(|| self.within(outline, TALLEST))
                .or_else(|| Some(self.meaning.equation(outline).filled(Room { height: 1, ..self.room }))),
        }
    }

    /// A function as the source has it, or else where the source has it.
    fn function_in_words(&self, telling: Telling) -> Option<Vec<Line>> {
        let text = self.meaning.origin.clone().and_then(|origin| self.source.text().get(origin));
        let text = text.filter(|text| text.len() <= LONGEST_QUOTED && self.meaning.kind.variable().is_none());
        let quoted = text.map(|text| Doc::text(text.split_whitespace().collect::<Vec<_>>().join(" "), Class::Name));
        let height = if self.is_easily_found() || telling == Telling::Terse { 1 } else { TALLEST_PLAIN };
        // Two closures may have this text, and only their boxes tell them apart.
        let lead = if self.in_picture().is_some() { "a closure of " } else { "" };
        quoted
            .and_then(|quoted| self.within(&doc![lead, quoted, self.with(telling)], height))
            .or_else(|| self.gloss(telling))
    }

    /// Whether a line number is enough: the line is in sight, or the name is the program's own.
    fn is_easily_found(&self) -> bool {
        self.meaning.kind.variable().is_some()
            || self.meaning.origin.as_ref().is_some_and(|origin| self.sight.margin.shows(origin.start))
    }

    fn in_picture(&self) -> Option<&Pictured> {
        self.sight.pictured.iter().find(|pictured| pictured.name == self.meaning.name)
    }

    fn within(&self, text: &Doc, height: usize) -> Option<Vec<Line>> {
        self.meaning.equation(text).whole_lines(Room { height, ..self.room })
    }

    /// `ρ₉ = ρ₇[y ↦ 1][ys ↦ [2]]`, where ρ₇ is in sight.
    fn update(&self) -> Option<Vec<Line>> {
        let is_unseen = |name: &&str| self.in_sight.iter().all(|seen| seen.name != *name);
        let mut line =
            self.meaning.equation(self.meaning.update.as_ref()?).whole_line(self.room.width, self.room.charset)?;
        for _ in 0..MOST_UPDATES {
            let is_older = |meaning: &Meaning| meaning.kind == self.meaning.kind && meaning.name != self.meaning.name;
            let older = line.aliases().filter(is_unseen).filter_map(|name| self.names.meaning(name)).find(is_older);
            let Some(Meaning { name, update, .. }) = older else {
                return (line.width() <= self.room.width).then(|| vec![line]);
            };
            line = line.with_alias_as(&name, &update?.whole_line(self.room.width, self.room.charset)?);
        }
        None
    }

    /// Each as `y ↦ 5`, unless the picture shows them. That `fib` is `FIB` goes without saying, unless that is all that
    /// tells it from another.
    fn captured(&self) -> impl Iterator<Item = Doc> {
        let is_namesake = |name: String, value: &Doc| {
            value
                .whole_line(name.len(), self.room.charset)
                .is_some_and(|line| line.aliases().eq([&*name.to_uppercase()]))
        };
        let Meaning { name: own, captured, origin, .. } = self.meaning;
        let all = if self.in_picture().is_some() { &[] } else { &captured[..] };
        let others: Vec<_> = all.iter().filter(|(name, value)| !is_namesake(name.to_string(), value)).collect();
        let is_twin =
            |other: &Meaning| other.name != *own && other.origin == *origin && other.captured.len() == others.len();
        let told = if self.in_sight.iter().any(is_twin) { all.iter().collect() } else { others };
        told.into_iter().map(|(name, value)| doc![Doc::Break(2), *name, " ↦ ", value])
    }

    /// `, with y ↦ 5`
    fn with(&self, telling: Telling) -> Doc {
        let lead = match self.captured().next() {
            None => "",
            Some(_) if telling >= Telling::Brief => ",",
            Some(_) => ", with",
        };
        doc![lead, Doc::joined(self.captured(), &",".into())]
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
        let (what, starting) = match self.meaning.kind {
            kind if let Some(variable) = kind.variable() => (doc![variable, ", "], Doc::EMPTY),
            kind => {
                let is_plain = starts_line && (self.is_easily_found() || telling == Telling::Terse);
                let what = if kind == NameableKind::Code { "the code of ".into() } else { Doc::EMPTY };
                (what, if is_plain { Doc::EMPTY } else { doc![" from `", opening(text), "`"] })
            }
        };
        self.within(&doc![what, place, starting, self.with(telling)], TALLEST)
    }
}

/// The first words of a phrase, without a parameter's type.
fn opening(text: &str) -> Doc {
    let words = text.split_whitespace().take(OPENING_WORDS).collect::<Vec<_>>().join(" ");
    let untyped =
        words.split_once(':').filter(|(_, rest)| !rest.starts_with(['=', ':'])).map_or(&*words, |(name, _)| name);
    Doc::text(untyped[..untyped.floor_char_boundary(LONGEST_OPENING)].trim_end(), Class::Name)
}
