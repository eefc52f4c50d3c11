//! Uses tree-sitter to tell what kind each line of a rule file is.

use std::rc::Rc;

use tree_sitter::{Node, Parser};

use super::Passage;
use crate::kernel::syntax::{Source, Span};

pub struct Line {
    pub kind: LineKind,
    pub whole: Passage,
    /// The line's first word, its bar, or the letters of its sort.
    pub lead: Passage,
    /// The text after the lead, up to the first mark.
    pub rest: Passage,
    pub marks: Vec<Mark>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineKind {
    Directive,
    Sort,
    MoreForms,
    Judgement,
    Setting,
    Bar,
    Sentence,
    Property,
    Clause,
    Text,
}

/// A mark such as `@left 2`.
#[derive(Clone)]
pub struct Mark {
    pub name: Passage,
    pub argument: Passage,
}

/// Returns the groups of lines between blank lines, without the comments.
pub fn paragraphs(source: &Rc<Source>) -> Vec<Vec<Line>> {
    let mut parser = Parser::new();
    parser.set_language(&tree_sitter_l2::RULES.language.into()).expect("the parser was generated for this tree-sitter");
    let tree = parser.parse(&**source.text(), None).expect("nothing cancels the parse");
    let (mut paragraphs, mut next_row) = (Vec::<Vec<Line>>::new(), None);
    for node in tree.root_node().named_children(&mut tree.walk()) {
        let row = node.start_position().row;
        if next_row.replace(row + 1) != Some(row) {
            paragraphs.push(Vec::new());
        }
        paragraphs.last_mut().into_iter().for_each(|paragraph| paragraph.extend(line(source, node)));
    }
    paragraphs
}

fn line(source: &Rc<Source>, node: Node) -> Option<Line> {
    let passage = |node: Node| {
        let raw = Passage { source: source.clone(), span: Span::new(node.start_byte(), node.end_byte()) };
        raw.part(raw.text())
    };
    let lead_and_rest = |node: Node| {
        let lead = passage(node.child(0).unwrap_or(node));
        let rest =
            node.child(1).filter(|rest| rest.kind() != "mark").map_or(lead.at(Span::at(lead.span.end())), passage);
        (lead, rest)
    };
    let kind = match node.kind() {
        "comment" => return None,
        "directive" => LineKind::Directive,
        "sort" => LineKind::Sort,
        "more_forms" => LineKind::MoreForms,
        "judgement" => LineKind::Judgement,
        "setting" => LineKind::Setting,
        "bar" => LineKind::Bar,
        "sentence" if node.child_count() == 1 => LineKind::Sentence,
        "property" => LineKind::Property,
        "clause" => LineKind::Clause,
        _ => LineKind::Text,
    };
    let (lead, rest) = lead_and_rest(node);
    let mut cursor = node.walk();
    let marks = node.children(&mut cursor).filter(|child| child.kind() == "mark").map(lead_and_rest);
    let marks = marks.map(|(name, argument)| Mark { name, argument }).collect();
    Some(Line { kind, whole: passage(node), lead, rest, marks })
}
