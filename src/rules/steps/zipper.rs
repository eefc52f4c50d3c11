//! A configuration, opened at one of its subterms.

use super::plan::{Action, Plan};
use crate::kernel::data::Stack;
use crate::rules::grammar::Grammar;
use crate::rules::term::{Origin, Parts, Term};

#[derive(Clone)]
pub struct Zipper {
    pub frames: Stack<Frame>,
    /// The term in the hole, or the whole configuration if that has another form than the first had.
    pub subject: Term,
    /// The configuration's other parts.
    pub rest: Vec<Term>,
    pub is_split: bool,
    pushed: u64,
}

#[derive(Clone)]
pub struct Frame {
    /// Whatever is at the end of the descent's path is stale.
    pub term: Term,
    pub descent: usize,
    pub number: u64,
}

impl Zipper {
    pub fn new(plan: &Plan, configuration: &Term) -> Zipper {
        let mut zipper =
            Zipper { frames: Stack::new(), subject: Term::Unset, rest: Vec::new(), is_split: false, pushed: 0 };
        zipper.set(plan, configuration);
        zipper
    }

    /// Makes this the configuration in the hole.
    pub fn set(&mut self, plan: &Plan, configuration: &Term) {
        self.rest.clear();
        self.is_split = plan.wrapper.is_none_or(|(head, _)| head == configuration.head());
        self.subject = match plan.wrapper.filter(|_| self.is_split) {
            Some((_, position)) => {
                self.rest.extend(configuration.parts().iter().cloned());
                self.rest.remove(position)
            }
            None => configuration.clone(),
        };
    }

    /// Whether the innermost frame can take the configuration's term back.
    pub fn admits(&self, plan: &Plan, grammar: &Grammar, configuration: &Term) -> bool {
        let subject = plan.wrapper.map_or(Some(configuration), |(head, position)| {
            (head == configuration.head()).then(|| &configuration.parts()[position])
        });
        self.frames.is_empty() || subject.is_some_and(|subject| self.admits_term(plan, grammar, subject))
    }

    #[inline(always)]
    pub fn admits_term(&self, plan: &Plan, grammar: &Grammar, subject: &Term) -> bool {
        !plan.has_narrow_hole
            || self
                .frames
                .peek(0)
                .and_then(|frame| plan.descents[frame.descent].sort)
                .is_none_or(|sort| grammar.holds(sort, subject))
    }

    /// The configuration in the hole.
    pub fn configuration(&self, plan: &Plan, grammar: &Grammar) -> Term {
        let Some((head, position)) = plan.wrapper.filter(|_| self.is_split) else { return self.subject.clone() };
        let mut parts: Parts = self.rest.iter().cloned().collect();
        parts.insert(position, self.subject.clone());
        Term::node(grammar, head, parts, Origin::default())
    }

    #[inline(always)]
    pub fn descend(&mut self, plan: &Plan, descent: usize) {
        let inner = self.subject.take_at(&plan.descents[descent].path);
        self.pushed += 1;
        self.frames.push(Frame { term: std::mem::replace(&mut self.subject, inner), descent, number: self.pushed });
    }

    /// Gives the descent that it has come back from.
    #[inline(always)]
    pub fn rise(&mut self, plan: &Plan, grammar: &Grammar) -> Option<usize> {
        let Frame { term, descent, .. } = self.frames.pop()?;
        let inner = std::mem::replace(&mut self.subject, term);
        self.subject.put_at(grammar, &plan.descents[descent].path, inner);
        Some(descent)
    }

    pub fn risen(&self, plan: &Plan, grammar: &Grammar, levels: usize) -> Zipper {
        let mut risen = self.clone();
        (0..levels).for_each(|_| _ = risen.rise(plan, grammar));
        risen
    }

    /// Goes to the term that the next step must be in. Gives the position of the axiom that fits there, if that is the first rule to try.
    #[inline(always)]
    pub fn seek(&mut self, plan: &Plan, grammar: &Grammar) -> Option<usize> {
        while self.is_split {
            if plan.is_inert(grammar, &self.subject) {
                self.rise(plan, grammar)?;
                continue;
            }
            let (position, action) = plan.first_fitting(grammar, &self.subject)?;
            match *action {
                Action::Descend(descent) => self.descend(plan, descent),
                Action::Apply(_) => return Some(position),
                Action::Search | Action::SearchWhole => break,
            }
        }
        None
    }
}
