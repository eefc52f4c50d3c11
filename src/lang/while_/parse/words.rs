//! Settles what the parser can't tell from the next token, and gives it a text with the same offsets in which that is plain:
//!
//! - The coursework's words were names first. Where one is a name, it is respelt.
//! - `end` closes loops and conditionals only in a program that has too many for its blocks.
//! - A `while` without a `do` closes a `do`.
//! - `{{ P }}` is `{P}`.

use std::ops::Range;

use crate::kernel::syntax::{Diagnostic, Span, Token, tokens};

/// These start a statement or a declaration, and those after them go on with one.
const STARTERS: [&str; 14] = [
    "repeat", "for", "abort", "assert", "read", "write", "writeln", "print", "try", "protect", "call", "var", "proc",
    "program",
];
const CONTINUERS: [&str; 9] = ["until", "to", "before", "catch", "par", "is", "endwhile", "endif", "endfor"];
/// A name or an expression comes after each of these.
const LEADERS: [&str; 20] = [
    "if", "while", "for", "assert", "read", "write", "print", "call", "var", "proc", "program", "until", "to",
    "forall", "exists", "not", "[", ",", "∀", "∃",
];
const ASSIGNS: [&str; 5] = [":=", "≔", "↦", "|->", "⟼"];
const COMPARISONS: [&str; 13] = ["=", "==", "≠", "!=", "<>", "<", "<=", "≤", "⩽", ">", ">=", "≥", "⩾"];
const OPERATORS: [&str; 19] =
    ["+", "*", "×", "⋆", "∗", "·", "/", "÷", "%", "div", "mod", "^", "and", "∧", "&&", "&", "/\\", "∨", "\\/"];
const PREFIXES: [&str; 6] = ["-", "−", "–", "!", "~", "¬"];
const RESERVED: [&str; 13] =
    ["if", "then", "else", "fi", "while", "do", "done", "od", "skip", "begin", "end", "or", "and"];

/// The grammar has a token for each, which no source can hold.
#[derive(Clone, Copy)]
enum Sign {
    End = 1,
    EndOfLoop = 2,
    EndOfIf = 3,
    ClosingWhile = 4,
}

pub struct Settled {
    pub text: String,
    /// A construct that lacks the word that must go on with it, and the offset by which that is plain.
    unfinished: Option<(Diagnostic, usize)>,
    /// In a program whose `end`s close its loops and conditionals, one of those that has none.
    pub missing_end: Option<Diagnostic>,
}

/// What an open construct waits for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Awaits {
    Bracket,
    /// That of a block, a `protect` or the program.
    End,
    Do,
    EndOfLoop,
    EndOfIf,
    Until,
    Catch,
    While,
}

impl Settled {
    pub fn from(source: &str) -> Settled {
        let mut settled = Settled { text: source.to_owned(), unfinished: None, missing_end: None };
        let mut words: Vec<_> = tokens(source).collect();
        settled.undouble_braces(&words);
        settled.respell_names(&mut words);
        let closing_words = tails(&words).filter(|rest| two_word_closer(rest).is_some()).count();
        let count = |wanted: &[&str]| words.iter().filter(|word| wanted.contains(&word.text)).count();
        let has_heading = words.first().is_some_and(|first| first.text == "program") && opening_word(&words).is_some();
        let ends_close_all = count(&["end"]) - closing_words > count(&["begin", "protect"]) + usize::from(has_heading);
        Walk { settled: &mut settled, open: Vec::new(), ends_close_all }.over(&words);
        settled
    }

    /// A better account of a failed parse, if there is one.
    pub fn explain(&self, error: Diagnostic) -> Diagnostic {
        let is_due = |(_, offset): &(Diagnostic, usize)| error.span.is_some_and(|span| span.start() >= *offset);
        self.unfinished.clone().filter(is_due).map_or(error, |(better, _)| better)
    }

    fn write(&mut self, span: Span, filler: char) {
        self.text.replace_range(Range::from(span), &filler.to_string().repeat(Range::from(span).len()));
    }

    fn undouble_braces(&mut self, words: &[Token]) {
        let is_brace = |word: &Token| ["{", "}"].contains(&word.text);
        for rest in tails(words) {
            if let [Token { text: "{", .. }, inner @ Token { text: "{", .. }, within @ ..] = rest
                && let Some(end) = within.iter().position(is_brace)
                && let [closer @ Token { text: "}", .. }, Token { text: "}", .. }, ..] = &within[end..]
            {
                [inner, closer].into_iter().for_each(|brace| self.write(brace.span, ' '));
            }
        }
    }

    /// In `words` each becomes `_`.
    fn respell_names(&mut self, words: &mut [Token]) {
        let (mut wants_operand, mut previous) = (false, "");
        for nth in 0..words.len() {
            let (word, after) = (words[nth], &words[nth + 1..]);
            let may_be_keyword = STARTERS.contains(&word.text) || CONTINUERS.contains(&word.text);
            let is_misplaced = CONTINUERS.contains(&word.text) && ["{", "(", "or"].contains(&previous);
            if may_be_keyword && (wants_operand || is_misplaced || goes_on_as_name(after, previous == "{")) {
                self.write(Span::new(word.span.start(), word.span.start() + 1), '_');
                words[nth].text = "_";
            }
            let word = words[nth].text;
            // An angle at the very start opens a configuration.
            let leads = nth > 0 && (is_infix(word) || PREFIXES.contains(&word) || ASSIGNS.contains(&word));
            wants_operand = leads || LEADERS.contains(&word) || (wants_operand && word == "(");
            previous = if (previous, word) == ("{", "(") { previous } else { word };
        }
    }
}

/// Follows which constructs are open.
struct Walk<'a> {
    settled: &'a mut Settled,
    open: Vec<(Awaits, Token<'a>)>,
    ends_close_all: bool,
}

impl<'a> Walk<'a> {
    fn over(&mut self, words: &[Token<'a>]) {
        let mut rest = words;
        while let [word, after @ ..] = rest {
            if let Some(awaits) = two_word_closer(rest) {
                self.finish(awaits, *word);
                let sign = if awaits == Awaits::EndOfIf { Sign::EndOfIf } else { Sign::EndOfLoop };
                self.sign(word.span.to(after[0].span), sign);
                rest = &after[1..];
            } else {
                self.meet(*word, after);
                rest = after;
            }
        }
        let end = words.last().map_or(0, |last| last.span.end());
        std::mem::take(&mut self.open).into_iter().rev().for_each(|open| self.abandon(open, end));
    }

    fn meet(&mut self, word: Token<'a>, after: &[Token]) {
        match word.text {
            "(" | "{" | "[" | "⟨" => self.start(Awaits::Bracket, word),
            ")" | "}" | "]" | "⟩" => self.finish(Awaits::Bracket, word),
            "begin" | "protect" => self.start(Awaits::End, word),
            "program" if opening_word(after).is_some() => self.start(Awaits::End, word),
            "repeat" => self.start(Awaits::Until, word),
            "until" => self.finish(Awaits::Until, word),
            "try" => self.start(Awaits::Catch, word),
            "catch" => self.finish(Awaits::Catch, word),
            "if" if self.ends_close_all => self.start(Awaits::EndOfIf, word),
            "fi" | "endif" if self.ends_close_all => self.finish(Awaits::EndOfIf, word),
            "done" | "od" | "endwhile" | "endfor" if self.ends_close_all => self.finish(Awaits::EndOfLoop, word),
            "while" if !has_do(after) && self.nearest(Awaits::While).is_some() => {
                self.finish(Awaits::While, word);
                self.sign(word.span, Sign::ClosingWhile);
            }
            "while" | "for" => self.start(Awaits::Do, word),
            "do" => match self.open.pop_if(|(awaits, _)| *awaits == Awaits::Do) {
                Some((_, head)) if self.ends_close_all => self.start(Awaits::EndOfLoop, head),
                Some(_) => {}
                None => self.start(Awaits::While, word),
            },
            "end" => match self.open.pop_if(|(awaits, _)| matches!(awaits, Awaits::EndOfLoop | Awaits::EndOfIf)) {
                Some(_) => self.sign(word.span, Sign::End),
                None => self.finish(Awaits::End, word),
            },
            _ => {}
        }
    }

    fn sign(&mut self, span: Span, sign: Sign) {
        self.settled.write(span, char::from(sign as u8));
    }

    fn start(&mut self, awaits: Awaits, word: Token<'a>) {
        self.open.push((awaits, word));
    }

    /// Within the nearest brackets.
    fn nearest(&self, awaits: Awaits) -> Option<usize> {
        let found = self.open.iter().rposition(|(own, _)| [awaits, Awaits::Bracket].contains(own));
        found.filter(|nth| self.open[*nth].0 == awaits)
    }

    fn finish(&mut self, awaits: Awaits, word: Token) {
        let Some(nearest) = self.nearest(awaits) else { return };
        let inner = self.open.split_off(nearest + 1);
        self.open.pop();
        inner.into_iter().rev().for_each(|open| self.abandon(open, word.span.start()));
    }

    fn abandon(&mut self, (awaits, word): (Awaits, Token), offset: usize) {
        let lacks = |missing: &str, hint: &str| {
            let error = Diagnostic::syntax(word.span, format!("this `{}` has no `{missing}`", word.text));
            error.label(format!("expected `{missing}` after its body")).hint(hint)
        };
        let error = match awaits {
            Awaits::Until => lacks("until", "write `repeat S until b`"),
            Awaits::Catch => lacks("catch", "write `try S₁ catch S₂`"),
            Awaits::While => lacks("while", "write `while b do S`, or `do S while b`"),
            Awaits::EndOfLoop | Awaits::EndOfIf => {
                let hint =
                    "where one `end` closes a loop or an `if`, each needs its own; add one, or take the others away";
                self.settled.missing_end.get_or_insert_with(|| lacks("end", hint));
                return;
            }
            Awaits::Bracket | Awaits::End | Awaits::Do => return,
        };
        self.settled.unfinished.get_or_insert((error, offset));
    }
}

fn tails<'a, 'b>(words: &'b [Token<'a>]) -> impl Iterator<Item = &'b [Token<'a>]> {
    (0..words.len()).map(|nth| &words[nth..])
}

fn is_infix(word: &str) -> bool {
    OPERATORS.contains(&word) || COMPARISONS.contains(&word)
}

/// The `is` of `program p is`.
fn opening_word<'a>(words: &'a [Token]) -> Option<&'a Token<'a>> {
    words.iter().find(|word| ["is", ";"].contains(&word.text)).filter(|word| word.text == "is")
}

/// Whether what comes after a word shows it to be a variable. In `{write - 1 = 0}`, only the whole assertion does.
fn goes_on_as_name(after: &[Token], starts_braces: bool) -> bool {
    let texts = || after.iter().map(|word| word.text);
    let Some(next) = texts().find(|word| *word != ")") else { return false };
    let within = || texts().take_while(|word| !["{", "}"].contains(word));
    let is_assertion = || {
        within().any(|word| COMPARISONS.contains(&word)) && !within().any(|word| word == ";" || ASSIGNS.contains(&word))
    };
    ASSIGNS.contains(&next) || is_infix(next) || (starts_braces && PREFIXES.contains(&next) && is_assertion())
}

/// `end while`, `end for` or `end if`, unless its second word starts a statement after a block.
fn two_word_closer(words: &[Token]) -> Option<Awaits> {
    let [Token { text: "end", .. }, second, after @ ..] = words else { return None };
    match second.text {
        "if" if !starts_expression(after) => Some(Awaits::EndOfIf),
        "while" | "for" if !(starts_expression(after) || (second.text == "for" && starts_assignment(after))) => {
            Some(Awaits::EndOfLoop)
        }
        _ => None,
    }
}

fn starts_assignment(words: &[Token]) -> bool {
    let mut rest = words.iter().skip_while(|word| word.text == "(").skip(1);
    rest.next().is_some_and(|second| ASSIGNS.contains(&second.text))
}

fn starts_expression(words: &[Token]) -> bool {
    let first = words.iter().map(|word| word.text).find(|word| *word != "(");
    first.is_some_and(|first| PREFIXES.contains(&first) || is_operand(first)) && !starts_assignment(words)
}

fn is_operand(word: &str) -> bool {
    word.starts_with(|c: char| c.is_alphanumeric() || c == '_')
        && ![&RESERVED[..], &STARTERS, &CONTINUERS].iter().any(|keywords| keywords.contains(&word))
}

/// Whether a `do` comes straight after the test that these words start with, or after its annotations.
fn has_do(words: &[Token]) -> bool {
    let (mut depth, mut previous) = (0_usize, "");
    for word in words.iter().map(|word| word.text) {
        match word {
            "(" | "{" | "[" => depth += 1,
            ")" | "}" | "]" if depth > 0 => depth -= 1,
            "do" => return depth == 0 && previous != "or",
            ")" | "}" | "]" | ";" => return false,
            "or" | "and" => {}
            _ if ASSIGNS.contains(&word) || (word.starts_with(char::is_alphabetic) && !is_operand(word)) => {
                return false;
            }
            _ => {}
        }
        previous = word;
    }
    false
}
