//! What a machine offers so that the trace can notice when a configuration comes back.

pub trait Cycles {
    /// A cheap hash of the configuration. It is needed only at the points that every cycle passes through, such as
    /// the start of a loop or a call. Elsewhere it is `None`.
    fn landmark(&self) -> Option<u64>;

    /// A hash of what the landmark leaves out. It may cost more, because it is used only when two landmarks are equal.
    fn surroundings(&self) -> u64 {
        0
    }
}

/// The landmarks at which a run should stop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Watch {
    Nothing,
    Any,
    For(u64),
}

impl Watch {
    #[inline]
    pub fn stops_at(self, landmark: u64) -> bool {
        self == Watch::For(landmark) || self == Watch::Any
    }
}
