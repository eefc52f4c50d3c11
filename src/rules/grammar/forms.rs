//! Makes forms of the pieces and the marks of a line.

use super::pieces::Piece;
use super::{Fixity, Form, Grammar, Head, Item, Leaning, Part, Role, SortId, SortKind};
use crate::kernel::data::{Name, spelt};
use crate::kernel::syntax::{Parsed, nearest};
use crate::rules::file::{Mark, Passage};

const MARKS: [&str; 6] = ["@left", "@right", "@none", "@bind", "@each", "@default"];
const MOST_PARTS: usize = 30;
const MOST_FORMS: usize = 2_000;

impl Form {
    pub(super) fn blank(sort: SortId) -> Form {
        Form {
            sort,
            items: Vec::new(),
            parts: Vec::new(),
            fixity: None,
            is_plain: true,
            subsets: 0,
            shapes: Vec::new(),
            place: None,
        }
    }

    /// Whether the two read the same texts.
    pub fn is_like(&self, other: &Form) -> bool {
        self.symbols().eq(other.symbols())
            && self.parts.iter().zip(&other.parts).all(|(ours, theirs)| ours.sort == theirs.sort)
    }
}

impl Grammar {
    /// One for each choice of the signs that it mentions.
    pub(super) fn forms_of(&self, sort: SortId, pieces: &[Piece]) -> Parsed<Vec<Form>> {
        let place = pieces[0].place.to(&pieces[pieces.len() - 1].place);
        let mut forms = vec![Form { place: Some(place.clone()), ..Form::blank(sort) }];
        for piece in pieces {
            let spaced = forms.iter_mut().filter(|form| piece.follows_space && !form.items.is_empty());
            spaced.for_each(|form| form.items.push(Item::Space));
            let with = |form: &Form, item| Form { items: [&form.items[..], &[item]].concat(), ..form.clone() };
            match self.metavariable(piece.place.text()).filter(|_| !piece.is_quoted) {
                Some((sort, _)) if let SortKind::Signs(signs) = &self.sort(sort).kind => {
                    forms = forms
                        .iter()
                        .flat_map(|form| signs.iter().map(|sign| with(form, Item::Keyword(*sign))))
                        .collect();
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

    /// A form that the sort has already is replaced, so that a file can give it other marks.
    pub(super) fn add_form(&mut self, form: Form) -> Head {
        let old =
            self.declared_heads().find(|head| self.form(*head).sort == form.sort && self.form(*head).is_like(&form));
        let head = old.unwrap_or(Head(self.forms.len() as u16));
        self.sorts[form.sort.index()].heads.grow_and_insert(head.index());
        if old.is_some() {
            self.forms[head.index()] = form
        } else {
            self.forms.push(form)
        }
        head
    }

    pub(super) fn mark(&self, forms: &mut [Form], mark: &Mark) -> Parsed<()> {
        let leaning = match mark.name.text() {
            "@left" => Leaning::Left,
            "@right" => Leaning::Right,
            "@none" => Leaning::Neither,
            "@bind" => return self.bind(forms, mark),
            _ => return Err(misplaced(mark)),
        };
        let level = mark.argument.text().parse::<u16>().map_err(|_| {
            let error = mark.name.to(&mark.argument).error(format!("`{}` needs a number", mark.name.text()));
            error.hint(format!(
                "write it like `{} 2`, after the last form of the line; a higher number binds tighter",
                mark.name.text()
            ))
        })?;
        forms.iter_mut().for_each(|form| form.fixity = Some(Fixity { leaning, level: level.into() }));
        Ok(())
    }

    fn bind(&self, forms: &mut [Form], mark: &Mark) -> Parsed<()> {
        let Some((names, scopes)) = mark.argument.split_once(" in ") else {
            return Err(mark
                .name
                .to(&mark.argument)
                .error("`@bind` needs a name and its scope")
                .hint("write it like `@bind x in e`"));
        };
        let (mut missing, mut is_used) = (None, false);
        for form in forms {
            let find =
                |words: &Passage| words.words().map(|word| self.part_called(form, &word)).collect::<Parsed<Vec<_>>>();
            let (binders, scopes) = match find(&names).and_then(|binders| Ok((binders, find(&scopes)?))) {
                Ok(found) => found,
                Err(error) => {
                    missing = Some(error);
                    continue;
                }
            };
            for (binder, word) in binders.into_iter().zip(names.words()) {
                if !matches!(self.sort(form.parts[binder].sort).kind, SortKind::Name) || scopes.contains(&binder) {
                    let error = word.error(format!("`{}` can't be bound there", word.text()));
                    return Err(error.hint("only a part whose sort is `<name>` can be bound, and only in other parts"));
                }
                // Which names it binds is settled once all the sorts are known.
                form.parts[binder].role = Role::Binder(form.parts[binder].sort);
                scopes.iter().for_each(|scope| form.parts[*scope].binders.push(binder));
            }
            is_used = true;
        }
        missing.filter(|_| !is_used).map_or(Ok(()), Err)
    }

    pub fn part_called(&self, form: &Form, word: &Passage) -> Parsed<usize> {
        let spelling = self.metavariable(word.text()).map(|(_, spelling)| spelling);
        let found: Vec<_> = (0..form.parts.len()).filter(|nth| Some(form.parts[*nth].spelling) == spelling).collect();
        let (name, parts) =
            (word.text(), form.parts.iter().map(|part| format!("`{}`", part.spelling)).collect::<Vec<_>>());
        match found[..] {
            [only] => Ok(only),
            [] if spelling.is_none() => Err(word.error(format!("`{name}` is not the letter of a sort")).hint(format!(
                "declare it, as in `{} ::= <name>`",
                spelt(name).as_str().trim_end_matches(|c: char| !c.is_alphabetic())
            ))),
            [] => Err(word
                .error(format!("`{}` has no part `{name}`", form.text()))
                .hint(format!("its parts are {}", parts.join(", ")))),
            _ => Err(word
                .error(format!("`{}` has more than one part `{name}`", form.text()))
                .hint(format!("tell them apart there and here, as `{name}₁` and `{name}₂`"))),
        }
    }

    /// Says which parts are binders of what, and which hold names that are not variables.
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
        form.is_plain = roles.iter().all(|role| *role == Role::Term);
        form.parts.iter_mut().zip(roles).for_each(|(part, role)| part.role = role);
        form.parts.iter_mut().for_each(|part| part.binders.sort());
    }
}

pub(super) fn misplaced(mark: &Mark) -> crate::kernel::syntax::Diagnostic {
    let name = mark.name.text();
    let hint = match (name, nearest(name, MARKS.into_iter())) {
        ("@default", _) => "it goes after a `<map …>`".into(),
        _ if MARKS.contains(&name) => "it goes on the line of the sort that declares the form".into(),
        (_, Some(meant)) => format!("did you mean `{meant}`?"),
        _ => format!("the marks are {}; put a keyword that starts with `@` in quotes", MARKS.join(" ")),
    };
    mark.name.error(format!("`{name}` means nothing here")).hint(hint)
}
