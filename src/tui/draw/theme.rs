//! The colour themes. Every mark is also reversed, bold or underlined, and none depends on telling red from green.

use ratatui::style::Color::{self, Indexed, Reset};
use ratatui::style::Style;

use crate::kernel::text::{Class, Mark, Piece, Tie};
use crate::tui::state::Theme;

// All colours are indexed, because RGB breaks some terminals. The first sixteen differ between terminals, so they are
// not used.
const BLACK: Color = Indexed(16);
const WHITE: Color = Indexed(231);
const DARK_RED: Color = Indexed(124);
/// Amber, sky blue, mint and rose. Each is a background for black text, so it is readable in any terminal.
const TIES: [Color; 4] = [Indexed(221), Indexed(117), Indexed(157), Indexed(218)];

pub struct Palette {
    foreground: Color,
    background: Color,
    keyword: Color,
    constant: Color,
    accent: Color,
    faint: Color,
    border: Color,
    has_colours: bool,
}

impl Palette {
    pub fn of(theme: Theme) -> Palette {
        let [foreground, background, keyword, constant, accent, faint, border] = match theme {
            // No colour is readable on both white and dark grey, so text has the terminal's colour or its own
            // background.
            Theme::Default => [Reset, Reset, Reset, Reset, Reset, Reset, Indexed(244)],
            Theme::Light => [16, 231, 90, 24, 20, 241, 244].map(Indexed),
            Theme::HighContrast => [231, 16, 226, 87, 117, 252, 250].map(Indexed),
            Theme::Mono => [Reset; 7],
        };
        Palette { foreground, background, keyword, constant, accent, faint, border, has_colours: theme != Theme::Mono }
    }

    pub fn background(&self) -> Style {
        Style::new().fg(self.foreground).bg(self.background)
    }

    pub fn style(&self, piece: &Piece) -> Style {
        let plain = self.background();
        let text = match piece.class {
            Class::Plain | Class::Name | Class::Free => plain,
            Class::Keyword => plain.fg(self.keyword).bold(),
            Class::Constant => plain.fg(self.constant),
            Class::Type => plain.fg(self.accent),
            Class::Comment | Class::Dimmed => plain.fg(self.faint).italic(),
            Class::Faint => plain.fg(self.faint),
            Class::Border => plain.fg(self.border),
            Class::Strong => plain.bold(),
            Class::Emphasis => plain.italic(),
            Class::Code => plain.fg(self.constant).bold(),
            Class::Link => plain.fg(self.accent).underlined(),
            Class::Alias | Class::Rule | Class::Good => plain.fg(self.accent).bold(),
            Class::Bad => self.coloured(WHITE, DARK_RED).unwrap_or(plain).bold(),
        };
        let tied = piece.tie.and_then(|Tie(nth)| self.coloured(BLACK, TIES[usize::from(nth) % TIES.len()]));
        match (piece.mark, tied) {
            (Mark::Error, _) => reversed(self.coloured(WHITE, DARK_RED), plain),
            (Mark::Focus, tied) => reversed(tied, plain),
            (Mark::Result, tied) => tied.unwrap_or(plain.fg(self.constant)).bold().underlined(),
            (Mark::Read, tied) => tied.unwrap_or(text).underlined(),
            (Mark::None | Mark::Anchor, tied) => tied.unwrap_or(text),
        }
    }

    /// Returns a style with its own background, or `None` if the theme has no colours.
    fn coloured(&self, foreground: Color, background: Color) -> Option<Style> {
        self.has_colours.then(|| Style::new().fg(foreground).bg(background))
    }
}

/// Reverses a style. Its colours are swapped first, so it looks the same, but is reversed on a terminal without
/// colours.
fn reversed(coloured: Option<Style>, plain: Style) -> Style {
    coloured.map_or(plain, |coloured| Style { fg: coloured.bg, bg: coloured.fg, ..coloured }).bold().reversed()
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::*;

    type Rgb = [u8; 3];

    /// Text and background: black on white, and the dark defaults of the Linux console, Windows Terminal and VS Code.
    const TERMINALS: [(Rgb, Rgb); 4] =
        [([0; 3], [255; 3]), ([170; 3], [0; 3]), ([204; 3], [12; 3]), ([204; 3], [30; 3])];

    /// Converts a colour to RGB, with xterm's 240 fixed colours.
    fn rgb(colour: Option<Color>, own: Rgb) -> Rgb {
        match colour {
            Some(Reset) => own,
            Some(Indexed(grey @ 232..)) => [8 + 10 * (grey - 232); 3],
            Some(Indexed(cube @ 16..)) => {
                [36, 6, 1].map(|unit| [0, 95, 135, 175, 215, 255][usize::from((cube - 16) / unit % 6)])
            }
            other => panic!("{other:?} is not the same on every terminal"),
        }
    }

    /// Computes the contrast ratio that WCAG 2 defines.
    fn contrast(pair: [Rgb; 2]) -> f64 {
        let linear = |channel: u8| match f64::from(channel) / 255.0 {
            dark @ ..=0.04045 => dark / 12.92,
            light => ((light + 0.055) / 1.055).powf(2.4),
        };
        let [a, b] = pair.map(|[r, g, b]| 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05);
        a.max(b) / a.min(b)
    }

    fn pieces() -> impl Iterator<Item = Piece> {
        use Class::*;
        let classes = [
            Plain, Keyword, Constant, Type, Name, Free, Alias, Comment, Faint, Dimmed, Border, Strong, Emphasis, Code,
            Link, Rule, Good, Bad,
        ];
        let marks = [Mark::None, Mark::Anchor, Mark::Focus, Mark::Result, Mark::Read, Mark::Error];
        let ties = || (0..TIES.len() as u8).map(|nth| Some(Tie(nth))).chain([None]);
        let looks = classes.into_iter().flat_map(move |class| marks.map(|mark| (class, mark)));
        looks.flat_map(move |(class, mark)| ties().map(move |tie| Piece { class, mark, tie, ..Piece::default() }))
    }

    #[test]
    fn text_has_a_contrast_of_four_and_a_half_and_borders_of_three() {
        assert_eq!(contrast([[0; 3], [255; 3]]).round(), 21.0);
        for theme in Theme::value_variants() {
            for (piece, (text, behind)) in pieces().flat_map(|piece| TERMINALS.map(|colours| (piece.clone(), colours)))
            {
                let style = Palette::of(*theme).style(&piece);
                let ratio = contrast([rgb(style.fg, text), rgb(style.bg, behind)]);
                let least = if piece.class == Class::Border { 3.0 } else { 4.5 };
                assert!(ratio >= least, "{ratio:.2} for {piece:?} in {theme:?} on {behind:?}");
            }
        }
    }

    #[test]
    fn the_mono_theme_has_no_colour() {
        let styles = pieces().map(|piece| Palette::of(Theme::Mono).style(&piece));
        assert!(styles.into_iter().all(|style| (style.fg, style.bg) == (Some(Reset), Some(Reset))));
    }
}
