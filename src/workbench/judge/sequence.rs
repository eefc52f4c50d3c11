//! Checks a file of configurations that a student wrote.

use std::rc::Rc;

use super::abbreviations::{Abbreviations, Parentheses, read_with_lists};
use super::split::{ARROWS, PIPE, Part, after_any, has_arrow, split, take_definitions};
use super::{Judge, Mistake};
use crate::kernel::semantics::{Course, Detail, Language, Machine, Outcome, RuleRef, Semantics, Style};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Source, Span, end_of_code, nearest, tokens};
use crate::kernel::text::{Charset, Doc, Notation, counted};
use crate::workbench::load::{Loaded, Reading, courses};

const LONGEST_QUOTED: usize = 200;
/// A name that the stepper shows in this many first steps can be used without a `where` line.
const STEPS_WITH_NAMES: usize = 240;

/// A sequence is undecided if a starred arrow was followed up to the limit.
pub enum Finding {
    Right { message: String },
    Wrong { line: usize, expected: Option<Doc>, message: String },
    Undecided { line: usize, message: String },
}

pub fn check(source: &Rc<Source>, reading: &Reading, limit: u64) -> Parsed<Finding> {
    let (abbreviations, text) = take_definitions(&reading.settings.uncommented(source));
    let sequence = Sequence { text, abbreviations: Rc::new(abbreviations), reading, limit };
    match sequence.check_with_any_arrows() {
        right @ Ok(Finding::Right { .. }) => right,
        finding => sequence.with_names_of_its_run().map_or(finding, |sequence| sequence.check_with_any_arrows()),
    }
}

struct Sequence<'a> {
    /// The student's text, without its definitions.
    text: Source,
    abbreviations: Rc<Abbreviations>,
    reading: &'a Reading,
    limit: u64,
}

impl Sequence<'_> {
    /// If the file has other arrows too, a `|>` at the start of a line may be L2's pipe.
    fn check_with_any_arrows(&self) -> Parsed<Finding> {
        let others: Vec<_> = ARROWS.into_iter().filter(|arrow| *arrow != PIPE).collect();
        match self.check(&ARROWS) {
            right @ Ok(Finding::Right { .. }) => right,
            _ if has_arrow(&self.text, &[PIPE]) && has_arrow(&self.text, &others) => self.check(&others),
            finding => finding,
        }
    }

    /// Adds the names that the stepper would show in this run. Returns `None` if they change nothing in the text.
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
        let expanded = |names: &Abbreviations| names.expand(self.text.text(), Parentheses::Omit);
        (expanded(&self.abbreviations) != expanded(&all)).then(|| Sequence { abbreviations: Rc::new(all), ..self })
    }

    fn split(&self, arrows: &[&str]) -> (Span, Vec<Part>) {
        // A text is cut short if its error is at its very end.
        let is_cut_short = |text: Rc<Source>| {
            let end = end_of_code(text.text()).unwrap_or(0);
            self.reading.load(&text).is_err_and(|error| error.span.is_some_and(|span| span.start() >= end))
        };
        split(&self.text, arrows, |span| !is_cut_short(self.part(span)))
    }

    /// Loads the first configuration as a program, and chooses the semantics of the steps.
    fn first(&self, start: Span) -> Parsed<(Loaded, Semantics)> {
        let load = |text: &str| self.reading.load(&Rc::new(Source::new(self.text.name(), text)));
        let text = self.text.slice(start);
        let read = |parentheses| read_with_lists(&self.abbreviations.expand(text, parentheses), parentheses, load);
        let first = read(Parentheses::Add).or_else(|_| read(Parentheses::Omit));
        let first = first.map_err(|error| placed(error, start, &self.text))?;
        let semantics = as_sequence(&first.language, first.chosen_semantics()?)?;
        Ok((first, semantics))
    }

    fn check(&self, arrows: &[&str]) -> Parsed<Finding> {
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
            match self.check_part(&mut judge, part, &rules)? {
                Ok(taken) => steps += taken,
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

    /// Tells what semtui assumed, because a wrong assumption may be the cause of a wrong step.
    fn assumptions(&self, Judge { loaded, semantics, .. }: &Judge) -> String {
        match (&self.reading.language, &self.reading.semantics) {
            (_, Some(asked)) if asked != semantics.name => {
                format!("; these are the steps of `{}`, where `->*` takes many", semantics.name)
            }
            (None, _) => format!("; it was read as {}, and --lang chooses another language", loaded.language.title()),
            _ => String::new(),
        }
    }

    /// Returns the number of steps that the part takes, if it is right.
    fn check_part(&self, judge: &mut Judge, part: Part, rules: &[RuleRef]) -> Parsed<Result<u64, Finding>> {
        let (span, line) = (part.span, self.text.line_of(part.span.start()) + 1);
        let assumptions = self.assumptions(judge);
        let wrong = |expected, message: String| Err(Finding::Wrong { line, expected, message: message + &assumptions });
        // The last square brackets may cite rules. They are a list instead if the term is right with them.
        let (span, cited) = match self.citation(span).filter(|_| !judge.comes_next(&self.part(span))) {
            None => (span, Vec::new()),
            Some((term, names)) => {
                let rule = |name: &str| rules.iter().find(|rule| rule.is_called(name)).cloned().ok_or(name.to_owned());
                match names.into_iter().map(rule).collect() {
                    Ok(cited) => (term, cited),
                    Err(name) if judge.comes_next(&self.part(term)) => {
                        return Ok(wrong(None, unknown_rule(&name, rules, judge)));
                    }
                    Err(_) => (span, Vec::new()),
                }
            }
        };
        let answer = judge.read(&self.part(span)).map_err(|error| placed(error, span, &self.text))?;
        if part.may_skip {
            let steps = counted(self.limit, "step");
            let message = format!("this is not reached within the limit of {steps}; check it, or raise --max-steps");
            return Ok(match judge.follow(&answer, self.limit) {
                Some(reached) => reached.or_else(|message| wrong(Some(judge.expected(&answer)), message)),
                None => Err(Finding::Undecided { line, message }),
            });
        }
        Ok(match judge.take_step(&answer) {
            Ok(ways) => wrong_citation(&cited, &ways).map_or(Ok(1), |message| wrong(None, message)),
            Err(Mistake { message, expected: None }) => wrong(None, self.missing_arrow(judge, span).unwrap_or(message)),
            Err(Mistake { message, expected: Some((expected, rules)) }) => {
                let quoted = expected.line(LONGEST_QUOTED, Charset::Unicode);
                let message = format!("{message}; the step that is due, by {rules}, gives `{quoted}`");
                wrong(Some(expected), self.missing_arrow(judge, span).unwrap_or(message))
            }
        })
    }

    /// Splits `e [OP1, OP+]` into the term and the names of the cited rules.
    fn citation(&self, span: Span) -> Option<(Span, Vec<&str>)> {
        let text = self.text.slice(span);
        let (term, names) = text[..end_of_code(text)?].strip_suffix(']')?.rsplit_once(" [")?;
        let names: Vec<_> = names.split([',', ' ']).filter(|name| !name.is_empty()).collect();
        let term = Span::new(span.start(), span.start() + term.len());
        names.first()?.starts_with(char::is_alphabetic).then_some((term, names))
    }

    /// Returns a message if the first line of a wrong part is right by itself.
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

/// Returns a message unless the step of one of the `ways` uses every cited rule.
fn wrong_citation(cited: &[RuleRef], ways: &[Box<dyn Machine>]) -> Option<String> {
    let message = |way: &dyn Machine| {
        let used: Vec<_> = cited.first().map(|_| way.view().rules().collect())?;
        let unused = cited.iter().find(|rule| !used.contains(rule))?;
        let names: Vec<_> = used.iter().map(|rule| &*rule.name).collect();
        Some(format!("the step is right, but it is by {}, and not by {}", names.join(", "), unused.name))
    };
    ways.iter().map(|way| message(&**way)).collect::<Option<Vec<_>>>()?.into_iter().next()
}

fn unknown_rule(name: &str, rules: &[RuleRef], judge: &Judge) -> String {
    let language = judge.loaded.language.name;
    let has_the_name = |course: &Course| course.wording(language).names.values().any(|known| known == name);
    let advice = match (courses::bundled_with(has_the_name), nearest(name, rules.iter().map(|rule| &*rule.name))) {
        (Some((course, _)), _) => format!("it is a name of --course {course}"),
        (_, Some(meant)) => format!("did you mean `{meant}`?"),
        _ => format!("`semtui rules {language}` lists them, and takes --course too"),
    };
    format!("the term is right, but no rule is called `{name}` here; {advice}")
}

/// Prefers a semantics that computes the same thing as this one, in steps that can be written down.
fn as_sequence(language: &Language, semantics: Semantics) -> Parsed<Semantics> {
    let agreeing = language.semantics.iter().filter(|other| other.agrees_with(semantics)).copied();
    let written = [semantics].into_iter().chain(agreeing).find(|other| matches!(other.style, Style::Sequence(_)));
    written.or(semantics.arrow().map(|_| semantics)).ok_or_else(|| {
        let (title, name) = (language.title(), semantics.name);
        let error = Diagnostic::input(format!("{title}'s `{name}` has no sequence that can be written down"));
        error.hint("check-steps reads L2, WHILE, AM, Fun, Lambda and rule files under their small-step semantics")
    })
}

/// Moves an error from a part into the whole text. If a habit of handwritten sequences is the cause, it says so.
fn placed(error: Diagnostic, part: Span, source: &Source) -> Diagnostic {
    let error = error.moved_into(part);
    let Some(span) = error.span.filter(|_| error.kind == DiagnosticKind::Syntax) else { return error };
    let rest = &source.text()[span.start()..];
    let is_update = || rest.lines().take(1).any(|line| line.contains('↦') || line.contains("|->"));
    let unexpected = |message: &str| Diagnostic::syntax(span, message).label("unexpected");
    if after_any(rest, &ARROWS).is_some() {
        error.hint("if this arrow is a step, start a new line with it")
    } else if rest.starts_with('[') && !is_update() {
        unexpected("only a configuration can stand here")
            .hint("cite only this semantics' rules in `[…]`, and put anything else in a comment")
    } else if rest.starts_with('σ') {
        unexpected("a store has to be written out").hint("write it like `{l ↦ 0}`, or `{}` if it is empty")
    } else {
        error
    }
}
