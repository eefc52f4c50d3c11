//! Builds S⟦S⟧ by the notes' equations, as a term made of `id`, updates, `∘`, `cond` and `FIX`.

use std::rc::Rc;

use crate::kernel::data::{Name, Slot, deep};
use crate::kernel::syntax::{Id, Tree};
use crate::lang::while_::formula::Formula;
use crate::lang::while_::syntax::{Stm, While, only_operational};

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
    Bottom,
    /// `for x := a₁ to a₂ do S`, with its `Turns`.
    ForTo([Formula; 2], Id),
    /// `turns(x, n₁, n₂, g)`. The bounds are known only when it is applied, so the `Application` holds them.
    Turns(Name, Slot, Formula, Id),
}

pub struct Meanings {
    pub program: Rc<While>,
    pub tree: Tree<Meaning>,
    /// The equation of each statement. A statement comes before its parts, and the whole program is first.
    pub equations: Vec<Equation>,
    /// The statement that each meaning came from.
    origins: Vec<Id>,
}

#[derive(Clone, Copy)]
pub struct Equation {
    pub statement: Id,
    pub meaning: Id,
    /// The number of equations for this statement and everything inside it.
    pub size: usize,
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
        self.equations.push(Equation { statement: id, meaning: id, size: 1 });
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
            // Each of these loops means the same as its unfolding.
            Stm::Repeat(..) | Stm::DoWhile(..) | Stm::For(..) => of(&program.tree.unfolding(id)),
            // S⟦for x := a₁ to a₂ do S⟧s = turns(x, A⟦a₁⟧s, A⟦a₂⟧s, S⟦S⟧) s
            Stm::ForTo(x, slot, bounds @ [a1, _], s) => {
                let body = of(s);
                let turns = self.add(Meaning::Turns(*x, *slot, a1.clone(), body), id);
                self.add(Meaning::ForTo(bounds.clone(), turns), id)
            }
            // S⟦abort⟧ = ⊥
            Stm::Abort => self.add(Meaning::Bottom, id),
            // S⟦assert b⟧ = cond(B⟦b⟧, id, ⊥), and S⟦assert b before S⟧ = cond(B⟦b⟧, S⟦S⟧, ⊥)
            Stm::Assert(b, s) => {
                let holds = s.as_ref().map(of).unwrap_or_else(|| self.add(Meaning::Identity, id));
                let fails = self.add(Meaning::Bottom, id);
                self.add(Meaning::Cond(b.clone(), holds, fails), id)
            }
            Stm::Or(..) | only_operational!() => unreachable!("`denotational` refuses this construct"),
        };
        self.equations[position] = Equation { statement: id, meaning, size: self.equations.len() - position };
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
        self.equations[0].meaning
    }
}
