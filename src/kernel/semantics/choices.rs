//! The list that says which way a run takes at each choice.

use std::rc::Rc;

use crate::kernel::text::parse_count;

/// Ways count from 0. After the end of the list, a run always takes the first way.
#[derive(Clone, Default)]
pub struct Choices {
    ways: Rc<[usize]>,
    /// Whether the first way is taken when the list names a way that does not exist. Otherwise that is an error.
    pub is_lenient: bool,
}

/// The choice that a run has at one step.
#[derive(Clone, Copy)]
pub struct CurrentChoice {
    /// The number of earlier choices.
    pub made: usize,
    /// The number of ways to continue. The step is a choice only if there are several.
    pub ways: usize,
    /// The way that the next step will take.
    pub marked: usize,
}

impl Choices {
    /// Reads a list such as `2,1`.
    pub fn read(text: &str) -> Result<Choices, String> {
        let way = |word: &str| {
            let way = parse_count(word).and_then(|number| usize::try_from(number).ok()?.checked_sub(1));
            way.ok_or_else(|| format!("`{word}` is no way to go; ways count from 1, as in `--choose 2,1`"))
        };
        let ways = text.split([',', ' ']).filter(|word| !word.is_empty()).map(way);
        Ok(Choices { ways: ways.collect::<Result<_, _>>()?, is_lenient: false })
    }

    pub fn len(&self) -> usize {
        self.ways.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ways.is_empty()
    }

    pub fn way_at(&self, nth: usize) -> usize {
        self.ways.get(nth).copied().unwrap_or(0)
    }

    /// Keeps the first `kept` choices, and continues with `ways`.
    pub fn then(&self, kept: usize, ways: impl IntoIterator<Item = usize>) -> Choices {
        Choices { ways: (0..kept).map(|nth| self.way_at(nth)).chain(ways).collect(), ..*self }
    }

    /// The ways as `--choose` numbers them, from 1.
    pub fn numbers(&self) -> impl Iterator<Item = usize> {
        self.ways.iter().map(|way| way + 1)
    }
}

impl std::fmt::Display for Choices {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.numbers().map(|number| number.to_string()).collect::<Vec<_>>().join(","))
    }
}
