//! What text, LaTeX and Markdown have in common.

use std::io::{self, Write};

use super::figure::Selection;
use super::stage::Stage;
use crate::kernel::semantics::RuleRef;
use crate::kernel::text::Doc;

/// A format that people read. JSON has a different shape, and is written by [`super::json`].
pub trait Format {
    /// Writes the start of the document, then the `body`, and then the end.
    fn document(&self, out: &mut dyn Write, body: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        body(out)
    }

    fn sequence(&self, out: &mut dyn Write, steps: &mut dyn Iterator<Item = Stage>) -> io::Result<()>;

    fn derivation(&self, out: &mut dyn Write, selection: &Selection) -> io::Result<()>;

    fn sheet(&self, out: &mut dyn Write, title: &str, rules: &[RuleRef]) -> io::Result<()>;

    /// Writes lines of terms, such as a legend or some code.
    fn lines(&self, out: &mut dyn Write, lines: &mut dyn Iterator<Item = Doc>) -> io::Result<()>;

    /// Writes a sentence after a sequence or a derivation.
    fn remark(&self, out: &mut dyn Write, remark: &str) -> io::Result<()>;
}
