//! Lays code out as it is written, and then links each instruction to what comes after it.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::syntax::{Code, Fork, Instr, Line, Pc, SourceProgram};
use crate::kernel::data::{Item, LineEnds, Locations, Name, Op, deep};
use crate::kernel::syntax::{Id, Span};
use crate::kernel::text::Doc;
use crate::lang::shared::compound::Selector;

#[derive(Default)]
pub struct Builder {
    lines: Vec<Line>,
    parent: Option<Pc>,
    depth: u32,
    after_semicolon: bool,
    functions: FxHashMap<Pc, Id>,
    program: Option<Rc<dyn SourceProgram>>,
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
            punctuation: None,
            row,
            depth,
            last_row: row,
            parent,
        };
        self.lines.push(line);
        row
    }

    /// Emits the instruction at which the machine waits while the phrase at `origin` is the redex.
    pub fn work(&mut self, instr: Instr, origin: Span) -> Pc {
        let pc = self.emit(instr, origin);
        self.lines[pc as usize].is_work = true;
        pc
    }

    /// Says that the next instruction starts the right side of a `;`.
    pub fn semicolon(&mut self) {
        self.after_semicolon = true;
    }

    /// `BRANCH(c₁, c₂)`, or the like. `part` emits c₁ when given 0, and c₂ when given 1.
    pub fn fork(&mut self, fork: Fork, origin: Span, mut part: impl FnMut(&mut Builder, usize)) {
        // Entering a `try` is no step.
        let start = if fork == Fork::Try { self.emit(Instr::Noop, origin) } else { self.work(Instr::Noop, origin) };
        let comma = self.nest(start, ",", |code| part(code, 0));
        self.nest(start, ")", |code| part(code, 1));
        self.lines[start as usize].instr = Instr::Branch { fork, yes: start + 1, no: comma + 1 };
    }

    /// `LOOP(c₁, c₂)`. Its comma stands for the `BRANCH` of its unfolding, and its bracket for the inner `LOOP`.
    pub fn repeat(&mut self, origin: Span, mut part: impl FnMut(&mut Builder, usize)) {
        let start = self.work(Instr::Noop, origin);
        let branch = self.nest(start, ",", |code| part(code, 0));
        let again = self.nest(start, ")", |code| part(code, 1));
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

    /// The same, for a loop of the source that takes one step a turn: the `BRANCH`.
    pub fn count(&mut self, origin: Span, part: impl FnMut(&mut Builder, usize)) {
        let start = self.lines.len();
        self.repeat(origin, part);
        let again = self.lines.len() - 1;
        [start, again].into_iter().for_each(|pc| self.lines[pc].is_work = false);
    }

    /// Emits code, none of which is a step of the source.
    pub fn quietly(&mut self, part: impl FnOnce(&mut Builder)) {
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
        let end = self.nest(start, ")", body);
        self.lines[end as usize].instr = Instr::End;
        start
    }

    /// Says which function of the source the closure made at `pc` is.
    pub fn compiled_from(&mut self, pc: Pc, node: Id) -> Pc {
        self.functions.insert(pc, node);
        pc
    }

    /// Says which program those functions are in.
    pub fn compiled_from_program(&mut self, program: Rc<dyn SourceProgram>) {
        self.program = Some(program);
    }

    /// Emits code inside the instruction at `start`, and the punctuation after it.
    fn nest(&mut self, start: Pc, punctuation: &'static str, inner: impl FnOnce(&mut Builder)) -> Pc {
        let outer = self.parent.replace(start);
        self.depth += 1;
        deep(|| inner(self));
        self.depth -= 1;
        let end = self.emit(Instr::Punctuation, self.lines[start as usize].origin);
        self.parent = outer;
        self.lines[end as usize].punctuation = Some(punctuation);
        self.lines[start as usize].last_row = end;
        end
    }

    pub fn finish(mut self, locations: Rc<Locations>, gives_value: bool) -> Code {
        let (rows, end) = (self.lines.len(), self.emit(Instr::End, Span::default()));
        // Where control comes to rest when it falls into each line.
        let mut rests = vec![end; rows + 1];
        for pc in (0..rows).rev() {
            let line = &self.lines[pc];
            let whole = line
                .parent
                .filter(|_| matches!(line.instr, Instr::Punctuation))
                .map_or(line, |at| &self.lines[at as usize]);
            let after = rests[whole.last_row as usize + 1];
            rests[pc] = if matches!(line.instr, Instr::Punctuation) { after } else { pc as Pc };
            self.lines[pc].after = after;
            if let Instr::Branch { fork, yes, no } = self.lines[pc].instr {
                let no = if self.lines[pc].punctuation.is_some() { self.loop_exit(no) } else { rests[no as usize] };
                self.lines[pc].instr = Instr::Branch { fork, yes: rests[yes as usize], no };
            }
            if matches!(self.lines[pc].instr, Instr::Op(Op::Div | Op::Mod) | Instr::Select(Selector::Hd | Selector::Tl))
            {
                self.lines.push(Line {
                    instr: Instr::Raise,
                    is_work: false,
                    follows_semicolon: false,
                    ..self.lines[pc]
                });
                self.lines[pc].raise = Some(self.next_line() - 1);
            }
        }
        let uses = |wanted: fn(&Instr) -> bool| self.lines.iter().any(|line| wanted(&line.instr));
        let has_environment = uses(|instr| matches!(instr, Instr::Access(_) | Instr::Bind(_) | Instr::Closure { .. }));
        let has_store = uses(|instr| matches!(instr, Instr::Fetch(_) | Instr::Store(_) | Instr::Loc(_) | Instr::New));
        let prints = uses(|instr| matches!(instr, Instr::Print | Instr::Write(_)));
        let has_new_lines = uses(|instr| matches!(instr, Instr::Write(Some(Item::NewLine))));
        let allocates = uses(|instr| matches!(instr, Instr::New));
        let Builder { lines, functions, program, assertions, .. } = self;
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
            program,
            allocates,
            captures: OnceCell::new(),
            blocks: OnceCell::new(),
        }
    }

    /// The `NOOP` of a loop's unfolding, which shares its row with the inner `LOOP`.
    fn loop_exit(&mut self, again: Pc) -> Pc {
        let exit = Line {
            instr: Instr::Noop,
            is_work: self.skip_is_work && self.lines[again as usize].is_work,
            follows_semicolon: false,
            ..self.lines[again as usize]
        };
        self.lines.push(exit);
        self.next_line() - 1
    }
}
