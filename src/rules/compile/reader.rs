//! Parses the lines of one rule or property into patterns. The lines share their metavariables.

use crate::kernel::data::{Name, Op};
use crate::kernel::syntax::{Diagnostic, Parsed};
use crate::rules::file::Passage;
use crate::rules::parser::{Action, Node, Parser, Relation, Start, Syntax, Terminal, Text};
use crate::rules::syntax::{Computed, Grammar, Head, Map, Origin, Pattern, SortId, SortKind, Term, Var, is_in_word};
use crate::rules::system::{Expression, Judgement, Premise, System, Test, Work};

/// Patterns are walked by plain recursion, and this limit keeps that recursion shallow.
const LONGEST_LINE: usize = 1_500;
const MOST_EXPANSIONS: usize = 500;
const ZERO: Pattern = Pattern::Literal(Term::Int(Origin::NOWHERE, 0));

#[derive(Clone)]
pub struct Reader<'a> {
    pub grammar: &'a Grammar,
    parser: &'a Parser,
    /// The sign that each `op` stands for.
    pub signs: Vec<(Name, Name)>,
    /// The metavariable of each slot.
    pub letters: Vec<Name>,
    /// Whether the text is a shape of a context.
    pub reads_context: bool,
}

type Build<'b, T> = &'b dyn Fn(&mut Reader, Node) -> Parsed<T>;

/// An occurrence of a metavariable in the file.
pub struct Mention {
    pub place: Passage,
    pub sort: SortId,
    pub spelling: Name,
}

impl<'a> Reader<'a> {
    pub fn new(grammar: &'a Grammar, parser: &'a Parser) -> Reader<'a> {
        Reader { grammar, parser, signs: Vec::new(), letters: Vec::new(), reads_context: false }
    }

    /// Returns one reader for each choice of the signs that the `op`s in these passages stand for.
    pub fn for_each_sign<'b>(&self, passages: impl IntoIterator<Item = &'b Passage>) -> Parsed<Vec<Reader<'a>>> {
        let (grammar, mut choices) = (self.grammar, vec![Vec::<(Name, Name)>::new()]);
        for Mention { place, sort, spelling } in passages.into_iter().flat_map(|text| metavariables(grammar, text)) {
            if let SortKind::Signs(signs) = &grammar.sort(sort).kind
                && choices.iter().flatten().all(|(known, _)| *known != spelling)
            {
                let with = |chosen: &[_], sign: &Name| [chosen, &[(spelling, *sign)]].concat();
                choices = choices.iter().flat_map(|chosen| signs.iter().map(|sign| with(chosen, sign))).collect();
            }
            if choices.len() > MOST_EXPANSIONS {
                let error = place.error("this stands for more than the limit of 500 rules");
                return Err(error.hint("use fewer `@each` signs in it"));
            }
        }
        Ok(choices.into_iter().map(|signs| Reader { signs, ..self.clone() }).collect())
    }

    pub fn term(&mut self, passage: &Passage, sort: SortId) -> Parsed<Pattern> {
        self.read(passage, vec![Start::Term(self.grammar.base(sort))], &|reader, root| reader.pattern(root, Some(sort)))
    }

    /// Reads the passage by the first of these judgements' forms that fits it.
    pub fn judgement(&mut self, passage: &Passage, heads: &[Head]) -> Parsed<Pattern> {
        let starts = heads.iter().map(|head| Start::Term(self.grammar.form(*head).sort)).collect();
        self.read(passage, starts, &|reader, root| match reader.pattern(root, None)? {
            pattern if pattern.head().is_some_and(|head| heads.contains(&head)) => Ok(pattern),
            _ => Err(Diagnostic::syntax(root.span(), "this is no judgement").hint("write one, or a `where`")),
        })
    }

    /// If two judgements have the same form, the `usual` one is chosen.
    pub fn any_judgement(&mut self, system: &System, passage: &Passage, usual: Option<&Judgement>) -> Parsed<Premise> {
        let heads: Vec<_> = usual.into_iter().chain(&system.judgements).map(|judgement| judgement.head).collect();
        let pattern = self.judgement(passage, &heads)?;
        let judgement = system.judgements.iter().find(|own| Some(own.head) == pattern.head());
        Ok(Premise { judgement: judgement.expect("it has one of the heads").id, parts: pattern.parts().to_vec() })
    }

    /// Reads a premise or a `where` as it is written. The `Schedule` then decides what it works out from what.
    pub fn premise(&mut self, system: &System, passage: &Passage, usual: Option<&Judgement>) -> Parsed<Work> {
        if let Some(condition) = after_where(passage) {
            return self.condition(&condition).map(Work::Test);
        }
        let read = self.any_judgement(system, passage, usual);
        if read.is_err() && self.condition(passage).is_ok() {
            let error = passage.error("this is a side condition, and no judgement");
            return Err(error.hint(format!("write `where {}`", passage.text())));
        }
        read.map(Work::Premise)
    }

    fn condition(&mut self, passage: &Passage) -> Parsed<Test> {
        let grammar = self.grammar;
        let first = passage.text().trim_start_matches(['(', ' ']).split(|c| !is_in_word(c)).next().unwrap_or_default();
        let calculates = match grammar.metavariable(first) {
            Some((sort, _)) => matches!(grammar.sort(sort).kind, SortKind::Integer | SortKind::Boolean),
            None => !first.starts_with(char::is_alphabetic) || ["true", "false", "not"].contains(&first),
        };
        let equalities = grammar.sort_ids().filter(|id| grammar.base(*id) == *id).map(Start::Equality).collect();
        let calculations = vec![Start::Truth, Start::Calculation];
        let [likelier, others] = if calculates { [calculations, equalities] } else { [equalities, calculations] };
        self.read(passage, [vec![Start::Condition], likelier, others].concat(), &|reader, root| {
            let Syntax::Branch(Action::Condition { relation, is_negated }, _) = root.syntax() else {
                let result = Pattern::Literal(Term::boolean(true, Origin::NOWHERE));
                return Ok(Test::Calculate { result, expression: reader.expression(root)? });
            };
            let mut children = root.children();
            let mut next = || reader.pattern(children.next().expect("the production has this part"), None);
            Ok(match relation {
                Relation::Equal => Test::Match { known: next()?, pattern: next()?, is_negated },
                Relation::HasValue => Test::Lookup { map: next()?, key: next()?, value: next()?, is_negated },
                Relation::InDomain => Test::InDomain { key: next()?, map: next()?, is_negated },
                Relation::IsFree => Test::IsFree { name: next()?, term: next()?, is_negated },
            })
        })
    }

    /// Returns the passage on one line, with its metavariables as they are printed.
    pub fn shown(&self, passage: &Passage) -> String {
        let (mut shown, mut offset) = (String::new(), passage.span.start());
        for Mention { place, spelling, .. } in metavariables(self.grammar, passage) {
            shown.extend([&passage.source.text()[offset..place.span.start()], spelling.as_str()]);
            offset = place.span.end();
        }
        shown += &passage.source.text()[offset..passage.span.end()];
        let lines = shown.lines().enumerate().filter(|(nth, line)| *nth == 0 || !line.trim_start().starts_with('#'));
        let words = lines.flat_map(|(_, line)| line.split_whitespace());
        words.map(|word| if word == "\"|\"" { "|" } else { word }).collect::<Vec<_>>().join(" ")
    }

    fn read<T>(&mut self, passage: &Passage, starts: Vec<Start>, build: Build<T>) -> Parsed<T> {
        if passage.text().split_whitespace().flat_map(str::chars).count() > LONGEST_LINE {
            let error = passage.error("this passes the limit of 1,500 characters");
            return Err(error.hint("give a part of it a judgement of its own"));
        }
        let signs = self.signs.clone();
        let source = &passage.source.text()[..passage.span.end()];
        let text = Text { source, start: passage.span.start(), signs: &signs, is_context: self.reads_context };
        let hint = signs.first().map(|(letter, sign)| format!("here `{letter}` stands for `{sign}`"));
        let tree = self.parser.parse(self.grammar, text, starts).map_err(|error| error.hint_if_any(hint));
        tree.and_then(|tree| build(self, tree.root())).map_err(|error| error.in_file(&passage.source))
    }

    /// `place` is the sort of the place in which the pattern stands, if that is known.
    fn pattern(&mut self, node: Node, place: Option<SortId>) -> Parsed<Pattern> {
        let grammar = self.grammar;
        let computed = |computed| Pattern::Computed(Box::new(computed));
        let empty_map = |head| Pattern::Literal(Map::empty(head).into_term());
        Ok(match node.syntax() {
            Syntax::Leaf(Terminal::Integer) => Pattern::Literal(Term::integer(node.integer()?, Origin::NOWHERE)),
            Syntax::Leaf(Terminal::Boolean(truth)) => Pattern::Literal(Term::boolean(truth, Origin::NOWHERE)),
            Syntax::Leaf(Terminal::Metavariable(sort)) => Pattern::Var(self.var(node, sort, place)?),
            Syntax::Branch(Action::Form(head), _) if grammar.form(head).parts.is_empty() => {
                Pattern::Literal(Term::Constant(head, Origin::NOWHERE))
            }
            Syntax::Branch(Action::Form(head), omitted) => {
                let (mut written, mut parts) = (node.children(), Vec::new());
                for (nth, part) in grammar.form(head).parts.iter().enumerate() {
                    parts.push(match grammar.sort(part.sort).map() {
                        Some(map) if omitted.contains(&nth) => empty_map(map.head),
                        _ => self.pattern(written.next().expect("each other part is written"), Some(part.sort))?,
                    });
                }
                Pattern::form(head, parts)
            }
            Syntax::Branch(Action::Negate(minus), _) => {
                Pattern::form(minus, [ZERO, self.pattern(node.only_child(), None)?])
            }
            Syntax::Branch(Action::Map { head, .. }, _) => {
                let (older, entries) = node.map_parts();
                let mut map = older.map_or(Ok(empty_map(head)), |older| self.pattern(older, None))?;
                for [key, value] in entries {
                    let (key, value) = (self.pattern(key, None)?, self.pattern(value, None)?);
                    map = computed(Computed::Update { map, key, value });
                }
                map
            }
            Syntax::Branch(Action::Substitution { sort, has_value_first }, _) => {
                let [first, second, body] = node.exactly();
                let (value, name) = if has_value_first { (first, second) } else { (second, first) };
                let (value, name) = (self.pattern(value, None)?, self.pattern(name, None)?);
                let sort_of_value = value.var().map_or(sort, |var| grammar.base(var.sort));
                let namespace = name.var().map_or(sort, |name| grammar.namespace(name.sort, sort_of_value));
                computed(Computed::Substitution { value, name, body: self.pattern(body, Some(sort))?, namespace, sort })
            }
            Syntax::Branch(Action::Plug, _) => {
                let [context, inner] = node.exactly();
                let (context, inner) = (self.pattern(context, None)?, self.pattern(inner, None)?);
                self.check_context(node, &context, place)?;
                computed(Computed::Plug { context, inner })
            }
            _ => Pattern::Literal(Term::Hole),
        })
    }

    fn var(&mut self, node: Node, id: SortId, place: Option<SortId>) -> Parsed<Var> {
        let (grammar, sort) = (self.grammar, self.grammar.sort(id));
        let spelling = grammar.metavariable(node.text()).map_or(sort.letter, |(_, spelling)| spelling);
        if sort.is_context() && !self.reads_context && place.is_some_and(|place| place != id) {
            let error =
                Diagnostic::syntax(node.span(), format!("`{spelling}` is a context, and a term must stand here"));
            return Err(error.hint(format!("put one in its hole, as in `{spelling}[e]`")));
        }
        let slot = self.letters.iter().position(|own| *own == spelling).unwrap_or(self.letters.len());
        self.letters.extend((slot == self.letters.len()).then_some(spelling));
        let is_narrow = sort.subset().is_some() || place.is_none_or(|place| !grammar.includes(id, place));
        Ok(Var { slot, sort: id, is_narrow })
    }

    /// The parser lets any context stand for any term, so the sort of what it makes is checked here.
    fn check_context(&self, node: Node, context: &Pattern, place: Option<SortId>) -> Parsed<()> {
        let (grammar, kind) = (self.grammar, context.var().map(|var| &self.grammar.sort(var.sort).kind));
        let (Some(&SortKind::Context(Some(made))), Some(place)) = (kind, place) else { return Ok(()) };
        if grammar.includes(place, made) || grammar.includes(made, place) {
            return Ok(());
        }
        let [made, place] = [made, place].map(|sort| grammar.describe(sort));
        let message = format!("`{}` is {made}, but {place} must stand here", node.text());
        Err(Diagnostic::syntax(node.span(), message).hint("write the whole configuration round it"))
    }

    fn expression(&mut self, node: Node) -> Parsed<Expression> {
        Ok(match node.syntax() {
            Syntax::Branch(Action::Operator(op), _) => {
                let [left, right] = node.exactly();
                let operands = [self.expression(left)?, self.expression(right)?];
                self.check_operand(op, left, &operands[0]).and(self.check_operand(op, right, &operands[1]))?;
                Expression::Operator(op, Box::new(operands))
            }
            Syntax::Branch(Action::Not, _) => Expression::Not(Box::new(self.expression(node.only_child())?)),
            Syntax::Branch(Action::Minus, _) => {
                Expression::Operator(Op::Sub, Box::new([Expression::Term(ZERO), self.expression(node.only_child())?]))
            }
            Syntax::Branch(Action::Lookup, _) => {
                let [map, key] = node.exactly();
                Expression::Lookup { map: self.pattern(map, None)?, key: self.pattern(key, None)? }
            }
            _ => Expression::Term(self.pattern(node, None)?),
        })
    }

    fn check_operand(&self, op: Op, node: Node, operand: &Expression) -> Parsed<()> {
        let Expression::Term(Pattern::Var(Var { sort, .. })) = operand else { return Ok(()) };
        let head = if op.is_logical() { Head::TRUE } else { Head::INTEGER };
        if matches!(op, Op::Eq | Op::Ne) || self.grammar.sort(self.grammar.base(*sort)).has(head) {
            return Ok(());
        }
        let found = format!("`{}` stands for {}", node.text(), self.grammar.describe(*sort));
        let error = Diagnostic::syntax(node.span(), format!("`{}` needs {}, but {found}", op.symbol(), op.operands()));
        Err(error.label("of the wrong sort").hint("use a letter whose sort is `<integer>` or `<boolean>`"))
    }
}

/// Returns `None` if the passage does not start with `where`.
pub fn after_where(passage: &Passage) -> Option<Passage> {
    passage.text().strip_prefix("where").filter(|rest| !rest.starts_with(is_in_word)).map(|rest| passage.part(rest))
}

pub fn metavariables(grammar: &Grammar, passage: &Passage) -> Vec<Mention> {
    let mention = |place: Passage| {
        let (sort, spelling) = grammar.metavariable(place.text())?;
        Some(Mention { place, sort, spelling })
    };
    // In `ΛX`, the metavariable follows a sign that looks like a letter.
    let after_sign = |word: &Passage| mention(word.part(word.text().strip_prefix(|c: char| !c.is_ascii())?));
    passage.split(|c| !is_in_word(c)).filter_map(|word| mention(word.clone()).or_else(|| after_sign(&word))).collect()
}
