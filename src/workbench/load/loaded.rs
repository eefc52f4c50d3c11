//! A program that has been read: the semantics that it can run under, and its runs.

use std::rc::Rc;

use super::{courses, is_machine, owner, program_logic, wording};
use crate::kernel::explore::{Exploration, Limits};
use crate::kernel::naming::{Glossary, Survey};
use crate::kernel::semantics::{
    Assembly, Chooser, Construct, Detail, Ending, Language, Machine, Outcome, Program, Provable, RuleRef, Semantics,
    Settings, Style,
};
use crate::kernel::syntax::{Diagnostic, Parsed, Source, Span, tokens};
use crate::kernel::text::alternatives;
use crate::kernel::trace::{Stops, Trace};

#[derive(Clone)]
pub struct Loaded {
    pub language: Language,
    pub source: Rc<Source>,
    pub program: Rc<dyn Program>,
    pub settings: Settings,
    pub(super) was_guessed: bool,
    /// The semantics that the user named.
    pub(super) asked_semantics: Option<String>,
}

impl Loaded {
    /// Reads the text in this language. Unlike [`super::Reading::load`], it adds no advice to an error.
    pub fn read(language: &Language, source: &Rc<Source>, settings: &Settings) -> Parsed<Loaded> {
        let program = language.read(source, settings)?.into();
        let (language, source, settings) = (language.clone(), source.clone(), settings.clone());
        Ok(Loaded { language, source, program, settings, was_guessed: false, asked_semantics: None })
    }

    /// Chooses the names for a run of this semantics from `start`. No name is a word of the program or of its rules.
    ///
    /// Semantics that compute the same thing take their names from one run, so that `s` changes no name.
    pub fn glossary(&self, semantics: Semantics, start: &dyn Machine) -> Glossary {
        let is_model = |other: &Semantics| other.agrees_with(semantics) && matches!(other.style, Style::Sequence(_));
        let model = self.language.semantics.iter().copied().find(|other| is_model(other) && self.suits(*other));
        let model = model.filter(|model| model.name != semantics.name);
        let of_model = model.and_then(|model| Some((model, Survey::of(&self.start(model, Detail::Full).ok()?))));
        let survey = Survey::of(start);
        let (surveyed, shared) = of_model.as_ref().map_or((semantics, &survey), |(model, survey)| (*model, survey));
        let may_be_shown = |other: Semantics, rule: &RuleRef| {
            // A rule that only carries a step into a subterm is shown in derivations, but the survey does not list it.
            let is_unused = shared.rules_used.as_ref().is_some_and(|used| !used.contains(&*rule.name));
            !(other.name == surveyed.name && is_unused && rule.premises.is_empty())
        };
        let shown_rules =
            |other: Semantics| self.rules(other).into_iter().filter(move |rule| may_be_shown(other, rule));
        let rules: Vec<_> = self.language.semantics.iter().copied().flat_map(shown_rules).collect();
        let given = self.settings.start.iter().map(|(name, _)| name.as_str());
        let reserved: Vec<&str> = rules.iter().flat_map(|rule| rule.words()).chain(given).collect();
        let words = tokens(self.source.text()).map(|token| token.text).chain(reserved);
        Glossary::avoiding(words).sharing(shared).completed(&survey)
    }

    /// If `name` is `None`, this returns the first semantics that has all of the program's constructs.
    pub fn semantics(&self, name: Option<&str>) -> Parsed<Semantics> {
        let all = &self.language.semantics;
        let default = all.iter().find(|semantics| self.first_lacked(semantics).is_none()).unwrap_or(&all[0]);
        name.map_or(Ok(*default), |name| self.language.semantics_called(name).map_err(Diagnostic::input))
    }

    /// Returns the semantics that the user named, or else the default for this program.
    pub fn chosen_semantics(&self) -> Parsed<Semantics> {
        self.semantics(self.asked_semantics.as_deref())
    }

    /// Finds the first construct of the program that the semantics has no rules for.
    pub(super) fn first_lacked(&self, semantics: &Semantics) -> Option<(Construct, Span)> {
        semantics.first_lacked(&self.program.report().constructs)
    }

    /// The error names a construct that the semantics lacks, and the semantics that have it.
    pub fn admits(&self, semantics: Semantics) -> Parsed<()> {
        let Some((construct, span)) = self.first_lacked(&semantics) else { return Ok(()) };
        let others = self.language.semantics.iter().filter(|other| !other.lacks.contains(&construct));
        let quoted = |other: &Semantics| format!("`{}`", other.name);
        let also_lacked: Option<Vec<_>> = others.clone().map(|other| self.first_lacked(other)).collect();
        let hint = if let Some([(Construct(second), _), ..]) = also_lacked.as_deref() {
            let (names, title) = (alternatives(others.map(quoted)), self.language.title());
            format!(
                "only {names} would have it, but {title} has no semantics with {second} too; take one of the two out"
            )
        } else {
            format!("choose {} with -s", alternatives(others.filter(|other| self.suits(**other)).map(quoted)))
        };
        let error = Diagnostic::syntax(span, format!("`{}` has no {}", semantics.name, construct.0));
        Err(error.label(format!("not part of `{}`", semantics.name)).hint(hint))
    }

    /// Translates the program to AM code. Returns `None` if its language has no translation.
    pub fn compile(&self) -> Option<Parsed<Assembly>> {
        let runs_code = |semantics: &&Semantics| is_machine(&owner(&self.language, **semantics).0);
        let admitted = self.language.semantics.iter().find(runs_code).map_or(Ok(()), |machine| self.admits(*machine));
        admitted.map_or_else(|error| Some(Err(error)), |()| self.program.compile())
    }

    /// Returns `None` if the language has no program logic. The error names a construct that the logic lacks.
    pub fn proof(&self) -> Option<Parsed<&dyn Provable>> {
        let (logic, proof) = (program_logic(&self.language)?, self.program.proof()?);
        Some(self.admits(logic).map(|()| proof))
    }

    /// Whether the semantics has all of the program's constructs, and does not just repeat an earlier semantics.
    pub fn suits(&self, semantics: Semantics) -> bool {
        let is_used = |construct| self.program.report().constructs.iter().any(|(used, _)| *used == construct);
        self.first_lacked(&semantics).is_none() && semantics.differs_only_in.is_none_or(is_used)
    }

    /// Returns the semantics that is most useful to show beside this one.
    pub fn partner(&self, semantics: Semantics) -> Option<Semantics> {
        let mut others =
            self.language.semantics.iter().filter(|other| other.name != semantics.name && self.suits(**other));
        others.clone().find(|other| Some(other.name) == semantics.partner).or_else(|| others.next()).copied()
    }

    /// The exploration starts at `from_step`, or else where the given choices run out.
    pub fn explore(&self, semantics: Semantics, from_step: Option<u64>, limits: Limits) -> Parsed<Exploration> {
        if !semantics.runs_the_program() {
            let message = format!("`{}` does not run the program, so there is nothing to explore", semantics.name);
            return Err(Diagnostic::input(message).hint(format!("use -s {}", self.semantics(None)?.name)));
        }
        Ok(Exploration::new(self.machine(semantics, Detail::Result)?, &self.settings.choices, from_step, limits))
    }

    pub fn trace(&self, semantics: Semantics, detail: Detail) -> Parsed<Trace> {
        let mut short_loops = self.program.report().short_loops.clone();
        if !short_loops.is_empty() {
            let other_course = courses::for_long_bodies();
            short_loops.iter_mut().for_each(|short| short.advice += &other_course);
        }
        Ok(Trace::new(self.start(semantics, detail)?, short_loops))
    }

    /// Starts a machine that follows the choices that were given.
    pub fn start(&self, semantics: Semantics, detail: Detail) -> Parsed<Chooser> {
        Ok(Chooser::new(self.machine(semantics, detail)?, &self.settings.choices, detail))
    }

    /// Starts a machine that describes its rules in the course's words.
    fn machine(&self, semantics: Semantics, detail: Detail) -> Parsed<Box<dyn Machine>> {
        self.admits(semantics)?;
        let wording = wording(&self.settings.course, &self.language, semantics);
        Ok(wording.machine(semantics.start(&*self.program, detail)?))
    }

    /// Returns the rules in the course's words.
    pub fn rules(&self, semantics: Semantics) -> Vec<RuleRef> {
        let wording = wording(&self.settings.course, &self.language, semantics);
        self.language.rules(semantics).map(|rule| wording.rule(rule)).collect()
    }

    /// Reads the stops that `--by` asks for.
    pub fn stops(&self, by: &str, semantics: Semantics) -> Parsed<Stops> {
        Stops::read(by, semantics, &self.rules(semantics))
    }

    /// The text as its grammar read it.
    pub fn parsed_text(&self) -> Rc<str> {
        let source = self.settings.uncommented(&self.source);
        crate::kernel::syntax::Override::apply(&self.program.report().overrides, source.text()).into()
    }

    /// Returns the real ending of a finished proof tree if a condition does not hold. This waits for the solver.
    pub fn unproved(&self, semantics: Semantics, ending: &Ending) -> Parsed<Option<Ending>> {
        if ending.outcome != Outcome::Done || semantics.style != Style::Proof {
            return Ok(None);
        }
        let conditions = self.program.proof().map(Provable::verify).transpose()?.unwrap_or_default();
        Ok(Ending::unproved(&conditions).map(|unproved| *unproved))
    }
}
