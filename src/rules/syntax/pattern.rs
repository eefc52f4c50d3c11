//! A pattern is a term with metavariables, as a rule writes it.

use super::{Head, SortId, Term};

#[derive(Clone)]
pub enum Pattern {
    /// A metavariable.
    Var(Var),
    /// A leaf, or an empty map.
    Literal(Term),
    /// If the rule both matches this pattern and builds it again, `alias` is the slot that keeps the matched term.
    Form { head: Head, parts: Box<[Pattern]>, alias: Option<usize> },
    /// A term that must be worked out. Where a rule matches one, the compiler moves it into a line of its own.
    Computed(Box<Computed>),
}

#[derive(Clone, Copy)]
pub struct Var {
    /// Its position among the metavariables of its rule.
    pub slot: usize,
    pub sort: SortId,
    /// Whether a term of another sort could stand in its place, so that a match must check the sort.
    pub is_narrow: bool,
}

#[derive(Clone, PartialEq)]
pub enum Computed {
    /// `{value/name}body`, where the name is of the sort `namespace` and the body of the sort `sort`.
    Substitution { value: Pattern, name: Pattern, body: Pattern, namespace: SortId, sort: SortId },
    /// `map[key ↦ value]`
    Update { map: Pattern, key: Pattern, value: Pattern },
    /// `context[inner]`
    Plug { context: Pattern, inner: Pattern },
}

/// The way to a subterm: the position of the part to take at each level.
pub type Path = smallvec::SmallVec<[u8; 8]>;

impl Var {
    /// A metavariable that the rule file did not write, and that matches any term.
    pub fn any(slot: usize) -> Var {
        Var { slot, sort: SortId::default(), is_narrow: false }
    }
}

impl Pattern {
    pub fn form(head: Head, parts: impl IntoIterator<Item = Pattern>) -> Pattern {
        Pattern::Form { head, parts: parts.into_iter().collect(), alias: None }
    }

    pub fn var(&self) -> Option<Var> {
        if let Pattern::Var(var) = self { Some(*var) } else { None }
    }

    pub fn computed(&self) -> Option<&Computed> {
        if let Pattern::Computed(computed) = self { Some(computed) } else { None }
    }

    pub fn parts(&self) -> &[Pattern] {
        if let Pattern::Form { parts, .. } = self { parts } else { &[] }
    }

    /// Returns `None` if the head depends on the value of a metavariable.
    pub fn head(&self) -> Option<Head> {
        match self {
            Pattern::Form { head, .. } => Some(*head),
            Pattern::Literal(term) => Some(term.head()),
            _ => None,
        }
    }

    pub fn is_hole(&self) -> bool {
        self.head() == Some(Head::HOLE)
    }

    /// Whether it is a metavariable that matches every term that can stand in its place.
    pub fn matches_anything(&self) -> bool {
        self.var().is_some_and(|var| !var.is_narrow)
    }

    fn children(&self) -> Vec<&Pattern> {
        match self.computed() {
            Some(Computed::Substitution { value, name, body, .. }) => vec![value, name, body],
            Some(Computed::Update { map, key, value }) => vec![map, key, value],
            Some(Computed::Plug { context, inner }) => vec![context, inner],
            None => self.parts().iter().collect(),
        }
    }

    fn children_mut(&mut self) -> Vec<&mut Pattern> {
        match self {
            Pattern::Form { parts, .. } => parts.iter_mut().collect(),
            Pattern::Computed(computed) => match &mut **computed {
                Computed::Substitution { value, name, body, .. } => vec![value, name, body],
                Computed::Update { map, key, value } => vec![map, key, value],
                Computed::Plug { context, inner } => vec![context, inner],
            },
            _ => Vec::new(),
        }
    }

    /// Yields the pattern itself first, and then those inside it from left to right.
    pub fn descendants(&self) -> impl Iterator<Item = &Pattern> {
        let mut pending = vec![self];
        std::iter::from_fn(move || pending.pop().inspect(|next| pending.extend(next.children().into_iter().rev())))
    }

    /// Calls `visit` on each pattern, before the patterns inside it.
    pub fn visit_mut(&mut self, visit: &mut impl FnMut(&mut Pattern)) {
        visit(self);
        self.children_mut().into_iter().for_each(|child| child.visit_mut(visit));
    }

    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.descendants().filter_map(Pattern::var)
    }

    /// Whether nothing in it is computed.
    pub fn is_plain(&self) -> bool {
        self.descendants().all(|pattern| pattern.computed().is_none())
    }

    /// Finds the first wanted pattern. It looks inside forms only.
    pub fn path_to(&self, is_wanted: &impl Fn(&Pattern) -> bool) -> Option<Path> {
        let within = |(part, nth): (&Pattern, u8)| Some([nth].into_iter().chain(part.path_to(is_wanted)?).collect());
        if is_wanted(self) { Some(Path::new()) } else { self.parts().iter().zip(0..).find_map(within) }
    }

    /// Finds the metavariable among the parts, at any depth.
    pub fn path_to_part(&self, var: Var) -> Option<Path> {
        self.path_to(&|part| part.var() == Some(var)).filter(|path| !path.is_empty())
    }

    /// Returns `None` if the path leads into a metavariable.
    pub fn at(&self, path: &[u8]) -> Option<&Pattern> {
        path.iter().try_fold(self, |pattern, nth| pattern.parts().get(usize::from(*nth)))
    }

    pub fn replaced(&self, path: &[u8], inner: Pattern) -> Pattern {
        let mut copy = self.clone();
        *path.iter().fold(&mut copy, |pattern, nth| pattern.children_mut().swap_remove(usize::from(*nth))) = inner;
        copy
    }

    /// Puts `inner` in place of the `□`. Returns `None` if there is no `□`.
    pub fn plugged(&self, inner: &Pattern) -> Option<Pattern> {
        Some(self.replaced(&self.path_to(&Pattern::is_hole)?, inner.clone()))
    }
}

impl PartialEq for Var {
    fn eq(&self, other: &Var) -> bool {
        (self.slot, self.sort) == (other.slot, other.sort)
    }
}

/// Compares patterns as they are written, so aliases don't count.
impl PartialEq for Pattern {
    fn eq(&self, other: &Pattern) -> bool {
        match (self, other) {
            (Pattern::Var(ours), Pattern::Var(theirs)) => ours == theirs,
            (Pattern::Literal(ours), Pattern::Literal(theirs)) => ours == theirs,
            (Pattern::Form { .. }, Pattern::Form { .. }) => {
                self.head() == other.head() && self.parts() == other.parts()
            }
            (Pattern::Computed(ours), Pattern::Computed(theirs)) => ours == theirs,
            _ => false,
        }
    }
}
