//! Makes random terms of a sort, from a few names and small numbers.

use fastrand::Rng;

use crate::kernel::data::Name;
use crate::rules::syntax::{Grammar, Head, Map, Origin, Pattern, Role, SortId, Term};

const NUMBERS: [i64; 8] = [0, 1, 2, 0, 1, -1, 3, 5];
const MOST_ENTRIES: usize = 3;
/// The depth of a sort that has no finite term.
const INFINITE: usize = usize::MAX / 2;

pub struct RandomTerms<'a> {
    grammar: &'a Grammar,
    /// For each sort, the least depth of its terms.
    depths: Vec<usize>,
    /// For each sort of names, the names to choose from.
    names: Vec<Vec<Term>>,
}

/// One way to start a term of some sort.
#[derive(Clone, Copy)]
enum Alternative<'a> {
    Head(Head),
    Shape(&'a Pattern),
}

impl<'a> RandomTerms<'a> {
    pub fn new(grammar: &'a Grammar) -> RandomTerms<'a> {
        let names = grammar.sort_ids().map(|id| names(grammar, id)).collect();
        let mut random = RandomTerms { grammar, depths: vec![INFINITE; grammar.sorts.len()], names };
        loop {
            let least = |id| random.alternatives(id).map(|own| random.depth(own)).min().unwrap_or(INFINITE);
            let depths: Vec<_> = grammar.sort_ids().map(least).collect();
            if depths == random.depths {
                return random;
            }
            random.depths = depths;
        }
    }

    /// Returns `None` if the sort has no finite term.
    pub fn term(&self, rng: &mut Rng, sort: SortId, size: usize) -> Option<Term> {
        let least = Some(self.depths[sort.index()]).filter(|least| *least < INFINITE)?;
        let wants_parts = size > 0 && rng.usize(..=size) > 0;
        let suits = |depth| if size == 0 { depth == least } else { !wants_parts || depth > least };
        let finite = || self.alternatives(sort).filter(|own| self.depth(*own) < INFINITE);
        match rng.choice(Vec::from_iter(finite().filter(|own| suits(self.depth(*own))))).or_else(|| finite().next())? {
            Alternative::Shape(shape) => {
                let share = size.saturating_sub(1) / shape.vars().count().max(1);
                shape.instantiate(self.grammar, &mut |var| self.term(rng, var.sort, share))
            }
            Alternative::Head(head) => self.with_head(rng, sort, head, size),
        }
    }

    fn with_head(&self, rng: &mut Rng, sort: SortId, head: Head, size: usize) -> Option<Term> {
        let (grammar, parts) = (self.grammar, &self.grammar.form(head).parts);
        Some(match (head, grammar.map_sort(head)) {
            (Head::INTEGER, _) => Term::Int(Origin::NOWHERE, rng.choice(NUMBERS)?),
            (Head::NAME, _) => {
                rng.choice(&self.names[grammar.sort(grammar.base(sort)).variables.unwrap_or(sort).index()])?.clone()
            }
            (_, Some(map)) => {
                let entry = |rng: &mut Rng| self.term(rng, map.key, 0).zip(self.term(rng, map.value, size / 2));
                Map::of(grammar, head, (0..rng.usize(..=size.min(MOST_ENTRIES))).map_while(|_| entry(rng))).into_term()
            }
            _ => {
                let share = size.saturating_sub(1) / parts.iter().filter(|part| part.role == Role::Term).count().max(1);
                let parts = parts.iter().map(|part| self.term(rng, part.sort, share));
                Term::node(grammar, head, parts.collect::<Option<_>>()?, Origin::NOWHERE)
            }
        })
    }

    fn alternatives(&self, id: SortId) -> impl Iterator<Item = Alternative<'a>> + use<'a> {
        let sort = self.grammar.sort(id);
        let heads = sort.each_head().filter(|_| sort.shapes.is_empty());
        sort.shapes.iter().map(Alternative::Shape).chain(heads.map(Alternative::Head))
    }

    fn depth(&self, alternative: Alternative) -> usize {
        let depth = |sort: SortId| self.depths[sort.index()];
        let deepest = match alternative {
            Alternative::Head(head) => self.grammar.form(head).parts.iter().map(|part| depth(part.sort)).max(),
            Alternative::Shape(Pattern::Var(var)) => return depth(var.sort),
            Alternative::Shape(shape) => shape.vars().map(|var| depth(var.sort)).max(),
        };
        deepest.map_or(0, |deepest| (deepest + 1).min(INFINITE))
    }
}

/// With only two names, binders often shadow each other. They are the sort's letters, which are never keywords.
fn names(grammar: &Grammar, id: SortId) -> Vec<Term> {
    if !grammar.sort(id).is_name() {
        return Vec::new();
    }
    let first = grammar.sort(id).letter.as_str();
    let others = grammar.letters.iter().filter(|(letter, sort)| **sort == id && *letter != first);
    let second = others.map(|(letter, _)| letter.clone()).max().unwrap_or(format!("{first}1"));
    vec![grammar.name(Name::new(first)), grammar.name(Name::new(second))]
}
