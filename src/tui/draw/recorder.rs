//! Records the stepper's panes for one step after another, without a terminal. The HTML export shows them.

use std::time::Duration;

use ratatui::layout::Rect;

use super::header::{dotted, term_type, type_error};
use super::painter::{Panel, room};
use super::planner::LayoutCache;
use super::side::{Composed, Medium, compose};
use crate::kernel::syntax::Parsed;
use crate::kernel::text::{Charset, Class, Line};
use crate::render::page::{Frame, Frames, Pane, Recording, SideFrame};
use crate::tui::panes::spelled;
use crate::tui::state::{Display, Run, Session};
use crate::workbench::load::{Document, ViewOptions};

/// Panes get their full size within `COMFORTABLE` rows, and their ideal size within `TALLEST` rows.
const COMFORTABLE: usize = 30;
const TALLEST: u16 = 44;
/// The layout is planned for at most this many steps.
const MOST_PLANNED: u64 = 10_000;
const WIDEST_TYPE: usize = 60;
const POLLING: Duration = Duration::from_millis(5);

/// Records the steps at which the stepper would stop, and also the last one.
pub fn record(document: &Document, most_steps: u64, charset: Charset) -> Parsed<Recording> {
    let (mut recorder, mut frames) = (Recorder::new(document, most_steps, charset)?, Frames::default());
    let (first_step, is_paired) = (recorder.run().position(), recorder.run().is_paired());
    let mut last_step = first_step;
    loop {
        let is_last = last_step - first_step >= most_steps || recorder.run().is_at_end();
        if last_step == first_step || is_last || recorder.is_at_stop() {
            frames.record(recorder.run().position(), is_paired, |width| recorder.take(width));
        }
        if is_last {
            break;
        }
        recorder.run().step_forward();
        recorder.finish_job();
        last_step += 1;
    }
    let run = recorder.run();
    Ok(Recording {
        frames,
        first_step,
        last_step,
        has_ended: run.has_ended(),
        lacks_input: run.waits_for_input(),
        comparison: run.comparison_summary(),
        type_error: type_error(run).cloned(),
    })
}

struct Recorder {
    session: Session,
    display: Display,
    layouts: LayoutCache,
    /// The area of a side, for each width that has been asked for.
    areas: Vec<Rect>,
}

impl Recorder {
    /// Starts at the first step that the document allows, with nothing hidden. The layout is planned for `steps` steps.
    fn new(document: &Document, steps: u64, charset: Charset) -> Parsed<Recorder> {
        let view_options = ViewOptions { step: 0, predicts: false, ..document.view_options.clone() };
        let mut display = Display::default();
        display.preferences.charset = charset;
        display.apply_view_options(&view_options);
        let mut session = Session::open(Document { view_options, ..document.clone() });
        session.problem.take().map_or(Ok(()), |(_, error)| Err(error))?;
        let layouts = LayoutCache::spanning(steps.min(MOST_PLANNED));
        let mut recorder = Recorder { session, display, layouts, areas: Vec::new() };
        recorder.finish_job();
        Ok(recorder)
    }

    /// Returns whether the stepper's keys would stop at this step.
    fn is_at_stop(&mut self) -> bool {
        let stops = self.run().stops().cloned();
        stops.is_none_or(|stops| stops.is_at(self.run().side().machine()))
    }

    /// Lays this step out, with each side `width` columns wide.
    fn take(&mut self, width: u16) -> Frame {
        let (area, sides) = (self.area(width), 0..self.run().sides.len());
        let side_frame = |nth| {
            let (panels, charset) = (self.compose(nth, area).panels, self.display.preferences.charset);
            let run = self.run();
            let label = run.is_paired().then(|| {
                let summary = run.ending_summary(nth).line(width.into(), charset);
                dotted([spelled(&run.label(nth), Class::Rule, charset), summary], charset)
            });
            let area = panels.iter().map(|panel| panel.area).fold(area, Rect::union);
            let pane = |panel: Panel| {
                let Rect { x, y, width, height } = panel.area;
                let heading = panel.heading().clipped(room(panel.area, charset).width, charset);
                Pane { place: [x, y, width, height], heading, lines: panel.into_lines(charset) }
            };
            SideFrame {
                label: label.unwrap_or_default().clipped(width.into(), charset),
                width: area.width,
                height: area.height,
                panes: panels.into_iter().map(pane).collect(),
            }
        };
        let sides = sides.map(side_frame).collect();
        Frame { heading: self.heading(), sides }
    }

    fn heading(&mut self) -> Line {
        let (charset, run) = (self.display.preferences.charset, self.run());
        let names = [(run.loaded().language.title(), Class::Plain), (run.semantics().name, Class::Rule)];
        let ty = term_type(run).map(|ty| ty.line(WIDEST_TYPE, charset));
        dotted(names.into_iter().map(|(name, class)| spelled(name, class, charset)).chain(ty), charset)
    }

    /// Returns the area of a side with this width. It is no taller than the panes need.
    fn area(&mut self, width: u16) -> Rect {
        if let Some(known) = self.areas.iter().find(|area| area.width == width) {
            return *known;
        }
        let (with_height, sides) = (|height| Rect::new(0, 0, width, height), 0..self.run().sides.len());
        let least = |nth| {
            let layout = self.compose(nth, with_height(TALLEST)).layout;
            let need = layout.plan.height(&layout.usual);
            need.full.min(COMFORTABLE).max(need.ideal).min(TALLEST.into()) as u16
        };
        let area = with_height(sides.map(least).max().unwrap_or(TALLEST));
        self.areas.push(area);
        area
    }

    /// Fills one side's panes, and waits for the solver's verdicts.
    fn compose(&mut self, nth: usize, area: Rect) -> Composed {
        loop {
            match compose(&mut self.layouts, &mut self.session, &mut self.display, nth, area, Medium::Html) {
                Some(composed) if !composed.is_pending => return composed,
                _ => std::thread::sleep(POLLING),
            }
        }
    }

    fn finish_job(&mut self) {
        while self.run().job.is_some() {
            self.run().work();
        }
    }

    fn run(&mut self) -> &mut Run {
        self.session.run.as_mut().expect("a session without a run is refused")
    }
}
