//! Lowers expressions and assertions, and tells numbers from truth values.

use super::Lowering;
use crate::kernel::data::{Env, Int, Op};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Node, Parsed, Source, is_in_name};
use crate::lang::while_::formula::{Form, Formula, Function, Quantifier};

/// The variables that quantifiers bind here, or `None` outside assertions.
type Bound<'a> = Option<&'a Env<()>>;

impl Lowering<'_> {
    pub(super) fn expression(&self, node: Node, is_truth_value: bool, bound: Bound) -> Parsed<Formula> {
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
            ("binary", _) if compares_truth_values(node) => {
                Form::Agree(node.operator(), truth("left")?, truth("right")?)
            }
            ("binary", _) => Form::Op(node.operator(), number("left")?, number("right")?),
            ("not", _) => Form::Not(truth("operand")?),
            ("string", _) => {
                return Err(node
                    .error("a string can only be written")
                    .hint("print it by itself, as in `write('sum')`"));
            }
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

/// The form of the expression decides this, because no variable holds a truth value.
pub(super) fn is_truth_value(mut node: Node) -> bool {
    while node.kind() == "bracketed" {
        node = node.child();
    }
    match node.kind() {
        "binary" => !node.operator().is_arithmetic(),
        kind => ["true", "false", "not", "implication", "quantifier"].contains(&kind),
    }
}

pub(super) fn compares_truth_values(node: Node) -> bool {
    node.kind() == "binary"
        && matches!(node.operator(), Op::Eq | Op::Ne)
        && ["left", "right"].into_iter().all(|side| is_truth_value(node.field(side)))
}

/// `n!=k` means `n ≠ k`. This makes a note, because the writer may have meant `n! = k`.
pub(super) fn factorial_note(source: &Source, assertion: Node) -> Option<Diagnostic> {
    let has_factorial = assertion.descendants().any(|part| part.kind() == "factorial");
    let is_doubtful = |symbol: &Node| {
        let (before, after) = (&source.text()[..symbol.span().start()], &source.text()[symbol.span().end()..]);
        let left = before.rsplit(|c| !is_in_name(c)).next().unwrap_or_default();
        let joins_names = (left.contains(char::is_alphabetic) || before.ends_with(')'))
            && after.trim_start().starts_with(char::is_alphabetic);
        !before.ends_with(char::is_whitespace) && (has_factorial || joins_names)
    };
    let symbol = assertion.descendants().filter(|part| part.text() == "!=").find(is_doubtful)?;
    let note =
        Diagnostic::new(DiagnosticKind::Note, symbol.span(), "`!=` is read as `≠` here, not as a factorial and `=`");
    Some(note.hint("write `n! = k` for a factorial, or `n != k` to say so plainly"))
}
