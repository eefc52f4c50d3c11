//! Judges whether an answer is what comes next in a run. The stepper and `check-steps` both use it.

mod abbreviations;
mod free_form;
mod locations;
mod sequence;
mod split;
mod written;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use self::abbreviations::Abbreviations;
use self::free_form::FreeForm;
use self::locations::Locations;
pub use self::sequence::{Finding, check};
use self::written::Written;
use crate::kernel::explore::{Matches, Search};
use crate::kernel::naming::Glossary;
use crate::kernel::semantics::{
    Branching, Configuration, Machine, Outcome, Question, Semantics, Step, Style, aimed, derivation_to_report, ways,
};
use crate::kernel::syntax::{Parsed, Source};
use crate::kernel::text::{Doc, Notation, counted};
use crate::workbench::load::Loaded;

/// A wrong answer may be several steps taken as one. We look for it this many steps ahead.
const MOST_MERGED: u64 = 12;
const MOST_RULES_NAMED: usize = 12;

/// Follows a run for as long as the answers are right.
pub struct Judge<'a> {
    loaded: &'a Loaded,
    semantics: Semantics,
    machine: Box<dyn Machine>,
    /// The other states that the run may be in. After a choice, a bare term can fit more than one configuration.
    others: Vec<Box<dyn Machine>>,
    locations: Locations,
    abbreviations: Rc<Abbreviations>,
}

pub enum Answer<'a> {
    /// A term or a configuration in the language's own syntax.
    Written(Written),
    /// A machine's stack by itself.
    Stack(Written),
    /// A judgement, a result, or a term with parts that a program can't contain.
    FreeForm(FreeForm<'a>),
}

impl Answer<'_> {
    fn is_bare_term(&self) -> bool {
        matches!(self, Answer::Written(written) if written.is_bare)
    }
}

pub struct Mistake {
    /// What is wrong, without giving the answer away.
    pub message: String,
    /// The right answer, and the rules that give it.
    expected: Option<(Doc, String)>,
}

impl<'a> Judge<'a> {
    pub fn new(loaded: &'a Loaded, semantics: Semantics, machine: &dyn Machine) -> Self {
        let locations = Locations::given(&machine.configuration(Notation::default()));
        let machine = dyn_clone::clone_box(machine);
        Judge { loaded, semantics, machine, others: Vec::new(), locations, abbreviations: Rc::default() }
    }

    /// Lets an answer use the names that are shown in this step, in the next step, and in `visible`.
    pub fn with_names(self, glossary: &Rc<Glossary>, visible: Doc) -> Self {
        let machines = [self.machine.clone()].into_iter().chain(self.steps().map(|(_, after)| after));
        let shown: Vec<_> =
            machines.map(|machine| machine.configuration(Notation::default()).whole).chain([visible]).collect();
        Judge { abbreviations: Rc::new(Abbreviations::shown_in(shown, glossary)), ..self }
    }

    /// Whether the next step has an answer that can be typed.
    pub fn has_question(&self) -> bool {
        !matches!(self.machine.interfaces().inspect.question(), Question::Nothing)
    }

    pub fn read(&self, text: &Source) -> Parsed<Answer<'a>> {
        let names = &self.abbreviations;
        match self.semantics.style {
            Style::Sequence(_) => Written::read(self.loaded, self.semantics, text, names).map(Answer::Written),
            _ => Ok(Answer::FreeForm(FreeForm::read(self.loaded, text, names))),
        }
    }

    /// Reads an answer in the stepper, which also accepts a machine's stack by itself.
    pub fn read_prediction(&self, text: &str) -> Parsed<Answer<'a>> {
        self.read(&Source::new("", text)).or_else(|error| {
            let has_stack = self.machine.configuration(Notation::default()).stack.is_some();
            match self.read(&Source::new("", &format!("⟨ε, {text}, {{}}⟩"))) {
                Ok(Answer::Written(written)) if has_stack => Ok(Answer::Stack(written)),
                _ => Err(error),
            }
        })
    }

    /// Takes a step by every way that gives the answer, and returns the machines as they were aimed before that step.
    pub fn take_step(&mut self, answer: &Answer) -> Result<Vec<Box<dyn Machine>>, Mistake> {
        let (right, wrong): (Vec<_>, Vec<_>) =
            self.steps().partition(|(before, after)| self.error_in(answer, &**before, &**after).is_none());
        let (befores, afters): (Vec<_>, Vec<_>) = right.into_iter().unzip();
        if self.move_to(afters, answer) {
            return Ok(befores);
        }
        let count = ways(&*self.machine).count();
        let Some((before, after)) = wrong.into_iter().next() else {
            self.machine.aim(derivation_to_report(&*self.machine));
            let ending = self.machine.step().err().filter(|ending| ending.outcome != Outcome::Done);
            let why = ending.map_or("the run has finished".into(), |ending| ending.message);
            return Err(Mistake { message: format!("there is no step to take here: {why}"), expected: None });
        };
        self.machine = after;
        let asks_for_step = matches!(before.interfaces().inspect.question(), Question::Configuration);
        let wrong_count = asks_for_step.then(|| self.wrong_step_count(answer, &*before)).flatten();
        let message = wrong_count.or_else(|| self.error_in(answer, &*before, &*self.machine)).unwrap_or_default();
        let message = if count > 1 {
            format!("none of the {count} ways on gives this; by the first, {message}")
        } else {
            message
        };
        let rules: Vec<_> = before.view().rules().map(|rule| rule.name.to_string()).collect();
        let innermost = rules.rchunks(MOST_RULES_NAMED).next().unwrap_or_default();
        Err(Mistake { message, expected: Some((self.expected(answer), innermost.join(", "))) })
    }

    /// Returns the ways that give the answer, counting from 0. It takes no step.
    pub fn ways_to(&self, answer: &Answer) -> Vec<usize> {
        let gives = |next: &Step<Box<dyn Machine>>| {
            next.as_ref().is_ok_and(|after| self.error_in(answer, &*self.machine, &**after).is_none())
        };
        ways(&*self.machine).enumerate().filter(|(_, way)| gives(&way.next)).map(|(nth, _)| nth).collect()
    }

    /// Returns the machine before and after each derivation of the next step.
    fn steps(&self) -> impl Iterator<Item = (Box<dyn Machine>, Box<dyn Machine>)> {
        self.machines().flat_map(aimed).filter_map(|before| {
            let mut after = before.clone();
            after.step().ok().map(|()| (before, after))
        })
    }

    fn machines(&self) -> impl Iterator<Item = &dyn Machine> {
        [&self.machine].into_iter().chain(&self.others).map(|machine| &**machine)
    }

    fn error_in(&self, answer: &Answer, before: &dyn Machine, after: &dyn Machine) -> Option<String> {
        match (answer, before.interfaces().inspect.question()) {
            (Answer::FreeForm(answer), Question::Goal) => answer.difference_as_goal(after),
            (Answer::FreeForm(answer), Question::Result(result)) => answer.difference_as_result(&result, after),
            _ => self.compare(answer, after).err(),
        }
    }

    /// Continues from these machines, which all give the answer. Returns `false` if there are none.
    fn move_to(&mut self, machines: Vec<Box<dyn Machine>>, answer: &Answer) -> bool {
        let mut seen = FxHashSet::default();
        let mut distinct = machines.into_iter().filter_map(|mut next| seen.insert(next.identity()).then_some(next));
        let Some(first) = distinct.next() else { return false };
        (self.machine, self.others) = (first, distinct.collect());
        self.accept(answer);
        true
    }

    /// Whether the text is what the next step gives. It takes no step.
    fn comes_next(&self, text: &Source) -> bool {
        self.read(text).is_ok_and(|answer| self.steps().any(|(_, after)| self.compare(&answer, &*after).is_ok()))
    }

    /// Steps until the run reaches the answer, and returns the number of steps, or why it never does. Returns `None` if
    /// that is not decided within the limit.
    fn follow(&mut self, answer: &Answer, limit: u64) -> Option<Result<u64, String>> {
        if self.machine.fork().is_some() {
            return self.follow_every_way(answer, limit);
        }
        for taken in 0..=limit {
            if self.accept(answer) {
                return Some(Ok(taken));
            }
            if self.machine.step().is_err() {
                let (steps, last) = (counted(taken, "step"), self.expected(answer));
                return Some(Err(format!("the run never comes to this; after {steps} it ends in `{last}`")));
            }
        }
        None
    }

    /// Does what `follow` does, for a run with choices. The limit is on the number of configurations.
    fn follow_every_way(&mut self, answer: &Answer, limit: u64) -> Option<Result<u64, String>> {
        let starts = self.machines().map(dyn_clone::clone_box).collect();
        // A bare term may also fit a later configuration, and the student's next steps may continue from that one.
        let Matches { found, is_complete } =
            Search::find(starts, limit, answer.is_bare_term(), |machine| self.compare(answer, machine).is_ok());
        let (machines, steps): (_, Vec<_>) = found.into_iter().unzip();
        self.move_to(machines, answer);
        let never = || Err("no run comes to this, whichever ways are taken; `explore` lists their endings".into());
        steps.first().copied().map(Ok).or(is_complete.then(never))
    }

    /// Returns whether the answer is the current state. If it is, its names for fresh locations hold from now on.
    fn accept(&mut self, answer: &Answer) -> bool {
        self.compare(answer, &*self.machine).map(|locations| self.locations = locations).is_ok()
    }

    fn compare(&self, answer: &Answer, machine: &dyn Machine) -> Result<Locations, String> {
        let mut locations = self.locations.clone();
        let difference = match answer {
            Answer::Written(written) => written.difference(&machine.configuration(Notation::Nameless), &mut locations),
            Answer::Stack(written) => written.difference_in_stack(&machine.configuration(Notation::Nameless)),
            Answer::FreeForm(answer) => answer.difference(&machine.configuration(Notation::default()).whole),
        };
        difference.map_or(Ok(locations), Err)
    }

    /// Returns a message if the answer is right for a different step.
    fn wrong_step_count(&self, answer: &Answer, before: &dyn Machine) -> Option<String> {
        let mut ahead = self.machine.clone();
        let mut later = (2..=MOST_MERGED)
            .map_while(|count| ahead.step().ok().map(|()| (count, self.compare(answer, &*ahead).is_ok())));
        match later.find(|(_, matches)| *matches) {
            Some((2, _)) => Some("two steps were taken as one".into()),
            Some((count, _)) => Some(format!("{count} steps were taken as one")),
            None => self.compare(answer, before).ok().map(|_| "nothing has changed".into()),
        }
    }

    /// Returns the current configuration, in the form in which the answer was written.
    fn expected(&self, answer: &Answer) -> Doc {
        let Configuration { whole, term, .. } = self.machine.configuration(Notation::default());
        self.locations.with_answer_names(term.filter(|_| answer.is_bare_term()).unwrap_or(whole))
    }
}
