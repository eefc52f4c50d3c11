//! Rules as data. The Rule pane, the rule sheets and the reference docs all come from these.
//!
//! A rule is plain text, such as `IF1 = "IF1": [] => "if true then e₂ else e₃ → e₂", "The test is true.";` in `rules!`.
//! The code that applies a rule only refers to it. `instance.rs` fills in `e₂` and `e₃` for one step.

use std::borrow::Cow;

use crate::kernel::text::{Charset, Doc};

/// Text that is either built in, or read from a file while semtui runs.
pub type Words = Cow<'static, str>;

/// A reference to a rule. A rule that is not built in is freed with the last view that holds it.
pub type RuleRef = Cow<'static, Rule>;

#[derive(Clone, Debug)]
pub struct Rule {
    pub name: Words,
    /// Everything that the notes put above the bar.
    pub premises: Cow<'static, [Words]>,
    pub conclusion: Words,
    /// The side condition. It is empty if the rule has none.
    pub condition: Words,
    pub explanation: Words,
}

/// Rules that belong together.
pub struct Sheet {
    pub title: &'static str,
    pub rules: &'static [&'static Rule],
}

/// A rule that is ready to be laid out, either with its metavariables or with their values.
pub struct Schema {
    pub premises: Vec<Doc>,
    pub conclusion: Doc,
    pub condition: Option<Doc>,
}

impl Rule {
    /// Whether `typed` is the rule's name. Letter case is ignored, and the ASCII spelling is accepted.
    pub fn is_called(&self, typed: &str) -> bool {
        [Charset::Unicode, Charset::Ascii].iter().any(|charset| charset.spell(&self.name).eq_ignore_ascii_case(typed))
    }

    /// Whether the rule only says what a construct abbreviates.
    pub fn is_sugar(&self) -> bool {
        self.conclusion.contains('≐')
    }

    /// The rule as the notes write it.
    pub fn schema(&self) -> Schema {
        self.set(|text| text.to_owned().into())
    }

    /// Builds a schema, in which `line` prints each line of the rule.
    pub fn set(&self, line: impl Fn(&str) -> Doc) -> Schema {
        Schema {
            premises: self.premises.iter().map(|premise| line(premise)).collect(),
            conclusion: line(&self.conclusion),
            condition: (!self.condition.is_empty()).then(|| line(&self.condition)),
        }
    }

    /// Returns a copy of the rule, with `change` applied to each line.
    pub fn with_lines_changed(&self, change: impl Fn(&str) -> String) -> RuleRef {
        let line = |line: &Words| Words::from(change(line));
        let (conclusion, condition) = (line(&self.conclusion), line(&self.condition));
        Cow::Owned(Rule { premises: self.premises.iter().map(line).collect(), conclusion, condition, ..self.clone() })
    }

    /// The conclusion, the premises and the side condition, in that order.
    pub fn lines(&self) -> impl Iterator<Item = &str> {
        [&self.conclusion].into_iter().chain(&*self.premises).chain([&self.condition]).map(|line| &**line)
    }

    /// The rule's metavariables, keywords and other words, in the order of [`Rule::lines`].
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.lines().flat_map(tokens).filter(|token| token.starts_with(is_in_word))
    }

    pub fn shared(&'static self) -> RuleRef {
        Cow::Borrowed(self)
    }
}

/// Two rules are equal if they have the same name.
impl PartialEq for Rule {
    fn eq(&self, other: &Rule) -> bool {
        self.name == other.name
    }
}

fn is_in_word(c: char) -> bool {
    (c.is_alphanumeric() && c != 'λ') || ['′', '″', '‴', '_'].contains(&c)
}

/// Cuts a line of a rule into words, such as `e₁′`, and single other characters.
pub(super) fn tokens(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = rest.chars().next()?;
        let word = rest.find(|c| !is_in_word(c)).unwrap_or(rest.len());
        let token;
        (token, rest) = rest.split_at(word.max(first.len_utf8()));
        Some(token)
    })
}

/// Builds one built-in rule.
macro_rules! rule {
    ($name:expr, [$($premise:expr),*] => $conclusion:expr $(, if $condition:literal)?; $explanation:expr) => {
        &$crate::kernel::semantics::Rule {
            name: std::borrow::Cow::Borrowed($name),
            premises: std::borrow::Cow::Borrowed(&[$(std::borrow::Cow::Borrowed($premise)),*]),
            conclusion: std::borrow::Cow::Borrowed($conclusion),
            condition: std::borrow::Cow::Borrowed(concat!($($condition)?)),
            explanation: std::borrow::Cow::Borrowed($explanation),
        }
    };
}
pub(crate) use rule;

/// Declares each rule as a constant, and a sheet that holds them all.
macro_rules! rules {
    (
        $(#[$about:meta])* $sheet:ident = $title:literal;
        $($constant:ident = $name:literal: [$($premise:literal),*] => $conclusion:literal $(if $condition:literal)?,
            $explanation:literal;)*
    ) => {
        $(pub const $constant: &$crate::kernel::semantics::Rule =
            $crate::kernel::semantics::rule!($name, [$($premise),*] => $conclusion $(, if $condition)?; $explanation);)*
        $(#[$about])*
        pub const $sheet: $crate::kernel::semantics::Sheet = $crate::kernel::semantics::Sheet { title: $title, rules: &[$($constant),*] };
    };
}
pub(crate) use rules;
