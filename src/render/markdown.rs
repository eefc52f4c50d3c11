//! Markdown. Terms are put in code spans and code blocks, where nothing is read as markup.

use std::io::{self, Write};

use super::text::Text;
use super::{Format, Stage};
use crate::kernel::semantics::RuleRef;
use crate::kernel::text::{Charset, Doc};
use crate::render::figure::Selection;

pub struct Markdown(pub Charset);

impl Markdown {
    /// Writes a code span for a cell of a table. It assumes that the text has no backquote.
    fn code(&self, text: &str) -> String {
        if text.is_empty() { String::new() } else { format!("`{}`", text.replace('|', "\\|")) }
    }

    /// Writes semtui's own text as a code span. Unlike a user's names, it is converted to the charset.
    fn spelled_code(&self, text: &str) -> String {
        self.code(&self.0.spell(text))
    }

    fn prose(&self, text: &str) -> String {
        let escape = |(nth, part): (usize, &str)| match nth % 2 {
            0 => part.chars().flat_map(|c| "\\*[]<>|&#".contains(c).then_some('\\').into_iter().chain([c])).collect(),
            _ => format!("`{part}`"),
        };
        self.0.spell(text).split('`').enumerate().map(escape).collect()
    }
}

fn fenced(out: &mut dyn Write, body: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    writeln!(out, "```text")?;
    body(out)?;
    writeln!(out, "```\n")
}

impl Format for Markdown {
    fn sequence(&self, out: &mut dyn Write, steps: &mut dyn Iterator<Item = Stage>) -> io::Result<()> {
        writeln!(out, "| Step | | Configuration | Rules |\n|--:|---|---|---|")?;
        for stage in steps {
            let configuration = self.code(&stage.configuration.whole.print(self.0));
            let (arrow, rules) = (self.spelled_code(&stage.arrow), self.spelled_code(&stage.rules()));
            writeln!(out, "| {} | {arrow} | {configuration} | {rules} |", stage.step)?;
            stage.where_lines().try_for_each(|line| writeln!(out, "| | | {} | |", self.code(&line.print(self.0))))?;
        }
        writeln!(out)
    }

    fn derivation(&self, out: &mut dyn Write, selection: &Selection) -> io::Result<()> {
        fenced(out, |out| Text(self.0).derivation(out, selection))
    }

    fn sheet(&self, out: &mut dyn Write, title: &str, rules: &[RuleRef]) -> io::Result<()> {
        writeln!(out, "### {}\n\n| Rule | Premises | Conclusion | In words |\n|---|---|---|---|", title)?;
        for rule in rules {
            let premises: Vec<_> = rule.premises.iter().map(|premise| self.spelled_code(premise)).collect();
            let [name, conclusion, condition] =
                [&rule.name, &rule.conclusion, &rule.condition].map(|text| self.spelled_code(text));
            let condition = if condition.is_empty() { condition } else { format!(" where {condition}") };
            let (premises, explanation) = (premises.join(", "), self.prose(&rule.explanation));
            writeln!(out, "| {name} | {premises} | {conclusion}{condition} | {explanation} |")?;
        }
        writeln!(out)
    }

    fn lines(&self, out: &mut dyn Write, lines: &mut dyn Iterator<Item = Doc>) -> io::Result<()> {
        fenced(out, |out| Text(self.0).lines(out, lines))
    }

    fn remark(&self, out: &mut dyn Write, remark: &str) -> io::Result<()> {
        writeln!(out, "{}", self.prose(remark))
    }
}
