//! The actions that change the program or the lecture that is open, or the program's input.

use super::{ActionResult, Stepper, TerminalRequest};
use crate::kernel::semantics::Settings;
use crate::kernel::text::counted;
use crate::kernel::trace::Stops;
use crate::tui::state::{Overlay, Prompt, Reloaded, Run, Session, Subject};
use crate::workbench::examples::{Example, gallery};
use crate::workbench::lecture::{Lecture, Live};
use crate::workbench::load::{Document, ViewOptions};
use crate::workbench::request::{Defaults, Request, Text};

impl Stepper {
    pub(super) fn open(&mut self, subject: Subject) {
        self.state.workspace.open(subject);
        self.start_showing();
        self.announce_errors();
    }

    /// Opens the gallery. During a lecture, the first program is chosen, because a second lecture can't be opened.
    pub(super) fn open_gallery(&mut self) {
        let is_lecturing = self.state.workspace.slideshow().is_some();
        let first = gallery().position(|example| !(is_lecturing && example.is_lecture()));
        self.state.dialog.open(Overlay::Gallery, first.unwrap_or(0));
    }

    /// Opens an example. During a lecture it opens as a temporary program, so that the lecture keeps its place.
    pub(super) fn open_example(&mut self, example: &'static Example) -> ActionResult {
        let by = self.defaults.by.clone().filter(|by| Stops::is_general(by));
        let defaults = &Defaults { charset: self.state.display.preferences.charset, by, ..self.defaults.clone() };
        if example.is_lecture() && self.state.workspace.slideshow().is_some() {
            return Err("a lecture is open, and its place would be lost; choose a program, or press Esc".into());
        }
        if example.is_lecture() {
            self.open(Subject::Lecture(Lecture::bundled(defaults).into(), 0));
            return Ok(());
        }
        let document = Request::default().document(Text::Example(example), None, defaults)?;
        if self.state.workspace.slideshow().is_some() {
            self.open_temporary(document);
        } else {
            self.open(Subject::Program(document.into()));
        }
        Ok(())
    }

    pub(super) fn open_temporary(&mut self, document: Document) {
        self.state.workspace.temporary = Some(Session::open(document));
        self.start_showing();
    }

    /// Closes the temporary program, and returns whether there was one.
    pub(super) fn close_temporary(&mut self) -> bool {
        let was_open = self.state.workspace.temporary.take().is_some();
        if was_open {
            self.apply_view_options();
        }
        was_open
    }

    /// Prepares the screen for a program or a slide that has just been opened.
    pub(super) fn start_showing(&mut self) {
        self.state.dialog.overlay = None;
        self.apply_view_options();
        self.announce_notes();
        self.work();
    }

    fn view_options(&mut self) -> Option<ViewOptions> {
        Some(self.state.workspace.session()?.document.view_options.clone())
    }

    fn apply_view_options(&mut self) {
        let view_options = self.view_options().unwrap_or_default();
        self.state.display.apply_view_options(&view_options);
    }

    pub(super) fn reload(&mut self) {
        let before = self.view_options();
        let Some(Reloaded { is_valid, shows_old_version }) = self.state.workspace.reload() else { return };
        if self.view_options() != before {
            self.apply_view_options();
        }
        let dialog = &mut self.state.dialog;
        dialog.status = None;
        let stays_open = |overlay: &Overlay| {
            matches!(overlay, Overlay::Help | Overlay::Gallery | Overlay::Panes | Overlay::FullTerm(..))
        };
        dialog.overlay = dialog.overlay.take().filter(stays_open);
        if shows_old_version {
            dialog.open(Overlay::Problem, 0);
        }
        if is_valid {
            self.say("reloaded");
            self.announce_notes();
        }
        self.announce_errors();
    }

    /// Shows the program's notes, except on a slide. A lecture's notes are for `check`, and not for the class.
    fn announce_notes(&mut self) {
        let is_slide = self.state.workspace.visible_slideshow().is_some();
        let notes = self.run().filter(|_| !is_slide).map(|run| run.loaded().notes_under(run.semantics()));
        let notes: Vec<_> = notes.iter().flatten().map(|note| note.summary()).collect();
        if !notes.is_empty() {
            self.say(notes.join(" · "));
        }
    }

    fn announce_errors(&mut self) {
        let Some(slideshow) = self.state.workspace.slideshow() else { return };
        let Lecture { errors, source, .. } = &slideshow.lecture;
        if let Some((line, _)) = errors.first().and_then(|error| error.position(Some(source))) {
            let count = counted(errors.len() as u64, "slip");
            self.say(format!("this lecture has {count}, starting at line {line}; ! says more, and e opens an editor"));
        }
    }

    /// Asks for an editor at the first error, or else at the current line.
    pub(super) fn edit(&mut self) -> ActionResult {
        let path = self.state.workspace.path().ok_or("this is in no file; `:save` puts it in one")?.to_owned();
        let own_line = self.current_line().unwrap_or(0);
        let (path, line) = match self.state.workspace.slideshow().map(|slideshow| &*slideshow) {
            None => (path, own_line),
            Some(slideshow) if let (source, [error, ..]) = slideshow.errors() => {
                (path, error.span.map_or(0, |span| source.line_of(span.start())))
            }
            Some(slideshow) => match &slideshow.slide().live {
                Some(Live { document: Ok(Document { path: Some(own), .. }), .. }) => (own.clone(), own_line),
                Some(live) if live.is_inline => (path, live.fence.first_line + own_line),
                _ => (path, slideshow.slide().line),
            },
        };
        self.request = Some(TerminalRequest::Edit(path, line + 1));
        Ok(())
    }

    /// Changes the settings and restarts the program. If it can't start with them, the old settings are restored.
    pub(super) fn change_settings(&mut self, change: impl FnOnce(&mut Settings) -> ActionResult) -> ActionResult {
        let session = self.state.workspace.session().filter(|session| session.problem.is_none());
        let session = session.ok_or("mend the program's error first")?;
        let (old, mut new) = (session.document.reading.settings.clone(), session.document.reading.settings.clone());
        change(&mut new)?;
        session.document.reading.settings = new;
        session.load(session.document.source.clone());
        let Some((_, error)) = session.problem.take() else { return Ok(()) };
        session.document.reading.settings = old;
        Err(error.summary())
    }

    /// Opens the prompt once for each move that ends at a step that waits for input.
    pub(super) fn ask_for_input(&mut self) {
        if self.run().is_some_and(|run| run.take_input_request()) && self.state.dialog.prompt.is_none() {
            (self.state.dialog.prompt, self.state.dialog.status) = (Some(Prompt::for_input()), None);
        }
    }

    /// Adds the typed items to the settings, so that every replay reads the same values. If they are not valid, the
    /// prompt opens again.
    pub(super) fn give_input(&mut self, items: &str) {
        match self.change_settings(|settings| settings.add_input(items)) {
            Ok(()) => self.run().into_iter().for_each(Run::step_forward),
            Err(problem) => {
                self.say(problem);
                self.state.dialog.prompt = Some(Prompt::for_input());
            }
        }
    }
}
