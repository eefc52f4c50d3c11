//! One HTML page that steps a program or a lecture. All that it shows is worked out here, by the stepper's own panes.

mod escape;
mod prose;
mod reel;

use std::path::Path;

use self::reel::Reel;
use crate::export::{Severity, render};
use crate::lecture::{Lecture, Slide};
use crate::load::Document;
use crate::syntax::{Parsed, Source};
use crate::text::{Charset, counted, grouped};
use crate::tui::Stills;

const STYLE: &str = include_str!("../../assets/page/style.css");
const SCRIPT: &str = include_str!("../../assets/page/script.js");
/// The page may use what is in it, and fetch nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:; \
                      base-uri 'none'; form-action 'none'";
const USUAL_STEPS: u64 = 1_000;
/// A stranger's block may not ask for a larger page than this. The command line may.
const MOST_STEPS_FOR_A_BLOCK: u64 = 10_000;

#[derive(Clone, Copy)]
pub struct Options {
    /// For each program.
    pub max_steps: Option<u64>,
    pub charset: Charset,
}

pub fn of_program(document: &Document, options: Options) -> Parsed<String> {
    let title = file_name(&document.source);
    let stepper = stepper(document, "", options.max_steps.unwrap_or(USUAL_STEPS), options.charset)?;
    Ok(whole(&title, &format!("<h1>{}</h1>\n{stepper}", escape::html(&title))))
}

/// The lecture has no slip.
pub fn of_lecture(lecture: &Lecture, options: Options) -> Parsed<String> {
    let slides = lecture.slides.iter().map(|own| slide(own, lecture, options)).collect::<Parsed<String>>()?;
    let title = lecture.slides.first().map(|first| first.title.clone()).filter(|title| !title.is_empty());
    Ok(whole(&title.unwrap_or_else(|| file_name(&lecture.source)), &(contents(lecture) + &slides)))
}

/// Its folder is none of a reader's business.
fn file_name(source: &Source) -> String {
    let name = Path::new(source.name()).file_name().map(|name| name.to_string_lossy().into_owned());
    name.filter(|name| !["-e", "stdin"].contains(&name.as_str())).unwrap_or("A program".into())
}

fn whole(title: &str, body: &str) -> String {
    let title = escape::html(title);
    format!(
        r#"<!DOCTYPE html>
<html>
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta http-equiv="x-dns-prefetch-control" content="off">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<main>
{body}</main>
<footer>The keys &larr; and &rarr; step back and forward. Made with semtui.</footer>
<script>
{SCRIPT}</script>
</body>
</html>
"#
    )
}

fn contents(lecture: &Lecture) -> String {
    let firsts = lecture.slides.iter().filter(|slide| slide.is_first_part());
    let item =
        |slide: &Slide| format!("<li><a href=\"#slide-{}\">{}</a></li>", slide.number, escape::html(&slide.gist()));
    format!(
        "<details class=\"contents\"><summary>Slides</summary><ol>{}</ol></details>\n",
        firsts.map(item).collect::<String>()
    )
}

fn slide(slide: &Slide, lecture: &Lecture, options: Options) -> Parsed<String> {
    let id = format!("slide-{}", if slide.is_first_part() { slide.number.to_string() } else { slide.label() });
    let level = if slide.number == 1 { "h1" } else { "h2" };
    let number = format!("<a class=\"number\" href=\"#{id}\">slide {} of {}</a>", slide.label(), lecture.last_number());
    let title = Some(&slide.title).filter(|title| slide.is_first_part() && !title.is_empty());
    let title = title.map(|title| format!("<{level}>{}</{level}>", escape::html(title))).unwrap_or_default();
    let program = slide.live.iter().map(|live| {
        let asked = live.request.max_steps.map(|steps| steps.min(MOST_STEPS_FOR_A_BLOCK));
        let steps = options.max_steps.or(asked).unwrap_or(USUAL_STEPS);
        let document = live.document.as_ref().map_err(Clone::clone)?;
        stepper(document, &format!("{id}-"), steps, options.charset).map_err(|error| error.at(live.fence.opening))
    });
    let (before, program, after) =
        (prose::html(&slide.before), program.collect::<Parsed<String>>()?, prose::html(&slide.after));
    Ok(format!(
        "<section class=\"slide\" id=\"{id}\">\n<header>{title}{number}</header>\n{before}{program}{after}</section>\n"
    ))
}

/// A link to one of its steps is `#`, the `prefix`, `step-` and the step.
fn stepper(document: &Document, prefix: &str, most_steps: u64, charset: Charset) -> Parsed<String> {
    let (mut stills, mut reel) = (Stills::new(document, most_steps, charset)?, Reel::default());
    let (first, mut last) = (stills.step(), stills.step());
    reel.record(&mut stills);
    while last - first < most_steps && stills.advance() {
        last += 1;
        reel.record(&mut stills);
    }
    let opening = document.staging.step.clamp(first, last);
    let cut = stills.advance().then(|| match first {
        0 => format!("This page holds the first {} of the run. There are more.", counted(last, "step")),
        _ => format!("This page holds steps {} to {} of the run. There are more.", grouped(first), grouped(last)),
    });
    let source = Source::new(&file_name(&document.source), document.source.text());
    let error = stills.type_error().map(|error| render(&error, Some(&source), Severity::Error, charset, false));
    let optional = |element, class, text: Option<String>| {
        text.map(|text| format!("<{element} class=\"{class}\">{}</{element}>\n", escape::html(&text)))
            .unwrap_or_default()
    };
    Ok(format!(
        r#"<figure class="stepper" data-prefix="{prefix}" data-first="{first}" data-opening="{opening}" data-more="{more}">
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
        comparison = optional("p", "note", stills.comparison()),
        error = optional("pre", "code problem", error),
        cut = optional("p", "note", cut),
        text = escape::html(source.text().trim_end()),
        data = reel.finish(),
    ))
}
