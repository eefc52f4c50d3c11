//! Names are exact, stable, never shared, and the same under every semantics.

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::LazyLock;

use regex::{Captures, Regex};
use serde_json::Value;

use super::{fun, l2, lambda, load, steps, while_};
use crate::support::{Dice, for_all, semtui};

const STEPS: usize = 30;
/// A word, or a name in `‹ ›` with up to two more levels of those inside it.
static WORD: LazyLock<Regex> = LazyLock::new(|| {
    let marked = |inside: &str| format!("‹(?:[^‹›]|{inside})*›");
    Regex::new(&format!(r"{}[₀-₉₋′″]*|[[\w₀-₉₋′″']--λ]+", marked(&marked("‹[^‹›]*›")))).unwrap()
});
/// The machine may make several closures of one function, and tells those apart like this.
static CLOSURE_SUFFIX: LazyLock<Regex> = LazyLock::new(|| Regex::new("″[₀-₉]+").unwrap());

/// A program, and a semantics to run it under.
struct Sample {
    text: String,
    language: &'static str,
    semantics: &'static str,
}

#[derive(Default)]
struct Definitions(HashMap<String, String>);

impl Sample {
    fn any(dice: &mut Dice) -> Sample {
        let (language, semantics): (_, &[_]) = dice.pick(&[
            ("l2", &["small-step", "small-step", "am", "natural", "types"][..]),
            ("while", &["sos", "natural", "am"]),
            ("fun", &["cbv", "cbn", "cbv-steps", "cbn-steps", "types"]),
            ("lambda", &["small-step", "types"]),
            ("three", &["static", "dynamic"]),
        ]);
        let semantics = dice.pick(semantics);
        let text = match language {
            "l2" if dice.one_in(2) => higher_order(dice),
            "l2" => l2::generate(dice, true).2,
            "while" => while_::program(dice),
            "fun" => fun::generate(dice),
            "lambda" => lambda::term(dice, 0, 4),
            _ => three(dice, 4),
        };
        Sample { text, language, semantics }
    }

    fn trace(&self, options: &str) -> Vec<Value> {
        let Sample { text, language, semantics } = self;
        let command = format!("trace - --lang {language} -s {semantics} --unchecked --format json --max-steps {STEPS}");
        let lines = semtui(&format!("{command} {options}"), text).lines();
        lines.into_iter().filter(|line| line["step"].is_u64()).collect()
    }

    /// Whether its configurations are programs, whose brackets a parser can then check.
    fn reads_back(&self) -> bool {
        matches!((self.language, self.semantics), ("l2", "small-step") | (_, "sos" | "cbv-steps" | "cbn-steps"))
    }

    fn as_read(&self, configuration: &str) -> String {
        steps(&load(configuration, self.language), Some(self.semantics), 0).remove(0).configuration
    }
}

/// An L2 program that makes functions in several ways, passes them on, and ends with a list of some of them.
fn higher_order(dice: &mut Dice) -> String {
    let mut text = "let scale = fn k => fn x => k * x + k * k * 100 + x * x * x in
        let make = fn n => let m = n + 1 in fn x => x * m + n * m * 100 + x * x end in
        let both = fn f => fn g => fn x => f (g x) + g (f x) + x * x * x in
        let same = fn h => h in "
        .to_owned();
    let mut bound = Vec::new();
    for _ in 0..dice.below(4) {
        let variable = dice.pick(&["a", "b", "c", "f", "c1"]);
        text += &format!("let {variable} = {} in ", function(dice, &bound, 2));
        bound.push(variable);
    }
    let items: Vec<_> = (0..=dice.below(3)).map(|_| function(dice, &bound, 2)).collect();
    format!("{text}[{}]", items.join(", "))
}

fn function(dice: &mut Dice, bound: &[&str], depth: usize) -> String {
    let number = dice.below(2);
    match dice.below(if depth == 0 { 4 } else { 6 }) {
        0 if !bound.is_empty() => dice.pick(bound).into(),
        0 | 1 => format!("(scale {number})"),
        2 => format!("(make {number})"),
        3 => format!("(fn z => z * z * z + z * z + 100 * z + {number})"),
        4 => format!("(same {})", function(dice, bound, depth - 1)),
        _ => format!("(both {} {})", function(dice, bound, depth - 1), function(dice, bound, depth - 1)),
    }
}

fn three(dice: &mut Dice, depth: usize) -> String {
    let (choice, x) = (dice.below(if depth == 0 { 2 } else { 7 }), dice.pick(&["x", "y"]));
    let mut part = || three(dice, depth - 1);
    match choice {
        0 => "7".into(),
        1 => x.into(),
        2 => format!("({} + {})", part(), part()),
        3 => format!("((fn {x} => {}) {})", part(), part()),
        4 => format!("let val f = fn {x} => {} in f {} end", part(), part()),
        _ => format!("let val {x} = {} in {} end", part(), part()),
    }
}

impl Definitions {
    /// Gives those that meant something else before.
    fn learn(&mut self, line: &Value) -> Vec<String> {
        let new = line["names"].as_object().into_iter().flatten();
        let changes = |(name, definition): &(&String, &Value)| {
            let old = self.0.insert(name.to_string(), definition.as_str().unwrap().into());
            old.is_some_and(|old| **definition != old)
        };
        new.filter(changes).map(|(name, _)| name.clone()).collect()
    }

    fn put_into(&self, text: &str) -> String {
        let put = |word: &Captures| match self.0.get(&word[0]) {
            None => word[0].to_owned(),
            Some(state) if state.starts_with('{') => self.put_into(state),
            Some(definition) => format!("({})", self.put_into(definition)),
        };
        WORD.replace_all(text, put).into_owned()
    }
}

fn configuration(line: &Value) -> &str {
    line["configuration"].as_str().unwrap()
}

/// With `[1, 2]` written as `1 :: 2 :: nil`.
fn with_cons(text: &str) -> String {
    let mut open = Vec::new();
    let rewritten = |sign: char| {
        match sign {
            '(' | '[' | '{' | '⟨' => open.push(sign),
            ')' | ']' | '}' | '⟩' => _ = open.pop(),
            _ => {}
        }
        match sign {
            '[' => "((".to_owned(),
            ',' if open.last() == Some(&'[') => ") :: (".to_owned(),
            ']' => ") :: nil)".to_owned(),
            _ => sign.to_string(),
        }
    };
    text.replace("[]", "nil").chars().map(rewritten).collect()
}

fn unbracketed(text: &str) -> String {
    with_cons(text).replace(['(', ')', ' '], "")
}

#[test]
fn each_definition_put_in_its_place_gives_the_unnamed_term() {
    let named_steps = Cell::new(0);
    for_all(400, |dice| {
        let (sample, mut definitions) = (Sample::any(dice), Definitions::default());
        let Sample { text, semantics, .. } = &sample;
        for (named, plain) in sample.trace("--names").iter().zip(sample.trace("")) {
            // Inference finds out more of a context's types as it goes.
            let redefined = definitions.learn(named);
            assert!(redefined.is_empty() || *semantics == "types", "{redefined:?} under {semantics} of {text}");
            let (named, plain) = (configuration(named), configuration(&plain));
            if named == plain || plain.contains('…') {
                continue;
            }
            named_steps.set(named_steps.get() + 1);
            let whole = definitions.put_into(named);
            assert_eq!(unbracketed(&whole), unbracketed(plain), "{named} under {semantics} of {text}");
            assert!(
                !sample.reads_back() || sample.as_read(&with_cons(&whole)) == plain,
                "{named} under {semantics} of {text}"
            );
            let taken = WORD.find_iter(plain).find(|word| definitions.0.contains_key(word.as_str()));
            assert_eq!(taken, None, "under {semantics} of {text}");
        }
    });
    assert!(named_steps.get() >= 2_000, "{}", named_steps.get());
}

#[test]
fn every_semantics_calls_a_function_by_the_same_name() {
    for_all(100, |dice| {
        let text = higher_order(dice);
        let result = |semantics: &str| {
            let lines = semtui(&format!("trace - --lang l2 -s {semantics} --names --format json"), &text).lines();
            let last = lines.iter().rfind(|line| line["step"].is_u64()).unwrap();
            let list = match semantics {
                "small-step" => last["term"].as_str(),
                "am" => last["stack"][0].as_str(),
                _ => configuration(last).rsplit(" ⇓ ").next(),
            };
            CLOSURE_SUFFIX.replace_all(list.unwrap(), "").into_owned()
        };
        let by_steps = result("small-step");
        assert!(by_steps.starts_with('[') && !by_steps.contains("fn "), "{by_steps} of {text}");
        assert_eq!([result("am"), result("natural")], [by_steps.clone(), by_steps], "{text}");
    });
}

#[test]
fn a_function_inside_another_name_is_still_defined_as_the_machine_has_it() {
    let text = "let make = fn n => let m = n in fn x => x * m + n end in [make 0, make 1] end";
    let sample = Sample { text: text.into(), language: "l2", semantics: "am" };
    for step in 0..STEPS {
        let lines = sample.trace(&format!("--names --from {step} --to {step}"));
        let definition = lines.first().and_then(|line| line["names"]["MAKE"].as_str());
        assert!(definition.is_none_or(|definition| definition.starts_with("closure(")), "{definition:?}");
    }
}

#[test]
fn a_step_has_the_same_names_whether_it_is_walked_to_or_jumped_to() {
    for_all(150, |dice| {
        let (sample, mut walked, mut jumped) = (Sample::any(dice), Definitions::default(), Definitions::default());
        let all = sample.trace("--names");
        let step = dice.below(all.len());
        all[..=step].iter().for_each(|line| _ = walked.learn(line));
        let alone = &sample.trace(&format!("--names --from {step} --to {step}"))[0];
        assert_eq!(configuration(alone), configuration(&all[step]), "{}", sample.text);
        jumped.learn(alone);
        let [walked, jumped] = [walked, jumped].map(|definitions| definitions.put_into(configuration(alone)));
        assert_eq!(walked, jumped, "under {} of {}", sample.semantics, sample.text);
    });
}
