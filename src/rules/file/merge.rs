//! Lays each file over those that it extends.

use std::path::Path;

use super::{JudgementText, Outline, Passage, PropertyText, RuleText, SortText};
use crate::kernel::syntax::{Parsed, nearest};

const MORE: [&str; 2] = ["…", "..."];

pub struct Declarations {
    pub name: String,
    /// The start of the last file.
    pub top: Passage,
    pub sorts: Vec<SortText>,
    /// Each has its form.
    pub judgements: Vec<JudgementText>,
    pub rules: Vec<RuleText>,
    pub properties: Vec<PropertyText>,
}

impl Declarations {
    /// There is at least one file, and each comes after those that it extends.
    pub fn of(files: Vec<Outline>) -> Parsed<Declarations> {
        let Outline { top, language, .. } = files.last().expect("there is a file");
        let stem = || Path::new(top.source.name()).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let mut all = Declarations {
            name: language.as_ref().map_or_else(stem, |name| name.text().to_owned()),
            top: top.clone(),
            sorts: Vec::new(),
            judgements: Vec::new(),
            rules: Vec::new(),
            properties: Vec::new(),
        };
        files.into_iter().try_for_each(|file| all.add(file)).map(|()| all)
    }

    /// The sorts, with their signs one under another.
    pub fn grammar_lines(&self) -> Vec<String> {
        let head = |sort: &SortText| {
            let letters: Vec<_> = sort.letters.iter().map(Passage::text).collect();
            sort.within.iter().fold(letters.join(", "), |head, within| format!("{head} ⊆ {}", within.text()))
        };
        let column = self.sorts.iter().map(|sort| head(sort).chars().count()).max().unwrap_or(0);
        let mut lines = Vec::new();
        for sort in &self.sorts {
            for (nth, line) in sort.lines.iter().filter(|line| !line.forms.text().is_empty()).enumerate() {
                let lead =
                    if nth == 0 { format!("{:>column$} ::=", head(sort)) } else { format!("{:column$}   |", "") };
                let marks = line.marks.iter().map(|mark| format!("   {}", mark.name.to(&mark.argument).text()));
                lines.push(format!(
                    "{lead} {}{}",
                    line.forms.text().trim_start_matches(['|', ' ']),
                    marks.collect::<String>()
                ));
            }
        }
        lines
    }

    fn add(&mut self, file: Outline) -> Parsed<()> {
        file.without.iter().try_for_each(|name| self.drop(name))?;
        require_distinct(
            "sort",
            file.sorts.iter().filter(|sort| sort.addition().is_none()).flat_map(|sort| &sort.letters),
        )?;
        require_distinct("rule", file.rules.iter().map(|rule| &rule.name))?;
        require_distinct("property", file.properties.iter().map(|property| &property.name))?;
        require_distinct("judgement", file.judgements.iter().filter(|own| own.form.is_some()).map(|own| &own.name))?;
        file.sorts.into_iter().try_for_each(|sort| self.add_sort(sort))?;
        file.judgements.into_iter().try_for_each(|judgement| self.add_judgement(judgement))?;
        file.rules.into_iter().for_each(|rule| replace_or_add(&mut self.rules, rule, |rule| &rule.name));
        file.properties
            .into_iter()
            .for_each(|own| replace_or_add(&mut self.properties, own, |property| &property.name));
        Ok(())
    }

    fn drop(&mut self, name: &Passage) -> Parsed<()> {
        let known = || {
            self.rules
                .iter()
                .map(|rule| &rule.name)
                .chain(self.properties.iter().map(|own| &own.name))
                .map(Passage::text)
        };
        if !known().any(|own| own == name.text()) {
            let hint = nearest(name.text(), known()).map(|meant| format!("did you mean `{meant}`?"));
            let error = name.error(format!("no file that this extends has a rule `{}`", name.text()));
            return Err(error.hint(hint.unwrap_or("`semtui rules FILE` prints a file's rules".into())));
        }
        self.rules.retain(|rule| rule.name.text() != name.text());
        self.properties.retain(|property| property.name.text() != name.text());
        Ok(())
    }

    fn add_sort(&mut self, mut sort: SortText) -> Parsed<()> {
        let has = |own: &SortText, letter: &Passage| own.letters.iter().any(|known| known.text() == letter.text());
        let old = self.sorts.iter_mut().find(|old| sort.letters.iter().any(|letter| has(old, letter)));
        match (old, sort.addition()) {
            (Some(old), Some(rest)) => {
                sort.lines[0].forms = rest;
                sort.letters.retain(|letter| !has(old, letter));
                old.letters.append(&mut sort.letters);
                old.lines.append(&mut sort.lines);
            }
            (None, Some(_)) => {
                let error = sort.letters[0].error(format!("there is no sort `{}` to add to", sort.letters[0].text()));
                return Err(error.hint("remove the `…`, or name the file that has the sort in an `extends` line"));
            }
            (Some(old), None) => {
                // The old rules may use any of the old letters.
                old.letters.retain(|letter| !has(&sort, letter));
                sort.letters.append(&mut old.letters);
                *old = sort;
            }
            (None, None) => self.sorts.push(sort),
        }
        Ok(())
    }

    fn add_judgement(&mut self, new: JudgementText) -> Parsed<()> {
        match self.judgements.iter_mut().find(|old| old.name.text() == new.name.text()) {
            Some(old) => {
                for (old, new) in [
                    (&mut old.form, new.form),
                    (&mut old.start, new.start),
                    (&mut old.last, new.last),
                    (&mut old.gives, new.gives),
                ] {
                    *old = new.or(old.take());
                }
                old.is_aside |= new.is_aside;
            }
            None if new.form.is_some() => self.judgements.push(new),
            None => {
                let name = new.name.text();
                let meant = nearest(name, self.judgements.iter().map(|own| own.name.text()));
                let error = new.name.error(format!("there is no judgement `{name}` to go back to"));
                let error = error.hint_if_any(meant.map(|meant| format!("did you mean `{meant}`?")));
                return Err(error.hint(format!("to declare it, give its form, as in `judgement {name}: e → e′`")));
            }
        }
        Ok(())
    }
}

impl SortText {
    /// What follows its `…`, if it adds to an older sort.
    fn addition(&self) -> Option<Passage> {
        let forms = &self.lines.first()?.forms;
        MORE.iter().find_map(|more| forms.text().strip_prefix(more)).map(|rest| forms.part(rest))
    }
}

fn replace_or_add<T>(all: &mut Vec<T>, new: T, name: fn(&T) -> &Passage) {
    match all.iter_mut().find(|old| name(old).text() == name(&new).text()) {
        Some(old) => *old = new,
        None => all.push(new),
    }
}

fn require_distinct<'a>(what: &str, names: impl Iterator<Item = &'a Passage>) -> Parsed<()> {
    let mut seen = rustc_hash::FxHashMap::default();
    for name in names {
        if let Some(first) = seen.insert(name.text(), name.span) {
            let error = name.error(format!("a second {what} is called `{}`", name.text())).related(first, "the first");
            return Err(error.hint(match what {
                "sort" => format!("to add forms to it, write `{} ::= … | FORM`", name.text()),
                "judgement" => format!("to go back to it, write `judgement {}` alone", name.text()),
                _ => "give one of them another name".into(),
            }));
        }
    }
    Ok(())
}
