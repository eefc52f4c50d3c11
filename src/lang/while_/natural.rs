//! ⟨S, s⟩ → s′

use std::rc::Rc;

use super::print;
use super::rules::*;
use super::sos::{store_listing, stuck};
use super::syntax::{State, Stm, While};
use crate::data::{Name, Stack};
use crate::semantics::{Configuration, Detail, Ending, Goals, Letters, Next, Probe, Rules, Scene, Step, View};
use crate::syntax::{Id, Span};
use crate::text::{About, Doc, Identity, Kind, Phrase, doc};

#[derive(Clone)]
pub struct Natural {
    program: Rc<While>,
    /// The state that the next statement starts in. Every rule hands on the state that it was last given.
    current: State,
    /// Each state so far and the variable set to make it, if they are kept. Goals and answers are positions in this.
    states: Option<Stack<(State, Option<Name>)>>,
    newest: usize,
    /// How many steps the structural semantics would have taken by now.
    progress: u64,
}

/// With more variables than this, each state is also given as a change to the one before.
const MOST_SPELT_OUT: usize = 4;

/// The n of sₙ.
type Named = usize;

pub fn start(program: &Rc<While>, root: Id, detail: Detail) -> Goals<Natural> {
    let states = (detail == Detail::Full).then(|| [(program.store.clone(), None)].into_iter().collect());
    Goals::new(
        Natural { program: program.clone(), current: program.store.clone(), states, newest: 0, progress: 0 },
        (root, 0),
        detail,
    )
}

impl Rules for Natural {
    type Goal = (Id, Named);
    type Answer = Named;

    #[inline(always)]
    fn next(&mut self, &(id, s): &(Id, Named), results: &[Named]) -> Step<Next<Self>> {
        let (next, steps) = match (&self.program.tree[id], results) {
            (Stm::Assign(name, x, a), _) => {
                self.current.set(*x, a.number(&self.current).map_err(|fault| stuck(fault, ASS_NS, a))?);
                self.states.iter_mut().for_each(|states| states.push((self.current.clone(), Some(*name))));
                self.newest += 1;
                (Next::Conclude(ASS_NS, self.newest), 1)
            }
            (Stm::Skip, _) => (Next::Conclude(SKIP_NS, s), 1),
            (Stm::Seq(s1, _), []) => (Next::Premise(COMP_NS, (*s1, s)), 0),
            (Stm::Seq(_, s2), [between, ..]) => (Next::Last(COMP_NS, (*s2, *between)), 0),
            (Stm::If(b, s1, s2), _) => match b.truth(&self.current).map_err(|fault| stuck(fault, IF_TT_NS, b))? {
                true => (Next::Last(IF_TT_NS, (*s1, s)), 1),
                false => (Next::Last(IF_FF_NS, (*s2, s)), 1),
            },
            (Stm::While(b, body), []) => match b.truth(&self.current).map_err(|fault| stuck(fault, WHILE_TT_NS, b))? {
                true => (Next::Premise(WHILE_TT_NS, (*body, s)), 2),
                false => (Next::Conclude(WHILE_FF_NS, s), 3),
            },
            (Stm::While(..), [between, ..]) => (Next::Last(WHILE_TT_NS, (id, *between)), 0),
        };
        self.progress += steps;
        Ok(next)
    }

    fn finish(&mut self, _: &Self::Goal, _: &Named) -> Step {
        Err(Ending::done(None))
    }

    fn judgement(&self, (id, s): &Self::Goal, result: Option<&Named>) -> Doc {
        let result = result.map_or("?".into(), |result| self.print(*result).doc());
        doc![
            Doc::angled([print::statement(&self.program, *id).looked_into().doc(), self.print(*s).doc()]),
            " → ",
            result
        ]
    }

    fn result(&self, _: &Self::Goal, s: &Named) -> Option<Doc> {
        Some(self.print(*s).doc())
    }

    fn side_condition(&self, Scene { goal: (id, s), .. }: Scene<Self>) -> Option<Doc> {
        let (Stm::If(b, ..) | Stm::While(b, _)) = &self.program.tree[*id] else { return None };
        let truth = if b.truth(self.state(*s)).ok()? { "tt" } else { "ff" };
        Some(doc!["B⟦", print::formula(b).doc(), "⟧", self.print(*s).doc(), " = ", Doc::constant(truth)])
    }

    fn letters(&self, scene: Scene<Self>, next: &Next<Self>) -> Letters {
        let (Scene { goal: (id, s), answers, .. }, mut letters) = (scene, Letters::default());
        letters.set_each(print::letters(&self.program.tree[*id]), print::parts(&self.program, *id));
        let found = answers.iter().chain(next.answer().filter(|_| !answers.is_empty()));
        letters.set_each("s s′ s″", [s].into_iter().chain(found).map(|s| self.print(*s)));
        letters
    }

    fn origin(&self, (id, _): &Self::Goal) -> Span {
        self.program.tree.span(*id)
    }

    fn configuration(&self, scene: Scene<Self>) -> Configuration {
        let term = scene.answer.is_none().then(|| print::statement(&self.program, scene.goal.0).doc());
        Configuration::with_store(term, print::cells(&self.current))
    }

    fn furnish(&self, scene: Scene<Self>, view: &mut View) {
        let Scene { goal: (id, s), answers, answer } = scene;
        let statement = (answers.is_empty() && answer.is_none()).then(|| &self.program.tree[*id]);
        if let (Some(instance), Some(Stm::Assign(_, _, e) | Stm::If(e, ..) | Stm::While(e, _))) =
            (&mut view.rule, statement)
        {
            instance.workings.push(print::working(e, &self.current, self.print(*s).doc()));
            if let (Some(Stm::Assign(x, ..)), (after, _)) = (statement, scene.ahead(self)) {
                let update = update(self.print(*s), *x, &after.current);
                instance.workings.extend(update.map(|update| doc![update, " = ", after.print(after.newest).doc()]));
            }
        }
        view.listings = vec![store_listing(statement, &self.current).optional()];
    }

    fn value_of(&self, _: Scene<Self>, name: Name) -> Option<Doc> {
        self.current.find(name).map(Doc::from)
    }

    fn probe(&self, scene: Scene<Self>, probe: &mut Probe) {
        probe.progress = self.progress;
        probe.loops = probe.origin.is_some() && matches!(self.program.tree[scene.goal.0], Stm::While(..));
    }
}

impl Natural {
    fn state(&self, s: Named) -> &State {
        self.states.as_ref().filter(|states| s < states.len()).map_or(&self.current, |states| &states.get(s).0)
    }

    fn print(&self, s: Named) -> Phrase {
        let before = self.change(s).map(|(x, before)| (x, before.clone()));
        state_phrase(s, self.state(s), before.filter(|_| self.current.len() > MOST_SPELT_OUT))
    }

    /// The variable that was set to make a state, and the state before that.
    fn change(&self, s: Named) -> Option<(Name, &State)> {
        let (_, set) = self.states.as_ref()?.get(s);
        Some(((*set)?, self.state(s.checked_sub(1)?)))
    }
}

fn state_phrase(s: Named, state: &State, change: Option<(Name, State)>) -> Phrase {
    type Subject = (Named, State, Option<(Name, State)>);
    let about = |(s, state, change): &Subject| {
        let update = change.as_ref().and_then(|(x, before)| update(state_phrase(s - 1, before, None), *x, state));
        Some(About { update, ..Identity::Numbered(*s as u64).into() })
    };
    let definition = |(_, state, _): &Subject| Phrase::atom(Doc::bindings("{", print::cells(state), "}"));
    Phrase::thing(Kind::State, (s, state.clone(), change), definition, about)
}

/// `s₁[x ↦ 2]`
fn update(before: Phrase, x: Name, after: &State) -> Option<Doc> {
    Some(doc![before.doc(), "[", x, " ↦ ", after.find(x)?, "]"])
}
