//! Fingerprints of statements, with which a search recognises a configuration that it has seen before.

use super::formula::{Form, Formula};
use super::syntax::{Iterations, Stm, While};
use crate::kernel::data::{Fingerprint, Name};
use crate::kernel::syntax::Id;

impl While {
    /// Statements that print the same have the same fingerprint, wherever they are in the program.
    pub fn fingerprint(&self, id: Id) -> Fingerprint {
        let of_all = || {
            let mut all: Vec<Fingerprint> = Vec::new();
            self.tree.nodes().for_each(|statement| all.push(of_statement(statement, |part| all[part.position()])));
            all
        };
        self.fingerprints.get_or_init(of_all)[id.position()]
    }

    pub fn fingerprint_of_iterations(&self, Iterations { statement, bounds }: &Iterations) -> Fingerprint {
        let Stm::ForTo(x, _, _, body) = self.tree[*statement] else { unreachable!("only a `for` has iterations") };
        of_for(x, bounds.each_ref().map(Fingerprint::of), self.fingerprint(body))
    }
}

/// The forms that a run can build. A built one must get the same fingerprint as a written one.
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

fn of_formula(formula: &Formula) -> Fingerprint {
    let own = match &formula.form {
        Form::Int(n) => return Fingerprint::of(n),
        Form::Bool(truth) => Fingerprint::of(truth),
        Form::Var(x, _) => Fingerprint::of(x),
        Form::Op(op, ..) | Form::Agree(op, ..) => Fingerprint::of(op),
        _ => Fingerprint::default(),
    };
    let parts: Vec<_> = formula.form.parts().map(|part| formula.descend(|| of_formula(part))).collect();
    Fingerprint::of((std::mem::discriminant(&formula.form), own, parts))
}
