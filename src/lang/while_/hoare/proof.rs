//! Builds the proof of an annotated triple by pushing the postcondition back through the program.
//!
//! Take `{x > 0} y := x; y := y + 1 {y > 1}`. The last assignment needs `y + 1 > 1`, so the first needs `x + 1 > 1`.
//! That is not the written precondition, so `cons_p` is applied, and leaves the condition `x > 0 ⇒ x + 1 > 1`.

use rustc_hash::FxHashMap;

use super::obligation::{Claim, Obligation, Purpose};
use super::variant::Decrease;
use crate::kernel::data::{Int, Op, deep};
use crate::kernel::semantics::{Correctness, Rule};
use crate::kernel::syntax::{Diagnostic, Id, Parsed, Span};
use crate::lang::while_::formula::{Form, Formula};
use crate::lang::while_::rules::*;
use crate::lang::while_::syntax::{Invariant, Stm, While, only_operational};

/// Substitution can double an assertion with each statement.
const LARGEST_ASSERTION: usize = 100_000;
const LARGEST_PROOF: usize = 6_000_000;

pub struct Proof {
    /// The triples, in the order in which they are finished. The root is the last.
    pub triples: Vec<Triple>,
    pub implications: Vec<Implication>,
    /// The assertion that is taken as each loop's invariant.
    pub invariants: FxHashMap<Id, usize>,
    /// The number of symbols in all the preconditions.
    pub size: usize,
}

impl Proof {
    pub fn root(&self) -> &Triple {
        self.triples.last().expect("a proof has a root")
    }
}

pub struct Triple {
    pub rule: &'static Rule,
    pub pre: Formula,
    pub statement: Id,
    pub post: Formula,
    /// The positions of the premises, in the order in which they are proved.
    pub premises: Vec<usize>,
}

#[derive(Clone)]
pub struct Implication {
    pub formula: Formula,
    pub purpose: Purpose,
    pub place: Span,
    /// The position of the triple whose rule needs this implication.
    pub triple: usize,
}

/// A tableau's invariant is its last assertion. The loops in `by_first` use their first assertion instead.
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
    let proof = Proof { triples: Vec::new(), implications: Vec::new(), invariants, size: 0 };
    let promoted = by_first.iter().map(|id| proof.invariants[id]).collect();
    let mut builder = Builder { program, proof, promoted };
    let implicit_pre = annotations.before(root).is_empty().then(|| Formula::made(Form::Bool(true)));
    let post = Obligation::new(post, Purpose::Gives { by_invariant: false, is_final: true }, place);
    builder.prove_from(implicit_pre.as_ref(), root, &post)?;
    builder.proof.implications.sort_by_key(|implication| implication.triple);
    Ok(builder.proof)
}

struct Builder<'a> {
    program: &'a While,
    proof: Proof,
    /// The assertions at the start of a loop's body that are used as its invariant.
    promoted: Vec<usize>,
}

impl<'a> Builder<'a> {
    /// Proves the statement from exactly `pre`, if that is given.
    fn prove_from(&mut self, pre: Option<&Formula>, id: Id, post: &Obligation) -> Parsed<()> {
        let needed = self.prove_annotated(pre, id, post)?;
        pre.into_iter().for_each(|pre| self.strengthen(pre, &needed));
        Ok(())
    }

    /// Proves the statement together with the assertions around it, and returns the precondition of the newest triple.
    /// `known` is an assertion that will hold before the statement.
    fn prove_annotated(&mut self, known: Option<&Formula>, id: Id, post: &Obligation) -> Parsed<Obligation> {
        let annotations = &self.program.annotations;
        let obligation = |assertion: &usize| {
            let (formula, place) = &annotations.assertions[*assertion];
            match &post.claims[..] {
                [claim] if claim.place == *place && post.whole.is(formula) => post.clone(),
                _ => Obligation::new(formula.clone(), Purpose::Gives { by_invariant: false, is_final: false }, *place),
            }
        };
        let obligations = |assertions: &[usize]| -> Vec<Obligation> {
            assertions.iter().filter(|assertion| !self.promoted.contains(assertion)).map(obligation).collect()
        };
        let (before, after) = (obligations(annotations.before(id)), obligations(annotations.after(id)));
        let known = before.last().map(|last| &last.whole).or(known);
        let mut needed = deep(|| self.apply_rule(known, id, after.first().unwrap_or(post)))?;
        after.iter().skip(1).chain([post]).for_each(|weaker| self.weaken(weaker, None));
        for stronger in before.into_iter().rev() {
            self.strengthen(&stronger.whole, &needed);
            needed = stronger;
        }
        Ok(needed)
    }

    fn apply_rule(&mut self, known: Option<&Formula>, id: Id, post: &Obligation) -> Parsed<Obligation> {
        let (tree, head) = (&self.program.tree, self.program.head(id));
        let is_total = self.is_total();
        let asserting = |rest: Obligation, b: &Formula| {
            let pre = rest.with_claim(Some(b.clone()), Purpose::Asserted, head);
            pre.with_claim(b.definedness().filter(|_| is_total), Purpose::NoDivision, head)
        };
        let (rule, pre, premises) = match &tree[id] {
            // {ψ} skip {ψ}
            Stm::Skip => (SKIP_P, post.clone(), Vec::new()),
            // [δ ∧ ψ[a/x]] x := a [ψ], where δ says that no divisor in a is 0
            Stm::Assign(x, _, a) if let defined @ Some(_) = self.definedness(a) => {
                (ASS_T, post.substituted(a, *x).with_claim(defined, Purpose::NoDivision, head), Vec::new())
            }
            // {ψ[a/x]} x := a {ψ}
            Stm::Assign(x, _, a) => (ASS_P, post.substituted(a, *x), Vec::new()),
            // {φ} S₁; S₂ {ψ}  if  {φ} S₁ {θ} and {θ} S₂ {ψ}
            Stm::Seq(s1, s2) => {
                let (theta, second) = (self.prove_annotated(None, *s2, post)?, self.newest());
                (COMP_P, self.prove_annotated(known, *s1, &theta)?, vec![second, self.newest()])
            }
            // {φ} if b then S₁ else S₂ {ψ}  if  {φ ∧ b} S₁ {ψ} and {φ ∧ ¬b} S₂ {ψ}
            Stm::If(b, s1, s2) => return self.prove_branches(IF_P, known, id, Some(b), [*s1, *s2], post),
            // {θ} while b do S {θ ∧ ¬b}  if  {θ ∧ b} S {θ}
            Stm::While(b, s) => return self.prove_loop(id, b, *s, post),
            // Each of these loops is proved as its unfolding.
            Stm::Repeat(..) => (REPEAT_P, self.prove_annotated(known, tree.unfolding(id), post)?, vec![self.newest()]),
            Stm::DoWhile(..) => (DO_P, self.prove_annotated(known, tree.unfolding(id), post)?, vec![self.newest()]),
            Stm::For(..) => (FOR_P, self.prove_annotated(known, tree.unfolding(id), post)?, vec![self.newest()]),
            // [false] abort [ψ]
            Stm::Abort if is_total => {
                (ABORT_T, Obligation::new(Formula::made(Form::Bool(false)), Purpose::NoAbort, head), Vec::new())
            }
            // {true} abort {ψ}
            Stm::Abort => (ABORT_P, Obligation::trivial(), Vec::new()),
            // {b ∧ ψ} assert b {ψ}
            Stm::Assert(b, None) => (ASSERT_P, asserting(post.clone(), b), Vec::new()),
            // {b ∧ φ} assert b before S {ψ}  if  {φ} S {ψ}
            Stm::Assert(b, Some(s)) => {
                (BEFORE_P, asserting(self.prove_annotated(None, *s, post)?, b), vec![self.newest()])
            }
            // {φ} S₁ or S₂ {ψ}  if  {φ} S₁ {ψ} and {φ} S₂ {ψ}
            Stm::Or(s1, s2) => return self.prove_branches(OR_P, known, id, None, [*s1, *s2], post),
            Stm::ForTo(..) | only_operational!() => unreachable!("`hoare` refuses this construct"),
        };
        self.add(rule, pre.whole.clone(), id, post.whole.clone(), premises)?;
        Ok(pre)
    }

    /// Proves an `if`, which has a `test`, or an `or`, which has none.
    fn prove_branches(
        &mut self,
        rule: &'static Rule,
        known: Option<&Formula>,
        id: Id,
        test: Option<&Formula>,
        [s1, s2]: [Id; 2],
        post: &Obligation,
    ) -> Parsed<Obligation> {
        let (head, guards) = (self.program.head(id), [test.cloned(), test.map(Formula::negated)]);
        let defined = test.and_then(|b| self.definedness(b));
        let guarded =
            |phi: &Formula, guard: &Option<Formula>| guard.as_ref().map_or(phi.clone(), |guard| phi.and(guard));
        let [first_guard, second_guard] = &guards;
        if let Some(phi) = known {
            self.prove_from(Some(&guarded(phi, first_guard)), s1, post)?;
            let first = self.newest();
            self.prove_from(Some(&guarded(phi, second_guard)), s2, post)?;
            self.add(rule, phi.clone(), id, post.whole.clone(), vec![first, self.newest()])?;
            self.require_side_condition(phi, defined, Purpose::NoDivision, head);
            return Ok(post.given_by(phi));
        }
        let (yes, first) = (self.prove_annotated(None, s1, post)?, self.reserve());
        let (no, second) = (self.prove_annotated(None, s2, post)?, self.reserve());
        let mut pre = Obligation::both([(&yes, first_guard), (&no, second_guard)]);
        if let ([own], [wanted]) = (&mut pre.claims[..], &post.claims[..])
            && own.purpose.is_an_assertion()
        {
            (own.purpose, own.place) = (wanted.purpose, wanted.place);
        }
        let pre = pre.with_claim(defined, Purpose::NoDivision, head);
        for (triple, guard, needed) in [(first, first_guard, yes), (second, second_guard, no)] {
            let given = guarded(&pre.whole, guard);
            self.proof.triples[triple].pre = given.clone();
            self.require(
                triple,
                &given,
                &Obligation::new(needed.whole, Purpose::Branch, test.map_or(head, |b| b.span)),
            );
        }
        self.add(rule, pre.whole.clone(), id, post.whole.clone(), vec![first, second])?;
        Ok(pre)
    }

    /// Proves that the body keeps the invariant θ. A total proof also shows that the loop ends.
    fn prove_loop(&mut self, id: Id, b: &Formula, s: Id, post: &Obligation) -> Parsed<Obligation> {
        let (theta, place) = self.invariant(id, b)?;
        let at_start = theta.and(b);
        self.prove_from(Some(&at_start), s, &Obligation::new(theta.clone(), Purpose::Keeps, place))?;
        let rule = if self.is_total() { WHILE_T } else { WHILE_P };
        self.add(rule, theta.clone(), id, theta.and(&b.negated()), vec![self.newest()])?;
        if self.is_total() {
            let (variant, written) = self.variant(id, place)?;
            let decrease =
                Decrease { program: self.program, invariants: &self.proof.invariants, largest: LARGEST_ASSERTION };
            let decreases = decrease.before(s, variant).ok_or_else(|| too_large(*written))?;
            let is_bounded = variant.op(Op::Ge, &Formula::made(Form::Int(Int::ZERO)));
            self.require_side_condition(&theta, b.definedness(), Purpose::NoDivision, b.span);
            self.require_side_condition(&at_start, Some(decreases), Purpose::Decreases, *written);
            self.require_side_condition(&at_start, Some(is_bounded), Purpose::Bounded, *written);
        }
        self.weaken(post, Some(place));
        Ok(Obligation::new(theta, Purpose::Establishes, place))
    }

    fn is_total(&self) -> bool {
        self.program.annotations.correctness == Correctness::Total
    }

    /// The assertion that the expression has a value. Only a total proof has to show that.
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
    fn strengthen(&mut self, pre: &Formula, needed: &Obligation) {
        if !pre.is(&self.proof.triples[self.newest()].pre) {
            let triple = self.consequence(|inner, outer| inner.pre.is(&outer.pre));
            self.proof.triples[triple].pre = pre.clone();
            self.require(triple, pre, needed);
        }
    }

    /// Makes the newest triple end in `post`. If that triple is about a loop, `invariant` is the place of its
    /// invariant.
    fn weaken(&mut self, post: &Obligation, invariant: Option<Span>) {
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
            let claims = post.claims.iter().map(after_loop).collect();
            self.require(triple, &inner, &Obligation { whole: post.whole.clone(), claims });
        }
    }

    /// {φ′} S {ψ′}  if  φ′ ⇒ φ, {φ} S {ψ} and ψ ⇒ ψ′
    ///
    /// Applies `cons_p` to the newest triple, and returns the position of the conclusion. If that triple is already a
    /// `cons_p` that has not changed this side, it is used again.
    fn consequence(&mut self, is_unused: impl Fn(&Triple, &Triple) -> bool) -> usize {
        let (newest, triples) = (self.newest(), &mut self.proof.triples);
        let outer = &triples[newest];
        if outer.rule != CONS_P || !is_unused(&triples[outer.premises[0]], outer) {
            let (pre, post) = (outer.pre.clone(), outer.post.clone());
            triples.push(Triple { rule: CONS_P, pre, post, premises: vec![newest], ..*outer });
        }
        self.newest()
    }

    /// Applies `cons_p` to a branch. Its precondition is filled in once the other branch is proved.
    fn reserve(&mut self) -> usize {
        self.consequence(|inner, outer| inner.pre.is(&outer.pre))
    }

    fn require(&mut self, triple: usize, given: &Formula, wanted: &Obligation) {
        for &Claim { ref formula, purpose, place } in wanted.claims.iter().rev() {
            self.proof.implications.push(Implication { formula: given.implies(formula), purpose, place, triple });
        }
    }

    /// Adds `given ⇒ wanted` as a side condition of the newest triple, unless `wanted` is `None`.
    fn require_side_condition(&mut self, given: &Formula, wanted: Option<Formula>, purpose: Purpose, place: Span) {
        wanted
            .into_iter()
            .for_each(|wanted| self.require(self.newest(), given, &Obligation::new(wanted, purpose, place)));
    }

    fn add(
        &mut self,
        rule: &'static Rule,
        pre: Formula,
        statement: Id,
        post: Formula,
        premises: Vec<usize>,
    ) -> Parsed<()> {
        self.proof.size += if rule == COMP_P { 1 } else { pre.size };
        if pre.size > LARGEST_ASSERTION || self.proof.size > LARGEST_PROOF {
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
