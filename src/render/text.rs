//! Plain text. A sequence has its rules in comments, so that `check-steps` can read it back.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Format, Stage};
use crate::kernel::semantics::RuleRef;
use crate::kernel::text::{Charset, Class, Doc, Line, Room};
use crate::render::figure::{Selection, bars, outline_row, rule_figure};

const WIDTH: usize = 110;
/// The comments of a sequence start at a multiple of this column.
const TAB: usize = 8;
/// The room for a rule on a sheet, which is indented by four columns.
const RULE_WIDTH: usize = WIDTH - 4;
const RULE_HEIGHT: usize = 8;
/// A tree with more judgements can't fit that width, so it is not tried.
const MOST_IN_BARS: usize = 80;

pub struct Text(pub Charset);

impl Format for Text {
    fn sequence(&self, out: &mut dyn Write, steps: &mut dyn Iterator<Item = Stage>) -> io::Result<()> {
        let mut column = 0;
        for stage in steps {
            let (arrow, rules) = (self.0.spell(&stage.arrow), stage.rules());
            let line = format!("{arrow:2} {}", stage.configuration.whole.print(self.0));
            // The rules line up, except after a very long line.
            column = column.max(line.width().next_multiple_of(TAB).min(WIDTH * 2 / 3));
            let padding = " ".repeat(column.saturating_sub(line.width()));
            let comment = if rules.is_empty() { rules } else { format!("{padding}  -- {}", self.0.spell(&rules)) };
            writeln!(out, "{line}{comment}")?;
            stage.where_lines().try_for_each(|line| writeln!(out, "     {}", line.print(self.0)))?;
        }
        Ok(())
    }

    fn derivation(&self, out: &mut dyn Write, selection: &Selection) -> io::Result<()> {
        let line_for = |_, doc: &Doc| doc.whole_line(WIDTH, self.0);
        let tree = (selection.entries.len() <= MOST_IN_BARS).then(|| bars(selection, self.0, &line_for)).flatten();
        if let Some(tree) = tree.filter(|tree| tree.width <= WIDTH) {
            return tree.lines.iter().try_for_each(|line| writeln!(out, "{}", line.to_string().trim_end()));
        }
        let digits = selection.digits();
        selection.order().into_iter().try_for_each(|index| {
            writeln!(out, "{}", outline_row(selection, index, digits, self.0).to_string().trim_end())
        })
    }

    fn sheet(&self, out: &mut dyn Write, title: &str, rules: &[RuleRef]) -> io::Result<()> {
        writeln!(out, "{}\n{}\n", title, "=".repeat(title.width()))?;
        for rule in rules {
            let figure = rule_figure(&rule.schema(), Room { width: RULE_WIDTH, height: RULE_HEIGHT, charset: self.0 });
            let explanation = Line::default().with(&self.0.spell(&rule.explanation), Class::Plain);
            writeln!(out, "{}", self.0.spell(&rule.name))?;
            for line in figure.lines.iter().chain(&explanation.wrapped(RULE_WIDTH, 0)) {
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
