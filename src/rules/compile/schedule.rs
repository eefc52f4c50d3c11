//! Turns premises into lines of work, and keeps track of which metavariables have a value at each line.
//!
//! The same text compiles differently depending on what is known. `σ(l) = n` is a lookup if `l` is known, and a search
//! through the entries of `σ` if it is not. `E[e]` is built if `E` is known, and is found by splitting a term if not.

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::reader::metavariables;
use crate::kernel::data::{Name, Op};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed};
use crate::kernel::text::alternatives;
use crate::rules::file::Passage;
use crate::rules::syntax::{Computed, Pattern, Var};
use crate::rules::system::{Expression, Find, Line, Premise, System, Test, Work};

pub struct Schedule<'a> {
    system: &'a System,
    pub letters: Vec<Option<Name>>,
    pub lines: Vec<Line>,
    /// Whether something is left for unification to find.
    pub makes_unknowns: bool,
    /// The slots that have a value after the lines so far.
    known: FixedBitSet,
    /// Computed patterns that have been matched. Each is compared with its term once all its parts are known.
    postponed: Vec<(Var, Pattern, Statement)>,
    current: Statement,
}

/// A premise or a conclusion in the file, and how it is shown.
#[derive(Clone)]
pub struct Statement {
    pub place: Passage,
    pub text: Rc<str>,
}

impl<'a> Schedule<'a> {
    pub fn new(system: &'a System, letters: &[Name], first: &Statement) -> Schedule<'a> {
        let letters = letters.iter().copied().map(Some).collect();
        let (lines, known, postponed) = Default::default();
        Schedule { system, letters, lines, makes_unknowns: false, known, postponed, current: first.clone() }
    }

    pub fn learn(&mut self, pattern: &Pattern) {
        self.known.extend(pattern.vars().map(|var| var.slot));
    }

    /// Runs `work`, and then forgets the values that it found.
    pub fn forgetting<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (known, done) = (self.known.clone(), work(self));
        self.known = known;
        done
    }

    pub fn unknown_in<'b>(&self, patterns: impl IntoIterator<Item = &'b Pattern>) -> Option<Var> {
        patterns.into_iter().flat_map(Pattern::vars).find(|var| !self.known.contains(var.slot))
    }

    fn knows(&self, pattern: &Pattern) -> bool {
        self.unknown_in([pattern]).is_none()
    }

    /// Adds a line that matches the patterns. `line` gets them with a new metavariable for each computed part, and the
    /// lines that take those parts apart follow it.
    pub fn matching(&mut self, patterns: &[&Pattern], line: impl FnOnce(Vec<Pattern>) -> Option<Work>) {
        let mut computed = Vec::new();
        let plain: Vec<_> = patterns.iter().map(|pattern| self.without_computed(pattern, &mut computed)).collect();
        plain.iter().for_each(|pattern| self.learn(pattern));
        line(plain).into_iter().for_each(|work| self.push(work));
        computed.into_iter().for_each(|(whole, pattern)| self.take_apart(whole, pattern));
    }

    /// Checks a pattern that is to be built. A metavariable without a value becomes an unknown, unless something is
    /// computed from it.
    pub fn building(&mut self, pattern: &Pattern) -> Parsed<()> {
        for computed in pattern.descendants().filter_map(Pattern::computed) {
            match computed {
                Computed::Substitution { value, name, body, .. } => self.require([value, name, body], "a substitution"),
                Computed::Update { map: map @ Pattern::Var(_), key, .. } => self.require([map, key], "a map's entry"),
                Computed::Update { key, .. } => self.require([key], "a map's entry"),
                Computed::Plug { context, .. } => self.require([context], "filling a context"),
            }?;
        }
        self.makes_unknowns |= !self.knows(pattern);
        self.learn(pattern);
        Ok(())
    }

    pub fn add(&mut self, premises: &[(Work, Statement)]) -> Parsed<()> {
        for (nth, (work, statement)) in premises.iter().enumerate() {
            self.current = statement.clone();
            match work {
                Work::Premise(premise) => self.premise(premise)?,
                Work::Test(test) => self.condition(test, &premises[nth..])?,
                Work::Find(_) => self.push(work.clone()),
            }
            self.add_postponed();
        }
        Ok(())
    }

    /// Checks that nothing is still postponed, and makes `conclusion` the place of later errors.
    pub fn finish(&mut self, conclusion: &Statement) -> Parsed<()> {
        if let Some((_, pattern, statement)) = self.postponed.first().cloned() {
            self.current = statement;
            self.require([&pattern], "a substitution")?;
        }
        self.current = conclusion.clone();
        Ok(())
    }

    /// Makes an error that points at the metavariable in the current statement.
    pub fn error_at(&self, var: Var, message: impl FnOnce(Name) -> String) -> Diagnostic {
        let grammar = &self.system.grammar;
        let letter = self.letters[var.slot].unwrap_or(grammar.sort(var.sort).letter);
        let mention = metavariables(grammar, &self.current.place).into_iter().rfind(|own| own.spelling == letter);
        let has_its_sort = |other: &Name| grammar.metavariable(other.as_str()).is_some_and(|(own, _)| own == var.sort);
        let others = self.known.ones().filter_map(|slot| self.letters[slot]).filter(has_its_sort);
        let others: Vec<_> = others.map(|other| format!("`{other}`")).collect();
        let meant = (!others.is_empty()).then(|| format!("did you mean {}?", alternatives(others)));
        let error = mention.map_or(self.current.place.clone(), |mention| mention.place).error(message(letter));
        error.of_kind(DiagnosticKind::Scope).label("nothing has given this a value").hint_if_any(meant)
    }

    fn require<'b>(&self, patterns: impl IntoIterator<Item = &'b Pattern>, what: &str) -> Parsed<()> {
        let Some(var) = self.unknown_in(patterns) else { return Ok(()) };
        let error = self.error_at(var, |letter| format!("{what} needs `{letter}`, which is not known yet"));
        Err(error.hint("premises are worked from left to right, so the one that gives it must come first"))
    }

    fn push(&mut self, work: Work) {
        self.lines.push(Line { work, text: self.current.text.clone() });
    }

    fn without_computed(&mut self, pattern: &Pattern, computed: &mut Vec<(Var, Pattern)>) -> Pattern {
        let mut plain = pattern.clone();
        plain.visit_mut(&mut |part| {
            if part.computed().is_some() {
                let whole = Var::any(self.letters.len());
                self.letters.push(None);
                computed.push((whole, std::mem::replace(part, Pattern::Var(whole))));
            }
        });
        plain
    }

    /// Adds the work that matches a computed pattern with the term in `whole`.
    fn take_apart(&mut self, whole: Var, pattern: Pattern) {
        match pattern.computed().filter(|_| !self.knows(&pattern)) {
            Some(&Computed::Plug { context: Pattern::Var(context), ref inner }) => {
                self.known.grow_and_insert(context.slot);
                let find = |inner| Work::Find(Find::Context { whole, context, inner });
                self.matching(&[inner], |mut plain| plain.pop().map(find));
            }
            Some(Computed::Update { map, key, value }) => self.find_entry(&Pattern::Var(whole), &[key, value, map]),
            _ => self.postponed.push((whole, pattern, self.current.clone())),
        }
        self.add_postponed();
    }

    /// `patterns` holds the key, then perhaps the value, and then perhaps the rest of the map.
    fn find_entry(&mut self, map: &Pattern, patterns: &[&Pattern]) {
        self.matching(patterns, |plain| {
            let mut plain = plain.into_iter();
            let (map, key, value, rest) = (map.clone(), plain.next()?, plain.next(), plain.next());
            Some(Work::Find(Find::Entry { map, key, value, rest }))
        });
    }

    /// Adds each postponed comparison whose parts are now known.
    fn add_postponed(&mut self) {
        while let Some(ready) = self.postponed.iter().position(|(_, pattern, _)| self.knows(pattern)) {
            let (whole, known, statement) = self.postponed.remove(ready);
            let work = Work::Test(Test::Match { known, pattern: Pattern::Var(whole), is_negated: false });
            self.lines.push(Line { work, text: statement.text });
        }
    }

    /// Adds a test that matches the pattern. A negated test gives no value to the pattern's metavariables.
    fn compare(&mut self, is_negated: bool, pattern: &Pattern, test: impl FnOnce(Pattern) -> Test) -> Parsed<()> {
        if !is_negated {
            self.matching(&[pattern], |mut plain| Some(Work::Test(test(plain.pop()?))));
        } else {
            self.require(Some(pattern).filter(|pattern| !pattern.is_plain()), "`≠`")?;
            self.push(Work::Test(test(pattern.clone())));
        }
        Ok(())
    }

    /// `rest` holds this condition and the premises after it.
    fn condition(&mut self, test: &Test, rest: &[(Work, Statement)]) -> Parsed<()> {
        let grammar = &self.system.grammar;
        match *test {
            Test::Match { known: ref left, pattern: ref right, is_negated } => {
                let (known, pattern) =
                    if self.knows(right) && !self.knows(left) { (right, left) } else { (left, right) };
                if is_negated { self.require([known], "`≠`") } else { self.building(known) }?;
                self.compare(is_negated, pattern, |pattern| Test::Match { known: known.clone(), pattern, is_negated })
            }
            Test::Lookup { ref map, ref key, ref value, is_negated: false } if !self.knows(key) => {
                self.require([map], "a lookup").map(|()| self.find_entry(map, &[key, value]))
            }
            Test::Lookup { ref map, ref key, ref value, is_negated } => {
                self.require([map, key], "a lookup")?;
                let (map, key) = (map.clone(), key.clone());
                self.compare(is_negated, value, |value| Test::Lookup { map, key, value, is_negated })
            }
            Test::InDomain { ref key, map: ref place, is_negated: true }
            | Test::IsFree { name: ref key, term: ref place, is_negated: true }
                if let Some(name) = self.unknown_in([key]).filter(|var| grammar.sort(var.sort).is_name()) =>
            {
                self.require([place], "`∉`").and_then(|()| self.fresh(name, key, rest))
            }
            Test::InDomain { ref key, ref map, is_negated: false } if !self.knows(key) => {
                self.require([map], "`∈`").map(|()| self.find_entry(map, &[key]))
            }
            // A `Fresh` line has already chosen the key so that it passes this test.
            Test::InDomain { ref key, ref map, .. } if self.is_covered_by_fresh(key, map) => Ok(()),
            Test::Calculate { ref result, ref expression } => self.calculate(result, expression),
            _ => self.require(test.patterns(), "`∈`").map(|()| self.push(Work::Test(test.clone()))),
        }
    }

    fn premise(&mut self, premise: &Premise) -> Parsed<()> {
        let (judgement, parts) = (self.system.judgement(premise.judgement), &premise.parts);
        if let Some(var) = self.unknown_in(judgement.inputs(parts)).filter(|_| judgement.is_step()) {
            let error = self.error_at(var, |letter| format!("this premise steps `{letter}`, which is not known yet"));
            let hint = "use a metavariable of the conclusion's left side, or of an earlier premise's result";
            return Err(error.hint(hint));
        }
        judgement.inputs(parts).try_for_each(|part| self.building(part))?;
        self.matching(&Vec::from_iter(judgement.outputs(parts)), |outputs| {
            let mut premise = premise.clone();
            let places = premise.parts.iter_mut().zip(&judgement.is_output).filter(|(_, is_output)| **is_output);
            places.zip(outputs).for_each(|((part, _), plain)| *part = plain);
            Some(Work::Premise(premise))
        });
        Ok(())
    }

    /// The name is chosen so that it passes the later `∉` conditions too, as far as their terms are known by now.
    fn fresh(&mut self, name: Var, key: &Pattern, premises: &[(Work, Statement)]) -> Parsed<()> {
        let (mut maps, mut terms) = (Vec::new(), Vec::new());
        for (work, _) in premises {
            match work {
                Work::Test(Test::InDomain { key: own, map, is_negated: true }) if own == key => maps.push(map.clone()),
                Work::Test(Test::IsFree { name: own, term, is_negated: true }) if own.var() == Some(name) => {
                    terms.push(term.clone());
                }
                _ => {}
            }
        }
        maps.retain(|map| self.knows(map));
        terms.retain(|term| self.knows(term));
        self.known.grow_and_insert(name.slot);
        self.require([key], "`∉`")?;
        self.push(Work::Test(Test::Fresh { slot: name.slot, key: key.clone(), maps, terms }));
        Ok(())
    }

    fn is_covered_by_fresh(&self, key: &Pattern, map: &Pattern) -> bool {
        let mut tests = self.lines.iter().filter_map(Line::test);
        tests.any(|test| matches!(test, Test::Fresh { key: own, maps, .. } if own == key && maps.contains(map)))
    }

    /// `n = n₁ + n₂` gives `n` its value if `n` is new. Any other calculation must give `truth`.
    fn calculate(&mut self, truth: &Pattern, expression: &Expression) -> Parsed<()> {
        let (result, expression) = match expression {
            Expression::Operator(Op::And, both) => return both.iter().try_for_each(|own| self.calculate(truth, own)),
            Expression::Operator(Op::Eq, sides) => match &**sides {
                [Expression::Term(new), other] | [other, Expression::Term(new)] if !self.knows(new) => (new, other),
                _ => (truth, expression),
            },
            _ => (truth, expression),
        };
        self.require(expression.patterns(), "this calculation")?;
        self.learn(result);
        self.push(Work::Test(Test::Calculate { result: result.clone(), expression: expression.clone() }));
        Ok(())
    }
}
