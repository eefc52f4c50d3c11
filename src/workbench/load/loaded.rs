//! A program that has been read, and the runs and notes that it gives.

use std::rc::Rc;

use super::advice::{self, Trial};
use super::{Fitting, Reading, courses, owner, wording};
use crate::kernel::explore::{Exploration, Limits};
use crate::kernel::naming::{Glossary, Survey};
use crate::kernel::semantics::{
    Assembly, Chooser, Detail, Ending, Language, Machine, Outcome, Program, Provable, RuleRef, Semantics, Settings,
    Style,
};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Parsed, Source, tokens};
use crate::kernel::text::Doc;
use crate::kernel::trace::{Stops, Trace};

#[derive(Clone)]
pub struct Loaded {
    pub language: Language,
    pub source: Rc<Source>,
    pub program: Rc<dyn Program>,
    pub settings: Settings,
    pub(super) was_guessed: bool,
    /// Whether the user named a semantics.
    pub(super) was_told_how: bool,
}

impl Loaded {
    /// The names for a run of this semantics from `start`. They are spelt like no word of the program or its rules.
    ///
    /// Semantics that compute the same thing take their names from one run, so that `s` changes no name.
    pub fn glossary(&self, semantics: Semantics, start: &dyn Machine) -> Glossary {
        let is_model = |other: &Semantics| other.agrees_with(semantics) && matches!(other.style, Style::Sequence(_));
        let model = self.language.semantics.iter().copied().find(|other| is_model(other) && self.suits(*other));
        let model = model.filter(|model| model.name != semantics.name);
        let of_model = model.and_then(|model| Some((model, Survey::of(&self.start(model, Detail::Full).ok()?))));
        let own = Survey::of(start);
        let (surveyed, shared) = of_model.as_ref().map_or((semantics, &own), |(model, survey)| (*model, survey));
        let may_be_shown = |own: Semantics, rule: &RuleRef| {
            // A rule that only carries a step into a subterm is shown in derivations, but the survey does not list it.
            let is_unused = shared.rules_used.as_ref().is_some_and(|used| !used.contains(&*rule.name));
            !(own.name == surveyed.name && is_unused && rule.premises.is_empty())
        };
        let of_semantics =
            |own: &Semantics| self.rules(*own).into_iter().filter(|rule| may_be_shown(*own, rule)).collect();
        let rules: Vec<Vec<_>> = self.language.semantics.iter().map(of_semantics).collect();
        let given = self.settings.start.iter().map(|(name, _)| name.as_str());
        let ours: Vec<&str> = rules.iter().flatten().flat_map(|rule| rule.words()).chain(given).collect();
        Glossary::avoiding(tokens(self.source.text()).map(|token| token.text).chain(ours))
            .sharing(shared)
            .completed(&own)
    }

    /// If `name` is `None`, the first that has all the program's constructs.
    pub fn semantics(&self, name: Option<&str>) -> Parsed<Semantics> {
        name.map_or(Ok(self.fitting().usual()), |name| self.language.semantics_called(name).map_err(Diagnostic::input))
    }

    /// The error names the semantics that have what this one lacks.
    pub fn admits(&self, semantics: Semantics) -> Parsed<()> {
        self.fitting().admits(semantics)
    }

    /// Translates the program to AM code. Returns `None` if its language has no translation.
    pub fn compile(&self) -> Option<Parsed<Assembly>> {
        let runs_code = |own: &&Semantics| !owner(&self.language, **own).0.is(&self.language);
        let admitted = self.language.semantics.iter().find(runs_code).map_or(Ok(()), |machine| self.admits(*machine));
        admitted.map_or_else(|error| Some(Err(error)), |()| self.program.compile())
    }

    /// Returns `None` if the language has no program logic. The error names a construct that the logic lacks.
    pub fn proof(&self) -> Option<Parsed<&dyn Provable>> {
        let logic = self.language.semantics.iter().find(|own| own.style == Style::Proof)?;
        let proof = self.program.proof()?;
        Some(self.admits(*logic).map(|()| proof))
    }

    /// Whether it has all the program's constructs, and differs from the others in one of them.
    pub fn suits(&self, semantics: Semantics) -> bool {
        self.fitting().suits(&semantics)
    }

    /// The one that it is most instructive to set beside this.
    pub fn partner(&self, semantics: Semantics) -> Option<Semantics> {
        let mut others =
            self.language.semantics.iter().filter(|other| other.name != semantics.name && self.suits(**other));
        others.clone().find(|other| Some(other.name) == semantics.partner).or_else(|| others.next()).copied()
    }

    /// It starts from that step, or else where the choices that were given run out.
    pub fn explore(&self, semantics: Semantics, from_step: Option<u64>, limits: Limits) -> Parsed<Exploration> {
        if !semantics.runs_the_program() {
            let error = Diagnostic::input(format!(
                "`{}` does not run the program, so there is nothing to explore",
                semantics.name
            ));
            return Err(error.hint(format!("use -s {}", self.semantics(None)?.name)));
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

    /// A machine that follows the choices that were given.
    pub fn start(&self, semantics: Semantics, detail: Detail) -> Parsed<Chooser> {
        Ok(Chooser::new(self.machine(semantics, detail)?, &self.settings.choices, detail))
    }

    /// One that tells of its rules in the course's words.
    fn machine(&self, semantics: Semantics, detail: Detail) -> Parsed<Box<dyn Machine>> {
        self.admits(semantics)?;
        let wording = wording(&self.settings.course, &self.language, semantics);
        Ok(wording.machine(semantics.start(&*self.program, detail)?))
    }

    /// In the course's words.
    pub fn rules(&self, semantics: Semantics) -> Vec<RuleRef> {
        let wording = wording(&self.settings.course, &self.language, semantics);
        self.language.rules(semantics).map(|rule| wording.rule(rule)).collect()
    }

    /// The stops that `--by` asks for.
    pub fn stops(&self, by: &str, semantics: Semantics) -> Parsed<Stops> {
        Stops::read(by, semantics, &self.rules(semantics))
    }

    /// The text as its grammar read it.
    pub fn stand_in(&self) -> Rc<str> {
        self.program.report().stand_in.clone().unwrap_or_else(|| self.settings.uncommented(&self.source).text().clone())
    }

    pub fn check(&self) -> Parsed<Option<Doc>> {
        // Whoever writes a whole configuration knows which language it is in.
        let advise = if self.program.report().is_configuration { Trial::mend } else { Trial::advise };
        self.program.check().map_err(|error| advise(self.trial(), error))
    }

    /// The truer ending of a proof whose tree is built, if not all its conditions hold. It waits for the solver.
    pub fn unproved(&self, semantics: Semantics, ending: &Ending) -> Parsed<Option<Ending>> {
        if ending.outcome != Outcome::Done || semantics.style != Style::Proof {
            return Ok(None);
        }
        let conditions = self.program.proof().map(Provable::verify).transpose()?.unwrap_or_default();
        Ok(Ending::unproved(&conditions).map(|unproved| *unproved))
    }

    /// The error for a way that its choice lacks, if the run soon comes to one.
    pub fn lost_way(&self, reading: &Reading) -> Option<Diagnostic> {
        let start = self.start(self.semantics(reading.semantics.as_deref()).ok()?, Detail::Result).ok()?;
        advice::trial_run(start)?.error.filter(|error| error.kind == DiagnosticKind::Input)
    }

    /// Where a run got stuck, if it did.
    pub fn stuck_at(&self, ending: &Ending) -> Option<Diagnostic> {
        advice::stuck(ending).map(|stuck| self.trial().mend(stuck))
    }

    pub fn notes(&self) -> Vec<Diagnostic> {
        let guess = || {
            Diagnostic::new(DiagnosticKind::Note, None, format!("read as {}", self.language.title()))
                .hint("--lang chooses another language")
        };
        let lost =
            advice::lost_in_comment(&self.source, &self.language).filter(|_| self.language.definition().is_none());
        self.was_guessed.then(guess).into_iter().chain(self.program.report().notes.clone()).chain(lost).collect()
    }

    /// Those that bear on what this semantics does.
    pub fn notes_under(&self, semantics: Semantics) -> Vec<Diagnostic> {
        let notes = self
            .notes()
            .into_iter()
            .filter(|note| note.kind != DiagnosticKind::RunNote || semantics.runs_the_program());
        let instead = (!self.was_told_how).then(|| self.fitting().instead(semantics));
        instead.into_iter().flatten().chain(notes).collect()
    }

    fn fitting(&self) -> Fitting<'_> {
        Fitting::new(&self.language, &*self.program)
    }

    fn trial(&self) -> Trial<'_> {
        Trial { language: &self.language, source: &self.source, settings: &self.settings }
    }
}
