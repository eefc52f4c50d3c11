//! Stepping by the clock.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

/// In steps a second.
const SPEEDS: RangeInclusive<f64> = 0.125..=128.0;
const USUAL_SPEED: f64 = 2.0;

pub struct Playback {
    speed: f64,
    /// `None` while it is paused.
    next_step: Option<Instant>,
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

    pub fn next_step(&self) -> Option<Instant> {
        self.next_step
    }

    pub fn toggle(&mut self) {
        self.next_step = self.next_step.xor(Some(Instant::now()));
    }

    pub fn pause(&mut self) {
        self.next_step = None;
    }

    /// Whether a step is due. If so, the one after is set.
    pub fn take_step(&mut self, now: Instant) -> bool {
        let is_due = self.next_step.is_some_and(|due| due <= now);
        if is_due {
            self.next_step = Some(now + Duration::from_secs_f64(self.speed.recip()));
        }
        is_due
    }
}
