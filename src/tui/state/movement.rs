//! Moves through a run, and keeps its two sides together.

use std::ops::RangeInclusive;
use std::time::Duration;

use super::job::{Destination, Job, OtherSide, TIME_SLICE};
use super::run::Run;
use super::side::{Place, Side};
use crate::host::clock::Deadline;
use crate::kernel::text::grouped;
use crate::kernel::trace::{Direction, Search, Status, Target};

/// The trace is recorded this far ahead of the user, because a cycle is noticed only some iterations after it closes.
const LOOKAHEAD_STEPS: u64 = 2_000;
const LOOKAHEAD_TIME: Duration = Duration::from_millis(4);

impl Run {
    /// Returns the current step. If two sides move in lockstep, it is the step of the one that is further on.
    pub fn position(&self) -> u64 {
        self.leading_sides().map(|side| side.step).max().unwrap_or(0)
    }

    /// Returns the steps that the active side can move to.
    pub fn step_range(&self) -> RangeInclusive<u64> {
        self.sides[self.active].step_range.clone()
    }

    pub fn has_ended(&self) -> bool {
        self.leading_sides().all(|side| side.ending().is_some())
    }

    /// Returns the active side, or both sides if they move in lockstep.
    fn leading_sides(&self) -> impl Iterator<Item = &Side> {
        if self.is_in_lockstep() { self.sides.iter() } else { self.sides[self.active..=self.active].iter() }
    }

    /// Returns whether the run has ended, or has reached the step that `--to` gives.
    pub fn is_at_end(&self) -> bool {
        self.has_ended() || self.position() >= *self.step_range().end()
    }

    pub fn is_at_start(&self) -> bool {
        self.position() <= *self.step_range().start()
    }

    pub fn waits_for_input(&self) -> bool {
        self.sides.iter().any(|side| side.ending().is_some_and(|ending| ending.wants_input))
    }

    pub fn go_to(&mut self, step: u64) {
        let step = self.within_range(step);
        let other_side = if self.is_in_lockstep() { OtherSide::GoesTo(step) } else { OtherSide::Follows };
        self.begin(Destination::Step(step), other_side);
    }

    /// Moves by `count` steps, or by `count` stops if the side has stops.
    pub fn go_by(&mut self, direction: Direction, count: u64) {
        let (position, stops) = (self.position(), self.stops().cloned());
        // In lockstep, the other side may still have steps after the active side has ended.
        let is_behind =
            self.side().step < position || (direction == Direction::Forward && self.side().ending().is_some());
        match (stops.filter(|_| !is_behind).zip(count.checked_sub(1)), direction) {
            (Some((stops, more)), _) => {
                let search = Search::new(&mut self.side().trace, position, direction, Target::Stop(stops));
                self.begin(Destination::Stop(Box::new(search), more), OtherSide::Follows);
            }
            (None, Direction::Forward) => self.go_to(position.saturating_add(count)),
            (None, Direction::Back) => self.go_to(position.saturating_sub(count)),
        }
    }

    /// Takes one step from the current step, or from the step that an unfinished jump is going to.
    pub fn step_forward(&mut self) {
        let heading_for =
            if let Some(Job { destination: Destination::Step(step), .. }) = self.job { step } else { self.position() };
        self.go_to(heading_for.saturating_add(1));
    }

    /// Returns true, once, when a move has ended at a step that waits for input.
    pub fn take_input_request(&mut self) -> bool {
        self.job.is_none() && std::mem::take(&mut self.may_need_input) && self.waits_for_input()
    }

    pub fn search(&mut self, search: Search, failure: Option<String>) {
        self.begin(Destination::Search(Box::new(search), failure), OtherSide::Follows);
    }

    /// Moves each side to its step in `steps`. A side without a step follows the first side.
    pub fn restore(&mut self, steps: &[u64]) {
        match self.other().and_then(|other| steps.get(other).zip(steps.get(self.active))) {
            Some((other, own)) => self.begin(Destination::Step(*own), OtherSide::GoesTo(*other)),
            None => self.go_to(steps.first().copied().unwrap_or(0)),
        }
    }

    /// Steps the two sides together, or one at a time.
    pub fn toggle_link(&mut self) {
        self.is_linked ^= true;
        self.job = self.follower_job();
    }

    /// Makes the job that moves a side to the point that matches `place` in another semantics.
    pub(super) fn job_for(&mut self, side: usize, place: Place) -> Job {
        let own = &mut self.sides[side];
        let destination = match place {
            _ if place.is_last => Destination::Step(u64::MAX),
            _ if place.step == 0 || place.semantics.name == own.semantics.name => Destination::Step(place.step),
            _ => Destination::Search(Box::new(Search::for_progress(&mut own.trace, place.progress)), None),
        };
        Job { side, destination, other_side: OtherSide::Stays, reached: 0 }
    }

    pub(super) fn follower_job(&mut self) -> Option<Job> {
        let (place, other) = (self.side().place(), self.other().filter(|_| self.is_linked)?);
        Some(if self.is_in_lockstep() { self.job_to(other, place.step) } else { self.job_for(other, place) })
    }

    /// Works on the job for a short time. Returns the message of a search that has failed.
    pub fn work(&mut self) -> Option<String> {
        let deadline = Deadline::after(TIME_SLICE);
        while let Some(job) = &mut self.job {
            let Side { trace, step_range, .. } = &mut self.sides[job.side];
            let status = match &mut job.destination {
                Destination::Step(step) => {
                    trace.extend(step.saturating_add(1), deadline);
                    if trace.last() > *step || trace.ending().is_some() {
                        Status::Found(*step)
                    } else {
                        Status::Searching(trace.last())
                    }
                }
                Destination::Search(search, _) => search.advance(trace, deadline),
                Destination::Stop(search, more) => match search.advance(trace, deadline) {
                    Status::Searching(step) if !step_range.contains(&step) => Status::Found(step),
                    Status::Found(step) if *more > 0 && step_range.contains(&step) => {
                        (**search, *more) = (search.again(trace, step), *more - 1);
                        if !deadline.has_passed() {
                            continue;
                        }
                        Status::Searching(step)
                    }
                    status => status,
                },
            };
            let (side, other_side) = (job.side, job.other_side);
            match (status, &mut job.destination) {
                (Status::Searching(step), _) => {
                    job.reached = step;
                    return None;
                }
                (Status::Exhausted(_), Destination::Search(_, failure @ Some(_))) => {
                    let failure = failure.take();
                    self.job = None;
                    return failure;
                }
                (Status::Found(step) | Status::Exhausted(step), _) => self.arrive(side, step),
            }
            self.job = match other_side {
                OtherSide::Stays => None,
                OtherSide::Follows => self.follower_job(),
                OtherSide::GoesTo(step) => self.other().map(|other| self.job_to(other, step)),
            };
        }
        None
    }

    /// Stops the job and returns a message. A jump stays at the step that it has reached. A search does not move.
    pub fn interrupt(&mut self) -> Option<String> {
        let job = self.job.take()?;
        let words = match job.destination {
            Destination::Step(_) => {
                self.arrive(job.side, job.reached);
                "interrupted at step"
            }
            Destination::Search(..) | Destination::Stop(..) => "interrupted, with nothing found as far as step",
        };
        let next = self.sides[job.side].trace.advice_on_loop().unwrap_or("the same key goes on".into());
        Some(format!("{words} {}; {next}", grouped(job.reached)))
    }

    fn begin(&mut self, destination: Destination, other_side: OtherSide) {
        (self.may_need_input, self.has_moved) = (true, true);
        self.job = Some(Job { side: self.active, destination, other_side, reached: self.position() });
    }

    fn job_to(&self, side: usize, step: u64) -> Job {
        Job { side, destination: Destination::Step(step), other_side: OtherSide::Stays, reached: self.sides[side].step }
    }

    fn within_range(&self, step: u64) -> u64 {
        step.clamp(*self.step_range().start(), *self.step_range().end())
    }

    fn arrive(&mut self, side: usize, step: u64) {
        let step = if side == self.active { self.within_range(step) } else { step };
        let side = &mut self.sides[side];
        if side.trace.last() < step.saturating_add(LOOKAHEAD_STEPS / 2) {
            side.trace.extend(step.saturating_add(LOOKAHEAD_STEPS), Deadline::after(LOOKAHEAD_TIME));
        }
        side.step = step.min(side.trace.last());
    }

    /// Linked sides that share no clock have no matching places, so they both take the same number of steps.
    fn is_in_lockstep(&self) -> bool {
        self.is_linked && matches!(&self.sides[..], [left, right] if !left.semantics.agrees_with(right.semantics))
    }
}
