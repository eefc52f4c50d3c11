//! ⟨e, σ⟩ → ⟨e′, σ′⟩

mod arithmetic;
mod calls;
mod coursework;
mod frames;
pub mod rules;
mod view;

use std::rc::Rc;

use self::arithmetic::Arithmetic;
use self::frames::{Frame, Redex, Term, refocus};
use self::rules::*;
use super::functions::takes_last_argument;
use super::syntax::{Expr, L2, Value};
use crate::kernel::data::{ArithmeticError, BindingId, Channels, Digest, Env, LineEnds, Name, Op, Stack, Store, mix};
use crate::kernel::semantics::{
    Branching, Calls, Configuration, Cycles, Inspect, Machine, Probe, Rule, Scope, Step, View,
};
use crate::kernel::syntax::{Id, Tree};
use crate::kernel::text::{Doc, Notation};
use crate::lang::am::{Due, Leader};

const FRAMES_SUMMED: usize = 32;

#[derive(Clone)]
pub struct SmallStep {
    pub program: Rc<L2>,
    pub frames: Stack<Frame>,
    /// The construct that the redex is an instance of.
    pub at: Id,
    pub redex: Redex,
    pub store: Store<Value>,
    pub channels: Channels,
    /// The machine in step counts its bindings alike, so that the two call a function by one name.
    pub latest: BindingId,
}

/// Why no rule applies.
pub enum Stuck {
    Operands,
    Arithmetic(ArithmeticError),
    NoInput,
}

/// The computation rules of the notes.
#[inline(always)]
fn contract(
    tree: &Tree<Expr>,
    at: Id,
    redex: &Redex,
    store: &mut Store<Value>,
    latest: &mut BindingId,
) -> Result<(&'static Rule, Term), Stuck> {
    let operator = |op: &Op| rules::for_operator(*op, &OPERATORS, &MORE_OPERATORS);
    Ok(match (redex, &tree[at]) {
        // ⟨n₁ op n₂, σ⟩ → ⟨n, σ⟩
        (Redex::Op(op, Value::Int(n1), Value::Int(n2)), _) if !op.is_logical() => {
            (operator(op), Term::Value(op.on_integers(n1, n2).map_err(Stuck::Arithmetic)?.into()))
        }
        (Redex::Op(op, Value::Bool(b1), Value::Bool(b2)), _) if op.is_logical() => {
            (operator(op), Term::Value(Value::Bool(op.on_booleans(*b1, *b2))))
        }
        (Redex::Not(Value::Bool(b)), _) => (NOT1, Term::Value(Value::Bool(!b))),
        // ⟨if true then e₂ else e₃, σ⟩ → ⟨e₂, σ⟩
        (Redex::If(Value::Bool(true), s), Expr::If(_, e2, _)) => (IF1, Term::Expr(*e2, s.clone())),
        // ⟨if false then e₂ else e₃, σ⟩ → ⟨e₃, σ⟩
        (Redex::If(Value::Bool(false), s), Expr::If(_, _, e3)) => (IF2, Term::Expr(*e3, s.clone())),
        // ⟨skip; e₂, σ⟩ → ⟨e₂, σ⟩
        (Redex::Seq(Value::Skip, s), Expr::Seq(_, e2)) => (SEQ1, Term::Expr(*e2, s.clone())),
        // ⟨l := n, σ⟩ → ⟨skip, σ[l ↦ n]⟩
        (Redex::Assign(Value::Loc(l), Value::Int(n)), _) if store.get(*l).is_some() => {
            store.set_with(*l, || Value::Int(n.clone()));
            (ATR1, Term::Value(Value::Skip))
        }
        // ⟨l := v, σ⟩ → ⟨skip, σ[l ↦ v]⟩, with references
        (Redex::Assign(Value::Loc(l), v), _) if store.get(*l).is_some_and(|old| old.may_become(v)) => {
            store.set(*l, v.clone());
            (ATR1, Term::Value(Value::Skip))
        }
        // ⟨!l, σ⟩ → ⟨σ(l), σ⟩
        (Redex::Deref(Value::Loc(l)), _) if let Some(v) = store.get(*l) => (DEREF, Term::Value(v.clone())),
        // ⟨new v, σ⟩ → ⟨l, σ[l ↦ v]⟩
        (Redex::New(v), _) => (NEW1, Term::Value(Value::Loc(store.allocate(v.clone())))),
        // ⟨while e₁ do e₂, σ⟩ → ⟨if e₁ then (e₂; while e₁ do e₂) else skip, σ⟩
        (Redex::While(s), _) => (WHILE, Term::Expr(tree.unfolding(at), s.clone())),
        // ⟨(fn x:T ⇒ e) v, σ⟩ → ⟨{v/x}e, σ⟩
        (Redex::App(Value::Fn(function, s), v), _) if let Expr::Fn(x, _, e) = tree[*function] => {
            (BETA, Term::Expr(e, s.bind_at(latest.advance(), x, v.clone())))
        }
        // ⟨let x:T = v in e₂ end, σ⟩ → ⟨{v/x}e₂, σ⟩
        (Redex::Let(v, s), Expr::Let(x, _, _, e2)) => {
            (LET1, Term::Expr(*e2, s.bind_at(latest.advance(), *x, v.clone())))
        }
        // ⟨let rec f = (fn y ⇒ e₁) in e₂ end, σ⟩ → ⟨{(fn y ⇒ let rec f = (fn y ⇒ e₁) in e₁ end)/f}e₂, σ⟩
        (Redex::LetRec(s), Expr::LetRec { name: f, body: e2, is_unfolded, .. }) => {
            // The function binds y again, so it need not keep the caller's, which would pile up.
            let (kept, binding_id) = if *is_unfolded { (s.older(), latest.twin()) } else { (s, latest.advance()) };
            (LETREC, Term::Expr(*e2, s.bind_at(binding_id, *f, Value::Fn(tree.unfolding(at), kept.clone()))))
        }
        _ => return Err(Stuck::Operands),
    })
}

impl SmallStep {
    pub fn new(program: &Rc<L2>) -> SmallStep {
        let (mut frames, store, channels) =
            (Stack::new(), program.store.clone(), Channels::new(&program.settings.input, LineEnds::EveryItem));
        let arithmetic = &mut Arithmetic { tree: &program.tree, store: &store, spare: 0 };
        let (at, redex) = refocus(&mut frames, Term::Expr(program.root, Env::new()), arithmetic);
        SmallStep { program: program.clone(), frames, at, redex, store, channels, latest: BindingId::NONE }
    }

    /// Does what the redex does to the store and the channels, and gives what takes its place.
    fn reduce(&mut self) -> Result<(&'static Rule, Term), Stuck> {
        contract(&self.program.tree, self.at, &self.redex, &mut self.store, &mut self.latest)
            .or_else(|stuck| self.contract_coursework(stuck))
    }

    /// Kept apart, so that the steps of the notes keep their values in registers.
    #[inline(never)]
    fn stride_coursework(&mut self, stuck: Stuck, spare: u64) -> Step<u64> {
        let (_, term) = self.contract_coursework(stuck).map_err(|stuck| self.ending(&stuck))?;
        Ok(self.go_on(term, spare))
    }

    /// From the term that takes the redex's place to the next redex. Gives how many `spare` steps it took on the way.
    #[inline(always)]
    fn go_on(&mut self, term: Term, spare: u64) -> u64 {
        let mut arithmetic = Arithmetic { tree: &self.program.tree, store: &self.store, spare };
        (self.at, self.redex) = refocus(&mut self.frames, term, &mut arithmetic);
        spare - arithmetic.spare
    }
}

impl Machine for SmallStep {
    #[inline(always)]
    fn step(&mut self) -> Step {
        self.stride(0).map(drop)
    }

    fn probe(&self) -> Probe {
        let origin = self.origin().filter(|_| !matches!(self.due(), Due::AfterSemicolon | Due::Nothing | Due::End));
        let loops = matches!(self.redex, Redex::While(_));
        let calls = matches!(self.redex, Redex::App(Value::Fn(f, _), _) if takes_last_argument(&self.program.tree, f));
        Probe { rule: self.nearest_rule().map(Rule::shared), origin, loops, calls, ..Probe::default() }
    }

    fn configuration(&self, notation: Notation) -> Configuration {
        self.describe(notation)
    }

    fn view(&self) -> View {
        self.show()
    }

    fn inspect(&self) -> &dyn Inspect {
        self
    }

    fn calls(&self) -> Option<&dyn Calls> {
        Some(self)
    }

    #[inline]
    fn cycles(&self) -> Option<&dyn Cycles> {
        Some(self)
    }

    fn branching(&self) -> Option<&dyn Branching> {
        None
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        None
    }
}

impl Inspect for SmallStep {
    fn scope(&self, levels_out: usize) -> Scope {
        // What follows a `;` or an `in` is the rest of the program, and no subterm to pass over.
        let leads_on = match self.program.tree[self.at] {
            Expr::LetRec { is_unfolded, .. } => !is_unfolded,
            ref expr => matches!(expr, Expr::Seq(..) | Expr::Let(..)),
        };
        if leads_on && levels_out == 0 { Scope::INSTANT } else { Scope::under(&self.frames, levels_out, Frame::key) }
    }

    fn is_within(&self, scope: Scope) -> bool {
        scope.holds(&self.frames, Frame::key)
    }

    fn value_of(&self, name: Name) -> Option<Doc> {
        self.store.find(name).map(|value| self.print(value))
    }

    fn term_type(&self) -> Option<Doc> {
        crate::lang::shared::type_as_printed(
            &super::LANGUAGE,
            &self.program.settings.of_course(),
            &self.describe(Notation::default()).whole,
        )
    }
}

impl Cycles for SmallStep {
    #[inline(always)]
    fn landmark(&self) -> Option<u64> {
        let argument = match &self.redex {
            Redex::While(_) => 0,
            Redex::App(_, v) => v.digest(),
            _ => return None,
        };
        Some(
            mix(mix(u64::from(self.at) << 32 | self.frames.len() as u64, self.store.digest()), argument)
                ^ self.channels.taken as u64,
        )
    }

    /// A doubly recursive function is often called with one argument at one depth, by different ways.
    fn surroundings(&self) -> u64 {
        self.frames.topmost(FRAMES_SUMMED).map(Frame::key).fold(0, mix)
    }
}

impl SmallStep {
    #[inline(always)]
    fn stride(&mut self, spare: u64) -> Step<u64> {
        match contract(&self.program.tree, self.at, &self.redex, &mut self.store, &mut self.latest) {
            Ok((_, term)) => Ok(self.go_on(term, spare)),
            Err(stuck) => self.stride_coursework(stuck, spare),
        }
    }
}

impl Leader for SmallStep {
    #[inline(always)]
    fn due(&self) -> Due {
        match self.redex {
            Redex::None(_) | Redex::Uncaught(_) => Due::End,
            Redex::Raise(ref frame, _) if let Frame::Try3(..) = **frame => Due::Catch,
            Redex::Raise(ref frame, _) => Due::Raise { drops_value: frame.is_on_stack(&self.program.tree) },
            // Like `;`, a pipe costs the machine nothing.
            Redex::Coursework(..) if let Expr::Pipe(..) = self.program.tree[self.at] => Due::AfterSemicolon,
            Redex::Seq(..) => Due::AfterSemicolon,
            Redex::LetRec(_) if matches!(self.program.tree[self.at], Expr::LetRec { is_unfolded: true, .. }) => {
                Due::Nothing
            }
            _ => Due::Work,
        }
    }
}
