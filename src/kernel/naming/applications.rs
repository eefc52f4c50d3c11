//! Names such as `‹INSERT 3›`, which show the application that returned a function.

use std::rc::Rc;

use unicode_width::UnicodeWidthStr;

use super::glossary::{Glossary, Spelling};
use super::identified::Identified;
use crate::kernel::text::{Application, Charset, Doc, Level, Nameable, doc};

/// A wider application is no quicker to read than a letter with a definition. Subscripts are not counted.
const WIDEST: usize = 26;
/// An argument with more parts than this counts as too wide, even if each part prints very little.
const MOST_PARTS: usize = 200;

/// Returns `None` if the function has a better name, or if this name would be too wide.
pub fn application_name(glossary: &Glossary, function: &Identified) -> Option<Spelling> {
    let (application, suffix) = named_after(glossary, function)?;
    let mut writer = Writer { glossary, room: WIDEST, mentions: Vec::new() };
    let stem = doc!["‹", writer.application(&application)?, "›"];
    Some(Spelling { stem, suffix, mentions: Some(writer.mentions) })
}

/// The application that a function is named after, and the suffix that the name needs.
pub fn named_after(glossary: &Glossary, function: &Identified) -> Option<(Application, String)> {
    if !function.kind.is_function() || function.kind.variable().is_some() {
        return None;
    }
    let key = glossary.key(function).filter(|key| !glossary.histories.bound_to.contains_key(key))?;
    if let Some(application) = &function.about.application {
        return Some((application.clone(), String::new()));
    }
    let suffix = glossary.subscript(&key).unwrap_or_default() + &glossary.closure_suffix(Some(&key), &function.about);
    Some((glossary.histories.returned_by.get(&key)?.clone()?, suffix))
}

/// Writes the text inside `‹ ›`. Each method returns `None` when the room has run out.
struct Writer<'a> {
    glossary: &'a Glossary,
    room: usize,
    mentions: Vec<Rc<dyn Nameable>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Position {
    Applied,
    Argument,
}

impl Writer<'_> {
    fn application(&mut self, Application { function, argument }: &Application) -> Option<Doc> {
        self.use_room(" ")?;
        let function = self.function(&function.doc().as_function()?, Position::Applied)?;
        Some(doc![function, " ", self.argument(argument.inside(Level::Atom))?])
    }

    fn function(&mut self, function: &Rc<dyn Nameable>, position: Position) -> Option<Doc> {
        let function = Identified::of(function)?;
        let Some((application, suffix)) = named_after(self.glossary, &function) else {
            if position == Position::Applied && !self.is_shown_by_name(&function) {
                return None;
            }
            let spelling = self.glossary.letter_name(&function)?;
            self.use_room(&spelling.stem.print(Charset::Unicode))?;
            self.mentions.push(function.nameable);
            return Some(spelling.doc());
        };
        let inside = self.application(&application)?;
        match position {
            // `‹‹FOLDR F› 0›` is written `‹FOLDR F 0›`.
            Position::Applied if suffix.is_empty() => return Some(inside),
            Position::Applied => {}
            Position::Argument => self.use_room("‹›")?,
        }
        Some(doc!["‹", inside, "›", suffix])
    }

    /// A short function without a variable is always written out, so a reader would not know its name inside `‹ ›`.
    fn is_shown_by_name(&self, function: &Identified) -> bool {
        let histories = &self.glossary.histories;
        let is_known = |key| histories.variable(&key).is_some() || histories.long.contains(&key);
        function.kind.variable().is_some() || self.glossary.key(function).is_some_and(is_known)
    }

    /// A function in the argument is always written as its name, so that every semantics writes it the same way.
    fn argument(&mut self, argument: Doc) -> Option<Doc> {
        let (mut pending, mut written) = (vec![argument], Vec::new());
        for _ in 0..MOST_PARTS {
            let Some(part) = pending.pop() else { return Some(written.into_iter().collect()) };
            match part {
                _ if let Some(inner) = part.as_function() => written.push(self.function(&inner, Position::Argument)?),
                Doc::Row(parts) => pending.extend(parts.iter().rev().cloned()),
                Doc::Shorthand(long, short) => pending.push(short().unwrap_or_else(|| Doc::clone(&long))),
                Doc::Int(ref n) if n.small().is_none() => return None,
                leaf if leaf.is_leaf() => {
                    self.use_room(&leaf.spell(Charset::Unicode).0)?;
                    written.push(leaf);
                }
                subterm => pending.push(subterm.unfolded()?),
            }
        }
        None
    }

    fn use_room(&mut self, text: &str) -> Option<()> {
        self.room = self.room.checked_sub(text.width())?;
        Some(())
    }
}
