//! What there is to show of one step. Everything large in it is lazy.

use super::{Derivation, Instance, Listing, Rule, Verdict};
use crate::data::Rows;
use crate::syntax::Span;
use crate::text::{Doc, grouped};

const SUMMARISED_FRAMES: usize = 12;

#[derive(Default)]
pub struct View {
    /// Where in the source the work is.
    pub origin: Option<Span>,
    pub transition: Option<Transition>,
    pub rule: Option<Instance>,
    /// The rules that carry the step out to the whole term, innermost first.
    pub context: Rows<&'static Rule>,
    pub derivation: Option<Derivation>,
    /// The same listings at every step of a run, so that panes keep their places.
    pub listings: Vec<Listing>,
    pub annotations: Vec<Annotation>,
    /// Something is being worked out in the background, so a later view may say more.
    pub pending: bool,
    /// What is known of a finished proof as a whole.
    pub verdict: Option<Verdict>,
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
    pub term: Option<Doc>,
    pub store: Option<Rows<(String, Doc)>>,
    /// Top first.
    pub stack: Option<Rows<Doc>>,
    pub environment: Option<Doc>,
    pub companion: Option<Companion>,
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
            store: None,
            stack: None,
            environment: None,
            companion: None,
        }
    }

    /// `⟨e, σ⟩`, or a final state by itself.
    pub fn with_store(term: Option<Doc>, store: Rows<(String, Doc)>) -> Configuration {
        let state = Doc::store(store.clone());
        let whole = term.clone().map_or(state.clone(), |term| Doc::angled([term, state]));
        Configuration { whole, term, store: Some(store), stack: None, environment: None, companion: None }
    }
}

impl View {
    /// The context's rules from the inside out, as `ATR2, SEQ2 ×3`, as far as it is worth reading.
    pub fn context_summary(&self) -> String {
        let mut runs: Vec<(&str, usize)> = Vec::new();
        for rule in self.context.iter().take(SUMMARISED_FRAMES) {
            match runs.last_mut() {
                Some((name, count)) if *name == rule.name => *count += 1,
                _ => runs.push((rule.name, 1)),
            }
        }
        let mut parts: Vec<_> = runs
            .iter()
            .map(|(name, count)| if *count > 1 { format!("{name} ×{count}") } else { name.to_string() })
            .collect();
        parts.extend(
            self.context
                .len()
                .checked_sub(SUMMARISED_FRAMES)
                .filter(|more| *more > 0)
                .map(|more| format!("{} more", grouped(more as u64))),
        );
        parts.join(", ")
    }

    /// The rules that derive the step, outermost first.
    pub fn rules(&self) -> impl Iterator<Item = &'static Rule> {
        self.rule.iter().flat_map(|instance| self.context.iter().rev().chain([instance.rule]))
    }
}
