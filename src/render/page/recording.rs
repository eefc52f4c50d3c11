//! What a page needs to know about one run. The stepper fills this in, because it knows how to lay panes out.

use super::reel::Reel;
use crate::kernel::syntax::{Diagnostic, Parsed};
use crate::kernel::text::Charset;
use crate::workbench::load::Document;

/// Records the panes of a document's run, for at most the given number of steps.
pub type Recorder = fn(&Document, u64, Charset) -> Parsed<Recording>;

pub struct Recording {
    pub reel: Reel,
    pub first_step: u64,
    pub last_step: u64,
    pub has_ended: bool,
    pub lacks_input: bool,
    /// A sentence that compares the two sides, if there are two.
    pub comparison: Option<String>,
    pub type_error: Option<Diagnostic>,
}
