//! Cuts the code into the blocks of a listing. `TRUE:BRANCH(NOOP, NEG)` has three: the program, `NOOP` and `NEG`.

use super::syntax::{Block, Blocks, Code, Instr, Pc, Separator};

/// The number of lines that are searched backward for the start of a function.
const LONGEST_SEARCHED: usize = 2_000;

impl Code {
    pub(super) fn blocks(&self) -> &Blocks {
        self.blocks.get_or_init(|| {
            let mut blocks = Blocks::default();
            for (nth, (stop, lines)) in self.cut().into_iter().enumerate() {
                let number = blocks.starts.len() as u64 + 1;
                blocks.starts.extend(lines.first().filter(|_| nth > 0).map(|start| (*start, Block { number, stop })));
                blocks.rows.extend(lines.iter().copied().zip(blocks.lines.len()..));
                blocks.lines.extend(lines);
            }
            blocks
        })
    }

    /// Returns the program and then each block, as the line that runs after it and its own lines.
    fn cut(&self) -> Vec<(Option<Pc>, Vec<Pc>)> {
        let (mut blocks, mut open) = (vec![(None, Vec::new())], vec![0]);
        for (pc, line) in (0..).zip(&self.lines[..self.rows]) {
            // A separator or an ε ends a block, and may start another.
            let is_listed = line.separator.is_none() && !matches!(line.instr, Instr::End);
            match open.last().filter(|_| is_listed) {
                Some(block) => blocks[*block].1.push(pc),
                None => _ = open.pop(),
            }
            let owner =
                if line.separator.is_some() { line.parent.map_or(line, |parent| self.line(parent)) } else { line };
            let stop = match (&owner.instr, line.separator) {
                (Instr::Branch { .. }, None | Some(Separator::Comma)) => Some(owner.after),
                (Instr::Loop { branch, .. }, None) => Some(*branch),
                (Instr::Loop { again, .. }, Some(Separator::Comma)) => Some(*again),
                (Instr::Closure { .. } | Instr::End, None) => None,
                _ => continue,
            };
            open.push(blocks.len());
            blocks.push((stop, Vec::new()));
        }
        blocks
    }

    /// The line that is marked in the listing while `pc` is next. A loop's unfolding is shown at the `LOOP`, and a
    /// `RAISE` is shown at the instruction that failed.
    pub(super) fn listed(&self, pc: Pc) -> Pc {
        let line = self.line(pc);
        line.parent.filter(|_| line.separator.is_some()).unwrap_or(line.row)
    }

    /// Finds the `CLOSURE` or `REC` whose body holds `pc`, and counts the bindings that the body has added by then.
    pub(super) fn function_at(&self, pc: Pc) -> Option<(Pc, usize)> {
        let (mut depth, mut added) = (self.line(self.listed(pc)).depth, 0_isize);
        for earlier in (0..self.listed(pc)).rev().take(LONGEST_SEARCHED) {
            let line = self.line(earlier);
            // Deeper code has either not run or has finished.
            if line.depth <= depth {
                match line.instr {
                    Instr::Closure { .. } if line.depth < depth => {
                        return Some((earlier, usize::try_from(added).ok()?));
                    }
                    Instr::Bind(_) => added += 1,
                    Instr::Unbind => added -= 1,
                    _ => {}
                }
                depth = line.depth;
            }
        }
        None
    }
}
