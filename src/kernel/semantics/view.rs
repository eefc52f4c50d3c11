//! Everything that can be shown of one step. The large parts are lazy, so a view is cheap to build.

use super::{Correctness, Derivation, Instance, Judgement, Listing, Output, Picture, RuleRef, Verdict};
use crate::kernel::data::{Channels, Rows};
use crate::kernel::syntax::Span;
use crate::kernel::text::{Doc, grouped};

#[derive(Default)]
pub struct View {
    /// The part of the source that the step works on.
    pub origin: Option<Span>,
    pub transition: Option<Transition>,
    pub rule: Option<Instance>,
    /// The congruence rules that lead from the redex out to the whole term, innermost first.
    pub context: Rows<RuleRef>,
    /// The rules that derive the premises of `rule`. Each comes before the rules of its own premises.
    pub premises: Rows<RuleRef>,
    pub derivation: Option<Derivation>,
    /// A run has the same listings at every step, so that the panes keep their places.
    pub listings: Vec<Listing>,
    /// A program has a picture only if it makes cells, or closures that capture something.
    pub picture: Option<Picture>,
    pub annotations: Vec<Annotation>,
    /// Whether work is going on in the background, so that a later view may show more.
    pub pending: bool,
    /// The verdict on the whole proof, once it is finished.
    pub verdict: Option<(Verdict, Correctness)>,
    /// A short text that distinguishes this way from the others at a choice. The default is the next configuration.
    pub way: Option<Doc>,
    /// The text of a program that runs from a counterexample.
    pub counterexample_program: Option<String>,
}

pub struct Transition {
    pub before: Doc,
    /// A copy of `before` in which the redex is not highlighted, so that students can look for it.
    pub unmarked: Doc,
    pub arrow: &'static str,
    pub after: Option<Doc>,
    /// The substitution that the step makes.
    pub note: Option<Doc>,
}

/// Text that is shown inside the source.
#[derive(Clone)]
pub struct Annotation {
    pub offset: usize,
    pub placement: Placement,
    /// This is shown in the margin, if `naming` replaces it by a name.
    pub label: Option<Doc>,
    pub doc: Doc,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    OwnLine,
    Inline,
}

#[derive(Default)]
pub struct Configuration {
    /// The configuration as the notes write it.
    pub whole: Doc,
    /// In a derivation, `whole` is a judgement, and these are its parts.
    pub judgement: Option<Judgement>,
    pub term: Option<Doc>,
    pub store: Option<Rows<(String, Doc)>>,
    /// The top of the stack comes first.
    pub stack: Option<Rows<Doc>>,
    pub environment: Option<Doc>,
    pub companion: Option<Companion>,
    /// What has been printed, in a program that can print.
    pub output: Option<Output>,
    /// The number of input values that have been read. Unlike the output, this matters when we look for a cycle.
    pub input_taken: usize,
    /// The number of choices that are left on the user's list. A run is not a cycle while any are left.
    pub choices_left: usize,
}

/// The state of an abstract machine that runs beside the term.
pub struct Companion {
    pub next: Option<Doc>,
    pub stack: Rows<Doc>,
    pub store: Rows<(String, Doc)>,
}

impl Configuration {
    pub fn of_term(term: Doc) -> Configuration {
        Configuration { whole: term.clone(), term: Some(term), ..Configuration::default() }
    }

    /// Builds `⟨e, σ⟩`, or only `σ` if there is no term.
    pub fn with_store(term: Option<Doc>, store: Rows<(String, Doc)>) -> Configuration {
        let state = Doc::store(store.clone());
        let whole = term.clone().map_or(state.clone(), |term| Doc::angled([term, state]));
        Configuration { term, store: Some(store), ..Configuration::of_term(whole) }
    }

    pub fn with_channels(self, channels: &Channels, prints: bool) -> Configuration {
        let output = prints.then(|| Output::of(channels));
        Configuration { output, input_taken: channels.taken, ..self }
    }

    /// Applies `change` to the documents, except for those of the companion, which belong to another machine.
    pub fn map(self, change: impl Fn(Doc) -> Doc + Clone + 'static) -> Configuration {
        let (in_cell, on_stack) = (change.clone(), change.clone());
        Configuration {
            whole: change(self.whole),
            // The parts would no longer match `whole`.
            judgement: None,
            term: self.term.map(&change),
            store: self.store.map(|cells| cells.map(move |_, (name, value)| (name, in_cell(value)))),
            stack: self.stack.map(|values| values.map(move |_, value| on_stack(value))),
            environment: self.environment.map(&change),
            ..self
        }
    }
}

impl View {
    /// The most frames of a context that a summary lists.
    pub const SUMMARISED_FRAMES: usize = 12;

    /// Lists the rules of the innermost `frames`, from the inside out, as in `ATR2, SEQ2 ×3, 5 more`.
    pub fn context_summary(&self, frames: usize) -> String {
        let rules: Vec<_> = self.context.iter().take(frames).collect();
        let summary = |run: &[RuleRef]| match run.len() {
            1 => run[0].name.to_string(),
            count => format!("{} ×{count}", run[0].name),
        };
        let mut parts: Vec<_> = rules.chunk_by(RuleRef::eq).map(summary).collect();
        let more = self.context.len() - rules.len();
        parts.extend((more > 0).then(|| format!("{} more", grouped(more as u64))));
        parts.join(", ")
    }

    /// Names the step's rule and its context, as in `OP+ under ATR2, SEQ2 ×3`.
    pub fn rules_summary(&self) -> String {
        let Some(instance) = &self.rule else { return String::new() };
        let (name, context) = (&instance.rule.name, self.context_summary(View::SUMMARISED_FRAMES));
        if self.context.is_empty() { name.to_string() } else { format!("{name} under {context}") }
    }

    /// The rules that derive the step, outermost first.
    pub fn rules(&self) -> impl Iterator<Item = RuleRef> {
        let around = |own: &Instance| self.context.iter().rev().chain([own.rule.clone()]).chain(self.premises.iter());
        self.rule.iter().flat_map(around)
    }

    /// Applies `change` to each document, when that document is first needed.
    pub fn map(self, change: impl Fn(Doc) -> Doc + Clone + 'static) -> View {
        let transition = self.transition.map(|transition| Transition {
            before: change(transition.before),
            unmarked: change(transition.unmarked),
            after: transition.after.map(&change),
            note: transition.note.map(&change),
            ..transition
        });
        let annotate = |annotation: Annotation| Annotation {
            doc: change(annotation.doc),
            label: annotation.label.map(&change),
            ..annotation
        };
        View {
            transition,
            rule: self.rule.map(|instance| instance.map(change.clone())),
            derivation: self.derivation.map(|derivation| derivation.map(change.clone())),
            listings: self.listings.into_iter().map(|listing| listing.map(change.clone())).collect(),
            picture: self.picture.map(|picture| picture.map(change.clone())),
            annotations: self.annotations.into_iter().map(annotate).collect(),
            ..self
        }
    }
}
