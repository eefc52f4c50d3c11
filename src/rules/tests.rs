//! Compares the machines with a plain search, and the printer with the parser, on random terms of every rule file.

#![allow(clippy::disallowed_methods)]

use std::cell::Cell;
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::Path;
use std::rc::Rc;

use fastrand::Rng;

use super::derivation::Deriving;
use super::file::{Outline, merge};
use super::info::ProgramInfo;
use super::matching::{Assignment, Bindings, MapNumbers};
use super::plan::Plans;
use super::print::Printer;
use super::search::Budget;
use super::steps::Steps;
use super::syntax::{Origin, Term};
use super::system::{Judgement, Line, Rule, System, Work};
use super::testing::random::RandomTerms;
use super::{compile, program};
use crate::kernel::data::deep;
use crate::kernel::semantics::{Detail, Machine, Outcome, Program as _, Settings, Watch, aimed};
use crate::kernel::syntax::Source;
use crate::kernel::text::Charset::Unicode;
use crate::kernel::text::Notation;

const CASES: usize = 250;
const STEPS: usize = 12;

fn load(path: &Path) -> Rc<ProgramInfo> {
    fn outlines(path: &Path) -> Vec<Outline> {
        let outline = Outline::read(&Rc::new(Source::new("", &std::fs::read_to_string(path).unwrap()))).unwrap();
        let bases = outline.extends.iter().flat_map(|base| outlines(&path.with_file_name(base.text())));
        Vec::from_iter(bases).into_iter().chain([outline]).collect()
    }
    let all = merge(outlines(&Path::new(env!("CARGO_MANIFEST_DIR")).join(path))).unwrap();
    let system = compile::compile(&all).unwrap();
    Rc::new(ProgramInfo::new(&Rc::new(system), Budget { goals: 100_000 }))
}

/// Yields each bundled file, and each of the tests' own.
fn languages() -> impl Iterator<Item = (String, Rc<ProgramInfo>)> {
    let folders = ["assets/rules", "tests/rules"].map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let paths = folders.into_iter().flat_map(|folder| folder.read_dir().unwrap()).map(|file| file.unwrap().path());
    paths.map(|path| (path.display().to_string(), load(&path)))
}

/// Makes the first goal of a run, for each of many random programs. One in fifty is large.
fn goals(info: &ProgramInfo, judgement: &Judgement) -> Vec<Term> {
    let (random, rng) = (RandomTerms::new(&info.system.grammar), &mut Rng::with_seed(7));
    let sort = judgement.start.as_ref().unwrap().program.sort;
    let programs = (0..CASES).map(|nth| random.term(rng, sort, if nth % 50 == 49 { 100 } else { nth % 14 }).unwrap());
    programs.map(|program| info.start_goal(judgement, &program, &mut MapNumbers::default()).unwrap()).collect()
}

/// Tries every rule in turn, and every premise by recursion. It has no limit on depth.
struct PlainSearch<'a> {
    system: &'a System,
    goals_left: Cell<usize>,
}

/// A conclusion, its bindings, and the names of its rules in reading order.
type Derived = (Term, Bindings, Vec<String>);
/// The values of a rule's metavariables, and the names of the rules so far.
type Partial = (Assignment, Vec<String>);
type Then<'a, T> = &'a mut dyn FnMut(T) -> ControlFlow<()>;

impl PlainSearch<'_> {
    /// Returns `None` if the search needs more goals than that.
    fn answers(system: &System, goal: &Term, most: usize, goals: usize) -> Option<Vec<Derived>> {
        let (search, mut all) = (PlainSearch { system, goals_left: Cell::new(goals) }, Vec::new());
        let end = search.goal(goal, &Bindings::default(), &mut |derived| {
            all.push(derived);
            if all.len() < most { Continue(()) } else { Break(()) }
        });
        (end.is_continue() || all.len() == most).then_some(all)
    }

    fn goal(&self, goal: &Term, bindings: &Bindings, then: Then<Derived>) -> ControlFlow<()> {
        let (grammar, Some(left)) = (&self.system.grammar, self.goals_left.get().checked_sub(1)) else {
            return Break(());
        };
        self.goals_left.set(left);
        self.system.rules_of(self.system.judgement_of(goal)).try_for_each(|rule: &Rule| {
            let mut values = Assignment::unset(rule.letters.len(), bindings.clone());
            if !rule.inputs.iter().all(|(nth, input)| values.matcher(grammar).matches(input, &goal.parts()[*nth])) {
                return Continue(());
            }
            self.lines(&rule.lines, (values, vec![rule.name().to_owned()]), &mut |(mut values, names)| {
                let mut conclusion = goal.clone();
                for (nth, output) in &rule.outputs {
                    conclusion.put_at(grammar, &[*nth as u8], values.matcher(grammar).build(output).unwrap());
                }
                deep(|| then((conclusion, values.bindings, names)))
            })
        })
    }

    fn lines(&self, lines: &[Line], (mut values, names): Partial, then: Then<Partial>) -> ControlFlow<()> {
        let (grammar, [line, rest @ ..]) = (&self.system.grammar, lines) else { return then((values, names)) };
        let ways = match &line.work {
            Work::Test(test) => Vec::from_iter(values.matcher(grammar).test(test).is_ok().then_some(values)),
            Work::Find(find) => values.matcher(grammar).find(find),
            Work::Premise(premise) => {
                let judgement = self.system.judgement(premise.judgement);
                let part = |(part, is_output): (_, &bool)| {
                    if *is_output { Term::Unset } else { values.matcher(grammar).build(part).unwrap() }
                };
                let parts = premise.parts.iter().zip(&judgement.is_output).map(part).collect();
                let resume = &mut |(answer, bindings, more): Derived| {
                    let mut values = Assignment { slots: values.slots.clone(), bindings };
                    let names = names.iter().chain(more.iter().filter(|_| !judgement.is_aside)).cloned().collect();
                    let fits = values.matcher(grammar).matches_outputs(judgement, premise, &answer);
                    if fits { self.lines(rest, (values, names), then) } else { Continue(()) }
                };
                let goal = Term::node(grammar, judgement.head, parts, Origin::NOWHERE);
                return deep(|| self.goal(&goal, &values.bindings, resume));
            }
        };
        ways.into_iter().try_for_each(|values| self.lines(rest, (values, names.clone()), then))
    }
}

#[test]
fn the_fast_steps_are_those_of_a_plain_search() {
    for (name, info) in languages() {
        let (system, plans, printer) = (&*info.system, Plans::new(&info.system), Printer::new(&info));
        for (judgement, _) in system.semantics().filter(|(judgement, _)| judgement.is_step()) {
            let mut taken = 0;
            for mut goal in goals(&info, judgement) {
                let mut machine = Steps::new(&info, plans.get(judgement.id), &goal.parts()[0]);
                for step in 0..STEPS {
                    let shown = printer.plain(&goal.parts()[0]).doc().print(Unicode);
                    assert_eq!(machine.configuration(Notation::default()).whole.print(Unicode), shown, "{name}");
                    let due = PlainSearch::answers(system, &goal, usize::MAX, 100_000).expect("no case is skipped");
                    let ways = aimed(&machine).filter_map(|mut way| {
                        let rules: Vec<_> = way.view().rules().map(|rule| rule.name.to_string()).collect();
                        way.step().ok().map(|()| (way, rules))
                    });
                    let ways: Vec<_> = ways.collect();
                    assert_eq!(ways.len(), due.len(), "{name}: {shown}");
                    for ((after, rules), (conclusion, _, names)) in ways.iter().zip(&due) {
                        assert!(after.whole() == conclusion.parts()[1], "{name}: {shown}");
                        assert_eq!(rules, names, "{name}: {shown}");
                    }
                    let Some((next, _)) = ways.into_iter().cycle().nth(step) else {
                        let outcome = machine.step().unwrap_err().outcome;
                        assert!([Outcome::Done, Outcome::Stuck].contains(&outcome), "{name}: {shown}");
                        break;
                    };
                    goal.put_at(&system.grammar, &[0], next.whole());
                    (machine, taken) = (*next, taken + 1);
                }
            }
            assert!(taken >= 20, "{name} took only {taken} steps");
        }
    }
}

#[test]
fn a_derivation_is_the_first_that_a_plain_search_finds() {
    for (name, info) in languages() {
        for (judgement, _) in info.system.semantics().filter(|(judgement, _)| !judgement.is_step()) {
            let (mut derived, mut endless) = (0, 0);
            for goal in goals(&info, judgement) {
                let [found, with_proof] = [Detail::Result, Detail::Full].map(|detail| {
                    let mut machine = Deriving::new(&info, goal.clone(), MapNumbers::default(), detail);
                    let (_, ending) = machine.run(500, Watch::Nothing);
                    let outcome = ending.filter(|ending| ending.outcome != Outcome::Limit)?.outcome;
                    let conclusion = machine.configuration(Notation::default()).whole.print(Unicode);
                    Some((outcome == Outcome::Done).then_some(conclusion))
                });
                // If the machine does not end, neither may the plain search, with far fewer goals than the machine had.
                let due = PlainSearch::answers(&info.system, &goal, 1, if found.is_some() { 100_000 } else { 100 });
                let print = |(conclusion, bindings, _): &Derived| {
                    let unknowns_first = judgement.outputs(conclusion.parts()).chain([conclusion]);
                    Printer::knowing(&info, bindings).lettering(unknowns_first).judgement(conclusion).print(Unicode)
                };
                let (due, shown) = (due.map(|all| all.first().map(print)), Printer::new(&info).judgement(&goal));
                assert_eq!([&found, &with_proof], [&due; 2], "{name}: {shown}");
                (derived, endless) = (derived + found.iter().flatten().count(), endless + usize::from(found.is_none()));
            }
            assert!(derived >= 25 && endless <= CASES / 5, "{name}: {derived} were derived, and {endless} did not end");
        }
    }
}

/// Returns the positions of each pair of parentheses.
fn parentheses(text: &str) -> Vec<(usize, usize)> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for (position, sign) in text.match_indices(['(', ')']) {
        if sign == "(" { open.push(position) } else { pairs.extend(open.pop().zip(Some(position))) }
    }
    pairs
}

#[test]
fn terms_read_back_as_themselves_and_need_each_of_their_parentheses() {
    for (name, info) in languages() {
        let (plans, (judgement, _)) = (Plans::new(&info.system), info.system.semantics().next().unwrap());
        let has_minus = info.system.grammar.forms.iter().any(|form| form.skeleton() == "_-_");
        let read = |text: &str| {
            let program = program::read(&info.system, &plans, &Source::new("", text), &Settings::default());
            program.map(|program| program.ast().print(Unicode)).map_err(|error| error.summary())
        };
        for term in
            goals(&info, judgement).iter().map(|goal| judgement.subject_of(goal)).filter(|term| term.has_at_most(60))
        {
            let text = Printer::new(&info).plain(term).doc().print(Unicode);
            let due = Ok(program::ast(&info, term).print(Unicode));
            assert_eq!(read(&text), due, "{name}: {text}");
            for (start, end) in parentheses(&text) {
                let inside = &text[start + 1..end];
                let bare = format!("{} {inside} {}", &text[..start], &text[end + 1..]);
                // `f (-1)` keeps its parentheses for the reader, even if the language has no subtraction.
                let is_for_reader = !has_minus && inside.parse::<i64>().is_ok_and(i64::is_negative);
                assert!(is_for_reader || read(&bare) != due, "{name}: {text} reads as {bare}");
            }
        }
    }
}

#[test]
fn a_prediction_may_leave_out_the_question_mark_or_the_context() {
    let judgements = |file: &str, semantics: &str, text: &str| {
        let info = load(&Path::new("assets/rules").join(file));
        let program =
            program::read(&info.system, &Plans::new(&info.system), &Source::new("", text), &Settings::default());
        let mut machine = program.unwrap().start(semantics, Detail::Full).unwrap();
        std::iter::from_fn(move || {
            let configuration = machine.configuration(Notation::default());
            let judgement = configuration.judgement.unwrap();
            assert_eq!(judgement.doc().print(Unicode), configuration.whole.print(Unicode));
            machine.step().ok()?;
            Some(judgement.question().unwrap_or(judgement.without_context()).print(Unicode))
        })
    };
    assert!(judgements("stlc.rules", "types", "λx:Bool. x").eq(["⊢ λx:Bool. x", "x:Bool ⊢ x", "x : Bool"]));
    assert!(judgements("while.rules", "natural", "skip; skip").take(3).eq([
        "⟨skip; skip, {}⟩",
        "⟨skip, {}⟩",
        "⟨skip, {}⟩ → {}"
    ]));
}
