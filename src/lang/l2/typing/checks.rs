//! The checks that the typing rules make, and the errors when a check fails.

use super::mismatch::{Mismatch, Wanted};
use super::rules::TVAR;
use super::{Checker, Goal};
use crate::kernel::data::{Name, Slot};
use crate::kernel::semantics::{Ending, Rule, Step};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Grammar, Id};
use crate::kernel::types::{Clash, Constructor, Type};
use crate::lang::l2::GRAMMAR;
use crate::lang::l2::parse::may_be_keyword;
use crate::lang::l2::syntax::Expr;

impl Checker {
    /// Checks that `part`, a subterm of `whole`, has the `expected` type.
    pub(super) fn expect(&mut self, rule: &'static Rule, whole: Id, part: Id, expected: &Type, found: &Type) -> Step {
        // A failed unification may leave a partial solution behind, which would confuse the message.
        let before = self.infers.then(|| self.substitution.clone());
        self.substitution.unify(expected, found, self.program.tree.span(part)).map_err(|clash| {
            self.substitution = before.unwrap_or_else(|| self.substitution.clone());
            let (wanted, is_circular) = (Wanted::Exactly(expected), matches!(clash, Clash::Occurs(..)));
            self.type_error(Mismatch { rule, whole, part, wanted, found, is_circular })
        })
    }

    /// Checks that the type of `part` is built by `constructor`, and returns its parts, such as T and T′ for `T → T′`.
    pub(super) fn split<const N: usize>(
        &mut self,
        rule: &'static Rule,
        whole: Id,
        part: Id,
        found: &Type,
        constructor: Constructor,
    ) -> Step<[Type; N]> {
        let parts = self.substitution.split(found, constructor, self.program.tree.span(whole));
        parts.ok_or_else(|| {
            self.type_error(Mismatch {
                rule,
                whole,
                part,
                wanted: Wanted::Form(constructor),
                found,
                is_circular: false,
            })
        })
    }

    /// Checks a function's body against the type that is written for its result, if there is one.
    pub(super) fn check_result(&mut self, rule: &'static Rule, whole: Id, body: Id, found: &Type) -> Step {
        let written = self.program.results.get(&body).cloned();
        written.map_or(Ok(()), |written| self.expect(rule, whole, body, &written, found))
    }

    fn type_error(&self, mismatch: Mismatch) -> Box<Ending> {
        Ending::error(mismatch.rule, mismatch.explain(&self.program, &self.substitution))
    }

    /// Looks the location up in Δ.
    pub(super) fn cell(&self, rule: &'static Rule, l: Slot, at: Id) -> Step<Type> {
        self.delta.get(l.index()).cloned().ok_or_else(|| {
            let (name, called) = (self.program.store.locations().name(l), self.program.wording.name(rule));
            let message = format!("{called} needs Δ({name}), but the store has no location `{name}`");
            let error =
                Diagnostic::new(DiagnosticKind::Type, self.program.tree.span(at), message).label("not in the store");
            Ending::error(rule, error.hint(format!("add `{name} ↦ 0` to the store, or use --set {name}=0")))
        })
    }

    pub(super) fn unbound(&self, x: Name, goal: &Goal) -> Box<Ending> {
        let (tree, span) = (&self.program.tree, self.program.tree.span(goal.e));
        let defines_it =
            |expr: &Expr| matches!(expr, Expr::Let(y, _, e1, _) if *y == x && tree.span(*e1).contains(span.start()));
        let error = if tree.nodes().any(defines_it) {
            Grammar::out_of_scope(x, span).hint(format!("only `let rec {x}` lets `{x}` be used in its own definition"))
        } else if let Some(usage) = usage_of(x.as_str()) {
            Grammar::out_of_scope(x, span).hint(usage)
        } else {
            let remedy = format!("define it with `let {x}:int = … in`, or write `!{x}` to read a location");
            GRAMMAR.unbound(x, span, goal.gamma.iter().map(|(name, _)| name), &remedy)
        };
        Ending::error(TVAR, error)
    }
}

/// A hint for a keyword that was written where only a name can stand.
fn usage_of(word: &str) -> Option<String> {
    Some(match word {
        "try" => "write `try e1 with e2`".into(),
        "match" | "with" => "write `match e with nil => e1 | x :: y => e2`, or `try e1 with e2`".into(),
        "for" => "write `for (e1; e2; e3) do e4`".into(),
        "read" => "write `read ()`, in brackets if it is an argument".into(),
        _ if may_be_keyword(word) => {
            format!(
                "`{word}` is no function by itself: write `({word} e)` or `(fn x => {word} x)`, or see if a `;` is missing before it"
            )
        }
        _ => return None,
    })
}
