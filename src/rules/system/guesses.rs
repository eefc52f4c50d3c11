//! A rule file does not say which forms are functions, loops, types or stores. The screens need to know, so these
//! methods guess it from the grammar and the rules.

use super::{Judgement, Rule, System};
use crate::kernel::data::Name;
use crate::rules::syntax::{Head, Pattern, Role, SortId, Term};

impl System {
    /// A function binds a name, and has its body as its only subterm.
    pub fn is_function(&self, term: &Term) -> bool {
        let (grammar, form) = (&self.grammar, self.grammar.form(term.head()));
        let terms = form.parts.iter().filter(|part| part.role == Role::Term && grammar.includes(part.sort, form.sort));
        form.binds() && terms.count() == 1 && !self.is_type(form.sort)
    }

    /// Returns the function and its argument, if the term consists of just those.
    pub fn as_application<'a>(&self, term: &'a Term) -> Option<(&'a Term, &'a Term)> {
        let [function, argument] = term.parts() else { return None };
        (self.is_function(function) && !self.grammar.form(term.head()).binds()).then_some((function, argument))
    }

    /// Returns the variable of a form like `let`, and the function outside its scope that gives it its value.
    pub fn as_definition<'a>(&self, term: &'a Term) -> Option<(Name, &'a Term)> {
        let mut unbound = self.grammar.parts_of(term).filter(|(_, part)| part.binders.is_empty());
        self.bound_variable(term).zip(unbound.find(|(own, _)| self.is_function(own)).map(|(value, _)| value))
    }

    /// The first variable that the term's own form binds.
    pub fn bound_variable(&self, term: &Term) -> Option<Name> {
        let (binder, _) = self.grammar.parts_of(term).find(|(_, part)| matches!(part.role, Role::Binder(_)))?;
        Some(binder.word()?.name)
    }

    /// Whether the rule builds the term that it is about again, as the rule for `while` does.
    pub fn repeats_subject(&self, rule: &Rule) -> bool {
        let Some((first, within)) = self.judgement(rule.judgement).subject.split_first() else { return false };
        let input = rule.inputs.iter().find(|(position, _)| *position == usize::from(*first));
        matches!(input.and_then(|(_, input)| input.at(within)), Some(Pattern::Form { alias: Some(_), .. }))
    }

    pub fn is_loop(&self, term: &Term) -> bool {
        self.loops.contains(term.head().index())
    }

    pub fn is_type(&self, sort: SortId) -> bool {
        self.types()
            .is_some_and(|types| types.outputs(&self.grammar.form(types.head).parts).any(|own| own.sort == sort))
    }

    /// A configuration holds a map. Unlike a closure, it never occurs inside another term of its sort.
    pub fn is_configuration(&self, head: Head) -> bool {
        let (grammar, form) = (&self.grammar, self.grammar.form(head));
        let has_map = form.parts.iter().any(|part| grammar.sort(part.sort).map().is_some());
        has_map && !grammar.reachable(form.parts.iter().map(|part| part.sort)).contains(form.sort.index())
    }

    /// Yields the parts of a goal, with the parts of each configuration in place of that configuration.
    pub fn outer_parts<'a>(&self, goal: &'a Term) -> impl DoubleEndedIterator<Item = &'a Term> {
        let opened = |part: &'a Term| self.is_configuration(part.head()).then(|| part.parts());
        goal.parts().iter().flat_map(move |part| opened(part).unwrap_or(std::slice::from_ref(part)))
    }

    /// The heads of the maps in the judgement's `start` line.
    pub fn start_maps(&self, judgement: &Judgement) -> impl Iterator<Item = Head> {
        let patterns = judgement.start.iter().flat_map(|start| start.goal.pattern.descendants());
        patterns.filter_map(Pattern::head).filter(|head| self.grammar.map_sort(*head).is_some())
    }

    /// A map is a store, and not an environment, if the judgement has one of its sort among its outputs.
    pub fn is_store(&self, judgement: &Judgement, map: Head) -> bool {
        let grammar = &self.grammar;
        let holds_map = |head| grammar.form(head).parts.iter().any(|part| grammar.sort(part.sort).has(map));
        let outputs = judgement.outputs(&grammar.form(judgement.head).parts);
        let mut heads = outputs.flat_map(|part| grammar.sort(grammar.base(part.sort)).each_head());
        heads.any(|head| head == map || (self.is_configuration(head) && holds_map(head)))
    }
}
