//! Prints terms in the notes' notation. The delayed substitutions are carried out here.

use std::rc::Rc;

use super::syntax::{Definitions, Expr, Fun, Pattern, Strategy, Substitution, Term, at_letrec};
use crate::kernel::data::{Env, Op, Rows};
use crate::kernel::syntax::Id;
use crate::kernel::text::{
    Application, Binders, Bodies, Class, Doc, Level, NameableKind, Notation, Phrase, TermInfo, doc,
};

#[derive(Clone)]
pub struct Printer {
    pub(super) fun: Rc<Fun>,
    binders: Binders,
}

impl Printer {
    pub fn new(fun: &Rc<Fun>, notation: Notation) -> Printer {
        let known = fun.clone();
        let binders =
            Binders::new(notation, fun.source.plain_text().clone(), move |name| known.free_names.contains(&name));
        Printer { fun: fun.clone(), binders }
    }

    /// A printer with the default notation.
    pub fn plain(fun: &Rc<Fun>) -> Printer {
        Printer::new(fun, Notation::default())
    }

    /// Prints a whole term, or one that was substituted for a variable. No binder around it applies to it.
    pub fn term(&self, term: &Term) -> Phrase {
        match term {
            Term::Int(n) => Phrase::integer(n),
            Term::Bool(b) => Phrase::atom(Doc::constant(if *b { "True" } else { "False" })),
            Term::Code(id, s) => self.outside().part(*id, s),
        }
    }

    pub fn part(&self, id: Id, s: &Substitution) -> Phrase {
        let long = self.nameable(id, s);
        if !matches!(self.fun.tree[id], Expr::Nil | Expr::Cons(..)) {
            return long;
        }
        let (printer, s) = (self.clone(), s.clone());
        long.with_shorthand(move || printer.list_of_values(id, &s))
    }

    /// Prints a function that is being applied. By name, a recursive function is printed as the `rec` that unfolded to
    /// it.
    pub fn applied(&self, function: Id, s: &Substitution) -> Phrase {
        let fixed_point = self.fun.fixed_points.get(&function).and_then(|name| s.get(*name));
        fixed_point.map_or_else(|| self.outside().part(function, s), |term| self.term(term))
    }

    /// Returns the term that was substituted for the node, if the node is such a variable.
    pub(super) fn substituted<'a>(&self, id: Id, s: &'a Substitution) -> Option<&'a Term> {
        let Expr::Var(x) = self.fun.tree[id] else { return None };
        s.get(x).filter(|_| self.binders.get(x).is_none())
    }

    fn nameable(&self, id: Id, s: &Substitution) -> Phrase {
        let (tree, subject) = (&self.fun.tree, (self.clone(), id, s.clone()));
        let kind = match (&tree[id], self.fun.function_names.get(&id)) {
            (Expr::Int(_) | Expr::Bool(_) | Expr::Var(_) | Expr::Free(_) | Expr::Nil, _) => return self.written(id, s),
            (_, Some(name)) => NameableKind::Function(Some(*name)),
            _ if tree.is_derived(id) => return Phrase::lazy(move || subject.0.written(id, &subject.2)),
            (Expr::Fn(..), _) => NameableKind::Function(None),
            _ => NameableKind::Expression,
        };
        Phrase::nameable(kind, subject, |(this, id, s)| this.written(*id, s), |(this, id, s)| this.about(*id, s))
    }

    fn about(&self, id: Id, s: &Substitution) -> Option<TermInfo> {
        let (tree, free) = (&self.fun.tree, self.outside().written(id, &Env::new()).doc().free_variables());
        // A function gets a name only when the values of all its free variables are known.
        let is_function = self.fun.function_names.contains_key(&id) || matches!(tree[id], Expr::Fn(..));
        if is_function && self.binders.bind_any_of(free.as_deref()) {
            return None;
        }
        match tree[id] {
            // Each unfolding of `rec e` contains `rec e` again. All of these get one name, which depends on e.
            Expr::Rec(e) if tree.is_derived(id) => {
                let Term::Code(function, s) = self.fun.term(e, s) else { return None };
                self.outside().about(function, &s)
            }
            _ => {
                let written = TermInfo { application: self.made_by(id, s), ..TermInfo::written(id, tree.span(id)) };
                self.binders.identify(written, free.as_deref(), s, |term| self.term(term).doc())
            }
        }
    }

    /// The application that returned the `λ` at `id`, if that `λ` is the whole body of another `λ`.
    fn made_by(&self, id: Id, s: &Substitution) -> Option<Application> {
        let outer = *self.fun.enclosing.get(&id)?;
        let Expr::Fn(pattern, _) = self.fun.tree[outer] else { return None };
        let Expr::Var(parameter) = self.fun.tree[pattern] else { return None };
        let (argument, before) = s.split_at(parameter).filter(|_| self.binders.get(parameter).is_none())?;
        Some(Application { function: self.applied(outer, before), argument: self.term(argument) })
    }

    pub(super) fn outside(&self) -> Printer {
        self.with(self.binders.outside())
    }

    fn written(&self, id: Id, s: &Substitution) -> Phrase {
        self.form(id, s, Vec::new())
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

    /// Prints the construct at `id`, with `done` in place of its first parts.
    pub fn form(&self, id: Id, s: &Substitution, done: Vec<Phrase>) -> Phrase {
        if let Expr::Tuple(parts) = &self.fun.tree[id] {
            return self.tuple(parts, s, &done);
        }
        let mut done = done.into_iter();
        self.assemble(id, self.parts(id, s).into_iter().map(|part| done.next().unwrap_or(part)).collect())
    }

    /// What a construct is made of, in the order in which it is written. A definition is a pattern and a value.
    pub fn parts(&self, id: Id, s: &Substitution) -> Vec<Phrase> {
        let each = |ids: &[Id]| ids.iter().map(|id| self.part(*id, s)).collect();
        match &self.fun.tree[id] {
            Expr::Int(n) => vec![Phrase::integer(n)],
            Expr::Bool(b) => vec![self.term(&Term::Bool(*b))],
            Expr::Nil => vec![Phrase::atom(Doc::constant("nil"))],
            Expr::Free(x) => vec![Phrase::atom(Doc::Word(x.as_str(), Class::Free))],
            Expr::Var(x) => vec![match (self.binders.variable(*x), s.get(*x)) {
                (None, Some(term)) => self.term(term),
                (bound, _) => Phrase::atom(bound.unwrap_or(Doc::Word(x.as_str(), Class::Free))),
            }],
            Expr::Neg(e) | Expr::Not(e) | Expr::Project(e, _) | Expr::Inject(_, e) | Expr::Rec(e) => each(&[*e]),
            Expr::Op(_, e1, e2) | Expr::App(e1, e2) | Expr::Cons(e1, e2) => each(&[*e1, *e2]),
            Expr::If(e1, e2, e3) | Expr::ListCase(e1, e2, e3) => each(&[*e1, *e2, *e3]),
            Expr::Tuple(parts) => each(parts),
            Expr::SumCase(e, branches) => each(&[&[*e], &branches[..]].concat()),
            Expr::Fn(pattern, e) => {
                let inner = self.under(&[*pattern], |inner| inner.part(*e, s).doc());
                let body = inner.part(*e, s).body_of_function(matches!(self.fun.tree[*e], Expr::Fn(..)));
                vec![inner.pattern(*pattern), body]
            }
            Expr::Let(definitions, e) => {
                let inner = self.under(&patterns(definitions), |inner| inner.part(*e, s).doc());
                let each = definitions.iter().flat_map(|(p, value)| [inner.pattern(*p), self.part(*value, s)]);
                each.chain([inner.part(*e, s)]).collect()
            }
            Expr::LetRec { definitions, body, is_unfolded } => {
                let (inner, for_values, outer) = self.letrec(definitions, *body, *is_unfolded, s);
                let each =
                    definitions.iter().flat_map(|(p, value)| [inner.pattern(*p), for_values.recursive(*value, &outer)]);
                each.chain([inner.part(*body, s)]).collect()
            }
        }
    }

    /// The construct at `id`, made of its [`Printer::parts`].
    pub fn assemble(&self, id: Id, parts: Vec<Phrase>) -> Phrase {
        let mut parts = parts.into_iter();
        let mut next = || parts.next().expect("each part of the construct is given");
        match &self.fun.tree[id] {
            Expr::Int(_) | Expr::Bool(_) | Expr::Nil | Expr::Free(_) | Expr::Var(_) => next(),
            Expr::Neg(_) => {
                // `-3` is a numeral, so the negation of 3 needs parentheses to read back as itself.
                let operand = next();
                Phrase::form(Level::Negate, move |follows| {
                    let doc = operand.last(Level::Power, follows);
                    doc!["-", doc.clone().parenthesised_if(doc.is_numeral())]
                })
            }
            Expr::Not(_) => Phrase::prefix(Level::Not, "¬".into(), next(), Level::Not),
            Expr::Op(op, ..) => Phrase::operator(*op, symbol(*op), next(), next()),
            Expr::If(..) => Phrase::conditional([next(), next(), next()], Level::Sequence, Bodies::default()),
            Expr::App(..) => Phrase::application(next(), next()),
            Expr::Tuple(all) => angled(commas(parts), all.len()),
            Expr::Project(_, k) => {
                let (operand, k) = (next(), *k);
                Phrase::form(Level::Atom, move |_| doc![operand.inside(Level::Atom), ".", k.to_string()])
            }
            Expr::Inject(k, _) => Phrase::prefix(Level::Apply, format!("@{k} ").into(), next(), Level::Atom),
            Expr::Rec(_) => Phrase::prefix(Level::Apply, Doc::leading("rec"), next(), Level::Atom),
            Expr::Cons(..) => Phrase::infix(Level::Cons, "::".into(), [next(), next()], [Level::Or, Level::Cons]),
            Expr::SumCase(..) => case("sumcase", next(), parts),
            Expr::ListCase(..) => case("listcase", next(), parts),
            Expr::Fn(..) => Phrase::with_open_body(doc![Doc::keyword("λ"), next().doc(), ".", Doc::Break(2)], next()),
            Expr::Let(..) => defining("let", parts.as_slice()),
            Expr::LetRec { .. } => defining("letrec", parts.as_slice()),
        }
    }

    /// Prints a definition of a `letrec` in full. Its name is reserved for the function that it unfolds to.
    fn recursive(&self, id: Id, s: &Substitution) -> Phrase {
        self.part(id, s).map(Doc::written_out)
    }

    fn tuple(&self, parts: &Rc<[Id]>, s: &Substitution, done: &[Phrase]) -> Phrase {
        // The part that is being evaluated must not be elided with the others.
        let (current, before) = done.split_last().map_or((None, done), |(last, before)| (Some(last.doc()), before));
        let before = (!before.is_empty()).then(|| Doc::list(before.iter().map(Phrase::doc).collect(), comma()));
        let rest = (done.len() < parts.len()).then(|| self.list(parts.clone(), done.len(), s));
        angled(Doc::joined(before.into_iter().chain(current).chain(rest), &comma()), parts.len())
    }

    /// Returns the printer for the body of a `letrec`, the printer for its definitions, and their substitution. The two
    /// printers differ in an unfolded copy, whose definitions are outside the scope of the function that holds it.
    pub fn letrec(
        &self,
        definitions: &Definitions,
        body: Id,
        is_unfolded: bool,
        s: &Substitution,
    ) -> (Printer, Printer, Substitution) {
        let (patterns, outer) = (patterns(definitions), if is_unfolded { at_letrec(s) } else { s });
        let values =
            |inner: &Printer| definitions.iter().map(|(_, value)| inner.part(*value, outer).doc()).collect::<Doc>();
        let scope = |inner: &Printer| doc![values(inner), inner.part(body, s).doc()];
        let inner = self.under(&patterns, scope);
        let for_values = if is_unfolded { self.outside().under(&patterns, scope) } else { inner.clone() };
        (inner, for_values, outer.clone())
    }

    fn list(&self, parts: Rc<[Id]>, first: usize, s: &Substitution) -> Doc {
        let (printer, s) = (self.clone(), s.clone());
        Doc::list(Rows::new(parts.len() - first, move |nth| printer.part(parts[first + nth], &s).doc()), comma())
    }

    /// A pattern whose variables this printer has bound.
    pub fn pattern(&self, pattern: Pattern) -> Phrase {
        let printer = self.clone();
        match &self.fun.tree[pattern] {
            Expr::Tuple(parts) => {
                let parts = parts.clone();
                Phrase::lazy(move || angled(commas(parts.iter().map(|part| printer.pattern(*part))), parts.len()))
            }
            _ => self.written(pattern, &Env::new()),
        }
    }

    fn under(&self, patterns: &[Pattern], scope: impl Fn(&Printer) -> Doc) -> Printer {
        let names = patterns.iter().flat_map(|pattern| self.fun.variables(*pattern));
        let bind = |binders: Binders, name| binders.bind(name, |inner| scope(&self.with(inner.clone()))).1;
        self.with(names.fold(self.binders.clone(), bind))
    }

    fn with(&self, binders: Binders) -> Printer {
        Printer { fun: self.fun.clone(), binders }
    }
}

fn patterns(definitions: &Definitions) -> Vec<Pattern> {
    definitions.iter().map(|(pattern, _)| *pattern).collect()
}

pub fn symbol(op: Op) -> &'static str {
    match op {
        Op::Div => "div",
        Op::Mod => "mod",
        _ => op.symbol(),
    }
}

fn defining(keyword: &'static str, parts: &[Phrase]) -> Phrase {
    let (definitions, [body]) = parts.as_chunks() else { unreachable!("the definitions are followed by a body") };
    let each = definitions.iter().map(|[pattern, value]| doc![pattern.doc(), " ≡ ", value.doc()]);
    let definitions = Doc::list(each.collect(), comma());
    Phrase::with_open_body(
        doc![Doc::leading(keyword), definitions, " ", Doc::keyword("in"), Doc::Break(0)],
        body.clone(),
    )
}

fn case(keyword: &'static str, subject: Phrase, branches: impl Iterator<Item = Phrase>) -> Phrase {
    let whole =
        doc![Doc::leading(keyword), subject.doc(), " ", Doc::keyword("of"), Doc::Break(2), "(", commas(branches), ")"];
    Phrase::form(Level::Apply, move |_| whole.clone())
}

pub fn one_or_tuple(parts: Vec<Phrase>) -> Phrase {
    if let [only] = &parts[..] { only.clone() } else { angled(commas(parts.iter().cloned()), parts.len()) }
}

fn angled(inside: Doc, count: usize) -> Phrase {
    Phrase::atom(doc![Doc::Symbol("⟨", "("), inside, Doc::Symbol("⟩", if count == 1 { ",)" } else { ")" })])
}

fn commas(parts: impl Iterator<Item = Phrase>) -> Doc {
    Doc::list(parts.map(|part| part.doc()).collect(), comma())
}

fn comma() -> Doc {
    doc![",", Doc::Break(2)]
}
