//! Builds the grammar from the declarations of the sorts and the judgements.

use fixedbitset::FixedBitSet;

use super::forms::misplaced;
use super::pieces::{Piece, alternatives, pieces};
use crate::kernel::data::Name;
use crate::kernel::syntax::{Diagnostic, Parsed, Span};
use crate::rules::file::{JudgementText, Outline, Passage, SortText};
use crate::rules::syntax::{Form, Grammar, Head, Item, MapSort, Part, Role, Sort, SortId, SortKind, Subsets};

const ARROW_ENDS: [char; 7] = ['>', '→', '⟶', '⇒', '⇓', '↓', '↝'];
const MOST_SORTS: usize = 500;

/// The parts of a grammar that can be parsed only once its forms are known.
#[derive(Default)]
pub struct Unparsed {
    /// The shapes of each subset and context.
    pub shapes: Vec<(SortId, Vec<Passage>)>,
    pub defaults: Vec<(SortId, Passage)>,
}

/// Also returns the head of each judgement.
pub fn declare(all: &Outline) -> Parsed<(Grammar, Unparsed, Vec<Head>)> {
    let (mut grammar, mut unparsed) = (Grammar::default(), Unparsed::default());
    grammar.forms = vec![Form::default(); Head::FIRST_DECLARED.index()];
    if all.sorts.len() + all.judgements.len() > MOST_SORTS {
        return Err(all.top.error("this passes the limit of 500 sorts and judgements").hint("split the language"));
    }
    for text in &all.sorts {
        let id = grammar.add_sort(text.letters[0].text(), false);
        grammar.letters.extend(text.letters.iter().map(|letter| (letter.text().to_owned(), id)));
    }
    let sorts = || all.sorts.iter().zip((0..).map(SortId));
    let contexts = grammar.contexts(all);
    for (text, id) in sorts() {
        grammar.sorts[id.index()].kind = grammar.kind_of(text, id, contexts.contains(id.index()), &mut unparsed)?;
    }
    sorts().try_for_each(|(text, id)| grammar.find_base(text, id))?;
    sorts().try_for_each(|(text, id)| grammar.add_alternatives(text, id, &mut unparsed))?;
    let judgements = all.judgements.iter().map(|text| grammar.add_judgement(text)).collect::<Parsed<_>>()?;
    grammar.close_inclusions();
    grammar.declared_heads().for_each(|head| grammar.assign_roles(head));
    Ok((grammar, unparsed, judgements))
}

impl Grammar {
    fn add_sort(&mut self, letter: &str, is_implicit: bool) -> SortId {
        let (id, letter, kind) = (SortId(self.sorts.len() as u16), Name::new(letter), SortKind::Forms);
        let (heads, includes) = (FixedBitSet::new(), FixedBitSet::from_iter([id.index()]));
        self.sorts.push(Sort { letter, kind, heads, includes, variables: None, shapes: Vec::new(), is_implicit });
        id
    }

    /// Finds the sorts that are contexts. A sort with a `□` always is. A sort that has a `[]`, or that mentions a
    /// context, is one only if it can't occur in a judgement.
    fn contexts(&self, all: &Outline) -> FixedBitSet {
        let mentioned = |text: &Passage| -> Vec<_> {
            let words = pieces(self, text).into_iter().filter(|piece| !piece.is_quoted);
            words.filter_map(|piece| Some(self.metavariable(piece.place.text())?.0.index())).collect()
        };
        let lines = |nth: usize| all.sorts[nth].lines.iter().map(|line| &line.forms);
        let has = |nth: &usize, sign| lines(*nth).any(|line| line.text().contains(sign));
        let mut contexts = FixedBitSet::with_capacity(all.sorts.len());
        let mut in_judgements = contexts.clone();
        contexts.extend((0..all.sorts.len()).filter(|nth| has(nth, "□")));
        let mut pending: Vec<_> = all.judgements.iter().flat_map(|text| &text.form).flat_map(mentioned).collect();
        while let Some(nth) = pending.pop() {
            if !in_judgements.put(nth) && !contexts.contains(nth) {
                pending.extend(lines(nth).chain(&all.sorts[nth].within).flat_map(mentioned));
            }
        }
        let may_be =
            |nth| !in_judgements.contains(nth) && all.sorts[nth].within.is_none() && !all.judgements.is_empty();
        while let Some(more) = contexts.zeroes().find(|nth| {
            may_be(*nth) && (has(nth, "[]") || lines(*nth).flat_map(mentioned).any(|own| contexts.contains(own)))
        }) {
            contexts.insert(more);
        }
        contexts
    }

    fn kind_of(&mut self, text: &SortText, id: SortId, is_context: bool, unparsed: &mut Unparsed) -> Parsed<SortKind> {
        let (line, marks) = (&text.lines[0], || text.lines.iter().flat_map(|line| &line.marks));
        let class = line.forms.text().strip_prefix('<').and_then(|inner| inner.strip_suffix('>'));
        let (kind, heads, allowed_mark): (_, &[_], _) = match (class.filter(|_| text.lines.len() == 1), &text.within) {
            (_, Some(within)) => (self.subset(within)?, &[], ""),
            (Some("integer"), _) => (SortKind::Integer, &[Head::INTEGER], ""),
            (Some("boolean"), _) => (SortKind::Boolean, &[Head::TRUE, Head::FALSE], ""),
            (Some("name"), _) => (SortKind::Name, &[Head::NAME], ""),
            (Some(class), _) if let Some(entry) = class.strip_prefix("map ") => {
                unparsed.defaults.extend(marks().map(|mark| (id, mark.argument.clone())));
                (self.map(id, &line.forms.part(entry))?, &[], "@default")
            }
            _ if is_context => (SortKind::Context(None), &[], ""),
            _ if marks().any(|mark| mark.name.text() == "@each") => (self.signs(text)?, &[], "@each"),
            _ => return Ok(SortKind::Forms),
        };
        self.sorts[id.index()].heads.extend(heads.iter().map(|head| head.index()));
        marks().find(|mark| mark.name.text() != allowed_mark).map_or(Ok(kind), |mark| Err(misplaced(mark)))
    }

    fn sort_called(&self, word: &Passage) -> Parsed<SortId> {
        let name = word.text();
        let missing =
            || word.error(format!("there is no sort `{name}`")).hint(format!("declare it with `{name} ::= …`"));
        self.metavariable(name).map(|(sort, _)| sort).ok_or_else(missing)
    }

    fn subset(&self, within: &Passage) -> Parsed<SortKind> {
        let (base, count) = (self.sort_called(within)?, self.sorts.iter().filter_map(Sort::subset).count() as u32);
        let too_many = || within.error("this passes the limit of 32 sorts with `⊆`").hint("merge some of them");
        Ok(SortKind::Subset { base, bit: Subsets::checked_shl(1, count).ok_or_else(too_many)? })
    }

    fn map(&mut self, id: SortId, entry: &Passage) -> Parsed<SortKind> {
        let [key, sign, value] = &pieces(self, entry)[..] else {
            let error = entry.error("a map needs a key, a sign and a value");
            return Err(error.hint("write `<map l ↦ n>` or `<map x : T>`"));
        };
        let (separator, has_braces) = match sign.place.text() {
            "↦" | "|->" | "→" | "->" => (" ↦ ".to_owned(), true),
            ":" => (":".into(), false),
            other => (format!(" {other} "), false),
        };
        let (key, value) = (self.sort_called(&key.place)?, self.sort_called(&value.place)?);
        let head = self.add_form(Form { sort: id, ..Form::default() });
        Ok(SortKind::Map(MapSort { head, key, value, separator: Name::new(separator), has_braces, default: None }))
    }

    fn signs(&self, text: &SortText) -> Parsed<SortKind> {
        let all: Vec<_> = text.lines.iter().flat_map(|line| alternatives(self, &line.forms)).collect();
        if let Some(long) = all.iter().find(|pieces| pieces.len() > 1) {
            let error = long[0].place.error("each alternative of an `@each` is one sign or word");
            return Err(error.hint("put `|` between them"));
        }
        let signs: Vec<_> = all.iter().flatten().map(|piece| Name::new(piece.place.text())).collect();
        if signs.is_empty() { Err(no_forms(text)) } else { Ok(SortKind::Signs(signs)) }
    }

    /// The base of a subset of a subset is the sort that holds both.
    fn find_base(&mut self, text: &SortText, id: SortId) -> Parsed<()> {
        let (Some(bit), Some(within)) = (self.sort(id).subset(), &text.within) else { return Ok(()) };
        let base = (0..Subsets::BITS).fold(id, |id, _| self.base(id));
        if matches!(self.sort(base).kind, SortKind::Subset { .. } | SortKind::Context(_) | SortKind::Signs(_)) {
            let error = within.error(format!("`{}` has no grammar of its own", within.text()));
            return Err(error.hint("after `⊆`, name the sort that declares the forms"));
        }
        self.sorts[id.index()].kind = SortKind::Subset { base, bit };
        Ok(())
    }

    fn add_alternatives(&mut self, text: &SortText, id: SortId, unparsed: &mut Unparsed) -> Parsed<()> {
        let all: Vec<_> = text.lines.iter().map(|line| alternatives(self, &line.forms)).collect();
        match self.sort(id).kind {
            _ if all.iter().all(Vec::is_empty) => return Err(no_forms(text)),
            SortKind::Subset { .. } | SortKind::Context(_) => {
                unparsed.shapes.push((id, all.iter().flatten().map(|pieces| whole(pieces)).collect()));
            }
            SortKind::Forms => {
                for (line, alternatives) in text.lines.iter().zip(all) {
                    let each = alternatives.iter().map(|pieces| self.alternative(id, pieces));
                    let mut forms = each.collect::<Parsed<Vec<_>>>()?.concat();
                    line.marks.iter().try_for_each(|mark| self.apply_mark(&mut forms, mark))?;
                    forms.into_iter().for_each(|form| _ = self.add_form(form));
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// Returns the forms of one alternative. It has none if it is another sort, a truth value, or only parentheses.
    fn alternative(&mut self, id: SortId, pieces: &[Piece]) -> Parsed<Vec<Form>> {
        let words: Vec<_> = pieces.iter().map(|piece| piece.place.text()).collect();
        let sort = |word| self.metavariable(word).map(|(sort, _)| self.base(sort));
        let included = |word| sort(word).filter(|inner| !matches!(self.sort(*inner).kind, SortKind::Signs(_)));
        let is_dots = |piece: &&Piece| !piece.is_quoted && ["…", "..."].contains(&piece.place.text());
        match words[..] {
            [only] if let Some(inner) = included(only).filter(|_| !pieces[0].is_quoted) => {
                self.sorts[id.index()].includes.grow_and_insert(inner.index());
            }
            ["true"] => self.sorts[id.index()].heads.grow_and_insert(Head::TRUE.index()),
            ["false"] => self.sorts[id.index()].heads.grow_and_insert(Head::FALSE.index()),
            ["(", inner, ")"] if sort(inner) == Some(id) => {}
            ["<", class, ">"] | ["<", class @ "map", _, _, _, ">"] if sort(class).is_none() => {
                let error = whole(pieces).error(format!("`{}` can't stand here", whole(pieces).text()));
                return Err(error.hint("`<integer>`, `<boolean>`, `<name>` and `<map …>` each need a sort to themselves, as in `n ::= <integer>`"));
            }
            _ if let Some(dots) = pieces.iter().find(is_dots) => {
                let error = dots.place.error("a form can't have any number of parts");
                return Err(error.hint("give the list a sort of its own, as in `es ::= e | e, es`"));
            }
            _ => return self.forms_of(id, pieces),
        }
        Ok(Vec::new())
    }

    fn add_judgement(&mut self, text: &JudgementText) -> Parsed<Head> {
        let place = text.form.as_ref().expect("a judgement has its form");
        let (mut pieces, id) = (pieces(self, place), self.add_sort(text.name.text(), true));
        // In `⟨a, σ⟩ →a n`, the second `a` is part of the arrow.
        for nth in 1..pieces.len() {
            let (before, piece) = (&pieces[nth - 1], &pieces[nth]);
            let follows_arrow =
                !piece.follows_space && before.follows_space && before.place.text().ends_with(ARROW_ENDS);
            let is_repeated = pieces[..nth].iter().any(|earlier| earlier.place.text() == piece.place.text());
            pieces[nth].is_quoted |= follows_arrow && is_repeated;
        }
        let form = if pieces.is_empty() { None } else { self.forms_of(id, &pieces)?.pop() };
        let Some(mut form) = form.filter(|form| !form.parts.is_empty() && form.symbols().count() > 1) else {
            let error = text.name.to(place).error("a judgement's form needs a metavariable, and a sign or a word");
            return Err(error.hint("write it like `e → e′`, where `e` is the letter of a sort"));
        };
        if text.final_shape.is_some() {
            form = self.between_configurations(&form).or_else(|| self.with_left_side_named(&form)).unwrap_or(form);
        }
        Ok(self.add_form(form))
    }

    /// Reads `⟨e, σ⟩ → ⟨e′, σ′⟩` as a step between two terms of a new sort, whose one form is `⟨e, σ⟩`.
    fn between_configurations(&mut self, form: &Form) -> Option<Form> {
        let half = Some(form.parts.len() / 2).filter(|half| form.parts.len() == 2 * half && *half > 1)?;
        let side = |items: &[Item], parts: &[Part], first: usize| {
            let renumbered =
                |&item| if let Item::Part(nth) = item { Item::Part(nth.wrapping_sub(first)) } else { item };
            Form { items: items.iter().map(renumbered).collect(), parts: parts.to_vec(), ..form.clone() }
        };
        let (before, after) = form.parts.split_at(half);
        let (configuration, arrow) = (1..form.items.len().div_ceil(2)).rev().find_map(|len| {
            let (left, rest) = form.items.split_at(len);
            let (arrow, right) = rest.split_at(rest.len() - len);
            let is_arrow = arrow.iter().all(|item| !matches!(item, Item::Part(_))) && left.last() != Some(&Item::Space);
            let left = side(left, before, 0);
            (is_arrow && left.reads_same_texts(&side(right, after, half))).then_some((left, arrow))
        })?;
        let sort = self.add_sort(&configuration.text(), true);
        let part = Part { sort, spelling: self.sort(sort).letter, role: Role::Term, binders: Vec::new() };
        self.add_form(Form { sort, ..configuration });
        Some(Form { items: [&[Item::Part(0)], arrow, &[Item::Part(1)]].concat(), parts: vec![part; 2], ..form.clone() })
    }

    /// Reads `⟨S, s⟩ ⇒ γ` as a step between two terms of `γ`, if `⟨S, s⟩` is one of the forms of `γ`.
    fn with_left_side_named(&self, form: &Form) -> Option<Form> {
        let (last, before) = form.parts.split_last()?;
        let sorts = |parts: &[Part]| parts.iter().map(|part| part.sort).collect::<Vec<_>>();
        let mut forms = self.sort(last.sort).each_head().map(|head| self.form(head)).filter(|own| own.items.len() > 1);
        let left = forms.find(|own| form.items.starts_with(&own.items) && sorts(&own.parts) == sorts(before))?;
        let renumbered = |&item| if let Item::Part(_) = item { Item::Part(1) } else { item };
        let items = [Item::Part(0)].into_iter().chain(form.items[left.items.len()..].iter().map(renumbered));
        Some(Form { items: items.collect(), parts: vec![last.clone(); 2], ..form.clone() })
    }

    /// Makes `includes` transitive, and then finds the sort of each sort's variables.
    fn close_inclusions(&mut self) {
        for middle in 0..self.sorts.len() {
            let (includes, heads) = (self.sorts[middle].includes.clone(), self.sorts[middle].heads.clone());
            for sort in self.sorts.iter_mut().filter(|sort| sort.includes.contains(middle)) {
                sort.includes.union_with(&includes);
                sort.heads.union_with(&heads);
            }
        }
        for id in self.sort_ids() {
            let variables = self.sort_ids().find(|inner| self.sort(*inner).is_name() && self.includes(id, *inner));
            self.sorts[id.index()].variables = variables;
        }
        let mut kinds = self.sorts.iter().filter(|sort| sort.has_declared_forms()).filter_map(|sort| sort.variables);
        self.has_namespaces = kinds.next().is_some_and(|first| kinds.any(|other| other != first));
    }
}

/// The text from the first piece to the last, including their quotes.
fn whole(pieces: &[Piece]) -> Passage {
    let with_quotes = |piece: &Piece| {
        let (span, quote) = (piece.place.span, usize::from(piece.is_quoted));
        piece.place.at(Span::new(span.start() - quote, span.end() + quote))
    };
    pieces.iter().map(with_quotes).reduce(|all, piece| all.to(&piece)).expect("an alternative has a piece")
}

fn no_forms(text: &SortText) -> Diagnostic {
    let letter = &text.letters[0];
    letter.error(format!("`{}` has no forms", letter.text())).hint("write them after `::=`, with `|` between them")
}
