//! A judgement in parts, so that nobody has to take its printed text apart.

use crate::kernel::text::{Doc, doc};

/// In `Γ ⊢ x + 1 : int`, the context is `Γ`, the subject is `x + 1`, the relation is ` : ` and the result is `int`.
#[derive(Clone)]
pub struct Judgement {
    context: Assumptions,
    subject: Doc,
    relation: Doc,
    /// This is `None` while the goal is open, and is then shown as `?`.
    result: Option<Doc>,
}

#[derive(Clone)]
enum Assumptions {
    /// The judgement has no `⊢`.
    Absent,
    /// The judgement starts with `⊢`.
    Empty,
    Given(Doc),
}

impl Judgement {
    /// The `relation` includes the spaces on both sides of its sign.
    pub fn new(subject: Doc, relation: impl Into<Doc>, result: Option<Doc>) -> Judgement {
        Judgement { context: Assumptions::Absent, subject, relation: relation.into(), result }
    }

    /// A judgement that has no result at its end, such as a Hoare triple.
    pub fn statement(whole: Doc) -> Judgement {
        Judgement::new(whole, Doc::EMPTY, Some(Doc::EMPTY))
    }

    /// Puts `context ⊢` in front. An empty context is `None`.
    pub fn under(self, context: Option<Doc>) -> Judgement {
        Judgement { context: context.map_or(Assumptions::Empty, Assumptions::Given), ..self }
    }

    pub fn doc(&self) -> Doc {
        doc![self.turnstile(), self.subject.clone(), self.relation.clone(), self.shown_result()]
    }

    /// An open goal without its end: `⟨S, s⟩` for `⟨S, s⟩ → ?`. Returns `None` if the result is known.
    pub fn question(&self) -> Option<Doc> {
        self.result.is_none().then(|| doc![self.turnstile(), self.subject.clone()])
    }

    pub fn without_context(&self) -> Doc {
        doc![self.subject.clone(), self.relation.clone(), self.shown_result()]
    }

    fn turnstile(&self) -> Doc {
        match &self.context {
            Assumptions::Absent => Doc::EMPTY,
            Assumptions::Empty => "⊢ ".into(),
            Assumptions::Given(context) => doc![context, " ⊢ "],
        }
    }

    fn shown_result(&self) -> Doc {
        self.result.clone().unwrap_or("?".into())
    }
}
