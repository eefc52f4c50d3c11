//! Reports the mistakes that the grammar accepts, or that it can't explain.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::data::{Env, Locations, Name};
use crate::kernel::semantics::Settings;
use crate::kernel::syntax::{
    Diagnostic, DiagnosticKind, Id, Node, Override, Parsed, Source, Span, Tree, end_of_code, nearest,
};
use crate::lang::l2::GRAMMAR;
use crate::lang::l2::syntax::Expr;
use crate::lang::shared::compound::{Selector, Shape};

const MOST_CANDIDATES: usize = 1_000;

/// Returns a better error if the text fails only because it uses a word both as a keyword and as a name.
pub fn keyword_as_name(source: &Source, overrides: &[Override]) -> Option<Diagnostic> {
    let span = overrides.iter().find_map(|each| match *each {
        Override::Name(span) if ["match", "try", "with", "for"].contains(&source.slice(span)) => Some(span),
        _ => None,
    })?;
    GRAMMAR.parse(source, &[]).ok()?;
    let message = format!("`{}` is a name here, so it can't be a keyword where that is in scope", source.slice(span));
    Some(Diagnostic::syntax(span, message).hint("rename the variable or the location"))
}

/// A location can't be renamed in print, as a variable is, so it may not be spelled like a word that a run can print.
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

/// Without `do`, the parser takes all that follows `while` for the test. `statement` is the first part of that.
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

/// A name that is only read with `!` is a location that stays 0. It is probably a typing error, so it gets a warning.
pub fn unassigned_location(
    tree: &Tree<Expr>,
    free: &FxHashMap<Id, Name>,
    reads: &[(Id, Env<Name>)],
    settings: &Settings,
) -> Option<Diagnostic> {
    let read: FxHashSet<Id> = reads.iter().map(|(id, _)| *id).collect();
    let otherwise_used = free.iter().filter(|(id, _)| !read.contains(id)).map(|(_, name)| *name);
    let known: FxHashSet<Name> = otherwise_used.chain(settings.given()).collect();
    let (id, scope) = reads.iter().find(|(id, _)| !known.contains(&free[id]))?;
    let (name, mut others) = (free[id], known.iter().map(|name| name.as_str()).collect::<Vec<_>>());
    others.sort_unstable();
    let candidates = scope.iter().map(|(name, _)| name.as_str()).chain(others).take(MOST_CANDIDATES);
    let hint = nearest(name.as_str(), candidates)
        .map_or_else(|| format!("assign it first, or use --set {name}=3"), |meant| format!("did you mean `{meant}`?"));
    let message = format!("nothing assigns, binds or sets `{name}`, so it is a location that stays 0");
    Some(Diagnostic::new(DiagnosticKind::Warning, tree.span(*id), message).hint(hint))
}
