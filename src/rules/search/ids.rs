//! The numbers that tell goals and choice points apart. One search never uses a number twice, even after backtracking.

/// Goals are numbered from 1 as they are opened.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default)]
pub struct GoalId(pub u64);

#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub struct ChoicePointId(pub u64);
