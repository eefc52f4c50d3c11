//! A lecture that is being shown: the current slide, and the state in which the user left each slide.

use std::collections::{HashMap, VecDeque};
use std::path::PathBuf;
use std::rc::Rc;

use super::session::Session;
use crate::kernel::syntax::{Diagnostic, Source};
use crate::workbench::lecture::{Lecture, Live, Slide};

pub struct Slideshow {
    /// The last version that had no error, or the newest version if all had errors.
    pub lecture: Lecture,
    /// The newest text and its errors, if `lecture` is an older version. The list is never empty.
    pub problem: Option<(Rc<Source>, Vec<Diagnostic>)>,
    /// An index into the lecture's slides.
    current: usize,
    /// There is one state for each slide.
    states: Vec<SlideState>,
    /// The files that the newest version uses.
    pub(super) paths: Vec<PathBuf>,
}

/// A page of a slide. Text that does not fit beside the slide's program gets pages of its own.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Page {
    Before(usize),
    Program,
    After(usize),
}

struct SlideState {
    /// This is `None` until the slide is first shown.
    session: Option<Session>,
    /// Whether the lecture was reloaded after the session last read it.
    is_stale: bool,
    page: Page,
}

impl Page {
    pub const FIRST: Page = Page::Before(0);
    pub const LAST: Page = Page::After(usize::MAX);
}

const UNVISITED: SlideState = SlideState { session: None, is_stale: false, page: Page::FIRST };

impl Slideshow {
    pub(super) fn open(lecture: Lecture, first: usize) -> Slideshow {
        let (states, paths) = (lecture.slides.iter().map(|_| UNVISITED).collect(), lecture.paths());
        let mut slideshow = Slideshow { lecture, problem: None, current: first, states, paths };
        slideshow.show(first);
        slideshow
    }

    pub fn position(&self) -> usize {
        self.current
    }

    pub fn slide(&self) -> &Slide {
        &self.lecture.slides[self.current]
    }

    pub fn page(&mut self) -> &mut Page {
        &mut self.states[self.current].page
    }

    pub fn session(&mut self) -> Option<&mut Session> {
        self.states[self.current].session.as_mut()
    }

    /// Shows a slide as the user left it.
    pub fn show(&mut self, position: usize) {
        self.current = position;
        let (state, live) = (&mut self.states[position], &self.lecture.slides[position].live);
        let is_stale = std::mem::take(&mut state.is_stale);
        match (live.as_ref().map(|live| &live.document), &mut state.session) {
            (Some(Ok(document)), Some(session)) if is_stale => session.renew(document),
            (Some(Ok(document)), None) => state.session = Some(Session::open(document.clone())),
            (Some(Err(error)), None) => state.session = Some(Session::broken(&self.lecture, error.clone())),
            _ => {}
        }
    }

    /// Shows a slide from its first page. A run that had reached its end starts again, so that it can be repeated.
    pub fn begin(&mut self, position: usize) {
        let state = &mut self.states[position];
        state.page = Page::FIRST;
        state.session.take_if(|session| session.run.as_ref().is_some_and(|run| run.is_at_end()));
        self.show(position);
    }

    /// Goes back to a slide. A slide of plain text that is still on its first page is shown from its last page.
    pub fn return_to(&mut self, position: usize) {
        let state = &mut self.states[position];
        if state.page == Page::FIRST && self.lecture.slides[position].live.is_none() {
            state.page = Page::LAST;
        }
        self.show(position);
    }

    /// Reads the files again. A version with an error does not replace a version without one.
    pub(super) fn reload(&mut self) {
        match self.lecture.reread() {
            Err(error) => self.problem = Some((self.lecture.source.clone(), vec![error])),
            Ok(newest) if !newest.errors.is_empty() && self.lecture.errors.is_empty() => {
                (self.paths, self.problem) = (newest.paths(), Some((newest.source, newest.errors)));
            }
            Ok(newest) => self.replace(newest),
        }
    }

    /// Each slide keeps its place in its run, unless its options have changed.
    pub fn replace(&mut self, newest: Lecture) {
        let successors = successors(&self.lecture.slides, &newest.slides);
        let mut states: Vec<_> = newest.slides.iter().map(|_| UNVISITED).collect();
        for ((old, state), nth) in self.lecture.slides.iter().zip(self.states.drain(..)).zip(&successors) {
            let Some(nth) = *nth else { continue };
            let is_kept = old.live.as_ref().zip(newest.slides[nth].live.as_ref()).is_some_and(|(a, b)| is_alike(a, b));
            states[nth] = SlideState { session: state.session.filter(|_| is_kept), is_stale: true, page: state.page };
        }
        let after_earlier = || successors[..self.current].iter().rev().find_map(|nth| Some((*nth)? + 1));
        let current = successors[self.current].or_else(after_earlier).unwrap_or(0).min(newest.slides.len() - 1);
        (self.paths, self.lecture, self.states, self.problem) = (newest.paths(), newest, states, None);
        self.show(current);
    }

    /// Returns the text and the errors of the newest version.
    pub fn errors(&self) -> (&Rc<Source>, &[Diagnostic]) {
        self.problem.as_ref().map_or((&self.lecture.source, &self.lecture.errors), |(source, all)| (source, all))
    }
}

fn is_alike(old: &Live, new: &Live) -> bool {
    old.fence.info == new.fence.info && old.document.is_ok() && new.document.is_ok()
}

/// Finds the new index of each old slide. Slides are matched by title and program, then by title, then by program. A
/// slide that is still unmatched gets the place after the previous match, if that place is free.
fn successors(old: &[Slide], new: &[Slide]) -> Vec<Option<usize>> {
    fn program(slide: &Slide) -> Option<String> {
        slide.live.as_ref().map(|live| format!("{}\n{}", live.fence.info, live.fence.text))
    }
    let keys: [fn(&Slide) -> Option<String>; 3] = [
        |slide| Some(format!("{}\n{}", slide.summary(), program(slide).unwrap_or_default())),
        |slide| Some(slide.title.clone()).filter(|title| !title.is_empty()),
        program,
    ];
    let (mut successors, mut is_taken) = (vec![None; old.len()], vec![false; new.len()]);
    for key in keys {
        let mut free: HashMap<_, VecDeque<_>> = HashMap::new();
        for (nth, slide) in new.iter().enumerate().filter(|(nth, _)| !is_taken[*nth]) {
            free.entry(key(slide)).or_default().push_back(nth);
        }
        free.remove(&None);
        for (slide, successor) in old.iter().zip(&mut successors).filter(|(_, successor)| successor.is_none()) {
            *successor = free.get_mut(&key(slide)).and_then(VecDeque::pop_front).inspect(|nth| is_taken[*nth] = true);
        }
    }
    let mut next = 0;
    for successor in &mut successors {
        *successor =
            successor.or((is_taken.get(next) == Some(&false)).then_some(next)).inspect(|nth| is_taken[*nth] = true);
        next = successor.map_or(next, |nth| nth + 1);
    }
    successors
}
