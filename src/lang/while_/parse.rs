//! Lowers the parse tree to statements, tells numbers from truth values, and sets the assertions aside.

use std::rc::Rc;

use super::GRAMMAR;
use super::formula::{Form, Formula, Function, Quantifier};
use super::syntax::{Annotations, Invariant, Stm, While};
use crate::data::{Env, Int, Locations, Name, Op, Store};
use crate::lang::unset_note;
use crate::semantics::Settings;
use crate::syntax::{Diagnostic, Extent, Id, Kind, Node, Parsed, Source, Span, Statements, Tree};

pub fn parse(source: &Rc<Source>, settings: &Settings) -> Parsed<While> {
    let cst = GRAMMAR.parse(source)?;
    let top = cst.root().children().find(|child| child.kind() != "heading");
    let top =
        top.ok_or_else(|| cst.root().error("there is no program after this heading").hint("write a statement"))?;
    let (body, state) = match top.kind() {
        "store" => (None, Some(top)),
        _ => (Some(top.optional("term").unwrap_or(top)), top.optional("store")),
    };
    let written = state.map_or(Ok(Vec::new()), Node::entries)?;
    let given: Vec<_> =
        written.iter().map(|(name, _)| *name).chain(settings.start.iter().map(|(name, _)| *name)).collect();
    let uses = body.map(uses).unwrap_or_default();
    let locations = Locations::new(given.clone(), uses.iter().map(|(name, ..)| *name).collect(), Vec::new());
    let mut store = Store::new(locations.clone(), |_| Int::ZERO);
    let not_a_numeral =
        |value: Node| value.error("a state holds only numerals").hint("write it like `{x ↦ 3, y ↦ -1}`");
    let written =
        written.into_iter().map(|(name, value)| Ok((name, value.numeral().ok_or_else(|| not_a_numeral(value))??)));
    for entry in written.chain(settings.start.iter().cloned().map(Ok)) {
        let (name, value): (Name, Int) = entry?;
        store.set(locations.slot(name).expect("it was given a cell"), value);
    }

    // Wherever the layout would put it, an assertion that ends the text is the postcondition.
    let postcondition = body.and_then(|body| body.descendants().filter(|node| node.kind() == "assertion").last());
    let ends_text = |last: &Node| {
        body.is_some_and(|body| {
            source.slice(Span::new(last.span().end(), body.span().end())).trim_matches([';', ' ', '\n']).is_empty()
        })
    };
    let postcondition = postcondition.filter(ends_text);
    let mut lowering = Lowering {
        source,
        tree: Tree::new(),
        statements: Statements::new(source, settings.course.bodies),
        locations,
        annotations: Annotations::default(),
        postcondition: postcondition.map(Node::span),
        loops: Vec::new(),
        warning: None,
    };
    let root = body.map(|body| lowering.whole(body)).transpose()?;
    if let (Some(root), Some(postcondition)) = (root, postcondition) {
        let assertion = lowering.assertion(postcondition)?;
        lowering.annotations.after.entry(root).or_default().push(assertion);
    }
    let Lowering { tree, statements, annotations, mut loops, warning, .. } = lowering;
    loops.sort_by_key(|id| tree.span(*id).start());
    let notes = statements.notes().into_iter().chain(warning).chain(unset_note(&given, uses.into_iter())).collect();
    let (source, settings) = (source.clone(), settings.clone());
    let (is_configuration, short_loops) = (state.is_some(), statements.short_loops());
    Ok(While { source, tree, root, store, loops, annotations, settings, is_configuration, notes, short_loops })
}

/// Each use of a variable outside assertions, in the order of execution, and whether it is an assignment.
fn uses(body: Node) -> Vec<(Name, Span, bool)> {
    let (mut found, mut skipped_to) = (Vec::new(), 0);
    let read = |node: Node| (node.kind() == "identifier").then(|| (node.name(), node.span(), false));
    for node in body.descendants() {
        match node.kind() {
            _ if node.span().start() < skipped_to => {}
            "assertion" => skipped_to = node.span().end(),
            "assignment" => {
                found.extend(node.field("value").descendants().filter_map(read));
                found.push((node.field("name").name(), node.span(), true));
                skipped_to = node.span().end();
            }
            _ => found.extend(read(node)),
        }
    }
    found
}

/// `n!=k` is `n ≠ k`, and its writer may have meant `n! = k`.
fn factorial_note(source: &Source, assertion: Node) -> Option<Diagnostic> {
    let has_factorial = assertion.descendants().any(|part| part.kind() == "factorial");
    let is_doubtful = |symbol: &Node| {
        let (before, after) = (&source.text()[..symbol.span().start()], &source.text()[symbol.span().end()..]);
        let left = before.rsplit(|c: char| !c.is_alphanumeric() && !"_'".contains(c)).next().unwrap_or_default();
        let joins_names = (left.contains(char::is_alphabetic) || before.ends_with(')'))
            && after.trim_start().starts_with(char::is_alphabetic);
        !before.ends_with(char::is_whitespace) && (has_factorial || joins_names)
    };
    let symbol = assertion.descendants().filter(|part| part.text() == "!=").find(is_doubtful)?;
    let note = Diagnostic::new(Kind::Note, symbol.span(), "`!=` is read as `≠` here, not as a factorial and `=`");
    Some(note.hint("write `n! = k` for a factorial, or `n != k` to say so plainly"))
}

struct Lowering<'a> {
    source: &'a Source,
    tree: Tree<Stm>,
    statements: Statements<'a>,
    locations: Rc<Locations>,
    annotations: Annotations,
    postcondition: Option<Span>,
    loops: Vec<Id>,
    warning: Option<Diagnostic>,
}

/// The variables that quantifiers bind here, or `None` outside assertions.
type Bound<'a> = Option<&'a Env<()>>;

impl<'a> Lowering<'a> {
    fn whole(&mut self, sequence: Node<'a>) -> Parsed<Id> {
        let extent = self.statements.whole(sequence);
        self.sequence(sequence, extent)
    }

    fn body(&mut self, construct: Node<'a>, keyword: &str, body: Node<'a>) -> Parsed<Id> {
        let extent = self.statements.body(construct, keyword, body);
        let id = self.sequence(body, extent)?;
        self.statements.check_tableau(construct, self.tree.outer_span(id));
        Ok(id)
    }

    fn sequence(&mut self, node: Node<'a>, mut extent: Extent) -> Parsed<Id> {
        self.require_semicolons(node)?;
        let (mut parts, mut waiting) = (Vec::new(), Vec::new());
        while let Some(item) = self.statements.next(&mut extent) {
            match item.kind() {
                "assertion" if Some(item.span()) == self.postcondition => {}
                "assertion" => waiting.push(self.assertion(item)?),
                _ => parts.push((std::mem::take(&mut waiting), item.lowered(|| self.statement(item))?)),
            }
        }
        if parts.is_empty() {
            parts.push((std::mem::take(&mut waiting), self.tree.add(Stm::Skip, node.span())));
        }
        let mut rest = None;
        for (before, first) in parts.into_iter().rev() {
            let whole = rest.map_or(first, |rest| {
                let whole =
                    self.tree.add(Stm::Seq(first, rest), self.tree.outer_span(first).to(self.tree.outer_span(rest)));
                self.finishes(rest, whole);
                whole
            });
            if !before.is_empty() {
                self.annotations.before.entry(whole).or_default().splice(..0, before);
            }
            rest = Some(whole);
        }
        let whole = rest.expect("there is a part");
        if !waiting.is_empty() {
            self.annotations.after.entry(whole).or_default().extend(waiting);
        }
        Ok(whole)
    }

    /// Two statements need a `;` between them, unless the first ends with a brace or a closing word.
    fn require_semicolons(&self, sequence: Node) -> Parsed<()> {
        let items: Vec<_> = sequence.parts().collect();
        for pair in items.windows(2).filter(|pair| pair.iter().all(|item| ![";", "assertion"].contains(&item.kind()))) {
            let ends_closed = pair[0].text().ends_with(['}', ';'])
                || pair[0].optional("closer").is_some()
                || pair[0].kind() == "block";
            if !ends_closed {
                let gap = Span::at(pair[0].span().end());
                return Err(Diagnostic::syntax(gap, "expected `;` after this statement")
                    .label("expected `;`")
                    .hint("statements are separated by `;`"));
            }
        }
        Ok(())
    }

    fn statement(&mut self, node: Node<'a>) -> Parsed<Id> {
        match node.kind() {
            "assignment" => {
                let (x, a) = (node.field("name").name(), self.expression(node.field("value"), false, None)?);
                Ok(self
                    .tree
                    .add(Stm::Assign(x, self.locations.slot(x).expect("every variable was collected"), a), node.span()))
            }
            "if" => self.conditional(node),
            "while" => self.repetition(node),
            "skip" => Ok(self.tree.add(Stm::Skip, node.span())),
            _ => self.whole(node.child()).inspect(|id| self.tree.set_outer_span(*id, node.span())),
        }
    }

    fn conditional(&mut self, node: Node<'a>) -> Parsed<Id> {
        let b = self.expression(node.field("test"), true, None)?;
        let (s1, s2, last) = match node.optional("else") {
            Some(otherwise) => {
                self.statements.check_else(node);
                let (s1, s2) = (self.whole(node.field("then"))?, self.body(node, "else", otherwise)?);
                (s1, s2, s2)
            }
            None => {
                let s1 = self.body(node, "then", node.field("then"))?;
                (s1, self.tree.add(Stm::Skip, Span::new(node.span().start(), b.span.end())), s1)
            }
        };
        let id = self.tree.add(Stm::If(b, s1, s2), self.tree.span_up_to(node, Some(last)));
        [s1, s2].into_iter().for_each(|branch| self.finishes(branch, id));
        Ok(id)
    }

    fn repetition(&mut self, node: Node<'a>) -> Parsed<Id> {
        let b = self.expression(node.field("test"), true, None)?;
        let written = node.optional("invariant").map(|invariant| self.assertion(invariant)).transpose()?;
        let body = self.body(node, "do", node.field("body"))?;
        self.statements.end_loop(node, self.tree.outer_span(body));
        let invariant = written.map(Invariant::Plain).or_else(|| self.invariant_in(body));
        let (span, head) = (self.tree.span_up_to(node, Some(body)), Span::new(node.span().start(), b.span.end()));
        // Later turns go through a copy, which the assertions before the loop don't belong to.
        let [id, again] = [(); 2].map(|()| self.tree.add(Stm::While(b.clone(), body), span));
        let (turn, skip) = (self.tree.derive(Stm::Seq(body, again), head), self.tree.add(Stm::Skip, head));
        let unfolding = self.tree.derive(Stm::If(b, turn, skip), head);
        for copy in [id, again] {
            self.tree.set_unfolding(copy, unfolding);
            self.annotations.invariants.extend(invariant.map(|invariant| (copy, invariant)));
        }
        self.finishes(skip, id);
        self.loops.push(id);
        Ok(id)
    }

    fn invariant_in(&mut self, body: Id) -> Option<Invariant> {
        let first = *self.annotations.before(body).first()?;
        Some(match self.annotations.after(body).last() {
            Some(last) => Invariant::Tableau { first, last: *last },
            None => Invariant::Plain(self.annotations.before.get_mut(&body)?.remove(0)),
        })
    }

    fn finishes(&mut self, part: Id, whole: Id) {
        self.annotations.finishes.insert(part, whole);
    }

    fn assertion(&mut self, node: Node) -> Parsed<usize> {
        let formula = self.expression(node.child(), true, Some(&Env::new()))?;
        self.warning = self.warning.take().or_else(|| factorial_note(self.source, node));
        self.annotations.assertions.push((formula, node.span()));
        Ok(self.annotations.assertions.len() - 1)
    }

    fn expression(&self, node: Node, is_truth_value: bool, bound: Bound) -> Parsed<Formula> {
        let form = node.lowered(|| self.form(node, is_truth_value, bound))?;
        let (wanted, found, hint) = match (is_truth_value, form.is_truth_value()) {
            (true, false) if ["tt", "ff"].contains(&node.text()) => {
                ("a truth value", "a variable", "in a program, the truth values are written `true` and `false`")
            }
            (true, false) => ("a truth value", "a number", "compare it with something, as in `x ≠ 0`"),
            (false, true) => (
                "a number",
                "a truth value",
                "variables hold only numbers; choose one with `if`, and join comparisons with `∧`",
            ),
            _ => return Ok(Formula::new(form, node.span())),
        };
        Err(node.error(format!("expected {wanted}, but this is {found}")).label(format!("this is {found}")).hint(hint))
    }

    fn form(&self, node: Node, is_truth_value: bool, bound: Bound) -> Parsed<Form> {
        let number = |field| self.expression(node.field(field), false, bound);
        let truth = |field| self.expression(node.field(field), true, bound);
        Ok(match (node.kind(), bound) {
            ("number" | "negation", _) if let Some(n) = node.numeral() => Form::Int(n?),
            ("negation", _) => Form::Op(Op::Sub, Formula::new(Form::Int(Int::ZERO), node.span()), number("operand")?),
            ("true" | "false", _) => Form::Bool(node.kind() == "true"),
            ("identifier", _) => {
                let is_bound = bound.is_some_and(|bound| bound.get(node.name()).is_some());
                Form::Var(node.name(), self.locations.slot(node.name()).filter(|_| !is_bound))
            }
            ("bracketed", _) => self.expression(node.child(), is_truth_value, bound)?.form.clone(),
            ("binary", _) if node.operator().is_logical() => Form::Op(node.operator(), truth("left")?, truth("right")?),
            ("binary", _) => Form::Op(node.operator(), number("left")?, number("right")?),
            ("not", _) => Form::Not(truth("operand")?),
            (_, None) => {
                let error = node.error("this may stand only in an assertion").label("not part of WHILE's expressions");
                return Err(
                    error.hint("programs have + - * / %, comparisons, ¬, ∧ and ∨; compute the rest with a loop")
                );
            }
            ("implication", _) => Form::Implies(truth("left")?, truth("right")?),
            ("power", _) => Form::Binary(Function::Power, number("left")?, number("right")?),
            ("factorial", _) => Form::Unary(Function::Factorial, number("operand")?),
            ("quantifier", Some(outer)) => {
                let names: Vec<_> = node.fields("name").map(Node::name).collect();
                let inner = names.iter().fold(outer.clone(), |inner, name| inner.bind(*name, ()));
                let quantifier =
                    if node.field("quantifier").kind() == "∀" { Quantifier::All } else { Quantifier::Some };
                let quantify = |body, name| Formula::new(Form::Quantified(quantifier, name, body), node.span());
                names
                    .into_iter()
                    .rev()
                    .fold(self.expression(node.field("body"), true, Some(&inner))?, quantify)
                    .form
                    .clone()
            }
            _ => {
                let arguments = node.fields("argument").map(|argument| self.expression(argument, false, bound));
                match (node.field("function").text(), &arguments.collect::<Parsed<Vec<_>>>()?[..]) {
                    ("fact", [n]) => Form::Unary(Function::Factorial, n.clone()),
                    ("abs", [n]) => Form::Unary(Function::Abs, n.clone()),
                    ("min", [m, n]) => Form::Binary(Function::Min, m.clone(), n.clone()),
                    ("max", [m, n]) => Form::Binary(Function::Max, m.clone(), n.clone()),
                    _ => {
                        return Err(node
                            .error("assertions have no such function")
                            .hint("they have fact(n), abs(n), min(m, n), max(m, n) and m ^ n"));
                    }
                }
            }
        })
    }
}
