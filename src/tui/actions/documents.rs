//! The actions that change the program being stepped, or write a file.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::ValueEnum;

use super::Done;
use crate::export::{self, Kind, Stage};
use crate::figure::Selection;
use crate::files;
use crate::load::{Document, Reading};
use crate::semantics::Settings;
use crate::syntax::Source;
use crate::tui::app::App;

/// The most judgements that an exported tree has.
const LARGEST_EXPORT: usize = 2_000;
const KINDS: [(Kind, &str); 4] =
    [(Kind::Latex, "tex"), (Kind::Markdown, "md"), (Kind::Text, "txt"), (Kind::Json, "json")];

impl App {
    /// Settings under which the program can't start are not kept.
    pub(super) fn change_settings(&mut self, change: impl FnOnce(&mut Settings) -> Done) -> Done {
        let session = self
            .session
            .as_mut()
            .filter(|session| session.problem.is_none())
            .ok_or("mend the program's error first")?;
        let (old, mut new) = (session.document.reading.settings.clone(), session.document.reading.settings.clone());
        change(&mut new)?;
        session.document.reading.settings = new;
        session.load(session.document.source.clone());
        let Some((_, error)) = session.problem.take() else { return Ok(()) };
        session.document.reading.settings = old;
        Err(error.summary())
    }

    pub(super) fn run_counterexample(&mut self) -> Done {
        if let Some(proof) = self.parked.take() {
            self.session = Some(proof);
            return Ok(());
        }
        let (notation, run) = (self.notation, self.running()?);
        let (language, side) = (Some(run.loaded.language), run.side());
        let text = side
            .trace
            .at(side.step)
            .view(notation)
            .spinoff
            .ok_or("no condition has been refuted as far as this step; End shows them all")?;
        let source = Rc::new(Source::new("counterexample", &text));
        self.parked = self.session.take();
        self.open(
            Document { source, path: None, reading: Reading { language, ..Reading::default() }, beside: None },
            0,
        );
        self.say("the failing piece, from the counterexample; X goes back to the proof");
        Ok(())
    }

    pub fn save(&mut self, name: &str) -> Done {
        let session = self.session.as_mut().ok_or("open a program first")?;
        let source = session.document.source.clone();
        let extension = session.run.as_ref().map_or("txt", |run| run.loaded.language.extensions[0]);
        let path = if name.is_empty() { PathBuf::from(format!("{}.{extension}", stem(&source))) } else { name.into() };
        let path = create(&path, source.text().as_bytes())?;
        let name = path.display().to_string();
        session.document.path = Some(path);
        session.load(Rc::new(Source::new(&name, source.text())));
        self.parked = None;
        self.say(format!("saved as {name}; e edits it, and every save reloads it"));
        Ok(())
    }

    pub(super) fn export(&mut self, argument: &str) -> Done {
        let (first, rest) = argument.split_once(' ').unwrap_or((argument, ""));
        let by_extension =
            KINDS.iter().find(|(_, extension)| Path::new(argument).extension() == Some(extension.as_ref()));
        let (kind, name) = Kind::from_str(first, true)
            .map_or((by_extension.map_or(Kind::Latex, |(kind, _)| *kind), argument), |kind| (kind, rest.trim()));
        if kind == Kind::Json {
            return Err("`semtui trace --format json` writes JSON; from here choose latex, markdown or text".into());
        }
        let (format, notation, run) = (kind.format(self.preferences.charset, true), self.notation, self.running()?);
        let (stem, side) = (stem(&run.loaded.source), run.side());
        let (view, mut contents) = (side.trace.view(side.step, notation), Vec::new());
        let written = format.document(&mut contents, &mut |out| {
            if side.semantics.arrow().is_some() {
                let stages = export::stages(&mut side.trace, side.semantics, side.step..=side.step + 1, notation);
                // How this configuration was reached is not on the screen.
                let mut stages = stages.map(|stage| {
                    if stage.step == side.step { Stage { arrow: "", before: None, ..stage } } else { stage }
                });
                format.sequence(out, &mut stages)?;
            }
            let selection = |derivation| Selection::new(derivation, LARGEST_EXPORT / 2, LARGEST_EXPORT, &side.folds);
            view.derivation
                .iter()
                .try_for_each(|derivation| export::derivation(&*format, out, &view, &selection(derivation)))
        });
        written.map_err(|error| error.to_string())?;
        let extension = KINDS.iter().find(|(known, _)| *known == kind).map_or("", |(_, extension)| extension);
        let path = if name.is_empty() {
            format!("{stem}-{}-{}.{extension}", side.semantics.name, side.step)
        } else {
            name.into()
        };
        let path = create(Path::new(&path), &contents)?;
        self.say(format!("this view is written to {}", path.display()));
        Ok(())
    }
}

/// For the names of new files.
fn stem(source: &Source) -> String {
    let stem = Path::new(source.name()).file_stem().map(|stem| stem.to_string_lossy().into_owned());
    stem.filter(|stem| !stem.starts_with('-')).unwrap_or("program".into())
}

fn create(path: &Path, contents: &[u8]) -> Done<PathBuf> {
    files::create(path, contents)
        .map_err(|error| format!("`{}` can't be written ({error}); give another path", path.display()))
}
