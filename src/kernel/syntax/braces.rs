//! Some courses write comments in braces, as Pascal does. This removes those comments before a grammar sees the text.

use super::{Source, tokens};

/// Replaces each `{ … }` with spaces. A state, as in `{x ↦ 1}` or `⟨S, {}⟩`, is not a comment.
pub fn without_brace_comments(source: &Source) -> Source {
    let (mut text, mut from, mut previous) = (source.text().to_string(), 0, None);
    while let Some(token) = tokens(&source.text()[from..]).next() {
        let rest = &source.text()[from + token.span.start()..];
        from += token.span.end();
        let inside =
            (token.text == "{").then(|| rest.split_inclusive('}').next()).flatten().filter(|all| all.ends_with('}'));
        match inside.filter(|inside| !is_state(inside, previous)) {
            Some(comment) => {
                let start = from - token.text.len();
                from = start + comment.len();
                text.replace_range(start..from, &blanked(comment));
            }
            None => previous = Some(token.text),
        }
    }
    Source::new(source.name(), &text)
}

fn is_state(braced: &str, previous: Option<&str>) -> bool {
    match tokens(braced).skip(1).take(2).map(|token| token.text).collect::<Vec<_>>()[..] {
        ["}"] => previous.is_none_or(|previous| [",", "⇒", "=>", "→", "->", "*"].contains(&previous)),
        [_, "↦" | "|->" | "⟼"] => true,
        _ => false,
    }
}

/// Returns spaces in place of the text, so that every offset and every line stays where it was.
pub fn blanked(text: &str) -> String {
    text.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect()
}
