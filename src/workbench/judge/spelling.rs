//! An answer that is no program: a judgement, a result, or a term with closures in it.

use super::abbreviations::{Abbreviations, Brackets, without_list_brackets};
use super::locations::Locations;
use super::written::{WRONG_TERM, Written};
use crate::kernel::semantics::{Configuration, Judgement, Machine, Style};
use crate::kernel::syntax::{Source, tokens};
use crate::kernel::text::{Charset, Doc, MAX_PRINTED, Notation};
use crate::workbench::load::Loaded;

/// No spelling of a thing is this many times as long as another, so a longer one need not be read.
const MOST_LONGER: usize = 20;

pub struct Spelt<'a> {
    loaded: &'a Loaded,
    /// With names written out, in parentheses and not. If it has lists, the same two follow with `::` for those.
    forms: Vec<String>,
    normal_form: Option<Doc>,
    /// Where the language can read it as a term or a state.
    written: Option<Written>,
}

impl<'a> Spelt<'a> {
    pub fn read(loaded: &'a Loaded, text: &Source, names: &Abbreviations) -> Self {
        let forms = [Brackets::Round, Brackets::None].map(|brackets| (names.expand(text.text(), brackets), brackets));
        let with_cons = forms.each_ref().map(|(form, brackets)| without_list_brackets(form, *brackets));
        let forms: Vec<_> = forms.into_iter().map(|(form, _)| form).chain(with_cons.into_iter().flatten()).collect();
        let bracketed = &forms[0];
        let (normal_form, written) = (loaded.program.normal_form(bracketed), as_written(loaded, bracketed));
        Spelt { loaded, forms, normal_form, written }
    }

    pub fn difference(&self, right: &Doc) -> Option<String> {
        (!self.says(right)).then(|| WRONG_TERM.into())
    }

    /// For a step that has opened a premise.
    pub fn fault_as_goal(&self, after: &dyn Machine) -> Option<String> {
        let goal = after.configuration(Notation::default());
        let question = goal.judgement.as_ref().and_then(Judgement::question);
        let is_right = [Some(goal.whole), goal.term, question].iter().flatten().any(|form| self.says(form));
        (!is_right).then(|| "this step opens a premise, and that is not its term".into())
    }

    /// For a step that has closed a goal.
    pub fn fault_as_result(&self, result: &Doc, after: &dyn Machine) -> Option<String> {
        let Configuration { whole, judgement, .. } = after.configuration(Notation::default());
        let without_context = judgement.as_ref().map(Judgement::without_context);
        let is_right =
            [Some(result.clone()), Some(whole), without_context].iter().flatten().any(|form| self.says(form));
        (!is_right).then(|| "this step closes the goal, and that is not its result".into())
    }

    fn says(&self, right: &Doc) -> bool {
        let longest = self.forms.iter().map(String::len).max().unwrap_or(0);
        let Ok(right) = right.print_within(MOST_LONGER * longest, Charset::Unicode) else { return false };
        let has_its_form = |ours: &Doc| {
            self.loaded.program.normal_form(&right).is_some_and(|right| ours.compare(&right, MAX_PRINTED).0)
        };
        let reads_as_it = |ours: &Written| {
            as_written(self.loaded, &right).is_some_and(|Written { configuration, is_bare, .. }| {
                is_bare == ours.is_bare
                    && ours.difference(&configuration, &mut Locations::given(&configuration)).is_none()
            })
        };
        self.forms.iter().any(|form| words(form) == words(&right))
            || self.normal_form.as_ref().is_some_and(has_its_form)
            || self.written.as_ref().is_some_and(reads_as_it)
    }
}

fn as_written(loaded: &Loaded, text: &str) -> Option<Written> {
    let semantics = loaded.language.semantics.iter().find(|own| matches!(own.style, Style::Sequence(_)))?;
    Written::read(loaded, *semantics, &Source::new("", text), &Abbreviations::default()).ok()
}

fn words(text: &str) -> Vec<String> {
    let spelt = |word: &str| tokens(&Charset::Ascii.spell(word)).map(|token| token.text.to_owned()).collect::<Vec<_>>();
    tokens(text).flat_map(|token| spelt(token.text)).collect()
}
