//! LaTeX that needs only `amsmath` and `graphicx`. A large tree is split into named parts that each fit the page.

use std::collections::VecDeque;
use std::io::{self, Write};

use super::latex_math::{math, prose};
use super::{Format, Stage};
use crate::kernel::semantics::RuleRef;
use crate::kernel::text::{Charset, Class, Doc, Line, Room};
use crate::render::figure::Selection;

/// About as many characters as fit across the page.
const WIDTH: usize = 92;
/// A longer term is elided.
const MOST_LINES: usize = 14;
/// How many rules one part may stack.
const TALLEST_PART: usize = 7;
const REFERENCE_WIDTH: usize = 5;
const GAP: usize = 4;

/// Widths are only estimated, and a slide is narrower than a page, so what is still too wide is scaled down.
/// The macro takes no parameter, since a beamer frame can't hold one.
const FIT: &str =
    r"\providecommand{\semtuishow}{\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}";

fn fitted(math: &str) -> String {
    format!(r"\leavevmode\sbox0{{$\displaystyle {math}$}}\semtuishow")
}

pub struct Latex {
    pub standalone: bool,
}

/// A piece of mathematics, with an estimate of its width in characters.
struct Set {
    latex: String,
    width: usize,
}

fn term(doc: &Doc, width: usize) -> Set {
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
    Set { latex, width: lines.iter().map(Line::width).max().unwrap_or(0) }
}

fn label(text: &str) -> String {
    format!("{{\\scriptstyle {}}}", math(&Line::default().with(text, Class::Rule)))
}

/// Premises that don't fit side by side go on several rows.
fn inference(above: Vec<Set>, below: Set, name: &str) -> Set {
    let mut rows: Vec<Set> = Vec::new();
    for premise in above {
        match rows.last_mut().filter(|row| row.width + GAP + premise.width <= WIDTH - 8) {
            Some(row) => {
                (row.latex, row.width) =
                    (format!("{}\\qquad\n{}", row.latex, premise.latex), row.width + GAP + premise.width)
            }
            None => rows.push(premise),
        }
    }
    let width = rows.iter().map(|row| row.width).fold(below.width, usize::max) + name.chars().count() * 3 / 4 + 1;
    let joined = rows.iter().map(|row| &*row.latex).collect::<Vec<_>>().join("\\\\[1ex]\n");
    let above = if rows.len() > 1 { format!("\\begin{{array}}[b]{{c}}{joined}\\end{{array}}") } else { joined };
    Set { latex: format!("\\dfrac{{{above}}}\n{{{}}}\\,{}", below.latex, label(name)), width }
}

/// Lays a tree out in parts.
struct Parts<'a> {
    selection: &'a Selection,
    /// The entries that have been given a name and are not yet written, with their numbers.
    waiting: VecDeque<(usize, usize)>,
    named: usize,
}

impl Parts<'_> {
    /// Sets an entry within `room`, and names the premises that don't fit.
    fn tree(&mut self, index: usize, room: usize, height: usize) -> Set {
        let entry = &self.selection.entries[index];
        let below = term(&entry.tree.judgement, WIDTH - 18);
        let Some(rule) = &entry.tree.rule else { return below };
        let condition = entry.tree.condition.as_ref().map(|condition| term(condition, WIDTH - 18));
        let reserved =
            rule.name.len() + condition.as_ref().map_or(0, |condition| (condition.width + GAP).min(room / 2));
        let mut left = room.saturating_sub(reserved + entry.premises.len() * (REFERENCE_WIDTH + GAP));
        let mut above: Vec<_> =
            entry.hides_premises().then(|| Set { latex: "\\vdots".into(), width: 1 }).into_iter().collect();
        for premise in &entry.premises {
            let (mark, own) = ((self.waiting.len(), self.named), left + REFERENCE_WIDTH);
            let fits =
                |index: usize| self.selection.entries[index].tree.judgement.whole_line(own, Charset::Unicode).is_some();
            let inline = (height > 1 && fits(*premise))
                .then(|| self.tree(*premise, own, height - 1))
                .filter(|set| set.width <= own);
            let set = inline.unwrap_or_else(|| {
                self.waiting.truncate(mark.0);
                self.named = mark.1 + 1;
                self.waiting.push_back((*premise, self.named));
                Set { latex: format!("\\mathcal{{D}}_{{{}}}", self.named), width: REFERENCE_WIDTH }
            });
            left = own.saturating_sub(set.width.max(REFERENCE_WIDTH));
            above.push(set);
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
        writeln!(
            out,
            "\\documentclass{{article}}\n\\usepackage[a4paper,margin=15mm]{{geometry}}\n\\usepackage{{amsmath,graphicx}}\n{FIT}"
        )?;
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
            writeln!(out, "\\[{}\\]\n", fitted(&(name + &parts.tree(index, WIDTH - 8, TALLEST_PART).latex)))?;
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
            writeln!(
                out,
                "\\[{}\\]\n{}{condition}\n",
                fitted(&inference(above, term(&schema.conclusion, WIDTH - 12), &rule.name).latex),
                prose(&rule.explanation)
            )?;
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
