//! A slide's title and text. The text goes above and below the program if it fits, and otherwise on pages of its own.

use ratatui::layout::{Constraint, Layout, Margin, Rect};

use super::header::{banner, take_row};
use super::painter::Painter;
use crate::kernel::text::{Charset, Class, Line};
use crate::tui::state::{Page, Slideshow};
use crate::workbench::lecture::{Paragraph, Slide, typeset};

/// The rows that text must leave for a program. That is its header, and the rows that the panes have at 60×16.
const FOR_PROGRAM: usize = 15;
/// A text of this many lines stays beside its program, as long as the program keeps `LEAST_FOR_PROGRAM` rows.
const SHORT_TEXT: usize = 1;
const LEAST_FOR_PROGRAM: usize = 13;
const PAGE_MARGIN: Margin = Margin::new(3, 1);
const BESIDE_TEXT: Margin = Margin::new(1, 0);
/// A longer line is hard to read.
const WIDEST_TEXT: u16 = 100;
const SHORTEST_LINE: usize = 2;

/// A slide's text, divided into pages before the program, lines above and below it, and pages after it.
#[derive(Default)]
struct SlideText {
    before: Vec<Vec<Line>>,
    above: Vec<Line>,
    below: Vec<Line>,
    after: Vec<Vec<Line>>,
}

pub fn under_title(mut screen: Rect) -> Rect {
    take_row(&mut screen, 1);
    screen
}

/// Draws the slide. Returns the area for the program, if the current page shows it.
pub fn draw(painter: &mut Painter, slideshow: &mut Slideshow, mut body: Rect) -> Option<Rect> {
    let title_row = take_row(&mut body, 1);
    if let Some((source, errors)) = &slideshow.problem {
        banner(painter, &mut body, "the saved file has an error", source, &errors[0]);
    }
    let layout = SlideText::of(slideshow.slide(), body, painter.charset);
    let pages = layout.pages(slideshow.slide().live.is_some());
    let asked = *slideshow.page();
    let page = *pages.iter().find(|page| **page >= asked).or(pages.last())?;
    *slideshow.page() = page;
    let more = pages.iter().position(|own| *own == page).filter(|_| pages.len() > 1).map(|nth| (nth + 1, pages.len()));
    title(painter, title_row, slideshow, more);
    painter.map.pages = pages;
    let SlideText { mut before, above, below, mut after } = layout;
    let lines = match page {
        Page::Before(nth) => before.swap_remove(nth),
        Page::After(nth) => after.swap_remove(nth),
        Page::Program => {
            let heights =
                [Constraint::Length(above.len() as u16), Constraint::Fill(1), Constraint::Length(below.len() as u16)];
            let [top, middle, bottom] = body.layout(&Layout::vertical(heights));
            write(painter, top.inner(BESIDE_TEXT), above);
            write(painter, bottom.inner(BESIDE_TEXT), below);
            return Some(middle);
        }
    };
    write(painter, page_area(body), lines);
    None
}

fn write(painter: &mut Painter, area: Rect, lines: Vec<Line>) {
    area.rows().zip(lines).for_each(|(row, line)| painter.line(row, line));
}

fn page_area(body: Rect) -> Rect {
    Some(body.inner(PAGE_MARGIN)).filter(|area| !area.is_empty()).unwrap_or(body)
}

fn title(painter: &mut Painter, row: Rect, slideshow: &Slideshow, page: Option<(usize, usize)>) {
    let (slide, width) = (slideshow.slide(), usize::from(row.width));
    let page = page.map(|(nth, count)| format!(" · page {nth} of {count}")).unwrap_or_default();
    let number = format!(" slide {} of {}", slide.label(), slideshow.lecture.last_number());
    let title = Line::spaces(1).with(&slide.title, Class::Rule);
    let fits = |right: &Line| title.width() + SHORTEST_LINE + right.width() <= width;
    let right = Some(painter.text(&format!("{number}{page} "), Class::Strong)).filter(fits);
    let right = right.unwrap_or_else(|| painter.text(&format!("{number} "), Class::Strong));
    let left = title.clipped(width.saturating_sub(right.width()), painter.charset);
    let left = if slide.title.is_empty() { left } else { left.then(Line::spaces(1)) };
    let rule = painter.text(&"━".repeat(width.saturating_sub(left.width() + right.width())), Class::Border);
    let left = if rule.width() == 0 { left.trimmed() } else { left.then(rule) };
    painter.line(row, left.then(right));
}

impl SlideText {
    fn of(slide: &Slide, body: Rect, charset: Charset) -> SlideText {
        let set = |text: &[Paragraph], area: Rect| typeset(text, area.width.min(WIDEST_TEXT).into(), charset);
        let paged = |text| paginated(set(text, page_area(body)), page_area(body).height.into());
        let Some(live) = &slide.live else { return SlideText { before: paged(&slide.before), ..SlideText::default() } };
        let height = usize::from(body.height);
        let for_short_text = height.saturating_sub(LEAST_FOR_PROGRAM).min(SHORT_TEXT);
        let mut spare = height.saturating_sub(FOR_PROGRAM).max(for_short_text);
        let mut beside = |text| {
            let lines = set(text, body.inner(BESIDE_TEXT));
            spare = spare.checked_sub(lines.len())?;
            Some(lines)
        };
        // The text after a prediction may contain its answer, so it goes on a later page.
        let is_held_back = live.request.predict && !slide.after.is_empty();
        let (above, below) =
            (beside(&slide.before), Some(&slide.after).filter(|_| !is_held_back).and_then(|text| beside(text)));
        let before = if above.is_some() { Vec::new() } else { paged(&slide.before) };
        let after = if below.is_some() { Vec::new() } else { paged(&slide.after) };
        let (mut above, below) = (above.unwrap_or_default(), below.unwrap_or_default());
        let has_gap = spare > 0 && height > FOR_PROGRAM + SHORT_TEXT && !above.is_empty();
        above.extend(has_gap.then(Line::default));
        SlideText { before, above, below, after }
    }

    fn pages(&self, has_program: bool) -> Vec<Page> {
        let (before, after) = ((0..self.before.len()).map(Page::Before), (0..self.after.len()).map(Page::After));
        before.chain(has_program.then_some(Page::Program)).chain(after).collect()
    }
}

/// Splits lines into at least one page. A page ends between paragraphs, if it is then more than half full.
fn paginated(lines: Vec<Line>, height: usize) -> Vec<Vec<Line>> {
    let (mut pages, mut rest) = (Vec::new(), &lines[..]);
    while rest.len() > height.max(1) {
        let gap = rest[..=height].iter().rposition(Line::is_blank).filter(|gap| *gap > height / 2);
        let (page, later) = rest.split_at(gap.unwrap_or(height.max(1)));
        pages.push(page.to_vec());
        rest = &later[later.iter().take_while(|line| line.is_blank()).count()..];
    }
    pages.extend((!rest.is_empty() || pages.is_empty()).then(|| rest.to_vec()));
    pages
}
