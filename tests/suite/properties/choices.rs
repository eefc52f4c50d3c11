//! `explore` against a plain search, which has its own terms and its own rules.

use std::collections::{BTreeSet, HashMap};

use serde_json::Value;

use crate::support::{Dice, for_all, semtui};

const NAMES: [&str; 2] = ["x", "y"];
/// Values stay below this, so there are few states.
const MODULUS: u8 = 3;

type State = [u8; 2];
type Configuration = (Option<Stm>, State);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Stm {
    Skip,
    /// `x := (y + n) % 3`
    Set(usize, usize, u8),
    /// `assert x ≠ n`
    Assert(usize, u8),
    Seq(Box<Stm>, Box<Stm>),
    Or(Box<Stm>, Box<Stm>),
    Par(Box<Stm>, Box<Stm>),
    Protect(Box<Stm>),
    /// These two test `x ≠ 0`.
    While(usize, Box<Stm>),
    If(usize, Box<Stm>),
}

impl Stm {
    /// Under `protect` there is no loop, since one without end is a limit.
    fn random(dice: &mut Dice, depth: usize, may_loop: bool) -> Stm {
        let inner = |dice: &mut Dice| Box::new(Stm::random(dice, depth - 1, may_loop));
        let (x, y, n) = (dice.below(2), dice.below(2), dice.below(MODULUS.into()) as u8);
        match dice.below(if depth == 0 { 4 } else { 13 }) {
            3 => Stm::Assert(x, n),
            4..7 => Stm::Seq(inner(dice), inner(dice)),
            7 | 8 => Stm::Or(inner(dice), inner(dice)),
            9 | 10 => Stm::Par(inner(dice), inner(dice)),
            11 => Stm::Protect(Box::new(Stm::random(dice, depth - 1, false))),
            12 if may_loop => Stm::While(x, inner(dice)),
            _ => Stm::Set(x, y, n),
        }
    }

    fn text(&self) -> String {
        match self {
            Stm::Set(x, y, n) => format!("{} := ({} + {n}) % {MODULUS}", NAMES[*x], NAMES[*y]),
            Stm::Assert(x, n) => format!("assert {} ≠ {n}", NAMES[*x]),
            Stm::Seq(a, b) => format!("({}; {})", a.text(), b.text()),
            Stm::Or(a, b) => format!("({} or {})", a.text(), b.text()),
            Stm::Par(a, b) => format!("({} par {})", a.text(), b.text()),
            Stm::Protect(a) => format!("protect {} end", a.text()),
            Stm::While(x, a) => format!("(while {} ≠ 0 do {})", NAMES[*x], a.text()),
            Stm::Skip | Stm::If(..) => unreachable!("only steps make these"),
        }
    }

    fn steps(&self, s: State) -> Vec<Configuration> {
        let under = |inner: &Stm, rebuilt: &dyn Fn(Box<Stm>) -> Stm, left: &Stm| -> Vec<_> {
            let lift = |(next, s): Configuration| (Some(next.map_or(left.clone(), |next| rebuilt(next.into()))), s);
            inner.steps(s).into_iter().map(lift).collect()
        };
        match self {
            Stm::Skip => vec![(None, s)],
            Stm::Set(x, y, n) => {
                let mut after = s;
                after[*x] = (s[*y] + n) % MODULUS;
                vec![(None, after)]
            }
            Stm::Assert(x, n) => (s[*x] != *n).then_some((None, s)).into_iter().collect(),
            Stm::Seq(a, b) => under(a, &|a| Stm::Seq(a, b.clone()), b),
            Stm::Or(a, b) => vec![(Some((**a).clone()), s), (Some((**b).clone()), s)],
            Stm::Par(a, b) => {
                [under(a, &|a| Stm::Par(a, b.clone()), b), under(b, &|b| Stm::Par(a.clone(), b), a)].concat()
            }
            Stm::Protect(a) => {
                search(a, s).endings.into_iter().filter(|(done, _)| *done).map(|(_, s)| (None, s)).collect()
            }
            Stm::While(x, a) => vec![(Some(Stm::If(*x, Stm::Seq(a.clone(), self.clone().into()).into())), s)],
            Stm::If(x, a) => vec![(Some(if s[*x] != 0 { (**a).clone() } else { Stm::Skip }), s)],
        }
    }
}

#[derive(Default)]
struct Found {
    /// Each with whether it is final, and not stuck.
    endings: BTreeSet<(bool, State)>,
    can_loop: bool,
    is_on_path: HashMap<Configuration, bool>,
}

fn search(program: &Stm, s: State) -> Found {
    fn visit(here: Configuration, found: &mut Found) {
        if let Some(is_on_path) = found.is_on_path.get(&here) {
            found.can_loop |= is_on_path;
            return;
        }
        found.is_on_path.insert(here.clone(), true);
        let next = here.0.as_ref().map_or(Vec::new(), |statement| statement.steps(here.1));
        found.endings.extend(next.is_empty().then_some((here.0.is_none(), here.1)));
        next.into_iter().for_each(|next| visit(next, found));
        found.is_on_path.insert(here, false);
    }
    let mut found = Found::default();
    visit((Some(program.clone()), s), &mut found);
    found
}

fn ending(result: &Value) -> (bool, State) {
    (result["outcome"] == "done", NAMES.map(|x| result["store"][x].as_str().unwrap().parse().unwrap()))
}

#[test]
fn explore_finds_what_a_plain_search_finds_and_each_path_replays() {
    for_all(120, |dice| {
        let program = Stm::Par(Stm::random(dice, 2, true).into(), Stm::random(dice, 3, true).into());
        let (text, plain) = (format!("⟨{}, {{x ↦ 1, y ↦ 0}}⟩", program.text()), search(&program, [1, 0]));
        let explored = semtui("explore - --lang while --format json", &text).last();
        let results = explored["results"].as_array().unwrap_or_else(|| panic!("{text}: {explored}"));
        assert_eq!(results.iter().map(ending).collect::<BTreeSet<_>>(), plain.endings, "{text}");
        assert_eq!(explored["can_loop"], plain.can_loop, "{text}");
        assert_eq!(explored["configurations"], plain.is_on_path.len(), "{text}");
        if let Some(result) = results.last() {
            let ways: Vec<_> = result["choices"].as_array().unwrap().iter().map(Value::to_string).collect();
            let ran = semtui(&format!("run - --lang while --format json --choose '{}'", ways.join(",")), &text).last();
            assert_eq!((ending(&ran), &ran["steps"]), (ending(result), &result["steps"]), "{text}");
        }
    });
}

#[test]
fn the_drawing_has_each_configuration_and_each_step() {
    let drawn = semtui("explore - --lang while --format dot", "x := 1 par x := 2").out;
    let count = |words| drawn.lines().filter(|line| line.contains(words)).count();
    assert_eq!((count("par2_sos"), count("par4_sos"), count("->")), (1, 1, 4), "{drawn}");
}
