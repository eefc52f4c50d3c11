//! Explains why no rule applies. For each rule that nearly fitted, it names the part that did not fit.

use std::rc::Rc;

use smallvec::smallvec;

use super::info::ProgramInfo;
use super::matching::{Assignment, Failure};
use super::print::Printer;
use super::search::{Attempt, Goal, Miss, Search};
use super::syntax::{Grammar, Origin, Pattern, Term, decompositions};
use super::system::{Find, Rule, RuleId, Test, Work};
use crate::kernel::data::ArithmeticError;
use crate::kernel::text::{Doc, Phrase};

const MOST_REASONS: usize = 4;
/// An explanation follows failed premises through at most this many searches.
const DEEPEST: usize = 3;
const COMPUTES_WITH_UNKNOWN: &str = "computes with something that is still unknown";

pub struct Explainer<'a> {
    info: &'a Rc<ProgramInfo>,
    /// The number of failed premises that have been followed to get here.
    depth: usize,
}

pub struct Reason {
    pub rule: RuleId,
    /// The explanation, which starts with the rule's name.
    pub words: String,
    /// The phrase that is at fault, if it is not the goal's own.
    pub origin: Option<Origin>,
}

/// A rule, with the values that its metavariables had when it failed.
struct FailedRule<'a> {
    info: &'a Rc<ProgramInfo>,
    grammar: &'a Grammar,
    rule: &'a Rule,
    values: Assignment,
}

impl Reason {
    fn new(rule: &Rule, words: String) -> Reason {
        Reason { rule: rule.id, words: format!("{} {words}", rule.name()), origin: None }
    }

    pub fn joined(reasons: &[Reason]) -> Option<String> {
        let mut words: Vec<_> = reasons.iter().map(|reason| reason.words.clone()).collect();
        words.dedup();
        let more = words.drain(words.len().min(MOST_REASONS)..).count();
        words.extend((more > 0).then(|| format!("and {more} more rules come near")));
        (!words.is_empty()).then(|| words.join("; "))
    }
}

impl<'a> Explainer<'a> {
    pub fn new(info: &'a Rc<ProgramInfo>) -> Explainer<'a> {
        Explainer { info, depth: 0 }
    }

    fn deeper(&self) -> Explainer<'a> {
        Explainer { depth: self.depth + 1, ..*self }
    }

    fn failed(&self, rule: &'a Rule, values: Assignment) -> FailedRule<'a> {
        FailedRule { info: self.info, grammar: &self.info.system.grammar, rule, values }
    }

    /// Explains a goal that has no attempt left.
    pub fn reasons(&self, goal: &Goal) -> Vec<Reason> {
        let mut reasons = self.misses(goal);
        if goal.is_fresh || reasons.is_empty() {
            reasons.extend(self.unfitting_conclusions(goal));
        }
        reasons.sort_by_key(|reason| reason.rule);
        reasons
    }

    /// Runs each of these attempts of the root alone, and explains where it fails.
    pub fn follow_attempts(&self, search: &Search, attempts: &[Attempt]) -> Vec<Reason> {
        let each = attempts.iter().take(MOST_REASONS).flat_map(|attempt| {
            let mut alone = search.clone();
            alone.goals.top.attempts = smallvec![attempt.clone()];
            alone.first_answer(&self.info.system);
            let Some(root) = alone.goals.callers().last().and_then(|root| root.goal.attempts.first()) else {
                return self.deeper().misses(&alone.goals.top);
            };
            let (rule, why) = (self.info.system.rule(root.rule), self.deeper().underivable(&alone.goals.top));
            vec![Reason::new(rule, format!("needs `{}`, but {why}", rule.lines[root.line].text))]
        });
        each.collect()
    }

    /// Writes `no rule derives …`, with the reasons.
    pub fn underivable(&self, goal: &Goal) -> String {
        let shown = Printer::knowing(self.info, &goal.bindings).lettering([&goal.term]).judgement(&goal.term);
        let name = self.info.system.judgement(goal.judgement).name;
        match (self.depth < DEEPEST).then(|| Reason::joined(&self.reasons(goal))).flatten() {
            Some(reasons) => format!("no rule derives `{shown}`: {reasons}"),
            None => format!("no rule of `{name}` has the form of `{shown}`"),
        }
    }

    /// Of the rules for the goal's form whose conclusions don't match it, this explains those that come nearest.
    fn unfitting_conclusions(&self, goal: &Goal) -> Vec<Reason> {
        let (system, judgement) = (&self.info.system, self.info.system.judgement(goal.judgement));
        let (subject, parts) = (goal.bindings.walk(judgement.subject_of(&goal.term)), goal.term.parts());
        let has_form =
            |own: &Pattern| own.head().map_or(own.fits(subject, &system.grammar), |head| head == subject.head());
        let rules =
            system.rules_of(judgement).filter(|rule| rule.conclusion.at(&judgement.subject).is_some_and(has_form));
        let each = rules.filter_map(|rule| {
            let mut failed = self.failed(rule, Assignment::unset(rule.letters.len(), goal.bindings.clone()));
            let mut required = judgement.required_outputs(rule, &goal.term);
            let words = match rule.inputs.iter().find_map(|(nth, pattern)| failed.mismatch(pattern, &parts[*nth])) {
                Some(mismatch) => format!("needs {mismatch}"),
                None => required.find_map(|(nth, pattern)| failed.wrong_output(pattern, &parts[*nth]))?,
            };
            Some((likeness(&rule.conclusion, &goal.term), Reason::new(rule, words)))
        });
        let each: Vec<_> = each.collect();
        let nearest = each.iter().map(|(likeness, _)| *likeness).max();
        each.into_iter().filter(|(likeness, _)| Some(*likeness) == nearest).map(|(_, reason)| reason).collect()
    }

    fn misses(&self, goal: &Goal) -> Vec<Reason> {
        goal.misses.iter().filter_map(|miss| self.miss(goal, miss)).collect()
    }

    fn miss(&self, goal: &Goal, Miss { attempt, failure }: &Miss) -> Option<Reason> {
        let (system, rule) = (&self.info.system, self.info.system.rule(attempt.rule));
        let (mut failed, mut origin) = (self.failed(rule, attempt.values.clone()), None);
        let Some(line) = rule.lines.get(attempt.line) else {
            let required = system.judgement(goal.judgement).outputs(goal.term.parts()).find(|part| part.is_set());
            let words = match (&**failure, required) {
                (Failure::Found(built), Some(required)) => failed.gives(failed.show(built), required),
                _ => COMPUTES_WITH_UNKNOWN.into(),
            };
            return Some(Reason::new(rule, words));
        };
        let problem = match (&line.work, &**failure) {
            (Work::Premise(premise), Failure::Found(answer)) => {
                let judgement = system.judgement(premise.judgement);
                let outputs = || judgement.outputs(&premise.parts).zip(judgement.outputs(answer.parts()));
                let (pattern, found) =
                    outputs().find(|(own, term)| failed.mismatch(own, term).is_some()).or(outputs().next())?;
                let subject = judgement.subject_of(answer);
                origin = (!judgement.is_aside).then(|| subject.origin());
                let due = failed.what_was_due(pattern, found);
                format!("`{}` gives `{}`{due}", failed.show(subject), failed.show(found))
            }
            (Work::Premise(_), Failure::False) => {
                let (aside, bindings) = (attempt.premise()?.clone(), attempt.values.bindings.clone());
                let mut search = Search::new(system, aside, bindings, self.info.visible_search());
                search.first_answer(system);
                self.deeper().underivable(&search.goals.top)
            }
            (Work::Find(Find::Context { whole, context, inner }), _) => {
                let mut nearest = None;
                decompositions(&system.grammar, context.sort, &attempt.values.slots[whole.slot], |_, subterm| {
                    nearest = (Some(subterm.head()) == inner.head()).then_some(subterm).or(nearest)
                });
                let mismatch = failed.mismatch(inner, nearest.filter(|term| term.subsets(&system.grammar) == 0)?)?;
                return Some(Reason::new(rule, format!("needs {mismatch}")));
            }
            (Work::Find(_), _) => "no entry of the map fits".into(),
            (_, Failure::NoEntry(key)) => format!("there is no entry for `{}`", failed.show(key)),
            (_, Failure::NotAnOperand(op, term)) => {
                format!("`{}` needs {}, and has `{}`", op.symbol(), op.operands(), failed.show(term))
            }
            (_, Failure::Arithmetic(ArithmeticError::DivisionByZero)) => "division by zero has no result".into(),
            (_, Failure::NotKnown | Failure::Arithmetic(_)) => format!("that {COMPUTES_WITH_UNKNOWN}"),
            (Work::Test(Test::Lookup { value, is_negated: false, .. }), Failure::Found(found)) => {
                format!("the entry is `{}`{}", failed.show(found), failed.what_was_due(value, found))
            }
            (work, _) => failed.values_in(work.patterns()),
        };
        Some(Reason { origin, ..Reason::new(rule, format!("needs `{}`, but {problem}", line.text)) })
    }
}

impl FailedRule<'_> {
    fn printer(&self) -> Printer {
        Printer::knowing(self.info, &self.values.bindings).lettering([])
    }

    fn show(&self, term: &Term) -> Doc {
        self.printer().plain(term).doc()
    }

    fn show_pattern(&self, pattern: &Pattern) -> Doc {
        self.printer().pattern(pattern, &|slot| Phrase::atom(self.rule.letter(slot).into())).doc()
    }

    fn is_set(&self, slot: usize) -> bool {
        self.values.slots[slot].is_set()
    }

    /// Matches the term, and says what the rule needs at the first part that does not match.
    fn mismatch(&mut self, pattern: &Pattern, term: &Term) -> Option<String> {
        let term = &self.values.bindings.walk(term).clone();
        if pattern.head() == Some(term.head()) && !pattern.parts().is_empty() {
            return pattern.parts().iter().zip(term.parts()).find_map(|(part, own)| self.mismatch(part, own));
        }
        let before = self.values.clone();
        if self.values.matcher(self.grammar).matches(pattern, term) {
            return None;
        }
        self.values = before;
        let found = self.show(term);
        Some(match pattern.var().map(|var| (self.rule.letter(var.slot), &self.values.slots[var.slot], var.sort)) {
            Some((letter, Term::Unset, sort)) => {
                format!("{letter} to be {}, and it is `{found}`", self.grammar.describe(sort))
            }
            Some((letter, known, _)) => format!("{letter} to be both `{}` and `{found}`", self.show(known)),
            None => format!("`{}` where there is `{found}`", self.show_pattern(pattern)),
        })
    }

    /// Returns `None` if the rule's output matches what the goal requires.
    fn wrong_output(&mut self, pattern: &Pattern, required: &Term) -> Option<String> {
        self.mismatch(pattern, required)?;
        let is_known = pattern.vars().all(|var| self.is_set(var.slot));
        let built = is_known.then(|| self.values.matcher(self.grammar).build(pattern)).flatten();
        let output = built.map_or_else(|| self.show_pattern(pattern), |built| self.show(&built));
        Some(self.gives(output, required))
    }

    fn gives(&self, output: Doc, required: &Term) -> String {
        format!("gives `{output}`, and not `{}`", self.show(required))
    }

    /// Continues a sentence with the reason why `found` does not match, such as `, and T is int`.
    fn what_was_due(&self, pattern: &Pattern, found: &Term) -> String {
        let Assignment { slots, bindings } = &self.values;
        let occurs_in =
            |inner: &Term, outer| matches!(inner, Term::Unknown(own) if bindings.unknowns(outer).contains(own));
        match pattern.var().map(|var| (var, bindings.walk(&slots[var.slot]))) {
            Some((_, known)) if occurs_in(known, found) || occurs_in(bindings.walk(found), known) => {
                format!(", and {}: one would have to hold itself", self.values_in(vec![pattern]))
            }
            Some((var, Term::Unset)) => format!(", which is not {}", self.grammar.describe(var.sort)),
            _ if pattern.vars().any(|var| self.is_set(var.slot)) => format!(", and {}", self.values_in(vec![pattern])),
            _ => String::new(),
        }
    }

    /// Lists the values of the patterns' metavariables, as in `n is 0 and m is 1`.
    fn values_in(&self, patterns: Vec<&Pattern>) -> String {
        let occurs = |slot: usize| patterns.iter().flat_map(|pattern| pattern.vars()).any(|var| var.slot == slot);
        let slots = self.values.slots.iter().enumerate().filter(|(slot, term)| term.is_set() && occurs(*slot));
        let each =
            slots.filter_map(|(slot, term)| Some(format!("{} is `{}`", self.rule.letters[slot]?, self.show(term))));
        each.reduce(|all, one| format!("{all} and {one}")).unwrap_or("that is false".into())
    }
}

/// Counts the pattern's forms that the term has in the same places.
fn likeness(pattern: &Pattern, term: &Term) -> usize {
    let within = || pattern.parts().iter().zip(term.parts()).map(|(part, own)| likeness(part, own)).sum::<usize>();
    if pattern.head() == Some(term.head()) { 1 + within() } else { 0 }
}
