//! A lecture: a Markdown file, as slides of text and live programs.

mod deck;
mod fence;
mod live;
mod markdown;
mod notes;
mod options;
mod prose;
mod typeset;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use self::deck::Deck;
pub use self::live::Live;
use self::markdown::Part;
pub use self::prose::{Body, Container, Paragraph, Words};
pub use self::typeset::typeset;
use crate::host::files;
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Source, Span};
use crate::kernel::text::harmless_line;
use crate::workbench::examples::LECTURE;
use crate::workbench::load::{Lookup, Reading};
use crate::workbench::request::Defaults;
use crate::workbench::sources;

const EXTENSIONS: [&str; 2] = ["md", "markdown"];

pub struct Lecture {
    pub source: Rc<Source>,
    /// It is absolute.
    pub path: Option<PathBuf>,
    /// There is at least one.
    pub slides: Vec<Slide>,
    /// In the order of the text, each with its place in it.
    pub slips: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// What it was read against. Its lookup knows which files that took.
    defaults: Defaults,
}

/// A slide with several programs is several of these, with one number.
pub struct Slide {
    /// From 1.
    pub number: usize,
    /// Which of that number it is, from 1, if there are several.
    pub part: Option<usize>,
    pub title: String,
    /// Where it starts in the Markdown, from 0.
    pub line: usize,
    pub before: Vec<Paragraph>,
    pub live: Option<Live>,
    pub after: Vec<Paragraph>,
}

fn has_extension(name: &str) -> bool {
    Path::new(name).extension().is_some_and(|own| EXTENSIONS.iter().any(|known| own.eq_ignore_ascii_case(known)))
}

/// A program may have been given the extension, and to a program a heading is a comment.
pub fn is_held_in(source: &Rc<Source>, reading: &Reading) -> bool {
    let has_slides = || {
        let parts = markdown::read(source);
        parts.is_empty() || parts.iter().any(|part| matches!(part, Part::Break(..) | Part::Fence(..)))
    };
    // Plain words may parse, as names that nothing binds.
    let is_program = || {
        reading.load(source).is_ok_and(|loaded| !loaded.check().is_err_and(|error| error.kind == DiagnosticKind::Scope))
    };
    has_extension(source.name()) && has_slides() && !is_program()
}

impl Lecture {
    /// Whatever lookup the `defaults` has, the lecture reads only its own folder.
    pub fn read(source: Rc<Source>, path: Option<PathBuf>, defaults: &Defaults) -> Lecture {
        let lookup = path.as_deref().map(Lookup::fenced_beside).unwrap_or_default();
        let deck = Deck::deal(&source, markdown::read(&source), Defaults { lookup, ..defaults.clone() });
        let Deck { defaults, mut slides, mut slips, warnings, .. } = deck;
        if slides.is_empty() && slips.is_empty() {
            slips.push(Diagnostic::syntax(Span::at(0), "this lecture has no slide").hint("start one with `# A title`"));
        }
        slides.extend(slides.is_empty().then(Slide::default));
        for document in slides.iter_mut().filter_map(|slide| Some(&mut slide.live.as_mut()?.document)) {
            if let Err(error) = document {
                *error = as_slip(error.clone());
                slips.push(error.clone());
            }
        }
        let mut slips: Vec<_> = slips.into_iter().map(as_slip).collect();
        slips.sort_by_key(|slip| slip.span.map(Span::start));
        // A slip in a `rules` block is met again by every program in that language.
        slips.dedup_by_key(|slip| slip.span);
        Lecture { source, path, slides, slips, warnings, defaults }
    }

    /// It is written the notes' way, whatever the course's habits.
    pub fn bundled(defaults: &Defaults) -> Lecture {
        let course = Rc::new(defaults.course.in_words_only());
        Lecture::read(LECTURE.source(defaults.charset), None, &Defaults { course, ..defaults.clone() })
    }

    /// As its files are now.
    pub fn again(&self) -> Parsed<Lecture> {
        let read = |path| sources::read_called(self.source.name(), path);
        let source = self.path.as_deref().map_or(Ok(self.source.clone()), read)?;
        Ok(Lecture::read(source, self.path.clone(), &self.defaults))
    }

    /// The same text, as the file that it has been saved to.
    pub fn moved_to(&self, name: &str, path: &Path) -> Lecture {
        Lecture::read(Rc::new(Source::new(name, self.source.text())), Some(files::absolute(path)), &self.defaults)
    }

    /// Its own file, and those that it names.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.path.iter().cloned().chain(self.defaults.lookup.asked_for()).collect()
    }

    pub fn last_number(&self) -> usize {
        self.slides.last().map_or(0, |slide| slide.number)
    }

    /// The position among `slides` of the one with this label, or of the first with this number.
    pub fn slide_called(&self, label: &str) -> Result<usize, String> {
        let position = self.slides.iter().position(|slide| slide.label() == label || label.parse() == Ok(slide.number));
        position.ok_or_else(|| format!("there is no slide {label}; choose one from 1 to {}", self.last_number()))
    }

    pub fn programs(&self) -> impl Iterator<Item = &Live> {
        self.slides.iter().filter_map(|slide| slide.live.as_ref())
    }
}

/// A wrong option or name is a slip in the lecture's text, and no fault in how semtui was called.
fn as_slip(error: Diagnostic) -> Diagnostic {
    if matches!(error.kind, DiagnosticKind::Input | DiagnosticKind::Limit) {
        error.of_kind(DiagnosticKind::Syntax)
    } else {
        error
    }
}

impl Slide {
    /// `3`, or `3.2` for the second program of slide 3.
    pub fn label(&self) -> String {
        self.part.map_or(self.number.to_string(), |part| format!("{}.{part}", self.number))
    }

    pub fn is_first_part(&self) -> bool {
        self.part.is_none_or(|part| part == 1)
    }

    /// Its title, or for want of one the start of what it shows.
    pub fn gist(&self) -> String {
        let first = self.before.first().map(|paragraph| match &paragraph.body {
            Body::Text(words) | Body::Heading(words) => words.plain(),
            Body::Code(code) => code.clone(),
            Body::Table(rows) => rows.iter().flatten().next().map(Words::plain).unwrap_or_default(),
        });
        let program = self.live.iter().flat_map(|live| [live.fence.text.clone(), live.fence.info.clone()]);
        let mut all = [self.title.clone()].into_iter().chain(first).chain(program);
        all.find_map(|text| Some(harmless_line(text.trim().lines().next()?))).unwrap_or_default()
    }

    fn is_empty(&self) -> bool {
        self.title.is_empty() && self.before.is_empty() && self.live.is_none()
    }
}

impl Default for Slide {
    fn default() -> Slide {
        let (part, title, line, before, live, after) = Default::default();
        Slide { number: 1, part, title, line, before, live, after }
    }
}
