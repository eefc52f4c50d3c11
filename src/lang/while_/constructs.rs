//! The constructs that only some semantics have, and the record of which ones a program uses.

use super::syntax::{Stm, Uses};
use crate::kernel::data::Item;
use crate::kernel::semantics::Construct;
use crate::kernel::syntax::Span;

pub const FOR_TO: Construct = Construct("`for … to`");
pub const READ: Construct = Construct("`read`");
pub const WRITE: Construct = Construct("`write`");
pub const TRY: Construct = Construct("`try`");
pub const OR: Construct = Construct("`or`");
pub const PAR: Construct = Construct("`par`");
pub const PROTECT: Construct = Construct("`protect`");
pub const BLOCKS: Construct = Construct("blocks with declarations");
pub const PROCEDURES: Construct = Construct("procedures");

impl Uses {
    /// Records that the program uses this statement. `span` is the place of its keyword.
    pub fn note(&mut self, statement: &Stm, span: Span) {
        let construct = match statement {
            Stm::ForTo(..) => FOR_TO,
            Stm::Read(..) => READ,
            Stm::Write(_) | Stm::WriteItem(_) => WRITE,
            Stm::Try(..) => TRY,
            Stm::Or(..) => OR,
            Stm::Par(..) => PAR,
            Stm::Protect(_) => PROTECT,
            Stm::Block(_) => BLOCKS,
            Stm::Call(_) => PROCEDURES,
            _ => return,
        };
        self.choices |= matches!(statement, Stm::Or(..) | Stm::Par(..));
        self.handlers |= matches!(statement, Stm::Try(..));
        self.output |= matches!(statement, Stm::Write(_) | Stm::WriteItem(_));
        self.new_lines |= matches!(statement, Stm::WriteItem(Item::NewLine));
        self.blocks |= matches!(statement, Stm::Block(_));
        self.procedures |= matches!(statement, Stm::Block(block) if !block.procedures.is_empty());
        match self.constructs.iter_mut().find(|(known, _)| *known == construct) {
            Some((_, first)) if span.start() < first.start() => *first = span,
            Some(_) => {}
            None => self.constructs.push((construct, span)),
        }
    }
}
