//! A rule without premises, compiled. It reads the redex where that stands, and so needs no slots and no unification.

use crate::kernel::data::{Op, Scalar};
use crate::rules::grammar::{Grammar, Head, SortId, Subsets};
use crate::rules::pattern::{Computed, Path, Pattern};
use crate::rules::rule::{Expression, Test};
use crate::rules::term::{Origin, Substitution, Term, parts_of};

/// What a term must be like.
#[derive(Clone)]
pub enum Check {
    Head(Head),
    Subset(Subsets),
    Pattern(Pattern),
}

#[derive(Clone)]
pub struct Axiom {
    pub rule: usize,
    /// On the configuration's other parts, each with its position among them.
    checks: Vec<(usize, Check)>,
    /// Each must have a value, and that must pass the check.
    guards: Vec<(Code, Option<Check>)>,
    result: Code,
    /// The one other part that it changes.
    write: Option<(usize, Code)>,
}

#[derive(Clone)]
enum Code {
    Place(Place),
    Literal(Term),
    Constant(Head),
    Node(Head, Box<[Code]>),
    Substitution(Box<[Code; 3]>, SortId, SortId),
    Update(Box<[Code; 3]>),
    Lookup(Box<[Code; 2]>),
    Operator(Op, Box<[Code; 2]>),
    Checked(Box<(Code, Check)>),
}

#[derive(Clone)]
enum Place {
    Part(usize),
    Deeper(Path),
    Rest(usize),
}

/// A redex, and the rest of its configuration.
pub struct Redex<'a> {
    pub grammar: &'a Grammar,
    pub subject: &'a Term,
    pub rest: &'a [Term],
    pub origin: Origin,
}

/// The new term, and the other part that changes, with its position.
pub type Contracted = (Term, Option<(usize, Term)>);

struct Compiler {
    /// What each slot stands for.
    known: Vec<Option<Code>>,
}

impl Check {
    /// `None` if every term that can stand in the pattern's place fits it.
    pub fn of(grammar: &Grammar, pattern: &Pattern) -> Option<Check> {
        let is_any = |part: &Pattern| Check::of(grammar, part).is_none();
        Some(match pattern {
            Pattern::Var(var) if !var.is_narrow => return None,
            Pattern::Var(var) if let Some(bit) = grammar.sort(var.sort).subset() => Check::Subset(bit),
            Pattern::Var(var) if let [head] = grammar.sort(var.sort).each_head().collect::<Vec<_>>()[..] => {
                Check::Head(head)
            }
            Pattern::Literal(Term::Constant(head, _)) => Check::Head(*head),
            Pattern::Form(shape) if shape.parts.iter().all(is_any) => Check::Head(shape.head),
            _ => Check::Pattern(pattern.clone()),
        })
    }

    #[inline(always)]
    pub fn passes(&self, grammar: &Grammar, term: &Term) -> bool {
        match self {
            Check::Head(head) => term.head() == *head,
            Check::Subset(bit) => term.subsets(grammar) & bit != 0,
            Check::Pattern(pattern) => pattern.fits(term, grammar),
        }
    }
}

impl Axiom {
    /// Each side is a term and then the configuration's other parts. `None` if the rule needs more than this code can do.
    pub fn compile(
        grammar: &Grammar,
        rule: usize,
        slots: usize,
        tests: &[&Test],
        [left, right]: [&[&Pattern]; 2],
    ) -> Option<Axiom> {
        let ((subject, rest), (result, after)) = (left.split_first()?, right.split_first()?);
        let mut compiler = Compiler { known: vec![None; slots] };
        compiler.locate(subject, Path::new())?;
        for (position, part) in rest.iter().enumerate() {
            part.var().map(|var| compiler.learn(var.slot, Code::Place(Place::Rest(position)))).or(part
                .vars()
                .next()
                .is_none()
                .then_some(Some(())))??;
        }
        let mut guards = Vec::new();
        for test in tests {
            let (code, result) = match test {
                Test::Calculate { result, expression } => (compiler.expression(expression)?, result),
                Test::Lookup { map, key, value, is_denied: false } => {
                    (Code::Lookup(Box::new([compiler.code(map)?, compiler.code(key)?])), value)
                }
                _ => return None,
            };
            let check = Check::of(grammar, result);
            let is_used = |slot| right.iter().flat_map(|part| part.vars()).any(|own| own.slot == slot);
            match result.var() {
                Some(var) => compiler.learn(
                    var.slot,
                    check.clone().map_or(code.clone(), |check| Code::Checked(Box::new((code.clone(), check)))),
                )?,
                None => result.vars().next().is_none().then_some(())?,
            }
            // What the result uses is worked out there, and fails there.
            guards.extend(result.var().is_none_or(|var| !is_used(var.slot)).then_some((code, check)));
        }
        let mut changed = after.iter().enumerate().filter(|(position, part)| rest[*position] != **part);
        let write =
            changed.next().map_or(Some(None), |(position, part)| Some(Some((position, compiler.code(part)?))))?;
        let checks = rest
            .iter()
            .enumerate()
            .filter_map(|(position, part)| Some((position, Check::of(grammar, part)?)))
            .collect();
        changed.next().is_none().then_some(Axiom { rule, checks, guards, result: compiler.code(result)?, write })
    }

    /// For a redex that has its shape.
    #[inline(always)]
    pub fn apply(&self, redex: &Redex) -> Option<Contracted> {
        for (position, check) in &self.checks {
            check.passes(redex.grammar, &redex.rest[*position]).then_some(())?;
        }
        for (code, check) in &self.guards {
            let value = redex.make(code)?;
            check.as_ref().is_none_or(|check| check.passes(redex.grammar, &value)).then_some(())?;
        }
        let write = match &self.write {
            Some((position, code)) => Some((*position, redex.make(code)?)),
            None => None,
        };
        Some((redex.make(&self.result)?, write))
    }
}

impl Compiler {
    /// `None` if the slot is known already, since then two terms would have to be compared.
    fn learn(&mut self, slot: usize, code: Code) -> Option<()> {
        self.known[slot].replace(code).is_none().then_some(())
    }

    fn locate(&mut self, pattern: &Pattern, path: Path) -> Option<()> {
        let place =
            Code::Place(if let [nth] = path[..] { Place::Part(nth.into()) } else { Place::Deeper(path.clone()) });
        match pattern {
            Pattern::Var(var) => self.learn(var.slot, place),
            Pattern::Form(shape) => {
                shape.alias.into_iter().for_each(|alias| self.known[alias] = Some(place.clone()));
                shape
                    .parts
                    .iter()
                    .zip(0..)
                    .try_for_each(|(part, nth)| self.locate(part, path.iter().copied().chain([nth]).collect()))
            }
            _ => Some(()),
        }
    }

    fn code(&self, pattern: &Pattern) -> Option<Code> {
        let three = |parts: [&Pattern; 3]| {
            parts.map(|part| self.code(part)).into_iter().collect::<Option<Vec<_>>>()?.try_into().ok()
        };
        Some(match pattern {
            Pattern::Var(var) => self.known[var.slot].clone()?,
            Pattern::Literal(Term::Constant(head, _)) => Code::Constant(*head),
            Pattern::Literal(term) => Code::Literal(term.clone()),
            Pattern::Form(shape) if let Some(known) = shape.alias.and_then(|alias| self.known[alias].clone()) => known,
            Pattern::Form(shape) => {
                Code::Node(shape.head, shape.parts.iter().map(|part| self.code(part)).collect::<Option<_>>()?)
            }
            Pattern::Computed(computed) => match &**computed {
                Computed::Substitution { value, name, body, namespace, sort } => {
                    Code::Substitution(three([value, name, body])?, *namespace, *sort)
                }
                Computed::Update { map, key, value } => Code::Update(three([map, key, value])?),
                Computed::Plug { .. } => return None,
            },
        })
    }

    fn expression(&self, expression: &Expression) -> Option<Code> {
        Some(match expression {
            Expression::Term(pattern) => self.code(pattern)?,
            Expression::Lookup(parts) => Code::Lookup(Box::new([self.code(&parts[0])?, self.code(&parts[1])?])),
            Expression::Not(_) => return None,
            Expression::Operator(op, operands) => {
                (!op.is_logical()).then_some(())?;
                Code::Operator(*op, Box::new([self.expression(&operands[0])?, self.expression(&operands[1])?]))
            }
        })
    }
}

impl Redex<'_> {
    #[inline(always)]
    fn at(&self, place: &Place) -> &Term {
        match place {
            Place::Part(nth) => &self.subject.parts()[*nth],
            Place::Rest(position) => &self.rest[*position],
            Place::Deeper(path) => self.subject.at(path),
        }
    }

    /// What stands in the redex is lent, and the rest is made and kept in `spare`.
    #[inline(always)]
    fn lend<'a>(&'a self, code: &Code, spare: &'a mut Option<Term>) -> Option<&'a Term> {
        if let Code::Place(place) = code { Some(self.at(place)) } else { Some(spare.insert(self.compute(code)?)) }
    }

    #[inline(always)]
    fn make(&self, code: &Code) -> Option<Term> {
        match code {
            Code::Place(place) => Some(self.at(place).clone()),
            Code::Constant(head) => Some(Term::Constant(*head, self.origin)),
            _ => self.compute(code),
        }
    }

    fn compute(&self, code: &Code) -> Option<Term> {
        let grammar = self.grammar;
        match code {
            Code::Place(_) | Code::Constant(_) => self.make(code),
            Code::Literal(term) => Some(term.clone()),
            Code::Checked(checked) => self.make(&checked.0).filter(|term| checked.1.passes(grammar, term)),
            Code::Operator(op, operands) => {
                let (left, right) = (&mut None, &mut None);
                let (n1, n2) =
                    (self.lend(&operands[0], left)?.as_integer()?, self.lend(&operands[1], right)?.as_integer()?);
                Some(match op.on_integers(&n1, &n2).ok()? {
                    Scalar::Int(n) => Term::integer(n, self.origin),
                    Scalar::Bool(truth) => Term::boolean(truth, self.origin),
                })
            }
            Code::Lookup(parts) => {
                self.lend(&parts[0], &mut None)?.as_map()?.value_at(grammar, self.lend(&parts[1], &mut None)?).cloned()
            }
            Code::Node(head, codes) => {
                let mut is_whole = true;
                let parts = parts_of(codes.len(), |nth| {
                    self.make(&codes[nth]).unwrap_or_else(|| {
                        is_whole = false;
                        Term::Unset
                    })
                });
                is_whole.then(|| Term::node(grammar, *head, parts, self.origin))
            }
            Code::Substitution(parts, namespace, sort) => {
                let (spare, name) = (&mut None, self.lend(&parts[1], &mut None)?.word()?);
                let substitution =
                    Substitution { grammar, name, namespace: *namespace, value: self.lend(&parts[0], spare)? };
                Some(substitution.apply(self.lend(&parts[2], &mut None)?, *sort))
            }
            Code::Update(parts) => {
                let mut map = self.lend(&parts[0], &mut None)?.as_map()?.clone();
                map.set(grammar, self.make(&parts[1])?, self.make(&parts[2])?);
                Some(map.term(0))
            }
        }
    }
}
