//! Text that stays text in a page. It comes out as ASCII, which no shell's redirection can spoil.

use std::fmt::Write;

/// For an element's content, or an attribute in double quotes.
pub fn html(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        match c {
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '"' => escaped.push_str("&quot;"),
            _ if c.is_ascii() => escaped.push(c),
            _ => _ = write!(escaped, "&#{};", u32::from(c)),
        }
    }
    escaped
}

/// For a `script` element, in which `</script` and `<!--` mean something even within a string.
pub fn json(value: &serde_json::Value) -> String {
    let mut escaped = String::new();
    for c in value.to_string().chars() {
        if c.is_ascii() && c != '<' {
            escaped.push(c);
        } else {
            c.encode_utf16(&mut [0; 2]).iter().for_each(|unit| _ = write!(escaped, "\\u{unit:04x}"));
        }
    }
    escaped
}
