//! Pairs, lists and `maybe`s. L2's semantics and the AM represent them in the same way.

use smallvec::SmallVec;

use crate::kernel::data::{Digest, Link, mix};
use crate::kernel::text::{Doc, Level, Phrase, doc};

/// The constructor of a compound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Pair,
    Nil,
    Cons,
    Nothing,
    Just,
}

/// The kind of value that a `match` takes apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Family {
    List,
    Maybe,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Selector {
    Fst,
    Snd,
    Hd,
    Tl,
    IsEmpty,
}

/// A pair, a list or a `maybe` whose parts are values of type `V`.
pub struct Compound<V: 'static>(Link<Node<V>>);

struct Node<V> {
    shape: Shape,
    parts: SmallVec<[V; 2]>,
    digest: u64,
    /// Whether the node is a list that ends in `nil`. An ill-typed program can build one that does not.
    is_list: bool,
}

/// A compound taken apart, so that a rule can match on it.
pub enum Form<'a, V> {
    Pair(&'a V, &'a V),
    Nil,
    Cons(&'a V, &'a V),
    Nothing,
    Just(&'a V),
}

/// A value that can be part of a compound.
pub trait Part: Digest + Sized + 'static {
    fn as_compound(&self) -> Option<&Compound<Self>>;

    /// Returns `None` if the value is not a compound.
    fn form(&self) -> Option<Form<'_, Self>> {
        let compound = self.as_compound()?;
        Some(match (compound.shape(), compound.parts()) {
            (Shape::Pair, [v1, v2]) => Form::Pair(v1, v2),
            (Shape::Nil, _) => Form::Nil,
            (Shape::Cons, [v1, v2]) => Form::Cons(v1, v2),
            (Shape::Nothing, _) => Form::Nothing,
            (Shape::Just, [v]) => Form::Just(v),
            (Shape::Pair | Shape::Cons | Shape::Just, _) => return None,
        })
    }

    /// Whether the value is `nil` or `nothing`.
    fn is_empty(&self) -> bool {
        matches!(self.form(), Some(Form::Nil | Form::Nothing))
    }
}

/// Implements [`Part`] and [`Digest`] for an enum that has the cases `Int`, `Bool`, `Loc` and `Compound`.
macro_rules! impl_part {
    ($value:ident) => {
        impl $crate::lang::shared::compound::Part for $value {
            #[inline]
            fn as_compound(&self) -> Option<&Compound<$value>> {
                if let $value::Compound(compound) = self { Some(compound) } else { None }
            }
        }

        impl $crate::kernel::data::Digest for $value {
            #[inline]
            fn digest(&self) -> u64 {
                match self {
                    $value::Int(n) => n.digest(),
                    $value::Bool(b) => u64::from(*b),
                    $value::Loc(slot) => slot.index() as u64,
                    $value::Compound(compound) => compound.digest(),
                    // Different values may have the same digest.
                    _ => 0,
                }
            }
        }
    };
}
pub(crate) use impl_part;

impl<V: Part> Compound<V> {
    #[inline(never)]
    pub fn new(shape: Shape, parts: impl IntoIterator<Item = V>) -> Self {
        let parts: SmallVec<[V; 2]> = parts.into_iter().collect();
        let digest = parts.iter().map(V::digest).fold(shape as u64, mix);
        let is_list = match (shape, &parts[..]) {
            (Shape::Cons, [_, rest]) => rest.as_compound().is_some_and(Compound::is_list),
            _ => shape == Shape::Nil,
        };
        Compound(Link::new(Node { shape, parts, digest, is_list }))
    }

    pub fn shape(&self) -> Shape {
        self.0.shape
    }

    pub fn parts(&self) -> &[V] {
        &self.0.parts
    }

    pub fn is_list(&self) -> bool {
        self.0.is_list
    }

    pub fn head_and_tail(&self) -> Option<(&V, &Self)> {
        let (Shape::Cons, [head, tail]) = (self.shape(), self.parts()) else { return None };
        Some((head, tail.as_compound()?))
    }

    /// The phrase is lazy, so a long list is printed only as far as there is room.
    pub fn phrase(&self, part: impl Fn(&V) -> Phrase + Clone + 'static) -> Phrase {
        let (whole, list, item) = (self.clone(), self.clone(), part.clone());
        let unfold = move || whole.shape().phrase(whole.parts().iter().map(&part).collect());
        let long = if self.parts().is_empty() { unfold() } else { Phrase::lazy(unfold) };
        let next = move |list: &Self| list.head_and_tail().map(|(head, tail)| (item(head).doc(), tail.clone()));
        if self.is_list() {
            long.with_shorthand(move || Some(Doc::bracketed_list(list.clone(), next.clone())))
        } else {
            long
        }
    }
}

impl<V> Digest for Compound<V> {
    fn digest(&self) -> u64 {
        self.0.digest
    }
}

/// Dropping a compound is one plain call. The code that drops a value is then small enough to inline, and a step can
/// keep its values in registers.
impl<V> Drop for Compound<V> {
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        #[cold]
        fn release<V>(_: Link<Node<V>>) {}
        release(std::mem::replace(&mut self.0, Link::end()));
    }
}

impl<V> Clone for Compound<V> {
    fn clone(&self) -> Self {
        Compound(self.0.clone())
    }
}

impl Shape {
    pub fn word(self) -> &'static str {
        match self {
            Shape::Pair => "pair",
            Shape::Nil => "nil",
            Shape::Cons => "cons",
            Shape::Nothing => "nothing",
            Shape::Just => "just",
        }
    }

    pub fn arity(self) -> usize {
        match self {
            Shape::Nil | Shape::Nothing => 0,
            Shape::Just => 1,
            Shape::Pair | Shape::Cons => 2,
        }
    }

    pub fn phrase(self, parts: Vec<Phrase>) -> Phrase {
        match (self, &parts[..]) {
            (Shape::Pair, [first, second]) => {
                Phrase::atom(doc!["(", first.doc(), ",", Doc::Break(1), second.doc(), ")"])
            }
            (Shape::Cons, [first, rest]) => {
                Phrase::infix(Level::Prepend, "::".into(), [first.clone(), rest.clone()], [Level::Add, Level::Prepend])
            }
            (_, [part]) => applied(self.word(), part.clone()),
            _ => Phrase::atom(Doc::constant(self.word())),
        }
    }
}

impl Family {
    /// The empty shape comes first.
    pub fn shapes(self) -> [Shape; 2] {
        if self == Family::List { [Shape::Nil, Shape::Cons] } else { [Shape::Nothing, Shape::Just] }
    }

    pub fn described(self) -> &'static str {
        if self == Family::List { "a list" } else { "a maybe" }
    }
}

impl Selector {
    pub const ALL: [Selector; 5] = [Selector::Fst, Selector::Snd, Selector::Hd, Selector::Tl, Selector::IsEmpty];

    pub fn word(self) -> &'static str {
        match self {
            Selector::Fst => "fst",
            Selector::Snd => "snd",
            Selector::Hd => "hd",
            Selector::Tl => "tl",
            Selector::IsEmpty => "isempty",
        }
    }

    /// What the operand must be, for messages.
    pub fn operand(self) -> &'static str {
        if matches!(self, Selector::Fst | Selector::Snd) { "a pair" } else { Family::List.described() }
    }
}

/// Prints a keyword with one operand, such as `just e` or `fst e`.
pub fn applied(keyword: &'static str, operand: Phrase) -> Phrase {
    Phrase::prefix(Level::Apply, Doc::leading(keyword), operand, Level::Atom)
}
