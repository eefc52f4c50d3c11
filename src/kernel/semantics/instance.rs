//! A rule at one step. A language gives the rule and what its letters stand for, and the rest is derived here.

use std::borrow::Cow;

use super::rule::{Rule, RuleRef, Schema, Words, tokens};
use crate::kernel::text::{Class, Doc, Level, Phrase, Tie, doc};

#[derive(Clone)]
pub struct Instance {
    pub rule: RuleRef,
    letters: Letters,
    /// How far its premises have come, where they are worked one by one.
    pub progress: Option<Progress>,
    /// How a value in it was worked out.
    pub workings: Vec<Doc>,
}

/// What metavariables stand for. A rule takes those that it has, so one list may serve each rule for a construct.
#[derive(Clone, Default)]
pub struct Letters(Vec<Letter>);

#[derive(Clone)]
pub struct Letter {
    pub spelling: Words,
    /// `None` until a premise has found it.
    pub value: Option<Phrase>,
    /// Where it is pointed out in the term.
    pub tie: Option<Tie>,
}

#[derive(Clone, Copy)]
pub enum Progress {
    /// So many premises hold, counting from the left, and the next is about to be taken up.
    FromLeft(usize),
    FromRight(usize),
    AtLast,
    Finished,
}

/// Stands, in a list of letters, for a part that the rule spells out.
const NO_LETTER: &str = "_";
/// Stands for any number of premises.
const MORE: &str = "…";
/// A value needs no brackets between one of these and one of the next.
const OPENERS: [&str; 10] = ["(", "⟨", "[", "{", "⟦", ",", "↦", ".", "if", "in"];
const CLOSERS: [&str; 8] = [")", "⟩", "]", "}", "⟧", ",", "then", "end"];

impl Letters {
    pub fn set(&mut self, spelling: impl Into<Words>, value: impl Into<Option<Phrase>>) {
        self.0.push(Letter { spelling: spelling.into(), value: value.into(), tie: None });
    }

    /// Gives the letters, which are separated by spaces, their values in turn. Any left over are not yet known.
    pub fn set_each(&mut self, spellings: &'static str, values: impl IntoIterator<Item = Phrase>) {
        let mut values = values.into_iter();
        spellings.split_whitespace().for_each(|spelling| self.set(spelling, values.next()));
    }

    /// Gives the letter its value, and gives that back labelled, to be put in the term.
    pub fn tie(&mut self, spelling: impl Into<Words>, value: Phrase) -> Phrase {
        let spelling = spelling.into();
        if spelling == NO_LETTER {
            return value;
        }
        let tie = Tie(self.0.iter().filter(|letter| letter.tie.is_some()).count() as u8);
        self.0.push(Letter { spelling, value: Some(value.clone()), tie: Some(tie) });
        value.map(move |doc| Doc::Tied(tie, doc.into()))
    }

    /// Ties each part of a construct to the next of the letters.
    pub fn tie_each(&mut self, spellings: &'static str, parts: impl IntoIterator<Item = Phrase>) -> Vec<Phrase> {
        let spellings = spellings.split_whitespace().chain(std::iter::repeat(NO_LETTER));
        parts.into_iter().zip(spellings).map(|(part, spelling)| self.tie(spelling, part)).collect()
    }

    fn get(&self, spelling: &str) -> Option<&Letter> {
        self.0.iter().find(|letter| letter.spelling == spelling)
    }
}

impl Rule {
    pub fn with(&'static self, letters: Letters) -> Instance {
        Instance::new(Cow::Borrowed(self), letters)
    }
}

impl Instance {
    pub fn new(rule: RuleRef, letters: Letters) -> Instance {
        Instance { rule, letters, progress: None, workings: Vec::new() }
    }

    /// A line in the rule's letters, with the values of those that are known.
    pub fn filling(&self, line: &str) -> Doc {
        let fill = |text| {
            self.substituted(text, |letter, is_enclosed| letter.in_place(is_enclosed).or_else(|| Some(letter.doc())))
        };
        let result =
            line.rsplit_once(" = ").and_then(|(left, right)| Some((left, self.letters.get(right)?.value.as_ref()?)));
        result.map_or_else(|| fill(line), |(left, value)| doc![fill(left), " = ", value.doc()])
    }

    /// In the order in which the rule has them.
    pub fn letters(&self) -> Vec<&Letter> {
        let mut found: Vec<&Letter> = Vec::new();
        for letter in self.rule.words().filter_map(|word| self.letters.get(word)) {
            if !found.iter().any(|earlier| earlier.spelling == letter.spelling) {
                found.push(letter);
            }
        }
        found
    }

    pub fn tied_to(&self, tie: Tie) -> Option<&Letter> {
        self.letters.0.iter().find(|letter| letter.tie == Some(tie))
    }

    /// The rule as the notes have it, with its letters tied to the term and its premises ticked off.
    pub fn general(&self) -> Schema {
        let schema = self.rule.set(|line| self.substituted(line, |letter, _| Some(letter.doc())));
        let premises = schema.premises.into_iter().enumerate().map(|(nth, premise)| doc![self.sign(nth), premise]);
        Schema { premises: premises.collect(), ..schema }
    }

    /// The rule with its letters' values in their places. `None` where its form varies, or a value is not yet known.
    pub fn filled(&self) -> Option<Schema> {
        let letters = self.letters();
        let is_definite = !letters.is_empty()
            && letters.iter().all(|letter| letter.value.is_some())
            && !self.rule.lines().any(|line| line.contains(MORE));
        // A side condition may be in words, among which a value would make no sense.
        is_definite
            .then(|| Schema { condition: None, ..self.rule.set(|line| self.substituted(line, Letter::in_place)) })
    }

    /// With `change` made to every document in it.
    pub fn map(self, change: impl Fn(Doc) -> Doc + Clone + 'static) -> Instance {
        let letter = |letter: Letter| Letter { value: letter.value.map(|value| value.map(change.clone())), ..letter };
        Instance {
            letters: Letters(self.letters.0.into_iter().map(letter).collect()),
            workings: self.workings.into_iter().map(&change).collect(),
            ..self
        }
    }

    /// `put` is told whether the letter stands between brackets or words of its own.
    fn substituted(&self, line: &str, put: impl Fn(&Letter, bool) -> Option<Doc>) -> Doc {
        let tokens: Vec<_> = tokens(line).collect();
        let is_visible = |token: &&&str| **token != " ";
        let set = |(index, token): (usize, &&str)| {
            let (before, after) = (&tokens[..index], &tokens[index + 1..]);
            // The first S of S⟦S⟧ is a semantic function.
            let Some(letter) = self.letters.get(token).filter(|_| after.first() != Some(&"⟦")) else {
                // A transition that is too long for a line is broken at its arrow.
                let ends_configuration = *token == " " && before.last() == Some(&"⟩");
                return if ends_configuration { Doc::Break(2) } else { token.to_string().into() };
            };
            let is_opened = before.iter().rfind(is_visible).is_some_and(|token| OPENERS.contains(token));
            let is_enclosed = (is_opened || before.ends_with(&[":", "=", " "]))
                && after.iter().find(is_visible).is_some_and(|token| CLOSERS.contains(token));
            put(letter, is_enclosed).unwrap_or("?".into())
        };
        tokens.iter().enumerate().map(set).collect()
    }

    /// `✓` for a premise that holds, and `▸` for the one that this step takes up.
    fn sign(&self, nth: usize) -> Doc {
        let premises = &self.rule.premises;
        let from_right = premises.len() - 1 - nth;
        let standing = match self.progress {
            _ if premises[nth] == MORE => None,
            Some(Progress::Finished) => Some(std::cmp::Ordering::Less),
            Some(Progress::AtLast) => Some(0.cmp(&from_right)),
            Some(Progress::FromLeft(done)) if !premises[..nth].iter().any(|earlier| earlier == MORE) => {
                Some(nth.cmp(&done))
            }
            Some(Progress::FromRight(done)) => Some(from_right.cmp(&done)),
            _ => None,
        };
        match standing {
            Some(std::cmp::Ordering::Less) => Doc::Word("✓ ", Class::Good),
            Some(std::cmp::Ordering::Equal) => Doc::Word("▸ ", Class::Strong),
            _ => Doc::EMPTY,
        }
    }
}

impl Letter {
    fn in_place(&self, is_enclosed: bool) -> Option<Doc> {
        self.value.as_ref().map(|value| if is_enclosed { value.doc() } else { value.inside(Level::Atom) })
    }

    /// The letter itself, in the colour of its value.
    pub fn doc(&self) -> Doc {
        let letter = Doc::from(self.spelling.to_string());
        self.tie.map_or(letter.clone(), |tie| Doc::Tied(tie, letter.into()))
    }
}
