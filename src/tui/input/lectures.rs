//! The actions that move through a lecture.

use super::{ActionResult, Stepper};
use crate::kernel::trace::Direction::{self, Back, Forward};
use crate::tui::state::{Overlay, Page, Slideshow};

impl Stepper {
    /// Returns whether this step turns a page instead of moving in the program. A clicker has only two keys, so those
    /// must always lead somewhere.
    pub(super) fn leaves_program(&mut self, direction: Direction, count: u64) -> bool {
        if self.state.workspace.slideshow().is_none() {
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

    /// Returns whether the screen shows a page of text instead of a program.
    fn shows_text(&mut self) -> bool {
        let is_at_text = |stepper: &mut Stepper| {
            stepper.state.workspace.visible_slideshow().is_some_and(|slideshow| *slideshow.page() != Page::Program)
        };
        // Drawing moves on to the program's page if it finds that all the text fits beside the program.
        is_at_text(self) && {
            self.refresh();
            is_at_text(self)
        }
    }

    pub(super) fn turn_page(&mut self, direction: Direction) -> ActionResult {
        if self.close_temporary() {
            return Ok(());
        }
        self.refresh();
        let here = *self.slideshow()?.page();
        let mut pages = self.map.pages.iter().copied();
        match if direction == Forward { pages.find(|page| *page > here) } else { pages.rfind(|page| *page < here) } {
            Some(page) => *self.slideshow()?.page() = page,
            None => self.change_slide(direction)?,
        }
        Ok(())
    }

    pub(super) fn change_slide(&mut self, direction: Direction) -> ActionResult {
        let slideshow = self.slideshow()?;
        match direction {
            Forward => {
                let next = Some(slideshow.position() + 1).filter(|next| *next < slideshow.lecture.slides.len());
                slideshow.begin(next.ok_or("this is the end of the lecture; I lists the slides, and q quits")?);
            }
            Back => {
                slideshow.return_to(slideshow.position().checked_sub(1).ok_or("this is the first slide; → goes on")?)
            }
        }
        self.close_temporary();
        self.start_showing();
        Ok(())
    }

    pub(super) fn list_slides(&mut self) -> ActionResult {
        let position = self.slideshow()?.position();
        self.state.dialog.open(Overlay::Slides, position);
        Ok(())
    }

    pub(super) fn go_to_slide(&mut self, label: &str) -> ActionResult {
        let position = self.slideshow()?.lecture.slide_called(label)?;
        self.open_slide(position)
    }

    /// Shows a slide from its start. The current slide keeps its state.
    pub(super) fn open_slide(&mut self, position: usize) -> ActionResult {
        let slideshow = self.slideshow()?;
        if position != slideshow.position() && position < slideshow.lecture.slides.len() {
            slideshow.begin(position);
        }
        self.close_temporary();
        self.start_showing();
        Ok(())
    }

    /// Returns the lecture, if the slide on screen has no program.
    pub(super) fn text_slide(&mut self) -> Option<&mut Slideshow> {
        self.state.workspace.visible_slideshow().filter(|slideshow| slideshow.slide().live.is_none())
    }

    fn slideshow(&mut self) -> ActionResult<&mut Slideshow> {
        self.state.workspace.slideshow().ok_or("only a lecture has slides; E opens the gallery, which has one".into())
    }
}
