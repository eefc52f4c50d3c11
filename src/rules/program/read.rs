//! From a program's parse tree to a term.

use rustc_hash::FxHashMap;

use crate::kernel::data::{Name, deep, spelt};
use crate::kernel::syntax::{Diagnostic, Parsed, Span};
use crate::rules::engine::Serials;
use crate::rules::grammar::{Grammar, Head, Role, SortId};
use crate::rules::parser::{Action, Node, Syntax, Terminal};
use crate::rules::term::{Map, Origin, Parts, Term};

pub struct Lowering<'a> {
    pub grammar: &'a Grammar,
    /// By origin, less 1.
    pub spans: Vec<Span>,
    pub serials: Serials,
    /// What the program calls the term at an origin, and the term that binds it to that name.
    pub names: FxHashMap<Origin, Name>,
    /// The `?`s, which only a judgement's results may be.
    pub blanks: Vec<Span>,
}

impl Lowering<'_> {
    pub fn term(&mut self, node: Node) -> Parsed<Term> {
        self.spans.push(node.span());
        let (grammar, origin) = (self.grammar, Origin(self.spans.len() as u32));
        Ok(match node.syntax() {
            Syntax::Leaf(Terminal::Integer) => Term::integer(node.integer()?, origin),
            Syntax::Leaf(Terminal::Boolean(truth)) => Term::boolean(truth, origin),
            Syntax::Leaf(Terminal::Name) => Term::Name(origin, grammar.word(spelt(node.text()))),
            Syntax::Leaf(Terminal::Hole) => Term::Hole,
            Syntax::Branch(Action::Form(head), omitted) => deep(|| self.form(node, head, omitted, origin))?,
            Syntax::Branch(Action::Negate(minus), _) => {
                let operand = deep(|| self.term(node.exactly::<1>()[0]))?;
                Term::node(grammar, minus, [Term::Int(origin, 0), operand].into_iter().collect(), origin)
            }
            Syntax::Branch(Action::Map { head, .. }, _) => deep(|| self.map(node, head))?.term(self.serials.next(head)),
            _ => {
                self.blanks.push(node.span());
                Term::Unset
            }
        })
    }

    fn form(&mut self, node: Node, head: Head, omitted: &[usize], origin: Origin) -> Parsed<Term> {
        let (grammar, mut written, mut parts) = (self.grammar, node.children(), Parts::new());
        for (nth, part) in grammar.form(head).parts.iter().enumerate() {
            parts.push(match (!omitted.contains(&nth)).then(|| written.next()).flatten() {
                Some(child) => self.term_of(child, part.sort)?,
                None => grammar.sort(part.sort).map().map_or(Term::Unset, |map| Map::empty(map.head).term(0)),
            });
        }
        // In `let f = fn …`, the function and what rules make of the `let` are called `f`.
        let form = grammar.form(head);
        let binder =
            form.parts.iter().position(|part| matches!(part.role, Role::Binder(_))).and_then(|nth| parts[nth].word());
        let mut bound = form
            .parts
            .iter()
            .zip(&parts)
            .filter(|(part, _)| part.role == Role::Term)
            .map(|(_, term)| term)
            .rev()
            .skip(1);
        if let Some((word, function)) = binder.zip(bound.find(|term| grammar.form(term.head()).binds())) {
            self.names.extend([origin, function.origin()].map(|origin| (origin, word.name)));
        }
        let mut term = Term::node(grammar, head, parts, origin);
        if let Term::Node(node) = &mut term {
            node.make_mut().is_written = true;
        }
        Ok(term)
    }

    /// The parser reads a subset as the whole of its sort.
    pub fn term_of(&mut self, node: Node, sort: SortId) -> Parsed<Term> {
        let term = self.term(node)?;
        if !term.is_set() || self.grammar.holds(sort, &term) || self.grammar.sort(sort).subset().is_none() {
            return Ok(term);
        }
        let error = Diagnostic::syntax(
            node.span(),
            format!("{} must stand here, and this is none", self.grammar.describe(sort)),
        );
        Err(error.hint("`semtui rules FILE` prints the sort's shapes"))
    }

    fn map(&mut self, node: Node, head: Head) -> Parsed<Map> {
        let (mut node, mut layers) = (Some(node), Vec::new());
        while let Some((older, entries)) =
            node.filter(|own| matches!(own.syntax(), Syntax::Branch(..))).map(Node::map_parts)
        {
            layers.push(entries);
            node = older;
        }
        let (mut map, values) =
            (Map::empty(head), self.grammar.map_sort(head).map(|sort| sort.value).expect("the head is a map's"));
        for [key, value] in layers.into_iter().rev().flatten() {
            map.set(self.grammar, self.term(key)?, self.term_of(value, values)?);
        }
        Ok(map)
    }
}
