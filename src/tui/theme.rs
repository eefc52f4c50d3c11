//! Colours. Every mark is also reversed, bold or underlined, and none rests on telling red from green.

use ratatui::style::{Color, Modifier, Style};

use crate::text::{Class, Mark};

#[derive(Clone, Copy, PartialEq, Eq, Default, Debug, clap::ValueEnum)]
pub enum Theme {
    /// The terminal's own colours, for a dark or a light background
    #[default]
    Default,
    /// Dark ink on white
    Light,
    /// Bright ink on black, with nothing faint
    HighContrast,
    /// No colour
    Mono,
}

/// Indexed colours throughout, since RGB breaks some terminals.
struct Palette {
    ink: Color,
    paper: Color,
    keyword: Color,
    constant: Color,
    accent: Color,
    faint: Color,
    bad: Color,
}

impl Theme {
    fn palette(self) -> Palette {
        use Color::{Indexed, LightBlue, Magenta, Red, Reset};
        let [ink, paper, keyword, constant, accent, faint, bad] = match self {
            // Plain blue vanishes on black, and cyan and yellow on white.
            Theme::Default => [Reset, Reset, Magenta, Reset, LightBlue, Indexed(244), Red],
            Theme::Light => [16, 231, 90, 24, 20, 241, 124].map(Indexed),
            Theme::HighContrast => [231, 16, 226, 87, 117, 252, 214].map(Indexed),
            Theme::Mono => [Reset; 7],
        };
        Palette { ink, paper, keyword, constant, accent, faint, bad }
    }

    pub fn background(self) -> Style {
        let Palette { ink, paper, .. } = self.palette();
        Style::new().fg(ink).bg(paper)
    }

    pub fn style(self, class: Class, mark: Mark) -> Style {
        let (palette, plain) = (self.palette(), self.background());
        let text = match class {
            Class::Plain | Class::Name | Class::Free => plain,
            Class::Keyword => plain.fg(palette.keyword).bold(),
            Class::Constant => plain.fg(palette.constant),
            Class::Type => plain.fg(palette.accent),
            Class::Folded => plain.bold().italic(),
            Class::Comment | Class::Faint if self == Theme::Mono => plain.dim(),
            Class::Comment | Class::Faint => plain.fg(palette.faint),
            Class::Strong => plain.bold(),
            Class::Rule | Class::Good => plain.fg(palette.accent).bold(),
            Class::Bad => plain.fg(palette.bad).bold(),
        };
        match mark {
            Mark::None | Mark::Anchor => text,
            Mark::Focus => plain.bold().reversed(),
            Mark::Result => plain.fg(palette.constant).bold().underlined(),
            Mark::Read => text.remove_modifier(Modifier::DIM).underlined(),
            Mark::Error => plain.fg(palette.bad).bold().reversed(),
        }
    }
}
