//! Decides where a body ends, in the languages with `;`.
//!
//! The grammars let a body after `do` or `else` take every statement that follows. So `while b do S1; S2` is parsed
//! as `while b do (S1; S2)`. Lowering puts S1 and S2 on a stack of pending statements. The loop takes S1 from it, and
//! leaves S2 for the sequence that the loop is in.

use super::{Diagnostic, DiagnosticKind, Node, Source, Span};
use crate::kernel::text::Bodies;

const MOST_SHORT_LOOPS: usize = 100;
const LONGEST_QUOTED: usize = 40;

pub struct Statements<'a> {
    source: &'a Source,
    bodies: Bodies,
    /// The statements that are not yet lowered. The next one is last.
    pending: Vec<Node<'a>>,
    /// The pending statements below this index belong to enclosing sequences.
    floor: usize,
    /// A note about the first body whose end was decided by indentation.
    decided: Option<Diagnostic>,
    /// A note about the first place where the layout suggests one reading, and the text has another.
    misleads: Option<Diagnostic>,
    short_loops: Vec<ShortLoop>,
}

/// A loop whose body is one statement, though the next is laid out as if it were part of it.
#[derive(Clone)]
pub struct ShortLoop {
    /// The loop, up to the end of its body.
    pub span: Span,
    /// What to tell the user if a run never leaves this loop.
    pub advice: String,
}

/// Says which of the pending statements belong to a sequence or a body.
pub enum Extent {
    /// All the statements of a sequence. The number is the floor to restore afterwards.
    Whole(usize),
    /// All the statements in the body of a construct that has no closing word.
    Open { floor: usize, keyword: Span, first: bool },
    /// One statement. If that starts a line deeper than its keyword's, later lines at that `depth` are included too.
    Body { keyword: Span, depth: Option<usize>, first: bool },
}

impl<'a> Statements<'a> {
    pub fn new(source: &'a Source, bodies: Bodies) -> Self {
        Statements {
            source,
            bodies,
            pending: Vec::new(),
            floor: 0,
            decided: None,
            misleads: None,
            short_loops: Vec::new(),
        }
    }

    /// Returns the notes about the layout, and the short loops.
    pub fn finish(self) -> (Vec<Diagnostic>, Vec<ShortLoop>) {
        (self.misleads.into_iter().chain(self.decided).collect(), self.short_loops)
    }

    /// Records a loop that was just lowered, if it is a [`ShortLoop`]. `body` includes any brackets.
    pub fn end_loop(&mut self, construct: Node<'a>, body: Span) {
        let source = self.source;
        let Some(next) = self.pending[self.floor..].iter().rev().find(|next| next.kind() != "assertion") else {
            return;
        };
        let [opened, ended, line] =
            [construct.span().start(), body.end(), next.span().start()].map(|offset| source.line_of(offset));
        let seems_inside = line == ended || source.indentation(line) > source.indentation(opened);
        let text = source.slice(body);
        let is_closed =
            construct.optional("closer").is_some() || (text.starts_with(['(', '{']) && text.ends_with([')', '}']));
        if seems_inside && !is_closed && ended <= opened + 1 && self.short_loops.len() < MOST_SHORT_LOOPS {
            let quoted = if text.len() <= LONGEST_QUOTED && !text.contains('\n') {
                format!("`{text}`")
            } else {
                "one statement".into()
            };
            let advice = format!(
                "the body of the loop on line {} is only {quoted}, since it ends at the first `;`; to make it longer, put it in brackets: `do (…; …)`",
                opened + 1
            );
            self.short_loops.push(ShortLoop { span: Span::new(construct.span().start(), body.end()), advice });
        }
    }

    /// Makes a note if two assertions follow the body that was just lowered. The first may be meant as part of the body.
    pub fn check_tableau(&mut self, construct: Node<'a>, body: Span) {
        let [.., second, first] = self.pending[self.floor..] else { return };
        let is_beside = self.source.line_of(first.span().start()) == self.source.line_of(body.end());
        let is_closed = construct.optional("closer").is_some() || self.source.slice(body).starts_with(['(', '{']);
        if is_beside && !is_closed && [first, second].iter().all(|next| next.kind() == "assertion") {
            let message = format!("this assertion stands after the whole `{}`, and not in its body", construct.kind());
            let hint = "to end the body with it, put the two in brackets: `(S {P})`";
            self.misleads.get_or_insert(Diagnostic::new(DiagnosticKind::Note, first.span(), message).hint(hint));
        }
    }

    /// Starts on a sequence that ends at a bracket or a word.
    pub fn whole(&mut self, sequence: Node<'a>) -> Extent {
        Extent::Whole(self.enter(sequence))
    }

    /// Starts on a body that takes all that follows, whatever the layout.
    pub fn open(&mut self, construct: Node<'a>, body: Node<'a>) -> Extent {
        let keyword = construct.parts().next().unwrap_or(construct).span();
        Extent::Open { floor: self.enter(body), keyword, first: true }
    }

    /// An `else` goes with the nearest `if`, even where it is laid out under an outer one.
    pub fn check_else(&mut self, conditional: Node<'a>) {
        let [opening, otherwise] = ["if", "else"].map(|word| conditional.parts().find(|part| part.kind() == word));
        if let (Some(opening), Some(otherwise)) = (opening, otherwise) {
            self.check_depth(
                opening.span(),
                otherwise.span(),
                "if it belongs to an outer one, put the inner `if` in brackets",
            );
        }
    }

    /// Starts on the body that follows `keyword` in `construct`.
    pub fn body(&mut self, construct: Node<'a>, keyword: &str, body: Node<'a>) -> Extent {
        if construct.optional("closer").is_some() {
            return self.whole(body);
        }
        let first = body.children().find(|item| item.kind() != "assertion").unwrap_or(body);
        if self.bodies == Bodies::Greedy && !["group", "block"].contains(&first.kind()) {
            return self.open(construct, body);
        }
        self.queue(body);
        let keyword = construct.parts().find(|part| part.kind() == keyword).unwrap_or(construct).span();
        let [outer, inner] = [keyword, first.span()].map(|span| self.source.line_of(span.start()));
        let indented = inner > outer && self.source.indentation(inner) > self.source.indentation(outer);
        let depth = (indented && first.kind() != "block").then(|| self.source.indentation(inner));
        Extent::Body { keyword, depth, first: true }
    }

    /// Starts on a body that is one statement, whatever the layout and the course.
    pub fn single(&mut self, construct: Node<'a>, body: Node<'a>) -> Extent {
        self.queue(body);
        Extent::Body { keyword: construct.parts().next().unwrap_or(construct).span(), depth: None, first: true }
    }

    /// Makes a note if more lines are indented like the [`Statements::single`] body that was just lowered.
    pub fn end_single(&mut self, construct: Node<'a>, body: Span) {
        let Some(next) = self.pending[self.floor..].last() else { return };
        let [opened, own, line] = [construct.span(), body, next.span()].map(|span| self.source.line_of(span.start()));
        if line > own && self.source.indentation(line) > self.source.indentation(opened) && own > opened {
            let message =
                format!("line {} is not in the body that starts on line {}, which is one statement", line + 1, own + 1);
            let note =
                Diagnostic::new(DiagnosticKind::Note, next.span(), message).hint("put a longer body in brackets");
            self.misleads.get_or_insert(note);
        }
    }

    /// If a word such as `par` joins another statement to the `last` one, this takes the word and that statement.
    pub fn joined(&mut self, extent: &Extent, last: Node<'a>) -> Option<[Node<'a>; 2]> {
        let [.., next, joiner] = self.pending[self.floor..] else { return None };
        let line = self.source.line_of(joiner.span().start());
        match *extent {
            _ if joiner.kind() != "joiner" => return None,
            Extent::Body { depth: None, .. } if last.text().starts_with('{') => return None,
            Extent::Body { depth: Some(depth), .. } if self.source.indentation(line) < depth => return None,
            Extent::Body { keyword, depth: None, .. } if self.source.slice(keyword) == "do" => {
                let opened = self.source.line_of(keyword.start());
                let is_outdented = line > opened && self.source.indentation(line) <= self.source.indentation(opened);
                if is_outdented || joiner.text() == "par" {
                    let message =
                        format!("this `{}` is inside the body of the loop on line {}", joiner.text(), opened + 1);
                    let hint = "to join the whole loop to what follows, put the loop in brackets";
                    self.misleads
                        .get_or_insert(Diagnostic::new(DiagnosticKind::Note, joiner.span(), message).hint(hint));
                }
            }
            _ => {}
        }
        self.pending.truncate(self.pending.len() - 2);
        Some([joiner, next])
    }

    /// Takes the first statement of a sequence. The rest go back to the sequence around it.
    pub fn first_of(&mut self, sequence: Node<'a>) -> Node<'a> {
        self.queue(sequence);
        self.pending.pop().unwrap_or(sequence)
    }

    /// Takes the next statement or assertion of the extent.
    pub fn next(&mut self, extent: &mut Extent) -> Option<Node<'a>> {
        let next = self.pending[self.floor..].last().copied();
        match (extent, next) {
            (Extent::Whole(floor) | Extent::Open { floor, .. }, None) => self.floor = *floor,
            (Extent::Open { keyword, first, .. }, Some(next)) => {
                if !std::mem::take(first) {
                    self.check_depth(
                        *keyword,
                        next.span(),
                        "it reaches as far as it can; brackets round it end it sooner",
                    );
                }
                return self.pending.pop();
            }
            (Extent::Whole(_), Some(_)) => return self.pending.pop(),
            (Extent::Body { first: first @ true, .. }, Some(next)) => {
                *first = next.kind() == "assertion";
                return self.pending.pop();
            }
            (Extent::Body { keyword, depth: Some(depth), .. }, Some(next))
                if self.source.indentation(self.source.line_of(next.span().start())) >= *depth =>
            {
                if self.decided.is_none() && next.kind() != "assertion" {
                    self.decided = Some(self.indentation_note(*keyword, next));
                }
                return self.pending.pop();
            }
            (Extent::Body { .. }, _) => {}
        }
        None
    }

    /// Returns the floor to restore when the sequence ends.
    fn enter(&mut self, sequence: Node<'a>) -> usize {
        let floor = std::mem::replace(&mut self.floor, self.pending.len());
        self.queue(sequence);
        floor
    }

    fn check_depth(&mut self, keyword: Span, part: Span, hint: &str) {
        let [opened, line] = [keyword, part].map(|span| self.source.line_of(span.start()));
        if self.misleads.is_none() && line > opened && self.source.indentation(line) < self.source.indentation(opened) {
            let (keyword, line, opened) = (self.source.slice(keyword), line + 1, opened + 1);
            let message =
                format!("line {line} belongs to the `{keyword}` on line {opened}, though it is indented less");
            self.misleads = Some(Diagnostic::new(DiagnosticKind::Note, part, message).hint(hint));
        }
    }

    fn queue(&mut self, sequence: Node<'a>) {
        let start = self.pending.len();
        self.pending.extend(sequence.children());
        self.pending[start..].reverse();
    }

    fn indentation_note(&self, keyword: Span, statement: Node) -> Diagnostic {
        let [opened, line] = [keyword, statement.span()].map(|span| self.source.line_of(span.start()) + 1);
        let keyword = self.source.slice(keyword);
        let message = format!("indentation puts line {line} in the body of the `{keyword}` on line {opened}");
        Diagnostic::new(DiagnosticKind::Note, statement.span(), message).hint("put the body in brackets to be sure")
    }
}
