//! Plain text. A sequence has its rules in comments, so that `check-steps` can read it back.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Format, Stage};
use crate::figure::{Selection, bars, outline_row, rule_figure};
use crate::semantics::{Ending, Outcome, RuleRef};
use crate::text::{Charset, Class, Doc, Line, Room, counted};

const WIDTH: usize = 110;
/// A tree with more judgements can't fit that width, so it is not tried.
const MOST_IN_BARS: usize = 80;

pub struct Text(pub Charset);

impl Format for Text {
    fn sequence(&self, out: &mut dyn Write, steps: &mut dyn Iterator<Item = Stage>) -> io::Result<()> {
        let mut column = 0;
        for stage in steps {
            let (arrow, rules) = (self.0.spell(stage.arrow), stage.rules());
            let line = format!("{arrow:2} {}", stage.configuration.whole.print(self.0));
            // The rules line up, except after a very long line.
            column = column.max(line.width().next_multiple_of(8).min(WIDTH * 2 / 3));
            let comment = if rules.is_empty() {
                String::new()
            } else {
                format!("{}  -- {}", " ".repeat(column.saturating_sub(line.width())), self.0.spell(&rules))
            };
            writeln!(out, "{line}{comment}")?;
            stage.where_lines().try_for_each(|line| writeln!(out, "     {}", line.print(self.0)))?;
        }
        Ok(())
    }

    fn derivation(&self, out: &mut dyn Write, selection: &Selection) -> io::Result<()> {
        let set = |_, doc: &Doc| doc.whole_line(WIDTH, self.0);
        let tree = (selection.entries.len() <= MOST_IN_BARS).then(|| bars(selection, self.0, &set)).flatten();
        if let Some(tree) = tree.filter(|tree| tree.width <= WIDTH) {
            return tree.lines.iter().try_for_each(|line| writeln!(out, "{}", line.to_string().trim_end()));
        }
        let digits = selection.entries.iter().map(|entry| entry.tree.number.ilog10() as usize + 1).max().unwrap_or(1);
        selection.order().into_iter().try_for_each(|index| {
            writeln!(out, "{}", outline_row(selection, index, digits, self.0).to_string().trim_end())
        })
    }

    fn sheet(&self, out: &mut dyn Write, title: &str, rules: &[RuleRef]) -> io::Result<()> {
        writeln!(out, "{}\n{}\n", title, "=".repeat(title.width()))?;
        for rule in rules {
            let explanation =
                Line::default().with(&self.0.spell(&rule.explanation), Class::Plain).wrapped(WIDTH - 4, 0);
            writeln!(out, "{}", self.0.spell(&rule.name))?;
            for line in rule_figure(&rule.schema(), Room { width: WIDTH - 4, height: 8, charset: self.0 })
                .lines
                .iter()
                .chain(&explanation)
            {
                writeln!(out, "    {}", line.to_string().trim_end())?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn lines(&self, out: &mut dyn Write, lines: &mut dyn Iterator<Item = Doc>) -> io::Result<()> {
        lines.map(|line| line.print(self.0)).try_for_each(|line| writeln!(out, "{line}"))
    }

    fn remark(&self, out: &mut dyn Write, remark: &str) -> io::Result<()> {
        writeln!(out, "-- {}", self.0.spell(remark))
    }
}

/// How a run of so many steps ended, in a sentence without the result.
pub fn ending_words(ending: &Ending, steps: u64) -> String {
    let how = how_it_ended(ending, steps);
    if ending.message.is_empty() { how } else { format!("{how}: {}", ending.message) }
}

/// The same, without why.
pub fn how_it_ended(ending: &Ending, steps: u64) -> String {
    let steps = counted(steps, "step");
    match ending.outcome {
        Outcome::Done => format!("done in {steps}"),
        Outcome::Stuck => format!("stuck after {steps}"),
        Outcome::Abrupt => format!("ended abruptly after {steps}"),
        Outcome::Cycle { period } => format!("a cycle of period {period}"),
        Outcome::Limit => format!("stopped after {steps}"),
        Outcome::Error => format!("no type, after {steps}"),
        Outcome::Refuted => format!("refuted, after {steps}"),
        Outcome::Unknown => format!("not proved, after {steps}"),
    }
}
