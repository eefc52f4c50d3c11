//! Mistakes that the grammar lets through, or can't explain.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::data::{Env, Locations, Name};
use crate::kernel::semantics::Settings;
use crate::kernel::syntax::{
    Diagnostic, DiagnosticKind, Id, Node, Parsed, Source, Span, Token, Tree, end_of_code, nearest, tokens,
};
use crate::lang::l2::GRAMMAR;
use crate::lang::l2::syntax::Expr;
use crate::lang::shared::compound::{Selector, Shape};

const MOST_CANDIDATES: usize = 1_000;

/// A better error, if the text fails only because it also has a keyword as a name.
pub fn keyword_as_name(source: &Source, stand_in: &str) -> Option<Diagnostic> {
    let is_name =
        |(own, read): &(Token, Token)| ["match", "try", "with", "for"].contains(&own.text) && own.text != read.text;
    let (name, _) =
        tokens(source.text()).zip(tokens(stand_in)).find(is_name).filter(|_| GRAMMAR.parse(source).is_ok())?;
    let message = format!("`{}` is a name here, so it can't be a keyword where that is in scope", name.text);
    Some(Diagnostic::syntax(name.span, message).hint("rename the variable or the location"))
}

/// A location can't be renamed in print, as a variable is, so none may be spelt like a word that a run may print.
pub fn check_keywords(tree: &Tree<Expr>, locations: &Locations) -> Parsed<()> {
    for id in tree.ids() {
        let words = match &tree[id] {
            Expr::Build(shape @ (Shape::Nil | Shape::Nothing | Shape::Just), _) => [shape.word(), ""],
            Expr::Select(selector @ (Selector::Hd | Selector::Tl), _) => [selector.word(), "raise"],
            Expr::Try(..) => ["raise", ""],
            _ => continue,
        };
        if let Some(word) = words.into_iter().find(|word| locations.slot(Name::new(word)).is_some()) {
            let message = format!("this is written or may end as `{word}`, which is also the name of a location");
            return Err(Diagnostic::syntax(tree.span(id), message).hint(format!("rename the location `{word}`")));
        }
    }
    Ok(())
}

/// `statement` is the first of what the parser took for the test.
pub fn missing_do(repetition: Node, statement: Node, source: &Source) -> Diagnostic {
    let keyword = repetition.parts().next().unwrap_or(repetition).span();
    let line = source.line_span(source.line_of(statement.span().start()));
    let on_line = end_of_code(source.slice(line)).map_or(line.end(), |end| line.start() + end);
    let error = if on_line < statement.span().end() {
        Diagnostic::syntax(Span::at(on_line), "expected `do` at the end of this line")
    } else {
        Diagnostic::syntax(Span::at(statement.span().end()), "expected `do` before this point")
    };
    error
        .label("expected `do`")
        .related(keyword, "this `while` has no `do`")
        .hint("write `do` between the condition and the body")
}

/// A name that is only ever read with `!` is a location that stays 0, and more likely a slip.
pub fn unassigned_location(
    tree: &Tree<Expr>,
    free: &FxHashMap<Id, Name>,
    reads: &[(Id, Env<Name>)],
    settings: &Settings,
) -> Option<Diagnostic> {
    let read: FxHashSet<Id> = reads.iter().map(|(id, _)| *id).collect();
    let otherwise_used = free.iter().filter(|(id, _)| !read.contains(id)).map(|(_, name)| *name);
    let known: FxHashSet<Name> = otherwise_used.chain(settings.start.iter().map(|(name, _)| *name)).collect();
    let (id, scope) = reads.iter().find(|(id, _)| !known.contains(&free[id]))?;
    let (name, mut others) = (free[id], known.iter().map(|name| name.as_str()).collect::<Vec<_>>());
    others.sort_unstable();
    let candidates = scope.iter().map(|(name, _)| name.as_str()).chain(others).take(MOST_CANDIDATES);
    let hint = nearest(name.as_str(), candidates)
        .map_or_else(|| format!("assign it first, or use --set {name}=3"), |meant| format!("did you mean `{meant}`?"));
    let message = format!("nothing assigns, binds or sets `{name}`, so it is a location that stays 0");
    Some(Diagnostic::new(DiagnosticKind::Warning, tree.span(*id), message).hint(hint))
}
