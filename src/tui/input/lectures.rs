//! The actions that move through a lecture.

use super::{Done, Stepper};
use crate::kernel::trace::Direction::{self, Back, Forward};
use crate::tui::state::{Overlay, Page, Talk};

impl Stepper {
    /// Whether a step that way goes to some text or to another slide. A clicker must never be left without a way on.
    pub(super) fn leaves_program(&mut self, direction: Direction, count: u64) -> bool {
        if self.state.workspace.talk().is_none() {
            return false;
        }
        if self.shows_text() {
            return true;
        }
        let is_revealing =
            count == 1 && if direction == Forward { self.next_reveal().is_some() } else { self.has_revealed() };
        let has_asked = self.state.dialog.has_declined_input;
        self.run().is_none_or(|run| match direction {
            _ if is_revealing => false,
            Forward => run.is_at_end() && (has_asked || !run.waits_for_input()),
            Back => run.is_at_start(),
        })
    }

    /// Whether a page of text is up, and no program.
    fn shows_text(&mut self) -> bool {
        let is_at_text = |stepper: &mut Stepper| {
            stepper.state.workspace.talk_in_sight().is_some_and(|talk| *talk.page() != Page::Program)
        };
        // Only a frame finds out that all the text has room beside the program.
        is_at_text(self) && {
            self.refresh();
            is_at_text(self)
        }
    }

    pub(super) fn turn_page(&mut self, direction: Direction) -> Done {
        if self.come_back() {
            return Ok(());
        }
        self.refresh();
        let here = *self.talk()?.page();
        let mut pages = self.map.pages.iter().copied();
        match if direction == Forward { pages.find(|page| *page > here) } else { pages.rfind(|page| *page < here) } {
            Some(page) => *self.talk()?.page() = page,
            None => self.change_slide(direction)?,
        }
        Ok(())
    }

    pub(super) fn change_slide(&mut self, direction: Direction) -> Done {
        let talk = self.talk()?;
        match direction {
            Forward => {
                let next = Some(talk.position() + 1).filter(|next| *next < talk.lecture.slides.len());
                talk.begin(next.ok_or("this is the end of the lecture; I lists the slides, and q quits")?);
            }
            Back => talk.return_to(talk.position().checked_sub(1).ok_or("this is the first slide; → goes on")?),
        }
        self.come_back();
        self.settle_in();
        Ok(())
    }

    pub(super) fn list_slides(&mut self) -> Done {
        self.state.dialog.overlay = Some(Overlay::Slides(self.talk()?.position()));
        Ok(())
    }

    pub(super) fn go_to_slide(&mut self, label: &str) -> Done {
        let position = self.talk()?.lecture.slide_called(label)?;
        self.open_slide(position)
    }

    /// The one that is up stays as it is.
    pub(super) fn open_slide(&mut self, position: usize) -> Done {
        let talk = self.talk()?;
        if position != talk.position() && position < talk.lecture.slides.len() {
            talk.begin(position);
        }
        self.come_back();
        self.settle_in();
        Ok(())
    }

    /// The lecture, if the slide in sight has no program.
    pub(super) fn text_slide(&mut self) -> Option<&mut Talk> {
        self.state.workspace.talk_in_sight().filter(|talk| talk.slide().live.is_none())
    }

    fn talk(&mut self) -> Done<&mut Talk> {
        self.state.workspace.talk().ok_or("only a lecture has slides; E opens the gallery, which has one".into())
    }
}
