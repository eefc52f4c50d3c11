//! Reads course files: the bundled ones, and a lecturer's own.

use std::ops::Range;
use std::rc::Rc;

use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::lookup::{Found, Lookup};
use super::{languages, owner};
use crate::kernel::semantics::{Course, Language, RuleRef, Wording};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Span};
use crate::kernel::text::{Bodies, Charset, alternatives, sanitised_line};

/// The bundled courses. Those that only change the syntax are first, because advice searches for them.
pub const BUNDLED: [(&str, &str); 4] = [
    ("kth", include_str!("../../../assets/courses/kth.toml")),
    ("bristol", include_str!("../../../assets/courses/bristol.toml")),
    ("ufrgs", include_str!("../../../assets/courses/ufrgs.toml")),
    ("cambridge", include_str!("../../../assets/courses/cambridge.toml")),
];
const KEYS: [&str; 5] = ["extends", "bodies", "comments", "names", "sentences"];
const BODIES: [(&str, Bodies); 2] = [("one-statement", Bodies::OneStatement), ("greedy", Bodies::Greedy)];
const BRACE_COMMENTS: [(&str, bool); 2] = [("usual", false), ("braces", true)];
const MOST_EXTENDED: usize = 20;
const LONGEST_NAME: usize = 40;

type Key<'a> = Spanned<DeString<'a>>;
type Item<'a> = Spanned<DeValue<'a>>;

/// The name is that of a bundled course, or a path.
pub fn called(name: &str, lookup: &Lookup) -> Parsed<Course> {
    read(&find(name, lookup)?, 0)
}

pub fn bundled_with(is_wanted: impl Fn(&Course) -> bool) -> Option<(&'static str, Course)> {
    let mut courses = BUNDLED.iter().filter_map(|(name, _)| Some((*name, called(name, &Lookup::default()).ok()?)));
    courses.find(|(_, course)| is_wanted(course))
}

/// Returns the words to add to the advice about a loop body that ends too soon.
pub(super) fn for_long_bodies() -> String {
    let advice = |(name, _)| format!(", or use --course {name}, whose bodies reach as far as they can");
    bundled_with(|course| course.bodies == Bodies::Greedy).map(advice).unwrap_or_default()
}

fn find(name: &str, lookup: &Lookup) -> Parsed<Found> {
    let bundled = BUNDLED.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    bundled.map(|(known, text)| Ok(Found::bundled(known, text))).or_else(|| lookup.find(name)).unwrap_or_else(|| {
        let names = BUNDLED.map(|(known, _)| known);
        let error =
            Diagnostic::input(format!("there is no course or file `{name}`")).hint_if_any(suggestion(name, names));
        Err(error.hint(format!("name a TOML file, or {}", alternatives(names.map(|known| format!("`{known}`"))))))
    })
}

fn read(Found { source, lookup, .. }: &Found, depth: usize) -> Parsed<Course> {
    let here = |error: Diagnostic| error.in_file(source);
    let table = DeTable::parse(source.text()).map_err(|error| {
        let hint =
            r#"a course is TOML: write `OP1 = "op1"`, and put a name with a symbol in quotes, as in `"OP+" = "plus"`"#;
        here(error_at(error.span().unwrap_or_default(), error.message()).hint(hint))
    })?;
    let mut course = Course::default();
    if let Some(base) = table.get_ref().get("extends") {
        if depth == MOST_EXTENDED {
            let error = error_at(base.span(), "this course extends itself");
            return Err(here(error.hint("remove one of the `extends` lines")));
        }
        let placed = |error: Diagnostic| error.at(Span::new(base.span().start, base.span().end));
        course = read(&text(base).and_then(|name| find(name, lookup).map_err(placed)).map_err(here)?, depth + 1)?;
    }
    table.get_ref().iter().try_for_each(|(key, item)| set(&mut course, key, item)).map_err(here)?;
    Ok(course)
}

fn set(course: &mut Course, key: &Key, item: &Item) -> Parsed<()> {
    match one_of(key.get_ref(), key.span(), "key", &KEYS.map(|key| (key, key)))? {
        "bodies" => course.bodies = one_of(text(item)?, item.span(), "kind of body", &BODIES)?,
        "comments" => course.has_brace_comments = one_of(text(item)?, item.span(), "kind of comment", &BRACE_COMMENTS)?,
        table @ ("names" | "sentences") => {
            let languages: Vec<_> = languages().map(|language| (language.name, language)).collect();
            for (name, rules) in entries(item, table)? {
                let language = one_of(name.get_ref(), name.span(), "language", &languages)?;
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

/// Finds a rule by the notes' name or an inherited one. Case matters, because one course's `app1` is the notes' `APP2`.
fn rule_called(key: &Key, language: &Language, inherited: &Wording) -> Parsed<RuleRef> {
    let owned = language.semantics.iter().filter(|semantics| owner(language, **semantics).0.is(language));
    let (name, rules): (&str, Vec<_>) =
        (key.get_ref(), owned.flat_map(|semantics| language.rules(*semantics)).collect());
    let has_the_name = |known: &str| known == name || Charset::Ascii.spell(known) == name;
    let renamed: Vec<_> = rules.iter().filter(|rule| has_the_name(inherited.name(rule))).collect();
    let only = renamed.first().copied().filter(|first| renamed.iter().all(|rule| rule == first));
    rules.iter().find(|rule| has_the_name(&rule.name)).or(only).cloned().ok_or_else(|| {
        let error = error_at(key.span(), format!("{} has no rule `{name}`", language.title()));
        if KEYS.contains(&name) {
            return error.hint(format!("move `{name}` above the first heading in brackets"));
        }
        if let [first, .., last] = renamed[..] {
            let message = format!("more than one rule is called `{name}`");
            return error_at(key.span(), message)
                .hint(format!("use the notes' name, `{}` or `{}`", first.name, last.name));
        }
        let known = rules.iter().flat_map(|rule| [&*rule.name, inherited.name(rule)]).filter(|known| *known != name);
        error
            .hint_if_any(suggestion(name, known))
            .hint(format!("`semtui rules {}` lists the notes' names", language.name))
    })
}

fn words_in(item: &Item, longest: usize) -> Parsed<String> {
    let words = Some(sanitised_line(text(item)?.trim())).filter(|words| (1..=longest).contains(&words.chars().count()));
    let hint = || format!("write some words; a name may have {LONGEST_NAME} characters");
    words.ok_or_else(|| error_at(item.span(), "this is empty, or too long").hint(hint()))
}

/// Returns the meaning of a word. The error lists the words that are allowed.
fn one_of<T: Clone>(word: &str, span: Range<usize>, what: &str, meanings: &[(&str, T)]) -> Parsed<T> {
    meanings.iter().find(|(known, _)| *known == word).map(|(_, meaning)| meaning.clone()).ok_or_else(|| {
        let words = meanings.iter().map(|(known, _)| *known);
        let error =
            error_at(span, format!("a course has no {what} `{word}`")).hint_if_any(suggestion(word, words.clone()));
        error.hint(format!("choose {}", alternatives(words.map(|known| format!("`{known}`")))))
    })
}

/// Suggests the nearest right name, if that has enough in common with the word.
fn suggestion<'a>(word: &str, right: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let plain = |text: &str| Charset::Ascii.spell(text).to_lowercase().chars().take(LONGEST_NAME).collect::<String>();
    let distance = |known: &&str| strsim::damerau_levenshtein(&plain(word), &plain(known));
    let nearest =
        right.into_iter().min_by_key(distance).filter(|known| 2 * distance(known) <= known.len().max(word.len()));
    nearest.map(|known| format!("did you mean `{known}`?"))
}

fn text<'a>(item: &'a Item) -> Parsed<&'a str> {
    item.get_ref().as_str().ok_or_else(|| error_at(item.span(), "expected some text").hint("put it in double quotes"))
}

fn entries<'a>(item: &'a Item, table: &str) -> Parsed<&'a DeTable<'a>> {
    let hint = || format!("put the rules under a heading with their language, as in `[{table}.l2]`");
    item.get_ref().as_table().ok_or_else(|| error_at(item.span(), "expected a table").hint(hint()))
}

fn error_at(span: Range<usize>, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(DiagnosticKind::Input, Span::new(span.start, span.end), message)
}
