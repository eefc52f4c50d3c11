//! Finds the coursework's words that a program uses as names.
//!
//! These words were names before they were keywords, and they still are. In `(fn hd => hd -1) (hd [1])` the first two
//! `hd`s are a variable, and the last is a keyword. A grammar can't follow scopes, and the tree depends on the answer.
//! So this file follows the scopes through the tokens, before the text is parsed.

use crate::kernel::data::Name;
use crate::kernel::syntax::{Override, Token, tokens};

/// The grammar's keywords that may also be names. If a new construct binds a name, or has a part that ends at a word
/// of its own, then `Scopes::in_term` needs an arm for it too.
const WORDS: &[&str] = &[
    "fst", "snd", "hd", "head", "tl", "tail", "isempty", "just", "print", "nil", "nothing", "raise", "read", "for",
    "match", "try", "with",
];

const OPENERS: &[&str] = &["(", "{", "[", "⟨", "〈"];
const CLOSERS: &[&str] = &[")", "}", "]", "⟩", "〉"];
const ARROWS: &[&str] = &["=>", "⇒", "⟹", "->", "-->", "→", "⟶"];
const ASSIGNS: &[&str] = &[":=", "≔"];
const MAPS_TO: &[&str] = &["↦", "|->", "⟼"];
/// A whole expression starts after each of these tokens.
const SEPARATORS: &[&str] = &["", ";", ",", "if", "then", "else", "while", "do", "in", "match", "try", "with"];

pub fn may_be_keyword(word: &str) -> bool {
    WORDS.contains(&word)
}

/// `given` are the locations that the user has set.
pub fn overrides(text: &str, given: impl Iterator<Item = Name>) -> Vec<Override> {
    if !tokens(text).any(|token| may_be_keyword(token.text)) {
        return Vec::new();
    }
    let tokens: Vec<_> = tokens(text).collect();
    // A location may be used before the `:=` that shows it to be one, so the first pass only finds the locations.
    let locations = Scopes::follow(&tokens, given.fold(WordSet::EMPTY, |set, name| set.with(name.as_str()))).locations;
    Scopes::follow(&tokens, locations).names
}

/// A subset of [`WORDS`], with one bit for each word.
#[derive(Clone, Copy, PartialEq, Eq)]
struct WordSet(u64);

impl WordSet {
    const EMPTY: WordSet = WordSet(0);

    fn with(self, word: &str) -> WordSet {
        WordSet(WORDS.iter().position(|own| *own == word).map_or(0, |bit| 1 << bit) | self.0)
    }

    fn has(self, word: &str) -> bool {
        self.with(word) == self
    }
}

/// A part of a construct that has started and not yet ended, such as the test of an `if`.
struct Part<'a> {
    /// The token that ends the part, and every scope inside it. `)` stands for any closing bracket.
    closer: &'static str,
    /// The words that are bound outside the part.
    outer: WordSet,
    /// The name that a `let` defines, or else the token that starts the construct.
    word: &'a str,
}

/// The start of a construct, where it binds names: up to the `=` of a `let`, or the arrow of a `fn` or of an arm.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Head {
    Let,
    Function,
    Pattern,
}

struct Scopes<'a> {
    /// The tokens before the current one, the current one, and those after it.
    before: &'a [Token<'a>],
    token: Token<'a>,
    after: &'a [Token<'a>],
    open: Vec<Part<'a>>,
    bound: WordSet,
    locations: WordSet,
    /// The head that the token is in, and how many parentheses are open in that head.
    head: Option<(Head, usize)>,
    /// How many tokens come before the expression that follows the last head, or the `<` of a configuration.
    body_start: usize,
    is_configuration: bool,
    /// The offset of the last `with`. A `match` or a `try` after it is a name.
    last_with: usize,
    names: Vec<Override>,
}

impl<'a> Scopes<'a> {
    /// `tokens` must not be empty.
    fn follow(tokens: &'a [Token<'a>], locations: WordSet) -> Scopes<'a> {
        let is_configuration =
            matches!(tokens, [Token { text: "⟨" | "〈" | "<", .. }, .., Token { text: "}" | "]", .. }, _]);
        let mut scopes = Scopes {
            before: &[],
            token: tokens[0],
            after: &[],
            open: Vec::new(),
            bound: WordSet::EMPTY,
            locations,
            head: None,
            body_start: usize::from(tokens[0].text == "<"),
            is_configuration,
            last_with: tokens.iter().rfind(|token| token.text == "with").map_or(0, |with| with.span.start()),
            names: Vec::new(),
        };
        for (nth, token) in tokens.iter().enumerate() {
            (scopes.before, scopes.token, scopes.after) = (&tokens[..nth], *token, &tokens[nth + 1..]);
            if let Some((head, depth)) = scopes.head {
                scopes.in_head(head, depth);
            } else if may_be_keyword(token.text) && scopes.is_name() {
                scopes.names.push(Override::Name(token.span));
            } else {
                scopes.in_term();
            }
        }
        scopes
    }

    fn in_head(&mut self, head: Head, depth: usize) {
        let (word, previous) = (self.token.text, text_of(self.before.last()));
        let ends_head = if head == Head::Let { ["=", "=="].contains(&word) } else { ARROWS.contains(&word) };
        // In the patterns `nil :: x` and `just (nil)`, the word `nil` is a name.
        let is_constructor = head == Head::Pattern
            && ["nil", "nothing", "just"].contains(&word)
            && ![previous, text_of(self.after.first())].iter().any(|beside| ["::", "∷"].contains(beside))
            && text_of(self.before.iter().rfind(|token| token.text != "(")) != "just";
        match word {
            "(" => self.head = Some((head, depth + 1)),
            ")" => self.head = Some((head, depth.saturating_sub(1))),
            _ if ends_head && depth == 0 => (self.head, self.body_start) = (None, self.before.len() + 1),
            _ if may_be_keyword(word) && !is_constructor => {
                self.names.push(Override::Name(self.token.span));
                let is_defined = head == Head::Let && ["let", "val", "rec"].contains(&previous);
                self.open.last_mut().filter(|_| is_defined).into_iter().for_each(|part| part.word = word);
                // Without `rec`, the name that a `let` defines is bound only after `in`.
                self.bound = if is_defined && previous != "rec" { self.bound } else { self.bound.with(word) };
            }
            _ => {}
        }
    }

    fn in_term(&mut self) {
        let word = self.token.text;
        match word {
            _ if OPENERS.contains(&word) => self.start(")"),
            _ if CLOSERS.contains(&word) => _ = self.finish(")"),
            "," if self.finish(")").is_some() => self.start(")"),
            "," => (self.open, self.bound) = (Vec::new(), WordSet::EMPTY),
            "let" => {
                self.start("in");
                self.head = Some((Head::Let, 0));
            }
            "in" if let Some(name) = self.finish("in") => {
                self.start("end");
                self.bound = self.bound.with(name);
            }
            "fn" | "fun" => self.head = Some((Head::Function, 0)),
            "if" => self.start("then"),
            "then" if self.finish("then").is_some() => self.start("else"),
            "while" => self.start("do"),
            "for" if text_of(self.after.first()) == "(" => self.start("do"),
            "match" | "try" => self.start("with"),
            "with" if let Some(construct) = self.finish("with") => {
                self.start("end");
                if construct == "match" {
                    self.start("|");
                    self.head = Some((Head::Pattern, 0));
                }
            }
            "|" if self.finish("|").is_some() => self.head = Some((Head::Pattern, 0)),
            "else" | "do" | "end" => _ = self.finish(word),
            _ => {}
        }
    }

    /// Whether the token, which is one of [`WORDS`], is a name. If not, the grammar decides what it is.
    fn is_name(&mut self) -> bool {
        let word = self.token.text;
        if self.bound.has(word) {
            return true;
        }
        // A step may put `raise` after `!` or before `:=`, so in a configuration only the store makes it a location.
        let is_in_store = MAPS_TO.contains(&text_of(self.after.first()));
        if is_in_store || (self.is_used_as_location() && !(self.is_configuration && word == "raise")) {
            self.locations = self.locations.with(word);
        }
        self.locations.has(word)
            || match (word, self.after) {
                ("nil" | "nothing" | "raise", _) => false,
                ("match" | "try", _) => self.token.span.start() >= self.last_with,
                ("with", _) => !self.open.iter().rev().any(|part| part.closer == "with"),
                // `hd -1` applies `hd`, but `hd - 1` subtracts.
                (_, [minus, operand, ..]) if ["-", "−"].contains(&minus.text) => {
                    minus.span.end() < operand.span.start()
                }
                (_, after) => text_of(after.first()) == "–",
            }
    }

    /// Whether the token, in any number of brackets, is the whole operand of `!` or the whole left side of `:=`.
    /// In `new nil := e`, it is only a part of the left side.
    fn is_used_as_location(&self) -> bool {
        let is_pair = |(left, right): &(&Token, &Token)| matches!((left.text, right.text), ("(", ")") | ("{", "}"));
        let brackets = self.before.iter().rev().zip(self.after).take_while(is_pair).count();
        let before = &self.before[..self.before.len() - brackets];
        let (left, right) = (text_of(before.last()), text_of(self.after.get(brackets)));
        let starts_expression = before.len() == self.body_start
            || [SEPARATORS, OPENERS, ASSIGNS, MAPS_TO].iter().any(|tokens| tokens.contains(&left));
        left == "!" || (starts_expression && ASSIGNS.contains(&right))
    }

    fn start(&mut self, closer: &'static str) {
        self.open.push(Part { closer, outer: self.bound, word: self.token.text });
    }

    /// Ends the nearest part that has this closer, and every part inside it. Returns that part's `word`.
    fn finish(&mut self, closer: &str) -> Option<&'a str> {
        let nearest = self.open.iter().rposition(|part| part.closer == closer)?;
        let part = self.open.drain(nearest..).next()?;
        self.bound = part.outer;
        Some(part.word)
    }
}

/// The text is empty before the first token and after the last.
fn text_of<'a>(token: Option<&Token<'a>>) -> &'a str {
    token.map_or("", |token| token.text)
}
