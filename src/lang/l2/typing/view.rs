//! What there is to show of a typing derivation.

use super::rules::{TATR, TDEREF};
use super::{Checker, Goal};
use crate::kernel::data::Env;
use crate::kernel::semantics::{Judgement, Letters, Listing, Next, Scene};
use crate::kernel::syntax::Id;
use crate::kernel::text::{Doc, Notation, Phrase, doc};
use crate::kernel::types::{Dialect, Former, Namer, Type};
use crate::lang::l2::print::Printer;
use crate::lang::l2::syntax::Expr;
use crate::lang::shared::compound::{Selector, Shape};

impl Checker {
    pub(super) fn turnstile(&self, goal: &Goal, ty: Option<&Type>) -> Judgement {
        let context = match (goal.gamma.is_empty(), self.delta.is_empty()) {
            (true, true) => None,
            (true, false) => Some("Δ".into()),
            (false, true) => Some(self.context(goal).doc()),
            (false, false) => Some(doc![self.context(goal).doc(), "; Δ"]),
        };
        Judgement::new(self.term(goal.e).written_out(), " : ", ty.map(|ty| self.namer().doc(ty))).under(context)
    }

    /// To be asked of the checker as the step leaves it, which knows the unknowns that the step makes.
    pub(super) fn letters_of(&self, Scene { goal, answers, .. }: Scene<Self>, next: &Next<Self>) -> Letters {
        let (namer, mut letters, tree) = (self.namer(), Letters::default(), &self.program.tree);
        let inside = |ty: Option<&Type>, former| {
            ty.and_then(|ty| self.substitution.resolve(ty).parts(former)).unwrap_or_default().to_vec()
        };
        let (rule, first, result, construct) = (next.rule(), answers.first(), next.answer(), &tree[goal.e]);
        let known = |types: &[Option<&Type>]| types.iter().map_while(|ty| ty.cloned()).collect::<Vec<_>>();
        let (of_types, types) = match construct {
            Expr::Loc(_) => ("T", inside(result, Former::Reference)),
            Expr::If(..) => ("T", known(&[answers.get(1)])),
            Expr::Assign(..) | Expr::Deref(_) => ("T", inside(first, Former::Reference)),
            Expr::New(_) | Expr::Try(..) | Expr::Build(Shape::Cons | Shape::Just, _) => ("T", known(&[first])),
            Expr::Fn(_, Some(_), _) => ("T′", known(&[first])),
            Expr::Fn(..) => ("T T′", known(&[self.assumed.get(&goal.e), first])),
            Expr::App(..) => ("T T′", inside(first, Former::Function)),
            Expr::Let(_, Some(_), ..) => ("T′", known(&[result])),
            Expr::Let(..) | Expr::Pipe(..) => ("T T′", known(&[first, result])),
            Expr::LetRec { ty, .. } => {
                let function = inside(ty.as_ref().or(self.assumed.get(&goal.e)), Former::Function);
                ("T₁ T₂ T", [function, known(&[result])].concat())
            }
            Expr::Build(Shape::Pair, _) => ("T₁ T₂", answers.to_vec()),
            Expr::Build(..) => ("T", [inside(result, Former::List), inside(result, Former::Maybe)].concat()),
            Expr::Select(Selector::Fst | Selector::Snd, _) => ("T₁ T₂", inside(first, Former::Product)),
            Expr::Select(..) | Expr::Match { .. } => {
                ("T T′", [inside(first, Former::List), inside(first, Former::Maybe), known(&[answers.get(1)])].concat())
            }
            _ => ("T", known(&[result])),
        };
        let subterms = match construct {
            Expr::Assign(..) if rule.premises == TATR.premises => "l e",
            Expr::Deref(_) if rule.premises == TDEREF.premises => "l",
            _ => construct.letters(tree),
        };
        letters.set_each(subterms, self.printer().parts(goal.e, &Env::new(), [None, None]));
        letters.set_each(of_types, types.iter().map(|ty| namer.phrase(ty)));
        if !goal.gamma.is_empty() {
            letters.set("Γ", self.context(goal));
        }
        letters
    }

    /// What the rule finds in Γ or Δ.
    pub(super) fn lookup(&self, goal: &Goal) -> Option<Doc> {
        let tree = &self.program.tree;
        let leaf = if let Expr::Assign(l, _) | Expr::Deref(l) = tree[goal.e] { l } else { goal.e };
        match tree[leaf] {
            Expr::Var(x) if leaf == goal.e => Some(doc!["Γ(", x, ") = ", self.namer().scheme(goal.gamma.get(x)?)]),
            Expr::Loc(l) => {
                let ty = Type::of(Former::Reference, [self.delta.get(l.index())?.clone()]);
                Some(doc!["Δ(", self.printer().location(l), ") = ", self.namer().doc(&ty)])
            }
            _ => None,
        }
    }

    pub(super) fn gamma_listing(&self, goal: &Goal) -> Listing {
        let (namer, looked_up) =
            (self.namer(), if let Expr::Var(x) = self.program.tree[goal.e] { Some(x) } else { None });
        let listing =
            Listing::environment(&goal.gamma, looked_up, move |x, scheme| doc![x, " : ", namer.scheme(scheme)]);
        listing.called(&self.context(goal))
    }

    pub(super) fn namer(&self) -> Namer {
        Namer::working(Dialect::Lower, &self.substitution, true)
    }

    pub(super) fn term(&self, id: Id) -> Doc {
        self.printer().term(id, &Env::new()).doc()
    }

    fn context(&self, goal: &Goal) -> Phrase {
        self.namer().context(&goal.gamma, Namer::scheme)
    }

    fn printer(&self) -> Printer {
        Printer::new(&self.program, Notation::default())
    }
}
