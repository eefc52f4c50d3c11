//! Merges a file with the files that it extends. A later declaration replaces an earlier one of the same name.

use std::path::Path;

use super::{JudgementText, Outline, Passage, SortText};
use crate::kernel::syntax::{Parsed, nearest};

/// There must be at least one file, and each must come after the files that it extends.
pub fn merge(files: Vec<Outline>) -> Parsed<Outline> {
    let last = files.last().expect("there is a file");
    let mut all = Outline { language: last.language.clone(), ..Outline::empty(&last.top.source) };
    files.into_iter().try_for_each(|file| all.add(file)).map(|()| all)
}

impl Outline {
    /// The name in the `language` line, or else the name of the file.
    pub fn language_name(&self) -> String {
        let stem = || Path::new(self.top.source.name()).file_stem().unwrap_or_default().to_string_lossy().into_owned();
        self.language.as_ref().map_or_else(stem, |name| name.text().to_owned())
    }

    /// Prints the sorts as they were written, with their `::=` signs in one column.
    pub fn grammar_lines(&self) -> Vec<String> {
        let head = |sort: &SortText| {
            let letters: Vec<_> = sort.letters.iter().map(Passage::text).collect();
            sort.within.iter().fold(letters.join(", "), |head, within| format!("{head} ⊆ {}", within.text()))
        };
        let column = self.sorts.iter().map(|sort| head(sort).chars().count()).max().unwrap_or(0);
        let mut lines = Vec::new();
        for sort in &self.sorts {
            for (nth, line) in sort.lines.iter().filter(|line| !line.forms.text().is_empty()).enumerate() {
                let (letters, sign) = if nth == 0 { (head(sort), "::=") } else { (String::new(), "  |") };
                let forms = line.forms.text().trim_start_matches(['|', ' ']);
                let marks = line.marks.iter().map(|mark| format!("   {}", mark.name.to(&mark.argument).text()));
                lines.push(format!("{letters:>column$} {sign} {forms}{}", marks.collect::<String>()));
            }
        }
        lines
    }

    fn add(&mut self, file: Outline) -> Parsed<()> {
        file.without.iter().try_for_each(|name| self.remove(name))?;
        let new_sorts = file.sorts.iter().filter(|sort| sort.addition().is_none());
        require_distinct("sort", new_sorts.flat_map(|sort| &sort.letters))?;
        require_distinct("rule", file.rules.iter().map(|rule| &rule.name))?;
        require_distinct("property", file.properties.iter().map(|property| &property.name))?;
        require_distinct("judgement", file.judgements.iter().filter(|own| own.form.is_some()).map(|own| &own.name))?;
        file.sorts.into_iter().try_for_each(|sort| self.add_sort(sort))?;
        file.judgements.into_iter().try_for_each(|judgement| self.add_judgement(judgement))?;
        replace_or_add(&mut self.rules, file.rules, |rule| &rule.name);
        replace_or_add(&mut self.properties, file.properties, |property| &property.name);
        Ok(())
    }

    fn remove(&mut self, name: &Passage) -> Parsed<()> {
        let properties = self.properties.iter().map(|property| property.name.text());
        let known: Vec<_> = self.rules.iter().map(|rule| rule.name.text()).chain(properties).collect();
        if !known.contains(&name.text()) {
            let hint = nearest(name.text(), known.into_iter()).map(|meant| format!("did you mean `{meant}`?"));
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
                old.form = new.form.or(old.form.take());
                old.start = new.start.or(old.start.take());
                old.final_shape = new.final_shape.or(old.final_shape.take());
                old.gives = new.gives.or(old.gives.take());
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
    /// Returns the forms after the `…`, if this declaration adds to an older sort.
    fn addition(&self) -> Option<Passage> {
        let forms = &self.lines.first()?.forms;
        ["…", "..."].iter().find_map(|dots| forms.text().strip_prefix(dots)).map(|rest| forms.part(rest))
    }
}

fn replace_or_add<T>(all: &mut Vec<T>, newer: Vec<T>, name: fn(&T) -> &Passage) {
    for new in newer {
        match all.iter_mut().find(|old| name(old).text() == name(&new).text()) {
            Some(old) => *old = new,
            None => all.push(new),
        }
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
