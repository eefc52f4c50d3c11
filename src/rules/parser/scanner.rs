//! Lists the tokens that may start at a place, with the likeliest first. The parser takes the first that it can use.
//!
//! For example, `<` may be itself or `⟨`, and `-1` may be a numeral or a minus before a numeral.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::automaton::Automaton;
use super::productions::{Action, Expected, Mode, Production, Start, Terminal};
use crate::kernel::data::{Name, to_name};
use crate::kernel::syntax::{Span, comment_len};
use crate::kernel::text::Class;
use crate::rules::syntax::{Grammar, SortId, is_in_word, is_prime};

/// Any spelling in a row may stand for another in that row, where the grammar has no use for it as itself.
const SPELLINGS: &[&[&str]] = &[
    &["≥", ">=", "⩾"],
    &["≤", "<=", "⩽"],
    &["≠", "!=", "<>"],
    &["=", "=="],
    &["∧", "and", "&&", "&", "/\\"],
    &["∨", "or", "||", "\\/"],
    &["¬", "not"],
    &["*", "×", "⋆", "∗", "·"],
    &["-", "−", "–"],
    &["/", "÷", "div"],
    &["%", "mod"],
    &["→", "->", "-->", "⟶"],
    &["⇒", "=>", "⟹"],
    &["⇓", "==>"],
    &["←", "<-"],
    &["▷", "|>"],
    &["λ", "\\"],
    &["↦", "|->", "⟼"],
    &["⊢", "|-"],
    &["⊆", "<:"],
    &["…", "..."],
    &[":=", "≔"],
    &["⟨", "<"],
    &["⟩", ">"],
    &["⟦", "[["],
    &["⟧", "]]"],
    &["∀", "forall"],
    &["∃", "exists"],
    &["ε", "eps"],
    &["∈", "in"],
    &["∉", "not in", "notin"],
    &["Dom", "dom"],
    &["FV", "fv"],
];
const MINUSES: [char; 3] = ['-', '−', '–'];
const COMMENT_SIGNS: [&str; 4] = ["#", "//", "--", "/*"];
/// A `;` before one of these is ignored.
const CLOSERS: [&str; 7] = [")", "}", "end", "else", "fi", "od", "done"];

#[derive(Clone, Copy)]
pub struct Token {
    pub terminal: Terminal,
    pub span: Span,
}

pub type Tokens = SmallVec<[Token; 4]>;

/// The keywords of one kind of text.
#[derive(Default)]
pub struct Vocabulary {
    words: FxHashMap<Name, Vec<Spelling>>,
    /// The longest signs come first.
    signs: Vec<Spelling>,
    /// The keywords that end a form. A minus after one of them is a subtraction.
    last_keywords: Vec<&'static str>,
    /// The comment signs that the grammar uses, and that therefore start no comment.
    no_comments: Vec<&'static str>,
    skips_last_semicolon: bool,
    pub is_for_rules: bool,
}

#[derive(Clone, Copy)]
struct Spelling {
    text: &'static str,
    terminal: Terminal,
    /// Whether the grammar itself spells the terminal this way.
    is_own: bool,
}

/// The part of a source that is to be parsed.
#[derive(Clone, Copy, Default)]
pub struct Text<'a> {
    /// The source, up to the end of that part.
    pub source: &'a str,
    pub start: usize,
    /// The sign that each `op` stands for.
    pub signs: &'a [(Name, Name)],
    /// Whether `[]` is a hole.
    pub is_context: bool,
}

pub struct Scanner<'a> {
    pub grammar: &'a Grammar,
    pub vocabulary: &'a Vocabulary,
    pub text: Text<'a>,
}

impl Vocabulary {
    /// Without a start, the vocabulary has every keyword.
    pub fn new(automaton: &Automaton, start: Option<Start>) -> Vocabulary {
        let terminals = start.map_or_else(|| automaton.terminals.clone(), |start| automaton.terminals_under(start));
        let is_for_rules = automaton.mode == Mode::Rules;
        let mut own = Vocabulary { is_for_rules, skips_last_semicolon: !is_for_rules, ..Vocabulary::default() };
        for terminal in terminals.iter().copied() {
            let texts: &[_] = match terminal {
                Terminal::Keyword(word) => &[word.as_str()],
                Terminal::Boolean(true) => &["true", "True"],
                Terminal::Boolean(false) => &["false", "False"],
                Terminal::Hole => &["□"],
                Terminal::Blank => &["?"],
                _ => &[],
            };
            let others =
                SPELLINGS.iter().filter(|row| texts.iter().any(|text| row.contains(text))).flat_map(|row| *row);
            for text in texts.iter().chain(others.filter(|text| !texts.contains(text))) {
                own.add(Spelling { text, terminal, is_own: texts.contains(text) });
            }
        }
        own.signs.sort_by_key(|sign| (Reverse(sign.text.len()), !sign.is_own, sign.terminal == Terminal::Blank));
        own.words.values_mut().for_each(|words| words.sort_by_key(|word| !word.is_own));
        let is_ours = |item: &&Expected| matches!(item, Expected::Terminal(terminal) if terminals.contains(terminal));
        let keyword = |item: Option<&Expected>| item.filter(is_ours)?.keyword();
        for Production { items, action, .. } in &automaton.productions {
            own.last_keywords.extend(keyword(items.last()));
            if matches!(action, Action::Form(_)) && keyword(items.first()).is_some_and(|first| first.starts_with('*')) {
                own.no_comments.push("(*");
            }
            let is_before_slot = |nth: usize| matches!(items.get(nth + 1), Some(Expected::Slot(..)));
            own.skips_last_semicolon &=
                (0..items.len()).all(|nth| keyword(items.get(nth)) != Some(";") || is_before_slot(nth));
        }
        let is_used = |comment: &&str| own.signs.iter().any(|sign| sign.is_own && sign.text.starts_with(*comment));
        own.no_comments.extend(COMMENT_SIGNS.into_iter().filter(is_used).collect::<Vec<_>>());
        own
    }

    fn add(&mut self, spelling: Spelling) {
        let is_word = spelling.text.chars().all(is_in_word) && !spelling.text.starts_with(is_prime);
        if is_word {
            self.words.entry(to_name(spelling.text)).or_default().push(spelling);
        }
        // A single letter such as `Λ` is also a sign, because its variable may follow without a space.
        if !is_word || (!spelling.text.is_ascii() && spelling.text.chars().count() == 1) {
            self.signs.push(spelling);
        }
    }

    pub fn words(&self) -> impl Iterator<Item = &'static str> {
        self.words.values().flatten().filter(|word| word.is_own).map(|word| word.text)
    }

    pub fn ends_operand(&self, terminal: Terminal) -> bool {
        terminal.keyword().map_or(terminal != Terminal::Negation, |word| self.last_keywords.contains(&word))
    }
}

impl Scanner<'_> {
    /// Skips blanks and comments. The error is the start of a comment that is never closed.
    fn skip(&self, mut offset: usize) -> Result<usize, Span> {
        loop {
            let rest = self.text.source[offset..].trim_start();
            let start = self.text.source.len() - rest.len();
            let len = match self.vocabulary.is_for_rules {
                true if rest.starts_with('#') && self.text.source[offset..start].contains('\n') => {
                    rest.find('\n').or(Some(rest.len()))
                }
                true => Some(0),
                false if self.vocabulary.no_comments.iter().any(|sign| rest.starts_with(sign)) => Some(0),
                false => comment_len(rest),
            };
            match len.ok_or(Span::new(start, start + "(*".len()))? {
                0 => return Ok(start),
                len => offset = start + len,
            }
        }
    }

    /// Returns where the next token starts. It also skips a `;` that has no statement after it.
    pub fn next_start(&self, offset: usize) -> Result<usize, Span> {
        let start = self.skip(offset)?;
        if !self.text.source[start..].starts_with(';') || !self.vocabulary.skips_last_semicolon {
            return Ok(start);
        }
        let next = self.skip(start + ";".len())?;
        let keyword = self.tokens(next, false).first().and_then(|token| token.terminal.keyword());
        let is_last = next == self.text.source.len() || keyword.is_some_and(|word| CLOSERS.contains(&word));
        Ok(if is_last { next } else { start })
    }

    /// Returns the word, the numeral, or else the one character that starts here.
    pub fn raw(&self, start: usize) -> &str {
        let rest = &self.text.source[start..];
        let run = |goes_on: fn(char) -> bool| &rest[..rest.find(|c| !goes_on(c)).unwrap_or(rest.len())];
        match rest.chars().next() {
            Some(first) if first.is_ascii_digit() => run(|c| c.is_ascii_digit()),
            Some(first) if is_in_word(first) && !is_prime(first) => run(is_in_word),
            first => &rest[..first.map_or(0, char::len_utf8)],
        }
    }

    pub fn tokens(&self, start: usize, follows_operand: bool) -> Tokens {
        let (rest, raw, vocabulary) = (&self.text.source[start..], self.raw(start), self.vocabulary);
        let token = |terminal, len: usize| Token { terminal, span: Span::new(start, start + len) };
        let mut tokens = Tokens::new();
        let quoted = rest.strip_prefix('"').and_then(|inner| inner.split_once('"')).filter(|_| vocabulary.is_for_rules);
        tokens.extend(quoted.map(|(word, _)| token(Terminal::Keyword(Name::new(word)), word.len() + r#""""#.len())));
        tokens.extend((self.text.is_context && rest.starts_with("[]")).then(|| token(Terminal::Hole, "[]".len())));
        tokens.extend(rest.is_empty().then(|| token(Terminal::End, 0)));
        let is_word = raw.starts_with(|c| is_in_word(c) && !is_prime(c));
        let is_whole = |sign: &&Spelling| {
            !sign.text.ends_with(|c: char| c.is_ascii_alphabetic()) || !rest[sign.text.len()..].starts_with(is_in_word)
        };
        let signs = vocabulary.signs.iter().filter(|sign| rest.starts_with(sign.text)).filter(is_whole);
        let signs = signs.map(|sign| token(sign.terminal, sign.text.len()));
        if let Some(after) = rest.strip_prefix(MINUSES) {
            let digits = after.trim_start_matches(|c: char| c.is_ascii_digit());
            let (numeral, minus) =
                (token(Terminal::Integer, rest.len() - digits.len()), token(Terminal::Negation, raw.len()));
            let numeral = (digits.len() < after.len()).then_some(numeral);
            tokens.extend(numeral.filter(|_| !follows_operand));
            tokens.extend(signs.chain(numeral).chain((!follows_operand).then_some(minus)));
        } else if is_word {
            let metavariable = self.grammar.metavariable(raw).filter(|_| vocabulary.is_for_rules);
            tokens.extend(self.meanings(raw, metavariable).map(|terminal| token(terminal, raw.len())));
            tokens.insert_many(if metavariable.is_some() { tokens.len() } else { 0 }, signs);
        } else {
            tokens.extend(signs);
        }
        tokens
    }

    fn meanings(&self, word: &str, metavariable: Option<(SortId, Name)>) -> impl Iterator<Item = Terminal> {
        let each_sign =
            self.text.signs.iter().find(|(op, _)| metavariable.is_some_and(|(_, spelling)| spelling == *op));
        let sign = each_sign.map(|(_, sign)| sign.as_str());
        let is_number = word.starts_with(|c: char| c.is_ascii_digit());
        // Looking a word up interns it, so a numeral is looked up only if it is short.
        let keywords =
            if is_number && word.len() > 2 { None } else { self.vocabulary.words.get(&to_name(sign.unwrap_or(word))) };
        let keywords = keywords.into_iter().flatten();
        let as_sign =
            sign.into_iter().flat_map(|sign| self.vocabulary.signs.iter().filter(move |own| own.text == sign));
        let other = match metavariable {
            Some((sort, _)) => sign.is_none().then_some(Terminal::Metavariable(sort)),
            None if is_number => Some(Terminal::Integer),
            None => {
                (!self.vocabulary.is_for_rules && !keywords.clone().any(|own| own.is_own)).then_some(Terminal::Name)
            }
        };
        let (before, after) = if metavariable.is_some() { (other, None) } else { (None, other) };
        before.into_iter().chain(keywords.chain(as_sign).map(|own| own.terminal)).chain(after)
    }

    /// Returns the class of each byte, for highlighting.
    pub fn classes(&self) -> Vec<Class> {
        let (mut classes, mut offset) = (vec![Class::Comment; self.text.source.len()], 0);
        while let Some(start) = self.skip(offset).ok().filter(|start| *start < self.text.source.len()) {
            let (first, raw) = (self.tokens(start, true).first().copied(), self.raw(start));
            offset = first.map_or(start + raw.len(), |token| token.span.end());
            classes[start..offset].fill(match first.map(|token| token.terminal) {
                Some(Terminal::Integer | Terminal::Boolean(_)) => Class::Constant,
                Some(Terminal::Keyword(_)) if raw.starts_with(|c: char| c.is_ascii_alphabetic()) => Class::Keyword,
                _ => Class::Plain,
            });
        }
        let unless_blank = |(class, byte): (Class, u8)| if byte.is_ascii_whitespace() { Class::Plain } else { class };
        classes.into_iter().zip(self.text.source.bytes()).map(unless_blank).collect()
    }
}
