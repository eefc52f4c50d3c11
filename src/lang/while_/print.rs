//! Prints statements, expressions and assertions in the notes' notation.

use std::rc::Rc;

use super::formula::{Form, Formula, Function, Quantifier};
use super::syntax::{Iterations, State, Stm, Variable, While};
use crate::kernel::data::{Item, Name, Rows, Scalar, Slot};
use crate::kernel::semantics::Listing;
use crate::kernel::syntax::Id;
use crate::kernel::text::{Doc, Follows, Level, NameableKind, Phrase, TermInfo, doc};

/// Returns the phrase to show in place of a subexpression, or `None` to show the subexpression itself.
pub type Replacements = Rc<dyn Fn(&Formula) -> Option<Phrase>>;

/// The largest number of stages in which the evaluation of an expression is shown.
const STAGES: usize = 3;
/// The number of nodes of an expression that are examined for its stages, and for the variables that it reads.
const MOST_EXAMINED: usize = 64;

pub fn statement(program: &Rc<While>, id: Id) -> Phrase {
    let (tree, subject) = (&program.tree, (program.clone(), id));
    let kind = match &tree[id] {
        loop_ if loop_.is_sugar() || matches!(loop_, Stm::While(..)) => NameableKind::Loop,
        _ if tree.is_derived(id) => return Phrase::lazy(move || form(&subject.0, id)),
        _ => NameableKind::Statement,
    };
    // Later iterations run a copy of the loop. Both have the same unfolding, so they get the same name.
    let about = |(program, id): &(Rc<While>, Id)| {
        let written = TermInfo::written(program.tree.unfolding(*id), program.tree.span(*id));
        Some(TermInfo { origin: written.origin.filter(|_| !program.tree.is_derived(*id)), ..written })
    };
    Phrase::nameable(kind, subject, |(program, id)| form(program, *id), about)
}

/// Prints the statement itself and never its name. Its parts may still be names.
pub fn form(program: &Rc<While>, id: Id) -> Phrase {
    assemble(program, id, parts(program, id))
}

/// What a statement is made of, in the order in which it is written.
pub fn parts(program: &Rc<While>, id: Id) -> Vec<Phrase> {
    let part = |id: &Id| statement(program, *id);
    match &program.tree[id] {
        Stm::Assign(x, _, a) => vec![(*x).into(), formula(a)],
        Stm::Skip | Stm::Abort | Stm::WriteItem(Item::NewLine) => Vec::new(),
        Stm::Seq(s1, s2) | Stm::Try(s1, s2) | Stm::Or(s1, s2) | Stm::Par(s1, s2) => vec![part(s1), part(s2)],
        Stm::If(b, s1, s2) => vec![formula(b), part(s1), part(s2)],
        Stm::While(b, s) | Stm::Assert(b, Some(s)) => vec![formula(b), part(s)],
        Stm::Repeat(s, b) | Stm::DoWhile(s, b) => vec![part(s), formula(b)],
        Stm::For(s1, b, s2, s) => vec![part(s1), formula(b), part(s2), part(s)],
        Stm::ForTo(x, _, [a1, a2], s) => vec![(*x).into(), formula(a1), formula(a2), part(s)],
        Stm::Assert(e, None) | Stm::Write(e) => vec![formula(e)],
        Stm::Read(x, _) | Stm::Call(x) => vec![(*x).into()],
        Stm::WriteItem(text) => vec![Phrase::atom(Doc::quoted(text))],
        Stm::Protect(s) => vec![part(s)],
        Stm::Block(block) => vec![variables(program, id, 0), procedures(program, id), part(&block.body)],
    }
}

pub fn parts_of_iterations(program: &Rc<While>, Iterations { statement, bounds }: &Iterations) -> Vec<Phrase> {
    let Stm::ForTo(x, _, _, body) = program.tree[*statement] else { unreachable!("only a `for` has iterations") };
    [x.into()].into_iter().chain(bounds.iter().map(Phrase::integer)).chain([self::statement(program, body)]).collect()
}

/// The metavariables that the rules use for a statement's [`parts`].
pub fn letters(statement: &Stm) -> &'static str {
    match statement {
        Stm::Assign(..) => "x a",
        Stm::Skip | Stm::Abort => "",
        Stm::Seq(..) | Stm::Try(..) | Stm::Or(..) | Stm::Par(..) => "S₁ S₂",
        Stm::If(..) => "b S₁ S₂",
        Stm::While(..) | Stm::Assert(..) => "b S",
        Stm::Repeat(..) | Stm::DoWhile(..) => "S b",
        Stm::For(..) => "S₁ b S₂ S",
        Stm::ForTo(..) => "x a₁ a₂ S",
        Stm::Read(..) => "x",
        Stm::Write(_) | Stm::WriteItem(_) => "e",
        Stm::Protect(_) => "S",
        Stm::Block(_) => "Dv Dp S",
        Stm::Call(_) => "p",
    }
}

/// Prints a statement from its [`parts`], which the caller may have marked or replaced.
pub fn assemble(program: &While, id: Id, parts: Vec<Phrase>) -> Phrase {
    let (statement, bodies, word) = (&program.tree[id], program.settings.course.bodies, Doc::leading);
    let mut parts = parts.into_iter();
    let mut next = || parts.next().expect("each part of the statement is given");
    let between = |opener, inner: Doc, closer: Doc| {
        Phrase::atom(doc![Doc::keyword(opener), Doc::Break(2), inner, Doc::Break(0), closer])
    };
    match statement {
        Stm::Assign(..) => Phrase::atom(doc![next().doc(), " := ", next().doc()]),
        Stm::Skip => Phrase::atom(Doc::constant("skip")),
        Stm::Seq(..) => Phrase::sequence(next(), next()),
        Stm::If(..) => Phrase::conditional([next(), next(), next()], Level::Assign, bodies),
        Stm::While(..) => Phrase::while_loop(next(), next(), bodies),
        Stm::Repeat(..) => between("repeat", next().doc(), doc![word("until"), next().doc()]),
        Stm::DoWhile(..) => between("do", next().doc(), doc![word("while"), next().doc()]),
        Stm::For(s1, _, s2, _) => {
            let is_long = |id: &Id| !matches!(program.tree[*id], Stm::Assign(..) | Stm::Skip);
            let [start, test, step] =
                [is_long(s1), false, is_long(s2)].map(|is_long| next().doc().parenthesised_if(is_long));
            Phrase::looping(Phrase::atom(doc![word("for"), "(", start, "; ", test, "; ", step, ")"]), next(), bodies)
        }
        Stm::ForTo(..) => {
            let head = doc![word("for"), next().doc(), " := ", next().doc(), " ", word("to"), next().doc()];
            Phrase::looping(Phrase::atom(head), next(), bodies)
        }
        Stm::Abort => Phrase::atom(Doc::constant("abort")),
        Stm::Assert(_, None) => Phrase::atom(doc![word("assert"), next().doc()]),
        Stm::Assert(..) => {
            Phrase::with_body(doc![word("assert"), next().doc(), " ", Doc::keyword("before")], next(), bodies)
        }
        Stm::Read(..) => Phrase::atom(doc![word("read"), next().doc()]),
        Stm::WriteItem(Item::NewLine) => Phrase::atom(Doc::keyword("writeln")),
        Stm::Write(_) | Stm::WriteItem(_) => Phrase::atom(doc![word("write"), next().doc()]),
        Stm::Try(..) => Phrase::with_body(between("try", next().doc(), Doc::keyword("catch")).doc(), next(), bodies),
        Stm::Or(..) => joined("or", next(), next()),
        Stm::Par(..) => joined("par", next(), next()),
        Stm::Protect(_) => between("protect", next().doc(), Doc::keyword("end")),
        Stm::Block(block) => {
            let declarations = [(next(), block.variables.len()), (next(), block.procedures.len())];
            let written =
                declarations.iter().filter(|(_, count)| *count > 0).map(|(own, _)| doc![own.doc(), Doc::Break(2)]);
            between("begin", doc![written.collect::<Doc>(), next().doc()], Doc::keyword("end"))
        }
        Stm::Call(_) => Phrase::atom(doc![word("call"), next().doc()]),
    }
}

/// `S₁ or S₂` and `S₁ par S₂`
pub fn joined(word: &'static str, left: Phrase, right: Phrase) -> Phrase {
    Phrase::form(Level::Assign, move |follows| {
        doc![left.inside(Level::Pipe), Doc::Break(0), Doc::leading(word), right.last(Level::Assign, follows)]
    })
}

/// The variable declarations of a block from the `first` on, or `ε` if none is left.
pub fn variables(program: &Rc<While>, id: Id, first: usize) -> Phrase {
    let (count, program) = (program.block(id).variables.len() - first, program.clone());
    declarations(Rows::new(count, move |nth| {
        let Variable { name, value, .. } = &program.block(id).variables[first + nth];
        doc![Doc::leading("var"), *name, " := ", formula(value).doc(), ";"]
    }))
}

fn procedures(program: &Rc<While>, id: Id) -> Phrase {
    let (count, program) = (program.block(id).procedures.len(), program.clone());
    declarations(Rows::new(count, move |nth| {
        let (p, body) = program.block(id).procedures[nth];
        let body = statement(&program, body).last(Level::Assign, Follows::Semicolon);
        doc![Doc::leading("proc"), p, " ", Doc::leading("is"), body, ";"]
    }))
}

fn declarations(each: Rows<Doc>) -> Phrase {
    Phrase::atom(if each.is_empty() { "ε".into() } else { Doc::list(each, Doc::Break(2)) })
}

pub fn formula(formula: &Formula) -> Phrase {
    formula_with(formula, &(Rc::new(|_: &Formula| None) as Replacements))
}

/// `{φ}`
pub fn assertion(assertion: &Formula) -> Doc {
    doc!["{", formula(assertion).doc(), "}"]
}

pub fn cells(state: &State) -> Rows<(String, Doc)> {
    state.rows(|n| n.into())
}

pub fn formula_with(formula: &Formula, replacements: &Replacements) -> Phrase {
    replacements(formula).unwrap_or_else(|| outermost(formula, replacements))
}

/// Prints the root of the formula itself. Only its parts may be replaced.
pub fn outermost(formula: &Formula, replacements: &Replacements) -> Phrase {
    match &formula.form {
        Form::Int(n) => return Phrase::integer(n),
        Form::Bool(b) => return Phrase::boolean(*b),
        Form::Var(x, _) => return Phrase::atom((*x).into()),
        _ => {}
    }
    let (formula, replacements) = (formula.clone(), replacements.clone());
    Phrase::lazy(move || {
        let part = |part| formula_with(part, &replacements);
        let call = |name| Phrase::atom(Doc::call(name, formula.form.parts().map(|argument| part(argument).doc())));
        match &formula.form {
            Form::Op(op, left, right) | Form::Agree(op, left, right) => {
                Phrase::operator(*op, op.symbol(), part(left), part(right))
            }
            // The notes write ¬(x = 1), but ¬¬b needs no parentheses.
            Form::Not(b) if matches!(b.form, Form::Not(_)) => {
                Phrase::prefix(Level::Not, "¬".into(), part(b), Level::Not)
            }
            Form::Not(b) => Phrase::prefix(Level::Not, "¬".into(), part(b), Level::Atom),
            Form::Implies(left, right) => {
                Phrase::infix(Level::Implies, "⇒".into(), [part(left), part(right)], [Level::Or, Level::Implies])
            }
            Form::Quantified(quantifier, x, body) => Phrase::with_open_body(
                doc![if *quantifier == Quantifier::All { "∀" } else { "∃" }, *x, ". "],
                part(body),
            ),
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
pub fn evaluation(expression: &Formula, state: &State, name: Doc) -> Doc {
    let is_test = expression.form.is_truth_value();
    let mut sizes: Vec<_> = expression
        .nodes()
        .take(MOST_EXAMINED)
        .filter(|part| !matches!(part.form, Form::Int(_)))
        .map(|part| part.size)
        .collect();
    sizes.sort_unstable();
    sizes.dedup();
    if sizes.len() > STAGES + 1 {
        sizes.drain(1..sizes.len() - STAGES);
    }
    sizes.extend(matches!(expression.form, Form::Int(_)).then_some(expression.size));
    // At each stage, the subexpressions up to one size are replaced by their values.
    let stages = sizes.into_iter().map(|size| {
        let state = state.clone();
        let values: Replacements = Rc::new(move |part| {
            Some(match Some(part).filter(|part| part.size <= size)?.evaluate(&state).ok()? {
                Scalar::Int(n) => Phrase::integer(&n),
                Scalar::Bool(t) => Phrase::atom(Doc::constant(if t { "tt" } else { "ff" })),
            })
        });
        // A comparison gets parentheses, so that it is not confused with the `=` between two stages.
        let is_comparison =
            matches!(expression.form, Form::Op(..) | Form::Agree(..)) && is_test && size < expression.size;
        doc![" = ", formula_with(expression, &values).doc().parenthesised_if(is_comparison)]
    });
    doc![if is_test { "B⟦" } else { "A⟦" }, formula(expression).doc(), "⟧", name, stages.collect::<Doc>()]
}

/// The store, with what the statement reads and writes marked.
pub fn store_listing(statement: Option<&Stm>, state: &State) -> Listing {
    let reads = variables_read(statement.map_or(&[], Stm::expressions)).map(|(_, slot)| slot);
    Listing::store(cells(state), reads, statement.and_then(Stm::target).map(|(_, slot)| slot))
}

pub fn variables_read(expressions: &[Formula]) -> impl Iterator<Item = (Name, Slot)> {
    expressions.iter().flat_map(Formula::nodes).take(MOST_EXAMINED).filter_map(Formula::as_variable)
}
