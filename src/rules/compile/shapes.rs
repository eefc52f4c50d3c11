//! Reads the shapes of subsets and contexts, and the defaults of maps, into the grammar.

use super::reader::Reader;
use crate::kernel::syntax::Parsed;
use crate::rules::file::Passage;
use crate::rules::grammar::{Grammar, Head, Shapes, SortId, SortKind};
use crate::rules::parser::Parser;
use crate::rules::pattern::{Computed, Pattern};
use crate::rules::term::{Origin, Term};

const MOST_SHAPES: usize = 2_000;

pub fn complete(grammar: &mut Grammar, parser: &Parser, later: &Shapes) -> Parsed<()> {
    for (id, passages) in &later.shapes {
        let shapes = match grammar.sort(*id).kind {
            SortKind::Subset { base, .. } => read(grammar, parser, passages, base, false)?,
            _ => {
                let (made, shapes) = read_context(grammar, parser, passages)?;
                grammar.sorts[id.index()].kind = SortKind::Context(Some(made));
                shapes
            }
        };
        grammar.sorts[id.index()].shapes = shapes;
    }
    for (id, passages) in &later.shapes {
        grammar.sorts[id.index()].shapes = flattened(grammar, *id, &passages[0])?;
    }
    grammar.sort_ids().for_each(|id| register(grammar, id));
    for (id, passage) in &later.defaults {
        let value = grammar.sort(*id).map().map_or(*id, |map| map.value);
        let pattern = Reader::each(grammar, parser, &[], [])?.remove(0).term(passage, value)?;
        let term = constant(grammar, &pattern)
            .ok_or_else(|| passage.error("a default can't have a metavariable").hint("write a term, such as `0`"))?;
        if let SortKind::Map(map) = &mut grammar.sorts[id.index()].kind {
            map.default = Some(term);
        }
    }
    Ok(())
}

fn read(
    grammar: &Grammar,
    parser: &Parser,
    passages: &[Passage],
    sort: SortId,
    is_context: bool,
) -> Parsed<Vec<Pattern>> {
    let mut shapes = Vec::new();
    for passage in passages {
        for mut reader in Reader::each(grammar, parser, &[], [passage])? {
            reader.reads_context = is_context;
            let shape = reader.term(passage, sort)?;
            let holes = shape.descendants().filter(|own| is_gap(grammar, own)).count()
                - shape.descendants().filter(|own| is_plug(own)).count();
            if is_context && holes != 1 {
                return Err(passage
                    .error("each shape of a context needs exactly one hole")
                    .hint("write `□`, or the context's letter, in one place"));
            }
            if !shape.descendants().all(|own| own.computed().is_none() || (is_context && is_plug(own))) {
                return Err(passage
                    .error("a shape can't hold a substitution or a map's entries")
                    .hint("write a metavariable there"));
            }
            shapes.push(shape);
        }
    }
    Ok(shapes)
}

/// By the first sort that reads all its shapes. Otherwise the error is that of the one that gets furthest.
fn read_context(grammar: &Grammar, parser: &Parser, passages: &[Passage]) -> Parsed<(SortId, Vec<Pattern>)> {
    let candidates = grammar
        .sort_ids()
        .filter(|id| matches!(grammar.sort(*id).kind, SortKind::Forms) && grammar.sort(*id).place.is_some());
    let mut errors = Vec::new();
    for sort in candidates {
        match read(grammar, parser, passages, sort, true) {
            Ok(shapes) => return Ok((sort, shapes)),
            Err(error) => errors.push(error),
        }
    }
    let furthest = errors.into_iter().rev().max_by_key(|error| error.span.map(|span| span.start()));
    Err(furthest.unwrap_or_else(|| {
        passages[0].error("there is no sort for this context to stand in").hint("declare one with forms")
    }))
}

/// The hole, or the inner context that has it.
pub fn is_gap(grammar: &Grammar, pattern: &Pattern) -> bool {
    pattern.head() == Some(Head::HOLE) || pattern.var().is_some_and(|var| grammar.sort(var.sort).is_context())
}

fn is_plug(pattern: &Pattern) -> bool {
    matches!(pattern.computed(), Some(Computed::Plug { .. }))
}

/// With no shape that is only the letter of a subset or a context, and no `F[E]`.
fn flattened(grammar: &Grammar, id: SortId, place: &Passage) -> Parsed<Vec<Pattern>> {
    let (mut flat, mut seen) = (Vec::new(), vec![id]);
    let mut pending: Vec<_> = grammar.sort(id).shapes.iter().rev().cloned().collect();
    for _ in 0..MOST_SHAPES {
        let Some(shape) = pending.pop() else { return Ok(flat) };
        let plug = shape.path_to(&is_plug).and_then(|path| Some((shape.at(&path)?.computed()?, path)));
        match (shape.var().filter(|var| !grammar.sort(var.sort).shapes.is_empty()), plug) {
            (Some(var), _) if seen.contains(&var.sort) => {}
            (Some(var), _) => {
                seen.push(var.sort);
                pending.extend(grammar.sort(var.sort).shapes.iter().rev().cloned());
            }
            (None, Some((Computed::Plug { context: Pattern::Var(context), inner }, path))) => {
                for frame in grammar.sort(context.sort).shapes.iter().rev() {
                    let hole = frame.path_to(&|own| own.head() == Some(Head::HOLE)).ok_or_else(|| {
                        place
                            .error("only a context without recursion can be filled in a shape")
                            .hint("write its shapes out here")
                    })?;
                    pending.push(shape.replaced(&path, frame.replaced(&hole, inner.clone())));
                }
            }
            _ => flat.push(shape),
        }
    }
    Err(place.error("this sort passes the limit of 2,000 shapes").hint("use fewer"))
}

/// Tells each form of the subset's shapes, so that a node can find its subsets as it is made.
fn register(grammar: &mut Grammar, id: SortId) {
    let Some(bit) = grammar.sort(id).subset() else { return };
    for shape in grammar.sort(id).shapes.clone() {
        let heads: Vec<_> = shape
            .var()
            .map_or_else(|| shape.head().into_iter().collect(), |var| grammar.sort(var.sort).each_head().collect());
        for head in heads {
            grammar.sorts[id.index()].heads.grow_and_insert(head.index());
            let takes_all = shape.parts().iter().all(|part| part.var().is_some_and(|var| !var.is_narrow))
                && shape.head() != Some(Head::INTEGER);
            let form = &mut grammar.forms[head.index()];
            if takes_all { form.subsets |= bit } else { form.shapes.push((bit, shape.clone())) }
        }
    }
}

fn constant(grammar: &Grammar, pattern: &Pattern) -> Option<Term> {
    match pattern {
        Pattern::Literal(term) => Some(term.clone()),
        Pattern::Form(shape) => {
            let parts = shape.parts.iter().map(|part| constant(grammar, part)).collect::<Option<_>>()?;
            Some(Term::node(grammar, shape.head, parts, Origin::default()))
        }
        _ => None,
    }
}
