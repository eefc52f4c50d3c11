//! Where a phrase stands inside a larger one. This decides whether the phrase needs parentheses.

/// The precedence levels of all the languages, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Level {
    Sequence,
    Assign,
    Pipe,
    Implies,
    Cons,
    Or,
    And,
    Not,
    Compare,
    /// L2's `::`, which binds more tightly than Fun's.
    Prepend,
    Add,
    Multiply,
    Negate,
    Power,
    Apply,
    /// The `nth` part of a form in a rule file. The rule file's own printer knows what may stand there.
    Part {
        form: u16,
        nth: u8,
    },
    Atom,
}

/// What comes after a phrase, before the next closing parenthesis or keyword.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Debug)]
pub enum Follows {
    Nothing,
    /// The `end` of a `let`. An open `match` or `try` would take it as its own `end`.
    End,
    Semicolon,
    More,
}

/// Where a body without parentheses ends. In `while b do x; y`, a greedy body includes `y`.
#[derive(Clone, Copy, PartialEq, Eq, Default)]
pub enum Bodies {
    #[default]
    OneStatement,
    Greedy,
}

impl Bodies {
    pub(super) fn stop_at(self) -> Follows {
        if self == Bodies::Greedy { Follows::End } else { Follows::Semicolon }
    }
}

#[derive(Clone, Copy)]
pub struct Place {
    /// The loosest form that may stand here without parentheses.
    pub level: Level,
    pub follows: Follows,
}

impl Place {
    /// A place between parentheses or keywords, where any phrase may stand.
    pub const ENCLOSED: Place = Place { level: Level::Sequence, follows: Follows::Nothing };
}
