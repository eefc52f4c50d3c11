//! What is allowed in a rule file, but is most likely a slip.

use crate::kernel::data::Op;
use crate::kernel::syntax::{Diagnostic, DiagnosticKind};
use crate::rules::grammar::{Form, Grammar, Head, Item, SortKind};
use crate::rules::pattern::Pattern;
use crate::rules::rule::{Judgement, Rule, Test};

/// `where v = n₁ + n₂` compares terms, since it starts with no integer.
pub fn uncalculated(grammar: &Grammar, rule: &Rule) -> Option<Diagnostic> {
    let is_sum = |pattern: &Pattern| {
        let is_operator =
            |item| matches!(item, Item::Keyword(sign) if Op::ALL.iter().any(|op| sign.as_str() == op.symbol()));
        let is_integer =
            |part: &Pattern| part.var().is_some_and(|var| matches!(grammar.sort(var.sort).kind, SortKind::Integer));
        pattern.parts().len() == 2
            && pattern.parts().iter().all(is_integer)
            && pattern.head().is_some_and(|head| grammar.form(head).symbols().any(is_operator))
    };
    let line = rule.lines.iter().find(|line| matches!(line.test(), Some(Test::Match { known, pattern, .. }) if is_sum(known) && pattern.var().is_some()))?;
    let warning =
        rule.place.slip(DiagnosticKind::Warning, format!("`where {}` makes a term, and calculates nothing", line.text));
    Some(warning.hint("to calculate, start it with the letter of an integer or a boolean, as in `where n = n₁ + n₂`"))
}

/// The forms that no rule, shape, `start` or `final` has.
pub fn unmentioned(grammar: &Grammar, judgements: &[Judgement], rules: &[Rule]) -> Vec<Diagnostic> {
    let schemes = judgements
        .iter()
        .flat_map(|own| own.start.iter().map(|start| &start.scheme).chain(&own.last))
        .map(|own| &own.pattern);
    let in_lines = rules.iter().flat_map(|rule| &rule.lines).flat_map(|line| line.work.patterns());
    let all = rules
        .iter()
        .map(|rule| &rule.conclusion)
        .chain(in_lines)
        .chain(schemes)
        .chain(grammar.sorts.iter().flat_map(|sort| &sort.shapes));
    let mentioned: rustc_hash::FxHashSet<Head> = all.flat_map(Pattern::descendants).filter_map(Pattern::head).collect();
    let forms = grammar.declared_heads().filter(|head| !mentioned.contains(head)).map(|head| grammar.form(head));
    // A sort that is only an alphabet is used through its letter.
    let is_alphabet = |form: &Form| {
        grammar
            .sort(form.sort)
            .each_head()
            .all(|head| grammar.form(head).parts.is_empty() && !mentioned.contains(&head))
    };
    let forms = forms.filter(|form| !is_alphabet(form));
    let warning = |form: &Form| {
        let hint = "unless it is meant to be stuck, give it a rule or remove it";
        Some(match &grammar.sort(form.sort).place {
            Some(_) => form
                .place
                .as_ref()?
                .slip(DiagnosticKind::Warning, format!("no rule mentions `{}`", form.text()))
                .hint(hint),
            None => form
                .place
                .as_ref()?
                .slip(DiagnosticKind::Warning, format!("`{}` has no rules", grammar.sort(form.sort).letter))
                .hint(hint),
        })
    };
    forms.filter_map(warning).collect()
}
