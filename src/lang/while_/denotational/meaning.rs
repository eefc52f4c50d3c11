//! S⟦S⟧, built by the notes' equations from `id`, updates, `∘`, `cond` and `FIX`, and applied to a state.

use std::rc::Rc;

use crate::kernel::data::{Int, Name, Slot, Stack, deep};
use crate::kernel::semantics::{Rule, Step};
use crate::kernel::syntax::{Id, Tree};
use crate::lang::while_::formula::Formula;
use crate::lang::while_::halt::{For, Halt};
use crate::lang::while_::rules::*;
use crate::lang::while_::syntax::{State, Stm, While};

/// A partial function from states to states.
pub enum Meaning {
    Identity,
    Update(Name, Slot, Formula),
    /// `g₂ ∘ g₁`
    Compose(Id, Id),
    Cond(Formula, Id, Id),
    /// `FIX F`, with the body of F.
    Fix(Id),
    /// F's parameter `g`, with the `FIX` that it belongs to.
    G(Id),
    /// `⊥`
    Nowhere,
    /// `for x := a₁ to a₂ do S`, with its `Turns`.
    Count([Formula; 2], Id),
    /// `turns(x, n₁, n₂, g)`. The application has the bounds.
    Turns(Name, Slot, Formula, Id),
}

pub struct Meanings {
    pub program: Rc<While>,
    pub tree: Tree<Meaning>,
    /// The statements, each before its parts, with their meanings and the number of statements in them.
    pub equations: Vec<(Id, Id, usize)>,
    /// The statement that each meaning came from.
    origins: Vec<Id>,
}

impl Meanings {
    pub fn new(program: &Rc<While>, root: Id) -> Meanings {
        let mut meanings =
            Meanings { program: program.clone(), tree: Tree::new(), equations: Vec::new(), origins: Vec::new() };
        meanings.of(program, root);
        meanings
    }

    fn of(&mut self, program: &While, id: Id) -> Id {
        let position = self.equations.len();
        self.equations.push((id, id, 1));
        let mut of = |part: &Id| deep(|| self.of(program, *part));
        let meaning = match &program.tree[id] {
            // S⟦x := a⟧s = s[x ↦ A⟦a⟧s]
            Stm::Assign(x, slot, a) => self.add(Meaning::Update(*x, *slot, a.clone()), id),
            // S⟦skip⟧ = id
            Stm::Skip => self.add(Meaning::Identity, id),
            // S⟦S₁; S₂⟧ = S⟦S₂⟧ ∘ S⟦S₁⟧
            Stm::Seq(s1, s2) => {
                let (g1, g2) = (of(s1), of(s2));
                self.add(Meaning::Compose(g2, g1), id)
            }
            // S⟦if b then S₁ else S₂⟧ = cond(B⟦b⟧, S⟦S₁⟧, S⟦S₂⟧)
            Stm::If(b, s1, s2) => {
                let (g1, g2) = (of(s1), of(s2));
                self.add(Meaning::Cond(b.clone(), g1, g2), id)
            }
            // S⟦while b do S⟧ = FIX F, where F g = cond(B⟦b⟧, g ∘ S⟦S⟧, id)
            Stm::While(b, s) => {
                let (body, fix) = (of(s), self.add(Meaning::Identity, id));
                let (g, identity) = (self.add(Meaning::G(fix), id), self.add(Meaning::Identity, id));
                let turn = self.add(Meaning::Compose(g, body), id);
                self.tree[fix] = Meaning::Fix(self.add(Meaning::Cond(b.clone(), turn, identity), id));
                fix
            }
            Stm::Repeat(..) | Stm::DoWhile(..) | Stm::For(..) => of(&program.tree.unfolding(id)),
            // S⟦for x := a₁ to a₂ do S⟧s = turns(x, A⟦a₁⟧s, A⟦a₂⟧s, S⟦S⟧) s
            Stm::ForTo(x, slot, bounds @ [a1, _], s) => {
                let body = of(s);
                let turns = self.add(Meaning::Turns(*x, *slot, a1.clone(), body), id);
                self.add(Meaning::Count(bounds.clone(), turns), id)
            }
            // S⟦abort⟧ = ⊥
            Stm::Abort => self.add(Meaning::Nowhere, id),
            // S⟦assert b before S⟧ = cond(B⟦b⟧, S⟦S⟧, ⊥)
            Stm::Assert(b, s) => {
                let holds = s.as_ref().map(of).unwrap_or_else(|| self.add(Meaning::Identity, id));
                let fails = self.add(Meaning::Nowhere, id);
                self.add(Meaning::Cond(b.clone(), holds, fails), id)
            }
            _ => unreachable!("the rest have no denotational semantics"),
        };
        self.equations[position] = (id, meaning, self.equations.len() - position);
        meaning
    }

    fn add(&mut self, meaning: Meaning, statement: Id) -> Id {
        self.origins.push(statement);
        self.tree.add(meaning, self.program.head(statement))
    }

    pub fn origin(&self, meaning: Id) -> Id {
        self.origins[meaning.position()]
    }

    pub fn whole(&self) -> Id {
        self.equations[0].1
    }
}

/// A meaning being applied to a state.
#[derive(Clone)]
pub struct Application {
    /// The functions still to apply, the next on top, each with how often its own `FIX` has been unfolded.
    pub pending: Stack<(Id, u64)>,
    pub state: State,
    /// Those of each `Turns` among them.
    pub bounds: Stack<[Int; 2]>,
    /// The least n for which Fⁿ⊥ in place of every `FIX F` would have come this far.
    pub approximant: u64,
}

impl Application {
    pub fn new(meaning: Id, state: State) -> Application {
        Application { pending: [(meaning, 0)].into_iter().collect(), state, bounds: Stack::new(), approximant: 0 }
    }

    /// The `FIX` that the next step unfolds, and for which time.
    #[inline(always)]
    pub fn unfolds(&self, meanings: &Meanings) -> Option<(Id, u64)> {
        let (next, n) = *self.pending.peek(0)?;
        match meanings.tree[next] {
            Meaning::Fix(_) => Some((next, 1)),
            Meaning::G(fix) => Some((fix, n + 1)),
            _ => None,
        }
    }

    /// Uses one equation, and says which. `None` once nothing is left to apply.
    #[inline(always)]
    pub fn step(&mut self, meanings: &Meanings) -> Step<Option<&'static Rule>> {
        let Some(top) = self.pending.expose(1).last_mut() else { return Ok(None) };
        let (g, n) = *top;
        Ok(Some(match &meanings.tree[g] {
            Meaning::Identity => {
                self.pending.pop();
                ID
            }
            Meaning::Update(_, x, a) => {
                self.state.set(*x, For(ASS_DS, &self.state).number(a)?);
                self.pending.pop();
                ASS_DS
            }
            Meaning::Compose(g2, g1) => {
                top.0 = *g2;
                self.pending.push((*g1, n));
                COMPOSE
            }
            Meaning::Cond(p, g1, g2) => {
                top.0 = if For(COND, &self.state).truth(p)? { *g1 } else { *g2 };
                COND
            }
            Meaning::Fix(body) => {
                (*top, self.approximant) = ((*body, 1), self.approximant.max(1));
                FIX
            }
            Meaning::G(fix) => {
                let Meaning::Fix(body) = meanings.tree[*fix] else { unreachable!("g belongs to a FIX") };
                (*top, self.approximant) = ((body, n + 1), self.approximant.max(n + 1));
                FIX
            }
            Meaning::Nowhere => return Err(Halt::on_purpose(&meanings.program, meanings.origin(g), None).into()),
            Meaning::Count(bounds, turns) => {
                self.bounds.push(For(FOR_TO_DS, &self.state).bounds(bounds)?);
                top.0 = *turns;
                FOR_TO_DS
            }
            Meaning::Turns(_, x, written, body) => {
                let bounds = self.bounds.expose(1).last_mut().expect("its `Count` came first");
                let Some(later) = For(TURN, &self.state).later_turns(bounds, written)? else {
                    _ = (self.bounds.pop(), self.pending.pop());
                    return Ok(Some(NO_TURN));
                };
                let [n1, _] = std::mem::replace(bounds, later);
                self.state.set(*x, n1);
                self.pending.push((*body, n));
                TURN
            }
        }))
    }
}
