//! Makes a plan of a step's rules.
//!
//! A rule that only carries a step into a subterm is a descent, and so is a shape of an evaluation context. A descent is
//! quiet if no other rule can apply to its term while that subterm can step. Then its term may wait on a stack.

use rustc_hash::FxHashMap;

use super::{Action, Case, Descent, Plan, Split};
use crate::rules::compile::is_gap;
use crate::rules::grammar::{Grammar, Head, SortId, Subsets};
use crate::rules::overlap::{exclude_each_other, is_single, overlap, pairs};
use crate::rules::pattern::{Computed, Path, Pattern, Var};
use crate::rules::rule::{Find, Line, Rule, Work};
use crate::rules::steps::code::{Axiom, Check};
use crate::rules::system::System;

/// No form has so many parts.
const PART_POSITIONS: u8 = 32;

/// A rule or a context's shape, as far as the shape of a term tells whether it applies.
#[derive(Clone)]
struct Entry {
    subject: Pattern,
    /// Where the subterm is that must step for it to apply.
    hole: Option<Path>,
    action: Action,
    rule: Option<usize>,
}

struct Planner<'a> {
    system: &'a System,
    grammar: &'a Grammar,
    judgement: usize,
    plan: Plan,
    all: Vec<Entry>,
}

impl Plan {
    pub fn new(system: &System, judgement: usize) -> Plan {
        let (grammar, own) = (&system.grammar, &system.judgements[judgement]);
        let start = own.start.as_ref().map(|start| &start.scheme.pattern.parts()[0]);
        let wrapper = start.and_then(Pattern::head).zip(own.subject.get(1).map(|nth| usize::from(*nth)));
        let anonymous = |nth| Descent { path: Path::from_slice(&[nth]), rule: None, sort: None, is_pure: true };
        let plan = Plan {
            wrapper,
            descents: (0..PART_POSITIONS).map(anonymous).collect(),
            descent_of: FxHashMap::default(),
            has_context: false,
            is_deterministic: false,
            has_narrow_hole: false,
            cases: Vec::new(),
            inert_subsets: 0,
            inert_heads: Vec::new(),
        };
        let mut planner = Planner { system, grammar, judgement, plan, all: Vec::new() };
        match planner.shared_context() {
            Some(context) => planner.add_under_context(context),
            None => planner.add_rules(),
        }
        planner.find_inert();
        planner.finish()
    }
}

impl<'a> Planner<'a> {
    fn rules(&self) -> impl Iterator<Item = (usize, &'a Rule)> + use<'a> {
        let system = self.system;
        system.judgements[self.judgement].rules.iter().map(|nth| (*nth, &system.rules[*nth]))
    }

    /// The one that every rule finds its redex in, if its shapes are `□` and frames round itself.
    fn shared_context(&self) -> Option<SortId> {
        let sort = self.plan.context_of(self.rules().next()?.1)?.0.sort;
        let is_plain = |(_, rule): (usize, &Rule)| {
            self.plan.context_of(rule).is_some_and(|(context, ..)| context.sort == sort)
                && !rule.premises().any(|premise| premise.judgement == self.judgement)
        };
        let shapes = &self.grammar.sort(sort).shapes;
        let (holes, frames): (Vec<_>, Vec<_>) = shapes.iter().partition(|shape| shape.head() == Some(Head::HOLE));
        let is_frame = |shape: &&Pattern| shape.vars().any(|var| var.sort == sort);
        (holes.len() == 1 && frames.iter().all(is_frame) && self.rules().all(is_plain)).then_some(sort)
    }

    fn add_under_context(&mut self, context: SortId) {
        self.plan.has_context = true;
        for shape in self.grammar.sort(context).shapes.iter().filter(|shape| shape.head() != Some(Head::HOLE)) {
            let path = shape.path_to(&|own| is_gap(self.grammar, own)).unwrap_or_default();
            let subject = shape.replaced(&path, anything());
            self.add_descent(subject, Descent { path, rule: None, sort: None, is_pure: true });
        }
        for (nth, rule) in self.rules() {
            let Some((Line { work: Work::Find(Find::Context { context, inner, .. }), .. }, lines)) =
                rule.lines.split_first()
            else {
                self.all.push(Entry { subject: anything(), hole: None, action: Action::SearchWhole, rule: Some(nth) });
                continue;
            };
            let refilled = self.plan.split(&rule.gives[0].1).and_then(|result| match result.subject.computed() {
                Some(Computed::Plug { context: again, inner }) if again.var() == Some(*context) => {
                    Some(Split { subject: inner, ..result })
                }
                _ => None,
            });
            if refilled.is_some() && rule.uses(*context) == 1 {
                let given = self.plan.split(&rule.given[0].1).map(|given| Split { subject: inner, ..given });
                self.add_leaf(nth, given, lines, refilled);
            } else {
                let entry = |subject| Entry { subject, hole: None, action: Action::SearchWhole, rule: Some(nth) };
                self.all.extend(self.subjects(inner, lines).into_iter().map(entry));
            }
        }
    }

    fn add_rules(&mut self) {
        let descents: Vec<_> =
            self.rules().filter_map(|(nth, rule)| Some((nth, rule, self.as_descent(rule)?))).collect();
        for (nth, rule) in self.rules() {
            let given = self.plan.split(&rule.given[0].1);
            let own = descents
                .iter()
                .find(|(own, ..)| *own == nth)
                .map(|(.., descent)| Descent { rule: Some(nth), ..descent.clone() });
            let has_twin = |descent: &Descent| {
                descents
                    .iter()
                    .any(|(_, other, twin)| twin.is_pure && twin.path == descent.path && other.given == rule.given)
            };
            match (own, given) {
                (Some(descent), Some(given)) if descent.is_pure => self.add_descent(given.subject.clone(), descent),
                // It applies only when a step of its subterm leaves no term, and then the search goes out far enough to find it.
                (Some(descent), _) if has_twin(&descent) => {
                    self.plan.descent_of.insert(nth, self.plan.descents.len());
                    self.plan.descents.push(descent);
                }
                (_, given) => self.add_leaf(nth, given, &rule.lines, self.plan.split(&rule.gives[0].1)),
            }
        }
    }

    /// A rule whose one premise steps a subterm, with the rest of the configuration as it is.
    fn as_descent(&self, rule: &Rule) -> Option<Descent> {
        let [Line { work: Work::Premise(premise), .. }] = &rule.lines[..] else { return None };
        let ([from, to], [(_, given)], [(_, result)]) = (&premise.parts[..], &rule.given[..], &rule.gives[..]) else {
            return None;
        };
        let (outer, inner) = (self.plan.split(given)?, self.plan.split(from)?);
        let hole = inner.subject.var()?;
        let path = outer.subject.path_to(&|own| own.var() == Some(hole)).filter(|path| !path.is_empty())?;
        let is_any = |parts: &[&Pattern]| parts.iter().all(|part| part.var().is_some_and(|var| !var.is_narrow));
        let vars: Vec<_> = given.vars().chain(to.vars()).collect();
        if premise.judgement != self.judgement
            || outer.rest != inner.rest
            || !is_any(&outer.rest)
            || pairs(&vars).any(|(one, other)| one == other)
        {
            return None;
        }
        let sort = inner.subject.var().filter(|var| var.is_narrow).map(|var| var.sort);
        let is_pure = match (self.plan.split(to), self.plan.split(result)) {
            (Some(after), Some(whole)) => {
                let is_like = after.subject.var().is_some_and(|var| var.sort == self.grammar.base(hole.sort))
                    && is_any(&after.rest);
                (is_like
                    && whole.rest == after.rest
                    && *whole.subject == outer.subject.replaced(&path, after.subject.clone()))
                .then_some(true)?
            }
            (None, _) if !overlap(self.grammar, to, &Pattern::form(self.plan.wrapper?.0, [])) => false,
            _ => return None,
        };
        Some(Descent { path, rule: None, sort, is_pure })
    }

    fn add_descent(&mut self, subject: Pattern, descent: Descent) {
        let nth = self.plan.descents.len();
        self.plan.descent_of.extend(descent.rule.map(|rule| (rule, nth)));
        self.all.push(Entry {
            subject,
            hole: Some(descent.path.clone()),
            action: Action::Descend(nth),
            rule: descent.rule,
        });
        self.plan.descents.push(descent);
    }

    fn add_search(&mut self, rule: usize, subject: Pattern, hole: Option<Path>) {
        self.all.push(Entry { subject, hole, action: Action::Search, rule: Some(rule) });
    }

    fn add_leaf(&mut self, nth: usize, given: Option<Split>, lines: &[Line], result: Option<Split>) {
        let rule = &self.system.rules[nth];
        let Some(given) = given else {
            let may_be_split = self
                .plan
                .wrapper
                .is_none_or(|(head, _)| overlap(self.grammar, &rule.given[0].1, &Pattern::form(head, [])));
            if may_be_split {
                self.add_search(nth, anything(), None);
            }
            return;
        };
        let tests: Option<Vec<_>> = lines.iter().map(Line::test).collect();
        let axiom = tests.zip(result).filter(|_| rule.gives.len() == 1).and_then(|(tests, result)| {
            let [left, right] = [&given, &result].map(|side| [&[side.subject], &side.rest[..]].concat());
            Axiom::compile(self.grammar, nth, rule.letters.len(), &tests, [&left, &right])
        });
        if let Some(axiom) = axiom {
            return self.all.push(Entry {
                subject: given.subject.clone(),
                hole: None,
                action: Action::Apply(axiom),
                rule: Some(nth),
            });
        }
        let own = lines.iter().filter_map(Line::premise).filter(|premise| premise.judgement == self.judgement);
        let mut stepped = own.filter_map(|premise| self.plan.split(&premise.parts[0])?.subject.var());
        let hole = stepped
            .find_map(|var| given.subject.path_to(&|own| own.var() == Some(var)).filter(|path| !path.is_empty()));
        self.subjects(given.subject, lines).into_iter().for_each(|subject| self.add_search(nth, subject, hole.clone()));
    }

    /// The shapes that the term must have. Where that is a metavariable, the rule's first line may tell more.
    fn subjects(&self, subject: &Pattern, lines: &[Line]) -> Vec<Pattern> {
        let (system, grammar) = (self.system, self.grammar);
        let narrower = subject.var().zip(lines.first()).and_then(|(var, first)| match &first.work {
            Work::Find(Find::Context { whole, context, inner }) if *whole == var => {
                let filled = |shape: &Pattern| {
                    Some(shape.replaced(&shape.path_to(&|own| own.head() == Some(Head::HOLE))?, inner.clone()))
                };
                grammar.sort(context.sort).shapes.iter().map(filled).collect()
            }
            Work::Premise(premise) if premise.judgement != self.judgement => {
                let other = &system.judgements[premise.judgement];
                let path = Pattern::form(other.head, premise.parts.clone()).path_to(&|own| own.var() == Some(var))?;
                let shape =
                    |nth: &usize| system.rules[*nth].conclusion.at(&path).filter(|own| own.head().is_some()).cloned();
                (!other.gives[usize::from(path[0])]).then(|| other.rules.iter().map(shape).collect())?
            }
            _ => None,
        });
        narrower.unwrap_or_else(|| vec![subject.clone()])
    }

    /// Takes each subset to be inert, until one of its shapes shows otherwise. That is sound by induction on terms.
    fn find_inert(&mut self) {
        let grammar = self.grammar;
        let heads = (0..grammar.forms.len() as u16).map(Head);
        self.plan.inert_heads =
            heads.map(|head| !self.all.iter().any(|entry| may_have(grammar, &entry.subject, head))).collect();
        self.plan.inert_subsets = Subsets::MAX;
        while let Some(bit) = grammar.sorts.iter().find_map(|sort| {
            sort.subset().filter(|bit| {
                self.plan.inert_subsets & bit != 0 && !sort.shapes.iter().all(|shape| self.is_inert(shape))
            })
        }) {
            self.plan.inert_subsets &= !bit;
        }
    }

    /// Whether no term that matches it can step.
    fn is_inert(&self, pattern: &Pattern) -> bool {
        match pattern.var().map(|var| (var, self.grammar.sort(var.sort))) {
            Some((_, sort)) if let Some(bit) = sort.subset() => self.plan.inert_subsets & bit != 0,
            Some((var, sort)) => var.is_narrow && sort.each_head().all(|head| self.plan.inert_heads[head.index()]),
            None => pattern.computed().is_none() && self.all.iter().all(|entry| self.is_kept_from(entry, pattern)),
        }
    }

    fn is_kept_from(&self, entry: &Entry, pattern: &Pattern) -> bool {
        !overlap(self.grammar, &entry.subject, pattern) || self.is_inert_at(pattern, entry.hole.as_ref())
    }

    fn is_inert_at(&self, pattern: &Pattern, hole: Option<&Path>) -> bool {
        hole.and_then(|hole| pattern.at(hole)).is_some_and(|inner| self.is_inert(inner))
    }

    fn exclude_each_other(&self, ours: &Entry, theirs: &Entry) -> bool {
        self.is_kept_from(ours, &theirs.subject) || self.is_inert_at(&ours.subject, theirs.hole.as_ref())
    }

    fn finish(mut self) -> Plan {
        let (system, grammar) = (self.system, self.grammar);
        let mut is_noisy = vec![false; self.all.len()];
        let mut is_deterministic = true;
        let numbered: Vec<_> = self.all.iter().enumerate().collect();
        for ((one, ours), (other, theirs)) in
            pairs(&numbered).filter(|((_, ours), (_, theirs))| !self.exclude_each_other(ours, theirs))
        {
            (is_noisy[*one], is_noisy[*other]) = (true, true);
            let rules = ours.rule.zip(theirs.rule).filter(|(ours, theirs)| ours != theirs);
            is_deterministic &= rules.is_some_and(|(ours, theirs)| {
                exclude_each_other(grammar, &system.judgements, &system.rules[ours], &system.rules[theirs])
            });
        }
        let is_unfolded = |nth| self.all.iter().any(|entry| entry.rule == Some(nth) && entry.subject.var().is_none());
        let has_one_way = |(nth, rule): (usize, &Rule)| {
            let found = rule
                .lines
                .iter()
                .take(1)
                .filter(|line| matches!(line.work, Work::Find(Find::Context { .. })) && is_unfolded(nth))
                .count();
            self.plan.descent_of.contains_key(&nth)
                || is_single(&Rule { lines: rule.lines[found..].to_vec(), ..rule.clone() }, &system.judgements)
        };
        let unplanned: Vec<_> = self
            .rules()
            .filter(|(nth, _)| self.all.iter().all(|entry| entry.rule != Some(*nth)))
            .map(|(_, rule)| rule)
            .collect();
        self.plan.is_deterministic = is_deterministic
            && self.rules().all(has_one_way)
            && pairs(&unplanned).all(|(ours, theirs)| exclude_each_other(grammar, &system.judgements, ours, theirs));
        self.plan.has_narrow_hole = self.plan.descents.iter().any(|descent| descent.sort.is_some());
        // A step far below could take the subterm out of a subset that looks at more than its head.
        let looks_deep = |sort: SortId| {
            grammar
                .sort(sort)
                .subset()
                .is_some_and(|bit| grammar.forms.iter().flat_map(|form| &form.shapes).any(|(own, _)| *own == bit))
        };
        for (entry, is_noisy) in self.all.iter().zip(&mut is_noisy) {
            *is_noisy |=
                matches!(entry.action, Action::Descend(nth) if self.plan.descents[nth].sort.is_some_and(looks_deep));
        }
        let has_whole = self.all.iter().any(|entry| matches!(entry.action, Action::SearchWhole));
        for (entry, _) in self
            .all
            .iter_mut()
            .zip(is_noisy)
            .filter(|(entry, is_noisy)| *is_noisy && matches!(entry.action, Action::Descend(_)))
        {
            entry.action = if has_whole { Action::SearchWhole } else { Action::Search };
        }
        let case = |Entry { subject, hole, action, .. }: &Entry| Case {
            checks: subject
                .parts()
                .iter()
                .enumerate()
                .filter_map(|(nth, part)| Some((nth, Check::of(grammar, part)?)))
                .collect(),
            check: Check::of(grammar, subject)
                .filter(|check| subject.parts().is_empty() && !matches!(check, Check::Head(_))),
            hole: hole.clone(),
            action: action.clone(),
        };
        let with_head =
            |head| self.all.iter().filter(|entry| may_have(grammar, &entry.subject, head)).map(case).collect();
        self.plan.cases = (0..grammar.forms.len() as u16).map(Head).map(with_head).collect();
        self.plan
    }
}

fn anything() -> Pattern {
    Pattern::Var(Var { slot: usize::MAX, sort: SortId(0), is_narrow: false })
}

fn may_have(grammar: &Grammar, pattern: &Pattern, head: Head) -> bool {
    pattern
        .var()
        .map_or(pattern.head().is_none_or(|own| own == head), |var| !var.is_narrow || grammar.sort(var.sort).has(head))
}
