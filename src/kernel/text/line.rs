//! A line of styled text. Each piece has a class, such as keyword or name, and a theme chooses the colours later.

use std::fmt;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::Charset;

#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub enum Class {
    #[default]
    Plain,
    Keyword,
    Constant,
    Type,
    /// The user's own text, which is never converted to ASCII.
    Name,
    /// A free name. No binder may capture it.
    Free,
    /// A name that semtui has given to a long term.
    Alias,
    Comment,
    /// A `…`, or other text that matters little.
    Faint,
    /// A binding that is shadowed, or a row that is no longer needed.
    Dimmed,
    /// A line between panes.
    Border,
    Strong,
    /// This class and the next two are for the text of a lecture.
    Emphasis,
    Code,
    Link,
    Rule,
    Good,
    Bad,
}

/// The reason why a piece of text is highlighted.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub enum Mark {
    #[default]
    None,
    /// The text is kept in view like other marked text, but it is not highlighted.
    Anchor,
    /// The redex, the next instruction or the open goal.
    Focus,
    /// The result of the step.
    Result,
    /// A value that the step reads.
    Read,
    Error,
}

/// Links a piece of text to one of a rule's metavariables, so that both get the same colour.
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

/// The space that a document may take.
#[derive(Clone, Copy)]
pub struct Room {
    pub width: usize,
    pub height: usize,
    pub charset: Charset,
}

impl Line {
    pub fn spaces(count: usize) -> Line {
        Line::default().with(&" ".repeat(count), Class::Plain)
    }

    pub fn push(&mut self, text: &str, class: Class, mark: Mark) {
        self.push_like(text, &Piece { class, mark, ..Piece::default() });
    }

    /// Adds text with the class, the mark and the tie of `style`.
    pub fn push_like(&mut self, text: &str, style: &Piece) {
        match self.0.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if (last.class, last.mark, last.tie) == (style.class, style.mark, style.tie) => {
                last.text.push_str(text);
            }
            _ => self.0.push(Piece { text: text.to_owned(), ..*style }),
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

    /// Marks every piece that has no mark yet.
    pub fn marked(mut self, mark: Mark) -> Line {
        self.0.iter_mut().filter(|piece| piece.mark == Mark::None).for_each(|piece| piece.mark = mark);
        self
    }

    /// Replaces each `Mark::Anchor` with `mark`.
    pub fn anchor_as(mut self, mark: Mark) -> Line {
        self.0.iter_mut().filter(|piece| piece.mark == Mark::Anchor).for_each(|piece| piece.mark = mark);
        self
    }

    /// Dims the line. An alias keeps its class, so that the legend still explains it.
    pub fn dimmed(mut self) -> Line {
        self.0.iter_mut().filter(|piece| piece.class != Class::Alias).for_each(|piece| piece.class = Class::Dimmed);
        self
    }

    pub fn untied(mut self) -> Line {
        self.0.iter_mut().for_each(|piece| piece.tie = None);
        self
    }

    /// Removes the spaces at the end.
    pub fn trimmed(mut self) -> Line {
        self.0.last_mut().into_iter().for_each(|last| last.text.truncate(last.text.trim_end().len()));
        self
    }

    /// Cuts the line to `width` columns, with `…` at the cut.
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
                // Half of an alias could be mistaken for another alias.
                Some(_) if piece.class == Class::Alias => break,
                Some((end, _)) => {
                    clipped.push_like(&piece.text[..end], piece);
                    break;
                }
            }
        }
        clipped.with(&dots, Class::Faint)
    }

    /// Keeps as many lines as the room holds. If some are left out, the last line ends in `…`.
    pub fn first(mut lines: Vec<Line>, Room { width, height, charset }: Room) -> Vec<Line> {
        if lines.len() > height {
            lines.truncate(height);
            let last = lines.pop().map(|last| last.trimmed().with(&charset.spell(" …"), Class::Faint));
            lines.extend(last.map(|last| last.clipped(width, charset)));
        }
        lines
    }

    /// Removes the middle of the longest name, so that the text after that name fits in `width` columns.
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

    pub fn aliases(&self) -> impl Iterator<Item = &str> {
        self.0.iter().filter(|piece| piece.class == Class::Alias).map(|piece| piece.text.as_str())
    }

    /// Replaces the alias `name` with `text`.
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

    /// Breaks the line into lines of at most `width` columns. All but the first are indented by `indent`.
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
            let end = rest.iter().position(overflows).map_or(rest.len(), |overflow| break_point(rest, overflow));
            for (c, piece) in &rest[..end] {
                line.push_like(c.encode_utf8(&mut [0; 4]), piece);
            }
            lines.push(line);
            rest = &rest[end + rest[end..].iter().take_while(|(c, _)| *c == ' ').count()..];
        }
        lines
    }
}

/// Chooses where to break a line that overflows at `cells[overflow]`. It prefers a late space, and then a late colon.
fn break_point(cells: &[(char, &Piece)], overflow: usize) -> usize {
    // A name such as `‹ADD 1›` stays on one line.
    let space = cells[..=overflow].iter().rposition(|(c, piece)| *c == ' ' && piece.class != Class::Alias);
    let after_colon = cells[..overflow].iter().rposition(|(c, _)| *c == ':').map(|colon| colon + 1);
    let late = [space, after_colon].into_iter().flatten().find(|at| *at > overflow / 2);
    let early = space.filter(|at| *at > overflow / 4 || (*at > 0 && cells[overflow].1.class == Class::Alias));
    late.or(early).unwrap_or(overflow.max(1))
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        self.0.iter().try_for_each(|piece| out.write_str(&piece.text))
    }
}
