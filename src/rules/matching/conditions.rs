//! Evaluates side conditions, and the matches that can succeed in several ways.

use super::{Assignment, Matcher};
use crate::kernel::data::{ArithmeticError, Name, Op, Scalar};
use crate::rules::syntax::{Pattern, Term, decompositions};
use crate::rules::system::{Expression, Find, Test};

/// Why a line of a rule does not hold.
pub enum Failure {
    /// The line found this term, which is not what it needs.
    Found(Term),
    False,
    NoEntry(Term),
    NotAnOperand(Op, Term),
    /// The line computes with an unknown.
    NotKnown,
    Arithmetic(ArithmeticError),
}

impl Failure {
    /// Returns a message if the line met a limit, and so is neither true nor false.
    pub fn limit(&self) -> Option<&'static str> {
        let is_limit = matches!(self, Failure::Arithmetic(ArithmeticError::TooManyDigits));
        is_limit.then_some("an integer would pass the limit of 100,000 digits; try a smaller input")
    }
}

impl Matcher<'_> {
    #[inline(always)]
    pub fn test(&mut self, test: &Test) -> Result<(), Failure> {
        let (holds, is_negated) = match test {
            Test::Calculate { result, expression } => {
                return self.evaluate(expression).and_then(|value| self.compare(result, value, false));
            }
            Test::Lookup { map, key, value, is_negated } => {
                return self.look_up(map, key).and_then(|found| self.compare(value, found, *is_negated));
            }
            Test::Match { known, pattern, is_negated } => {
                let term = self.build(known).ok_or(Failure::NotKnown)?;
                return self.compare(pattern, term, *is_negated);
            }
            Test::Fresh { slot, key, maps, terms } => {
                return self.fresh(*slot, key, maps, terms).ok_or(Failure::NotKnown);
            }
            Test::InDomain { key, map, is_negated } => (self.is_in_domain(key, map), is_negated),
            Test::IsFree { name, term, is_negated } => (self.is_free(name, term), is_negated),
        };
        if holds.ok_or(Failure::NotKnown)? != *is_negated { Ok(()) } else { Err(Failure::False) }
    }

    fn is_in_domain(&mut self, key: &Pattern, map: &Pattern) -> Option<bool> {
        Some(self.walked(map)?.as_map()?.value_at(self.grammar, &self.known(key)?).is_some())
    }

    fn is_free(&mut self, name: &Pattern, term: &Pattern) -> Option<bool> {
        let (word, term) = (self.known(name)?.word()?, self.build(term)?);
        Some(self.bindings.resolve(self.grammar, &term).has_free(self.grammar, word, true))
    }

    #[inline(always)]
    fn compare(&mut self, pattern: &Pattern, term: Term, is_negated: bool) -> Result<(), Failure> {
        let matches = |matcher: &mut Matcher| matcher.matches(pattern, &term);
        let holds = if is_negated { self.on_copy(matches).is_none() } else { matches(self) };
        if holds { Ok(()) } else { Err(Failure::Found(term)) }
    }

    /// Runs `attempt` on a copy of the assignment, and returns that copy if the attempt succeeds.
    fn on_copy(&mut self, attempt: impl FnOnce(&mut Matcher) -> bool) -> Option<Assignment> {
        let mut copy = Assignment { slots: self.slots.iter().cloned().collect(), bindings: self.bindings.clone() };
        let map_numbers = self.map_numbers.as_deref_mut();
        attempt(&mut Matcher { map_numbers, origin: self.origin, ..copy.matcher(self.grammar) }).then_some(copy)
    }

    #[inline(always)]
    fn look_up(&mut self, map: &Pattern, key: &Pattern) -> Result<Term, Failure> {
        let (map, key) = self.walked(map).zip(self.known(key)).ok_or(Failure::NotKnown)?;
        let found = map.as_map().ok_or(Failure::NotKnown)?.value_at(self.grammar, &key).cloned();
        found.ok_or(Failure::NoEntry(key))
    }

    /// Sets the slot to the first of `l1`, `l2`, … that passes the conditions.
    fn fresh(&mut self, slot: usize, key: &Pattern, maps: &[Pattern], terms: &[Pattern]) -> Option<()> {
        let maps = maps.iter().map(|map| self.walked(map)).collect::<Option<Vec<_>>>()?;
        let maps: Vec<_> = maps.iter().filter_map(Term::as_map).collect();
        let terms = terms.iter().map(|term| self.known(term)).collect::<Option<Vec<_>>>()?;
        for number in maps.first().map_or(0, |map| map.known_taken.get()) + 1.. {
            let word = self.grammar.word(Name::new(format!("l{number}")));
            self.slots[slot] = Term::Name(self.origin, word);
            let key = self.known(key)?;
            match maps.iter().find(|map| map.entries.position(&key).is_some()) {
                Some(map) if map.known_taken.get() + 1 == number => map.known_taken.set(number),
                None if terms.iter().all(|term| !term.has_free(self.grammar, word, true)) => break,
                _ => {}
            }
        }
        Some(())
    }

    fn evaluate(&mut self, expression: &Expression) -> Result<Term, Failure> {
        let truth = |op, term: Term| term.as_boolean().ok_or(Failure::NotAnOperand(op, term));
        let truth = match expression {
            Expression::Term(pattern) => return self.walked(pattern).ok_or(Failure::NotKnown),
            Expression::Lookup { map, key } => return self.look_up(map, key),
            Expression::Not(operand) => !truth(Op::And, self.evaluate(operand)?)?,
            &Expression::Operator(op, ref operands) => {
                let (left, right) = (self.evaluate(&operands[0])?, self.evaluate(&operands[1])?);
                match (left.as_integer(), right.as_integer(), op) {
                    (.., Op::And | Op::Or) => op.on_booleans(truth(op, left)?, truth(op, right)?),
                    (Some(n1), Some(n2), _) => match op.on_integers(&n1, &n2).map_err(Failure::Arithmetic)? {
                        Scalar::Int(n) => return Ok(Term::integer(n, self.origin)),
                        Scalar::Bool(truth) => truth,
                    },
                    (.., Op::Eq | Op::Ne) => {
                        let [left, right] = [left, right].map(|term| self.bindings.resolve(self.grammar, &term));
                        left.alpha_eq(&right, self.grammar) == (op == Op::Eq)
                    }
                    (None, ..) => return Err(Failure::NotAnOperand(op, left)),
                    (Some(_), ..) => return Err(Failure::NotAnOperand(op, right)),
                }
            }
        };
        Ok(Term::boolean(truth, self.origin))
    }

    /// Returns an assignment for each way in which the condition holds.
    pub fn find(&mut self, find: &Find) -> Vec<Assignment> {
        let (grammar, mut found) = (self.grammar, Vec::new());
        match find {
            Find::Entry { map, key, value, rest } => {
                let Some(Term::Map(map)) = self.walked(map) else { return found };
                for (own_key, own_value) in map.entries.iter() {
                    found.extend(self.on_copy(|copy| {
                        copy.matches(key, own_key)
                            && value.iter().all(|value| copy.matches(value, own_value))
                            && rest.iter().all(|rest| copy.matches(rest, &map.without(grammar, own_key).into_term()))
                    }));
                }
            }
            Find::Context { whole, context, inner } => {
                let whole = self.bindings.resolve(grammar, &self.slots[whole.slot]);
                decompositions(grammar, context.sort, &whole, |path, subterm| {
                    let matches = |copy: &mut Matcher| {
                        copy.matches(inner, subterm)
                            && copy.matches(&Pattern::Var(*context), &whole.replaced_deep(grammar, path, Term::Hole))
                    };
                    found.extend(inner.fits(subterm, grammar).then(|| self.on_copy(matches)).flatten());
                });
            }
        }
        found
    }
}
