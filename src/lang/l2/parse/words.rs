//! The coursework's words were names first, and still are. Each is a keyword only where it can't be that name.
//!
//! That depends on scope, which the parser can't follow. So scopes are followed here, token by token, and the parser gets
//! a text in which the names among those words are respelt.

use crate::kernel::data::Name;
use crate::kernel::syntax::{Token, tokens};

const PREFIXES: [&str; 9] = ["fst", "snd", "hd", "head", "tl", "tail", "isempty", "just", "print"];
const OTHERS: [&str; 8] = ["nil", "nothing", "raise", "read", "for", "match", "try", "with"];

/// An operand follows each of these words, and comes before each of the next.
const LEADING: [&str; 14] =
    ["if", "then", "else", "while", "do", "in", "new", "ref", "not", "and", "or", "div", "mod", "let"];
const TRAILING: [&str; 12] = ["then", "else", "do", "in", "and", "or", "div", "mod", "end", "done", "od", "fi"];
const OPENERS: [&str; 5] = ["(", "{", "[", "⟨", "〈"];
const CLOSERS: [&str; 5] = [")", "}", "]", "⟩", "〉"];
const ARROWS: [&str; 7] = ["=>", "⇒", "⟹", "->", "-->", "→", "⟶"];

pub fn may_be_keyword(word: &str) -> bool {
    PREFIXES.contains(&word) || OTHERS.contains(&word)
}

/// `given` are the locations that the user has set.
pub fn stand_in(text: &str, given: impl Iterator<Item = Name>) -> String {
    let mut stand_in = text.to_owned();
    if !tokens(text).any(|token| may_be_keyword(token.text)) {
        return stand_in;
    }
    let (words, given): (Vec<_>, _) =
        (tokens(text).collect(), given.fold(Set::NONE, |set, name| set.with(name.as_str())));
    // A location may be used as a value before the place that shows it to be one.
    let locations = Walk::over(&words, given).locations;
    for name in Walk::over(&words, locations).names {
        stand_in.replace_range(name..=name, "_");
    }
    stand_in
}

/// Some of the words.
#[derive(Clone, Copy)]
struct Set(u32);

impl Set {
    const NONE: Set = Set(0);

    fn with(self, word: &str) -> Set {
        Set(PREFIXES.iter().chain(&OTHERS).position(|own| *own == word).map_or(0, |nth| 1 << nth) | self.0)
    }

    fn has(self, word: &str) -> bool {
        self.with(word).0 == self.0
    }
}

/// What a part of a construct waits for. Every scope that starts in the part ends with it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Awaits {
    Bracket,
    In,
    End,
    Then,
    Else,
    Do,
    With,
    Bar,
}

struct Part<'a> {
    awaits: Awaits,
    outer: Set,
    /// The name that a `let` defines, or else the word that starts the construct.
    word: &'a str,
}

/// Where names are being bound.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Head {
    Let,
    Function,
    Pattern,
}

struct Walk<'a> {
    open: Vec<Part<'a>>,
    bound: Set,
    locations: Set,
    /// With the number of brackets that are open in it.
    head: Option<(Head, usize)>,
    is_configuration: bool,
    last_with: usize,
    after_operand: bool,
    /// The offsets of those words that are names.
    names: Vec<usize>,
}

/// A token, with those on either side.
#[derive(Clone, Copy)]
struct Place<'a> {
    before: &'a [Token<'a>],
    token: Token<'a>,
    after: &'a [Token<'a>],
}

impl<'a> Walk<'a> {
    fn over(words: &'a [Token<'a>], locations: Set) -> Walk<'a> {
        let is_configuration =
            matches!(words, [Token { text: "⟨" | "〈" | "<", .. }, .., Token { text: "}" | "]", .. }, _]);
        let mut walk = Walk {
            open: Vec::new(),
            bound: Set::NONE,
            locations,
            head: None,
            is_configuration,
            last_with: words.iter().rfind(|word| word.text == "with").map_or(0, |with| with.span.start()),
            after_operand: false,
            names: Vec::new(),
        };
        for (before, rest) in (0..words.len()).map(|nth| words.split_at(nth)) {
            let Some((&token, after)) = rest.split_first() else { break };
            match walk.head {
                Some(head) => walk.in_head(head, Place { before, token, after }),
                None => walk.in_term(Place { before, token, after }),
            }
        }
        walk
    }

    fn in_head(&mut self, (head, depth): (Head, usize), place: Place<'a>) {
        let (word, previous) = (place.token.text, place.previous());
        let ends = if head == Head::Let { ["=", "=="].contains(&word) } else { ARROWS.contains(&word) };
        let is_constructor = head == Head::Pattern
            && ["nil", "nothing", "just"].contains(&word)
            && ![previous, place.next()].iter().any(|beside| ["::", "∷"].contains(beside))
            && place.before.iter().rfind(|token| token.text != "(").is_none_or(|token| token.text != "just");
        match word {
            "(" => self.head = Some((head, depth + 1)),
            ")" => self.head = Some((head, depth.saturating_sub(1))),
            _ if ends && depth == 0 => (self.head, self.after_operand) = (None, false),
            _ if may_be_keyword(word) && !is_constructor => {
                self.names.push(place.token.span.start());
                let is_defined = head == Head::Let && ["let", "val", "rec"].contains(&previous);
                self.open.last_mut().filter(|_| is_defined).into_iter().for_each(|part| part.word = word);
                self.bound = if is_defined && previous != "rec" { self.bound } else { self.bound.with(word) };
            }
            _ => {}
        }
    }

    fn in_term(&mut self, place: Place<'a>) {
        let word = place.token.text;
        if may_be_keyword(word) && !self.is_keyword(place) {
            self.names.push(place.token.span.start());
            self.after_operand = true;
            return;
        }
        let leads = PREFIXES.contains(&word)
            || LEADING.contains(&word)
            || ["match", "try", "with", "fn", "fun"].contains(&word);
        self.after_operand = CLOSERS.contains(&word) || (is_word(word) && !leads);
        match word {
            _ if OPENERS.contains(&word) => self.start(Awaits::Bracket, word),
            _ if CLOSERS.contains(&word) => _ = self.finish(Awaits::Bracket),
            "," => match self.finish(Awaits::Bracket) {
                Some(opener) => self.start(Awaits::Bracket, opener),
                None => (self.open, self.bound) = (Vec::new(), Set::NONE),
            },
            "let" => {
                self.start(Awaits::In, word);
                self.head = Some((Head::Let, 0));
            }
            "in" if let Some(name) = self.finish(Awaits::In) => {
                self.start(Awaits::End, word);
                self.bound = self.bound.with(name);
            }
            "fn" | "fun" => self.head = Some((Head::Function, 0)),
            "if" => self.start(Awaits::Then, word),
            "then" if self.finish(Awaits::Then).is_some() => self.start(Awaits::Else, word),
            "while" | "for" => self.start(Awaits::Do, word),
            "match" | "try" => self.start(Awaits::With, word),
            "with" if let Some(construct) = self.finish(Awaits::With) => {
                self.start(Awaits::End, word);
                if construct == "match" {
                    self.start(Awaits::Bar, word);
                    self.head = Some((Head::Pattern, 0));
                }
            }
            "|" if self.finish(Awaits::Bar).is_some() => self.head = Some((Head::Pattern, 0)),
            "else" => _ = self.finish(Awaits::Else),
            "do" => _ = self.finish(Awaits::Do),
            "end" => _ = self.finish(Awaits::End),
            _ => {}
        }
    }

    fn is_keyword(&mut self, place: Place) -> bool {
        let word = place.token.text;
        if self.bound.has(word) {
            return false;
        }
        // A step may put `raise` after `!` or before `:=`, so in a configuration only the store makes that a location.
        let is_in_store = ["↦", "|->", "⟼"].contains(&place.next());
        if is_in_store || (self.is_used_as_location(place) && !(self.is_configuration && word == "raise")) {
            self.locations = self.locations.with(word);
        }
        !self.locations.has(word)
            && match word {
                "nil" | "nothing" | "raise" => true,
                "for" => place.next() == "(",
                "match" | "try" => place.token.span.start() < self.last_with,
                "with" => self.open.iter().rev().any(|part| part.awaits == Awaits::With),
                "read" => {
                    !self.after_operand
                        && matches!(
                            place.after,
                            [Token { text: "skip", .. }, ..] | [Token { text: "(", .. }, Token { text: ")", .. }, ..]
                        )
                }
                _ => !self.after_operand && place.has_operand(),
            }
    }

    /// After `!` or before `:=`, in any number of brackets.
    fn is_used_as_location(&self, Place { before, after, .. }: Place) -> bool {
        let is_pair = |(left, right): &(&Token, &Token)| matches!((left.text, right.text), ("(", ")") | ("{", "}"));
        let brackets = before.iter().rev().zip(after).take_while(is_pair).count();
        let [left, right] =
            [before.iter().rev().nth(brackets), after.get(brackets)].map(|token| token.map_or("", |token| token.text));
        let is_operand = CLOSERS.contains(&left)
            || (is_word(left) && !LEADING.contains(&left) && !["try", "with", "match"].contains(&left));
        left == "!" || ([":=", "≔"].contains(&right) && !is_operand)
    }

    fn start(&mut self, awaits: Awaits, word: &'a str) {
        self.open.push(Part { awaits, outer: self.bound, word });
    }

    /// Ends the nearest part that awaits this, and all inside it.
    fn finish(&mut self, awaits: Awaits) -> Option<&'a str> {
        let nearest = self.open.iter().rposition(|part| part.awaits == awaits)?;
        let part = self.open.drain(nearest..).next()?;
        self.bound = part.outer;
        Some(part.word)
    }
}

impl<'a> Place<'a> {
    fn previous(self) -> &'a str {
        self.before.last().map_or("", |token| token.text)
    }

    fn next(self) -> &'a str {
        self.after.first().map_or("", |token| token.text)
    }

    fn has_operand(self) -> bool {
        match self.after {
            [minus @ Token { text: "-" | "−", .. }, operand, ..] => minus.span.end() == operand.span.start(),
            _ => {
                OPENERS.contains(&self.next())
                    || self.next() == "!"
                    || (is_word(self.next()) && !TRAILING.contains(&self.next()))
            }
        }
    }
}

fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphanumeric() || c == '_')
}
