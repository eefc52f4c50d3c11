use semtui::Outcome;

use super::{assert_reads_back, load, steps};
use crate::support::{Dice, for_all, semtui};

#[derive(Clone, PartialEq)]
enum T {
    Int,
    Bool,
    List(Box<T>),
    Fn(Box<T>, Box<T>),
    Pair(Box<T>, Box<T>),
    Sum(Box<T>, Box<T>),
}

fn any(dice: &mut Dice, depth: usize) -> T {
    let choice = dice.below(if depth == 0 { 3 } else { 7 });
    let mut part = || Box::new(any(dice, depth - 1));
    match choice {
        0 | 1 => T::Int,
        2 => T::Bool,
        3 => T::List(part()),
        4 => T::Fn(part(), part()),
        5 => T::Pair(part(), part()),
        _ => T::Sum(part(), part()),
    }
}

type Scope = Vec<(&'static str, T)>;

fn function(from: &T, to: &T) -> T {
    T::Fn(Box::new(from.clone()), Box::new(to.clone()))
}

/// Generates a pattern of the type, and adds its variables to the scope. There are few names, so they often clash.
fn pattern(dice: &mut Dice, t: &T, scope: &mut Scope) -> String {
    match t {
        T::Pair(left, right) if dice.one_in(2) => {
            format!("⟨{}, {}⟩", pattern(dice, left, scope), pattern(dice, right, scope))
        }
        _ => {
            let x = dice.pick(&["x", "v", "f", "g"]);
            scope.retain(|(y, _)| *y != x);
            scope.push((x, t.clone()));
            x.into()
        }
    }
}

fn term(dice: &mut Dice, t: &T, scope: &Scope, depth: usize) -> String {
    let variables: Vec<_> = scope.iter().filter(|(_, of)| of == t).map(|(x, _)| *x).collect();
    let (other, another, mut inner, d) = (any(dice, 1), any(dice, 0), scope.clone(), depth.saturating_sub(1));
    let (choice, variant) = (dice.below(if depth == 0 { 3 } else { 15 }), dice.below(12));
    let mut part = |t: &T| term(dice, t, scope, d);
    let text = match (choice, t) {
        (1 | 2, _) if !variables.is_empty() => variables[variant % variables.len()].into(),
        (3, _) => format!("if {} then {} else {}", part(&T::Bool), part(t), part(t)),
        (4, _) => format!("{} {}", part(&function(&other, t)), part(&other)),
        (5, _) => format!("{}.1", part(&T::Pair(Box::new(t.clone()), Box::new(other)))),
        (6, _) => {
            let subject = part(&T::Sum(Box::new(other.clone()), Box::new(another.clone())));
            format!("sumcase {subject} of ({}, {})", part(&function(&other, t)), part(&function(&another, t)))
        }
        (7, _) => {
            let list = T::List(Box::new(another.clone()));
            format!("listcase {} of ({}, {})", part(&list), part(t), part(&function(&another, &function(&list, t))))
        }
        (8, _) => {
            let values = [part(&other), part(&another)];
            let patterns = [&other, &another].map(|t| pattern(dice, t, &mut inner));
            format!(
                "let {} ≡ {}, {} ≡ {} in {}",
                patterns[0],
                values[0],
                patterns[1],
                values[1],
                term(dice, t, &inner, d)
            )
        }
        (9, _) => {
            inner.retain(|(x, _)| !["f", "g"].contains(x));
            inner.extend([("f", function(&other, t)), ("g", function(&another, t))]);
            let [f, g] = [&other, &another].map(|from| {
                let mut own = inner.clone();
                let p = pattern(dice, from, &mut own);
                let calls_g = own.contains(&("g", function(&another, t))) && dice.one_in(2);
                format!(
                    "λ{p}. {}",
                    if calls_g { format!("g {}", term(dice, &another, &own, 1)) } else { term(dice, t, &own, d) }
                )
            });
            format!("letrec f ≡ {f}, g ≡ {g} in f {}", term(dice, &other, &inner, d))
        }
        (10, T::Int) => format!("-{}", part(t)),
        (11.., T::Int) => format!("{} {} {}", part(t), ["+", "-", "*", "+", "div", "mod"][variant % 6], part(t)),
        (10, T::Bool) => format!("¬{}", part(t)),
        (11 | 12, T::Bool) => format!("{} {} {}", part(t), ["∧", "∨"][variant % 2], part(t)),
        (13.., T::Bool) => {
            format!("{} {} {}", part(&T::Int), ["=", "≠", "<", "≤", ">", "≥"][variant % 6], part(&T::Int))
        }
        (_, T::Int) => (variant as i32 - 3).to_string(),
        (_, T::Bool) => ["True", "False"][variant % 2].into(),
        (10.., T::List(item)) => format!("{} :: {}", part(item), part(t)),
        (_, T::List(_)) => "nil".into(),
        (_, T::Pair(left, right)) => format!("⟨{}, {}⟩", part(left), part(right)),
        (_, T::Sum(left, right)) => format!("@{} {}", variant % 2 + 1, part([left, right][variant % 2])),
        (_, T::Fn(from, to)) => format!("λ{}. {}", pattern(dice, from, &mut inner), term(dice, to, &inner, d)),
    };
    format!("({text})")
}

pub fn generate(dice: &mut Dice) -> String {
    let t = any(dice, 1);
    term(dice, &t, &Vec::new(), 4)
}

#[test]
fn well_typed_programs_agree_under_all_four_semantics() {
    for_all(300, |dice| {
        let text = generate(dice);
        let program = load(&text, "fun");
        assert!(program.check().is_ok(), "{text}: {:?}", program.check());
        let [by_value, by_name] = ["cbv", "cbn"].map(|strategy| {
            let reduced = program.run(Some(&format!("{strategy}-steps")), 2_000).unwrap();
            assert!(reduced.outcome != Outcome::Stuck || reduced.message.contains("division by zero"), "{text}");
            if matches!(reduced.outcome, Outcome::Done | Outcome::Stuck) {
                let derived = program.run(Some(strategy), 100_000).unwrap();
                assert_eq!((derived.outcome, &derived.value), (reduced.outcome, &reduced.value), "{text}");
            }
            reduced
        });
        let is_integer = by_value.value.as_ref().is_some_and(|value| value.parse::<i64>().is_ok());
        assert!(!is_integer || by_name.outcome == Outcome::Limit || by_name.value == by_value.value, "{text}");
    });
}

#[test]
fn terms_read_back_and_keep_their_meaning() {
    for_all(60, |dice| {
        let (text, semantics) = (generate(dice), dice.pick(&["cbv-steps", "cbn-steps"]));
        let all = steps(&load(&text, "fun"), Some(semantics), 25);
        assert_reads_back(&all, "fun", Some(semantics));
        if all.len() == 1 {
            return;
        }
        // check-steps starts from the printed term, and so finds any substitution that was printed wrongly.
        let from = dice.below(all.len() - 1);
        let sequence: Vec<_> = all[from..].iter().map(|step| step.configuration.as_str()).collect();
        let checked = semtui(&format!("check-steps - --lang fun -s {semantics}"), &sequence.join("\n→ "));
        assert_eq!(checked.code, 0, "{text}\n{}", checked.out);
        let ascii = semtui(&format!("trace - --lang fun -s {semantics} --ascii --max-steps 25"), &text).out;
        assert!(ascii.is_ascii());
        assert_eq!(semtui(&format!("check-steps - --lang fun -s {semantics}"), &ascii).code, 0, "{ascii}");
    });
}
