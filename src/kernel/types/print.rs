//! Prints types, with as few parentheses as possible.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Constructor, Scheme, Substitution, Type, Var};
use crate::kernel::data::{Env, Name, Rows};
use crate::kernel::text::{Class, Doc, Level, NameableKind, Phrase, Place, TermId, TermInfo, doc, subscripted};

/// The way in which a course's notes write types.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// `int list * bool`
    Lower,
    /// `List Int × Bool`
    Capital,
}

/// Prints types under a substitution.
#[derive(Clone)]
pub struct TypePrinter(Rc<Options>);

struct Options {
    dialect: Dialect,
    substitution: Substitution,
    /// Whether solved variables are replaced.
    resolves: bool,
    /// Numbers the variables of a finished type, which print as `a`, `b`, and so on. Otherwise they print as `t₁`.
    letters: Option<FxHashMap<Var, usize>>,
}

/// A type with more parts than this is not given a name.
const LARGEST_NAMED: usize = 100;

/// The precedences of the type constructors, from the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Function,
    Sum,
    Product,
    Prefix,
    Postfix,
    Atom,
}

impl Precedence {
    fn unless_enclosed(self, place: Place) -> Precedence {
        if place.level == Level::Sequence { Precedence::Function } else { self }
    }
}

impl TypePrinter {
    /// Prints types while inference is in progress, with variables such as `t₁` and `t_x`.
    pub fn working(dialect: Dialect, substitution: &Substitution, resolves: bool) -> TypePrinter {
        TypePrinter(Rc::new(Options { dialect, substitution: substitution.clone(), resolves, letters: None }))
    }

    /// Prints a result, with variables `a`, `b`, … in order of appearance. An open product or sum gets no more parts.
    pub fn finished(dialect: Dialect, substitution: &Substitution, ty: &Type) -> Doc {
        let (mut letters, mut pending, mut seen) = (FxHashMap::default(), vec![ty.clone()], FxHashSet::default());
        while let Some(ty) = pending.pop() {
            match substitution.resolve(&ty) {
                Type::Var(var) if !letters.contains_key(var) => drop(letters.insert(*var, letters.len())),
                Type::Compound(compound) if seen.insert(compound.address()) => {
                    pending.extend(substitution.parts(compound).0.into_iter().rev());
                }
                _ => {}
            }
        }
        let options = Options { dialect, substitution: substitution.clone(), resolves: true, letters: Some(letters) };
        TypePrinter(Rc::new(options)).doc(ty)
    }

    pub fn doc(&self, ty: &Type) -> Doc {
        self.part(ty.clone(), Precedence::Function)
    }

    /// Prints a type as the value of a rule's metavariable.
    pub fn phrase(&self, ty: &Type) -> Phrase {
        let (type_printer, ty) = (self.clone(), ty.clone());
        Phrase::new(move |place| type_printer.part(ty.clone(), Precedence::Atom.unless_enclosed(place)))
    }

    /// Prints Γ without its shadowed bindings. `entry` prints each type.
    pub fn context<V: Clone + 'static>(&self, gamma: &Env<V>, entry: fn(&TypePrinter, &V) -> Doc) -> Phrase {
        let subject = TypeEnvironment { type_printer: self.clone(), gamma: gamma.clone(), entry };
        Phrase::nameable(NameableKind::Environment("Γ"), subject, TypeEnvironment::definition, TypeEnvironment::about)
    }

    /// Prints a scheme such as `∀t₁. t₁ → t₁`.
    pub fn scheme(&self, scheme: &Scheme) -> Doc {
        if scheme.general.is_empty() {
            return self.doc(&scheme.ty);
        }
        let (type_printer, general) = (self.clone(), scheme.general.clone());
        let variables = Rows::new(general.len(), move |index| type_printer.variable(general[index]));
        doc!["∀", Doc::list(variables, " ".into()), ". ", self.doc(&scheme.ty)]
    }

    /// Prints `t ↦ τ`, with τ solved as far as it is known.
    pub fn solution(dialect: Dialect, substitution: &Substitution, var: Var) -> Doc {
        let [name, ty] =
            [false, true].map(|resolves| TypePrinter::working(dialect, substitution, resolves).doc(&Type::Var(var)));
        doc![name, " ↦ ", ty]
    }

    fn variable(&self, var: Var) -> Doc {
        const ALPHABET: usize = 26;
        let letter = |nth| char::from(b'a' + (nth % ALPHABET) as u8);
        let nth = self.0.letters.as_ref().and_then(|letters| letters.get(&var)).copied();
        let name = match (nth, self.0.substitution.owner(var)) {
            (Some(nth @ ..ALPHABET), _) => letter(nth).to_string(),
            (Some(nth), _) => format!("{}{}", letter(nth), nth / ALPHABET),
            (None, Some(owner)) => format!("t_{owner}"),
            (None, None) => subscripted("t", var.0 as u64),
        };
        Doc::text(name, Class::Type)
    }

    /// Prints the outermost constructor of a type, in parentheses if it is looser than `least`.
    fn written(&self, ty: &Type, least: Precedence) -> Doc {
        use Precedence::{Atom, Function, Postfix, Prefix, Product, Sum};
        let Options { dialect, substitution, resolves, letters } = &*self.0;
        let spelled = |lower, capital| if *dialect == Dialect::Lower { lower } else { capital };
        let word = |word| Doc::Word(word, Class::Type);
        let compound = match self.resolved(ty) {
            Type::Int => return word(spelled("int", "Int")),
            Type::Bool => return word(spelled("bool", "Bool")),
            Type::Unit => return word(spelled("unit", "Unit")),
            Type::Var(var) => return self.variable(*var),
            Type::Compound(compound) => compound,
        };
        let (parts, rest) =
            if *resolves { substitution.parts(compound) } else { (compound.parts.to_vec(), compound.rest) };
        let is_open = rest.is_some() && letters.is_none();
        let part = |index: usize, least| self.part(parts[index].clone(), least);
        let is_postfix =
            |ty| [Constructor::List, Constructor::Maybe].iter().any(|own| self.resolved(ty).parts(*own).is_some());
        let chain = |symbol: &'static str, least| {
            let (type_printer, parts) = (self.clone(), parts.clone());
            let parts = Rows::new(parts.len(), move |index| type_printer.part(parts[index].clone(), least));
            doc![Doc::list(parts, symbol.into()), if is_open { doc![symbol, "…"] } else { Doc::EMPTY }]
        };
        let (precedence, doc) = match (compound.constructor, parts.len() + usize::from(is_open)) {
            (Constructor::Function, _) => (Function, doc![part(0, Sum), " → ", part(1, Function)]),
            (Constructor::Reference, _) if is_postfix(&parts[0]) => (Prefix, doc![word("ref "), part(0, Atom)]),
            (Constructor::Reference, _) => (Prefix, doc![word("ref "), part(0, Prefix)]),
            (Constructor::Maybe, _) => (Postfix, doc![part(0, Postfix), word(" maybe")]),
            (Constructor::List, _) if *dialect == Dialect::Lower => (Postfix, doc![part(0, Postfix), word(" list")]),
            (Constructor::List, _) => (Prefix, doc![word("List "), part(0, Atom)]),
            (Constructor::Product, 0) => (Atom, word(spelled("unit", "Unit"))),
            (constructor, 0 | 1) => {
                let inside = if parts.is_empty() { if is_open { "…" } else { "" }.into() } else { part(0, Function) };
                (Atom, doc![word(if constructor == Constructor::Sum { "Sum" } else { "Prod" }), "(", inside, ")"])
            }
            (Constructor::Sum, _) => (Sum, chain(" + ", Product)),
            (Constructor::Product, _) => (Product, chain(spelled(" * ", " × "), Prefix)),
        };
        doc.parenthesised_if(precedence < least)
    }

    /// Prints a type lazily. A compound type may get a name.
    fn part(&self, ty: Type, least: Precedence) -> Doc {
        if !matches!(self.resolved(&ty), Type::Compound(_)) {
            return self.written(&ty, least);
        }
        let definition = |subject: &(TypePrinter, Type, Precedence)| {
            let (type_printer, ty, least) = subject.clone();
            Phrase::new(move |place| type_printer.written(&ty, least.unless_enclosed(place)))
        };
        // A name would hide the variables that are being solved.
        let about = |(type_printer, ty, _): &(TypePrinter, Type, Precedence)| {
            type_printer.is_settled(ty).then(|| TermId::Text.into())
        };
        let level = if least == Precedence::Function { Level::Sequence } else { Level::Atom };
        let phrase = Phrase::nameable(NameableKind::Type, (self.clone(), ty, least), definition, about);
        phrase.at(Place { level, ..Place::ENCLOSED })
    }

    fn resolved<'a>(&'a self, ty: &'a Type) -> &'a Type {
        if self.0.resolves { self.0.substitution.resolve(ty) } else { ty }
    }

    fn is_settled(&self, ty: &Type) -> bool {
        let mut pending = vec![ty];
        for _ in 0..LARGEST_NAMED {
            match pending.pop().map(|ty| self.resolved(ty)) {
                None => return true,
                Some(Type::Var(_)) if self.0.letters.is_none() => return false,
                Some(Type::Compound(compound)) => pending.extend(&compound.parts),
                Some(_) => {}
            }
        }
        false
    }
}

struct TypeEnvironment<V: 'static> {
    type_printer: TypePrinter,
    gamma: Env<V>,
    entry: fn(&TypePrinter, &V) -> Doc,
}

impl<V: Clone> TypeEnvironment<V> {
    fn definition(&self) -> Phrase {
        let (type_printer, entry) = (self.type_printer.clone(), self.entry);
        let entries =
            Rows::from_iter(self.gamma.visible()).map(move |_, (x, ty)| binding(x, entry(&type_printer, &ty)));
        Phrase::atom(Doc::list(entries, ", ".into()))
    }

    fn about(&self) -> Option<TermInfo> {
        let (older, (x, ty)) = (self.gamma.older(), self.gamma.newest()?);
        let update = (!older.is_empty() && older.get(x).is_none()).then(|| {
            doc![
                self.type_printer.context(older, self.entry).doc(),
                ", ",
                binding(x, (self.entry)(&self.type_printer, ty))
            ]
        });
        Some(TermInfo { update, ..TermId::Numbered(self.gamma.binding_id().ordinal()?).into() })
    }
}

fn binding(x: Name, ty: Doc) -> Doc {
    doc![x, ":", ty]
}
