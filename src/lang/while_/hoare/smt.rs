//! Writes a condition as an SMT-LIB script. Variables are numbered, so a user's names never reach the solver.
//!
//! The result of dividing by zero is an unknown function of the dividend, so a proof holds for any result. A run that
//! divides by zero is stuck and never ends, which partial correctness allows.

use std::fmt::Write;

use crate::kernel::data::{Env, Int, Name, Op};
use crate::lang::while_::formula::{Form, Formula, Function, Quantifier};

const PRELUDE: &str = "\
(set-option :produce-models true)
(set-logic ALL)
(declare-fun div0 (Int) Int)
(declare-fun mod0 (Int) Int)
(define-fun quot ((a Int) (b Int)) Int (ite (= b 0) (div0 a) (ite (>= a 0) (div a b) (- (div (- a) b)))))
(define-fun rmdr ((a Int) (b Int)) Int (ite (= b 0) (mod0 a) (ite (>= a 0) (mod a b) (- (mod (- a) b)))))
(define-fun least ((a Int) (b Int)) Int (ite (<= a b) a b))
(define-fun most ((a Int) (b Int)) Int (ite (<= a b) b a))
";
const OPAQUE: &str = "(declare-fun fact (Int) Int)\n(declare-fun power (Int Int) Int)\n";
const RECURSIVE: &str = "\
(define-fun-rec fact ((n Int)) Int (ite (<= n 0) 1 (* n (fact (- n 1)))))
(define-fun-rec power ((m Int) (n Int)) Int (ite (<= n 0) 1 (* m (power m (- n 1)))))
";
/// A fact about `fact` or `power` repeats the arguments, so the size of the facts and of each argument is limited.
const MOST_FACTS: usize = 200_000;
const LARGEST_REPEATED: usize = 1_000;
/// The prefix of the names of bound variables.
const BOUND: &str = "bound";

/// Asks for a state in which a condition is false.
#[derive(Default)]
pub struct Query {
    pub variables: Vec<Name>,
    negation: String,
    /// Instances of the definitions of `fact` and `power`. Solvers do far better with these than with recursion.
    facts: String,
    divisors: Vec<String>,
    pub is_recursive: bool,
    /// Whether something may be divided by zero even under `safe_division`, since the divisor has a bound variable.
    pub has_unchecked_divisor: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Options {
    /// Gives the whole definitions of `fact` and `power`.
    pub recursion: bool,
    /// Looks only at states in which nothing is divided by zero.
    pub safe_division: bool,
    /// Looks only at values within this distance of 0.
    pub bound: Option<u32>,
}

impl Query {
    pub fn new(condition: &Formula, variables: Vec<Name>) -> Query {
        let names = variables.iter().enumerate().map(|(nth, name)| (*name, format!("v{nth}"))).collect();
        let mut query = Query { variables, ..Query::default() };
        query.write(condition, &names);
        query
    }

    pub fn script(&self, options: Options) -> String {
        let names: Vec<_> = (0..self.variables.len()).map(|nth| format!("v{nth}")).collect();
        let mut script = PRELUDE.to_owned();
        if self.is_recursive {
            script += if options.recursion { RECURSIVE } else { OPAQUE };
        }
        for name in &names {
            _ = writeln!(script, "(declare-const {name} Int)");
            if let Some(bound) = options.bound {
                _ = writeln!(script, "(assert (<= (- {bound}) {name} {bound}))");
            }
        }
        for divisor in self.divisors.iter().filter(|_| options.safe_division) {
            _ = writeln!(script, "(assert (distinct {divisor} 0))");
        }
        _ = writeln!(script, "{}(assert (not {}))\n(check-sat)", self.facts, self.negation);
        if !names.is_empty() {
            _ = writeln!(script, "(get-value ({}))", names.join(" "));
        }
        script
    }

    /// Reads the answer to `get-value`.
    pub fn state(&self, answer: &str) -> Option<Vec<(Name, Int)>> {
        let mut words =
            answer.split(|c: char| c.is_whitespace() || c == '(' || c == ')').filter(|word| !word.is_empty());
        let mut value = |(nth, name): (usize, &Name)| {
            words.next().filter(|word| *word == format!("v{nth}"))?;
            let first = words.next()?;
            Some((*name, if first == "-" { Int::parse(words.next()?)?.negated() } else { Int::parse(first)? }))
        };
        self.variables.iter().enumerate().map(&mut value).collect()
    }

    fn write(&mut self, formula: &Formula, names: &Env<String>) {
        let head = match &formula.form {
            Form::Int(n) if n.is_negative() => return self.negation += &format!("(- {})", n.negated()),
            Form::Int(n) => return self.negation += &n.to_string(),
            Form::Bool(b) => return self.negation += &b.to_string(),
            Form::Var(x, _) => return self.negation += names.get(*x).expect("every variable has a number"),
            Form::Quantified(quantifier, x, body) => {
                let word = if *quantifier == Quantifier::All { "forall" } else { "exists" };
                let name = format!("{BOUND}{}", names.len());
                _ = write!(self.negation, "({word} (({name} Int)) ");
                formula.descend(|| self.write(body, &names.bind(*x, name)));
                return self.negation += ")";
            }
            Form::Op(op, ..) | Form::Agree(op, ..) => operator(*op),
            Form::Not(_) => "not",
            Form::Implies(..) => "=>",
            Form::Unary(function, _) | Form::Binary(function, ..) => match function {
                Function::Factorial => "fact",
                Function::Power => "power",
                Function::Abs => "abs",
                Function::Min => "least",
                Function::Max => "most",
            },
        };
        _ = write!(self.negation, "({head}");
        let mut arguments = Vec::new();
        for part in formula.form.parts() {
            self.negation += " ";
            let start = self.negation.len();
            formula.descend(|| self.write(part, names));
            arguments.push(start..self.negation.len());
        }
        self.negation += ")";
        let is_small = formula.size < LARGEST_REPEATED && self.facts.len() < MOST_FACTS;
        let is_closed = |argument: &Formula| {
            argument.variables().iter().all(|(x, _)| names.get(*x).is_some_and(|name| !name.starts_with(BOUND)))
        };
        let is_recursive =
            matches!(formula.form, Form::Unary(Function::Factorial, _) | Form::Binary(Function::Power, ..));
        self.is_recursive |= is_recursive;
        if is_recursive && is_small && is_closed(formula) {
            let arguments: Vec<_> = arguments.into_iter().map(|range| self.negation[range].to_owned()).collect();
            self.add_facts(&arguments);
        } else if let (Some(divisor), Some(written)) = (formula.doubtful_divisor(), arguments.pop()) {
            match divisor.size < LARGEST_REPEATED && is_closed(divisor) {
                true => self.divisors.push(self.negation[written].to_owned()),
                false => self.has_unchecked_divisor = true,
            }
        }
    }

    /// Unfolds the definition at n and at n - 1. The arguments are `[n]` for `fact`, and `[m, n]` for `power`.
    fn add_facts(&mut self, arguments: &[String]) {
        let Some((n, base)) = arguments.split_last() else { return };
        for n in [n.clone(), format!("(- {n} 1)")] {
            self.facts += &match base.first() {
                None => format!(
                    "(assert (and (>= (fact {n}) 1) (= (fact {n}) (ite (<= {n} 0) 1 (* {n} (fact (- {n} 1)))))))\n"
                ),
                Some(m) => format!(
                    "(assert (= (power {m} {n}) (ite (<= {n} 0) 1 (* {m} (power {m} (- {n} 1))))))\n\
                     (assert (=> (> {m} 0) (> (power {m} {n}) 0)))\n"
                ),
            };
        }
    }
}

fn operator(op: Op) -> &'static str {
    match op {
        Op::Add | Op::Sub | Op::Mul | Op::Eq | Op::Lt | Op::Gt => op.symbol(),
        Op::And | Op::Or => op.constructor(),
        Op::Div => "quot",
        Op::Mod => "rmdr",
        Op::Ne => "distinct",
        Op::Le => "<=",
        Op::Ge => ">=",
    }
}
