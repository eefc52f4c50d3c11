//! Why a statement cannot take a step. Every semantics uses the same messages.

use std::rc::Rc;

use super::formula::{Formula, Valuation};
use super::print;
use super::syntax::While;
use crate::kernel::data::{ArithmeticError, Int, Item, Scalar};
use crate::kernel::semantics::{Ending, Rule};
use crate::kernel::syntax::Id;
use crate::kernel::text::doc;

pub enum Halt {
    /// An expression has no value. If the reason is a division by zero, a `try` may catch it.
    Arithmetic(ArithmeticError, &'static Rule, Formula),
    Other(Box<Ending>),
}

impl Halt {
    /// Returns the expression that divides by zero, if that is the reason.
    pub fn division(&self) -> Option<&Formula> {
        if let Halt::Arithmetic(ArithmeticError::DivisionByZero, _, e) = self { Some(e) } else { None }
    }

    #[cold]
    pub fn abort() -> Halt {
        Halt::Other(Ending::stuck(None, &"abort".into(), "it stops the program, with no final state"))
    }

    #[cold]
    pub fn false_assertion(b: &Formula, rule: Option<&'static Rule>) -> Halt {
        Halt::Other(Ending::stuck(rule, &doc!["assert ", print::formula(b).doc()], "the assertion is false"))
    }

    #[cold]
    pub fn out_of_input(program: &Rc<While>, id: Id, rule: &'static Rule) -> Halt {
        Halt::Other(Ending::out_of_input(rule, &print::form(program, id).doc()))
    }
}

impl From<Halt> for Box<Ending> {
    #[cold]
    fn from(halt: Halt) -> Box<Ending> {
        match halt {
            Halt::Arithmetic(error, rule, e) => Ending::arithmetic(error, rule, &print::formula(&e).doc()),
            Halt::Other(ending) => ending,
        }
    }
}

/// Evaluates expressions in a state. If one has no value, the message names the rule that needed it.
pub struct Eval<'a, V>(pub &'static Rule, pub &'a V);

impl<V: Valuation> Eval<'_, V> {
    #[inline(always)]
    pub fn number(&self, a: &Formula) -> Result<Int, Halt> {
        a.number(self.1).map_err(|fault| self.halt(fault, a))
    }

    #[inline(always)]
    pub fn truth(&self, b: &Formula) -> Result<bool, Halt> {
        b.truth(self.1).map_err(|fault| self.halt(fault, b))
    }

    /// Halts unless `b` is true.
    pub fn assert(&self, b: &Formula) -> Result<(), Halt> {
        if self.truth(b)? { Ok(()) } else { Err(Halt::false_assertion(b, Some(self.0))) }
    }

    pub fn item(&self, e: &Formula) -> Result<Item, Halt> {
        Ok(match e.descend(|| e.evaluate(self.1)).map_err(|fault| self.halt(fault, e))? {
            Scalar::Int(n) => Item::Int(n),
            Scalar::Bool(truth) => Item::Bool(truth),
        })
    }

    /// Evaluates the right bound before the left one, as the machine does.
    pub fn bounds(&self, [a1, a2]: &[Formula; 2]) -> Result<[Int; 2], Halt> {
        let last = self.number(a2)?;
        Ok([self.number(a1)?, last])
    }

    /// The bounds that remain after one iteration. Returns `None` if there is no iteration to run.
    pub fn next_bounds(&self, [first, last]: &[Int; 2], written: &Formula) -> Result<Option<[Int; 2]>, Halt> {
        let next = (first <= last).then(|| first.add(&Int::ONE)).transpose();
        Ok(next.map_err(|error| self.halt(Some(error), written))?.map(|next| [next, last.clone()]))
    }

    #[cold]
    fn halt(&self, fault: Option<ArithmeticError>, e: &Formula) -> Halt {
        Halt::Arithmetic(fault.unwrap_or(ArithmeticError::DivisionByZero), self.0, e.clone())
    }
}
