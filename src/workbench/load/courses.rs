//! Reads course files: the bundled ones, and a lecturer's own.

use std::rc::Rc;

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::lookup::{Found, Lookup};
use super::{languages, owner};
use crate::kernel::semantics::{Course, Language, RuleRef, Wording};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Span};
use crate::kernel::text::{Bodies, Charset, alternatives, harmless_line};

/// By name, with those that only have habits first, since they are the ones that advice looks through.
pub const BUNDLED: [(&str, &str); 4] = [
    ("kth", include_str!("../../../assets/courses/kth.toml")),
    ("bristol", include_str!("../../../assets/courses/bristol.toml")),
    ("ufrgs", include_str!("../../../assets/courses/ufrgs.toml")),
    ("cambridge", include_str!("../../../assets/courses/cambridge.toml")),
];
const KEYS: [&str; 5] = ["extends", "bodies", "comments", "names", "sentences"];
const MOST_EXTENDED: usize = 20;
const LONGEST_NAME: usize = 40;

type Key<'a> = Spanned<DeString<'a>>;
type Item<'a> = Spanned<DeValue<'a>>;

/// `name` is that of a bundled course, or a path.
pub fn called(name: &str, lookup: &Lookup) -> Parsed<Course> {
    read(&find(name, lookup)?, 0)
}

pub fn bundled_with(habit: impl Fn(&Course) -> bool) -> Option<(&'static str, Course)> {
    BUNDLED
        .iter()
        .filter_map(|(name, _)| Some((*name, called(name, &Lookup::default()).ok()?)))
        .find(|(_, course)| habit(course))
}

/// To follow the advice on a body that ended too soon.
pub(super) fn for_long_bodies() -> String {
    let greedy = bundled_with(|course| course.bodies == Bodies::Greedy);
    greedy
        .map(|(name, _)| format!(", or use --course {name}, whose bodies reach as far as they can"))
        .unwrap_or_default()
}

fn find(name: &str, lookup: &Lookup) -> Parsed<Found> {
    let bundled = BUNDLED.iter().find(|(own, _)| own.eq_ignore_ascii_case(name));
    bundled.map(|(own, text)| Ok(Found::bundled(own, text))).or_else(|| lookup.find(name)).unwrap_or_else(|| {
        let names = BUNDLED.map(|(own, _)| own);
        let error = Diagnostic::input(format!("there is no course or file `{name}`")).hint_if_any(meant(name, names));
        Err(error.hint(format!("name a TOML file, or {}", alternatives(names.map(|own| format!("`{own}`"))))))
    })
}

fn read(Found { source, lookup, .. }: &Found, depth: usize) -> Parsed<Course> {
    let here = |error: Diagnostic| error.in_file(source);
    let table = DeTable::parse(source.text()).map_err(|error| {
        let hint =
            r#"a course is TOML: write `OP1 = "op1"`, and put a name with a symbol in quotes, as in `"OP+" = "plus"`"#;
        here(slip(error.span().unwrap_or_default(), error.message()).hint(hint))
    })?;
    let mut course = Course::default();
    if let Some(base) = table.get_ref().get("extends") {
        if depth == MOST_EXTENDED {
            return Err(here(
                slip(base.span(), "this course extends itself").hint("remove one of the `extends` lines"),
            ));
        }
        let placed = |error: Diagnostic| error.at(Span::new(base.span().start, base.span().end));
        course = read(&text(base).and_then(|name| find(name, lookup).map_err(placed)).map_err(here)?, depth + 1)?;
    }
    table.get_ref().iter().try_for_each(|(key, item)| set(&mut course, key, item)).map_err(here)?;
    Ok(course)
}

fn set(course: &mut Course, key: &Key, item: &Item) -> Parsed<()> {
    match one_of(key.get_ref(), key.span(), "key", KEYS)? {
        "bodies" => {
            let is_greedy = one_of(text(item)?, item.span(), "kind of body", ["one-statement", "greedy"])? == "greedy";
            course.bodies = if is_greedy { Bodies::Greedy } else { Bodies::OneStatement };
        }
        "comments" => {
            course.has_brace_comments =
                one_of(text(item)?, item.span(), "kind of comment", ["usual", "braces"])? == "braces";
        }
        table @ ("names" | "sentences") => {
            for (name, rules) in entries(item, table)? {
                let name = one_of(name.get_ref(), name.span(), "language", languages().map(|language| language.name))?;
                let language = super::language_called(name, &Lookup::default())?;
                let wording = Rc::make_mut(course.wordings.entry(language.name).or_default());
                let inherited = wording.clone();
                let (words, longest) = if table == "names" {
                    (&mut wording.names, LONGEST_NAME)
                } else {
                    (&mut wording.sentences, usize::MAX)
                };
                for (key, item) in entries(rules, table)? {
                    words.insert(rule_called(key, &language, &inherited)?.name.to_string(), words_in(item, longest)?);
                }
            }
        }
        _ => {}
    }
    Ok(())
}

/// Letter case counts: one course's `app1` is the notes' `APP2`.
fn rule_called(key: &Key, language: &Language, inherited: &Wording) -> Parsed<RuleRef> {
    let own = language.semantics.iter().filter(|semantics| owner(language, **semantics).0.name == language.name);
    let (name, rules): (&str, Vec<_>) = (key.get_ref(), own.flat_map(|semantics| language.rules(*semantics)).collect());
    let is_it = |own: &str| own == name || Charset::Ascii.spell(own) == name;
    let renamed: Vec<_> = rules.iter().filter(|rule| is_it(inherited.name(rule))).collect();
    let only = renamed.first().copied().filter(|first| renamed.iter().all(|rule| rule == first));
    rules.iter().find(|rule| is_it(&rule.name)).or(only).cloned().ok_or_else(|| {
        let error = slip(key.span(), format!("{} has no rule `{name}`", language.title()));
        if KEYS.contains(&name) {
            return error.hint(format!("move `{name}` above the first heading in brackets"));
        }
        if let [first, .., last] = renamed[..] {
            let message = format!("more than one rule is called `{name}`");
            return slip(key.span(), message).hint(format!("use the notes' name, `{}` or `{}`", first.name, last.name));
        }
        let known = rules.iter().flat_map(|rule| [&*rule.name, inherited.name(rule)]).filter(|own| *own != name);
        error.hint_if_any(meant(name, known)).hint(format!("`semtui rules {}` lists the notes' names", language.name))
    })
}

fn words_in(item: &Item, longest: usize) -> Parsed<String> {
    let words = Some(harmless_line(text(item)?.trim())).filter(|words| (1..=longest).contains(&words.chars().count()));
    let hint = || format!("write some words; a name may have {LONGEST_NAME} characters");
    words.ok_or_else(|| slip(item.span(), "this is empty, or too long").hint(hint()))
}

fn one_of<'a>(
    word: &str,
    span: std::ops::Range<usize>,
    what: &str,
    right: impl IntoIterator<Item = &'a str>,
) -> Parsed<&'a str> {
    let right: Vec<_> = right.into_iter().collect();
    right.iter().copied().find(|own| *own == word).ok_or_else(|| {
        let error = slip(span, format!("a course has no {what} `{word}`")).hint_if_any(meant(word, right.clone()));
        error.hint(format!("choose {}", alternatives(right.iter().map(|own| format!("`{own}`")))))
    })
}

/// The nearest right name, if any has something in common with the word.
fn meant<'a>(word: &str, right: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let plain = |text: &str| Charset::Ascii.spell(text).to_lowercase().chars().take(LONGEST_NAME).collect::<String>();
    let distance = |own: &&str| strsim::damerau_levenshtein(&plain(word), &plain(own));
    let nearest = right.into_iter().min_by_key(distance).filter(|own| 2 * distance(own) <= own.len().max(word.len()));
    nearest.map(|own| format!("did you mean `{own}`?"))
}

fn text<'a>(item: &'a Item) -> Parsed<&'a str> {
    item.get_ref().as_str().ok_or_else(|| slip(item.span(), "expected some text").hint("put it in double quotes"))
}

fn entries<'a>(item: &'a Item, table: &str) -> Parsed<&'a DeTable<'a>> {
    let hint = || format!("put the rules under a heading with their language, as in `[{table}.l2]`");
    item.get_ref().as_table().ok_or_else(|| slip(item.span(), "expected a table").hint(hint()))
}

fn slip(span: std::ops::Range<usize>, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(DiagnosticKind::Input, Span::new(span.start, span.end), message)
}
