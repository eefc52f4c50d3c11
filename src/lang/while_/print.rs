//! Statements, expressions and assertions in the notes' notation, and how an expression comes to its value.

use std::rc::Rc;

use super::formula::{Form, Formula, Function, Quantifier};
use super::syntax::{State, Stm, While};
use crate::data::{Rows, Scalar};
use crate::syntax::Id;
use crate::text::{Doc, Level, Phrase, doc};

/// Gives a subexpression's value, where that is to be shown in its place.
type Values = Rc<dyn Fn(&Formula) -> Option<Scalar>>;

/// The most stages in which a value is worked out.
const STAGES: usize = 3;

pub fn statement(program: &Rc<While>, id: Id) -> Phrase {
    let program = program.clone();
    Phrase::lazy(move || form(&program, id))
}

pub fn form(program: &Rc<While>, id: Id) -> Phrase {
    let part = |id: &Id| statement(program, *id);
    match &program.tree[id] {
        Stm::Assign(x, _, a) => Phrase::atom(doc![*x, " := ", formula(a).doc()]),
        Stm::Skip => Phrase::atom(Doc::constant("skip")),
        Stm::Seq(s1, s2) => Phrase::sequence(part(s1), part(s2)),
        Stm::If(b, s1, s2) => Phrase::conditional([formula(b), part(s1), part(s2)], Level::Assign),
        Stm::While(b, s) => Phrase::repetition(formula(b), part(s)),
    }
}

pub fn formula(formula: &Formula) -> Phrase {
    partly_evaluated(formula, &(Rc::new(|_: &Formula| None) as Values))
}

/// `{φ}`
pub fn assertion(assertion: &Formula) -> Doc {
    doc!["{", formula(assertion).doc(), "}"]
}

pub fn cells(state: &State) -> Rows<(String, Doc)> {
    state.rows(|n| n.into())
}

fn partly_evaluated(formula: &Formula, values: &Values) -> Phrase {
    match (values(formula), &formula.form) {
        (Some(Scalar::Int(n)), _) => return Phrase::integer(&n),
        (Some(Scalar::Bool(t)), _) => return Phrase::atom(Doc::constant(if t { "tt" } else { "ff" })),
        (None, Form::Int(n)) => return Phrase::integer(n),
        (None, Form::Bool(b)) => return Phrase::boolean(*b),
        (None, Form::Var(x, _)) => return Phrase::atom((*x).into()),
        _ => {}
    }
    let (formula, values) = (formula.clone(), values.clone());
    Phrase::lazy(move || {
        let part = |part| partly_evaluated(part, &values);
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
            let values: Values = Rc::new(move |part| (part.size <= size).then(|| part.evaluate(&state).ok()).flatten());
            // An `=` between the stages must not be taken for part of one.
            let is_comparison = matches!(expression.form, Form::Op(..)) && is_test && size < expression.size;
            doc![" = ", partly_evaluated(expression, &values).doc().bracketed_if(is_comparison)]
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
