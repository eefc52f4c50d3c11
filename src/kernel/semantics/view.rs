//! What there is to show of one step. Everything large in it is lazy.

use super::{Correctness, Derivation, Instance, Judgement, Listing, Output, Picture, RuleRef, Verdict};
use crate::kernel::data::{Channels, Rows};
use crate::kernel::syntax::Span;
use crate::kernel::text::{Doc, grouped};

#[derive(Default)]
pub struct View {
    /// Where in the source the work is.
    pub origin: Option<Span>,
    pub transition: Option<Transition>,
    pub rule: Option<Instance>,
    /// The rules that carry the step out to the whole term, innermost first.
    pub context: Rows<RuleRef>,
    /// Those of the premises of `rule`, where it has any, each before its own premises'.
    pub premises: Rows<RuleRef>,
    pub derivation: Option<Derivation>,
    /// The same listings at every step of a run, so that panes keep their places.
    pub listings: Vec<Listing>,
    /// Only a program that makes cells, or closures that capture something, has one.
    pub picture: Option<Picture>,
    pub annotations: Vec<Annotation>,
    /// Something is being worked out in the background, so a later view may say more.
    pub pending: bool,
    /// What is known of a finished proof as a whole.
    pub verdict: Option<(Verdict, Correctness)>,
    /// What tells this way on from the others, where that takes less than all that the step gives.
    pub way: Option<Doc>,
    /// The text of a program that shows what went wrong.
    pub spinoff: Option<String>,
}

pub struct Transition {
    pub before: Doc,
    /// The same with the redex unmarked, for a class that is to find it.
    pub unmarked: Doc,
    pub arrow: &'static str,
    pub after: Option<Doc>,
    /// The substitution that the step makes.
    pub note: Option<Doc>,
}

/// Text to set into the source.
#[derive(Clone)]
pub struct Annotation {
    pub offset: usize,
    pub placement: Placement,
    /// Stands in the margin beside it, if that comes to be a name.
    pub label: Option<Doc>,
    pub doc: Doc,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Placement {
    OwnLine,
    Inline,
}

pub struct Configuration {
    /// As the notes write it.
    pub whole: Doc,
    /// In a derivation, `whole` is a judgement, and these are its parts.
    pub judgement: Option<Judgement>,
    pub term: Option<Doc>,
    pub store: Option<Rows<(String, Doc)>>,
    /// Top first.
    pub stack: Option<Rows<Doc>>,
    pub environment: Option<Doc>,
    pub companion: Option<Companion>,
    /// What has been printed, in a program that can print.
    pub output: Option<Output>,
    /// How much input has been read. Unlike the output, that is part of the configuration.
    pub input_taken: usize,
    /// How many of the choices that were asked for are still to be made. Until none is, no run is a cycle.
    pub choices_left: usize,
}

/// The abstract machine that runs in step.
pub struct Companion {
    pub next: Option<Doc>,
    pub stack: Rows<Doc>,
    pub store: Rows<(String, Doc)>,
}

impl Configuration {
    pub fn of_term(term: Doc) -> Configuration {
        Configuration {
            whole: term.clone(),
            term: Some(term),
            judgement: None,
            store: None,
            stack: None,
            environment: None,
            companion: None,
            output: None,
            input_taken: 0,
            choices_left: 0,
        }
    }

    /// `⟨e, σ⟩`, or a final state by itself.
    pub fn with_store(term: Option<Doc>, store: Rows<(String, Doc)>) -> Configuration {
        let state = Doc::store(store.clone());
        let whole = term.clone().map_or(state.clone(), |term| Doc::angled([term, state]));
        Configuration { term, store: Some(store), ..Configuration::of_term(whole) }
    }

    pub fn with_channels(self, channels: &Channels, prints: bool) -> Configuration {
        let output = prints.then(|| Output::of(channels));
        Configuration { output, input_taken: channels.taken, ..self }
    }

    /// With `change` made to every document in it but the companion's, which is another machine's.
    pub fn map(self, change: impl Fn(Doc) -> Doc + Clone + 'static) -> Configuration {
        let (in_cell, on_stack) = (change.clone(), change.clone());
        Configuration {
            whole: change(self.whole),
            term: self.term.map(&change),
            store: self.store.map(|cells| cells.map(move |_, (name, value)| (name, in_cell(value)))),
            stack: self.stack.map(|values| values.map(move |_, value| on_stack(value))),
            environment: self.environment.map(&change),
            ..self
        }
    }
}

impl View {
    /// How many frames of a context are worth reading.
    pub const SUMMARISED_FRAMES: usize = 12;

    /// The context's rules from the inside out, as `ATR2, SEQ2 ×3`, as far as it is worth reading.
    pub fn context_summary(&self) -> String {
        self.context_summary_of(View::SUMMARISED_FRAMES)
    }

    /// The same for so many frames, with a count of the rest.
    pub fn context_summary_of(&self, frames: usize) -> String {
        let mut runs: Vec<(RuleRef, usize)> = Vec::new();
        for rule in self.context.iter().take(frames) {
            match runs.last_mut() {
                Some((last, count)) if *last == rule => *count += 1,
                _ => runs.push((rule, 1)),
            }
        }
        let mut parts: Vec<_> = runs
            .iter()
            .map(|(rule, count)| if *count > 1 { format!("{} ×{count}", rule.name) } else { rule.name.to_string() })
            .collect();
        parts.extend(
            self.context
                .len()
                .checked_sub(frames)
                .filter(|more| *more > 0)
                .map(|more| format!("{} more", grouped(more as u64))),
        );
        parts.join(", ")
    }

    /// `OP+ under ATR2, SEQ2 ×3`
    pub fn rules_summary(&self) -> String {
        let Some(instance) = &self.rule else { return String::new() };
        let under = if self.context.is_empty() { String::new() } else { format!(" under {}", self.context_summary()) };
        format!("{}{under}", instance.rule.name)
    }

    /// The rules that derive the step, outermost first.
    pub fn rules(&self) -> impl Iterator<Item = RuleRef> {
        self.rule
            .iter()
            .flat_map(|instance| self.context.iter().rev().chain([instance.rule.clone()]).chain(self.premises.iter()))
    }

    /// With `change` made to every document in it, once that is looked at.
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
