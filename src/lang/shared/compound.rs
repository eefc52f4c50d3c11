//! Pairs, lists and `maybe`s, which L2's semantics and the machine have alike.

use smallvec::SmallVec;

use crate::kernel::data::{Digest, Link, mix};
use crate::kernel::text::{Doc, Level, Phrase, doc};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Pair,
    Nil,
    Cons,
    Nothing,
    Just,
}

/// What a `match` takes apart.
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

pub struct Compound<V: 'static>(Link<Node<V>>);

struct Node<V> {
    shape: Shape,
    parts: SmallVec<[V; 2]>,
    digest: u64,
    /// Whether it is a list that ends in `nil`. An ill-typed program can make one that does not.
    is_list: bool,
}

/// A value that can be part of a compound.
pub trait Part: Digest + Sized {
    fn as_compound(&self) -> Option<&Compound<Self>>;
}

pub enum Selected<'a, V> {
    Part(&'a V),
    Truth(bool),
    /// `hd nil` and `tl nil`.
    Raise,
}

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

    /// A long one is printed only as far as it is looked at.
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

    pub fn head_and_tail(&self) -> Option<(&V, &Self)> {
        if let (Shape::Cons, [head, tail]) = (self.shape(), self.parts()) {
            Some((head, tail.as_compound()?))
        } else {
            None
        }
    }
}

impl<V> Compound<V> {
    pub fn shape(&self) -> Shape {
        self.0.shape
    }

    pub fn parts(&self) -> &[V] {
        &self.0.parts
    }

    pub fn is_list(&self) -> bool {
        self.0.is_list
    }

    /// `None` if it has the wrong shape for that.
    pub fn select(&self, selector: Selector) -> Option<Selected<'_, V>> {
        Some(match (selector, self.shape(), self.parts()) {
            (Selector::Fst, Shape::Pair, [part, _]) | (Selector::Snd, Shape::Pair, [_, part]) => Selected::Part(part),
            (Selector::Hd, Shape::Cons, [part, _]) | (Selector::Tl, Shape::Cons, [_, part]) => Selected::Part(part),
            (Selector::Hd | Selector::Tl, Shape::Nil, _) => Selected::Raise,
            (Selector::IsEmpty, shape @ (Shape::Nil | Shape::Cons), _) => Selected::Truth(shape == Shape::Nil),
            _ => return None,
        })
    }

    /// Its parts, if it is of that family. The empty one has none.
    pub fn matched(&self, family: Family) -> Option<&[V]> {
        family.shapes().contains(&self.shape()).then(|| self.parts())
    }
}

impl<V> Digest for Compound<V> {
    fn digest(&self) -> u64 {
        self.0.digest
    }
}

/// One plain call keeps the dropping of a value small enough to inline, and so keeps values in registers.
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
    /// The empty one first.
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

    pub fn operand(self) -> &'static str {
        if matches!(self, Selector::Fst | Selector::Snd) { "a pair" } else { Family::List.described() }
    }
}

/// `just e`, `fst e` and the like.
pub fn applied(keyword: &'static str, operand: Phrase) -> Phrase {
    Phrase::prefix(Level::Apply, Doc::leading(keyword), operand, Level::Atom)
}
