//! Looks through the first steps of a run, so that what a lecture meets is numbered from 1.

use super::Glossary;
use super::brevity::{Setting, deserves_name};
use crate::semantics::{Machine, View};
use crate::text::Doc;

/// The survey ends at so many steps or so many pieces. Time is no measure, since the names would depend on it.
const MOST_STEPS: usize = 240;
const MOST_PIECES: usize = 60_000;
/// About as much of one document, one context and one listing as a screen shows.
const PIECES_SHOWN: usize = 500;
const FRAMES_SHOWN: usize = 16;
const ROWS_SHOWN: usize = 6;

impl Glossary {
    pub fn surveying(self, start: &dyn Machine) -> Glossary {
        let (mut survey, mut machine) = (Survey { glossary: self, pieces: 0 }, dyn_clone::clone_box(start));
        for _ in 0..MOST_STEPS {
            shown(machine.view()).into_iter().for_each(|doc| survey.visit(doc));
            if survey.pieces > MOST_PIECES || machine.step().is_err() {
                break;
            }
        }
        survey.glossary
    }
}

struct Survey {
    glossary: Glossary,
    pieces: usize,
}

impl Survey {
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
                Doc::Marked(_, inner) | Doc::Tied(_, inner) => pending.push(within(Doc::clone(&inner))),
                Doc::Spine(_, unfold) => pending.push(within(unfold())),
                Doc::Context(depth, under) => pending.push(within(under(depth.min(FRAMES_SHOWN)))),
                Doc::Thing(thing, _)
                    if deserves_name(&*thing, setting)
                        && let Some(about) = thing.about() =>
                {
                    // What a definition holds comes after all that is in sight.
                    if self.glossary.meet(&*thing, &about.identity) && setting == Setting::Term {
                        pending.insert(0, (thing.definition().doc(), Setting::Definition));
                    }
                }
                other => pending.extend(other.unfolded().map(within)),
            }
        }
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
