//! Why no rule applies: for each rule that nearly fitted, the metavariable or the premise that did not.

use std::rc::Rc;

use smallvec::smallvec;

use super::engine::{Attempt, Bench, Bindings, Failure, Frame, Miss, Search, Slots, decompositions};
use super::pattern::Pattern;
use super::print::Printer;
use super::program::Script;
use super::rule::{Find, Rule, Test, Work};
use super::term::{Origin, Term};
use crate::kernel::data::ArithmeticError;
use crate::kernel::text::{Doc, Phrase};

const MOST_REASONS: usize = 4;
/// A premise's failure is followed into so many searches of its own.
const DEEPEST: usize = 3;

pub struct Inquiry<'a> {
    pub script: &'a Rc<Script>,
}

pub struct Reason {
    pub rule: usize,
    /// It starts with the rule's name.
    pub words: String,
    /// The phrase at fault, where that is not the goal's own.
    pub origin: Option<Origin>,
}

/// A rule, with what its letters had come to stand for.
struct Scene<'a> {
    script: &'a Rc<Script>,
    rule: &'a Rule,
    slots: Slots,
    bindings: Bindings,
}

impl Reason {
    pub fn joined(reasons: &[Reason]) -> Option<String> {
        let mut words: Vec<_> = reasons.iter().map(|reason| reason.words.as_str()).collect();
        words.dedup();
        let more = words
            .len()
            .checked_sub(MOST_REASONS)
            .filter(|more| *more > 0)
            .map(|more| format!("and {more} more rules come near"));
        words.into_iter().take(MOST_REASONS).map(String::from).chain(more).reduce(|all, one| format!("{all}; {one}"))
    }
}

impl Inquiry<'_> {
    /// For a goal that has no attempt left.
    pub fn of_failure(&self, frame: &Frame, depth: usize) -> Vec<Reason> {
        let mut reasons: Vec<_> = frame.misses.iter().filter_map(|miss| self.of_miss(frame, miss, depth)).collect();
        if frame.is_fresh || reasons.is_empty() {
            reasons.extend(self.of_conclusions(frame));
        }
        reasons.sort_by_key(|reason| reason.rule);
        reasons
    }

    /// For the rules that failed before they came to a premise, whether or not others came to one.
    pub fn of_opening(&self, search: &Search) -> Vec<Reason> {
        self.of_failure(&search.misses_at_opening(&self.script.system), 0)
    }

    /// Each is followed by itself, to where it fails.
    pub fn of_attempts(&self, search: &Search, attempts: &[Attempt]) -> Vec<Reason> {
        let each = attempts.iter().take(MOST_REASONS).flat_map(|attempt| {
            let mut alone = search.clone();
            alone.top.attempts = smallvec![attempt.clone()];
            alone.answers(&self.script.system, 1);
            let Some(root) = alone.callers().last().and_then(|caller| caller.frame.attempts.first()) else {
                return alone.top.misses.iter().filter_map(|miss| self.of_miss(&alone.top, miss, 1)).collect();
            };
            let rule = &self.script.system.rules[root.rule];
            let words = format!(
                "{} needs `{}`, but {}",
                rule.text.name,
                rule.lines[root.line].text,
                self.underivable(&alone.top, 1)
            );
            vec![Reason { rule: root.rule, words, origin: None }]
        });
        each.collect()
    }

    /// `no rule derives …: …`
    pub fn underivable(&self, frame: &Frame, depth: usize) -> String {
        let goal = self.script.printer().knowing(&frame.bindings).lettering([&frame.goal]).judgement(&frame.goal);
        let reasons = Reason::joined(&if depth < DEEPEST { self.of_failure(frame, depth) } else { Vec::new() });
        match reasons {
            Some(reasons) => format!("no rule derives `{goal}`: {reasons}"),
            None => {
                format!("no rule of `{}` has the form of `{goal}`", self.script.system.judgements[frame.judgement].name)
            }
        }
    }

    /// The rules for the goal's form whose conclusions don't fit it.
    fn of_conclusions(&self, frame: &Frame) -> Vec<Reason> {
        let (system, judgement) = (&self.script.system, &self.script.system.judgements[frame.judgement]);
        let subject = frame.bindings.walk(judgement.subject_of(&frame.goal));
        let each = judgement.rules.iter().filter_map(|nth| {
            let rule = &system.rules[*nth];
            let own = rule
                .conclusion
                .at(&judgement.subject)
                .filter(|own| own.head().map_or(own.fits(subject, &system.grammar), |head| head == subject.head()));
            let slots = smallvec![Term::Unset; rule.letters.len()];
            let mut scene =
                own.map(|_| Scene { script: self.script, rule, slots, bindings: frame.bindings.clone() })?;
            let parts = frame.goal.parts();
            let words = rule
                .given
                .iter()
                .find_map(|(part, pattern)| scene.mismatch(pattern, &parts[*part]))
                .map(|words| format!("needs {words}"));
            let wanted = || {
                rule.gives
                    .iter()
                    .filter(|(part, pattern)| parts[*part].is_set() && pattern.is_plain() && judgement.infers)
            };
            let words = words.or_else(|| {
                wanted().find_map(|(part, pattern)| {
                    scene.mismatch(pattern, &parts[*part]).map(|_| scene.unwanted(pattern, &parts[*part]))
                })
            })?;
            let reason = Reason { rule: *nth, words: format!("{} {words}", rule.text.name), origin: None };
            Some((likeness(&rule.conclusion, &frame.goal), reason))
        });
        let each: Vec<_> = each.collect();
        let nearest = each.iter().map(|(likeness, _)| *likeness).max();
        each.into_iter().filter(|(likeness, _)| Some(*likeness) == nearest).map(|(_, reason)| reason).collect()
    }

    fn of_miss(&self, frame: &Frame, Miss { attempt, failure }: &Miss, depth: usize) -> Option<Reason> {
        let (system, rule) = (&self.script.system, &self.script.system.rules[attempt.rule]);
        let mut scene =
            Scene { script: self.script, rule, slots: attempt.slots.clone(), bindings: attempt.bindings.clone() };
        let reason = |words: String, origin| {
            Some(Reason { rule: attempt.rule, words: format!("{} {words}", rule.text.name), origin })
        };
        let Some(line) = rule.lines.get(attempt.line) else {
            let wanted = system.judgements[frame.judgement].results(frame.goal.parts()).find(|part| part.is_set());
            return match (&**failure, wanted) {
                (Failure::Found(made), Some(wanted)) => {
                    reason(format!("gives `{}`, and not `{}`", scene.show(made), scene.show(wanted)), None)
                }
                _ => reason("computes with something that is still unknown".into(), None),
            };
        };
        let needs = |but: String| format!("needs `{}`, but {but}", line.text);
        let words = match (&line.work, &**failure) {
            (Work::Premise(premise), Failure::Found(answer)) => {
                let judgement = &system.judgements[premise.judgement];
                let results: Vec<_> =
                    judgement.results(&premise.parts).zip(judgement.results(answer.parts())).collect();
                let (pattern, found) = results
                    .iter()
                    .find(|(pattern, term)| scene.mismatch(pattern, term).is_some())
                    .or(results.first())?;
                let (subject, due) = (judgement.subject_of(answer), scene.due(pattern, found));
                let words = needs(format!("`{}` gives `{}`{due}", scene.show(subject), scene.show(found)));
                return reason(words, Some(subject.origin()).filter(|_| !judgement.is_aside));
            }
            (Work::Premise(_), Failure::False) => {
                let (judgement, goal) = attempt.goal()?;
                let mut search = self.script.search(judgement, goal.clone(), attempt.bindings.clone());
                search.answers(system, 1);
                needs(self.underivable(&search.top, depth + 1))
            }
            (Work::Find(Find::Context { whole, context, inner }), _) => {
                let (whole, mut nearest) = (scene.slots[whole.slot].clone(), None);
                decompositions(&system.grammar, context.sort, &whole, |_, held| {
                    nearest = Some(held).filter(|held| Some(held.head()) == inner.head()).or(nearest)
                });
                format!("needs {}", scene.mismatch(inner, nearest.filter(|held| held.subsets(&system.grammar) == 0)?)?)
            }
            (Work::Find(_), _) => needs("no entry of the map fits".into()),
            (_, Failure::NoEntry(key)) => needs(format!("there is no entry for `{}`", scene.show(key))),
            (_, Failure::NotAnOperand(op, term)) => {
                needs(format!("`{}` needs {}, and has `{}`", op.symbol(), op.operands(), scene.show(term)))
            }
            (_, Failure::Arithmetic(ArithmeticError::DivisionByZero)) => needs("division by zero has no result".into()),
            (_, Failure::NotKnown | Failure::Arithmetic(_)) => {
                needs("that computes with something that is still unknown".into())
            }
            (Work::Test(Test::Lookup { value, is_denied: false, .. }), Failure::Found(found)) => {
                needs(format!("the entry is `{}`{}", scene.show(found), scene.due(value, found)))
            }
            (work, _) => needs(scene.values(work.patterns())),
        };
        reason(words, None)
    }
}

impl Scene<'_> {
    fn printer(&self) -> Printer {
        self.script.printer().knowing(&self.bindings).lettering([])
    }

    fn show(&self, term: &Term) -> String {
        self.printer().plain(term).doc().to_string()
    }

    fn in_letters(&self, pattern: &Pattern) -> Doc {
        self.printer().pattern(pattern, &|slot| Phrase::atom(self.rule.letter(slot).into())).doc()
    }

    fn bench<T>(&mut self, work: impl FnOnce(&mut Bench) -> T) -> T {
        Bench::outside_run(&self.script.system.grammar, &mut self.slots, &mut self.bindings, work)
    }

    /// What the rule needs of the first part of the term that does not match.
    fn mismatch(&mut self, pattern: &Pattern, term: &Term) -> Option<String> {
        let term = &self.bindings.walk(term).clone();
        if pattern.head() == Some(term.head()) && !pattern.parts().is_empty() {
            return pattern.parts().iter().zip(term.parts()).find_map(|(part, own)| self.mismatch(part, own));
        }
        let before = (self.slots.clone(), self.bindings.clone());
        if self.bench(|bench| bench.matches(pattern, term)) {
            return None;
        }
        (self.slots, self.bindings) = before;
        let found = self.show(term);
        Some(match pattern.var().map(|var| (self.rule.letter(var.slot), &self.slots[var.slot], var.sort)) {
            Some((letter, Term::Unset, sort)) => {
                format!("{letter} to be {}, and it is `{found}`", self.script.system.grammar.describe(sort))
            }
            Some((letter, known, _)) => format!("{letter} to be both `{}` and `{found}`", self.show(known)),
            None => format!("`{}` where there is `{found}`", self.in_letters(pattern)),
        })
    }

    fn unwanted(&mut self, pattern: &Pattern, wanted: &Term) -> String {
        let is_known = pattern.vars().all(|var| self.slots[var.slot].is_set());
        let made = is_known.then(|| self.bench(|bench| bench.make(pattern))).flatten();
        let gives = made.map_or_else(|| self.in_letters(pattern).to_string(), |made| self.show(&made));
        format!("gives `{gives}`, and not `{}`", self.show(wanted))
    }

    /// `, and T is int`: what the letters of a pattern already stand for.
    fn due(&self, pattern: &Pattern, found: &Term) -> String {
        let known = pattern.var().map(|var| self.bindings.walk(&self.slots[var.slot]));
        let holds = |outer, inner: &Term| matches!(inner, Term::Unknown(number) if self.bindings.unknowns(outer).contains(number));
        if known.is_some_and(|known| holds(found, known) || holds(known, self.bindings.walk(found))) {
            return format!(", and {}: one would have to hold itself", self.values(vec![pattern]));
        }
        let narrow = pattern.var().filter(|var| !self.slots[var.slot].is_set());
        match (narrow, pattern.vars().any(|var| self.slots[var.slot].is_set())) {
            (Some(var), _) => format!(", which is not {}", self.script.system.grammar.describe(var.sort)),
            (None, true) => format!(", and {}", self.values(vec![pattern])),
            (None, false) => String::new(),
        }
    }

    /// `n is 0 and m is 1`
    fn values(&self, patterns: Vec<&Pattern>) -> String {
        let mut slots: Vec<_> = patterns.into_iter().flat_map(Pattern::vars).map(|var| var.slot).collect();
        slots.sort();
        slots.dedup();
        let known = slots.into_iter().filter(|slot| self.slots[*slot].is_set() && self.rule.letters[*slot].is_some());
        let each = known.map(|slot| format!("{} is `{}`", self.rule.letter(slot), self.show(&self.slots[slot])));
        each.reduce(|all, one| format!("{all} and {one}")).unwrap_or("that is false".into())
    }
}

/// How many of the pattern's forms the term has, in their places.
fn likeness(pattern: &Pattern, term: &Term) -> usize {
    let within = || pattern.parts().iter().zip(term.parts()).map(|(part, own)| likeness(part, own)).sum::<usize>();
    if pattern.head() == Some(term.head()) { 1 + within() } else { 0 }
}
