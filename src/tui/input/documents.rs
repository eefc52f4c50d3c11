//! The actions that change the program being stepped, or write a file.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use clap::ValueEnum;

use super::{Done, Stepper};
use crate::export::{self, Kind, Stage};
use crate::figure::Selection;
use crate::files;
use crate::load::{Document, Reading};
use crate::naming::Names;
use crate::semantics::Settings;
use crate::syntax::Source;
use crate::tui::state::Overlay;

/// The most judgements that an exported tree has.
const LARGEST_EXPORT: usize = 2_000;
const KINDS: [(Kind, &str); 4] =
    [(Kind::Latex, "tex"), (Kind::Markdown, "md"), (Kind::Text, "txt"), (Kind::Json, "json")];

impl Stepper {
    pub(super) fn open(&mut self, document: Document, step: u64) {
        self.state.workspace.open(document, step);
        self.settle_in();
    }

    fn settle_in(&mut self) {
        self.state.dialog.overlay = None;
        self.state.display.relax();
        self.announce_notes();
        self.work();
    }

    pub(super) fn reload(&mut self) {
        let Some(session) = self.state.workspace.reload() else { return };
        let (is_sound, has_run, dialog) = (session.problem.is_none(), session.run.is_some(), &mut self.state.dialog);
        let others = dialog.overlay.take().filter(|overlay| {
            !matches!(overlay, Overlay::Problem(_) | Overlay::Endings(..) | Overlay::Testing(_) | Overlay::Tested(..))
        });
        (dialog.overlay, dialog.status) = ((has_run && !is_sound).then_some(Overlay::Problem(0)).or(others), None);
        if is_sound {
            self.say("reloaded");
            self.announce_notes();
        }
    }

    fn announce_notes(&mut self) {
        let notes = self.run().map(|run| run.loaded().notes_under(run.sides[run.active].semantics));
        let notes: Vec<_> = notes.iter().flatten().map(|note| note.summary()).collect();
        if !notes.is_empty() {
            self.say(notes.join(" · "));
        }
    }

    /// Settings under which the program can't start are not kept.
    pub(super) fn change_settings(&mut self, change: impl FnOnce(&mut Settings) -> Done) -> Done {
        let session = self
            .state
            .workspace
            .session()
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
        if self.state.workspace.come_back() {
            return Ok(());
        }
        let charset = self.state.display.preferences.charset;
        let run = self.running()?;
        let text =
            run.side().view().spinoff.ok_or("no condition has been refuted as far as this step; End shows them all")?;
        let reading = Reading { language: Some(run.loaded().language.clone()), ..Reading::default() };
        let source = Rc::new(Source::new("counterexample", &charset.spell(&text)));
        self.state.workspace.digress(Document::new(source, reading));
        self.settle_in();
        self.say("the failing piece, from the counterexample; X goes back to the proof");
        Ok(())
    }

    pub(super) fn save(&mut self, name: &str) -> Done {
        let session = self.state.workspace.session().ok_or("open a program first")?;
        let source = session.document.source.clone();
        let extension = session.run.as_ref().and_then(|run| run.loaded().language.extensions.first()).unwrap_or(&"txt");
        let path = if name.is_empty() { PathBuf::from(format!("{}.{extension}", stem(&source))) } else { name.into() };
        let path = create(&path, source.text().as_bytes())?;
        let name = path.display().to_string();
        session.document.path = Some(files::lasting(&path));
        session.load(Rc::new(Source::new(&name, source.text())));
        self.state.workspace.stay();
        self.say(format!("saved as {name}; e edits it, and every save reloads it"));
        Ok(())
    }

    pub(super) fn export(&mut self, argument: &str) -> Done {
        let (first, rest) = argument.split_once(' ').unwrap_or((argument, ""));
        let by_extension =
            KINDS.iter().find(|(_, extension)| Path::new(argument).extension() == Some(extension.as_ref()));
        let (kind, name) = Kind::from_str(first, true)
            .map_or((by_extension.map_or(Kind::Latex, |(kind, _)| *kind), argument), |kind| (kind, rest.trim()));
        if matches!(kind, Kind::Json | Kind::Dot) {
            return Err(
                "`semtui trace` writes JSON, and `semtui explore` dot; from here choose latex, markdown or text".into(),
            );
        }
        let (charset, reach) = (kind.charset(self.state.display.preferences.charset), self.state.display.reach());
        let (format, run) = (kind.format(charset, true), self.running()?);
        let (stem, side) = (stem(&run.loaded().source), run.side());
        let (names, mut contents) = (Names::new(&side.glossary, reach, charset, &[]), Vec::new());
        let written = format.document(&mut contents, &mut |out| {
            if side.semantics.arrow().is_some() {
                let stages = export::stages(&mut side.trace, side.semantics, side.step..=side.step + 1);
                // How this configuration was reached is not on the screen.
                let stages = stages.map(|stage| {
                    if stage.step == side.step { Stage { arrow: "", before: None, ..stage } } else { stage }
                });
                format.sequence(out, &mut export::named(stages, names.afresh()))?;
            }
            let Some(derivation) = side.view().derivation else { return Ok(()) };
            let selection =
                Selection::new(&derivation.map(names.putter()), LARGEST_EXPORT / 2, LARGEST_EXPORT, &side.folds);
            export::derivation(&*format, out, &selection, &names)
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
