//! Reads a program, and decides whether it is a term, a configuration or a judgement.

use std::rc::Rc;

use super::Program;
use super::lower::Lowering;
use crate::kernel::semantics::{ParseReport, Settings};
use crate::kernel::syntax::{Diagnostic, Parsed, Source};
use crate::rules::info::ProgramInfo;
use crate::rules::matching::MapNumbers;
use crate::rules::parser::{Start, Text};
use crate::rules::plan::Plans;
use crate::rules::search::Budget;
use crate::rules::syntax::{Head, Map, Origin, Pattern, Term};
use crate::rules::system::{Judgement, System};

/// A search within one step may open this many goals, or as many as `--max-steps` allows if that is more.
const LEAST_GOALS: u64 = 1_000_000;

/// Lists the ways to read a program, each with its judgement. A term of the default semantics comes first.
pub fn starts(system: &System) -> Vec<(Start, &Judgement)> {
    let term_of = |sort| Start::Term(system.grammar.base(sort));
    let mut starts: Vec<_> = system.semantics().map(|(own, start)| (term_of(start.program.sort), own)).collect();
    for (judgement, _) in system.semantics() {
        let (form, is_output) = (system.grammar.form(judgement.head), &judgement.is_output);
        starts.push((term_of(if judgement.is_step() { form.parts[0].sort } else { form.sort }), judgement));
        // A judgement whose outputs all come last may be written without them.
        let inputs = is_output.iter().take_while(|is_output| !**is_output).count();
        if !judgement.is_step() && (1..is_output.len()).contains(&inputs) && !is_output[inputs..].contains(&false) {
            starts.push((Start::Question(judgement.head, inputs), judgement));
        }
    }
    let mut seen = rustc_hash::FxHashSet::default();
    starts.into_iter().filter(|(start, _)| seen.insert(*start)).collect()
}

pub fn read(system: &Rc<System>, plans: &Rc<Plans>, source: &Source, settings: &Settings) -> Parsed<Program> {
    let (grammar, starts, size) = (&system.grammar, starts(system), source.text().len());
    let text = Text { source: source.text(), ..Text::default() };
    let tree = system.program_parser().parse(grammar, text, starts.iter().map(|(start, _)| *start).collect())?;
    let (_, judgement) = *starts.iter().find(|(start, _)| *start == tree.start).expect("one of the starts read it");
    let info = ProgramInfo::new(system, Budget { goals: settings.max_steps.unwrap_or(0).max(LEAST_GOALS) });
    let mut lowering = Lowering { grammar, info, map_numbers: MapNumbers::COUNTING, blanks: Vec::new() };
    let term = lowering.term(tree.root())?;
    let Lowering { mut info, mut map_numbers, blanks, .. } = lowering;
    let start = judgement.start.as_ref().expect("a semantics has a start");
    let (mut goal, blanks_allowed) = match tree.start {
        Start::Term(sort) if sort == grammar.base(start.program.sort) => (None, 0),
        _ if judgement.is_step() => (Some(judgement.step_goal(grammar, term.clone(), Origin::NOWHERE)), 0),
        Start::Question(..) => (Some(judgement.without_outputs(grammar, &term)), 0),
        _ => (Some(term.clone()), judgement.outputs(term.parts()).filter(|part| !part.is_set()).count()),
    };
    if blanks.len() > blanks_allowed {
        let error = Diagnostic::syntax(blanks[0], "`?` can only stand for what a judgement gives");
        return Err(error.hint("write a term here"));
    }
    let subject = goal.as_ref().map_or(Some(term), |goal| subject_like_start(judgement, &start.goal.pattern, goal));
    if let Some(inputs) = goal.as_ref().map(|goal| judgement.without_outputs(grammar, goal)) {
        info.maps = system.outer_parts(&inputs).filter(|part| part.as_map().is_some()).cloned().collect();
    }
    if !settings.start.is_empty() {
        let map = map_numbers.give_next(take_map_to_set(&mut info, settings)?);
        goal = goal.map(|goal| with_map(system, judgement, &goal, &map));
        info.maps.insert(0, map);
    }
    let report =
        ParseReport { notes: system.warnings.clone(), is_configuration: goal.is_some(), ..ParseReport::default() };
    let (info, plans, goal) = (Rc::new(info), plans.clone(), goal.map(|goal| (judgement.id, goal)));
    Ok(Program { info, plans, subject, goal, map_numbers, size, span: tree.root().span(), report })
}

/// Returns the goal's subject, if the forms on the way to it are those of the `start` line.
fn subject_like_start(judgement: &Judgement, start: &Pattern, goal: &Term) -> Option<Term> {
    let mut on_the_way = (1..judgement.subject.len()).map(|depth| &judgement.subject[..depth]);
    let head_at = |path| (goal.existing_prefix(path) == path).then(|| goal.at(path).head());
    let is_alike = on_the_way.all(|path| head_at(path) == start.at(path).and_then(Pattern::head));
    is_alike.then(|| judgement.subject_of(goal).clone())
}

/// Finds the first map from names to integers that a run starts with, and adds the entries of `--set` to it.
fn take_map_to_set(info: &mut ProgramInfo, settings: &Settings) -> Parsed<Map> {
    let (system, grammar) = (&info.system, &info.system.grammar);
    let mut sorts =
        system.semantics().flat_map(|(own, _)| system.start_maps(own)).filter_map(|head| grammar.map_sort(head));
    let has = |sort, head| grammar.sort(sort).has(head);
    let Some(sort) = sorts.find(|map| has(grammar.base(map.key), Head::NAME) && has(map.value, Head::INTEGER)) else {
        let hint = "it needs a `start` line with a map from names to integers, as in `start ⟨e, {}⟩`";
        return Err(Diagnostic::input("--set has no map to put these in").hint(hint));
    };
    let old = info.maps.iter().position(|map| map.head() == sort.head).map(|position| info.maps.remove(position));
    let old = old.iter().filter_map(Term::as_map).flat_map(|map| map.entries.iter().cloned());
    let new = settings.start.iter().map(|(name, n)| (grammar.name(*name), Term::integer(n.clone(), Origin::NOWHERE)));
    Ok(Map::of(grammar, sort.head, old.chain(new)))
}

/// Puts the map in place of each map of its sort among the goal's inputs.
fn with_map(system: &System, judgement: &Judgement, goal: &Term, map: &Term) -> Term {
    let swap = |part: &Term| if part.head() == map.head() { map.clone() } else { part.clone() };
    let parts = goal.parts().iter().zip(&judgement.is_output).map(|(part, is_output)| match part.head() {
        _ if *is_output => part.clone(),
        head if system.is_configuration(head) => {
            part.with_parts(&system.grammar, part.parts().iter().map(swap).collect())
        }
        _ => swap(part),
    });
    goal.with_parts(&system.grammar, parts.collect())
}
