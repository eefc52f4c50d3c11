//! The forms that the languages share, each as a phrase that adds parentheses only where it needs them.
//!
//! The phrase `1 + 2` has the level `Add`. As the left operand of `*`, its [`Place`] asks for the tighter level
//! `Multiply`, so it prints as `(1 + 2)`. A phrase such as `fn x => x` looks at what follows it instead: it needs
//! parentheses in `(fn x => x) 3`, or its body would include the `3`.

use std::rc::Rc;

use super::{Bodies, Doc, Follows, Level, Mark, Phrase, Place, doc};
use crate::kernel::data::{Int, Name, Op};

impl Phrase {
    pub fn atom(doc: Doc) -> Phrase {
        Phrase::new(move |_| doc.clone())
    }

    /// A subterm that is built only if it is printed.
    pub fn lazy(unfold: impl Fn() -> Phrase + 'static) -> Phrase {
        let unfold = Rc::new(unfold);
        Phrase::new(move |place| {
            let unfold = unfold.clone();
            Doc::lazy(move || unfold().at(place))
        })
    }

    /// A form with the precedence `level`. `print` is told what follows the form's last part.
    pub fn form(level: Level, print: impl Fn(Follows) -> Doc + 'static) -> Phrase {
        Phrase::parenthesised_if(move |place| level < place.level, print)
    }

    /// A form such as `fn x => e`, whose body would include whatever follows it, unless that is at most `stops_at`.
    pub fn open(stops_at: Follows, print: impl Fn(Follows) -> Doc + 'static) -> Phrase {
        // The notes put parentheses around a function that is an argument.
        Phrase::parenthesised_if(move |place| place.follows > stops_at || place.level == Level::Atom, print)
    }

    fn parenthesised_if(needed: impl Fn(Place) -> bool + 'static, print: impl Fn(Follows) -> Doc + 'static) -> Phrase {
        Phrase::new(move |at| if needed(at) { doc!["(", print(Follows::Nothing), ")"] } else { print(at.follows) })
    }

    /// A head such as `λx.`, and a body that extends as far to the right as it can.
    pub fn with_open_body(head: Doc, body: Phrase) -> Phrase {
        Phrase::open(Follows::End, move |follows| doc![&head, body.last(Level::Sequence, follows)])
    }

    /// `head in body end`
    pub fn closed_let(head: Doc, body: &Phrase) -> Phrase {
        let body = body.last(Level::Sequence, Follows::End);
        Phrase::atom(doc![head, " ", Doc::keyword("in"), Doc::Break(2), body, Doc::Break(0), Doc::keyword("end")])
    }

    pub fn integer(n: &Int) -> Phrase {
        let (level, n) = (if n.is_negative() { Level::Negate } else { Level::Atom }, n.clone());
        Phrase::form(level, move |_| Doc::from(&n))
    }

    pub fn boolean(b: bool) -> Phrase {
        Phrase::atom(Doc::constant(if b { "true" } else { "false" }))
    }

    /// `left symbol right`, where `levels` are the loosest levels that the two operands may have.
    pub fn infix(level: Level, symbol: Doc, [left, right]: [Phrase; 2], levels: [Level; 2]) -> Phrase {
        Phrase::form(level, move |follows| {
            doc![left.inside(levels[0]), " ", &symbol, " ", right.last(levels[1], follows)]
        })
    }

    /// A binary operator, written as `symbol`.
    pub fn operator(op: Op, symbol: &'static str, left: Phrase, right: Phrase) -> Phrase {
        let (level, levels) = match op {
            Op::Or => (Level::Or, [Level::Or, Level::And]),
            Op::And => (Level::And, [Level::And, Level::Not]),
            Op::Add | Op::Sub => (Level::Add, [Level::Add, Level::Multiply]),
            Op::Mul | Op::Div | Op::Mod => (Level::Multiply, [Level::Multiply, Level::Negate]),
            _ => (Level::Compare, [Level::Prepend, Level::Prepend]),
        };
        Phrase::infix(level, symbol.into(), [left, right], levels)
    }

    /// `symbol operand`, where the operand may be as loose as `operand_level`.
    pub fn prefix(level: Level, symbol: Doc, operand: Phrase, operand_level: Level) -> Phrase {
        Phrase::form(level, move |follows| doc![&symbol, operand.last(operand_level, follows)])
    }

    pub fn application(function: Phrase, argument: Phrase) -> Phrase {
        Phrase::form(Level::Apply, move |follows| {
            doc![function.inside(Level::Apply), " ", argument.last(Level::Atom, follows)]
        })
    }

    /// `if e₁ then e₂ else e₃`, whose branches may be as loose as `level`.
    pub fn conditional([test, yes, no]: [Phrase; 3], level: Level, bodies: Bodies) -> Phrase {
        Phrase::open(bodies.stop_at(), move |follows| {
            let yes = doc![Doc::leading("then"), yes.last(level, Follows::Nothing)];
            let no = doc![Doc::leading("else"), no.last(level, follows)];
            doc![Doc::leading("if"), test.doc(), Doc::Break(0), yes, Doc::Break(0), no]
        })
    }

    /// `e₁; e₂`
    pub fn sequence(first: Phrase, rest: Phrase) -> Phrase {
        Phrase::form(Level::Sequence, move |follows| {
            doc![first.last(Level::Assign, Follows::Semicolon), ";", Doc::Break(0), rest.last(Level::Sequence, follows)]
        })
    }

    /// `while e₁ do e₂`
    pub fn while_loop(test: Phrase, body: Phrase, bodies: Bodies) -> Phrase {
        Phrase::looping(Phrase::new(move |_| doc![Doc::leading("while"), test.doc()]), body, bodies)
    }

    /// `head do body`
    pub fn looping(head: Phrase, body: Phrase, bodies: Bodies) -> Phrase {
        Phrase::with_body(doc![head.doc(), " ", Doc::keyword("do")], body, bodies)
    }

    /// A head, and a body that ends where the course's syntax says.
    pub fn with_body(head: Doc, body: Phrase, bodies: Bodies) -> Phrase {
        Phrase::open(bodies.stop_at(), move |follows| doc![&head, Doc::Break(2), body.last(Level::Assign, follows)])
    }

    /// Makes the phrase one subterm for line breaking. It is never elided as a whole.
    pub fn grouped(self) -> Phrase {
        Phrase::new(move |place| {
            let doc = self.at(place);
            Doc::Spine(0, Rc::new(move || doc.clone()))
        })
    }

    pub fn marked(self, mark: Mark) -> Phrase {
        self.map(move |doc| doc.marked(mark))
    }

    pub fn map(self, change: impl Fn(Doc) -> Doc + 'static) -> Phrase {
        Phrase::new(move |place| change(self.at(place)))
    }

    /// Prints the phrase as a part of a form, with more of that form after it.
    pub fn inside(&self, level: Level) -> Doc {
        self.at(Place { level, follows: Follows::More })
    }

    /// Prints the phrase as the last part of a form.
    pub fn last(&self, level: Level, follows: Follows) -> Doc {
        self.at(Place { level, follows })
    }
}

impl From<Name> for Phrase {
    fn from(name: Name) -> Phrase {
        Phrase::atom(name.into())
    }
}
