//! Builds slides from the parts of a Markdown file.

use std::collections::HashMap;
use std::rc::Rc;

use super::fence::Fence;
use super::live::Live;
use super::markdown::{self, Part};
use super::options::Options;
use super::prose::{Body, Container, Paragraph};
use super::{Slide, warning};
use crate::kernel::semantics::Language;
use crate::kernel::syntax::{Diagnostic, Parsed, Source, Span};
use crate::workbench::load::{language_if_any, languages, rule_files};
use crate::workbench::request::Defaults;

/// Every block is read before the first slide is shown. These limits keep that quick.
const MOST_PROGRAMS: usize = 1_000;
const MOST_DEFINITIONS: usize = 50;
/// A shorter word gets no spelling suggestion, because it is one letter away from too many others.
const SHORTEST_MISSPELLED: usize = 5;

pub struct Builder<'a> {
    lecture: &'a Source,
    pub defaults: Defaults,
    pub slides: Vec<Slide>,
    /// The errors that are not in a live block.
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    programs: usize,
    /// The first word of each block that names no language, and whether options follow it.
    unknown: Vec<(Span, bool)>,
    definitions: Vec<(Fence, Rc<Source>)>,
    /// The language of each first word that has been looked up since the last definition.
    languages: HashMap<String, Option<Parsed<Language>>>,
}

impl Builder<'_> {
    pub fn build(lecture: &Source, defaults: Defaults) -> Builder<'_> {
        let (errors, warnings, programs, unknown, definitions, languages) = Default::default();
        let slides = vec![Slide::first()];
        let mut builder =
            Builder { lecture, defaults, slides, errors, warnings, programs, unknown, definitions, languages };
        for part in markdown::read(lecture) {
            match part {
                Part::Break(start, title) => {
                    builder.slides.pop_if(|slide| slide.is_empty());
                    let number = builder.slides.last().map_or(1, |last| last.number + 1);
                    let (title, line) = (title.plain(), lecture.line_of(start));
                    builder.slides.push(Slide { number, title, line, ..Slide::default() });
                }
                Part::Paragraph(paragraph) => builder.add_text(paragraph),
                Part::Fence(fence, containers) => builder.add_block(fence, containers),
                Part::Warning(warning) => builder.warnings.push(warning),
            }
        }
        builder.slides.pop_if(|slide| slide.is_empty());
        for parts in builder.slides.chunk_by_mut(|a, b| a.number == b.number).filter(|parts| parts.len() > 1) {
            (1..).zip(parts).for_each(|(nth, slide)| slide.part = Some(nth));
        }
        for (word, has_options) in std::mem::take(&mut builder.unknown) {
            builder.warnings.extend(builder.unknown_language(word, has_options));
        }
        builder
    }

    /// Returns a warning if a block that is shown as text was probably meant to be live.
    fn unknown_language(&self, place: Span, has_options: bool) -> Option<Diagnostic> {
        let word = self.lecture.slice(place);
        let bare = word.trim_matches(['{', '.', '}']).to_lowercase();
        let is_near = |name: &&str| {
            strsim::osa_distance(&bare, &name.to_lowercase()) <= usize::from(bare.len() >= SHORTEST_MISSPELLED)
        };
        let defined = self.definitions.iter().map(|(_, source)| source.name().trim_end_matches(".rules"));
        let hint = match languages().map(|language| language.name).chain(defined).find(is_near) {
            _ if word == "rules" => "to define a language, give it a name, as in `rules mine`".into(),
            Some(name) if name == word => format!("move the block that defines `{name}` above this one"),
            Some(name) => format!("did you mean `{name}`?"),
            None if has_options => "`semtui rules` lists the languages".into(),
            None => return None,
        };
        Some(warning(place, format!("`{word}` names no language here, so this block is only text")).hint(hint))
    }

    fn slide(&mut self) -> &mut Slide {
        self.slides.last_mut().expect("a slide is always open")
    }

    fn add_text(&mut self, paragraph: Paragraph) {
        let slide = self.slide();
        if slide.live.is_some() { &mut slide.after } else { &mut slide.before }.push(paragraph);
    }

    fn add_block(&mut self, fence: Fence, containers: Vec<Container>) {
        if let Some(error) = fence.overrun(self.lecture) {
            self.errors.push(error);
            return self.add_text(Paragraph { containers, body: Body::Code(fence.text) });
        }
        if !fence.is_closed {
            let warning = warning(fence.opening, "this block is never closed");
            self.warnings.push(warning.hint("end it with a line like its first, without the language"));
        }
        let info = fence.info.trim().to_owned();
        let text = Paragraph { containers, body: Body::Code(fence.text.clone()) };
        let (word, options) = info.split_once(' ').unwrap_or((&info, ""));
        if word == "rules" && !options.is_empty() {
            return self.define(fence, options, text);
        }
        match self.language(word) {
            Some(language) => self.add_program(fence, options, language.map(Some)),
            None if word.starts_with('-') => self.add_program(fence, &info, Ok(None)),
            None => {
                let unknown = (fence.word(self.lecture, word), options.trim_start().starts_with('-'));
                self.unknown.extend((!word.is_empty()).then_some(unknown));
                self.add_text(text)
            }
        }
    }

    /// A word that is meant for another tool, such as `c++` or `12:20:src/a.c`, is not treated as a path.
    fn language(&mut self, word: &str) -> Option<Parsed<Language>> {
        let is_name = rule_files::has_extension(word) || is_plain_name(word);
        let lookup = &self.defaults.lookup;
        self.languages.entry(word.into()).or_insert_with(|| language_if_any(word, lookup).filter(|_| is_name)).clone()
    }

    /// A slide's second program goes on a slide of its own, with the text that leads up to it.
    fn add_program(&mut self, fence: Fence, options: &str, language: Parsed<Option<Language>>) {
        self.programs += 1;
        if self.programs > MOST_PROGRAMS {
            let is_first_too_many = self.programs == MOST_PROGRAMS + 1;
            return self.errors.extend(is_first_too_many.then(|| too_many(&fence, MOST_PROGRAMS, "programs")));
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

    /// Defines the language of a `rules` block, and shows the block's `text` unless it has `--hide`.
    fn define(&mut self, fence: Fence, words: &str, text: Paragraph) {
        let (name, is_shown) =
            words.trim().strip_suffix("--hide").map_or((words.trim(), true), |name| (name.trim(), false));
        let stem = name.strip_suffix(".rules").unwrap_or(name);
        let is_built_in = |language: Parsed<Language>| language.is_ok_and(|language| language.definition().is_none());
        if self.definitions.len() == MOST_DEFINITIONS {
            return self.errors.push(too_many(&fence, MOST_DEFINITIONS, "`rules` blocks"));
        }
        if !is_plain_name(stem) {
            let error = Diagnostic::syntax(fence.opening, format!("`{name}` can't be the name of a language"));
            self.errors.push(error.hint("write `rules NAME` with one word, and after it at most --hide"));
            return self.add_text(text);
        }
        if is_shown {
            self.add_text(text);
        }
        if self.language(name).is_some_and(is_built_in) {
            let message = format!("a block marked `{name}` is still in the built-in language");
            let hint = format!("mark blocks `{name}.rules` to use these rules, or choose another name");
            self.warnings.push(warning(fence.opening, message).hint(hint));
        }
        let source = fence.source(&rule_files::with_extension(stem));
        self.defaults.lookup.add(source.clone());
        self.languages.clear();
        self.definitions.push((fence.clone(), source.clone()));
        match self.language(source.name()) {
            Some(Err(error)) => self.errors.push(self.place(error, &fence)),
            Some(Ok(language)) => {
                let warnings = rule_files::warnings(&language).into_iter().filter(|warning| warning.is_in(&source));
                self.warnings.extend(warnings.map(|warning| fence.place(warning, &source, self.lecture)));
            }
            None => {}
        }
    }

    /// Places an error in the `rules` block that it is about, or else at the block that names the file.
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

fn too_many(fence: &Fence, most: usize, what: &str) -> Diagnostic {
    Diagnostic::syntax(fence.opening, format!("a lecture may have {most} {what} at most")).hint("split it in two")
}
