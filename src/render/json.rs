//! Writes JSON piece by piece, because a store may have millions of cells, and a tree may be millions of levels deep.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::Stage;
use crate::kernel::data::Rows;
use crate::kernel::semantics::{Condition, Configuration, DerivationTree, Ending, Outcome, Verdict, View};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Source};
use crate::kernel::text::{Charset, Doc, MAX_PRINTED};

/// The functions in one store or stack share this many characters. After that, each function is written as `…`.
const LONGEST_LIST: usize = 4 * MAX_PRINTED;

/// An object that is being written.
pub struct Object<'a> {
    out: &'a mut dyn Write,
    charset: Charset,
    is_empty: bool,
}

/// A closure that writes some fields of an object.
pub trait Fields: FnOnce(&mut Object) -> io::Result<()> {}
impl<F: FnOnce(&mut Object) -> io::Result<()>> Fields for F {}

/// The end of a run.
pub struct RunEnd<'a> {
    pub ending: &'a Ending,
    pub last: Configuration,
    /// The program's type, if it has one.
    pub ty: Option<&'a Doc>,
    pub steps: u64,
    pub source: &'a Source,
}

/// Writes a line for each judgement, with a goal before its premises. `more` adds fields to the root's line.
pub fn flat_tree(out: &mut dyn Write, charset: Charset, root: DerivationTree, more: impl Fields) -> io::Result<()> {
    let (mut pending, mut more, mut ids) = (vec![(root, None::<u64>)], Some(more), 0_u64..);
    while let Some(((tree, parent), id)) = pending.pop().zip(ids.next()) {
        line(out, charset, |fields| {
            fields.field("id", id)?;
            fields.optional("parent", parent)?;
            fields.judgement(&tree)?;
            more.take().map_or(Ok(()), |more| more(fields))
        })?;
        pending.extend(tree.premises.iter().rev().map(|premise| (premise, Some(id))));
    }
    Ok(())
}

/// Writes one object, on a line of its own.
pub fn line(out: &mut dyn Write, charset: Charset, fields: impl Fields) -> io::Result<()> {
    Object::write(out, charset, fields)?;
    writeln!(out)
}

impl Object<'_> {
    fn write(out: &mut dyn Write, charset: Charset, fields: impl Fields) -> io::Result<()> {
        write!(out, "{{")?;
        fields(&mut Object { out, charset, is_empty: true })?;
        write!(out, "}}")
    }

    fn key(&mut self, name: &str) -> io::Result<()> {
        write!(self.out, "{}{}: ", if std::mem::take(&mut self.is_empty) { "" } else { ", " }, Value::from(name))
    }

    pub fn field(&mut self, name: &str, value: impl Into<Value>) -> io::Result<()> {
        self.key(name)?;
        write!(self.out, "{}", value.into())
    }

    /// Writes nothing if there is no value.
    pub fn optional(&mut self, name: &str, value: Option<impl Into<Value>>) -> io::Result<()> {
        value.map_or(Ok(()), |value| self.field(name, value))
    }

    pub fn doc(&mut self, name: &str, doc: Option<&Doc>) -> io::Result<()> {
        self.optional(name, doc.map(|doc| doc.print(self.charset)))
    }

    pub fn message(&mut self, message: &str) -> io::Result<()> {
        if message.is_empty() { Ok(()) } else { self.field("message", self.charset.spell(message)) }
    }

    fn object(&mut self, name: &str, fields: impl Fields) -> io::Result<()> {
        self.key(name)?;
        Object::write(self.out, self.charset, fields)
    }

    fn store(&mut self, store: Option<&Rows<(String, Doc)>>) -> io::Result<()> {
        let (Some(store), mut print) = (store, within_budget(self.charset)) else { return Ok(()) };
        self.object("store", |cells| store.iter().try_for_each(|(name, value)| cells.field(&name, print(&value))))
    }

    fn list(&mut self, name: &str, items: Option<&Rows<Doc>>) -> io::Result<()> {
        let (Some(items), mut print) = (items, within_budget(self.charset)) else { return Ok(()) };
        self.key(name)?;
        write!(self.out, "[")?;
        for (nth, value) in items.iter().enumerate() {
            write!(self.out, "{}{}", if nth == 0 { "" } else { ", " }, Value::from(print(&value)))?;
        }
        write!(self.out, "]")
    }

    fn state(&mut self, Configuration { store, stack, output, .. }: &Configuration) -> io::Result<()> {
        self.store(store.as_ref())?;
        self.list("stack", stack.as_ref())?;
        self.list("output", output.as_ref().map(|output| output.items.clone().map(|_, item| item.into())).as_ref())
    }

    /// Writes a list with an object for each item.
    pub fn objects<T>(
        &mut self,
        name: &str,
        items: impl IntoIterator<Item = T>,
        fields: impl Fn(&mut Object, T) -> io::Result<()>,
    ) -> io::Result<()> {
        self.key(name)?;
        write!(self.out, "[")?;
        for (nth, item) in items.into_iter().enumerate() {
            write!(self.out, "{}", if nth == 0 { "" } else { ", " })?;
            Object::write(self.out, self.charset, |object| fields(object, item))?;
        }
        write!(self.out, "]")
    }

    /// Writes nothing if there are no names.
    pub fn names(&mut self, names: &[(String, Doc)]) -> io::Result<()> {
        let define = |fields: &mut Object| names.iter().try_for_each(|(name, doc)| fields.doc(name, Some(doc)));
        if names.is_empty() { Ok(()) } else { self.object("names", define) }
    }

    pub fn stage(&mut self, Stage { step, configuration, before, names, .. }: &Stage) -> io::Result<()> {
        self.field("step", *step)?;
        let rules = |view: &View| view.rules().map(|rule| rule.name.to_string()).collect::<Vec<_>>();
        self.optional("rules", before.as_ref().map(rules))?;
        self.doc("term", configuration.term.as_ref())?;
        self.state(configuration)?;
        self.doc("configuration", Some(&configuration.whole))?;
        self.names(names)?;
        let Some(am) = &configuration.companion else { return Ok(()) };
        self.object("am", |fields| {
            fields.doc("next", am.next.as_ref())?;
            fields.list("stack", Some(&am.stack))?;
            fields.store(Some(&am.store))
        })
    }

    pub fn ending(&mut self, &RunEnd { ending, ref last, ty, steps, source }: &RunEnd) -> io::Result<()> {
        self.field("outcome", ending.outcome.name())?;
        self.message(&ending.message)?;
        self.doc("value", ending.value.as_ref())?;
        self.doc("type", ending.ty.as_ref().or(ty))?;
        self.doc("term", last.term.as_ref().filter(|_| ending.outcome == Outcome::Stuck))?;
        if let Some((line, column)) = ending.place.map(|place| source.position(place.start())) {
            self.field("line", line)?;
            self.field("column", column)?;
        }
        if let Outcome::Cycle { period } = ending.outcome {
            self.field("period", period)?;
        }
        self.optional("approximant", ending.approximant)?;
        self.state(last)?;
        self.field("steps", steps)
    }

    pub fn error(&mut self, error: &Diagnostic, source: Option<&Source>) -> io::Result<()> {
        if error.kind == DiagnosticKind::Limit {
            return self.field("outcome", "limit").and_then(|()| self.message(&error.summary()));
        }
        self.errors(std::slice::from_ref(error), source)
    }

    pub fn errors(&mut self, errors: &[Diagnostic], source: Option<&Source>) -> io::Result<()> {
        self.field("outcome", "error")?;
        self.diagnostics("errors", errors, source)
    }

    pub fn diagnostics(&mut self, name: &str, all: &[Diagnostic], source: Option<&Source>) -> io::Result<()> {
        let each = all.iter().map(|diagnostic| {
            let mut fields = json!({ "kind": diagnostic.kind.name() });
            if let Some(file) = diagnostic.file() {
                fields["file"] = file.name().into();
            }
            if let Some((line, column)) = diagnostic.position(source) {
                (fields["line"], fields["column"]) = (line.into(), column.into());
            }
            fields["message"] = self.charset.spell(&diagnostic.summary()).into();
            fields
        });
        self.field(name, each.collect::<Vec<_>>())
    }

    pub fn conditions(&mut self, conditions: &[Condition]) -> io::Result<()> {
        let each = conditions.iter().map(|Condition { formula, line, purpose, verdict }| {
            let formula = formula.print(self.charset);
            let mut fields = json!({ "formula": formula, "line": line, "purpose": purpose, "verdict": verdict.name() });
            if let Verdict::Refuted(example) = verdict {
                let state = example.state.iter().map(|(name, n)| (name.as_str(), n.to_string()));
                fields["counterexample"] = state.collect();
                fields["confirmed"] = example.confirmed.into();
            }
            if !verdict.details().is_empty() {
                fields["message"] = self.charset.spell(&verdict.details().join("; ")).into();
            }
            fields
        });
        let each: Vec<_> = each.collect();
        self.field("outcome", Condition::overall(conditions).name())?;
        self.field("conditions", each)
    }

    /// Writes the root's fields into this object. It keeps its own stack, because the tree may be very deep.
    pub fn tree(&mut self, root: DerivationTree) -> io::Result<()> {
        self.open_premises_of(&root)?;
        let mut open = vec![(root.premises, 0)];
        while let Some((premises, next)) = open.last_mut() {
            if *next == premises.len() {
                open.pop();
                write!(self.out, "{}", if open.is_empty() { "]" } else { "]}" })?;
                continue;
            }
            write!(self.out, "{}{{", if *next == 0 { "" } else { ", " })?;
            let premise = premises.get(*next);
            (*next, self.is_empty) = (*next + 1, true);
            self.open_premises_of(&premise)?;
            open.push((premise.premises, 0));
        }
        Ok(())
    }

    fn judgement(&mut self, tree: &DerivationTree) -> io::Result<()> {
        self.optional("rule", tree.rule.as_ref().map(|rule| &*rule.name))?;
        self.doc("conclusion", Some(&tree.judgement))?;
        self.doc("condition", tree.condition.as_ref())
    }

    fn open_premises_of(&mut self, tree: &DerivationTree) -> io::Result<()> {
        self.judgement(tree)?;
        self.key("premises")?;
        write!(self.out, "[")
    }
}

fn within_budget(charset: Charset) -> impl FnMut(&Doc) -> String {
    let mut spent = 0;
    move |value| match value {
        Doc::Int(n) => n.to_string(),
        function if function.may_be_elided() && spent > LONGEST_LIST => charset.spell("…").into_owned(),
        _ => {
            let printed = value.print(charset);
            spent += printed.len();
            printed
        }
    }
}
