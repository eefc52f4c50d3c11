//! What is worked out once for each statement: a fingerprint of its form, and the size of its code.

use super::formula::{Form, Formula};
use super::syntax::{Stm, Turns, While};
use crate::kernel::data::{Fingerprint, Int, Name};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Id, Parsed};

/// `repeat` and `do` unfold to two copies of their bodies. They may add so many symbols to a program.
const MOST_ADDED: u64 = 1_000_000;

impl While {
    /// The same for statements that print the same, wherever they stand.
    pub fn fingerprint(&self, id: Id) -> Fingerprint {
        let of_all = || {
            let mut all: Vec<Fingerprint> = Vec::new();
            self.tree.nodes().for_each(|statement| all.push(of_statement(statement, |part| all[part.position()])));
            all
        };
        self.fingerprints.get_or_init(of_all)[id.position()]
    }

    pub fn fingerprint_of_turns(&self, Turns { statement, bounds }: &Turns) -> Fingerprint {
        let Stm::ForTo(x, _, _, body) = self.tree[*statement] else { unreachable!("only a `for` has turns") };
        of_for(x, bounds.each_ref().map(of_numeral), self.fingerprint(body))
    }

    /// For the semantics that write the unfoldings out.
    pub fn require_room_to_unfold(&self) -> Parsed<()> {
        if !self.tree.nodes().any(Stm::is_sugar) {
            return Ok(());
        }
        let mut sizes: Vec<Size> = Vec::new();
        for id in self.tree.ids() {
            let statement = &self.tree[id];
            let own = 1 + statement.expressions().iter().map(|expression| expression.size as u64).sum::<u64>();
            let parts = statement.parts().into_iter().map(|part| sizes[part.position()]);
            let mut size = parts.fold(Size { written: own, added: 0 }, Size::plus);
            if matches!(statement, Stm::Repeat(..) | Stm::DoWhile(..)) {
                size.added = size.written + 2 * size.added;
            }
            if size.added > MOST_ADDED {
                let message = "unfolding the loops here would add more than the limit of 1,000,000 symbols";
                let hint = "each `repeat` or `do` doubles its body; nest fewer, or use -s sos or -s natural";
                return Err(Diagnostic::new(DiagnosticKind::Limit, self.tree.span(id), message).hint(hint));
            }
            sizes.push(size);
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Size {
    written: u64,
    added: u64,
}

impl Size {
    fn plus(self, other: Size) -> Size {
        Size { written: self.written + other.written, added: self.added + other.added }
    }
}

/// The forms that a run builds as well as finds.
#[derive(Clone, Copy, Hash)]
pub enum Join {
    Seq,
    Par,
    Try,
}

pub fn of_join(join: Join, parts: [Fingerprint; 2]) -> Fingerprint {
    Fingerprint::of((join, parts))
}

fn of_for(x: Name, bounds: [Fingerprint; 2], body: Fingerprint) -> Fingerprint {
    Fingerprint::of(("for", x, bounds, body))
}

fn of_statement(statement: &Stm, of: impl Fn(Id) -> Fingerprint) -> Fingerprint {
    let own = match statement {
        Stm::Seq(s1, s2) => return of_join(Join::Seq, [of(*s1), of(*s2)]),
        Stm::Par(s1, s2) => return of_join(Join::Par, [of(*s1), of(*s2)]),
        Stm::Try(s1, s2) => return of_join(Join::Try, [of(*s1), of(*s2)]),
        Stm::ForTo(x, _, bounds, body) => return of_for(*x, bounds.each_ref().map(of_formula), of(*body)),
        Stm::Repeat(_, b) | Stm::DoWhile(_, b) | Stm::For(_, b, ..) => of_formula(b),
        Stm::WriteItem(item) => Fingerprint::of(item),
        Stm::Call(p) => Fingerprint::of(p),
        Stm::Block(block) => {
            let variables: Vec<_> = block.variables.iter().map(|own| (own.name, of_formula(&own.value))).collect();
            Fingerprint::of((variables, block.procedures.iter().map(|(p, _)| p).collect::<Vec<_>>()))
        }
        _ => Fingerprint::of((statement.target(), statement.expressions().first().map(of_formula))),
    };
    let parts: Vec<_> = statement.parts().into_iter().map(of).collect();
    Fingerprint::of((std::mem::discriminant(statement), own, parts))
}

fn of_numeral(n: &Int) -> Fingerprint {
    Fingerprint::of(n)
}

fn of_formula(formula: &Formula) -> Fingerprint {
    let own = match &formula.form {
        Form::Int(n) => return of_numeral(n),
        Form::Bool(truth) => Fingerprint::of(truth),
        Form::Var(x, _) => Fingerprint::of(x),
        Form::Op(op, ..) | Form::Agree(op, ..) => Fingerprint::of(op),
        _ => Fingerprint::default(),
    };
    let parts: Vec<_> = formula.form.parts().map(|part| formula.descend(|| of_formula(part))).collect();
    Fingerprint::of((std::mem::discriminant(&formula.form), own, parts))
}
