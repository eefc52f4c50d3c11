//! Recognises the mistakes that people often make, and gives each a message of its own.

use super::{BRACKETS, Failure, advice_for, describe};
use crate::kernel::syntax::{Diagnostic, Span, Token, nearest};

/// The keywords that a message may suggest for a misspelled word, in any of the languages.
const KEYWORDS: [&str; 49] = [
    "if", "then", "else", "while", "do", "done", "let", "letrec", "rec", "val", "in", "end", "fn", "fun", "skip",
    "begin", "repeat", "until", "for", "try", "catch", "assert", "before", "protect", "proc", "call", "var", "read",
    "write", "match", "with", "sumcase", "listcase", "int", "bool", "unit", "PUSH", "FETCH", "STORE", "BRANCH", "LOOP",
    "ADD", "MULT", "SUB", "EQ", "LE", "AND", "NEG", "NOOP",
];

/// The statements whose body runs to a word: the first word, that last word, a sample of what follows it, and a hint.
const ENCLOSING: [(&str, &str, &str, &str); 3] = [
    ("repeat", "until", "true", "write `repeat S until b`"),
    ("try", "catch", "skip", "write `try S₁ catch S₂`"),
    ("do", "while", "true", "write `while b do S`, or `do S while b`"),
];

impl Failure<'_> {
    pub(super) fn known_mistake(&self) -> Option<Diagnostic> {
        (self.unfinished_statement())
            .or_else(|| self.open_string())
            .or_else(|| self.lacking_construct())
            .or_else(|| self.misspelled_keyword())
            .or_else(|| self.body_without_do())
            .or_else(|| self.mistaken_symbol())
            .or_else(|| self.long_product())
            .or_else(|| self.stray_name())
            .or_else(|| self.foreign_definition())
    }

    /// Finds a statement that lacks only its last part, such as the `repeat` in `(repeat x := 1)`.
    fn unfinished_statement(&self) -> Option<Diagnostic> {
        // Where the parser has no use for `until` or `catch`, it accepts the word as a name, and stops one token later.
        let end = match (self.before.last(), self.found) {
            _ if !self.grammar.has_token("until") => return None,
            (Some(last), _) if ["until", "catch"].contains(&last.text) && !self.accepts("*") => last.span.start(),
            (_, Some(found)) if !BRACKETS.contains(&found.text) && !["end", "until", "catch"].contains(&found.text) => {
                return None;
            }
            _ => self.probed.end(),
        };
        let nearby = self.before.iter().rev().take_while(|token| token.span.start() >= self.probed.start());
        let openers =
            nearby.filter_map(|token| Some((token, ENCLOSING.iter().find(|(first, ..)| *first == token.text)?)));
        let (token, (first, last, _, hint)) = openers.take(20).find(|(token, (_, last, sample, _))| {
            let (before, statement) = self.text[..end].split_at(token.span.start());
            !self.text[end..].starts_with(last)
                && self.grammar.is_prefix(&format!("{} skip", &before[self.probed.start()..]))
                && self.grammar.is_program(&format!("{statement} {last} {sample}"))
        })?;
        let error = Diagnostic::syntax(token.span, format!("this `{first}` has no `{last}`"));
        Some(error.label(format!("expected `{last}` after its body")).hint(*hint))
    }

    fn open_string(&self) -> Option<Diagnostic> {
        let found = self.found.filter(|found| found.text.starts_with(['\'', '"']) && self.accepts("'a string'"))?;
        let error = Diagnostic::syntax(found.span, "this string is never closed").label("it starts here");
        Some(error.hint("end it with the same quote, on the same line"))
    }

    fn lacking_construct(&self) -> Option<Diagnostic> {
        let nearby = self.before.iter().rev().take(40).filter(|token| token.is_word() && !self.is_defined(token.text));
        let lacking = |token: &Token| Some((token.span, self.grammar.lacking(token.text)?));
        let (span, message) = nearby.filter_map(lacking).next_back().or_else(|| lacking(self.found.as_ref()?))?;
        let (message, remedy) =
            message.split_once("; ").map_or((&*message, None), |(message, remedy)| (message, Some(remedy)));
        Some(Diagnostic::syntax(span, message).label(format!("not part of {}", self.grammar.title)).hint_if_any(remedy))
    }

    /// Whether the program uses the word as a name of its own.
    fn is_defined(&self, word: &str) -> bool {
        let defines = |pair: &[Token]| {
            (pair[0].text == word && [":=", ":"].contains(&pair[1].text))
                || (["let", "val", "rec", "letrec", "fn"].contains(&pair[0].text)
                    && pair[1].text == word
                    && !["rec", "fun"].contains(&word))
        };
        self.before.windows(2).any(defines)
    }

    fn misspelled_keyword(&self) -> Option<Diagnostic> {
        let keywords = || KEYWORDS.into_iter().filter(|word| self.grammar.has_token(word));
        let suspects = self.found.iter().chain(self.before.iter().rev().take(60));
        let suspects = suspects.filter(|token| !self.grammar.has_token(token.text) && !self.is_defined(token.text));
        let mut guesses = suspects.filter_map(|token| Some((token, nearest(token.text, keywords())?))).take(8);
        let (token, meant) = guesses.find(|(token, meant)| {
            let just_failed = self.before.last().is_some_and(|last| last.span == token.span);
            // If any name would fix the text, then the guess was read as a name, and not as the keyword.
            (self.is_mended_by(token.span, meant) && !self.is_mended_by(token.span, "x"))
                || (just_failed && token.text.eq_ignore_ascii_case(meant))
        })?;
        let error = Diagnostic::syntax(token.span, format!("expected `{meant}`, but found `{}`", token.text));
        Some(error.label("this looks misspelt").hint(format!("did you mean `{meant}`?")))
    }

    fn mistaken_symbol(&self) -> Option<Diagnostic> {
        let found = self.found?;
        let (meant, hint) = match found.text {
            "=" | "<-" | "←" | ":" if self.accepts(":=") && !self.accepts("=") => {
                (":=", "an assignment is written with `:=`")
            }
            ":=" if self.accepts("=") && self.is_mended_by(found.span, "=") => {
                ("=", "`:=` assigns; `=` compares and defines")
            }
            _ => return None,
        };
        let error = Diagnostic::syntax(found.span, format!("expected `{meant}`, but found `{}`", found.text));
        Some(error.label(format!("write `{meant}` here")).hint(hint))
    }

    /// Finds the second `*` of `int * int * int`.
    fn long_product(&self) -> Option<Diagnostic> {
        let is_times = |token: &Token| ["*", "×"].contains(&token.text);
        let found = self.found.filter(|found| is_times(found) && self.accepts("list") && self.accepts("→"))?;
        let error = Diagnostic::syntax(found.span, "the type of a pair has two parts, and this starts a third");
        Some(error.hint("nest them, as in `int * (int * int)`"))
    }

    /// In `while b { x := …`, the parser takes the brace for the start of an invariant.
    fn body_without_do(&self) -> Option<Diagnostic> {
        let brace = self.before.iter().rev().take(2).find(|token| token.text == "{")?;
        let gap = Span::at(brace.span.start());
        let error = Diagnostic::syntax(brace.span, "expected `do` before this body").label("expected `do`");
        (self.grammar.has_token("do") && self.is_mended_by(gap, "do")).then(|| error.hint(advice_for("do")))
    }

    /// Where statements are not expressions, the parser takes any name for the start of an assignment.
    fn stray_name(&self) -> Option<Diagnostic> {
        let [.., previous, name] = self.before[..] else { return None };
        let ends_operand = previous.text == ")" || (previous.is_word() && !self.grammar.has_token(previous.text));
        let is_on_one_line = self.source.line_of(previous.span.start()) == self.source.line_of(name.span.start());
        (ends_operand && is_on_one_line && self.expected() == [":="]).then(|| {
            let message = format!("expected an operator or `;`, but found {}", describe(name.text));
            Diagnostic::syntax(name.span, message)
                .label("unexpected")
                .hint("write `*` to multiply, and `;` between statements")
        })
    }

    /// Finds ML's `let f x = …` and `let rec`, in a language that writes them in another way.
    fn foreign_definition(&self) -> Option<Diagnostic> {
        let found = self.found?;
        let (message, hint) = match self.before[..] {
            [.., last] if (last.text, found.text) == ("let", "rec") && self.grammar.has_token("letrec") => {
                ("`let rec`", "write `letrec`, as one word".to_owned())
            }
            [.., keyword, name] if ["let", "letrec", "val"].contains(&keyword.text) && self.expected() == ["="] => {
                let x = Some(found.text).filter(|x| x.starts_with(char::is_alphabetic) && !self.grammar.has_token(x));
                let x = x.or((found.text == "(").then_some("x"))?;
                let function = if self.grammar.has_token("λ") { format!("λ{x}.") } else { format!("fn {x} =>") };
                ("parameters before `=`", format!("write `{} {} = {function} …`", keyword.text, name.text))
            }
            _ => return None,
        };
        let error = Diagnostic::syntax(found.span, format!("{} has no {message}", self.grammar.title));
        Some(error.label(format!("not part of {}", self.grammar.title)).hint(hint))
    }
}
