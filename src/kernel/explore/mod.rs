//! Follows every choice, and finds each ending that a program can reach.

mod graph;
mod line;
mod search;

pub use self::graph::Drawing;
use self::line::Line;
pub use self::search::{Limits, Search};
use crate::host::clock::Deadline;
use crate::kernel::semantics::{Branching, Choices, Chooser, Detail, Ending, Machine, Watch};

/// Steps taken between two looks at the clock, on the way to where the search starts.
const STRIDE: u64 = 256;

/// It is done a little at a time, so that a key can interrupt it.
pub struct Exploration {
    phase: Phase,
    limits: Limits,
    /// How the place where the search starts is reached.
    steps_before: u64,
    choices_before: Choices,
}

enum Phase {
    /// With the step to start from. Without one, it starts where the list of choices runs out.
    Approach(Chooser, Option<u64>),
    Search(Search<dyn Machine>),
    Line(Line),
}

/// One ending, and a run that comes to it.
pub struct Reached<M: ?Sized = dyn Machine> {
    pub ending: Box<Ending>,
    pub last: Box<M>,
    pub steps: u64,
    /// The way taken at each choice since the search began.
    pub ways: Vec<usize>,
}

#[derive(Default, Clone)]
pub struct Tally {
    pub configurations: u64,
    /// Whether some path comes back to a configuration. It is known only at the end.
    pub can_loop: bool,
    pub is_finished: bool,
    /// Why there may be more endings than were found.
    pub limit: Option<String>,
}

impl Exploration {
    /// `start` has not been told of the `choices`, which lead to where the search starts.
    pub fn new(start: Box<dyn Machine>, choices: &Choices, from_step: Option<u64>, limits: Limits) -> Exploration {
        let phase = Phase::Approach(Chooser::new(start, choices, Detail::Full), from_step);
        Exploration { phase, limits, steps_before: 0, choices_before: Choices::default() }
    }

    pub fn advance(&mut self, deadline: Deadline) {
        self.approach(deadline);
        match &mut self.phase {
            Phase::Approach(..) => {}
            Phase::Search(search) => search.advance(deadline),
            Phase::Line(line) => line.advance(deadline),
        }
    }

    fn approach(&mut self, deadline: Deadline) {
        while let Phase::Approach(chooser, from_step) = &mut self.phase {
            let left = match from_step {
                Some(step) => (*step - self.steps_before).min(STRIDE),
                None => u64::from(
                    chooser.choices_left() > 0 && self.steps_before < self.limits.steps.min(Limits::CONFIGURATIONS),
                ),
            };
            let (taken, ending) = chooser.run(left, Watch::Nothing);
            self.steps_before += taken;
            match ending {
                Some(ending) if ending.error.is_some() => {
                    self.phase = Phase::Line(Line::new(chooser.clone(), self.limits))
                }
                _ if left == 0 || ending.is_some() => {
                    let mut start;
                    (start, self.choices_before) = chooser.clone().release();
                    self.phase = match start.fork().is_some() || start.identity().is_some() {
                        true => Phase::Search(Search::new(start, self.limits)),
                        false => Phase::Line(Line::new(
                            Chooser::new(start, &Choices::default(), Detail::Result),
                            self.limits,
                        )),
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
            Phase::Line(line) => line.tally.clone(),
        }
    }

    /// Once it has finished, they are in the order of their choices.
    pub fn endings(&self) -> &[Reached] {
        match &self.phase {
            Phase::Approach(..) => &[],
            Phase::Search(search) => &search.endings,
            Phase::Line(line) => line.ending.as_slice(),
        }
    }

    /// The steps and the choices of a run that comes to the ending, from the program's start.
    pub fn path_to(&self, reached: &Reached) -> (u64, Choices) {
        let before = &self.choices_before;
        (self.steps_before + reached.steps, before.then(before.len(), reached.ways.iter().copied()))
    }

    /// If the limits asked for one.
    pub fn drawing(&self) -> Option<&Drawing> {
        match &self.phase {
            Phase::Approach(..) => None,
            Phase::Search(search) => search.drawing.as_ref(),
            Phase::Line(line) => line.drawing.as_ref(),
        }
    }
}
