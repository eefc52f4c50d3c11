//! Explains why a text has no reading, or has two. The messages use the grammar's own words.

use std::cmp::Reverse;
use std::ops::Range;
use std::rc::Rc;

use super::automaton::{Automaton, Item, State};
use super::glr::{Forest, PhraseId, Stop};
use super::productions::{Action, Expected, Nonterminal, Production, Terminal};
use super::scanner::{Scanner, Token};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Span, nearest};
use crate::kernel::text::alternatives;
use crate::rules::syntax::{Form, Side, SortKind};

const MOST_LISTED: usize = 6;
const LONGEST_QUOTED: usize = 40;
const SEE_GRAMMAR: &str = "`semtui rules FILE` prints the grammar";

pub struct Diagnoser<'a> {
    pub automaton: &'a Automaton,
    pub scanner: &'a Scanner<'a>,
    pub forest: &'a Forest,
}

impl Diagnoser<'_> {
    pub fn explain(&self, stop: Stop) -> Diagnostic {
        let limit = |message| Diagnostic::new(DiagnosticKind::Limit, None, message);
        match stop {
            Stop::At { offset, states, earlier } => self.unexpected(offset, &states, &earlier),
            Stop::OpenComment(span) => {
                Diagnostic::syntax(span, "this comment is never closed").label("it opens here").hint("end it")
            }
            Stop::TooDeep(span) => Diagnostic::syntax(span, "brackets are nested past the limit of 5,000 levels")
                .hint("name some of the inner parts, or drop needless brackets"),
            Stop::TooLarge => {
                limit("reading this would pass the limit of 1 GiB of memory").hint("try a smaller program")
            }
            Stop::TooManyReadings(Some(phrase)) => self.two_readings(phrase),
            Stop::TooManyReadings(None) => limit("the grammar keeps too many readings of this text open")
                .hint("put brackets round its parts, or give the forms marks such as `@left 1`"),
        }
    }

    pub fn two_readings(&self, phrase: PhraseId) -> Diagnostic {
        let forest = self.forest;
        let error = |message| Diagnostic::syntax(forest.get(phrase).span, message).label("the grammar allows both");
        let mut both = [phrase, forest.get(phrase).other_reading.unwrap_or(phrase)];
        // The reading that associates to the left comes first.
        both.sort_by_key(|id| Reverse(forest.children(*id).first().map(|first| forest.get(*first).span.end())));
        let ([first, second], forms) = (both.map(|id| self.with_parentheses(id)), both.map(|id| self.form(id)));
        if let [Some(one), Some(other)] = forms.map(|form| form.filter(|_| first == second)) {
            return error(format!("`{first}` has two readings: as `{}`, and as `{}`", one.text(), other.text()))
                .hint("give one of the two forms a word or a sign of its own");
        }
        let unmarked = forms.into_iter().flatten().filter(|form| form.fixity.is_none());
        let hint = match &unmarked.map(|form| format!("`{}`", form.text())).collect::<Vec<_>>()[..] {
            [] => "write the brackets, or give the forms different numbers in their `@left` or `@right`".into(),
            [one, other] if one == other => {
                format!("mark {one} in the grammar with `@left 1` for the first, or `@right 1` for the second")
            }
            unmarked => format!(
                "give {} a mark such as `@left 2` or `@right 2` in the grammar; a higher number binds tighter",
                unmarked.join(" and ")
            ),
        };
        error(format!("this has two readings: `{first}` and `{second}`")).hint(hint)
    }

    fn form(&self, phrase: PhraseId) -> Option<&Form> {
        self.form_of(self.automaton.production(self.forest.get(phrase).symbol as usize)?)
    }

    fn form_of(&self, production: &Production) -> Option<&Form> {
        if let Action::Form(head) = production.action { Some(self.scanner.grammar.form(head)) } else { None }
    }

    /// Returns the phrase's text, with parentheses around each part that has parts of its own.
    fn with_parentheses(&self, phrase: PhraseId) -> String {
        let (span, text) = (self.forest.get(phrase).span, self.scanner.text.source);
        let (mut written, mut offset) = (String::new(), span.start());
        for child in self.forest.children(phrase) {
            let own = self.forest.get(*child).span;
            let is_open = self.form(*child).is_some_and(|form| !form.parts.is_empty());
            let (open, close) = if is_open { ("(", ")") } else { ("", "") };
            written.extend([&text[offset..own.start()], open, &shortened(&text[own.start()..own.end()]), close]);
            offset = own.end();
        }
        (written + &text[offset..span.end()]).split_whitespace().collect::<Vec<_>>().join(" ")
    }

    fn unexpected(&self, offset: usize, states: &[Rc<State>], earlier: &[Token]) -> Diagnostic {
        let (scanner, token) = (self.scanner, self.scanner.tokens(offset, true).first().copied());
        let end = token.map_or(offset + scanner.raw(offset).len(), |token| token.span.end());
        let (found, wanted) = (shortened(&scanner.text.source[offset..end]), alternatives(self.wanted(states)));
        let (expected, misspelled) = (format!("expected {wanted}"), || self.misspelled(states, earlier));
        if found.is_empty() {
            let Some(last) = earlier.last() else {
                let message = "there is no program here: the text is empty, or only comments";
                return Diagnostic::syntax(Span::at(0), message).hint(format!("write {wanted}"));
            };
            let hint = misspelled().or_else(|| self.unfinished(states)).unwrap_or(format!("write {wanted}"));
            let message = format!("{expected}, but the text ends here");
            return Diagnostic::syntax(Span::at(last.span.end()), message).label(expected).hint(hint);
        }
        let error = |message: String| Diagnostic::syntax(Span::new(offset, end), message);
        let is_word = found.starts_with(char::is_alphabetic);
        let name = scanner.grammar.sort_ids().find(|id| scanner.grammar.sort(*id).is_name());
        let wants_name = name.is_some_and(|id| self.wanted(states).contains(&scanner.grammar.describe(id)));
        let hint = match token.map(|token| token.terminal) {
            None if scanner.vocabulary.is_for_rules && is_word => {
                let meant = self.nearest_keyword(&found, states).map(|meant| format!("did you mean `{meant}`?"));
                let hint =
                    "add it to a form, or give a sort that letter; a metavariable may add only digits and primes";
                let message = format!("`{found}` is neither a keyword of the grammar nor a metavariable");
                return error(message).label(expected).hint(meant.unwrap_or(hint.into()));
            }
            Some(Terminal::Metavariable(id)) if self.awaits_term(states) => {
                let (sort, described) = (scanner.grammar.sort(id), scanner.grammar.describe(id));
                let hint = match (&sort.kind, sort.letter) {
                    (SortKind::Forms, letter) if !wants_name => format!(
                        "use another letter; or if every `{letter}` can stand here, declare it with `⊆`, as in `v ⊆ e ::= …`"
                    ),
                    _ => "use another letter, or change the sort of this part in the grammar".into(),
                };
                let message = format!("`{found}` stands for {described}, but {wanted} must stand here");
                return error(message).label("of the wrong sort").hint(hint);
            }
            None if !is_word => format!("no form that can stand here has `{found}`; {SEE_GRAMMAR}"),
            terminal => {
                let is_reserved = is_word && wants_name && matches!(terminal, Some(Terminal::Keyword(_)));
                let reserved = || is_reserved.then(|| format!("`{found}` is a keyword, so choose another name"));
                let hint = misspelled().or_else(|| self.too_loose(terminal?, states)).or_else(reserved);
                hint.or_else(|| self.unfinished(states)).unwrap_or(format!("write {wanted} here; {SEE_GRAMMAR}"))
            }
        };
        error(format!("{expected}, but found `{found}`")).label(expected).hint(hint)
    }

    /// The terminals for which some state has a move.
    fn viable(&self, states: &[Rc<State>]) -> impl Iterator<Item = Terminal> {
        let is_viable = |symbol: &usize| states.iter().any(|state| state.viable.contains(*symbol));
        (0..self.automaton.terminals.len()).filter(is_viable).map(|symbol| self.automaton.terminals[symbol])
    }

    /// The items that are partly read. After `1`, the item `e · + e` does not count, because `1` is whole without it.
    fn begun<'a>(&self, states: &'a [Rc<State>]) -> impl Iterator<Item = &'a Item> {
        states.iter().flat_map(|state| &state.items).filter(|item| match &self.automaton.productions[item.production] {
            Production { result: Nonterminal::Start(_), .. } => true,
            production => item.dot > usize::from(production.items[0].keyword().is_none()),
        })
    }

    fn awaited(&self, item: &Item) -> Option<Expected> {
        self.automaton.productions[item.production].items.get(item.dot).copied()
    }

    fn awaits_term(&self, states: &[Rc<State>]) -> bool {
        self.begun(states).any(|item| matches!(self.awaited(item), Some(Expected::Slot(..))))
    }

    /// Lists what would bring the text nearer to its end. Operators are listed only if there is nothing else.
    fn wanted(&self, states: &[Rc<State>]) -> Vec<String> {
        let (mut wanted, mut terminals) = (Vec::new(), Vec::from_iter(self.viable(states)));
        for item in self.begun(states) {
            if let (Some(Expected::Slot(kind, _)), Some(firsts)) = (self.awaited(item), self.automaton.firsts(item)) {
                terminals.retain(|own| self.automaton.symbol(*own).is_none_or(|symbol| !firsts.contains(symbol)));
                wanted.push(self.describe(kind));
            }
        }
        let is_awaited = |own| self.begun(states).any(|item| self.awaited(item) == Some(Expected::Terminal(own)));
        let (closers, others): (Vec<_>, Vec<_>) =
            terminals.into_iter().partition(|terminal| is_awaited(*terminal) || !self.adds_to_term(*terminal));
        let describe = |terminal: Terminal| match terminal {
            Terminal::End => Some("the end".into()),
            _ => terminal.keyword().map(|word| format!("`{word}`")),
        };
        wanted.extend(closers.into_iter().filter_map(describe));
        if wanted.is_empty() {
            wanted.extend(others.into_iter().filter_map(describe));
        }
        let mut seen = rustc_hash::FxHashSet::default();
        wanted.into_iter().filter(|own| seen.insert(own.clone())).take(MOST_LISTED).collect()
    }

    fn describe(&self, kind: Nonterminal) -> String {
        let grammar = self.scanner.grammar;
        match kind {
            Nonterminal::Sort(sort) if grammar.sort(sort).is_implicit => {
                alternatives(grammar.sort(sort).each_head().map(|head| format!("`{}`", grammar.form(head).text())))
            }
            Nonterminal::Sort(sort) => grammar.describe(sort),
            Nonterminal::Entries(_) => "an entry".into(),
            Nonterminal::Context => "a context".into(),
            Nonterminal::Calculation => "a number or a truth value".into(),
            Nonterminal::Term | Nonterminal::Start(_) => "a term".into(),
        }
    }

    /// Whether the terminal is an operator, or starts a new term.
    fn adds_to_term(&self, terminal: Terminal) -> bool {
        self.automaton.productions.iter().any(|production| match (production.result, &production.items[..]) {
            (Nonterminal::Start(_), _) => false,
            (Nonterminal::Sort(sort), _) if self.scanner.grammar.sort(sort).is_implicit => false,
            (_, [Expected::Slot(..), Expected::Terminal(second), ..]) => {
                *second == terminal && second.keyword() != Some(",")
            }
            (_, [Expected::Terminal(first), ..]) => *first == terminal,
            _ => false,
        })
    }

    fn nearest_keyword(&self, word: &str, states: &[Rc<State>]) -> Option<&'static str> {
        nearest(word, self.viable(states).filter_map(Terminal::keyword).chain(self.scanner.vocabulary.words()))
    }

    /// A misspelled keyword is read as a name, so the text fails only later.
    fn misspelled(&self, states: &[Rc<State>], earlier: &[Token]) -> Option<String> {
        let names = earlier.iter().rev().filter(|token| token.terminal == Terminal::Name);
        let mut names = names
            .map(|token| &self.scanner.text.source[Range::from(token.span)])
            .filter(|name| name.len() > "xs".len());
        let (name, meant) = names.find_map(|name| Some((name, self.nearest_keyword(name, states)?)))?;
        Some(format!("`{name}` was read as a name; did you mean `{meant}`?"))
    }

    /// Gives a hint if only the precedence of a form keeps it from standing here.
    fn too_loose(&self, found: Terminal, states: &[Rc<State>]) -> Option<String> {
        let may_open = self.viable(states).any(|terminal| terminal.keyword() == Some("("));
        self.automaton.productions.iter().find_map(|production| {
            let form = self.form_of(production)?;
            let position = production.items.iter().position(|item| *item == Expected::Terminal(found))?;
            let problem = match (position, form.fixity?.associates) {
                (0, _) if may_open => "binds too loosely to stand here, so put it in brackets",
                (1, None) if !self.awaits_term(states) && self.scanner.grammar.edge(form, Side::Left).is_some() => {
                    "is marked `@none`, so two of them need brackets"
                }
                _ => return None,
            };
            Some(format!("`{}` {problem}", form.text()))
        })
    }

    /// Names the form that was being read.
    fn unfinished(&self, states: &[Rc<State>]) -> Option<String> {
        let mut items = self.begun(states).filter(|item| self.awaited(item).is_some());
        let form = items.find_map(|item| self.form_of(&self.automaton.productions[item.production]))?;
        Some(format!("the form is `{}`", form.text()))
    }
}

fn shortened(text: &str) -> String {
    let start: String = text.chars().take(LONGEST_QUOTED).collect();
    if start.len() < text.len() { start + "…" } else { start }
}
