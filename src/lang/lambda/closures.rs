//! Reads the closures in a student's answer. The grammar has no rule for them, because a program can't hold one.

use crate::kernel::data::to_name;
use crate::kernel::syntax::tokens;

/// What has been read inside a bracket.
#[derive(Default)]
struct Group {
    /// The parts that a comma has ended.
    parts: Vec<String>,
    last: String,
}

/// Rewrites each `closure(x, e, {y ↦ v})` to the term `(closure (λx. e) (y (v)))`, which the grammar can read.
pub fn as_applications(text: &str) -> Option<String> {
    let (mut outer, mut group, mut end) = (Vec::new(), Group::default(), 0);
    for token in tokens(text) {
        // Spaces are kept, because `-4` and `- 4` differ.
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

/// Sorts an environment's bindings, so that their order in the answer does not matter.
fn in_order(bindings: &[String]) -> Option<String> {
    let applied = |binding: &String| binding.split_once('↦').map(|(x, v)| format!("({} ({v}))", to_name(x.trim())));
    let mut each: Vec<_> =
        bindings.iter().filter(|binding| !binding.trim().is_empty()).map(applied).collect::<Option<_>>()?;
    each.sort();
    Some(each.join(" "))
}
