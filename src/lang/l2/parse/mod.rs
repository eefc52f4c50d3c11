//! Lowers the parse tree to terms, and decides which names are locations.
//!
//! `Lowering::form` has an arm for each node of tree-sitter-l2/grammars/l2/grammar.js. A new construct starts there.

mod coursework;
mod definitions;
mod mistakes;
mod names;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::names::may_be_keyword;
use super::GRAMMAR;
use super::syntax::{Expr, Functions, L2, Value};
use crate::kernel::data::{Env, Int, Locations, Name, Op, Store, deep};
use crate::kernel::semantics::{Edition, ParseReport, Settings};
use crate::kernel::syntax::{Diagnostic, Extent, Id, Node, Parsed, Source, Span, Statements, Tree};
use crate::kernel::types::Type;
use crate::lang::shared::compound::Compound;

/// Says which type a parameter `_` has, if none is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wildcards {
    Unit,
    Inferred,
}

/// The flag says whether the program has a parameter `_` without a type.
pub fn parse(source: &Rc<Source>, settings: &Settings, wildcards: Wildcards) -> Parsed<(L2, bool)> {
    let overrides = names::overrides(source.text(), settings.given());
    let cst = GRAMMAR.parse(source, &overrides);
    let cst = cst.map_err(|error| mistakes::keyword_as_name(source, &overrides).unwrap_or(error))?;
    let top = cst.root().child();
    let mut lowering = Lowering {
        source,
        wildcards,
        has_wildcards: false,
        edition: Edition::Notes,
        tree: Tree::new(),
        statements: Statements::new(source, settings.course.bodies),
        scope: Env::new(),
        free: FxHashMap::default(),
        used_as_locations: Vec::new(),
        reads: Vec::new(),
        function_names: FxHashMap::default(),
        ascriptions: FxHashMap::default(),
        results: FxHashMap::default(),
    };
    let root = lowering.whole(top.optional("term").unwrap_or(top))?;
    let entries = top.optional("store").map_or(Ok(Vec::new()), Node::entries)?;
    let written =
        entries.into_iter().map(|(name, value)| Ok((name, lowering.expr(value)?))).collect::<Parsed<Vec<_>>>()?;
    let Lowering { mut tree, free, used_as_locations, reads, edition, .. } = lowering;

    let is_configuration = top.kind() == "configuration";
    let given = written.iter().map(|(name, _)| *name).chain(settings.given()).collect();
    // A configuration has exactly the store that is written. A bare program gets a cell for each of its locations.
    let (present, absent) =
        if is_configuration { (Vec::new(), used_as_locations) } else { (used_as_locations, Vec::new()) };
    let locations = Locations::new(given, present, absent);
    for (id, slot) in free.iter().filter_map(|(id, name)| Some((*id, locations.slot(*name)?))) {
        tree[id] = Expr::Loc(slot);
    }
    mistakes::check_keywords(&tree, &locations)?;
    let warning = (!is_configuration).then(|| mistakes::unassigned_location(&tree, &free, &reads, settings)).flatten();
    let mut store = Store::new(locations.clone(), |_| Value::Int(Int::ZERO));
    let written = written.into_iter().map(|(name, id)| Ok((name, stored_value(&tree, id)?)));
    for entry in written.chain(settings.start.iter().map(|(name, n)| Ok((*name, Value::Int(n.clone()))))) {
        let (name, value) = entry?;
        store.set(locations.slot(name).expect("it was given a cell"), value);
    }
    let allocates = tree.nodes().any(|expr| matches!(expr, Expr::New(_)));
    let has_store = is_configuration || locations.any() || allocates;
    let prints = tree.nodes().any(|expr| matches!(expr, Expr::Print(_)));
    let free_names: FxHashSet<_> = free.into_values().collect();
    let report = ParseReport::of_statements(lowering.statements, warning);
    let program = L2 {
        source: source.clone(),
        prints,
        functions: Functions::new(&tree, lowering.function_names),
        tree,
        root,
        store,
        free_names,
        has_store,
        allocates,
        ascriptions: lowering.ascriptions,
        results: lowering.results,
        settings: settings.clone(),
        wording: settings.course.wording(super::LANGUAGE.name),
        report: ParseReport { is_configuration, edition, overrides, ..report },
    };
    Ok((program, lowering.has_wildcards))
}

fn stored_value(tree: &Tree<Expr>, id: Id) -> Parsed<Value> {
    Ok(match &tree[id] {
        Expr::Int(n) => Value::Int(n.clone()),
        Expr::Bool(b) => Value::Bool(*b),
        Expr::Skip => Value::Skip,
        Expr::Loc(slot) => Value::Loc(*slot),
        Expr::Fn(..) => Value::Fn(id, Env::new()),
        Expr::Build(shape, parts) => {
            let parts = parts.iter().map(|part| deep(|| stored_value(tree, *part)));
            Value::Compound(Compound::new(*shape, parts.collect::<Parsed<Vec<_>>>()?))
        }
        _ => {
            let error = Diagnostic::syntax(tree.span(id), "a store holds only values, and this is not one");
            return Err(error.hint("write a number, a truth value, skip, a location of this store or a function"));
        }
    })
}

struct Lowering<'a> {
    source: &'a Source,
    wildcards: Wildcards,
    has_wildcards: bool,
    edition: Edition,
    tree: Tree<Expr>,
    statements: Statements<'a>,
    /// Maps each bound name, as it is written, to its name in the term. The two differ if a parameter was renamed.
    scope: Env<Name>,
    free: FxHashMap<Id, Name>,
    used_as_locations: Vec<Name>,
    /// Each free name that stands after `!`, with the scope at that place.
    reads: Vec<(Id, Env<Name>)>,
    function_names: FxHashMap<Id, Name>,
    ascriptions: FxHashMap<Id, Type>,
    results: FxHashMap<Id, Type>,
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
            "dereference" => {
                let operand = self.reference(node.field("operand"))?;
                self.reads.extend(self.free.contains_key(&operand).then(|| (operand, self.scope.clone())));
                Expr::Deref(operand)
            }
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
            "skip" | "block" => Expr::Skip,
            _ => return self.coursework(node),
        };
        // A body may have been cut short. Then every term that ends with that body is shorter too.
        let last = match expr {
            Expr::Op(_, _, last) | Expr::Not(last) | Expr::New(last) | Expr::Deref(last) | Expr::If(_, _, last) => {
                Some(last)
            }
            Expr::Assign(_, last) | Expr::App(_, last) => Some(last),
            _ => None,
        };
        Ok(self.tree.add(expr, self.tree.span_up_to(node, last)))
    }

    fn needs(&mut self, edition: Edition) {
        self.edition = self.edition.max(edition);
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

    /// Lowers a part of a construct such as `fn` or `let`. If nothing closes the part, it reaches as far right as it can.
    fn reach(&mut self, construct: Node<'a>, part: Node<'a>) -> Parsed<Id> {
        if part.kind() == "block" || part.span().end() < construct.span().end() {
            return self.expr(part);
        }
        let extent = self.statements.open(construct, part);
        self.sequence(extent)
    }

    fn sequence(&mut self, extent: Extent) -> Parsed<Id> {
        let parts = self.statements_in(extent)?;
        let join = |rest, first| {
            self.tree.add(Expr::Seq(first, rest), self.tree.outer_span(first).to(self.tree.outer_span(rest)))
        };
        Ok(parts.into_iter().rev().reduce(join).expect("a sequence has a statement"))
    }

    fn statements_in(&mut self, mut extent: Extent) -> Parsed<Vec<Id>> {
        let mut parts = Vec::new();
        while let Some(statement) = self.statements.next(&mut extent) {
            parts.push(self.expr(statement)?);
        }
        Ok(parts)
    }

    fn repetition(&mut self, node: Node<'a>) -> Parsed<Id> {
        let (test, body) = match node.optional("body") {
            Some(_) => (self.field(node, "test")?, self.body(node, "do", "body")?),
            None => self.loop_without_do(node)?,
        };
        self.statements.end_loop(node, self.tree.outer_span(body));
        let head = Span::new(node.span().start(), self.tree.outer_span(test).end());
        Ok(self.add_loop(test, body, self.tree.span_up_to(node, Some(body)), head))
    }

    /// `head` is the text that is marked while the loop unfolds.
    fn add_loop(&mut self, test: Id, body: Id, span: Span, head: Span) -> Id {
        let id = self.tree.add(Expr::While(test, body), span);
        let (again, skip) = (self.tree.derive(Expr::Seq(body, id), head), self.tree.add(Expr::Skip, head));
        let unfolding = self.tree.derive(Expr::If(test, again, skip), head);
        self.tree.set_unfolding(id, unfolding);
        id
    }
}
