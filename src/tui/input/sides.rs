//! The actions that choose a semantics, or two.

use super::{ActionResult, Stepper};
use crate::kernel::semantics::Semantics;
use crate::kernel::text::{Doc, Mark, doc};
use crate::tui::state::{Run, Session};
use crate::workbench::load::{Lookup, language_called, rule_files};

/// The space on either side of a message.
const MARGINS: u16 = 2;

impl Stepper {
    pub(super) fn both_sides(&mut self) -> ActionResult<&mut Run> {
        Some(self.shown_run()?).filter(|run| run.is_paired()).ok_or("there is only one side; S opens a second".into())
    }

    /// Switches to the semantics with this name or number. With no argument, it takes the next one that suits.
    pub(super) fn choose_semantics(&mut self, argument: &str) -> ActionResult {
        self.state.display.leave_step();
        let (width, charset) = (self.map.screen.width.saturating_sub(MARGINS), self.state.display.preferences.charset);
        let session = self.session()?;
        let suits = |session: &Session, semantics| session.run.as_ref().is_none_or(|run| run.loaded().suits(semantics));
        let (language, current) = match &session.run {
            Some(run) => (Some(run.loaded().language.clone()), Some(run.semantics().name)),
            None => (session.document.reading.language.clone(), session.document.reading.semantics.as_deref()),
        };
        let language = language.ok_or("mend the error first")?;
        let all = &*language.semantics;
        let chosen = if argument.is_empty() {
            let position = all.iter().position(|semantics| Some(semantics.name) == current).unwrap_or(0);
            let mut others = all.iter().cycle().skip(position).take(all.len()).skip(1);
            let next = others.find(|semantics| suits(session, **semantics) && session.switch(**semantics).is_ok());
            *next.ok_or(format!("{} has no other semantics for this program", language.title()))?
        } else {
            let numbered = (1..).zip(all).find(|(number, _)| argument.parse::<usize>() == Ok(*number));
            let chosen =
                numbered.map_or_else(|| language.semantics_called(argument), |(_, semantics)| Ok(*semantics))?;
            session.switch(chosen).map(|()| chosen)?
        };
        let name = |name| doc![" ", name, " "].marked(if name == chosen.name { Mark::Focus } else { Mark::None });
        let is_listed = |own: &&Semantics| own.name == chosen.name || suits(session, **own);
        let strip: Doc = all.iter().filter(is_listed).map(|semantics| name(semantics.name)).collect();
        let described = doc![&strip, " ", Doc::faint(chosen.summary)];
        let fits = described.whole_line(width.into(), charset).is_some();
        self.state.dialog.status = Some(if fits { described } else { strip });
        Ok(())
    }

    pub(super) fn put_beside(&mut self, argument: &str) -> ActionResult {
        if rule_files::has_extension(argument) {
            let session = self.session()?;
            let language = language_called(argument, &Lookup::in_working_folder())?;
            return Ok(session.set_beside(Some(&language), None)?);
        }
        let run = self.shown_run()?;
        let name = match argument {
            "" if run.is_paired() => None,
            "" => Some(run.loaded().partner(run.semantics()).ok_or("this program has only one semantics")?.name),
            name => Some(name),
        };
        Ok(self.session()?.set_beside(None, name)?)
    }
}
