//! Whether each assertion holds as a run passes it.

use rpds::RedBlackTreeMap;

use super::Sos;
use super::term::{Frame, Term};
use crate::kernel::data::{Env, Int};
use crate::kernel::semantics::{Annotation, Placement};
use crate::kernel::syntax::{Id, Span};
use crate::kernel::text::{Class, Doc, Mark, doc};
use crate::lang::while_::assertions::{Values, holds, logical_values};
use crate::lang::while_::syntax::{State, Stm, While};

/// How many assertions, round the one last passed, have their verdicts shown.
const SHOWN_ASSERTIONS: usize = 24;

#[derive(Clone)]
pub struct Passed {
    logical: Env<Int>,
    /// The state in which each assertion was last passed, and the step.
    latest: RedBlackTreeMap<usize, (State, u64)>,
    step: u64,
}

impl Passed {
    pub fn new(program: &While, start: &State) -> Passed {
        Passed { logical: logical_values(program, start), latest: RedBlackTreeMap::new(), step: 0 }
    }
}

impl Sos {
    #[cold]
    pub(super) fn pass_assertions(&mut self, left: Option<&Term>) {
        let (annotations, tree) = (&self.program.annotations, &self.program.tree);
        let resumed = self.frames.topmost(self.frames.len()).rev().find(|frame| !matches!(frame, Frame::Try(_)));
        let is_beside_another = resumed.is_some_and(Frame::is_par);
        let finished = std::iter::successors(self.statement().filter(|_| left.is_none()), |id| {
            annotations
                .finishes
                .get(id)
                .copied()
                .filter(|whole| !(is_beside_another && matches!(tree[*whole], Stm::Par(..))))
        });
        let next = left.or(if let Some(Frame::Seq(second)) = resumed { Some(second) } else { None });
        let mut entered: Vec<Id> = Vec::new();
        let mut pending: Vec<Term> = next.cloned().into_iter().collect();
        while let Some(term) = pending.pop() {
            entered.extend(if let Term::Written(id) = term { Some(id) } else { None });
            match term.split(&self.program) {
                Some((Frame::Left(right), left)) => pending.extend([right, left]),
                inner => pending.extend(inner.map(|(_, inner)| inner)),
            }
        }
        let before =
            entered.into_iter().flat_map(|id| annotations.before(id).iter().chain(annotations.plain_invariant(id)));
        let met: Vec<_> = finished.flat_map(|id| annotations.after(id)).chain(before).collect();
        let Some(passed) = &mut self.passed else { return };
        passed.step += 1;
        for assertion in met {
            passed.latest.insert_mut(*assertion, (self.state.clone(), passed.step));
        }
    }

    pub(super) fn annotations(&self) -> Vec<Annotation> {
        let annotate = |(span, holds, is_new): (Span, _, _)| {
            let word = match holds {
                Some(true) => Doc::Word("✓ holds", Class::Good),
                Some(false) => Doc::Word("✗ fails", Class::Bad),
                None => Doc::Word("? unknown", Class::Strong),
            };
            Annotation {
                offset: span.end(),
                placement: Placement::Inline,
                label: None,
                doc: doc![" ", word.marked(if is_new { Mark::Read } else { Mark::None })],
            }
        };
        self.verdicts().into_iter().map(annotate).collect()
    }

    /// Whether each assertion near here held when it was last passed, and whether that was just now.
    pub(super) fn verdicts(&self) -> Vec<(Span, Option<bool>, bool)> {
        let (Some(passed), assertions) = (&self.passed, &self.program.annotations.assertions) else {
            return Vec::new();
        };
        let here = self.statement().map_or(usize::MAX, |id| self.program.tree.span(id).start());
        let from = assertions.partition_point(|(_, span)| span.start() < here).saturating_sub(SHOWN_ASSERTIONS / 2);
        let verdict = |(assertion, (state, step)): (&usize, &(State, u64))| {
            let (formula, span) = &assertions[*assertion];
            (
                *span,
                holds(formula, &Values { state: Some(state), named: passed.logical.clone(), budget: None }),
                *step == passed.step,
            )
        };
        passed.latest.range(from..).take(SHOWN_ASSERTIONS).map(verdict).collect()
    }
}
