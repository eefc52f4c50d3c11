//! Shows a step of the denotational semantics: its equation, the equations so far, and the table of iterates.

use std::rc::Rc;

use super::meaning::{Equation, Meaning, Meanings};
use super::print::{equation, functional, name, turns, written_out};
use super::{Denotational, Phase};
use crate::kernel::data::Rows;
use crate::kernel::semantics::{Derivation, DerivationTree, Instance, Letters, Listing, Role, View};
use crate::kernel::syntax::Id;
use crate::kernel::text::{Doc, Level, Mark, Phrase, doc, superscripted};
use crate::lang::while_::print;
use crate::lang::while_::rules::*;

pub struct NextStep {
    pub instance: Instance,
    /// The equation that the step uses, with its metavariables filled in.
    pub equation: Doc,
    /// The definition of F, if the equation mentions it.
    pub functional: Option<Doc>,
    pub statement: Id,
}

impl Denotational {
    pub(super) fn next_step_view(&self) -> View {
        let (rule, statement) = self.next_step().map(|step| (step.instance, step.statement)).unzip();
        let (meanings, phase) = (self.meanings.clone(), self.phase());
        let evaluated = statement.filter(|_| rule.as_ref().is_some_and(|step| [ASS_DS, COND].contains(&&*step.rule)));
        let evaluated = evaluated.filter(|_| matches!(phase, Phase::Applying)).map(|id| &meanings.program.tree[id]);
        let (program, all) = (meanings.program.clone(), meanings.clone());
        let equations = Rows::new(meanings.equations.len().min(self.shown + 1), move |nth| {
            let (_, equation, functional) = equation(&program, all.equations[nth].statement);
            doc![equation, functional.map_or(Doc::EMPTY, |f| doc![",  ", f])]
        });
        let equations = Listing::new("Equations", Role::Text, equations, "").marking(self.shown, Mark::Read);
        let of_loop = self.table.as_ref().map(|table| table.equation);
        let equations = Listing { focus: equations.focus.or(of_loop), essential: self.table.is_none(), ..equations };
        let mut listings = vec![print::store_listing(evaluated, &self.application.state).optional(), equations];
        listings.extend(self.table.clone().map(|table| {
            let count = (self.shown + 1).min(self.preamble).saturating_sub(meanings.equations.len());
            let (heading, caption) = ((count > 0).then(|| table.heading(&meanings)), Some(table.caption()));
            let (all, is_growing) = (meanings.clone(), matches!(phase, Phase::Iterate(_)));
            let rows = Rows::new(count, move |n| table.row(&all, n, is_growing && n + 1 == count));
            let listing = Listing::new("Iterates", Role::Table, rows, "after the equations");
            Listing { caption, heading, focus: count.checked_sub(1), ..listing }
        }));
        let stuck = || self.application.pending.peek(0).map(|(g, _)| meanings.origin(*g));
        let origin = statement.or_else(stuck).map(|id| meanings.program.head(id));
        let derivation = Some(Derivation { depth: 0, below: Rc::new(move |_| tree(&meanings, 0)) });
        View { origin, rule, listings, derivation, ..View::default() }
    }

    pub(super) fn next_step(&self) -> Option<NextStep> {
        let (meanings, mut letters) = (&self.meanings, Letters::default());
        let program = &meanings.program;
        match (self.phase(), &self.table) {
            (Phase::Equation(nth), _) => {
                let statement = meanings.equations[nth].statement;
                let (rule, equation, functional) = equation(program, statement);
                letters.set_each(print::letters(&program.tree[statement]), print::parts(program, statement));
                letters.set("F", Phrase::atom(self::functional(program, statement).into()));
                Some(NextStep { instance: rule.with(letters), equation, functional, statement })
            }
            (Phase::Iterate(n), Some(table)) => {
                let iterate = |n: usize| superscripted("F", n as u64) + "⊥";
                let definition = n.checked_sub(1).map_or("⊥".into(), |before| format!("F ({})", iterate(before)));
                let (.., functional) = equation(program, table.statement);
                let (mut instance, equation) = (ITERATE.with(letters), doc![iterate(n), " = ", definition]);
                instance.workings.extend([equation.clone()].into_iter().chain(functional));
                Some(NextStep { instance, equation, functional: None, statement: table.statement })
            }
            _ => self.application_step(),
        }
    }

    fn application_step(&self) -> Option<NextStep> {
        let (meanings, mut letters) = (&self.meanings, Letters::default());
        let ((g, _), mut after) = (*self.application.pending.peek(0)?, self.application.clone());
        let rule = after.step(meanings).ok()??;
        let function = |g: &Id| {
            let (meanings, g) = (meanings.clone(), *g);
            Phrase::new(move |place| name(&meanings, g, place.level == Level::Atom))
        };
        let (result, evaluated) = match &meanings.tree[g] {
            Meaning::Identity => ("s".into(), None),
            Meaning::Update(x, slot, a) => {
                letters.set_each("x a", [(*x).into(), print::formula(a)]);
                (doc!["s[", *x, " ↦ ", after.state.get(*slot)?, "]"], Some(a))
            }
            Meaning::Compose(g2, g1) => {
                letters.set_each("g₂ g₁", [g2, g1].map(function));
                (doc![name(meanings, *g2, true), " (", name(meanings, *g1, true), " s)"], None)
            }
            Meaning::Cond(b, g1, g2) => {
                let (chosen, _) = after.pending.peek(0)?;
                letters.set("p", Phrase::atom(doc!["B⟦", print::formula(b).doc(), "⟧"]));
                letters.set_each("g₁ g₂ gᵢ", [g1, g2, chosen].map(function));
                (doc![name(meanings, *chosen, true), " s"], Some(b))
            }
            Meaning::ForTo(_, turns) => {
                let (program, statement) = (&meanings.program, meanings.origin(g));
                letters.set_each(print::letters(&program.tree[statement]), print::parts(program, statement));
                (doc![self::turns(meanings, *turns, after.bounds.peek(0)?), " s"], None)
            }
            Meaning::Turns(x, _, _, body) => {
                let [n1, n2] = self.application.bounds.peek(0)?;
                letters.set_each("x n₁ n₂ g", [(*x).into(), Phrase::integer(n1), Phrase::integer(n2), function(body)]);
                let argument = doc![" (", name(meanings, *body, true), " s[", *x, " ↦ ", n1, "])"];
                let turned = || Some(doc![turns(meanings, g, after.bounds.peek(0)?), argument]);
                (if rule == TURN { turned()? } else { "s".into() }, None)
            }
            Meaning::Bottom => return None,
            Meaning::Fix(_) | Meaning::G(_) => {
                letters.set("F", Phrase::atom(functional(&meanings.program, meanings.origin(g)).into()));
                (doc![written_out(meanings, after.pending.peek(0)?.0), " s"], None)
            }
        };
        let applied = match meanings.tree[g] {
            Meaning::Turns(..) => turns(meanings, g, self.application.bounds.peek(0)?),
            ref other => written_out(meanings, g).parenthesised_if(matches!(other, Meaning::Compose(..))),
        };
        let (mut instance, equation) = (rule.with(letters), doc![applied, " s = ", result]);
        instance.workings.extend(evaluated.map(|e| print::evaluation(e, &self.application.state, "s".into())));
        if let Some((_, n)) = self.application.unfolds(meanings) {
            instance.workings.extend([equation.clone(), doc!["this needs ", superscripted("F", n), "⊥ or later"]]);
        }
        Some(NextStep { instance, equation, functional: None, statement: meanings.origin(g) })
    }
}

fn tree(meanings: &Rc<Meanings>, position: usize) -> DerivationTree {
    let Equation { statement, size, .. } = meanings.equations[position];
    let (rule, judgement, condition) = equation(&meanings.program, statement);
    let next_sibling = |part: &usize| Some(part + meanings.equations.get(*part)?.size);
    let parts: Rows<usize> =
        std::iter::successors(Some(position + 1), next_sibling).take_while(|part| *part < position + size).collect();
    let (meanings, number, size) = (meanings.clone(), position as u64 + 1, Some(size as u64));
    let premises = parts.map(move |_, part| tree(&meanings, part));
    DerivationTree { rule: Some(rule.shared()), judgement, condition, premises, number, size, mark: Mark::None }
}
