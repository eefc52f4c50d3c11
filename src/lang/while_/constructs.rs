//! Which semantics have which constructs.

use super::syntax::{Stm, Uses};
use crate::data::Item;
use crate::semantics::Construct;
use crate::syntax::Span;

const OPERATIONAL: &[&str] = &["sos", "natural", "am", "natural-mixed", "natural-dynamic"];
const NATURAL: &[&str] = &["natural", "natural-mixed", "natural-dynamic"];
const WITH_CHOICE: &[&str] = &["sos", "natural", "hoare", "natural-mixed", "natural-dynamic"];
const ALL_BUT_HOARE: &[&str] = &["sos", "natural", "am", "denotational", "natural-mixed", "natural-dynamic"];

impl Uses {
    /// `span` is that of the construct's keyword.
    pub fn note(&mut self, statement: &Stm, span: Span) {
        let (name, semantics) = match statement {
            Stm::ForTo(..) => ("`for … to`", ALL_BUT_HOARE),
            Stm::Read(..) => ("`read`", OPERATIONAL),
            Stm::Write(_) | Stm::WriteItem(_) => ("`write`", OPERATIONAL),
            Stm::Try(..) => ("`try`", OPERATIONAL),
            Stm::Or(..) => ("`or`", WITH_CHOICE),
            Stm::Par(..) => ("`par`", &["sos"][..]),
            Stm::Protect(_) => ("`protect`", &["sos"][..]),
            Stm::Block(_) => ("blocks with declarations", NATURAL),
            Stm::Call(_) => ("procedures", NATURAL),
            _ => return,
        };
        self.choices |= matches!(statement, Stm::Or(..) | Stm::Par(..));
        self.handlers |= matches!(statement, Stm::Try(..));
        self.output |= matches!(statement, Stm::Write(_) | Stm::WriteItem(_));
        self.new_lines |= matches!(statement, Stm::WriteItem(Item::NewLine));
        self.blocks |= matches!(statement, Stm::Block(_));
        self.procedures |= matches!(statement, Stm::Block(block) if !block.procedures.is_empty());
        match self.constructs.iter_mut().find(|known| known.name == name) {
            Some(known) => known.span = if span.start() < known.span.start() { span } else { known.span },
            None => self.constructs.push(Construct { name, span, semantics }),
        }
    }

    pub fn lacked_by(&self, semantics: &str) -> Option<Construct> {
        let lacked = self.constructs.iter().filter(|construct| !construct.semantics.contains(&semantics));
        lacked.min_by_key(|construct| construct.span.start()).copied()
    }
}
