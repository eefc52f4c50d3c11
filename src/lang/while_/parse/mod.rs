//! Lowers the parse tree to statements, and sets the assertions aside.

mod blocks;
mod expressions;
mod loops;
mod statements;

use std::cell::OnceCell;
use std::cmp::Reverse;
use std::rc::Rc;

use self::blocks::Scopes;
use self::expressions::compares_truth_values;
use super::GRAMMAR;
use super::syntax::{Annotations, Stm, Uses, While};
use crate::kernel::data::{Int, Locations, Name, Store};
use crate::kernel::semantics::{Correctness, Edition, ParseReport, Settings};
use crate::kernel::syntax::{Diagnostic, Id, Node, Parsed, Source, Span, Statements, Tree};
use crate::lang::shared::unset_note;

/// The nodes and the symbols that the coursework adds to the notes' language.
const NEW_KINDS: [&str; 19] = [
    "repeat",
    "do_while",
    "for",
    "for_to",
    "abort",
    "assert",
    "read",
    "write",
    "writeln",
    "try",
    "protect",
    "variable",
    "procedure",
    "procedure_call",
    "joiner",
    "is",
    "~",
    "->>",
    "[",
];
const OLD_CLOSERS: [&str; 3] = ["done", "od", "fi"];

pub fn parse(source: &Rc<Source>, settings: &Settings) -> Parsed<While> {
    let cst = GRAMMAR.parse(source, &[])?;
    check_ends(cst.root())?;
    let top = cst.root().children().find(|child| child.kind() != "heading");
    let top =
        top.ok_or_else(|| cst.root().error("there is no program after this heading").hint("write a statement"))?;
    let (body, state) = match top.kind() {
        "store" => (None, Some(top)),
        _ => (Some(top.optional("term").unwrap_or(top)), top.optional("store")),
    };
    let written = state.map_or(Ok(Vec::new()), Node::entries)?;
    let given: Vec<_> = written.iter().map(|(name, _)| *name).chain(settings.given()).collect();
    let locations = Locations::new(given.clone(), body.map(variables).unwrap_or_default(), Vec::new());
    let mut store = Store::new(locations.clone(), |_| Int::ZERO);
    let not_a_numeral =
        |value: Node| value.error("a state holds only numerals").hint("write it like `{x ↦ 3, y ↦ -1}`");
    let written =
        written.into_iter().map(|(name, value)| Ok((name, value.numeral().ok_or_else(|| not_a_numeral(value))??)));
    for entry in written.chain(settings.start.iter().cloned().map(Ok)) {
        let (name, value): (Name, Int) = entry?;
        store.set(locations.slot(name).expect("it was given a cell"), value);
    }

    let postcondition = body.and_then(|body| postcondition(source, body));
    let mut lowering = Lowering {
        source,
        tree: Tree::new(),
        statements: Statements::new(source, settings.course.bodies),
        locations,
        annotations: Annotations::default(),
        set_aside: postcondition.map(Node::span).into_iter().collect(),
        uses: Uses::default(),
        scopes: Scopes::default(),
        loops: Vec::new(),
        warning: None,
    };
    let root = body.map(|body| lowering.whole(body)).transpose()?;
    if let (Some(root), Some(postcondition)) = (root, postcondition) {
        let assertion = lowering.assertion(postcondition)?;
        lowering.annotations.after.entry(root).or_default().push(assertion);
    }
    let Lowering { tree, statements, mut annotations, mut uses, scopes, mut loops, warning, .. } = lowering;
    let ends = [body.map(Node::child), postcondition].into_iter().flatten();
    if ends.filter(|end| end.kind() == "assertion").any(|end| end.text().starts_with('[')) {
        annotations.correctness = Correctness::Total;
    }
    loops.sort_by_key(|id| tree.span(*id).start());
    let unset = unset_note(&given, scopes.global_uses());
    scopes.conclude(&given, &mut uses);
    let is_new =
        cst.root().children().filter(|own| own.kind() == "heading").chain(body).flat_map(Node::descendants).any(is_new);
    let report = ParseReport {
        is_configuration: state.is_some(),
        edition: if is_new { Edition::NewSyntax } else { Edition::Notes },
        constructs: uses.constructs.clone(),
        ..ParseReport::of_statements(statements, warning.into_iter().chain(unset))
    };
    Ok(While {
        source: source.clone(),
        settings: settings.clone(),
        fingerprints: OnceCell::new(),
        tree,
        root,
        store,
        loops,
        annotations,
        uses,
        report,
    })
}

struct Lowering<'a> {
    source: &'a Source,
    tree: Tree<Stm>,
    statements: Statements<'a>,
    locations: Rc<Locations>,
    annotations: Annotations,
    /// The postcondition and the variants, which do not belong to the sequences that they stand in.
    set_aside: Vec<Span>,
    uses: Uses,
    scopes: Scopes,
    loops: Vec<Id>,
    warning: Option<Diagnostic>,
}

/// If `end` alone closes one loop or `if`, then every loop and `if` of the program must have a closing word.
fn check_ends(program: Node) -> Parsed<()> {
    let has_body = |node: &Node| ["if", "while", "for", "for_to"].contains(&node.kind()) && node.parts().count() > 1;
    let constructs = || program.descendants().filter(has_body);
    let is_closed_by_end = |node: Node| node.fields("closer").map(Node::text).eq(["end"]);
    let unclosed = constructs().filter(|node| node.optional("closer").is_none());
    // The innermost of those that end first is the most likely place of the mistake.
    let Some(node) = unclosed.min_by_key(|node| (node.span().end(), Reverse(node.span().start()))) else {
        return Ok(());
    };
    if !constructs().any(is_closed_by_end) {
        return Ok(());
    }
    let keyword = node.parts().next().unwrap_or(node);
    let error = keyword.error(format!("this `{}` has no `end`", keyword.text())).label("expected `end` after its body");
    Err(error.hint("where one `end` closes a loop or an `if`, each needs its own; add one, or take the others away"))
}

/// Returns the variables that occur outside assertions. A variable may be listed more than once.
fn variables(body: Node) -> Vec<Name> {
    let (mut found, mut skipped_to) = (Vec::new(), 0);
    for node in body.descendants() {
        match node.kind() {
            _ if node.span().start() < skipped_to => {}
            "assertion" => skipped_to = node.span().end(),
            "identifier" => found.push(node.name()),
            _ => {}
        }
    }
    found
}

/// An assertion that ends the text is the postcondition, even if the layout would put it inside a body.
fn postcondition<'a>(source: &Source, body: Node<'a>) -> Option<Node<'a>> {
    let last = body.descendants().filter(|node| node.kind() == "assertion").last()?;
    source
        .slice(Span::new(last.span().end(), body.span().end()))
        .trim_matches([';', ' ', '\n'])
        .is_empty()
        .then_some(last)
}

/// Whether the node is syntax that the coursework adds.
fn is_new(node: Node) -> bool {
    match node.kind() {
        "if" | "while" => node.optional("closer").is_some_and(|closer| !OLD_CLOSERS.contains(&closer.text())),
        "sequence" => node.parts().any(|part| ["⇒", "→"].contains(&part.kind())),
        kind => NEW_KINDS.contains(&kind) || node.text() == "==>" || compares_truth_values(node),
    }
}
