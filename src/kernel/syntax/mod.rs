//! From bytes to trees with spans, and from mistakes to messages.

mod bodies;
mod braces;
mod cst;
mod decode;
mod diagnostic;
mod explain;
mod grammar;
mod highlight;
mod source;
mod tokens;
mod tree;

pub use bodies::{Extent, ShortLoop, Statements};
pub use braces::{blanked, without_brace_comments};
pub use cst::{Cst, Node};
pub use decode::{MAX_SOURCE_BYTES, decode};
pub use diagnostic::{Diagnostic, DiagnosticKind, Parsed};
pub use explain::nearest;
pub use grammar::Grammar;
pub use highlight::Highlighter;
pub use source::{Source, Span, TAB_WIDTH};
pub use tokens::{MAX_BRACKETS, Token, comment_len, end_of_code, line_comments, tokens};
pub use tree::{Id, Tree};
