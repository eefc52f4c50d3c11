//! The conventions of one course: its names and explanations for rules, and its variations of syntax.

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

use super::{
    Branching, Configuration, Derivation, DerivationTree, Ending, Interfaces, Machine, Probe, Rule, RuleRef, Step,
    View, Watch,
};
use crate::kernel::text::{Bodies, Notation};

/// The default course follows the notes.
#[derive(Clone, Default)]
pub struct Course {
    pub bodies: Bodies,
    /// Whether `{ … }` is a comment.
    pub has_brace_comments: bool,
    /// The key is the name of a language.
    pub wordings: HashMap<&'static str, Rc<Wording>>,
}

/// In both maps, the key is the name that the notes give to a rule.
#[derive(Clone, Default)]
pub struct Wording {
    pub names: HashMap<String, String>,
    pub sentences: HashMap<String, String>,
}

impl Course {
    /// Drops the variations of syntax. The built-in examples need this, because they use the syntax of the notes.
    pub fn with_default_syntax(&self) -> Course {
        Course { wordings: self.wordings.clone(), ..Course::default() }
    }

    pub fn wording(&self, language: &str) -> Rc<Wording> {
        self.wordings.get(language).cloned().unwrap_or_default()
    }
}

impl Wording {
    pub fn name<'a>(&'a self, rule: &'a Rule) -> &'a str {
        self.names.get(&*rule.name).map_or(&rule.name, String::as_str)
    }

    pub fn rule(&self, rule: RuleRef) -> RuleRef {
        let explanation = self.sentences.get(&*rule.name).map_or(rule.explanation.clone(), |own| own.clone().into());
        Cow::Owned(Rule { name: self.name(&rule).to_owned().into(), explanation, ..rule.into_owned() })
    }

    /// Wraps a machine, so that every rule that it reports has this wording.
    pub fn machine(self: Rc<Self>, inner: Box<dyn Machine>) -> Box<dyn Machine> {
        if self.names.is_empty() && self.sentences.is_empty() {
            inner
        } else {
            Box::new(Reworded { inner, wording: self })
        }
    }

    fn tree(self: &Rc<Self>, tree: DerivationTree) -> DerivationTree {
        let wording = self.clone();
        let premises = tree.premises.map(move |_, premise| wording.tree(premise));
        DerivationTree { rule: tree.rule.map(|rule| self.rule(rule)), premises, ..tree }
    }

    fn ending(&self, ending: Ending) -> Box<Ending> {
        Box::new(Ending { rule: ending.rule.map(|rule| self.rule(rule)), ..ending })
    }
}

#[derive(Clone)]
struct Reworded {
    inner: Box<dyn Machine>,
    wording: Rc<Wording>,
}

impl Machine for Reworded {
    fn step(&mut self) -> Step {
        self.inner.step().map_err(|ending| self.wording.ending(*ending))
    }

    fn run(&mut self, count: u64, watch: Watch) -> (u64, Option<Box<Ending>>) {
        let (taken, ending) = self.inner.run(count, watch);
        (taken, ending.map(|ending| self.wording.ending(*ending)))
    }

    fn probe(&self) -> Probe {
        let probe = self.inner.probe();
        Probe { rule: probe.rule.map(|rule| self.wording.rule(rule)), ..probe }
    }

    fn view(&self) -> View {
        let (mut view, for_context, for_tree) = (self.inner.view(), self.wording.clone(), self.wording.clone());
        view.rule.iter_mut().for_each(|instance| instance.rule = self.wording.rule(instance.rule.clone()));
        let derivation = view.derivation.map(|Derivation { depth, below }| Derivation {
            depth,
            below: Rc::new(move |height| for_tree.tree(below(height))),
        });
        View { context: view.context.map(move |_, rule| for_context.rule(rule)), derivation, ..view }
    }

    fn configuration(&self, notation: Notation) -> Configuration {
        self.inner.configuration(notation)
    }

    fn interfaces(&self) -> Interfaces<'_> {
        self.inner.interfaces()
    }

    fn branching_mut(&mut self) -> Option<&mut dyn Branching> {
        self.inner.branching_mut()
    }
}
