//! A configuration that is opened at one of its subterms. The frames around that subterm are on a stack.

use crate::kernel::data::Stack;
use crate::rules::plan::{Action, DescentId, Plan};
use crate::rules::syntax::{Origin, Parts, Term};

#[derive(Clone)]
pub struct Zipper {
    pub frames: Stack<Frame>,
    /// The term in the hole. If the configuration is not split, this is the whole configuration.
    pub subject: Term,
    /// The other parts of the configuration, such as its store.
    pub rest: Vec<Term>,
    /// This is `false` if the configuration does not have the form of the plan's wrapper, like a final state in WHILE.
    pub is_split: bool,
    pushed: u64,
}

#[derive(Clone)]
pub struct Frame {
    /// The subterm at the end of the descent's path is out of date, and must not be used.
    pub term: Term,
    pub descent: DescentId,
    pub number: u64,
}

impl Zipper {
    pub fn new(plan: &Plan, configuration: &Term) -> Zipper {
        let mut zipper =
            Zipper { frames: Stack::new(), subject: Term::Unset, rest: Vec::new(), is_split: false, pushed: 0 };
        zipper.set(plan, configuration);
        zipper
    }

    /// Replaces the configuration in the hole.
    pub fn set(&mut self, plan: &Plan, configuration: &Term) {
        self.rest.clear();
        self.is_split = plan.wrapper.is_none_or(|wrapper| wrapper.head == configuration.head());
        self.subject = match plan.wrapper.filter(|_| self.is_split) {
            Some(wrapper) => {
                self.rest.extend(configuration.parts().iter().cloned());
                self.rest.remove(wrapper.position)
            }
            None => configuration.clone(),
        };
    }

    /// Whether the innermost frame can take the term of this configuration.
    pub fn accepts(&self, plan: &Plan, configuration: &Term) -> bool {
        match plan.wrapper {
            Some(wrapper) if wrapper.head != configuration.head() => self.frames.is_empty(),
            Some(wrapper) => self.accepts_term(plan, &configuration.parts()[wrapper.position]),
            None => self.accepts_term(plan, configuration),
        }
    }

    #[inline(always)]
    pub fn accepts_term(&self, plan: &Plan, subject: &Term) -> bool {
        let sort = || self.frames.peek(0).and_then(|frame| plan.descent(frame.descent).sort);
        !plan.has_narrow_hole || sort().is_none_or(|sort| plan.system.grammar.holds(sort, subject))
    }

    /// The configuration in the hole.
    pub fn configuration(&self, plan: &Plan) -> Term {
        let Some(wrapper) = plan.wrapper.filter(|_| self.is_split) else { return self.subject.clone() };
        let mut parts: Parts = self.rest.iter().cloned().collect();
        parts.insert(wrapper.position, self.subject.clone());
        Term::node(&plan.system.grammar, wrapper.head, parts, Origin::NOWHERE)
    }

    /// The parts of the configuration that may be its maps.
    pub fn outer_parts(&self, plan: &Plan) -> &[Term] {
        match &self.subject {
            _ if self.is_split => &self.rest,
            Term::Node(node) if plan.wrapper.is_some() => &node.parts,
            whole => std::slice::from_ref(whole),
        }
    }

    pub fn is_inert(&self, plan: &Plan) -> bool {
        self.is_split && plan.is_inert(&self.subject)
    }

    #[inline(always)]
    pub fn descend(&mut self, plan: &Plan, descent: DescentId) {
        let inner = self.subject.take_at(&plan.descent(descent).path);
        self.pushed += 1;
        self.frames.push(Frame { term: std::mem::replace(&mut self.subject, inner), descent, number: self.pushed });
    }

    /// Returns the descent that it has undone, or `None` if there is no frame.
    #[inline(always)]
    pub fn rise(&mut self, plan: &Plan) -> Option<DescentId> {
        let Frame { term, descent, .. } = self.frames.pop()?;
        let inner = std::mem::replace(&mut self.subject, term);
        self.subject.put_at(&plan.system.grammar, &plan.descent(descent).path, inner);
        Some(descent)
    }

    pub fn risen(&self, plan: &Plan, levels: usize) -> Zipper {
        let mut risen = self.clone();
        (0..levels).for_each(|_| _ = risen.rise(plan));
        risen
    }

    /// Moves to the subterm in which the next step must be. If an axiom is the first case there, returns its position.
    #[inline(always)]
    pub fn seek(&mut self, plan: &Plan) -> Option<usize> {
        while self.is_split {
            if plan.is_inert(&self.subject) {
                self.rise(plan)?;
                continue;
            }
            let (position, action) = plan.first_fitting(&self.subject)?;
            match *action {
                Action::Descend(descent) => self.descend(plan, descent),
                Action::Apply(_) => return Some(position),
                Action::Search | Action::SearchWhole => break,
            }
        }
        None
    }
}
