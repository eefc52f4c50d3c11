//! One step as the panes see it: which panes it has, what each needs, and what goes in each.

use std::collections::BTreeSet;

use super::calls::CallsPane;
use super::canvas::{Canvas, Content};
use super::chain::Chain;
use super::derivation::DerivationPane;
use super::history::{HISTORY_HEIGHT, history};
use super::legend::NAMES_WIDTH;
use super::listing::ListingPane;
use super::outcome::{Conclusion, Finish};
use super::picture::{PicturePane, says_something};
use super::redex::Redex;
use super::rule::RulePane;
use super::source::SourcePane;
use super::stack::StackPane;
use crate::kernel::naming::Names;
use crate::kernel::semantics::{Node, Outcome, Picture, Role, Style, View};
use crate::kernel::syntax::{Highlighter, Source};
use crate::kernel::text::{Mark, Room};
use crate::render::result;
use crate::tui::layout::{Need, Pane, PaneKind};
use crate::tui::state::{Reveal, Side, TreeStyle};

/// Terms and rules need a long line.
const WIDE_PANE: Need = Need { least: 46, fair: 56, full: 100, pressing: 0 };

/// What is the same at every step.
pub struct Desk<'a> {
    pub source: &'a Source,
    pub highlighter: Option<&'a mut Highlighter>,
    pub breakpoints: &'a BTreeSet<usize>,
    pub side: &'a mut Side,
    pub tree_style: TreeStyle,
}

pub struct Scene {
    /// With names put in.
    pub view: View,
    pub names: Names,
    /// Every pane that means something here, in the order in which they take the focus.
    pub panes: Vec<Pane>,
    /// The pane where the work is.
    pub main: Pane,
    /// Whether it stands beside a semantics of the same computation, whose next step it may have done in part.
    pub is_ahead: bool,
    step: u64,
    /// Takes the place of the single step, where the keys go from stop to stop.
    chain: Option<Chain>,
    finish: Option<Finish>,
}

impl Scene {
    pub fn at(side: &mut Side, step: u64, names: Names) -> Scene {
        let view = side.trace.view(step).map(names.putter());
        let ending = side.trace.ending().filter(|_| step >= side.trace.last()).cloned();
        let finish = ending.map(|ending| {
            let result = names.putter()(result(&ending, side.trace.at(step)));
            Finish { ending, steps: step, result, agreement: None }
        });
        let has_calls = side.semantics.runs_the_program() && side.trace.at(step).calls().is_some();
        let (panes, main) = panes(&view, side.semantics.style, has_calls);
        let chain = view.transition.as_ref().and_then(|_| Chain::at(side, step, &names));
        Scene { view, names, panes, main, is_ahead: false, step, chain, finish }
    }

    /// With what other semantics make of the program, to be said at the last step.
    pub fn agreeing(self, agreement: Option<String>) -> Scene {
        Scene { finish: self.finish.map(|finish| Finish { agreement, ..finish }), ..self }
    }

    /// A run that lacks input is shown as stuck, where nobody can give it any.
    pub fn give_up_on_input(&mut self) {
        self.finish.iter_mut().for_each(|finish| finish.ending.wants_input = false);
    }

    /// Whether there is a cell, or a closure whose name does not say what it holds. `‹INSERT 3›` does say so,
    /// and in a Redex pane each function has its values put in.
    pub fn needs_picture(&self) -> bool {
        let is_plain = |closure: &Node| {
            let meaning = closure.title.alias().and_then(|name| self.names.meaning(name));
            !says_something(closure) || meaning.is_some_and(|meaning| meaning.is_application)
        };
        let has_closures = |picture: &Picture| !(picture.boxes)().closures.iter().all(is_plain);
        let is_needed =
            |picture: &Picture| picture.has_cells || (self.main.kind != PaneKind::Redex && has_closures(picture));
        self.view.picture.as_ref().is_some_and(is_needed)
    }

    pub fn width(&self, pane: Pane, desk: &mut Desk, room: Room) -> Need {
        let need = match pane.kind {
            _ if pane.is_wide() => WIDE_PANE,
            PaneKind::Listing(nth, _) if pane.title == self.main.title => StackPane(self.listing(nth)).width(room),
            PaneKind::Listing(nth, _) => self.listing(nth).width(room),
            PaneKind::Picture => {
                self.picture(desk, Reveal::All, room).map(|picture| picture.width(room)).unwrap_or_default()
            }
            PaneKind::Calls => CallsPane::width(),
            PaneKind::Names => NAMES_WIDTH,
            _ => self.source(desk, Reveal::All).width(),
        };
        need.min(Need::exactly(room.width))
    }

    /// The Names pane's depends on what the others show, and is not counted here.
    pub fn height(&self, pane: Pane, desk: &mut Desk, room: Room, shown: &[Pane]) -> Need {
        let need = match pane.kind {
            PaneKind::Source => Some(self.source(desk, Reveal::All).height(room)),
            PaneKind::Listing(nth, Role::Stack) if pane.title == self.main.title => {
                Some(StackPane(self.listing(nth)).height(room))
            }
            PaneKind::Listing(nth, _) => Some(self.listing(self.stand_in(nth, shown).unwrap_or(nth)).height(room)),
            PaneKind::Picture => self.picture(desk, Reveal::All, room).map(|picture| picture.height(room)),
            PaneKind::Calls => Some(self.calls(desk, Reveal::All).height()),
            PaneKind::Redex if let Some(chain) = &self.chain => Some(chain.need(room)),
            PaneKind::Redex => self.redex().map(|redex| redex.need(room)),
            PaneKind::Derivation => self.derivation(desk).map(|derivation| derivation.need()),
            PaneKind::Rule if let Some(conclusion) = self.conclusion() => Some(conclusion.need(room)),
            PaneKind::Rule => self.rule(shown).map(|rule| rule.need(room)),
            PaneKind::History => Some(HISTORY_HEIGHT),
            PaneKind::Names => return Need::default(),
        };
        need.unwrap_or_default().max(Need::exactly(1))
    }

    /// Source and Names depend on what the others show, and are not filled here.
    pub fn content(&self, pane: Pane, desk: &mut Desk, canvas: &mut Canvas, shown: &[Pane]) -> Content {
        let content = match pane.kind {
            _ if self.is_ahead && canvas.reveal < Reveal::All => Some(canvas.withheld()),
            PaneKind::Listing(nth, _) if self.view.listings[nth].is_ahead && canvas.reveal < Reveal::All => {
                Some(canvas.withheld())
            }
            PaneKind::Listing(nth, Role::Stack) if pane.title == self.main.title => {
                Some(StackPane(self.listing(nth)).content(canvas))
            }
            PaneKind::Listing(nth, _) if let Some(other) = self.stand_in(nth, shown) => {
                Some(Content { title: Some(self.view.listings[other].title), ..self.listing(other).content(canvas) })
            }
            PaneKind::Listing(nth, _) => Some(self.listing(nth).content(canvas)),
            PaneKind::Picture => self.picture(desk, canvas.reveal, canvas.room).map(|picture| picture.content(canvas)),
            PaneKind::Calls => Some(self.calls(desk, canvas.reveal).content(canvas)),
            PaneKind::Redex if let Some(chain) = &self.chain => Some(chain.content(canvas)),
            PaneKind::Redex => self.redex().map(|redex| redex.content(canvas)),
            // The derivation of a small step has its result in it.
            PaneKind::Derivation if self.view.transition.is_some() && canvas.reveal != Reveal::All => None,
            PaneKind::Derivation => self.derivation(desk).map(|derivation| derivation.content(canvas)),
            PaneKind::Rule if let Some(conclusion) = self.conclusion() => Some(conclusion.content(canvas)),
            PaneKind::Rule => self.rule(shown).map(|rule| rule.content(canvas)),
            PaneKind::History => Some(history(canvas, desk.side, &self.names)),
            PaneKind::Source | PaneKind::Names => None,
        };
        let content = content.unwrap_or_default();
        let has_rule = shown.iter().any(|pane| pane.kind == PaneKind::Rule);
        match self.conclusion().filter(|_| !has_rule && pane.title == self.main.title) {
            Some(conclusion) => conclusion.added_to(content, canvas),
            None => content,
        }
    }

    pub fn source<'a>(&'a self, desk: &'a mut Desk, reveal: Reveal) -> SourcePane<'a> {
        let ending = self.finish.as_ref().map(|finish| &finish.ending);
        let error = ending.and_then(|ending| ending.error.as_ref());
        let mark = match ending.map(|ending| ending.outcome) {
            _ if reveal == Reveal::Nothing => Mark::Anchor,
            _ if ending.is_some_and(|ending| ending.wants_input) => Mark::Focus,
            Some(Outcome::Stuck | Outcome::Error) => Mark::Error,
            _ => Mark::Focus,
        };
        let origin = error.and_then(|error| error.span).or(self.view.origin).map(|span| (span, mark));
        let related = error.iter().flat_map(|error| &error.related).map(|(span, _)| (*span, Mark::Read));
        SourcePane {
            source: desk.source,
            highlighter: desk.highlighter.as_deref_mut(),
            marks: origin.into_iter().chain(related).collect(),
            annotations: &self.view.annotations,
            breakpoints: desk.breakpoints,
        }
    }

    fn picture(&self, desk: &Desk, reveal: Reveal, room: Room) -> Option<PicturePane> {
        Some(PicturePane::new(self.view.picture.as_ref()?, desk.source, reveal, room.height))
    }

    fn calls<'a>(&'a self, desk: &'a mut Desk, reveal: Reveal) -> CallsPane<'a> {
        CallsPane::at(&mut desk.side.trace, self.step, &self.names, reveal)
    }

    fn listing(&self, nth: usize) -> ListingPane<'_> {
        ListingPane { listing: &self.view.listings[nth], instance: self.view.rule.as_ref() }
    }

    /// A wide listing that is out of sight takes the place of one that is empty as yet.
    fn stand_in(&self, nth: usize, shown: &[Pane]) -> Option<usize> {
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
        Some(Redex { transition, instance: self.view.rule.as_ref(), is_last: self.finish.is_some() })
    }

    fn derivation<'a>(&'a self, desk: &'a Desk) -> Option<DerivationPane<'a>> {
        Some(DerivationPane {
            derivation: self.view.derivation.as_ref()?,
            folds: &desk.side.folds,
            style: desk.tree_style,
        })
    }

    fn conclusion(&self) -> Option<Conclusion<'_>> {
        self.view.verdict.as_ref().map(Conclusion::OfProof).or(self.finish.as_ref().map(Conclusion::OfRun))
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
            gists: hidden.filter_map(|listing| listing.gist.as_ref()).collect(),
        })
    }
}

/// All of them, and the main one.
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
