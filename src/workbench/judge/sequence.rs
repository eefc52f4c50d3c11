//! Checks a file of configurations that a student wrote.

use std::rc::Rc;

use super::abbreviations::{self, Abbreviations, Brackets, read_with_lists};
use super::{Judge, Mistake};
use crate::kernel::semantics::{Course, Detail, Language, Machine, Outcome, RuleRef, Semantics, Style};
use crate::kernel::syntax::{
    Diagnostic, DiagnosticKind, Parsed, Source, Span, Token, blanked, end_of_code, nearest, tokens,
};
use crate::kernel::text::{Charset, Doc, Notation, counted};
use crate::workbench::load::{Loaded, Reading, courses};

const ARROWS: [&str; 11] = ["→", "⟶", "⇒", "⟹", "▷", "≐", "-->", "->", "=>", PIPE, "=."];
const PIPE: &str = "|>";
const STARS: [&str; 4] = ["*", "∗", "⋆", "^*"];
/// After this many `=` in a row that follow no whole term, no more are tried.
const MOST_INNER_EQUALS: usize = 50;
const LONGEST_QUOTED: usize = 200;
/// The names of so many steps can be used without a `where` line.
const STEPS_WITH_NAMES: usize = 240;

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
    let (abbreviations, text) = take_definitions(&reading.settings.uncommented(source));
    let paper = Paper { text, abbreviations: Rc::new(abbreviations), reading, limit };
    match paper.mark_with_any_arrows() {
        right @ Ok(Finding::Right { .. }) => right,
        finding => paper.with_names_of_its_run().map_or(finding, |paper| paper.mark_with_any_arrows()),
    }
}

struct Paper<'a> {
    /// Without its definitions.
    text: Source,
    abbreviations: Rc<Abbreviations>,
    reading: &'a Reading,
    limit: u64,
}

impl Paper<'_> {
    /// Among other arrows, a `|>` that starts a line may be L2's pipe.
    fn mark_with_any_arrows(&self) -> Parsed<Finding> {
        let others: Vec<_> = ARROWS.into_iter().filter(|arrow| *arrow != PIPE).collect();
        let has = |arrows: &[&str]| {
            line_starts(&self.text).any(|(_, line)| after_arrow(self.text.slice(line), arrows).is_some())
        };
        match self.mark(&ARROWS) {
            right @ Ok(Finding::Right { .. }) => right,
            _ if has(&[PIPE]) && has(&others) => self.mark(&others),
            finding => finding,
        }
    }

    /// The same paper, with the names that the stepper shows for its first configuration. `None` if it uses none of
    /// them, apart from those that it defines itself.
    fn with_names_of_its_run(self) -> Option<Self> {
        let (start, _) = self.split(&ARROWS);
        let (first, semantics) = self.first(start).ok()?;
        let mut machine = first.start(semantics, Detail::Full).ok()?;
        let glossary = Rc::new(first.glossary(semantics, &machine));
        let mut shown = vec![machine.configuration(Notation::default()).whole];
        while shown.len() < STEPS_WITH_NAMES && machine.step().is_ok() {
            shown.push(machine.configuration(Notation::default()).whole);
        }
        let all = Abbreviations::clone(&self.abbreviations).and(&Abbreviations::shown_in(shown, &glossary));
        let [own, with_all] = [&*self.abbreviations, &all].map(|names| names.expand(self.text.text(), Brackets::None));
        (own != with_all).then(|| Paper { abbreviations: Rc::new(all), ..self })
    }

    fn split(&self, arrows: &[&str]) -> (Span, Vec<Part>) {
        split(&self.text, arrows, |span| !is_cut_short(self.reading, &self.part(span)))
    }

    /// The first configuration as a program, and the semantics that its steps are in.
    fn first(&self, start: Span) -> Parsed<(Loaded, Semantics)> {
        let load = |text: &str| self.reading.load(&Rc::new(Source::new(self.text.name(), text)));
        let read =
            |brackets| read_with_lists(&self.abbreviations.expand(self.text.slice(start), brackets), brackets, load);
        let first = read(Brackets::Round)
            .or_else(|_| read(Brackets::None))
            .map_err(|error| placed(error, start, &self.text))?;
        let semantics = as_sequence(&first.language, first.semantics(self.reading.semantics.as_deref())?)?;
        Ok((first, semantics))
    }

    fn mark(&self, arrows: &[&str]) -> Parsed<Finding> {
        let (start, parts) = self.split(arrows);
        let (first, semantics) = self.first(start)?;
        let machine = first.start(semantics, Detail::Result).map_err(|error| error.moved_into(start))?;
        if parts.is_empty() {
            let last = end_of_code(self.text.text()).unwrap_or(0);
            let error =
                Diagnostic::syntax(Span::at(last), "there is no step to check").label("expected a step after this");
            return Err(error.hint("start each later configuration on a new line, with `->`"));
        }
        let mut judge = Judge { abbreviations: self.abbreviations.clone(), ..Judge::new(&first, semantics, &machine) };
        let (rules, mut steps) = (first.rules(semantics), 0);
        for part in parts {
            match self.mark_part(&mut judge, part, &rules)? {
                Ok(taken) => steps += taken,
                Err(Finding::Wrong { line, expected, message }) => {
                    let message = message + &self.assumptions(&first.language, semantics);
                    return Ok(Finding::Wrong { line, expected, message });
                }
                Err(finding) => return Ok(finding),
            }
        }
        let remark = match judge.machine.step().map_err(|ending| ending.outcome) {
            Ok(()) => "the run goes on from there",
            Err(Outcome::Done) => "the run is complete",
            Err(_) => "no rule applies there",
        };
        Ok(Finding::Right { message: format!("all is right, over {}; {remark}", counted(steps, "step")) })
    }

    /// What was not asked for, and may be behind a wrong step.
    fn assumptions(&self, language: &Language, semantics: Semantics) -> String {
        match (&self.reading.language, &self.reading.semantics) {
            (_, Some(asked)) if asked != semantics.name => {
                format!("; these are the steps of `{}`, where `->*` takes many", semantics.name)
            }
            (None, _) => format!("; it was read as {}, and --lang chooses another language", language.title()),
            _ => String::new(),
        }
    }

    /// Gives the number of steps that it rightly takes.
    fn mark_part(
        &self,
        judge: &mut Judge,
        Part { span, may_skip }: Part,
        rules: &[RuleRef],
    ) -> Parsed<Result<u64, Finding>> {
        let line = self.text.line_of(span.start()) + 1;
        let wrong = |expected, message| Err(Finding::Wrong { line, expected, message });
        // What is in the last brackets may be a list, if the term is right with it.
        let (span, cited) = match self.citation(span).filter(|_| !judge.foresees(&self.part(span))) {
            None => (span, Vec::new()),
            Some((term, names)) => {
                let rule = |name: &str| rules.iter().find(|rule| rule.is_called(name)).cloned().ok_or(name.to_owned());
                match names.into_iter().map(rule).collect() {
                    Ok(cited) => (term, cited),
                    Err(name) if judge.foresees(&self.part(term)) => {
                        return Ok(wrong(None, unknown_rule(&name, rules, judge)));
                    }
                    Err(_) => (span, Vec::new()),
                }
            }
        };
        let answer = judge.read(&self.part(span)).map_err(|error| placed(error, span, &self.text))?;
        if may_skip {
            let steps = counted(self.limit, "step");
            let message = format!("this is not reached within the limit of {steps}; check it, or raise --max-steps");
            return Ok(match judge.follow(&answer, self.limit) {
                Some(reached) => reached.or_else(|message| wrong(Some(judge.due(&answer)), message)),
                None => Err(Finding::Undecided { line, message }),
            });
        }
        let rules_of = |machine: &dyn Machine| machine.view().rules().collect::<Vec<_>>();
        let uncited = |machine: &dyn Machine| cited.iter().find(|rule| !rules_of(machine).contains(rule));
        Ok(match judge.take_step(&answer) {
            Ok(ways) => {
                match ways.iter().map(|way| Some((way, uncited(&**way)?))).collect::<Option<Vec<_>>>().as_deref() {
                    Some([(way, rule), ..]) => {
                        let used: Vec<_> = rules_of(&***way).iter().map(|rule| rule.name.to_string()).collect();
                        wrong(
                            None,
                            format!("the step is right, but it is by {}, and not by {}", used.join(", "), rule.name),
                        )
                    }
                    _ => Ok(1),
                }
            }
            Err(Mistake { fault, due }) => {
                let account = due.as_ref().map(|(due, rules)| {
                    format!(
                        "{fault}; the step that is due, by {rules}, gives `{}`",
                        due.line(LONGEST_QUOTED, Charset::Unicode)
                    )
                });
                wrong(due.map(|(due, _)| due), self.missing_arrow(judge, span).or(account).unwrap_or(fault))
            }
        })
    }

    /// The part without the `[OP1, OP+]` at its end, and those words.
    fn citation(&self, span: Span) -> Option<(Span, Vec<&str>)> {
        let text = self.text.slice(span);
        let (term, names) = text[..end_of_code(text)?].strip_suffix(']')?.rsplit_once(" [")?;
        let names: Vec<_> = names.split([',', ' ']).filter(|name| !name.is_empty()).collect();
        names
            .first()?
            .starts_with(char::is_alphabetic)
            .then(|| (Span::new(span.start(), span.start() + term.len()), names))
    }

    /// What to say if the first line of a wrong part is right by itself.
    fn missing_arrow(&self, judge: &Judge, span: Span) -> Option<String> {
        let first = self.text.line_span(self.text.line_of(span.start()));
        let more = tokens(self.text.text().get(first.end()..span.end())?).next()?;
        judge.compare(&judge.read(&self.part(Span::new(span.start(), first.end()))).ok()?, &*judge.machine).ok()?;
        let next = self.text.line_of(first.end() + more.span.start()) + 1;
        Some(format!("this line is right by itself, but line {next} was read as more of it; start that line with `->`"))
    }

    fn part(&self, span: Span) -> Rc<Source> {
        Rc::new(Source::new(self.text.name(), self.text.slice(span)))
    }
}

fn unknown_rule(name: &str, rules: &[RuleRef], judge: &Judge) -> String {
    let has_it = |course: &Course| course.wording(judge.loaded.language.name).names.values().any(|own| own == name);
    let advice = match (courses::bundled_with(has_it), nearest(name, rules.iter().map(|rule| &*rule.name))) {
        (Some((course, _)), _) => format!("it is a name of --course {course}"),
        (_, Some(meant)) => format!("did you mean `{meant}`?"),
        _ => format!("`semtui rules {}` lists them, and takes --course too", judge.loaded.language.name),
    };
    format!("the term is right, but no rule is called `{name}` here; {advice}")
}

/// The semantics itself, or the one that computes the same thing in steps that can be written down.
fn as_sequence(language: &Language, semantics: Semantics) -> Parsed<Semantics> {
    let agreeing = language.semantics.iter().filter(|other| other.agrees_with(semantics)).copied();
    let written = [semantics].into_iter().chain(agreeing).find(|own| matches!(own.style, Style::Sequence(_)));
    written.or(semantics.arrow().map(|_| semantics)).ok_or_else(|| {
        let (title, name) = (language.title(), semantics.name);
        let error = Diagnostic::input(format!("{title}'s `{name}` has no sequence that can be written down"));
        error.hint("check-steps reads L2, WHILE, AM, Fun, Lambda and rule files under their small-step semantics")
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
        let (name, text) = abbreviations::definition(source.slice(line).strip_prefix("where ")?)?;
        Some((line, (name.to_owned(), text.get(..end_of_code(text)?)?.trim().to_owned())))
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
fn split(source: &Source, arrows: &[&str], is_whole: impl Fn(Span) -> bool) -> (Span, Vec<Part>) {
    let has_arrows = line_starts(source).any(|(_, line)| after_arrow(source.slice(line), arrows).is_some());
    let (end, mut inner_equals) = (source.text().len(), 0);
    let (mut parts, mut open) = (Vec::new(), Part { span: Span::new(0, end), may_skip: false });
    for (first, line) in line_starts(source) {
        let (text, before) = (source.slice(line), Span::new(open.span.start(), line.start()));
        let (rest, may_skip) = match after_arrow(text, arrows) {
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
    let end = end_of_code(text.text()).unwrap_or(0);
    reading.load(text).is_err_and(|error| error.span.is_some_and(|span| span.start() >= end))
}

fn after_arrow<'a>(text: &'a str, arrows: &[&str]) -> Option<&'a str> {
    arrows.iter().find_map(|arrow| text.strip_prefix(arrow))
}

/// Places an error in the whole text, and mentions the habits of written sequences that may be behind it.
fn placed(error: Diagnostic, part: Span, source: &Source) -> Diagnostic {
    let error = error.moved_into(part);
    let Some(span) = error.span.filter(|_| error.kind == DiagnosticKind::Syntax) else { return error };
    let (message, hint) = match &source.text()[span.start()..] {
        rest if after_arrow(rest, &ARROWS).is_some() => {
            return error.hint("if this arrow is a step, start a new line with it");
        }
        rest if rest.starts_with('[')
            && !rest.lines().take(1).any(|line| line.contains('↦') || line.contains("|->")) =>
        {
            (
                "only a configuration can stand here",
                "cite only this semantics' rules in `[…]`, and put anything else in a comment",
            )
        }
        rest if rest.starts_with('σ') => {
            ("a store has to be written out", "write it like `{l ↦ 0}`, or `{}` if it is empty")
        }
        _ => return error,
    };
    Diagnostic::syntax(span, message).label("unexpected").hint(hint)
}
