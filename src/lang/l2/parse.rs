//! Lowers the parse tree to terms, and settles which names are locations.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::GRAMMAR;
use super::syntax::{Expr, L2, Value};
use crate::data::{Env, Int, Locations, Name, Op, Store, deep, primed};
use crate::semantics::Settings;
use crate::syntax::{Diagnostic, Extent, Id, Node, Parsed, Source, Span, Statements, Tree};
use crate::types::{Former, Type};

pub fn parse(source: &Rc<Source>, settings: &Settings) -> Parsed<L2> {
    let cst = GRAMMAR.parse(source)?;
    let top = cst.root().child();
    let mut lowering = Lowering {
        source,
        tree: Tree::new(),
        statements: Statements::new(source),
        scope: Env::new(),
        free: FxHashMap::default(),
        used_as_locations: Vec::new(),
        function_names: FxHashMap::default(),
    };
    let root = lowering.whole(top.optional("term").unwrap_or(top))?;
    let entries = top.optional("store").map_or(Ok(Vec::new()), Node::entries)?;
    let written =
        entries.into_iter().map(|(name, value)| Ok((name, lowering.expr(value)?))).collect::<Parsed<Vec<_>>>()?;
    let Lowering { mut tree, statements, free, used_as_locations, function_names, .. } = lowering;

    let is_configuration = top.kind() == "configuration";
    let given = written.iter().map(|(name, _)| *name).chain(settings.start.iter().map(|(name, _)| *name)).collect();
    let (present, absent) =
        if is_configuration { (Vec::new(), used_as_locations) } else { (used_as_locations, Vec::new()) };
    let locations = Locations::new(given, present, absent);
    for (id, slot) in free.iter().filter_map(|(id, name)| Some((*id, locations.slot(*name)?))) {
        tree[id] = Expr::Loc(slot);
    }
    let mut store = Store::new(locations.clone(), |_| Value::Int(Int::ZERO));
    let written = written.into_iter().map(|(name, id)| Ok((name, stored_value(&tree, id)?)));
    for entry in written.chain(settings.start.iter().map(|(name, n)| Ok((*name, Value::Int(n.clone()))))) {
        let (name, value) = entry?;
        store.set(locations.slot(name).expect("it was given a cell"), value);
    }
    let has_store = is_configuration || locations.any() || tree.nodes().any(|expr| matches!(expr, Expr::New(_)));
    let free_names: FxHashSet<_> = free.into_values().collect();
    Ok(L2 {
        source: source.clone(),
        tree,
        root,
        store,
        function_names,
        free_names,
        has_store,
        is_configuration,
        notes: statements.notes(),
        short_loops: statements.short_loops(),
    })
}

fn stored_value(tree: &Tree<Expr>, id: Id) -> Parsed<Value> {
    Ok(match &tree[id] {
        Expr::Int(n) => Value::Int(n.clone()),
        Expr::Bool(b) => Value::Bool(*b),
        Expr::Skip => Value::Skip,
        Expr::Loc(slot) => Value::Loc(*slot),
        Expr::Fn(..) => Value::Fn(id, Env::new()),
        _ => {
            let error = Diagnostic::syntax(tree.span(id), "a store holds only values, and this is not one");
            return Err(error.hint("write a number, a truth value, skip, a location of this store or a function"));
        }
    })
}

struct Lowering<'a> {
    source: &'a Source,
    tree: Tree<Expr>,
    statements: Statements<'a>,
    /// What each bound name is called in the term.
    scope: Env<Name>,
    free: FxHashMap<Id, Name>,
    used_as_locations: Vec<Name>,
    function_names: FxHashMap<Id, Name>,
}

impl<'a> Lowering<'a> {
    fn expr(&mut self, node: Node<'a>) -> Parsed<Id> {
        node.lowered(|| self.form(node))
    }

    fn form(&mut self, node: Node<'a>) -> Parsed<Id> {
        let expr = match node.kind() {
            "number" | "negation" if let Some(n) = node.numeral() => Expr::Int(n?),
            "negation" => {
                Expr::Op(Op::Sub, self.tree.add(Expr::Int(Int::ZERO), node.span()), self.field(node, "operand")?)
            }
            "true" | "false" => Expr::Bool(node.kind() == "true"),
            "identifier" => return Ok(self.variable(node)),
            "binary" => Expr::Op(node.operator(), self.field(node, "left")?, self.field(node, "right")?),
            "not" => Expr::Not(self.field(node, "operand")?),
            "new" => Expr::New(self.field(node, "operand")?),
            "dereference" => Expr::Deref(self.reference(node.field("operand"))?),
            "assignment" => Expr::Assign(self.reference(node.field("left"))?, self.field(node, "right")?),
            "application" => Expr::App(self.field(node, "function")?, self.field(node, "argument")?),
            "sequence" => return self.whole(node),
            "group" | "block" if let Some(inner) = node.children().next() => return self.bracketed(node, inner),
            "if" => Expr::If(self.field(node, "test")?, self.field(node, "then")?, self.body(node, "else", "else")?),
            "while" => return self.repetition(node),
            "function" => {
                return self.function(node, &node.fields("parameter").collect::<Vec<_>>(), node.field("body"), None);
            }
            "let" => return self.definition(node),
            _ => Expr::Skip,
        };
        // A body may have been cut short, and then so is whatever ends with it.
        let last = match expr {
            Expr::Op(_, _, last) | Expr::Not(last) | Expr::New(last) | Expr::Deref(last) | Expr::If(_, _, last) => {
                Some(last)
            }
            Expr::Assign(_, last) | Expr::App(_, last) => Some(last),
            _ => None,
        };
        Ok(self.tree.add(expr, self.tree.span_up_to(node, last)))
    }

    fn field(&mut self, node: Node<'a>, name: &'a str) -> Parsed<Id> {
        self.expr(node.field(name))
    }

    fn bracketed(&mut self, brackets: Node<'a>, inner: Node<'a>) -> Parsed<Id> {
        let id = self.whole(inner)?;
        self.tree.set_outer_span(id, brackets.span());
        Ok(id)
    }

    fn variable(&mut self, node: Node) -> Id {
        let bound = self.scope.get(node.name()).copied();
        let id = self.tree.add(Expr::Var(bound.unwrap_or(node.name())), node.span());
        self.free.extend(bound.is_none().then_some((id, node.name())));
        id
    }

    fn reference(&mut self, node: Node<'a>) -> Parsed<Id> {
        let id = self.expr(node)?;
        self.used_as_locations.extend(self.free.get(&id));
        Ok(id)
    }

    fn whole(&mut self, sequence: Node<'a>) -> Parsed<Id> {
        let extent = self.statements.whole(sequence);
        self.sequence(extent)
    }

    fn body(&mut self, construct: Node<'a>, keyword: &str, field: &'a str) -> Parsed<Id> {
        match construct.field(field) {
            block if block.kind() == "block" => self.expr(block),
            body => {
                let extent = self.statements.body(construct, keyword, body);
                self.sequence(extent)
            }
        }
    }

    /// A part of a `fn` or a `let`, which reaches as far right as it can if nothing closes it.
    fn reach(&mut self, construct: Node<'a>, part: Node<'a>) -> Parsed<Id> {
        if part.kind() == "block" || part.span().end() < construct.span().end() {
            return self.expr(part);
        }
        let extent = self.statements.open(construct, part);
        self.sequence(extent)
    }

    fn sequence(&mut self, mut extent: Extent) -> Parsed<Id> {
        let mut parts = Vec::new();
        while let Some(statement) = self.statements.next(&mut extent) {
            parts.push(self.expr(statement)?);
        }
        let join = |rest, first| {
            self.tree.add(Expr::Seq(first, rest), self.tree.outer_span(first).to(self.tree.outer_span(rest)))
        };
        Ok(parts.into_iter().rev().reduce(join).expect("a sequence has a statement"))
    }

    fn repetition(&mut self, node: Node<'a>) -> Parsed<Id> {
        let (test, body) = (self.field(node, "test")?, self.body(node, "do", "body")?);
        self.statements.end_loop(node, self.tree.outer_span(body));
        let id = self.tree.add(Expr::While(test, body), self.tree.span_up_to(node, Some(body)));
        let head = Span::new(node.span().start(), self.tree.outer_span(test).end());
        let (again, skip) = (self.tree.derive(Expr::Seq(body, id), head), self.tree.add(Expr::Skip, head));
        let unfolding = self.tree.derive(Expr::If(test, again, skip), head);
        self.tree.set_unfolding(id, unfolding);
        Ok(id)
    }

    /// A parameter named like the `recursive` function is renamed, or LETREC would confuse the two.
    fn function(
        &mut self,
        node: Node<'a>,
        parameters: &[Node<'a>],
        body: Node<'a>,
        recursive: Option<Name>,
    ) -> Parsed<Id> {
        let Some((first, rest)) = parameters.split_first() else { return self.reach(node, body) };
        let (written, ty) = parameter(*first)?;
        let name = if recursive == Some(written) {
            primed(written, |fresh| self.source.text().contains(fresh))
        } else {
            written
        };
        let body = self.within(written, name, |this| deep(|| this.function(node, rest, body, None)))?;
        Ok(self.tree.add(Expr::Fn(name, ty, body), Span::new(node.span().start(), self.tree.outer_span(body).end())))
    }

    fn within<T>(&mut self, written: Name, name: Name, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.scope = self.scope.bind(written, name);
        let lowered = lower(self);
        self.scope = self.scope.older().clone();
        lowered
    }

    fn definition(&mut self, node: Node<'a>) -> Parsed<Id> {
        let (name, declared) = binder(node);
        let (parameters, value) = (node.fields("parameter").collect::<Vec<_>>(), node.field("value"));
        let from = parameters.iter().map(|node| Ok(parameter(*node)?.1)).collect::<Parsed<Vec<_>>>()?;
        let ty = declared.map(|to| from.into_iter().rev().fold(to, |to, from| Type::function(from, to)));
        let is_recursive = node.optional("rec").is_some();
        let function = if is_recursive {
            let (node, parameters, body) =
                if parameters.is_empty() { recursive_function(value)? } else { (node, parameters, value) };
            self.within(name, name, |this| this.function(node, &parameters, body, Some(name)))?
        } else {
            self.function(node, &parameters, value, None)?
        };
        if matches!(self.tree[function], Expr::Fn(..)) {
            self.function_names.insert(function, name);
        }
        let body = self.within(name, name, |this| this.reach(node, node.field("body")))?;
        let span = self.tree.span_up_to(node, Some(body));
        let (true, Expr::Fn(y, from, e1)) = (is_recursive, &self.tree[function]) else {
            return Ok(self.tree.add(Expr::Let(name, ty, function, body), span));
        };
        let (y, from, e1) = (*y, from.clone(), *e1);
        let ty = ty.ok_or_else(|| {
            let error = node.field("name").error("a recursive function needs its type").label("no type is given");
            error.hint(format!("write `let rec {name} : int -> int = …` or `let rec {name} (x:int) : int = …`"))
        })?;
        let head = Span::new(span.start(), node.field("name").span().end());
        let inner =
            self.tree.derive(Expr::LetRec { name, ty: ty.clone(), function, body: e1, is_unfolded: true }, head);
        let unfolding = self.tree.add(Expr::Fn(y, from, inner), self.tree.span(function));
        let outer = self.tree.add(Expr::LetRec { name, ty, function, body, is_unfolded: false }, span);
        self.function_names.insert(unfolding, name);
        [inner, outer].into_iter().for_each(|id| self.tree.set_unfolding(id, unfolding));
        Ok(outer)
    }
}

/// The `fn` of a `let rec`, inside any brackets, with its parameters and its body.
fn recursive_function(value: Node<'_>) -> Parsed<(Node<'_>, Vec<Node<'_>>, Node<'_>)> {
    let mut node = value;
    while ["sequence", "group", "block"].contains(&node.kind()) && node.children().count() == 1 {
        node = node.child();
    }
    if node.kind() != "function" {
        let error = value.error("`let rec` defines a function, and this is not one").label("expected `fn`");
        return Err(error.hint("write `(fn y:int => …)` here, or drop `rec`"));
    }
    Ok((node, node.fields("parameter").collect(), node.field("body")))
}

/// The name that a `let` or a parameter binds, and the type given for it.
fn binder(node: Node) -> (Name, Option<Type>) {
    match (node.field("name"), node.optional("type").map(type_of)) {
        (unit, ty) if unit.kind() == "unit_pattern" => (Name::new("_"), ty.or(Some(Type::Unit))),
        (name, ty) => (name.name(), ty),
    }
}

fn parameter(node: Node) -> Parsed<(Name, Type)> {
    match binder(node) {
        (name, Some(ty)) => Ok((name, ty)),
        (name, None) if name.as_str() == "_" => Ok((name, Type::Unit)),
        (name, None) => {
            let error = node.error(format!("the parameter `{name}` needs a type")).label("no type is given");
            Err(error.hint(format!("write `{name}:int`, or whichever type it has")))
        }
    }
}

fn type_of(node: Node) -> Type {
    deep(|| match (node.kind(), node.text()) {
        ("function_type", _) => {
            let parts: Vec<_> = node.children().map(type_of).collect();
            parts.into_iter().rev().reduce(|to, from| Type::function(from, to)).expect("an arrow has two sides")
        }
        ("reference_type", _) => Type::of(Former::Reference, [type_of(node.child())]),
        (_, "intref") => Type::of(Former::Reference, [Type::Int]),
        (_, "int") => Type::Int,
        (_, "bool") => Type::Bool,
        _ => Type::Unit,
    })
}
