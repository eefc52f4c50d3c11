//! Which way a run goes at each of its choices.

use std::rc::Rc;

use crate::kernel::text::ungrouped;

/// Ways count from 0. After the list, the first is taken.
#[derive(Clone, Default)]
pub struct Choices {
    ways: Rc<[usize]>,
    /// Whether a way that a choice lacks is its first. Otherwise it is an error.
    pub is_lenient: bool,
}

/// Where a run stands among its choices.
#[derive(Clone, Copy)]
pub struct Turning {
    /// How many are behind it.
    pub made: usize,
    /// The number of ways on. More than one is a choice.
    pub ways: usize,
    pub marked: usize,
}

impl Choices {
    /// Reads `2,1`.
    pub fn read(text: &str) -> Result<Choices, String> {
        let way = |word: &str| {
            let way = ungrouped(word).and_then(|number| usize::try_from(number).ok()?.checked_sub(1));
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

    /// The same for the first `kept` choices, and then `ways`.
    pub fn then(&self, kept: usize, ways: impl IntoIterator<Item = usize>) -> Choices {
        Choices { ways: (0..kept).map(|nth| self.way_at(nth)).chain(ways).collect(), ..*self }
    }

    /// As `--choose` counts them.
    pub fn numbers(&self) -> impl Iterator<Item = usize> {
        self.ways.iter().map(|way| way + 1)
    }
}

impl std::fmt::Display for Choices {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        out.write_str(&self.numbers().map(|number| number.to_string()).collect::<Vec<_>>().join(","))
    }
}
