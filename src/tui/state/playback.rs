//! Automatic stepping at a chosen speed.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

/// Speeds are in steps per second.
const SPEEDS: RangeInclusive<f64> = 0.125..=128.0;
const USUAL_SPEED: f64 = 2.0;

pub struct Playback {
    speed: f64,
    /// This is `None` while playback is paused.
    pub next_step: Option<Instant>,
}

impl Default for Playback {
    fn default() -> Playback {
        Playback { speed: USUAL_SPEED, next_step: None }
    }
}

impl Playback {
    pub fn speed(&self) -> f64 {
        self.speed
    }

    pub fn set_speed(&mut self, speed: f64) {
        self.speed = speed.clamp(*SPEEDS.start(), *SPEEDS.end());
    }

    pub fn toggle(&mut self) {
        self.next_step = self.next_step.xor(Some(Instant::now()));
    }

    pub fn pause(&mut self) {
        self.next_step = None;
    }

    /// Returns whether a step is due, and if so schedules the step after it.
    pub fn take_step(&mut self, now: Instant) -> bool {
        let is_due = self.next_step.is_some_and(|due| due <= now);
        if is_due {
            self.next_step = Some(now + Duration::from_secs_f64(self.speed.recip()));
        }
        is_due
    }
}
