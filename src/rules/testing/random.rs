//! Random terms of a sort, from a few names and small numbers.

use fastrand::Rng;

use crate::kernel::data::Name;
use crate::rules::grammar::{Grammar, Head, Role, SortId, SortKind};
use crate::rules::pattern::{Pattern, Var};
use crate::rules::term::{Map, Origin, Term};

const NUMBERS: [i64; 8] = [0, 1, 2, 0, 1, -1, 3, 5];
const ENDLESS: usize = usize::MAX / 2;

pub struct Stock<'a> {
    grammar: &'a Grammar,
    /// By sort: the least depth of its terms, and the names that it has.
    depths: Vec<usize>,
    names: Vec<Vec<Term>>,
}

/// A way to start a term of some sort.
#[derive(Clone, Copy)]
enum Way<'a> {
    Head(Head),
    Shape(&'a Pattern),
}

impl<'a> Stock<'a> {
    pub fn new(grammar: &'a Grammar) -> Stock<'a> {
        let names = grammar.sort_ids().map(|id| names(grammar, id)).collect();
        let mut stock = Stock { grammar, depths: vec![ENDLESS; grammar.sorts.len()], names };
        loop {
            let depths: Vec<_> = grammar
                .sort_ids()
                .map(|id| stock.ways(id).map(|way| stock.depth(way)).min().unwrap_or(ENDLESS))
                .collect();
            if depths == stock.depths {
                return stock;
            }
            stock.depths = depths;
        }
    }

    /// `None` if the sort has no finite term.
    pub fn term(&self, rng: &mut Rng, sort: SortId, size: usize) -> Option<Term> {
        let least = Some(self.depths[sort.index()]).filter(|least| *least < ENDLESS)?;
        let (wants_parts, finite) = (size > 0 && rng.usize(..=size) > 0, |way: &Way| self.depth(*way) < ENDLESS);
        let is_fit =
            |way: &Way| if size == 0 { self.depth(*way) == least } else { !wants_parts || self.depth(*way) > least };
        let fit: Vec<_> = self.ways(sort).filter(finite).filter(is_fit).collect();
        match rng.choice(fit).or_else(|| self.ways(sort).find(finite))? {
            Way::Shape(shape) => {
                let each = size.saturating_sub(1) / shape.vars().count().max(1);
                instance(self.grammar, shape, &mut |var| self.term(rng, var.sort, each))
            }
            Way::Head(head) => self.with_head(rng, sort, head, size),
        }
    }

    pub fn names(&self, sort: SortId) -> &[Term] {
        &self.names[self.grammar.sort(self.grammar.base(sort)).variables.unwrap_or(sort).index()]
    }

    fn with_head(&self, rng: &mut Rng, sort: SortId, head: Head, size: usize) -> Option<Term> {
        let (grammar, nowhere) = (self.grammar, Origin::default());
        Some(match (head, grammar.map_sort(head)) {
            (Head::INTEGER, _) => Term::Int(nowhere, rng.choice(NUMBERS)?),
            (Head::NAME, _) => rng.choice(self.names(sort))?.clone(),
            (_, Some(map)) => {
                let entry = |rng: &mut Rng| self.term(rng, map.key, 0).zip(self.term(rng, map.value, size / 2));
                Map::of(grammar, head, (0..rng.usize(..=size.min(3))).map_while(|_| entry(rng))).term(0)
            }
            _ => {
                let parts = &grammar.form(head).parts;
                let count = parts.iter().filter(|part| part.role == Role::Term).count().max(1);
                let parts = parts.iter().map(|part| self.term(rng, part.sort, size.saturating_sub(1) / count));
                Term::node(grammar, head, parts.collect::<Option<_>>()?, nowhere)
            }
        })
    }

    fn ways(&self, id: SortId) -> impl Iterator<Item = Way<'a>> + use<'a> {
        let sort = self.grammar.sort(id);
        sort.shapes.iter().map(Way::Shape).chain(sort.each_head().filter(|_| sort.shapes.is_empty()).map(Way::Head))
    }

    fn depth(&self, way: Way) -> usize {
        let deepest = match way {
            Way::Head(head) => self.grammar.form(head).parts.iter().map(|part| self.depths[part.sort.index()]).max(),
            Way::Shape(Pattern::Var(var)) => return self.depths[var.sort.index()],
            Way::Shape(shape) => shape.vars().map(|var| self.depths[var.sort.index()]).max(),
        };
        deepest.map_or(0, |deepest| (deepest + 1).min(ENDLESS))
    }
}

/// The shape, with what `fill` gives for each metavariable.
pub fn instance(grammar: &Grammar, shape: &Pattern, fill: &mut dyn FnMut(Var) -> Option<Term>) -> Option<Term> {
    match shape {
        Pattern::Var(var) => fill(*var),
        Pattern::Literal(term) => Some(term.clone()),
        Pattern::Form(form) => {
            let parts = form.parts.iter().map(|part| instance(grammar, part, fill)).collect::<Option<_>>()?;
            Some(Term::node(grammar, form.head, parts, Origin::default()))
        }
        Pattern::Computed(_) => None,
    }
}

/// So few that they often shadow each other. They are the sort's own letters, which are no keywords.
fn names(grammar: &Grammar, id: SortId) -> Vec<Term> {
    if !matches!(grammar.sort(id).kind, SortKind::Name) {
        return Vec::new();
    }
    let first = grammar.sort(id).letter.as_str();
    let other = grammar
        .letters
        .iter()
        .filter(|(letter, sort)| **sort == id && *letter != first)
        .map(|(letter, _)| letter.clone())
        .max();
    let name = |name: &str| Term::Name(Origin::default(), grammar.word(Name::new(name)));
    vec![name(first), name(&other.unwrap_or(format!("{first}1")))]
}
