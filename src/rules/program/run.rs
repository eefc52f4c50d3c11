//! Starts a machine for a program, checks its type, and prints its syntax tree.

use std::rc::Rc;

use crate::kernel::data::Rows;
use crate::kernel::semantics::{self, Detail, Inspect, Machine, Outcome, ParseReport, Watch};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Span};
use crate::kernel::text::{Doc, doc};
use crate::rules::derivation::Deriving;
use crate::rules::info::ProgramInfo;
use crate::rules::matching::MapNumbers;
use crate::rules::plan::Plans;
use crate::rules::print::Printer;
use crate::rules::steps::Steps;
use crate::rules::syntax::Term;
use crate::rules::system::{Judgement, JudgementId};

/// These limit the number of steps that `check` may take.
const CHECK_STEPS: u64 = 300_000;
const CHECK_STEPS_PER_BYTE: u64 = 100;

pub struct Program {
    pub(super) info: Rc<ProgramInfo>,
    pub(super) plans: Rc<Plans>,
    /// The program's term. It is `None` for a configuration that has no term.
    pub(super) subject: Option<Term>,
    /// If the program is a whole configuration or a whole judgement, this is its goal.
    pub(super) goal: Option<(JudgementId, Term)>,
    pub(super) map_numbers: MapNumbers,
    /// The length of the source in bytes.
    pub(super) size: usize,
    pub(super) span: Span,
    pub(super) report: ParseReport,
}

impl Program {
    pub fn start(&self, semantics: &str, detail: Detail) -> Parsed<Box<dyn Machine>> {
        let judgement = self.info.system.judgement_called(semantics).unwrap_or(&self.info.system.judgements[0]);
        let (goal, map_numbers) = self.goal(judgement)?;
        Ok(match judgement.is_step() {
            true => Box::new(Steps::new(&self.info, self.plans.get(judgement.id), &goal.parts()[0])),
            false => Box::new(Deriving::new(&self.info, goal, map_numbers, detail)),
        })
    }

    fn goal(&self, judgement: &Judgement) -> Parsed<(Term, MapNumbers)> {
        let (system, mut map_numbers) = (&self.info.system, self.map_numbers);
        let sort_stepped = |own: &Judgement| own.is_step().then(|| system.grammar.form(own.head).parts[0].sort);
        let steps_same_sort = |id| judgement.is_step() && sort_stepped(system.judgement(id)) == sort_stepped(judgement);
        let goal = match &self.goal {
            Some((id, goal)) if goal.head() == judgement.head || steps_same_sort(*id) => Some(goal.clone()),
            _ => self.subject.as_ref().and_then(|subject| self.info.start_goal(judgement, subject, &mut map_numbers)),
        };
        goal.map(|goal| (goal, map_numbers)).ok_or_else(|| self.cannot_start(judgement))
    }

    fn cannot_start(&self, Judgement { name, start, .. }: &Judgement) -> Diagnostic {
        let error = |problem| Diagnostic::syntax(self.span, format!("`{name}` starts from {problem}"));
        match start {
            Some(start) if start.goal.pattern.vars().any(|var| var != start.program) => {
                let hint = "write all of it as the program, or give the other parts their values in the `start` line";
                error(format!("`{}`, and this gives only its first part", start.goal.text)).hint(hint)
            }
            _ => {
                let wanted = start.as_ref().map(|start| self.info.system.grammar.describe(start.program.sort));
                error(format!("{}, and this is none", wanted.unwrap_or_default()))
                    .hint("choose another semantics with -s")
            }
        }
    }
}

impl semantics::Program for Program {
    fn check(&self) -> Parsed<Option<Doc>> {
        let Some((goal, numbers)) = self.info.system.types().and_then(|types| self.goal(types).ok()) else {
            return Ok(None);
        };
        let mut machine = Deriving::new(&self.info, goal, numbers, Detail::Result);
        let limit =
            |why| Diagnostic::new(DiagnosticKind::Limit, None, why).hint("`-s types` in the stepper shows the search");
        match machine.run(CHECK_STEPS + CHECK_STEPS_PER_BYTE * self.size as u64, Watch::Nothing).1 {
            Some(ending) if ending.outcome == Outcome::Done => Ok(ending.ty),
            Some(ending) => Err(ending.error.clone().unwrap_or_else(|| limit(ending.message))),
            None => Err(limit(format!("checking gives up: {}", machine.unfinished().unwrap_or_default()))),
        }
    }

    fn ast(&self) -> Doc {
        let configuration = self.goal.as_ref().and_then(|(_, goal)| goal.parts().first());
        self.subject.as_ref().or(configuration).map_or(Doc::EMPTY, |term| ast(&self.info, term))
    }

    fn report(&self) -> &ParseReport {
        &self.report
    }
}

/// Prints `1 + 2` as `_+_(1, 2)`.
pub fn ast(info: &Rc<ProgramInfo>, term: &Term) -> Doc {
    let Term::Node(node) = term else { return Printer::new(info).plain(term).doc() };
    let (name, info, node) = (info.system.grammar.form(node.head).skeleton(), info.clone(), node.clone());
    let parts = Rows::new(node.parts.len(), move |nth| {
        let (info, part) = (info.clone(), node.parts[nth].clone());
        Doc::lazy(move || ast(&info, &part))
    });
    doc![name, "(", Doc::list(parts, doc![",", Doc::Break(2)]), ")"]
}
