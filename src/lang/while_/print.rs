//! Statements, expressions and assertions in the notes' notation, and how an expression comes to its value.

use std::rc::Rc;

use super::formula::{Form, Formula, Function, Quantifier};
use super::syntax::{State, Stm, While};
use crate::data::{Rows, Scalar};
use crate::syntax::Id;
use crate::text::{About, Doc, Kind, Level, Phrase, doc};

/// Gives what is to be shown in the place of a subexpression, if anything is.
pub type StandIns = Rc<dyn Fn(&Formula) -> Option<Phrase>>;

/// The most stages in which a value is worked out.
const STAGES: usize = 3;

pub fn statement(program: &Rc<While>, id: Id) -> Phrase {
    let (tree, subject) = (&program.tree, (program.clone(), id));
    let kind = match tree[id] {
        _ if tree.is_derived(id) => return Phrase::lazy(move || form(&subject.0, id)),
        Stm::While(..) => Kind::Loop,
        _ => Kind::Statement,
    };
    // A loop and the copy that its later turns go through unfold alike, and are one thing.
    let about =
        |(program, id): &(Rc<While>, Id)| Some(About::written(program.tree.unfolding(*id), program.tree.span(*id)));
    Phrase::thing(kind, subject, |(program, id)| form(program, *id), about)
}

pub fn form(program: &Rc<While>, id: Id) -> Phrase {
    assemble(program, id, parts(program, id))
}

/// What a statement is made of, in the order in which it is written.
pub fn parts(program: &Rc<While>, id: Id) -> Vec<Phrase> {
    let part = |id: &Id| statement(program, *id);
    match &program.tree[id] {
        Stm::Assign(x, _, a) => vec![(*x).into(), formula(a)],
        Stm::Skip => Vec::new(),
        Stm::Seq(s1, s2) => vec![part(s1), part(s2)],
        Stm::If(b, s1, s2) => vec![formula(b), part(s1), part(s2)],
        Stm::While(b, s) => vec![formula(b), part(s)],
    }
}

/// The letters that the rules have for those parts.
pub fn letters(statement: &Stm) -> &'static str {
    match statement {
        Stm::Assign(..) => "x a",
        Stm::Skip => "",
        Stm::Seq(..) => "S₁ S₂",
        Stm::If(..) => "b S₁ S₂",
        Stm::While(..) => "b S",
    }
}

pub fn assemble(program: &While, id: Id, parts: Vec<Phrase>) -> Phrase {
    let (statement, bodies) = (&program.tree[id], program.settings.course.bodies);
    let mut parts = parts.into_iter();
    let mut next = || parts.next().expect("each part of the statement is given");
    match statement {
        Stm::Assign(..) => {
            let whole = doc![next().doc(), " := ", next().doc()];
            Phrase::form(Level::Assign, move |_| whole.clone())
        }
        Stm::Skip => Phrase::atom(Doc::constant("skip")),
        Stm::Seq(..) => Phrase::sequence(next(), next()),
        Stm::If(..) => Phrase::conditional([next(), next(), next()], Level::Assign, bodies),
        Stm::While(..) => Phrase::repetition(next(), next(), bodies),
    }
}

pub fn formula(formula: &Formula) -> Phrase {
    formula_with(formula, &(Rc::new(|_: &Formula| None) as StandIns))
}

/// `{φ}`
pub fn assertion(assertion: &Formula) -> Doc {
    doc!["{", formula(assertion).doc(), "}"]
}

pub fn cells(state: &State) -> Rows<(String, Doc)> {
    state.rows(|n| n.into())
}

pub fn formula_with(formula: &Formula, stand_ins: &StandIns) -> Phrase {
    stand_ins(formula).unwrap_or_else(|| outermost(formula, stand_ins))
}

/// The formula itself, with stand-ins only for its parts.
pub fn outermost(formula: &Formula, stand_ins: &StandIns) -> Phrase {
    match &formula.form {
        Form::Int(n) => return Phrase::integer(n),
        Form::Bool(b) => return Phrase::boolean(*b),
        Form::Var(x, _) => return Phrase::atom((*x).into()),
        _ => {}
    }
    let (formula, stand_ins) = (formula.clone(), stand_ins.clone());
    Phrase::lazy(move || {
        let part = |part| formula_with(part, &stand_ins);
        let call = |name| Phrase::atom(Doc::call(name, formula.form.parts().map(|argument| part(argument).doc())));
        match &formula.form {
            Form::Op(op, left, right) => Phrase::operator(*op, op.symbol(), part(left), part(right)),
            // The notes write ¬(x = 1).
            Form::Not(b) => Phrase::prefix(
                Level::Not,
                "¬".into(),
                part(b),
                if matches!(b.form, Form::Not(_)) { Level::Not } else { Level::Atom },
            ),
            Form::Implies(left, right) => {
                Phrase::infix(Level::Implies, "⇒".into(), [part(left), part(right)], [Level::Or, Level::Implies])
            }
            Form::Quantified(quantifier, x, body) => {
                Phrase::reaching(doc![if *quantifier == Quantifier::All { "∀" } else { "∃" }, *x, ". "], part(body))
            }
            Form::Binary(Function::Power, m, n) => {
                Phrase::infix(Level::Power, "^".into(), [part(m), part(n)], [Level::Atom, Level::Power])
            }
            Form::Unary(Function::Factorial, n) => Phrase::atom(doc![part(n).inside(Level::Atom), "!"]),
            Form::Binary(Function::Min, ..) => call("min"),
            Form::Binary(..) => call("max"),
            _ => call("abs"),
        }
    })
}

/// `A⟦y * x⟧s = 2 * 3 = 6`, with the state called `name`.
pub fn working(expression: &Formula, state: &State, name: Doc) -> Doc {
    let is_test = expression.form.is_truth_value();
    let mut sizes: Vec<_> =
        expression.nodes().take(64).filter(|part| !matches!(part.form, Form::Int(_))).map(|part| part.size).collect();
    sizes.sort_unstable();
    sizes.dedup();
    if sizes.len() > STAGES + 1 {
        sizes.drain(1..sizes.len() - STAGES);
    }
    let stages = sizes
        .into_iter()
        .chain((expression.size == 1 && matches!(expression.form, Form::Int(_))).then_some(1))
        .map(|size| {
            let state = state.clone();
            let values: StandIns = Rc::new(move |part| {
                Some(match Some(part).filter(|part| part.size <= size)?.evaluate(&state).ok()? {
                    Scalar::Int(n) => Phrase::integer(&n),
                    Scalar::Bool(t) => Phrase::atom(Doc::constant(if t { "tt" } else { "ff" })),
                })
            });
            // An `=` between the stages must not be taken for part of one.
            let is_comparison = matches!(expression.form, Form::Op(..)) && is_test && size < expression.size;
            doc![" = ", formula_with(expression, &values).doc().bracketed_if(is_comparison)]
        });
    doc![if is_test { "B⟦" } else { "A⟦" }, formula(expression).doc(), "⟧", name, stages.collect::<Doc>()]
}

pub fn ast(program: &Rc<While>, id: Id) -> Doc {
    let program = program.clone();
    Doc::lazy(move || {
        let part = |id: &Id| ast(&program, *id);
        match &program.tree[id] {
            Stm::Assign(x, _, a) => Doc::call("assign", [(*x).into(), expression_ast(a)]),
            Stm::Skip => "skip".into(),
            Stm::Seq(s1, s2) => Doc::call("seq", [part(s1), part(s2)]),
            Stm::If(b, s1, s2) => Doc::call("if", [expression_ast(b), part(s1), part(s2)]),
            Stm::While(b, s) => Doc::call("while", [expression_ast(b), part(s)]),
        }
    })
}

fn expression_ast(expression: &Formula) -> Doc {
    let expression = expression.clone();
    Doc::lazy(move || match &expression.form {
        Form::Var(x, _) => Doc::call("var", [(*x).into()]),
        Form::Op(op, left, right) => Doc::call(op.constructor(), [left, right].map(expression_ast)),
        Form::Not(b) => Doc::call("not", [expression_ast(b)]),
        _ => Doc::call("const", [formula(&expression).doc()]),
    })
}
