//! S ::= x := a | skip | S; S | if b then S else S | while b do S
//!
//! The courses add more statements. Assertions are not part of the tree: they are in [`Annotations`].

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::formula::Formula;
use crate::kernel::data::{Channels, Fingerprint, Int, Item, LineEnds, Name, Slot, Store};
use crate::kernel::semantics::{Construct, Correctness, ParseReport, Settings};
use crate::kernel::syntax::{Diagnostic, Id, Parsed, Source, Span, Tree};

pub enum Stm {
    Assign(Name, Slot, Formula),
    Skip,
    Seq(Id, Id),
    If(Formula, Id, Id),
    While(Formula, Id),

    Repeat(Id, Formula),
    DoWhile(Id, Formula),
    /// `for (S₁; b; S₂) do S`
    For(Id, Formula, Id, Id),
    /// `for x := a₁ to a₂ do S`
    ForTo(Name, Slot, [Formula; 2], Id),
    Abort,
    /// `assert b`, or `assert b before S`
    Assert(Formula, Option<Id>),
    Read(Name, Slot),
    Write(Formula),
    /// `write 'text'`, or `writeln`
    WriteItem(Item),
    Try(Id, Id),
    Or(Id, Id),
    Par(Id, Id),
    Protect(Id),
    Block(Box<Block>),
    Call(Name),
}

/// A pattern for the statements that have neither denotational equations nor proof rules. With it, a `match` needs no
/// catch-all arm, which would also accept a new construct.
macro_rules! only_operational {
    () => {
        Stm::Read(..)
            | Stm::Write(_)
            | Stm::WriteItem(_)
            | Stm::Try(..)
            | Stm::Par(..)
            | Stm::Protect(_)
            | Stm::Block(_)
            | Stm::Call(_)
    };
}
pub(super) use only_operational;

/// `begin var x := a; … proc p is S; … S end`
pub struct Block {
    pub variables: Vec<Variable>,
    pub procedures: Vec<(Name, Id)>,
    pub body: Id,
}

pub struct Variable {
    pub name: Name,
    pub slot: Slot,
    pub value: Formula,
    pub span: Span,
}

/// The iterations of a `for … to` that are still to run. A step has replaced its bounds by numerals.
#[derive(Clone)]
pub struct Iterations {
    pub statement: Id,
    pub bounds: [Int; 2],
}

pub type State = Store<Int>;

pub struct While {
    pub source: Rc<Source>,
    pub tree: Tree<Stm>,
    /// The whole statement. It is `None` in a final configuration, which is only a state.
    pub root: Option<Id>,
    pub store: State,
    /// Each `while`, in the order of the text. This includes those that other loops unfold to.
    pub loops: Vec<Id>,
    pub annotations: Annotations,
    pub uses: Uses,
    pub settings: Settings,
    pub report: ParseReport,
    /// The fingerprint of each statement. They are computed when one is first needed.
    pub fingerprints: OnceCell<Vec<Fingerprint>>,
}

/// What a program uses, beyond the notes' own language.
#[derive(Default)]
pub struct Uses {
    /// The first occurrence of each construct that some semantics lacks.
    pub constructs: Vec<(Construct, Span)>,
    pub choices: bool,
    pub handlers: bool,
    pub output: bool,
    pub new_lines: bool,
    pub blocks: bool,
    pub procedures: bool,
    /// The variables that occur outside every block that declares them, and those that are set from outside.
    pub globals: Vec<Name>,
    /// The first call of a procedure that is declared nowhere.
    pub unknown_call: Option<Diagnostic>,
    /// The first call of a procedure that no enclosing block has declared before the call.
    pub early_call: Option<Diagnostic>,
}

#[derive(Default)]
pub struct Annotations {
    /// The assertions, in the order of the text. The maps below hold positions in this list.
    pub assertions: Vec<(Formula, Span)>,
    pub before: FxHashMap<Id, Vec<usize>>,
    pub after: FxHashMap<Id, Vec<usize>>,
    pub invariants: FxHashMap<Id, Invariant>,
    pub variants: FxHashMap<Id, (Formula, Span)>,
    pub correctness: Correctness,
    /// For each statement, the enclosing statement that ends when it ends.
    pub finishes: FxHashMap<Id, Id>,
}

#[derive(Clone, Copy)]
pub enum Invariant {
    Plain(usize),
    /// The body starts and ends with an assertion. Either may be the invariant, and both remain part of the body.
    Tableau {
        first: usize,
        last: usize,
    },
}

impl Annotations {
    /// The assertion that must hold before every test of a loop. Returns `None` for a tableau, because only a proof can
    /// tell which of its assertions that is.
    pub fn plain_invariant(&self, id: Id) -> Option<&usize> {
        if let Invariant::Plain(assertion) = self.invariants.get(&id)? { Some(assertion) } else { None }
    }

    pub fn before(&self, id: Id) -> &[usize] {
        self.before.get(&id).map_or(&[], Vec::as_slice)
    }

    pub fn after(&self, id: Id) -> &[usize] {
        self.after.get(&id).map_or(&[], Vec::as_slice)
    }

    pub fn formula(&self, assertion: usize) -> &Formula {
        &self.assertions[assertion].0
    }
}

impl While {
    pub fn statement(&self) -> Parsed<Id> {
        self.root.ok_or_else(|| {
            let error = Diagnostic::syntax(Span::default(), "this is a final state, with no statement to work on");
            error.hint("write a configuration, as in `⟨x := 1, {x ↦ 0}⟩`, or use -s sos")
        })
    }

    /// Where a statement is in the source, leaving out any statements after its test.
    pub fn head(&self, id: Id) -> Span {
        match &self.tree[id] {
            Stm::If(last, ..) | Stm::While(last, _) | Stm::Assert(last, Some(_)) | Stm::ForTo(_, _, [_, last], _) => {
                Span::new(self.tree.span(id).start(), last.span.end())
            }
            _ => self.tree.span(id),
        }
    }

    pub fn block(&self, id: Id) -> &Block {
        let Stm::Block(block) = &self.tree[id] else { unreachable!("only a block has declarations") };
        block
    }

    pub fn channels(&self) -> Channels {
        Channels::new(&self.settings.input, if self.uses.new_lines { LineEnds::NewLine } else { LineEnds::EveryItem })
    }
}

impl Stm {
    /// The statements directly inside this one.
    pub fn parts(&self) -> Vec<Id> {
        use Stm::*;
        match self {
            Assign(..) | Skip | Abort | Read(..) | Write(_) | WriteItem(_) | Call(_) | Assert(_, None) => Vec::new(),
            While(_, s) | Repeat(s, _) | DoWhile(s, _) | ForTo(.., s) | Assert(_, Some(s)) | Protect(s) => vec![*s],
            Seq(s1, s2) | If(_, s1, s2) | Try(s1, s2) | Or(s1, s2) | Par(s1, s2) => vec![*s1, *s2],
            For(s1, _, s2, s) => vec![*s1, *s2, *s],
            Block(block) => block.procedures.iter().map(|(_, body)| *body).chain([block.body]).collect(),
        }
    }

    /// The expressions that the rule for this statement evaluates.
    pub fn expressions(&self) -> &[Formula] {
        match self {
            Stm::Assign(_, _, e) | Stm::If(e, ..) | Stm::While(e, _) | Stm::Assert(e, _) | Stm::Write(e) => {
                std::slice::from_ref(e)
            }
            Stm::ForTo(_, _, bounds, _) => bounds,
            _ => &[],
        }
    }

    /// The variable that the rule for this statement sets.
    pub fn target(&self) -> Option<(Name, Slot)> {
        let (Stm::Assign(x, slot, _) | Stm::Read(x, slot) | Stm::ForTo(x, slot, ..)) = self else { return None };
        Some((*x, *slot))
    }

    /// Whether this is a loop that is defined by unfolding it to a `while`.
    pub fn is_sugar(&self) -> bool {
        matches!(self, Stm::Repeat(..) | Stm::DoWhile(..) | Stm::For(..))
    }
}
