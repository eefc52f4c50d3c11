//! Turns a failed parse into a message.
//!
//! To find what was expected, this probes the parser: it adds a token to the text before the error, and parses again.
//! After `if x`, a `then` is accepted and a `)` is not, so the message is "expected `then`".

mod mistakes;
mod prefixes;

use super::tokens::{Token, closer_of, tokens};
use super::{Diagnostic, Grammar, Source, Span};
use crate::kernel::text::alternatives;

/// Each word that continues a construct, with the words that start such a construct.
const CONTINUATIONS: [(&str, &[&str]); 10] = [
    ("then", &["if"]),
    ("do", &["while", "for"]),
    ("else", &["if"]),
    ("in", &["let", "letrec"]),
    ("of", &["sumcase", "listcase"]),
    ("with", &["match", "try"]),
    ("to", &["for"]),
    ("is", &["proc"]),
    ("|", &["match"]),
    ("end", &["begin", "let"]),
];
const BRACKETS: [&str; 4] = [")", "}", "⟩", "]"];
/// Each symbol as the grammars name it, and as a keyboard has it.
const SYMBOLS: [(&str, &str); 9] =
    [(":=", ":="), ("⇒", "=>"), (".", "."), ("→", "->"), ("=", "="), (":", ":"), ("↦", "|->"), (",", ","), ("(", "(")];
/// A probe parses at most this much of the text before the error.
const PROBED_BYTES: usize = 20_000;

/// `text` is what the parser was given for the source.
pub fn explain(grammar: &Grammar, source: &Source, text: &str) -> Diagnostic {
    let stop = grammar.first_error(text).unwrap_or(text.len());
    let before: Vec<_> = tokens(source.text()).take_while(|token| token.span.end() <= stop).collect();
    let found = tokens(source.text()).nth(before.len());
    let end = before.last().map_or(0, |last| last.span.end());
    let starts = before.iter().map(|token| token.span.start()).filter(|start| start + PROBED_BYTES >= end);
    let starts_program = |start: &usize| grammar.is_prefix(&text[*start..end]);
    let start = if end <= PROBED_BYTES { 0 } else { starts.take(200).find(starts_program).unwrap_or(end) };
    let failure = Failure { grammar, source, text, before, found, probed: Span::new(start, end) };
    failure.known_mistake().unwrap_or_else(|| failure.expectation())
}

struct Failure<'a> {
    grammar: &'a Grammar,
    source: &'a Source,
    text: &'a str,
    /// The tokens that parsed.
    before: Vec<Token<'a>>,
    /// The token that did not parse, or `None` if the text ended too soon.
    found: Option<Token<'a>>,
    /// The part of the text that each probe starts with. It ends where `before` ends.
    probed: Span,
}

impl Failure<'_> {
    fn expectation(&self) -> Diagnostic {
        let end = self.probed.end();
        let span = self.found.map_or(Span::at(end), |token| token.span);
        let found = self.found.map_or("the end of the program".into(), |token| describe(token.text));
        let expected = self.expected();
        if expected.is_empty() {
            return self.surplus(span, &found);
        }
        let quoted = |what: &&str| if what.contains(' ') { what.to_string() } else { format!("`{what}`") };
        let wanted = alternatives(expected.iter().map(quoted));
        let message = format!("expected {wanted}, but found {found}");
        let Some((word, opener)) = expected.iter().find_map(|word| Some((*word, self.opener(word)?))) else {
            let error = Diagnostic::syntax(span, message).label(format!("expected {wanted}"));
            let reserved =
                self.found.filter(|token| token.text.starts_with(char::is_alphabetic) && expected == ["a name"]);
            return error.hint(match reserved {
                Some(token) => format!("`{}` is a keyword; choose another name", token.text),
                None => self.advice(&expected, &wanted),
            });
        };
        let error = match self.likely_gap(word, opener) {
            Some(gap) => Diagnostic::syntax(gap, format!("expected `{word}` at the end of this line")),
            None => Diagnostic::syntax(span, message),
        };
        let error = error.label(format!("expected `{word}`"));
        let (line, column) = self.source.position(opener.span.start());
        if closer_of(opener.text).is_some() {
            let hint = format!("close the `{}` at {line}:{column} with `{word}`", opener.text);
            return error.related(opener.span, "this is never closed").hint(hint);
        }
        let error = error.related(opener.span, format!("this `{}` has no `{word}`", opener.text));
        let may_skip = word == "else" && self.grammar.has_token("skip");
        error.hint(advice_for(word)).hint_if_any(may_skip.then_some("to do nothing, write `else skip`"))
    }

    /// Returns the hint for an error that is none of the known mistakes.
    fn advice(&self, expected: &[&str], wanted: &str) -> String {
        let example = match expected {
            ["a type"] => ", such as `int` or `int -> bool`",
            ["a statement"] => ", such as `x := 1` or `skip`",
            ["an instruction"] => ", such as `PUSH-1`, `FETCH-x` or `ADD`",
            _ => "",
        };
        match self.before.last() {
            Some(last) => format!("write {wanted} after {}{example}", describe(last.text)),
            None => format!("start the program with {wanted}{example}"),
        }
    }

    /// Lists what could come next, in plain words. The list is empty if the program could have ended here.
    fn expected(&self) -> Vec<&'static str> {
        let takes = |token: &&str| self.grammar.has_token(token) && self.accepts(token);
        let complete = self.accepts("*");
        if !complete {
            // A word that is not reserved is accepted wherever a name is, so these probes use reserved words.
            let number = self.accepts("1");
            let kinds = [
                ("a type", takes(&"int")),
                ("an expression", number && self.accepts("if") && self.accepts("not")),
                ("a statement", self.grammar.has_token("while") && self.accepts("while") && !number),
                (
                    "an instruction",
                    self.grammar.has_token("NOOP") && self.accepts("BRANCH(") && self.opener(")").is_none(),
                ),
                ("a value", number && self.grammar.has_token("NOOP") && self.accepts("x")),
                ("an expression", number && self.accepts("x")),
                ("a number", number),
            ];
            let after_statement = self.accepts(";") && self.before.last().is_some_and(|last| last.text != ";");
            if let Some((kind, _)) = kinds.iter().find(|(_, possible)| *possible && !after_statement) {
                return vec![kind];
            }
        }
        let mut closers: Vec<_> = CONTINUATIONS.iter().map(|(word, _)| *word).chain(BRACKETS).filter(takes).collect();
        // These words may have been accepted as names, and `do` may have started a statement.
        closers.retain(|word| !["with", "to", "is", "do"].contains(word) || self.opener(word).is_some());
        let may_end = self.grammar.is_program(self.probed_text());
        if may_end || closers.len() > 1 {
            // These two words are optional in some languages, and an optional word is never the missing one.
            closers.retain(|word| !["end", "else"].contains(word));
        }
        if may_end || (!closers.is_empty() && (complete || self.accepts(";"))) {
            return closers;
        }
        let symbols = SYMBOLS.iter().filter(|(symbol, _)| takes(symbol)).map(|(_, typed)| *typed);
        let mut expected: Vec<_> =
            closers.into_iter().chain(symbols.filter(|symbol| *symbol != "(" || !complete)).collect();
        // After a keyword such as `read`, a `:=` is accepted only because it would make that word a name.
        expected.retain(|symbol| *symbol != ":=" || !self.accepts("x"));
        if expected.iter().all(|symbol| *symbol == "(") && self.accepts("x") {
            expected = vec!["a name"];
        }
        if expected.len() > 1 {
            expected.retain(|symbol| *symbol != "(");
        }
        // AM's instructions need no colon between them.
        expected.retain(|symbol| *symbol != ":" || !self.grammar.has_token("NOOP"));
        expected.retain(|symbol| !(complete && ["=", ":="].contains(symbol)));
        expected
    }

    /// Makes the error for a token that follows a complete program.
    fn surplus(&self, span: Span, found: &str) -> Diagnostic {
        let text = self.found.map_or("", |token| token.text);
        let opener = match text {
            "done" | "od" => Some("while"),
            "fi" => Some("if"),
            "end" if !self.grammar.has_token("begin") => Some("let"),
            _ => CONTINUATIONS.iter().find(|(word, _)| *word == text).map(|(_, openers)| openers[0]),
        };
        let (message, hint) = match opener {
            Some(opener) if self.grammar.has_token(text) || text == "od" => (
                format!("this `{text}` belongs to no open `{opener}`"),
                format!("remove it, or look for a missing `{opener}`"),
            ),
            _ if BRACKETS.contains(&text) => {
                (format!("this `{text}` closes nothing"), "remove it, or add the bracket that opens it".into())
            }
            _ => (
                format!("expected an operator or the end of the program, but found {found}"),
                "remove it, or put it in a comment".into(),
            ),
        };
        Diagnostic::syntax(span, message).label("unexpected").hint(hint)
    }

    /// Finds the nearest earlier token that still waits for `word`.
    fn opener(&self, word: &str) -> Option<Token<'_>> {
        let starters =
            CONTINUATIONS.iter().find(|(continuation, _)| *continuation == word).map_or(&[][..], |pair| pair.1);
        let mut closed = 0;
        self.before.iter().rev().copied().find(|token| {
            closed += i32::from(token.text == word);
            closed -= i32::from(starters.contains(&token.text) || closer_of(token.text) == Some(word));
            closed < 0
        })
    }

    /// Finds the end of an earlier line where `word` would fix the program. The parser notices such a gap only later.
    fn likely_gap(&self, word: &str, opener: Token) -> Option<Span> {
        let line = |token: &Token| self.source.line_of(token.span.start());
        let since: Vec<_> =
            self.before.iter().chain(&self.found).filter(|token| token.span.end() > opener.span.start()).collect();
        let line_ends = since.windows(2).filter(|pair| line(pair[0]) < line(pair[1])).map(|pair| pair[0].span.end());
        let mut gaps = line_ends.take(4).map(Span::at);
        gaps.find(|gap| ["then", "do", "in"].contains(&word) && self.is_mended_by(*gap, word))
    }

    fn probed_text(&self) -> &str {
        &self.text[std::ops::Range::from(self.probed)]
    }

    /// Whether `more` could come next.
    fn accepts(&self, more: &str) -> bool {
        self.grammar.is_prefix(&format!("{} {more}", self.probed_text()))
    }

    /// Whether writing `text` at `span` takes the parser three tokens past the error, or to the end of the program.
    fn is_mended_by(&self, span: Span, text: &str) -> bool {
        let all = self.text;
        let Some(kept) = all.get(self.probed.start()..span.start()) else { return false };
        let resume = self.found.map_or(all.len(), |token| token.span.end());
        let horizon = tokens(&all[resume..]).nth(2).map(|token| resume + token.span.end());
        let mended = format!("{kept} {text} {}", &all[span.end()..horizon.unwrap_or(all.len())]);
        if horizon.is_some() { self.grammar.is_prefix(&mended) } else { self.grammar.is_program(&mended) }
    }
}

fn advice_for(missing: &str) -> &'static str {
    match missing {
        "then" => "write `then` after the condition",
        "do" => "write `do` between the condition and the body",
        "else" => "every `if` needs an `else`",
        "in" => "write `in` between the definition and the expression that uses it",
        "to" => "write `to` between the bounds, as in `for i := 1 to n do …`",
        "is" => "write `is` between the procedure's name and its body",
        "of" => "write `of` before the bracketed branches",
        "with" => "write `with` before the arms of a `match`, or the handler of a `try`",
        "|" => "a `match` has two arms: `nil => … | x :: y => …`, or `nothing => … | just x => …`",
        _ => "write `end` after the body",
    }
}

fn describe(token: &str) -> String {
    match token {
        "\u{FFFD}" => "a control character, or a byte that is not text".into(),
        _ if token.chars().count() > 30 => format!("`{}…`", token.chars().take(30).collect::<String>()),
        _ => format!("`{token}`"),
    }
}
