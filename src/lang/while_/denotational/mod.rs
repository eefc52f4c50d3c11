//! The denotational semantics as a lecture goes: the equations one by one, a loop's iterates, and then
//! the meaning applied to the start state.

mod iterates;
mod meaning;

use std::rc::Rc;

use self::iterates::Table;
use self::meaning::{Application, Meaning, Meanings};
use super::print;
use super::rules::*;
use super::syntax::{Stm, While};
use crate::kernel::data::{Int, Name, Rows};
use crate::kernel::semantics::{
    Branching, Calls, Configuration, Cycles, Derivation, DerivationTree, Ending, Inspect, Instance, Letters, Listing,
    Machine, Probe, Role, Rule, Scope, Step, View,
};
use crate::kernel::syntax::{Id, Parsed};
use crate::kernel::text::{Doc, Level, Mark, Notation, Phrase, doc, subscripted, superscripted};

#[derive(Clone)]
pub struct Denotational {
    meanings: Rc<Meanings>,
    table: Option<Rc<Table>>,
    /// Counts through the equations and then the iterates.
    shown: usize,
    preamble: usize,
    application: Application,
}

enum Phase {
    Equation(usize),
    Iterate(usize),
    Applying,
}

/// The step to come.
struct Working {
    instance: Instance,
    /// As a calculation has it.
    equation: Doc,
    /// What F is in that.
    functional: Option<Doc>,
    statement: Id,
}

pub fn start(program: &Rc<While>, root: Id) -> Parsed<Denotational> {
    program.require_room_to_unfold()?;
    let meanings = Rc::new(Meanings::new(program, root));
    let table = Table::new(&meanings)?.map(Rc::new);
    let preamble = meanings.equations.len() + table.as_ref().map_or(0, |table| table.last as usize + 1);
    Ok(Denotational {
        application: Application::new(meanings.whole(), program.store.clone()),
        meanings,
        table,
        shown: 0,
        preamble,
    })
}

impl Denotational {
    fn phase(&self) -> Phase {
        match self.shown.checked_sub(self.meanings.equations.len()) {
            None => Phase::Equation(self.shown),
            Some(n) if self.shown < self.preamble => Phase::Iterate(n),
            Some(_) => Phase::Applying,
        }
    }

    fn working(&self) -> Option<Working> {
        let (meanings, mut letters) = (&self.meanings, Letters::default());
        let program = &meanings.program;
        match (self.phase(), &self.table) {
            (Phase::Equation(nth), _) => {
                let (statement, ..) = meanings.equations[nth];
                let (rule, equation, functional) = equation(program, statement);
                letters.set_each(print::letters(&program.tree[statement]), print::parts(program, statement));
                letters.set("F", Phrase::atom(self::functional(program, statement).into()));
                Some(Working { instance: rule.with(letters), equation, functional, statement })
            }
            (Phase::Iterate(n), Some(table)) => {
                let iterate = |n: usize| superscripted("F", n as u64) + "⊥";
                let equation = doc![
                    iterate(n),
                    " = ",
                    n.checked_sub(1).map_or("⊥".into(), |before| format!("F ({})", iterate(before)))
                ];
                let mut instance = ITERATE.with(letters);
                instance
                    .workings
                    .extend([equation.clone()].into_iter().chain(self::equation(program, table.statement).2));
                Some(Working { instance, equation, functional: None, statement: table.statement })
            }
            _ => self.applying(),
        }
    }

    fn applying(&self) -> Option<Working> {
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
            Meaning::Count(_, turns) => {
                let statement = meanings.origin(g);
                letters.set_each(
                    print::letters(&meanings.program.tree[statement]),
                    print::parts(&meanings.program, statement),
                );
                (doc![self::turns(meanings, *turns, after.bounds.peek(0)?), " s"], None)
            }
            Meaning::Turns(x, _, _, body) => {
                let bounds @ [n1, _] = self.application.bounds.peek(0)?;
                letters.set_each(
                    "x n₁ n₂ g",
                    [(*x).into()].into_iter().chain(bounds.iter().map(Phrase::integer)).chain([function(body)]),
                );
                let turned = || {
                    Some(doc![
                        turns(meanings, g, after.bounds.peek(0)?),
                        " (",
                        name(meanings, *body, true),
                        " s[",
                        *x,
                        " ↦ ",
                        n1,
                        "])"
                    ])
                };
                (if rule == TURN { turned()? } else { "s".into() }, None)
            }
            _ => {
                letters.set("F", Phrase::atom(functional(&meanings.program, meanings.origin(g)).into()));
                (doc![spelt_out(meanings, after.pending.peek(0)?.0), " s"], None)
            }
        };
        let applied = match meanings.tree[g] {
            Meaning::Turns(..) => turns(meanings, g, self.application.bounds.peek(0)?),
            ref other => spelt_out(meanings, g).bracketed_if(matches!(other, Meaning::Compose(..))),
        };
        let (mut instance, equation) = (rule.with(letters), doc![applied, " s = ", result]);
        instance.workings.extend(evaluated.map(|e| print::working(e, &self.application.state, "s".into())));
        if let Some((_, n)) = self.application.unfolds(meanings) {
            instance.workings.extend([equation.clone(), doc!["this needs ", superscripted("F", n), "⊥ or later"]]);
        }
        Some(Working { instance, equation, functional: None, statement: meanings.origin(g) })
    }
}

/// The rule for a statement, its equation, and what F is in that.
fn equation(program: &Rc<While>, id: Id) -> (&'static Rule, Doc, Option<Doc>) {
    let of = |id: &Id| doc!["S⟦", print::statement(program, *id).doc(), "⟧"];
    let whole = doc!["S⟦", print::statement(program, id).looked_into().doc(), "⟧"];
    let test = |b| doc!["cond(B⟦", print::formula(b).doc(), "⟧, "];
    match &program.tree[id] {
        Stm::Assign(x, _, a) => (ASS_DS, doc![whole, "s = s[", *x, " ↦ A⟦", print::formula(a).doc(), "⟧s]"], None),
        Stm::Skip => (SKIP_DS, doc![whole, " = id"], None),
        Stm::Seq(s1, s2) => (COMP_DS, doc![whole, " = ", of(s2), " ∘ ", of(s1)], None),
        Stm::If(b, s1, s2) => (IF_DS, doc![whole, " = ", test(b), of(s1), ", ", of(s2), ")"], None),
        Stm::While(b, s) => {
            let f = functional(program, id);
            (WHILE_DS, doc![whole, " = FIX ", f.clone()], Some(doc![f, " g = ", test(b), "g ∘ ", of(s), ", id)"]))
        }
        sugar if sugar.is_sugar() => {
            (for_sugar(sugar, [REPEAT_DS, DO_DS, FOR_DS]), doc![whole, " = ", of(&program.tree.unfolding(id))], None)
        }
        Stm::ForTo(x, _, bounds, s) => {
            let [n1, n2] = bounds.each_ref().map(|a| doc!["A⟦", print::formula(a).doc(), "⟧s"]);
            (FOR_TO_DS, doc![whole, "s = ", Doc::call("turns", [(*x).into(), n1, n2, of(s)]), " s"], None)
        }
        Stm::Abort => (ABORT_DS, doc![whole, " = ⊥"], None),
        Stm::Assert(b, None) => (ASSERT_DS, doc![whole, " = ", test(b), "id, ⊥)"], None),
        Stm::Assert(b, Some(s)) => (BEFORE_DS, doc![whole, " = ", test(b), of(s), ", ⊥)"], None),
        _ => unreachable!("the rest have no denotational semantics"),
    }
}

/// `turns(x, n₁, n₂, g)`
fn turns(meanings: &Rc<Meanings>, g: Id, [n1, n2]: &[Int; 2]) -> Doc {
    let Meaning::Turns(x, _, _, body) = meanings.tree[g] else { unreachable!("only turns have bounds") };
    Doc::call("turns", [x.into(), n1.into(), n2.into(), name(meanings, body, false)])
}

/// `F`, with the loop's number where there are several.
fn functional(program: &While, statement: Id) -> String {
    let nth = program.loops.partition_point(|id| program.tree.span(*id).start() < program.tree.span(statement).start());
    if program.loops.len() == 1 { "F".into() } else { subscripted("F", nth as u64 + 1) }
}

/// A function as briefly as it can be named. `is_applied` brackets it where need be.
fn name(meanings: &Rc<Meanings>, g: Id, is_applied: bool) -> Doc {
    let (program, statement) = (&meanings.program, meanings.origin(g));
    match (&meanings.tree[g], &program.tree[statement]) {
        (Meaning::Identity, _) => "id".into(),
        (Meaning::Nowhere, _) => "⊥".into(),
        (Meaning::Fix(_) | Meaning::G(_), _) => doc!["FIX ", functional(program, statement)].bracketed_if(is_applied),
        (Meaning::Compose(..), Stm::While(..)) => spelt_out(meanings, g).bracketed_if(is_applied),
        _ => doc!["S⟦", print::statement(program, statement).doc(), "⟧"],
    }
}

fn spelt_out(meanings: &Rc<Meanings>, g: Id) -> Doc {
    let part = |g: &Id| name(meanings, *g, false);
    match &meanings.tree[g] {
        Meaning::Compose(g2, g1) => doc![part(g2), " ∘ ", part(g1)],
        Meaning::Cond(b, g1, g2) => doc!["cond(B⟦", print::formula(b).doc(), "⟧, ", part(g1), ", ", part(g2), ")"],
        _ => name(meanings, g, true),
    }
}

fn tree(meanings: &Rc<Meanings>, position: usize) -> DerivationTree {
    let (statement, _, size) = meanings.equations[position];
    let (rule, judgement, condition) = equation(&meanings.program, statement);
    let next_sibling = |part: &usize| Some(part + meanings.equations.get(*part)?.2);
    let parts: Rows<usize> =
        std::iter::successors(Some(position + 1), next_sibling).take_while(|part| *part < position + size).collect();
    let (meanings, number, size) = (meanings.clone(), position as u64 + 1, Some(size as u64));
    let premises = parts.map(move |_, part| tree(&meanings, part));
    DerivationTree { rule: Some(rule.shared()), judgement, condition, premises, number, size, mark: Mark::None }
}

/// It has no landmarks: where no iterate within the limit is defined, that is all that is known.
impl Machine for Denotational {
    #[inline(always)]
    fn step(&mut self) -> Step {
        if self.shown < self.preamble {
            self.shown += 1;
        } else if self.application.step(&self.meanings)?.is_none() {
            return Err(Box::new(Ending { approximant: Some(self.application.approximant), ..*Ending::done(None) }));
        }
        Ok(())
    }

    fn probe(&self) -> Probe {
        let (rule, origin) =
            self.working().map(|step| (step.instance.rule, self.meanings.program.head(step.statement))).unzip();
        let loops = rule.as_deref().is_some_and(|rule| [ITERATE, FIX, TURN].contains(&rule));
        Probe { rule, origin, loops, ..Probe::default() }
    }

    fn configuration(&self, _: Notation) -> Configuration {
        let state = Configuration::with_store(None, print::cells(&self.application.state));
        let whole = match (self.phase(), &self.table, self.working()) {
            (Phase::Iterate(0), Some(table), _) => doc![table.heading(&self.meanings), "   (", table.caption(), ")"],
            (Phase::Iterate(n), Some(table), _) => table.row(&self.meanings, n, false),
            (Phase::Applying, _, Some(step)) => doc![step.equation, "   where s = ", state.whole],
            (_, _, Some(step)) => doc![step.equation, step.functional.map_or(Doc::EMPTY, |f| doc!["   where ", f])],
            _ => state.whole,
        };
        Configuration { whole, ..state }
    }

    fn view(&self) -> View {
        let (rule, statement) = self.working().map(|step| (step.instance, step.statement)).unzip();
        let (meanings, phase) = (self.meanings.clone(), self.phase());
        let at_work = statement.filter(|_| rule.as_ref().is_some_and(|step| [ASS_DS, COND].contains(&&*step.rule)));
        let at_work = at_work.filter(|_| matches!(phase, Phase::Applying)).map(|id| &meanings.program.tree[id]);
        let (program, all) = (meanings.program.clone(), meanings.clone());
        let equations = Rows::new(meanings.equations.len().min(self.shown + 1), move |nth| {
            let (_, equation, functional) = equation(&program, all.equations[nth].0);
            doc![equation, functional.map_or(Doc::EMPTY, |f| doc![",  ", f])]
        });
        let equations = Listing::new("Equations", Role::Text, equations, "").marking(self.shown, Mark::Read);
        let of_loop = self.table.as_ref().map(|table| table.equation);
        let equations = Listing { focus: equations.focus.or(of_loop), essential: self.table.is_none(), ..equations };
        let mut listings = vec![print::store_listing(at_work, &self.application.state).optional(), equations];
        listings.extend(self.table.clone().map(|table| {
            let (count, all) =
                ((self.shown + 1).min(self.preamble).saturating_sub(meanings.equations.len()), meanings.clone());
            let (heading, is_growing) =
                ((count > 0).then(|| table.heading(&meanings)), matches!(phase, Phase::Iterate(_)));
            let caption = Some(table.caption());
            let rows = Rows::new(count, move |n| table.row(&all, n, is_growing && n + 1 == count));
            Listing {
                caption,
                heading,
                focus: count.checked_sub(1),
                ..Listing::new("Iterates", Role::Table, rows, "after the equations")
            }
        }));
        let stuck = || self.application.pending.peek(0).map(|(g, _)| meanings.origin(*g));
        let origin = statement.or_else(stuck).map(|id| meanings.program.head(id));
        let derivation = Some(Derivation { depth: 0, below: Rc::new(move |_| tree(&meanings, 0)) });
        View { origin, rule, listings, derivation, ..View::default() }
    }

    fn inspect(&self) -> &dyn Inspect {
        self
    }

    fn calls(&self) -> Option<&dyn Calls> {
        None
    }

    fn cycles(&self) -> Option<&dyn Cycles> {
        None
    }

    fn branching(&self) -> Option<&dyn Branching> {
        None
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        None
    }
}

impl Inspect for Denotational {
    /// Before the meaning is applied, the equations are one scope and the iterates another.
    fn scope(&self, levels_out: usize) -> Scope {
        match self.phase() {
            Phase::Equation(_) => Scope { depth: 0, key: 1 },
            Phase::Iterate(_) => Scope { depth: 0, key: 2 },
            Phase::Applying => Scope::under(&self.application.pending, levels_out + 1, |(g, _)| u64::from(*g)),
        }
    }

    fn is_within(&self, scope: Scope) -> bool {
        let pending = &self.application.pending;
        match self.phase() {
            Phase::Applying => pending.len() > scope.depth && scope.holds(pending, |(g, _)| u64::from(*g)),
            _ => self.scope(0) == scope,
        }
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.application.state.find(name).map(Doc::from)
    }

    fn unfinished(&self) -> Option<String> {
        let reached = superscripted("F", self.application.approximant.saturating_sub(1));
        Some(format!("no iterate up to {reached}⊥ defines the result"))
    }
}
