//! A rule together with the values of its metavariables at one step. The code calls a metavariable a letter.
//!
//! For `if true then 1 else 2`, a language gives only the rule and the letters `e₂ = 1` and `e₃ = 2`. From those,
//! [`Instance`] makes the filled-in rule, the colours that tie `e₂` to `1`, and the ticks on finished premises.

use std::collections::HashSet;

use super::rule::{Rule, RuleRef, Schema, Words, tokens};
use crate::kernel::text::{Class, Doc, Level, Phrase, Tie, doc};

#[derive(Clone)]
pub struct Instance {
    pub rule: RuleRef,
    letters: Letters,
    /// Which premises are finished, in a semantics that derives them one by one.
    pub progress: Option<Progress>,
    /// Lines that show how a value was computed.
    pub workings: Vec<Doc>,
}

/// The values of metavariables. A rule ignores those that it does not use, so several rules can share one list.
#[derive(Clone, Default)]
pub struct Letters(Vec<Letter>);

#[derive(Clone)]
pub struct Letter {
    pub spelling: Words,
    /// This is `None` until a premise has found the value.
    pub value: Option<Phrase>,
    /// Links the letter to its value in the term.
    pub tie: Option<Tie>,
}

#[derive(Clone, Copy)]
pub enum Progress {
    /// This many premises hold, counting from the left, and the step starts the next one.
    FromLeft(usize),
    FromRight(usize),
    AtLast,
    Finished,
}

/// In a list of letters, this stands for a part that the rule writes out in full.
const NO_LETTER: &str = "_";
/// Stands for any number of premises.
const MORE_PREMISES: &str = "…";
/// A value needs no parentheses between an opener and a closer.
const OPENERS: [&str; 10] = ["(", "⟨", "[", "{", "⟦", ",", "↦", ".", "if", "in"];
const CLOSERS: [&str; 8] = [")", "⟩", "]", "}", "⟧", ",", "then", "end"];

impl Letters {
    pub fn set(&mut self, spelling: impl Into<Words>, value: impl Into<Option<Phrase>>) {
        self.0.push(Letter { spelling: spelling.into(), value: value.into(), tie: None });
    }

    /// Gives the values to the letters, which are separated by spaces. Letters that are left over have no value yet.
    pub fn set_each(&mut self, spellings: &'static str, values: impl IntoIterator<Item = Phrase>) {
        let mut values = values.into_iter();
        spellings.split_whitespace().for_each(|spelling| self.set(spelling, values.next()));
    }

    /// Sets a letter, and returns its value with a tie, for use in the term.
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
        Instance::new(self.shared(), letters)
    }
}

impl Instance {
    pub fn new(rule: RuleRef, letters: Letters) -> Instance {
        Instance { rule, letters, progress: None, workings: Vec::new() }
    }

    /// Prints a line, with the known letters replaced by their values.
    pub fn filling(&self, line: &str) -> Doc {
        let fill = |text| {
            self.substituted(text, |letter, is_enclosed| letter.in_place(is_enclosed).or_else(|| Some(letter.doc())))
        };
        let result =
            line.rsplit_once(" = ").and_then(|(left, right)| Some((left, self.letters.get(right)?.value.as_ref()?)));
        result.map_or_else(|| fill(line), |(left, value)| doc![fill(left), " = ", value.doc()])
    }

    /// The letters that the rule uses, in order of appearance.
    pub fn letters(&self) -> Vec<&Letter> {
        let mut seen = HashSet::new();
        self.rule.words().filter(|word| seen.insert(*word)).filter_map(|word| self.letters.get(word)).collect()
    }

    pub fn tied_to(&self, tie: Tie) -> Option<&Letter> {
        self.letters.0.iter().find(|letter| letter.tie == Some(tie))
    }

    /// The rule as the notes write it, with its letters tied to the term and ticks on its finished premises.
    pub fn general(&self) -> Schema {
        let schema = self.rule.set(|line| self.substituted(line, |letter, _| Some(letter.doc())));
        let premises = schema.premises.into_iter().enumerate().map(|(nth, premise)| doc![self.tick(nth), premise]);
        Schema { premises: premises.collect(), ..schema }
    }

    /// The rule with values in place of letters. Returns `None` if it has a `…`, or if a value is not known yet.
    pub fn filled(&self) -> Option<Schema> {
        let letters = self.letters();
        let is_definite = !letters.is_empty()
            && letters.iter().all(|letter| letter.value.is_some())
            && !self.rule.lines().any(|line| line.contains(MORE_PREMISES));
        // A side condition may be a sentence, in which a value would make no sense.
        is_definite
            .then(|| Schema { condition: None, ..self.rule.set(|line| self.substituted(line, Letter::in_place)) })
    }

    /// Applies `change` to each document.
    pub fn map(self, change: impl Fn(Doc) -> Doc + Clone + 'static) -> Instance {
        let letter = |letter: Letter| Letter { value: letter.value.map(|value| value.map(change.clone())), ..letter };
        Instance {
            letters: Letters(self.letters.0.into_iter().map(letter).collect()),
            workings: self.workings.into_iter().map(&change).collect(),
            ..self
        }
    }

    /// `print_letter` is told whether the letter stands between an opener and a closer.
    fn substituted(&self, line: &str, print_letter: impl Fn(&Letter, bool) -> Option<Doc>) -> Doc {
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
            print_letter(letter, is_enclosed).unwrap_or("?".into())
        };
        tokens.iter().enumerate().map(set).collect()
    }

    /// Returns `✓` for a premise that holds, and `▸` for the one that this step starts.
    fn tick(&self, nth: usize) -> Doc {
        let premises = &self.rule.premises;
        let (is_more, from_right) = (|premise: &Words| premise == MORE_PREMISES, premises.len() - 1 - nth);
        let (holds, is_next) = match self.progress {
            _ if is_more(&premises[nth]) => (false, false),
            Some(Progress::Finished) => (true, false),
            Some(Progress::AtLast) => (from_right > 0, from_right == 0),
            Some(Progress::FromLeft(done)) if !premises[..nth].iter().any(is_more) => (nth < done, nth == done),
            Some(Progress::FromRight(done)) => (from_right < done, from_right == done),
            _ => (false, false),
        };
        match (holds, is_next) {
            (true, _) => Doc::Word("✓ ", Class::Good),
            (_, true) => Doc::Word("▸ ", Class::Strong),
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
