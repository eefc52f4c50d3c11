//! The statements of a run, and the frames around its redex.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::kernel::data::{Fingerprint, Link, deep};
use crate::kernel::syntax::Id;
use crate::kernel::text::Phrase;
use crate::lang::while_::fingerprint::{Join, of_join};
use crate::lang::while_::print;
use crate::lang::while_::syntax::{Iterations, Stm, While};

#[derive(Clone)]
pub enum Term {
    /// A statement of the program.
    Written(Id),
    /// A statement that a step has built.
    Built(Link<Built>),
}

pub struct Built {
    form: Form,
    fingerprint: OnceCell<Fingerprint>,
}

enum Form {
    Iterations(Iterations),
    /// A frame with a term in its hole.
    Filled(Frame, Term),
}

#[derive(Clone)]
pub enum Frame {
    /// `□; S`
    Seq(Term),
    /// `□ par S`
    ParLeft(Term),
    /// `S par □`
    ParRight(Term),
    /// `try □ catch S`. The `Id` is the whole `try` as it was written.
    Try(Id),
}

impl Term {
    fn built(form: Form) -> Term {
        Term::Built(Link::new(Built { form, fingerprint: OnceCell::new() }))
    }

    pub fn of_iterations(iterations: Iterations) -> Term {
        Term::built(Form::Iterations(iterations))
    }

    pub fn iterations(&self) -> Option<&Iterations> {
        let Term::Built(built) = self else { return None };
        if let Form::Iterations(iterations) = &built.form { Some(iterations) } else { None }
    }

    /// The written statement that this one comes from. Returns `None` for a `;` or a `par` that a step has built.
    #[inline(always)]
    pub fn statement(&self) -> Option<Id> {
        match self {
            Term::Written(id) => Some(*id),
            Term::Built(built) => match &built.form {
                Form::Iterations(Iterations { statement, .. }) | Form::Filled(Frame::Try(statement), _) => {
                    Some(*statement)
                }
                Form::Filled(..) => None,
            },
        }
    }

    /// Splits a `;`, a `par` or a `try` into a frame and the part that steps first. In a `par`, that is the left part.
    #[inline(always)]
    pub fn split(&self, program: &While) -> Option<(Frame, Term)> {
        match self {
            Term::Written(id) => match program.tree[*id] {
                Stm::Seq(s1, s2) => Some((Frame::Seq(Term::Written(s2)), Term::Written(s1))),
                Stm::Par(s1, s2) => Some((Frame::ParLeft(Term::Written(s2)), Term::Written(s1))),
                Stm::Try(s1, _) => Some((Frame::Try(*id), Term::Written(s1))),
                _ => None,
            },
            Term::Built(built) => match &built.form {
                Form::Filled(Frame::ParRight(left), right) => Some((Frame::ParLeft(right.clone()), left.clone())),
                Form::Filled(frame, inner) => Some((frame.clone(), inner.clone())),
                Form::Iterations(_) => None,
            },
        }
    }

    /// Visits each part that the next step may enter, in any thread. The flag says whether the part is a redex.
    pub fn visit_active(&self, program: &While, mut visit: impl FnMut(&Term, bool)) {
        let mut pending = smallvec::SmallVec::<[Term; 4]>::from_iter([self.clone()]);
        while let Some(term) = pending.pop() {
            let split = term.split(program);
            visit(&term, split.is_none());
            match split {
                Some((Frame::ParLeft(right), left)) => pending.extend([right, left]),
                Some((_, inner)) => pending.push(inner),
                None => {}
            }
        }
    }

    pub fn fingerprint(&self, program: &While) -> Fingerprint {
        match self {
            Term::Written(id) => program.fingerprint(*id),
            Term::Built(built) => *built.fingerprint.get_or_init(|| match &built.form {
                Form::Iterations(iterations) => program.fingerprint_of_iterations(iterations),
                Form::Filled(frame, inner) => deep(|| frame.fingerprint(program, inner.fingerprint(program))),
            }),
        }
    }

    pub fn phrase(&self, program: &Rc<While>) -> Phrase {
        let (program, term) = (program.clone(), self.clone());
        match self {
            Term::Written(id) => print::statement(&program, *id),
            Term::Built(_) => Phrase::lazy(move || term.form(&program)),
        }
    }

    /// Prints the statement itself and never its name. Its parts may still be names.
    pub fn form(&self, program: &Rc<While>) -> Phrase {
        match (self.split(program), self.statement()) {
            (Some((frame, inner)), _) => frame.wrap(program, inner.phrase(program)),
            (None, statement) => print::assemble(program, statement.expect("it has rules"), self.parts(program)),
        }
    }

    /// The parts that the statement's rules have metavariables for.
    pub fn parts(&self, program: &Rc<While>) -> Vec<Phrase> {
        match (self.split(program), self.iterations(), self.statement()) {
            (Some((Frame::Try(id), body)), ..) => {
                vec![body.phrase(program), print::statement(program, handler(program, id))]
            }
            (_, Some(iterations), _) => print::parts_of_iterations(program, iterations),
            (.., statement) => statement.map(|id| print::parts(program, id)).unwrap_or_default(),
        }
    }
}

impl Frame {
    pub fn filled(self, inner: Term) -> Term {
        Term::built(Form::Filled(self, inner))
    }

    pub fn is_par(&self) -> bool {
        matches!(self, Frame::ParLeft(_) | Frame::ParRight(_))
    }

    pub fn fingerprint(&self, program: &While, inner: Fingerprint) -> Fingerprint {
        match self {
            Frame::Seq(second) => of_join(Join::Seq, [inner, second.fingerprint(program)]),
            Frame::ParLeft(right) => of_join(Join::Par, [inner, right.fingerprint(program)]),
            Frame::ParRight(left) => of_join(Join::Par, [left.fingerprint(program), inner]),
            Frame::Try(id) => of_join(Join::Try, [inner, program.fingerprint(handler(program, *id))]),
        }
    }

    pub fn wrap(&self, program: &Rc<While>, inner: Phrase) -> Phrase {
        match self {
            Frame::Seq(second) => Phrase::sequence(inner, second.phrase(program)),
            Frame::ParLeft(right) => print::joined("par", inner, right.phrase(program)),
            Frame::ParRight(left) => print::joined("par", left.phrase(program), inner),
            Frame::Try(id) => {
                print::assemble(program, *id, vec![inner, print::statement(program, handler(program, *id))])
            }
        }
    }
}

pub fn handler(program: &While, id: Id) -> Id {
    let Stm::Try(_, handler) = program.tree[id] else { unreachable!("only a `try` has a handler") };
    handler
}
