//! The message for a subterm with the wrong type. It says why another type was expected, and how to fix the program.

use crate::kernel::data::Op;
use crate::kernel::semantics::Rule;
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Id, Span};
use crate::kernel::types::{Constructor, Dialect, Substitution, Type, TypePrinter};
use crate::lang::l2::parse::may_be_keyword;
use crate::lang::l2::syntax::{Expr, L2};
use crate::lang::shared::compound::Shape;

/// A hint quotes a subterm only if it is shorter than this.
const LONGEST_QUOTED: usize = 30;

/// The rule for the construct `whole` needs its subterm `part` to have the type `wanted`, but the type is `found`.
#[derive(Clone, Copy)]
pub struct Mismatch<'a> {
    pub rule: &'static Rule,
    pub whole: Id,
    pub part: Id,
    pub wanted: Wanted<'a>,
    pub found: &'a Type,
    /// Whether the two types could be equal only if a type contained itself.
    pub is_circular: bool,
}

#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    Exactly(&'a Type),
    Form(Constructor),
}

impl<'a> Wanted<'a> {
    fn exactly(self) -> Option<&'a Type> {
        if let Wanted::Exactly(ty) = self { Some(ty) } else { None }
    }
}

impl Mismatch<'_> {
    pub fn explain(self, program: &L2, substitution: &Substitution) -> Diagnostic {
        let type_printer = TypePrinter::working(Dialect::Lower, substitution, true);
        let wanted = match self.wanted {
            Wanted::Exactly(ty) => type_printer.doc(ty).to_string(),
            Wanted::Form(Constructor::Function) => "a function".into(),
            Wanted::Form(Constructor::Reference) => "a reference".into(),
            Wanted::Form(Constructor::List) => "a list".into(),
            Wanted::Form(Constructor::Maybe) => "a maybe".into(),
            Wanted::Form(_) => "a pair".into(),
        };
        let (has, span) = (type_printer.doc(self.found).to_string(), program.tree.span(self.part));
        let message = format!("{} expects {wanted} here, but found {has}", program.wording.name(self.rule));
        let mut error = Diagnostic::new(DiagnosticKind::Type, span, message).label(format!("this has type {has}"));
        let expected = self.wanted.exactly();
        if let Some((model, ty)) = self.model(program).zip(expected) {
            let ty = if self.is_tail(program) {
                ty.parts(Constructor::List).and_then(<[_]>::first).unwrap_or(ty)
            } else {
                ty
            };
            error = error.related(program.tree.span(model), format!("this has type {}", type_printer.doc(ty)));
        }
        let mut places = vec![Span::default(), span];
        for var in expected.into_iter().chain([self.found]).filter_map(|ty| substitution.first_solved(ty)) {
            if let Some((ty, place)) = substitution.solution(var).filter(|(_, place)| !places.contains(place)) {
                places.push(*place);
                error = error.related(*place, format!("{} was inferred from this", type_printer.doc(ty)));
            }
        }
        if let (Expr::App(function, _), [_, _]) = (&program.tree[self.whole], &places[..])
            && *function != self.part
            && substitution.len() > 0
        {
            error = error.related(program.tree.span(*function), format!("this takes {wanted}"));
        }
        error.hint(self.hint(program, substitution, &wanted, &has))
    }

    fn is_tail(self, program: &L2) -> bool {
        matches!(&program.tree[self.whole], Expr::Build(_, parts) if parts.contains(&self.part))
    }

    /// The earlier part whose type this one must share.
    fn model(self, program: &L2) -> Option<Id> {
        match program.tree[self.whole] {
            Expr::If(_, first, second) | Expr::Try(first, second) | Expr::Match { empty: first, full: second, .. } => {
                (second == self.part).then_some(first)
            }
            Expr::Build(Shape::Cons, ref parts) => parts.first().copied(),
            _ => None,
        }
    }

    fn hint(self, program: &L2, substitution: &Substitution, wanted: &str, has: &str) -> String {
        let (Mismatch { whole, part, .. }, L2 { tree, source, store, .. }) = (self, program);
        let text = Some(source.slice(tree.outer_span(part)))
            .filter(|text| text.len() < LONGEST_QUOTED && !text.contains('\n'));
        let (text, found) = (text.unwrap_or("…"), substitution.resolve(self.found));
        let expected = self.wanted.exactly().map(|ty| substitution.resolve(ty));
        let [is_reference, is_function, is_list] = [Constructor::Reference, Constructor::Function, Constructor::List]
            .map(|constructor| found.parts(constructor).is_some());
        let is_equation = |id: Id| matches!(tree[id], Expr::Op(Op::Eq, ..));
        match &tree[whole] {
            _ if self.is_circular => {
                "no finite type contains itself; look for something that is applied to, or holds, itself".into()
            }
            _ if matches!(tree[part], Expr::Loc(l) if may_be_keyword(&store.locations().name(l)))
                && !is_equation(whole) =>
            {
                format!(
                    "`{text}` is a location in this program; write `!{text}` to read it, or rename the location to have the keyword"
                )
            }
            Expr::Op(Op::Eq | Op::Ne, ..) if is_list => {
                "`=` compares only integers; ask a list with `isempty` or `match`".into()
            }
            Expr::Build(..) if is_list || !self.is_tail(program) => "give all the elements the same type".into(),
            Expr::Build(..) => {
                "`::` has an element on its left and a list on its right; end the list with `nil`".into()
            }
            Expr::Match { full, .. } if *full == part => "give both arms the same type".into(),
            Expr::Try(..) => "give the handler the type of the part that it guards".into(),
            Expr::Op(Op::Eq, left, _) if is_reference && *left == part => {
                format!("to assign, write `{text} := …`; to compare what it holds, write `!{text} = …`")
            }
            Expr::Seq(..) | Expr::While(..) if is_equation(part) => "`=` compares; to assign, write `:=`".into(),
            Expr::LetRec { function, .. } if *function == part => {
                "give it the type `T1 -> T2`, where T1 is the parameter's".into()
            }
            _ if is_reference && expected.is_none_or(|ty| ty.parts(Constructor::Reference).is_none()) => {
                format!("this is a reference; write `!{text}` to read what it holds")
            }
            Expr::If(_, _, second) if *second == part => "give both branches the same type".into(),
            Expr::App(function, _) if *function == part => {
                "only a function takes an argument; is a `;` or an operator missing after this?".into()
            }
            Expr::App(..) => format!("pass the function a value of type {wanted}"),
            Expr::Deref(_) | Expr::Assign(..) if expected.is_none() => {
                "only a cell can be read with `!` or assigned; make one with `new`, or use the value as it is".into()
            }
            Expr::Seq(..) => "only a command may stand before `;`; name the value with `let`, or drop it".into(),
            Expr::Let(..) => format!("declare the type {has}, or change the definition"),
            _ if is_function => "this is a function; has it been given all its arguments?".into(),
            Expr::If(..) | Expr::While(..) if matches!((expected, found), (Some(Type::Bool), Type::Int)) => {
                format!("a test must be a boolean; compare it, as in `{text} ≠ 0`")
            }
            _ if expected.is_none() => format!("write {wanted} here"),
            _ => format!("write an expression of type {wanted}"),
        }
    }
}
