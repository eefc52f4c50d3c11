//! The actions that write a file. They never overwrite an existing file.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::ValueEnum;

use super::{ActionResult, Stepper};
use crate::host::files;
use crate::kernel::naming::Names;
use crate::kernel::syntax::Source;
use crate::render::figure::Selection;
use crate::render::{self, OutputFormat, Stage};

/// The most judgements that an exported tree has.
const LARGEST_EXPORT: usize = 2_000;
const EXTENSIONS: [(OutputFormat, &str); 4] = [
    (OutputFormat::Latex, "tex"),
    (OutputFormat::Markdown, "md"),
    (OutputFormat::Text, "txt"),
    (OutputFormat::Json, "json"),
];

impl Stepper {
    /// Saves the program to a new file. In a lecture that already has a file, it saves the slide's program, and the
    /// lecture stays open.
    pub(super) fn save(&mut self, name: &str) -> ActionResult {
        let is_slide = self.state.workspace.visible_slideshow().is_some();
        if is_slide && self.state.workspace.path().is_none() {
            return self.save_lecture(name);
        }
        let session = self.session()?;
        let source = session.document.source.clone();
        let extension = session.run.as_ref().and_then(|run| run.loaded().language.extensions.first()).unwrap_or(&"txt");
        let path = if name.is_empty() { PathBuf::from(format!("{}.{extension}", stem(&source))) } else { name.into() };
        let path = create(&path, source.text().as_bytes())?;
        let name = path.display().to_string();
        if is_slide {
            self.say(format!("this slide's program is written to {name}"));
            return Ok(());
        }
        session.document.path = Some(files::absolute(&path));
        session.load(Rc::new(Source::new(&name, source.text())));
        self.state.workspace.keep_temporary();
        self.say(format!("saved as {name}; e edits it, and every save reloads it"));
        Ok(())
    }

    fn save_lecture(&mut self, name: &str) -> ActionResult {
        let Some(slideshow) = self.state.workspace.slideshow() else { return Ok(()) };
        let source = slideshow.lecture.source.clone();
        let path = create(Path::new(if name.is_empty() { source.name() } else { name }), source.text().as_bytes())?;
        let name = path.display().to_string();
        slideshow.replace(slideshow.lecture.moved_to(&name, &path));
        self.say(format!("saved as {name}; e edits it, and every save reloads it"));
        Ok(())
    }

    pub(super) fn export(&mut self, argument: &str) -> ActionResult {
        let (first, rest) = argument.split_once(' ').unwrap_or((argument, ""));
        let by_extension = EXTENSIONS.iter().find(|(_, own)| Path::new(argument).extension() == Some(own.as_ref()));
        let (kind, name) = match OutputFormat::from_str(first, true) {
            Ok(kind) => (kind, rest.trim()),
            Err(_) => (by_extension.map_or(OutputFormat::Latex, |(kind, _)| *kind), argument),
        };
        if matches!(kind, OutputFormat::Json | OutputFormat::Dot) {
            return Err(
                "`semtui trace` writes JSON, and `semtui explore` dot; from here choose latex, markdown or text".into(),
            );
        }
        let (charset, reach) = (kind.charset(self.state.display.preferences.charset), self.state.display.reach);
        let (format, run) = (kind.format(charset, true), self.shown_run()?);
        let (stem, side) = (stem(&run.loaded().source), run.side());
        let (names, mut contents) = (Names::new(&side.glossary, reach, charset, &[]), Vec::new());
        let written = format.document(&mut contents, &mut |out| {
            if side.semantics.arrow().is_some() {
                let stages = render::stages(&mut side.trace, side.semantics, side.step..=side.step + 1, None);
                // The screen does not show the step that led here, so the export leaves it out too.
                let stages = stages.map(|stage| {
                    if stage.step == side.step { Stage { arrow: String::new(), before: None, ..stage } } else { stage }
                });
                format.sequence(out, &mut render::named(stages, names.fresh_copy()))?;
            }
            let Some(derivation) = side.view().derivation else { return Ok(()) };
            let selection =
                Selection::new(&derivation.map(names.abbreviator()), LARGEST_EXPORT / 2, LARGEST_EXPORT, &side.folds);
            render::derivation(&*format, out, &selection, &names)
        });
        written.map_err(|error| error.to_string())?;
        let extension = EXTENSIONS.iter().find(|(known, _)| *known == kind).map_or("", |(_, extension)| extension);
        let default_name = format!("{stem}-{}-{}.{extension}", side.semantics.name, side.step);
        let path = create(Path::new(if name.is_empty() { default_name.as_str() } else { name }), &contents)?;
        self.say(format!("this view is written to {}", path.display()));
        Ok(())
    }
}

/// Returns the program's name without its extension, as the start of a new file's name.
fn stem(source: &Source) -> String {
    let stem = Path::new(source.name()).file_stem().map(|stem| stem.to_string_lossy().into_owned());
    stem.filter(|stem| !stem.starts_with('-')).unwrap_or("program".into())
}

fn create(path: &Path, contents: &[u8]) -> ActionResult<PathBuf> {
    files::create(path, contents)
        .map_err(|error| format!("`{}` can't be written ({error}); give another path", path.display()))
}
