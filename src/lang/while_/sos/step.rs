//! The structural rules, in the order of the notes.
//!
//! A statement is kept as a redex inside a stack of frames. For example, `(x := 1; y := 2); z := 3` is the redex
//! `x := 1` inside the frames `□; y := 2` and `□; z := 3`. A step applies an axiom to the redex, and then one
//! congruence rule for each frame, from the inside outward. Here those are `ass_sos`, `comp2_sos` and `comp1_sos`.

use super::Sos;
use super::term::{Frame, Term, handler};
use crate::kernel::data::Item;
use crate::kernel::semantics::Rule;
use crate::kernel::syntax::Id;
use crate::lang::while_::halt::{Eval, Halt};
use crate::lang::while_::rules::*;
use crate::lang::while_::syntax::Iterations;
use crate::lang::while_::syntax::Stm::*;

/// The statement that is left after a step. It is `Some(S′)` for ⟨S, s⟩ ⇒ ⟨S′, s′⟩, and `None` for ⟨S, s⟩ ⇒ s′.
pub type Rest = Option<Term>;

impl Sos {
    /// Takes one step by the rules. `id` is the statement of the redex.
    #[inline(always)]
    pub(super) fn reduce(&mut self, id: Id) -> Result<(), Halt> {
        let rest = self.contract(id)?;
        self.continue_with(rest);
        Ok(())
    }

    /// Applies an axiom to the redex, or `catch_sos` if that divides by zero inside a `try`.
    #[inline(always)]
    pub(super) fn contract(&mut self, id: Id) -> Result<Rest, Halt> {
        match self.axiom(id) {
            Ok((_, rest)) => Ok(rest),
            Err(halt) => self.catch(halt).map(Some),
        }
    }

    /// The axioms of the notes.
    #[inline(always)]
    pub(super) fn axiom(&mut self, id: Id) -> Result<(&'static Rule, Rest), Halt> {
        let (tree, s) = (&self.program.tree, &mut self.state);
        Ok(match &tree[id] {
            // ⟨x := a, s⟩ ⇒ s[x ↦ A⟦a⟧s]
            Assign(_, x, a) => {
                s.set(*x, Eval(ASS_SOS, s).number(a)?);
                (ASS_SOS, None)
            }
            // ⟨skip, s⟩ ⇒ s
            Skip => (SKIP_SOS, None),
            Seq(..) | Try(..) | Par(..) => unreachable!("these become frames, whose rules are in `congruence`"),
            If(b, s1, s2) => match Eval(IF_TT_SOS, s).truth(b)? {
                // ⟨if b then S₁ else S₂, s⟩ ⇒ ⟨S₁, s⟩  if  B⟦b⟧s = tt
                true => (IF_TT_SOS, written(*s1)),
                // ⟨if b then S₁ else S₂, s⟩ ⇒ ⟨S₂, s⟩  if  B⟦b⟧s = ff
                false => (IF_FF_SOS, written(*s2)),
            },
            // ⟨while b do S, s⟩ ⇒ ⟨if b then (S; while b do S) else skip, s⟩
            While(..) => (WHILE_SOS, written(tree.unfolding(id))),
            Repeat(..) | DoWhile(..) | For(..) | ForTo(..) | Abort | Assert(..) => self.coursework_axiom(id)?,
            Read(..) | Write(_) | WriteItem(_) | Or(..) | Protect(_) => self.coursework_axiom(id)?,
            Block(_) | Call(_) => unreachable!("`sos` refuses this construct"),
        })
    }

    /// The axioms that the courses add. They are kept out of line, so that the loop over the notes' rules stays small.
    #[inline(never)]
    fn coursework_axiom(&mut self, id: Id) -> Result<(&'static Rule, Rest), Halt> {
        let Sos { program, state: s, channels, .. } = self;
        Ok(match &program.tree[id] {
            // ⟨repeat S until b, s⟩ ⇒ ⟨S; while ¬b do S, s⟩
            Repeat(..) => (REPEAT_SOS, written(program.tree.unfolding(id))),
            // ⟨do S while b, s⟩ ⇒ ⟨S; while b do S, s⟩
            DoWhile(..) => (DO_SOS, written(program.tree.unfolding(id))),
            // ⟨for (S₁; b; S₂) do S, s⟩ ⇒ ⟨S₁; while b do (S; S₂), s⟩
            For(..) => (FOR_SOS, written(program.tree.unfolding(id))),
            ForTo(_, x, bounds @ [a1, _], body) => {
                let (eval, numerals) = (Eval(FOR_TT_SOS, s), self.redex.as_ref().and_then(Term::iterations));
                let bounds = numerals.map_or_else(|| eval.bounds(bounds), |known| Ok(known.bounds.clone()))?;
                match (eval.next_bounds(&bounds, a1)?, bounds) {
                    // ⟨for x := a₁ to a₂ do S, s⟩ ⇒ ⟨S; for x := n₁ + 1 to n₂ do S, s[x ↦ n₁]⟩  if  n₁ ≤ n₂
                    (Some(bounds), [n1, _]) => {
                        s.set(*x, n1);
                        let later = Term::of_iterations(Iterations { statement: id, bounds });
                        (FOR_TT_SOS, Some(Frame::Seq(later).filled(Term::Written(*body))))
                    }
                    // ⟨for x := a₁ to a₂ do S, s⟩ ⇒ s  if  n₁ > n₂
                    (None, _) => (FOR_FF_SOS, None),
                }
            }
            // No rule applies to `abort`.
            Abort => return Err(Halt::abort()),
            // ⟨assert b, s⟩ ⇒ s  if  B⟦b⟧s = tt
            Assert(b, None) => Eval(ASSERT_SOS, s).assert(b).map(|()| (ASSERT_SOS, None))?,
            // ⟨assert b before S, s⟩ ⇒ ⟨S, s⟩  if  B⟦b⟧s = tt
            Assert(b, Some(body)) => Eval(BEFORE_SOS, s).assert(b).map(|()| (BEFORE_SOS, written(*body)))?,
            // ⟨read x, s⟩ ⇒ s[x ↦ n]  if  n is the next input
            Read(_, x) => {
                s.set(*x, channels.read().ok_or_else(|| Halt::out_of_input(program, id, READ_SOS))?);
                (READ_SOS, None)
            }
            // ⟨write e, s⟩ ⇒ s
            Write(e) => {
                channels.print(Eval(WRITE_SOS, s).item(e)?);
                (WRITE_SOS, None)
            }
            // ⟨writeln, s⟩ ⇒ s
            WriteItem(Item::NewLine) => {
                channels.print(Item::NewLine);
                (WRITELN_SOS, None)
            }
            // ⟨write 'text', s⟩ ⇒ s
            WriteItem(text) => {
                channels.print(text.clone());
                (WRITE_SOS, None)
            }
            // ⟨S₁ or S₂, s⟩ ⇒ ⟨S₁, s⟩
            Or(s1, _) if self.alternative == 0 => (OR1_SOS, written(*s1)),
            // ⟨S₁ or S₂, s⟩ ⇒ ⟨S₂, s⟩
            Or(_, s2) => (OR2_SOS, written(*s2)),
            // ⟨protect S end, s⟩ ⇒ s′  if  ⟨S, s⟩ ⇒* s′
            &Protect(body) => self.run_protected(id, body).map(|()| (PROTECT_SOS, None))?,
            Assign(..) | Skip | Seq(..) | If(..) | While(..) | Try(..) | Par(..) | Block(_) | Call(_) => {
                unreachable!("`axiom` handles this statement")
            }
        })
    }

    /// ⟨try S₁ catch S₂, s⟩ ⇒ ⟨S₂, s⟩  if  S₁ would divide by zero next
    ///
    /// Makes the innermost `try` the redex, and returns its handler. If no `try` catches the `halt`, it is returned.
    #[cold]
    pub(super) fn catch(&mut self, halt: Halt) -> Result<Term, Halt> {
        if !self.catches(&halt) {
            return Err(halt);
        }
        let handlers = self.handlers;
        while self.handlers == handlers {
            self.widen_redex();
        }
        self.statement().map(|id| Term::Written(handler(&self.program, id))).ok_or(halt)
    }

    pub(super) fn catches(&self, halt: &Halt) -> bool {
        self.handlers > 0 && halt.division().is_some()
    }

    /// Passes the result of an axiom outward through the frames, and then finds the next redex.
    ///
    /// Once a statement is left, every further congruence rule puts its frame back unchanged. So those frames simply
    /// stay on the stack, and a step costs the same at any depth.
    #[inline(always)]
    pub(super) fn continue_with(&mut self, mut rest: Rest) {
        while rest.is_none()
            && let Some(frame) = self.pop_frame()
        {
            (_, rest) = congruence(frame, None);
        }
        self.redex = rest;
        if self.aimed > 0 {
            return self.aim_at(0);
        }
        while let Some((frame, inner)) = self.redex.as_ref().and_then(|term| term.split(&self.program)) {
            self.push_frame(frame);
            self.redex = Some(inner);
        }
    }
}

/// The congruence rules. The statement inside `frame` has taken a step, and `premise` is what is left of it.
#[inline(always)]
pub fn congruence(frame: Frame, premise: Rest) -> (&'static Rule, Rest) {
    match (frame, premise) {
        // ⟨S₁; S₂, s⟩ ⇒ ⟨S₁′; S₂, s′⟩  if  ⟨S₁, s⟩ ⇒ ⟨S₁′, s′⟩
        (Frame::Seq(s2), Some(s1)) => (COMP1_SOS, Some(Frame::Seq(s2).filled(s1))),
        // ⟨S₁; S₂, s⟩ ⇒ ⟨S₂, s′⟩  if  ⟨S₁, s⟩ ⇒ s′
        (Frame::Seq(s2), None) => (COMP2_SOS, Some(s2)),
        // ⟨try S₁ catch S₂, s⟩ ⇒ ⟨try S₁′ catch S₂, s′⟩  if  ⟨S₁, s⟩ ⇒ ⟨S₁′, s′⟩
        (Frame::Try(id), Some(s1)) => (TRY1_SOS, Some(Frame::Try(id).filled(s1))),
        // ⟨try S₁ catch S₂, s⟩ ⇒ s′  if  ⟨S₁, s⟩ ⇒ s′
        (Frame::Try(_), None) => (TRY2_SOS, None),
        // ⟨S₁ par S₂, s⟩ ⇒ ⟨S₁′ par S₂, s′⟩  if  ⟨S₁, s⟩ ⇒ ⟨S₁′, s′⟩
        (Frame::ParLeft(s2), Some(s1)) => (PAR1_SOS, Some(Frame::ParLeft(s2).filled(s1))),
        // ⟨S₁ par S₂, s⟩ ⇒ ⟨S₂, s′⟩  if  ⟨S₁, s⟩ ⇒ s′
        (Frame::ParLeft(s2), None) => (PAR2_SOS, Some(s2)),
        // ⟨S₁ par S₂, s⟩ ⇒ ⟨S₁ par S₂′, s′⟩  if  ⟨S₂, s⟩ ⇒ ⟨S₂′, s′⟩
        (Frame::ParRight(s1), Some(s2)) => (PAR3_SOS, Some(Frame::ParRight(s1).filled(s2))),
        // ⟨S₁ par S₂, s⟩ ⇒ ⟨S₁, s′⟩  if  ⟨S₂, s⟩ ⇒ s′
        (Frame::ParRight(s1), None) => (PAR4_SOS, Some(s1)),
    }
}

#[inline]
fn written(statement: Id) -> Rest {
    Some(Term::Written(statement))
}
