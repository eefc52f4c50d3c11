//! Brackets. A phrase prints itself once it knows where it stands, with brackets only if it needs them there.

use std::rc::Rc;

use super::{Doc, Mark, doc};
use crate::kernel::data::{Int, Name, Op, Stack};

/// Binding strength in all the languages, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Level {
    Sequence,
    Assign,
    Pipe,
    Implies,
    Cons,
    Or,
    And,
    Not,
    Compare,
    /// L2's `::`, which is tighter than Fun's.
    Prepend,
    Add,
    Multiply,
    Negate,
    Power,
    Apply,
    /// The place of a part in a form of a rule file, whose own printer knows what may stand there.
    Part {
        form: u16,
        nth: u8,
    },
    Atom,
}

/// What comes after a phrase, before the next closing bracket or word.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Follows {
    Nothing,
    /// The `end` of a `let`, which an open `match` or `try` would take for its own.
    End,
    Semicolon,
    More,
}

/// Where a body that has no brackets ends.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Bodies {
    #[default]
    OneStatement,
    Greedy,
}

impl Bodies {
    fn stop_at(self) -> Follows {
        if self == Bodies::Greedy { Follows::End } else { Follows::Semicolon }
    }
}

#[derive(Clone, Copy)]
pub struct Place {
    /// The loosest form that may stand here.
    pub level: Level,
    pub follows: Follows,
}

impl Place {
    /// Between brackets or words of its own.
    pub const ENCLOSED: Place = Place { level: Level::Sequence, follows: Follows::Nothing };
}

#[derive(Clone)]
pub struct Phrase(Rc<dyn Fn(Place) -> Doc>);

impl Phrase {
    pub fn new(print: impl Fn(Place) -> Doc + 'static) -> Phrase {
        Phrase(Rc::new(print))
    }

    pub fn atom(doc: Doc) -> Phrase {
        Phrase::new(move |_| doc.clone())
    }

    /// A subterm that is looked at only if it is printed.
    pub fn lazy(unfold: impl Fn() -> Phrase + 'static) -> Phrase {
        let unfold = Rc::new(unfold);
        Phrase::new(move |place| {
            let unfold = unfold.clone();
            Doc::lazy(move || unfold().at(place))
        })
    }

    /// A form that binds at `level`. `print` is told what follows its last part.
    pub fn form(level: Level, print: impl Fn(Follows) -> Doc + 'static) -> Phrase {
        Phrase::new(
            move |place| {
                if level < place.level { doc!["(", print(Follows::Nothing), ")"] } else { print(place.follows) }
            },
        )
    }

    /// A form like `fn x => e`, which takes in whatever follows unless that is at most `stops_at`.
    pub fn open(stops_at: Follows, print: impl Fn(Follows) -> Doc + 'static) -> Phrase {
        Phrase::new(move |place| {
            // The notes bracket a function that is passed as an argument.
            let bracketed = place.follows > stops_at || place.level == Level::Atom;
            if bracketed { doc!["(", print(Follows::Nothing), ")"] } else { print(place.follows) }
        })
    }

    /// A head like `λx.`, and a body that reaches as far right as it can.
    pub fn reaching(head: Doc, body: Phrase) -> Phrase {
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

    /// `left symbol right`, where the operands may be as loose as `levels`.
    pub fn infix(level: Level, symbol: Doc, [left, right]: [Phrase; 2], levels: [Level; 2]) -> Phrase {
        Phrase::form(level, move |follows| {
            doc![left.inside(levels[0]), " ", &symbol, " ", right.last(levels[1], follows)]
        })
    }

    /// An operator under the given spelling.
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
    pub fn repetition(test: Phrase, body: Phrase, bodies: Bodies) -> Phrase {
        Phrase::looping(Phrase::new(move |_| doc![Doc::leading("while"), test.doc()]), body, bodies)
    }

    /// `head do body`
    pub fn looping(head: Phrase, body: Phrase, bodies: Bodies) -> Phrase {
        Phrase::with_body(doc![head.doc(), " ", Doc::keyword("do")], body, bodies)
    }

    /// A head, and a body that ends as the course has it.
    pub fn with_body(head: Doc, body: Phrase, bodies: Bodies) -> Phrase {
        Phrase::open(bodies.stop_at(), move |follows| doc![&head, Doc::Break(2), body.last(Level::Assign, follows)])
    }

    /// Laid out as one subterm, but never elided as a whole.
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

    pub fn at(&self, place: Place) -> Doc {
        (self.0)(place)
    }

    /// Printed by itself.
    pub fn doc(&self) -> Doc {
        self.at(Place::ENCLOSED)
    }

    /// Printed with more of its form to follow.
    pub fn inside(&self, level: Level) -> Doc {
        self.at(Place { level, follows: Follows::More })
    }

    /// Printed as the last part of its form.
    pub fn last(&self, level: Level, follows: Follows) -> Doc {
        self.at(Place { level, follows })
    }
}

impl From<Name> for Phrase {
    fn from(name: Name) -> Phrase {
        Phrase::atom(name.into())
    }
}

/// The term made by putting `hole` into the innermost `height` frames of an evaluation context.
/// `wrap` prints one frame round what it is given.
pub fn plug<F: Clone + 'static>(
    frames: &Stack<F>,
    height: usize,
    hole: Phrase,
    wrap: impl Fn(&F, Phrase) -> Phrase + 'static,
) -> Doc {
    let context = Rc::new(FramedPhrase { frames: frames.clone(), hole, wrap: Box::new(wrap) });
    Doc::Frames(
        height,
        Rc::new(move |shown| {
            let term = context.clone().under(shown);
            if shown == height {
                term.doc()
            } else {
                doc![Doc::faint("… "), term.inside(Level::Atom), Doc::faint(" …")]
            }
        }),
    )
}

type Wrap<F> = Box<dyn Fn(&F, Phrase) -> Phrase>;

struct FramedPhrase<F> {
    frames: Stack<F>,
    hole: Phrase,
    wrap: Wrap<F>,
}

impl<F: Clone + 'static> FramedPhrase<F> {
    fn under(self: Rc<Self>, height: usize) -> Phrase {
        if height == 0 {
            return self.hole.clone();
        }
        Phrase::new(move |place| {
            let context = self.clone();
            let unfold = move || {
                let frame = context.frames.get(context.frames.len() - height);
                (context.wrap)(frame, context.clone().under(height - 1)).at(place)
            };
            Doc::Spine(height, Rc::new(unfold))
        })
    }
}
