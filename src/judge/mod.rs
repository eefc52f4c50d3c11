//! The one judge of what someone says comes next, in the stepper or in a file.

mod abbreviations;
mod locations;
mod sequence;
mod spelling;
mod written;

use std::rc::Rc;

use self::abbreviations::Abbreviations;
use self::locations::Locations;
pub use self::sequence::{Finding, check};
use self::spelling::Spelt;
use self::written::Written;
use crate::load::Loaded;
use crate::naming::Glossary;
use crate::semantics::{Configuration, Machine, Outcome, Question, Semantics, Style};
use crate::syntax::{Parsed, Source};
use crate::text::{Doc, Notation, counted};

/// How far past the step that was due a written configuration is looked for.
const MOST_MERGED: u64 = 12;
const MOST_RULES_NAMED: usize = 12;

/// Follows a run, as far as it is rightly told.
pub struct Judge<'a> {
    loaded: &'a Loaded,
    semantics: &'static Semantics,
    machine: Box<dyn Machine>,
    locations: Locations,
    abbreviations: Rc<Abbreviations>,
}

pub enum Answer<'a> {
    /// In the language's own syntax.
    Written(Written),
    /// A machine's stack by itself.
    Stack(Written),
    /// A judgement, a result, or a term with parts that no program can hold.
    Spelt(Spelt<'a>),
}

pub struct Mistake {
    /// What is wrong, without giving the answer away.
    pub fault: String,
    /// What was due, and by which rules.
    due: Option<(Doc, String)>,
}

impl<'a> Judge<'a> {
    pub fn new(loaded: &'a Loaded, semantics: &'static Semantics, machine: &dyn Machine) -> Self {
        let locations = Locations::given(&machine.configuration(Notation::default()));
        Judge { loaded, semantics, machine: dyn_clone::clone_box(machine), locations, abbreviations: Rc::default() }
    }

    /// Lets an answer use the names that stand in this step and the next.
    pub fn knowing(self, glossary: &Rc<Glossary>) -> Self {
        let mut after = self.machine.clone();
        _ = after.step();
        let shown = [&self.machine, &after].map(|machine| machine.configuration(Notation::default()).whole);
        Judge { abbreviations: Rc::new(Abbreviations::shown_in(shown, glossary)), ..self }
    }

    /// Whether the step to come has an answer that can be typed.
    pub fn has_question(&self) -> bool {
        !matches!(self.machine.question(), Question::Nothing)
    }

    pub fn read(&self, text: &Source) -> Parsed<Answer<'a>> {
        Ok(match self.semantics.style {
            Style::Sequence(_) => {
                Answer::Written(Written::read(self.loaded, self.semantics, text, &self.abbreviations)?)
            }
            _ => Answer::Spelt(Spelt::read(self.loaded, text, &self.abbreviations)),
        })
    }

    /// The same, where the screen asks for a machine's stack.
    pub fn read_prediction(&self, text: &str) -> Parsed<Answer<'a>> {
        self.read(&Source::new("", text)).or_else(|error| {
            let has_stack = self.machine.configuration(Notation::default()).stack.is_some();
            match self.read(&Source::new("", &format!("⟨ε, {text}, {{}}⟩"))) {
                Ok(Answer::Written(written)) if has_stack => Ok(Answer::Stack(written)),
                _ => Err(error),
            }
        })
    }

    /// Takes a step, and says what was due if the answer is not what comes next.
    pub fn take_step(&mut self, answer: &Answer) -> Result<(), Mistake> {
        let before = self.machine.clone();
        self.machine.step().map_err(|ending| {
            let why = if ending.outcome == Outcome::Done { "the run has finished" } else { &ending.message };
            Mistake { fault: format!("there is no step to take here: {why}"), due: None }
        })?;
        let fault = match (answer, before.question()) {
            (Answer::Spelt(spelt), Question::Goal) => spelt.fault_as_goal(&*self.machine),
            (Answer::Spelt(spelt), Question::Result(result)) => spelt.fault_as_result(&result, &*self.machine),
            _ => self.accept(answer).err().map(|difference| self.miscount(answer, &*before).unwrap_or(difference)),
        };
        let Some(fault) = fault else { return Ok(()) };
        let rules: Vec<_> = before.view().rules().map(|rule| rule.name.to_string()).collect();
        let innermost = rules.rchunks(MOST_RULES_NAMED).next().unwrap_or_default();
        Err(Mistake { fault, due: Some((self.due(answer), innermost.join(", "))) })
    }

    /// Whether the text is what the next step gives. No step is taken.
    fn foresees(&self, text: &Source) -> bool {
        let mut ahead = self.machine.clone();
        ahead.step().is_ok() && self.read(text).is_ok_and(|answer| self.compare(&answer, &*ahead).is_ok())
    }

    /// Steps until the run comes to the answer. `None` if it neither does nor ends within the limit.
    fn follow(&mut self, answer: &Answer, limit: u64) -> Option<Result<u64, String>> {
        for taken in 0..=limit {
            if self.accept(answer).is_ok() {
                return Some(Ok(taken));
            }
            if self.machine.step().is_err() {
                let (steps, last) = (counted(taken, "step"), self.due(answer));
                return Some(Err(format!("the run never comes to this; after {steps} it ends in `{last}`")));
            }
        }
        None
    }

    /// The names that a right answer gives to fresh locations hold from then on.
    fn accept(&mut self, answer: &Answer) -> Result<(), String> {
        self.compare(answer, &*self.machine).map(|locations| self.locations = locations)
    }

    fn compare(&self, answer: &Answer, machine: &dyn Machine) -> Result<Locations, String> {
        let mut locations = self.locations.clone();
        let difference = match answer {
            Answer::Written(written) => written.difference(&machine.configuration(Notation::Nameless), &mut locations),
            Answer::Stack(written) => written.difference_in_stack(&machine.configuration(Notation::Nameless)),
            Answer::Spelt(spelt) => spelt.difference(&machine.configuration(Notation::default()).whole),
        };
        difference.map_or(Ok(locations), Err)
    }

    /// What to say if the answer is right, but for another step.
    fn miscount(&self, answer: &Answer, before: &dyn Machine) -> Option<String> {
        let mut ahead = self.machine.clone();
        let mut later = (2..=MOST_MERGED)
            .map_while(|count| ahead.step().ok().map(|()| (count, self.compare(answer, &*ahead).is_ok())));
        match later.find(|(_, matches)| *matches) {
            Some((2, _)) => Some("two steps were taken as one".into()),
            Some((count, _)) => Some(format!("{count} steps were taken as one")),
            None => self.compare(answer, before).ok().map(|_| "nothing has changed".into()),
        }
    }

    /// The machine's configuration, in the form in which the answer was written.
    fn due(&self, answer: &Answer) -> Doc {
        let Configuration { whole, term, .. } = self.machine.configuration(Notation::default());
        let is_bare = matches!(answer, Answer::Written(written) if written.is_bare);
        self.locations.as_theirs(term.filter(|_| is_bare).unwrap_or(whole))
    }
}
