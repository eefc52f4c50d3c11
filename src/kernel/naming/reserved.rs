//! The words that our names must differ from: the words of the program and of its rules.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::data::to_name;
use crate::kernel::text::Charset;

#[derive(Clone, Default)]
pub struct Reserved {
    words: FxHashSet<String>,
    /// For each stem, the numbers that follow it in reserved words, in increasing order.
    numbers: FxHashMap<String, Vec<u64>>,
}

/// Writes a name in ASCII. `τ` and `Γ` become words, because `t1` and `G1` could be a variable and a function.
pub fn ascii_name(word: &str) -> String {
    Charset::Ascii.spell(&word.replace('τ', "tau").replace('Γ', "Gamma")).into_owned()
}

/// Splits `E12` into `E` and 12.
fn numbered(word: &str) -> Option<(&str, u64)> {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem, word[stem.len()..].parse().ok()?))
}

impl Reserved {
    pub fn new<'a>(words: impl Iterator<Item = &'a str>) -> Reserved {
        let mut reserved = Reserved::default();
        let may_be_ours =
            |word: &&str| word.starts_with(char::is_alphabetic) && word.chars().any(|c| !c.is_ascii_lowercase());
        for word in words.filter(may_be_ours).collect::<FxHashSet<_>>() {
            let word = ascii_name(to_name(word).as_str());
            let word = word.trim_end_matches('\'');
            reserved.words.insert(word.to_owned());
            reserved.reserve_subscript(word);
        }
        reserved
    }

    /// Makes sure that no subscript gives this word. If it is `ADD3`, then no name is `ADD₃`.
    pub fn reserve_subscript(&mut self, word: &str) {
        let Some((stem, number)) = numbered(word) else { return };
        let taken = self.numbers.entry(stem.to_owned()).or_default();
        if let Err(position) = taken.binary_search(&number) {
            taken.insert(position, number);
        }
    }

    pub fn has(&self, word: &str) -> bool {
        self.words.contains(&ascii_name(word))
    }

    /// The `number`th subscript that is still free for this stem.
    pub fn subscript(&self, stem: &str, number: u64) -> u64 {
        let taken = self.numbers.get(&ascii_name(stem)).into_iter().flatten();
        taken.fold(number, |number, taken| number.saturating_add(u64::from(*taken <= number)))
    }
}
