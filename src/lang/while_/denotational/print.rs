//! Prints the equations, and the functions that they define.

use std::rc::Rc;

use super::meaning::{Meaning, Meanings};
use crate::kernel::data::Int;
use crate::kernel::semantics::Rule;
use crate::kernel::syntax::Id;
use crate::kernel::text::{Doc, doc, subscripted};
use crate::lang::while_::print;
use crate::lang::while_::rules::*;
use crate::lang::while_::syntax::{Stm, While, only_operational};

/// Returns the rule for a statement, its equation, and the definition of F if the statement is a `while`.
pub fn equation(program: &Rc<While>, id: Id) -> (&'static Rule, Doc, Option<Doc>) {
    let of = |id: &Id| doc!["S⟦", print::statement(program, *id).doc(), "⟧"];
    let whole = doc!["S⟦", print::statement(program, id).unnamed().doc(), "⟧"];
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
        Stm::Repeat(..) => (REPEAT_DS, doc![whole, " = ", of(&program.tree.unfolding(id))], None),
        Stm::DoWhile(..) => (DO_DS, doc![whole, " = ", of(&program.tree.unfolding(id))], None),
        Stm::For(..) => (FOR_DS, doc![whole, " = ", of(&program.tree.unfolding(id))], None),
        Stm::ForTo(x, _, bounds, s) => {
            let [n1, n2] = bounds.each_ref().map(|a| doc!["A⟦", print::formula(a).doc(), "⟧s"]);
            (FOR_TO_DS, doc![whole, "s = ", Doc::call("turns", [(*x).into(), n1, n2, of(s)]), " s"], None)
        }
        Stm::Abort => (ABORT_DS, doc![whole, " = ⊥"], None),
        Stm::Assert(b, None) => (ASSERT_DS, doc![whole, " = ", test(b), "id, ⊥)"], None),
        Stm::Assert(b, Some(s)) => (BEFORE_DS, doc![whole, " = ", test(b), of(s), ", ⊥)"], None),
        Stm::Or(..) | only_operational!() => unreachable!("`denotational` refuses this construct"),
    }
}

/// `turns(x, n₁, n₂, g)`
pub fn turns(meanings: &Meanings, g: Id, [n1, n2]: &[Int; 2]) -> Doc {
    let Meaning::Turns(x, _, _, body) = meanings.tree[g] else { unreachable!("only turns have bounds") };
    Doc::call("turns", [x.into(), n1.into(), n2.into(), name(meanings, body, false)])
}

/// `F`, with the loop's number where there are several.
pub fn functional(program: &While, statement: Id) -> String {
    let nth = program.loops.partition_point(|id| program.tree.span(*id).start() < program.tree.span(statement).start());
    if program.loops.len() == 1 { "F".into() } else { subscripted("F", nth as u64 + 1) }
}

/// The shortest name of a function. If it `is_applied`, it gets parentheses where it needs them.
pub fn name(meanings: &Meanings, g: Id, is_applied: bool) -> Doc {
    let (program, statement) = (&meanings.program, meanings.origin(g));
    match (&meanings.tree[g], &program.tree[statement]) {
        (Meaning::Identity, _) => "id".into(),
        (Meaning::Bottom, _) => "⊥".into(),
        (Meaning::Fix(_) | Meaning::G(_), _) => {
            doc!["FIX ", functional(program, statement)].parenthesised_if(is_applied)
        }
        (Meaning::Compose(..), Stm::While(..)) => written_out(meanings, g).parenthesised_if(is_applied),
        _ => doc!["S⟦", print::statement(program, statement).doc(), "⟧"],
    }
}

pub fn written_out(meanings: &Meanings, g: Id) -> Doc {
    let part = |g: &Id| name(meanings, *g, false);
    match &meanings.tree[g] {
        Meaning::Compose(g2, g1) => doc![part(g2), " ∘ ", part(g1)],
        Meaning::Cond(b, g1, g2) => doc!["cond(B⟦", print::formula(b).doc(), "⟧, ", part(g1), ", ", part(g2), ")"],
        _ => name(meanings, g, true),
    }
}
