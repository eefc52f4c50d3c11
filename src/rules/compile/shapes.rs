//! Parses the shapes of subsets and contexts, and the defaults of maps, and adds them to the grammar.

use super::declare::Unparsed;
use super::reader::Reader;
use crate::kernel::syntax::Parsed;
use crate::rules::file::Passage;
use crate::rules::parser::Parser;
use crate::rules::syntax::{Computed, Grammar, Head, Pattern, SortId, SortKind};

const MOST_SHAPES: usize = 2_000;

pub fn complete(grammar: &mut Grammar, parser: &Parser, unparsed: &Unparsed) -> Parsed<()> {
    for (id, passages) in &unparsed.shapes {
        if let SortKind::Subset { base, .. } = grammar.sort(*id).kind {
            grammar.sorts[id.index()].shapes = read(grammar, parser, passages, base, false)?;
        } else {
            let ((made, shapes), sort) = (read_context(grammar, parser, passages)?, &mut grammar.sorts[id.index()]);
            (sort.kind, sort.shapes) = (SortKind::Context(Some(made)), shapes);
        }
    }
    for (id, passages) in &unparsed.shapes {
        grammar.sorts[id.index()].shapes = flattened(grammar, *id, &passages[0])?;
    }
    grammar.sort_ids().for_each(|id| register_subset(grammar, id));
    for (id, passage) in &unparsed.defaults {
        let value = grammar.sort(*id).map().map_or(*id, |map| map.value);
        let term = Reader::new(grammar, parser).term(passage, value)?.instantiate(grammar, &mut |_| None);
        let not_constant = || passage.error("a default can't have a metavariable").hint("write a term, such as `0`");
        if let SortKind::Map(map) = &mut grammar.sorts[id.index()].kind {
            map.default = Some(term.ok_or_else(not_constant)?);
        }
    }
    Ok(())
}

fn read(grammar: &Grammar, parser: &Parser, texts: &[Passage], sort: SortId, is_context: bool) -> Parsed<Vec<Pattern>> {
    let mut shapes = Vec::new();
    for passage in texts {
        for mut reader in Reader::new(grammar, parser).for_each_sign([passage])? {
            reader.reads_context = is_context;
            let shape = reader.term(passage, sort)?;
            // The `F` of `F[E]` looks like a gap, but its hole is filled.
            let gaps = shape.descendants().filter(|part| part.is_gap(grammar)).count();
            if is_context && gaps != 1 + shape.descendants().filter(|part| is_plug(part)).count() {
                let error = passage.error("each shape of a context needs exactly one hole");
                return Err(error.hint("write `□`, or the context's letter, in one place"));
            }
            if !shape.descendants().all(|part| part.computed().is_none() || (is_context && is_plug(part))) {
                let error = passage.error("a shape can't hold a substitution or a map's entries");
                return Err(error.hint("write a metavariable there"));
            }
            shapes.push(shape);
        }
    }
    Ok(shapes)
}

/// Uses the first sort that can read all the shapes. If none can, it reports the error that is furthest into the text.
fn read_context(grammar: &Grammar, parser: &Parser, texts: &[Passage]) -> Parsed<(SortId, Vec<Pattern>)> {
    let mut errors = Vec::new();
    for sort in grammar.sort_ids().filter(|id| grammar.sort(*id).has_declared_forms()) {
        match read(grammar, parser, texts, sort, true) {
            Ok(shapes) => return Ok((sort, shapes)),
            Err(error) => errors.push(error),
        }
    }
    let no_sort = || texts[0].error("there is no sort for this context to stand in").hint("declare one with forms");
    Err(errors.into_iter().rev().max_by_key(|error| error.span.map(|span| span.start())).unwrap_or_else(no_sort))
}

fn is_plug(pattern: &Pattern) -> bool {
    matches!(pattern.computed(), Some(Computed::Plug { .. }))
}

/// Expands each shape that is only the letter of a subset or a context, and each `F[E]`, into the shapes that it means.
fn flattened(grammar: &Grammar, id: SortId, place: &Passage) -> Parsed<Vec<Pattern>> {
    let (mut flat, mut seen) = (Vec::new(), vec![id]);
    let mut pending: Vec<_> = grammar.sort(id).shapes.iter().rev().cloned().collect();
    let recursive = || place.error("only a context without recursion can be filled in a shape");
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
                    let filled = frame.plugged(inner).ok_or_else(|| recursive().hint("write its shapes out here"))?;
                    pending.push(shape.replaced(&path, filled));
                }
            }
            _ => flat.push(shape),
        }
    }
    Err(place.error("this sort passes the limit of 2,000 shapes").hint("use fewer"))
}

/// Copies each shape of a subset to its form, so that a node can find its subsets as it is built.
fn register_subset(grammar: &mut Grammar, id: SortId) {
    let Some(bit) = grammar.sort(id).subset() else { return };
    for shape in grammar.sort(id).shapes.clone() {
        let takes_all = shape.parts().iter().all(Pattern::matches_anything) && shape.head() != Some(Head::INTEGER);
        let heads_of_sort = shape.var().into_iter().flat_map(|var| grammar.sort(var.sort).each_head());
        for head in Vec::from_iter(heads_of_sort.chain(shape.head())) {
            grammar.sorts[id.index()].heads.grow_and_insert(head.index());
            let form = &mut grammar.forms[head.index()];
            if takes_all { form.subsets |= bit } else { form.shapes.push((bit, shape.clone())) }
        }
    }
}
