//! An answer that is not a program: a judgement, a result, or a term with closures in it.

use super::abbreviations::{Abbreviations, Parentheses, without_list_brackets};
use super::locations::Locations;
use super::written::{WRONG_TERM, Written};
use crate::kernel::semantics::{Configuration, Judgement, Machine, Style};
use crate::kernel::syntax::{Source, tokens};
use crate::kernel::text::{Charset, Doc, MAX_PRINTED, Notation};
use crate::workbench::load::Loaded;

/// A right answer is never this many times as long as the student's, so a longer one need not be printed.
const MOST_LONGER: usize = 20;

pub struct FreeForm<'a> {
    loaded: &'a Loaded,
    /// The text with its names expanded, with and without parentheses. If it has lists, both follow again with `::`.
    forms: Vec<String>,
    normal_form: Option<Doc>,
    /// The answer as a term or a state, if the language can read it as one.
    written: Option<Written>,
}

impl<'a> FreeForm<'a> {
    pub fn read(loaded: &'a Loaded, text: &Source, names: &Abbreviations) -> Self {
        let forms = [Parentheses::Add, Parentheses::Omit].map(|kind| (names.expand(text.text(), kind), kind));
        let with_cons = forms.each_ref().map(|(form, parentheses)| without_list_brackets(form, *parentheses));
        let forms: Vec<_> = forms.into_iter().map(|(form, _)| form).chain(with_cons.into_iter().flatten()).collect();
        let (normal_form, written) = (loaded.program.normal_form(&forms[0]), as_written(loaded, &forms[0]));
        FreeForm { loaded, forms, normal_form, written }
    }

    pub fn difference(&self, right: &Doc) -> Option<String> {
        (!self.matches(right)).then(|| WRONG_TERM.into())
    }

    /// Judges the answer to a step that opens a premise.
    pub fn difference_as_goal(&self, after: &dyn Machine) -> Option<String> {
        let goal = after.configuration(Notation::default());
        let question = goal.judgement.as_ref().and_then(Judgement::question);
        let is_right = [Some(goal.whole), goal.term, question].iter().flatten().any(|form| self.matches(form));
        (!is_right).then(|| "this step opens a premise, and that is not its term".into())
    }

    /// Judges the answer to a step that closes a goal.
    pub fn difference_as_result(&self, result: &Doc, after: &dyn Machine) -> Option<String> {
        let Configuration { whole, judgement, .. } = after.configuration(Notation::default());
        let without_context = judgement.as_ref().map(Judgement::without_context);
        let is_right =
            [Some(result.clone()), Some(whole), without_context].iter().flatten().any(|form| self.matches(form));
        (!is_right).then(|| "this step closes the goal, and that is not its result".into())
    }

    /// Whether the answer has the same words as `right`, or the same normal form, or reads as the same configuration.
    fn matches(&self, right: &Doc) -> bool {
        let longest = self.forms.iter().map(String::len).max().unwrap_or(0);
        let Ok(right) = right.print_within(MOST_LONGER * longest, Charset::Unicode) else { return false };
        let same_normal_form = |answer: &Doc| {
            self.loaded.program.normal_form(&right).is_some_and(|right| answer.compare(&right, MAX_PRINTED).0)
        };
        let same_configuration = |answer: &Written| {
            as_written(self.loaded, &right).is_some_and(|Written { configuration, is_bare, .. }| {
                is_bare == answer.is_bare
                    && answer.difference(&configuration, &mut Locations::given(&configuration)).is_none()
            })
        };
        self.forms.iter().any(|form| words(form) == words(&right))
            || self.normal_form.as_ref().is_some_and(same_normal_form)
            || self.written.as_ref().is_some_and(same_configuration)
    }
}

fn as_written(loaded: &Loaded, text: &str) -> Option<Written> {
    let semantics = loaded.language.semantics.iter().find(|own| matches!(own.style, Style::Sequence(_)))?;
    Written::read(loaded, *semantics, &Source::new("", text), &Abbreviations::default()).ok()
}

fn words(text: &str) -> Vec<String> {
    let in_ascii =
        |word: &str| tokens(&Charset::Ascii.spell(word)).map(|token| token.text.to_owned()).collect::<Vec<_>>();
    tokens(text).flat_map(|token| in_ascii(token.text)).collect()
}
