//! Compares L2's machines with the plain rules of `l2_reference.rs`, on generated programs.

use semtui::Outcome;
use serde_json::Value;

use super::l2_reference::E::{self, *};
use super::l2_reference::configuration;
use super::{assert_reads_back, load, steps};
use crate::support::{Dice, for_all, semtui};

const STEPS: u64 = 40;

#[derive(Clone, PartialEq)]
enum T {
    Int,
    Bool,
    Unit,
    Ref(Box<T>),
    Fn(Box<T>, Box<T>),
}

impl T {
    fn any(dice: &mut Dice, depth: usize) -> T {
        match dice.below(if depth == 0 { 4 } else { 7 }) {
            0 | 1 => T::Int,
            2 => T::Bool,
            3 => T::Unit,
            4 => T::Ref(Box::new(T::any(dice, depth - 1))),
            _ => T::Fn(Box::new(T::any(dice, depth - 1)), Box::new(T::any(dice, depth - 1))),
        }
    }

    fn text(&self) -> String {
        match self {
            T::Int => "int".into(),
            T::Bool => "bool".into(),
            T::Unit => "unit".into(),
            T::Ref(t) => format!("(ref {})", t.text()),
            T::Fn(from, to) => format!("({} -> {})", from.text(), to.text()),
        }
    }
}

struct Generator<'a> {
    dice: &'a mut Dice,
    is_well_typed: bool,
    scope: Vec<(&'static str, T)>,
}

impl Generator<'_> {
    fn term(&mut self, t: &T, depth: usize) -> Box<E> {
        let t = &if !self.is_well_typed && self.dice.one_in(12) { T::any(self.dice, 1) } else { t.clone() };
        let is_visible = |(nth, (x, of)): (usize, &(&'static str, T))| {
            (of == t && self.scope[nth + 1..].iter().all(|(y, _)| y != x)).then_some(*x)
        };
        let variables: Vec<_> = self.scope.iter().enumerate().filter_map(is_visible).collect();
        let (x, other, d) = (self.dice.pick(&["x", "y", "z"]), T::any(self.dice, 1), depth.saturating_sub(1));
        Box::new(match (self.dice.below(if depth == 0 { 3 } else { 14 }), t) {
            (1 | 2, _) if !variables.is_empty() => Var(self.dice.pick(&variables)),
            (3, _) => If(self.term(&T::Bool, d), self.term(t, d), self.term(t, d)),
            (4, _) => Seq(self.term(&T::Unit, d), self.term(t, d)),
            (5, _) => App(self.term(&T::Fn(Box::new(other.clone()), Box::new(t.clone())), d), self.term(&other, d)),
            (6, _) => Let(x, other.text(), self.term(&other, d), self.under(x, &other, t, d)),
            (7, _) => {
                let (f, of) = (self.dice.pick(&["f", "g"]), T::Fn(Box::new(other.clone()), Box::new(t.clone())));
                self.scope.push((f, of.clone()));
                let call = |this: &mut Self| Box::new(App(Box::new(Var(f)), this.term(&other, 1)));
                self.scope.push((x, other.clone()));
                let body = Box::new(If(self.term(&T::Bool, 1), self.term(t, d), call(self)));
                self.scope.pop();
                let rest = call(self);
                self.scope.pop();
                LetRec(f, of.text(), Box::new(Fn(x, other.text(), body)), rest)
            }
            (8, _) => Deref(self.term(&T::Ref(Box::new(t.clone())), d)),
            (9.., T::Int) => Op(self.dice.pick(&["+", "-", "*", "/", "%"]), self.term(t, d), self.term(t, d)),
            (9, T::Bool) => Not(self.term(t, d)),
            (10, T::Bool) => Op(self.dice.pick(&["∧", "∨"]), self.term(t, d), self.term(t, d)),
            (11.., T::Bool) => {
                Op(self.dice.pick(&["=", "≠", "<", "≤", ">", "≥"]), self.term(&T::Int, d), self.term(&T::Int, d))
            }
            (9 | 10, T::Unit) => While(self.term(&T::Bool, d), self.term(t, d)),
            (11.., T::Unit) => Assign(self.term(&T::Ref(Box::new(other.clone())), d), self.term(&other, d)),
            (_, T::Int) => Int((self.dice.below(7) as i64 - 2).into()),
            (_, T::Bool) => Bool(self.dice.one_in(2)),
            (_, T::Unit) => Skip,
            (_, T::Ref(inner)) if **inner == T::Int && !self.dice.one_in(3) => Loc(self.dice.below(2)),
            (_, T::Ref(inner)) => New(self.term(inner, d)),
            (_, T::Fn(from, to)) => Fn(x, from.text(), self.under(x, from, to, d)),
        })
    }

    fn under(&mut self, x: &'static str, of: &T, t: &T, depth: usize) -> Box<E> {
        self.scope.push((x, of.clone()));
        let body = self.term(t, depth);
        self.scope.pop();
        body
    }
}

pub fn generate(dice: &mut Dice, is_well_typed: bool) -> (E, Vec<E>, String) {
    let t = T::any(dice, 1);
    let (e, store) =
        (*Generator { dice, is_well_typed, scope: Vec::new() }.term(&t, 4), vec![Int(0.into()), Int(2.into())]);
    let text = configuration(&e, &store);
    (e, store, text)
}

#[test]
fn the_engine_takes_the_steps_of_the_plain_rules() {
    for_all(150, |dice| {
        let is_well_typed = dice.one_in(2);
        let (mut e, mut store, text) = generate(dice, is_well_typed);
        let program = load(&text, "l2");
        let (ours, run) = (steps(&program, None, STEPS), program.run(None, STEPS).unwrap());
        for step in &ours[1..] {
            let rules;
            (rules, e) = e.step(&mut store).unwrap_or_else(|| panic!("no rule leads to {}", step.configuration));
            assert_eq!(step.rules, rules, "{text}");
            assert_eq!(step.configuration, steps(&load(&configuration(&e, &store), "l2"), None, 0)[0].configuration);
        }
        assert_eq!(run.outcome == Outcome::Done, e.is_value(), "{text}");
        assert!(run.outcome != Outcome::Stuck || e.step(&mut store).is_none(), "{text}");
    });
}

#[test]
fn well_typed_terms_progress_and_keep_their_type() {
    for_all(120, |dice| {
        let (_, _, text) = generate(dice, true);
        let program = load(&text, "l2");
        let (ty, run) = (program.check().unwrap(), program.run(None, 500).unwrap());
        assert!(run.outcome != Outcome::Stuck || run.message.contains("division by zero"), "{text}");
        for step in steps(&program, None, STEPS) {
            assert_eq!(load(&step.configuration, "l2").check(), Ok(ty.clone()), "{}", step.configuration);
        }
    });
}

#[test]
fn configurations_read_back_on_both_machines() {
    for_all(80, |dice| {
        let is_well_typed = dice.one_in(2);
        let program = load(&generate(dice, is_well_typed).2, "l2");
        assert_reads_back(&steps(&program, None, STEPS), "l2", None);
        for step in steps(&program, Some("am"), STEPS).iter().filter(|step| !step.configuration.contains('…')) {
            let again = &steps(&load(&step.configuration, "am"), None, 0)[0];
            assert_eq!(again.configuration, step.configuration);
        }
    });
}

#[test]
fn the_machine_stands_at_each_redex_with_the_same_store() {
    for_all(150, |dice| {
        let is_well_typed = dice.one_in(2);
        let (_, _, text) = generate(dice, is_well_typed);
        let lines = semtui("trace - --lang l2 --unchecked --format json --max-steps 80", &text).lines();
        let (ending, configurations) = lines.split_last().unwrap();
        for (nth, line) in configurations.iter().enumerate() {
            for (name, value) in line["store"].as_object().unwrap() {
                assert!(
                    value.as_str().unwrap().starts_with("fn") || line["am"]["store"][name] == *value,
                    "step {nth} of {text}"
                );
            }
            let rule = configurations.get(nth + 1).and_then(|next| next["rules"].as_array()?.last()?.as_str());
            let instructions: &[&str] = match rule.unwrap_or_default() {
                "OP+" => &["ADD"],
                "OP-" => &["SUB"],
                "OP*" => &["MULT"],
                "OP/" => &["DIV"],
                "OP%" => &["MOD"],
                "OP=" | "OP≠" => &["EQ"],
                "OP<" | "OP≤" | "OP>" | "OP≥" => &["LE"],
                "OP∧" => &["AND"],
                "OP∨" | "NOT1" => &["NEG"],
                "IF1" | "IF2" => &["BRANCH"],
                "WHILE" => &["LOOP"],
                "ATR1" => &["STORE", "ASSIGN"],
                "DEREF" => &["FETCH", "DEREF"],
                "NEW1" => &["NEW"],
                "β" => &["APPLY", "TAILAPPLY"],
                "LET1" => &["BIND"],
                _ => continue,
            };
            let next = line["am"]["next"].as_str().unwrap_or_default();
            assert!(instructions.iter().any(|name| next.starts_with(name)), "{next} at step {nth} of {text}");
        }
        let alone = semtui("run - --lang l2 --unchecked --format json -s am --max-steps 5000", &text).last();
        if ending["outcome"] == "done" || ending["outcome"] == "stuck" {
            assert_eq!(alone["outcome"], ending["outcome"], "{text}");
            let is_function = |value: &Value| value.as_str().is_some_and(|value| value.starts_with("fn"));
            assert!(alone["value"] == ending["value"] || is_function(&ending["value"]), "{text}");
        }
    });
}

#[test]
fn a_jump_lands_where_single_steps_do_with_the_machine_in_step() {
    let check = |text: &str, pick: &mut dyn FnMut(usize) -> Vec<usize>| {
        let trace = |options: String| {
            semtui(&format!("trace - --lang l2 --unchecked --format json --max-steps 90 {options}"), text).lines()
        };
        let all = trace(String::new());
        for step in pick(all.len() - 1) {
            assert_eq!(
                trace(format!("--from {step} --to {step}")),
                [all[step].clone(), all[all.len() - 1].clone()],
                "step {step} of {text}"
            );
        }
    };
    let edges = "let f:int -> int = fn y:int => y in l := 9223372036854775807; m := !l + 1 - 2; l := 0 - !l - 1; m := !l / (0 - 1);
        m := f (7 % (0 - 2) * (1 + (2 + (3 + (4 + 5))))); if !m / 2 <> 0 - 7 / 2 then (try m := 1 / (!l - !l) with m := f 1) else skip; m := 1 % 0 end";
    check(edges, &mut |count| (0..count).collect());
    for_all(100, |dice| {
        let is_well_typed = dice.one_in(2);
        let (_, _, text) = generate(dice, is_well_typed);
        check(&text, &mut |count| vec![dice.below(count), count - 1]);
    });
}

#[test]
fn any_route_to_a_step_gives_the_same_configuration() {
    let program = load(
        "let rec f:int -> int = (fn n:int => if n = 0 then !l else (l := !l + n; 1 + f (n - 1))) in f 30000 end",
        "l2",
    );
    let (mut onward, jumping) = (program.trace(None).unwrap(), std::cell::RefCell::new(program.trace(None).unwrap()));
    let landmarks =
        [0, 1, 255, 256, 257, 4_000, 16_384, 262_143, 262_144, 299_999].map(|step| (step, onward.step(step).unwrap()));
    for_all(12, |dice| {
        let (step, expected) = dice.pick(&landmarks);
        assert_eq!(jumping.borrow_mut().step(step), Some(expected));
    });
}
