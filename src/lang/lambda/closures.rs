//! Closures have no syntax in a program, but an answer may hold some.

use crate::kernel::syntax::tokens;

/// What has been read inside a bracket.
#[derive(Default)]
struct Group {
    /// Those that a comma has ended.
    parts: Vec<String>,
    last: String,
}

/// The text with each `closure(x, e, {y ↦ v})` as the term `(closure (λx. e) (y (v)))`, so that the parser reads it.
pub fn as_applications(text: &str) -> Option<String> {
    let (mut outer, mut group, mut end) = (Vec::new(), Group::default(), 0);
    for token in tokens(text) {
        // Spacing tells `-4` from `- 4`.
        group.last.extend((token.span.start() > end).then_some(' '));
        end = token.span.end();
        match token.text {
            "(" | "{" => outer.push(std::mem::take(&mut group)),
            "," => group.parts.push(std::mem::take(&mut group.last)),
            "↦" | "|->" => group.last.push('↦'),
            ")" | "}" => {
                let Group { mut parts, last } = std::mem::replace(&mut group, outer.pop()?);
                parts.push(last);
                group.last = match (token.text, &parts[..]) {
                    (")", [inside]) => format!("{}({inside})", group.last),
                    (")", [x, body, bindings]) => {
                        format!(
                            "{} (closure (λ{x}. {body}) {bindings})",
                            group.last.trim_end().strip_suffix("closure")?
                        )
                    }
                    (")", _) => return None,
                    _ => group.last + &in_order(&parts)?,
                };
            }
            other => group.last.push_str(other),
        }
    }
    (outer.is_empty() && group.parts.is_empty()).then_some(group.last)
}

fn in_order(bindings: &[String]) -> Option<String> {
    let applied = |binding: &String| binding.split_once('↦').map(|(x, v)| format!("({} ({v}))", x.trim()));
    let mut each: Vec<_> =
        bindings.iter().filter(|binding| !binding.trim().is_empty()).map(applied).collect::<Option<_>>()?;
    each.sort();
    Some(each.join(" "))
}
