//! The actions that change the program or the lecture that is open.

use std::rc::Rc;

use super::{Done, Stepper};
use crate::kernel::semantics::Settings;
use crate::kernel::syntax::Source;
use crate::kernel::text::counted;
use crate::kernel::trace::Stops;
use crate::tui::state::{Overlay, Reloaded, Subject};
use crate::workbench::examples::{Example, gallery};
use crate::workbench::lecture::{Lecture, Live};
use crate::workbench::load::{Document, Reading};
use crate::workbench::request::{Defaults, Request, Text};

impl Stepper {
    pub(super) fn open(&mut self, subject: Subject) {
        self.state.workspace.open(subject);
        self.settle_in();
        self.announce_slips();
    }

    /// In the middle of a lecture, it points at the first program.
    pub(super) fn open_gallery(&mut self) {
        let is_lecturing = self.state.workspace.talk().is_some();
        let first = gallery().position(|example| !(is_lecturing && example.is_lecture()));
        self.state.dialog.overlay = first.map(Overlay::Gallery);
    }

    /// In the middle of a lecture, a program is a digression.
    pub(super) fn open_example(&mut self, example: &'static Example) -> Done {
        let by = self.defaults.by.clone().filter(|by| Stops::is_general(by));
        let defaults = &Defaults { charset: self.state.display.preferences.charset, by, ..self.defaults.clone() };
        if example.is_lecture() && self.state.workspace.talk().is_some() {
            return Err("a lecture is open, and its place would be lost; choose a program, or press Esc".into());
        }
        if example.is_lecture() {
            self.open(Subject::Lecture(Lecture::bundled(defaults).into(), 0));
            return Ok(());
        }
        let document =
            Request::default().document(Text::Example(example), None, defaults).map_err(|error| error.summary())?;
        if self.state.workspace.talk().is_some() {
            self.digress(document);
        } else {
            self.open(Subject::Program(document.into()));
        }
        Ok(())
    }

    pub(super) fn digress(&mut self, document: Document) {
        self.state.workspace.digress(document);
        self.settle_in();
    }

    /// From a digression, if there is one.
    pub(super) fn come_back(&mut self) -> bool {
        let was_away = self.state.workspace.come_back();
        if was_away {
            self.stage();
        }
        was_away
    }

    /// For a program or a slide that has just come on screen.
    pub(super) fn settle_in(&mut self) {
        self.state.dialog.overlay = None;
        self.stage();
        self.announce_notes();
        self.work();
    }

    fn stage(&mut self) {
        let staging = self.state.workspace.session().map(|session| session.document.staging.clone());
        self.state.display.stage(&staging.unwrap_or_default());
    }

    pub(super) fn reload(&mut self) {
        let staging = |stepper: &mut Stepper| Some(stepper.state.workspace.session()?.document.staging.clone());
        let before = staging(self);
        let Some(Reloaded { is_sound, is_behind }) = self.state.workspace.reload() else { return };
        if staging(self) != before {
            self.stage();
        }
        let dialog = &mut self.state.dialog;
        let others = dialog.overlay.take().filter(|overlay| {
            matches!(overlay, Overlay::Help(_) | Overlay::Gallery(_) | Overlay::Panes | Overlay::Whole(..))
        });
        (dialog.overlay, dialog.status) = (is_behind.then_some(Overlay::Problem(0)).or(others), None);
        if is_sound {
            self.say("reloaded");
            self.announce_notes();
        }
        self.announce_slips();
    }

    /// A lecture's are for `check`, and not for the class.
    fn announce_notes(&mut self) {
        let is_slide = self.state.workspace.talk_in_sight().is_some();
        let notes =
            self.run().filter(|_| !is_slide).map(|run| run.loaded().notes_under(run.sides[run.active].semantics));
        let notes: Vec<_> = notes.iter().flatten().map(|note| note.summary()).collect();
        if !notes.is_empty() {
            self.say(notes.join(" · "));
        }
    }

    fn announce_slips(&mut self) {
        let Some(Lecture { slips, source, .. }) = self.state.workspace.talk().map(|talk| &talk.lecture) else { return };
        if let Some((line, _)) = slips.first().and_then(|slip| slip.position(Some(source))) {
            let count = counted(slips.len() as u64, "slip");
            self.say(format!("this lecture has {count}, starting at line {line}; ! says more, and e opens an editor"));
        }
    }

    /// At a slip if there is one, and else at the line where the work is.
    pub(super) fn edit(&mut self) -> Done {
        let path = self.path().ok_or("this is in no file; `:save` puts it in one")?.to_owned();
        let own_line = self.current_line().unwrap_or(0);
        let (path, line) = match self.state.workspace.talk().map(|talk| &*talk) {
            None => (path, own_line),
            Some(talk) if let (source, [slip, ..]) = talk.slips() => {
                (path, slip.span.map_or(0, |span| source.line_of(span.start())))
            }
            Some(talk) => match &talk.slide().live {
                Some(Live { document: Ok(Document { path: Some(own), .. }), .. }) => (own.clone(), own_line),
                Some(live) if live.is_inline => (path, live.fence.first_line + own_line),
                _ => (path, talk.slide().line),
            },
        };
        self.request = Some(super::Request::Edit(path, line + 1));
        Ok(())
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
        if self.come_back() {
            return Ok(());
        }
        let charset = self.state.display.preferences.charset;
        let run = self.running()?;
        let text =
            run.side().view().spinoff.ok_or("no condition has been refuted as far as this step; End shows them all")?;
        let reading = Reading { language: Some(run.loaded().language.clone()), ..Reading::default() };
        let source = Rc::new(Source::new("counterexample", &charset.spell(&text)));
        self.digress(Document::new(source, reading));
        self.say("the failing piece, from the counterexample; X goes back to the proof");
        Ok(())
    }
}
