//! Lays a slide's text out as lines.

use std::rc::Rc;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::prose::{Body, Container, Paragraph, Style, Words};
use crate::kernel::syntax::TAB_WIDTH;
use crate::kernel::text::{Charset, Class, Line};

const CODE_INDENT: usize = 3;
const NARROWEST_STRIP: usize = 8;
const BETWEEN_COLUMNS: usize = 3;
/// The margin of lists and quotes may take at most the width divided by this.
const MARGIN_SHARE: usize = 2;

/// A blank line separates two paragraphs, but not two items of a list.
pub fn typeset(paragraphs: &[Paragraph], width: usize, charset: Charset) -> Vec<Line> {
    let (mut lines, mut before) = (Vec::new(), None);
    for paragraph in paragraphs {
        let shared = paragraph.shared_with(before);
        let is_next_item = shared > 0
            && matches!(paragraph.containers.last(), Some(Container::Item { .. }))
            && shared < paragraph.containers.len();
        if before.replace(paragraph).is_some() && !is_next_item {
            lines.push(margin(&paragraph.containers[..shared], shared, charset).trimmed());
        }
        let [first, later] = [shared, paragraph.containers.len()]
            .map(|old| margin(&paragraph.containers, old, charset).clipped(width / MARGIN_SHARE, charset));
        let body = body(&paragraph.body, width.saturating_sub(later.width()), charset);
        let margins = std::iter::once(first).chain(std::iter::repeat(later));
        lines.extend(margins.zip(body).map(|(margin, line)| margin.then(line)));
    }
    lines
}

/// The first `old` containers have already shown their bullets or numbers, so they get spaces.
fn margin(containers: &[Container], old: usize, charset: Charset) -> Line {
    let sign = |(nth, container): (usize, &Container)| {
        let marker = match container {
            Container::Quote(_) => return Line::default().with(&charset.spell("│ "), Class::Border),
            Container::List { .. } => String::new(),
            Container::Item { number: Some(number), .. } => format!("{number}. "),
            Container::Item { number: None, .. } => charset.spell("• ").into(),
        };
        let marker = Line::default().with(&marker, Class::Strong);
        if nth < old { Line::spaces(marker.width()) } else { marker }
    };
    containers.iter().enumerate().map(sign).fold(Line::default(), Line::then)
}

fn body(body: &Body, width: usize, charset: Charset) -> Vec<Line> {
    match body {
        Body::Text(words) => wrapped_text(words, Class::Name, width),
        Body::Heading(words) => wrapped_text(words, Class::Rule, width),
        Body::Code(text) => code(text, width, charset),
        Body::Table(rows) => table(rows, width, charset),
    }
}

/// Wrapping each line would spoil a drawing. So code that is too wide is cut into vertical strips, one below the other.
fn code(text: &str, width: usize, charset: Charset) -> Vec<Line> {
    let (text, dots) = (text.replace('\t', &" ".repeat(TAB_WIDTH)), charset.spell("…"));
    let (mut rests, mut lines): (Vec<_>, Vec<Line>) = (text.lines().map(str::trim_end).collect(), Vec::new());
    let room = width.saturating_sub(CODE_INDENT).max(NARROWEST_STRIP);
    while !rests.is_empty() {
        let is_later = !lines.is_empty();
        let goes_on = rests.iter().any(|rest| rest.chars().nth(room).is_some() || rest.width() > room);
        lines.extend(is_later.then(Line::default));
        for rest in &mut rests {
            let lead = Line::default().with(if is_later && !rest.is_empty() { &dots } else { "" }, Class::Faint);
            let shown = take_columns(rest, if goes_on { room - dots.width() } else { room });
            let line = lead.padded(CODE_INDENT).with(shown, Class::Constant);
            lines.push(line.with(if rest.is_empty() { "" } else { &dots }, Class::Faint));
        }
        let (first, last) =
            (rests.iter().position(|rest| !rest.is_empty()), rests.iter().rposition(|rest| !rest.is_empty()));
        rests = first.zip(last).map_or(Vec::new(), |(first, last)| rests[first..=last].to_vec());
        // Many long lines far apart would otherwise make a strip for each, all nearly empty.
        rests.dedup_by(|a, b| a.is_empty() && b.is_empty());
    }
    lines
}

fn take_columns<'a>(text: &mut &'a str, columns: usize) -> &'a str {
    let mut used = 0;
    let overflows = |c: char| {
        used += c.width().unwrap_or(0);
        used > columns
    };
    let taken;
    (taken, *text) = text.split_at(text.find(overflows).unwrap_or(text.len()));
    taken
}

/// The user can't click a link in the terminal, so its address is written out after it.
fn wrapped_text(words: &Words, usual: Class, width: usize) -> Vec<Line> {
    let (mut lines, mut line) = (Vec::new(), Line::default());
    for (phrase, next) in words.0.iter().zip(words.0.iter().skip(1).map(Some).chain([None])) {
        for (nth, text) in phrase.text.split('\n').enumerate() {
            lines.extend((nth > 0).then(|| std::mem::take(&mut line)));
            line = line.with(text, class(&phrase.style).unwrap_or(usual));
        }
        let ends = |link: &&Rc<str>| next.is_none_or(|next| next.style.link.as_ref() != Some(link));
        if let Some(link) = phrase.style.link.as_ref().filter(ends).filter(|link| !link.ends_with(&phrase.text)) {
            line = line.with(&format!(" ({link})"), Class::Name);
        }
    }
    lines.into_iter().chain([line]).flat_map(|line| line.wrapped(width, 0)).collect()
}

fn class(style: &Style) -> Option<Class> {
    match style {
        Style { is_code: true, .. } => Some(Class::Code),
        Style { is_strong: true, .. } => Some(Class::Strong),
        Style { link: Some(_), .. } => Some(Class::Link),
        _ => style.is_emphasis.then_some(Class::Emphasis),
    }
}

fn table(rows: &[Vec<Words>], width: usize, charset: Charset) -> Vec<Line> {
    let mut wanted = Vec::new();
    for row in rows {
        wanted.resize(wanted.len().max(row.len()), 0);
        for (most, cell) in wanted.iter_mut().zip(row) {
            *most = wrapped_text(cell, Class::Name, usize::MAX).iter().map(Line::width).fold(*most, usize::max);
        }
    }
    // All the columns are limited to one width, the largest with which the table fits.
    let total = |most: usize| {
        wanted.iter().map(|wanted| most.min(*wanted) + BETWEEN_COLUMNS).sum::<usize>().saturating_sub(BETWEEN_COLUMNS)
    };
    let most = (1..=width).rev().find(|most| total(*most) <= width).unwrap_or(1);
    let row_lines = |row: &Vec<Words>, class| {
        let cells: Vec<_> = row
            .iter()
            .zip(&wanted)
            .map(|(cell, wanted)| (wrapped_text(cell, class, most), most.min(*wanted)))
            .collect();
        let across = |nth: usize| {
            let cell = |(lines, width): &(Vec<Line>, usize)| {
                lines.get(nth).cloned().unwrap_or_default().padded(width + BETWEEN_COLUMNS)
            };
            cells.iter().map(cell).fold(Line::default(), Line::then).trimmed()
        };
        (0..cells.iter().map(|(lines, _)| lines.len()).max().unwrap_or(0)).map(across).collect::<Vec<_>>()
    };
    let Some((heading, rest)) = rows.split_first() else { return Vec::new() };
    let rule = Line::default().with(&charset.spell("─").repeat(total(most).min(width)), Class::Border);
    let body = rest.iter().flat_map(|row| row_lines(row, Class::Name));
    row_lines(heading, Class::Strong).into_iter().chain([rule]).chain(body).collect()
}
