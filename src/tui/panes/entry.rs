//! Explains one name: by its definition, by how it differs from another name, or by its place in the program.

use std::ops::Range;

use super::canvas::PicturedClosure;
use super::screen_names::{ScreenNames, is_own_name};
use crate::kernel::naming::{Meaning, Names};
use crate::kernel::syntax::Source;
use crate::kernel::text::{Class, Doc, Line, NameableKind, Room, doc};

const TALLEST_COMPLETE: usize = 12;
const TALLEST: usize = 3;
const TALLEST_NORMAL: usize = 2;
/// A phrase in the middle of a line is identified by this many of its first words.
const OPENING_WORDS: usize = 2;
const LONGEST_OPENING: usize = 16;
/// An environment can be explained as a visible environment with at most this many updates.
const MOST_UPDATES: usize = 3;
/// A function with more bytes than this is not quoted from the source.
const LONGEST_QUOTED: usize = 240;

/// How much is said about each name, from the most to the least.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Verbosity {
    /// Even long definitions are given. This is for a pane that scrolls.
    Complete,
    /// Definitions of a few lines are given.
    Long,
    /// Only short definitions are given.
    Normal,
    /// The shortest explanation is given that can be understood from this screen alone.
    Brief,
    /// A line number is enough, even if the line is not visible. A name such as `SORT` is not explained.
    Terse,
}

pub(super) struct Entry<'a> {
    pub meaning: &'a Meaning,
    pub source: &'a Source,
    /// Whether the name is a label in the Source pane or the AM code pane.
    pub is_labelled: bool,
    pub screen: &'a ScreenNames,
    /// The names on the screen. The entry may refer to them, and must distinguish its own name from them.
    pub visible: &'a [Meaning],
    pub names: &'a Names,
    pub room: Room,
}

impl Entry<'_> {
    /// Returns `None` if the label, or the name itself, says enough.
    pub fn lines(&self, verbosity: Verbosity) -> Option<Vec<Line>> {
        let Meaning { kind, definition, outline, is_application, .. } = self.meaning;
        let has_line = self.in_picture().is_some_and(|pictured| pictured.has_line) && self.is_easily_found();
        let is_obvious = verbosity == Verbosity::Terse && kind.variable().is_some();
        let is_explained = (self.is_labelled || has_line || is_obvious) && self.captured().next().is_none();
        // A machine's closure holds code and an environment, which would each need a definition too.
        let is_opaque = matches!(kind, NameableKind::CompanionClosure(_))
            || (matches!(kind, NameableKind::Closure(_)) && self.screen.has_picture);
        let height = match (verbosity, kind) {
            (Verbosity::Complete, _) if !matches!(kind, NameableKind::CompanionClosure(_)) => TALLEST_COMPLETE,
            _ if *is_application && verbosity != Verbosity::Complete => return None,
            (Verbosity::Brief | Verbosity::Terse, _) | (_, NameableKind::Assertion(_)) if is_explained => return None,
            _ if is_opaque && is_explained => return None,
            _ if is_opaque => return self.function_in_words(verbosity),
            (Verbosity::Normal, NameableKind::Function(Some(_))) if is_explained => return None,
            (Verbosity::Normal, _) | (_, NameableKind::Code) if is_explained => 1,
            (Verbosity::Normal, _) => TALLEST_NORMAL,
            _ => TALLEST,
        };
        let is_line_enough = verbosity == Verbosity::Terse || self.is_easily_found();
        match self.within(definition, height) {
            Some(definition) if verbosity >= Verbosity::Brief => {
                let location = self.location(verbosity).filter(|_| is_line_enough);
                let forms = [Some(definition), self.update(), location].into_iter().flatten();
                forms.min_by_key(|lines| lines.iter().map(Line::width).sum::<usize>())
            }
            Some(definition) => Some(definition),
            None if is_explained => None,
            None => (self.update().or_else(|| self.location(verbosity).filter(|_| is_line_enough)))
                .or_else(|| self.within(definition, TALLEST).or_else(|| self.location(verbosity)))
                .or_else(|| self.within(outline, TALLEST))
                .or_else(|| Some(self.meaning.equation(outline).filled(Room { height: 1, ..self.room }))),
        }
    }

    /// Quotes a function from the source, or else says where it is in the source.
    fn function_in_words(&self, verbosity: Verbosity) -> Option<Vec<Line>> {
        let text = self.meaning.origin.clone().and_then(|origin| self.source.text().get(origin));
        let text = text.filter(|text| text.len() <= LONGEST_QUOTED && self.meaning.kind.variable().is_none());
        let quoted = text.map(|text| Doc::text(text.split_whitespace().collect::<Vec<_>>().join(" "), Class::Name));
        let height = if self.is_easily_found() || verbosity == Verbosity::Terse { 1 } else { TALLEST_NORMAL };
        // Two closures may have the same text, and only their boxes distinguish them.
        let lead = if self.in_picture().is_some() { "a closure of " } else { "" };
        quoted
            .and_then(|quoted| self.within(&doc![lead, quoted, self.with(verbosity)], height))
            .or_else(|| self.location(verbosity))
    }

    /// Returns whether a line number is enough, because the line is visible or the name comes from a variable.
    fn is_easily_found(&self) -> bool {
        self.meaning.kind.variable().is_some()
            || self.meaning.origin.as_ref().is_some_and(|origin| self.screen.margin.shows(origin.start))
    }

    fn in_picture(&self) -> Option<&PicturedClosure> {
        self.screen.pictured.iter().find(|pictured| pictured.name == self.meaning.name)
    }

    fn within(&self, text: &Doc, height: usize) -> Option<Vec<Line>> {
        self.meaning.equation(text).whole_lines(Room { height, ..self.room })
    }

    /// Explains an environment as `ρ₉ = ρ₇[y ↦ 1][ys ↦ [2]]`, where ρ₇ is on the screen.
    fn update(&self) -> Option<Vec<Line>> {
        let is_unseen = |name: &&str| self.visible.iter().all(|seen| seen.name != *name);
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

    /// Lists the captured variables as `y ↦ 5`, unless the picture shows them. An obvious binding such as `fib ↦ FIB`
    /// is left out, unless it is all that distinguishes this closure from another.
    fn captured(&self) -> impl Iterator<Item = Doc> {
        let Meaning { name: own, captured, origin, .. } = self.meaning;
        let all = if self.in_picture().is_some() { &[] } else { &captured[..] };
        let others: Vec<_> = all.iter().filter(|(name, value)| !is_own_name(*name, value)).collect();
        let is_twin =
            |other: &Meaning| other.name != *own && other.origin == *origin && other.captured.len() == others.len();
        let listed = if self.visible.iter().any(is_twin) { all.iter().collect() } else { others };
        listed.into_iter().map(|(name, value)| doc![Doc::Break(2), *name, " ↦ ", value])
    }

    /// Prints the captured variables as `, with y ↦ 5`.
    fn with(&self, verbosity: Verbosity) -> Doc {
        let lead = match self.captured().next() {
            None => "",
            Some(_) if verbosity >= Verbosity::Brief => ",",
            Some(_) => ", with",
        };
        doc![lead, Doc::joined(self.captured(), &",".into())]
    }

    /// Says where the term is in the program, and what has been substituted into it: `lines 3–4, with y ↦ 5`.
    fn location(&self, verbosity: Verbosity) -> Option<Vec<Line>> {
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
                let is_plain = starts_line && (self.is_easily_found() || verbosity == Verbosity::Terse);
                let what = if kind == NameableKind::Code { "the code of ".into() } else { Doc::EMPTY };
                (what, if is_plain { Doc::EMPTY } else { doc![" from `", opening(text), "`"] })
            }
        };
        self.within(&doc![what, place, starting, self.with(verbosity)], TALLEST)
    }
}

/// Returns the first words of a phrase, without a parameter's type.
fn opening(text: &str) -> Doc {
    let words = text.split_whitespace().take(OPENING_WORDS).collect::<Vec<_>>().join(" ");
    let untyped =
        words.split_once(':').filter(|(_, rest)| !rest.starts_with(['=', ':'])).map_or(&*words, |(name, _)| name);
    Doc::text(untyped[..untyped.floor_char_boundary(LONGEST_OPENING)].trim_end(), Class::Name)
}
