//! Turns bytes into parse trees with spans, and mistakes into messages.
//!
//! `decode` makes text from bytes, and `Source` cleans it. `reading` gives it to a tree-sitter grammar, and copies the
//! result into a `Cst`. Each language lowers that to its own `Tree` of terms. If the text has a syntax error,
//! `explain` writes the message.

mod bodies;
mod braces;
mod cst;
mod decode;
mod diagnostic;
mod explain;
mod grammar;
mod highlight;
mod reading;
mod source;
mod spelling;
mod tokens;
mod tree;

pub use bodies::{Extent, ShortLoop, Statements};
pub use braces::{blanked, without_brace_comments};
pub use cst::{Cst, Node};
pub use decode::{MAX_SOURCE_BYTES, decode};
pub use diagnostic::{Diagnostic, DiagnosticKind, Parsed};
pub use grammar::Grammar;
pub use highlight::Highlighter;
pub use reading::Override;
pub use source::{Source, Span, TAB_WIDTH};
pub use spelling::nearest;
pub use tokens::{MAX_BRACKETS, Token, comment_len, end_of_code, is_in_name, line_comments, tokens};
pub use tree::{Id, Tree};
