//! The commands that print something about a program.

use super::task::{PRINT_LIMIT, Task};
use super::{Exit, Finished, tell, unless_closed};
use crate::kernel::semantics::{Condition, Detail, Outcome, Settings, Style, Verdict};
use crate::kernel::syntax::Diagnostic;
use crate::kernel::text::{Class, Doc, Notation, doc, superscripted};
use crate::render::{self, OutputFormat, Severity, Stage, ending_words, json};
use crate::workbench::judge::{self, Finding};
use crate::workbench::load::Loaded;

const STAR_LIMIT: u64 = 100_000;

impl Task<'_> {
    pub fn run(mut self) -> Finished {
        let (loaded, semantics) = self.load_under(|_| None)?;
        if semantics.style == Style::Proof {
            return self.prove(&loaded);
        }
        let mut run = self.record(&loaded, semantics, Detail::Result, Settings::RUN_LIMIT)?;
        let (steps, last, ending) =
            (run.trace.last(), run.trace.at(u64::MAX).configuration(Notation::default()), run.ending.clone());
        if self.options.format == OutputFormat::Json {
            return self.conclude(run);
        }
        ending.error.clone().map_or(Ok(()), Err)?;
        let ty = ending.ty.as_ref().or(run.ty.as_ref());
        let fields = [
            ("value  ", ending.value.as_ref().map(|value| doc![value, ty.map_or(Doc::EMPTY, |ty| doc![" : ", ty])])),
            ("type   ", ending.ty.clone()),
            ("term   ", last.term.filter(|_| ending.outcome == Outcome::Stuck)),
            ("store  ", last.store.filter(|store| !store.is_empty()).map(Doc::store)),
            ("stack  ", last.stack.map(Doc::stack)),
            (
                "least  ",
                ending.approximant.map(|n| doc![superscripted("F", n), "⊥ is the first iterate that defines this"]),
            ),
        ];
        let is_cut_off = ending.outcome == Outcome::Limit;
        let charset = self.options.charset();
        let brief =
            |doc: Doc| if is_cut_off { Doc::text(doc.line(200, charset).to_string(), Class::Name) } else { doc };
        let lines = fields.into_iter().filter_map(|(name, value)| Some(doc![name, brief(value?)]));
        let output = last.output.iter().flat_map(|output| output.lines.iter()).map(|line| doc!["output ", line]);
        self.print(output.chain(lines).chain([ending_words(&ending, steps).into()]).collect())?;
        Ok(self.leave(run))
    }

    pub fn trace(mut self) -> Finished {
        let (loaded, semantics) = self.load_under(|_| None)?;
        let (from, to) = (self.options.program.from.unwrap_or(0), self.options.program.to.unwrap_or(u64::MAX));
        let stops = self.options.program.by.as_deref().map(|by| loaded.stops(by, semantics)).transpose()?;
        let mut run = self.record(
            &loaded,
            semantics,
            Detail::Full,
            self.options.program.to.unwrap_or(from.saturating_add(PRINT_LIMIT)).max(PRINT_LIMIT),
        )?;
        if from > run.trace.last().min(to) {
            let error = Diagnostic::input(format!(
                "there are no steps from {from}: the last to print is step {}",
                run.trace.last().min(to)
            ));
            return Err(error.hint("lower --from").into());
        }
        let stages = render::stages(&mut run.trace, semantics, from..=to, stops);
        let mut stages: Box<dyn Iterator<Item = Stage>> = match self.names(&loaded, &mut run) {
            Some(names) => Box::new(render::named(stages, names)),
            None => Box::new(stages),
        };
        if self.options.format == OutputFormat::Json {
            let mut write = |stage| json::line(self.out, self.options.charset(), |fields| fields.stage(&stage));
            unless_closed(stages.try_for_each(&mut write))?;
            return self.conclude(run);
        }
        let (format, remark) = (self.format(), (to >= run.trace.last()).then(|| run.remark()));
        unless_closed(format.document(self.out, &mut |out| {
            format.sequence(out, &mut stages)?;
            remark.iter().try_for_each(|remark| format.remark(out, remark))
        }))?;
        run.ending.error.clone().map_or(Ok(()), Err)?;
        Ok(self.leave(run))
    }

    pub fn check(mut self) -> Finished {
        let loaded = self.load()?;
        let ty = loaded.check()?;
        let verdict =
            ty.clone().unwrap_or_else(|| format!("this is a well-formed {} program", loaded.language.title()).into());
        self.answer(vec![verdict], |fields| {
            fields.field("outcome", "done").and_then(|()| fields.doc("type", ty.as_ref()))
        })
    }

    pub fn compile(mut self) -> Finished {
        let loaded = self.load()?;
        let no_code = || {
            Diagnostic::input(format!("{} has no translation to AM code", loaded.language.title()))
                .hint("L2 and WHILE have one")
        };
        let assembly = loaded.compile().ok_or_else(no_code)??;
        if let Err(error) = loaded.check() {
            tell(&error, Some(&self.source), Severity::Warning, self.options);
        }
        let charset = self.options.charset();
        // All of it is printed, however long, since it must read back.
        let whole = || assembly.one_line.print_within(usize::MAX, charset).unwrap_or_default();
        let lines =
            assembly.indented.lines().map(|line| if line == "ε" { "ε".into() } else { Doc::text(line, Class::Name) });
        self.answer(lines.collect(), |fields| fields.field("code", whole()))
    }

    pub fn ast(mut self) -> Finished {
        let ast = self.load()?.program.ast();
        self.answer(vec![ast.clone()], |fields| fields.doc("ast", Some(&ast)))
    }

    pub fn verify(mut self) -> Finished {
        self.reading.semantics.get_or_insert("hoare".into());
        let loaded = self.reading.load(&self.source)?;
        let proof = loaded.language.semantics.iter().find(|semantics| semantics.style == Style::Proof);
        self.warn_of(&proof.map_or_else(|| loaded.notes(), |proof| loaded.notes_under(*proof)));
        self.prove(&loaded)
    }

    pub fn check_steps(mut self) -> Finished {
        let (exit, outcome, line, expected, message) =
            match judge::check(&self.source, &self.reading, self.options.program.max_steps.unwrap_or(STAR_LIMIT))? {
                Finding::Right { message } => (Exit::Done, "done", None, None, message),
                Finding::Wrong { line, expected, message } => (Exit::Wrong, "wrong", Some(line), expected, message),
                Finding::Undecided { line, message } => (Exit::NoAnswer, "limit", Some(line), None, message),
            };
        let written = line.map(|line| {
            doc![
                format!("line {line}: "),
                Doc::text(self.source.slice(self.source.line_span(line - 1)).trim(), Class::Name)
            ]
        });
        self.answer(written.into_iter().chain([message.clone().into()]).collect(), |fields| {
            fields.field("outcome", outcome)?;
            line.map_or(Ok(()), |line| fields.field("line", line))?;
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
        self.answer(lines.chain([conclusion.into()]).collect(), |fields| fields.conditions(&conditions))?;
        Ok(match overall {
            Verdict::Proved => Exit::Done,
            Verdict::Refuted(_) => Exit::Wrong,
            _ => Exit::NoAnswer,
        })
    }
}
