//! The stepper's panes for one step after another, without a terminal. A page is made of these.

use std::time::Duration;

use ratatui::layout::Rect;

use super::header::{term_type, type_error};
use super::painter::{Panel, room};
use super::side::{Composed, Medium, compose};
use super::survey::Surveys;
use crate::kernel::syntax::Parsed;
use crate::kernel::text::{Charset, Class, Line};
use crate::render::page::{Board, Pane, Recording, Reel, Still};
use crate::tui::panes::spelt;
use crate::tui::state::{Display, Preferences, Run, Session};
use crate::workbench::load::{Document, Staging};

/// Panes get all that they would like up to the first height, and what they need to be read up to the second.
const COMFORTABLE: usize = 30;
const TALLEST: u16 = 44;
/// The layout is planned for so many steps at most.
const LONGEST_SURVEYED: u64 = 10_000;
const WIDEST_TYPE: usize = 60;
const POLLING: Duration = Duration::from_millis(5);

/// Records the steps at which the stepper would stop, and also the last one.
pub fn record(document: &Document, most_steps: u64, charset: Charset) -> Parsed<Recording> {
    let (mut stills, mut reel) = (Stills::new(document, most_steps, charset)?, Reel::default());
    let (first_step, mut last_step) = (stills.step(), stills.step());
    stills.add_to(&mut reel);
    while last_step - first_step < most_steps && stills.advance() {
        last_step += 1;
        if stills.is_at_stop() {
            stills.add_to(&mut reel);
        }
    }
    if last_step != first_step && !stills.is_at_stop() {
        stills.add_to(&mut reel);
    }
    let run = stills.run();
    Ok(Recording {
        reel,
        first_step,
        last_step,
        has_ended: run.has_ended(),
        lacks_input: run.waits_for_input(),
        comparison: run.comparison_words(),
        type_error: type_error(run).cloned(),
    })
}

struct Stills {
    session: Session,
    display: Display,
    surveys: Surveys,
    /// A side's, for each width that has been asked for.
    areas: Vec<Rect>,
}

impl Stills {
    /// It starts at the first step of the document's walk, and shows each step in full. The layout suits so many `steps`.
    fn new(document: &Document, steps: u64, charset: Charset) -> Parsed<Stills> {
        let staging = Staging { step: 0, predicts: false, ..document.staging.clone() };
        let mut display = Display::new(Preferences { charset, ..Preferences::default() });
        display.stage(&staging);
        let mut session = Session::open(Document { staging, ..document.clone() });
        session.problem.take().map_or(Ok(()), |(_, error)| Err(error))?;
        let mut stills =
            Stills { session, display, surveys: Surveys::spanning(steps.min(LONGEST_SURVEYED)), areas: Vec::new() };
        stills.arrive();
        Ok(stills)
    }

    fn step(&mut self) -> u64 {
        self.run().position()
    }

    /// Gives whether there was a step to take.
    fn advance(&mut self) -> bool {
        let goes_on = !self.run().is_at_end();
        if goes_on {
            self.run().step_on();
            self.arrive();
        }
        goes_on
    }

    /// Whether the keys of the stepper would stop at this step.
    fn is_at_stop(&mut self) -> bool {
        let stops = self.run().stops().cloned();
        stops.is_none_or(|stops| stops.is_at(self.run().side().machine()))
    }

    fn add_to(&mut self, reel: &mut Reel) {
        let (step, is_paired) = (self.step(), self.run().is_paired());
        reel.record(step, is_paired, |width| self.take(width));
    }

    /// Lays this step out, with each side `width` columns wide.
    fn take(&mut self, width: u16) -> Still {
        let (area, sides) = (self.area(width), 0..self.run().sides.len());
        let board = |nth| {
            let (panels, charset) = (self.compose(nth, area).panels, self.display.preferences.charset);
            let run = self.run();
            let label = run.is_paired().then(|| {
                let outlook = run.outlook(nth).line(width.into(), charset);
                spelt(&run.label(nth), Class::Rule, charset).then(spelt(" · ", Class::Faint, charset)).then(outlook)
            });
            let area = panels.iter().map(|panel| panel.area).fold(area, Rect::union);
            let pane = |panel: Panel| {
                let Rect { x, y, width, height } = panel.area;
                let heading = panel.heading().clipped(room(panel.area, charset).width, charset);
                Pane { place: [x, y, width, height], heading, lines: panel.into_lines(charset) }
            };
            Board {
                label: label.unwrap_or_default().clipped(width.into(), charset),
                width: area.width,
                height: area.height,
                panes: panels.into_iter().map(pane).collect(),
            }
        };
        let boards = sides.map(board).collect();
        Still { heading: self.heading(), boards }
    }

    fn heading(&mut self) -> Line {
        let (charset, run) = (self.display.preferences.charset, self.run());
        let names = [(run.loaded().language.title(), Class::Plain), (run.side().semantics.name, Class::Rule)];
        let ty = term_type(run).map(|ty| ty.line(WIDEST_TYPE, charset));
        let parts = names.into_iter().map(|(name, class)| spelt(name, class, charset)).chain(ty);
        parts.reduce(|all, part| all.then(spelt(" · ", Class::Faint, charset)).then(part)).unwrap_or_default()
    }

    /// No taller than its panes have use for.
    fn area(&mut self, width: u16) -> Rect {
        if let Some(known) = self.areas.iter().find(|area| area.width == width) {
            return *known;
        }
        let (with_height, sides) = (|height| Rect::new(0, 0, width, height), 0..self.run().sides.len());
        let least = |nth| {
            let survey = self.compose(nth, with_height(TALLEST)).survey;
            let need = survey.plan.height(&survey.usual);
            need.full.min(COMFORTABLE).max(need.fair).min(TALLEST.into()) as u16
        };
        let area = with_height(sides.map(least).max().unwrap_or(TALLEST));
        self.areas.push(area);
        area
    }

    /// Waits for the solver's verdicts.
    fn compose(&mut self, nth: usize, area: Rect) -> Composed {
        loop {
            match compose(&mut self.surveys, &mut self.session, &mut self.display, nth, area, Medium::Paper) {
                Some(composed) if !composed.is_pending => return composed,
                _ => std::thread::sleep(POLLING),
            }
        }
    }

    fn arrive(&mut self) {
        while self.run().job().is_some() {
            self.run().work();
        }
    }

    fn run(&mut self) -> &mut Run {
        self.session.run.as_mut().expect("a session without a run is refused")
    }
}
