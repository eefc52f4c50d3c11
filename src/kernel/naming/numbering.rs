//! Fills a glossary from a survey. Nameables with the same stem get subscripts in the order in which they appear.

use rustc_hash::{FxHashMap, FxHashSet};

use super::applications::application_name;
use super::glossary::{Glossary, Stem};
use super::histories::Histories;
use super::identified::{Identified, Key};
use super::survey::Survey;
use crate::kernel::data::BindingId;
use crate::kernel::text::{Charset, TermId};

impl Glossary {
    /// Names what all semantics of the run have in common: its functions, and the parts of the program as written.
    pub fn sharing(mut self, survey: &Survey) -> Glossary {
        let is_as_written = |term: &Identified| matches!(term.about.identity, TermId::Node(_, BindingId::NONE));
        self.histories = Histories::of(survey, |term| self.key(term));
        self.number(survey.found.iter().filter(|term| term.kind.is_function() || is_as_written(term)));
        self
    }

    /// Names everything else that the survey found. The names that were given before do not change.
    pub fn completed(mut self, survey: &Survey) -> Glossary {
        self.number(survey.found.iter());
        for closure in survey.found.iter().filter(|term| term.about.unused_bindings != BindingId::NONE) {
            if let Some(key) = self.key(closure) {
                self.first_closures.entry(key).or_insert(closure.about.unused_bindings);
            }
        }
        self
    }

    /// A name in `‹ ›` contains other names, so those get their subscripts first.
    fn number<'a>(&mut self, terms: impl Iterator<Item = &'a Identified>) {
        let (mut lettered, mut returned, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for term in terms {
            let is_new = |key: &Key| !self.subscripts.contains_key(key) && seen.insert(key.clone());
            let Some(key) = self.key(term).filter(is_new) else { continue };
            match application_name(self, term) {
                None => lettered.push((key.clone(), self.stem(term.kind, Some(&key)))),
                Some(_) if term.about.application.is_none() => returned.push((key, term)),
                Some(_) => {}
            }
        }
        self.give_subscripts(lettered);
        let with_stem = |(key, function)| {
            let text = application_name(self, function)?.stem.print(Charset::Unicode);
            Some((key, Stem { text, may_stand_alone: true }))
        };
        self.give_subscripts(returned.into_iter().filter_map(with_stem).collect());
    }

    fn give_subscripts(&mut self, stems: Vec<(Key, Stem)>) {
        // A stem that is already in use counts as one user, so a new nameable can't have it without a subscript.
        let mut users: FxHashMap<String, u64> = self.counts.keys().map(|stem| (stem.clone(), 1)).collect();
        for (_, stem) in &stems {
            *users.entry(stem.text.clone()).or_default() += u64::from(stem.may_stand_alone);
            self.reserved.reserve_subscript(&stem.text);
        }
        for (key, Stem { text, may_stand_alone }) in stems {
            let is_alone = may_stand_alone && users[&text] == 1 && !self.reserved.has(&text);
            let count = self.counts.entry(text.clone()).or_default();
            *count += u64::from(!is_alone);
            self.subscripts.insert(key, (!is_alone).then(|| self.reserved.subscript(&text, *count)));
        }
    }
}
