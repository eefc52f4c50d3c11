//! A slide's text. It is a flat list and not a tree, so deep nesting in a file can't overflow the stack.

use std::rc::Rc;

#[derive(Clone)]
pub struct Paragraph {
    /// The lists, items and quotes around it, outermost first.
    pub containers: Vec<Container>,
    pub body: Body,
}

/// Each container has the offset where it starts, which distinguishes it from its neighbours.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Container {
    Quote(usize),
    List { start: usize, is_numbered: bool },
    Item { start: usize, number: Option<u64> },
}

#[derive(Clone)]
pub enum Body {
    Text(Words),
    Heading(Words),
    /// The lines of code are never wrapped.
    Code(String),
    /// The first row is the heading.
    Table(Vec<Vec<Words>>),
}

#[derive(Clone, Default)]
pub struct Words(pub Vec<Phrase>);

#[derive(Clone)]
pub struct Phrase {
    /// A newline in the text is a forced line break.
    pub text: String,
    pub style: Style,
}

#[derive(Clone, Default, PartialEq)]
pub struct Style {
    pub is_emphasis: bool,
    pub is_strong: bool,
    pub is_code: bool,
    /// The address of the link. Its scheme is `http`, `https` or `mailto`.
    pub link: Option<Rc<str>>,
}

impl Paragraph {
    /// Returns how many containers it shares with the previous paragraph.
    pub fn shared_with(&self, before: Option<&Paragraph>) -> usize {
        before.map_or(0, |before| before.containers.iter().zip(&self.containers).take_while(|(a, b)| a == b).count())
    }
}

impl Words {
    pub fn push(&mut self, text: &str, style: &Style) {
        match self.0.last_mut() {
            Some(last) if last.style == *style => last.text.push_str(text),
            _ => self.0.push(Phrase { text: text.to_owned(), style: style.clone() }),
        }
    }

    pub fn is_blank(&self) -> bool {
        self.0.iter().all(|phrase| phrase.text.trim().is_empty())
    }

    pub fn plain(&self) -> String {
        self.0.iter().map(|phrase| phrase.text.replace('\n', " ")).collect::<String>().trim().to_owned()
    }
}
