//! The `where` lines, and the matches that can succeed in several ways.

use super::{Bench, Bindings, Slots};
use crate::kernel::data::{ArithmeticError, Name, Op, Scalar};
use crate::rules::compile::is_gap;
use crate::rules::grammar::{Grammar, Head, SortId};
use crate::rules::pattern::{Path, Pattern};
use crate::rules::rule::{Expression, Find, Test};
use crate::rules::term::Term;

pub const TOO_MANY_DIGITS: &str = "an integer would pass the limit of 100,000 digits; try a smaller input";

/// Why a condition does not hold.
pub enum Failure {
    /// It is false, and this is what it found.
    Found(Term),
    False,
    NoEntry(Term),
    NotAnOperand(Op, Term),
    NotKnown,
    Arithmetic(ArithmeticError),
}

type Tested<T = ()> = Result<T, Failure>;

impl Bench<'_> {
    #[inline(always)]
    pub fn test(&mut self, test: &Test) -> Tested {
        match test {
            Test::Calculate { result, expression } => {
                let value = self.evaluate(expression)?;
                if self.matches(result, &value) { Ok(()) } else { Err(Failure::Found(value)) }
            }
            Test::Lookup { map, key, value, is_denied } => {
                let found = self.look_up(map, key)?;
                self.compare(value, found, *is_denied)
            }
            _ => self.test_otherwise(test).ok_or(Failure::NotKnown)?,
        }
    }

    fn test_otherwise(&mut self, test: &Test) -> Option<Tested> {
        let holds = match test {
            Test::Match { known, pattern, is_denied } => {
                return self.make(known).map(|term| self.compare(pattern, term, *is_denied));
            }
            Test::InDomain { key, map, is_denied } => {
                self.walked(map)?.as_map()?.value_at(self.grammar, &self.known(key)?).is_some() != *is_denied
            }
            Test::IsFree { name, term, is_denied } => {
                let (word, term) = (self.known(name)?.word()?, self.make(term)?);
                self.bindings.resolve(self.grammar, &term).has_free(self.grammar, word, true) != *is_denied
            }
            Test::Fresh { slot, key, maps, terms } => return self.fresh(*slot, key, maps, terms).map(Ok),
            Test::Calculate { .. } | Test::Lookup { .. } => return Some(self.test(test)),
        };
        Some(if holds { Ok(()) } else { Err(Failure::False) })
    }

    #[inline(always)]
    fn compare(&mut self, pattern: &Pattern, term: Term, is_denied: bool) -> Tested {
        let holds = if is_denied { !self.could_match(pattern, &term) } else { self.matches(pattern, &term) };
        if holds { Ok(()) } else { Err(Failure::Found(term)) }
    }

    fn could_match(&mut self, pattern: &Pattern, term: &Term) -> bool {
        self.apart(|bench| bench.matches(pattern, term)).is_some()
    }

    /// Tries something on a copy, and gives that if it works.
    fn apart(&mut self, attempt: impl FnOnce(&mut Bench) -> bool) -> Option<(Slots, Bindings)> {
        let (mut slots, mut bindings): (Slots, _) = (self.slots.iter().cloned().collect(), self.bindings.clone());
        let bench = &mut Bench {
            slots: &mut slots,
            bindings: &mut bindings,
            serials: self.serials,
            grammar: self.grammar,
            origin: self.origin,
        };
        attempt(bench).then_some((slots, bindings))
    }

    #[inline(always)]
    fn look_up(&mut self, map: &Pattern, key: &Pattern) -> Tested<Term> {
        let (map, key) = self.walked(map).zip(self.known(key)).ok_or(Failure::NotKnown)?;
        let found = map.as_map().ok_or(Failure::NotKnown)?.value_at(self.grammar, &key).cloned();
        found.ok_or(Failure::NoEntry(key))
    }

    /// The first of `l1`, `l2`, … that passes.
    fn fresh(&mut self, slot: usize, key: &Pattern, maps: &[Pattern], terms: &[Pattern]) -> Option<()> {
        let maps = maps.iter().map(|map| self.walked(map)).collect::<Option<Vec<_>>>()?;
        let maps: Vec<_> = maps.iter().filter_map(Term::as_map).collect();
        let terms = terms.iter().map(|term| self.known(term)).collect::<Option<Vec<_>>>()?;
        for number in maps.first().map_or(0, |map| map.known_taken.get()) + 1.. {
            let word = self.grammar.word(Name::new(format!("l{number}")));
            self.slots[slot] = Term::Name(self.origin, word);
            let key = self.known(key)?;
            match maps.iter().find(|map| map.position(&key).is_some()) {
                Some(map) if map.known_taken.get() + 1 == number => map.known_taken.set(number),
                None if terms.iter().all(|term| !term.has_free(self.grammar, word, true)) => break,
                _ => {}
            }
        }
        Some(())
    }

    #[inline(always)]
    fn evaluate(&mut self, expression: &Expression) -> Tested<Term> {
        match expression {
            Expression::Term(pattern) => self.walked(pattern).ok_or(Failure::NotKnown),
            _ => self.operate(expression),
        }
    }

    fn operate(&mut self, expression: &Expression) -> Tested<Term> {
        let truth = |op, term: Term| term.as_boolean().ok_or(Failure::NotAnOperand(op, term));
        let truth = match expression {
            Expression::Term(_) => return self.evaluate(expression),
            Expression::Lookup(parts) => return self.look_up(&parts[0], &parts[1]),
            Expression::Not(operand) => !truth(Op::And, self.evaluate(operand)?)?,
            Expression::Operator(op, operands) => {
                let (left, right) = (self.evaluate(&operands[0])?, self.evaluate(&operands[1])?);
                match (left.as_integer().zip(right.as_integer()), op) {
                    (_, Op::And | Op::Or) => op.on_booleans(truth(*op, left)?, truth(*op, right)?),
                    (Some((n1, n2)), _) => match op.on_integers(&n1, &n2).map_err(Failure::Arithmetic)? {
                        Scalar::Int(n) => return Ok(Term::integer(n, self.origin)),
                        Scalar::Bool(truth) => truth,
                    },
                    (None, Op::Eq | Op::Ne) => {
                        let [left, right] = [left, right].map(|term| self.bindings.resolve(self.grammar, &term));
                        left.is_alike(&right, self.grammar) == (*op == Op::Eq)
                    }
                    (None, _) => {
                        return Err(Failure::NotAnOperand(*op, if left.as_integer().is_some() { right } else { left }));
                    }
                }
            }
        };
        Ok(Term::boolean(truth, self.origin))
    }

    /// Each way in which it holds.
    pub fn find(&mut self, find: &Find) -> Vec<(Slots, Bindings)> {
        let grammar = self.grammar;
        match find {
            Find::Entry { map, key, value, rest } => {
                let Some(Term::Map(map)) = self.walked(map) else { return Vec::new() };
                let each = map.entries().filter_map(|(own_key, own_value)| {
                    self.apart(|bench| {
                        bench.matches(key, own_key)
                            && value.iter().all(|value| bench.matches(value, own_value))
                            && rest.iter().all(|rest| bench.matches(rest, &map.without(grammar, own_key).term(0)))
                    })
                });
                each.collect()
            }
            Find::Context { whole, context, inner } => {
                let (whole, mut found) = (self.bindings.resolve(grammar, &self.slots[whole.slot]), Vec::new());
                decompositions(grammar, context.sort, &whole, |path, held| {
                    let context_of = || with_hole(grammar, &whole, path);
                    let fits = |bench: &mut Bench| {
                        bench.matches(inner, held) && bench.matches(&Pattern::Var(*context), &context_of())
                    };
                    found.extend(inner.fits(held, grammar).then(|| self.apart(fits)).flatten());
                });
                found
            }
        }
    }
}

/// Shows `visit` each place in the term where the context may have its hole, and what stands there.
pub fn decompositions<'a>(grammar: &Grammar, context: SortId, whole: &'a Term, mut visit: impl FnMut(&[u8], &'a Term)) {
    let (mut path, mut pending) = (Vec::new(), vec![(0, Path::new(), whole, Some(context))]);
    while let Some((depth, steps, term, context)) = pending.pop() {
        path.truncate(depth);
        path.extend(steps);
        let Some(context) = context else {
            visit(&path, term);
            continue;
        };
        for shape in grammar
            .sort(context)
            .shapes
            .iter()
            .rev()
            .filter(|shape| shape.head() == Some(Head::HOLE) || shape.head() == Some(term.head()))
        {
            let steps = shape.path_to(&|own| is_gap(grammar, own)).unwrap_or_default();
            if fits_round(grammar, shape, &steps, term) {
                let (inner, within) = (term.at(&steps), shape.at(&steps).and_then(Pattern::var).map(|var| var.sort));
                pending.push((path.len(), steps, inner, within));
            }
        }
    }
}

/// Whether the term has the shape, whatever stands at the end of the path.
fn fits_round(grammar: &Grammar, shape: &Pattern, path: &[u8], term: &Term) -> bool {
    let [first, rest @ ..] = path else { return true };
    let fits = |((part, term), nth): ((&Pattern, &Term), u8)| {
        if nth == *first { fits_round(grammar, part, rest, term) } else { part.fits(term, grammar) }
    };
    shape.head() == Some(term.head()) && shape.parts().iter().zip(term.parts()).zip(0..).all(fits)
}

fn with_hole(grammar: &Grammar, whole: &Term, path: &[u8]) -> Term {
    let frames: Vec<_> =
        path.iter().scan(whole, |term, nth| Some((std::mem::replace(term, term.at(&[*nth])), *nth))).collect();
    frames.into_iter().rev().fold(Term::Hole, |inner, (frame, nth)| frame.replaced(grammar, &[nth], inner))
}

impl Failure {
    pub fn is_limit(&self) -> bool {
        matches!(self, Failure::Arithmetic(ArithmeticError::TooManyDigits))
    }
}
