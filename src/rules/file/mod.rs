//! Reads the structure of rule files. Their terms stay unread, because those need the grammar of all the files.

mod lines;
mod merge;
mod outline;
mod passage;

pub use self::lines::Mark;
pub use self::merge::merge;
pub use self::outline::{JudgementText, Outline, PropertyText, RuleText, SortText};
pub use self::passage::Passage;
