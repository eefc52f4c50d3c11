//! What the machines and the printers of one program share.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use smallvec::smallvec;

use crate::kernel::data::Name;
use crate::kernel::syntax::Span;
use crate::kernel::text::Doc;
use crate::rules::engine::{Bench, Bindings, Manner, Search, Serials, Slots};
use crate::rules::grammar::{Head, Item, Role, SortId};
use crate::rules::pattern::Pattern;
use crate::rules::print::Printer;
use crate::rules::system::System;
use crate::rules::term::{Origin, Term};

pub struct Script {
    pub system: Rc<System>,
    /// How many goals a search may take within one step.
    pub fuel: u64,
    /// The maps that the program came with.
    pub maps: Vec<Term>,
    spans: Vec<Span>,
    names: FxHashMap<Origin, Name>,
    /// The forms that a rule makes again.
    loops: FixedBitSet,
}

impl Script {
    pub fn new(
        system: &Rc<System>,
        fuel: u64,
        maps: Vec<Term>,
        spans: Vec<Span>,
        names: FxHashMap<Origin, Name>,
    ) -> Script {
        let looping = system.rules.iter().filter(|rule| rule.loops(&system.judgements[rule.judgement]));
        let heads = looping.filter_map(|rule| rule.conclusion.at(&system.judgements[rule.judgement].subject)?.head());
        let is_open = |head: &Head| system.grammar.form(*head).subsets == 0 && !system.grammar.form(*head).binds();
        Script {
            system: system.clone(),
            fuel,
            maps,
            spans,
            names,
            loops: heads.filter(is_open).map(Head::index).collect(),
        }
    }

    pub fn printer(self: &Rc<Self>) -> Printer {
        Printer::new(self)
    }

    pub fn span(&self, origin: Origin) -> Option<Span> {
        self.spans.get((origin.0 as usize).checked_sub(1)?).copied()
    }

    pub fn function_name(&self, origin: Origin) -> Option<Name> {
        self.names.get(&origin).copied()
    }

    /// Whether its only term is a body, in which it binds a name.
    pub fn is_function(&self, head: Head) -> bool {
        let (grammar, form) = (&self.system.grammar, self.system.grammar.form(head));
        let terms = form.parts.iter().filter(|part| part.role == Role::Term && grammar.includes(part.sort, form.sort));
        form.binds() && terms.count() == 1 && !self.is_type(form.sort)
    }

    /// The function and its argument, if the term consists of just those.
    pub fn as_application<'a>(&self, term: &'a Term) -> Option<(&'a Term, &'a Term)> {
        let [function, argument] = term.parts() else { return None };
        (self.is_function(function.head()) && !self.system.grammar.form(term.head()).binds())
            .then_some((function, argument))
    }

    /// The variable of a form like `let`, and the term outside its scope that gives it its value.
    pub fn as_definition<'a>(&self, term: &'a Term) -> Option<(Name, &'a Term)> {
        let mut parts = self.system.grammar.form(term.head()).parts.iter().zip(term.parts());
        let (_, value) = parts.find(|(part, own)| part.binders.is_empty() && self.is_function(own.head()))?;
        Some((self.bound_variable(term)?, value))
    }

    /// The first variable that the term's own form binds.
    pub fn bound_variable(&self, term: &Term) -> Option<Name> {
        let mut parts = self.system.grammar.form(term.head()).parts.iter().zip(term.parts());
        Some(parts.find(|(part, _)| matches!(part.role, Role::Binder(_)))?.1.word()?.name)
    }

    /// Whether a rule that substitutes in this term makes a call. A form like `let` only binds a variable, and a
    /// function whose body is a function still waits for its last argument.
    pub fn may_be_call(&self, term: &Term) -> bool {
        let is_curried = |function: &Term| {
            // A function that substitution has put there is not part of how this one was written.
            let is_written_in = |part: &Term| {
                let spans = self.span(function.origin()).zip(self.span(part.origin()));
                spans.is_none_or(|(outer, inner)| outer.contains(inner.start()))
            };
            function.parts().iter().any(|part| self.is_function(part.head()) && is_written_in(part))
        };
        !self.system.grammar.form(term.head()).binds()
            && self.as_application(term).is_none_or(|(function, _)| !is_curried(function))
    }

    pub fn is_loop(&self, head: Head) -> bool {
        self.loops.contains(head.index())
    }

    pub fn is_type(&self, sort: SortId) -> bool {
        self.system.types().map(|nth| &self.system.judgements[nth]).is_some_and(|types| {
            types.results(&self.system.grammar.form(types.head).parts).any(|part| part.sort == sort)
        })
    }

    /// Whether it is a configuration, and not a term that has a map in it: no term of its sort is part of another.
    pub fn is_configuration(&self, head: Head) -> bool {
        let (grammar, form) = (&self.system.grammar, self.system.grammar.form(head));
        let maps = form.parts.iter().any(|part| grammar.sort(part.sort).map().is_some());
        maps && !grammar.reach(form.parts.iter().map(|part| part.sort)).contains(form.sort.index())
    }

    /// Those of a judgement, with a configuration's own parts in its place.
    pub fn outer_parts<'a>(&self, goal: &'a Term) -> impl DoubleEndedIterator<Item = &'a Term> {
        goal.parts()
            .iter()
            .flat_map(|part| if self.is_configuration(part.head()) { part.parts() } else { std::slice::from_ref(part) })
    }

    /// The sorts of the maps that a judgement starts with, each with whether it gives one too.
    pub fn maps_of(&self, judgement: usize) -> Vec<(Head, bool)> {
        let (grammar, judgement) = (&self.system.grammar, &self.system.judgements[judgement]);
        let given =
            judgement.start.iter().flat_map(|start| start.scheme.pattern.descendants()).filter_map(|own| own.head());
        let gives = |head: Head| {
            let results = judgement
                .results(&grammar.form(judgement.head).parts)
                .map(|part| grammar.sort(grammar.base(part.sort)));
            results.flat_map(|sort| sort.each_head()).any(|own| {
                own == head
                    || (self.is_configuration(own)
                        && grammar.form(own).parts.iter().any(|part| grammar.sort(part.sort).has(head)))
            })
        };
        given.filter(|head| grammar.map_sort(*head).is_some()).map(|head| (head, gives(head))).collect()
    }

    /// What stands between a step's two configurations.
    pub fn arrow(&self, judgement: usize) -> &'static str {
        arrow(&self.system, judgement)
    }

    /// The first goal of a judgement, with this for the program, and the program's own maps for the empty ones.
    /// `None` if the program is of another sort, or leaves a metavariable of the `start` line without a value.
    pub fn goal(&self, judgement: usize, subject: &Term, serials: &mut Serials) -> Option<Term> {
        let (grammar, start) = (&self.system.grammar, self.system.judgements[judgement].start.as_ref()?);
        let (mut slots, mut pattern): (Slots, _) =
            (smallvec![Term::Unset; start.scheme.slots], start.scheme.pattern.clone());
        slots[start.program.slot] = grammar.holds(start.program.sort, subject).then(|| subject.clone())?;
        let mut maps: Vec<_> = self.maps.iter().collect();
        pattern.each_mut(&mut |own| {
            if let Some(position) = maps.iter().position(|map| own.head() == Some(map.head())) {
                *own = Pattern::Literal(maps.remove(position).clone());
            }
        });
        let bench = &mut Bench {
            grammar,
            slots: &mut slots,
            bindings: &mut Bindings::default(),
            serials,
            origin: Origin::default(),
        };
        bench.known(&pattern)
    }

    /// One that is made at once, and keeps no proofs.
    pub fn search(&self, judgement: usize, goal: Term, bindings: Bindings) -> Search {
        let manner = Manner { keeps_proofs: false, folds_asides: true, fuel: self.fuel };
        Search::new(&self.system, judgement, goal, bindings, Serials::default(), manner)
    }

    /// `None` if it has no type that is quickly found.
    pub fn type_of(self: &Rc<Self>, subject: &Term) -> Option<Doc> {
        const FUEL: u64 = 5_000;
        let (types, manner) = (self.system.types()?, Manner { keeps_proofs: false, folds_asides: false, fuel: FUEL });
        let goal = self.goal(types, subject, &mut Serials::default())?;
        let answer = Search::new(&self.system, types, goal, Bindings::default(), Serials::default(), manner)
            .answers(&self.system, 1)
            .0
            .pop()?;
        let ty = self.system.judgements[types].results(answer.conclusion.parts()).next()?;
        Some(self.printer().knowing(&answer.bindings).lettering([ty]).plain(ty).doc())
    }

    /// The term, with a name for each unknown that is left in it. A configuration outlives the search that made it.
    pub fn closed(self: &Rc<Self>, term: &Term, bindings: &Bindings) -> Term {
        if !term.has_unknown() {
            return term.clone();
        }
        let (grammar, printer) = (&self.system.grammar, self.printer().knowing(bindings).lettering([term]));
        let mut bindings = bindings.clone();
        for number in bindings.unknowns(term) {
            bindings.settle(number, Term::Name(Origin::default(), grammar.word(Name::new(printer.unknown(number)))));
        }
        bindings.resolve(grammar, term)
    }
}

pub fn arrow(system: &System, judgement: usize) -> &'static str {
    let between = system
        .grammar
        .form(system.judgements[judgement].head)
        .symbols()
        .skip_while(|item| *item != Item::Part(0))
        .skip(1);
    let signs: String =
        between.map_while(|item| if let Item::Keyword(sign) = item { Some(sign.as_str()) } else { None }).collect();
    Name::new(signs).as_str()
}
