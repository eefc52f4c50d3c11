//! Terms in the notes' notation. This is where substitutions are carried out.

use std::rc::Rc;

use super::syntax::{Definitions, Expr, Fun, Pattern, Strategy, Substitution, Term, at_letrec};
use crate::data::{Env, Op, Rows};
use crate::syntax::Id;
use crate::text::{Binders, Class, Doc, Level, Notation, Phrase, doc};

#[derive(Clone)]
pub struct Printer {
    fun: Rc<Fun>,
    binders: Binders,
}

impl Printer {
    pub fn new(fun: &Rc<Fun>, notation: Notation) -> Printer {
        let known = fun.clone();
        Printer {
            fun: fun.clone(),
            binders: Binders::new(notation, fun.source.text().clone(), move |name| known.free_names.contains(&name)),
        }
    }

    /// A term by itself, or one that was substituted in.
    pub fn term(&self, term: &Term) -> Phrase {
        match term {
            Term::Int(n) => Phrase::integer(n),
            Term::Bool(b) => Phrase::atom(Doc::constant(if *b { "True" } else { "False" })),
            Term::Code(id, s) => match self.fun.function_names.get(id).filter(|_| self.binders.notation.fold_functions)
            {
                Some(name) => Phrase::atom(Doc::Word(name.as_str(), Class::Folded)),
                None => self.with(self.binders.outside()).part(*id, s),
            },
        }
    }

    pub fn part(&self, id: Id, s: &Substitution) -> Phrase {
        let (printer, s) = (self.clone(), s.clone());
        match self.fun.tree[id] {
            Expr::Int(_) | Expr::Bool(_) | Expr::Var(_) | Expr::Free(_) | Expr::Nil => printer.form(id, &s, Vec::new()),
            _ => Phrase::lazy(move || printer.form(id, &s, Vec::new())),
        }
    }

    /// `[z/v]`, if the construct is a call that is ready to be made.
    pub fn substitution(&self, id: Id, s: &Substitution, operands: &[Term], strategy: Strategy) -> Option<Doc> {
        let (Expr::App(_, e2), [Term::Code(function, _), rest @ ..]) = (&self.fun.tree[id], operands) else {
            return None;
        };
        let Expr::Fn(v, _) = self.fun.tree[*function] else { return None };
        let argument = match (strategy, rest) {
            (Strategy::ByValue, [z]) => self.term(z),
            (Strategy::ByName, []) => self.part(*e2, s),
            _ => return None,
        };
        Some(doc!["[", argument.doc(), "/", *self.fun.variables(v).first()?, "]"])
    }

    /// The construct at `id`, with what its first parts have become.
    pub fn form(&self, id: Id, s: &Substitution, done: Vec<Phrase>) -> Phrase {
        let nth = |nth: usize, id: &Id| done.get(nth).cloned().unwrap_or_else(|| self.part(*id, s));
        let case = |keyword, subject: &Id, branches: Rc<[Id]>| {
            let branches = doc!["(", self.list(branches, 0, s), ")"];
            let whole =
                doc![Doc::leading(keyword), nth(0, subject).doc(), " ", Doc::keyword("of"), Doc::Break(2), branches];
            Phrase::form(Level::Apply, move |_| whole.clone())
        };
        match &self.fun.tree[id] {
            Expr::Int(n) => Phrase::integer(n),
            Expr::Bool(b) => self.term(&Term::Bool(*b)),
            Expr::Nil => Phrase::atom(Doc::constant("nil")),
            Expr::Free(x) => Phrase::atom(Doc::Word(x.as_str(), Class::Free)),
            Expr::Var(x) => match (self.binders.variable(*x), s.get(*x)) {
                (None, Some(term)) => self.term(term),
                (bound, _) => Phrase::atom(bound.unwrap_or((*x).into())),
            },
            Expr::Neg(e) => {
                // `-3` is a numeral, so the negation of 3 needs brackets to read back as itself.
                let operand = nth(0, e);
                Phrase::form(Level::Negate, move |follows| {
                    let doc = operand.last(Level::Power, follows);
                    doc!["-", doc.clone().bracketed_if(doc.is_numeral())]
                })
            }
            Expr::Not(e) => Phrase::prefix(Level::Not, "¬".into(), nth(0, e), Level::Not),
            Expr::Op(Op::Div, e1, e2) => Phrase::operator(Op::Div, "div", nth(0, e1), nth(1, e2)),
            Expr::Op(Op::Mod, e1, e2) => Phrase::operator(Op::Mod, "mod", nth(0, e1), nth(1, e2)),
            Expr::Op(op, e1, e2) => Phrase::operator(*op, op.symbol(), nth(0, e1), nth(1, e2)),
            Expr::If(e1, e2, e3) => {
                Phrase::conditional([nth(0, e1), self.part(*e2, s), self.part(*e3, s)], Level::Sequence)
            }
            Expr::App(e1, e2) => Phrase::application(nth(0, e1), nth(1, e2)),
            Expr::Tuple(parts) => self.tuple(parts, s, &done),
            Expr::Project(e, k) => {
                let (operand, k) = (nth(0, e), *k);
                Phrase::form(Level::Atom, move |_| doc![operand.inside(Level::Atom), ".", k.to_string()])
            }
            Expr::Inject(k, e) => Phrase::prefix(Level::Apply, format!("@{k} ").into(), nth(0, e), Level::Atom),
            Expr::Rec(e) => Phrase::prefix(Level::Apply, Doc::leading("rec"), nth(0, e), Level::Atom),
            Expr::Cons(e1, e2) => {
                Phrase::infix(Level::Cons, "::".into(), [nth(0, e1), nth(1, e2)], [Level::Or, Level::Cons])
            }
            Expr::SumCase(e, branches) => case("sumcase", e, branches.clone()),
            Expr::ListCase(e, e1, e2) => case("listcase", e, Rc::new([*e1, *e2])),
            Expr::Fn(pattern, e) => {
                let inner = self.under(&[*pattern], |inner| inner.part(*e, s).doc());
                Phrase::reaching(
                    doc![Doc::keyword("λ"), inner.pattern(*pattern), ".", Doc::Break(2)],
                    inner.part(*e, s),
                )
            }
            Expr::Let(definitions, e) => {
                let inner = self.under(&patterns(definitions), |inner| inner.part(*e, s).doc());
                defining("let", inner.definitions(definitions, self, s), inner.part(*e, s))
            }
            Expr::LetRec { definitions, body, is_unfolded } => self.letrec(definitions, *body, *is_unfolded, s),
        }
    }

    fn tuple(&self, parts: &Rc<[Id]>, s: &Substitution, done: &[Phrase]) -> Phrase {
        // The part at work must not be hidden among those that are elided.
        let (at_work, before) = done.split_last().map_or((None, done), |(last, before)| (Some(last.doc()), before));
        let before = (!before.is_empty()).then(|| Doc::list(before.iter().map(Phrase::doc).collect(), comma()));
        let rest = (done.len() < parts.len()).then(|| self.list(parts.clone(), done.len(), s));
        let inside = Doc::joined(before.into_iter().chain(at_work).chain(rest), &comma());
        Phrase::atom(doc![Doc::Spelt("⟨", "("), inside, Doc::Spelt("⟩", if parts.len() == 1 { ",)" } else { ")" })])
    }

    /// The definitions of an unfolded copy lie outside the function that holds it.
    fn letrec(&self, definitions: &Definitions, body: Id, is_unfolded: bool, s: &Substitution) -> Phrase {
        let (patterns, outer) = (patterns(definitions), if is_unfolded { at_letrec(s) } else { s });
        let values =
            |inner: &Printer| definitions.iter().map(|(_, value)| inner.part(*value, outer).doc()).collect::<Doc>();
        let scope = |inner: &Printer| doc![values(inner), inner.part(body, s).doc()];
        let inner = self.under(&patterns, scope);
        let for_values =
            if is_unfolded { self.with(self.binders.outside()).under(&patterns, scope) } else { inner.clone() };
        let listed = match self.binders.notation.fold_functions {
            true => {
                doc![Doc::joined(patterns.iter().take(8).map(|p| inner.pattern(*p)), &", ".into()), Doc::faint(" …")]
            }
            false => inner.definitions(definitions, &for_values, outer),
        };
        defining("letrec", listed, inner.part(body, s))
    }

    fn list(&self, parts: Rc<[Id]>, first: usize, s: &Substitution) -> Doc {
        let (printer, s) = (self.clone(), s.clone());
        Doc::list(Rows::new(parts.len() - first, move |nth| printer.part(parts[first + nth], &s).doc()), comma())
    }

    /// A pattern whose variables this printer has bound.
    fn pattern(&self, pattern: Pattern) -> Doc {
        self.part(pattern, &Env::new()).doc()
    }

    fn definitions(&self, definitions: &Definitions, values: &Printer, s: &Substitution) -> Doc {
        let (patterns, values, s, all) = (self.clone(), values.clone(), s.clone(), definitions.clone());
        let each = move |nth: usize| doc![patterns.pattern(all[nth].0), " ≡ ", values.part(all[nth].1, &s).doc()];
        Doc::list(Rows::new(definitions.len(), each), comma())
    }

    fn under(&self, patterns: &[Pattern], scope: impl Fn(&Printer) -> Doc) -> Printer {
        let names = patterns.iter().flat_map(|pattern| self.fun.variables(*pattern));
        self.with(
            names.fold(self.binders.clone(), |binders, name| {
                binders.bind(name, |inner| scope(&self.with(inner.clone()))).1
            }),
        )
    }

    fn with(&self, binders: Binders) -> Printer {
        Printer { fun: self.fun.clone(), binders }
    }
}

fn patterns(definitions: &Definitions) -> Vec<Pattern> {
    definitions.iter().map(|(pattern, _)| *pattern).collect()
}

fn defining(keyword: &'static str, definitions: Doc, body: Phrase) -> Phrase {
    Phrase::reaching(doc![Doc::leading(keyword), definitions, " ", Doc::keyword("in"), Doc::Break(0)], body)
}

fn comma() -> Doc {
    doc![",", Doc::Break(2)]
}

pub fn ast(fun: &Rc<Fun>, id: Id) -> Doc {
    let fun = fun.clone();
    Doc::lazy(move || {
        let part = |id: &Id| ast(&fun, *id);
        let defining = |definitions: &[(Pattern, Id)], body| {
            definitions
                .iter()
                .map(|(p, e)| Doc::call("define", [p, e].map(part)))
                .chain([part(body)])
                .collect::<Vec<_>>()
        };
        match &fun.tree[id] {
            Expr::Int(n) => Doc::call("const", [n.into()]),
            Expr::Bool(b) => Doc::call("const", [if *b { "True" } else { "False" }.into()]),
            Expr::Var(x) | Expr::Free(x) => Doc::call("var", [(*x).into()]),
            Expr::Nil => "nil".into(),
            Expr::Neg(e) => Doc::call("negate", [part(e)]),
            Expr::Not(e) => Doc::call("not", [part(e)]),
            Expr::Op(op, e1, e2) => Doc::call(op.constructor(), [e1, e2].map(part)),
            Expr::If(e1, e2, e3) => Doc::call("if", [e1, e2, e3].map(part)),
            Expr::Fn(p, e) => {
                Doc::call("fn", [if let Expr::Var(x) = fun.tree[*p] { x.into() } else { part(p) }, part(e)])
            }
            Expr::App(e1, e2) => Doc::call("apply", [e1, e2].map(part)),
            Expr::Tuple(parts) => Doc::call("tuple", parts.iter().map(part)),
            Expr::Project(e, k) => Doc::call("project", [part(e), k.to_string().into()]),
            Expr::Inject(k, e) => Doc::call("inject", [k.to_string().into(), part(e)]),
            Expr::SumCase(e, branches) => Doc::call("sumcase", [e].into_iter().chain(branches.iter()).map(part)),
            Expr::Cons(e1, e2) => Doc::call("cons", [e1, e2].map(part)),
            Expr::ListCase(e, e1, e2) => Doc::call("listcase", [e, e1, e2].map(part)),
            Expr::Let(definitions, e) => Doc::call("let", defining(definitions, e)),
            Expr::LetRec { definitions, body, .. } => Doc::call("letrec", defining(definitions, body)),
            Expr::Rec(e) => Doc::call("rec", [part(e)]),
        }
    })
}
