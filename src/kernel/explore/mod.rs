//! Follows every choice, and finds each ending that a program can reach.

mod graph;
mod search;
mod single_run;

pub use self::graph::Drawing;
pub use self::search::{Limits, Matches, Search};
use self::single_run::SingleRun;
use crate::host::clock::Deadline;
use crate::kernel::semantics::{Branching, Choices, Chooser, Detail, Ending, Machine, Watch};

/// The number of steps between two checks of the deadline, on the way to where the search starts.
const STEPS_PER_CHECK: u64 = 256;

/// An exploration advances in small pieces, so that a key can interrupt it.
pub struct Exploration {
    phase: Phase,
    limits: Limits,
    /// The steps and the choices that lead to where the search starts.
    steps_before: u64,
    choices_before: Choices,
}

enum Phase {
    /// The run is still on its way to the given step. If no step is given, it goes on until its choices run out.
    Approach(Chooser, Option<u64>),
    Search(Search<dyn Machine>),
    SingleRun(SingleRun),
}

/// One ending, and a run that comes to it.
pub struct Reached<M: ?Sized = dyn Machine> {
    pub ending: Box<Ending>,
    pub last: Box<M>,
    pub steps: u64,
    /// The way that the run took at each choice since the search began.
    pub ways: Vec<usize>,
}

#[derive(Default, Clone)]
pub struct Tally {
    pub configurations: u64,
    /// Whether some path comes back to a configuration. This is known only when the search has finished.
    pub can_loop: bool,
    pub is_finished: bool,
    /// Why there may be more endings than were found.
    pub limit: Option<String>,
}

impl Exploration {
    /// Takes a machine that follows no choices yet. The `choices` lead to where the search starts.
    pub fn new(start: Box<dyn Machine>, choices: &Choices, from_step: Option<u64>, limits: Limits) -> Exploration {
        let phase = Phase::Approach(Chooser::new(start, choices, Detail::Full), from_step);
        Exploration { phase, limits, steps_before: 0, choices_before: Choices::default() }
    }

    pub fn advance(&mut self, deadline: Deadline) {
        self.approach(deadline);
        match &mut self.phase {
            Phase::Approach(..) => {}
            Phase::Search(search) => search.advance(deadline),
            Phase::SingleRun(run) => run.advance(deadline),
        }
    }

    fn approach(&mut self, deadline: Deadline) {
        while let Phase::Approach(chooser, from_step) = &mut self.phase {
            let most_steps = self.limits.steps.min(Limits::CONFIGURATIONS);
            let left = match from_step {
                Some(step) => (*step - self.steps_before).min(STEPS_PER_CHECK),
                None => u64::from(chooser.choices_left() > 0 && self.steps_before < most_steps),
            };
            let (taken, ending) = chooser.run(left, Watch::Nothing);
            self.steps_before += taken;
            let single_run = |start| Phase::SingleRun(SingleRun::new(start, self.limits));
            match ending {
                Some(ending) if ending.error.is_some() => self.phase = single_run(chooser.clone()),
                _ if left == 0 || ending.is_some() => {
                    let mut start;
                    (start, self.choices_before) = chooser.clone().release();
                    self.phase = match start.fork().is_some() || start.identity().is_some() {
                        true => Phase::Search(Search::new(start, self.limits)),
                        false => single_run(Chooser::new(start, &Choices::default(), Detail::Result)),
                    };
                }
                _ if deadline.has_passed() => return,
                _ => {}
            }
        }
    }

    pub fn tally(&self) -> Tally {
        match &self.phase {
            Phase::Approach(..) => Tally::default(),
            Phase::Search(search) => search.tally(),
            Phase::SingleRun(run) => run.tally.clone(),
        }
    }

    /// When the search has finished, the endings are in the order of their choices.
    pub fn endings(&self) -> &[Reached] {
        match &self.phase {
            Phase::Approach(..) => &[],
            Phase::Search(search) => &search.endings,
            Phase::SingleRun(run) => run.ending.as_slice(),
        }
    }

    /// Returns the steps and the choices that lead from the program's start to this ending.
    pub fn path_to(&self, reached: &Reached) -> (u64, Choices) {
        let before = &self.choices_before;
        (self.steps_before + reached.steps, before.then(before.len(), reached.ways.iter().copied()))
    }

    /// Returns `None` unless the limits asked for a drawing.
    pub fn drawing(&self) -> Option<&Drawing> {
        match &self.phase {
            Phase::Approach(..) => None,
            Phase::Search(search) => search.drawing.as_ref(),
            Phase::SingleRun(run) => run.drawing.as_ref(),
        }
    }
}
