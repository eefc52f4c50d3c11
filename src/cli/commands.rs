//! The commands that print something about a program.

use std::io::{self, Write};
use std::rc::Rc;

use super::arguments::Options;
use super::{Exit, Finished, tell, unless_closed};
use crate::export::{self, Format, Kind, Severity, Stage, ending_words, json};
use crate::figure::Selection;
use crate::judge::{self, Finding};
use crate::load::{Document, Loaded, Reading};
use crate::naming::{Names, Reach};
use crate::semantics::{Condition, Detail, Ending, Outcome, Semantics, Settings, Style, Typing, Verdict};
use crate::syntax::{self, Diagnostic, Parsed, Source};
use crate::text::{Charset, Class, Doc, Notation, counted, doc, superscripted};
use crate::trace::Trace;

const PRINT_LIMIT: u64 = 10_000;
const STAR_LIMIT: u64 = 100_000;

pub struct Task<'a> {
    pub(super) source: Rc<Source>,
    reading: Reading,
    pub(super) options: &'a Options,
    pub(super) out: &'a mut dyn Write,
}

/// A run that has been recorded to its end or its limit.
struct Recorded {
    language: &'static str,
    semantics: Semantics,
    ty: Option<Doc>,
    trace: Trace,
    ending: Ending,
    /// Where it got stuck, if it did and that is to be shown. Finding a remedy takes trial runs.
    stuck: Option<Diagnostic>,
}

impl<'a> Task<'a> {
    pub fn new(Document { source, mut reading, .. }: Document, options: &'a Options, out: &'a mut dyn Write) -> Self {
        reading.settings.max_steps = options.program.max_steps.or(Some(Settings::RUN_LIMIT));
        Task { source, reading, options, out }
    }

    pub fn run(mut self) -> Finished {
        let (loaded, semantics) = self.load_under(|_| None)?;
        if semantics.style == Style::Proof {
            return self.prove(&loaded);
        }
        let mut run = self.record(&loaded, semantics, Detail::Result, Settings::RUN_LIMIT)?;
        let (steps, last, ending) =
            (run.trace.last(), run.trace.at(u64::MAX).configuration(Notation::default()), run.ending.clone());
        if self.options.format == Kind::Json {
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
        let stages = export::stages(&mut run.trace, semantics, from..=to);
        let mut stages: Box<dyn Iterator<Item = Stage>> = match self.names(&loaded, &mut run.trace) {
            Some(names) => Box::new(export::named(stages, names)),
            None => Box::new(stages),
        };
        if self.options.format == Kind::Json {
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

    pub fn derive(mut self) -> Finished {
        let (loaded, semantics) =
            self.load_under(|loaded| Some(loaded.language.derives).filter(|usual| loaded.admits(usual).is_ok()))?;
        // A sequence has a derivation for each step, and none for the whole.
        let one_step =
            semantics.arrow().map(|_| self.options.program.step.or(self.options.program.to).unwrap_or(1).max(1));
        let mut run = self.record(
            &loaded,
            semantics,
            Detail::Full,
            one_step.unwrap_or(self.options.program.to.unwrap_or(0).max(PRINT_LIMIT)),
        )?;
        let (is_json, last) = (self.options.format == Kind::Json, run.trace.last());
        let at = one_step.map_or(self.options.program.to.unwrap_or(last).min(last), |step| step - 1);
        let is_finished = at >= last;
        if is_finished && one_step.is_some() && run.ending.outcome == Outcome::Done {
            let error = Diagnostic::input(format!(
                "there is no step {} to derive: the run has {}",
                at + 1,
                counted(last, "step")
            ));
            return Err(error.hint("choose one with --step").into());
        }
        if is_finished && (one_step.is_some() || matches!(run.ending.outcome, Outcome::Limit | Outcome::Error)) {
            return if is_json { self.conclude(run) } else { self.conclude_in_words(run) };
        }
        let names = self.names(&loaded, &mut run.trace).unwrap_or_else(|| {
            Names::new(&Rc::default(), if is_json { Reach::Nothing } else { Reach::States }, self.charset(), &[])
        });
        let derivation = &run.trace.at(at).view().derivation.expect("every step has a derivation").map(names.putter());
        let reached = run.trace.at(at).configuration(Notation::default());
        if is_json {
            let finish = json::Finish { ending: &run.ending, last: reached, ty: None, steps: at, source: &self.source };
            let has_failed = is_finished && run.ending.outcome != Outcome::Done;
            let more = |fields: &mut json::Object| {
                fields.names(&export::definitions(&names))?;
                if has_failed { fields.ending(&finish) } else { Ok(()) }
            };
            let (charset, root) = (self.options.charset(), derivation.whole());
            unless_closed(if self.options.flat {
                // A name is given when it is printed, and the root's line comes first.
                if self.options.names {
                    json::flat_tree(&mut io::sink(), charset, root.clone(), |_| Ok(()))?;
                }
                json::flat_tree(self.out, charset, root, more)
            } else {
                json::line(self.out, charset, |fields| fields.tree(root).and_then(|()| more(fields)))
            })?;
        } else {
            let output =
                reached.output.map(|output| output.lines).filter(|lines| !lines.is_empty() && one_step.is_none());
            let output = output.map(|lines| Doc::list(lines, ", ".into()).print(Charset::Unicode));
            let ending = (is_finished && !run.ending.message.is_empty()).then(|| run.remark());
            let remark: Vec<_> =
                output.map(|output| format!("the output is {output}")).into_iter().chain(ending).collect();
            let (format, selection) = (self.format(), Selection::whole(derivation));
            unless_closed(format.document(self.out, &mut |out| {
                export::derivation(&*format, out, &selection, &names)?;
                remark.iter().try_for_each(|remark| format.remark(out, remark))
            }))?;
        }
        Ok(if is_finished { self.leave(run) } else { Exit::Done })
    }

    pub fn compile(mut self) -> Finished {
        let loaded = self.load()?;
        let no_code = || {
            Diagnostic::input(format!("{} has no translation to AM code", loaded.language.title()))
                .hint("L2 and WHILE have one")
        };
        loaded.admits("am")?;
        let assembly = loaded.program.compile().ok_or_else(no_code)??;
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
        loaded.admits("hoare")?;
        let conditions = loaded.program.verify().ok_or_else(no_logic)??;
        let overall = Condition::overall(&conditions);
        let conclusion = format!("{}: {}", overall.name(), overall.conclusion(loaded.program.correctness()));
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

    fn load(&self) -> Parsed<Loaded> {
        let loaded = self.reading.load(&self.source)?;
        self.warn_of(&loaded.notes());
        Ok(loaded)
    }

    /// With the semantics that was asked for, or else the `usual` one, or else the default.
    pub(super) fn load_under(&self, usual: impl Fn(&Loaded) -> Option<&'static str>) -> Parsed<(Loaded, Semantics)> {
        let loaded = self.reading.load(&self.source)?;
        let semantics = loaded.semantics(self.reading.semantics.as_deref().or(usual(&loaded)));
        self.warn_of(&semantics.as_ref().map_or_else(|_| loaded.notes(), |semantics| loaded.notes_under(*semantics)));
        Ok((loaded, semantics?))
    }

    fn warn_of(&self, notes: &[Diagnostic]) {
        notes.iter().for_each(|note| tell(note, Some(&self.source), Severity::Warning, self.options));
    }

    /// The program's type, if it has one. An ill-typed program may be refused.
    pub(super) fn vet(&self, loaded: &Loaded, semantics: Semantics) -> Parsed<Option<Doc>> {
        Ok(match (loaded.language.typing, semantics.runs_the_program()) {
            (Typing::Ignores, _) | (_, false) => None,
            (Typing::Refuses, _) if !self.options.program.unchecked => {
                loaded.check().map_err(|error| error.hint("--unchecked runs it anyway"))?
            }
            _ => loaded.check().unwrap_or_else(|error| {
                tell(&error, Some(&self.source), Severity::Warning, self.options);
                None
            }),
        })
    }

    fn record(&self, loaded: &Loaded, semantics: Semantics, detail: Detail, limit: u64) -> Parsed<Recorded> {
        let (mut trace, ty) = (loaded.trace(semantics, detail)?, self.vet(loaded, semantics)?);
        let ending = trace.finish(self.options.program.max_steps.unwrap_or(limit)).clone();
        let made = trace.at(u64::MAX).turning().map_or(0, |turning| turning.made);
        if made < loaded.settings.choices.len() && ending.error.is_none() && ending.outcome != Outcome::Limit {
            let message =
                format!("--choose has more ways than the run has choices: it made {}", counted(made as u64, "choice"));
            self.warn_of(&[Diagnostic::new(syntax::Kind::Note, None, message)
                .hint("`semtui explore` gives the list for each ending")]);
        }
        // The tree is all that was asked for, so it is no failure that there is no solver.
        let refuted = loaded.unproved(semantics, &ending)?.filter(|unproved| unproved.outcome == Outcome::Refuted);
        let ending = refuted.unwrap_or(ending);
        let stuck = if self.options.format == Kind::Json { None } else { loaded.stuck_at(&ending) };
        Ok(Recorded { language: loaded.language.name, semantics, ty, trace, ending, stuck })
    }

    /// Shows where the run got stuck, if it did, under what has been printed.
    fn leave(&mut self, run: Recorded) -> Exit {
        if let Some(stuck) = run.stuck {
            // If this fails, so will the last flush.
            _ = self.out.flush();
            tell(&stuck, Some(&self.source), Severity::Error, self.options);
        }
        // The process is about to end, and freeing a long run piece by piece would only delay that.
        std::mem::forget(run.trace);
        run.ending.outcome.into()
    }

    /// Writes `run`'s JSON object.
    fn conclude(&mut self, mut run: Recorded) -> Finished {
        run.ending.error.clone().map_or(Ok(()), Err)?;
        let (last, steps) = (run.trace.at(u64::MAX).configuration(Notation::default()), run.trace.last());
        let finish = json::Finish { ending: &run.ending, last, ty: run.ty.as_ref(), steps, source: &self.source };
        unless_closed(json::line(self.out, self.options.charset(), |fields| {
            fields.field("language", run.language)?;
            fields.field("semantics", run.semantics.name)?;
            fields.ending(&finish)
        }))?;
        Ok(self.leave(run))
    }

    fn conclude_in_words(&mut self, run: Recorded) -> Finished {
        run.ending.error.clone().map_or(Ok(()), Err)?;
        self.print(vec![run.remark().into()])?;
        Ok(self.leave(run))
    }

    fn answer(&mut self, lines: Vec<Doc>, fields: impl FnOnce(&mut json::Object) -> io::Result<()>) -> Finished {
        if self.options.format == Kind::Json {
            unless_closed(json::line(self.out, self.options.charset(), fields))?
        } else {
            self.print(lines)?
        }
        Ok(Exit::Done)
    }

    pub(super) fn print(&mut self, lines: Vec<Doc>) -> io::Result<()> {
        let format = self.format();
        unless_closed(format.document(self.out, &mut |out| format.lines(out, &mut lines.iter().cloned())))
    }

    fn names(&self, loaded: &Loaded, trace: &mut Trace) -> Option<Names> {
        let glossary = self.options.names.then(|| Rc::new(loaded.glossary().surveying(trace.at(0))))?;
        Some(Names::new(&glossary, Reach::Everything, self.charset(), &[]))
    }

    fn charset(&self) -> Charset {
        self.options.format.charset(self.options.charset())
    }

    fn format(&self) -> Box<dyn Format> {
        self.options.format.format(self.options.charset(), self.options.standalone)
    }
}

impl Recorded {
    fn remark(&self) -> String {
        let words = ending_words(&self.ending, self.trace.last());
        self.ending.value.iter().chain(&self.ending.ty).fold(words, |words, result| format!("{words}: `{result}`"))
    }
}
