//! The values of the metavariables in Fun's rules, for a derivation and for a reduction.

use super::print::{self, Printer, symbol};
use super::sugar::Prepared;
use super::syntax::Strategy::{ByName, ByValue};
use super::syntax::{Expr, Substitution, Term};
use crate::kernel::semantics::Letters;
use crate::kernel::syntax::Id;
use crate::kernel::text::Phrase;

/// A construct with more parts than this gets no values, because finding them would slow the screen down.
const MOST_PARTS: usize = 64;

pub fn is_too_wide(expr: &Expr) -> bool {
    match expr {
        Expr::Tuple(parts) | Expr::SumCase(_, parts) => parts.len() > MOST_PARTS,
        Expr::Let(definitions, _) | Expr::LetRec { definitions, .. } => definitions.len() > MOST_PARTS,
        _ => false,
    }
}

/// Sets the metavariables for the first and the last of a list of parts, as in `e₁, …, eₙ`.
pub fn set_ends(letters: &mut Letters, [first, last]: [&'static str; 2], parts: &[Phrase]) {
    letters.set(first, parts.first().cloned());
    if let [_, .., part] = parts {
        letters.set(last, part.clone());
    }
}

/// Sets the metavariables for the parts of a construct, as in `e₁ bop e₂`.
pub fn of_construct(expr: &Expr, parts: Vec<Phrase>, letters: &mut Letters) {
    let number = |n: usize| Phrase::atom(n.to_string().into());
    let spellings = match expr {
        Expr::Int(_) => "n",
        Expr::Bool(_) => "b",
        Expr::Var(_) => "x",
        Expr::Op(op, ..) => {
            letters.set("bop", Phrase::atom(symbol(*op).into()));
            "e₁ e₂"
        }
        Expr::App(..) | Expr::Cons(..) | Expr::If(..) => "e₁ e₂ e₃",
        Expr::ListCase(..) => "e e₁ e₂",
        Expr::Fn(..) => "p e",
        Expr::Project(_, k) | Expr::Inject(k, _) => {
            letters.set("k", number(*k));
            "e"
        }
        Expr::Tuple(_) => {
            letters.set("n", number(parts.len()));
            return set_ends(letters, ["e₁", "eₙ"], &parts);
        }
        Expr::SumCase(_, branches) => {
            letters.set("n", number(branches.len()));
            set_ends(letters, ["e₁", "eₙ"], &parts[1..]);
            "e"
        }
        Expr::Let(..) | Expr::LetRec { .. } => {
            let (patterns, values) = split_definitions(&parts);
            set_ends(letters, ["p₁", "pₙ"], &patterns);
            set_ends(letters, ["e₁", "eₙ"], &values);
            return letters.set("e", parts.last().cloned());
        }
        Expr::Neg(_) | Expr::Not(_) | Expr::Rec(_) | Expr::Nil | Expr::Free(_) => "e",
    };
    letters.set_each(spellings, parts);
}

/// The patterns and the values among the parts of a `let`.
fn split_definitions(parts: &[Phrase]) -> (Vec<Phrase>, Vec<Phrase>) {
    parts.as_chunks().0.iter().map(|[p, e]| (p.clone(), e.clone())).unzip()
}

/// A construct that is being evaluated, with the results of the parts that are already evaluated.
pub struct Evaluating<'a> {
    pub program: &'a Prepared,
    pub printer: &'a Printer,
    pub id: Id,
    pub s: &'a Substitution,
    pub results: &'a [Term],
}

impl Evaluating<'_> {
    /// The metavariables of a big-step rule. `result` is the result of the conclusion, once that is known.
    pub fn in_derivation(&self, result: Option<&Term>) -> Letters {
        if is_too_wide(&self.program.fun.tree[self.id]) {
            return Letters::default();
        }
        let (mut letters, parts) = (self.of_sugar(), self.printer.parts(self.id, self.s));
        let (inside, found) = (self.inside(), self.results.iter().map(|z| self.printer.term(z)));
        let of_result = match (&self.program.fun.tree[self.id], self.program.strategy) {
            (Expr::Op(op, ..), _) => {
                letters.set_each("e e′", parts.clone());
                letters.set_each(if op.is_logical() { "b₁ b₂" } else { "i₁ i₂" }, found);
                ""
            }
            (Expr::Neg(_) | Expr::Not(_) | Expr::If(..), _) => {
                letters.set_each("i b", found.take(1).flat_map(|z| [z.clone(), z]));
                "z"
            }
            (Expr::App(..), _) => {
                letters.set_each("e e′ v ê", parts.iter().cloned().chain(inside));
                letters.set_each("_ z′", found);
                "z"
            }
            (Expr::Cons(..), _) => {
                letters.set_each("e e′ z z′", parts.iter().cloned().chain(found));
                ""
            }
            (Expr::Tuple(all), _) => {
                let found: Vec<_> = found.collect();
                let known = if found.len() == all.len() { &found } else { &found[..found.len().min(1)] };
                set_ends(&mut letters, ["z₁", "zₙ"], known);
                ""
            }
            (Expr::Project(_, k), strategy) => {
                letters.set(if strategy == ByValue { "zₖ" } else { "eₖ" }, inside.get(k - 1).cloned());
                "z"
            }
            (Expr::SumCase(..), strategy) => {
                self.set_branch(&mut letters, &parts);
                letters.set_each(if strategy == ByValue { "z" } else { "e′" }, inside);
                if strategy == ByValue { "z′" } else { "z" }
            }
            (Expr::ListCase(..), ByValue) if inside.len() > 1 => {
                letters.set_each("z z′", inside);
                "z″"
            }
            (Expr::ListCase(..), _) => {
                letters.set_each("e′ e″", inside);
                "z"
            }
            _ => "z",
        };
        letters.set_each(of_result, result.map(|z| self.printer.term(z)));
        of_construct(&self.program.fun.tree[self.id], parts, &mut letters);
        letters
    }

    /// The metavariables of a small-step rule, and the redex with its parts tied to them.
    pub fn in_reduction(&self) -> (Letters, Phrase) {
        let (expr, mut letters) = (&self.program.fun.tree[self.id], self.of_sugar());
        let mut results = self.results.iter().map(|z| self.printer.term(z));
        let mut parts: Vec<_> =
            self.printer.parts(self.id, self.s).into_iter().map(|part| results.next().unwrap_or(part)).collect();
        let plain = parts.clone();
        let (of_first, of_parts) = match (expr, self.program.strategy) {
            (Expr::Op(op, ..), ByName) if op.is_logical() => ("", "e e′"),
            (Expr::Op(op, ..), _) => ("", if op.is_logical() { "b₁ b₂" } else { "i₁ i₂" }),
            (Expr::Neg(_), _) => ("", "i"),
            (Expr::Not(_), ByValue) => ("", "b"),
            (Expr::Not(_) | Expr::Rec(_), _) => ("", "e"),
            (Expr::If(..), _) => ("", "_ e₂ e₃"),
            (Expr::App(..), ByValue) => ("v e", "_ z"),
            (Expr::App(..), ByName) => ("v e", "_ e′"),
            (Expr::ListCase(..), ByValue) => ("z z′", "_ e₁ e₂"),
            (Expr::ListCase(..), ByName) => ("e e′", "_ e₁ e₂"),
            (Expr::SumCase(..), strategy) => {
                self.set_branch(&mut letters, &parts);
                (if strategy == ByValue { "z" } else { "e" }, "")
            }
            (Expr::Project(_, k), strategy) => {
                letters.set(if strategy == ByValue { "zₖ" } else { "eₖ" }, self.inside().get(k - 1).cloned());
                ("", "")
            }
            _ => ("", ""),
        };
        if let (Some(Term::Code(first, _)), Some(part), false) =
            (self.results.first(), parts.first_mut(), of_first.is_empty())
            && !matches!(self.program.fun.tree[*first], Expr::Nil)
        {
            *part = part.clone().written_as(self.printer.assemble(*first, letters.tie_each(of_first, self.inside())));
        }
        let redex = self.printer.assemble(self.id, letters.tie_each(of_parts, parts));
        of_construct(expr, plain, &mut letters);
        (letters, redex.grouped())
    }

    /// The parts of the first result.
    fn inside(&self) -> Vec<Phrase> {
        match self.results.first() {
            Some(Term::Code(id, s)) => self.printer.parts(*id, s),
            _ => Vec::new(),
        }
    }

    fn set_branch(&self, letters: &mut Letters, parts: &[Phrase]) {
        let tag = match self.results.first() {
            Some(Term::Code(id, _)) if let Expr::Inject(k, _) = self.program.fun.tree[*id] => Some(k),
            _ => None,
        };
        letters.set("k", tag.map(|k| Phrase::atom(k.to_string().into())));
        letters.set("eₖ", tag.and_then(|k| parts.get(k).cloned()));
    }

    /// The metavariables of sugar and of `letrec`, which are the same in both kinds of rule.
    fn of_sugar(&self) -> Letters {
        let (mut letters, parts) = (Letters::default(), || self.printer.parts(self.id, self.s));
        match (&self.program.fun.tree[self.id], self.program.strategy) {
            // Several definitions make one tuple.
            (Expr::LetRec { .. }, ByName) => {
                let (patterns, values) = split_definitions(&parts());
                letters.set_each("p e₁", [patterns, values].map(print::one_or_tuple));
            }
            (Expr::LetRec { definitions, body, is_unfolded }, ByValue) => {
                let (inner, for_values, outer) = self.printer.letrec(definitions, *body, *is_unfolded, self.s);
                let ends = [("v₁ u₁ e₁", definitions.first()), ("vₙ uₙ eₙ", definitions[1..].last())];
                for (spellings, definition) in ends {
                    let Some(&(name, function)) = definition else { continue };
                    let parts = [inner.pattern(name)].into_iter().chain(for_values.parts(function, &outer));
                    letters.set_each(spellings, parts);
                }
            }
            (Expr::Fn(pattern, _), _) if let Expr::Tuple(all) = &self.program.fun.tree[*pattern] => {
                set_ends(&mut letters, ["p₁", "pₙ"], &all.iter().map(|p| self.printer.pattern(*p)).collect::<Vec<_>>());
            }
            _ => {}
        }
        letters
    }
}
