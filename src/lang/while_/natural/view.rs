//! Shows a natural derivation: its judgements, the values of its metavariables, and the store and environments.

use super::print::{Printer, location, state_phrase, update};
use super::scope::{Environments, Procedure, ScopeRule};
use super::{Answer, Goal, Natural, Part, StateNumber};
use crate::kernel::data::{Fingerprint, Name, Rows, Scalar, Slot};
use crate::kernel::semantics::{
    Binding, Configuration, Describe, Entered, Evaluation, GoalState, Judgement, Letters, Listing, Next, Probe, Row,
    RuleRef, View,
};
use crate::kernel::syntax::Span;
use crate::kernel::text::{Application, Doc, Phrase, doc};
use crate::lang::while_::formula::Formula;
use crate::lang::while_::print;
use crate::lang::while_::rules::*;
use crate::lang::while_::syntax::{State, Stm, Variable};

/// A state with more cells than this is also shown as an update of the state before it.
const MOST_VARIABLES_IN_FULL: usize = 4;
const MOST_LOCATIONS_IN_FULL: usize = 2;
/// How many bindings are searched for the name of a location.
const SEARCHED_FOR_NAMES: usize = 64;

impl Describe for Natural {
    fn judgement(&self, goal: &Goal, answer: Option<&Answer>) -> Judgement {
        let (phrase, s) = (self.phrase(goal).unnamed().doc(), self.print(goal.s).doc());
        let result = answer.and_then(|answer| self.result(goal, answer));
        let (rho, pi) = (self.has_locations().then(|| self.rho(&goal.env).doc()), self.pi(&goal.env).doc());
        match goal.part {
            Part::Variables(_) => {
                Judgement::new(Doc::angled([phrase].into_iter().chain(rho).chain([s])), " →_D ", result)
            }
            _ if !self.program.uses.blocks => Judgement::new(Doc::angled([phrase, s]), " → ", result),
            _ => {
                let context = doc![rho.map_or(Doc::EMPTY, |rho| doc![rho, ", "]), pi];
                Judgement::new(Doc::angled([phrase, s]), " → ", result).under(Some(context))
            }
        }
    }

    fn result(&self, goal: &Goal, answer: &Answer) -> Option<Doc> {
        let s = self.print(answer.s).doc();
        Some(match goal.part {
            _ if answer.fails => doc![Doc::leading("fail"), s],
            Part::Variables(_) if self.has_locations() => doc!["(", self.rho(&answer.env).doc(), ", ", s, ")"],
            _ => s,
        })
    }

    fn side_condition(&self, GoalState { goal, .. }: GoalState<Self>) -> Option<Doc> {
        let (Stm::If(b, ..) | Stm::While(b, _) | Stm::Assert(b, _)) = &self.program.tree[goal.statement] else {
            return None;
        };
        let truth = if b.truth(&goal.env.over(self.state(goal.s))).ok()? { "tt" } else { "ff" };
        Some(doc!["B⟦", print::formula(b).doc(), "⟧", self.seen_state(goal), " = ", Doc::constant(truth)])
    }

    fn letters(&self, goal_state: GoalState<Self>, next: &Next<Self>) -> Letters {
        let (GoalState { goal, answers, .. }, program, mut letters) = (goal_state, &self.program, Letters::default());
        let (statement, (after, _)) = (&program.tree[goal.statement], goal_state.ahead(self));
        let state = |answer: &Answer| after.print(answer.s);
        let inner = next.premise().map(|premise| &premise.env);
        letters.set("s", self.print(goal.s));
        letters.set_each("ρ π", [self.rho(&goal.env), self.pi(&goal.env)]);
        match &goal.part {
            _ if [DIV_NS, FAIL_NS].contains(&next.rule()) => {
                letters.set("S", self.phrase(goal));
                letters.set("s″", answers.last().map(state));
                return letters;
            }
            Part::Variables(nth) if let Some(variable) = self.declaration(goal) => {
                let rest = print::variables(program, goal.statement, nth + 1);
                letters.set_each("x a Dv", [variable.name.into(), print::formula(&variable.value), rest]);
                let made = inner.filter(|_| answers.is_empty()).and_then(|env| Some(*env.variables().newest()?.1));
                if let Some((l, v)) = made.and_then(|l| Some((l, after.current.get(l)?))) {
                    letters.set_each("l v", [Phrase::atom(location(&after.current, l)), Phrase::integer(v)]);
                }
                letters.set("ρ′", answers.first().map(|answer| self.rho(&answer.env)));
            }
            Part::Iterations(iterations) => {
                letters.set_each(print::letters(statement), print::parts_of_iterations(program, iterations))
            }
            _ => letters.set_each(print::letters(statement), print::parts(program, goal.statement)),
        }
        match statement {
            Stm::Block(_) if !answers.is_empty() => {
                letters.set("ρ′", answers.first().map(|declared| self.rho(&declared.env)));
                inner.into_iter().for_each(|env| letters.set("π′", self.pi(env)));
            }
            Stm::Call(p) if let Some(Procedure { body, declared_in, .. }) = goal.env.procedures().get(*p) => {
                letters.set("S", print::statement(program, *body));
                letters.set_each("ρ′ π′", [self.rho(declared_in), self.pi(declared_in)]);
                inner.into_iter().for_each(|env| letters.set("π″", self.pi(env)));
            }
            Stm::Read(x, _) => letters.set("n", goal.env.over(&after.current).find(*x).map(Phrase::integer)),
            Stm::ForTo(x, ..) if answers.is_empty() && next.premise().is_some() => {
                let first = goal.env.over(&after.current).find(*x).map(Phrase::integer);
                let later = after.saved.topmost(2).map(|(n, _)| Phrase::integer(n));
                letters.set_each("n₁ n n₂", first.into_iter().chain(later));
            }
            _ => {}
        }
        letters.set_each("s′ s″", answers.iter().chain(next.answer().filter(|_| !answers.is_empty())).map(state));
        letters
    }

    fn origin(&self, goal: &Goal) -> Span {
        self.declaration(goal).map_or(self.program.tree.span(goal.statement), |variable| variable.span)
    }

    fn configuration(&self, goal_state: GoalState<Self>) -> Configuration {
        let term = goal_state.answer.is_none().then(|| self.phrase(goal_state.goal).doc());
        Configuration::with_store(term, self.global_cells()).with_channels(&self.channels, self.program.uses.output)
    }

    fn fill(&self, goal_state: GoalState<Self>, view: &mut View) {
        let (GoalState { goal, answers, answer, .. }, (after, next)) = (goal_state, goal_state.ahead(self));
        let (statement, is_fresh) = (&self.program.tree[goal.statement], answers.is_empty() && answer.is_none());
        let evaluated = if is_fresh { self.evaluated(goal) } else { &[] };
        let written = (after.newest > self.newest).then(|| after.change(after.newest)).flatten().map(|(cell, _)| cell);
        if let Some(instance) = &mut view.rule {
            instance.rule = self.in_environments(instance.rule.clone());
            let state = self.as_plain_state(goal, evaluated);
            instance.workings.extend(evaluated.iter().map(|e| print::evaluation(e, &state, self.seen_state(goal))));
            let update = written.and_then(|cell| update(self.print(self.newest), cell, &after.current));
            instance.workings.extend(update.map(|update| doc![update, " = ", after.print(after.newest).doc()]));
        }
        view.way = next.as_ref().and_then(Next::premise).map(|premise| self.phrase(premise).doc());

        let read: Vec<_> = print::variables_read(evaluated).collect();
        let visible = goal.env.over(&self.current);
        let store =
            Listing::store(print::cells(&self.current), read.iter().map(|(x, slot)| visible.cell(*x, *slot)), written);
        let looked_up = statement.target().filter(|_| is_fresh).or(read.first().copied()).map(|(x, _)| x);
        let called = if let (Stm::Call(p), true) = (statement, is_fresh) { Some(*p) } else { None };
        view.listings = match self.has_locations() {
            true => vec![self.variables_listing(&goal.env, looked_up), with_variables(store, &goal.env)],
            false => vec![Listing { essential: self.program.uses.blocks, ..store }],
        };
        view.listings.extend(self.program.uses.procedures.then(|| self.procedures_listing(&goal.env, called)));
        let prints = after.channels.fingerprint() != self.channels.fingerprint();
        view.listings.extend(self.program.uses.output.then(|| Listing::output(&self.channels, prints)));
    }
}

impl Evaluation<Self> for Natural {
    fn value_of(&self, goal_state: GoalState<Self>, name: Name) -> Option<Doc> {
        goal_state.goal.env.over(&self.current).find(name).map(Doc::from)
    }

    fn probe(&self, goal_state: GoalState<Self>, probe: &mut Probe) {
        let (statement, is_fresh) = (&self.program.tree[goal_state.goal.statement], probe.origin.is_some());
        probe.progress = self.progress;
        probe.loops = is_fresh && matches!(statement, Stm::While(..) | Stm::ForTo(..));
        probe.calls = is_fresh && matches!(statement, Stm::Call(_));
        if is_fresh && self.program.uses.blocks {
            probe.result_hash = self.finding(goal_state.goal).digest();
        }
    }

    fn binding(&self, goal_state: GoalState<Self>, depth: usize) -> Option<Binding> {
        let Stm::Call(procedure) = self.program.tree[goal_state.goal.statement] else { return None };
        let application = Application { function: Phrase::atom(Doc::keyword("call")), argument: procedure.into() };
        Some(Binding::Argument(Entered { application, parameter: None, is_call: true, depth }))
    }
}

impl Natural {
    /// A hash of the procedure and the values that a goal looks up. Two scope rules first differ where this differs.
    fn finding(&self, goal: &Goal) -> Fingerprint {
        let called = match self.program.tree[goal.statement] {
            Stm::Call(p) => goal.env.procedures().get(p).map(|procedure| procedure.body),
            _ => None,
        };
        let state = goal.env.over(&self.current);
        let values = self.evaluated(goal).iter().map(|e| match e.evaluate(&state).ok()? {
            Scalar::Int(n) => Some(n.digest()),
            Scalar::Bool(truth) => Some(truth.into()),
        });
        Fingerprint::of((called, values.collect::<Vec<_>>()))
    }

    fn printer(&self) -> Printer {
        Printer { program: self.program.clone(), scope: self.scope, store: self.current.clone() }
    }

    fn rho(&self, env: &Environments) -> Phrase {
        self.printer().rho(env)
    }

    fn pi(&self, env: &Environments) -> Phrase {
        self.printer().pi(env)
    }

    fn phrase(&self, goal: &Goal) -> Phrase {
        match &goal.part {
            Part::Whole => print::statement(&self.program, goal.statement),
            Part::Iterations(iterations) => {
                print::assemble(&self.program, goal.statement, print::parts_of_iterations(&self.program, iterations))
            }
            Part::Variables(nth) => print::variables(&self.program, goal.statement, *nth),
        }
    }

    /// The expressions that the first step on a goal evaluates.
    fn evaluated(&self, goal: &Goal) -> &[Formula] {
        match goal.part {
            Part::Whole => self.program.tree[goal.statement].expressions(),
            Part::Iterations(_) => &[],
            Part::Variables(_) => self.declaration(goal).map_or(&[], |variable| std::slice::from_ref(&variable.value)),
        }
    }

    /// The variable that the goal declares next, if it is a goal about declarations.
    fn declaration(&self, goal: &Goal) -> Option<&Variable> {
        let Part::Variables(nth) = goal.part else { return None };
        self.program.block(goal.statement).variables.get(nth)
    }

    fn global_cells(&self) -> Rows<(String, Doc)> {
        if !self.has_locations() {
            return print::cells(&self.current);
        }
        let cell = |(x, l): (Name, Slot)| Some((x.to_string(), self.current.get(l)?.into()));
        self.globals.variables().visible().into_iter().filter_map(cell).collect()
    }

    fn has_locations(&self) -> bool {
        self.scope == ScopeRule::Static && self.program.uses.blocks
    }

    /// Rewrites a rule of the notes for a program with blocks, in which it also passes the environments on.
    fn in_environments(&self, rule: RuleRef) -> RuleRef {
        if !self.program.uses.blocks || rule.conclusion.contains('⊢') || [VAR_NS, NONE_NS].contains(&&*rule) {
            return rule;
        }
        let has_locations = self.has_locations();
        rule.with_lines_changed(|line| {
            let turnstile = match (line.starts_with('⟨'), has_locations) {
                (false, _) => "",
                (true, false) => "π ⊢ ",
                (true, true) => "ρ, π ⊢ ",
            };
            let line = if has_locations {
                line.replace("⟧s", "⟧(s ∘ ρ)").replace("[x ↦", "[ρ x ↦")
            } else {
                line.to_string()
            };
            turnstile.to_owned() + &line
        })
    }

    /// `s₁`, or `(s₁ ∘ ρ₂)`.
    fn seen_state(&self, goal: &Goal) -> Doc {
        let s = self.print(goal.s).doc();
        if self.has_locations() { doc!["(", s, " ∘ ", self.rho(&goal.env).doc(), ")"] } else { s }
    }

    /// A state without locations, in which the variables of the expressions have the values that the goal sees.
    fn as_plain_state(&self, goal: &Goal, expressions: &[Formula]) -> State {
        if !self.has_locations() {
            return self.current.clone();
        }
        let (mut state, visible) = (self.program.store.clone(), goal.env.over(&self.current));
        for (x, slot) in expressions.iter().flat_map(Formula::nodes).filter_map(Formula::as_variable) {
            visible.find(x).into_iter().for_each(|n| state.set(slot, n.clone()));
        }
        state
    }

    fn state(&self, s: StateNumber) -> &State {
        self.states.as_ref().filter(|states| s < states.len()).map_or(&self.current, |states| &states.get(s).0)
    }

    fn print(&self, s: StateNumber) -> Phrase {
        let before = self.change(s).map(|(cell, before)| (cell, before.clone()));
        let most = if self.has_locations() { MOST_LOCATIONS_IN_FULL } else { MOST_VARIABLES_IN_FULL };
        state_phrase(s, self.state(s), before.filter(|_| self.state(s).len() > most))
    }

    /// The cell that was set to make a state, and the state before that.
    fn change(&self, s: StateNumber) -> Option<(Slot, &State)> {
        let (_, set) = self.states.as_ref()?.get(s);
        Some(((*set)?, self.state(s.checked_sub(1)?)))
    }

    fn variables_listing(&self, env: &Environments, looked_up: Option<Name>) -> Listing {
        let store = self.current.clone();
        Listing::environment(&env.variables(), looked_up, move |x, l| doc![x, " ↦ ", location(&store, *l)])
            .called(&self.rho(env))
    }

    fn procedures_listing(&self, env: &Environments, called: Option<Name>) -> Listing {
        let printer = self.printer();
        let listing =
            Listing::environment(&env.procedures(), called, move |p, body| doc![p, " ↦ ", printer.procedure(body)]);
        Listing { title: "Procedures", ..listing }.called(&self.pi(env)).optional()
    }
}

/// Shows beside each location the variable that has it. A location that no variable has now is dimmed.
fn with_variables(store: Listing, env: &Environments) -> Listing {
    let variables = env.variables();
    let rows = store.rows.map(move |index, row| {
        let mut bindings = variables.iter().take(SEARCHED_FOR_NAMES);
        match bindings.find(|(x, l)| l.index() == index && variables.get(*x) == Some(l)) {
            Some((x, _)) => Row { detail: Some(doc![Doc::faint("← "), x]), ..row },
            None => Row { dimmed: variables.len() <= SEARCHED_FOR_NAMES, ..row },
        }
    });
    Listing { rows, ..store }
}
