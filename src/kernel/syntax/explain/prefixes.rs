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
        // The parser can't resume at the end mark. So if it refuses the token before the mark, the tree clearly shows it.
        let is_refused = |token: &Node| {
            text.get(..token.end_byte()).is_some_and(|start| self.first_repair(start, &|_| false).is_some())
        };
        self.first_repair(text, &is_refused)
    }

    /// Finds the first token that is clearly skipped or invented, or that is a suspect for which `is_refused` holds.
    fn first_repair(&self, text: &str, is_refused: &dyn Fn(&Node) -> bool) -> Option<usize> {
        // Repairs can be slow, so the text is cut as soon as the parser says that it has passed an error.
        let mut offset = 0;
        let Some(tree) = self.parse_until(&format!("{text}{END_MARK}"), |state| {
            offset = state.current_byte_offset();
            state.has_error() && offset < text.len()
        }) else {
            return self.first_repair(&text[..offset], is_refused).or(Some(offset));
        };
        let (mut cursor, mut last, mut is_after_error) = (tree.walk(), None::<Node>, false);
        let mut checked = FxHashSet::default();
        loop {
            while cursor.goto_first_child() {}
            let token = cursor.node();
            if token.parse_state() == ERROR_STATE {
                return Some(last.map_or(0, |last| last.start_byte()));
            }
            let is_new_pair =
                |last: &Node| checked.insert((last.grammar_id(), token.grammar_id(), token.parse_state()));
            let are_suspects = is_after_error || last.filter(is_new_pair).is_some_and(|last| !fits_state(last, token));
            if are_suspects && let Some(refused) = last.into_iter().chain([token]).find(is_refused) {
                return Some(refused.start_byte());
            }
            // A token that is an error is a character that the grammar can't read, such as the end mark.
            if token.is_missing() || token.is_error() {
                return (token.is_missing() || token.start_byte() < text.len()).then_some(token.start_byte());
            }
            // A comment does not change the parser's state.
            last = if token.is_extra() { last } else { Some(token) };
            is_after_error = false;
            while !cursor.goto_next_sibling() {
                cursor.goto_parent().then_some(())?;
                is_after_error |= cursor.node().is_error();
            }
        }
    }
}

/// Whether `token` was read in a state that `last` leads to, and that allows `token`. If not, the parser may have made
/// a repair here, and later joined that repair to the next one in a single ERROR node.
fn fits_state(last: Node, token: Node) -> bool {
    let (language, state) = (last.language(), token.parse_state());
    let mut earlier_states = [last.parse_state()].into_iter().chain(1..language.parse_state_count() as u16);
    let allows_token = language.lookahead_iterator(state).is_some_and(|mut ids| ids.any(|id| id == token.grammar_id()));
    (allows_token || token.is_error())
        && earlier_states.any(|before| language.next_state(before, last.grammar_id()) == state)
}
