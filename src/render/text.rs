//! Plain text. A sequence has its rules in comments, so that `check-steps` can read it back.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::{Format, Stage};
use crate::kernel::explore::{Reached, Tally};
use crate::kernel::semantics::{Configuration, Ending, Machine, Outcome, RuleRef};
use crate::kernel::syntax::DiagnosticKind;
use crate::kernel::text::{Charset, Class, Doc, Line, Notation, Room, counted, doc};
use crate::render::figure::{Selection, bars, outline_row, rule_figure};

const WIDTH: usize = 110;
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
        Outcome::Error if ending.error.as_ref().is_some_and(|error| error.kind == DiagnosticKind::Input) => {
            format!("stopped after {steps}")
        }
        Outcome::Error => format!("no type, after {steps}"),
        Outcome::Refuted => format!("refuted, after {steps}"),
        Outcome::Unknown => format!("not proved, after {steps}"),
    }
}

/// The value and the store, whichever there are.
pub fn result(ending: &Ending, last: &dyn Machine) -> Doc {
    let configuration = last.configuration(Notation::default());
    let value = ending.value.clone().or(ending.ty.clone());
    let stack = configuration.stack.filter(|stack| value.is_none() && !stack.is_empty()).map(Doc::stack);
    let store = configuration.store.filter(|store| value.is_none() || !store.is_empty()).map(Doc::store);
    Doc::joined(value.into_iter().chain(stack).chain(store), &" and ".into())
}

/// One of the endings that a search has found, with what tells it from the others.
pub fn reached_words(Reached { ending, last, .. }: &Reached) -> Doc {
    let Configuration { term, output, store, .. } = last.configuration(Notation::default());
    let at = term
        .filter(|_| ending.outcome == Outcome::Stuck)
        .map(|term| doc!["at ", term, if store.is_some() { " in " } else { "" }]);
    let items = output.map(|output| output.items).filter(|items| !items.is_empty());
    let printed =
        items.map(|items| doc![", having printed ", Doc::list(items.map(|_, item| Doc::quoted(&item)), ", ".into())]);
    let class = if ending.outcome == Outcome::Done { Class::Good } else { Class::Bad };
    let outcome = Doc::text(format!("{:7}", ending.outcome.name()), class);
    [outcome].into_iter().chain(at).chain([result(ending, &**last)]).chain(printed).collect()
}

/// `3 endings in 9 configurations, and no path loops`
pub fn tally_words(tally: &Tally, endings: usize) -> String {
    let found = format!("{} in {}", counted(endings as u64, "ending"), counted(tally.configurations, "configuration"));
    let loops = "some path comes back to a configuration, and so may never end";
    match (&tally.limit, tally.can_loop) {
        _ if !tally.is_finished => format!("{found} so far"),
        (None, false) => format!("{found}; no path goes round for ever"),
        (None, true) => format!("{found}; {loops}"),
        (Some(why), false) => format!("{found}, and there may be more: {why}"),
        (Some(why), true) => format!("{found}; {loops}; there may be more: {why}"),
    }
}
