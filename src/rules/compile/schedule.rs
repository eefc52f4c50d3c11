//! Turns premises into work, in an order in which each piece has what it needs.

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::reader::metavariables;
use crate::kernel::data::{Name, Op};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed};
use crate::rules::file::Passage;
use crate::rules::grammar::{Grammar, SortId, SortKind};
use crate::rules::pattern::{Computed, Pattern, Var};
use crate::rules::rule::{Claim, Expression, Find, Judgement, Line, Premise, Test, Work};
use crate::rules::term::{Origin, Term};

pub struct Schedule<'a> {
    grammar: &'a Grammar,
    judgements: &'a [Judgement],
    pub letters: Vec<Option<Name>>,
    pub lines: Vec<Line>,
    known: FixedBitSet,
    /// Substitutions that have been matched, and are compared once their parts are known.
    postponed: Vec<(Var, Pattern, Statement)>,
    /// Whether something is left for unification to find.
    pub guesses: bool,
    at: Statement,
}

/// A line of the file, and how it is shown.
#[derive(Clone)]
pub struct Statement {
    pub place: Passage,
    pub text: Rc<str>,
}

impl<'a> Schedule<'a> {
    pub fn new(grammar: &'a Grammar, judgements: &'a [Judgement], letters: &[Name], at: &Statement) -> Schedule<'a> {
        let letters = letters.iter().copied().map(Some).collect();
        let known = FixedBitSet::new();
        Schedule {
            grammar,
            judgements,
            letters,
            lines: Vec::new(),
            known,
            postponed: Vec::new(),
            guesses: false,
            at: at.clone(),
        }
    }

    pub fn learn(&mut self, pattern: &Pattern) {
        pattern.vars().for_each(|var| self.known.grow_and_insert(var.slot));
    }

    /// What the work finds out is not known afterwards.
    pub fn apart<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (known, done) = (self.known.clone(), work(self));
        self.known = known;
        done
    }

    pub fn unknown_in<'b>(&self, patterns: impl IntoIterator<Item = &'b Pattern>) -> Option<Var> {
        patterns.into_iter().flat_map(Pattern::vars).find(|var| !self.known.contains(var.slot))
    }

    /// Adds the work that `line` makes of these patterns, which it is to match, and then the work for what is computed in them.
    pub fn matching(&mut self, patterns: &[&Pattern], line: impl FnOnce(Vec<Pattern>) -> Option<Work>) {
        let mut computed = Vec::new();
        let plain: Vec<_> = patterns.iter().map(|pattern| self.without_computed(pattern, &mut computed)).collect();
        plain.iter().for_each(|pattern| self.learn(pattern));
        line(plain).into_iter().for_each(|work| self.push(work));
        computed.into_iter().for_each(|(whole, pattern)| self.take_apart(whole, pattern));
    }

    pub fn add(&mut self, claims: &[(Claim, Statement)]) -> Parsed<()> {
        let mut rest = claims;
        while let [(claim, statement), later @ ..] = rest {
            self.at = statement.clone();
            self.claim(claim, later)?;
            self.catch_up();
            rest = later;
        }
        Ok(())
    }

    /// For a pattern that is to be made. What is not known in it becomes an unknown, unless something is computed from it.
    pub fn making(&mut self, pattern: &Pattern) -> Parsed<()> {
        for computed in pattern.descendants().filter_map(Pattern::computed) {
            match computed {
                Computed::Substitution { value, name, body, .. } => {
                    self.require([value, name, body], "a substitution")?
                }
                Computed::Update { map, key, .. } => {
                    self.require(map.var().map(|_| map).into_iter().chain([key]), "a map's entry")?
                }
                Computed::Plug { context, .. } => self.require([context], "filling a context")?,
            }
        }
        self.guesses |= self.unknown_in([pattern]).is_some();
        self.learn(pattern);
        Ok(())
    }

    pub fn finish(&mut self, at: &Statement) -> Parsed<()> {
        if let Some((_, pattern, statement)) = self.postponed.first().cloned() {
            self.at = statement;
            self.require([&pattern], "a substitution")?;
        }
        self.at = at.clone();
        Ok(())
    }

    /// An error at the metavariable, where it stands in the line at hand.
    pub fn slip(&self, var: Var, message: impl FnOnce(Name) -> String) -> Diagnostic {
        let letter = self.letters[var.slot].unwrap_or(self.grammar.sort(var.sort).letter);
        let mut words = metavariables(self.grammar, &self.at.place).into_iter().rev();
        let place =
            words.find(|(_, (_, spelling))| *spelling == letter).map_or(self.at.place.clone(), |(word, _)| word);
        let others = self.known.ones().filter_map(|slot| self.letters[slot]);
        let is_like =
            |other: &Name| self.grammar.metavariable(other.as_str()).is_some_and(|(sort, _)| sort == var.sort);
        let others: Vec<_> = others.filter(is_like).map(|other| format!("`{other}`")).collect();
        let meant =
            (!others.is_empty()).then(|| format!("did you mean {}?", crate::kernel::text::alternatives(others)));
        place.slip(DiagnosticKind::Scope, message(letter)).label("nothing has given this a value").hint_if_any(meant)
    }

    fn require<'b>(&self, patterns: impl IntoIterator<Item = &'b Pattern>, what: &str) -> Parsed<()> {
        let Some(var) = self.unknown_in(patterns) else { return Ok(()) };
        let error = self.slip(var, |letter| format!("{what} needs `{letter}`, which is not known yet"));
        Err(error.hint("premises are worked from left to right, so the one that gives it must come first"))
    }

    fn push(&mut self, work: Work) {
        self.lines.push(Line { work, text: self.at.text.clone() });
    }

    fn test(&mut self, test: Test) {
        self.push(Work::Test(test));
    }

    fn without_computed(&mut self, pattern: &Pattern, computed: &mut Vec<(Var, Pattern)>) -> Pattern {
        let mut plain = pattern.clone();
        plain.each_mut(&mut |own| {
            if own.computed().is_some() {
                let whole = Var { slot: self.letters.len(), sort: SortId(0), is_narrow: false };
                self.letters.push(None);
                computed.push((whole, std::mem::replace(own, Pattern::Var(whole))));
            }
        });
        plain
    }

    fn take_apart(&mut self, whole: Var, pattern: Pattern) {
        match pattern.computed().filter(|_| self.unknown_in([&pattern]).is_some()) {
            Some(Computed::Plug { context: Pattern::Var(context), inner }) => {
                self.known.grow_and_insert(context.slot);
                self.matching(&[inner], |mut plain| {
                    Some(Work::Find(Find::Context { whole, context: *context, inner: plain.pop()? }))
                });
            }
            Some(Computed::Update { map, key, value }) => self.matching(&[key, value, map], |plain| {
                let [key, value, rest] = plain.try_into().ok()?;
                Some(Work::Find(Find::Entry { map: Pattern::Var(whole), key, value: Some(value), rest: Some(rest) }))
            }),
            _ => self.postponed.push((whole, pattern, self.at.clone())),
        }
        self.catch_up();
    }

    fn catch_up(&mut self) {
        while let Some(ready) = self.postponed.iter().position(|(_, pattern, _)| self.unknown_in([pattern]).is_none()) {
            let (whole, known, statement) = self.postponed.remove(ready);
            let work = Work::Test(Test::Match { known, pattern: Pattern::Var(whole), is_denied: false });
            self.lines.push(Line { work, text: statement.text });
        }
    }

    /// What a denial mentions stays unknown.
    fn denying(&mut self, is_denied: bool, pattern: &Pattern, test: impl FnOnce(Pattern) -> Test) -> Parsed<()> {
        if !is_denied {
            self.matching(&[pattern], |mut plain| Some(Work::Test(test(plain.pop()?))));
        } else if pattern.is_plain() || self.unknown_in([pattern]).is_none() {
            self.test(test(pattern.clone()));
        } else {
            self.require([pattern], "`≠`")?;
        }
        Ok(())
    }

    fn claim(&mut self, claim: &Claim, later: &[(Claim, Statement)]) -> Parsed<()> {
        match claim {
            Claim::Judgement(premise) => self.premise(premise)?,
            Claim::Equal { sides: [left, right], is_denied } => {
                let (known, pattern) = if self.unknown_in([right]).is_none() && self.unknown_in([left]).is_some() {
                    (right, left)
                } else {
                    (left, right)
                };
                if *is_denied { self.require([known], "`≠`") } else { self.making(known) }?;
                self.denying(*is_denied, pattern, |pattern| Test::Match {
                    known: known.clone(),
                    pattern,
                    is_denied: *is_denied,
                })?;
            }
            Claim::HasValue { map, key, value, is_denied: false } if self.unknown_in([key]).is_some() => {
                self.require([map], "a lookup")?;
                self.matching(&[key, value], |plain| {
                    let [key, value] = plain.try_into().ok()?;
                    Some(Work::Find(Find::Entry { map: map.clone(), key, value: Some(value), rest: None }))
                });
            }
            Claim::HasValue { map, key, value, is_denied } => {
                self.require([map, key], "a lookup")?;
                self.denying(*is_denied, value, |value| Test::Lookup {
                    map: map.clone(),
                    key: key.clone(),
                    value,
                    is_denied: *is_denied,
                })?;
            }
            Claim::InDomain { key, is_denied: true, .. } | Claim::IsFree { name: key, is_denied: true, .. }
                if let Some(name) =
                    self.unknown_in([key]).filter(|var| matches!(self.grammar.sort(var.sort).kind, SortKind::Name)) =>
            {
                self.fresh(name, key, claim, later)?;
            }
            Claim::InDomain { key, map, is_denied: false } if self.unknown_in([key]).is_some() => {
                self.require([map], "`∈`")?;
                self.matching(&[key], |mut plain| {
                    Some(Work::Find(Find::Entry { map: map.clone(), key: plain.pop()?, value: None, rest: None }))
                });
            }
            Claim::InDomain { key, map, is_denied } => {
                self.require([key, map], "`∈`")?;
                if !self.is_settled_by_fresh(key, map) {
                    self.test(Test::InDomain { key: key.clone(), map: map.clone(), is_denied: *is_denied });
                }
            }
            Claim::IsFree { name, term, is_denied } => {
                self.require([name, term], "`∈`")?;
                self.test(Test::IsFree { name: name.clone(), term: term.clone(), is_denied: *is_denied });
            }
            Claim::Holds(expression) => self.calculate(expression)?,
        }
        Ok(())
    }

    fn premise(&mut self, Premise { judgement: nth, parts }: &Premise) -> Parsed<()> {
        let judgement = &self.judgements[*nth];
        if let Some(var) = self.unknown_in(judgement.given(parts)).filter(|_| judgement.is_step()) {
            let error = self.slip(var, |letter| format!("this premise steps `{letter}`, which is not known yet"));
            return Err(
                error.hint("use a metavariable of the conclusion's left side, or of an earlier premise's result")
            );
        }
        judgement.given(parts).try_for_each(|part| self.making(part))?;
        self.matching(&judgement.results(parts).collect::<Vec<_>>(), |plain| {
            let mut results = plain.into_iter();
            let parts = parts
                .iter()
                .zip(&judgement.gives)
                .map(|(part, gives)| if *gives { results.next() } else { Some(part.clone()) });
            Some(Work::Premise(Premise { judgement: *nth, parts: parts.collect::<Option<_>>()? }))
        });
        Ok(())
    }

    /// The name is chosen to pass the later `∉`s too, as far as their terms are known by now.
    fn fresh(&mut self, name: Var, key: &Pattern, claim: &Claim, later: &[(Claim, Statement)]) -> Parsed<()> {
        self.require(claim.patterns().into_iter().skip(1), "`∉`")?;
        let (mut maps, mut terms) = (Vec::new(), Vec::new());
        for claim in [claim].into_iter().chain(later.iter().map(|(claim, _)| claim)) {
            match claim {
                Claim::InDomain { key: own, map, is_denied: true }
                    if own == key && self.unknown_in([map]).is_none() =>
                {
                    maps.push(map.clone())
                }
                Claim::IsFree { name: own, term, is_denied: true }
                    if own.var() == Some(name) && self.unknown_in([term]).is_none() =>
                {
                    terms.push(term.clone());
                }
                _ => {}
            }
        }
        self.known.grow_and_insert(name.slot);
        self.require([key], "`∉`")?;
        self.test(Test::Fresh { slot: name.slot, key: key.clone(), maps, terms });
        Ok(())
    }

    fn is_settled_by_fresh(&self, key: &Pattern, map: &Pattern) -> bool {
        self.lines.iter().any(
            |line| matches!(line.test(), Some(Test::Fresh { key: own, maps, .. }) if own == key && maps.contains(map)),
        )
    }

    fn calculate(&mut self, expression: &Expression) -> Parsed<()> {
        let is_new =
            |side: &Expression| matches!(side, Expression::Term(pattern) if self.unknown_in([pattern]).is_some());
        let (result, expression) = match expression {
            Expression::Operator(Op::And, both) => return both.iter().try_for_each(|own| self.calculate(own)),
            Expression::Operator(Op::Eq, sides)
                if let [side @ Expression::Term(result), other] = &**sides
                    && is_new(side) =>
            {
                (result.clone(), other)
            }
            Expression::Operator(Op::Eq, sides)
                if let [other, side @ Expression::Term(result)] = &**sides
                    && is_new(side) =>
            {
                (result.clone(), other)
            }
            _ => (Pattern::Literal(Term::boolean(true, Origin::default())), expression),
        };
        self.require(expression.patterns(), "this calculation")?;
        self.learn(&result);
        self.test(Test::Calculate { result, expression: expression.clone() });
        Ok(())
    }
}
