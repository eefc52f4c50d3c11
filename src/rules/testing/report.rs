//! Explains a counterexample: its terms, each line of the property with them in place, and why each claim fails.

use std::rc::Rc;

use crate::kernel::semantics::{Instance, Letters, Machine, Outcome, Refutation, aimed, rule};
use crate::kernel::text::{Charset, Class, Doc, Phrase, doc};
use crate::rules::explain::Explainer;
use crate::rules::info::ProgramInfo;
use crate::rules::matching::{Assignment, Bindings, MapNumbers};
use crate::rules::plan::Plans;
use crate::rules::print::{Printer, with_signs};
use crate::rules::search::Search;
use crate::rules::steps::Steps;
use crate::rules::syntax::{Pattern, Term};
use crate::rules::system::{Clause, Judgement, Line, Premise, Test, Variant};

pub struct Reporter<'a> {
    pub info: &'a Rc<ProgramInfo>,
    pub plans: &'a Plans,
    pub variant: &'a Variant,
    pub values: &'a Assignment,
}

/// A clause that is a judgement, with the counterexample's terms in it.
struct ClauseGoal<'a> {
    premise: &'a Premise,
    judgement: &'a Judgement,
    goal: Term,
    values: Assignment,
}

impl<'a> Reporter<'a> {
    pub fn refutation(&self) -> Refutation {
        let Variant { quantified, given, claims, .. } = self.variant;
        let values = quantified.iter().map(|var| (self.letter(var.slot), self.value(var.slot).doc())).collect();
        let line = |clause| doc![Doc::keyword("given  "), self.filled(clause), self.by_rules(clause)];
        let mut account: Vec<_> = given.iter().map(line).collect();
        for (nth, claim) in claims.iter().enumerate() {
            account.push(doc![Doc::keyword(if nth == 0 { "then   " } else { "or     " }), self.filled(claim)]);
            account.push(doc!["       ", Doc::Word("✗ ", Class::Bad), self.why_not(claim)]);
        }
        Refutation { values, account, program: self.program() }
    }

    fn printer(&self, bindings: &Bindings) -> Printer {
        Printer::knowing(self.info, bindings).lettering(&self.values.slots)
    }

    fn letter(&self, slot: usize) -> &'static str {
        self.variant.letters[slot].map_or("…", |letter| letter.as_str())
    }

    /// Prints the value of a metavariable, or its letter if it has none.
    fn value(&self, slot: usize) -> Phrase {
        match &self.values.slots[slot] {
            Term::Unset => Phrase::atom(self.letter(slot).into()),
            term => self.printer(&self.values.bindings).plain(term),
        }
    }

    fn goal(&self, clause: &'a Clause) -> Option<ClauseGoal<'a>> {
        let (system, premise, mut values) = (&self.info.system, clause.premises().next()?, self.values.clone());
        let judgement = system.judgement(premise.judgement);
        let goal = values.matcher(&system.grammar).build_goal(judgement, premise)?;
        Some(ClauseGoal { premise, judgement, goal, values })
    }

    /// Returns `None` if the judgement is not a step.
    fn machine(&self, ClauseGoal { judgement, goal, values, .. }: &ClauseGoal) -> Option<Steps> {
        let configuration = values.bindings.resolve(&self.info.system.grammar, &goal.parts()[0]);
        judgement.is_step().then(|| Steps::new(self.info, self.plans.get(judgement.id), &configuration))
    }

    fn filled(&self, clause: &Clause) -> Doc {
        if let Some(premise) = clause.premises().next().filter(|_| clause.lines.len() == 1) {
            let pattern = Pattern::form(self.info.system.judgement(premise.judgement).head, premise.parts.clone());
            return self.printer(&self.values.bindings).pattern(&pattern, &|slot| self.value(slot)).doc();
        }
        let (slots, mut letters) = (&self.values.slots, Letters::default());
        for slot in (0..slots.len()).filter(|slot| slots[*slot].is_set()) {
            letters.set(self.letter(slot), self.value(slot));
        }
        Instance::new(rule!("", [] => ""; "").shared(), with_signs(letters, &self.variant.signs)).filling(&clause.text)
    }

    /// For a step, this names its rules, as in `by β under app1`.
    fn by_rules(&self, clause: &'a Clause) -> Doc {
        let grammar = &self.info.system.grammar;
        let machine = self.goal(clause).and_then(|mut own| {
            let start = self.machine(&own)?;
            let result = own.values.matcher(grammar).build(&own.premise.parts[1])?;
            let gives_result =
                |mut machine: Steps| machine.step().is_ok() && machine.whole().alpha_eq(&result, grammar);
            aimed(&start).find(|machine| gives_result(Steps::clone(machine)))
        });
        machine.map_or(Doc::EMPTY, |machine| doc!["    by ", Doc::text(machine.view().rules_summary(), Class::Rule)])
    }

    fn why_not(&self, claim: &'a Clause) -> String {
        let (system, Some(own)) = (&self.info.system, self.goal(claim)) else { return self.why_false(claim) };
        if let Some(Err(ending)) = self.machine(&own).map(|mut machine| machine.step()) {
            let is_final = ending.outcome == Outcome::Done;
            return if is_final { "it is final, and takes no step".into() } else { ending.message };
        }
        let question = own.judgement.without_outputs(&system.grammar, &own.goal);
        let mut search = Search::new(system, question, own.values.bindings, self.info.visible_search());
        match search.first_answer(system) {
            Some(answer) => {
                format!("the rules give `{}`", self.printer(&answer.bindings).judgement(&answer.conclusion))
            }
            None => Explainer::new(self.info).underivable(&search.goals.top),
        }
    }

    /// A condition such as `where e = v` asks whether a term is of a sort, and the explanation says so.
    fn why_false(&self, claim: &Clause) -> String {
        for test in claim.lines.iter().filter_map(Line::test) {
            if let Test::Match { known: Pattern::Var(known), pattern: Pattern::Var(new), is_negated: false } = test
                && !self.values.slots[new.slot].is_set()
            {
                let term = self.printer(&self.values.bindings).plain(&self.values.slots[known.slot]).doc();
                return format!("`{term}` is not {}", self.info.system.grammar.describe(new.sort));
            }
        }
        "that is false".into()
    }

    /// The program to open is the first step that the property mentions, or else its first goal that can start a run.
    fn program(&self) -> Option<(String, &'static str)> {
        let (grammar, bindings) = (&self.info.system.grammar, &self.values.bindings);
        let goals = self.variant.given.iter().chain(&self.variant.claims).filter_map(|clause| self.goal(clause));
        let first = goals.filter(|own| own.judgement.start.is_some()).min_by_key(|own| !own.judgement.is_step())?;
        let (judgement, goal) = (first.judgement, bindings.resolve(grammar, &first.goal));
        let (question, subject) = (judgement.without_outputs(grammar, &goal), judgement.subject_of(&goal));
        let shown = match self.info.start_goal(judgement, subject, &mut MapNumbers::default()) {
            Some(start) if start.alpha_eq(&question, grammar) => subject,
            _ if judgement.is_step() => &question.parts()[0],
            _ => &question,
        };
        Some((self.printer(bindings).plain(shown).doc().print(Charset::Unicode), judgement.name.as_str()))
    }
}
