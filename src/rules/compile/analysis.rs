//! Works out the facts about each judgement that depend on all of its rules.

use crate::rules::syntax::{Head, Path, Pattern};
use crate::rules::system::{Judgement, Rule, RuleId, System, pairs};

pub fn analyse(system: &mut System) {
    for nth in 0..system.judgements.len() {
        system.judgements[nth].subject = subject(system, &system.judgements[nth]);
        system.judgements[nth].rules_by_head = rules_by_head(system, &system.judgements[nth]);
        system.judgements[nth].is_deterministic = has_exclusive_rules(system, &system.judgements[nth]);
    }
    while let Some(rule) = system.rules.iter().find(|rule| spoils_determinism(system, rule)) {
        system.judgements[rule.judgement.0].is_deterministic = false;
    }
    find_inference(&mut system.judgements, &system.rules);
    system.loops = system.rules.iter().filter_map(|rule| loop_head(system, rule)).map(Head::index).collect();
}

/// The subject is the place of the program in `start`, or else the input in which most of the rules have a form.
fn subject(system: &System, judgement: &Judgement) -> Path {
    let (grammar, form) = (&system.grammar, system.grammar.form(judgement.head));
    let program = judgement.start.as_ref().and_then(|start| start.goal.pattern.path_to(&|own| own.var().is_some()));
    let forms =
        |nth: &usize| system.rules_of(judgement).filter(|own| own.conclusion.parts()[*nth].var().is_none()).count();
    let is_term = |nth: &usize| !judgement.is_output[*nth] && grammar.sort(form.parts[*nth].sort).map().is_none();
    let part = (0..form.parts.len()).rev().filter(is_term).max_by_key(forms).unwrap_or(0);
    program.unwrap_or(Path::from_slice(&[part as u8]))
}

fn rules_by_head(system: &System, judgement: &Judgement) -> Vec<Vec<RuleId>> {
    let fits = |rule: &Rule, head| head == Head::UNKNOWN || subject_head(system, rule).is_none_or(|own| own == head);
    let fitting = |head| system.rules_of(judgement).filter(|rule| fits(rule, head)).map(|rule| rule.id).collect();
    system.grammar.heads().map(fitting).collect()
}

fn subject_head(system: &System, rule: &Rule) -> Option<Head> {
    rule.conclusion.at(&system.judgement(rule.judgement).subject).and_then(Pattern::head)
}

/// Whether a step is deterministic is decided by its plan, and not here.
fn has_exclusive_rules(system: &System, judgement: &Judgement) -> bool {
    let rules: Vec<_> = system.rules_of(judgement).collect();
    !judgement.is_step() && pairs(&rules).all(|(ours, theirs)| system.exclude_each_other(ours, theirs))
}

/// A judgement is not deterministic after all if one of its rules can hold in several ways.
fn spoils_determinism(system: &System, rule: &Rule) -> bool {
    system.judgement(rule.judgement).is_deterministic && !system.hold_in_one_way(&rule.lines)
}

/// Unknowns go into premises and come back out of them, so inference spreads in both directions.
fn find_inference(judgements: &mut [Judgement], rules: &[Rule]) {
    rules.iter().for_each(|rule| judgements[rule.judgement.0].infers |= rule.makes_unknowns);
    let links = || rules.iter().flat_map(|rule| rule.premises().map(|premise| (rule.judgement.0, premise.judgement.0)));
    while let Some((one, other)) = links().find(|(one, other)| judgements[*one].infers != judgements[*other].infers) {
        (judgements[one].infers, judgements[other].infers) = (true, true);
    }
}

/// A form is a loop if a rule builds it again, unless it is a value or binds a name.
fn loop_head(system: &System, rule: &Rule) -> Option<Head> {
    let head = subject_head(system, rule).filter(|_| system.repeats_subject(rule))?;
    (system.grammar.form(head).subsets == 0 && !system.grammar.form(head).binds()).then_some(head)
}
