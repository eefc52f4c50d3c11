//! The machines against a plain search, and the printer against the parser, on random terms of every rule file.

#![allow(clippy::disallowed_methods)]

use std::rc::Rc;

use fastrand::Rng;
use smallvec::smallvec;

use super::compile::compile;
use super::derivation::Deriving;
use super::engine::{Bench, Bindings, Serials, Slots};
use super::file::{Declarations, Outline};
use super::program::{Program, Script};
use super::rule::{Line, Work};
use super::steps::Steps;
use super::system::System;
use super::term::{Origin, Term};
use super::testing::random::Stock;
use crate::kernel::semantics::{Detail, Machine, Outcome, Program as _, Settings, aimed};
use crate::kernel::syntax::Source;
use crate::kernel::text::{Charset, Notation};

const CASES: usize = 250;
const STEPS: usize = 12;
const DEEPEST: usize = 14;

/// Each bundled file, and each of the tests' own.
fn systems() -> impl Iterator<Item = (String, Rc<System>)> {
    fn outlines(path: &std::path::Path) -> Vec<Outline> {
        let outline = Outline::read(&Rc::new(Source::new("", &std::fs::read_to_string(path).unwrap()))).unwrap();
        let bases: Vec<_> =
            outline.extends.iter().flat_map(|base| outlines(&path.with_file_name(base.text()))).collect();
        bases.into_iter().chain([outline]).collect()
    }
    let files = ["assets/rules", "tests/rules"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap());
    files.map(|file| file.unwrap().path()).map(|path| {
        (path.display().to_string(), Rc::new(compile(&Declarations::of(outlines(&path)).unwrap()).unwrap()))
    })
}

fn script(system: &Rc<System>) -> Rc<Script> {
    Rc::new(Script::new(system, 100_000, Vec::new(), Vec::new(), Default::default()))
}

/// The first goal of a run, for each of many random programs.
fn goals(script: &Rc<Script>, judgement: usize) -> Vec<Term> {
    let (stock, rng) = (Stock::new(&script.system.grammar), &mut Rng::with_seed(7));
    let sort = script.system.judgements[judgement].start.as_ref().unwrap().program.sort;
    (0..CASES)
        .map(|nth| script.goal(judgement, &stock.term(rng, sort, nth % 14).unwrap(), &mut Serials::default()).unwrap())
        .collect()
}

/// A derived judgement, and its rules, each before those of its premises.
type Derived = (Term, Bindings, Vec<String>);

/// Every rule in turn, and every premise by recursion. `None` where it goes too deep.
fn plainly(system: &System, judgement: usize, goal: &Term, bindings: &Bindings, depth: usize) -> Option<Vec<Derived>> {
    fn bench<T>(
        system: &System,
        (slots, bindings, _): &mut (Slots, Bindings, Vec<String>),
        work: impl FnOnce(&mut Bench) -> T,
    ) -> T {
        Bench::outside_run(&system.grammar, slots, bindings, work)
    }
    let mut all = Vec::new();
    for rule in system.judgements[judgement].rules.iter().map(|nth| &system.rules[*nth]) {
        let mut ways =
            vec![(smallvec![Term::Unset; rule.letters.len()], bindings.clone(), vec![rule.text.name.to_string()])];
        ways.retain_mut(|way| {
            bench(system, way, |bench| rule.given.iter().all(|(nth, part)| bench.matches(part, &goal.parts()[*nth])))
        });
        for Line { work, .. } in &rule.lines {
            for mut way in std::mem::take(&mut ways) {
                match work {
                    Work::Test(test) => {
                        ways.extend(bench(system, &mut way, |bench| bench.test(test).is_ok()).then_some(way))
                    }
                    Work::Find(find) => ways.extend(
                        bench(system, &mut way, |bench| bench.find(find))
                            .into_iter()
                            .map(|(slots, bindings)| (slots, bindings, way.2.clone())),
                    ),
                    Work::Premise(premise) => {
                        let inner = &system.judgements[premise.judgement];
                        let parts = premise.parts.iter().zip(&inner.gives).map(|(part, gives)| {
                            if *gives { Some(Term::Unset) } else { bench(system, &mut way, |bench| bench.make(part)) }
                        });
                        let goal =
                            Term::node(&system.grammar, inner.head, parts.collect::<Option<_>>()?, Origin::default());
                        for (answer, bindings, names) in
                            plainly(system, premise.judgement, &goal, &way.1, depth.checked_sub(1)?)?
                        {
                            let mut way = (
                                way.0.clone(),
                                bindings,
                                [way.2.clone(), if inner.is_aside { Vec::new() } else { names }].concat(),
                            );
                            let mut results = inner.results(&premise.parts).zip(inner.results(answer.parts()));
                            ways.extend(
                                bench(system, &mut way, |bench| results.all(|(part, term)| bench.matches(part, term)))
                                    .then_some(way),
                            );
                        }
                    }
                }
            }
        }
        for mut way in ways {
            let mut conclusion = goal.clone();
            for (nth, part) in &rule.gives {
                conclusion.put_at(&system.grammar, &[*nth as u8], bench(system, &mut way, |bench| bench.make(part))?);
            }
            all.push((conclusion, way.1, way.2));
        }
    }
    Some(all)
}

#[test]
fn the_fast_steps_are_those_of_a_plain_search() {
    for (name, system) in systems() {
        let (script, mut taken) = (script(&system), 0);
        let steps: Vec<_> = system.semantics().filter(|nth| system.judgements[*nth].is_step()).collect();
        for (judgement, mut goal) in
            steps.iter().flat_map(|nth| goals(&script, *nth).into_iter().map(|goal| (*nth, goal)))
        {
            let mut machine = Steps::new(&script, judgement, &goal.parts()[0]);
            for step in 0..STEPS {
                let Some(due) = plainly(&system, judgement, &goal, &Bindings::default(), DEEPEST) else { break };
                let context = format!("{name}: {}", script.printer().judgement(&goal).print(Charset::Unicode));
                assert_eq!(
                    machine.configuration(Notation::default()).whole.print(Charset::Unicode),
                    script.printer().plain(&goal.parts()[0]).doc().print(Charset::Unicode)
                );
                let ways = aimed(&machine).filter_map(|mut own| {
                    let rules: Vec<_> = own.view().rules().map(|rule| rule.name.to_string()).collect();
                    own.step().ok().map(|()| (own, rules))
                });
                let ways: Vec<_> = ways.collect();
                assert_eq!(ways.len(), due.len(), "{context}");
                for ((after, rules), (conclusion, _, names)) in ways.iter().zip(&due) {
                    assert!(
                        after.whole() == conclusion.parts()[1] && rules == names,
                        "{context}: {rules:?}, and not {names:?}"
                    );
                }
                let Some((next, _)) = ways.into_iter().cycle().nth(step) else {
                    assert!(
                        [Outcome::Done, Outcome::Stuck].contains(&machine.step().unwrap_err().outcome),
                        "{context}"
                    );
                    break;
                };
                goal.put_at(&system.grammar, &[0], next.whole());
                (machine, taken) = (*next, taken + 1);
            }
        }
        assert!(steps.is_empty() || taken >= 20, "{name} took only {taken} steps");
    }
}

#[test]
fn a_derivation_is_the_first_that_a_plain_search_finds() {
    for (name, system) in systems() {
        let script = script(&system);
        for judgement in system.semantics().filter(|nth| !system.judgements[*nth].is_step()) {
            for goal in goals(&script, judgement) {
                let Some(due) = plainly(&system, judgement, &goal, &Bindings::default(), DEEPEST / 2) else { continue };
                let due = due.first().map(|(conclusion, bindings, _)| {
                    let results = system.judgements[judgement].results(conclusion.parts());
                    script
                        .printer()
                        .knowing(bindings)
                        .lettering(results.chain([conclusion]))
                        .judgement(conclusion)
                        .print(Charset::Unicode)
                });
                for detail in [Detail::Result, Detail::Full] {
                    let mut machine = Deriving::new(&script, judgement, goal.clone(), Serials::default(), detail);
                    let ending = std::iter::repeat_with(|| machine.step()).find_map(Result::err).unwrap();
                    let found = (ending.outcome == Outcome::Done)
                        .then(|| machine.configuration(Notation::default()).whole.print(Charset::Unicode));
                    assert_eq!(found, due, "{name}: {}", ending.message);
                }
            }
        }
    }
}

#[test]
fn terms_read_back_as_themselves_and_need_each_of_their_brackets() {
    for (name, system) in systems() {
        let (script, first) = (script(&system), system.semantics().next().unwrap());
        let read = |text: &str| {
            Program::read(&system, &Source::new("", text), &Settings::default())
                .map(|program| program.ast().print(Charset::Unicode))
        };
        for goal in goals(&script, first) {
            let term = system.judgements[first].subject_of(&goal);
            let (text, due) = (
                script.printer().plain(term).doc().print(Charset::Unicode),
                super::program::ast(&script, term).print(Charset::Unicode),
            );
            assert_eq!(read(&text).map_err(|error| error.summary()).as_ref(), Ok(&due), "{name}: {text}");
            let mut open = Vec::new();
            for (end, sign) in text.match_indices(['(', ')']) {
                let Some(start) = (if sign == "(" {
                    open.push(end);
                    None
                } else {
                    open.pop()
                }) else {
                    continue;
                };
                let bare = format!("{} {} {}", &text[..start], &text[start + 1..end], &text[end + 1..]);
                assert!(
                    text.contains(['-', '□']) || read(&bare).ok().as_ref() != Some(&due),
                    "{name}: {text} reads as {bare}"
                );
            }
        }
    }
}
