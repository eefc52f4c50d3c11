//! Checks that imports run one way: between the places of `src/`, and between the files of every folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::{ROOT, files};

/// The path of a module or an item, from the root of the crate.
type ItemPath = Vec<String>;

/// Each place, with the other places that it may import.
const PLACES: [(&str, &[&str]); 9] = [
    ("host", &[]),
    ("kernel", &["host"]),
    ("lang", &["host", "kernel"]),
    ("rules", &["host", "kernel"]),
    ("workbench", &["host", "kernel", "lang", "rules"]),
    ("render", &["host", "kernel", "workbench"]),
    ("tui", &["host", "kernel", "workbench", "render"]),
    ("cli", &["host", "kernel", "workbench", "render", "tui"]),
    ("api", &["host", "kernel", "workbench"]),
];

#[test]
fn a_place_imports_only_the_places_that_it_may() {
    for (module, imported) in Crate::read().imports() {
        let (Some(place), Some(other)) = (module.first(), imported.first()) else { continue };
        let (_, allowed) = PLACES.iter().find(|(name, _)| name == place).expect("the place is listed in PLACES");
        assert!(other == place || allowed.contains(&other.as_str()), "{} imports {other}", module.join("::"));
    }
}

#[test]
fn no_modules_import_each_other_in_a_circle() {
    let circles = Crate::read().circles();
    assert!(circles.is_empty(), "these imports form circles:\n{}", circles.join("\n"));
}

#[test]
fn a_circle_is_found_however_its_imports_are_written() {
    let circles = |back: &str| {
        let files = [("a", "use crate::c::Thing;"), ("b", "pub use inner::Item; mod inner;"), ("b/inner", "")];
        Crate::of(files.into_iter().chain([("c", back)])).circles().len()
    };
    assert_eq!(circles("use crate::b::Item; // not crate::a"), 0);
    assert_eq!(circles("use crate::{b::Item, a::{self, Other}};"), 1);
    assert_eq!(circles("use super::a::Other;"), 1);
    assert_eq!(circles("fn f() { crate::a::g() }"), 1);
    let through_parent = [("p", "pub use x::X; mod x; mod y;"), ("p/x", "use super::y::Y;"), ("p/y", "use super::X;")];
    assert_eq!(Crate::of(through_parent).circles().len(), 1);
}

/// Each module, with every path that its code mentions.
struct Crate(BTreeMap<ItemPath, Vec<Mention>>);

struct Mention {
    path: ItemPath,
    is_use: bool,
}

impl Crate {
    /// Reads the modules of `src/`. Tests are left out, because they may use anything.
    fn read() -> Crate {
        let root = Path::new(ROOT).join("src");
        let mut modules = Vec::new();
        for file in files(&root).iter().filter(|file| file.extension().is_some_and(|own| own == "rs")) {
            let name = file.strip_prefix(&root).unwrap().with_extension("").to_string_lossy().replace('\\', "/");
            if !["lib", "main"].contains(&name.as_str()) && !name.split('/').any(|part| part == "tests") {
                modules.push((name.trim_end_matches("/mod").to_owned(), std::fs::read_to_string(file).unwrap()));
            }
        }
        Crate::of(modules.iter().map(|(name, text)| (name.as_str(), text.as_str())))
    }

    fn of<'a>(modules: impl IntoIterator<Item = (&'a str, &'a str)>) -> Crate {
        let texts: BTreeMap<ItemPath, &str> =
            modules.into_iter().map(|(name, text)| (name.split('/').map(String::from).collect(), text)).collect();
        let mentions_of = |module: &ItemPath, text: &str| {
            let is_child = |name: &String| texts.contains_key(&[&module[..], std::slice::from_ref(name)].concat());
            let is_ours = |first: &String| ["crate", "self", "super"].contains(&first.as_str()) || is_child(first);
            let ours = mentions(text).into_iter().filter(|mention| mention.path.first().is_some_and(is_ours));
            ours.map(|mention| Mention { path: absolute(module, mention.path), ..mention }).collect()
        };
        Crate(texts.iter().map(|(module, text)| (module.clone(), mentions_of(module, text))).collect())
    }

    /// Pairs each module with every module that defines something that it mentions.
    fn imports(&self) -> BTreeSet<(ItemPath, ItemPath)> {
        let pairs = self.0.iter().flat_map(|(module, mentions)| mentions.iter().map(move |own| (module, own)));
        pairs.map(|(module, mention)| (module.clone(), self.definer(&mention.path))).collect()
    }

    /// Finds the module that defines an item, by following the `use` lines that pass it on.
    fn definer(&self, item: &[String]) -> ItemPath {
        let length = (0..=item.len()).rfind(|length| self.0.contains_key(&item[..*length])).unwrap_or(0);
        let (module, rest) = item.split_at(length);
        let passes_on = |own: &&Mention| own.is_use && own.path.last() == rest.first() && own.path != item;
        match self.0.get(module).and_then(|mentions| mentions.iter().find(passes_on)) {
            Some(mention) => self.definer(&mention.path),
            None => module.to_vec(),
        }
    }

    /// Describes each circle among the modules of one folder. A module counts together with all that is below it.
    fn circles(&self) -> Vec<String> {
        let mut arrows: BTreeMap<ItemPath, BTreeSet<ItemPath>> = BTreeMap::new();
        for (from, to) in self.imports() {
            if let Some(fork) = from.iter().zip(&to).position(|(ours, theirs)| ours != theirs) {
                arrows.entry(from[..=fork].to_vec()).or_default().insert(to[..=fork].to_vec());
            }
        }
        let circles: BTreeSet<_> = arrows.keys().filter_map(|start| shortest_circle(&arrows, start)).collect();
        let describe = |circle: Vec<&ItemPath>| circle.iter().map(|own| own.join("::")).collect::<Vec<_>>().join(" → ");
        circles.into_iter().map(describe).collect()
    }
}

fn shortest_circle<'a>(
    arrows: &'a BTreeMap<ItemPath, BTreeSet<ItemPath>>,
    start: &'a ItemPath,
) -> Option<Vec<&'a ItemPath>> {
    let (mut routes, mut seen) = (std::collections::VecDeque::from([vec![start]]), BTreeSet::new());
    while let Some(mut route) = routes.pop_front() {
        for next in arrows.get(*route.last()?).into_iter().flatten() {
            if next == start {
                // Every member of a circle finds it, so each must write it the same way.
                let first = route.iter().position(|own| Some(own) == route.iter().min())?;
                route.rotate_left(first);
                return Some(route);
            } else if seen.insert(next) {
                routes.push_back([&route[..], &[next]].concat());
            }
        }
    }
    None
}

fn absolute(module: &[String], path: ItemPath) -> ItemPath {
    let mut whole = module.to_vec();
    for part in path {
        match part.as_str() {
            "crate" => whole.clear(),
            "super" => _ = whole.pop(),
            "self" => {}
            _ => whole.push(part),
        }
    }
    whole
}

/// Finds every path with a `::` in the code. It expands braces, so `a::{b, c}` gives `a::b` and `a::c`.
fn mentions(text: &str) -> Vec<Mention> {
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
    let mut tokens = code.lines().flat_map(|line| tokens(line.split("//").next().unwrap_or_default())).peekable();
    let (mut found, mut previous) = (Vec::new(), "");
    while let Some(token) = tokens.next() {
        if tokens.peek() == Some(&"::") {
            let paths = expand(vec![token.to_owned()], &mut tokens);
            found.extend(paths.into_iter().map(|path| Mention { path, is_use: previous == "use" }));
        }
        previous = token;
    }
    found
}

fn expand<'a>(mut path: ItemPath, tokens: &mut std::iter::Peekable<impl Iterator<Item = &'a str>>) -> Vec<ItemPath> {
    while tokens.next_if_eq(&"::").is_some() {
        if tokens.next_if_eq(&"{").is_some() {
            let mut paths = Vec::new();
            while let Some(token) = tokens.next().filter(|token| *token != "}") {
                paths.extend(expand([&path[..], &[token.to_owned()]].concat(), tokens));
                while tokens.next_if(|token| ![",", "}"].contains(token)).is_some() {}
                tokens.next_if_eq(&",");
            }
            return paths;
        }
        path.extend(tokens.next().map(String::from));
    }
    vec![path]
}

/// Cuts a line into words, `::` and single signs.
fn tokens(mut line: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        line = line.trim_start();
        let word = line.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(line.len());
        let sign = if line.starts_with("::") { "::".len() } else { line.chars().next()?.len_utf8() };
        let token;
        (token, line) = line.split_at(if word > 0 { word } else { sign });
        Some(token)
    })
}
