//! Says what is wrong with a subterm's type, and what would mend it.

use super::syntax::{Expr, L2};
use crate::data::Op;
use crate::semantics::Rule;
use crate::syntax::{Diagnostic, Id, Kind};
use crate::types::{Dialect, Former, Namer, Substitution, Type};

/// `rule`, applied at `whole`, expects `part` to have a certain type, or else a certain form of type.
pub fn explain(
    (program, substitution): (&L2, &Substitution),
    rule: &Rule,
    whole: Id,
    part: Id,
    expected: Result<&Type, Former>,
    found: &Type,
) -> Diagnostic {
    let (tree, source) = (&program.tree, &program.source);
    let namer = Namer::working(Dialect::Lower, substitution, true);
    let wanted = match expected {
        Ok(ty) => namer.doc(ty).to_string(),
        Err(Former::Function) => "a function".into(),
        Err(_) => "a reference".into(),
    };
    let has = namer.doc(found);
    let message = format!("{} expects {wanted} here, but found {has}", rule.name);
    let error = Diagnostic::new(Kind::Type, tree.span(part), message).label(format!("this has type {has}"));
    let text =
        Some(source.slice(tree.outer_span(part))).filter(|text| text.len() < 30 && !text.contains('\n')).unwrap_or("…");
    let is_reference = substitution.resolve(found).parts(Former::Reference).is_some();
    let is_function = substitution.resolve(found).parts(Former::Function).is_some();
    let is_equation = |id: Id| matches!(tree[id], Expr::Op(Op::Eq, ..));
    let hint = match &tree[whole] {
        Expr::Op(Op::Eq, left, _) if is_reference && *left == part => {
            format!("to assign, write `{text} := …`; to compare what it holds, write `!{text} = …`")
        }
        Expr::Seq(..) | Expr::While(..) if is_equation(part) => "`=` compares; to assign, write `:=`".into(),
        Expr::LetRec { function, .. } if *function == part => {
            "give it the type `T1 -> T2`, where T1 is the parameter's".into()
        }
        _ if is_reference && !matches!(expected, Ok(ty) if ty.parts(Former::Reference).is_some()) => {
            format!("this is a reference; write `!{text}` to read what it holds")
        }
        Expr::If(_, first, second) if *second == part => {
            return error
                .related(tree.span(*first), format!("this has type {wanted}"))
                .hint("give both branches the same type");
        }
        Expr::App(function, _) if *function == part => {
            "only a function takes an argument; is a `;` or an operator missing after this?".into()
        }
        Expr::App(..) => format!("pass the function a value of type {wanted}"),
        Expr::Deref(_) | Expr::Assign(..) if expected.is_err() => {
            "only a cell can be read with `!` or assigned; make one with `new`, or use the value as it is".into()
        }
        Expr::Seq(..) => "only a command may stand before `;`; name the value with `let`, or drop it".into(),
        Expr::Let(..) => format!("declare the type {has}, or change the definition"),
        _ if is_function => "this is a function; has it been given all its arguments?".into(),
        Expr::If(..) | Expr::While(..) if matches!((expected, found), (Ok(Type::Bool), Type::Int)) => {
            format!("a test must be a boolean; compare it, as in `{text} ≠ 0`")
        }
        _ => format!("write an expression of type {wanted}"),
    };
    error.hint(hint)
}
