//! ⟨S, s⟩ ⇒ ⟨S′, s′⟩ and ⟨S, s⟩ ⇒ s′
//!
//! The statement is held as its first part, and the second halves of the sequences round that.

use std::rc::Rc;

use rpds::RedBlackTreeMap;

use super::assertions::{Names, holds, logical_values};
use super::formula::{Fault, Formula};
use super::print;
use super::rules::*;
use super::syntax::{State, Stm, While};
use crate::data::{ArithmeticError, Env, Int, Name, Rows, Stack, mix};
use crate::lang::am::{Due, Leader};
use crate::semantics::{
    Annotation, Configuration, Context, Derivation, DerivationTree, Detail, Ending, Letters, Listing, Machine, Outcome,
    Placement, Probe, Rule, Scope, Step, Transition, View,
};
use crate::syntax::{Id, Span};
use crate::text::{Class, Doc, Mark, Notation, Phrase, doc};

#[derive(Clone)]
pub struct Sos {
    program: Rc<While>,
    rest: Stack<Id>,
    /// `None` in a final configuration.
    first: Option<Id>,
    pub state: State,
    /// Kept only where the program has assertions and someone is watching.
    passed: Option<Box<Passed>>,
}

#[derive(Clone)]
struct Passed {
    logical: Env<Int>,
    /// The state in which each assertion was last passed, and the step.
    latest: RedBlackTreeMap<usize, (State, u64)>,
    step: u64,
}

/// How many assertions, round the one last passed, have their verdicts shown.
const SHOWN_ASSERTIONS: usize = 24;

impl Sos {
    pub fn new(program: &Rc<While>, state: State, detail: Detail) -> Sos {
        let is_watched = detail == Detail::Full && !program.annotations.assertions.is_empty();
        let passed = is_watched.then(|| {
            Box::new(Passed { logical: logical_values(program, &state), latest: RedBlackTreeMap::new(), step: 0 })
        });
        let mut sos = Sos { program: program.clone(), rest: Stack::new(), first: None, state, passed };
        sos.go_on(program.root);
        sos
    }

    /// The axioms. Gives what is left of the statement, if anything.
    #[inline(always)]
    fn contract(program: &While, id: Id, s: &mut State) -> Step<(&'static Rule, Option<Id>)> {
        Ok(match &program.tree[id] {
            // ⟨x := a, s⟩ ⇒ s[x ↦ A⟦a⟧s]
            Stm::Assign(_, x, a) => {
                s.set(*x, a.number(s).map_err(|fault| stuck(fault, ASS_SOS, a))?);
                (ASS_SOS, None)
            }
            // ⟨skip, s⟩ ⇒ s
            Stm::Skip => (SKIP_SOS, None),
            Stm::If(b, s1, s2) => match b.truth(s).map_err(|fault| stuck(fault, IF_TT_SOS, b))? {
                true => (IF_TT_SOS, Some(*s1)),
                false => (IF_FF_SOS, Some(*s2)),
            },
            // ⟨while b do S, s⟩ ⇒ ⟨if b then (S; while b do S) else skip, s⟩
            Stm::While(..) => (WHILE_SOS, Some(program.tree.unfolding(id))),
            Stm::Seq(..) => unreachable!("a sequence is taken apart first"),
        })
    }

    /// The rules for `;`: finds the first part of what is left.
    #[inline(always)]
    fn go_on(&mut self, left: Option<Id>) {
        if self.passed.is_some() {
            self.pass_assertions(left);
        }
        self.first = left.or_else(|| self.rest.pop());
        while let Some(Stm::Seq(s1, s2)) = self.first.map(|id| &self.program.tree[id]) {
            self.rest.push(*s2);
            self.first = Some(*s1);
        }
    }

    #[cold]
    fn pass_assertions(&mut self, left: Option<Id>) {
        let (Some(passed), annotations, tree) = (&mut self.passed, &self.program.annotations, &self.program.tree)
        else {
            return;
        };
        let finished =
            std::iter::successors(self.first.filter(|_| left.is_none()), |id| annotations.finishes.get(id).copied());
        let first_part = |id: &Id| if let Stm::Seq(s1, _) = tree[*id] { Some(s1) } else { None };
        let entered = std::iter::successors(left.or(self.rest.peek(0).copied()), first_part);
        let before = entered.flat_map(|id| annotations.before(id).iter().chain(annotations.plain_invariant(id)));
        passed.step += 1;
        for assertion in finished.flat_map(|id| annotations.after(id)).chain(before) {
            passed.latest.insert_mut(*assertion, (self.state.clone(), passed.step));
        }
    }

    #[cold]
    fn ending(&self) -> Box<Ending> {
        let failed = self.verdicts().into_iter().find(|(_, holds, _)| *holds == Some(false));
        let message = failed.map(|(span, ..)| {
            format!("the assertion on line {} failed", self.program.source.line_of(span.start()) + 1)
        });
        Ending::new(Outcome::Done, message.unwrap_or_default())
    }

    fn annotations(&self) -> Vec<Annotation> {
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
    fn verdicts(&self) -> Vec<(Span, Option<bool>, bool)> {
        let (Some(passed), assertions) = (&self.passed, &self.program.annotations.assertions) else {
            return Vec::new();
        };
        let here = self.first.map_or(usize::MAX, |id| self.program.tree.span(id).start());
        let from = assertions.partition_point(|(_, span)| span.start() < here).saturating_sub(SHOWN_ASSERTIONS / 2);
        let verdict = |(assertion, (state, step)): (&usize, &(State, u64))| {
            let (formula, span) = &assertions[*assertion];
            (*span, holds(formula, &Names { state: Some(state), named: passed.logical.clone() }), *step == passed.step)
        };
        passed.latest.range(from..).take(SHOWN_ASSERTIONS).map(verdict).collect()
    }

    /// The configuration made of `first` and the innermost `height` of the rest. `None` is a finished statement.
    fn under(&self, first: Option<Phrase>, height: usize, state: Doc) -> Doc {
        self.term(first, height).map_or(state.clone(), |term| Doc::angled([term, state]))
    }

    fn term(&self, first: Option<Phrase>, height: usize) -> Option<Doc> {
        let (program, mut rest) = (self.program.clone(), self.rest.clone());
        let (first, height) = match first {
            Some(first) => (first, height),
            None => {
                let height = height.checked_sub(1)?;
                let next = print::statement(&program, rest.pop()?).looked_into().grouped();
                (next.marked(Mark::Anchor), height)
            }
        };
        Some(
            Context::new(&rest, move |second, first| Phrase::sequence(first, print::statement(&program, *second)))
                .under(height, first),
        )
    }

    fn focus(&self, mark: Mark) -> Option<Phrase> {
        self.first.map(|id| print::form(&self.program, id).grouped().marked(mark))
    }

    fn tree(self: &Rc<Self>, step: (&'static Rule, Option<Id>), after: &State, height: usize) -> DerivationTree {
        let ((axiom, left), sos, state) = (step, self.clone(), after.clone());
        let left_over = left.map(|id| print::form(&self.program, id).grouped().marked(Mark::Anchor));
        let before = self.under(self.focus(Mark::Anchor), height, Doc::store(print::cells(&self.state)));
        DerivationTree {
            rule: Some(height.checked_sub(1).map_or(axiom, |frame| congruence(frame, left)).shared()),
            judgement: doc![before, " ⇒ ", self.under(left_over, height, Doc::store(print::cells(after)))],
            condition: None,
            premises: Rows::new(height.min(1), move |_| sos.tree(step, &state, height - 1)),
            number: (self.rest.len() - height) as u64 + 1,
            size: Some(height as u64 + 1),
            mark: if height == 0 { Mark::Focus } else { Mark::None },
        }
    }
}

/// The rule for the sequence so many frames out from the statement at work.
fn congruence(frame: usize, left: Option<Id>) -> &'static Rule {
    if frame == 0 && left.is_none() { COMP2_SOS } else { COMP1_SOS }
}

#[cold]
pub fn stuck(fault: Fault, rule: &'static Rule, expression: &Formula) -> Box<Ending> {
    Ending::arithmetic(fault.unwrap_or(ArithmeticError::DivisionByZero), rule, &print::formula(expression).doc())
}

/// The store, with what the statement reads and writes marked.
pub fn store_listing(statement: Option<&Stm>, state: &State) -> Listing {
    let (read, written) = match statement {
        Some(Stm::Assign(_, x, a)) => (Some(a), Some(*x)),
        Some(Stm::If(b, ..) | Stm::While(b, _)) => (Some(b), None),
        _ => (None, None),
    };
    let reads =
        read.into_iter().flat_map(Formula::nodes).take(64).filter(|part| part.size == 1).flat_map(Formula::variables);
    Listing::store(print::cells(state), reads.filter_map(|(_, slot)| slot), written)
}

impl Machine for Sos {
    #[inline(always)]
    fn step(&mut self) -> Step {
        let first = self.first.ok_or_else(|| self.ending())?;
        let (_, left) = Sos::contract(&self.program, first, &mut self.state)?;
        self.go_on(left);
        Ok(())
    }

    #[inline(always)]
    fn landmark(&self) -> Option<u64> {
        self.first
            .filter(|id| matches!(self.program.tree[*id], Stm::While(..)))
            .map(|id| mix(id.into(), self.state.digest()))
    }

    fn probe(&self) -> Probe {
        let step = self.first.and_then(|id| Sos::contract(&self.program, id, &mut self.state.clone()).ok());
        let origin = self.first.map(|id| self.program.head(id));
        Probe {
            rule: step.map(|(rule, _)| rule.shared()),
            origin,
            loops: self.landmark().is_some(),
            ..Probe::default()
        }
    }

    fn scope(&self, levels_out: usize) -> Scope {
        Scope::under(&self.rest, levels_out, |id| u64::from(*id))
    }

    fn is_within(&self, scope: Scope) -> bool {
        scope.holds(&self.rest, |id| u64::from(*id))
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.state.find(name).map(Doc::from)
    }

    fn configuration(&self, _: Notation) -> Configuration {
        Configuration::with_store(self.term(self.focus(Mark::Anchor), self.rest.len()), print::cells(&self.state))
    }

    fn view(&self) -> View {
        let (mut after, height) = (self.state.clone(), self.rest.len());
        let step = self.first.and_then(|id| Sos::contract(&self.program, id, &mut after).ok());
        let statement = self.first.map(|id| &self.program.tree[id]);
        let whole = |mark| {
            self.term(self.focus(mark), height)
                .unwrap_or_else(|| Doc::store(print::cells(&self.state)).marked(Mark::Result))
        };
        let (before, unmarked) = (whole(if step.is_some() { Mark::Focus } else { Mark::Error }), whole(Mark::Anchor));
        let mut transition = Transition { before, unmarked, arrow: "⇒", after: None, note: None };
        let listings =
            vec![store_listing(statement.filter(|statement| !matches!(statement, Stm::While(..))), &self.state)];
        let mut view = View {
            origin: self.first.map(|id| self.program.head(id)),
            listings,
            annotations: self.annotations(),
            ..View::default()
        };
        if let (Some((rule, left)), Some(id), Some(statement)) = (step, self.first, statement) {
            let left_over =
                left.map(|id| print::statement(&self.program, id).looked_into().grouped().marked(Mark::Result));
            let final_state = || Doc::store(print::cells(&after)).marked(Mark::Result);
            let mut letters = Letters::default();
            let parts = letters.tie_each(print::letters(statement), print::parts(&self.program, id));
            let tied = print::assemble(&self.program, id, parts).grouped().marked(Mark::Focus);
            transition.before = self.term(Some(tied), height).unwrap_or(transition.before);
            transition.after = Some(self.term(left_over, height).unwrap_or_else(final_state));
            let mut instance = rule.with(letters);
            if let Stm::Assign(_, _, e) | Stm::If(e, ..) = statement {
                instance.workings.push(print::working(e, &self.state, "s".into()));
            }
            let sos = Rc::new(self.clone());
            let below = Rc::new(move |height| sos.tree((rule, left), &after, height));
            (view.rule, view.derivation) = (Some(instance), Some(Derivation { depth: height, below }));
            view.context = Rows::new(height, move |frame| congruence(frame, left).shared());
        }
        View { transition: Some(transition), ..view }
    }
}

impl Leader for Sos {
    #[inline(always)]
    fn due(&self) -> Due {
        if self.first.is_some() { Due::Work } else { Due::End }
    }
}
