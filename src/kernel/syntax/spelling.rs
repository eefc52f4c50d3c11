//! Guesses which word a misspelled word was meant to be.

/// Returns the candidate that is closest to `word`, if it is close enough. A longer word may have more typing errors.
pub fn nearest<'a>(word: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let most_edits = match word.chars().count() {
        0..=1 => 0,
        2..=5 => 1,
        6..=40 => 2,
        _ => return None,
    };
    let edits = |other: &str| strsim::damerau_levenshtein(&word.to_lowercase(), &other.to_lowercase());
    let others = candidates.filter(|other| *other != word && other.len() < 200).map(|other| (edits(other), other));
    others.filter(|(edits, _)| *edits <= most_edits).min_by_key(|(edits, _)| *edits).map(|(_, other)| other)
}
