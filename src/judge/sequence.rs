//! Checks a file of configurations that a student wrote.

use std::rc::Rc;

use super::abbreviations::{Abbreviations, Brackets, is_in_name};
use super::{Judge, Mistake};
use crate::load::Reading;
use crate::semantics::{Detail, Language, Outcome, Semantics, Style};
use crate::syntax::{Diagnostic, Kind, Parsed, Source, Span, Token, blanked, tokens};
use crate::text::{Charset, Doc, counted};

const ARROWS: [&str; 11] = ["→", "⟶", "⇒", "⟹", "▷", "≐", "-->", "->", "=>", "|>", "=."];
const STARS: [&str; 4] = ["*", "∗", "⋆", "^*"];
/// After this many `=` in a row that follow no whole term, no more are tried.
const MOST_INNER_EQUALS: usize = 50;
const LONGEST_QUOTED: usize = 200;

pub enum Finding {
    Right {
        message: String,
    },
    Wrong {
        line: usize,
        expected: Option<Doc>,
        message: String,
    },
    /// A starred arrow was followed as far as the limit.
    Undecided {
        line: usize,
        message: String,
    },
}

/// A configuration's text, without its arrow.
#[derive(Clone, Copy)]
struct Part {
    span: Span,
    /// Whether that arrow may stand for any number of steps.
    may_skip: bool,
}

pub fn check(source: &Rc<Source>, reading: &Reading, limit: u64) -> Parsed<Finding> {
    let (abbreviations, steps_alone) = take_definitions(&reading.settings.uncommented(source));
    let text_of = |span| Rc::new(Source::new(source.name(), steps_alone.slice(span)));
    let (start, parts) = split(&steps_alone, |span| !is_cut_short(reading, &text_of(span)));
    let load = |brackets| {
        reading.load(&Rc::new(Source::new(source.name(), &abbreviations.expand(steps_alone.slice(start), brackets))))
    };
    let first =
        load(Brackets::Round).or_else(|_| load(Brackets::None)).map_err(|error| placed(error, start, &steps_alone))?;
    let semantics = as_sequence(first.language, first.semantics(reading.semantics.as_deref())?)?;
    let machine = first.start(semantics, Detail::Result).map_err(|error| error.moved_into(start))?;
    if parts.is_empty() {
        let last = tokens(source.text()).last().map_or(0, |last| last.span.end());
        let error = Diagnostic::syntax(Span::at(last), "there is no step to check").label("expected a step after this");
        return Err(error.hint("start each later configuration on a new line, with `->`"));
    }
    let (mut judge, mut steps) = (Judge { abbreviations, ..Judge::new(&first, semantics, &*machine) }, 0);
    for Part { span, may_skip } in parts {
        let answer = judge.read(&text_of(span)).map_err(|error| placed(error, span, &steps_alone))?;
        let line = steps_alone.line_of(span.start()) + 1;
        steps += if may_skip {
            match judge.follow(&answer, limit) {
                Some(Ok(steps)) => steps,
                Some(Err(message)) => return Ok(Finding::Wrong { line, expected: Some(judge.due(&answer)), message }),
                None => {
                    let steps = counted(limit, "step");
                    let message =
                        format!("this is not reached within the limit of {steps}; check it, or raise --max-steps");
                    return Ok(Finding::Undecided { line, message });
                }
            }
        } else if let Err(Mistake { fault, due }) = judge.take_step(&answer) {
            let account = due.as_ref().map(|(due, rules)| {
                format!("; the step that is due, by {rules}, gives `{}`", due.line(LONGEST_QUOTED, Charset::Unicode))
            });
            let message = fault + &account.unwrap_or_default();
            return Ok(Finding::Wrong { line, expected: due.map(|(due, _)| due), message });
        } else {
            1
        };
    }
    let remark = match judge.machine.step().map_err(|ending| ending.outcome) {
        Ok(()) => "the run goes on from there",
        Err(Outcome::Done) => "the run is complete",
        Err(_) => "no rule applies there",
    };
    Ok(Finding::Right { message: format!("all is right, over {}; {remark}", counted(steps, "step")) })
}

/// The semantics itself, or the one that computes the same thing in steps that can be written down.
fn as_sequence(language: &Language, semantics: &'static Semantics) -> Parsed<&'static Semantics> {
    let agreeing = language.semantics.iter().filter(|other| other.agrees_with(semantics));
    let written = [semantics].into_iter().chain(agreeing).find(|own| matches!(own.style, Style::Sequence(_)));
    written.or(semantics.arrow().map(|_| semantics)).ok_or_else(|| {
        let (title, name) = (language.title(), semantics.name);
        let error = Diagnostic::input(format!("{title}'s `{name}` has no sequence that can be written down"));
        error.hint("check-steps reads L2, WHILE, AM, Fun and Lambda under their small-step semantics")
    })
}

/// The first token of each line.
fn line_starts(source: &Source) -> impl Iterator<Item = (Token<'_>, Span)> {
    let mut last_line = None;
    tokens(source.text()).filter_map(move |token| {
        let line = source.line_of(token.span.start());
        (last_line.replace(line) != Some(line))
            .then(|| (token, Span::new(token.span.start(), source.line_span(line).end())))
    })
}

/// The lines `where W = …`, and the text with blanks in their place. In a program that uses the word, it is a name.
fn take_definitions(source: &Source) -> (Abbreviations, Source) {
    let definition = |(_, line): (Token, Span)| {
        let (name, text) = source.slice(line).strip_prefix("where ")?.split_once('=')?;
        let text = text.get(..tokens(text).last()?.span.end())?;
        name.trim().chars().all(is_in_name).then(|| (line, (name.trim().to_owned(), text.trim().to_owned())))
    };
    let mut definitions: Vec<_> = line_starts(source).filter_map(definition).collect();
    if tokens(source.text()).filter(|token| token.text == "where").count() != definitions.len() {
        definitions.clear();
    }
    let mut text = source.text().to_string();
    for line in definitions.iter().map(|(line, _)| std::ops::Range::from(*line)) {
        text.replace_range(line.clone(), &blanked(&source.text()[line]));
    }
    (definitions.into_iter().map(|(_, definition)| definition).collect(), Source::new(source.name(), &text))
}

/// The first configuration, and the others. Where there is no other arrow, `=` after a whole term is one.
fn split(source: &Source, is_whole: impl Fn(Span) -> bool) -> (Span, Vec<Part>) {
    let has_arrows = line_starts(source).any(|(_, line)| after_arrow(source.slice(line)).is_some());
    let (end, mut inner_equals) = (source.text().len(), 0);
    let (mut parts, mut open) = (Vec::new(), Part { span: Span::new(0, end), may_skip: false });
    for (first, line) in line_starts(source) {
        let (text, before) = (source.slice(line), Span::new(open.span.start(), line.start()));
        let (rest, may_skip) = match after_arrow(text) {
            Some(rest) => {
                STARS.iter().find_map(|star| rest.strip_prefix(star)).map_or((rest, false), |rest| (rest, true))
            }
            None if has_arrows || first.text != "=" || inner_equals >= MOST_INNER_EQUALS => continue,
            None if is_whole(before) => (text.trim_start_matches('='), true),
            None => {
                inner_equals += 1;
                continue;
            }
        };
        parts.push(Part { span: before, ..open });
        (open, inner_equals) = (Part { span: Span::new(line.end() - rest.len(), end), may_skip }, 0);
    }
    parts.push(open);
    (parts.remove(0).span, parts)
}

/// Whether the text runs out before its term does.
fn is_cut_short(reading: &Reading, text: &Rc<Source>) -> bool {
    let end = tokens(text.text()).last().map_or(0, |last| last.span.end());
    reading.load(text).is_err_and(|error| error.span.is_some_and(|span| span.start() >= end))
}

fn after_arrow(text: &str) -> Option<&str> {
    ARROWS.iter().find_map(|arrow| text.strip_prefix(arrow))
}

/// Places an error in the whole text, and mentions the habits of written sequences that may be behind it.
fn placed(error: Diagnostic, part: Span, source: &Source) -> Diagnostic {
    let error = error.moved_into(part);
    let Some(span) = error.span.filter(|_| error.kind == Kind::Syntax) else { return error };
    let (message, hint) = match &source.text()[span.start()..] {
        rest if after_arrow(rest).is_some() => {
            return error.hint("if this arrow is a step, start a new line with it");
        }
        rest if rest.starts_with('[')
            && !rest.lines().take(1).any(|line| line.contains('↦') || line.contains("|->")) =>
        {
            ("only a configuration can stand here", "put the names of rules in a comment, as in `-- OP+`")
        }
        rest if rest.starts_with('σ') => {
            ("a store has to be written out", "write it like `{l ↦ 0}`, or `{}` if it is empty")
        }
        _ => return error,
    };
    Diagnostic::syntax(span, message).label("unexpected").hint(hint)
}
