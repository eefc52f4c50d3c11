//! Compiles a rule without premises. The code reads the redex in place, so it needs no slots and no unification.
//!
//! `⟨l := n, σ⟩ → ⟨skip, σ[l ↦ n]⟩` becomes: the result is `skip`, and the first other part of the configuration is
//! updated at part 0 of the redex with part 1 of the redex.

use crate::kernel::data::{Op, Scalar};
use crate::rules::syntax::{
    Computed, Grammar, Head, Origin, Path, Pattern, SortId, Subsets, Substitution, Term, parts_from,
};
use crate::rules::system::{Expression, Line, Rule, RuleId, Test};

/// The pattern of a configuration, as its term and its other parts.
pub struct Split<'a> {
    pub subject: &'a Pattern,
    pub rest: Vec<&'a Pattern>,
}

/// A quick test of whether a term fits a pattern.
#[derive(Clone)]
pub enum Check {
    Head(Head),
    Subset(Subsets),
    Pattern(Pattern),
}

#[derive(Clone)]
pub struct Axiom {
    pub rule: RuleId,
    /// The checks on the other parts of the configuration, each with the position of its part.
    checks: Box<[(usize, Check)]>,
    /// The side conditions whose values the result does not use. Each must have a value.
    guards: Vec<Code>,
    result: Code,
    /// The one other part that the rule changes, with its position.
    write: Option<(usize, Code)>,
}

#[derive(Clone)]
enum Code {
    Place(Place),
    Literal(Term),
    Constant(Head),
    Node(Head, Box<[Code]>),
    /// The value, the name and the body, with the namespace and the sort of the body.
    Substitution(Box<[Code; 3]>, SortId, SortId),
    /// The map, the key and the value.
    Update(Box<[Code; 3]>),
    Lookup(Box<[Code; 2]>),
    Operator(Op, Box<[Code; 2]>),
    Checked(Box<Code>, Box<Check>),
}

#[derive(Clone)]
enum Place {
    Part(usize),
    Deeper(Path),
    Rest(usize),
}

/// A redex, and the other parts of its configuration.
pub struct Redex<'a> {
    pub grammar: &'a Grammar,
    pub subject: &'a Term,
    pub rest: &'a [Term],
    pub origin: Origin,
}

pub struct Contractum {
    pub subject: Term,
    /// The other part that has changed, with its position.
    pub write: Option<(usize, Term)>,
}

/// Holds the code for the value of each slot.
struct Compiler(Vec<Option<Code>>);

impl Check {
    /// Returns `None` if every term that can stand in the pattern's place fits it.
    pub fn of(grammar: &Grammar, pattern: &Pattern) -> Option<Check> {
        Some(match pattern {
            Pattern::Var(var) if !var.is_narrow => return None,
            Pattern::Var(var) if let Some(bit) = grammar.sort(var.sort).subset() => Check::Subset(bit),
            Pattern::Var(var) if let [head] = Vec::from_iter(grammar.sort(var.sort).each_head())[..] => {
                Check::Head(head)
            }
            Pattern::Literal(Term::Constant(head, _)) => Check::Head(*head),
            Pattern::Form { head, parts, .. } if parts.iter().all(Pattern::matches_anything) => Check::Head(*head),
            _ => Check::Pattern(pattern.clone()),
        })
    }

    pub fn of_each<'a>(grammar: &Grammar, parts: impl IntoIterator<Item = &'a Pattern>) -> Box<[(usize, Check)]> {
        parts.into_iter().enumerate().filter_map(|(nth, part)| Some((nth, Check::of(grammar, part)?))).collect()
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
    /// Returns `None` if the rule needs more than this code can do.
    pub fn compile(grammar: &Grammar, rule: &Rule, left: &Split, lines: &[Line], right: &Split) -> Option<Axiom> {
        let (mut compiler, mut guards) = (Compiler(vec![None; rule.letters.len()]), Vec::new());
        compiler.locate(left.subject, Path::new())?;
        for (position, part) in left.rest.iter().enumerate() {
            compiler.define(part, Code::Place(Place::Rest(position)))?;
        }
        for line in lines {
            let (mut code, result) = match line.test()? {
                Test::Calculate { result, expression } => (compiler.expression(expression)?, result),
                Test::Lookup { map, key, value, is_negated: false } => (Code::Lookup(compiler.all([map, key])?), value),
                _ => return None,
            };
            if let Some(check) = Check::of(grammar, result) {
                code = Code::Checked(Box::new(code), Box::new(check));
            }
            compiler.define(result, code.clone())?;
            // A value that the right side uses is worked out there, and fails there.
            let mut used = right.rest.iter().chain([&right.subject]).flat_map(|part| part.vars());
            guards.extend((!used.any(|var| result.var().is_some_and(|own| own.slot == var.slot))).then_some(code));
        }
        let write = match Vec::from_iter((0..right.rest.len()).filter(|nth| left.rest[*nth] != right.rest[*nth]))[..] {
            _ if rule.outputs.len() > 1 => return None,
            [] => None,
            [position] => Some((position, compiler.code(right.rest[position])?)),
            _ => return None,
        };
        let checks = Check::of_each(grammar, left.rest.iter().copied());
        Some(Axiom { rule: rule.id, checks, guards, result: compiler.code(right.subject)?, write })
    }

    /// The redex must have the shape of the rule's term. Returns `None` if a side condition fails.
    #[inline(always)]
    pub fn apply(&self, redex: &Redex) -> Option<Contractum> {
        for (position, check) in &self.checks {
            check.passes(redex.grammar, &redex.rest[*position]).then_some(())?;
        }
        for guard in &self.guards {
            redex.make(guard)?;
        }
        let write = match &self.write {
            Some((position, code)) => Some((*position, redex.make(code)?)),
            None => None,
        };
        Some(Contractum { subject: redex.make(&self.result)?, write })
    }
}

impl Compiler {
    /// The pattern must be a new metavariable, or have none. Anything else would need a match or a comparison.
    fn define(&mut self, pattern: &Pattern, code: Code) -> Option<()> {
        match pattern {
            Pattern::Var(var) => self.0[var.slot].replace(code).is_none().then_some(()),
            _ => pattern.vars().next().is_none().then_some(()),
        }
    }

    /// Records where each metavariable of the pattern stands in the redex.
    fn locate(&mut self, pattern: &Pattern, path: Path) -> Option<()> {
        let place =
            Code::Place(if let [nth] = path[..] { Place::Part(nth.into()) } else { Place::Deeper(path.clone()) });
        match pattern {
            Pattern::Var(_) => return self.define(pattern, place),
            Pattern::Form { alias: Some(alias), .. } => self.0[*alias] = Some(place),
            _ => {}
        }
        let mut parts = pattern.parts().iter().zip(0..);
        parts.try_for_each(|(part, nth)| self.locate(part, path.iter().copied().chain([nth]).collect()))
    }

    fn all<const N: usize>(&self, patterns: [&Pattern; N]) -> Option<Box<[Code; N]>> {
        patterns.into_iter().map(|pattern| self.code(pattern)).collect::<Option<Vec<_>>>()?.try_into().ok()
    }

    fn code(&self, pattern: &Pattern) -> Option<Code> {
        Some(match pattern {
            Pattern::Var(var) => self.0[var.slot].clone()?,
            Pattern::Literal(Term::Constant(head, _)) => Code::Constant(*head),
            Pattern::Literal(term) => Code::Literal(term.clone()),
            Pattern::Form { alias: Some(alias), .. } if let Some(known) = &self.0[*alias] => known.clone(),
            Pattern::Form { head, parts, .. } => {
                Code::Node(*head, parts.iter().map(|part| self.code(part)).collect::<Option<_>>()?)
            }
            Pattern::Computed(computed) => match &**computed {
                Computed::Substitution { value, name, body, namespace, sort } => {
                    Code::Substitution(self.all([value, name, body])?, *namespace, *sort)
                }
                Computed::Update { map, key, value } => Code::Update(self.all([map, key, value])?),
                Computed::Plug { .. } => return None,
            },
        })
    }

    fn expression(&self, expression: &Expression) -> Option<Code> {
        match expression {
            Expression::Term(pattern) => self.code(pattern),
            Expression::Lookup { map, key } => self.all([map, key]).map(Code::Lookup),
            Expression::Operator(op, operands) if !op.is_logical() => {
                Some(Code::Operator(*op, Box::new([self.expression(&operands[0])?, self.expression(&operands[1])?])))
            }
            Expression::Operator(..) | Expression::Not(_) => None,
        }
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

    /// Borrows a term that stands in the redex. Any other term is computed, and kept in `spare`.
    #[inline(always)]
    fn borrow<'a>(&'a self, code: &Code, spare: &'a mut Option<Term>) -> Option<&'a Term> {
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
            Code::Checked(code, check) => self.make(code).filter(|term| check.passes(grammar, term)),
            Code::Operator(op, operands) => {
                let n1 = self.borrow(&operands[0], &mut None)?.as_integer()?;
                let n2 = self.borrow(&operands[1], &mut None)?.as_integer()?;
                Some(match op.on_integers(&n1, &n2).ok()? {
                    Scalar::Int(n) => Term::integer(n, self.origin),
                    Scalar::Bool(truth) => Term::boolean(truth, self.origin),
                })
            }
            Code::Lookup(parts) => {
                let (map, key) = (&mut None, &mut None);
                self.borrow(&parts[0], map)?.as_map()?.value_at(grammar, self.borrow(&parts[1], key)?).cloned()
            }
            Code::Node(head, codes) => {
                let mut is_complete = true;
                let parts = parts_from(codes.len(), |nth| {
                    let part = self.make(&codes[nth]);
                    is_complete &= part.is_some();
                    part.unwrap_or_default()
                });
                is_complete.then(|| Term::node(grammar, *head, parts, self.origin))
            }
            &Code::Substitution(ref parts, namespace, sort) => {
                let (spare, name) = (&mut None, self.borrow(&parts[1], &mut None)?.word()?);
                let value = self.borrow(&parts[0], spare)?;
                Some(Substitution { grammar, name, namespace, value }.apply(self.borrow(&parts[2], &mut None)?, sort))
            }
            Code::Update(parts) => {
                let mut map = self.borrow(&parts[0], &mut None)?.as_map()?.clone();
                map.set(grammar, self.make(&parts[1])?, self.make(&parts[2])?);
                Some(map.into_term())
            }
        }
    }
}
