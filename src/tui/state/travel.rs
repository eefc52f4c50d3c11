//! Moving through a run, with its two sides kept together.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::job::{Goal, Job, SLICE, Then};
use super::run::Run;
use super::side::{Place, Side};
use crate::host::clock::Deadline;
use crate::kernel::text::grouped;
use crate::kernel::trace::{Direction, Search, Status, Target};

/// A cycle is noticed some turns after it closes, so recording keeps this far ahead of the user.
const LEAD: (u64, Duration) = (2_000, Duration::from_millis(4));

impl Run {
    /// Where two sides go step for step, the one that has come further.
    pub fn position(&self) -> u64 {
        let sides = self.sides.iter().enumerate().filter(|(nth, _)| *nth == self.active || self.is_in_lockstep());
        sides.map(|(_, side)| side.step).max().unwrap_or(0)
    }

    /// The steps that the active side can be taken to.
    pub fn walk(&self) -> RangeInclusive<u64> {
        self.sides[self.active].walk.clone()
    }

    pub fn has_ended(&self) -> bool {
        self.sides
            .iter()
            .enumerate()
            .all(|(nth, side)| side.ending().is_some() || !(nth == self.active || self.is_in_lockstep()))
    }

    /// Of the run, or of its walk.
    pub fn is_at_end(&self) -> bool {
        self.has_ended() || self.position() >= *self.walk().end()
    }

    pub fn is_at_start(&self) -> bool {
        self.position() <= *self.walk().start()
    }

    pub fn waits_for_input(&self) -> bool {
        self.sides.iter().any(|side| side.ending().is_some_and(|ending| ending.wants_input))
    }

    pub fn go_to(&mut self, step: u64) {
        let step = self.within_walk(step);
        self.begin(Goal::Step(step), if self.is_in_lockstep() { Then::Send(step) } else { Then::Lead });
    }

    /// Goes so many steps, or so many stops if it has those.
    pub fn go_by(&mut self, direction: Direction, count: u64) {
        let (position, stops) = (self.position(), self.stops().cloned());
        // Of two sides that go step for step, the other one may have further to go.
        let is_behind =
            self.side().step < position || (direction == Direction::Forward && self.side().ending().is_some());
        match (stops.filter(|_| !is_behind).zip(count.checked_sub(1)), direction) {
            (Some((stops, more)), _) => {
                let search = Search::new(&mut self.side().trace, position, direction, Target::Stop(stops));
                self.begin(Goal::Stop(Box::new(search), more), Then::Lead);
            }
            (None, Direction::Forward) => self.go_to(position.saturating_add(count)),
            (None, Direction::Back) => self.go_to(position.saturating_sub(count)),
        }
    }

    /// Takes one step from where the run stands, or from where it is being taken back to.
    pub fn step_on(&mut self) {
        let heading_for = if let Some(Job { goal: Goal::Step(step), .. }) = self.job { step } else { self.position() };
        self.go_to(heading_for.saturating_add(1));
    }

    /// Whether a move has just come to rest where the run waits for input.
    pub fn take_call_for_input(&mut self) -> bool {
        self.job.is_none() && std::mem::take(&mut self.may_call_for_input) && self.waits_for_input()
    }

    pub fn search(&mut self, search: Search, failure: Option<String>) {
        self.begin(Goal::Search(Box::new(search), failure), Then::Lead);
    }

    /// Takes each side to its step. A side without one follows the first.
    pub fn restore(&mut self, steps: &[u64]) {
        match self.other().and_then(|other| steps.get(other).zip(steps.get(self.active))) {
            Some((other, own)) => self.begin(Goal::Step(*own), Then::Send(*other)),
            None => self.go_to(steps.first().copied().unwrap_or(0)),
        }
    }

    /// Steps the two sides together, or one at a time.
    pub fn toggle_link(&mut self) {
        self.is_linked ^= true;
        self.job = self.follower_job();
    }

    /// The job that takes a side to the place that another semantics was in.
    pub(super) fn job_for(&mut self, side: usize, place: Place) -> Job {
        let own = &mut self.sides[side];
        let goal = match place {
            _ if place.is_last => Goal::Step(u64::MAX),
            _ if place.step == 0 || place.semantics.name == own.semantics.name => Goal::Step(place.step),
            _ => Goal::Search(Box::new(Search::for_progress(&mut own.trace, place.progress)), None),
        };
        Job { side, goal, then: Then::Rest, reached: 0 }
    }

    pub(super) fn follower_job(&mut self) -> Option<Job> {
        let (place, other) = (self.side().place(), self.other().filter(|_| self.is_linked)?);
        Some(if self.is_in_lockstep() { self.job_to(other, place.step) } else { self.job_for(other, place) })
    }

    /// Works on the job for a moment. Gives what there is to say, if it has ended badly.
    pub fn work(&mut self) -> Option<String> {
        let deadline = Deadline::after(SLICE);
        while let Some(job) = &mut self.job {
            let Side { trace, walk, .. } = &mut self.sides[job.side];
            let status = match &mut job.goal {
                Goal::Step(step) => {
                    trace.extend(step.saturating_add(1), deadline);
                    if trace.last() > *step || trace.ending().is_some() {
                        Status::Found(*step)
                    } else {
                        Status::Searching(trace.last())
                    }
                }
                Goal::Search(search, _) => search.advance(trace, deadline),
                Goal::Stop(search, more) => match search.advance(trace, deadline) {
                    Status::Searching(step) if !walk.contains(&step) => Status::Found(step),
                    Status::Found(step) if *more > 0 && walk.contains(&step) => {
                        (**search, *more) = (search.again(trace, step), *more - 1);
                        if !deadline.has_passed() {
                            continue;
                        }
                        Status::Searching(step)
                    }
                    status => status,
                },
            };
            let (side, then) = (job.side, job.then);
            match (status, &mut job.goal) {
                (Status::Searching(step), _) => {
                    job.reached = step;
                    return None;
                }
                (Status::Exhausted(_), Goal::Search(_, failure @ Some(_))) => {
                    let failure = failure.take();
                    self.job = None;
                    return failure;
                }
                (Status::Found(step) | Status::Exhausted(step), _) => self.arrive(side, step),
            }
            self.job = match then {
                Then::Rest => None,
                Then::Lead => self.follower_job(),
                Then::Send(step) => self.other().map(|other| self.job_to(other, step)),
            };
        }
        None
    }

    /// Stops the job. A jump lands where it has come to; a search leaves the user where they were.
    pub fn interrupt(&mut self) -> Option<String> {
        let job = self.job.take()?;
        let words = match job.goal {
            Goal::Step(_) => {
                self.arrive(job.side, job.reached);
                "interrupted at step"
            }
            Goal::Search(..) | Goal::Stop(..) => "interrupted, with nothing found as far as step",
        };
        let next = self.sides[job.side].trace.advice_on_loop().unwrap_or("the same key goes on".into());
        Some(format!("{words} {}; {next}", grouped(job.reached)))
    }

    fn begin(&mut self, goal: Goal, then: Then) {
        self.may_call_for_input = true;
        (self.job, self.has_moved) = (Some(Job { side: self.active, goal, then, reached: self.position() }), true);
    }

    fn job_to(&self, side: usize, step: u64) -> Job {
        Job { side, goal: Goal::Step(step), then: Then::Rest, reached: self.sides[side].step }
    }

    fn within_walk(&self, step: u64) -> u64 {
        step.clamp(*self.walk().start(), *self.walk().end())
    }

    fn arrive(&mut self, side: usize, step: u64) {
        let step = if side == self.active { self.within_walk(step) } else { step };
        let side = &mut self.sides[side];
        if side.trace.last() < step.saturating_add(LEAD.0 / 2) {
            side.trace.extend(step.saturating_add(LEAD.0), Deadline::after(LEAD.1));
        }
        side.step = step.min(side.trace.last());
    }

    /// Two semantics with no clock in common go step for step.
    fn is_in_lockstep(&self) -> bool {
        self.is_linked && matches!(&self.sides[..], [left, right] if !left.semantics.agrees_with(right.semantics))
    }
}
