//! The panes of one step: which panes it has, how much room each needs, and what each shows.

use std::collections::BTreeSet;

use super::calls::{CALLS_WIDTH, CallsPane};
use super::canvas::{Canvas, Content};
use super::chain::Chain;
use super::derivation::DerivationPane;
use super::history::{HISTORY_HEIGHT, history};
use super::legend::NAMES_WIDTH;
use super::listing::ListingPane;
use super::outcome::{Conclusion, RunResult};
use super::picture::{PicturePane, needs_box};
use super::redex::Redex;
use super::rule::RulePane;
use super::source::SourcePane;
use super::stack::StackPane;
use crate::kernel::naming::Names;
use crate::kernel::semantics::{Node, Outcome, Picture, Role, Style, View};
use crate::kernel::syntax::{Highlighter, Source};
use crate::kernel::text::{Class, Mark, Room};
use crate::render;
use crate::tui::layout::{Need, Pane, PaneKind};
use crate::tui::state::{Revealed, Side, TreeStyle};

/// Terms and rules need a long line.
const WIDE_PANE: Need = Need { least: 46, ideal: 56, full: 100, urgent: 0 };

/// The data that the panes use at every step of a run.
pub struct RunData<'a> {
    pub source: &'a Source,
    pub highlighter: Option<&'a mut Highlighter>,
    pub breakpoints: &'a BTreeSet<usize>,
    pub side: &'a mut Side,
    pub tree_style: TreeStyle,
}

pub struct StepPanes {
    /// The view, with long terms abbreviated by names.
    pub view: View,
    pub names: Names,
    /// Every pane that this semantics can show, in the order in which they take the focus.
    pub panes: Vec<Pane>,
    /// The pane that shows the step itself. It is never left out.
    pub main: Pane,
    /// Whether this side follows another semantics of the same computation. It may then have done part of the other
    /// side's next step, and so would give away a prediction.
    pub is_ahead: bool,
    step: u64,
    /// This replaces the single step when the keys move from stop to stop.
    chain: Option<Chain>,
    /// This is `Some` at the last step.
    pub result: Option<RunResult>,
}

impl StepPanes {
    pub fn at(side: &mut Side, step: u64, names: Names) -> StepPanes {
        let view = side.trace.view(step).map(names.abbreviator());
        let ending = side.trace.ending().filter(|_| step >= side.trace.last()).cloned();
        let result = ending.map(|ending| {
            let value = names.abbreviator()(render::result(&ending, side.trace.at(step)));
            RunResult { ending, steps: step, result: value, agreement: None }
        });
        let has_calls = side.semantics.runs_the_program() && side.trace.at(step).interfaces().calls.is_some();
        let (panes, main) = panes(&view, side.semantics.style, has_calls);
        let chain = view.transition.as_ref().and_then(|_| Chain::at(side, step, &names));
        StepPanes { view, names, panes, main, is_ahead: false, step, chain, result }
    }

    /// Returns whether the step has a cell, or a closure whose name does not say what it captured. `‹INSERT 3›` does
    /// say so. Closures do not count beside a Redex pane, which shows functions with their values substituted.
    pub fn needs_picture(&self) -> bool {
        let is_plain = |closure: &Node| {
            let meaning = closure.title.alias().and_then(|name| self.names.meaning(name));
            !needs_box(closure) || meaning.is_some_and(|meaning| meaning.is_application)
        };
        let has_closures = |picture: &Picture| !(picture.boxes)().closures.iter().all(is_plain);
        let is_needed =
            |picture: &Picture| picture.has_cells || (self.main.kind != PaneKind::Redex && has_closures(picture));
        self.view.picture.as_ref().is_some_and(is_needed)
    }

    pub fn width(&self, pane: Pane, data: &mut RunData, room: Room) -> Need {
        let need = match pane.kind {
            _ if pane.is_wide() => WIDE_PANE,
            PaneKind::Listing(nth, _) if pane.title == self.main.title => StackPane(self.listing(nth)).width(room),
            PaneKind::Listing(nth, _) => self.listing(nth).width(room),
            PaneKind::Picture => {
                self.picture(data, Revealed::All, room).map(|picture| picture.width(room)).unwrap_or_default()
            }
            PaneKind::Calls => CALLS_WIDTH,
            PaneKind::Names => NAMES_WIDTH,
            _ => self.source(data, Revealed::All).width(),
        };
        need.min(Need::exactly(room.width))
    }

    /// The need of the Names pane depends on what the other panes show, so the caller measures it.
    pub fn height(&self, pane: Pane, data: &mut RunData, room: Room, shown: &[Pane]) -> Need {
        let need = match pane.kind {
            PaneKind::Source => Some(self.source(data, Revealed::All).height(room)),
            PaneKind::Listing(nth, Role::Stack) if pane.title == self.main.title => {
                Some(StackPane(self.listing(nth)).height(room))
            }
            PaneKind::Listing(nth, _) => Some(self.listing(self.replacement(nth, shown).unwrap_or(nth)).height(room)),
            PaneKind::Picture => self.picture(data, Revealed::All, room).map(|picture| picture.height(room)),
            PaneKind::Calls => Some(self.calls(data, Revealed::All).height()),
            PaneKind::Redex if let Some(chain) = &self.chain => Some(chain.need(room)),
            PaneKind::Redex => self.redex().map(|redex| redex.need(room)),
            PaneKind::Derivation => self.derivation(data).map(|derivation| derivation.need()),
            PaneKind::Rule if let Some(conclusion) = self.conclusion() => Some(conclusion.need(room)),
            PaneKind::Rule => self.rule(shown).map(|rule| rule.need(room)),
            PaneKind::History => Some(HISTORY_HEIGHT),
            PaneKind::Names => return Need::default(),
        };
        need.unwrap_or_default().max(Need::exactly(1))
    }

    /// The Source and Names panes depend on what the other panes show, so the caller fills them.
    pub fn content(&self, pane: Pane, data: &mut RunData, canvas: &mut Canvas, shown: &[Pane]) -> Content {
        let is_ahead =
            self.is_ahead || matches!(pane.kind, PaneKind::Listing(nth, _) if self.view.listings[nth].is_ahead);
        let content = match pane.kind {
            // The content would give away a prediction.
            _ if is_ahead && canvas.revealed < Revealed::All => {
                Some(Content { lines: vec![canvas.text(" ?", Class::Strong)], ..Content::default() })
            }
            PaneKind::Listing(nth, Role::Stack) if pane.title == self.main.title => {
                Some(StackPane(self.listing(nth)).content(canvas))
            }
            PaneKind::Listing(nth, _) if let Some(other) = self.replacement(nth, shown) => {
                Some(Content { title: Some(self.view.listings[other].title), ..self.listing(other).content(canvas) })
            }
            PaneKind::Listing(nth, _) => Some(self.listing(nth).content(canvas)),
            PaneKind::Picture => {
                self.picture(data, canvas.revealed, canvas.room).map(|picture| picture.content(canvas))
            }
            PaneKind::Calls => Some(self.calls(data, canvas.revealed).content(canvas)),
            PaneKind::Redex if let Some(chain) = &self.chain => Some(chain.content(canvas)),
            PaneKind::Redex => self.redex().map(|redex| redex.content(canvas)),
            // The derivation of a small step contains its result, and so would give away a prediction.
            PaneKind::Derivation if self.view.transition.is_some() && canvas.revealed != Revealed::All => None,
            PaneKind::Derivation => self.derivation(data).map(|derivation| derivation.content(canvas)),
            PaneKind::Rule if let Some(conclusion) = self.conclusion() => Some(conclusion.content(canvas)),
            PaneKind::Rule => self.rule(shown).map(|rule| rule.content(canvas)),
            PaneKind::History => Some(history(canvas, data.side, &self.names)),
            PaneKind::Source | PaneKind::Names => None,
        };
        let content = content.unwrap_or_default();
        let has_rule = shown.iter().any(|pane| pane.kind == PaneKind::Rule);
        match self.conclusion().filter(|_| !has_rule && pane.title == self.main.title) {
            Some(conclusion) => conclusion.added_to(content, canvas),
            None => content,
        }
    }

    pub fn source<'a>(&'a self, data: &'a mut RunData, revealed: Revealed) -> SourcePane<'a> {
        let ending = self.result.as_ref().map(|result| &result.ending);
        let error = ending.and_then(|ending| ending.error.as_ref());
        let mark = match ending.map(|ending| ending.outcome) {
            _ if revealed == Revealed::Nothing => Mark::Anchor,
            _ if ending.is_some_and(|ending| ending.wants_input) => Mark::Focus,
            Some(Outcome::Stuck | Outcome::Error) => Mark::Error,
            _ => Mark::Focus,
        };
        let origin = error.and_then(|error| error.span).or(self.view.origin).map(|span| (span, mark));
        let related = error.iter().flat_map(|error| &error.related).map(|(span, _)| (*span, Mark::Read));
        SourcePane {
            source: data.source,
            highlighter: data.highlighter.as_deref_mut(),
            marks: origin.into_iter().chain(related).collect(),
            annotations: &self.view.annotations,
            breakpoints: data.breakpoints,
        }
    }

    fn picture(&self, data: &RunData, revealed: Revealed, room: Room) -> Option<PicturePane> {
        Some(PicturePane::new(self.view.picture.as_ref()?, data.source, revealed, room.height))
    }

    fn calls<'a>(&'a self, data: &'a mut RunData, revealed: Revealed) -> CallsPane<'a> {
        CallsPane::at(&mut data.side.trace, self.step, &self.names, revealed)
    }

    fn listing(&self, nth: usize) -> ListingPane<'_> {
        ListingPane { listing: &self.view.listings[nth], instance: self.view.rule.as_ref() }
    }

    /// Finds a hidden wide listing to show instead of listing `nth`, while that one is still empty.
    fn replacement(&self, nth: usize, shown: &[Pane]) -> Option<usize> {
        let wide = |pane: &Pane| match pane.kind {
            PaneKind::Listing(nth, _) if pane.is_wide() => Some((nth, self.view.listings[nth].rows.is_empty())),
            _ => None,
        };
        let hidden = self.panes.iter().filter(|pane| shown.iter().all(|other| other.title != pane.title));
        let (other, _) = hidden.filter_map(wide).find(|(_, is_empty)| !is_empty)?;
        shown.iter().filter_map(wide).any(|listing| listing == (nth, true)).then_some(other)
    }

    fn redex(&self) -> Option<Redex<'_>> {
        let transition = self.view.transition.as_ref()?;
        Some(Redex { transition, instance: self.view.rule.as_ref(), is_last: self.result.is_some() })
    }

    fn derivation<'a>(&'a self, data: &'a RunData) -> Option<DerivationPane<'a>> {
        let derivation = self.view.derivation.as_ref()?;
        Some(DerivationPane { derivation, folds: &data.side.folds, style: data.tree_style })
    }

    fn conclusion(&self) -> Option<Conclusion<'_>> {
        self.view.verdict.as_ref().map(Conclusion::OfProof).or(self.result.as_ref().map(Conclusion::OfRun))
    }

    fn rule(&self, shown: &[Pane]) -> Option<RulePane<'_>> {
        let is_hidden = |title| shown.iter().all(|pane| pane.title != title);
        let hidden = self.view.listings.iter().filter(|listing| is_hidden(listing.title));
        let (has_redex, has_picture) = (!is_hidden(Pane::REDEX.title), !is_hidden(Pane::PICTURE.title));
        Some(RulePane {
            view: &self.view,
            instance: self.view.rule.as_ref()?,
            configuration: self.view.transition.as_ref().filter(|_| !has_redex && !has_picture),
            has_labels: has_redex && self.chain.is_none(),
            pictures_environments: has_picture && self.main.has_role(Role::Stack),
            names: &self.names,
            summaries: hidden.filter_map(|listing| listing.summary.as_ref()).collect(),
        })
    }
}

/// Returns all the panes of a view, and its main pane.
fn panes(view: &View, style: Style, has_calls: bool) -> (Vec<Pane>, Pane) {
    let listings = view.listings.iter().enumerate().map(|(nth, listing)| Pane {
        title: listing.title,
        kind: PaneKind::Listing(nth, listing.role),
        is_essential: listing.essential,
    });
    let (wide, narrow): (Vec<_>, Vec<_>) = listings.partition(|pane| pane.is_wide());
    let is_machine = narrow.iter().any(|pane| pane.has_role(Role::Code) && pane.is_essential);
    let stack = narrow.iter().copied().find(|pane| is_machine && pane.has_role(Role::Stack));
    let is_tree = matches!(style, Style::Derivation | Style::Typing);
    let redex = view.transition.as_ref().map(|_| if is_machine { Pane::REDEX.optional() } else { Pane::REDEX });
    let (first, last) =
        if is_tree { (Some(Pane::DERIVATION), None) } else { (redex, Some(Pane::DERIVATION.optional())) };
    let main = stack.or(first).or(wide.last().copied()).unwrap_or(Pane::RULE);
    let top = [Some(Pane::SOURCE), has_calls.then_some(Pane::CALLS), view.picture.as_ref().map(|_| Pane::PICTURE)];
    let top = top.into_iter().flatten().chain(narrow).chain([Pane::NAMES]);
    (top.chain(first).chain(wide).chain([Pane::RULE]).chain(last).chain([Pane::HISTORY]).collect(), main)
}
