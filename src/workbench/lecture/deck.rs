//! Deals the parts of a Markdown file into slides.

use std::collections::HashMap;
use std::rc::Rc;

use super::Slide;
use super::fence::Fence;
use super::live::Live;
use super::markdown::Part;
use super::options::Options;
use super::prose::{Body, Container, Paragraph};
use crate::kernel::semantics::Language;
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Source, Span};
use crate::workbench::load::{language_if_any, languages, rule_files};
use crate::workbench::request::Defaults;

/// Every block is read before the first slide is shown, and these keep that quick.
const MOST_PROGRAMS: usize = 1_000;
const MOST_DEFINITIONS: usize = 50;
/// A shorter word is one letter away from too many others.
const SHORTEST_MISSPELT: usize = 5;

pub struct Deck<'a> {
    lecture: &'a Source,
    pub defaults: Defaults,
    pub slides: Vec<Slide>,
    /// Those that are in no live block.
    pub slips: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    programs: usize,
    /// The first word of each block that is text, and whether options follow it.
    strangers: Vec<(Span, bool)>,
    definitions: Vec<(Fence, Rc<Source>)>,
    /// What each first word of a fence has been found to mean, since the last definition.
    languages: HashMap<String, Option<Parsed<Language>>>,
}

impl Deck<'_> {
    pub fn deal(lecture: &Source, parts: Vec<Part>, defaults: Defaults) -> Deck<'_> {
        let (slips, warnings, programs, strangers, definitions, languages) = Default::default();
        let mut deck = Deck {
            lecture,
            defaults,
            slides: vec![Slide::default()],
            slips,
            warnings,
            programs,
            strangers,
            definitions,
            languages,
        };
        for part in parts {
            match part {
                Part::Break(start, title) => {
                    deck.slides.pop_if(|slide| slide.is_empty());
                    let number = deck.slides.last().map_or(1, |last| last.number + 1);
                    deck.slides.push(Slide {
                        number,
                        title: title.plain(),
                        line: lecture.line_of(start),
                        ..Slide::default()
                    });
                }
                Part::Paragraph(paragraph) => deck.add_text(paragraph),
                Part::Fence(fence, nest) => deck.add_block(fence, nest),
                Part::Warning(warning) => deck.warnings.push(warning),
            }
        }
        deck.slides.pop_if(|slide| slide.is_empty());
        for parts in deck.slides.chunk_by_mut(|a, b| a.number == b.number).filter(|parts| parts.len() > 1) {
            (1..).zip(parts).for_each(|(nth, slide)| slide.part = Some(nth));
        }
        let doubts: Vec<_> =
            deck.strangers.iter().filter_map(|(word, has_options)| deck.doubt(*word, *has_options)).collect();
        deck.warnings.extend(doubts);
        deck
    }

    /// A warning, if a block that is text may have been meant to be live.
    fn doubt(&self, place: Span, has_options: bool) -> Option<Diagnostic> {
        let word = self.lecture.slice(place);
        let bare = word.trim_matches(['{', '.', '}']).to_lowercase();
        let is_near = |name: &&str| {
            strsim::osa_distance(&bare, &name.to_lowercase()) <= usize::from(bare.len() >= SHORTEST_MISSPELT)
        };
        let defined = self.definitions.iter().map(|(_, source)| source.name().trim_end_matches(".rules"));
        let hint = match languages().map(|language| language.name).chain(defined).find(is_near) {
            _ if word == "rules" => "to define a language, give it a name, as in `rules mine`".into(),
            Some(name) if name == word => format!("move the block that defines `{name}` above this one"),
            Some(name) => format!("did you mean `{name}`?"),
            None if has_options => "`semtui rules` lists the languages".into(),
            None => return None,
        };
        Some(
            Diagnostic::new(
                DiagnosticKind::Warning,
                place,
                format!("`{word}` names no language here, so this block is only text"),
            )
            .hint(hint),
        )
    }

    fn slide(&mut self) -> &mut Slide {
        self.slides.last_mut().expect("a slide is always open")
    }

    fn add_text(&mut self, paragraph: Paragraph) {
        let slide = self.slide();
        if slide.live.is_some() { &mut slide.after } else { &mut slide.before }.push(paragraph);
    }

    fn add_block(&mut self, fence: Fence, nest: Vec<Container>) {
        if let Some(slip) = fence.overrun(self.lecture) {
            self.slips.push(slip);
            return self.add_text(Paragraph { nest, body: Body::Code(fence.text) });
        }
        if !fence.is_closed {
            let warning = Diagnostic::new(DiagnosticKind::Warning, fence.opening, "this block is never closed");
            self.warnings.push(warning.hint("end it with a line like its first, without the language"));
        }
        let (info, text) = (fence.info.trim().to_owned(), Paragraph { nest, body: Body::Code(fence.text.clone()) });
        let (word, options) = info.split_once(' ').unwrap_or((&info, ""));
        if word == "rules" && !options.is_empty() {
            return self.define(fence, options).then_some(text).into_iter().for_each(|text| self.add_text(text));
        }
        match self.language(word) {
            Some(language) => self.add_program(fence, options, language.map(Some)),
            None if word.starts_with('-') => self.add_program(fence, &info, Ok(None)),
            None => {
                let stranger = (fence.word(self.lecture, word), options.trim_start().starts_with('-'));
                self.strangers.extend((!word.is_empty()).then_some(stranger));
                self.add_text(text)
            }
        }
    }

    /// The words of other tools, such as `c++` or `12:20:src/a.c`, are not taken for paths.
    fn language(&mut self, word: &str) -> Option<Parsed<Language>> {
        let is_name = rule_files::has_extension(word) || is_plain_name(word);
        let lookup = &self.defaults.lookup;
        self.languages.entry(word.into()).or_insert_with(|| language_if_any(word, lookup).filter(|_| is_name)).clone()
    }

    /// A slide's second program goes on a slide of its own, with the text that leads up to it.
    fn add_program(&mut self, fence: Fence, options: &str, language: Parsed<Option<Language>>) {
        self.programs += 1;
        if self.programs > MOST_PROGRAMS {
            return self
                .slips
                .extend((self.programs == MOST_PROGRAMS + 1).then(|| too_many(&fence, MOST_PROGRAMS, "programs")));
        }
        let language = language.map_err(|error| self.place(error, &fence));
        let live = match language.and_then(|language| Ok((language, Options::read(options, &fence, self.lecture)?))) {
            Ok((language, (options, warnings))) => {
                self.warnings.extend(warnings);
                Live::new(fence, options, language, self.lecture, &self.defaults)
            }
            Err(error) => Live::broken(fence, error),
        };
        let slide = self.slide();
        if slide.live.is_some() {
            let (number, title, before) = (slide.number, slide.title.clone(), std::mem::take(&mut slide.after));
            let line = live.fence.first_line - 1;
            self.slides.push(Slide { number, title, line, before, ..Slide::default() });
        }
        self.slide().live = Some(live);
    }

    /// Gives whether its text is to be shown.
    fn define(&mut self, fence: Fence, words: &str) -> bool {
        let (name, is_shown) =
            words.trim().strip_suffix("--hide").map_or((words.trim(), true), |name| (name.trim(), false));
        let stem = name.strip_suffix(".rules").unwrap_or(name);
        let is_built_in = |language: Parsed<Language>| language.is_ok_and(|language| language.definition().is_none());
        if self.definitions.len() == MOST_DEFINITIONS {
            self.slips.push(too_many(&fence, MOST_DEFINITIONS, "`rules` blocks"));
            return false;
        }
        if !is_plain_name(stem) {
            let slip = Diagnostic::syntax(fence.opening, format!("`{name}` can't be the name of a language"));
            self.slips.push(slip.hint("write `rules NAME` with one word, and after it at most --hide"));
            return true;
        }
        if self.language(name).is_some_and(is_built_in) {
            let warning = Diagnostic::new(
                DiagnosticKind::Warning,
                fence.opening,
                format!("a block marked `{name}` is still in the built-in language"),
            );
            self.warnings
                .push(warning.hint(format!("mark blocks `{name}.rules` to use these rules, or choose another name")));
        }
        let source = fence.source(&rule_files::with_extension(stem));
        self.defaults.lookup.add(source.clone());
        self.languages.clear();
        self.definitions.push((fence.clone(), source.clone()));
        match self.language(source.name()) {
            Some(Err(error)) => self.slips.push(self.place(error, &fence)),
            language => {
                let warnings =
                    language.into_iter().flatten().flat_map(|own| own.definition().map(|own| own.warnings()));
                let own = warnings.flatten().filter(|warning| warning.is_in(&source));
                self.warnings.extend(own.map(|warning| fence.place(warning, &source, self.lecture)));
            }
        }
        is_shown
    }

    /// In the `rules` block that it is about, or else at the block that names the file.
    fn place(&self, error: Diagnostic, naming: &Fence) -> Diagnostic {
        match self.definitions.iter().rfind(|(_, source)| error.is_in(source)) {
            Some((fence, source)) => fence.place(error, source, self.lecture),
            None => error.at(naming.opening),
        }
    }
}

fn is_plain_name(word: &str) -> bool {
    word.starts_with(char::is_alphanumeric) && word.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
}

fn too_many(fence: &Fence, most: usize, things: &str) -> Diagnostic {
    Diagnostic::syntax(fence.opening, format!("a lecture may have {most} {things} at most")).hint("split it in two")
}
