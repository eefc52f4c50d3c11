//! Finds what is allowed in a rule file, but is probably a mistake.

use rustc_hash::FxHashSet;

use crate::kernel::data::Op;
use crate::kernel::syntax::{Diagnostic, DiagnosticKind};
use crate::rules::syntax::{Form, Grammar, Head, Item, Pattern, SortKind};
use crate::rules::system::{Line, Rule, System, Test};

pub fn warnings(system: &System) -> Vec<Diagnostic> {
    let (grammar, mentioned) = (&system.grammar, mentioned_heads(system));
    let uncalculated = system.rules.iter().filter_map(|rule| uncalculated(grammar, rule));
    let forms = grammar.declared_heads().filter(|head| !mentioned.contains(head)).map(|head| grammar.form(head));
    let all = uncalculated.chain(forms.filter_map(|form| unmentioned(grammar, form, &mentioned)));
    all.map(|warning| warning.of_kind(DiagnosticKind::Warning)).collect()
}

/// `where v = n₁ + n₂` builds the term `n₁ + n₂` and does not add, because it does not start with an integer.
fn uncalculated(grammar: &Grammar, rule: &Rule) -> Option<Diagnostic> {
    let is_integer =
        |part: &Pattern| part.var().is_some_and(|var| matches!(grammar.sort(var.sort).kind, SortKind::Integer));
    let is_operator = |item: Item| Op::ALL.iter().any(|op| item.keyword() == Some(op.symbol()));
    let builds_sum = |line: &&Line| match line.test() {
        Some(Test::Match { known: Pattern::Form { head, parts, .. }, pattern: Pattern::Var(_), .. }) => {
            parts.len() == 2 && parts.iter().all(is_integer) && grammar.form(*head).symbols().any(is_operator)
        }
        _ => false,
    };
    let line = rule.lines.iter().find(builds_sum)?;
    let warning = rule.place.error(format!("`where {}` makes a term, and calculates nothing", line.text));
    Some(warning.hint("to calculate, start it with the letter of an integer or a boolean, as in `where n = n₁ + n₂`"))
}

/// The heads that occur in a rule, a shape, a `start` line or a `final` line.
fn mentioned_heads(system: &System) -> FxHashSet<Head> {
    let starts = system.semantics().map(|(_, start)| &start.goal);
    let templates = starts.chain(system.judgements.iter().flat_map(|own| &own.final_shape)).map(|own| &own.pattern);
    let in_lines = system.rules.iter().flat_map(|rule| &rule.lines).flat_map(|line| line.work.patterns());
    let shapes = system.grammar.sorts.iter().flat_map(|sort| &sort.shapes);
    let all = system.rules.iter().map(|rule| &rule.conclusion).chain(in_lines).chain(templates).chain(shapes);
    all.flat_map(Pattern::descendants).filter_map(Pattern::head).collect()
}

fn unmentioned(grammar: &Grammar, form: &Form, mentioned: &FxHashSet<Head>) -> Option<Diagnostic> {
    let sort = grammar.sort(form.sort);
    // A sort that is only a list of constants is used through its letter.
    if sort.each_head().all(|head| grammar.form(head).parts.is_empty() && !mentioned.contains(&head)) {
        return None;
    }
    let message = match sort.is_implicit {
        true => format!("`{}` has no rules", sort.letter),
        false => format!("no rule mentions `{}`", form.text()),
    };
    Some(form.place.as_ref()?.error(message).hint("unless it is meant to be stuck, give it a rule or remove it"))
}
