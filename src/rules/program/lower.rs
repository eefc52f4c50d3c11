//! Turns the parse tree of a program into a term.

use crate::kernel::data::{deep, to_name};
use crate::kernel::syntax::{Diagnostic, Parsed, Span};
use crate::rules::info::ProgramInfo;
use crate::rules::matching::MapNumbers;
use crate::rules::parser::{Action, Node, Syntax, Terminal};
use crate::rules::syntax::{Grammar, Head, Map, Origin, Parts, Role, SortId, Term};

pub struct Lowering<'a> {
    pub grammar: &'a Grammar,
    pub info: ProgramInfo,
    pub map_numbers: MapNumbers,
    /// The places of the `?`s. Only the outputs of a judgement may be `?`.
    pub blanks: Vec<Span>,
}

impl Lowering<'_> {
    pub fn term(&mut self, node: Node) -> Parsed<Term> {
        let (grammar, origin) = (self.grammar, self.info.add_origin(node.span()));
        Ok(match node.syntax() {
            Syntax::Leaf(Terminal::Integer) => Term::integer(node.integer()?, origin),
            Syntax::Leaf(Terminal::Boolean(truth)) => Term::boolean(truth, origin),
            Syntax::Leaf(Terminal::Name) => Term::Name(origin, grammar.word(to_name(node.text()))),
            Syntax::Leaf(Terminal::Hole) => Term::Hole,
            Syntax::Branch(Action::Form(head), omitted) => deep(|| self.form(node, head, omitted, origin))?,
            Syntax::Branch(Action::Negate(minus), _) => {
                let operand = deep(|| self.term(node.only_child()))?;
                Term::node(grammar, minus, [Term::Int(origin, 0), operand].into_iter().collect(), origin)
            }
            Syntax::Branch(Action::Map { head, .. }, _) => deep(|| self.map(node, head))?,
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
                None => grammar.sort(part.sort).map().map_or(Term::Unset, |map| Map::empty(map.head).into_term()),
            });
        }
        let mut term = Term::node(grammar, head, parts, origin);
        if let Term::Node(node) = &mut term {
            node.make_mut().is_written = true;
        }
        // In `let f = fn … in …`, the function is called `f`, and so are the functions that rules make from the `let`.
        if let Some(name) = self.info.system.bound_variable(&term) {
            let terms = Vec::from_iter(grammar.parts_of(&term).filter(|(_, part)| part.role == Role::Term));
            let mut before_body = terms.into_iter().rev().skip(1).map(|(own, _)| own);
            if let Some(function) = before_body.find(|own| grammar.form(own.head()).binds()) {
                self.info.function_names.extend([(origin, name), (function.origin(), name)]);
            }
        }
        Ok(term)
    }

    /// The parser accepts any term of a subset's base sort, so the subset is checked here.
    fn term_of(&mut self, node: Node, sort: SortId) -> Parsed<Term> {
        let term = self.term(node)?;
        if !term.is_set() || self.grammar.holds(sort, &term) || self.grammar.sort(sort).subset().is_none() {
            return Ok(term);
        }
        let message = format!("{} must stand here, and this is none", self.grammar.describe(sort));
        Err(Diagnostic::syntax(node.span(), message).hint("`semtui rules FILE` prints the sort's shapes"))
    }

    fn map(&mut self, node: Node, head: Head) -> Parsed<Term> {
        let (mut next, mut layers) = (Some(node), Vec::new());
        while let Some((older, entries)) =
            next.filter(|own| matches!(own.syntax(), Syntax::Branch(..))).map(Node::map_parts)
        {
            layers.push(entries);
            next = older;
        }
        let (mut map, sort) = (Map::empty(head), self.grammar.map_sort(head).expect("the head is a map's"));
        for [key, value] in layers.into_iter().rev().flatten() {
            map.set(self.grammar, self.term(key)?, self.term_of(value, sort.value)?);
        }
        Ok(self.map_numbers.give_next(map))
    }
}
