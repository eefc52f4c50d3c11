//! Lowers the parse tree to terms.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Dialect, Expr, Terms};
use crate::kernel::data::{Env, Int, Name, Op};
use crate::kernel::semantics::{ParseReport, Settings};
use crate::kernel::syntax::{Grammar, Id, Node, Parsed, Source, Span, Tree};

pub fn parse(grammar: &'static Grammar, dialect: Dialect, source: &Rc<Source>, settings: &Settings) -> Parsed<Terms> {
    let cst = grammar.parse(source, &[])?;
    let terms = Terms {
        dialect,
        source: source.clone(),
        tree: Tree::new(),
        root: Id::FIRST,
        given: settings.start.clone(),
        function_names: FxHashMap::default(),
        enclosing: FxHashMap::default(),
        captures: OnceCell::new(),
        report: ParseReport::default(),
        unbound: None,
    };
    let mut lowering = Lowering { grammar, terms };
    let root = lowering.expr(cst.root().child(), &settings.given().map(|name| (name, ())).collect())?;
    Ok(Terms { root, ..lowering.terms })
}

struct Lowering {
    grammar: &'static Grammar,
    terms: Terms,
}

impl Lowering {
    fn expr(&mut self, node: Node, scope: &Env<()>) -> Parsed<Id> {
        node.lowered(|| self.form(node, scope))
    }

    fn form(&mut self, node: Node, scope: &Env<()>) -> Parsed<Id> {
        if self.terms.dialect == Dialect::Three {
            refuse_beyond_three(node)?;
        }
        let mut field = |name| self.expr(node.field(name), scope);
        let expr = match node.kind() {
            "number" | "negation" if let Some(n) = node.numeral() => Expr::Int(n?),
            "negation" => {
                let operand = field("operand")?;
                Expr::Op(Op::Sub, self.terms.tree.add(Expr::Int(Int::ZERO), node.span()), operand)
            }
            "true" | "false" => Expr::Bool(node.kind() == "true"),
            "binary" => Expr::Op(node.operator(), field("left")?, field("right")?),
            "not" => Expr::Not(field("operand")?),
            "if" => Expr::If(field("test")?, field("then")?, field("else")?),
            "application" => Expr::App(field("function")?, field("argument")?),
            "group" => return self.expr(node.child(), scope),
            "function" => {
                let parameters: Vec<_> = node.fields("parameter").map(Node::name).collect();
                let body = self
                    .expr(node.field("body"), &parameters.iter().fold(scope.clone(), |scope, x| scope.bind(*x, ())))?;
                return Ok(parameters.into_iter().rev().fold(body, |body, x| self.function(x, body, node.span())));
            }
            "let" => return self.definition(node, scope),
            _ => {
                if scope.get(node.name()).is_none() && self.terms.unbound.is_none() {
                    let (in_scope, remedy) =
                        (scope.iter().map(|(name, ())| name), "define it with `let`, or make it a parameter");
                    self.terms.unbound = Some(self.grammar.unbound(node.name(), node.span(), in_scope, remedy));
                }
                Expr::Var(node.name())
            }
        };
        Ok(self.terms.tree.add(expr, node.span()))
    }

    fn function(&mut self, parameter: Name, body: Id, span: Span) -> Id {
        let Terms { tree, enclosing, .. } = &mut self.terms;
        let function = tree.add(Expr::Fn(parameter, body), span);
        enclosing.extend(matches!(tree[body], Expr::Fn(..)).then_some((body, function)));
        function
    }

    /// `let x = e1 in e2` unfolds to `(λx. e2) e1`. That unfolding points back to the `let`.
    fn definition(&mut self, node: Node, scope: &Env<()>) -> Parsed<Id> {
        let (x, value) = (node.field("name").name(), node.field("value"));
        let (e1, e2) = (self.expr(value, scope)?, self.expr(node.field("body"), &scope.bind(x, ()))?);
        let Terms { tree, function_names, .. } = &mut self.terms;
        function_names.extend(matches!(tree[e1], Expr::Fn(..)).then_some((e1, x)));
        let head = Span::new(node.span().start(), value.span().end());
        let (id, function) = (tree.add(Expr::Let(x, e1, e2), node.span()), tree.derive(Expr::Fn(x, e2), head));
        let unfolding = tree.derive(Expr::App(function, e1), head);
        tree.set_unfolding(id, unfolding);
        tree.set_unfolding(unfolding, id);
        Ok(id)
    }
}

/// Three shares its operators' grammar with Lambda, but it has only some of those operators.
fn refuse_beyond_three(node: Node) -> Parsed<()> {
    let symbol = match node.kind() {
        "binary" if !matches!(node.operator(), Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Lt) => {
            node.field("operator")
        }
        "not" => node.parts().next().unwrap_or(node),
        _ => return Ok(()),
    };
    let error = symbol.error(format!("Three has no `{}`", symbol.text())).label("not part of Three");
    Err(error.hint("its operators are + - * / and <; say the rest with `<` and `if`"))
}
