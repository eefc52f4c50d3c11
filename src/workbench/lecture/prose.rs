//! A slide's text. It is flat, so that no nesting in a stranger's file can overflow a stack.

use std::rc::Rc;

#[derive(Clone)]
pub struct Paragraph {
    /// What it stands in, outermost first.
    pub nest: Vec<Container>,
    pub body: Body,
}

/// Each has the offset at which it starts, which tells it from its neighbours.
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
    /// Its lines stay as they are.
    Code(String),
    /// The first row is the heading.
    Table(Vec<Vec<Words>>),
}

#[derive(Clone, Default)]
pub struct Words(pub Vec<Phrase>);

#[derive(Clone)]
pub struct Phrase {
    /// A line end in it is a forced one.
    pub text: String,
    pub look: Look,
}

#[derive(Clone, Default, PartialEq)]
pub struct Look {
    pub is_emphatic: bool,
    pub is_strong: bool,
    pub is_code: bool,
    /// Where it leads. The scheme is `http`, `https` or `mailto`.
    pub link: Option<Rc<str>>,
}

impl Paragraph {
    /// How many of its containers it shares with the paragraph before.
    pub fn shared_with(&self, before: Option<&Paragraph>) -> usize {
        before.map_or(0, |before| before.nest.iter().zip(&self.nest).take_while(|(a, b)| a == b).count())
    }
}

impl Words {
    pub fn push(&mut self, text: &str, look: &Look) {
        match self.0.last_mut() {
            Some(last) if last.look == *look => last.text.push_str(text),
            _ => self.0.push(Phrase { text: text.to_owned(), look: look.clone() }),
        }
    }

    pub fn is_blank(&self) -> bool {
        self.0.iter().all(|phrase| phrase.text.trim().is_empty())
    }

    pub fn plain(&self) -> String {
        self.0.iter().map(|phrase| phrase.text.replace('\n', " ")).collect::<String>().trim().to_owned()
    }
}
