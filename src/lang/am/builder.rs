//! Builds code line by line, and then links each instruction to the one that runs after it.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::syntax::{Code, Fork, Instr, Line, Pc, Separator};
use crate::kernel::data::{Item, LineEnds, Locations, Name, deep};
use crate::kernel::syntax::{Id, Span};
use crate::kernel::text::Doc;

#[derive(Default)]
pub struct Builder {
    lines: Vec<Line>,
    parent: Option<Pc>,
    depth: u32,
    after_semicolon: bool,
    functions: FxHashMap<Pc, Id>,
    assertions: FxHashMap<Pc, Doc>,
    /// Whether the `NOOP` that ends a loop is a step of the source, as WHILE's `skip` is.
    pub skip_is_work: bool,
}

impl Builder {
    pub fn next_line(&self) -> Pc {
        self.lines.len() as Pc
    }

    pub fn emit(&mut self, instr: Instr, origin: Span) -> Pc {
        let (row, follows_semicolon) = (self.next_line(), std::mem::take(&mut self.after_semicolon));
        let Builder { parent, depth, .. } = *self;
        let line = Line {
            instr,
            after: row,
            raise: None,
            is_work: false,
            follows_semicolon,
            origin,
            separator: None,
            row,
            depth,
            last_row: row,
            parent,
        };
        self.lines.push(line);
        row
    }

    /// Emits a working instruction. The AM waits there while the subterm at `origin` is the redex.
    pub fn work(&mut self, instr: Instr, origin: Span) -> Pc {
        let pc = self.emit(instr, origin);
        self.lines[pc as usize].is_work = true;
        pc
    }

    /// Records that the next instruction starts the right side of a `;`.
    pub fn semicolon(&mut self) {
        self.after_semicolon = true;
    }

    /// Emits `BRANCH(c₁, c₂)`, or another fork. `part` emits c₁ when given 0, and c₂ when given 1.
    pub fn fork(&mut self, fork: Fork, origin: Span, mut part: impl FnMut(&mut Builder, usize)) {
        // Entering a `try` is not a step. The `NOOP` holds the place until the two targets are known.
        let start = if fork == Fork::Try { self.emit(Instr::Noop, origin) } else { self.work(Instr::Noop, origin) };
        let comma = self.nest(start, Separator::Comma, |code| part(code, 0));
        self.nest(start, Separator::Close, |code| part(code, 1));
        self.lines[start as usize].instr = Instr::Branch { fork, yes: start + 1, no: comma + 1 };
    }

    /// Emits `LOOP(c₁, c₂)`, which unfolds to `c₁:BRANCH(c₂:LOOP(c₁, c₂), NOOP)`. The line of the `,` holds that
    /// `BRANCH`, and the line of the `)` holds the inner `LOOP`.
    pub fn repeat(&mut self, origin: Span, mut part: impl FnMut(&mut Builder, usize)) {
        let start = self.work(Instr::Noop, origin);
        let branch = self.nest(start, Separator::Comma, |code| part(code, 0));
        let again = self.nest(start, Separator::Close, |code| part(code, 1));
        let repeat = Instr::Loop { test: start + 1, branch, again };
        for (pc, instr) in [
            (start, repeat.clone()),
            (branch, Instr::Branch { fork: Fork::Branch, yes: branch + 1, no: again }),
            (again, repeat),
        ] {
            let line = &mut self.lines[pc as usize];
            (line.instr, line.is_work, line.last_row) = (instr, true, again);
        }
    }

    /// Emits a `LOOP` for a source loop that takes one step for each iteration. Only its `BRANCH` is a working one.
    pub fn count(&mut self, origin: Span, part: impl FnMut(&mut Builder, usize)) {
        let start = self.lines.len();
        self.repeat(origin, part);
        let again = self.lines.len() - 1;
        [start, again].into_iter().for_each(|pc| self.lines[pc].is_work = false);
    }

    /// Emits code that has no working instruction.
    pub fn without_steps(&mut self, part: impl FnOnce(&mut Builder)) {
        let start = self.lines.len();
        part(self);
        self.lines[start..].iter_mut().for_each(|line| line.is_work = false);
    }

    pub fn assert(&mut self, statement: Doc, origin: Span) {
        let pc = self.work(Instr::Assert, origin);
        self.assertions.insert(pc, statement);
    }

    pub fn closure(
        &mut self,
        function: Option<Name>,
        parameter: Name,
        origin: Span,
        body: impl FnOnce(&mut Builder),
    ) -> Pc {
        let start = self.emit(Instr::Closure { function, parameter }, origin);
        let end = self.nest(start, Separator::Close, body);
        self.lines[end as usize].instr = Instr::End;
        start
    }

    /// Records which function of the source the `CLOSURE` or `REC` at `pc` was compiled from.
    pub fn compiled_from(&mut self, pc: Pc, node: Id) {
        self.functions.insert(pc, node);
    }

    /// Emits code inside the instruction at `start`, and the separator after that code.
    fn nest(&mut self, start: Pc, separator: Separator, inner: impl FnOnce(&mut Builder)) -> Pc {
        let outer = self.parent.replace(start);
        self.depth += 1;
        deep(|| inner(self));
        self.depth -= 1;
        let end = self.emit(Instr::Punctuation, self.lines[start as usize].origin);
        self.parent = outer;
        self.lines[end as usize].separator = Some(separator);
        self.lines[start as usize].last_row = end;
        end
    }

    pub fn finish(mut self, locations: Rc<Locations>, gives_value: bool) -> Code {
        let (rows, end) = (self.lines.len(), self.emit(Instr::End, Span::default()));
        // For each line, this is the line that runs if control reaches it. Control skips over punctuation.
        let mut landing = vec![end; rows + 1];
        for pc in (0..rows).rev() {
            let line = &self.lines[pc];
            let whole = line
                .parent
                .filter(|_| matches!(line.instr, Instr::Punctuation))
                .map_or(line, |at| &self.lines[at as usize]);
            let after = landing[whole.last_row as usize + 1];
            landing[pc] = if matches!(line.instr, Instr::Punctuation) { after } else { pc as Pc };
            self.lines[pc].after = after;
            if let Instr::Branch { fork, yes, no } = self.lines[pc].instr {
                // The `BRANCH` of a loop's unfolding leaves the loop by a `NOOP`.
                let (is_loop, is_work) =
                    (self.lines[pc].separator.is_some(), self.skip_is_work && self.lines[no as usize].is_work);
                let no = if is_loop { self.add_beside(no, Instr::Noop, is_work) } else { landing[no as usize] };
                self.lines[pc].instr = Instr::Branch { fork, yes: landing[yes as usize], no };
            }
            if self.lines[pc].instr.may_raise() {
                self.lines[pc].raise = Some(self.add_beside(pc as Pc, Instr::Raise, false));
            }
        }
        let uses = |wanted: fn(&Instr) -> bool| self.lines.iter().any(|line| wanted(&line.instr));
        let has_environment = uses(|instr| matches!(instr, Instr::Access(_) | Instr::Bind(_) | Instr::Closure { .. }));
        let has_store = uses(|instr| matches!(instr, Instr::Fetch(_) | Instr::Store(_) | Instr::Loc(_) | Instr::New));
        let prints = uses(|instr| matches!(instr, Instr::Print | Instr::Write(_)));
        let has_new_lines = uses(|instr| matches!(instr, Instr::Write(Some(Item::NewLine))));
        let allocates = uses(|instr| matches!(instr, Instr::New));
        let Builder { lines, functions, assertions, .. } = self;
        Code {
            lines,
            rows,
            locations,
            has_environment,
            has_store,
            prints,
            line_ends: if has_new_lines { LineEnds::NewLine } else { LineEnds::EveryItem },
            assertions,
            gives_value,
            functions,
            program: None,
            allocates,
            captures: OnceCell::new(),
            blocks: OnceCell::new(),
        }
    }

    /// Adds a line that has no row of its own, and shares the row and the `after` of the line `pc`.
    fn add_beside(&mut self, pc: Pc, instr: Instr, is_work: bool) -> Pc {
        self.lines.push(Line { instr, is_work, follows_semicolon: false, ..self.lines[pc as usize] });
        self.next_line() - 1
    }
}
