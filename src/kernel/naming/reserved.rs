//! The words that no name of ours may be spelt like: the program's own, and those of its rules.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::kernel::data::spelt;
use crate::kernel::text::Charset;

#[derive(Clone, Default)]
pub struct Reserved {
    words: FxHashSet<String>,
    /// The numbers that follow each stem, in order.
    numbers: FxHashMap<String, Vec<u64>>,
}

/// In ASCII, where words that are the same look too much alike. `t1` and `G1` might be a variable's and a function's.
pub fn plain(word: &str) -> String {
    Charset::Ascii.spell(&word.replace('τ', "tau").replace('Γ', "Gamma")).into_owned()
}

/// `E12` as `E` and 12.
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
            let word = plain(spelt(word).as_str());
            let word = word.trim_end_matches('\'');
            reserved.words.insert(word.to_owned());
            reserved.keep_apart(word);
        }
        reserved
    }

    /// Makes sure that no subscript gives this word. If it is `ADD3`, then no name is `ADD₃`.
    pub fn keep_apart(&mut self, word: &str) {
        let Some((stem, number)) = numbered(word) else { return };
        let taken = self.numbers.entry(stem.to_owned()).or_default();
        if let Err(position) = taken.binary_search(&number) {
            taken.insert(position, number);
        }
    }

    pub fn has(&self, word: &str) -> bool {
        self.words.contains(&plain(word))
    }

    /// The subscript for the thing with this number, passing over those that are taken.
    pub fn subscript(&self, stem: &str, number: u64) -> u64 {
        let taken = self.numbers.get(&plain(stem)).into_iter().flatten();
        taken.fold(number, |number, taken| number.saturating_add(u64::from(*taken <= number)))
    }
}
