//! Solves equations between types by unification, with the occurs check.
//!
//! To unify `t₁ → int` with `bool → t₂`, we unify their parts, and record `t₁ ↦ bool` and `t₂ ↦ int`. No type is
//! rewritten: `resolve` looks a variable up when it is needed.
//!
//! Types share their parts, and may be exponentially larger when written out. So a walk visits each part only once.

use rpds::Vector;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Compound, Constructor, Scheme, Type, Var};
use crate::kernel::data::{Name, Stack, deep};
use crate::kernel::semantics::{Ending, Outcome, Step};
use crate::kernel::syntax::Span;
use crate::kernel::text::grouped;

#[derive(Clone)]
pub struct Substitution {
    variables: Vector<Variable>,
    /// The solved variables, in the order in which they were solved.
    pub solved: Stack<Var>,
    /// The number of type nodes visited or made so far.
    effort: u64,
}

#[derive(Clone)]
struct Variable {
    /// The number of `let` definitions around the outermost place that mentions the variable.
    level: u32,
    /// The parameter whose type the variable stands for.
    owner: Option<Name>,
    defaults_to_unit: bool,
    /// The variable's type, and the part of the source that decided it.
    solution: Option<(Type, Span)>,
}

/// Why two types can't be made equal.
pub enum Clash {
    Differ(Type, Type),
    Occurs(Type, Type),
}

impl Substitution {
    pub fn new() -> Self {
        Substitution { variables: Vector::new(), solved: Stack::new(), effort: 0 }
    }

    pub fn fresh(&mut self, level: u32, owner: Option<Name>) -> Var {
        self.variables.push_back_mut(Variable { level, owner, defaults_to_unit: false, solution: None });
        self.effort += 1;
        Var(self.variables.len() - 1)
    }

    /// Makes a variable that becomes `unit` if nothing constrains it, for a parameter such as `_`.
    pub fn fresh_defaulting_to_unit(&mut self, level: u32) -> Var {
        let var = self.fresh(level, None);
        self.variables[var.0].defaults_to_unit = true;
        var
    }

    /// Solves to `unit` each variable of `ty` that came from `fresh_defaulting_to_unit` and is still unsolved.
    pub fn default_to_unit(&mut self, ty: &Type) {
        let (mut variables, _) = self.unsolved(ty);
        variables.retain(|var| self.variables[var.0].defaults_to_unit);
        variables.into_iter().for_each(|var| _ = self.bind(var, Type::Unit, Span::default()));
    }

    /// Types can double in size with each `let`, so inference gives up after it has made or visited `most` parts.
    pub fn check_effort(&self, most: u64) -> Step {
        if self.effort <= most {
            return Ok(());
        }
        let advice = "apply or nest fewer polymorphic functions";
        Err(Ending::new(Outcome::Limit, format!("the types grow past the limit of {} parts; {advice}", grouped(most))))
    }

    /// The solved variable that gave `ty`, or one of its parts, its value. Error messages point to its reason.
    pub fn first_solved(&self, ty: &Type) -> Option<Var> {
        let solved = |ty: &Type| if let Type::Var(var) = ty { self.solution(*var).map(|_| *var) } else { None };
        let first = if let Type::Compound(compound) = ty { compound.parts.iter().find_map(solved) } else { solved(ty) };
        std::iter::successors(first, |var| solved(&self.solution(*var)?.0)).last()
    }

    pub fn len(&self) -> usize {
        self.variables.len()
    }

    pub fn owner(&self, var: Var) -> Option<Name> {
        self.variables[var.0].owner
    }

    pub fn solution(&self, var: Var) -> Option<&(Type, Span)> {
        self.variables[var.0].solution.as_ref()
    }

    /// Replaces the type by its solution for as long as it is a solved variable. Its parts are not resolved.
    pub fn resolve<'a>(&'a self, mut ty: &'a Type) -> &'a Type {
        while let Type::Var(var) = ty
            && let Some((solution, _)) = self.solution(*var)
        {
            ty = solution;
        }
        ty
    }

    /// All the parts that are known so far, and the variable that stands for any further parts.
    pub fn parts(&self, compound: &Compound) -> (Vec<Type>, Option<Var>) {
        let (mut parts, mut rest) = (compound.parts.to_vec(), compound.rest);
        while let Some(var) = rest {
            match self.resolve(&Type::Var(var)) {
                Type::Compound(more) => {
                    parts.extend(more.parts.iter().cloned());
                    rest = more.rest;
                }
                Type::Var(unknown) => return (parts, Some(*unknown)),
                _ => break,
            }
        }
        (parts, None)
    }

    /// Makes two types equal, because of the source at `reason`. After a clash, some variables may stay solved.
    pub fn unify(&mut self, a: &Type, b: &Type, reason: Span) -> Result<(), Clash> {
        let (mut pending, mut visited) = (vec![(a.clone(), b.clone())], FxHashMap::default());
        while let Some((a, b)) = pending.pop() {
            self.effort += 1;
            match (self.resolve(&a).clone(), self.resolve(&b).clone()) {
                (Type::Int, Type::Int) | (Type::Bool, Type::Bool) | (Type::Unit, Type::Unit) => {}
                (Type::Var(a), Type::Var(b)) if a == b => {}
                // The newer variable is bound to the older one, which keeps chains of variables short.
                (Type::Var(a), Type::Var(b)) => self.bind(Var(a.0.max(b.0)), Type::Var(Var(a.0.min(b.0))), reason)?,
                (Type::Var(var), ty) | (ty, Type::Var(var)) => self.bind(var, ty, reason)?,
                (Type::Compound(a), Type::Compound(b)) if a.constructor == b.constructor => {
                    // The map keeps both types alive, so that their addresses are not reused.
                    if a.address() != b.address()
                        && visited.insert((a.address(), b.address()), (a.clone(), b.clone())).is_none()
                    {
                        let pairs = self.align(&a, &b).ok_or(Clash::Differ(Type::Compound(a), Type::Compound(b)))?;
                        pending.extend(pairs.into_iter().rev());
                    }
                }
                (a, b) => return Err(Clash::Differ(a, b)),
            }
        }
        Ok(())
    }

    /// Pairs up the parts of two types. The extra parts of the longer type are paired with the shorter one's `rest`.
    fn align(&self, a: &Compound, b: &Compound) -> Option<Vec<(Type, Type)>> {
        let (mut short, mut long) = (self.parts(a), self.parts(b));
        let swapped = (short.0.len(), short.1.is_none()) > (long.0.len(), long.1.is_none());
        if swapped {
            std::mem::swap(&mut short, &mut long);
        }
        let extra = long.0.split_off(short.0.len());
        let rest = match (short.1, long.1) {
            (None, _) if extra.is_empty() => None,
            (None, _) => return None,
            (Some(rest), Some(other)) if extra.is_empty() => Some((Type::Var(rest), Type::Var(other))),
            (Some(rest), other) => Some((Type::Var(rest), Type::open(a.constructor, extra, other))),
        };
        let pairs =
            short.0.into_iter().zip(long.0).map(|(short, long)| if swapped { (long, short) } else { (short, long) });
        Some(rest.into_iter().chain(pairs).collect())
    }

    fn bind(&mut self, var: Var, ty: Type, reason: Span) -> Result<(), Clash> {
        let (free, effort) = self.unsolved(&ty);
        self.effort += effort;
        if free.contains(&var) {
            return Err(Clash::Occurs(Type::Var(var), ty));
        }
        let level = self.variables[var.0].level;
        for other in free {
            if self.variables[other.0].level > level {
                self.variables[other.0].level = level;
            }
        }
        if let Type::Var(other) = ty
            && self.variables[var.0].defaults_to_unit
        {
            self.variables[other.0].defaults_to_unit = true;
        }
        self.variables[var.0].solution = Some((ty, reason));
        self.solved.push(var);
        Ok(())
    }

    /// The unsolved variables of a type in order of appearance, and the effort of finding them.
    pub fn unsolved(&self, ty: &Type) -> (Vec<Var>, u64) {
        let (mut found, mut variables, mut compounds) = (Vec::new(), FxHashSet::default(), FxHashSet::default());
        let (mut pending, mut effort) = (vec![ty.clone()], 0);
        while let Some(ty) = pending.pop() {
            effort += 1;
            match self.resolve(&ty) {
                Type::Var(var) if variables.insert(*var) => found.push(*var),
                Type::Compound(compound) if compounds.insert(compound.address()) => {
                    pending.extend(compound.rest.map(Type::Var));
                    pending.extend(compound.parts.iter().rev().cloned());
                }
                _ => {}
            }
        }
        (found, effort)
    }

    /// Generalises the variables that belong to a definition deeper than `level`, and so are not free in Γ.
    pub fn generalise(&mut self, ty: &Type, level: u32) -> Scheme {
        let (free, effort) = self.unsolved(ty);
        self.effort += effort;
        let general = free.into_iter().filter(|var| self.variables[var.0].level > level).collect();
        Scheme { general, ty: self.copy(ty, &FxHashMap::default(), &mut FxHashMap::default()) }
    }

    pub fn instantiate(&mut self, scheme: &Scheme, level: u32) -> Type {
        if scheme.general.is_empty() {
            return scheme.ty.clone();
        }
        let fresh_copy = |old: &Var| {
            let new = self.fresh(level, None);
            self.variables[new.0].defaults_to_unit = self.variables[old.0].defaults_to_unit;
            (*old, new)
        };
        let renaming = scheme.general.iter().map(fresh_copy).collect();
        self.copy(&scheme.ty, &renaming, &mut FxHashMap::default())
    }

    fn copy(&mut self, ty: &Type, renaming: &FxHashMap<Var, Var>, copies: &mut FxHashMap<usize, Type>) -> Type {
        self.effort += 1;
        match self.resolve(ty).clone() {
            Type::Var(var) => Type::Var(*renaming.get(&var).unwrap_or(&var)),
            Type::Compound(compound) => copies.get(&compound.address()).cloned().unwrap_or_else(|| {
                let parts: Vec<_> =
                    compound.parts.iter().map(|part| deep(|| self.copy(part, renaming, copies))).collect();
                let copy = Type::open(compound.constructor, parts, compound.rest);
                copies.insert(compound.address(), copy.clone());
                copy
            }),
            simple => simple,
        }
    }

    /// Returns the parts of `ty`. If `ty` is still unknown, it is first unified with a type built by `constructor`.
    pub fn split<const N: usize>(&mut self, ty: &Type, constructor: Constructor, reason: Span) -> Option<[Type; N]> {
        if let Some(parts) = self.resolve(ty).parts(constructor) {
            return <&[Type; N]>::try_from(parts).ok().cloned();
        }
        // Unification lowers this level to the level of the variable that receives the parts.
        let parts = std::array::from_fn(|_| Type::Var(self.fresh(u32::MAX, None)));
        self.unify(ty, &Type::of(constructor, parts.clone()), reason).ok().map(|()| parts)
    }
}
