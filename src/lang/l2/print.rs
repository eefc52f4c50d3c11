//! Prints terms in the notation of the notes. The delayed substitutions are carried out here.

use std::cell::RefCell;
use std::rc::Rc;

use super::parse::may_be_keyword;
use super::syntax::{Expr, L2, Substitution, Value};
use crate::kernel::data::{Env, Locations, Name, Rows, Slot, Store};
use crate::kernel::semantics::Edition;
use crate::kernel::syntax::Id;
use crate::kernel::text::{
    Application, Binders, Class, Doc, Follows, Level, NameableKind, Notation, Phrase, TermInfo, doc,
};
use crate::kernel::types::{self, Dialect, Type, TypePrinter};
use crate::lang::shared::compound::{Family, applied};

#[derive(Clone)]
pub struct Printer {
    pub program: Rc<L2>,
    binders: Binders,
    /// Whether functions are closures, as in big steps. A `fn` is then an ordinary expression, and gets no name.
    has_closures: bool,
}

impl Printer {
    pub fn new(program: &Rc<L2>, notation: Notation) -> Printer {
        let known = program.clone();
        let may_be_free = move |name: Name| {
            known.free_names.contains(&name)
                || (known.has_store && Locations::number(name).is_some())
                || (known.report.edition != Edition::Notes && may_be_keyword(name.as_str()))
        };
        Printer {
            program: program.clone(),
            binders: Binders::new(notation, program.source.plain_text().clone(), may_be_free),
            has_closures: false,
        }
    }

    pub fn with_closures(self) -> Printer {
        Printer { has_closures: true, ..self }
    }

    pub fn term(&self, id: Id, env: &Substitution) -> Phrase {
        let (tree, subject) = (&self.program.tree, (self.clone(), id, env.clone()));
        let kind = match tree[id] {
            Expr::Int(_) | Expr::Bool(_) | Expr::Skip | Expr::Loc(_) | Expr::Var(_) | Expr::Raise | Expr::Read => {
                return self.written(id, env);
            }
            // A compound gets no name, because a name for each tail of a list would hide the list.
            Expr::Build(_, ref parts) => {
                let (printer, env) = (self.clone(), env.clone());
                let long = move || subject.0.written(id, &subject.2);
                let long = if parts.is_empty() { long() } else { Phrase::lazy(long) };
                return long.with_shorthand(move || printer.list(id, &env));
            }
            _ if tree.is_derived(id) => return Phrase::lazy(move || subject.0.written(id, &subject.2)),
            Expr::Fn(..) if !self.has_closures => {
                NameableKind::Function(self.program.functions.names.get(&id).copied())
            }
            Expr::While(..) | Expr::For(_) => NameableKind::Loop,
            _ => NameableKind::Expression,
        };
        Phrase::nameable(
            kind,
            subject,
            |(printer, id, env)| printer.written(*id, env),
            |(printer, id, env)| printer.about(*id, env),
        )
    }

    /// Prints the subterm as it is written, with nothing substituted.
    pub fn bare(&self, id: Id) -> Doc {
        self.outside().written(id, &Env::new()).doc()
    }

    fn about(&self, id: Id, env: &Substitution) -> Option<TermInfo> {
        let (tree, free) = (&self.program.tree, self.program.free_variables(id));
        let is_function = matches!(tree[id], Expr::Fn(..)) && !self.has_closures;
        // A function or a loop gets a name only when no binder around it binds one of its variables.
        let is_loop = matches!(tree[id], Expr::While(..) | Expr::For(_));
        if (is_function || is_loop) && self.binders.bind_any_of(free.as_deref()) {
            return None;
        }
        let application =
            self.program.partial_application(id, env).filter(|_| is_function).map(|partial| Application {
                function: self.value(&Value::Fn(tree.unfolding(partial.function), partial.env.clone())),
                argument: self.value(partial.argument),
            });
        let written = TermInfo { application, ..TermInfo::written(id, tree.span(id)) };
        self.binders.identify(written, free.as_deref(), env, |value| self.value(value).doc())
    }

    /// If the subterm is a variable that has been substituted, this returns its value.
    pub(super) fn substituted<'a>(&self, id: Id, env: &'a Substitution) -> Option<&'a Value> {
        let Expr::Var(x) = self.program.tree[id] else { return None };
        env.get(x).filter(|_| self.binders.get(x).is_none())
    }

    /// A printer that is under no binder.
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
            Value::Compound(compound) => {
                let printer = self.clone();
                compound.phrase(move |part| printer.value(part))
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

    fn written(&self, id: Id, env: &Substitution) -> Phrase {
        self.assemble(id, self.parts(id, env, [None, None]))
    }

    /// Prints the variables, types and subterms of a construct, in the order in which they are written. If `first` or
    /// `second` is given, it stands in place of that operand, which has been evaluated.
    pub fn parts(&self, id: Id, env: &Substitution, [first, second]: [Option<Phrase>; 2]) -> Vec<Phrase> {
        let first = |id: &Id| first.unwrap_or_else(|| self.term(*id, env));
        let second = |id: &Id| second.unwrap_or_else(|| self.term(*id, env));
        let binder = |x: Name, ty: &Option<Type>| [x.into()].into_iter().chain(ty.as_ref().map(type_phrase));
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
            Expr::Raise | Expr::Read => Vec::new(),
            Expr::Not(e) | Expr::Deref(e) | Expr::New(e) | Expr::Select(_, e) | Expr::Print(e) => vec![first(e)],
            Expr::Build(_, parts) => parts.first().map(first).into_iter().chain(parts.get(1).map(second)).collect(),
            Expr::For(parts) => parts.iter().map(|part| self.term(*part, env)).collect(),
            Expr::Match { subject, empty, names, full, .. } => {
                let (mut parts, mut inner) = (vec![first(subject), self.term(*empty, env)], self.clone());
                for name in names {
                    let printed;
                    (printed, inner) = inner.under(*name, &[*full], env);
                    parts.push(printed.into());
                }
                [parts, vec![inner.term(*full, env)]].concat()
            }
            Expr::Op(_, e1, e2)
            | Expr::Seq(e1, e2)
            | Expr::While(e1, e2)
            | Expr::Assign(e1, e2)
            | Expr::Pipe(e1, e2)
            | Expr::Try(e1, e2)
            | Expr::App(e1, e2) => vec![first(e1), second(e2)],
            Expr::If(e1, e2, e3) => vec![first(e1), self.term(*e2, env), self.term(*e3, env)],
            Expr::Fn(x, ty, e) => {
                let (x, inner) = self.under(*x, &[*e], env);
                let body = inner.term(*e, env).body_of_function(matches!(self.program.tree[*e], Expr::Fn(..)));
                binder(x, ty).chain([body]).collect()
            }
            Expr::Let(x, ty, e1, e2) => {
                let (x, inner) = self.under(*x, &[*e2], env);
                binder(x, ty).chain([first(e1), inner.term(*e2, env)]).collect()
            }
            Expr::LetRec { name, ty, function, body, .. } => {
                let (f, inner) = self.under(*name, &[*function, *body], env);
                binder(f, ty).chain(inner.parts(*function, env, [None, None])).chain([inner.term(*body, env)]).collect()
            }
        }
    }

    /// Puts the [`Printer::parts`] of the construct at `id` together.
    pub fn assemble(&self, id: Id, parts: Vec<Phrase>) -> Phrase {
        let (tree, bodies) = (&self.program.tree, self.program.settings.course.bodies);
        if let Expr::Build(shape, _) = tree[id] {
            return shape.phrase(parts);
        }
        let parts = RefCell::new(parts.into_iter());
        let next = || parts.borrow_mut().next().expect("each part of the construct is given");
        let binder =
            |ty: &Option<Type>| doc![next().doc(), ty.as_ref().map_or(Doc::EMPTY, |_| doc![":", next().doc()])];
        let function = |id: Id| {
            let ty = if let Expr::Fn(_, ty, _) = &tree[id] { ty } else { &None };
            Phrase::with_open_body(doc![Doc::leading("fn"), binder(ty), " ⇒", Doc::Break(2)], next())
        };
        match &tree[id] {
            Expr::Int(_) | Expr::Bool(_) | Expr::Skip | Expr::Loc(_) | Expr::Var(_) | Expr::Build(..) => next(),
            Expr::Op(op, ..) => Phrase::operator(*op, op.symbol(), next(), next()),
            Expr::Not(_) => Phrase::prefix(Level::Not, "¬".into(), next(), Level::Not),
            Expr::If(..) => Phrase::conditional([next(), next(), next()], Level::Assign, bodies),
            Expr::Seq(..) => Phrase::sequence(next(), next()),
            Expr::While(..) => Phrase::while_loop(next(), next(), bodies),
            Expr::Assign(..) => {
                Phrase::infix(Level::Assign, ":=".into(), [next(), next()], [Level::Pipe, Level::Assign])
            }
            Expr::Deref(_) => Phrase::prefix(Level::Atom, "!".into(), next(), Level::Atom),
            Expr::New(_) => applied("new", next()),
            Expr::App(..) => Phrase::application(next(), next()),
            Expr::Fn(..) => function(id),
            Expr::Let(_, ty, ..) => {
                Phrase::closed_let(doc![Doc::leading("let"), binder(ty), " = ", next().doc()], &next())
            }
            Expr::LetRec { ty, function: defined, .. } => {
                let (f, function) = (binder(ty), function(*defined));
                let function = Phrase::lazy(move || function.clone());
                Phrase::closed_let(doc![Doc::leading("let rec"), f, " = (", function.doc(), ")"], &next())
            }
            Expr::Select(selector, _) => applied(selector.word(), next()),
            Expr::Print(_) => applied("print", next()),
            Expr::Read => applied("read", Phrase::atom("()".into())),
            Expr::Raise => raise(),
            Expr::Pipe(..) => Phrase::infix(Level::Pipe, "|>".into(), [next(), next()], [Level::Pipe, Level::Or]),
            Expr::Try(..) => {
                closed_by_end(doc![Doc::leading("try"), next().doc(), Doc::Break(0), Doc::leading("with")], next())
            }
            Expr::Match { family, .. } => {
                let [empty, full] = family.shapes();
                let (subject, first) = (next().doc(), doc![empty.phrase(Vec::new()).doc(), " ⇒ ", next().doc()]);
                let names = if *family == Family::List { vec![next(), next()] } else { vec![next()] };
                let head = doc![Doc::leading("match"), subject, " ", Doc::keyword("with"), Doc::Break(4), first];
                closed_by_end(doc![head, Doc::Break(2), "| ", full.phrase(names).doc(), " ⇒ "], next())
            }
            Expr::For(_) => {
                let follows = [Follows::Semicolon, Follows::Semicolon, Follows::Nothing];
                let header = Doc::joined(follows.map(|follows| next().last(Level::Assign, follows)), &"; ".into());
                Phrase::looping(Phrase::atom(doc![Doc::leading("for"), "(", header, ")"]), next(), bodies)
            }
        }
    }

    /// Goes under a binder. Returns its name, renamed if it would capture a variable, and the printer for its scope.
    fn under(&self, name: Name, scope: &[Id], env: &Substitution) -> (Name, Printer) {
        let with = |binders: &Binders| Printer { binders: binders.clone(), ..self.clone() };
        let (name, binders) =
            self.binders.bind(name, |binders| scope.iter().map(|id| with(binders).term(*id, env).doc()).collect());
        (name, with(&binders))
    }
}

pub fn raise() -> Phrase {
    Phrase::atom(Doc::keyword("raise"))
}

/// Prints a form that reaches as far right as it can, and that would also take a following `end`.
fn closed_by_end(head: Doc, body: Phrase) -> Phrase {
    Phrase::open(Follows::Nothing, move |follows| doc![&head, body.last(Level::Sequence, follows)])
}

pub fn type_phrase(ty: &Type) -> Phrase {
    thread_local!(static AS_WRITTEN: TypePrinter = TypePrinter::working(Dialect::Lower, &types::Substitution::new(), false));
    AS_WRITTEN.with(|type_printer| type_printer.phrase(ty))
}
