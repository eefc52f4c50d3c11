//! A lecture being given: which slide is up, and where each one was left.

use std::collections::{HashMap, VecDeque};
use std::path::PathBuf;
use std::rc::Rc;

use super::session::Session;
use crate::kernel::syntax::{Diagnostic, Source};
use crate::workbench::lecture::{Lecture, Live, Slide};

pub struct Talk {
    /// The last version that had no slip, unless none has been without.
    pub lecture: Lecture,
    /// What is wrong with the newest version, if that is another. There is at least one slip.
    pub problem: Option<(Rc<Source>, Vec<Diagnostic>)>,
    /// A position among the lecture's slides.
    current: usize,
    /// One for each of those.
    visits: Vec<Visit>,
    /// Those that the newest version names.
    paths: Vec<PathBuf>,
}

/// Text that has no room beside a slide's program is shown by itself, a screenful at a time.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Page {
    Before(usize),
    Program,
    After(usize),
}

struct Visit {
    /// `None` until the slide is first shown.
    session: Option<Session>,
    /// Whether the lecture has been read again since.
    is_stale: bool,
    page: Page,
}

impl Page {
    pub const FIRST: Page = Page::Before(0);
    pub const LAST: Page = Page::After(usize::MAX);
}

impl Default for Visit {
    fn default() -> Visit {
        Visit { session: None, is_stale: false, page: Page::FIRST }
    }
}

impl Talk {
    pub(super) fn open(lecture: Lecture, first: usize) -> Talk {
        let (visits, paths) = (lecture.slides.iter().map(|_| Visit::default()).collect(), lecture.paths());
        let mut talk = Talk { lecture, problem: None, current: first, visits, paths };
        talk.show(first);
        talk
    }

    pub fn position(&self) -> usize {
        self.current
    }

    pub fn slide(&self) -> &Slide {
        &self.lecture.slides[self.current]
    }

    pub fn page(&mut self) -> &mut Page {
        &mut self.visits[self.current].page
    }

    pub fn session(&mut self) -> Option<&mut Session> {
        self.visits[self.current].session.as_mut()
    }

    pub(super) fn paths(&self) -> Vec<PathBuf> {
        self.paths.clone()
    }

    /// As it was left.
    pub fn show(&mut self, position: usize) {
        self.current = position;
        let (visit, live) = (&mut self.visits[position], &self.lecture.slides[position].live);
        let is_stale = std::mem::take(&mut visit.is_stale);
        match (live.as_ref().map(|live| &live.document), &mut visit.session) {
            (Some(Ok(document)), Some(session)) if is_stale => session.renew(document),
            (Some(Ok(document)), None) => visit.session = Some(Session::open(document.clone())),
            (Some(Err(slip)), None) => visit.session = Some(Session::broken(&self.lecture, slip.clone())),
            _ => {}
        }
    }

    /// From the top of its text. One that was walked to its end starts afresh, so that it can be given again.
    pub fn begin(&mut self, position: usize) {
        let visit = &mut self.visits[position];
        visit.page = Page::FIRST;
        visit.session.take_if(|session| session.run.as_ref().is_some_and(|run| run.is_at_end()));
        self.show(position);
    }

    /// As it was left, or at its foot if that was never.
    pub fn return_to(&mut self, position: usize) {
        let visit = &mut self.visits[position];
        if visit.page == Page::FIRST && self.lecture.slides[position].live.is_none() {
            visit.page = Page::LAST;
        }
        self.show(position);
    }

    /// Reads the files again. A version with a slip does not replace one without.
    pub(super) fn reload(&mut self) {
        match self.lecture.again() {
            Err(error) => self.problem = Some((self.lecture.source.clone(), vec![error])),
            Ok(newest) if !newest.slips.is_empty() && self.lecture.slips.is_empty() => {
                (self.paths, self.problem) = (newest.paths(), Some((newest.source, newest.slips)));
            }
            Ok(newest) => self.replace(newest),
        }
    }

    /// Each slide keeps its place in its run, unless its options have changed.
    pub fn replace(&mut self, newest: Lecture) {
        let successors = successors(&self.lecture.slides, &newest.slides);
        let mut visits: Vec<_> = newest.slides.iter().map(|_| Visit::default()).collect();
        for ((old, visit), nth) in self.lecture.slides.iter().zip(self.visits.drain(..)).zip(&successors) {
            let Some(nth) = *nth else { continue };
            let is_kept = old.live.as_ref().zip(newest.slides[nth].live.as_ref()).is_some_and(|(a, b)| is_alike(a, b));
            visits[nth] = Visit { session: visit.session.filter(|_| is_kept), is_stale: true, page: visit.page };
        }
        let after_earlier = || successors[..self.current].iter().rev().find_map(|nth| Some((*nth)? + 1));
        let current = successors[self.current].or_else(after_earlier).unwrap_or(0).min(newest.slides.len() - 1);
        (self.paths, self.lecture, self.visits, self.problem) = (newest.paths(), newest, visits, None);
        self.show(current);
    }

    /// The slips of the newest version, with its text.
    pub fn slips(&self) -> (&Rc<Source>, &[Diagnostic]) {
        self.problem.as_ref().map_or((&self.lecture.source, &self.lecture.slips), |(source, slips)| (source, slips))
    }
}

fn is_alike(old: &Live, new: &Live) -> bool {
    old.fence.info == new.fence.info && old.document.is_ok() && new.document.is_ok()
}

/// What each old slide has become: one with its title and its program, or with either, or the one in its place.
fn successors(old: &[Slide], new: &[Slide]) -> Vec<Option<usize>> {
    fn program(slide: &Slide) -> Option<String> {
        slide.live.as_ref().map(|live| format!("{}\n{}", live.fence.info, live.fence.text))
    }
    let keys: [fn(&Slide) -> Option<String>; 3] = [
        |slide| Some(format!("{}\n{}", slide.gist(), program(slide).unwrap_or_default())),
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
