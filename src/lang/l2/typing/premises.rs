//! Applies the typing rules. Each arm opens the next premise of a rule, or draws its conclusion.

use super::rules::*;
use super::{Checker, Goal};
use crate::kernel::data::{Name, deep};
use crate::kernel::semantics::{Next, Rule, Step};
use crate::kernel::syntax::{Id, Tree};
use crate::kernel::types::{Constructor, Scheme, Type};
use crate::lang::l2::syntax::Expr;
use crate::lang::shared::compound::{Family, Selector, Shape};

type Decision = Step<Next<Checker>>;

impl Checker {
    /// `types` holds the results of the premises so far.
    pub(super) fn decide(&mut self, goal: &Goal, types: &[Type]) -> Decision {
        let program = self.program.clone();
        let (tree, at) = (&program.tree, goal.e);
        let premise = |rule, e: &Id| Next::Premise(rule, goal.on(*e));
        let reference = |ty| Type::of(Constructor::Reference, [ty]);
        Ok(match (&tree[at], types) {
            (Expr::Int(_), _) => Next::Conclude(TINT, Type::Int),
            (Expr::Bool(_), _) => Next::Conclude(TBOOL, Type::Bool),
            (Expr::Skip, _) => Next::Conclude(TSKIP, Type::Unit),
            (Expr::Var(x), _) => {
                let scheme = goal.gamma.get(*x).ok_or_else(|| self.unbound(*x, goal))?;
                Next::Conclude(TVAR, self.substitution.instantiate(scheme, goal.level))
            }
            (Expr::Loc(l), _) => Next::Conclude(TLOC, reference(self.cell(TLOC, *l, at)?)),
            (Expr::Op(op, e1, e2), _) => {
                let (operand, result) = Type::of_operator(*op);
                self.each(OP.of(*op), goal, &[(e1, &operand), (e2, &operand)], types, result)?
            }
            (Expr::Not(e), _) => self.each(TNOT, goal, &[(e, &Type::Bool)], types, Type::Bool)?,
            (Expr::If(e1, ..), []) => premise(TIF, e1),
            (Expr::If(e1, e2, _), [test]) => self.expect(TIF, at, *e1, &Type::Bool, test).map(|()| premise(TIF, e2))?,
            (Expr::If(_, _, e3), [_, t, rest @ ..]) => self.each(TIF, goal, &[(e3, t)], rest, t.clone())?,
            (Expr::Seq(e1, _), []) => premise(TSEQ, e1),
            (Expr::Seq(e1, e2), [t, ..]) => {
                self.expect(TSEQ, at, *e1, &Type::Unit, t).map(|()| Next::Last(TSEQ, goal.on(*e2)))?
            }
            (Expr::While(e1, e2), _) => {
                self.each(TWHILE, goal, &[(e1, &Type::Bool), (e2, &Type::Unit)], types, Type::Unit)?
            }
            (Expr::Assign(l, e), _) if let Expr::Loc(slot) = tree[*l] => {
                let t = self.cell(TATR, slot, *l)?;
                self.each(TATR, goal, &[(e, &t)], types, Type::Unit)?
            }
            (Expr::Assign(e1, _), []) => premise(TATR_ANY, e1),
            (Expr::Assign(e1, e2), [t1, rest @ ..]) => {
                let [t] = self.split(TATR_ANY, at, *e1, t1, Constructor::Reference)?;
                self.each(TATR_ANY, goal, &[(e2, &t)], rest, Type::Unit)?
            }
            (Expr::Deref(l), _) if let Expr::Loc(slot) = tree[*l] => {
                Next::Conclude(TDEREF, self.cell(TDEREF, slot, *l)?)
            }
            (Expr::Deref(e), []) => premise(TDEREF_ANY, e),
            (Expr::Deref(e), [t, ..]) => {
                self.split(TDEREF_ANY, at, *e, t, Constructor::Reference).map(|[t]| Next::Conclude(TDEREF_ANY, t))?
            }
            (Expr::New(e), []) => premise(TNEW, e),
            (Expr::New(_), [t, ..]) => Next::Conclude(TNEW, reference(t.clone())),
            (Expr::Fn(x, declared, e), _) => {
                let (rule, t) =
                    (if declared.is_some() { TFN } else { TFN_UNTYPED }, self.parameter_type(at, goal.level));
                match types {
                    [] => Next::Premise(rule, self.extended(goal, *x, t.into()).on(*e)),
                    [t2, ..] => self
                        .check_result(rule, at, *e, t2)
                        .map(|()| Next::Conclude(rule, Type::function(t, t2.clone())))?,
                }
            }
            (Expr::App(e1, _), []) => premise(TAPP, e1),
            (Expr::App(e1, e2), [t1, rest @ ..]) => {
                let [t, t2] = self.split(TAPP, at, *e1, t1, Constructor::Function)?;
                self.each(TAPP, goal, &[(e2, &t)], rest, t2)?
            }
            (Expr::Let(_, None, e1, _), []) if self.infers && is_value(tree, *e1) => {
                Next::Premise(TLET_GENERAL, Goal { level: goal.level + 1, ..goal.on(*e1) })
            }
            (Expr::Let(x, None, e1, e2), [found, ..]) if self.infers && is_value(tree, *e1) => {
                let scheme = self.generalised(found, goal.level);
                Next::Last(TLET_GENERAL, self.extended(goal, *x, scheme).on(*e2))
            }
            (Expr::Let(_, _, e1, _), []) => premise(TLET, e1),
            (Expr::Let(x, declared, e1, e2), [found, ..]) => {
                let t = declared.as_ref().unwrap_or(found);
                self.expect(TLET, at, *e1, t, found)?;
                Next::Last(TLET, self.extended(goal, *x, t.clone().into()).on(*e2))
            }
            (Expr::LetRec { name, ty, function, body, .. }, _) => {
                self.let_rec(goal, (*name, ty), *function, *body, types)?
            }

            (Expr::Build(shape, parts), _) => self.build(goal, *shape, parts, types)?,
            (Expr::Select(selector, e), _) => self.select(goal, *selector, *e, types)?,
            (Expr::Match { family, subject, empty, names, full }, _) => {
                let (rule, constructor) =
                    if *family == Family::List { (TMATCH, Constructor::List) } else { (TMAYBE, Constructor::Maybe) };
                let Some((whole, arms)) = types.split_first() else { return Ok(premise(rule, subject)) };
                let [t] = self.split(rule, at, *subject, whole, constructor)?;
                match arms {
                    [] => premise(rule, empty),
                    [_] => {
                        let bind = |goal: Goal, (x, ty): (&Name, Type)| self.extended(&goal, *x, ty.into());
                        Next::Premise(rule, names.iter().zip([t, whole.clone()]).fold(goal.on(*full), bind))
                    }
                    [t1, rest @ ..] => self.each(rule, goal, &[(full, t1)], rest, t1.clone())?,
                }
            }
            (Expr::Pipe(e1, _), []) => premise(TPIPE, e1),
            (Expr::Pipe(_, e2), [_]) => premise(TPIPE, e2),
            (Expr::Pipe(e1, e2), [found, function, ..]) => {
                let [t, t2] = self.split(TPIPE, at, *e2, function, Constructor::Function)?;
                self.expect(TPIPE, at, *e1, &t, found).map(|()| Next::Conclude(TPIPE, t2))?
            }
            (Expr::Raise, _) => Next::Conclude(TRAISE, self.unknown(goal.level)),
            (Expr::Try(e1, _), []) => premise(TTRY, e1),
            (Expr::Try(_, e2), [t, rest @ ..]) => self.each(TTRY, goal, &[(e2, t)], rest, t.clone())?,
            (Expr::For([e1, e2, e3, e4]), _) => {
                let premises = [(e1, &Type::Unit), (e2, &Type::Bool), (e3, &Type::Unit), (e4, &Type::Unit)];
                self.each(TFOR, goal, &premises, types, Type::Unit)?
            }
            (Expr::Print(e), _) => self.each(TPRINT, goal, &[(e, &Type::Int)], types, Type::Unit)?,
            (Expr::Read, _) => Next::Conclude(TREAD, Type::Int),
        })
    }

    fn let_rec(
        &mut self,
        goal: &Goal,
        (f, declared): (Name, &Option<Type>),
        function: Id,
        e2: Id,
        types: &[Type],
    ) -> Decision {
        let Expr::Fn(y, _, e1) = self.program.tree[function] else { unreachable!("`let rec` defines a function") };
        let (rule, level, at) = (if declared.is_some() { TLETREC } else { TLETREC_GENERAL }, goal.level + 1, goal.e);
        let t1 = self.parameter_type(function, level);
        let ty =
            declared.clone().unwrap_or_else(|| self.assume(at, |this| Type::function(t1.clone(), this.unknown(level))));
        let [from, t2] = self.split(rule, at, function, &ty, Constructor::Function)?;
        self.expect(rule, at, function, &Type::function(from, t2.clone()), &Type::function(t1.clone(), t2.clone()))?;
        let [found, ..] = types else {
            let inside = Goal { gamma: goal.gamma.bind(f, ty.into()), level, ..goal.on(e1) };
            return Ok(Next::Premise(rule, self.extended(&inside, y, t1.into())));
        };
        self.check_result(rule, at, e1, found)?;
        self.expect(rule, at, e1, &t2, found)?;
        let scheme = if declared.is_some() { ty.into() } else { self.generalised(&ty, goal.level) };
        Ok(Next::Last(rule, self.extended(goal, f, scheme).on(e2)))
    }

    fn build(&mut self, goal: &Goal, shape: Shape, parts: &[Id], types: &[Type]) -> Decision {
        let (rule, constructor) = match shape {
            Shape::Pair => (TPAIR, Constructor::Product),
            Shape::Nil => (TNIL, Constructor::List),
            Shape::Cons => (TCONS, Constructor::List),
            Shape::Nothing => (TNOTHING, Constructor::Maybe),
            Shape::Just => (TJUST, Constructor::Maybe),
        };
        Ok(match (shape, parts, types) {
            // Each element is compared with the one before it at once, so the error is at the first one that differs.
            (Shape::Cons, [first, rest], [t]) => {
                if let Some((before, earlier)) = &goal.follows {
                    self.expect(rule, *before, *first, earlier, t)?;
                }
                Next::Premise(rule, Goal { follows: Some((goal.e, t.clone())), ..goal.on(*rest) })
            }
            (Shape::Cons, [_, rest], [t, found @ ..]) => {
                let list = Type::of(constructor, [t.clone()]);
                self.each(rule, goal, &[(rest, &list)], found, list.clone())?
            }
            _ if let Some(part) = parts.get(types.len()) => Next::Premise(rule, goal.on(*part)),
            (_, [], _) => {
                let written = self.program.ascriptions.get(&goal.e).cloned();
                Next::Conclude(rule, written.unwrap_or_else(|| Type::of(constructor, [self.unknown(goal.level)])))
            }
            _ => Next::Conclude(rule, Type::of(constructor, types.iter().cloned())),
        })
    }

    fn select(&mut self, goal: &Goal, selector: Selector, e: Id, types: &[Type]) -> Decision {
        let rule = match selector {
            Selector::Fst => TFST,
            Selector::Snd => TSND,
            Selector::Hd => THD,
            Selector::Tl => TTL,
            Selector::IsEmpty => TEMPTY,
        };
        let [found, ..] = types else { return Ok(Next::Premise(rule, goal.on(e))) };
        let ty = match selector {
            Selector::Fst => self.split(rule, goal.e, e, found, Constructor::Product).map(|[t1, _]| t1),
            Selector::Snd => self.split(rule, goal.e, e, found, Constructor::Product).map(|[_, t2]| t2),
            Selector::Hd => self.split(rule, goal.e, e, found, Constructor::List).map(|[t]| t),
            Selector::Tl => self.split(rule, goal.e, e, found, Constructor::List).map(|[_]| found.clone()),
            Selector::IsEmpty => self.split(rule, goal.e, e, found, Constructor::List).map(|[_]| Type::Bool),
        };
        Ok(Next::Conclude(rule, ty?))
    }

    /// Applies a rule whose `premises` must have the given types. It checks the newest type in `found`, and then opens
    /// the next premise, or concludes `result`.
    fn each(
        &mut self,
        rule: &'static Rule,
        goal: &Goal,
        premises: &[(&Id, &Type)],
        found: &[Type],
        result: Type,
    ) -> Decision {
        if let Some(((e, expected), found)) = premises.iter().zip(found).next_back() {
            self.expect(rule, goal.e, **e, expected, found)?;
        }
        Ok(premises.get(found.len()).map_or(Next::Conclude(rule, result), |(e, _)| Next::Premise(rule, goal.on(**e))))
    }

    /// A type with nothing to generalise keeps its solved unknowns, so that an error can say where they were solved.
    fn generalised(&mut self, ty: &Type, level: u32) -> Scheme {
        Some(self.substitution.generalise(ty, level))
            .filter(|scheme| !scheme.general.is_empty())
            .unwrap_or_else(|| ty.clone().into())
    }

    fn extended(&mut self, goal: &Goal, x: Name, scheme: Scheme) -> Goal {
        Goal { gamma: goal.gamma.bind_at(self.latest.advance(), x, scheme), ..goal.clone() }
    }

    fn parameter_type(&mut self, function: Id, level: u32) -> Type {
        match self.program.tree[function] {
            Expr::Fn(_, Some(ref declared), _) => declared.clone(),
            Expr::Fn(x, ..) if x.as_str() == "_" => {
                self.assume(function, |this| Type::Var(this.substitution.fresh_defaulting_to_unit(level)))
            }
            _ => self.assume(function, |this| this.unknown(level)),
        }
    }

    /// Returns the type that is assumed for the node, and makes it on first use. Each node is typed only once.
    fn assume(&mut self, at: Id, make: impl FnOnce(&mut Self) -> Type) -> Type {
        let ty = self.assumed.get(&at).cloned().unwrap_or_else(|| make(self));
        self.assumed.insert_mut(at, ty.clone());
        ty
    }
}

/// Whether the term is a value or a variable. Such a term creates no reference, so it is sound to generalise its type.
fn is_value(tree: &Tree<Expr>, id: Id) -> bool {
    match &tree[id] {
        Expr::Int(_) | Expr::Bool(_) | Expr::Skip | Expr::Loc(_) | Expr::Var(_) | Expr::Fn(..) => true,
        Expr::Build(_, parts) => parts.iter().all(|part| deep(|| is_value(tree, *part))),
        _ => false,
    }
}
