//! Terms in the notes' notation. This is where substitutions are carried out.

use std::rc::Rc;

use super::syntax::{Expr, L2, Substitution, Value};
use crate::data::{Locations, Name, Rows, Slot, Store};
use crate::syntax::Id;
use crate::text::{Binders, Class, Doc, Level, Notation, Phrase, doc};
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
        let (printer, env) = (self.clone(), env.clone());
        match self.program.tree[id] {
            Expr::Int(_) | Expr::Bool(_) | Expr::Skip | Expr::Loc(_) | Expr::Var(_) => {
                printer.form(id, &env, [None, None])
            }
            _ => Phrase::lazy(move || printer.form(id, &env, [None, None])),
        }
    }

    pub fn value(&self, value: &Value) -> Phrase {
        match value {
            Value::Int(n) => Phrase::integer(n),
            Value::Bool(b) => Phrase::boolean(*b),
            Value::Skip => Phrase::atom(Doc::constant("skip")),
            Value::Loc(slot) => Phrase::atom(self.location(*slot)),
            Value::Fn(id, env) => {
                match self.program.function_names.get(id).filter(|_| self.binders.notation.fold_functions) {
                    Some(name) => Phrase::atom(Doc::Word(name.as_str(), Class::Folded)),
                    None => Printer { binders: self.binders.outside(), ..self.clone() }.term(*id, env),
                }
            }
        }
    }

    pub fn location(&self, slot: Slot) -> Doc {
        Doc::text(self.program.store.locations().name(slot), Class::Free)
    }

    pub fn cells(&self, store: &Store<Value>) -> Rows<(String, Doc)> {
        let printer = self.clone();
        store.rows(move |value| printer.value(value).doc())
    }

    /// The construct at `id`, with what its first two parts have become, if they have been evaluated.
    pub fn form(&self, id: Id, env: &Substitution, [first, second]: [Option<Phrase>; 2]) -> Phrase {
        let first = |id: &Id| first.unwrap_or_else(|| self.term(*id, env));
        let second = |id: &Id| second.unwrap_or_else(|| self.term(*id, env));
        match &self.program.tree[id] {
            Expr::Int(n) => Phrase::integer(n),
            Expr::Bool(b) => Phrase::boolean(*b),
            Expr::Skip => self.value(&Value::Skip),
            Expr::Loc(slot) => self.value(&Value::Loc(*slot)),
            Expr::Var(x) => match (self.binders.variable(*x), env.get(*x)) {
                (Some(bound), _) => Phrase::atom(bound),
                (None, Some(value)) => self.value(value),
                (None, None) => Phrase::atom(Doc::Word(x.as_str(), Class::Free)),
            },
            Expr::Op(op, e1, e2) => Phrase::operator(*op, op.symbol(), first(e1), second(e2)),
            Expr::Not(e) => Phrase::prefix(Level::Not, "¬".into(), first(e), Level::Not),
            Expr::If(e1, e2, e3) => {
                Phrase::conditional([first(e1), self.term(*e2, env), self.term(*e3, env)], Level::Assign)
            }
            Expr::Seq(e1, e2) => Phrase::sequence(first(e1), self.term(*e2, env)),
            Expr::While(e1, e2) => Phrase::repetition(self.term(*e1, env), self.term(*e2, env)),
            Expr::Assign(e1, e2) => {
                Phrase::infix(Level::Assign, ":=".into(), [first(e1), second(e2)], [Level::Or, Level::Assign])
            }
            Expr::Deref(e) => Phrase::prefix(Level::Atom, "!".into(), first(e), Level::Atom),
            Expr::New(e) => Phrase::prefix(Level::Apply, Doc::leading("new"), first(e), Level::Atom),
            Expr::App(e1, e2) => Phrase::application(first(e1), second(e2)),
            Expr::Fn(x, ty, e) => {
                let (x, inner) = self.under(*x, &[*e], env);
                Phrase::reaching(
                    doc![Doc::leading("fn"), x, ":", type_doc(ty), " ⇒", Doc::Break(2)],
                    inner.term(*e, env),
                )
            }
            Expr::Let(x, ty, e1, e2) => {
                let (x, inner) = self.under(*x, &[*e2], env);
                let ty = ty.as_ref().map_or(Doc::EMPTY, |ty| doc![":", type_doc(ty)]);
                Phrase::closed_let(doc![Doc::leading("let"), x, ty, " = ", first(e1).doc()], &inner.term(*e2, env))
            }
            Expr::LetRec { name, ty, function, body, .. } => {
                let (f, inner) = self.under(*name, &[*function, *body], env);
                let (ty, function) = (type_doc(ty), inner.term(*function, env));
                let rest = if self.binders.notation.fold_functions {
                    Doc::faint(" …")
                } else {
                    doc![":", ty, " = (", function.doc(), ")"]
                };
                Phrase::closed_let(doc![Doc::leading("let rec"), f, rest], &inner.term(*body, env))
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

pub fn type_doc(ty: &Type) -> Doc {
    Namer::working(Dialect::Lower, &types::Substitution::new(), false).doc(ty)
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
