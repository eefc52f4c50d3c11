//! Builds the proof of an annotated triple by pushing the postcondition back through the program.

use rustc_hash::FxHashMap;

use crate::data::deep;
use crate::lang::while_::formula::{Form, Formula};
use crate::lang::while_::rules::*;
use crate::lang::while_::syntax::{Invariant, Stm, While};
use crate::semantics::Rule;
use crate::syntax::{Diagnostic, Id, Parsed, Span};

/// Substitution can double an assertion with each statement.
const LARGEST_ASSERTION: usize = 100_000;
const LARGEST_PROOF: usize = 6_000_000;

pub struct Proof {
    /// In the order in which they are finished, so the root is last.
    pub triples: Vec<Triple>,
    pub implications: Vec<Implication>,
    /// The assertion that is taken as each loop's invariant.
    pub invariants: FxHashMap<Id, usize>,
}

pub struct Triple {
    pub rule: &'static Rule,
    pub pre: Formula,
    pub statement: Id,
    pub post: Formula,
    /// In the order in which they are worked.
    pub premises: Vec<usize>,
}

pub struct Implication {
    pub formula: Formula,
    pub purpose: Purpose,
    pub place: Span,
    /// The `cons_p` that needs it.
    pub triple: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Establishes,
    Keeps,
    /// Of the invariant on leaving the loop, or of anything else.
    Gives {
        by_invariant: bool,
        is_final: bool,
    },
    /// Holds by the way in which the precondition of an `if` was made.
    Branch,
}

impl Purpose {
    pub fn words(self) -> &'static str {
        match self {
            Purpose::Establishes => "the invariant holds at first",
            Purpose::Keeps => "the invariant is kept",
            Purpose::Gives { by_invariant: true, is_final: true } => "the invariant gives the postcondition",
            Purpose::Gives { by_invariant: true, is_final: false } => "the invariant gives what must follow the loop",
            Purpose::Gives { by_invariant: false, is_final: true } => "the postcondition holds",
            Purpose::Gives { by_invariant: false, is_final: false } => "the assertion holds",
            Purpose::Branch => "the branch has what it needs",
        }
    }
}

/// An assertion to be reached, why, and where it was written.
#[derive(Clone)]
struct Aim(Formula, Purpose, Span);

/// A tableau's invariant is its last assertion, except in the loops that go `by_first`.
pub fn build(program: &While, by_first: &[Id]) -> Parsed<Proof> {
    let (root, annotations) = (program.statement()?, &program.annotations);
    let Some(last) = annotations.after(root).last() else {
        let end = program.tree.outer_span(root).end();
        let error = Diagnostic::syntax(Span::at(end), "there is no postcondition to prove").label("write one here");
        return Err(error.hint("put assertions round the program, as in `{x = n} x := x + 1 {x > n}`"));
    };
    let (post, place) = annotations.assertions[*last].clone();
    let chosen = |(id, invariant): (&Id, &Invariant)| match *invariant {
        Invariant::Tableau { last, .. } if !by_first.contains(id) => (*id, last),
        Invariant::Tableau { first: assertion, .. } | Invariant::Plain(assertion) => (*id, assertion),
    };
    let invariants = annotations.invariants.iter().map(chosen).collect();
    let proof = Proof { triples: Vec::new(), implications: Vec::new(), invariants };
    let promoted = by_first.iter().map(|id| proof.invariants[id]).collect();
    let mut builder = Builder { program, proof, promoted, size: 0 };
    let truth = annotations.before(root).is_empty().then(|| Formula::new(Form::Bool(true), Span::default()));
    builder.bounded(truth.as_ref(), root, &Aim(post, Purpose::Gives { by_invariant: false, is_final: true }, place))?;
    builder.proof.implications.sort_by_key(|implication| implication.triple);
    Ok(builder.proof)
}

struct Builder<'a> {
    program: &'a While,
    proof: Proof,
    /// The assertions that start a body, and are its loop's invariant instead.
    promoted: Vec<usize>,
    size: usize,
}

impl Builder<'_> {
    /// Proves the statement from exactly `pre`, if that is given.
    fn bounded(&mut self, pre: Option<&Formula>, id: Id, post: &Aim) -> Parsed<Aim> {
        let needed = self.annotated(pre, id, post)?;
        pre.into_iter().for_each(|pre| self.strengthen(pre, &needed));
        Ok(needed)
    }

    /// Proves the statement with the assertions round it. Gives what it needs, which is the newest triple's precondition.
    /// `known` is what will turn out to hold before it.
    fn annotated(&mut self, known: Option<&Formula>, id: Id, post: &Aim) -> Parsed<Aim> {
        let annotations = &self.program.annotations;
        let aim = |assertion: &usize| match &annotations.assertions[*assertion] {
            (_, place) if *place == post.2 => post.clone(),
            (formula, place) => Aim(formula.clone(), Purpose::Gives { by_invariant: false, is_final: false }, *place),
        };
        let aims = |assertions: &[usize]| -> Vec<Aim> {
            assertions.iter().filter(|assertion| !self.promoted.contains(assertion)).map(aim).collect()
        };
        let (before, after) = (aims(annotations.before(id)), aims(annotations.after(id)));
        let mut needed =
            deep(|| self.statement(before.last().map(|last| &last.0).or(known), id, after.first().unwrap_or(post)))?;
        after.iter().skip(1).chain([post]).for_each(|weaker| self.weaken(weaker, None));
        for stronger in before.into_iter().rev() {
            self.strengthen(&stronger.0, &needed);
            needed = stronger;
        }
        Ok(needed)
    }

    fn statement(&mut self, known: Option<&Formula>, id: Id, post: &Aim) -> Parsed<Aim> {
        let Aim(psi, purpose, place) = post;
        let (rule, pre, premises) = match &self.program.tree[id] {
            // {ψ} skip {ψ}
            Stm::Skip => (SKIP_P, post.clone(), Vec::new()),
            // {ψ[a/x]} x := a {ψ}
            Stm::Assign(x, _, a) => (ASS_P, Aim(psi.substituted(a, *x), *purpose, *place), Vec::new()),
            // {φ} S₁ {θ} and {θ} S₂ {ψ}
            Stm::Seq(s1, s2) => {
                let (theta, second) = (self.annotated(None, *s2, post)?, self.newest());
                (COMP_P, self.annotated(known, *s1, &theta)?, vec![second, self.newest()])
            }
            // {φ ∧ b} S₁ {ψ} and {φ ∧ ¬b} S₂ {ψ}
            Stm::If(b, s1, s2) if let Some(phi) = known => {
                let (_, first) = (self.bounded(Some(&phi.and(b)), *s1, post)?, self.newest());
                self.bounded(Some(&phi.and(&b.negated())), *s2, post)?;
                (IF_P, Aim(phi.clone(), *purpose, *place), vec![first, self.newest()])
            }
            Stm::If(b, s1, s2) => {
                let (Aim(yes, ..), first) = (self.annotated(None, *s1, post)?, self.reserve());
                let (Aim(no, ..), second) = (self.annotated(None, *s2, post)?, self.reserve());
                let phi = b.implies(&yes).and(&b.negated().implies(&no));
                for (triple, test, needed) in [(first, b.clone(), yes), (second, b.negated(), no)] {
                    self.proof.triples[triple].pre = phi.and(&test);
                    self.require(triple, &phi.and(&test), &Aim(needed, Purpose::Branch, b.span));
                }
                (IF_P, Aim(phi, *purpose, *place), vec![first, second])
            }
            // {θ ∧ b} S {θ}
            Stm::While(b, s) => {
                let (theta, place) = self.invariant(id, b)?;
                self.bounded(Some(&theta.and(b)), *s, &Aim(theta.clone(), Purpose::Keeps, place))?;
                self.add(WHILE_P, theta.clone(), id, theta.and(&b.negated()), vec![self.newest()])?;
                self.weaken(post, Some(place));
                return Ok(Aim(theta, Purpose::Establishes, place));
            }
        };
        self.add(rule, pre.0.clone(), id, psi.clone(), premises)?;
        Ok(pre)
    }

    fn invariant(&self, id: Id, test: &Formula) -> Parsed<(Formula, Span)> {
        let written = self.proof.invariants.get(&id).map(|nth| self.program.annotations.assertions[*nth].clone());
        written.ok_or_else(|| {
            let error = Diagnostic::syntax(Span::at(test.span.end()), "this loop has no invariant").label("write one here");
            error.hint("put it in braces before or after `do`, as in `while x > 0 {x ≥ 0} do …`; it must hold before every test")
            .hint_if_any(self.program.annotations.before.contains_key(&id).then_some("an assertion before `while` is checked only once, so it is not taken as the invariant"))
        })
    }

    /// Makes the newest triple start from `pre`.
    fn strengthen(&mut self, pre: &Formula, needed: &Aim) {
        if !pre.is(&self.proof.triples[self.newest()].pre) {
            let triple = self.consequence(|inner, outer| inner.pre.is(&outer.pre));
            let inner = std::mem::replace(&mut self.proof.triples[triple].pre, pre.clone());
            self.require(triple, pre, &Aim(inner, needed.1, needed.2));
        }
    }

    /// Makes the newest triple end in `post`. `invariant` is where the loop that it is about has its own.
    fn weaken(&mut self, Aim(post, purpose, place): &Aim, invariant: Option<Span>) {
        if !post.is(&self.proof.triples[self.newest()].post) {
            let triple = self.consequence(|inner, outer| inner.post.is(&outer.post));
            let inner = std::mem::replace(&mut self.proof.triples[triple].post, post.clone());
            let is_final = matches!(purpose, Purpose::Gives { is_final: true, .. });
            let purpose = if invariant.is_some() { Purpose::Gives { by_invariant: true, is_final } } else { *purpose };
            self.require(
                triple,
                &inner,
                &Aim(post.clone(), purpose, invariant.filter(|_| !is_final).unwrap_or(*place)),
            );
        }
    }

    /// A `cons_p` over the newest triple: that one itself, if it is one that has not yet used the side in question.
    fn consequence(&mut self, is_unused: impl Fn(&Triple, &Triple) -> bool) -> usize {
        let (newest, triples) = (self.newest(), &mut self.proof.triples);
        let outer = &triples[newest];
        if outer.rule != CONS_P || !is_unused(&triples[outer.premises[0]], outer) {
            triples.push(Triple {
                rule: CONS_P,
                pre: outer.pre.clone(),
                post: outer.post.clone(),
                premises: vec![newest],
                ..*outer
            });
        }
        self.newest()
    }

    /// A `cons_p` over a branch, whose precondition is not known until the other branch is proved.
    fn reserve(&mut self) -> usize {
        self.consequence(|inner, outer| inner.pre.is(&outer.pre))
    }

    fn require(&mut self, triple: usize, given: &Formula, Aim(wanted, purpose, place): &Aim) {
        self.proof.implications.push(Implication {
            formula: given.implies(wanted),
            purpose: *purpose,
            place: *place,
            triple,
        });
    }

    fn add(
        &mut self,
        rule: &'static Rule,
        pre: Formula,
        statement: Id,
        post: Formula,
        premises: Vec<usize>,
    ) -> Parsed<()> {
        self.size += if rule == COMP_P { 1 } else { pre.size };
        if pre.size > LARGEST_ASSERTION || self.size > LARGEST_PROOF {
            let message = "the assertions grow past the limit here: 100,000 symbols in one, or 6,000,000 in all";
            return Err(Diagnostic::syntax(self.program.head(statement), message)
                .hint("write a short assertion after this statement"));
        }
        self.proof.triples.push(Triple { rule, pre, statement, post, premises });
        Ok(())
    }

    fn newest(&self) -> usize {
        self.proof.triples.len() - 1
    }
}
