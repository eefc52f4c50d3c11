//! One HTML page that steps through a program or a lecture. Each step is laid out here, and the script only shows it.

mod escape;
mod frames;
mod prose;
mod stepper;

pub use self::frames::{Frame, Frames, Pane, SideFrame};
pub use self::stepper::{Recorder, Recording};
use crate::kernel::syntax::{Diagnostic, Parsed, Source};
use crate::kernel::text::Charset;
use crate::workbench::lecture::{Lecture, Live, Slide};
use crate::workbench::load::Document;
use crate::workbench::sources;

const STYLE: &str = include_str!("../../../assets/page/style.css");
const SCRIPT: &str =
    concat!(include_str!("../../../assets/page/inflate.js"), include_str!("../../../assets/page/script.js"));
/// The page may use only what it contains, and may fetch nothing.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:; \
                      base-uri 'none'; form-action 'none'";
const DEFAULT_STEPS: u64 = 1_000;
/// A lecture is untrusted, so a block may not ask for more steps than this. The command line may.
const MOST_STEPS_FOR_A_BLOCK: u64 = 10_000;

#[derive(Clone, Copy)]
pub struct Options {
    /// The most steps to record for each program.
    pub max_steps: Option<u64>,
    pub charset: Charset,
    pub record: Recorder,
}

pub struct Page {
    pub html: String,
    /// Notes for the person who exports the page.
    pub notes: Vec<Diagnostic>,
}

pub fn of_program(document: &Document, options: Options) -> Parsed<Page> {
    let (title, steps) = (file_name(&document.source), options.max_steps.unwrap_or(DEFAULT_STEPS));
    let Page { html, notes } = stepper::figure(document, "", steps, options)?;
    Ok(Page { html: whole(title, &format!("<h1>{}</h1>\n{html}", escape::html(title))), notes })
}

/// The lecture must have no errors.
pub fn of_lecture(lecture: &Lecture, options: Options) -> Parsed<Page> {
    let (mut body, mut notes) = (contents(lecture), Vec::new());
    for slide in &lecture.slides {
        body += &section(slide, lecture, options, &mut notes)?;
    }
    let title = lecture.slides.first().map(|first| first.title.as_str()).filter(|title| !title.is_empty());
    Ok(Page { html: whole(title.unwrap_or(file_name(&lecture.source)), &body), notes })
}

/// The folder is left out, because the page's readers should not see it.
fn file_name(source: &Source) -> &str {
    sources::file_name(source).unwrap_or("A program")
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
        |slide: &Slide| format!("<li><a href=\"#slide-{}\">{}</a></li>", slide.number, escape::html(&slide.summary()));
    let items: String = firsts.map(item).collect();
    format!("<details class=\"contents\"><summary>Slides</summary><ol>{items}</ol></details>\n")
}

fn section(slide: &Slide, lecture: &Lecture, options: Options, notes: &mut Vec<Diagnostic>) -> Parsed<String> {
    let id = format!("slide-{}", if slide.is_first_part() { slide.number.to_string() } else { slide.label() });
    let level = if slide.number == 1 { "h1" } else { "h2" };
    let number = format!("<a class=\"number\" href=\"#{id}\">slide {} of {}</a>", slide.label(), lecture.last_number());
    let title = Some(&slide.title).filter(|title| slide.is_first_part() && !title.is_empty());
    let title = title.map(|title| format!("<{level}>{}</{level}>", escape::html(title))).unwrap_or_default();
    let program = slide.live.as_ref().map_or(Ok(String::new()), |live| program(live, &id, options, notes))?;
    let (before, after) = (prose::html(&slide.before), prose::html(&slide.after));
    Ok(format!(
        "<section class=\"slide\" id=\"{id}\">\n<header>{title}{number}</header>\n{before}{program}{after}</section>\n"
    ))
}

fn program(live: &Live, slide_id: &str, options: Options, notes: &mut Vec<Diagnostic>) -> Parsed<String> {
    let asked = live.request.max_steps.map(|steps| steps.min(MOST_STEPS_FOR_A_BLOCK));
    let steps = options.max_steps.or(asked).unwrap_or(DEFAULT_STEPS);
    let placed = |diagnostic: Diagnostic| diagnostic.at(live.fence.opening);
    let document = live.document.as_ref().map_err(Clone::clone)?;
    let page = stepper::figure(document, &format!("{slide_id}-"), steps, options).map_err(placed)?;
    notes.extend(page.notes.into_iter().map(placed));
    Ok(page.html)
}
