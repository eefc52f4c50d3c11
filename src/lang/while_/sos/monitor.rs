//! Records the state in which a run passes each assertion, so that the source can show whether it held.

use rpds::RedBlackTreeMap;

use super::Sos;
use super::term::{Frame, Term};
use crate::kernel::data::{Env, Int};
use crate::kernel::semantics::{Annotation, Placement};
use crate::kernel::syntax::{Id, Span};
use crate::kernel::text::{Class, Doc, Mark, doc};
use crate::lang::while_::assertions::{Values, holds, logical_values};
use crate::lang::while_::halt::Halt;
use crate::lang::while_::syntax::{State, Stm};

/// The number of assertions around the redex whose verdicts are shown.
const SHOWN_ASSERTIONS: usize = 24;

#[derive(Clone)]
pub struct Monitor {
    /// The values of the logical variables.
    logical: Env<Int>,
    /// For each assertion, the state and the step at which it was last passed.
    passed: RedBlackTreeMap<usize, (State, u64)>,
    step: u64,
}

impl Sos {
    pub(super) fn start_monitor(&mut self, root: Option<&Term>) {
        let logical = logical_values(&self.program, &self.state);
        self.monitor = Some(Box::new(Monitor { logical, passed: RedBlackTreeMap::new(), step: 0 }));
        self.pass_assertions(root);
    }

    /// Takes the same step as `reduce`, and records the assertions that the step passes.
    #[cold]
    pub(super) fn reduce_and_monitor(&mut self, id: Id) -> Result<(), Halt> {
        let rest = self.contract(id)?;
        self.pass_assertions(rest.as_ref());
        self.continue_with(rest);
        Ok(())
    }

    /// A step passes the assertions after the statements that it finishes, and before the statements that it enters.
    fn pass_assertions(&mut self, rest: Option<&Term>) {
        let (annotations, tree) = (&self.program.annotations, &self.program.tree);
        let resumed = self.frames.topmost(self.frames.len()).rev().find(|frame| !matches!(frame, Frame::Try(_)));
        // A `par` does not finish with one thread while the other is still running.
        let goes_on = |whole: &Id| resumed.is_some_and(Frame::is_par) && matches!(tree[*whole], Stm::Par(..));
        let enclosing = |id: &Id| annotations.finishes.get(id).copied().filter(|whole| !goes_on(whole));
        let finished = std::iter::successors(self.statement().filter(|_| rest.is_none()), enclosing);
        let mut passed: Vec<_> = finished.flat_map(|id| annotations.after(id)).collect();
        if let (Some(next), _) | (None, Some(Frame::Seq(next))) = (rest, resumed) {
            next.visit_active(&self.program, |entered, _| {
                if let Term::Written(id) = *entered {
                    passed.extend(annotations.before(id).iter().chain(annotations.plain_invariant(id)));
                }
            });
        }
        let Some(monitor) = &mut self.monitor else { return };
        monitor.step += 1;
        for assertion in passed {
            monitor.passed.insert_mut(*assertion, (self.state.clone(), monitor.step));
        }
    }

    pub(super) fn annotations(&self) -> Vec<Annotation> {
        let annotate = |(span, holds, is_new): (Span, _, _)| {
            let word = match holds {
                Some(true) => Doc::Word("✓ holds", Class::Good),
                Some(false) => Doc::Word("✗ fails", Class::Bad),
                None => Doc::Word("? unknown", Class::Strong),
            };
            let doc = doc![" ", word.marked(if is_new { Mark::Read } else { Mark::None })];
            Annotation { offset: span.end(), placement: Placement::Inline, label: None, doc }
        };
        self.verdicts().into_iter().map(annotate).collect()
    }

    /// The message for the end of a run, if a nearby assertion failed when it was last passed.
    pub(super) fn failed_assertion(&self) -> Option<String> {
        let (span, ..) = self.verdicts().into_iter().find(|(_, holds, _)| *holds == Some(false))?;
        Some(format!("the assertion on line {} failed", self.program.source.line_of(span.start()) + 1))
    }

    /// For each nearby assertion: its place, whether it held when it was last passed, and whether that was just now.
    fn verdicts(&self) -> Vec<(Span, Option<bool>, bool)> {
        let Some(monitor) = &self.monitor else { return Vec::new() };
        let assertions = &self.program.annotations.assertions;
        let here = self.statement().map_or(usize::MAX, |id| self.program.tree.span(id).start());
        let from = assertions.partition_point(|(_, span)| span.start() < here).saturating_sub(SHOWN_ASSERTIONS / 2);
        let verdict = |(assertion, (state, step)): (&usize, &(State, u64))| {
            let (formula, span) = &assertions[*assertion];
            let values = Values { state: Some(state), named: monitor.logical.clone(), budget: None };
            (*span, holds(formula, &values), *step == monitor.step)
        };
        monitor.passed.range(from..).take(SHOWN_ASSERTIONS).map(verdict).collect()
    }
}
