//! A lecture: a Markdown file, as slides of text and live programs.

mod builder;
mod fence;
mod live;
mod markdown;
mod notes;
mod options;
mod prose;
mod typeset;

use std::path::{Path, PathBuf};
use std::rc::Rc;

use self::builder::Builder;
pub use self::live::Live;
use self::markdown::Part;
pub use self::prose::{Body, Container, Paragraph, Words};
pub use self::typeset::typeset;
use crate::host::files;
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Source, Span};
use crate::kernel::text::sanitised_line;
use crate::workbench::examples::LECTURE;
use crate::workbench::load::{Lookup, Reading};
use crate::workbench::request::Defaults;
use crate::workbench::sources;

const EXTENSIONS: [&str; 2] = ["md", "markdown"];

pub struct Lecture {
    pub source: Rc<Source>,
    /// The absolute path of its file.
    pub path: Option<PathBuf>,
    /// There is always at least one slide.
    pub slides: Vec<Slide>,
    /// The errors, in the order of the text. Their spans are in the Markdown.
    pub errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
    /// The settings that it was read with. Their lookup knows which files the lecture names.
    defaults: Defaults,
}

/// A slide with several programs becomes several `Slide`s with the same number.
#[derive(Default)]
pub struct Slide {
    /// The first slide has the number 1.
    pub number: usize,
    /// Which part of the slide this is, counting from 1, if the slide has several.
    pub part: Option<usize>,
    pub title: String,
    /// The line of the Markdown where it starts, counting from 0.
    pub line: usize,
    pub before: Vec<Paragraph>,
    pub live: Option<Live>,
    pub after: Vec<Paragraph>,
}

/// Whether the file holds a lecture. A `.md` file may hold a program instead, in which `# …` is a comment.
pub fn is_held_in(source: &Rc<Source>, reading: &Reading) -> bool {
    let has_slides = || {
        let parts = markdown::read(source);
        parts.is_empty() || parts.iter().any(|part| matches!(part, Part::Break(..) | Part::Fence(..)))
    };
    // Plain words may parse as a program, but then their names are unbound.
    let is_program = || {
        reading.load(source).is_ok_and(|loaded| !loaded.check().is_err_and(|error| error.kind == DiagnosticKind::Scope))
    };
    EXTENSIONS.iter().any(|extension| sources::has_extension(source.name(), extension)) && has_slides() && !is_program()
}

impl Lecture {
    /// The lecture can read only its own folder, whatever lookup the `defaults` have.
    pub fn read(source: Rc<Source>, path: Option<PathBuf>, defaults: &Defaults) -> Lecture {
        let lookup = path.as_deref().map(Lookup::confined_beside).unwrap_or_default();
        let builder = Builder::build(&source, Defaults { lookup, ..defaults.clone() });
        let Builder { defaults, mut slides, mut errors, warnings, .. } = builder;
        if slides.is_empty() && errors.is_empty() {
            errors
                .push(Diagnostic::syntax(Span::at(0), "this lecture has no slide").hint("start one with `# A title`"));
        }
        slides.extend(slides.is_empty().then(Slide::first));
        for error in slides.iter_mut().filter_map(|slide| slide.live.as_mut()?.document.as_mut().err()) {
            *error = as_syntax_error(error.clone());
            errors.push(error.clone());
        }
        let mut errors: Vec<_> = errors.into_iter().map(as_syntax_error).collect();
        errors.sort_by_key(|error| error.span.map(Span::start));
        // An error in a `rules` block is reported again by every program in that language.
        errors.dedup_by_key(|error| error.span);
        Lecture { source, path, slides, errors, warnings, defaults }
    }

    /// The bundled lecture uses the syntax of the notes, whatever the course's syntax is.
    pub fn bundled(defaults: &Defaults) -> Lecture {
        let course = Rc::new(defaults.course.with_default_syntax());
        Lecture::read(LECTURE.source(defaults.charset), None, &Defaults { course, ..defaults.clone() })
    }

    /// Reads the lecture and its files again.
    pub fn reread(&self) -> Parsed<Lecture> {
        let read = |path| sources::read_called(self.source.name(), path);
        let source = self.path.as_deref().map_or(Ok(self.source.clone()), read)?;
        Ok(Lecture::read(source, self.path.clone(), &self.defaults))
    }

    /// Reads the same text as the file that it has been saved to.
    pub fn moved_to(&self, name: &str, path: &Path) -> Lecture {
        Lecture::read(Rc::new(Source::new(name, self.source.text())), Some(files::absolute(path)), &self.defaults)
    }

    /// Returns the paths of the lecture's file and of the files that it names.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.path.iter().cloned().chain(self.defaults.lookup.asked_for()).collect()
    }

    pub fn last_number(&self) -> usize {
        self.slides.last().map_or(0, |slide| slide.number)
    }

    /// Returns the index of the slide with this label, or of the first one with this number.
    pub fn slide_called(&self, label: &str) -> Result<usize, String> {
        let position = self.slides.iter().position(|slide| slide.label() == label || label.parse() == Ok(slide.number));
        position.ok_or_else(|| format!("there is no slide {label}; choose one from 1 to {}", self.last_number()))
    }

    pub fn programs(&self) -> impl Iterator<Item = &Live> {
        self.slides.iter().filter_map(|slide| slide.live.as_ref())
    }
}

/// A wrong option or name is an error in the lecture's text, and not in how semtui was called.
fn as_syntax_error(error: Diagnostic) -> Diagnostic {
    match error.kind {
        DiagnosticKind::Input | DiagnosticKind::Limit => error.of_kind(DiagnosticKind::Syntax),
        _ => error,
    }
}

fn warning(span: impl Into<Option<Span>>, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(DiagnosticKind::Warning, span, message)
}

impl Slide {
    fn first() -> Slide {
        Slide { number: 1, ..Slide::default() }
    }

    /// Returns `3`, or `3.2` for the second program of slide 3.
    pub fn label(&self) -> String {
        self.part.map_or(self.number.to_string(), |part| format!("{}.{part}", self.number))
    }

    pub fn is_first_part(&self) -> bool {
        self.part.is_none_or(|part| part == 1)
    }

    /// Returns the title. If the slide has none, it returns the first line of what the slide shows.
    pub fn summary(&self) -> String {
        let first = self.before.first().map(|paragraph| match &paragraph.body {
            Body::Text(words) | Body::Heading(words) => words.plain(),
            Body::Code(code) => code.clone(),
            Body::Table(rows) => rows.iter().flatten().next().map(Words::plain).unwrap_or_default(),
        });
        let program = self.live.iter().flat_map(|live| [live.fence.text.clone(), live.fence.info.clone()]);
        let mut all = [self.title.clone()].into_iter().chain(first).chain(program);
        all.find_map(|text| Some(sanitised_line(text.trim().lines().next()?))).unwrap_or_default()
    }

    fn is_empty(&self) -> bool {
        self.title.is_empty() && self.before.is_empty() && self.live.is_none()
    }
}
