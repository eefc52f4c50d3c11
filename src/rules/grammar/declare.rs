//! From the declarations of sorts and judgements to a grammar.

use fixedbitset::FixedBitSet;

use super::forms::misplaced;
use super::pieces::{Piece, alternatives, pieces};
use super::{Form, Grammar, Head, Item, MapSort, Part, Role, Sort, SortId, SortKind, Subsets};
use crate::kernel::data::Name;
use crate::kernel::syntax::Parsed;
use crate::rules::file::{Declarations, JudgementText, Passage, SortText};

const ARROW_ENDS: [char; 7] = ['>', '→', '⟶', '⇒', '⇓', '↓', '↝'];
const MOST_SORTS: usize = 500;

/// What of the grammar can only be read by the grammar itself.
#[derive(Default)]
pub struct Shapes {
    /// Of the subsets and the contexts.
    pub shapes: Vec<(SortId, Vec<Passage>)>,
    pub defaults: Vec<(SortId, Passage)>,
    /// The form of each judgement.
    pub judgements: Vec<Head>,
}

pub fn declare(all: &Declarations) -> Parsed<(Grammar, Shapes)> {
    let (mut grammar, mut later) = (Grammar::default(), Shapes::default());
    grammar.forms = (0..Head::FIRST_DECLARED.0).map(|_| Form::blank(SortId(0))).collect();
    if all.sorts.len() + all.judgements.len() > MOST_SORTS {
        return Err(all.top.error("this passes the limit of 500 sorts and judgements").hint("split the language"));
    }
    for text in &all.sorts {
        let id = grammar.add_sort(text.letters[0].text(), Some(text.letters[0].clone()));
        grammar.letters.extend(text.letters.iter().map(|letter| (letter.text().to_owned(), id)));
    }
    let sorts = || all.sorts.iter().zip((0..).map(SortId));
    let contexts = grammar.contexts(all);
    for (text, id) in sorts() {
        grammar.sorts[id.index()].kind = grammar.kind_of(text, id, contexts.contains(id.index()), &mut later)?;
    }
    sorts().try_for_each(|(text, id)| grammar.settle_base(text, id))?;
    sorts().try_for_each(|(text, id)| grammar.add_alternatives(text, id, &mut later))?;
    later.judgements = all.judgements.iter().map(|text| grammar.add_judgement(text)).collect::<Parsed<_>>()?;
    grammar.close_inclusions();
    grammar.declared_heads().for_each(|head| grammar.assign_roles(head));
    Ok((grammar, later))
}

impl Grammar {
    fn add_sort(&mut self, letter: &str, place: Option<Passage>) -> SortId {
        let (id, mut includes) = (SortId(self.sorts.len() as u16), FixedBitSet::new());
        includes.grow_and_insert(id.index());
        let (letter, heads) = (Name::new(letter), FixedBitSet::new());
        self.sorts.push(Sort {
            letter,
            kind: SortKind::Forms,
            heads,
            includes,
            variables: None,
            shapes: Vec::new(),
            place,
        });
        id
    }

    /// Those with a `□`. `[]` is a hole, and a context makes one of what mentions it, only in a sort that no judgement holds.
    fn contexts(&self, all: &Declarations) -> FixedBitSet {
        let mentioned = |text: &Passage| -> Vec<_> {
            let words = pieces(self, text).into_iter().filter(|piece| !piece.is_quoted);
            words.filter_map(|piece| Some(self.metavariable(piece.place.text())?.0.index())).collect()
        };
        let lines = |nth: usize| all.sorts[nth].lines.iter().map(|line| &line.forms);
        let with = |sign: &'static str| {
            (0..all.sorts.len()).filter(move |nth| lines(*nth).any(|line| line.text().contains(sign)))
        };
        let (mut contexts, mut held) =
            (FixedBitSet::with_capacity(all.sorts.len()), FixedBitSet::with_capacity(all.sorts.len()));
        contexts.extend(with("□"));
        let mut pending: Vec<_> = all.judgements.iter().flat_map(|text| &text.form).flat_map(mentioned).collect();
        while let Some(nth) = pending.pop() {
            if !held.put(nth) && !contexts.contains(nth) {
                pending.extend(lines(nth).chain(&all.sorts[nth].within).flat_map(mentioned));
            }
        }
        let may_be =
            |nth: &usize| !held.contains(*nth) && all.sorts[*nth].within.is_none() && !all.judgements.is_empty();
        contexts.extend(with("[]").filter(may_be));
        while let Some(more) = contexts
            .zeroes()
            .filter(may_be)
            .find(|nth| lines(*nth).flat_map(mentioned).any(|own| contexts.contains(own)))
        {
            contexts.insert(more);
        }
        contexts
    }

    fn kind_of(&mut self, text: &SortText, id: SortId, is_context: bool, later: &mut Shapes) -> Parsed<SortKind> {
        let (line, marks) = (&text.lines[0], || text.lines.iter().flat_map(|line| &line.marks));
        let class = line
            .forms
            .text()
            .strip_prefix('<')
            .and_then(|inner| inner.strip_suffix('>'))
            .filter(|_| text.lines.len() == 1);
        let (kind, heads, own_mark): (_, &[_], _) = match (class, &text.within) {
            (_, Some(within)) => (self.subset(within)?, &[], ""),
            (Some("integer"), _) => (SortKind::Integer, &[Head::INTEGER], ""),
            (Some("boolean"), _) => (SortKind::Boolean, &[Head::TRUE, Head::FALSE], ""),
            (Some("name"), _) => (SortKind::Name, &[Head::NAME], ""),
            (Some(class), _) if let Some(entry) = class.strip_prefix("map ") => {
                later.defaults.extend(marks().map(|mark| (id, mark.argument.clone())));
                (self.map(id, &line.forms.part(entry))?, &[], "@default")
            }
            _ if is_context => (SortKind::Context(None), &[], ""),
            _ if marks().any(|mark| mark.name.text() == "@each") => (self.signs(text)?, &[], "@each"),
            _ => return Ok(SortKind::Forms),
        };
        heads.iter().for_each(|head| self.sorts[id.index()].heads.grow_and_insert(head.index()));
        marks().find(|mark| mark.name.text() != own_mark).map_or(Ok(kind), |mark| Err(misplaced(mark)))
    }

    fn sort_called(&self, word: &Passage) -> Parsed<SortId> {
        self.metavariable(word.text()).map(|(sort, _)| sort).ok_or_else(|| {
            word.error(format!("there is no sort `{}`", word.text()))
                .hint(format!("declare it with `{} ::= …`", word.text()))
        })
    }

    fn subset(&self, within: &Passage) -> Parsed<SortKind> {
        let count = self.sorts.iter().filter_map(Sort::subset).count() as u32;
        let too_many = || within.error("this passes the limit of 32 sorts with `⊆`").hint("merge some of them");
        Ok(SortKind::Subset {
            base: self.sort_called(within)?,
            bit: (1 as Subsets).checked_shl(count).ok_or_else(too_many)?,
        })
    }

    fn map(&mut self, id: SortId, entry: &Passage) -> Parsed<SortKind> {
        let [key, sign, value] = &pieces(self, entry)[..] else {
            return Err(entry
                .error("a map needs a key, a sign and a value")
                .hint("write `<map l ↦ n>` or `<map x : T>`"));
        };
        let (separator, has_braces) = match sign.place.text() {
            "↦" | "|->" | "→" | "->" => (" ↦ ".to_owned(), true),
            ":" => (":".into(), false),
            other => (format!(" {other} "), false),
        };
        let (key, value, head) =
            (self.sort_called(&key.place)?, self.sort_called(&value.place)?, self.add_form(Form::blank(id)));
        Ok(SortKind::Map(MapSort { head, key, value, separator: Name::new(separator), has_braces, default: None }))
    }

    fn signs(&self, text: &SortText) -> Parsed<SortKind> {
        let sign = |pieces: Vec<Piece>| match &pieces[..] {
            [only] => Ok(Name::new(only.place.text())),
            _ => Err(pieces[0]
                .place
                .error("each alternative of an `@each` is one sign or word")
                .hint("put `|` between them")),
        };
        let signs =
            text.lines.iter().flat_map(|line| alternatives(self, &line.forms)).map(sign).collect::<Parsed<Vec<_>>>()?;
        if signs.is_empty() { Err(no_forms(text)) } else { Ok(SortKind::Signs(signs)) }
    }

    /// A subset of a subset is read by the grammar of the sort that holds both.
    fn settle_base(&mut self, text: &SortText, id: SortId) -> Parsed<()> {
        let (Some(bit), Some(within)) = (self.sort(id).subset(), &text.within) else { return Ok(()) };
        let base = (0..Subsets::BITS).fold(id, |id, _| self.base(id));
        if matches!(self.sort(base).kind, SortKind::Subset { .. } | SortKind::Context(_) | SortKind::Signs(_)) {
            let error = within.error(format!("`{}` has no grammar of its own", within.text()));
            return Err(error.hint("after `⊆`, name the sort that declares the forms"));
        }
        self.sorts[id.index()].kind = SortKind::Subset { base, bit };
        Ok(())
    }

    fn add_alternatives(&mut self, text: &SortText, id: SortId, later: &mut Shapes) -> Parsed<()> {
        let all: Vec<_> = text.lines.iter().map(|line| alternatives(self, &line.forms)).collect();
        if all.iter().all(Vec::is_empty) {
            return Err(no_forms(text));
        }
        match self.sort(id).kind {
            SortKind::Subset { .. } | SortKind::Context(_) => {
                later.shapes.push((id, all.iter().flatten().map(|pieces| whole(pieces)).collect()));
            }
            SortKind::Forms => {
                for (line, alternatives) in text.lines.iter().zip(all) {
                    let mut forms = Vec::new();
                    for pieces in alternatives {
                        forms.extend(self.alternative(id, &pieces)?);
                    }
                    line.marks.iter().try_for_each(|mark| self.mark(&mut forms, mark))?;
                    forms.into_iter().for_each(|form| _ = self.add_form(form));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Its forms. It has none if it is another sort, a truth value, or only brackets.
    fn alternative(&mut self, id: SortId, pieces: &[Piece]) -> Parsed<Vec<Form>> {
        let words: Vec<_> = pieces.iter().map(|piece| piece.place.text()).collect();
        let sort = |word| self.metavariable(word).map(|(sort, _)| self.base(sort));
        match words[..] {
            [only]
                if !pieces[0].is_quoted
                    && let Some(inner) = sort(only)
                    && !matches!(self.sort(inner).kind, SortKind::Signs(_)) =>
            {
                self.sorts[id.index()].includes.grow_and_insert(inner.index());
            }
            ["true"] => self.sorts[id.index()].heads.grow_and_insert(Head::TRUE.index()),
            ["false"] => self.sorts[id.index()].heads.grow_and_insert(Head::FALSE.index()),
            ["(", inner, ")"] if sort(inner) == Some(id) => {}
            ["<", class, ">"] | ["<", class @ "map", _, _, _, ">"] if sort(class).is_none() => {
                let error = whole(pieces).error(format!("`{}` can't stand here", whole(pieces).text()));
                return Err(error.hint("`<integer>`, `<boolean>`, `<name>` and `<map …>` each need a sort to themselves, as in `n ::= <integer>`"));
            }
            _ if let Some(dots) =
                pieces.iter().find(|piece| !piece.is_quoted && ["…", "..."].contains(&piece.place.text())) =>
            {
                let error = dots.place.error("a form can't have any number of parts");
                return Err(error.hint("give the list a sort of its own, as in `es ::= e | e, es`"));
            }
            _ => return self.forms_of(id, pieces),
        }
        Ok(Vec::new())
    }

    fn add_judgement(&mut self, text: &JudgementText) -> Parsed<Head> {
        let place = text.form.as_ref().expect("a judgement has its form");
        let (mut pieces, id) = (pieces(self, place), self.add_sort(text.name.text(), None));
        // In `⟨a, σ⟩ →a n`, the second `a` is part of the arrow.
        for nth in 1..pieces.len() {
            let (earlier, piece) = (&pieces[..nth], &pieces[nth]);
            let follows_arrow = !piece.follows_space
                && earlier.last().is_some_and(|last| last.follows_space && last.place.text().ends_with(ARROW_ENDS));
            pieces[nth].is_quoted |= follows_arrow && earlier.iter().any(|own| own.place.text() == piece.place.text());
        }
        let form = if pieces.is_empty() { None } else { self.forms_of(id, &pieces)?.pop() };
        let form = form.filter(|form| !form.parts.is_empty() && form.symbols().count() > 1).ok_or_else(|| {
            let error = text.name.to(place).error("a judgement's form needs a metavariable, and a sign or a word");
            error.hint("write it like `e → e′`, where `e` is the letter of a sort")
        })?;
        let form = text
            .last
            .as_ref()
            .and_then(|_| self.between_configurations(&form).or_else(|| self.with_left_side_named(&form)))
            .unwrap_or(form);
        Ok(self.add_form(form))
    }

    /// `⟨e, σ⟩ → ⟨e′, σ′⟩` is a step between two terms of a sort that the file has not named.
    fn between_configurations(&mut self, form: &Form) -> Option<Form> {
        let half = Some(form.parts.len() / 2).filter(|half| form.parts.len() == 2 * half && *half > 1)?;
        let side = |items: &[Item], parts: &[Part], first: usize| {
            let renumbered =
                |item: &Item| if let Item::Part(nth) = item { Item::Part(nth.wrapping_sub(first)) } else { *item };
            Form { items: items.iter().map(renumbered).collect(), parts: parts.to_vec(), ..form.clone() }
        };
        let (before, after) = form.parts.split_at(half);
        let (configuration, arrow) = (1..form.items.len().div_ceil(2)).rev().find_map(|len| {
            let (left, rest) = form.items.split_at(len);
            let (arrow, right) = rest.split_at(rest.len() - len);
            let is_arrow = arrow.iter().all(|item| !matches!(item, Item::Part(_))) && left.last() != Some(&Item::Space);
            let left = side(left, before, 0);
            (is_arrow && left.is_like(&side(right, after, half))).then_some((left, arrow))
        })?;
        let sort = self.add_sort(&configuration.text(), None);
        let part = Part { sort, spelling: self.sort(sort).letter, role: Role::Term, binders: Vec::new() };
        self.add_form(Form { sort, ..configuration });
        Some(Form { items: [&[Item::Part(0)], arrow, &[Item::Part(1)]].concat(), parts: vec![part; 2], ..form.clone() })
    }

    /// `⟨S, s⟩ ⇒ γ` is a step between two terms of `γ`, if that has the form on the left.
    fn with_left_side_named(&self, form: &Form) -> Option<Form> {
        let (last, before) = form.parts.split_last()?;
        let is_start = |own: &&Form| {
            form.items.starts_with(&own.items)
                && own.parts.iter().map(|part| part.sort).eq(before.iter().map(|part| part.sort))
        };
        let left = self
            .sort(last.sort)
            .each_head()
            .map(|head| self.form(head))
            .filter(|own| own.items.len() > 1)
            .find(is_start)?;
        let rest = form.items[left.items.len()..]
            .iter()
            .map(|item| if let Item::Part(_) = item { Item::Part(1) } else { *item });
        Some(Form {
            items: [Item::Part(0)].into_iter().chain(rest).collect(),
            parts: vec![last.clone(); 2],
            ..form.clone()
        })
    }

    fn close_inclusions(&mut self) {
        for middle in 0..self.sorts.len() {
            let (includes, heads) = (self.sorts[middle].includes.clone(), self.sorts[middle].heads.clone());
            for sort in self.sorts.iter_mut().filter(|sort| sort.includes.contains(middle)) {
                sort.includes.union_with(&includes);
                sort.heads.union_with(&heads);
            }
        }
        for id in self.sort_ids() {
            let is_names =
                |inner: &SortId| matches!(self.sort(*inner).kind, SortKind::Name) && self.includes(id, *inner);
            self.sorts[id.index()].variables = self.sort_ids().find(is_names);
        }
        let mut kinds =
            self.sorts.iter().filter(|sort| matches!(sort.kind, SortKind::Forms)).filter_map(|sort| sort.variables);
        self.has_namespaces = kinds.next().is_some_and(|first| kinds.any(|other| other != first));
    }
}

/// With the quotes of its first and last pieces.
fn whole(pieces: &[Piece]) -> Passage {
    let with_quotes = |piece: &Piece| {
        let (span, quote) = (piece.place.span, usize::from(piece.is_quoted));
        piece.place.at(crate::kernel::syntax::Span::new(span.start() - quote, span.end() + quote))
    };
    pieces.iter().map(with_quotes).reduce(|all, piece| all.to(&piece)).expect("an alternative has a piece")
}

fn no_forms(text: &SortText) -> crate::kernel::syntax::Diagnostic {
    text.letters[0]
        .error(format!("`{}` has no forms", text.letters[0].text()))
        .hint("write them after `::=`, with `|` between them")
}
