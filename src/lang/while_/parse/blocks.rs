//! Lowers blocks, and keeps track of the names that they declare.

use rustc_hash::FxHashSet;

use super::Lowering;
use crate::kernel::data::{Env, Name};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Id, Node, Parsed, Span, nearest};
use crate::lang::while_::formula::{Form, Formula};
use crate::lang::while_::syntax::{Block, Stm, Uses, Variable};

/// A use of a global variable. The flag marks an assignment.
type Use = (Name, Span, bool);

pub(super) struct Scopes {
    variables: Env<()>,
    procedures: Env<()>,
    is_in_procedure: bool,
    /// The uses outside procedures, in the order of execution as far as the text shows it.
    uses: Vec<Use>,
    uses_in_procedures: Vec<Use>,
    declared: Vec<Name>,
    /// The calls of procedures that are not in scope.
    loose_calls: Vec<(Name, Span)>,
}

impl<'a> Lowering<'a> {
    /// A block that declares nothing is only a pair of brackets.
    pub(super) fn block(&mut self, node: Node<'a>) -> Parsed<Id> {
        let (sequence, outer) = (node.child(), (self.scopes.variables.clone(), self.scopes.procedures.clone()));
        let (mut extent, mut variables, mut procedures) = (self.statements.whole(sequence), Vec::new(), Vec::new());
        let first = loop {
            match self.statements.next(&mut extent) {
                Some(item) if item.kind() == "variable" && procedures.is_empty() => {
                    variables.push(self.variable(item)?)
                }
                Some(item) if item.kind() == "procedure" => procedures.push(item.lowered(|| self.procedure(item))?),
                Some(first) => break first,
                None => return Err(node.error("this block has no statement").hint("write one after the declarations")),
            }
        };
        let body = self.sequence(sequence, extent, Some(first))?;
        (self.scopes.variables, self.scopes.procedures) = outer;
        if variables.is_empty() && procedures.is_empty() {
            self.tree.set_outer_span(body, node.span());
            return Ok(body);
        }
        Ok(self.add(Stm::Block(Box::new(Block { variables, procedures, body })), node, node.span()))
    }

    fn variable(&mut self, node: Node) -> Parsed<Variable> {
        let (name, value) = (node.field("name"), self.evaluated(node.field("value"), false)?);
        self.scopes.variables = self.scopes.variables.bind(name.name(), ());
        Ok(Variable { name: name.name(), slot: self.slot(name), value, span: node.span() })
    }

    fn procedure(&mut self, node: Node<'a>) -> Parsed<(Name, Id)> {
        let (p, sequence) = (node.field("name").name(), node.field("body"));
        self.scopes.procedures = self.scopes.procedures.bind(p, ());
        self.scopes.declared.push(p);
        let was_in_procedure = std::mem::replace(&mut self.scopes.is_in_procedure, true);
        let extent = self.statements.single(node, sequence);
        let body = self.sequence(sequence, extent, None)?;
        self.statements.end_single(node, self.tree.outer_span(body));
        self.scopes.is_in_procedure = was_in_procedure;
        Ok((p, body))
    }
}

impl Default for Scopes {
    fn default() -> Scopes {
        Scopes {
            variables: Env::new(),
            procedures: Env::new(),
            is_in_procedure: false,
            uses: Vec::new(),
            uses_in_procedures: Vec::new(),
            declared: Vec::new(),
            loose_calls: Vec::new(),
        }
    }
}

impl Scopes {
    pub fn read(&mut self, expression: &Formula) {
        for part in expression.nodes() {
            if let Form::Var(x, _) = part.form {
                self.note((x, part.span, false));
            }
        }
    }

    pub fn assign(&mut self, variable: Node) {
        self.note((variable.name(), variable.span(), true));
    }

    fn note(&mut self, used @ (x, ..): Use) {
        let uses = if self.is_in_procedure { &mut self.uses_in_procedures } else { &mut self.uses };
        uses.extend(self.variables.get(x).is_none().then_some(used));
    }

    pub fn call(&mut self, procedure: Node) -> Name {
        let p = procedure.name();
        self.loose_calls.extend(self.procedures.get(p).is_none().then_some((p, procedure.span())));
        p
    }

    pub fn global_uses(&self) -> impl Iterator<Item = Use> {
        self.uses.iter().chain(&self.uses_in_procedures).copied()
    }

    /// Records the global variables in `uses`, with the errors for calls that find no procedure.
    pub fn conclude(self, given: &[Name], uses: &mut Uses) {
        let globals: FxHashSet<_> = self.global_uses().map(|(x, ..)| x).chain(given.iter().copied()).collect();
        uses.globals = globals.into_iter().collect();
        let declared: FxHashSet<_> = self.declared.iter().collect();
        uses.unknown_call = self.loose_calls.iter().find(|(p, _)| !declared.contains(p)).map(|(p, span)| {
            let meant = nearest(p.as_str(), self.declared.iter().map(|own| own.as_str()));
            let hint = meant
                .map_or(format!("declare it in a block round the call: `begin proc {p} is S; … end`"), |meant| {
                    format!("did you mean `{meant}`?")
                });
            Diagnostic::new(DiagnosticKind::Scope, *span, format!("there is no procedure `{p}`"))
                .label("nothing declares it")
                .hint(hint)
        });
        uses.early_call = self.loose_calls.first().map(|(p, span)| {
            let error = Diagnostic::new(DiagnosticKind::Scope, *span, format!("the procedure `{p}` is not in scope here"));
            let hint = "a call sees the procedures declared before it, in the blocks round it; declare this one there, or \
                        use -s natural-dynamic, which looks when the call is made";
            error.label("it is declared later, or in another block").hint(hint)
        });
    }
}
