//! Looks through the first steps of a run, to find the things that a lecture will meet.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::brevity::{Setting, deserves_name};
use crate::kernel::data::{BindingId, Name};
use crate::kernel::semantics::{Binding, Branching, CallLog, Entered, Machine, View};
use crate::kernel::text::{About, Application, Doc, Identity, Nameable, NameableKind};

/// The views are read for so many steps or so many pieces. Time is no measure, since the names would depend on it.
const MOST_VIEWS: usize = 240;
const MOST_PIECES: usize = 60_000;
/// Bindings and calls cost less than views, so they are followed further.
const MOST_STEPS: u64 = 3_000;
const MOST_BINDINGS: usize = 400;
/// About as much of one document, one context and one listing as a screen shows.
const PIECES_SHOWN: usize = 500;
const FRAMES_SHOWN: usize = 16;
const ROWS_SHOWN: usize = 6;

#[derive(Default)]
pub struct Survey {
    /// In order of appearance. A thing may be in it more than once.
    pub(super) sightings: Vec<Sighting>,
    /// What happens to functions, in order.
    pub(super) events: Vec<(Sighting, Event)>,
    /// The names of the rules that the run uses, if it ends before the survey does.
    pub rules_used: Option<FxHashSet<String>>,
    seen: FxHashSet<(NameableKind, Identity, BindingId)>,
    pieces: usize,
}

#[derive(Clone)]
pub(super) struct Sighting {
    pub thing: Rc<dyn Nameable>,
    pub about: Rc<About>,
}

pub(super) enum Event {
    /// A `let` binds this variable to it.
    Bound(Name),
    /// It is passed for this parameter.
    Received(Name),
    /// It is the result of an application that was `entered` at that step.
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
            shown(view).into_iter().for_each(|doc| self.visit(doc));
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
            if let Some(sighting) = value.as_function().and_then(Sighting::of) {
                self.meet(&sighting);
                self.events.push((sighting, event));
            }
        }
    }

    /// Gives whether it may be new.
    fn meet(&mut self, sighting: &Sighting) -> bool {
        let About { identity, unused_bindings, .. } = &*sighting.about;
        let is_new = self.seen.insert((sighting.thing.kind(), identity.clone(), *unused_bindings))
            || *identity == Identity::Text;
        self.sightings.extend(is_new.then(|| sighting.clone()));
        is_new
    }

    fn visit(&mut self, doc: Doc) {
        let mut pending = vec![(doc, Setting::Term)];
        for _ in 0..PIECES_SHOWN {
            let Some((doc, setting)) = pending.pop() else { return };
            self.pieces += 1;
            let within = |doc| (doc, setting);
            match doc {
                Doc::Row(parts) => {
                    pending.extend(parts.iter().rev().filter(|part| !part.is_leaf()).cloned().map(within))
                }
                Doc::Marked(_, inner) | Doc::Tied(_, inner) | Doc::Shorthand(inner, _) => {
                    pending.push(within(Doc::clone(&inner)))
                }
                Doc::Spine(_, unfold) => pending.push(within(unfold())),
                Doc::Frames(depth, under) => pending.push(within(under(depth.min(FRAMES_SHOWN)))),
                Doc::Nameable(thing, _)
                    if deserves_name(&*thing, setting)
                        && let Some(sighting) = Sighting::of(thing.clone()) =>
                {
                    // What a definition holds comes after all that is in sight.
                    if self.meet(&sighting) && setting == Setting::Term {
                        pending.insert(0, (thing.definition().doc(), Setting::Definition));
                    }
                }
                other => pending.extend(other.unfolded().map(within)),
            }
        }
    }
}

impl Sighting {
    fn of(thing: Rc<dyn Nameable>) -> Option<Sighting> {
        Some(Sighting { about: Rc::new(thing.about()?), thing })
    }
}

/// What a view has that is new at its step.
fn shown(view: View) -> Vec<Doc> {
    let mut docs = Vec::new();
    match (view.transition, view.derivation) {
        (Some(transition), _) => docs.extend([transition.before].into_iter().chain(transition.after)),
        (None, Some(derivation)) => {
            let goal = (derivation.below)(0);
            docs.extend(
                [goal.judgement].into_iter().chain(goal.premises.iter().next_back().map(|last| last.judgement)),
            );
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
