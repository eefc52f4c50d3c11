//! The commands that print something about a program.

use super::console::unless_closed;
use super::task::{PRINT_LIMIT, Task};
use super::{Exit, Finished};
use crate::kernel::semantics::{Condition, Detail, Outcome, Settings, Style, Verdict};
use crate::kernel::syntax::Diagnostic;
use crate::kernel::text::{Class, Doc, Notation, doc, superscripted};
use crate::render::{self, Stage, ending_words, json};
use crate::workbench::judge::{self, Finding};
use crate::workbench::load::{Loaded, languages, program_logic};

/// `check-steps` follows a starred arrow for this many steps, unless the user says otherwise.
const STAR_LIMIT: u64 = 100_000;
/// When a limit stops a run, its values are elided to this width.
const WIDEST_UNFINISHED: usize = 200;

impl Task<'_> {
    pub fn run(mut self) -> Finished {
        let (loaded, semantics) = self.load_under(|_| None)?;
        if semantics.style == Style::Proof {
            return self.prove(&loaded);
        }
        let mut run = self.record(&loaded, semantics, Detail::Result, Settings::RUN_LIMIT)?;
        if self.console.is_json() {
            return self.print_ending(run);
        }
        run.fail_on_error()?;
        let (last, ending) = (run.trace.at(u64::MAX).configuration(Notation::default()), &run.ending);
        let least = |n| doc![superscripted("F", n), "⊥ is the first iterate that defines this"];
        let ty = ending.ty.as_ref().or(run.ty.as_ref());
        let fields = [
            ("value  ", ending.value.as_ref().map(|value| doc![value, ty.map_or(Doc::EMPTY, |ty| doc![" : ", ty])])),
            ("type   ", ending.ty.clone()),
            ("term   ", last.term.filter(|_| ending.outcome == Outcome::Stuck)),
            ("store  ", last.store.filter(|store| !store.is_empty()).map(Doc::store)),
            ("stack  ", last.stack.map(Doc::stack)),
            ("least  ", ending.approximant.map(least)),
        ];
        let charset = self.console.options.charset();
        let shown = |value: Doc| match ending.outcome {
            Outcome::Limit => Doc::text(value.line(WIDEST_UNFINISHED, charset).to_string(), Class::Name),
            _ => value,
        };
        let lines = fields.into_iter().filter_map(|(name, value)| Some(doc![name, shown(value?)]));
        let output = last.output.iter().flat_map(|output| output.lines.iter()).map(|line| doc!["output ", line]);
        self.console.lines(output.chain(lines).chain([ending_words(ending, run.trace.last()).into()]))?;
        Ok(self.finish(run))
    }

    pub fn trace(mut self) -> Finished {
        let (loaded, semantics) = self.load_under(|_| None)?;
        let (from, to) = (self.request.from.unwrap_or(0), self.request.to.unwrap_or(u64::MAX));
        let stops = self.request.by.as_deref().map(|by| loaded.stops(by, semantics)).transpose()?;
        let limit = self.request.to.unwrap_or(from.saturating_add(PRINT_LIMIT)).max(PRINT_LIMIT);
        let mut run = self.record(&loaded, semantics, Detail::Full, limit)?;
        let last = run.trace.last().min(to);
        if from > last {
            let error = Diagnostic::input(format!("there are no steps from {from}: the last to print is step {last}"));
            return Err(error.hint("lower --from").into());
        }
        let stages = render::stages(&mut run.trace, semantics, from..=to, stops);
        let mut stages: Box<dyn Iterator<Item = Stage>> = match self.names(&loaded, &mut run) {
            Some(names) => Box::new(render::named(stages, names)),
            None => Box::new(stages),
        };
        if self.console.is_json() {
            let (charset, out) = (self.charset(), &mut self.console.out);
            unless_closed(stages.try_for_each(|stage| json::line(out, charset, |fields| fields.stage(&stage))))?;
            return self.print_ending(run);
        }
        let remark = (to >= run.trace.last()).then(|| run.remark());
        self.console.document(|format, out| {
            format.sequence(out, &mut stages)?;
            remark.iter().try_for_each(|remark| format.remark(out, remark))
        })?;
        run.fail_on_error()?;
        Ok(self.finish(run))
    }

    pub fn check(self) -> Finished {
        let loaded = self.load()?;
        let ty = loaded.check()?;
        let well_formed = || format!("this is a well-formed {} program", loaded.language.title()).into();
        self.console.answer([ty.clone().unwrap_or_else(well_formed)], |fields| {
            fields.field("outcome", "done").and_then(|()| fields.doc("type", ty.as_ref()))
        })?;
        Ok(Exit::Done)
    }

    pub fn compile(self) -> Finished {
        let loaded = self.load()?;
        let no_code = || {
            Diagnostic::input(format!("{} has no translation to AM code", loaded.language.title()))
                .hint("L2 and WHILE have one")
        };
        let assembly = loaded.compile().ok_or_else(no_code)??;
        self.console.warn(loaded.check().err().as_slice());
        let charset = self.console.options.charset();
        // The code is never elided, because semtui must be able to read it back.
        let whole = || assembly.one_line.print_within(usize::MAX, charset).unwrap_or_default();
        // A line keeps the user's names as they are. Only the sign for empty code is converted to the charset.
        let line = |line| if line == "ε" { "ε".into() } else { Doc::text(line, Class::Name) };
        self.console.answer(assembly.indented.lines().map(line), |fields| fields.field("code", whole()))?;
        Ok(Exit::Done)
    }

    pub fn ast(self) -> Finished {
        let ast = self.load()?.program.ast();
        self.console.answer([ast.clone()], |fields| fields.doc("ast", Some(&ast)))?;
        Ok(Exit::Done)
    }

    pub fn verify(mut self) -> Finished {
        // If the language has to be guessed, it is one that has a program logic.
        let any_logic = languages().find_map(|language| program_logic(&language));
        self.reading.semantics = self.reading.semantics.or(any_logic.map(|logic| logic.name.into()));
        let loaded = self.reading.load(&self.source)?;
        let logic = program_logic(&loaded.language);
        self.console.warn(&logic.map_or_else(|| loaded.notes(), |logic| loaded.notes_under(logic)));
        self.prove(&loaded)
    }

    pub fn check_steps(self) -> Finished {
        let (exit, outcome, line, expected, message) =
            match judge::check(&self.source, &self.reading, self.request.max_steps.unwrap_or(STAR_LIMIT))? {
                Finding::Right { message } => (Exit::Done, "done", None, None, message),
                Finding::Wrong { line, expected, message } => (Exit::Wrong, "wrong", Some(line), expected, message),
                Finding::Undecided { line, message } => (Exit::NoAnswer, "limit", Some(line), None, message),
            };
        let text_of = |line: usize| Doc::text(self.source.slice(self.source.line_span(line - 1)).trim(), Class::Name);
        let written = line.map(|line| doc![format!("line {line}: "), text_of(line)]);
        self.console.answer(written.into_iter().chain([message.clone().into()]), |fields| {
            fields.field("outcome", outcome)?;
            fields.optional("line", line)?;
            fields.doc("expected", expected.as_ref())?;
            fields.message(&message)
        })?;
        Ok(exit)
    }

    fn prove(&mut self, loaded: &Loaded) -> Finished {
        let no_logic = || {
            Diagnostic::input(format!("{} has no Hoare triples", loaded.language.title()))
                .hint("`verify` is for WHILE; `check` gives types")
        };
        let proof = loaded.proof().ok_or_else(no_logic)??;
        let conditions = proof.verify()?;
        let overall = Condition::overall(&conditions);
        let conclusion = format!("{}: {}", overall.name(), overall.conclusion(proof.correctness()));
        let lines = conditions.iter().flat_map(|condition @ Condition { formula, verdict, .. }| {
            let details = [formula.clone()].into_iter().chain(verdict.details().into_iter().map(Doc::from));
            [condition.heading()].into_iter().chain(details.map(|detail| doc!["    ", detail]))
        });
        self.console.answer(lines.chain([conclusion.into()]), |fields| fields.conditions(&conditions))?;
        Ok(match overall {
            Verdict::Proved => Exit::Done,
            Verdict::Refuted(_) => Exit::Wrong,
            _ => Exit::NoAnswer,
        })
    }
}
