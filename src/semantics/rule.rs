//! Rules as data. The Rule pane, the rule sheets and the reference docs all come from these.

use crate::text::{Charset, Doc};

#[derive(Clone, Copy, Debug)]
pub struct Rule {
    pub name: &'static str,
    /// Whatever the notes put above the bar.
    pub premises: &'static [&'static str],
    pub conclusion: &'static str,
    /// What the notes put beside the rule, or nothing.
    pub condition: &'static str,
    pub explanation: &'static str,
}

/// Rules that belong together.
pub struct Sheet {
    pub title: &'static str,
    pub rules: &'static [Rule],
}

/// A rule with its metavariables filled in.
#[derive(Clone)]
pub struct Instance {
    pub rule: &'static Rule,
    pub premises: Vec<Doc>,
    pub conclusion: Doc,
    pub condition: Option<Doc>,
    /// How a value in it was worked out.
    pub workings: Vec<Doc>,
}

impl Rule {
    /// Whether `typed` is its name, in either letter case and either character set.
    pub fn is_called(&self, typed: &str) -> bool {
        [Charset::Unicode, Charset::Ascii].iter().any(|charset| charset.spell(self.name).eq_ignore_ascii_case(typed))
    }

    /// Whether it only says what a construct is short for.
    pub fn is_sugar(&self) -> bool {
        self.conclusion.contains('≐')
    }

    /// The rule filled in, with its side condition where the notes put it.
    pub fn instance(&'static self, mut premises: Vec<Doc>, conclusion: Doc, mut condition: Option<Doc>) -> Instance {
        if self.condition.is_empty() {
            premises.extend(condition.take());
        }
        Instance { rule: self, premises, conclusion, condition, workings: Vec::new() }
    }

    /// The rule as the notes have it.
    pub fn schema(&'static self) -> Instance {
        let premises = self.premises.iter().map(|premise| Doc::from(*premise)).collect();
        self.instance(premises, self.conclusion.into(), (!self.condition.is_empty()).then(|| self.condition.into()))
    }
}

/// Declares each rule as a constant, and a sheet that holds them all.
macro_rules! rules {
    (
        $(#[$about:meta])* $sheet:ident = $title:literal;
        $($constant:ident = $name:literal: [$($premise:literal),*] => $conclusion:literal $(if $condition:literal)?,
            $explanation:literal;)*
    ) => {
        $(pub const $constant: &$crate::semantics::Rule = &$crate::semantics::Rule {
            name: $name,
            premises: &[$($premise),*],
            conclusion: $conclusion,
            condition: concat!($($condition)?),
            explanation: $explanation,
        };)*
        $(#[$about])*
        pub const $sheet: $crate::semantics::Sheet = $crate::semantics::Sheet { title: $title, rules: &[$(*$constant),*] };
    };
}
pub(crate) use rules;
