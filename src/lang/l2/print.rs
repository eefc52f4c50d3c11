//! Terms in the notes' notation. This is where substitutions are carried out.

use std::rc::Rc;

use super::syntax::{Expr, L2, Substitution, Value};
use crate::data::{Env, Locations, Name, Rows, Slot, Store};
use crate::syntax::Id;
use crate::text::{About, Binders, Class, Doc, Kind, Level, Notation, Phrase, doc};
use crate::types::{self, Dialect, Namer, Type};

#[derive(Clone)]
pub struct Printer {
    pub program: Rc<L2>,
    binders: Binders,
}

impl Printer {
    pub fn new(program: &Rc<L2>, notation: Notation) -> Printer {
        let known = program.clone();
        let may_be_free =
            move |name| known.free_names.contains(&name) || (known.has_store && Locations::number(name).is_some());
        Printer {
            program: program.clone(),
            binders: Binders::new(notation, program.source.text().clone(), may_be_free),
        }
    }

    pub fn term(&self, id: Id, env: &Substitution) -> Phrase {
        let (tree, subject) = (&self.program.tree, (self.clone(), id, env.clone()));
        let kind = match tree[id] {
            Expr::Int(_) | Expr::Bool(_) | Expr::Skip | Expr::Loc(_) | Expr::Var(_) => return self.written(id, env),
            _ if tree.is_derived(id) => return Phrase::lazy(move || subject.0.written(id, &subject.2)),
            Expr::Fn(..) => Kind::Function(self.program.function_names.get(&id).copied()),
            Expr::While(..) => Kind::Loop,
            _ => Kind::Expression,
        };
        Phrase::thing(
            kind,
            subject,
            |(printer, id, env)| printer.written(*id, env),
            |(printer, id, env)| printer.about(*id, env),
        )
    }

    /// The phrase at `id` as the program has it.
    pub fn bare(&self, id: Id) -> Doc {
        self.outside().written(id, &Env::new()).doc()
    }

    fn about(&self, id: Id, env: &Substitution) -> Option<About> {
        // A function goes by its own name only once all that it needs is known.
        if self.program.function_names.contains_key(&id) && self.binders.bind_any_of(&self.bare(id)) {
            return None;
        }
        let written = About::written(id, self.program.tree.span(id));
        self.binders.identify(written, &self.bare(id), env, |value| self.value(value).doc())
    }

    fn outside(&self) -> Printer {
        Printer { binders: self.binders.outside(), ..self.clone() }
    }

    pub fn value(&self, value: &Value) -> Phrase {
        match value {
            Value::Int(n) => Phrase::integer(n),
            Value::Bool(b) => Phrase::boolean(*b),
            Value::Skip => Phrase::atom(Doc::constant("skip")),
            Value::Loc(slot) => Phrase::atom(self.location(*slot)),
            Value::Fn(id, env) => self.outside().term(*id, env),
        }
    }

    pub fn location(&self, slot: Slot) -> Doc {
        Doc::text(self.program.store.locations().name(slot), Class::Free)
    }

    pub fn cells(&self, store: &Store<Value>) -> Rows<(String, Doc)> {
        let printer = self.clone();
        store.rows(move |value| printer.value(value).doc())
    }

    fn written(&self, id: Id, env: &Substitution) -> Phrase {
        self.form(id, env, [None, None])
    }

    /// The construct at `id`, with what its first two operands have become, if they have been evaluated.
    pub fn form(&self, id: Id, env: &Substitution, operands: [Option<Phrase>; 2]) -> Phrase {
        self.assemble(id, self.parts(id, env, operands))
    }

    /// What a construct is made of, in the order in which it is written: variables, types and subterms.
    pub fn parts(&self, id: Id, env: &Substitution, [first, second]: [Option<Phrase>; 2]) -> Vec<Phrase> {
        let first = |id: &Id| first.unwrap_or_else(|| self.term(*id, env));
        let second = |id: &Id| second.unwrap_or_else(|| self.term(*id, env));
        match &self.program.tree[id] {
            Expr::Int(n) => vec![Phrase::integer(n)],
            Expr::Bool(b) => vec![Phrase::boolean(*b)],
            Expr::Skip => vec![self.value(&Value::Skip)],
            Expr::Loc(slot) => vec![self.value(&Value::Loc(*slot))],
            Expr::Var(x) => vec![match (self.binders.variable(*x), env.get(*x)) {
                (Some(bound), _) => Phrase::atom(bound),
                (None, Some(value)) => self.value(value),
                (None, None) => Phrase::atom(Doc::Word(x.as_str(), Class::Free)),
            }],
            Expr::Not(e) | Expr::Deref(e) | Expr::New(e) => vec![first(e)],
            Expr::Op(_, e1, e2)
            | Expr::Seq(e1, e2)
            | Expr::While(e1, e2)
            | Expr::Assign(e1, e2)
            | Expr::App(e1, e2) => {
                vec![first(e1), second(e2)]
            }
            Expr::If(e1, e2, e3) => vec![first(e1), self.term(*e2, env), self.term(*e3, env)],
            Expr::Fn(x, ty, e) => {
                let (x, inner) = self.under(*x, &[*e], env);
                vec![
                    x.into(),
                    type_phrase(ty),
                    inner.term(*e, env).body_of_function(matches!(self.program.tree[*e], Expr::Fn(..))),
                ]
            }
            Expr::Let(x, ty, e1, e2) => {
                let (x, inner) = self.under(*x, &[*e2], env);
                [x.into()]
                    .into_iter()
                    .chain(ty.iter().map(type_phrase))
                    .chain([first(e1), inner.term(*e2, env)])
                    .collect()
            }
            Expr::LetRec { name, ty, function, body, .. } => {
                let (f, inner) = self.under(*name, &[*function, *body], env);
                [
                    vec![f.into(), type_phrase(ty)],
                    inner.parts(*function, env, [None, None]),
                    vec![inner.term(*body, env)],
                ]
                .concat()
            }
        }
    }

    /// The construct at `id`, made of its [`Printer::parts`].
    pub fn assemble(&self, id: Id, parts: Vec<Phrase>) -> Phrase {
        let mut parts = parts.into_iter();
        let mut next = || parts.next().expect("each part of the construct is given");
        let function = |x: Phrase, ty: Phrase, e| {
            Phrase::reaching(doc![Doc::leading("fn"), x.doc(), ":", ty.doc(), " ⇒", Doc::Break(2)], e)
        };
        match &self.program.tree[id] {
            Expr::Int(_) | Expr::Bool(_) | Expr::Skip | Expr::Loc(_) | Expr::Var(_) => next(),
            Expr::Op(op, ..) => Phrase::operator(*op, op.symbol(), next(), next()),
            Expr::Not(_) => Phrase::prefix(Level::Not, "¬".into(), next(), Level::Not),
            Expr::If(..) => Phrase::conditional([next(), next(), next()], Level::Assign),
            Expr::Seq(..) => Phrase::sequence(next(), next()),
            Expr::While(..) => Phrase::repetition(next(), next()),
            Expr::Assign(..) => Phrase::infix(Level::Assign, ":=".into(), [next(), next()], [Level::Or, Level::Assign]),
            Expr::Deref(_) => Phrase::prefix(Level::Atom, "!".into(), next(), Level::Atom),
            Expr::New(_) => Phrase::prefix(Level::Apply, Doc::leading("new"), next(), Level::Atom),
            Expr::App(..) => Phrase::application(next(), next()),
            Expr::Fn(..) => function(next(), next(), next()),
            Expr::Let(_, ty, ..) => {
                let (x, ty) = (next().doc(), ty.as_ref().map_or(Doc::EMPTY, |_| doc![":", next().doc()]));
                Phrase::closed_let(doc![Doc::leading("let"), x, ty, " = ", next().doc()], &next())
            }
            Expr::LetRec { .. } => {
                let (f, ty, function) = (next().doc(), next().doc(), function(next(), next(), next()));
                let function = Phrase::lazy(move || function.clone());
                Phrase::closed_let(doc![Doc::leading("let rec"), f, ":", ty, " = (", function.doc(), ")"], &next())
            }
        }
    }

    fn under(&self, name: Name, scope: &[Id], env: &Substitution) -> (Name, Printer) {
        let with = |binders: &Binders| Printer { binders: binders.clone(), ..self.clone() };
        let (name, binders) =
            self.binders.bind(name, |binders| scope.iter().map(|id| with(binders).term(*id, env).doc()).collect());
        (name, with(&binders))
    }
}

pub fn type_phrase(ty: &Type) -> Phrase {
    thread_local!(static AS_WRITTEN: Namer = Namer::working(Dialect::Lower, &types::Substitution::new(), false));
    AS_WRITTEN.with(|namer| namer.phrase(ty))
}

fn type_doc(ty: &Type) -> Doc {
    type_phrase(ty).doc()
}

pub fn ast(program: &Rc<L2>, id: Id) -> Doc {
    let program = program.clone();
    Doc::lazy(move || {
        let node = |name, leaves: Vec<Doc>, parts: &[&Id]| {
            Doc::call(name, leaves.into_iter().chain(parts.iter().map(|id| ast(&program, **id))))
        };
        match &program.tree[id] {
            Expr::Int(n) => node("const", vec![n.into()], &[]),
            Expr::Bool(b) => node("const", vec![Phrase::boolean(*b).doc()], &[]),
            Expr::Skip => node("skip", vec![], &[]),
            Expr::Var(x) => node("var", vec![(*x).into()], &[]),
            Expr::Loc(slot) => node("loc", vec![Doc::text(program.store.locations().name(*slot), Class::Name)], &[]),
            Expr::Op(op, e1, e2) => node(op.constructor(), vec![], &[e1, e2]),
            Expr::Not(e) => node("not", vec![], &[e]),
            Expr::If(e1, e2, e3) => node("if", vec![], &[e1, e2, e3]),
            Expr::Seq(e1, e2) => node("seq", vec![], &[e1, e2]),
            Expr::While(e1, e2) => node("while", vec![], &[e1, e2]),
            Expr::Assign(e1, e2) => node("assign", vec![], &[e1, e2]),
            Expr::Deref(e) => node("deref", vec![], &[e]),
            Expr::New(e) => node("new", vec![], &[e]),
            Expr::Fn(x, ty, e) => node("fn", vec![(*x).into(), type_doc(ty)], &[e]),
            Expr::App(e1, e2) => node("apply", vec![], &[e1, e2]),
            Expr::Let(x, ty, e1, e2) => {
                node("let", [(*x).into()].into_iter().chain(ty.iter().map(type_doc)).collect(), &[e1, e2])
            }
            Expr::LetRec { name, ty, function, body, .. } => {
                node("letrec", vec![(*name).into(), type_doc(ty)], &[function, body])
            }
        }
    })
}
