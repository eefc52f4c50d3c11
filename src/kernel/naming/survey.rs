//! Looks through the first steps of a run, to find its nameables and to see what happens to its functions.

use rustc_hash::FxHashSet;

use super::brevity::{Site, deserves_name};
use super::identified::Identified;
use crate::kernel::data::{BindingId, Name};
use crate::kernel::semantics::{Binding, Branching, CallLog, Entered, Machine, View};
use crate::kernel::text::{Application, Doc, NameableKind, TermId};

/// The survey reads at most this many views and pieces. It has no time limit, because names must not depend on time.
const MOST_VIEWS: usize = 240;
const MOST_PIECES: usize = 60_000;
/// Bindings and calls cost less than views, so they are followed further.
const MOST_STEPS: u64 = 3_000;
const MOST_BINDINGS: usize = 400;
/// These limits are about as much of one document, one context and one listing as a screen shows.
const PIECES_SHOWN: usize = 500;
const FRAMES_SHOWN: usize = 16;
const ROWS_SHOWN: usize = 6;

#[derive(Default)]
pub struct Survey {
    /// The nameables in order of appearance. One may be listed more than once.
    pub(super) found: Vec<Identified>,
    /// What happens to each function, in order.
    pub(super) events: Vec<(Identified, Event)>,
    /// The names of the rules that the run uses, if it ends before the survey does.
    pub rules_used: Option<FxHashSet<String>>,
    seen: FxHashSet<(NameableKind, TermId, BindingId)>,
    pieces: usize,
}

pub(super) enum Event {
    /// A `let` binds this variable to the function.
    Bound(Name),
    /// The function is passed as this parameter.
    Received(Name),
    /// The function is the result of an application that began at the step `entered`.
    Returned { application: Application, entered: u64 },
}

impl Survey {
    pub fn of(start: &dyn Machine) -> Survey {
        let mut survey = Survey::default();
        survey.read_views(start);
        survey.follow_calls(start);
        survey
    }

    fn read_views(&mut self, start: &dyn Machine) {
        let (mut machine, mut rules) = (dyn_clone::clone_box(start), FxHashSet::default());
        for _ in 0..MOST_VIEWS {
            let view = machine.view();
            rules.extend(view.rule.iter().map(|instance| instance.rule.name.to_string()));
            new_documents(view).into_iter().for_each(|doc| self.visit(doc));
            if self.pieces > MOST_PIECES {
                return;
            }
            if let Err(ending) = machine.step() {
                rules.extend(ending.rule.map(|rule| rule.name.to_string()));
                self.rules_used = (!ending.wants_input && start.fork().is_none()).then_some(rules);
                return;
            }
        }
    }

    fn follow_calls(&mut self, start: &dyn Machine) {
        let (mut log, mut timeline) = (CallLog::new(start, 0), Vec::new());
        while log.step() < MOST_STEPS
            && timeline.len() < MOST_BINDINGS
            && let Some(binding) = log.advance()
        {
            timeline.extend(match binding {
                Some(Binding::Let(variable, value)) => Some((log.step(), value, Event::Bound(variable))),
                Some(Binding::Argument(Entered { application, parameter: Some(parameter), .. })) => {
                    Some((log.step(), application.argument.doc(), Event::Received(parameter)))
                }
                _ => None,
            });
        }
        // Of the calls that finish at one step, the innermost comes first.
        timeline.extend(log.applications().iter().rev().filter_map(|logged| {
            let event = Event::Returned { application: logged.entered.application.clone(), entered: logged.step };
            Some((logged.left?, logged.result.clone()?, event))
        }));
        timeline.sort_by_key(|(step, ..)| *step);
        for (_, value, event) in timeline {
            if let Some(function) = value.as_function().as_ref().and_then(Identified::of) {
                self.record(&function);
                self.events.push((function, event));
            }
        }
    }

    /// Returns whether the term may be new.
    fn record(&mut self, term: &Identified) -> bool {
        let identity = &term.about.identity;
        let is_new = self.seen.insert((term.kind, identity.clone(), term.about.unused_bindings));
        let may_be_new = is_new || *identity == TermId::Text;
        self.found.extend(may_be_new.then(|| term.clone()));
        may_be_new
    }

    fn visit(&mut self, doc: Doc) {
        let mut pending = vec![(doc, Site::Term)];
        for _ in 0..PIECES_SHOWN {
            let Some((doc, site)) = pending.pop() else { return };
            self.pieces += 1;
            let within = |doc| (doc, site);
            match doc {
                Doc::Row(parts) => {
                    pending.extend(parts.iter().rev().filter(|part| !part.is_leaf()).cloned().map(within))
                }
                Doc::Marked(_, inner) | Doc::Tied(_, inner) | Doc::Shorthand(inner, _) => {
                    pending.push(within(Doc::clone(&inner)))
                }
                Doc::Spine(_, unfold) => pending.push(within(unfold())),
                Doc::Frames(depth, under) => pending.push(within(under(depth.min(FRAMES_SHOWN)))),
                Doc::Nameable(nameable, _)
                    if deserves_name(&*nameable, site)
                        && let Some(term) = Identified::of(&nameable) =>
                {
                    // The nameables inside a definition are numbered after all those that are on the screen.
                    if self.record(&term) && site == Site::Term {
                        pending.insert(0, (nameable.definition().doc(), Site::Definition));
                    }
                }
                other => pending.extend(other.unfolded().map(within)),
            }
        }
    }
}

/// The documents of a view that may be new at its step.
fn new_documents(view: View) -> Vec<Doc> {
    let mut docs = Vec::new();
    match (view.transition, view.derivation) {
        (Some(transition), _) => docs.extend([transition.before].into_iter().chain(transition.after)),
        (None, Some(derivation)) => {
            let goal = (derivation.below)(0);
            docs.push(goal.judgement);
            docs.extend(goal.premises.iter().next_back().map(|last| last.judgement));
        }
        (None, None) => {}
    }
    if let Some(instance) = view.rule {
        docs.extend(instance.letters().into_iter().filter_map(|letter| Some(letter.value.as_ref()?.doc())));
        docs.extend(instance.workings);
    }
    for listing in view.listings {
        let near = listing.focus.unwrap_or(0)..listing.rows.len();
        docs.extend(near.take(ROWS_SHOWN).map(|row| listing.rows.get(row).doc));
    }
    docs
}
