//! Type inference in the order in which it is done on a board: first collect constraints, then solve them one by one.
//!
//! For `λx. x + 1`, the language's rules make the variable `t_x` and the constraint `int = t_x`. Solving that
//! constraint adds `t_x ↦ int` to the substitution, so the type is `int → int`.

use std::rc::Rc;

use rpds::HashTrieSet;
use rustc_hash::FxHashSet;

use super::{Clash, Constructor, Dialect, Scheme, Substitution, Type, TypePrinter, Var};
use crate::kernel::data::{BindingId, Env, Name, Rows, Stack, primed, to_name};
use crate::kernel::semantics::{
    Ending, Instance, Judgement, Letters, Listing, Machine, Role, Row, Rule, Semantics, Start, Step, Style, View,
    Watch, rules,
};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Source, Span};
use crate::kernel::text::{Doc, Mark, Phrase, doc};

rules! {
    SOLVING = "Solving constraints (unification)";
    SAME = "same": [] => "τ = τ holds", "Both sides are the same already, so the constraint is dropped.";
    BIND = "bind": [] => "t = τ gives t ↦ τ" if "t does not occur in τ",
        "One side is a variable, so the substitution now maps it to the other.";
    SPLIT = "split": ["τ₁ = τ₁′", "τ₂ = τ₂′"] => "τ₁ → τ₂ = τ₁′ → τ₂′",
        "Both sides have the same form, so their parts must be equal.";
}

/// The `types` semantics of a language with inference. The language adds its own rule sheets and other details.
pub const fn inference(start: Start) -> Semantics {
    Semantics::new("types", "inference: rules, constraints, then their solution", Style::Typing, start)
}

const MOST_EFFORT: u64 = 12_000_000;
/// The most variables or constraints that the Rule pane lists for one step.
const MOST_LISTED: usize = 6;
const LONGEST_COMPARED: usize = 1_000;
const PRIMES: [char; 3] = ['\'', '′', '’'];

#[derive(Clone)]
pub struct Inference {
    dialect: Dialect,
    pub substitution: Substitution,
    constraints: Stack<Constraint>,
    solved: usize,
    /// The parameters that already have a type variable named after them.
    owners: HashTrieSet<Name>,
    /// The program's names that end in a prime. If `x'` is one, `t_x'` can't be used for a second `x`.
    primed: Rc<FxHashSet<Name>>,
    latest: BindingId,
}

/// The type that a term must have, and the rule and the place that require it.
#[derive(Clone)]
pub struct Wanted {
    pub ty: Type,
    pub by: Option<(&'static Rule, Span)>,
}

#[derive(Clone)]
struct Constraint {
    wanted: Wanted,
    found: Type,
    origin: Span,
}

impl Inference {
    pub fn new(dialect: Dialect, source: &Source) -> Inference {
        let (substitution, constraints, owners) = (Substitution::new(), Stack::new(), HashTrieSet::new());
        let is_in_name = |c: char| (c.is_alphanumeric() && c != 'λ') || c == '_' || PRIMES.contains(&c);
        let words = source.text().split(|c| !is_in_name(c));
        let primed = Rc::new(words.filter(|word| word.ends_with(PRIMES)).map(to_name).collect());
        Inference { dialect, substitution, constraints, solved: 0, owners, primed, latest: BindingId::NONE }
    }

    /// Returns the id for a new binding in Γ.
    pub fn binding_id(&mut self) -> BindingId {
        self.latest.advance()
    }

    /// The Γ of the variables that the user has set.
    pub fn given(&mut self, names: impl Iterator<Item = Name>) -> Env<Scheme> {
        Env::given(&mut self.latest, names.map(|name| (name, Type::Int.into())))
    }

    pub fn fresh(&mut self, level: u32) -> Type {
        Type::Var(self.substitution.fresh(level, None))
    }

    /// Makes a variable that is named after a parameter, as `t_x` is, if that name is still free.
    pub fn fresh_for(&mut self, parameter: Name, level: u32) -> Type {
        let second = Some(primed(parameter, |_| false)).filter(|second| !self.primed.contains(second));
        let owner = [parameter].into_iter().chain(second).find(|name| !self.owners.contains(name));
        self.owners = owner.map_or_else(|| self.owners.clone(), |owner| self.owners.insert(owner));
        Type::Var(self.substitution.fresh(level, owner))
    }

    /// Records that the term at `origin` has the type `found`, which must equal the wanted type.
    pub fn constrain(&mut self, wanted: &Wanted, found: Type, origin: Span) {
        if !matches!((&wanted.ty, &found), (Type::Int, Type::Int) | (Type::Bool, Type::Bool)) {
            self.constraints.push(Constraint { wanted: wanted.clone(), found, origin });
        }
    }

    pub fn check_effort(&self) -> Step {
        self.substitution.check_effort(MOST_EFFORT)
    }

    /// Solves the next constraint, and returns the rule that it used. Returns `None` if all are solved.
    pub fn solve_one(&mut self) -> Step<Option<&'static Rule>> {
        self.check_effort()?;
        let Some(constraint) = self.unsolved().cloned() else { return Ok(None) };
        let (mut attempt, rule) = (self.substitution.clone(), self.rule_for(&constraint));
        match attempt.unify(&constraint.wanted.ty, &constraint.found, constraint.origin) {
            Ok(()) => (self.substitution, self.solved) = (attempt, self.solved + 1),
            Err(clash) => return Err(Ending::error(None, self.explain(&constraint, &clash, &attempt))),
        }
        Ok(Some(rule))
    }

    /// Solves one more constraint. If none is left, it ends the run with the type of the whole program.
    pub fn finish(&mut self, ty: &Type) -> Step {
        self.solve_one()?
            .map(drop)
            .ok_or_else(|| Ending::typed(TypePrinter::finished(self.dialect, &self.substitution, ty)))
    }

    /// The printer for the derivation. It shows the solution only when every constraint is solved.
    pub fn type_printer(&self) -> TypePrinter {
        TypePrinter::working(self.dialect, &self.substitution, self.unsolved().is_none())
    }

    /// Works like `type_printer`, but also knows the variables that the step to `after` makes.
    pub fn type_printer_until(&self, after: &Inference) -> TypePrinter {
        TypePrinter::working(self.dialect, &after.substitution, self.unsolved().is_none())
    }

    /// Builds `x:σ, p:σ′ ⊢ e : τ`, where the `patterns` come after Γ.
    pub fn judgement(&self, gamma: &Env<Scheme>, patterns: Vec<(Doc, Type)>, term: Doc, ty: &Type) -> Judgement {
        let type_printer = self.type_printer();
        let known = (!gamma.is_empty()).then(|| type_printer.context(gamma, TypePrinter::scheme).doc());
        let more = patterns.iter().map(|(p, ty)| doc![p, ":", type_printer.doc(ty)]);
        let context: Rows<Doc> = known.into_iter().chain(more).collect();
        let context = (!context.is_empty()).then(|| Doc::list(context, ", ".into()));
        Judgement::new(term, " : ", Some(type_printer.doc(ty))).under(context)
    }

    /// Adds Γ, the constraints and the substitution, and describes the step that leads to `after`.
    pub fn fill(&self, after: &Inference, gamma: &Env<Scheme>, looked_up: Option<Name>, view: &mut View) {
        let (raw, type_printer) = (TypePrinter::working(self.dialect, &after.substitution, false), self.type_printer());
        let is_solving = view.rule.is_none() && self.unsolved().is_some();
        if let Some(instance) = &mut view.rule {
            let fresh = (self.substitution.len()..after.substitution.len()).map(|var| raw.doc(&Type::Var(Var(var))));
            let made = after.constraints.topmost(after.constraints.len() - self.constraints.len());
            instance.workings.extend(listed(fresh).map(|list| doc!["fresh: ", list]));
            instance.workings.extend(listed(made.map(|new| new.doc(&raw))).map(|list| doc!["constraint: ", list]));
        } else if let Some(constraint) = self.unsolved().filter(|_| after.solved > self.solved) {
            (view.origin, view.rule) = (Some(constraint.origin), Some(self.solving(constraint, after)));
        }
        let solved = self.solved;
        let row = move |nth, constraint: Constraint| Row { dimmed: nth < solved, ..constraint.doc(&raw).into() };
        let mut constraints = Listing::new("Constraints", Role::Log, self.constraints.rows().map(row), "none yet");
        if is_solving {
            constraints = constraints.marking(solved, Mark::Focus);
        }
        constraints.focus = constraints.focus.or(self.constraints.len().checked_sub(1));
        constraints.writes = (after.constraints.len() > self.constraints.len()).then(|| after.constraints.len() - 1);
        let substitution = self.substitution.listing(self.dialect, &after.substitution);
        let whole = type_printer.context(gamma, TypePrinter::scheme);
        let gamma =
            Listing::environment(gamma, looked_up, move |name, scheme| doc![name, " : ", type_printer.scheme(scheme)]);
        view.listings = vec![gamma.called(&whole).optional(), constraints, substitution];
    }

    fn unsolved(&self) -> Option<&Constraint> {
        (self.solved < self.constraints.len()).then(|| self.constraints.get(self.solved))
    }

    fn rule_for(&self, constraint: &Constraint) -> &'static Rule {
        match constraint.sides().map(|ty| self.substitution.resolve(ty)) {
            [Type::Var(a), Type::Var(b)] if a == b => SAME,
            [Type::Var(_), _] | [_, Type::Var(_)] => BIND,
            [Type::Compound(_), _] => SPLIT,
            _ => SAME,
        }
    }

    fn solution(&self, var: Var) -> Doc {
        TypePrinter::solution(self.dialect, &self.substitution, var)
    }

    fn solving(&self, constraint: &Constraint, after: &Inference) -> Instance {
        let (type_printer, rule) =
            (TypePrinter::working(self.dialect, &self.substitution, true), self.rule_for(constraint));
        let [wanted, found] = constraint.sides().map(|ty| self.substitution.resolve(ty));
        let phrases = |types: &[&Type]| types.iter().map(|ty| type_printer.phrase(ty)).collect::<Vec<Phrase>>();
        let mut letters = Letters::default();
        match (wanted, found, wanted.parts(Constructor::Function), found.parts(Constructor::Function)) {
            (.., Some([from, to]), Some([other_from, other_to])) => {
                letters.set_each("τ₁ τ₂ τ₁′ τ₂′", phrases(&[from, to, other_from, other_to]));
            }
            // Of two variables, the newer one is bound.
            (Type::Var(a), Type::Var(b), ..) if a.0 < b.0 => letters.set_each("t τ", phrases(&[found, wanted])),
            (Type::Var(_), ..) => letters.set_each("t τ", phrases(&[wanted, found])),
            _ => letters.set_each("t τ", phrases(&[found, wanted])),
        }
        let mut instance = rule.with(letters);
        if rule == SPLIT {
            let solved = &after.substitution.solved;
            let new = solved.topmost(solved.len() - self.substitution.solved.len()).map(|var| after.solution(*var));
            let outcome = listed(new).map_or(" holds".into(), |list| doc![" gives ", list.marked(Mark::Result)]);
            instance.workings.push(doc![constraint.doc(&type_printer), outcome]);
        }
        instance
    }

    fn explain(&self, constraint: &Constraint, clash: &Clash, attempt: &Substitution) -> Diagnostic {
        let [known, partly] =
            [&self.substitution, attempt].map(|substitution| TypePrinter::working(self.dialect, substitution, true));
        let [wanted, found] = constraint.sides().map(|ty| known.doc(ty));
        let advice = "change one of the marked places, so that both ask for the same type";
        let (why, hint) = match clash {
            Clash::Differ(Type::Compound(a), Type::Compound(b)) if a.constructor == b.constructor => {
                (": the lengths differ".into(), advice)
            }
            Clash::Differ(a, _) if partly.doc(a).compare(&wanted, LONGEST_COMPARED).0 => (String::new(), advice),
            Clash::Differ(a, b) => (format!(": {} is not {}", partly.doc(a), partly.doc(b)), advice),
            Clash::Occurs(var, ty) => (
                format!(": {} occurs in {}", partly.doc(var), partly.doc(ty)),
                "no finite type contains itself; look for something that is applied to, or holds, itself",
            ),
        };
        let message = format!("the constraint {wanted} = {found} can't be met{why}");
        let mut error = Diagnostic::new(DiagnosticKind::Type, constraint.origin, message)
            .label(format!("this has type {found}"))
            .hint(hint);
        let mut places = vec![constraint.origin];
        for var in constraint.sides().into_iter().filter_map(|ty| self.substitution.first_solved(ty)) {
            if let Some((_, place)) = self.substitution.solution(var).filter(|(_, place)| !places.contains(place)) {
                places.push(*place);
                error = error.related(*place, format!("this gave {}", self.solution(var)));
            }
        }
        match constraint.wanted.by.filter(|(_, place)| !places.contains(place)) {
            Some((rule, place)) => error.related(place, format!("{} wants {wanted}", rule.name)),
            None => error,
        }
    }
}

/// Runs an inference to its end.
pub fn infer(mut derivation: impl Machine) -> Parsed<Option<Doc>> {
    let (_, ending) = derivation.run(u64::MAX, Watch::Nothing);
    let Ending { ty, error, message, .. } = *ending.expect("inference ends");
    ty.map(Some).ok_or_else(|| error.unwrap_or_else(|| Diagnostic::new(DiagnosticKind::Limit, None, message)))
}

/// Lists the first few items. Returns `None` if there are none.
fn listed(items: impl Iterator<Item = Doc>) -> Option<Doc> {
    let items: Rows<Doc> = items.take(MOST_LISTED).collect();
    (!items.is_empty()).then(|| Doc::list(items, ", ".into()))
}

impl Constraint {
    fn sides(&self) -> [&Type; 2] {
        [&self.wanted.ty, &self.found]
    }

    fn doc(&self, type_printer: &TypePrinter) -> Doc {
        doc![type_printer.doc(&self.wanted.ty), " = ", type_printer.doc(&self.found)]
    }
}

impl Substitution {
    /// Lists the solutions, newest first. `after` is the substitution after the next step.
    pub fn listing(&self, dialect: Dialect, after: &Substitution) -> Listing {
        let known = self.clone();
        let solutions = self.solved.rows().reversed().map(move |_, var| TypePrinter::solution(dialect, &known, var));
        let writes = (after.solved.len() > self.solved.len()).then_some(0);
        Listing { writes, ..Listing::new("Substitution", Role::Log, solutions, "empty") }
    }
}
