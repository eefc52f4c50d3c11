//! Builds forms from the pieces and the marks of a line.

use super::pieces::Piece;
use crate::kernel::data::{Name, to_name};
use crate::kernel::syntax::{Diagnostic, Parsed, nearest};
use crate::rules::file::{Mark, Passage};
use crate::rules::syntax::{Fixity, Form, Grammar, Head, Item, Part, Role, Side, SortId, SortKind};

const MARKS: [&str; 6] = ["@left", "@right", "@none", "@bind", "@each", "@default"];
const MOST_PARTS: usize = 30;
const MOST_FORMS: usize = 2_000;

impl Form {
    pub(super) fn reads_same_texts(&self, other: &Form) -> bool {
        self.symbols().eq(other.symbols())
            && self.parts.iter().zip(&other.parts).all(|(ours, theirs)| ours.sort == theirs.sort)
    }
}

impl Grammar {
    /// Returns one form for each choice of the `@each` signs that the pieces mention.
    pub(super) fn forms_of(&self, sort: SortId, pieces: &[Piece]) -> Parsed<Vec<Form>> {
        let place = pieces[0].place.to(&pieces[pieces.len() - 1].place);
        let mut forms = vec![Form { sort, place: Some(place.clone()), ..Form::default() }];
        for piece in pieces {
            let spaced = forms.iter_mut().filter(|form| piece.follows_space && !form.items.is_empty());
            spaced.for_each(|form| form.items.push(Item::Space));
            let with =
                |form: &Form, sign| Form { items: [&form.items[..], &[Item::Keyword(sign)]].concat(), ..form.clone() };
            match self.metavariable(piece.place.text()).filter(|_| !piece.is_quoted) {
                Some((sort, _)) if let SortKind::Signs(signs) = &self.sort(sort).kind => {
                    forms = forms.iter().flat_map(|form| signs.iter().map(|sign| with(form, *sign))).collect();
                }
                Some((sort, spelling)) => forms.iter_mut().for_each(|form| {
                    form.items.push(Item::Part(form.parts.len()));
                    form.parts.push(Part { sort, spelling, role: Role::Term, binders: Vec::new() });
                }),
                None => forms.iter_mut().for_each(|form| form.items.push(Item::Keyword(Name::new(piece.place.text())))),
            }
            if forms.len() + self.forms.len() > MOST_FORMS || forms.iter().any(|form| form.parts.len() > MOST_PARTS) {
                let error = place.error("this passes the limit of 2,000 forms, of 30 parts each");
                return Err(error.hint("give some of the parts a sort of their own"));
            }
        }
        Ok(forms)
    }

    /// If the sort already has the form, the new one replaces it. That lets a file give a form other marks.
    pub(super) fn add_form(&mut self, form: Form) -> Head {
        let is_same = |head: &Head| self.form(*head).sort == form.sort && self.form(*head).reads_same_texts(&form);
        let head = self.declared_heads().find(is_same).unwrap_or(Head(self.forms.len() as u16));
        self.sorts[form.sort.index()].heads.grow_and_insert(head.index());
        match self.forms.get_mut(head.index()) {
            Some(old) => *old = form,
            None => self.forms.push(form),
        }
        head
    }

    pub(super) fn apply_mark(&self, forms: &mut [Form], mark: &Mark) -> Parsed<()> {
        let name = mark.name.text();
        let associates = match name {
            "@left" => Some(Side::Left),
            "@right" => Some(Side::Right),
            "@none" => None,
            "@bind" => return self.bind(forms, mark),
            _ => return Err(misplaced(mark)),
        };
        let Ok(level) = mark.argument.text().parse::<u16>() else {
            let hint =
                format!("write it like `{name} 2`, after the last form of the line; a higher number binds tighter");
            return Err(mark.name.to(&mark.argument).error(format!("`{name}` needs a number")).hint(hint));
        };
        forms.iter_mut().for_each(|form| form.fixity = Some(Fixity { associates, level: level.into() }));
        Ok(())
    }

    /// The mark applies to each form that has the parts that it names. It is an error if no form has them.
    fn bind(&self, forms: &mut [Form], mark: &Mark) -> Parsed<()> {
        let Some((names, scopes)) = mark.argument.split_once(" in ") else {
            let error = mark.name.to(&mark.argument).error("`@bind` needs a name and its scope");
            return Err(error.hint("write it like `@bind x in e`"));
        };
        let (mut missing, mut is_used) = (None, false);
        for form in forms {
            let find = |words: &Passage| -> Parsed<Vec<_>> {
                words.words().map(|word| self.part_called(form, &word)).collect()
            };
            let found = find(&names).and_then(|binders| Ok((binders, find(&scopes)?)));
            let Ok((binders, scopes)) = found.map_err(|error| missing = Some(error)) else { continue };
            for (binder, word) in binders.into_iter().zip(names.words()) {
                if !self.sort(form.parts[binder].sort).is_name() || scopes.contains(&binder) {
                    let error = word.error(format!("`{}` can't be bound there", word.text()));
                    return Err(error.hint("only a part whose sort is `<name>` can be bound, and only in other parts"));
                }
                // `assign_roles` finds the real namespace, once all the sorts are known.
                form.parts[binder].role = Role::Binder(form.parts[binder].sort);
                scopes.iter().for_each(|scope| form.parts[*scope].binders.push(binder));
            }
            is_used = true;
        }
        missing.filter(|_| !is_used).map_or(Ok(()), Err)
    }

    pub(super) fn part_called(&self, form: &Form, word: &Passage) -> Parsed<usize> {
        let (name, spelling) = (word.text(), self.metavariable(word.text()).map(|(_, spelling)| spelling));
        let found: Vec<_> = (0..form.parts.len()).filter(|nth| Some(form.parts[*nth].spelling) == spelling).collect();
        let (message, hint) = match found[..] {
            [only] => return Ok(only),
            [] if spelling.is_none() => {
                let letter = to_name(name).as_str().trim_end_matches(|c: char| !c.is_alphabetic());
                (format!("`{name}` is not the letter of a sort"), format!("declare it, as in `{letter} ::= <name>`"))
            }
            [] => {
                let parts: Vec<_> = form.parts.iter().map(|part| format!("`{}`", part.spelling)).collect();
                (format!("`{}` has no part `{name}`", form.text()), format!("its parts are {}", parts.join(", ")))
            }
            _ => (
                format!("`{}` has more than one part `{name}`", form.text()),
                format!("tell them apart there and here, as `{name}₁` and `{name}₂`"),
            ),
        };
        Err(word.error(message).hint(hint))
    }

    /// Finds the namespace of each binder, and the parts that are labels or contexts.
    pub(super) fn assign_roles(&mut self, head: Head) {
        let parts = &self.form(head).parts;
        let role = |(nth, part): (usize, &Part)| match (part.role, &self.sort(part.sort).kind) {
            (Role::Binder(names), _) => {
                let scope = parts.iter().find(|scope| scope.binders.contains(&nth));
                Role::Binder(self.namespace(names, scope.map_or(names, |scope| scope.sort)))
            }
            (_, SortKind::Name) => Role::Label,
            (_, SortKind::Context(_)) => Role::Context,
            _ => Role::Term,
        };
        let roles: Vec<_> = parts.iter().enumerate().map(role).collect();
        let form = &mut self.forms[head.index()];
        form.has_special_parts = roles.iter().any(|role| *role != Role::Term);
        form.parts.iter_mut().zip(roles).for_each(|(part, role)| part.role = role);
        form.parts.iter_mut().for_each(|part| part.binders.sort());
    }
}

pub fn misplaced(mark: &Mark) -> Diagnostic {
    let name = mark.name.text();
    let hint = match (name, nearest(name, MARKS.into_iter())) {
        ("@default", _) => "it goes after a `<map …>`".into(),
        _ if MARKS.contains(&name) => "it goes on the line of the sort that declares the form".into(),
        (_, Some(meant)) => format!("did you mean `{meant}`?"),
        _ => format!("the marks are {}; put a keyword that starts with `@` in quotes", MARKS.join(" ")),
    };
    mark.name.error(format!("`{name}` means nothing here")).hint(hint)
}
