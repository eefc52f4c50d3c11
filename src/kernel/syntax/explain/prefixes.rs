//! Finds how much of a text can be the start of a program.
//!
//! tree-sitter does not say where it stopped. It repairs the text and goes on: it skips tokens, or invents a missing
//! one. In `1 + * 2` it may put either the `+` or the `*` in an ERROR node. So the tree shows only which tokens are
//! suspects. Each suspect is then tested by parsing the text up to it: `1 +` is accepted, and `1 + *` is not.

use rustc_hash::FxHashSet;
use tree_sitter::{Node, ParseState};

use crate::kernel::syntax::Grammar;

/// No grammar can read this character. It is put after a text, so that the end of the text causes no earlier repair.
const END_MARK: &str = "\n\u{FFFD}";
/// The parser is in this state after a token that it refused.
const ERROR_STATE: u16 = 0;

impl Grammar {
    pub(super) fn is_program(&self, text: &str) -> bool {
        self.parse_until(text, ParseState::has_error).is_some_and(|tree| !tree.root_node().has_error())
    }

    /// Whether some program starts with `text`.
    pub(super) fn is_prefix(&self, text: &str) -> bool {
        self.first_error(text).is_none()
    }

    /// Returns the offset where the accepted tokens end, or `None` if the parser accepts every token.
    pub(super) fn first_error(&self, text: &str) -> Option<usize> {
        // Repairs can be slow, so the text is cut as soon as the parser says that it has passed an error.
        let mut offset = 0;
        let Some(tree) = self.parse_until(&format!("{text}{END_MARK}"), |state| {
            offset = state.current_byte_offset();
            state.has_error() && offset < text.len()
        }) else {
            return self.first_error(&text[..offset]).or(Some(offset));
        };
        let is_refused =
            |token: &Node| text.get(..token.end_byte()).is_some_and(|start| self.refuses_last_token(start));
        let (mut cursor, mut last, mut is_after_repair) = (tree.walk(), None::<Node>, false);
        let mut checked = FxHashSet::default();
        loop {
            while cursor.goto_first_child() {}
            let token = cursor.node();
            if token.parse_state() == ERROR_STATE {
                return Some(last.map_or(0, |last| last.start_byte()));
            }
            let is_new_pair = |last: &Node| checked.insert((last.grammar_id(), token.parse_state()));
            if (is_after_repair || last.filter(is_new_pair).is_some_and(|last| !is_read_after(last, token)))
                && let Some(refused) = last.into_iter().chain([token]).find(is_refused)
            {
                return Some(refused.start_byte());
            }
            if token.is_missing() || token.is_error() {
                return (token.is_missing() || token.start_byte() < text.len()).then_some(token.start_byte());
            }
            // A comment does not change the parser's state.
            last = if token.is_extra() { last } else { Some(token) };
            is_after_repair = false;
            while !cursor.goto_next_sibling() {
                cursor.goto_parent().then_some(())?;
                is_after_repair |= cursor.node().is_error();
            }
        }
    }

    /// The parser can't resume at the end mark, so it reads the mark in the state that the last token left it in.
    fn refuses_last_token(&self, text: &str) -> bool {
        let Some(tree) = self.parse_until(&format!("{text}{END_MARK}"), |_| false) else { return false };
        let mark = tree.root_node().descendant_for_byte_range(text.len() + 1, text.len() + END_MARK.len());
        mark.is_some_and(|mark| mark.parse_state() == ERROR_STATE)
    }
}

/// Whether the parser read `token` in a state that accepting `last` leads to. If not, it may have made a repair between
/// the two, and later joined that repair to the next one in a single ERROR node.
fn is_read_after(last: Node, token: Node) -> bool {
    let language = last.language();
    let mut states = [last.parse_state()].into_iter().chain(1..language.parse_state_count() as u16);
    states.any(|before| language.next_state(before, last.grammar_id()) == token.parse_state())
}
