//! Reads the lines of one rule or property, which share their metavariables.

use crate::kernel::data::{Int, Name, Op};
use crate::kernel::syntax::{Diagnostic, Parsed};
use crate::rules::file::Passage;
use crate::rules::grammar::{Grammar, Head, SortId, SortKind, is_in_word};
use crate::rules::parser::{Action, Node, Parser, Start, Syntax, Terminal, Text, Tree};
use crate::rules::pattern::{Computed, Pattern, Var};
use crate::rules::rule::{Claim, Expression, Premise};
use crate::rules::term::{Map, Origin, Term};

/// Patterns are walked by plain recursion, and this keeps that shallow.
const LONGEST_LINE: usize = 1_500;
const MOST_EXPANSIONS: usize = 500;

pub struct Reader<'a> {
    pub grammar: &'a Grammar,
    parser: &'a Parser,
    /// The form of each judgement.
    judgements: &'a [Head],
    pub signs: Vec<(Name, Name)>,
    /// The metavariable of each slot.
    pub letters: Vec<Name>,
    pub reads_context: bool,
}

impl<'a> Reader<'a> {
    /// One for each choice of the signs that the passages' `op`s stand for.
    pub fn each<'b>(
        grammar: &'a Grammar,
        parser: &'a Parser,
        judgements: &'a [Head],
        passages: impl IntoIterator<Item = &'b Passage>,
    ) -> Parsed<Vec<Reader<'a>>> {
        let mut choices = vec![Vec::<(Name, Name)>::new()];
        for (word, (sort, spelling)) in passages.into_iter().flat_map(|passage| metavariables(grammar, passage)) {
            if let SortKind::Signs(signs) = &grammar.sort(sort).kind
                && choices.iter().flatten().all(|(known, _)| *known != spelling)
            {
                choices = choices
                    .iter()
                    .flat_map(|chosen| signs.iter().map(|sign| [&chosen[..], &[(spelling, *sign)]].concat()))
                    .collect();
            }
            if choices.len() > MOST_EXPANSIONS {
                return Err(word
                    .error("this stands for more than the limit of 500 rules")
                    .hint("use fewer `@each` signs in it"));
            }
        }
        Ok(choices
            .into_iter()
            .map(|signs| Reader { grammar, parser, judgements, signs, letters: Vec::new(), reads_context: false })
            .collect())
    }

    pub fn term(&mut self, passage: &Passage, sort: SortId) -> Parsed<Pattern> {
        self.read(passage, vec![Start::Term(self.grammar.base(sort))], |reader, tree| {
            reader.pattern(tree.root(), Some(sort))
        })
    }

    /// By the first of these judgements that reads it.
    pub fn judgement(&mut self, passage: &Passage, candidates: impl IntoIterator<Item = usize>) -> Parsed<Premise> {
        let starts =
            candidates.into_iter().map(|nth| Start::Term(self.grammar.form(self.judgements[nth]).sort)).collect();
        self.read(passage, starts, |reader, tree| {
            let pattern = reader.pattern(tree.root(), None)?;
            let judgement = reader.judgements.iter().position(|head| Some(*head) == pattern.head());
            let judgement = judgement.ok_or_else(|| {
                Diagnostic::syntax(tree.root().span(), "this is no judgement").hint("write one, or a `where`")
            })?;
            Ok(Premise { judgement, parts: pattern.parts().to_vec() })
        })
    }

    /// Where two judgements have one form, it is of the `usual` one.
    pub fn claim(&mut self, passage: &Passage, usual: Option<usize>) -> Parsed<Claim> {
        let Some(condition) = condition(passage) else {
            let read = self.judgement(passage, usual.into_iter().chain(0..self.judgements.len()));
            return read.map(Claim::Judgement).map_err(|error| match self.condition(passage) {
                Ok(_) => passage
                    .error("this is a side condition, and no judgement")
                    .hint(format!("write `where {}`", passage.text())),
                Err(_) => error,
            });
        };
        self.condition(&condition)
    }

    fn condition(&mut self, passage: &Passage) -> Parsed<Claim> {
        let grammar = self.grammar;
        let first = passage.text().trim_start_matches(['(', ' ']).split(|c| !is_in_word(c)).next().unwrap_or_default();
        let kind = grammar.metavariable(first).map(|(sort, _)| &grammar.sort(sort).kind);
        let calculates = kind
            .map_or(!first.starts_with(char::is_alphabetic) || ["true", "false", "not"].contains(&first), |kind| {
                matches!(kind, SortKind::Integer | SortKind::Boolean)
            });
        let calculations = [Start::Truth, Start::Calculation].into_iter();
        let equalities = grammar.sort_ids().filter(|id| grammar.base(*id) == *id).map(Start::Equality);
        let rest: Vec<_> = if calculates {
            calculations.chain(equalities).collect()
        } else {
            equalities.chain(calculations).collect()
        };
        self.read(passage, [vec![Start::Condition], rest].concat(), |reader, tree| {
            let (root, mut part) = (tree.root(), |node| reader.pattern(node, None));
            Ok(match root.syntax() {
                Syntax::Branch(Action::Equality(is_denied), _) => {
                    let [left, right] = root.exactly();
                    Claim::Equal { sides: [part(left)?, part(right)?], is_denied }
                }
                Syntax::Branch(Action::HasValue(is_denied), _) => {
                    let [map, key, value] = root.exactly();
                    Claim::HasValue { map: part(map)?, key: part(key)?, value: part(value)?, is_denied }
                }
                Syntax::Branch(Action::InDomain(is_denied), _) => {
                    let [key, map] = root.exactly();
                    Claim::InDomain { key: part(key)?, map: part(map)?, is_denied }
                }
                Syntax::Branch(Action::IsFree(is_denied), _) => {
                    let [name, term] = root.exactly();
                    Claim::IsFree { name: part(name)?, term: part(term)?, is_denied }
                }
                _ => Claim::Holds(reader.expression(root)?),
            })
        })
    }

    /// The passage on one line, with its metavariables as they are printed.
    pub fn shown(&self, passage: &Passage) -> String {
        let (mut shown, mut offset) = (String::new(), passage.span.start());
        for (word, (_, spelling)) in metavariables(self.grammar, passage) {
            shown.extend([&passage.source.text()[offset..word.span.start()], spelling.as_str()]);
            offset = word.span.end();
        }
        shown += &passage.source.text()[offset..passage.span.end()];
        let lines = shown.lines().enumerate().filter(|(nth, line)| *nth == 0 || !line.trim_start().starts_with('#'));
        lines
            .flat_map(|(_, line)| line.split_whitespace())
            .map(|word| if word == "\"|\"" { "|" } else { word })
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn read<T>(
        &mut self,
        passage: &Passage,
        starts: Vec<Start>,
        build: impl FnOnce(&mut Self, &Tree) -> Parsed<T>,
    ) -> Parsed<T> {
        if passage.text().split_whitespace().flat_map(str::chars).count() > LONGEST_LINE {
            return Err(passage
                .error("this passes the limit of 1,500 characters")
                .hint("give a part of it a judgement of its own"));
        }
        let signs = self.signs.clone();
        let text = Text { source: &passage.source, span: passage.span, signs: &signs, is_context: self.reads_context };
        let tree = self.parser.parse(self.grammar, text, starts).map_err(|error| {
            error.hint_if_any(signs.first().map(|(letter, sign)| format!("here `{letter}` stands for `{sign}`")))
        });
        tree.and_then(|tree| build(self, &tree)).map_err(|error| error.in_file(&passage.source))
    }

    /// `place` is the sort of whatever can stand there, where that is known.
    fn pattern(&mut self, node: Node, place: Option<SortId>) -> Parsed<Pattern> {
        let (grammar, nowhere) = (self.grammar, Origin::default());
        let computed = |computed| Pattern::Computed(Box::new(computed));
        Ok(match node.syntax() {
            Syntax::Leaf(Terminal::Integer) => Pattern::Literal(Term::integer(node.integer()?, nowhere)),
            Syntax::Leaf(Terminal::Boolean(truth)) => Pattern::Literal(Term::boolean(truth, nowhere)),
            Syntax::Leaf(Terminal::Metavariable(sort)) => Pattern::Var(self.var(node, sort, place)?),
            Syntax::Branch(Action::Form(head), _) if grammar.form(head).parts.is_empty() => {
                Pattern::Literal(Term::Constant(head, nowhere))
            }
            Syntax::Branch(Action::Form(head), omitted) => {
                let mut written = node.children();
                let parts = grammar.form(head).parts.iter().enumerate().map(|(nth, part)| {
                    match grammar.sort(part.sort).map() {
                        Some(map) if omitted.contains(&nth) => Ok(Pattern::Literal(Map::empty(map.head).term(0))),
                        _ => self.pattern(written.next().expect("each other part is written"), Some(part.sort)),
                    }
                });
                Pattern::form(head, parts.collect::<Parsed<Vec<_>>>()?)
            }
            Syntax::Branch(Action::Negate(minus), _) => {
                let [operand] = node.exactly();
                Pattern::form(minus, [Pattern::Literal(Term::Int(nowhere, 0)), self.pattern(operand, None)?])
            }
            Syntax::Branch(Action::Map { head, .. }, _) => {
                let (older, entries) = node.map_parts();
                let mut map =
                    older.map_or(Ok(Pattern::Literal(Map::empty(head).term(0))), |older| self.pattern(older, None))?;
                for [key, value] in entries {
                    map = computed(Computed::Update {
                        map,
                        key: self.pattern(key, None)?,
                        value: self.pattern(value, None)?,
                    });
                }
                map
            }
            Syntax::Branch(Action::Substitution { sort, has_value_first }, _) => {
                let [first, second, body] = node.exactly();
                let (value, name) = if has_value_first { (first, second) } else { (second, first) };
                let (value, name, body) =
                    (self.pattern(value, None)?, self.pattern(name, None)?, self.pattern(body, Some(sort))?);
                let of_value = value.var().map(|var| grammar.base(var.sort)).unwrap_or(sort);
                let namespace = name.var().map_or(sort, |name| grammar.namespace(name.sort, of_value));
                computed(Computed::Substitution { value, name, body, namespace, sort })
            }
            Syntax::Branch(Action::Plug, _) => {
                let [context, inner] = node.exactly();
                let (context, inner) = (self.pattern(context, None)?, self.pattern(inner, None)?);
                self.require_place(node, &context, place)?;
                computed(Computed::Plug { context, inner })
            }
            _ => Pattern::Literal(Term::Hole),
        })
    }

    fn var(&mut self, node: Node, sort: SortId, place: Option<SortId>) -> Parsed<Var> {
        let grammar = self.grammar;
        let spelling = grammar.metavariable(node.text()).map_or(grammar.sort(sort).letter, |(_, spelling)| spelling);
        if grammar.sort(sort).is_context() && !self.reads_context && place.is_some_and(|place| place != sort) {
            let error =
                Diagnostic::syntax(node.span(), format!("`{spelling}` is a context, and a term must stand here"));
            return Err(error.hint(format!("put one in its hole, as in `{spelling}[e]`")));
        }
        let slot = self.letters.iter().position(|own| *own == spelling).unwrap_or_else(|| {
            self.letters.push(spelling);
            self.letters.len() - 1
        });
        let is_narrow =
            grammar.sort(sort).subset().is_some() || place.is_none_or(|place| !grammar.includes(sort, place));
        Ok(Var { slot, sort, is_narrow })
    }

    /// The parser lets any context stand for any term.
    fn require_place(&self, node: Node, context: &Pattern, place: Option<SortId>) -> Parsed<()> {
        let grammar = self.grammar;
        match (context.var().map(|var| &grammar.sort(var.sort).kind), place) {
            (Some(SortKind::Context(Some(made))), Some(place))
                if !grammar.includes(place, *made) && !grammar.includes(*made, place) =>
            {
                let message = format!(
                    "`{}` is {}, but {} must stand here",
                    node.text(),
                    grammar.describe(*made),
                    grammar.describe(place)
                );
                Err(Diagnostic::syntax(node.span(), message).hint("write the whole configuration round it"))
            }
            _ => Ok(()),
        }
    }

    fn expression(&mut self, node: Node) -> Parsed<Expression> {
        Ok(match node.syntax() {
            Syntax::Branch(Action::Operator(op), _) => {
                let [left, right] = node.exactly();
                let operands = [self.expression(left)?, self.expression(right)?];
                [left, right]
                    .into_iter()
                    .zip(&operands)
                    .try_for_each(|(node, operand)| self.require_operand(op, node, operand))?;
                Expression::Operator(op, Box::new(operands))
            }
            Syntax::Branch(Action::Not, _) => Expression::Not(Box::new(self.expression(node.exactly::<1>()[0])?)),
            Syntax::Branch(Action::Minus, _) => {
                let zero = Expression::Term(Pattern::Literal(Term::integer(Int::ZERO, Origin::default())));
                Expression::Operator(Op::Sub, Box::new([zero, self.expression(node.exactly::<1>()[0])?]))
            }
            Syntax::Branch(Action::Lookup, _) => {
                let [map, key] = node.exactly();
                Expression::Lookup(Box::new([self.pattern(map, None)?, self.pattern(key, None)?]))
            }
            _ => Expression::Term(self.pattern(node, None)?),
        })
    }

    fn require_operand(&self, op: Op, node: Node, operand: &Expression) -> Parsed<()> {
        let Expression::Term(Pattern::Var(Var { sort, .. })) = operand else { return Ok(()) };
        let head = if op.is_logical() { Head::TRUE } else { Head::INTEGER };
        if matches!(op, Op::Eq | Op::Ne) || self.grammar.sort(self.grammar.base(*sort)).has(head) {
            return Ok(());
        }
        let message = format!(
            "`{}` needs {}, but `{}` stands for {}",
            op.symbol(),
            op.operands(),
            node.text(),
            self.grammar.describe(*sort)
        );
        Err(Diagnostic::syntax(node.span(), message)
            .label("of the wrong sort")
            .hint("use a letter whose sort is `<integer>` or `<boolean>`"))
    }
}

/// What follows its `where`.
pub fn condition(passage: &Passage) -> Option<Passage> {
    passage.text().strip_prefix("where").filter(|rest| !rest.starts_with(is_in_word)).map(|rest| passage.part(rest))
}

/// Each with its sort and its printed spelling.
pub fn metavariables(grammar: &Grammar, passage: &Passage) -> Vec<(Passage, (SortId, Name))> {
    let find = |word: Passage| {
        let after_sign = word.text().strip_prefix(|c: char| !c.is_ascii()).map(|rest| word.part(rest));
        [word]
            .into_iter()
            .chain(after_sign)
            .find_map(|word| grammar.metavariable(word.text()).map(|found| (word, found)))
    };
    passage.split(|c| !is_in_word(c)).filter_map(find).collect()
}
