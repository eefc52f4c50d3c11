//! The commands that take a lecture.

use std::io::{self, Write};

use super::arguments::Options;
use super::console::Console;
use super::{Exit, Finished};
use crate::host::clock::Deadline;
use crate::kernel::semantics::Detail;
use crate::kernel::syntax::{Diagnostic, Parsed};
use crate::kernel::text::{Class, Doc, counted};
use crate::kernel::trace::Stops;
use crate::render::{self, Format, ending_words};
use crate::tui::Subject;
use crate::workbench::lecture::{Lecture, Paragraph, typeset};
use crate::workbench::load::Document;
use crate::workbench::request::Request;

const PRINTED_WIDTH: usize = 80;
const PRINTED_STEPS: u64 = 1_000;

/// Refuses the options that only a block can have, because the lecture would ignore them.
pub fn refuse_block_options(request: &Request) -> Parsed<()> {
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

/// Opens the lecture at the slide and the step that were asked for.
pub fn subject(mut lecture: Lecture, options: &Options) -> Parsed<Subject> {
    let first =
        options.slide.as_deref().map_or(Ok(0), |label| lecture.slide_called(label)).map_err(Diagnostic::input)?;
    let document = lecture.slides[first].live.as_mut().and_then(|live| live.document.as_mut().ok());
    document.zip(options.program.step).into_iter().for_each(|(document, step)| document.view_options.step = step);
    Ok(Subject::Lecture(lecture.into(), first))
}

pub fn check(lecture: &Lecture, console: &mut Console) -> Finished {
    let notes = lecture.notes();
    console.warn(&notes);
    if !lecture.errors.is_empty() {
        return report_errors(lecture, console);
    }
    let (slides, programs) = (lecture.last_number() as u64, lecture.programs().count() as u64);
    let verdict =
        format!("this lecture has no slip: {}, with {}", counted(slides, "slide"), counted(programs, "program"));
    console.answer([verdict.into()], |fields| {
        fields.field("outcome", "done")?;
        fields.field("slides", slides)?;
        fields.field("programs", programs)?;
        fields.diagnostics("notes", &notes, Some(&lecture.source))
    })?;
    Ok(Exit::Done)
}

/// Prints each slide's text and the steps of its program. This is what opening a lecture does without a terminal.
pub fn print(lecture: &Lecture, console: &mut Console) -> Finished {
    if !lecture.errors.is_empty() || console.is_json() {
        return check(lecture, console);
    }
    let (charset, most_steps) = (console.options.charset(), console.options.program.max_steps.unwrap_or(PRINTED_STEPS));
    console.document(|format, out| {
        let text = |out: &mut dyn Write, heading: Option<String>, paragraphs: &[Paragraph]| {
            let lines = typeset(paragraphs, PRINTED_WIDTH, charset).into_iter().map(|line| line.to_string());
            let mut lines = heading.into_iter().chain(lines).map(|line| Doc::text(line, Class::Name)).peekable();
            if lines.peek().is_none() { Ok(()) } else { format.lines(out, &mut lines).and_then(|()| writeln!(out)) }
        };
        lecture.slides.iter().try_for_each(|slide| {
            text(out, Some(format!("== {}  {}", slide.label(), slide.title).trim_end().to_owned()), &slide.before)?;
            let mut documents = slide.live.iter().flat_map(|live| &live.document);
            documents.try_for_each(|document| print_steps(document, most_steps, format, out))?;
            text(out, None, &slide.after)
        })
    })?;
    Ok(Exit::Done)
}

fn print_steps(document: &Document, most_steps: u64, format: &dyn Format, out: &mut dyn Write) -> io::Result<()> {
    let Ok((loaded, semantics, mut trace)) = document.start(Detail::Full) else { return Ok(()) };
    let stops = document.view_options.by.as_deref().and_then(|by| loaded.stops(by, semantics).ok());
    let (from, to) = document.view_options.step_range.clone().into_inner();
    let to = to.min(from.saturating_add(most_steps));
    trace.extend(to.saturating_add(1), Deadline::NEVER);
    let step_range = from.min(trace.last())..=to;
    format.sequence(out, &mut render::stages(&mut trace, semantics, step_range, stops))?;
    let ending = trace.ending().filter(|_| trace.last() <= to).map(|ending| ending_words(ending, trace.last()));
    format.remark(out, ending.as_deref().unwrap_or("the run goes on"))?;
    writeln!(out)
}

pub fn report_errors(lecture: &Lecture, console: &mut Console) -> Finished {
    if console.is_json() {
        console.json(|fields| fields.errors(&lecture.errors, Some(&lecture.source)))?;
    } else {
        lecture.errors.iter().for_each(|error| console.error(error));
    }
    Ok(Exit::Wrong)
}
