//! Markdown. Terms stand in code spans and fences, where nothing in them is taken for markup.

use std::io::{self, Write};

use super::text::Text;
use super::{Format, Stage};
use crate::kernel::semantics::RuleRef;
use crate::kernel::text::{Charset, Doc};
use crate::render::figure::Selection;

pub struct Markdown(pub Charset);

impl Markdown {
    /// For a table's cell. No term has a backquote.
    fn code(&self, text: &str) -> String {
        if text.is_empty() { String::new() } else { format!("`{}`", text.replace('|', "\\|")) }
    }

    fn ours(&self, text: &str) -> String {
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
            writeln!(
                out,
                "| {} | {} | {configuration} | {} |",
                stage.step,
                self.ours(&stage.arrow),
                self.ours(&stage.rules())
            )?;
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
            let premises: Vec<_> = rule.premises.iter().map(|premise| self.ours(premise)).collect();
            let condition = if rule.condition.is_empty() {
                String::new()
            } else {
                format!(" where {}", self.ours(&rule.condition))
            };
            let (name, conclusion) = (self.ours(&rule.name), self.ours(&rule.conclusion));
            writeln!(
                out,
                "| {name} | {} | {conclusion}{condition} | {} |",
                premises.join(", "),
                self.prose(&rule.explanation)
            )?;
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
