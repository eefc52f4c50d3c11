//! The actions that choose a semantics, or two.

use super::{Done, Stepper};
use crate::kernel::semantics::Semantics;
use crate::kernel::text::{Doc, Mark, doc};
use crate::tui::state::{Run, Session};
use crate::workbench::load::{Lookup, language_called, rule_files};

/// The space on either side of a message.
const MARGINS: u16 = 2;

impl Stepper {
    pub(super) fn both_sides(&mut self) -> Done<&mut Run> {
        Some(self.running()?).filter(|run| run.is_paired()).ok_or("there is only one side; S opens a second".into())
    }

    /// By name, by number, or else the next that the program has.
    pub(super) fn choose_semantics(&mut self, argument: &str) -> Done {
        self.state.display.leave_step();
        let session = self.state.workspace.session().ok_or("open a program first")?;
        let (language, current) = match &mut session.run {
            Some(run) => (Some(run.loaded().language.clone()), Some(run.side().semantics.name)),
            None => (session.document.reading.language.clone(), session.document.reading.semantics.as_deref()),
        };
        let language = language.ok_or("mend the error first")?;
        let all = &*language.semantics;
        let chosen = if argument.is_empty() {
            let position = all.iter().position(|semantics| Some(semantics.name) == current).unwrap_or(0);
            let mut others = all.iter().cycle().skip(position).take(all.len()).skip(1);
            let suits =
                |session: &Session, semantics| session.run.as_ref().is_none_or(|run| run.loaded().suits(semantics));
            let next = others.find(|semantics| suits(session, **semantics) && session.switch(**semantics).is_ok());
            *next.ok_or(format!("{} has no other semantics for this program", language.title()))?
        } else {
            let numbered = (1..).zip(all).find(|(number, _)| argument.parse::<usize>() == Ok(*number));
            let chosen =
                numbered.map_or_else(|| language.semantics_called(argument), |(_, semantics)| Ok(*semantics))?;
            session.switch(chosen).map(|()| chosen).map_err(|error| error.summary())?
        };
        let name = |name| doc![" ", name, " "].marked(if name == chosen.name { Mark::Focus } else { Mark::None });
        let is_listed = |own: &&Semantics| {
            own.name == chosen.name || session.run.as_ref().is_none_or(|run| run.loaded().suits(**own))
        };
        let strip: Doc = all.iter().filter(is_listed).map(|semantics| name(semantics.name)).collect();
        let described = doc![&strip, " ", Doc::faint(chosen.summary)];
        let width = self.map.screen.width.saturating_sub(MARGINS).into();
        let fits = described.whole_line(width, self.state.display.preferences.charset).is_some();
        self.state.dialog.status = Some(if fits { described } else { strip });
        Ok(())
    }

    pub(super) fn put_beside(&mut self, argument: &str) -> Done {
        if rule_files::has_extension(argument) {
            let session = self.state.workspace.session().ok_or("open a program first")?;
            return language_called(argument, &Lookup::in_working_folder())
                .and_then(|rival| session.set_rival(&rival))
                .map_err(|error| error.summary());
        }
        let run = self.running()?;
        let name = match argument {
            "" if run.is_paired() => None,
            "" => Some(
                run.loaded()
                    .partner(run.sides[run.active].semantics)
                    .ok_or("this program has only one semantics")?
                    .name,
            ),
            name => Some(name),
        };
        let semantics = name.map(|name| run.loaded().language.semantics_called(name)).transpose()?;
        self.state
            .workspace
            .session()
            .map_or(Ok(()), |session| session.set_beside(semantics))
            .map_err(|error| error.summary())
    }
}
