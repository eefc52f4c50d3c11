//! The one judge of what someone says comes next, in the stepper or in a file.

mod abbreviations;
mod locations;
mod sequence;
mod spelling;
mod written;

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use self::abbreviations::Abbreviations;
use self::locations::Locations;
pub use self::sequence::{Finding, check};
use self::spelling::Spelt;
use self::written::Written;
use crate::kernel::naming::Glossary;
use crate::kernel::semantics::{
    Branching, Configuration, Machine, Outcome, Question, Semantics, Step, Style, aimed, nearest, ways,
};
use crate::kernel::syntax::{Parsed, Source};
use crate::kernel::text::{Doc, Notation, counted};
use crate::workbench::load::Loaded;

/// How far past the step that was due a written configuration is looked for.
const MOST_MERGED: u64 = 12;
const MOST_RULES_NAMED: usize = 12;

/// Follows a run, as far as it is rightly told.
pub struct Judge<'a> {
    loaded: &'a Loaded,
    semantics: Semantics,
    machine: Box<dyn Machine>,
    /// Where else the run may be. After a choice, a bare term can fit more than one configuration.
    others: Vec<Box<dyn Machine>>,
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
    pub fn new(loaded: &'a Loaded, semantics: Semantics, machine: &dyn Machine) -> Self {
        let locations = Locations::given(&machine.configuration(Notation::default()));
        Judge {
            loaded,
            semantics,
            machine: dyn_clone::clone_box(machine),
            others: Vec::new(),
            locations,
            abbreviations: Rc::default(),
        }
    }

    /// Lets an answer use the names that stand in this step, in the next, and in what is `in_sight`.
    pub fn knowing(self, glossary: &Rc<Glossary>, in_sight: Doc) -> Self {
        let machines = [self.machine.clone()].into_iter().chain(self.steps().map(|(_, after)| after));
        let shown: Vec<_> =
            machines.map(|machine| machine.configuration(Notation::default()).whole).chain([in_sight]).collect();
        Judge { abbreviations: Rc::new(Abbreviations::shown_in(shown, glossary)), ..self }
    }

    /// Whether the step to come has an answer that can be typed.
    pub fn has_question(&self) -> bool {
        !matches!(self.machine.inspect().question(), Question::Nothing)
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

    /// Takes a step, by any way that gives the answer, and gives the machines that were set to take those. Otherwise it
    /// says what was due.
    pub fn take_step(&mut self, answer: &Answer) -> Result<Vec<Box<dyn Machine>>, Mistake> {
        let (right, wrong): (Vec<_>, Vec<_>) =
            self.steps().partition(|(before, after)| self.fault(answer, &**before, &**after).is_none());
        let (befores, afters): (Vec<_>, Vec<_>) = right.into_iter().unzip();
        if self.move_to(afters, answer) {
            return Ok(befores);
        }
        let count = ways(&*self.machine).count();
        let Some((before, after)) = wrong.into_iter().next() else {
            self.machine.aim(nearest(&*self.machine));
            let ending = self.machine.step().err().filter(|ending| ending.outcome != Outcome::Done);
            let why = ending.map_or("the run has finished".into(), |ending| ending.message);
            return Err(Mistake { fault: format!("there is no step to take here: {why}"), due: None });
        };
        self.machine = after;
        let miscount =
            matches!(before.inspect().question(), Question::Configuration).then(|| self.miscount(answer, &*before));
        let fault = miscount.flatten().or_else(|| self.fault(answer, &*before, &*self.machine)).unwrap_or_default();
        let fault =
            if count > 1 { format!("none of the {count} ways on gives this; by the first, {fault}") } else { fault };
        let rules: Vec<_> = before.view().rules().map(|rule| rule.name.to_string()).collect();
        let innermost = rules.rchunks(MOST_RULES_NAMED).next().unwrap_or_default();
        Err(Mistake { fault, due: Some((self.due(answer), innermost.join(", "))) })
    }

    /// The ways on that give the answer, counting from 0. No step is taken.
    pub fn ways_to(&self, answer: &Answer) -> Vec<usize> {
        let gives = |next: &Step<Box<dyn Machine>>| {
            next.as_ref().is_ok_and(|after| self.fault(answer, &*self.machine, &**after).is_none())
        };
        ways(&*self.machine).enumerate().filter(|(_, way)| gives(&way.next)).map(|(nth, _)| nth).collect()
    }

    /// Each derivation of a next step: the machine that is set to take it, and the same once it has.
    fn steps(&self) -> impl Iterator<Item = (Box<dyn Machine>, Box<dyn Machine>)> {
        [&self.machine].into_iter().chain(&self.others).flat_map(|machine| aimed(&**machine)).filter_map(|before| {
            let mut after = before.clone();
            after.step().ok().map(|()| (before, after))
        })
    }

    fn fault(&self, answer: &Answer, before: &dyn Machine, after: &dyn Machine) -> Option<String> {
        match (answer, before.inspect().question()) {
            (Answer::Spelt(spelt), Question::Goal) => spelt.fault_as_goal(after),
            (Answer::Spelt(spelt), Question::Result(result)) => spelt.fault_as_result(&result, after),
            _ => self.compare(answer, after).err(),
        }
    }

    /// Goes on from those machines, which all give the answer. Gives whether there are any.
    fn move_to(&mut self, machines: Vec<Box<dyn Machine>>, answer: &Answer) -> bool {
        let mut seen = FxHashSet::default();
        let mut distinct = machines.into_iter().filter_map(|mut own| seen.insert(own.identity()).then_some(own));
        let Some(first) = distinct.next() else { return false };
        (self.machine, self.others) = (first, distinct.collect());
        _ = self.accept(answer);
        true
    }

    /// Whether the text is what the next step gives. No step is taken.
    fn foresees(&self, text: &Source) -> bool {
        self.read(text).is_ok_and(|answer| self.steps().any(|(_, after)| self.compare(&answer, &*after).is_ok()))
    }

    /// Steps until the run comes to the answer. `None` if it neither does nor ends within the limit.
    fn follow(&mut self, answer: &Answer, limit: u64) -> Option<Result<u64, String>> {
        if self.machine.fork().is_some() {
            return self.search(answer, limit);
        }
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

    /// The same along every way, through at most `limit` configurations.
    fn search(&mut self, answer: &Answer, limit: u64) -> Option<Result<u64, String>> {
        let is_bare = matches!(answer, Answer::Written(written) if written.is_bare);
        let mut pending: VecDeque<_> =
            [&self.machine].into_iter().chain(&self.others).map(|own| (own.clone(), 0)).collect();
        let (mut seen, mut found, mut fewest) = (FxHashSet::default(), Vec::new(), None);
        // A bare term may fit a later configuration as well, and the steps after it may be that one's.
        while (is_bare || found.is_empty())
            && seen.len() as u64 <= limit
            && let Some((machine, taken)) = pending.pop_front()
        {
            let new = ways(&*machine).filter(|way| seen.insert(way.identity.map(|own| own.configuration)));
            pending.extend(new.filter_map(|way| way.next.ok()).map(|next| (next, taken + 1)));
            if self.compare(answer, &*machine).is_ok() {
                fewest.get_or_insert(taken);
                found.push(machine);
            }
        }
        self.move_to(found, answer);
        fewest.map(Ok).or_else(|| {
            pending
                .is_empty()
                .then(|| Err("no run comes to this, whichever ways are taken; `explore` lists their endings".into()))
        })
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
