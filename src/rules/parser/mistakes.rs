//! What to say of a text that has no reading, or two, in the grammar's own words.

use std::rc::Rc;

use super::automaton::{Automaton, Item, State};
use super::glr::{Forest, Stop};
use super::productions::{Action, Expectation, Terminal, TerminalKind};
use super::scanner::{Scanner, Token};
use crate::kernel::syntax::{self, Diagnostic, Span, nearest};
use crate::kernel::text::alternatives;
use crate::rules::grammar::{Form, Leaning, SortKind};

const MOST_LISTED: usize = 6;
const LONGEST_QUOTED: usize = 40;

pub struct Critic<'a> {
    pub automaton: &'a Automaton,
    pub scanner: &'a Scanner<'a>,
    pub forest: &'a Forest,
}

impl Critic<'_> {
    pub fn explain(&self, stop: Stop) -> Diagnostic {
        match stop {
            Stop::At { offset, states, earlier } => self.unexpected(offset, &states, &earlier),
            Stop::OpenComment(span) => {
                Diagnostic::syntax(span, "this comment is never closed").label("it opens here").hint("end it")
            }
            Stop::TooDeep(span) => Diagnostic::syntax(span, "brackets are nested past the limit of 5,000 levels")
                .hint("name some of the inner parts, or drop needless brackets"),
            Stop::TooLarge => Diagnostic::new(
                syntax::DiagnosticKind::Limit,
                None,
                "reading this would pass the limit of 1 GiB of memory",
            )
            .hint("try a smaller program"),
            Stop::TooManyReadings(Some(phrase)) => self.two_readings(phrase),
            Stop::TooManyReadings(None) => Diagnostic::new(
                syntax::DiagnosticKind::Limit,
                None,
                "the grammar keeps too many readings of this text open",
            )
            .hint("put brackets round its parts, or give the forms marks such as `@left 1`"),
        }
    }

    pub fn two_readings(&self, phrase: u32) -> Diagnostic {
        let mut both = [phrase, self.forest.get(phrase).rival.unwrap_or(phrase)];
        // The one that leans left comes first.
        both.sort_by_key(|id| {
            std::cmp::Reverse(self.forest.children(*id).first().map(|first| self.forest.get(*first).span.end()))
        });
        let ([first, second], forms) = (both.map(|id| self.bracketed(id)), both.map(|id| self.form(id)));
        let unmarked: Vec<_> = forms
            .iter()
            .flatten()
            .filter(|form| form.fixity.is_none())
            .map(|form| format!("`{}`", form.text()))
            .collect();
        let (message, hint) = match forms {
            [Some(one), Some(other)] if first == second => (
                format!("`{first}` has two readings: as `{}`, and as `{}`", one.text(), other.text()),
                "give one of the two forms a word or a sign of its own".into(),
            ),
            _ => (
                format!("this has two readings: `{first}` and `{second}`"),
                match &unmarked[..] {
                    [one, other] if one == other => {
                        format!("mark {one} in the grammar with `@left 1` for the first, or `@right 1` for the second")
                    }
                    [] => "write the brackets, or give the forms different numbers in their `@left` or `@right`".into(),
                    _ => format!(
                        "give {} a mark such as `@left 2` or `@right 2` in the grammar; a higher number binds tighter",
                        unmarked.join(" and ")
                    ),
                },
            ),
        };
        Diagnostic::syntax(self.forest.get(phrase).span, message).label("the grammar allows both").hint(hint)
    }

    fn form(&self, phrase: u32) -> Option<&Form> {
        let Action::Form(head) = self.automaton.production(self.forest.get(phrase).symbol as usize)?.action else {
            return None;
        };
        Some(self.scanner.grammar.form(head))
    }

    /// Its text, with brackets round each part that has parts.
    fn bracketed(&self, phrase: u32) -> String {
        let (span, text) = (self.forest.get(phrase).span, self.scanner.text);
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
        let (scanner, tokens) = (self.scanner, self.scanner.tokens(offset, true));
        let end = tokens.first().map_or(offset + scanner.raw(offset).len(), |token| token.span.end());
        let (found, wanted) = (shortened(&scanner.text[offset..end]), self.wanted(states));
        let expected = format!("expected {}", alternatives(&wanted));
        let Some(last) = earlier.last().map(|last| last.span).or((!found.is_empty()).then(Span::default)) else {
            return Diagnostic::syntax(Span::at(0), "there is no program here: the text is empty, or only comments")
                .hint(format!("write {}", alternatives(&wanted)));
        };
        if found.is_empty() {
            let error =
                Diagnostic::syntax(Span::at(last.end()), format!("{expected}, but the text ends here")).label(expected);
            return error.hint(
                self.misspelt(states, earlier)
                    .or_else(|| self.unfinished(states))
                    .unwrap_or_else(|| format!("write {}", alternatives(&wanted))),
            );
        }
        let (span, is_word) = (Span::new(offset, end), found.starts_with(char::is_alphabetic));
        let keywords = || {
            self.viable(states)
                .filter_map(|own| if let Terminal::Keyword(word) = own { Some(word.as_str()) } else { None })
        };
        let meant = nearest(&found, keywords().chain(scanner.vocabulary.words()))
            .filter(|_| is_word)
            .map(|meant| format!("did you mean `{meant}`?"));
        let error = Diagnostic::syntax(span, format!("{expected}, but found `{found}`")).label(&expected);
        match tokens.first().map(|token| token.terminal) {
            None if scanner.vocabulary.is_for_rules && is_word => {
                let error = Diagnostic::syntax(
                    span,
                    format!("`{found}` is neither a keyword of the grammar nor a metavariable"),
                )
                .label(expected);
                error.hint(
                    meant.unwrap_or(
                        "add it to a form, or give a sort that letter; a metavariable may add only digits and primes"
                            .into(),
                    ),
                )
            }
            None if !is_word => {
                error.hint(format!("no form that can stand here has `{found}`; `semtui rules FILE` prints the grammar"))
            }
            Some(Terminal::Metavariable(sort)) if states.iter().any(|state| self.awaits_term(state)) => {
                let (grammar, letter) = (scanner.grammar, scanner.grammar.sort(sort).letter);
                let error = Diagnostic::syntax(
                    span,
                    format!(
                        "`{found}` stands for {}, but {} must stand here",
                        grammar.describe(sort),
                        alternatives(&wanted)
                    ),
                );
                error.label("of the wrong sort").hint(match grammar.sort(sort).kind {
                    SortKind::Forms if !wanted.iter().any(|own| own == "a name") => format!("use another letter; or if every `{letter}` can stand here, declare it with `⊆`, as in `v ⊆ e ::= …`"),
                    _ => "use another letter, or change the sort of this part in the grammar".into(),
                })
            }
            first => {
                let is_reserved =
                    is_word && matches!(first, Some(Terminal::Keyword(_))) && wanted.iter().any(|own| own == "a name");
                let hint = self.misspelt(states, earlier).or_else(|| self.too_loose(first?, states));
                let hint =
                    hint.or_else(|| is_reserved.then(|| format!("`{found}` is a keyword, so choose another name")));
                error.hint(hint.or_else(|| self.unfinished(states)).unwrap_or_else(|| {
                    format!("write {} here; `semtui rules FILE` prints the grammar", alternatives(&wanted))
                }))
            }
        }
    }

    fn viable(&self, states: &[Rc<State>]) -> impl Iterator<Item = Terminal> {
        let is_viable = |(symbol, _): &(usize, &Terminal)| states.iter().any(|state| state.viable.contains(*symbol));
        self.automaton
            .terminals
            .iter()
            .enumerate()
            .filter(is_viable)
            .map(|(_, terminal)| *terminal)
            .collect::<Vec<_>>()
            .into_iter()
    }

    /// The items that have been begun, and that do more than go on from a whole term.
    fn begun<'a>(&self, state: &'a State) -> impl Iterator<Item = &'a Item> {
        state.items.iter().filter(|item| match &self.automaton.productions[item.production] {
            production if matches!(production.yields, TerminalKind::Start(_)) => true,
            production => {
                item.dot > usize::from(!matches!(production.items[0], Expectation::Terminal(Terminal::Keyword(_))))
            }
        })
    }

    fn awaited(&self, item: &Item) -> Option<Expectation> {
        self.automaton.productions[item.production].items.get(item.dot).copied()
    }

    fn awaits_term(&self, state: &State) -> bool {
        self.begun(state).any(|item| matches!(self.awaited(item), Some(Expectation::Slot(..))))
    }

    /// What would bring the text nearer its end. Operators would only go on with a term that is whole, so they come last.
    fn wanted(&self, states: &[Rc<State>]) -> Vec<String> {
        let (grammar, mut wanted) = (self.scanner.grammar, Vec::<String>::new());
        let mut left: Vec<_> = self.viable(states).collect();
        for item in states.iter().flat_map(|state| self.begun(state)) {
            let Some(Expectation::Slot(kind, _)) = self.awaited(item) else { continue };
            left.retain(|own| {
                self.automaton
                    .symbol(*own)
                    .zip(self.automaton.firsts(item))
                    .is_none_or(|(own, firsts)| !firsts.contains(own))
            });
            wanted.push(match kind {
                TerminalKind::Sort(sort) if grammar.sort(sort).place.is_none() => {
                    alternatives(grammar.sort(sort).each_head().map(|head| format!("`{}`", grammar.form(head).text())))
                }
                TerminalKind::Sort(sort) => grammar.describe(sort),
                TerminalKind::Entries(_) => "an entry".into(),
                TerminalKind::Context => "a context".into(),
                TerminalKind::Calculation => "a number or a truth value".into(),
                TerminalKind::Term | TerminalKind::Start(_) => "a term".into(),
            });
        }
        let goes_on = |terminal: &Terminal| {
            self.automaton.productions.iter().any(|production| match (production.yields, &production.items[..]) {
                (TerminalKind::Start(_), _) => false,
                (TerminalKind::Sort(sort), _) if grammar.sort(sort).place.is_none() => false,
                (_, [Expectation::Slot(..), Expectation::Terminal(second), ..]) => {
                    second == terminal && *terminal != Terminal::Keyword(",".into())
                }
                (_, [Expectation::Terminal(first), ..]) => first == terminal,
                _ => false,
            })
        };
        let awaited: Vec<_> =
            states.iter().flat_map(|state| self.begun(state)).filter_map(|item| self.awaited(item)).collect();
        let (closers, others): (Vec<_>, Vec<_>) =
            left.into_iter().partition(|own| awaited.contains(&Expectation::Terminal(*own)) || !goes_on(own));
        for terminals in [closers, others] {
            wanted.extend(terminals.into_iter().filter_map(|terminal| match terminal {
                Terminal::Keyword(word) => Some(format!("`{word}`")),
                Terminal::End => Some("the end".into()),
                _ => None,
            }));
            if !wanted.is_empty() {
                break;
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        wanted.into_iter().filter(|own| seen.insert(own.clone())).take(MOST_LISTED).collect()
    }

    /// A keyword with a slip in it is read as a name, and the text fails only later.
    fn misspelt(&self, states: &[Rc<State>], earlier: &[Token]) -> Option<String> {
        let keywords = || {
            self.viable(states)
                .filter_map(|own| if let Terminal::Keyword(word) = own { Some(word.as_str()) } else { None })
        };
        earlier.iter().rev().filter(|token| token.terminal == Terminal::Name).find_map(|token| {
            let name = Some(&self.scanner.text[token.span.start()..token.span.end()])
                .filter(|name| name.len() > "xs".len())?;
            let meant = nearest(name, keywords().chain(self.scanner.vocabulary.words()))?;
            Some(format!("`{name}` was read as a name; did you mean `{meant}`?"))
        })
    }

    /// Where only its mark keeps a form out.
    fn too_loose(&self, found: Terminal, states: &[Rc<State>]) -> Option<String> {
        let (grammar, awaits_term) = (self.scanner.grammar, states.iter().any(|state| self.awaits_term(state)));
        let may_follow = self.viable(states).any(|own| own == Terminal::Keyword("(".into()));
        self.automaton.productions.iter().find_map(|production| {
            let Action::Form(head) = production.action else { return None };
            let (form, at) =
                (grammar.form(head), production.items.iter().position(|item| *item == Expectation::Terminal(found))?);
            match (at, form.fixity?.leaning) {
                (0, _) if may_follow => {
                    Some(format!("`{}` binds too loosely to stand here, so put it in brackets", form.text()))
                }
                (1, Leaning::Neither) if !awaits_term && grammar.edge(form, Leaning::Left).is_some() => {
                    Some(format!("`{}` is marked `@none`, so two of them need brackets", form.text()))
                }
                _ => None,
            }
        })
    }

    /// The form that was being read.
    fn unfinished(&self, states: &[Rc<State>]) -> Option<String> {
        states.iter().flat_map(|state| self.begun(state)).filter(|item| self.awaited(item).is_some()).find_map(|item| {
            let Action::Form(head) = self.automaton.productions[item.production].action else { return None };
            Some(format!("the form is `{}`", self.scanner.grammar.form(head).text()))
        })
    }
}

fn shortened(text: &str) -> String {
    let start: String = text.chars().take(LONGEST_QUOTED).collect();
    if start.len() < text.len() { start + "…" } else { start }
}
