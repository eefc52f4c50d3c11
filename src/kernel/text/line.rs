//! A line of text whose pieces know what they are, though not what colour that is.

use std::fmt;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::{Charset, Room};

/// What a piece of text is.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub enum Class {
    #[default]
    Plain,
    Keyword,
    Constant,
    Type,
    /// The user's own text, which is never respelt.
    Name,
    /// A name that nothing binds, and so no binder may capture.
    Free,
    /// A name that we have given to something long.
    Alias,
    Comment,
    /// An elision, or mere furniture.
    Faint,
    /// Shadowed, or done with.
    SetBack,
    /// A line between panes.
    Border,
    Strong,
    /// In a lecture's text: what is stressed, a piece of code, and a link.
    Emphasis,
    Code,
    Link,
    Rule,
    Good,
    Bad,
}

/// Why a piece of text is pointed out.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub enum Mark {
    #[default]
    None,
    /// Kept in view like the others, but not pointed out.
    Anchor,
    /// Where the work is: the redex, the next instruction, the open goal.
    Focus,
    /// What the work gives.
    Result,
    /// What the work uses.
    Read,
    Error,
}

/// Which of a rule's letters a piece of text belongs to.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub struct Tie(pub u8);

#[derive(Clone, PartialEq, Default, Debug)]
pub struct Piece {
    pub text: String,
    pub class: Class,
    pub mark: Mark,
    pub tie: Option<Tie>,
}

#[derive(Clone, PartialEq, Default, Debug)]
pub struct Line(pub Vec<Piece>);

impl Line {
    pub fn spaces(count: usize) -> Line {
        Line::default().with(&" ".repeat(count), Class::Plain)
    }

    pub fn push(&mut self, text: &str, class: Class, mark: Mark) {
        self.push_like(text, &Piece { class, mark, ..Piece::default() });
    }

    /// Adds text that looks as `model` does.
    pub fn push_like(&mut self, text: &str, model: &Piece) {
        match self.0.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if (last.class, last.mark, last.tie) == (model.class, model.mark, model.tie) => {
                last.text.push_str(text);
            }
            _ => self.0.push(Piece { text: text.to_owned(), ..*model }),
        }
    }

    pub fn with(mut self, text: &str, class: Class) -> Line {
        self.push(text, class, Mark::None);
        self
    }

    pub fn then(mut self, other: Line) -> Line {
        self.0.extend(other.0);
        self
    }

    /// Marks whatever has no mark yet.
    pub fn marked(mut self, mark: Mark) -> Line {
        self.0.iter_mut().filter(|piece| piece.mark == Mark::None).for_each(|piece| piece.mark = mark);
        self
    }

    /// Points out, with `mark`, whatever was only kept in view.
    pub fn anchor_as(mut self, mark: Mark) -> Line {
        self.0.iter_mut().filter(|piece| piece.mark == Mark::Anchor).for_each(|piece| piece.mark = mark);
        self
    }

    /// A name that we have given stays one, so that it is still explained.
    pub fn set_back(mut self) -> Line {
        self.0.iter_mut().filter(|piece| piece.class != Class::Alias).for_each(|piece| piece.class = Class::SetBack);
        self
    }

    /// With nothing tied to a rule's letters.
    pub fn untied(mut self) -> Line {
        self.0.iter_mut().for_each(|piece| piece.tie = None);
        self
    }

    /// Without the spaces at its end.
    pub fn trimmed(mut self) -> Line {
        self.0.last_mut().into_iter().for_each(|last| last.text.truncate(last.text.trim_end().len()));
        self
    }

    /// Cuts it to `width` columns, with `…` at the cut.
    pub fn clipped(self, width: usize, charset: Charset) -> Line {
        if self.width() <= width {
            return self;
        }
        let (mut clipped, dots) = (Line::default(), charset.spell("…"));
        let Some(mut left) = width.checked_sub(dots.width()) else { return clipped };
        for piece in &self.0 {
            let overflows =
                |(_, c): &(usize, char)| left.checked_sub(c.width().unwrap_or(0)).map(|rest| left = rest).is_none();
            match piece.text.char_indices().find(overflows) {
                None => clipped.push_like(&piece.text, piece),
                // Half of a name that we have given might be taken for another.
                Some(_) if piece.class == Class::Alias => break,
                Some((end, _)) => {
                    clipped.push_like(&piece.text[..end], piece);
                    break;
                }
            }
        }
        clipped.with(&dots, Class::Faint)
    }

    /// As many of the lines as the room holds. If that is not all, the last one ends in `…`.
    pub fn first(mut lines: Vec<Line>, Room { width, height, charset }: Room) -> Vec<Line> {
        if lines.len() > height {
            lines.truncate(height);
            let last = lines.pop().map(|last| last.trimmed().with(&charset.spell(" …"), Class::Faint));
            lines.extend(last.map(|last| last.clipped(width, charset)));
        }
        lines
    }

    /// Takes the middle out of its longest name, so that what follows the name comes within `width` columns.
    pub fn squeezed(mut self, width: usize, charset: Charset) -> Line {
        const LEAST_KEPT: usize = 6;
        let (over, dots) = (self.width().saturating_sub(width), charset.spell("…"));
        let names = self.0.iter_mut().filter(|piece| over > 0 && piece.class == Class::Name);
        if let Some(name) = names.max_by_key(|piece| piece.text.width()) {
            let letters: Vec<_> = name.text.chars().collect();
            let kept = letters.len().saturating_sub(over + dots.width()).max(LEAST_KEPT);
            if kept + dots.width() < letters.len() {
                let (start, end) = (&letters[..kept.div_ceil(2)], &letters[letters.len() - kept / 2..]);
                name.text = start.iter().copied().chain(dots.chars()).chain(end.iter().copied()).collect();
            }
        }
        self
    }

    /// The names that we have given, in order.
    pub fn aliases(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|piece| piece.class == Class::Alias).map(|piece| piece.text.as_str())
    }

    /// With `text` in place of the name.
    pub fn with_alias_as(self, name: &str, text: &Line) -> Line {
        let replaced =
            |piece: Piece| if piece.class == Class::Alias && piece.text == name { text.0.clone() } else { vec![piece] };
        Line(self.0.into_iter().flat_map(replaced).collect())
    }

    pub fn is_blank(&self) -> bool {
        self.0.iter().all(|piece| piece.text.trim().is_empty())
    }

    pub fn has_mark(&self) -> bool {
        self.0.iter().any(|piece| piece.mark != Mark::None)
    }

    pub fn width(&self) -> usize {
        self.0.iter().map(|piece| piece.text.width()).sum()
    }

    pub fn padded(self, width: usize) -> Line {
        let missing = width.saturating_sub(self.width());
        self.then(Line::spaces(missing))
    }

    /// Breaks it into lines of at most `width` columns, at spaces where it can. Later lines hang by `indent`.
    pub fn wrapped(self, width: usize, indent: usize) -> Vec<Line> {
        if self.width() <= width {
            return vec![self];
        }
        let (width, indent) = (width.max(2), indent.min(width / 2));
        let cells: Vec<(char, &Piece)> =
            self.0.iter().flat_map(|piece| piece.text.chars().map(move |c| (c, piece))).collect();
        let (mut lines, mut rest) = (Vec::new(), &cells[..]);
        while !rest.is_empty() {
            let mut line = Line::spaces(if lines.is_empty() { 0 } else { indent });
            let mut used = line.width();
            let overflows = |(c, _): &(char, _)| {
                used += c.width().unwrap_or(0);
                used > width
            };
            let end = rest.iter().position(overflows).map_or(rest.len(), |end| {
                // A name such as `‹ADD 1›` stays on one line.
                let space = rest[..=end].iter().rposition(|(c, piece)| *c == ' ' && piece.class != Class::Alias);
                let colon = rest[..end].iter().rposition(|(c, _)| *c == ':').map(|colon| colon + 1);
                [space, colon]
                    .into_iter()
                    .flatten()
                    .find(|at| *at > end / 2)
                    .or(space.filter(|at| *at > end / 4 || (*at > 0 && rest[end].1.class == Class::Alias)))
                    .unwrap_or(end.max(1))
            });
            for (c, piece) in &rest[..end] {
                line.push_like(c.encode_utf8(&mut [0; 4]), piece);
            }
            lines.push(line);
            rest = &rest[end + rest[end..].iter().take_while(|(c, _)| *c == ' ').count()..];
        }
        lines
    }
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|piece| out.write_str(&piece.text))
    }
}
