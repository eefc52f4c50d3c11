//! The part of a page that steps through one program.

use super::frames::Frames;
use super::{Options, Page, escape};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Source};
use crate::kernel::text::{Charset, counted, grouped};
use crate::render::{Severity, render};
use crate::workbench::load::Document;

/// Records the panes of a document's run, for at most the given number of steps. The stepper provides this.
pub type Recorder = fn(&Document, u64, Charset) -> Parsed<Recording>;

/// What a page needs to know about one run.
pub struct Recording {
    pub frames: Frames,
    pub first_step: u64,
    pub last_step: u64,
    pub has_ended: bool,
    pub lacks_input: bool,
    /// A sentence that compares the two sides, if there are two.
    pub comparison: Option<String>,
    pub type_error: Option<Diagnostic>,
}

/// The link to step 3 of this figure is `#`, then the `prefix`, and then `step-3`.
pub fn figure(document: &Document, prefix: &str, most_steps: u64, options: Options) -> Parsed<Page> {
    let Options { charset, record, .. } = options;
    let Recording { frames, first_step: first, last_step: last, has_ended, lacks_input, comparison, type_error } =
        record(document, most_steps, charset)?;
    let opening = document.view_options.step.clamp(first, last);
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
    let note = Diagnostic::new(DiagnosticKind::Note, None, "this program lacks input, so the page shows it stuck");
    let notes = Vec::from_iter(lacks_input.then(|| note.hint("--input gives it some")));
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
        data = frames.finish(),
    );
    Ok(Page { html, notes })
}
