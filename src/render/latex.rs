//! LaTeX that needs only `amsmath` and `graphicx`. A large tree is split into named parts that each fit the page.

use std::collections::VecDeque;
use std::io::{self, Write};

use super::latex_math::{math, prose};
use super::{Format, Stage};
use crate::kernel::semantics::RuleRef;
use crate::kernel::text::{Charset, Class, Doc, Line, Room};
use crate::render::figure::Selection;

/// About this many characters fit across the page.
const WIDTH: usize = 92;
/// A tree leaves room for the name of its part, and a judgement also for the name of its rule.
const TREE_WIDTH: usize = WIDTH - 8;
const JUDGEMENT_WIDTH: usize = WIDTH - 18;
/// A term that needs more lines is elided.
const MOST_LINES: usize = 14;
/// The most rules that one part may have on top of each other.
const TALLEST_PART: usize = 7;
const REFERENCE_WIDTH: usize = 5;
const GAP: usize = 4;

/// Widths are only estimated, and a slide is narrower than a page, so this macro scales down what is still too wide. It
/// takes no parameter, because a beamer frame can't contain one.
const FIT: &str =
    r"\providecommand{\semtuishow}{\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}";

fn fitted(math: &str) -> String {
    format!(r"\leavevmode\sbox0{{$\displaystyle {math}$}}\semtuishow")
}

pub struct Latex {
    pub standalone: bool,
}

/// A piece of mathematics, with an estimate of its width in characters.
struct Formula {
    latex: String,
    width: usize,
}

fn term(doc: &Doc, width: usize) -> Formula {
    let charset = Charset::Unicode;
    let lines = doc
        .whole_line(width, charset)
        .map_or_else(|| doc.lines(Room { width, height: MOST_LINES, charset }), |line| vec![line]);
    let rows: Vec<_> = lines.iter().map(math).collect();
    let latex = if let [only] = &rows[..] {
        only.clone()
    } else {
        format!("\\begin{{array}}[t]{{@{{}}l@{{}}}}{}\\end{{array}}", rows.join("\\\\\n"))
    };
    Formula { latex, width: lines.iter().map(Line::width).max().unwrap_or(0) }
}

fn label(text: &str) -> String {
    format!("{{\\scriptstyle {}}}", math(&Line::default().with(text, Class::Rule)))
}

/// Premises that don't fit side by side go on several rows.
fn inference(above: Vec<Formula>, below: Formula, name: &str) -> Formula {
    let mut rows: Vec<Formula> = Vec::new();
    for premise in above {
        match rows.last_mut().filter(|row| row.width + GAP + premise.width <= TREE_WIDTH) {
            Some(row) => {
                row.latex += &format!("\\qquad\n{}", premise.latex);
                row.width += GAP + premise.width;
            }
            None => rows.push(premise),
        }
    }
    let width = rows.iter().map(|row| row.width).fold(below.width, usize::max) + name.chars().count() * 3 / 4 + 1;
    let joined = rows.iter().map(|row| &*row.latex).collect::<Vec<_>>().join("\\\\[1ex]\n");
    let above = if rows.len() > 1 { format!("\\begin{{array}}[b]{{c}}{joined}\\end{{array}}") } else { joined };
    Formula { latex: format!("\\dfrac{{{above}}}\n{{{}}}\\,{}", below.latex, label(name)), width }
}

/// Lays a tree out in parts.
struct Parts<'a> {
    selection: &'a Selection,
    /// The entries that have a name but are not written yet, each with the number in its name.
    waiting: VecDeque<(usize, usize)>,
    named: usize,
}

impl Parts<'_> {
    /// Typesets an entry within the width `room`. A premise that does not fit gets a name, and becomes a new part.
    fn tree(&mut self, index: usize, room: usize, height: usize) -> Formula {
        let entry = &self.selection.entries[index];
        let below = term(&entry.tree.judgement, JUDGEMENT_WIDTH);
        let Some(rule) = &entry.tree.rule else { return below };
        let condition = entry.tree.condition.as_ref().map(|condition| term(condition, JUDGEMENT_WIDTH));
        let reserved =
            rule.name.len() + condition.as_ref().map_or(0, |condition| (condition.width + GAP).min(room / 2));
        let mut left = room.saturating_sub(reserved + entry.premises.len() * (REFERENCE_WIDTH + GAP));
        let mut above = Vec::from_iter(entry.hides_premises().then(|| Formula { latex: "\\vdots".into(), width: 1 }));
        for premise in &entry.premises {
            let (waiting, named, room) = (self.waiting.len(), self.named, left + REFERENCE_WIDTH);
            let judgement = &self.selection.entries[*premise].tree.judgement;
            let may_fit = height > 1 && judgement.whole_line(room, Charset::Unicode).is_some();
            let inline = may_fit.then(|| self.tree(*premise, room, height - 1)).filter(|formula| formula.width <= room);
            let formula = inline.unwrap_or_else(|| {
                // The names that the failed attempt gave are taken back.
                self.waiting.truncate(waiting);
                self.named = named + 1;
                self.waiting.push_back((*premise, self.named));
                Formula { latex: format!("\\mathcal{{D}}_{{{}}}", self.named), width: REFERENCE_WIDTH }
            });
            left = room.saturating_sub(formula.width.max(REFERENCE_WIDTH));
            above.push(formula);
        }
        above.extend(condition);
        inference(above, below, &rule.name)
    }
}

impl Format for Latex {
    fn document(&self, out: &mut dyn Write, body: &mut dyn FnMut(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        if !self.standalone {
            writeln!(out, "% Needs \\usepackage{{amsmath,graphicx}}.\n{FIT}")?;
            return body(out);
        }
        writeln!(out, "\\documentclass{{article}}\n\\usepackage[a4paper,margin=15mm]{{geometry}}")?;
        writeln!(out, "\\usepackage{{amsmath,graphicx}}\n{FIT}")?;
        writeln!(out, "\\setlength{{\\parindent}}{{0pt}}\n\\begin{{document}}\n\\mbox{{}}")?;
        body(out)?;
        writeln!(out, "\\end{{document}}")
    }

    fn sequence(&self, out: &mut dyn Write, steps: &mut dyn Iterator<Item = Stage>) -> io::Result<()> {
        writeln!(out, "\\begin{{flushleft}}")?;
        for stage in steps {
            let (arrow, configuration) =
                (term(&stage.arrow.clone().into(), WIDTH).latex, term(&stage.configuration.whole, WIDTH - 6).latex);
            let rules = Line::default().with(&stage.rules(), Class::Rule).clipped(WIDTH, Charset::Unicode).to_string();
            let line = fitted(&format!("\\makebox[2em][l]{{${{{arrow}}}$}}{configuration}"));
            writeln!(out, "{line}\\hfill\\penalty0\\hspace*{{\\fill}}\\quad${}$\\par\\smallskip", label(&rules))?;
            for line in stage.where_lines() {
                let line = fitted(&format!("\\makebox[4em]{{}}{}", term(&line, WIDTH - 10).latex));
                writeln!(out, "{line}\\par\\smallskip")?;
            }
        }
        writeln!(out, "\\end{{flushleft}}")
    }

    fn derivation(&self, out: &mut dyn Write, selection: &Selection) -> io::Result<()> {
        let mut parts = Parts { selection, waiting: VecDeque::from([(0, 0)]), named: 0 };
        while let Some((index, number)) = parts.waiting.pop_front() {
            let name = if number == 0 { String::new() } else { format!("\\mathcal{{D}}_{{{number}}}\\;=\\;") };
            writeln!(out, "\\[{}\\]\n", fitted(&(name + &parts.tree(index, TREE_WIDTH, TALLEST_PART).latex)))?;
        }
        Ok(())
    }

    fn sheet(&self, out: &mut dyn Write, title: &str, rules: &[RuleRef]) -> io::Result<()> {
        writeln!(out, "\\subsection*{{{}}}", prose(title))?;
        for rule in rules {
            let schema = rule.schema();
            let above = schema.premises.iter().map(|premise| term(premise, WIDTH)).collect();
            let condition =
                if rule.condition.is_empty() { String::new() } else { format!(" Here {}.", prose(&rule.condition)) };
            let figure = fitted(&inference(above, term(&schema.conclusion, WIDTH - 12), &rule.name).latex);
            writeln!(out, "\\[{figure}\\]\n{}{condition}\n", prose(&rule.explanation))?;
        }
        Ok(())
    }

    fn lines(&self, out: &mut dyn Write, lines: &mut dyn Iterator<Item = Doc>) -> io::Result<()> {
        writeln!(out, "\\begin{{flushleft}}")?;
        lines.map(|line| fitted(&term(&line, WIDTH).latex)).try_for_each(|line| writeln!(out, "{line}\\par"))?;
        writeln!(out, "\\end{{flushleft}}")
    }

    fn remark(&self, out: &mut dyn Write, remark: &str) -> io::Result<()> {
        writeln!(out, "\\begin{{flushleft}}{}\\end{{flushleft}}", prose(remark))
    }
}
