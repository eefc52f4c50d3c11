//! Limits the size of a program whose loops are unfolded. `repeat` and `do` unfold to two copies of their bodies, so
//! nested ones grow exponentially.

use super::syntax::{Stm, While};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed};

/// The number of symbols that unfolding may add to a program.
const MOST_ADDED: u64 = 1_000_000;

impl While {
    /// Every semantics that writes the unfoldings out must call this first.
    pub fn require_room_to_unfold(&self) -> Parsed<()> {
        if !self.tree.nodes().any(Stm::is_sugar) {
            return Ok(());
        }
        // For each statement, this has the number of symbols that are written and the number that unfolding adds.
        let mut sizes: Vec<(u64, u64)> = Vec::new();
        for id in self.tree.ids() {
            let statement = &self.tree[id];
            let own = 1 + statement.expressions().iter().map(|expression| expression.size as u64).sum::<u64>();
            let parts = statement.parts().into_iter().map(|part| sizes[part.position()]);
            let (written, mut added) = parts.fold((own, 0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
            if matches!(statement, Stm::Repeat(..) | Stm::DoWhile(..)) {
                added = written + 2 * added;
            }
            if added > MOST_ADDED {
                let message = "unfolding the loops here would add more than the limit of 1,000,000 symbols";
                let hint = "each `repeat` or `do` doubles its body; nest fewer, or use -s sos or -s natural";
                return Err(Diagnostic::new(DiagnosticKind::Limit, self.tree.span(id), message).hint(hint));
            }
            sizes.push((written, added));
        }
        Ok(())
    }
}
