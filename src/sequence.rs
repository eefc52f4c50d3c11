//! Checks configurations that a student wrote against those that the rules give.

use std::collections::HashMap;
use std::rc::Rc;

use crate::data::{Int, Rows};
use crate::load::Reading;
use crate::semantics::{Configuration, Detail, Language, Machine, Outcome, Semantics, Settings, Style};
use crate::syntax::{Diagnostic, Kind, Parsed, Source, Span, tokens};
use crate::text::{Charset, Doc, MAX_PRINTED, Notation, counted};

const ARROWS: [&str; 11] = ["→", "⟶", "⇒", "⟹", "▷", "≐", "-->", "->", "=>", "|>", "=."];
const STARS: [&str; 4] = ["*", "∗", "⋆", "^*"];
/// How far past the step that was due a written configuration is looked for.
const MOST_MERGED: u64 = 12;
/// Bound variables go by position, so that their names don't count.
const NAMELESS: Notation = Notation::Nameless;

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

pub struct Mistake {
    /// What is wrong, without giving the answer away.
    pub fault: String,
    /// What was due, and by which rules.
    due: Option<(Doc, String)>,
}

/// A configuration, or a bare term, that someone wrote.
pub struct Written {
    configuration: Configuration,
    is_bare: bool,
    has_total_state: bool,
}

pub fn check(source: &Rc<Source>, reading: &Reading, limit: u64) -> Parsed<Finding> {
    let parts = split(source);
    let text_of = |span| Rc::new(Source::new(source.name(), source.slice(span)));
    let first = reading.load(&text_of(parts[0].0)).map_err(|error| placed(error, parts[0].0, source))?;
    let semantics = as_sequence(first.language, first.semantics(reading.semantics.as_deref())?)?;
    let mut machine =
        first.program.start(semantics.name, Detail::Result).map_err(|error| error.moved_into(parts[0].0))?;
    if parts.len() == 1 {
        let message = "there is no step to check; start each later configuration on a new line, with `->`";
        return Ok(Finding::Right { message: message.into() });
    }
    let mut steps = 0;
    for (span, is_starred) in parts.into_iter().skip(1) {
        let written =
            Written::read(first.language, semantics, &text_of(span)).map_err(|error| placed(error, span, source))?;
        let line = source.line_of(span.start()) + 1;
        steps += if is_starred {
            match written.follow(&mut machine, limit) {
                Some(Ok(steps)) => steps,
                Some(Err(message)) => {
                    return Ok(Finding::Wrong { line, expected: Some(written.due(&*machine)), message });
                }
                None => {
                    let message = format!(
                        "this is not reached within the limit of {}; check it, or raise --max-steps",
                        counted(limit, "step")
                    );
                    return Ok(Finding::Undecided { line, message });
                }
            }
        } else if let Err(Mistake { fault, due }) = written.take_step(&mut machine) {
            let account = due.as_ref().map(|(due, rules)| {
                format!("; the step that is due, by {rules}, gives `{}`", due.line(200, Charset::Unicode))
            });
            return Ok(Finding::Wrong {
                line,
                expected: due.map(|(due, _)| due),
                message: fault + &account.unwrap_or_default(),
            });
        } else {
            1
        };
    }
    let remark = match machine.step().map_err(|ending| ending.outcome) {
        Ok(()) => "the run goes on from there",
        Err(Outcome::Done) => "the run is complete",
        Err(_) => "no rule applies there",
    };
    Ok(Finding::Right { message: format!("all is right, over {}; {remark}", counted(steps, "step")) })
}

/// The semantics itself, or the one that computes the same thing in steps that can be written down.
fn as_sequence(language: &Language, semantics: &'static Semantics) -> Parsed<&'static Semantics> {
    let agreeing = language.semantics.iter().filter(|other| other.agrees_with(semantics));
    [semantics].into_iter().chain(agreeing).find(|candidate| matches!(candidate.style, Style::Sequence(_))).ok_or_else(
        || {
            let error = Diagnostic::input(format!(
                "{}'s `{}` has no sequence that can be written down",
                language.title(),
                semantics.name
            ));
            error.hint("check-steps reads L2, WHILE, AM and Fun under their small-step semantics")
        },
    )
}

/// Each configuration's text without its arrow, and whether that arrow is starred.
fn split(source: &Source) -> Vec<(Span, bool)> {
    let end = source.text().len();
    let mut parts = vec![(Span::new(0, end), false)];
    let mut last_line = None;
    for start in tokens(source.text()).map(|token| token.span.start()) {
        let line = source.line_of(start);
        let starts_line = last_line.replace(line) != Some(line);
        let line = Span::new(start, source.line_span(line).end());
        let Some(rest) = after_arrow(source.slice(line)).filter(|_| starts_line) else { continue };
        let starred = STARS.iter().find_map(|star| rest.strip_prefix(star));
        let (previous, _) = parts.last_mut().expect("there is a first");
        *previous = Span::new(previous.start(), line.start());
        parts.push((Span::new(line.end() - starred.unwrap_or(rest).len(), end), starred.is_some()));
    }
    parts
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

impl Written {
    pub fn read(language: &Language, semantics: &Semantics, text: &Rc<Source>) -> Parsed<Written> {
        // A machine's configurations are in the machine's language, whichever language was compiled.
        let own = crate::lang::LANGUAGES.into_iter().find(|other| other.name == semantics.name);
        let language = own.unwrap_or(language);
        let program = (language.load)(text, &Settings::default())?;
        let configuration = program.start(semantics.name, Detail::Result)?.configuration(NAMELESS);
        Ok(Written { configuration, is_bare: !program.is_configuration(), has_total_state: language.total_state })
    }

    /// Steps the machine, and says what was due if this is not what comes next.
    pub fn take_step(&self, machine: &mut Box<dyn Machine>) -> Result<(), Mistake> {
        let before = machine.clone();
        machine.step().map_err(|ending| {
            let why = if ending.outcome == Outcome::Done { "the run has finished" } else { &ending.message };
            Mistake { fault: format!("there is no step to take here: {why}"), due: None }
        })?;
        let Some(difference) = self.difference(&**machine) else { return Ok(()) };
        let mut ahead = machine.clone();
        let mut later = (2..=MOST_MERGED)
            .map_while(|count| ahead.step().ok().map(|()| (count, self.difference(&*ahead).is_none())));
        let fault = match later.find(|(_, matches)| *matches) {
            Some((2, _)) => "two steps were taken as one".into(),
            Some((count, _)) => format!("{count} steps were taken as one"),
            None if self.difference(&*before).is_none() => "nothing has changed".into(),
            None => difference,
        };
        let (due, rules) =
            (self.due(&**machine), before.view().rules().map(|rule| rule.name.to_string()).collect::<Vec<_>>());
        let rules = rules[rules.len().saturating_sub(12)..].join(", ");
        Err(Mistake { fault, due: Some((due, rules)) })
    }

    /// Steps the machine until it matches. `None` if it neither does nor ends within the limit.
    fn follow(&self, machine: &mut Box<dyn Machine>, limit: u64) -> Option<Result<u64, String>> {
        for taken in 0..=limit {
            if self.difference(&**machine).is_none() {
                return Some(Ok(taken));
            }
            if machine.step().is_err() {
                return Some(Err(format!(
                    "the run never comes to this; after {} it ends in `{}`",
                    counted(taken, "step"),
                    self.due(&**machine)
                )));
            }
        }
        None
    }

    /// The machine's configuration, in the form in which this one was written.
    fn due(&self, machine: &dyn Machine) -> Doc {
        let Configuration { whole, term, .. } = machine.configuration(Notation::default());
        term.filter(|_| self.is_bare).unwrap_or(whole)
    }

    fn difference(&self, machine: &dyn Machine) -> Option<String> {
        let (ours, right) = (&self.configuration, machine.configuration(NAMELESS));
        let same = |a: &Doc, b: &Doc| a.compare(b, MAX_PRINTED).0;
        let differ = |a: Option<Doc>, b: Option<Doc>| !same(&a.unwrap_or(Doc::EMPTY), &b.unwrap_or(Doc::EMPTY));
        if differ(ours.term.clone(), right.term) {
            return Some("the term is not the one that the rules give".into());
        }
        if self.is_bare {
            return None;
        }
        if differ(ours.stack.clone().map(Doc::stack), right.stack.map(Doc::stack)) {
            return Some("the stack is wrong".into());
        }
        if ours.environment.is_some() && differ(ours.environment.clone(), right.environment) {
            return Some("the environment is wrong".into());
        }
        let stores = [ours.store.clone(), right.store].map(Option::unwrap_or_default);
        let [written, due] = stores.each_ref().map(|store| store.iter().collect::<HashMap<_, _>>());
        let value = |store: &HashMap<String, Doc>, name: &str| {
            store.get(name).cloned().or(self.has_total_state.then_some(Doc::Int(Int::ZERO)))
        };
        let wrong =
            stores.iter().flat_map(Rows::iter).find(|(name, _)| differ(value(&written, name), value(&due, name)));
        wrong.map(|(name, _)| format!("the store is wrong at `{name}`"))
    }
}
