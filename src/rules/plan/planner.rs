//! Makes the plan from the rules of a step.
//!
//! A term may wait on the stack only if no other rule can apply to it while its subterm can step. So a descent that
//! overlaps another rule, as in `S₁ par S₂`, is replaced by a search.

use std::rc::Rc;

use super::axiom::{Axiom, Check, Split};
use super::table::{Action, Case, Descent, DescentId, Plan, Wrapper};
use crate::rules::syntax::{Computed, Grammar, Head, Path, Pattern, SortId, Subsets, Var};
use crate::rules::system::{Find, JudgementId, Line, Rule, RuleId, System, Work, overlap, pairs};

/// This is more than the number of parts of any form.
const PART_POSITIONS: u8 = 32;

/// A rule or a shape of a context, with what the shape of a term can tell about whether it applies.
struct Entry {
    subject: Pattern,
    /// The subterm that must be able to step.
    hole: Option<Path>,
    action: Action,
    rule: Option<RuleId>,
}

struct Planner<'a> {
    system: &'a System,
    grammar: &'a Grammar,
    rules: &'a [&'a Rule],
    plan: Plan,
    entries: Vec<Entry>,
}

pub fn plan(system: &Rc<System>, id: JudgementId) -> Plan {
    let judgement = system.judgement(id);
    let head = judgement.start.as_ref().and_then(|start| start.goal.pattern.parts()[0].head());
    let plan = Plan {
        system: system.clone(),
        judgement: id,
        wrapper: head.zip(judgement.subject.get(1)).map(|(head, nth)| Wrapper { head, position: usize::from(*nth) }),
        descents: (0..PART_POSITIONS).map(|nth| Descent::without_rule(Path::from_slice(&[nth]))).collect(),
        descent_of: Default::default(),
        has_context: false,
        is_deterministic: false,
        has_narrow_hole: false,
        cases: Vec::new(),
        inert_subsets: 0,
        inert_heads: Vec::new(),
    };
    let rules = &Vec::from_iter(system.rules_of(judgement));
    let mut planner = Planner { system, grammar: &system.grammar, rules, plan, entries: Vec::new() };
    match planner.shared_context() {
        Some(context) => planner.add_under_context(context),
        None => planner.add_rules(),
    }
    planner.find_inert();
    planner.finish()
}

impl Planner<'_> {
    /// Returns the context in which every rule finds its redex, if its shapes are one `□` and frames around itself.
    fn shared_context(&self) -> Option<SortId> {
        let sort = self.plan.context_of(self.rules.first()?)?.context.sort;
        let uses_it = |rule: &&Rule| {
            self.plan.context_of(rule).is_some_and(|found| found.context.sort == sort)
                && rule.premises().all(|premise| premise.judgement != self.plan.judgement)
        };
        let (holes, frames): (Vec<_>, Vec<_>) = self.grammar.sort(sort).shapes.iter().partition(|own| own.is_hole());
        let is_frame = |shape: &&Pattern| shape.vars().any(|var| var.sort == sort);
        (holes.len() == 1 && frames.iter().all(is_frame) && self.rules.iter().all(uses_it)).then_some(sort)
    }

    fn add_under_context(&mut self, context: SortId) {
        self.plan.has_context = true;
        for shape in self.grammar.sort(context).shapes.iter().filter(|shape| !shape.is_hole()) {
            let path = shape.path_to_gap(self.grammar);
            self.add_descent(Some(shape.replaced(&path, anything())), Descent::without_rule(path));
        }
        for rule in self.rules {
            let [Line { work: Work::Find(Find::Context { context, inner, .. }), .. }, lines @ ..] = &rule.lines[..]
            else {
                self.add(rule, vec![anything()], None, Action::SearchWhole);
                continue;
            };
            let refilled = self.plan.split(&rule.outputs[0].1).and_then(|result| match result.subject.computed()? {
                Computed::Plug { context: again, inner } if again.var() == Some(*context) => {
                    Some(Split { subject: inner, ..result })
                }
                _ => None,
            });
            if refilled.is_some() && rule.occurrences(*context) == 1 {
                let left = self.plan.split(&rule.inputs[0].1).map(|left| Split { subject: inner, ..left });
                self.add_other_rule(rule, left, lines, refilled);
            } else {
                self.add(rule, self.shapes(inner, lines), None, Action::SearchWhole);
            }
        }
    }

    fn add_rules(&mut self) {
        let descents: Vec<_> = self.rules.iter().map(|rule| (rule, self.as_descent(rule))).collect();
        for (rule, descent) in &descents {
            let has_pure_twin = |descent: &Descent| {
                let mut alike = descents.iter().filter(|(other, _)| other.inputs == rule.inputs);
                alike.any(|(_, twin)| twin.as_ref().is_some_and(|twin| twin.is_pure && twin.path == descent.path))
            };
            match (descent.clone(), self.plan.split(&rule.inputs[0].1)) {
                (Some(descent), Some(left)) if descent.is_pure => self.add_descent(Some(left.subject.clone()), descent),
                // This applies only when a step of the subterm leaves no term. The search then rises and finds it.
                (Some(descent), _) if has_pure_twin(&descent) => self.add_descent(None, descent),
                (_, left) => self.add_other_rule(rule, left, &rule.lines, self.plan.split(&rule.outputs[0].1)),
            }
        }
    }

    /// A rule is a descent if its only premise steps a subterm, with the rest of the configuration unchanged.
    fn as_descent(&self, rule: &Rule) -> Option<Descent> {
        let [Line { work: Work::Premise(premise), .. }] = &rule.lines[..] else { return None };
        let ([from, to], [(_, left)], [(_, right)]) = (&premise.parts[..], &rule.inputs[..], &rule.outputs[..]) else {
            return None;
        };
        let (outer, inner) = (self.plan.split(left)?, self.plan.split(from)?);
        let hole = inner.subject.var()?;
        let path = outer.subject.path_to_part(hole)?;
        let match_anything = |parts: &[&Pattern]| parts.iter().all(|part| part.matches_anything());
        let repeats_var = pairs(&Vec::from_iter(left.vars().chain(to.vars()))).any(|(one, other)| one == other);
        let keeps_rest = outer.rest == inner.rest && match_anything(&outer.rest);
        let is_pure = match (self.plan.split(to), self.plan.split(right)) {
            _ if premise.judgement != self.plan.judgement || repeats_var || !keeps_rest => return None,
            (Some(after), Some(whole)) => {
                let has_any_term = after.subject.var().is_some_and(|var| var.sort == self.grammar.base(hole.sort));
                let puts_back = *whole.subject == outer.subject.replaced(&path, after.subject.clone());
                (has_any_term && puts_back && match_anything(&after.rest) && whole.rest == after.rest)
                    .then_some(true)?
            }
            (None, _) if !self.may_be_wrapper(to) => false,
            _ => return None,
        };
        Some(Descent { path, rule: Some(rule.id), sort: hole.is_narrow.then_some(hole.sort), is_pure })
    }

    fn may_be_wrapper(&self, configuration: &Pattern) -> bool {
        self.plan.wrapper.is_none_or(|wrapper| overlap(self.grammar, configuration, &Pattern::form(wrapper.head, [])))
    }

    fn add(&mut self, rule: &Rule, subjects: Vec<Pattern>, hole: Option<Path>, action: Action) {
        let entry = |subject| Entry { subject, hole: hole.clone(), action: action.clone(), rule: Some(rule.id) };
        self.entries.extend(subjects.into_iter().map(entry));
    }

    /// Without a subject, the descent gets no entry, and is used only to show a step.
    fn add_descent(&mut self, subject: Option<Pattern>, descent: Descent) {
        let (id, hole, rule) = (DescentId(self.plan.descents.len()), Some(descent.path.clone()), descent.rule);
        self.plan.descent_of.extend(rule.map(|rule| (rule, id)));
        self.plan.descents.push(descent);
        self.entries.extend(subject.map(|subject| Entry { subject, hole, action: Action::Descend(id), rule }));
    }

    /// Compiles the rule to an axiom if that is possible, and otherwise leaves it to the search.
    fn add_other_rule(&mut self, rule: &Rule, left: Option<Split>, lines: &[Line], right: Option<Split>) {
        let Some(left) = left else {
            if self.may_be_wrapper(&rule.inputs[0].1) {
                self.add(rule, vec![anything()], None, Action::Search);
            }
            return;
        };
        if let Some(axiom) = right.and_then(|right| Axiom::compile(self.grammar, rule, &left, lines, &right)) {
            return self.add(rule, vec![left.subject.clone()], None, Action::Apply(axiom));
        }
        let mut steps = lines.iter().filter_map(Line::premise).filter(|premise| premise.judgement == rule.judgement);
        let hole = steps.find_map(|step| left.subject.path_to_part(self.plan.split(&step.parts[0])?.subject.var()?));
        self.add(rule, self.shapes(left.subject, lines), hole, Action::Search);
    }

    /// The shapes that the term must have. If the subject is only a metavariable, the rule's first line may tell more.
    fn shapes(&self, subject: &Pattern, lines: &[Line]) -> Vec<Pattern> {
        let narrower = subject.var().zip(lines.first()).and_then(|(var, first)| match &first.work {
            Work::Find(Find::Context { whole, context, inner }) if *whole == var => {
                self.grammar.sort(context.sort).shapes.iter().map(|shape| shape.plugged(inner)).collect()
            }
            Work::Premise(premise) if premise.judgement != self.plan.judgement => {
                let other = self.system.judgement(premise.judgement);
                let path = Pattern::form(other.head, premise.parts.clone()).path_to_part(var)?;
                let shape = |rule: &Rule| rule.conclusion.at(&path).filter(|shape| shape.head().is_some()).cloned();
                (!other.is_output[usize::from(path[0])]).then(|| self.system.rules_of(other).map(shape).collect())?
            }
            _ => None,
        });
        narrower.unwrap_or_else(|| vec![subject.clone()])
    }

    /// Assumes that every subset is inert, until one of its shapes shows otherwise. That is sound by induction.
    fn find_inert(&mut self) {
        self.plan.inert_heads = self.grammar.heads().map(|head| self.entries_for(head).next().is_none()).collect();
        self.plan.inert_subsets = Subsets::MAX;
        while let Some(bit) = self.grammar.sorts.iter().find_map(|sort| {
            let bit = sort.subset().filter(|bit| self.plan.inert_subsets & bit != 0)?;
            sort.shapes.iter().any(|shape| !self.is_inert(shape)).then_some(bit)
        }) {
            self.plan.inert_subsets &= !bit;
        }
    }

    fn entries_for(&self, head: Head) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |entry| match &entry.subject {
            Pattern::Var(var) => !var.is_narrow || self.grammar.sort(var.sort).has(head),
            subject => subject.head().is_none_or(|own| own == head),
        })
    }

    /// Whether no term that matches the pattern can step.
    fn is_inert(&self, pattern: &Pattern) -> bool {
        match pattern.var().map(|var| (var, self.grammar.sort(var.sort))) {
            Some((_, sort)) if let Some(bit) = sort.subset() => self.plan.inert_subsets & bit != 0,
            Some((var, sort)) => var.is_narrow && sort.each_head().all(|head| self.plan.inert_heads[head.index()]),
            None => pattern.computed().is_none() && self.entries.iter().all(|entry| self.never_applies(entry, pattern)),
        }
    }

    fn never_applies(&self, entry: &Entry, pattern: &Pattern) -> bool {
        !overlap(self.grammar, &entry.subject, pattern) || self.has_inert_hole(entry, pattern)
    }

    fn has_inert_hole(&self, entry: &Entry, pattern: &Pattern) -> bool {
        entry.hole.as_ref().and_then(|hole| pattern.at(hole)).is_some_and(|subterm| self.is_inert(subterm))
    }

    fn finish(mut self) -> Plan {
        let (mut is_contested, mut has_one_rule) = (vec![false; self.entries.len()], true);
        for (&(one, ours), &(other, theirs)) in pairs(&Vec::from_iter(self.entries.iter().enumerate())) {
            if !self.never_applies(ours, &theirs.subject) && !self.has_inert_hole(theirs, &ours.subject) {
                (is_contested[one], is_contested[other]) = (true, true);
                let rules = ours.rule.zip(theirs.rule).filter(|(ours, theirs)| ours != theirs);
                let rules = rules.map(|(ours, theirs)| (self.system.rule(ours), self.system.rule(theirs)));
                has_one_rule &= rules.is_some_and(|(ours, theirs)| self.system.exclude_each_other(ours, theirs));
            }
        }
        self.plan.is_deterministic = has_one_rule && self.rules_are_deterministic();
        self.plan.has_narrow_hole = self.plan.descents.iter().any(|descent| descent.sort.is_some());
        let needs_whole = self.entries.iter().any(|entry| matches!(entry.action, Action::SearchWhole));
        for (nth, is_contested) in is_contested.into_iter().enumerate() {
            if matches!(self.entries[nth].action, Action::Descend(id) if is_contested || self.has_fragile_sort(id)) {
                self.entries[nth].action = if needs_whole { Action::SearchWhole } else { Action::Search };
            }
        }
        let cases = |head| self.entries_for(head).map(|entry| entry.case(self.grammar)).collect();
        self.plan.cases = self.grammar.heads().map(cases).collect();
        self.plan
    }

    /// Whether each rule holds in only one way, and the rules that have no entry exclude each other.
    fn rules_are_deterministic(&self) -> bool {
        let entries_of = |id: RuleId| self.entries.iter().filter(move |entry| entry.rule == Some(id));
        let has_one_way = |rule: &&Rule| match &rule.lines[..] {
            _ if self.plan.descent_of.contains_key(&rule.id) => true,
            // The entries already stand for the ways to split the term.
            [Line { work: Work::Find(Find::Context { .. }), .. }, rest @ ..] => {
                entries_of(rule.id).any(|entry| entry.subject.var().is_none()) && self.system.hold_in_one_way(rest)
            }
            lines => self.system.hold_in_one_way(lines),
        };
        let unplanned: Vec<_> = self.rules.iter().filter(|rule| entries_of(rule.id).next().is_none()).collect();
        self.rules.iter().all(has_one_way)
            && pairs(&unplanned).all(|(ours, theirs)| self.system.exclude_each_other(ours, theirs))
    }

    /// If the subterm must stay in a subset that looks at more than its head, a step far below could take it out.
    fn has_fragile_sort(&self, id: DescentId) -> bool {
        let subset = self.plan.descent(id).sort.and_then(|sort| self.grammar.sort(sort).subset());
        self.grammar.forms.iter().flat_map(|form| &form.shapes).any(|(bit, _)| Some(*bit) == subset)
    }
}

impl Entry {
    fn case(&self, grammar: &Grammar) -> Case {
        let is_needed = |check: &Check| self.subject.parts().is_empty() && !matches!(check, Check::Head(_));
        let whole_check = Check::of(grammar, &self.subject).filter(is_needed);
        let part_checks = Check::of_each(grammar, self.subject.parts());
        Case { part_checks, whole_check, hole: self.hole.clone(), action: self.action.clone() }
    }
}

fn anything() -> Pattern {
    Pattern::Var(Var::any(usize::MAX))
}
