//! The commands that take a lecture.

use std::io::{self, Write};

use super::arguments::Options;
use super::{Exit, Finished, tell, unless_closed};
use crate::host::clock::Deadline;
use crate::kernel::semantics::Detail;
use crate::kernel::syntax::{Diagnostic, Parsed};
use crate::kernel::text::{Class, Doc, counted};
use crate::kernel::trace::Stops;
use crate::render::{self, Format, OutputFormat, Severity, ending_words, json};
use crate::tui::Subject;
use crate::workbench::lecture::{Lecture, Paragraph, typeset};
use crate::workbench::load::Document;
use crate::workbench::request::Request;

const PRINTED_WIDTH: usize = 80;
const PRINTED_STEPS: u64 = 1_000;

/// Refuses an option that only a block can have, since it would be passed over.
pub fn require_general(request: &Request) -> Parsed<()> {
    let given = [
        ("-s", request.semantics.is_some()),
        ("--set", !request.set.is_empty()),
        ("--input", !request.input.is_empty()),
        ("--choose", !request.choose.is_empty()),
        ("--with", request.with.is_some()),
        ("--by with a rule", request.by.as_deref().is_some_and(|by| !Stops::is_general(by))),
        ("--from", request.from.is_some()),
        ("--to", request.to.is_some()),
        ("--loop", request.nth_loop.is_some()),
        ("--window", request.window.is_some()),
    ];
    given.iter().find(|(_, is_given)| *is_given).map_or(Ok(()), |(option, _)| {
        Err(Diagnostic::input(format!("{option} is about one program, and this is a lecture"))
            .hint("put it after a block's language"))
    })
}

/// At the slide and the step that were asked for.
pub fn subject(mut lecture: Lecture, options: &Options) -> Parsed<Subject> {
    let first =
        options.slide.as_deref().map_or(Ok(0), |label| lecture.slide_called(label)).map_err(Diagnostic::input)?;
    let document = lecture.slides[first].live.as_mut().and_then(|live| live.document.as_mut().ok());
    document.zip(options.program.step).into_iter().for_each(|(document, step)| document.staging.step = step);
    Ok(Subject::Lecture(lecture.into(), first))
}

pub fn check(lecture: &Lecture, options: &Options, out: &mut dyn Write) -> Finished {
    let notes = lecture.notes();
    notes.iter().for_each(|note| tell(note, Some(&lecture.source), Severity::Warning, options));
    if !lecture.slips.is_empty() {
        return report_slips(lecture, options, out);
    }
    let (slides, programs) = (lecture.last_number() as u64, lecture.programs().count() as u64);
    if options.format == OutputFormat::Json {
        json::line(out, options.charset(), |fields| {
            fields.field("outcome", "done")?;
            fields.field("slides", slides)?;
            fields.field("programs", programs)?;
            fields.diagnostics("notes", &notes, Some(&lecture.source))
        })?;
    } else {
        let verdict =
            format!("this lecture has no slip: {}, with {}", counted(slides, "slide"), counted(programs, "program"));
        super::print(&[verdict.into()], options, out)?;
    }
    Ok(Exit::Done)
}

/// Where there is no screen: each slide's text, and the steps that it walks.
pub fn print(lecture: &Lecture, options: &Options, out: &mut dyn Write) -> Finished {
    if !lecture.slips.is_empty() || options.format == OutputFormat::Json {
        return check(lecture, options, out);
    }
    let format = options.format();
    let text = |out: &mut dyn Write, heading: Option<String>, paragraphs: &[Paragraph]| {
        let lines = typeset(paragraphs, PRINTED_WIDTH, options.charset()).into_iter().map(|line| line.to_string());
        let lines: Vec<_> = heading.into_iter().chain(lines).map(|line| Doc::text(line, Class::Name)).collect();
        if lines.is_empty() { Ok(()) } else { format.lines(out, &mut lines.into_iter()).and_then(|()| writeln!(out)) }
    };
    format.document(out, &mut |out| {
        lecture.slides.iter().try_for_each(|slide| {
            text(out, Some(format!("== {}  {}", slide.label(), slide.title).trim_end().to_owned()), &slide.before)?;
            let mut documents = slide.live.iter().flat_map(|live| &live.document);
            documents.try_for_each(|document| print_steps(document, &*format, options, out))?;
            text(out, None, &slide.after)
        })
    })?;
    Ok(Exit::Done)
}

fn print_steps(
    Document { source, reading, staging, .. }: &Document,
    format: &dyn Format,
    options: &Options,
    out: &mut dyn Write,
) -> io::Result<()> {
    let start = || {
        let loaded = reading.load(source).ok()?;
        let semantics = loaded.semantics(reading.semantics.as_deref()).ok()?;
        let stops = staging.by.as_deref().and_then(|by| loaded.stops(by, semantics).ok());
        Some((loaded.trace(semantics, Detail::Full).ok()?, semantics, stops))
    };
    let Some((mut trace, semantics, stops)) = start() else { return Ok(()) };
    let (from, to) = staging.walk.clone().into_inner();
    let to = to.min(from.saturating_add(options.program.max_steps.unwrap_or(PRINTED_STEPS)));
    trace.extend(to.saturating_add(1), Deadline::NEVER);
    let walk = from.min(trace.last())..=to;
    format.sequence(out, &mut render::stages(&mut trace, semantics, walk, stops))?;
    let ending = trace.ending().filter(|_| trace.last() <= to).map(|ending| ending_words(ending, trace.last()));
    format.remark(out, ending.as_deref().unwrap_or("the run goes on"))?;
    writeln!(out)
}

pub fn report_slips(Lecture { slips, source, .. }: &Lecture, options: &Options, out: &mut dyn Write) -> Finished {
    if options.format == OutputFormat::Json {
        unless_closed(json::line(out, options.charset(), |fields| fields.errors(slips, Some(source))))?;
    } else {
        slips.iter().for_each(|slip| tell(slip, Some(source), Severity::Error, options));
    }
    Ok(Exit::Wrong)
}
