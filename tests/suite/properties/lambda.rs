use std::cell::Cell;

use semtui::Outcome;

use super::load;
use crate::support::{Dice, for_all};

/// Generates a closed term, which may be ill typed.
pub fn term(dice: &mut Dice, bound: usize, depth: usize) -> String {
    let (choice, variant) = (dice.below(if depth == 0 { 3 } else { 11 }), dice.below(8));
    let mut part = |bound| term(dice, bound, depth - 1);
    let text = match choice {
        1 | 2 if bound > 0 => format!("x{}", variant % bound),
        0..3 => ["0", "1", "2", "3", "true", "false", "1", "2"][variant].into(),
        3 | 4 => format!("λx{bound}. {}", part(bound + 1)),
        5 => format!("{} {}", part(bound), part(bound)),
        6 => format!("(λx{bound}. {}) {}", part(bound + 1), part(bound)),
        7 | 8 => format!("let x{bound} = {} in {}", part(bound), part(bound + 1)),
        9 => format!("if {} < {} then {} else {}", part(bound), part(bound), part(bound), part(bound)),
        _ => format!("{} {} {}", part(bound), ["+", "-", "*", "/", "+", "=", "and", "or"][variant], part(bound)),
    };
    format!("({text})")
}

#[test]
fn a_program_with_a_type_ends_in_a_value_of_it_or_divides_by_zero() {
    let typed = Cell::new(0);
    for_all(1_000, |dice| {
        let text = term(dice, 0, 4);
        let program = load(&text, "lambda");
        let Ok(Some(ty)) = program.check() else { return };
        typed.set(typed.get() + 1);
        let run = program.run(None, 100_000).unwrap();
        match (run.outcome, run.value.as_deref(), ty.as_str()) {
            (Outcome::Done, Some(value), "int") => assert!(value.parse::<i64>().is_ok(), "{text}"),
            (Outcome::Done, Some(value), "bool") => assert!(value.parse::<bool>().is_ok(), "{text}"),
            (Outcome::Done, Some(value), _) => assert!(value.starts_with("closure(") && ty.contains('→'), "{text}"),
            _ => assert!(run.message.contains("division by zero"), "{text}"),
        }
    });
    assert!(typed.get() >= 300);
}
