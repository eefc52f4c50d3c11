//! Lowers the parse tree to terms.

use std::rc::Rc;

use super::syntax::{Expr, Fun, Pattern, Tag};
use super::{GRAMMAR, angles};
use crate::kernel::data::{Env, Name, deep, primed};
use crate::kernel::semantics::{ParseReport, Settings};
use crate::kernel::syntax::{Cst, Diagnostic, DiagnosticKind, Id, Node, Override, Parsed, Source, Tree, tokens};

/// These limits keep two costs small. Typing `@k e` takes k variables, and unfolding a `letrec` of n functions takes n² nodes.
const MOST_ALTERNATIVES: usize = 10_000;
const MOST_RECURSIVE_DEFINITIONS: usize = 500;

/// Maps each bound name, as it is written, to its name in the term. The two differ if a parameter was renamed.
type Scope = Env<Name>;

pub fn parse(source: &Rc<Source>, settings: &Settings) -> Parsed<Fun> {
    let (cst, overrides) = read(source, settings)?;
    let mut fun = Fun {
        source: source.clone(),
        tree: Tree::new(),
        root: Id::FIRST,
        given: settings.start.clone(),
        report: ParseReport { overrides, ..ParseReport::default() },
        names: cst.root().descendants().filter(|node| node.kind() == "identifier").map(Node::name).collect(),
        free_names: Default::default(),
        function_names: Default::default(),
        enclosing: Default::default(),
        fixed_points: Default::default(),
        unbound: None,
    };
    fun.root = fun.lower(cst.root().child(), &settings.given().map(|name| (name, name)).collect())?;
    Ok(fun)
}

/// `lambda p.1` is a function. But if the program has a variable called `lambda`, it applies that variable to `p.1`.
fn read<'a>(source: &'a Source, settings: &Settings) -> Parsed<(Cst<'a>, Vec<Override>)> {
    let as_functions = read_angles(source, &[]);
    let is_name = |node: Node| node.kind() == "identifier" && node.text() == "lambda";
    let has_no_such_name = settings.given().all(|name| name.as_str() != "lambda")
        && as_functions.as_ref().is_ok_and(|(cst, _)| !cst.root().descendants().any(is_name));
    let names = if has_no_such_name { Vec::new() } else { lambdas_before_projections(source.text()) };
    if names.is_empty() { as_functions } else { read_angles(source, &names).or(as_functions) }
}

/// Finds each `lambda` whose next dot or arrow is a dot with a numeral after it.
fn lambdas_before_projections(text: &str) -> Vec<Override> {
    let (mut lambdas, mut found) = (Vec::new(), Vec::new());
    for (token, next) in tokens(text).zip(tokens(text).skip(1)) {
        match token.text {
            "lambda" => lambdas.push(Override::Name(token.span)),
            "." if next.text.starts_with(|c: char| c.is_ascii_digit()) => found.append(&mut lambdas),
            "." | "->" | "-->" | "→" | "⟶" => lambdas.clear(),
            _ => {}
        }
    }
    found
}

/// If the grammar can't read the text by itself, this tells it which `<` are comparisons, and tries again.
fn read_angles<'a>(source: &'a Source, names: &[Override]) -> Parsed<(Cst<'a>, Vec<Override>)> {
    let attempt = |overrides: Vec<_>| Ok((GRAMMAR.parse(source, &overrides)?, overrides));
    attempt(names.to_vec()).or_else(|error: Diagnostic| {
        let text = Override::apply(names, source.text());
        let mut guesses = angles::comparisons(&text).filter(|_| error.kind == DiagnosticKind::Syntax);
        guesses.find_map(|guess| attempt([names, &guess].concat()).ok()).ok_or(error.clone())
    })
}

impl Fun {
    fn lower(&mut self, node: Node, scope: &Scope) -> Parsed<Id> {
        node.lowered(|| self.form(node, scope))
    }

    fn form(&mut self, node: Node, scope: &Scope) -> Parsed<Id> {
        let mut field = |name| self.lower(node.field(name), scope);
        let expr = match node.kind() {
            "number" | "negation" if let Some(n) = node.numeral() => Expr::Int(n?),
            "negation" => Expr::Neg(field("operand")?),
            "true" | "false" => Expr::Bool(node.kind() == "true"),
            "nil" => Expr::Nil,
            "not" => Expr::Not(field("operand")?),
            "binary" => Expr::Op(node.operator(), field("left")?, field("right")?),
            "cons" => Expr::Cons(field("left")?, field("right")?),
            "if" => Expr::If(field("test")?, field("then")?, field("else")?),
            "application" => Expr::App(field("function")?, field("argument")?),
            "projection" => Expr::Project(field("operand")?, tag(node)?),
            "injection" => Expr::Inject(tag(node)?, field("operand")?),
            "rec" => Expr::Rec(field("operand")?),
            "group" => return self.lower(node.child(), scope),
            "tuple" => Expr::Tuple(node.children().map(|part| self.lower(part, scope)).collect::<Parsed<_>>()?),
            "case" => self.case(node, scope)?,
            "function" => return self.function(node, scope, &[]),
            "let" => self.definitions(node, scope)?,
            _ => self.variable(node, scope),
        };
        Ok(self.tree.add(expr, node.span()))
    }

    fn case(&mut self, node: Node, scope: &Scope) -> Parsed<Expr> {
        let subject = self.lower(node.field("operand"), scope)?;
        let branches: Rc<[Id]> =
            node.fields("branch").map(|branch| self.lower(branch, scope)).collect::<Parsed<_>>()?;
        match (node.field("keyword").kind(), &branches[..]) {
            ("sumcase", _) => Ok(Expr::SumCase(subject, branches)),
            (_, [e1, e2]) => Ok(Expr::ListCase(subject, *e1, *e2)),
            _ => {
                let error =
                    node.field("keyword").error(format!("`listcase` takes two branches, but has {}", branches.len()));
                Err(error.hint("write `listcase e of (result for nil, λhead. λtail. result)`"))
            }
        }
    }

    fn variable(&mut self, node: Node, scope: &Scope) -> Expr {
        if let Some(name) = scope.get(node.name()) {
            return Expr::Var(*name);
        }
        self.free_names.insert(node.name());
        let remedy = "define it with `let`, or with `letrec` if it is used in its own definition";
        self.unbound.get_or_insert_with(|| {
            GRAMMAR.unbound(node.name(), node.span(), scope.iter().map(|(name, _)| name), remedy)
        });
        Expr::Free(node.name())
    }

    /// If the first parameter has the name of a `recursive` function, it is renamed. Otherwise unfolding would confuse the two.
    fn function(&mut self, node: Node, scope: &Scope, recursive: &[Name]) -> Parsed<Id> {
        let mut scope = scope.clone();
        let parameters = node.fields("parameter").enumerate();
        let patterns: Vec<_> =
            parameters.map(|(nth, p)| self.pattern(p, &mut scope, if nth == 0 { recursive } else { &[] })).collect();
        let body = self.lower(node.field("body"), &scope)?;
        Ok(patterns.into_iter().rev().fold(body, |body, pattern| {
            let function = self.tree.add(Expr::Fn(pattern, body), node.span());
            self.enclosing.extend(matches!(self.tree[body], Expr::Fn(..)).then_some((body, function)));
            function
        }))
    }

    fn pattern(&mut self, node: Node, scope: &mut Scope, avoid: &[Name]) -> Pattern {
        let expr = if node.kind() == "identifier" {
            let mut name = node.name();
            if avoid.contains(&name) {
                name = primed(name, |fresh| self.names.contains(&Name::new(fresh)));
                self.names.insert(name);
            }
            *scope = scope.bind(node.name(), name);
            Expr::Var(name)
        } else {
            Expr::Tuple(node.children().map(|part| deep(|| self.pattern(part, scope, avoid))).collect())
        };
        self.tree.add(expr, node.span())
    }

    fn definitions(&mut self, node: Node, outer: &Scope) -> Parsed<Expr> {
        let nodes: Vec<_> = node.parts().filter(|part| part.kind() == "definition").collect();
        let (is_recursive, mut inner) = (node.field("keyword").kind() == "letrec", outer.clone());
        if is_recursive && nodes.len() > MOST_RECURSIVE_DEFINITIONS {
            let error = node.field("keyword").error("this `letrec` is past the limit of 500 definitions");
            return Err(error.hint("give functions that don't call each other a `letrec` of their own"));
        }
        let patterns: Vec<_> = nodes.iter().map(|node| self.pattern(node.field("pattern"), &mut inner, &[])).collect();
        let names: Vec<_> = patterns.iter().flat_map(|pattern| self.variables(*pattern)).collect();
        let mut definitions = Vec::new();
        for (pattern, node) in patterns.into_iter().zip(nodes) {
            let mut value = node.field("value");
            while value.kind() == "group" {
                value = value.child();
            }
            let value = match value.kind() {
                "function" if is_recursive => self.function(value, &inner, &names)?,
                _ => self.lower(value, if is_recursive { &inner } else { outer })?,
            };
            if let (Expr::Var(name), Expr::Fn(..)) = (&self.tree[pattern], &self.tree[value]) {
                self.function_names.insert(value, *name);
            }
            definitions.push((pattern, value));
        }
        let (definitions, body) = (definitions.into(), self.lower(node.field("body"), &inner)?);
        Ok(if is_recursive {
            Expr::LetRec { definitions, body, is_unfolded: false }
        } else {
            Expr::Let(definitions, body)
        })
    }
}

fn tag(node: Node) -> Parsed<Tag> {
    let tag = node.field("tag");
    let wrong = || {
        tag.error("a tag must be between 1 and the limit of 10,000").hint("components and alternatives count from 1")
    };
    tag.text().parse().ok().filter(|k| (1..=MOST_ALTERNATIVES).contains(k)).ok_or_else(wrong)
}
