//! Tests of languages from rule files: two side by side, reloading, and property tests.

use std::rc::Rc;

use super::User;
use crate::kernel::semantics::Reader;

const EFFECT: &str = "(fn x:unit ⇒ x; x) (l := !l + 1)";

#[test]
fn a_rules_letters_and_its_sentence_are_shown() {
    let mut user = User::text("small", "(λx. x + 1) 2");
    user.shows("Small · steps · int").shows("(λx. e) v → {v/x}e").shows("v = 2").shows("takes the parameter's place");
    user.press("PA2 + 1\n").shows("right").press("Ps").shows("t-app");
}

#[test]
fn two_rule_files_side_by_side_show_where_they_differ() {
    let mut user = User::text("l2.rules", EFFECT).sized(100, 30);
    user.press(":with by-name.rules\n").shows("L2 by name").shows("they first part here").press("G").shows("l ↦ 1");
    user.press("aG").shows("l ↦ 2").press("S").shows("L2 by name · small-step").hides("they first part");
}

#[test]
fn a_reload_keeps_the_step_survives_an_error_and_frees_the_old_rules() {
    let folder = tempfile::tempdir().unwrap();
    let (base, own) = (folder.path().join("base.rules"), folder.path().join("own.rules"));
    let save = |sum: &str| {
        let text = format!("extends small\njudgement steps\n\nwhere n = {sum}\n--- plus\nn₁ + n₂ → n");
        std::fs::write(&base, text).unwrap()
    };
    save("n₁ + n₂");
    std::fs::write(&own, "extends base").unwrap();
    let mut user = User::text(own.to_str().unwrap(), "2 + 5 + 1");
    let Reader::Defined(definition, _) = &user.stepper.state.workspace.run().unwrap().loaded().language.reader else {
        panic!("it is defined")
    };
    let first = Rc::downgrade(definition);
    assert_eq!(user.stepper.state.workspace.watched(), [own.clone(), base.clone()]);
    user.press("l").shows("7 + 1");
    save("n₁ * n₂");
    user.press(":reload\n").shows("10 + 1").shows("step 1 of 2");
    assert!(first.upgrade().is_none());
    save("n₁ * n₃");
    user.press(":reload\n").shows("base.rules:4:16").shows("not known yet").press("l").shows("step 2 of 2");
}

#[test]
fn one_key_tests_the_properties_and_opens_the_counterexample() {
    let mut user = User::text("threads.rules", "1 + 1");
    user.press("K").shows("✗ determinism").shows("✓ progress").press("\u{1b}").shows("counterexample").shows("1 of 2");
    user.press("X").shows("1 + 1").hides("counterexample");
    User::text("l2", "1").press("K").shows("only a rule file");
}
