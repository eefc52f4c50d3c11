//! Builds the proof of an annotated triple by pushing the postcondition back through the program.

use rustc_hash::FxHashMap;

use super::aim::{Aim, Claim, Purpose};
use super::variant::Decrease;
use crate::kernel::data::{Int, Op, deep};
use crate::kernel::semantics::{Correctness, Rule};
use crate::kernel::syntax::{Diagnostic, Id, Parsed, Span};
use crate::lang::while_::formula::{Form, Formula};
use crate::lang::while_::rules::*;
use crate::lang::while_::syntax::{Invariant, Stm, While};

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
    /// The one that needs it.
    pub triple: usize,
}

/// A tableau's invariant is its last assertion, except in the loops that go `by_first`.
pub fn build(program: &While, by_first: &[Id]) -> Parsed<Proof> {
    program.require_room_to_unfold()?;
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
    let truth = annotations.before(root).is_empty().then(|| Formula::made(Form::Bool(true)));
    builder.bounded(
        truth.as_ref(),
        root,
        &Aim::new(post, Purpose::Gives { by_invariant: false, is_final: true }, place),
    )?;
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

impl<'a> Builder<'a> {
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
            (formula, place)
                if matches!(post.claims[..], [Claim { place: own, .. }] if own == *place) && post.whole.is(formula) =>
            {
                post.clone()
            }
            (formula, place) => {
                Aim::new(formula.clone(), Purpose::Gives { by_invariant: false, is_final: false }, *place)
            }
        };
        let aims = |assertions: &[usize]| -> Vec<Aim> {
            assertions.iter().filter(|assertion| !self.promoted.contains(assertion)).map(aim).collect()
        };
        let (before, after) = (aims(annotations.before(id)), aims(annotations.after(id)));
        let mut needed = deep(|| {
            self.statement(before.last().map(|last| &last.whole).or(known), id, after.first().unwrap_or(post))
        })?;
        after.iter().skip(1).chain([post]).for_each(|weaker| self.weaken(weaker, None));
        for stronger in before.into_iter().rev() {
            self.strengthen(&stronger.whole, &needed);
            needed = stronger;
        }
        Ok(needed)
    }

    fn statement(&mut self, known: Option<&Formula>, id: Id, post: &Aim) -> Parsed<Aim> {
        let (tree, head) = (&self.program.tree, self.program.head(id));
        let (rule, pre, premises) = match &tree[id] {
            // {ψ} skip {ψ}
            Stm::Skip => (SKIP_P, post.clone(), Vec::new()),
            // {ψ[a/x]} x := a {ψ}
            Stm::Assign(x, _, a) => match self.definedness(a) {
                None => (ASS_P, post.substituted(a, *x), Vec::new()),
                defined => (ASS_T, post.substituted(a, *x).after(defined, Purpose::NoDivision, head), Vec::new()),
            },
            // {φ} S₁ {θ} and {θ} S₂ {ψ}
            Stm::Seq(s1, s2) => {
                let (theta, second) = (self.annotated(None, *s2, post)?, self.newest());
                (COMP_P, self.annotated(known, *s1, &theta)?, vec![second, self.newest()])
            }
            // {φ ∧ b} S₁ {ψ} and {φ ∧ ¬b} S₂ {ψ}
            Stm::If(b, s1, s2) => return self.branches(IF_P, known, id, Some(b), [*s1, *s2], post),
            // {φ} S₁ {ψ} and {φ} S₂ {ψ}
            Stm::Or(s1, s2) => return self.branches(OR_P, known, id, None, [*s1, *s2], post),
            Stm::While(b, s) => return self.repetition(id, b, *s, post),
            sugar if sugar.is_sugar() => {
                let pre = self.annotated(known, tree.unfolding(id), post)?;
                (for_sugar(sugar, [REPEAT_P, DO_P, FOR_P]), pre, vec![self.newest()])
            }
            Stm::Abort if self.is_total() => {
                (ABORT_T, Aim::new(Formula::made(Form::Bool(false)), Purpose::NoAbort, head), Vec::new())
            }
            Stm::Abort => (ABORT_P, Aim::nothing(), Vec::new()),
            // {b ∧ ψ} assert b {ψ}
            Stm::Assert(b, body) => {
                let (rule, rest, premises) = match body {
                    Some(s) => (BEFORE_P, self.annotated(None, *s, post)?, vec![self.newest()]),
                    None => (ASSERT_P, post.clone(), Vec::new()),
                };
                let pre = rest.after(Some(b.clone()), Purpose::Asserted, head);
                (rule, pre.after(self.definedness(b), Purpose::NoDivision, head), premises)
            }
            _ => unreachable!("the rest have no axiomatic semantics"),
        };
        self.add(rule, pre.whole.clone(), id, post.whole.clone(), premises)?;
        Ok(pre)
    }

    /// For `if`, which has a `test`, and for `or`.
    fn branches(
        &mut self,
        rule: &'static Rule,
        known: Option<&Formula>,
        id: Id,
        test: Option<&Formula>,
        [s1, s2]: [Id; 2],
        post: &Aim,
    ) -> Parsed<Aim> {
        let (head, guards) = (self.program.head(id), [test.cloned(), test.map(Formula::negated)]);
        let defined = test.and_then(|b| self.definedness(b));
        let guarded =
            |phi: &Formula, guard: &Option<Formula>| guard.as_ref().map_or(phi.clone(), |guard| phi.and(guard));
        let [first_guard, second_guard] = &guards;
        if let Some(phi) = known {
            let (_, first) = (self.bounded(Some(&guarded(phi, first_guard)), s1, post)?, self.newest());
            self.bounded(Some(&guarded(phi, second_guard)), s2, post)?;
            self.add(rule, phi.clone(), id, post.whole.clone(), vec![first, self.newest()])?;
            self.require_too(phi, defined, Purpose::NoDivision, head);
            return Ok(post.given_by(phi));
        }
        let (yes, first) = (self.annotated(None, s1, post)?, self.reserve());
        let (no, second) = (self.annotated(None, s2, post)?, self.reserve());
        let mut pre = Aim::both([(&yes, first_guard), (&no, second_guard)]);
        if let ([own], [wanted]) = (&mut pre.claims[..], &post.claims[..])
            && own.purpose.is_an_assertion()
        {
            (own.purpose, own.place) = (wanted.purpose, wanted.place);
        }
        let pre = pre.after(defined, Purpose::NoDivision, head);
        for (triple, guard, needed) in [(first, first_guard, yes), (second, second_guard, no)] {
            let given = guarded(&pre.whole, guard);
            self.proof.triples[triple].pre = given.clone();
            self.require(triple, &given, &Aim::new(needed.whole, Purpose::Branch, test.map_or(head, |b| b.span)));
        }
        self.add(rule, pre.whole.clone(), id, post.whole.clone(), vec![first, second])?;
        Ok(pre)
    }

    /// {θ ∧ b} S {θ}, and in a total proof also what makes the loop end.
    fn repetition(&mut self, id: Id, b: &Formula, s: Id, post: &Aim) -> Parsed<Aim> {
        let (theta, place) = self.invariant(id, b)?;
        let at_start = theta.and(b);
        self.bounded(Some(&at_start), s, &Aim::new(theta.clone(), Purpose::Keeps, place))?;
        let rule = if self.is_total() { WHILE_T } else { WHILE_P };
        self.add(rule, theta.clone(), id, theta.and(&b.negated()), vec![self.newest()])?;
        if self.is_total() {
            let (variant, written) = self.variant(id, place)?;
            let decrease =
                Decrease { program: self.program, invariants: &self.proof.invariants, largest: LARGEST_ASSERTION };
            let decreases = decrease.before(s, variant).ok_or_else(|| too_large(*written))?;
            let is_bounded = variant.op(Op::Ge, &Formula::made(Form::Int(Int::ZERO)));
            self.require_too(&theta, b.definedness(), Purpose::NoDivision, b.span);
            self.require_too(&at_start, Some(decreases), Purpose::Decreases, *written);
            self.require_too(&at_start, Some(is_bounded), Purpose::Bounded, *written);
        }
        self.weaken(post, Some(place));
        Ok(Aim::new(theta, Purpose::Establishes, place))
    }

    fn is_total(&self) -> bool {
        self.program.annotations.correctness == Correctness::Total
    }

    /// Only a total proof has to show it.
    fn definedness(&self, expression: &Formula) -> Option<Formula> {
        self.is_total().then(|| expression.definedness()).flatten()
    }

    fn variant(&self, id: Id, invariant: Span) -> Parsed<&'a (Formula, Span)> {
        self.program.annotations.variants.get(&id).ok_or_else(|| {
            let error = Diagnostic::syntax(Span::at(invariant.end()), "this loop has no variant").label("write one here");
            error.hint("`[P] S [Q]` says that S ends, so give a number that each turn makes less, as in `while x > 0 {x ≥ 0} [x] do …`")
        })
    }

    fn invariant(&self, id: Id, test: &Formula) -> Parsed<(Formula, Span)> {
        let written = self.proof.invariants.get(&id).map(|nth| self.program.annotations.assertions[*nth].clone());
        written.ok_or_else(|| {
            let error = Diagnostic::syntax(Span::at(test.span.end()), "this loop has no invariant").label("write one here");
            error.hint("put it in braces before or after `do`, as in `while x > 0 {x ≥ 0} do …`; it must hold before every test")
            .hint_if_any(self.program.tree.is_derived(id).then_some("that of a `repeat` stands straight after the word"))
            .hint_if_any(self.program.annotations.before.contains_key(&id).then_some("an assertion before `while` is checked only once, so it is not taken as the invariant"))
        })
    }

    /// Makes the newest triple start from `pre`.
    fn strengthen(&mut self, pre: &Formula, needed: &Aim) {
        if !pre.is(&self.proof.triples[self.newest()].pre) {
            let triple = self.consequence(|inner, outer| inner.pre.is(&outer.pre));
            self.proof.triples[triple].pre = pre.clone();
            self.require(triple, pre, needed);
        }
    }

    /// Makes the newest triple end in `post`. `invariant` is where the loop that it is about has its own.
    fn weaken(&mut self, post: &Aim, invariant: Option<Span>) {
        if !post.whole.is(&self.proof.triples[self.newest()].post) {
            let triple = self.consequence(|inner, outer| inner.post.is(&outer.post));
            let inner = std::mem::replace(&mut self.proof.triples[triple].post, post.whole.clone());
            let after_loop = |claim: &Claim| match invariant.filter(|_| claim.purpose.is_an_assertion()) {
                Some(place) => {
                    let is_final = matches!(claim.purpose, Purpose::Gives { is_final: true, .. });
                    let purpose = Purpose::Gives { by_invariant: true, is_final };
                    Claim { formula: claim.formula.clone(), purpose, place: if is_final { claim.place } else { place } }
                }
                None => claim.clone(),
            };
            self.require(
                triple,
                &inner,
                &Aim { whole: post.whole.clone(), claims: post.claims.iter().map(after_loop).collect() },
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

    fn require(&mut self, triple: usize, given: &Formula, wanted: &Aim) {
        for Claim { formula, purpose, place } in wanted.claims.iter().rev() {
            self.proof.implications.push(Implication {
                formula: given.implies(formula),
                purpose: *purpose,
                place: *place,
                triple,
            });
        }
    }

    /// A side condition of the newest triple's own rule, if there is one.
    fn require_too(&mut self, given: &Formula, wanted: Option<Formula>, purpose: Purpose, place: Span) {
        wanted.into_iter().for_each(|wanted| self.require(self.newest(), given, &Aim::new(wanted, purpose, place)));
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
            return Err(too_large(self.program.head(statement)));
        }
        self.proof.triples.push(Triple { rule, pre, statement, post, premises });
        Ok(())
    }

    fn newest(&self) -> usize {
        self.proof.triples.len() - 1
    }
}

fn too_large(place: Span) -> Diagnostic {
    let message = "the assertions grow past the limit here: 100,000 symbols in one, or 6,000,000 in all";
    Diagnostic::syntax(place, message).hint("write a short assertion after this statement")
}
