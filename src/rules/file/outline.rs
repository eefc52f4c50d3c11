//! Groups the lines of one file into sorts, judgements, rules and properties.

use std::rc::Rc;

use super::lines::{Line, LineKind, paragraphs};
use super::{Mark, Passage};
use crate::kernel::syntax::{Diagnostic, Parsed, Source, Span, nearest};

/// The words that a line may start with.
const FIRST_WORDS: &str = "language extends without judgement start final gives aside property given then or";

/// What one file declares, or what several files declare together once they are merged.
pub struct Outline {
    /// The start of the file, for an error that has no better place.
    pub top: Passage,
    pub(super) language: Option<Passage>,
    pub extends: Vec<Passage>,
    pub(super) without: Vec<Passage>,
    pub sorts: Vec<SortText>,
    pub judgements: Vec<JudgementText>,
    pub rules: Vec<RuleText>,
    pub properties: Vec<PropertyText>,
}

pub struct SortText {
    pub letters: Vec<Passage>,
    /// The `e` of `v ⊆ e`.
    pub within: Option<Passage>,
    pub lines: Vec<FormLine>,
}

pub struct FormLine {
    pub forms: Passage,
    pub marks: Vec<Mark>,
}

pub struct JudgementText {
    pub name: Passage,
    /// This is `None` if the line only returns to a judgement. After a merge, every judgement has its form.
    pub form: Option<Passage>,
    pub start: Option<Passage>,
    pub final_shape: Option<Passage>,
    pub gives: Option<Passage>,
    pub is_aside: bool,
}

pub struct RuleText {
    pub name: Passage,
    pub judgement: String,
    pub premises: Vec<Passage>,
    pub conclusion: Passage,
    pub sentence: String,
}

pub struct PropertyText {
    pub name: Passage,
    pub given: Vec<Passage>,
    /// The `then` and `or` lines.
    pub claims: Vec<Passage>,
}

impl Outline {
    pub(super) fn empty(source: &Rc<Source>) -> Outline {
        Outline {
            top: Passage { source: source.clone(), span: Span::default() },
            language: None,
            extends: Vec::new(),
            without: Vec::new(),
            sorts: Vec::new(),
            judgements: Vec::new(),
            rules: Vec::new(),
            properties: Vec::new(),
        }
    }

    pub fn read(source: &Rc<Source>) -> Parsed<Outline> {
        let mut outline = Outline::empty(source);
        for paragraph in paragraphs(source) {
            let mut rest = &paragraph[..];
            while let [first, later @ ..] = rest {
                rest = match first.kind {
                    LineKind::Directive => outline.directive(first).map(|()| later)?,
                    LineKind::Judgement => outline.judgement(first, later)?,
                    LineKind::Property => outline.property(first, later)?,
                    _ if starts_with_rule(rest) => outline.rule(rest)?,
                    LineKind::Sort => outline.sort(first).map(|()| later)?,
                    LineKind::MoreForms if let Some(sort) = outline.sorts.last_mut() => {
                        sort.lines.push(FormLine::of(first));
                        later
                    }
                    _ => return Err(stray(first)),
                };
            }
        }
        Ok(outline)
    }

    fn directive(&mut self, line: &Line) -> Parsed<()> {
        let argument = argument(line)?;
        match line.lead.text() {
            "language" => self.language = Some(argument),
            "extends" => self.extends.push(argument),
            _ => self.without.extend(argument.words()),
        }
        Ok(())
    }

    fn sort(&mut self, line: &Line) -> Parsed<()> {
        let head = line.lead.part(line.lead.text().trim_end_matches("::="));
        let (letters, within) = match ["⊆", "<:", "⊂"].iter().find_map(|sign| head.split_once(sign)) {
            Some((letters, within)) => (letters, Some(within)),
            None => (head.clone(), None),
        };
        let letters: Vec<_> = letters.split(|c| c == ',').collect();
        let is_word = |letter: &Passage| letter.text().chars().all(char::is_alphabetic);
        if let Some(wrong) = letters.iter().find(|letter| !is_word(letter)).or(letters.is_empty().then_some(&head)) {
            let hint = "use letters alone, as in `e ::=` or `x, y ::=`; digits and primes are added in the rules";
            return Err(wrong.error(format!("`{}` can't be the letter of a sort", wrong.text())).hint(hint));
        }
        self.sorts.push(SortText { letters, within, lines: vec![FormLine::of(line)] });
        Ok(())
    }

    /// Returns the lines that are left, as `rule` and `property` do.
    fn judgement<'a>(&mut self, line: &Line, mut later: &'a [Line]) -> Parsed<&'a [Line]> {
        let head = argument(line)?;
        let (name, form) = head.split_once(":").map_or((head.clone(), None), |(name, form)| (name, Some(form)));
        if name.text().is_empty() || name.text().contains(' ') {
            let error = head.error("a judgement needs a name of one word");
            return Err(error.hint("write it like `judgement steps: e → e′`"));
        }
        let mut judgement = JudgementText { name, form, start: None, final_shape: None, gives: None, is_aside: false };
        while let [setting @ Line { kind: LineKind::Setting, .. }, rest @ ..] = later {
            match setting.lead.text() {
                "start" => judgement.start = Some(argument(setting)?),
                "final" => judgement.final_shape = Some(argument(setting)?),
                "gives" => judgement.gives = Some(argument(setting)?),
                _ => judgement.is_aside = true,
            }
            later = rest;
        }
        self.judgements.push(judgement);
        Ok(later)
    }

    fn rule<'a>(&mut self, lines: &'a [Line]) -> Parsed<&'a [Line]> {
        let at = lines.iter().position(|line| line.kind == LineKind::Bar).expect("a rule has a bar");
        let (above, bar, below) = (&lines[..at], &lines[at], &lines[at + 1..]);
        let ends = |line: &Line| line.kind == LineKind::Sentence || is_landmark(line);
        let (conclusion, mut later) = below.split_at(below.iter().take_while(|line| !ends(line)).count());
        let mut sentence = String::new();
        match later {
            [line @ Line { kind: LineKind::Sentence, .. }, rest @ ..] => {
                (sentence, later) = (line.whole.text().trim_matches(['"', '“', '”']).trim().to_owned(), rest);
            }
            [line @ Line { kind: LineKind::Bar, .. }, ..] => {
                return Err(line.lead.error("this rule has a second bar").hint("put a blank line between two rules"));
            }
            _ => {}
        }
        let inside = |open, close| bar.rest.text().strip_prefix(open)?.strip_suffix(close);
        let name = bar.rest.part(inside('(', ')').or(inside('[', ']')).unwrap_or(bar.rest.text()));
        if name.text().is_empty() {
            return Err(bar.whole.error("this rule has no name").hint("write one after the bar, as in `------ plus`"));
        }
        let Some((first, last)) = conclusion.first().zip(conclusion.last()) else {
            return Err(bar.whole.error("this rule has no conclusion").hint("write it on the line under the bar"));
        };
        let judgement = self.judgements.last().map(|judgement| judgement.name.text().to_owned()).ok_or_else(|| {
            name.error("this rule stands under no judgement")
                .hint("above it, declare one with `judgement NAME: FORM`, or go back to one with `judgement NAME`")
        })?;
        let premises = above.iter().flat_map(|line| premises(&line.whole)).collect();
        self.rules.push(RuleText { name, judgement, premises, conclusion: first.whole.to(&last.whole), sentence });
        Ok(later)
    }

    fn property<'a>(&mut self, line: &Line, mut later: &'a [Line]) -> Parsed<&'a [Line]> {
        let mut property = PropertyText { name: argument(line)?, given: Vec::new(), claims: Vec::new() };
        while let [clause @ Line { kind: LineKind::Clause, .. }, rest @ ..] = later {
            match (clause.lead.text(), property.claims.is_empty()) {
                ("given", true) => property.given.extend(premises(&argument(clause)?)),
                ("then", true) | ("or", false) => property.claims.push(argument(clause)?),
                _ => {
                    let error = clause.lead.error(format!("`{}` can't stand here", clause.lead.text()));
                    return Err(error.hint("write the `given` lines, then one `then` line, and then the `or` lines"));
                }
            }
            later = rest;
        }
        if property.claims.is_empty() {
            return Err(property.name.error("this property claims nothing").hint("add a line that starts with `then`"));
        }
        self.properties.push(property);
        Ok(later)
    }
}

impl FormLine {
    fn of(line: &Line) -> FormLine {
        FormLine { forms: line.rest.clone(), marks: line.marks.clone() }
    }
}

/// Whether the line is a bar, or starts something that can't be part of a rule.
fn is_landmark(line: &Line) -> bool {
    matches!(line.kind, LineKind::Bar | LineKind::Judgement | LineKind::Property)
}

/// Every line above a bar is a premise, whichever word it starts with.
fn starts_with_rule(lines: &[Line]) -> bool {
    lines.iter().find(|line| is_landmark(line)).is_some_and(|line| line.kind == LineKind::Bar)
}

/// Three spaces or a tab separate two premises.
fn premises(line: &Passage) -> Vec<Passage> {
    let parts = line.text().split('\t').flat_map(|part| part.split("   "));
    parts.filter(|part| !part.trim().is_empty()).map(|part| line.part(part)).collect()
}

fn argument(line: &Line) -> Parsed<Passage> {
    if line.rest.text().is_empty() {
        let error = line.lead.error(format!("nothing follows `{}`", line.lead.text()));
        return Err(error.hint("finish the line, or remove it"));
    }
    Ok(line.rest.clone())
}

fn stray(line: &Line) -> Diagnostic {
    let first = line.whole.words().next().unwrap_or(line.whole.clone());
    let hint = match (line.kind, nearest(first.text(), FIRST_WORDS.split(' '))) {
        (LineKind::Setting, _) => "put it straight under its `judgement` line, with no blank line between".into(),
        (LineKind::Clause, _) => "put it straight under its `property` line, with no blank line between".into(),
        (LineKind::Sentence, _) => "put it straight under its rule's conclusion".into(),
        _ if FIRST_WORDS.split(' ').any(|word| word == first.text()) => "finish the line, or remove it".into(),
        (_, Some(meant)) if first.text().len() > "or ".len() => format!("did you mean `{meant}`?"),
        _ => "a rule needs a bar such as `----- NAME`, with no blank line inside it; a sort needs `::=`; a comment starts with `#`".into(),
    };
    line.whole.error("this line belongs to no sort, judgement, rule or property").hint(hint)
}
