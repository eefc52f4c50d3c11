//! Reads AM code, and configurations.

use std::rc::Rc;

use super::rules::COURSEWORK;
use super::syntax::{Code, Fork, Instr, Line, Value};
use super::{Am, Builder, GRAMMAR, Loaded};
use crate::kernel::data::{Env, Int, Item, Locations, Name, Store, deep, identifier, to_name};
use crate::kernel::semantics::{Edition, ParseReport, Settings};
use crate::kernel::syntax::{Diagnostic, Node, Parsed, Source, Span};
use crate::lang::shared::compound::{Compound, Family, Shape};
use crate::lang::shared::unset_note;

pub fn parse(source: &Rc<Source>, settings: &Settings) -> Parsed<Loaded> {
    let cst = GRAMMAR.parse(source, &[])?;
    let (root, top) = (cst.root(), cst.root().child());
    let is_configuration = top.kind() == "configuration";
    let operands = root.descendants().filter(|node| node.kind() == "named").map(Node::child);
    if let Some(odd) = operands.filter(|own| own.kind() == "string").find(|own| identifier(&own.unquoted()).is_none()) {
        return Err(odd
            .error("this is no name of a variable")
            .hint("use letters, digits and `_`, as in `Fetch \"x\"`"));
    }
    let written = top.optional("store").map_or(Ok(Vec::new()), Node::entries)?;
    let given: Vec<_> = written.iter().map(|(name, _)| *name).chain(settings.given()).collect();
    let locations = Locations::new(given.clone(), root.descendants().flat_map(locations_named).collect(), Vec::new());
    let mut reader = Reader { locations: locations.clone(), error: None };
    let mut code = Builder::default();
    reader.code(&mut code, if is_configuration { top.optional("code") } else { Some(top) });
    let stack: Vec<_> =
        top.optional("stack").iter().flat_map(|stack| stack.children()).map(|v| reader.value(&mut code, v)).collect();
    let env = top.optional("environment").map(|env| reader.environment(&mut code, env));
    let mut store = Store::new(locations.clone(), |_| Value::Int(Int::ZERO));
    let written = written.into_iter().map(|(name, value)| (name, reader.value(&mut code, value)));
    for (name, value) in written.chain(settings.start.iter().map(|(name, n)| (*name, Value::Int(n.clone())))) {
        store.set(locations.slot(name).expect("it was given a cell"), value);
    }
    if let Some(error) = reader.error {
        return Err(error);
    }
    let code = code.finish(locations, false);
    let mut start = Am::new(
        Rc::new(Code { has_environment: code.has_environment || env.is_some(), ..code }),
        store,
        &settings.input,
    );
    (start.state.stack, start.state.env) = (stack.into_iter().rev().collect(), env.unwrap_or_else(Env::new));
    let uses =
        root.descendants().filter(|node| node.kind() == "named").filter_map(|node| match node.field("name").kind() {
            kind @ ("FETCH" | "STORE") => Some((name_in(node.child()), node.span(), kind == "STORE")),
            _ => None,
        });
    let is_new = |line: &Line| {
        line.instr.rule().is_some_and(|rule| COURSEWORK.rules.contains(&rule)) && !matches!(line.instr, Instr::Op(_))
    };
    let is_haskell = root
        .descendants()
        .any(|node| node.kind() == "string" || (node.kind() == "code" && node.text().starts_with('[')));
    let edition = if start.code.lines.iter().any(is_new) || is_haskell { Edition::NewSyntax } else { Edition::Notes };
    let notes = unset_note(&given, uses).into_iter().collect();
    Ok(Loaded { start, report: ParseReport { is_configuration, edition, notes, ..ParseReport::default() } })
}

/// In a Haskell list, the name is in quotes.
fn name_in(operand: Node) -> Name {
    if operand.kind() == "string" { to_name(&operand.unquoted()) } else { operand.name() }
}

/// Returns the locations that a node names directly.
fn locations_named(node: Node) -> Vec<Name> {
    let values = match node.kind() {
        "named" if !["ACCESS", "BIND"].contains(&node.field("name").kind()) => return vec![name_in(node.child())],
        "stack" | "pair" | "cons" | "just" => node.children().collect(),
        "entry" => vec![node.field("value")],
        _ => Vec::new(),
    };
    values
        .into_iter()
        .filter(|value| value.kind() == "identifier" && constant(*value).is_none())
        .map(Node::name)
        .collect()
}

/// `nil` and `nothing` are values, unless the code or the store has a location of that name.
fn constant(identifier: Node) -> Option<Shape> {
    [Shape::Nil, Shape::Nothing].into_iter().find(|shape| shape.word() == identifier.text())
}

struct Reader {
    locations: Rc<Locations>,
    /// The first error in the text.
    error: Option<Diagnostic>,
}

impl Reader {
    fn code(&mut self, code: &mut Builder, node: Option<Node>) {
        for instruction in node.into_iter().flat_map(Node::children) {
            self.instruction(code, instruction);
        }
    }

    fn instruction(&mut self, code: &mut Builder, node: Node) {
        let (name, span) = (node.field("name"), node.span());
        let instr = match name.kind() {
            word @ ("BRANCH" | "MATCH" | "MAYBE" | "TRY") => {
                let fork = match word {
                    "BRANCH" => Fork::Branch,
                    "TRY" => Fork::Try,
                    _ => Fork::Match(if word == "MATCH" { Family::List } else { Family::Maybe }),
                };
                return code
                    .fork(fork, name.span(), |code, nth| self.code(code, node.optional(["first", "second"][nth])));
            }
            "LOOP" => {
                return code.repeat(name.span(), |code, nth| self.code(code, node.optional(["first", "second"][nth])));
            }
            "CLOSURE" | "REC" => {
                self.closure(code, node);
                return;
            }
            "PUSH" => Instr::Push(self.operand(node)),
            "FETCH" => Instr::Fetch(self.slot(node.child())),
            "STORE" => Instr::Store(self.slot(node.child())),
            "LOC" => Instr::Loc(self.slot(node.child())),
            "ACCESS" => Instr::Access(name_in(node.child())),
            "BIND" => Instr::Bind(name_in(node.child())),
            "WRITE" => Instr::Write(node.children().next().map(|text| Item::Text(text.unquoted().into()))),
            plain => Instr::plain(plain).expect("the grammar has no other instruction"),
        };
        code.emit(instr, span);
    }

    fn closure(&mut self, code: &mut Builder, node: Node) -> u32 {
        let (function, parameter) = (node.optional("function").map(Node::name), node.field("parameter").name());
        code.closure(function, parameter, node.span(), |code| self.code(code, node.optional("body")))
    }

    /// The first dash of `PUSH-1` joins the operand to the name. In `PUSH -1` it is a sign.
    fn operand(&mut self, push: Node) -> Int {
        let (name, operand) = (push.field("name").span(), push.child());
        let dashes: Vec<_> = push.parts().filter(|part| part.kind() == "-").map(Node::span).collect();
        let is_sign = |dash: &Span| dash.start() > name.end() && dash.end() == operand.span().start();
        let n = self.integer(operand);
        match &dashes[..] {
            [dash] if is_sign(dash) => n.negated(),
            [] | [_] => n,
            [_, _] => n.negated(),
            _ => {
                self.fail(push.error("this operand has too many dashes").hint("write a negative number as `PUSH-(-1)`"))
            }
        }
    }

    fn integer(&mut self, node: Node) -> Int {
        node.numeral().expect("the grammar has a numeral here").unwrap_or_else(|error| self.fail(error))
    }

    fn fail(&mut self, error: Diagnostic) -> Int {
        self.error.get_or_insert(error);
        Int::ZERO
    }

    fn slot(&self, name: Node) -> crate::kernel::data::Slot {
        self.locations.slot(name_in(name)).expect("every location was collected")
    }

    /// A closure, a return frame or a handler holds code. That code is placed after the program's own.
    fn value(&mut self, code: &mut Builder, node: Node) -> Value {
        match node.kind() {
            "integer" => Value::Int(self.integer(node)),
            "true" | "false" => Value::Bool(node.kind() == "true"),
            "unit" => Value::Unit,
            "identifier" => match constant(node).filter(|_| self.locations.slot(node.name()).is_none()) {
                Some(shape) => Value::Compound(Compound::new(shape, [])),
                None => Value::Loc(self.slot(node)),
            },
            kind @ ("pair" | "just" | "cons") => {
                let parts: Vec<_> = node.children().map(|part| deep(|| self.value(code, part))).collect();
                let cons = |rest, first| Value::Compound(Compound::new(Shape::Cons, [first, rest]));
                match kind {
                    "cons" => parts.into_iter().rev().reduce(cons).expect("`::` has operands"),
                    _ => Value::Compound(Compound::new(if kind == "pair" { Shape::Pair } else { Shape::Just }, parts)),
                }
            }
            _ => {
                let env = deep(|| self.environment(code, node.field("environment")));
                code.emit(Instr::End, node.span());
                if node.optional("parameter").is_some() {
                    return Value::Closure(self.closure(code, node), env);
                }
                let start = code.next_line();
                self.code(code, node.optional("body"));
                if node.field("keyword").kind() == "return" {
                    Value::Return(start, env)
                } else {
                    Value::Handler(start, env)
                }
            }
        }
    }

    fn environment(&mut self, code: &mut Builder, node: Node) -> Env<Value> {
        node.children().map(|entry| (entry.field("name").name(), self.value(code, entry.field("value")))).collect()
    }
}
