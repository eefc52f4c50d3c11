//! The actions that move through a run, or from one run to another.

use std::rc::Rc;

use super::Done;
use crate::data::{Name, identifier};
use crate::semantics::Style;
use crate::sequence::Written;
use crate::syntax::Source;
use crate::text::{Charset, Class, Doc, Mark, Notation, bare, doc, grouped};
use crate::trace::{Direction, Search, Target};
use crate::tui::app::App;
use crate::tui::keys::Action;
use crate::tui::panes::Reveal;
use crate::tui::session::Run;

impl App {
    pub(super) fn running(&mut self) -> Done<&mut Run> {
        self.run().ok_or("there is nothing to step until the error is mended; e opens an editor".into())
    }

    /// The run, with whatever belonged to the step that is being left put back.
    pub(super) fn moving(&mut self) -> Done<&mut Run> {
        (self.scroll, self.reveal) = (0, self.reveal.and(Some(Reveal::Nothing)));
        self.running()
    }

    pub(super) fn both_sides(&mut self) -> Done<&mut Run> {
        Some(self.running()?)
            .filter(|run| run.sides.len() == 2)
            .ok_or("there is only one side; S opens a second".into())
    }

    /// In predict mode, one press reveals one thing.
    pub fn advance(&mut self, count: u64) {
        let is_over = self.run().is_none_or(|run| run.is_at_end());
        match self.reveal.and_then(Reveal::next).filter(|_| count == 1 && !is_over) {
            Some(more) => self.reveal = Some(more),
            None => self.moving().into_iter().for_each(|run| run.go_to(run.position().saturating_add(count))),
        }
    }

    pub(super) fn retreat(&mut self, count: u64) -> Done {
        let was_revealed = count == 1 && self.reveal.is_some_and(|reveal| reveal != Reveal::Nothing);
        self.moving().map(|run| run.go_to(run.position().saturating_sub(if was_revealed { 0 } else { count })))
    }

    pub(super) fn set_speed(&mut self, steps_per_second: f64) {
        self.steps_per_second = steps_per_second.clamp(0.125, 128.0);
        self.say(format!("p plays {} steps a second", self.steps_per_second));
    }

    pub(super) fn pass_subterm(&mut self, direction: Direction, out: bool) -> Done {
        let run = self.moving()?;
        let side = run.side();
        match Search::for_scope(&mut side.trace, side.step, direction, out) {
            Some(search) => run.search(search, None),
            None => run.go_to(run.position().saturating_sub(1)),
        }
        Ok(())
    }

    pub(super) fn seek(&mut self, direction: Direction, target: Target, failure: &str) -> Done {
        let run = self.moving()?;
        let side = run.side();
        let search = Search::new(&mut side.trace, side.step, direction, target);
        let (when, other_way) = if direction == Direction::Forward { ("after", "back") } else { ("before", "forward") };
        run.search(search, Some(format!("{failure} {when} this step; try going {other_way}")));
        Ok(())
    }

    pub(super) fn look_for(&mut self, action: Action, argument: &str) -> Done {
        let (notation, run) = (self.notation, self.running()?);
        let (source, side) = (run.loaded.source.clone(), run.side());
        let (direction, argument, target, failure) = match action {
            Action::Rule(direction) => {
                let here = side
                    .trace
                    .at(side.step)
                    .view(notation)
                    .rule
                    .map(|instance| instance.rule)
                    .filter(|_| argument.is_empty());
                let unknown = "name a rule of this semantics; `:rule ` and Tab lists them";
                let rule =
                    here.or_else(|| side.semantics.rules().find(|rule| rule.is_called(argument))).ok_or(unknown)?;
                let is_congruence = side
                    .semantics
                    .arrow()
                    .is_some_and(|arrow| rule.premises.iter().any(|premise| premise.contains(arrow)));
                (
                    direction,
                    rule.name,
                    if is_congruence { Target::Congruence(rule) } else { Target::Rule(rule) },
                    format!("{} is not used", rule.name),
                )
            }
            Action::Change(direction) => {
                let is_known =
                    |name: &Name| source.text().contains(argument) || side.trace.at(u64::MAX).value_of(*name).is_some();
                let name = identifier(argument)
                    .filter(is_known)
                    .ok_or("the program has no such location or variable; `:change ` and Tab lists them")?;
                (direction, argument, Target::Change(name), format!("`{name}` does not change"))
            }
            Action::Find(direction) => (
                direction,
                argument,
                Target::Text(argument.into(), notation),
                format!("`{argument}` does not appear anew"),
            ),
            _ => return Ok(()),
        };
        self.last_search = Some((action, argument.into()));
        self.seek(direction, target, &failure)
    }

    pub(super) fn toggle_breakpoint(&mut self, line: Option<usize>) -> Done {
        let line = line.or_else(|| self.current_line()).ok_or("no line is at work here; give its number, as in 12B")?;
        let session = self.session.as_mut().ok_or("open a program first")?;
        let count = session.document.source.line_count();
        if line >= count {
            return Err(format!("choose a line from 1 to {count}"));
        }
        let is_set = !session.breakpoints.remove(&line) && session.breakpoints.insert(line);
        self.say(if is_set {
            format!("a breakpoint is on line {}; c goes on to it, and C back", line + 1)
        } else {
            "the breakpoint is cleared".into()
        });
        Ok(())
    }

    pub(super) fn continue_to_breakpoint(&mut self, direction: Direction) -> Done {
        let session = self
            .session
            .as_ref()
            .filter(|session| !session.breakpoints.is_empty())
            .ok_or("there is no breakpoint; B sets one on this line, and 12B on line 12")?;
        let lines = session.breakpoints.iter().map(|line| session.document.source.line_span(*line)).collect();
        self.seek(direction, Target::Lines(lines), "no breakpoint is reached")
    }

    pub(super) fn toggle_bookmark(&mut self) -> Done {
        let side = self.running()?.side();
        let (step, is_set) = (side.step, !side.bookmarks.remove(&side.step) && side.bookmarks.insert(side.step));
        self.say(if is_set {
            format!("step {} is bookmarked; [ and ] go between bookmarks", grouped(step))
        } else {
            "the bookmark is cleared".into()
        });
        Ok(())
    }

    pub(super) fn go_to_bookmark(&mut self, direction: Direction) -> Done {
        let run = self.moving()?;
        let side = run.side();
        let found = if direction == Direction::Forward {
            side.bookmarks.range(side.step + 1..).next()
        } else {
            side.bookmarks.range(..side.step).next_back()
        };
        let step = *found.ok_or("there is no bookmark that way; m sets one")?;
        run.go_to(step);
        Ok(())
    }

    /// By name, by number, or else the next that the program has.
    pub(super) fn choose_semantics(&mut self, argument: &str) -> Done {
        _ = self.moving();
        let session = self.session.as_mut().ok_or("open a program first")?;
        let language = session
            .run
            .as_ref()
            .map(|run| run.loaded.language)
            .or(session.document.reading.language)
            .ok_or("mend the error first")?;
        let current = session.run.as_mut().map(|run| run.side().semantics.name.to_owned()).or(session
            .document
            .reading
            .semantics
            .clone());
        let (all, position) = (
            language.semantics,
            language.semantics.iter().position(|semantics| Some(semantics.name) == current.as_deref()).unwrap_or(0),
        );
        let chosen = match argument.parse::<usize>() {
            _ if argument.is_empty() => {
                let mut others = (1..all.len()).map(|ahead| &all[(position + ahead) % all.len()]);
                others
                    .find(|semantics| session.switch(semantics).is_ok())
                    .ok_or(format!("{} has no other semantics for this program", language.title()))?
            }
            nth => {
                let chosen = nth
                    .ok()
                    .and_then(|nth| all.get(nth.wrapping_sub(1)))
                    .map_or_else(|| language.semantics_called(argument), Ok)?;
                session.switch(chosen).map(|()| chosen).map_err(|error| error.summary())?
            }
        };
        let name =
            |name| if name == chosen.name { doc![" ", name, " "].marked(Mark::Focus) } else { doc![" ", name, " "] };
        let strip: Doc = all.iter().map(|semantics| name(semantics.name)).collect();
        let described = doc![&strip, " ", Doc::faint(chosen.summary)];
        let fits = described
            .whole_line(usize::from(self.frame.size.width).saturating_sub(2), self.preferences.charset)
            .is_some();
        self.status = Some(if fits { described } else { strip });
        Ok(())
    }

    pub(super) fn put_beside(&mut self, argument: &str) -> Done {
        let run = self.running()?;
        let language = run.loaded.language;
        let name = match argument {
            "" if run.sides.len() == 2 => None,
            "" => Some(run.side().semantics.partner.ok_or("this language has only one semantics")?),
            name => Some(name),
        };
        let semantics = name.map(|name| language.semantics_called(name)).transpose()?;
        self.session.as_mut().map_or(Ok(()), |session| session.set_beside(semantics)).map_err(|error| error.summary())
    }

    pub(super) fn judge(&mut self, answer: &str) -> Done {
        let run = self.running()?;
        let (language, side) = (run.loaded.language, run.side());
        let mut machine = dyn_clone::clone_box(side.trace.at(side.step));
        let verdict = if let Style::Sequence(_) = side.semantics.style {
            let written = Written::read(language, side.semantics, &Rc::new(Source::new("", answer)))
                .map_err(|error| error.summary())?;
            written.take_step(&mut machine).map_err(|mistake| mistake.fault)
        } else {
            // These configurations have no syntax, so it is their spelling that is compared.
            machine.step().map_err(|_| "there is no step to take here")?;
            let forms =
                [false, true].map(|name_states| machine.configuration(Notation { name_states, ..Notation::default() }));
            let mut forms =
                forms.into_iter().flat_map(|configuration| configuration.term.into_iter().chain([configuration.whole]));
            forms
                .any(|form| bare(&form.print(Charset::Unicode)) == bare(answer))
                .then_some(())
                .ok_or("that is not what comes next".to_owned())
        };
        self.status = Some(match verdict {
            Ok(()) => {
                self.moving().map(|run| run.go_to(run.position() + 1))?;
                Doc::Word("✓ right", Class::Good)
            }
            Err(fault) => doc![Doc::Word("✗ not quite: ", Class::Bad), fault, "; A tries again, and → shows it"],
        });
        Ok(())
    }
}
