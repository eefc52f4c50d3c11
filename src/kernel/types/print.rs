//! Types as text.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Former, Scheme, Substitution, Type, Var};
use crate::kernel::data::{Env, Name, Rows};
use crate::kernel::text::{
    About, Class, Doc, Identity, Level as Tightness, NameableKind, Phrase, Place, doc, subscripted,
};

/// Whose notes the spelling follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    /// `int list * bool`
    Lower,
    /// `List Int × Bool`
    Capital,
}

/// Prints types under a substitution.
#[derive(Clone)]
pub struct Namer(Rc<Names>);

struct Names {
    dialect: Dialect,
    substitution: Substitution,
    /// Whether solved variables are replaced.
    resolves: bool,
    /// `a`, `b`, … for a finished type. Without these, variables go by the names that inference gave them.
    letters: Option<FxHashMap<Var, usize>>,
}

/// A type with more parts than this is not given a name.
const LARGEST_NAMED: usize = 100;

/// Loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Level {
    Function,
    Sum,
    Product,
    Prefix,
    Postfix,
    Atom,
}

impl Namer {
    /// For types as they stand in the working: `t₁`, `t_x`.
    pub fn working(dialect: Dialect, substitution: &Substitution, resolves: bool) -> Namer {
        Namer(Rc::new(Names { dialect, substitution: substitution.clone(), resolves, letters: None }))
    }

    /// Prints a result: variables are `a`, `b`, … in order of appearance, and open lengths are the least that fit.
    pub fn finished(dialect: Dialect, substitution: &Substitution, ty: &Type) -> Doc {
        let (mut letters, mut pending, mut seen) =
            (FxHashMap::default(), vec![ty.clone()], rustc_hash::FxHashSet::default());
        while let Some(ty) = pending.pop() {
            match substitution.resolve(&ty) {
                Type::Var(var) if !letters.contains_key(var) => drop(letters.insert(*var, letters.len())),
                Type::Compound(compound) if seen.insert(compound.address()) => {
                    pending.extend(substitution.parts(compound).0.into_iter().rev());
                }
                _ => {}
            }
        }
        Namer(Rc::new(Names { dialect, substitution: substitution.clone(), resolves: true, letters: Some(letters) }))
            .doc(ty)
    }

    pub fn doc(&self, ty: &Type) -> Doc {
        self.part(ty.clone(), Level::Function)
    }

    /// For the value of a rule's letter.
    pub fn phrase(&self, ty: &Type) -> Phrase {
        let (namer, ty) = (self.clone(), ty.clone());
        Phrase::new(move |place| {
            namer.part(ty.clone(), if place.level == Tightness::Sequence { Level::Function } else { Level::Atom })
        })
    }

    /// Γ, with what `entry` makes of each type. A binding that is shadowed is left out.
    pub fn context<V: Clone + 'static>(&self, gamma: &Env<V>, entry: fn(&Namer, &V) -> Doc) -> Phrase {
        let subject = TypeEnvironment { namer: self.clone(), gamma: gamma.clone(), entry };
        Phrase::nameable(NameableKind::Environment("Γ"), subject, TypeEnvironment::definition, TypeEnvironment::about)
    }

    /// `∀t₁. t₁ → t₁`
    pub fn scheme(&self, scheme: &Scheme) -> Doc {
        if scheme.general.is_empty() {
            return self.doc(&scheme.ty);
        }
        let (namer, general) = (self.clone(), scheme.general.clone());
        let variables = Rows::new(general.len(), move |index| namer.variable(general[index]));
        doc!["∀", Doc::list(variables, " ".into()), ". ", self.doc(&scheme.ty)]
    }

    /// `t ↦ τ`, with τ solved as far as it is known.
    pub fn solution(dialect: Dialect, substitution: &Substitution, var: Var) -> Doc {
        let [name, ty] =
            [false, true].map(|resolves| Namer::working(dialect, substitution, resolves).doc(&Type::Var(var)));
        doc![name, " ↦ ", ty]
    }

    fn variable(&self, var: Var) -> Doc {
        let name = match (self.0.letters.as_ref().and_then(|letters| letters.get(&var)), self.0.substitution.owner(var))
        {
            (Some(nth @ ..26), _) => char::from(b'a' + *nth as u8).to_string(),
            (Some(nth), _) => format!("{}{}", char::from(b'a' + (nth % 26) as u8), nth / 26),
            (None, Some(owner)) => format!("t_{owner}"),
            (None, None) => subscripted("t", var.0 as u64),
        };
        Doc::text(name, Class::Type)
    }

    fn at(&self, ty: &Type, least: Level) -> Doc {
        let word =
            |lower, capital| Doc::Word(if self.0.dialect == Dialect::Lower { lower } else { capital }, Class::Type);
        let compound = match self.resolved(ty) {
            Type::Int => return word("int", "Int"),
            Type::Bool => return word("bool", "Bool"),
            Type::Unit => return word("unit", "Unit"),
            Type::Var(var) => return self.variable(*var),
            Type::Compound(compound) => compound,
        };
        let (parts, rest) = if self.0.resolves {
            self.0.substitution.parts(compound)
        } else {
            (compound.parts.to_vec(), compound.rest)
        };
        let is_open = rest.is_some() && self.0.letters.is_none();
        let part = |index: usize, least| self.part(parts[index].clone(), least);
        let (level, doc) = match (compound.former, parts.len() + usize::from(is_open)) {
            (Former::Function, _) => (Level::Function, doc![part(0, Level::Sum), " → ", part(1, Level::Function)]),
            (Former::Reference, _) => {
                let is_postfix = [Former::List, Former::Maybe]
                    .iter()
                    .any(|former| self.resolved(&parts[0]).parts(*former).is_some());
                (
                    Level::Prefix,
                    doc![word("ref ", "ref "), part(0, if is_postfix { Level::Atom } else { Level::Prefix })],
                )
            }
            (Former::Maybe, _) => (Level::Postfix, doc![part(0, Level::Postfix), word(" maybe", " maybe")]),
            (Former::List, _) if self.0.dialect == Dialect::Lower => {
                (Level::Postfix, doc![part(0, Level::Postfix), word(" list", " list")])
            }
            (Former::List, _) => (Level::Prefix, doc![word("List ", "List "), part(0, Level::Atom)]),
            (Former::Product, 0) => (Level::Atom, word("unit", "Unit")),
            (former, 0 | 1) => {
                let inside = if parts.is_empty() {
                    if is_open { "…".into() } else { Doc::EMPTY }
                } else {
                    part(0, Level::Function)
                };
                (
                    Level::Atom,
                    doc![Doc::Word(if former == Former::Sum { "Sum" } else { "Prod" }, Class::Type), "(", inside, ")"],
                )
            }
            (former, _) => {
                let (level, least, symbol) = if former == Former::Sum {
                    (Level::Sum, Level::Product, " + ")
                } else {
                    (Level::Product, Level::Prefix, if self.0.dialect == Dialect::Lower { " * " } else { " × " })
                };
                let namer = self.clone();
                let parts = Rows::new(parts.len(), move |index| namer.part(parts[index].clone(), least));
                (level, doc![Doc::list(parts, symbol.into()), if is_open { doc![symbol, "…"] } else { Doc::EMPTY }])
            }
        };
        doc.bracketed_if(level < least)
    }

    fn part(&self, ty: Type, least: Level) -> Doc {
        if !matches!(self.resolved(&ty), Type::Compound(_)) {
            return self.at(&ty, least);
        }
        let definition = |(namer, ty, least): &(Namer, Type, Level)| {
            let (namer, ty, least) = (namer.clone(), ty.clone(), *least);
            Phrase::new(move |place| {
                namer.at(&ty, if place.level == Tightness::Sequence { Level::Function } else { least })
            })
        };
        // A name would hide the variables that are being solved.
        let about = |(namer, ty, _): &(Namer, Type, Level)| namer.is_settled(ty).then(|| Identity::Text.into());
        let place = Place {
            level: if least == Level::Function { Tightness::Sequence } else { Tightness::Atom },
            ..Place::ENCLOSED
        };
        Phrase::nameable(NameableKind::Type, (self.clone(), ty, least), definition, about).at(place)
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
    namer: Namer,
    gamma: Env<V>,
    entry: fn(&Namer, &V) -> Doc,
}

impl<V: Clone> TypeEnvironment<V> {
    fn definition(&self) -> Phrase {
        let (namer, entry) = (self.namer.clone(), self.entry);
        let entries = Rows::from_iter(self.gamma.visible()).map(move |_, (x, ty)| binding(x, entry(&namer, &ty)));
        Phrase::atom(Doc::list(entries, ", ".into()))
    }

    fn about(&self) -> Option<About> {
        let (older, (x, ty)) = (self.gamma.older(), self.gamma.newest()?);
        let update = (!older.is_empty() && older.get(x).is_none()).then(|| {
            doc![self.namer.context(older, self.entry).doc(), ", ", binding(x, (self.entry)(&self.namer, ty))]
        });
        Some(About { update, ..Identity::Numbered(self.gamma.binding_id().ordinal()?).into() })
    }
}

fn binding(x: Name, ty: Doc) -> Doc {
    doc![x, ":", ty]
}
