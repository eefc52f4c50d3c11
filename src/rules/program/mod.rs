//! A program in a language that a file defines: a term, a whole configuration, or a whole judgement.

mod read;
mod script;

use std::rc::Rc;

use self::read::Lowering;
pub use self::script::{Script, arrow};
use super::derivation::Deriving;
use super::engine::Serials;
use super::grammar::{Head, Item};
use super::parser::{Start, Text};
use super::steps::Steps;
use super::system::System;
use super::term::{Map, Origin, Term};
use crate::kernel::data::Rows;
use crate::kernel::semantics::{self, Detail, Inspect, Machine, Outcome, ParseReport, Settings, Watch};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Source, Span};
use crate::kernel::text::{Doc, doc};

/// For a search within one step, unless `--max-steps` allows more.
const LEAST_FUEL: u64 = 1_000_000;
/// The steps that a check may take, and so many more for each phrase of the program.
const CHECK_STEPS: (u64, u64) = (300_000, 100);

pub struct Program {
    script: Rc<Script>,
    /// `None` if it is a configuration that has no term.
    subject: Option<Term>,
    /// The judgement that it is a whole configuration or a whole goal of, and that goal.
    whole: Option<(usize, Term)>,
    serials: Serials,
    size: u64,
    span: Span,
    report: ParseReport,
}

/// What a text may be read as, each with its judgement: the default semantics' term first.
pub fn starts(system: &System) -> Vec<(Start, usize)> {
    let (grammar, mut starts) = (&system.grammar, Vec::<(Start, usize)>::new());
    let terms = system
        .semantics()
        .filter_map(|nth| Some((Start::Term(grammar.base(system.judgements[nth].start.as_ref()?.program.sort)), nth)));
    let wholes = system.semantics().flat_map(|nth| {
        let (judgement, form) = (&system.judgements[nth], grammar.form(system.judgements[nth].head));
        let opening = judgement
            .gives
            .iter()
            .position(|gives| *gives)
            .filter(|first| *first > 0 && judgement.gives[*first..].iter().all(|gives| *gives));
        match judgement.is_step() {
            true => [Some(Start::Term(grammar.base(form.parts[0].sort))), None],
            false => [Some(Start::Term(form.sort)), opening.map(|first| Start::Opening(judgement.head, first))],
        }
        .map(|start| Some((start?, nth)))
    });
    for (start, nth) in terms.chain(wholes.flatten()) {
        if starts.iter().all(|(known, _)| *known != start) {
            starts.push((start, nth));
        }
    }
    starts
}

impl Program {
    pub fn read(system: &Rc<System>, source: &Source, settings: &Settings) -> Parsed<Program> {
        let (grammar, starts, span) = (&system.grammar, starts(system), Span::new(0, source.text().len()));
        let tree = system.parser().parse(
            grammar,
            Text { source, span, signs: &[], is_context: false },
            starts.iter().map(|(start, _)| *start),
        )?;
        let nth = starts.iter().find(|(start, _)| *start == tree.start).map_or(0, |(_, nth)| *nth);
        let mut lowering = Lowering {
            grammar,
            spans: Vec::new(),
            serials: Serials::COUNTING,
            names: Default::default(),
            blanks: Vec::new(),
        };
        let (read, judgement, span) = (lowering.term(tree.root())?, &system.judgements[nth], tree.root().span());
        let start = judgement.start.as_ref().expect("a semantics has a start");
        let goal = match tree.start {
            Start::Term(sort) if sort == grammar.base(start.program.sort) => None,
            _ if judgement.is_step() => {
                let parts = [read.clone()].into_iter().chain(judgement.gives.iter().skip(1).map(|_| Term::Unset));
                Some(Term::node(grammar, judgement.head, parts.collect(), Origin::default()))
            }
            Start::Opening(..) => Some(judgement.asking(grammar, &read)),
            _ => Some(read.clone()),
        };
        let asked = goal.iter().flat_map(|goal| judgement.results(goal.parts())).filter(|part| !part.is_set()).count();
        let may_ask = !judgement.is_step() && matches!(tree.start, Start::Term(_));
        if let Some(blank) = lowering.blanks.first().filter(|_| !may_ask || lowering.blanks.len() > asked) {
            return Err(
                Diagnostic::syntax(*blank, "`?` can only stand for what a judgement gives").hint("write a term here")
            );
        }
        let is_like_start = |goal: &&Term| {
            (1..judgement.subject.len()).all(|depth| {
                let path = &judgement.subject[..depth];
                path.iter().try_fold(*goal, |term, nth| term.parts().get(usize::from(*nth))).map(Term::head)
                    == start.scheme.pattern.at(path).and_then(|own| own.head())
            })
        };
        let subject = goal
            .as_ref()
            .map_or(Some(&read), |goal| Some(goal).filter(is_like_start).map(|goal| judgement.subject_of(goal)))
            .cloned();
        let (Lowering { spans, names, mut serials, .. }, fuel) =
            (lowering, settings.max_steps.unwrap_or(0).max(LEAST_FUEL));
        let mut script = Script::new(system, fuel, Vec::new(), spans, names);
        let given = goal.as_ref().map(|goal| judgement.asking(grammar, goal));
        script.maps = given
            .iter()
            .flat_map(|goal| script.outer_parts(goal))
            .filter(|part| part.as_map().is_some())
            .cloned()
            .collect();
        let is_set = set(&mut script, settings, &mut serials)?;
        let size = source.text().len() as u64;
        let whole = goal.map(|goal| (nth, if is_set { with_maps(&script, &goal, &judgement.gives) } else { goal }));
        let report =
            ParseReport { notes: system.warnings.clone(), is_configuration: whole.is_some(), ..ParseReport::default() };
        Ok(Program { script: Rc::new(script), subject, whole, serials, size, span, report })
    }

    fn goal(&self, judgement: usize, serials: &mut Serials) -> Parsed<Term> {
        let system = &self.script.system;
        let sort_stepped = |nth: usize| {
            system.judgements[nth].is_step().then(|| system.grammar.form(system.judgements[nth].head).parts[0].sort)
        };
        match &self.whole {
            Some((own, goal)) if *own == judgement => return Ok(goal.clone()),
            Some((own, goal)) if sort_stepped(*own).is_some() && sort_stepped(*own) == sort_stepped(judgement) => {
                return Ok(goal.clone());
            }
            _ => {}
        }
        self.subject.as_ref().and_then(|subject| self.script.goal(judgement, subject, serials)).ok_or_else(|| {
            let own = &system.judgements[judgement];
            if let Some(start) =
                own.start.as_ref().filter(|start| start.scheme.pattern.vars().any(|var| var != start.program))
            {
                let error = Diagnostic::syntax(
                    self.span,
                    format!("`{}` starts from `{}`, and this gives only its first part", own.name, start.scheme.text),
                );
                return error
                    .hint("write all of it as the program, or give the other parts their values in the `start` line");
            }
            let wanted =
                own.start.as_ref().map(|start| system.grammar.describe(start.program.sort)).unwrap_or_default();
            Diagnostic::syntax(self.span, format!("`{}` starts from {wanted}, and this is none", own.name))
                .hint("choose another semantics with -s")
        })
    }
}

/// Puts what `--set` gives into the first map that a run starts with. Gives whether there was anything.
fn set(script: &mut Script, settings: &Settings, serials: &mut Serials) -> Parsed<bool> {
    if settings.start.is_empty() {
        return Ok(false);
    }
    let (system, grammar) = (script.system.clone(), &script.system.clone().grammar);
    let takes = |head: &Head| {
        grammar.map_sort(*head).is_some_and(|map| {
            grammar.sort(grammar.base(map.key)).has(Head::NAME) && grammar.sort(map.value).has(Head::INTEGER)
        })
    };
    let head =
        system.semantics().flat_map(|nth| script.maps_of(nth)).map(|(head, _)| head).find(takes).ok_or_else(|| {
            Diagnostic::input("--set has no map to put these in")
                .hint("it needs a `start` line with a map from names to integers, as in `start ⟨e, {}⟩`")
        })?;
    let old = script.maps.iter().position(|map| map.head() == head).map(|position| script.maps.remove(position));
    let new = settings.start.iter().map(|(name, n)| {
        (Term::Name(Origin::default(), grammar.word(*name)), Term::integer(n.clone(), Origin::default()))
    });
    let entries = old.iter().filter_map(Term::as_map).flat_map(Map::entries).cloned().chain(new);
    script.maps.insert(0, Map::of(grammar, head, entries).term(serials.next(head)));
    Ok(true)
}

/// The goal, with the script's first map in place of the given one of its sort.
fn with_maps(script: &Script, goal: &Term, gives: &[bool]) -> Term {
    let (grammar, new) = (&script.system.grammar, &script.maps[0]);
    let swap = |part: &Term| if part.head() == new.head() { new.clone() } else { part.clone() };
    let parts = goal.parts().iter().zip(gives).map(|(part, gives)| match part {
        _ if *gives => part.clone(),
        _ if script.is_configuration(part.head()) => part.with_parts(grammar, part.parts().iter().map(swap).collect()),
        _ => swap(part),
    });
    goal.with_parts(grammar, parts.collect())
}

impl semantics::Program for Program {
    fn check(&self) -> Parsed<Option<Doc>> {
        let (system, mut serials) = (&self.script.system, self.serials);
        let Some((types, goal)) = system.types().and_then(|types| Some((types, self.goal(types, &mut serials).ok()?)))
        else {
            return Ok(None);
        };
        let mut machine = Deriving::new(&self.script, types, goal, serials, Detail::Result);
        let limit = |why: String| {
            Diagnostic::new(DiagnosticKind::Limit, None, why).hint("`-s types` in the stepper shows the search")
        };
        match machine.run(CHECK_STEPS.0 + CHECK_STEPS.1 * self.size, Watch::Nothing).1 {
            Some(ending) if ending.outcome == Outcome::Done => Ok(ending.ty),
            Some(ending) => Err(ending.error.clone().unwrap_or_else(|| limit(ending.message))),
            None => Err(limit(format!("checking gives up: {}", machine.unfinished().unwrap_or_default()))),
        }
    }

    fn ast(&self) -> Doc {
        self.subject
            .as_ref()
            .or(self.whole.as_ref().map(|(_, goal)| &goal.parts()[0]))
            .map_or(Doc::EMPTY, |term| ast(&self.script, term))
    }

    fn report(&self) -> &ParseReport {
        &self.report
    }
}

impl Program {
    pub fn start(&self, semantics: &str, detail: Detail) -> Parsed<Box<dyn Machine>> {
        let (judgement, mut serials) = (self.script.system.called(semantics).unwrap_or(0), self.serials);
        let goal = self.goal(judgement, &mut serials)?;
        Ok(match self.script.system.judgements[judgement].is_step() {
            true => Box::new(Steps::new(&self.script, judgement, &goal.parts()[0])),
            false => Box::new(Deriving::new(&self.script, judgement, goal, serials, detail)),
        })
    }
}

/// A form is called by its keywords, with `_` for each part: `_+_(1, 2)`.
pub fn ast(script: &Rc<Script>, term: &Term) -> Doc {
    let Term::Node(node) = term else { return script.printer().plain(term).doc() };
    let name = script
        .system
        .grammar
        .form(node.head)
        .symbols()
        .map(|item| if let Item::Keyword(word) = item { word.as_str() } else { "_" });
    let (name, script, node) = (name.collect::<String>(), script.clone(), node.clone());
    let parts = Rows::new(node.parts.len(), move |nth| {
        let (script, part) = (script.clone(), node.parts[nth].clone());
        Doc::lazy(move || ast(&script, &part))
    });
    doc![name, "(", Doc::list(parts, doc![",", Doc::Break(2)]), ")"]
}
