//! Describes in words how a run, an exploration or the tests of a language's properties ended.

use crate::kernel::explore::{Reached, Tally};
use crate::kernel::semantics::{Configuration, Ending, Machine, Outcome, TestResult, TestStatus};
use crate::kernel::syntax::DiagnosticKind;
use crate::kernel::text::{Class, Doc, Notation, counted, doc, grouped};

/// Says how and why a run ended after this many steps. The result is left out.
pub fn ending_words(ending: &Ending, steps: u64) -> String {
    let how = how_it_ended(ending, steps);
    if ending.message.is_empty() { how } else { format!("{how}: {}", ending.message) }
}

/// Says how a run ended, but not why.
pub fn how_it_ended(ending: &Ending, steps: u64) -> String {
    let steps = counted(steps, "step");
    let is_bad_input = ending.error.as_ref().is_some_and(|error| error.kind == DiagnosticKind::Input);
    match ending.outcome {
        Outcome::Done => format!("done in {steps}"),
        Outcome::Stuck => format!("stuck after {steps}"),
        Outcome::Abrupt => format!("ended abruptly after {steps}"),
        Outcome::Cycle { period } => format!("a cycle of period {period}"),
        Outcome::Limit => format!("stopped after {steps}"),
        Outcome::Error if is_bad_input => format!("stopped after {steps}"),
        Outcome::Error => format!("no type, after {steps}"),
        Outcome::Refuted => format!("refuted, after {steps}"),
        Outcome::Unknown => format!("not proved, after {steps}"),
    }
}

/// Returns the value, the stack and the store, as far as the run has them.
pub fn result(ending: &Ending, last: &dyn Machine) -> Doc {
    let configuration = last.configuration(Notation::default());
    let value = ending.value.clone().or(ending.ty.clone());
    let stack = configuration.stack.filter(|stack| value.is_none() && !stack.is_empty()).map(Doc::stack);
    let store = configuration.store.filter(|store| value.is_none() || !store.is_empty()).map(Doc::store);
    Doc::joined(value.into_iter().chain(stack).chain(store), &" and ".into())
}

/// Describes one ending that an exploration found, with the parts that distinguish it from the others.
pub fn reached_words(Reached { ending, last, .. }: &Reached) -> Doc {
    let Configuration { term, output, store, .. } = last.configuration(Notation::default());
    let at = term
        .filter(|_| ending.outcome == Outcome::Stuck)
        .map(|term| doc!["at ", term, if store.is_some() { " in " } else { "" }]);
    let items = output.map(|output| output.items).filter(|items| !items.is_empty());
    let printed =
        items.map(|items| doc![", having printed ", Doc::list(items.map(|_, item| Doc::quoted(&item)), ", ".into())]);
    let class = if ending.outcome == Outcome::Done { Class::Good } else { Class::Bad };
    let outcome = Doc::text(format!("{:7}", ending.outcome.name()), class);
    [outcome].into_iter().chain(at).chain([result(ending, &**last)]).chain(printed).collect()
}

/// Returns a summary such as `3 endings in 9 configurations`, and says whether a path can loop.
pub fn tally_words(tally: &Tally, endings: usize) -> String {
    let found = format!("{} in {}", counted(endings as u64, "ending"), counted(tally.configurations, "configuration"));
    let loops = "some path comes back to a configuration, and so may never end";
    match (&tally.limit, tally.can_loop) {
        _ if !tally.is_finished => format!("{found} so far"),
        (None, false) => format!("{found}; no path goes round for ever"),
        (None, true) => format!("{found}; {loops}"),
        (Some(why), false) => format!("{found}, and there may be more: {why}"),
        (Some(why), true) => format!("{found}; {loops}; there may be more: {why}"),
    }
}

/// Returns a heading, followed by the counterexample if there is one.
pub fn tested_words(tested: &TestResult) -> Vec<Doc> {
    let cases = counted(tested.cases, "case");
    let (sign, class, words) = match tested.status() {
        TestStatus::Held => ("✓", Class::Good, format!("held in {cases}")),
        TestStatus::Refuted => ("✗", Class::Bad, format!("refuted by case {}", grouped(tested.cases))),
        TestStatus::Untested => {
            ("?", Class::Strong, "untested: no case met its `given` lines; check that they can hold".into())
        }
    };
    let aside =
        (tested.set_aside > 0).then(|| format!(", with {} set aside for a search too long", grouped(tested.set_aside)));
    let words = words + &aside.unwrap_or_default();
    let heading = doc![Doc::Word(sign, class), " ", Doc::text(&tested.name, Class::Strong), "  ", words];
    let details = tested.refutation.iter().flat_map(|refutation| {
        let values = refutation.values.iter().map(|(letter, term)| doc![*letter, " = ", term]);
        values.chain(refutation.account.iter().cloned())
    });
    [heading].into_iter().chain(details.map(|line| doc!["    ", line])).collect()
}

/// Says which rules the tests did not use, and that tests are not a proof.
pub fn tests_summary(results: &[TestResult], unused: &[String]) -> Vec<Doc> {
    let has = |standing| results.iter().any(|tested| tested.status() == standing);
    let coverage = match unused {
        _ if !has(TestStatus::Held) => None,
        [] => Some("Every rule that they rest on was used.".into()),
        _ => Some(format!("No case used {}.", unused.join(", "))),
    };
    let caution = (has(TestStatus::Held) && !has(TestStatus::Refuted))
        .then(|| "Tests are no proof: --seed and --cases try others.".to_owned());
    coverage.into_iter().chain(caution).map(Doc::from).collect()
}
