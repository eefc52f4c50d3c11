//! Describes in words what the tests of a language's properties found.

use crate::kernel::semantics::{Standing, Tested};
use crate::kernel::text::{Class, Doc, counted, doc, grouped};

/// Returns a heading, followed by the counterexample if there is one.
pub fn tested_words(tested: &Tested) -> Vec<Doc> {
    let cases = counted(tested.cases, "case");
    let (sign, class, words) = match tested.standing() {
        Standing::Held => ("✓", Class::Good, format!("held in {cases}")),
        Standing::Refuted => ("✗", Class::Bad, format!("refuted by case {}", grouped(tested.cases))),
        Standing::Untested => {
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
pub fn tests_summary(results: &[Tested], unused: &[String]) -> Vec<Doc> {
    let has = |standing| results.iter().any(|tested| tested.standing() == standing);
    let coverage = match unused {
        _ if !has(Standing::Held) => None,
        [] => Some("Every rule that they rest on was used.".into()),
        _ => Some(format!("No case used {}.", unused.join(", "))),
    };
    let caution = (has(Standing::Held) && !has(Standing::Refuted))
        .then(|| "Tests are no proof: --seed and --cases try others.".to_owned());
    coverage.into_iter().chain(caution).map(Doc::from).collect()
}
