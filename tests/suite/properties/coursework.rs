//! Generates well-typed L2 programs with data, exceptions, input and output, and some of their types left out.

use std::fmt;

use serde_json::Value;

use super::{assert_reads_back, load, steps};
use crate::support::{Dice, for_all, semtui};

const INPUT: &str = "--input 3,0,-1,2,5,0,1,4";
const KEYWORDS: [&str; 12] =
    ["fst", "snd", "hd", "tl", "nil", "nothing", "just", "raise", "try", "with", "match", "print"];

#[derive(Clone, PartialEq)]
enum T {
    Int,
    Bool,
    Unit,
    Of(&'static str, Box<T>),
    Two(&'static str, Box<T>, Box<T>),
}

impl T {
    fn any(dice: &mut Dice, depth: usize) -> T {
        match dice.below(if depth == 0 { 4 } else { 8 }) {
            0 | 1 => T::Int,
            2 => T::Bool,
            3 => T::Unit,
            4 | 5 => T::any(dice, depth - 1).of(dice.pick(&["list", "list", "maybe", "ref"])),
            _ => T::Two(dice.pick(&["*", "*", "->"]), T::any(dice, depth - 1).into(), T::any(dice, depth - 1).into()),
        }
    }

    fn of(&self, former: &'static str) -> T {
        T::Of(former, self.clone().into())
    }

    fn and(&self, former: &'static str, other: &T) -> T {
        T::Two(former, self.clone().into(), other.clone().into())
    }
}

impl fmt::Display for T {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            T::Int => write!(out, "int"),
            T::Bool => write!(out, "bool"),
            T::Unit => write!(out, "unit"),
            T::Of(former, part) => write!(out, "({part} {former})"),
            T::Two(former, left, right) => write!(out, "({left} {former} {right})"),
        }
    }
}

struct Generator<'a> {
    dice: &'a mut Dice,
    scope: Vec<(&'static str, T)>,
    reads: bool,
}

impl Generator<'_> {
    fn term(&mut self, ty: &T, depth: usize) -> String {
        let (other, d) = (T::any(self.dice, 1), depth.saturating_sub(1));
        let (x, y) = (self.dice.pick(&["x", "y", "z"]), self.dice.pick(&["x", "y", "z"]));
        let declared = if self.dice.one_in(2) { format!(":{other}") } else { String::new() };
        let text = match if depth == 0 { 0 } else { self.dice.below(18) } {
            4 => format!("if {} then {} else {}", self.term(&T::Bool, d), self.term(ty, d), self.term(ty, d)),
            5 => format!("let {x}{declared} = {} in {}", self.term(&other, d), self.under(&[(x, &other)], ty, d)),
            6 => format!("{} {}", self.term(&other.and("->", ty), d), self.term(&other, d)),
            7 => format!("{} |> {}", self.term(&other, d), self.term(&other.and("->", ty), d)),
            8 => format!("{}; {}", self.term(&T::Unit, d), self.term(ty, d)),
            9 | 10 => format!("try {} with {}", self.term(ty, d), self.term(ty, d)),
            // A bare `raise` after `!` would be read as a location.
            11 if self.dice.one_in(2) => "skip; raise".into(),
            11 => format!("!{}", self.term(&ty.of("ref"), d)),
            12 => format!("hd {}", self.term(&ty.of("list"), d)),
            13 if self.dice.one_in(2) => format!("fst {}", self.term(&ty.and("*", &other), d)),
            13 => format!("snd {}", self.term(&other.and("*", ty), d)),
            14 => {
                let (list, empty) = (self.term(&other.of("list"), d), self.term(ty, d));
                let full = self.under(&[(x, &other), (y, &other.of("list"))], ty, d);
                format!("match {list} with nil => {empty} | {x} :: {y} => {full}")
            }
            15 => {
                let (maybe, full) = (self.term(&other.of("maybe"), d), self.under(&[(x, &other)], ty, d));
                format!("match {maybe} with just {x} => {full} | nothing => {}", self.term(ty, d))
            }
            16 => {
                let (step, base) = (self.under(&[("r", ty)], ty, d), self.term(ty, d));
                format!("let rec f n = if n < 1 then {base} else (fn r => {step}) (f (n - 1)) in f 2")
            }
            // A step carries the term's keywords under a binder that has the name of a keyword.
            17 => format!("(fn v => (fn {} => v) 0) {}", self.dice.pick(&KEYWORDS), self.term(ty, d)),
            _ => self.specific_to(ty, x, depth),
        };
        format!("({text})")
    }

    /// Generates a variable, or a construct that only this type has.
    fn specific_to(&mut self, ty: &T, x: &'static str, depth: usize) -> String {
        let is_newest = |(name, own): &&(&str, T)| {
            self.scope.iter().rfind(|(other, _)| other == name).is_some_and(|(_, newest)| newest == own)
        };
        let variable = self.scope.iter().filter(is_newest).rfind(|(_, own)| own == ty).map(|(name, _)| *name);
        if let Some(name) = variable.filter(|_| self.dice.one_in(2)) {
            return name.into();
        }
        let d = depth.saturating_sub(1);
        match (ty, if depth == 0 { 0 } else { self.dice.below(4) }) {
            (T::Int, 0) => self.dice.pick(&["1", "0", "-2", "3", "!l"]).into(),
            (T::Int, 1) if self.reads => "read ()".into(),
            (T::Int, _) => {
                format!("{} {} {}", self.term(ty, d), self.dice.pick(&["+", "-", "/", "%"]), self.term(ty, d))
            }
            (T::Bool, 0) => self.dice.pick(&["true", "false"]).into(),
            (T::Bool, 1) => format!("isempty {}", self.term(&T::Int.of("list"), d)),
            (T::Bool, 2) => format!("not {}", self.term(ty, d)),
            (T::Bool, _) => format!("{} < {}", self.term(&T::Int, d), self.term(&T::Int, d)),
            (T::Unit, 0) => "skip".into(),
            (T::Unit, 1) => format!("print {}", self.term(&T::Int, d)),
            (T::Unit, 2) => format!("{} := {}", self.term(&T::Int.of("ref"), d), self.term(&T::Int, d)),
            (T::Unit, _) => format!("for (i := 0; !i < 2; i := !i + 1) do {}", self.term(ty, d)),
            (T::Of("ref", part), 0) if **part == T::Int => "m := 0; m".into(),
            (T::Of("ref", part), _) => format!("new {}", self.term(part, d)),
            (T::Of("list", _), 0) => "nil".into(),
            (T::Of("list", _), 1) => format!("tl {}", self.term(ty, d)),
            (T::Of("list", part), 2) => format!("[{}, {}]", self.term(part, d), self.term(part, d)),
            (T::Of("list", part), _) => format!("{} :: {}", self.term(part, d), self.term(ty, d)),
            (T::Of(..), 0) => "nothing".into(),
            (T::Of(_, part), _) => format!("just {}", self.term(part, d)),
            (T::Two("*", left, right), _) => format!("{}, {}", self.term(left, d), self.term(right, d)),
            (T::Two(_, from, to), _) => format!("fn {x} => {}", self.under(&[(x, from)], to, d)),
        }
    }

    fn under(&mut self, bindings: &[(&'static str, &T)], ty: &T, depth: usize) -> String {
        let outer = self.scope.clone();
        self.scope.extend(bindings.iter().map(|(name, ty)| (*name, T::clone(ty))));
        let text = self.term(ty, depth);
        self.scope = outer;
        text
    }
}

fn generate(dice: &mut Dice, reads: bool) -> (String, T) {
    let ty = T::any(dice, 2);
    (Generator { dice, scope: Vec::new(), reads }.term(&ty, 4), ty)
}

/// Returns `None` for a value that holds a function, because each semantics prints functions differently.
fn comparable(value: &Value) -> Option<&Value> {
    Some(value).filter(|value| !["fn ", "closure(", "rec(", "⟨"].iter().any(|sign| value.to_string().contains(sign)))
}

#[test]
fn the_three_semantics_agree_on_the_result_and_the_output() {
    for_all(120, |dice| {
        let (text, _) = generate(dice, true);
        let run = |semantics| semtui(&format!("run - --lang l2 --format json -s {semantics} {INPUT}"), &text).last();
        let small = run("small-step");
        assert!(["done", "abrupt", "stuck"].iter().any(|outcome| small["outcome"] == *outcome), "{text}\n{small}");
        for other in ["am", "natural"].map(run) {
            for field in ["outcome", "output", "value", "store"] {
                assert_eq!(comparable(&small[field]), comparable(&other[field]), "{field} of {text}\n{other}");
            }
        }
    });
}

#[test]
fn each_step_keeps_the_type_and_reads_back() {
    for_all(100, |dice| {
        let (text, ty) = generate(dice, false);
        let program = load(&text, "l2");
        let all = steps(&program, None, 40);
        assert_reads_back(&all, "l2", None);
        for step in &all {
            // A step's type may be more general than the program's, so it is checked at that type.
            let term = step.term.as_ref().unwrap();
            let at_type = step.configuration.replacen(term, &format!("(fn it:{ty} => it) ({term})"), 1);
            assert!(load(&at_type, "l2").check().is_ok(), "{at_type}");
        }
        for step in steps(&program, Some("am"), 60) {
            assert_eq!(steps(&load(&step.configuration, "am"), None, 0)[0].configuration, step.configuration);
        }
    });
}

#[test]
fn the_machine_keeps_in_step_through_exceptions() {
    for_all(120, |dice| {
        let (text, _) = generate(dice, true);
        let lines = semtui(&format!("trace - --lang l2 --format json --max-steps 150 {INPUT}"), &text).lines();
        for (line, next) in lines.iter().zip(&lines[1..]).filter(|(_, next)| next["rules"].is_array()) {
            assert_eq!(comparable(&line["store"]), comparable(&line["am"]["store"]), "{text}");
            let rule = next["rules"].as_array().unwrap().last().unwrap().as_str().unwrap();
            let instructions = match rule.trim_end_matches(|c: char| c.is_ascii_digit()) {
                "TRY" if rule == "TRY1" => "ENDTRY",
                "TRY" => "RAISE",
                "EMPTY" => "ISEMPTY",
                "OP/" => "DIV MOD",
                "OP+" => "ADD",
                "IF" => "BRANCH",
                "β" => "APPLY TAILAPPLY",
                same @ ("FST" | "SND" | "HD" | "TL" | "MATCH" | "MAYBE" | "RAISE" | "PRINT" | "READ") => same,
                _ => continue,
            };
            let (instruction, top) = (line["am"]["next"].as_str().unwrap_or_default(), &line["am"]["stack"][0]);
            assert!(instructions.split(' ').any(|name| instruction.starts_with(name)), "{line} of {text}");
            assert!(rule != "TRY2" || top.as_str().unwrap().starts_with("handler"), "{line} of {text}");
        }
    });
}
