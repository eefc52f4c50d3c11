//! How a typing derivation is shown.

use super::{Checker, Goal};
use crate::kernel::data::Env;
use crate::kernel::semantics::{Configuration, Describe, GoalState, Judgement, Letters, Listing, Next, View};
use crate::kernel::syntax::{Id, Span};
use crate::kernel::text::{Doc, Notation, Phrase, doc};
use crate::kernel::types::{Constructor, Dialect, Type, TypePrinter};
use crate::lang::l2::print::Printer;
use crate::lang::l2::syntax::Expr;
use crate::lang::shared::compound::{Selector, Shape};

impl Describe for Checker {
    fn judgement(&self, goal: &Goal, ty: Option<&Type>) -> Judgement {
        let context = match (goal.gamma.is_empty(), self.delta.is_empty()) {
            (true, true) => None,
            (true, false) => Some("Δ".into()),
            (false, true) => Some(self.context(goal).doc()),
            (false, false) => Some(doc![self.context(goal).doc(), "; Δ"]),
        };
        Judgement::new(self.term(goal.e).written_out(), " : ", ty.map(|ty| self.type_printer().doc(ty))).under(context)
    }

    fn result(&self, _: &Goal, ty: &Type) -> Option<Doc> {
        Some(self.type_printer().doc(ty))
    }

    fn letters(&self, goal_state @ GoalState { goal, answers, .. }: GoalState<Self>, next: &Next<Self>) -> Letters {
        use Expr::*;
        // The letters may need unknowns that the step makes, so they come from the state after the step.
        let (after, _) = goal_state.ahead(self);
        let (type_printer, mut letters, tree) = (after.type_printer(), Letters::default(), &self.program.tree);
        let inside = |ty: Option<&Type>, constructor| {
            ty.and_then(|ty| after.substitution.resolve(ty).parts(constructor)).unwrap_or_default().to_vec()
        };
        let (first, result, construct) = (answers.first(), next.answer(), &tree[goal.e]);
        let known = |types: &[Option<&Type>]| types.iter().map_while(|ty| ty.cloned()).collect::<Vec<_>>();
        let (of_types, types) = match construct {
            Loc(_) => ("T", inside(result, Constructor::Reference)),
            If(..) => ("T", known(&[answers.get(1)])),
            Assign(..) | Deref(_) => ("T", inside(first, Constructor::Reference)),
            New(_) | Try(..) | Build(Shape::Cons | Shape::Just, _) => ("T", known(&[first])),
            Fn(_, Some(_), _) => ("T′", known(&[first])),
            Fn(..) => ("T T′", known(&[after.assumed.get(&goal.e), first])),
            App(..) => ("T T′", inside(first, Constructor::Function)),
            Let(_, Some(_), ..) => ("T′", known(&[result])),
            Let(..) | Pipe(..) => ("T T′", known(&[first, result])),
            LetRec { ty, .. } => {
                let function = inside(ty.as_ref().or(after.assumed.get(&goal.e)), Constructor::Function);
                ("T₁ T₂ T", [function, known(&[result])].concat())
            }
            Build(Shape::Pair, _) => ("T₁ T₂", answers.to_vec()),
            Build(..) => ("T", [inside(result, Constructor::List), inside(result, Constructor::Maybe)].concat()),
            Select(Selector::Fst | Selector::Snd, _) => ("T₁ T₂", inside(first, Constructor::Product)),
            Select(..) | Match { .. } => (
                "T T′",
                [inside(first, Constructor::List), inside(first, Constructor::Maybe), known(&[answers.get(1)])]
                    .concat(),
            ),
            Var(_) | Seq(..) | Raise => ("T", known(&[result])),
            Int(_) | Bool(_) | Skip | Op(..) | Not(_) | While(..) | For(_) | Print(_) | Read => ("", Vec::new()),
        };
        let subterms = match construct {
            Assign(l, _) if let Loc(_) = tree[*l] => "l e",
            Deref(l) if let Loc(_) = tree[*l] => "l",
            _ => construct.letters(tree),
        };
        letters.set_each(subterms, self.printer().parts(goal.e, &Env::new(), [None, None]));
        letters.set_each(of_types, types.iter().map(|ty| type_printer.phrase(ty)));
        if !goal.gamma.is_empty() {
            letters.set("Γ", after.context(goal));
        }
        letters
    }

    /// Shows what the rule finds in Γ or Δ.
    fn side_condition(&self, GoalState { goal, .. }: GoalState<Self>) -> Option<Doc> {
        let tree = &self.program.tree;
        let leaf = if let Expr::Assign(l, _) | Expr::Deref(l) = tree[goal.e] { l } else { goal.e };
        match tree[leaf] {
            Expr::Var(x) if leaf == goal.e => {
                Some(doc!["Γ(", x, ") = ", self.type_printer().scheme(goal.gamma.get(x)?)])
            }
            Expr::Loc(l) => {
                let ty = Type::of(Constructor::Reference, [self.delta.get(l.index())?.clone()]);
                Some(doc!["Δ(", self.printer().location(l), ") = ", self.type_printer().doc(&ty)])
            }
            _ => None,
        }
    }

    fn origin(&self, goal: &Goal) -> Span {
        self.program.tree.span(goal.e)
    }

    fn configuration(&self, goal_state: GoalState<Self>) -> Configuration {
        Configuration::of_term(self.term(goal_state.goal.e))
    }

    fn fill(&self, goal_state @ GoalState { goal, .. }: GoalState<Self>, view: &mut View) {
        let (type_printer, looked_up) =
            (self.type_printer(), if let Expr::Var(x) = self.program.tree[goal.e] { Some(x) } else { None });
        let gamma =
            Listing::environment(&goal.gamma, looked_up, move |x, scheme| doc![x, " : ", type_printer.scheme(scheme)]);
        view.listings.push(gamma.called(&self.context(goal)));
        view.listings.extend(
            self.infers.then(|| self.substitution.listing(Dialect::Lower, &goal_state.ahead(self).0.substitution)),
        );
    }
}

impl Checker {
    fn type_printer(&self) -> TypePrinter {
        TypePrinter::working(Dialect::Lower, &self.substitution, true)
    }

    fn term(&self, id: Id) -> Doc {
        self.printer().term(id, &Env::new()).doc()
    }

    fn context(&self, goal: &Goal) -> Phrase {
        self.type_printer().context(&goal.gamma, TypePrinter::scheme)
    }

    fn printer(&self) -> Printer {
        Printer::new(&self.program, Notation::default())
    }
}
