//! Cuts a text into words and symbols, without parsing it. This serves messages, the judge and the overrides of a
//! grammar, which all need tokens where there is no parse tree.

use unicode_normalization::char::is_combining_mark;

use super::{Diagnostic, Parsed, Span};

pub const MAX_BRACKETS: usize = 5_000;

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub span: Span,
}

impl Token<'_> {
    /// Whether the token is a name, a keyword or a numeral.
    pub fn is_word(self) -> bool {
        self.text.starts_with(|c: char| starts_name(c) || c.is_ascii_digit())
    }
}

const LONG_SYMBOLS: [&str; 19] = [
    "|->", "-->", "->>", "==>", ":=", "::", "=>", "->", "<=", ">=", "==", "!=", "<>", "&&", "||", "/\\", "\\/", "<-",
    "|>",
];
/// A string starts only after one of these tokens. Elsewhere a quote is a mistake, such as ML's `'a`.
const BEFORE_STRINGS: [&str; 8] = ["(", ",", "-", "write", "writeln", "print", "fetch", "store"];

/// Skips comments. If a comment is never closed, its opening symbol is the last token.
pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let (mut offset, mut previous) = (0, "");
    std::iter::from_fn(move || {
        loop {
            let rest = text[offset..].trim_start();
            let start = text.len() - rest.len();
            let token = |len: usize| Some(Token { text: &rest[..len], span: Span::new(start, start + len) });
            match comment_len(rest) {
                Some(0) => {
                    let may_be_string = || BEFORE_STRINGS.iter().any(|own| own.eq_ignore_ascii_case(previous));
                    let len = string_len(rest).filter(|_| may_be_string()).or_else(|| token_len(rest))?;
                    (offset, previous) = (start + len, &rest[..len]);
                    return token(len);
                }
                Some(len) => offset = start + len,
                None => {
                    offset = text.len();
                    return token(2);
                }
            }
        }
    })
}

/// Returns the offset where the last token ends. Only spaces and comments follow it.
pub fn end_of_code(text: &str) -> Option<usize> {
    tokens(text).last().map(|last| last.span.end())
}

/// Finds the comments that run to the end of a line, each with the token before it.
pub fn line_comments(text: &str) -> impl Iterator<Item = (Option<Token<'_>>, Token<'_>)> {
    let before = [None].into_iter().chain(tokens(text).map(Some));
    before.filter_map(|token| {
        let rest = text[token.map_or(0, |token| token.span.end())..].trim_start();
        let (start, len) = (text.len() - rest.len(), comment_len(rest).filter(|_| rest.starts_with(['#', '/']))?);
        let comment = Token { text: &rest[..len], span: Span::new(start, start + len) };
        (len > 0 && !rest.starts_with("/*")).then_some((token, comment))
    })
}

/// Returns the length of the string at the start of the text. A string must end on the same line.
fn string_len(text: &str) -> Option<usize> {
    let quote = text.chars().next().filter(|first| ['\'', '"'].contains(first))?;
    let mut len = 0;
    while text[len..].starts_with(quote) {
        let inside = &text[len + 1..];
        len += inside.find([quote, '\n']).filter(|end| inside[*end..].starts_with(quote))? + 2;
    }
    Some(len)
}

fn starts_name(c: char) -> bool {
    (c.is_alphabetic() && c != 'λ') || c == '_'
}

/// Whether `c` can continue a name. This must agree with `identifier` in tree-sitter-l2/common/rules.js.
pub fn is_in_name(c: char) -> bool {
    starts_name(c) || matches!(c, '0'..='9' | '₀'..='₉' | '\'' | '′' | '’') || is_combining_mark(c)
}

fn token_len(text: &str) -> Option<usize> {
    let first = text.chars().next()?;
    Some(if first.is_ascii_digit() {
        text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len())
    } else if starts_name(first) {
        text.find(|c| !is_in_name(c)).unwrap_or(text.len())
    } else {
        LONG_SYMBOLS.iter().find(|symbol| text.starts_with(**symbol)).map_or(first.len_utf8(), |symbol| symbol.len())
    })
}

/// Returns the length of the comment at the start of the text: 0 if there is none, and `None` if it never ends.
pub fn comment_len(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [b'#', ..] | [b'/', b'/', ..] | [b'-', b'-', b' ' | b'\t' | b'-' | b'\n', ..] => {
            Some(text.find('\n').unwrap_or(text.len()))
        }
        [b'/', b'*', ..] => text[2..].find("*/").map(|end| end + 4),
        [b'(', b'*', ..] => {
            let (mut depth, mut len) = (1, 2);
            while depth > 0 {
                (depth, len) = match text.as_bytes().get(len..len + 2)? {
                    b"(*" => (depth + 1, len + 2),
                    b"*)" => (depth - 1, len + 2),
                    _ => (depth, len + 1),
                };
            }
            Some(len)
        }
        _ => Some(0),
    }
}

pub fn closer_of(opener: &str) -> Option<&'static str> {
    [("(", ")"), ("{", "}"), ("[", "]"), ("⟨", "⟩"), ("begin", "end")]
        .iter()
        .find(|pair| pair.0 == opener)
        .map(|pair| pair.1)
}

/// Reports the mistakes that need no parser: an empty text, a comment left open, and brackets nested too deeply.
pub fn check_tokens(text: &str) -> Parsed<()> {
    let (mut depth, mut empty) = (0_usize, true);
    for token in tokens(text) {
        empty = false;
        match token.text {
            "(" | "{" | "[" | "⟨" => depth += 1,
            ")" | "}" | "]" | "⟩" => depth = depth.saturating_sub(1),
            opener @ ("(*" | "/*") => {
                let closer = if opener == "(*" { "*)" } else { "*/" };
                let error = Diagnostic::syntax(token.span, "this comment is never closed").label("it opens here");
                return Err(error.hint(format!("end it with `{closer}`")));
            }
            _ => {}
        }
        if depth > MAX_BRACKETS {
            let error = Diagnostic::syntax(token.span, "brackets are nested past the limit of 5,000 levels");
            return Err(error.label("level 5,001").hint("name some of the inner parts, or drop needless brackets"));
        }
    }
    if empty {
        let error =
            Diagnostic::syntax(Span::default(), "there is no program here: the text is empty, or only comments");
        return Err(error.hint("write one, or run `semtui` by itself to pick an example"));
    }
    Ok(())
}
