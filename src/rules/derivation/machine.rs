//! Takes the steps of a derivation, and implements the interfaces of a machine.

use super::Deriving;
use crate::kernel::data::{Fingerprint, Name};
use crate::kernel::semantics::{
    Branching, Configuration, ConfigurationId, Ending, Fork, Inspect, Interfaces, Machine, Outcome, Probe, Question,
    Scope, Step, View,
};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind};
use crate::kernel::text::{Doc, Notation};
use crate::rules::explain::Explainer;
use crate::rules::print::Printer;
use crate::rules::search::{Attempt, Halt, Next};
use crate::rules::syntax::Term;

impl Deriving {
    #[cold]
    fn ending(&self, halt: Halt) -> Box<Ending> {
        match (halt, &self.search.answer) {
            (Halt::Limit(why), _) => Ending::new(Outcome::Limit, &*why),
            (_, Some(answer)) => {
                let result = self.result(&self.printer(), &answer.conclusion);
                let gives_type = self.info.system.is_types(self.root) && self.judgement().has_outputs();
                if gives_type { Ending::typed(result.whole) } else { Ending::done(result.term) }
            }
            (_, None) => self.failure(),
        }
    }

    fn failure(&self) -> Box<Ending> {
        let (top, system, explainer) = (self.top(), &self.info.system, Explainer::new(&self.info));
        let (reasons, mut message) = (explainer.reasons(top), explainer.underivable(top));
        // If the goal requires a certain output, the rule below it is as likely to be at fault.
        if let Some(below) = self.search.goals.iter().nth(1).and_then(|goal| goal.attempts.first())
            && self.judgement().outputs(top.term.parts()).any(Term::is_set)
        {
            message = format!("{} fails at a premise, since {message}", system.rule(below.rule).name());
        }
        let (rule, place) = (reasons.first().map(|first| system.rule(first.rule).shown()), self.place(&reasons));
        let ending = if system.is_types(self.root) {
            let error = Diagnostic::new(DiagnosticKind::Type, place, message).label("the derivation fails here");
            Ending::error(None, error.hint("`-s types` in the stepper shows how far it gets"))
        } else {
            Ending::new(Outcome::Stuck, message)
        };
        Box::new(Ending { rule, place, is_dead_end: true, ..*ending })
    }

    fn fingerprint_of(&self, goal: &Term, attempts: &[Attempt]) -> Fingerprint {
        let of_term = |term: &Term| term.fingerprint(&self.info.system.grammar);
        let of_attempt = |own: &Attempt| (own.rule, own.line, Vec::from_iter(own.values.slots.iter().map(of_term)));
        Fingerprint::of((of_term(goal), Vec::from_iter(attempts.iter().map(of_attempt))))
    }
}

impl Machine for Deriving {
    fn step(&mut self) -> Step {
        if (self.way > 0 || self.is_committed) && !self.search.is_closing_skipped() {
            self.choices = Fingerprint::of((self.choices, self.way, self.top().id));
            self.search.choose(std::mem::take(&mut self.way), self.is_committed);
        }
        self.is_committed = false;
        let closes = self.attempt().and_then(Attempt::conclusion).cloned();
        self.search.step(&self.info.system).map_err(|halt| self.ending(halt))?;
        self.closed = closes;
        Ok(())
    }

    /// A rule counts as used when its goal is opened, or when a shared premise has left it as the only one.
    fn probe(&self) -> Probe {
        let (system, top) = (&self.info.system, self.top());
        let is_fresh = top.is_fresh && !self.is_finished();
        let is_last_left = top.shares_premise && top.attempts.len() == 1;
        let rule = self.attempt().filter(|_| is_fresh || is_last_left).map(|attempt| system.rule(attempt.rule));
        let (subject, starting) = (self.judgement().subject_of(&top.term), rule.filter(|_| is_fresh));
        let loops = starting.is_some() && system.is_loop(subject);
        let calls = !loops && starting.is_some_and(|rule| rule.substitutes()) && self.info.may_be_call(subject);
        let origin = self.place(&[]).filter(|_| is_fresh);
        Probe { rule: rule.map(|rule| rule.shown()), origin, loops, calls, ..Probe::default() }
    }

    fn configuration(&self, _: Notation) -> Configuration {
        self.describe()
    }

    fn view(&self) -> View {
        self.show()
    }

    fn interfaces(&self) -> Interfaces<'_> {
        Interfaces { branching: Some(self), ..Interfaces::new(self) }
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        Some(self)
    }
}

impl Inspect for Deriving {
    fn scope(&self, levels_out: usize) -> Scope {
        let goal = self.search.goals.iter().nth(levels_out).filter(|_| !self.is_finished());
        goal.map_or_else(Scope::default, |goal| Scope { depth: goal.depth, key: goal.id.0 })
    }

    /// The search is within a goal while it works on that goal, or on any deeper one.
    fn is_within(&self, scope: Scope) -> bool {
        let is_inside = self.top().depth > scope.depth || self.scope(0) == scope;
        scope == Scope::default() || (is_inside && !self.is_finished())
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.printer().value_of(self.latest_map(false).into_iter().chain(self.latest_map(true)), name)
    }

    fn question(&self) -> Question {
        match self.attempt().map(|attempt| (&attempt.next, &attempt.values.bindings)) {
            Some((Next::Premise(_), _)) => Question::Goal,
            Some((Next::Conclusion(conclusion), bindings)) if self.judgement().has_outputs() => {
                Question::Result(self.result(&Printer::knowing(&self.info, bindings), conclusion).whole)
            }
            _ => Question::Nothing,
        }
    }

    fn unfinished(&self) -> Option<String> {
        let rule = self.search.busiest_rule(&self.info.system)?;
        Some(format!("the search is still at work on {rule}, and has no derivation"))
    }
}

impl Branching for Deriving {
    fn fork(&self) -> Option<Fork> {
        let system = &self.info.system;
        let has_choices = !system.is_types(self.root) && !system.judgement(self.root).is_deterministic;
        has_choices.then(|| Fork::Rules(self.attempt().map_or(1, |_| self.search.ways().len())))
    }

    fn aim(&mut self, nth: usize) {
        (self.way, self.is_committed) = (nth, false);
    }

    fn commit(&mut self) {
        self.is_committed = true;
    }

    fn identity(&mut self) -> Option<ConfigurationId> {
        let (top, ways) = (self.top(), self.fork()?.count());
        let attempts = if top.is_fresh && self.is_at_top() { &[] } else { (ways > 1).then_some(&top.attempts[..])? };
        let callers = self.search.goals.fingerprint_of_callers(|goal| self.fingerprint_of(&goal.term, &goal.attempts));
        // The bindings of the unknowns depend on the choices that led here.
        let path = (top.bindings.len() > 0).then_some((self.choices, top.id));
        let configuration = Fingerprint::of((self.fingerprint_of(&top.term, attempts), callers, path));
        Some(ConfigurationId { configuration, output: Fingerprint::default() })
    }
}
