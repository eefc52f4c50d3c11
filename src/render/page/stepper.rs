//! The part of a page that steps one program.

use super::recording::Recording;
use super::{Options, Page, escape};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Source};
use crate::kernel::text::{counted, grouped};
use crate::render::{Severity, render};
use crate::workbench::load::Document;

/// A link to one of its steps is `#`, the `prefix`, `step-` and the step.
pub fn figure(document: &Document, prefix: &str, most_steps: u64, options: Options) -> Parsed<Page> {
    let Options { charset, record, .. } = options;
    let Recording { reel, first_step: first, last_step: last, has_ended, lacks_input, comparison, type_error } =
        record(document, most_steps, charset)?;
    let opening = document.staging.step.clamp(first, last);
    let cut = (!has_ended).then(|| match first {
        0 => format!("This page holds the first {} of the run. There are more.", counted(last, "step")),
        _ => format!("This page holds steps {} to {} of the run. There are more.", grouped(first), grouped(last)),
    });
    let source = Source::new("program", document.source.text());
    let error = type_error.map(|error| render(&error, Some(&source), Severity::Error, charset, false));
    let optional = |element, class, text: Option<String>| {
        text.map(|text| format!("<{element} class=\"{class}\">{}</{element}>\n", escape::html(&text)))
            .unwrap_or_default()
    };
    let lacking =
        || Diagnostic::new(DiagnosticKind::Note, None, "this program lacks input, so the page shows it stuck");
    let notes = lacks_input.then(|| lacking().hint("--input gives it some")).into_iter().collect();
    let html = format!(
        r#"<figure class="stepper" data-prefix="{prefix}" data-opening="{opening}" data-more="{more}">
<div class="controls" hidden>
<button class="first" aria-label="First step">|&lsaquo;</button>
<button class="back" aria-label="Step back">&larr;</button>
<button class="forward" aria-label="Step forward">&rarr;</button>
<button class="last" aria-label="Last step">&rsaquo;|</button>
<input type="range" aria-label="Step" min="{first}" max="{last}" value="{opening}">
<a class="link" title="A link to this step" aria-live="polite"></a>
</div>
<div class="heading"></div>
{comparison}<div class="boards"></div>
{error}{cut}<details><summary>The program as text</summary><pre class="code"><code>{text}</code></pre></details>
<noscript><p class="note">Stepping needs JavaScript.</p></noscript>
{data}
</figure>
"#,
        more = cut.is_some(),
        comparison = optional("p", "note", comparison),
        error = optional("pre", "code problem", error),
        cut = optional("p", "note", cut),
        text = escape::html(source.text().trim_end()),
        data = reel.finish(),
    );
    Ok(Page { html, notes })
}
