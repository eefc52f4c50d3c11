//! Where the panes go. That depends on the size and on which panes there are, and never on the step.

use ratatui::layout::Rect;

use super::panes::{Kind, Pane};
use crate::semantics::Shape;

/// Below this, everything stands in one column.
const NARROW: u16 = 56;
/// From here on, a sequence has the source in a column of its own.
pub const WIDE: u16 = 140;

/// What a band of the screen would like, in rows with its borders.
#[derive(Clone, Copy)]
struct Wish {
    /// Bands of higher rank give way first.
    rank: u8,
    least: u16,
    ideal: u16,
    /// Its share of what is left over.
    weight: u16,
}

/// The size of the source, were it all shown.
pub struct Extent {
    /// Of its first lines, with the gutter and the borders.
    pub widths: Vec<u16>,
    /// A proof outline about doubles the lines.
    pub has_outline: bool,
}

impl Extent {
    fn columns(&self) -> u16 {
        self.widths.iter().copied().max().unwrap_or(0)
    }

    fn rows(&self, width: u16) -> u16 {
        self.widths.iter().map(|own| own.div_ceil(width.max(1)).min(4) + u16::from(self.has_outline)).sum::<u16>() + 2
    }
}

pub fn arrange(panes: &[Pane], area: Rect, source: &Extent) -> Vec<(Pane, Rect)> {
    let (mut mains, mut top): (Vec<Pane>, Vec<Pane>) = panes.iter().partition(|pane| pane.is_main());
    // A tall listing starts a column on the right, which also takes the listings after it.
    let tall =
        top.iter().position(|pane| pane.shape == Shape::Tall).filter(|_| area.width >= NARROW && !mains.is_empty());
    let right = tall.map(|tall| top.split_off(tall)).unwrap_or_default();
    let has_tree = mains.first().is_some_and(|pane| pane.kind == Kind::Derivation);
    let (mut placed, mut area) = (Vec::new(), area);
    if area.width >= WIDE && !has_tree && !top.is_empty() && !mains.is_empty() {
        let (left, rest) =
            cut(area, (source.columns() << u16::from(source.has_outline)).clamp(area.width / 4, area.width * 2 / 5));
        let wish = |pane: &Pane| {
            if pane.kind == Kind::Source {
                Wish { rank: 0, least: 4, ideal: source.rows(left.width), weight: 2 }
            } else {
                wish(pane, area)
            }
        };
        placed.extend(column(&std::mem::take(&mut top), left, wish));
        area = rest;
    }
    // Beside a column, a rule would seldom have room for both its forms.
    let rule = mains
        .iter()
        .position(|pane| pane.kind == Kind::Rule)
        .filter(|_| !right.is_empty() && mains.len() > 1 && !top.is_empty());
    if let Some(rule) = rule.map(|rule| mains.remove(rule)).filter(|_| area.height >= 13) {
        let height = wish(&rule, area).ideal.min(area.height / 3 + 1);
        area.height -= height;
        placed.push((rule, Rect { y: area.bottom(), height, ..area }));
    }
    if !right.is_empty() {
        let (rest, side) = cut(area, area.width - (area.width * 28 / 100).clamp(18, 44));
        placed.extend(column(&right, side, |pane| wish(pane, area)));
        area = rest;
    }
    let (sources, listings): (Vec<Pane>, Vec<Pane>) = top.iter().partition(|pane| pane.kind == Kind::Source);
    let is_stacked = area.width < 76 && area.height >= 16;
    let shares = |pane: &Pane| if pane.is_legend { 2 } else { 1 };
    let across = listings.iter().map(shares).fold(0, if is_stacked { u16::max } else { u16::saturating_add });
    let source_width = match (sources.is_empty(), listings.is_empty() || area.width < 36) {
        (true, _) => 0,
        (false, true) => area.width,
        (false, false) => source
            .columns()
            .min(area.width.saturating_sub(15 * across))
            .min(area.width * 7 / 10)
            .max(if area.width < NARROW { area.width * 11 / 20 } else { area.width * 2 / 5 }),
    };
    let needed = source.rows(source_width).max(if is_stacked { 4 * listings.len() as u16 } else { 0 });
    let needed = needed.max(if listings.iter().any(|pane| pane.is_legend) { area.height / 4 } else { 0 });
    let ideal = needed.max(5).min((area.height * 11 / 20).max(4));
    let band = (!top.is_empty()).then_some(Wish {
        rank: 1,
        least: 4,
        ideal,
        weight: u16::from(needed > ideal || mains.is_empty()),
    });
    let wishes: Vec<_> = band.into_iter().chain(mains.iter().map(|pane| wish(pane, area))).collect();
    let mut bands = rows(area, &wishes).into_iter();
    if let Some(band) = band.and_then(|_| bands.next()) {
        let (left, mut rest) = cut(band, source_width);
        placed.extend(sources.into_iter().zip([left]));
        if is_stacked {
            placed.extend(column(&listings, rest, |pane| Wish {
                rank: u8::from(!pane.is_essential),
                least: 3,
                ideal: 3,
                weight: shares(pane),
            }));
        }
        for (nth, pane) in listings.iter().enumerate().filter(|_| !is_stacked) {
            let own;
            (own, rest) = cut(
                rest,
                rest.width / listings[nth..].iter().map(shares).sum::<u16>() * shares(pane)
                    + if nth + 1 == listings.len() { 2 } else { 0 },
            );
            placed.push((*pane, own));
        }
    }
    placed.extend(mains.into_iter().zip(bands));
    placed.retain(|(_, area)| !area.is_empty());
    placed
}

fn wish(pane: &Pane, area: Rect) -> Wish {
    let (rank, least, ideal, weight) = match (pane.kind, pane.shape) {
        (Kind::Redex, _) => (0, 4, 6, 3),
        (Kind::Derivation, _) => (if pane.is_essential { 0 } else { 3 }, 4, 8, 5),
        (Kind::Rule, _) => (2, if area.height >= 13 { 5 } else { 3 }, (area.height / 4).clamp(7, 11), 0),
        (Kind::History, _) => (if pane.is_essential { 0 } else { 3 }, 5, 8, 3),
        (_, Shape::Wide) => (0, 3, 5, 3),
        (_, Shape::Table) => (0, 4, 12, 3),
        (_, Shape::Tall) => (0, 3, 8, 3),
        (_, Shape::Small) => (1, 3, 5, 1),
    };
    Wish { rank, least, ideal, weight }
}

fn column(panes: &[Pane], area: Rect, wish: impl Fn(&Pane) -> Wish) -> Vec<(Pane, Rect)> {
    panes.iter().copied().zip(rows(area, &panes.iter().map(wish).collect::<Vec<_>>())).collect()
}

/// Each band gets its least in order of rank while that lasts, then all grow toward their ideal, and then by weight.
fn rows(area: Rect, wishes: &[Wish]) -> Vec<Rect> {
    let (mut heights, mut left) = (vec![0; wishes.len()], area.height);
    let mut order: Vec<_> = (0..wishes.len()).collect();
    order.sort_by_key(|index| wishes[*index].rank);
    for index in &order {
        if wishes[*index].least <= left || left == area.height {
            heights[*index] = wishes[*index].least.min(left);
            left -= heights[*index];
        }
    }
    order.retain(|index| heights[*index] > 0);
    for _ in 0..left {
        let shortfall = |index: &&usize| {
            (
                heights[**index] < wishes[**index].ideal,
                std::cmp::Reverse(u32::from(heights[**index]) * 16 / u32::from(wishes[**index].ideal.max(1))),
            )
        };
        let growth = |index: &&usize| {
            (u32::from(heights[**index].saturating_sub(wishes[**index].ideal)) + 1) * 1000
                / (u32::from(wishes[**index].weight) * 100 + 1)
        };
        let wanting = order.iter().rev().max_by_key(shortfall).filter(|index| shortfall(index).0);
        let Some(index) = wanting.or_else(|| order.iter().min_by_key(growth)) else { break };
        heights[*index] += 1;
    }
    let mut y = area.y;
    heights
        .into_iter()
        .map(|height| {
            y += height;
            Rect { y: y - height, height, ..area }
        })
        .collect()
}

pub fn cut(area: Rect, width: u16) -> (Rect, Rect) {
    let width = width.min(area.width);
    (Rect { width, ..area }, Rect { x: area.x + width, width: area.width - width, ..area })
}
