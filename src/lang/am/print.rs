//! Prints code as text that the parser can read back.

use std::rc::Rc;

use super::syntax::{Code, Instr, Pc, Separator};
use crate::kernel::data::{Item, Slot};
use crate::kernel::semantics::Assembly;
use crate::kernel::text::{Charset, Class, Doc, Mark, NameableKind, Phrase, TermId, TermInfo, doc};

/// Deeper code is indented no further, or a long `else if` chain would print in quadratic space.
const DEEPEST_INDENT: usize = 20;

impl Code {
    pub fn assembly(self: &Rc<Self>) -> Assembly {
        let listed = (0..self.rows as Pc)
            .take_while(|pc| self.line(*pc).separator.is_some() || self.line(*pc).instr.rule().is_some());
        let rows =
            listed.map(|pc| format!("{}{}\n", "  ".repeat(self.indent(pc)), self.row(pc).print(Charset::Unicode)));
        let indented = Some(rows.collect::<String>()).filter(|rows| !rows.is_empty()).unwrap_or("ε\n".into());
        Assembly { one_line: self.sequence(0, None, Mark::None), indented }
    }

    fn indent(&self, pc: Pc) -> usize {
        (self.line(pc).depth as usize).min(DEEPEST_INDENT)
    }

    /// Prints a line for `semtui compile`. The code inside the instruction is on the rows that follow.
    fn row(&self, pc: Pc) -> Doc {
        let line = self.line(pc);
        match (line.separator, &line.instr) {
            (Some(Separator::Comma), _) => ",".into(),
            (Some(Separator::Close), _) => ")".into(),
            (None, Instr::End) => "ε".into(),
            (None, Instr::Branch { .. } | Instr::Loop { .. }) => doc![self.head(pc), "("],
            (None, Instr::Closure { function, parameter }) => {
                doc![self.head(pc), "(", function.map_or(Doc::EMPTY, |f| doc![f, ", "]), *parameter, ","]
            }
            _ => self.head(pc),
        }
    }

    /// Prints the name of an instruction, with its operand unless that is code.
    pub(super) fn head(&self, pc: Pc) -> Doc {
        let instr = &self.line(pc).instr;
        let name = Doc::keyword(instr.rule().map_or("", |rule| &rule.name));
        match instr {
            Instr::Push(n) => doc![name, "-", Doc::from(n).parenthesised_if(n.is_negative())],
            Instr::Fetch(slot) | Instr::Store(slot) | Instr::Loc(slot) => doc![name, "-", self.location(*slot)],
            Instr::Access(x) | Instr::Bind(x) => doc![name, "-", *x],
            Instr::Write(Some(text @ Item::Text(_))) => doc![name, "-", Doc::quoted(text)],
            _ => name,
        }
    }

    pub(super) fn instruction(self: &Rc<Self>, pc: Pc) -> Doc {
        self.applied(pc, self.operands(pc).iter().map(Phrase::doc))
    }

    /// Prints the instruction at `pc`, with `operands` in place of its [`Code::operands`].
    pub(super) fn applied(&self, pc: Pc, operands: impl Iterator<Item = Doc>) -> Doc {
        match self.line(pc).instr {
            Instr::Branch { .. } | Instr::Loop { .. } | Instr::Closure { .. } => {
                doc![self.head(pc), "(", Doc::joined(operands, &", ".into()), ")"]
            }
            _ => self.head(pc),
        }
    }

    pub(super) fn operands(self: &Rc<Self>, pc: Pc) -> Vec<Phrase> {
        let line = self.line(pc);
        match &line.instr {
            Instr::Push(n) => vec![Phrase::integer(n)],
            Instr::Fetch(slot) | Instr::Store(slot) | Instr::Loc(slot) => vec![Phrase::atom(self.location(*slot))],
            Instr::Access(x) | Instr::Bind(x) => vec![(*x).into()],
            Instr::Write(Some(text @ Item::Text(_))) => vec![Phrase::atom(Doc::quoted(text))],
            Instr::Branch { yes, no, .. } => {
                vec![self.inner(*yes, Some(line.after)), self.inner(*no, Some(line.after))]
            }
            Instr::Loop { test, branch, again } => {
                vec![self.inner(*test, Some(*branch)), self.inner(branch + 1, Some(*again))]
            }
            Instr::Closure { function, parameter } => function
                .iter()
                .chain([parameter])
                .map(|x| Phrase::from(*x))
                .chain([self.inner(Code::body_of(pc), None)])
                .collect(),
            _ => Vec::new(),
        }
    }

    /// Prints the code from `start` up to `stop`, with `mark` on its first instruction.
    pub(super) fn sequence(self: &Rc<Self>, start: Pc, stop: Option<Pc>, mark: Mark) -> Doc {
        if self.ends_at(start, stop) {
            return "ε".into();
        }
        self.followed(self.instruction(start).marked(mark), self.line(start).after, stop)
    }

    /// Prints code that is inside an instruction or a value. A block in that code may be replaced by its name.
    pub(super) fn inner(self: &Rc<Self>, start: Pc, stop: Option<Pc>) -> Phrase {
        let code = self.clone();
        match self.blocks().starts.get(&start).filter(|_| !self.ends_at(start, stop)) {
            Some(block) => {
                let (named, rest) = (self.block(start).doc(), block.stop);
                Phrase::atom(rest.map_or(named.clone(), |rest| self.followed(named, rest, stop)))
            }
            None => Phrase::atom(Doc::lazy(move || code.sequence(start, stop, Mark::None))),
        }
    }

    pub(super) fn block(self: &Rc<Self>, start: Pc) -> Phrase {
        let about =
            |(code, start): &(Rc<Code>, Pc)| Some(TermInfo::from(TermId::Numbered(code.blocks().starts[start].number)));
        let definition = |(code, start): &(Rc<Code>, Pc)| {
            Phrase::atom(code.sequence(*start, code.blocks().starts[start].stop, Mark::None))
        };
        Phrase::nameable(NameableKind::Code, (self.clone(), start), definition, about)
    }

    fn followed(self: &Rc<Self>, first: Doc, rest: Pc, stop: Option<Pc>) -> Doc {
        let code = self.clone();
        if self.ends_at(rest, stop) {
            first
        } else {
            doc![first, ":", Doc::lazy(move || code.sequence(rest, stop, Mark::None))]
        }
    }

    fn ends_at(&self, pc: Pc, stop: Option<Pc>) -> bool {
        Some(pc) == stop || matches!(self.line(pc).instr, Instr::End)
    }

    pub(super) fn location(&self, slot: Slot) -> Doc {
        Doc::text(self.locations.name(slot), Class::Name)
    }
}
