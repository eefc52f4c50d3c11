//! A statement as a run has left it, and the frames round the part of it that is at work.

use std::cell::OnceCell;
use std::rc::Rc;

use crate::kernel::data::{Fingerprint, Link, deep};
use crate::kernel::syntax::Id;
use crate::kernel::text::Phrase;
use crate::lang::while_::measures::{Join, of_join};
use crate::lang::while_::print;
use crate::lang::while_::syntax::{Stm, Turns, While};

#[derive(Clone)]
pub enum Term {
    Written(Id),
    Made(Link<Made>),
}

pub struct Made {
    form: Form,
    fingerprint: OnceCell<Fingerprint>,
}

enum Form {
    Turns(Turns),
    /// A frame, with this in its hole.
    Filled(Frame, Term),
}

#[derive(Clone)]
pub enum Frame {
    /// `□; S`
    Seq(Term),
    /// `□ par S`
    Left(Term),
    /// `S par □`
    Right(Term),
    /// `try □ catch S`, by the whole statement as it was written.
    Try(Id),
}

impl Term {
    fn made(form: Form) -> Term {
        Term::Made(Link::new(Made { form, fingerprint: OnceCell::new() }))
    }

    pub fn of_turns(turns: Turns) -> Term {
        Term::made(Form::Turns(turns))
    }

    pub fn turns(&self) -> Option<&Turns> {
        if let Term::Made(made) = self
            && let Form::Turns(turns) = &made.form
        {
            Some(turns)
        } else {
            None
        }
    }

    /// The written statement whose rules are its own, unless it is a `;` or a `par` that a run has made.
    #[inline(always)]
    pub fn statement(&self) -> Option<Id> {
        match self {
            Term::Written(id) => Some(*id),
            Term::Made(made) => match &made.form {
                Form::Turns(Turns { statement, .. }) | Form::Filled(Frame::Try(statement), _) => Some(*statement),
                Form::Filled(..) => None,
            },
        }
    }

    /// Its outermost frame and what is in that, if its step is that of a part. Of a `par`, that is the left part.
    #[inline(always)]
    pub fn split(&self, program: &While) -> Option<(Frame, Term)> {
        match self {
            Term::Written(id) => match program.tree[*id] {
                Stm::Seq(s1, s2) => Some((Frame::Seq(Term::Written(s2)), Term::Written(s1))),
                Stm::Par(s1, s2) => Some((Frame::Left(Term::Written(s2)), Term::Written(s1))),
                Stm::Try(s1, _) => Some((Frame::Try(*id), Term::Written(s1))),
                _ => None,
            },
            Term::Made(made) => match &made.form {
                Form::Filled(Frame::Right(left), right) => Some((Frame::Left(right.clone()), left.clone())),
                Form::Filled(frame, inner) => Some((frame.clone(), inner.clone())),
                Form::Turns(_) => None,
            },
        }
    }

    pub fn fingerprint(&self, program: &While) -> Fingerprint {
        match self {
            Term::Written(id) => program.fingerprint(*id),
            Term::Made(made) => *made.fingerprint.get_or_init(|| match &made.form {
                Form::Turns(turns) => program.fingerprint_of_turns(turns),
                Form::Filled(frame, inner) => deep(|| frame.fingerprint(program, inner.fingerprint(program))),
            }),
        }
    }

    pub fn phrase(&self, program: &Rc<While>) -> Phrase {
        let (program, term) = (program.clone(), self.clone());
        match self {
            Term::Written(id) => print::statement(&program, *id),
            Term::Made(_) => Phrase::lazy(move || term.form(&program)),
        }
    }

    /// Written out, though its parts may have names.
    pub fn form(&self, program: &Rc<While>) -> Phrase {
        match (self.split(program), self.statement()) {
            (Some((frame, inner)), _) => frame.wrap(program, inner.phrase(program)),
            (None, statement) => print::assemble(program, statement.expect("it has rules"), self.parts(program)),
        }
    }

    /// Those that its rules have letters for.
    pub fn parts(&self, program: &Rc<While>) -> Vec<Phrase> {
        match (self.split(program), self.turns(), self.statement()) {
            (Some((Frame::Try(id), body)), ..) => {
                vec![body.phrase(program), print::statement(program, handler(program, id))]
            }
            (_, Some(turns), _) => print::parts_of_turns(program, turns),
            (.., statement) => statement.map(|id| print::parts(program, id)).unwrap_or_default(),
        }
    }
}

impl Frame {
    pub fn filled(self, inner: Term) -> Term {
        Term::made(Form::Filled(self, inner))
    }

    pub fn is_par(&self) -> bool {
        matches!(self, Frame::Left(_) | Frame::Right(_))
    }

    pub fn fingerprint(&self, program: &While, inner: Fingerprint) -> Fingerprint {
        match self {
            Frame::Seq(second) => of_join(Join::Seq, [inner, second.fingerprint(program)]),
            Frame::Left(right) => of_join(Join::Par, [inner, right.fingerprint(program)]),
            Frame::Right(left) => of_join(Join::Par, [left.fingerprint(program), inner]),
            Frame::Try(id) => of_join(Join::Try, [inner, program.fingerprint(handler(program, *id))]),
        }
    }

    pub fn wrap(&self, program: &Rc<While>, inner: Phrase) -> Phrase {
        match self {
            Frame::Seq(second) => Phrase::sequence(inner, second.phrase(program)),
            Frame::Left(right) => print::joined("par", inner, right.phrase(program)),
            Frame::Right(left) => print::joined("par", left.phrase(program), inner),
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
