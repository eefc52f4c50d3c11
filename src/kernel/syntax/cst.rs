//! A concrete syntax tree: tree-sitter's parse tree, copied into one compact array. It has no errors and no comments.

use super::{Diagnostic, DiagnosticKind, Parsed, Source, Span};
use crate::host::memory::Gauge;
use crate::kernel::data::{Int, Name, Op, deep};

pub struct Cst<'a> {
    pub source: &'a Source,
    /// The nodes, in preorder.
    entries: Vec<Entry>,
    kinds: Vec<String>,
    fields: Vec<String>,
    memory: Gauge,
}

pub(super) struct Entry {
    kind: u16,
    field: u16,
    named: bool,
    span: Span,
    /// The index just past the node's last descendant.
    end: u32,
}

#[derive(Clone, Copy)]
pub struct Node<'a> {
    cst: &'a Cst<'a>,
    index: usize,
}

impl<'a> Cst<'a> {
    pub(super) fn new(
        source: &'a Source,
        language: &tree_sitter::Language,
        entries: Vec<Entry>,
        memory: Gauge,
    ) -> Cst<'a> {
        let names = |count: usize, name: &dyn Fn(u16) -> Option<String>| {
            (0..=count as u16).map(|id| name(id).unwrap_or_default()).collect()
        };
        let kinds = names(language.node_kind_count() - 1, &|id| language.node_kind_for_id(id).map(str::to_owned));
        let fields = names(language.field_count(), &|id| language.field_name_for_id(id).map(str::to_owned));
        Cst { source, entries, kinds, fields, memory }
    }

    pub(super) fn entries_of(tree: &tree_sitter::Tree) -> Vec<Entry> {
        let (mut entries, mut open) = (Vec::<Entry>::new(), Vec::new());
        let (mut cursor, sequence) = (tree.walk(), tree.language().id_for_node_kind("sequence", true));
        loop {
            let node = cursor.node();
            if !node.is_extra() {
                // A sequence has no fields, and asking for one costs as much as the sequence is long.
                let is_listed = open.last().is_some_and(|parent: &usize| entries[*parent].kind == sequence);
                let (field, index) =
                    (if is_listed { 0 } else { cursor.field_id().map_or(0, Into::into) }, entries.len());
                let span = Span::new(node.start_byte(), node.end_byte());
                entries.push(Entry {
                    kind: node.kind_id(),
                    field,
                    named: node.is_named(),
                    span,
                    end: index as u32 + 1,
                });
                if cursor.goto_first_child() {
                    open.push(index);
                    continue;
                }
            }
            while !cursor.goto_next_sibling() {
                let Some(parent) = open.pop() else { return entries };
                entries[parent].end = entries.len() as u32;
                cursor.goto_parent();
            }
        }
    }

    pub fn root(&'a self) -> Node<'a> {
        Node { cst: self, index: 0 }
    }
}

impl<'a> Node<'a> {
    fn entry(self) -> &'a Entry {
        &self.cst.entries[self.index]
    }

    /// Calls `lower` with enough stack for any depth. It is an error if reading has used all the memory that it may.
    pub fn lowered<T>(self, lower: impl FnOnce() -> Parsed<T>) -> Parsed<T> {
        if self.cst.memory.is_full() { Err(too_large()) } else { deep(lower) }
    }

    pub fn kind(self) -> &'a str {
        &self.cst.kinds[usize::from(self.entry().kind)]
    }

    pub fn span(self) -> Span {
        self.entry().span
    }

    pub fn text(self) -> &'a str {
        self.cst.source.slice(self.span())
    }

    /// Returns the node's children, including keywords and punctuation.
    pub fn parts(self) -> impl Iterator<Item = Node<'a>> {
        let at = move |index: usize| (index < self.entry().end as usize).then_some(Node { cst: self.cst, index });
        std::iter::successors(at(self.index + 1), move |part| at(part.entry().end as usize))
    }

    /// Returns the children that are named rules of the grammar, without keywords and punctuation.
    pub fn children(self) -> impl Iterator<Item = Node<'a>> {
        self.parts().filter(|part| part.entry().named)
    }

    /// Returns the node and all the nodes below it, in the order of the text.
    pub fn descendants(self) -> impl Iterator<Item = Node<'a>> {
        (self.index..self.entry().end as usize).map(move |index| Node { cst: self.cst, index })
    }

    pub fn fields(self, name: &'a str) -> impl Iterator<Item = Node<'a>> {
        let has_name = move |part: &Node| self.cst.fields[usize::from(part.entry().field)] == name;
        self.parts().filter(has_name).filter(|part| !["(", ")"].contains(&part.kind()))
    }

    pub fn optional(self, name: &'a str) -> Option<Node<'a>> {
        self.fields(name).next()
    }

    /// Returns a field that the grammar requires.
    pub fn field(self, name: &'a str) -> Node<'a> {
        self.optional(name).unwrap_or_else(|| unreachable!("a `{}` has a `{name}`", self.kind()))
    }

    /// Returns the first child, which the grammar must require.
    pub fn child(self) -> Node<'a> {
        self.children().next().unwrap_or_else(|| unreachable!("a `{}` has a child", self.kind()))
    }

    pub fn name(self) -> Name {
        crate::kernel::data::to_name(self.text())
    }

    /// Returns what is between a string's quotes.
    pub fn unquoted(self) -> String {
        let text = self.text();
        let inside = text[1..text.len() - 1].replace('\t', " ");
        if text.starts_with('\'') { inside.replace("''", "'") } else { inside }
    }

    /// Returns the value if the node is a numeral, with or without a minus sign.
    pub fn numeral(self) -> Option<Parsed<Int>> {
        let (digits, negative) = match self.kind() {
            "number" => (self, false),
            "negation" | "integer" => (self.child(), self.parts().count() > 1),
            _ => return None,
        };
        (digits.kind() == "number").then(|| {
            let too_long =
                || self.error("this numeral is past the limit of 100,000 digits").hint("use a smaller number");
            Int::parse(digits.text()).map(|n| if negative { n.negated() } else { n }).ok_or_else(too_long)
        })
    }

    /// Returns the operator of a binary expression.
    pub fn operator(self) -> Op {
        let (symbol, called) = (self.field("operator"), |name| Op::ALL.into_iter().find(|op| op.symbol() == name));
        // The text is tried first, because the grammar reads a `<` as `=` under `Override::Comparison`.
        called(symbol.text()).or(called(symbol.kind())).expect("the grammars name operators by their symbols")
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::syntax(self.span(), message)
    }

    /// Returns the names and values of a store. It is an error if a name occurs twice.
    pub fn entries(self) -> Parsed<Vec<(Name, Node<'a>)>> {
        let mut seen = std::collections::HashSet::new();
        let entry = |entry: Node<'a>| match entry.field("name").name() {
            name if seen.insert(name) => Ok((name, entry.field("value"))),
            name => Err(entry.error(format!("`{name}` is in this store twice")).hint("keep one of its values")),
        };
        self.children().map(entry).collect()
    }
}

pub(super) fn too_large() -> Diagnostic {
    Diagnostic::new(DiagnosticKind::Limit, None, "reading this program would pass the limit of 1 GiB of memory")
        .hint("shorten its longest chain of operators or definitions")
}
