//! The manual page. The commands have no pages of their own, so this page describes them too.

use std::io;

use clap::CommandFactory;
use clap_mangen::Man;
use clap_mangen::roff::{Roff, bold, italic, roman};

use super::arguments::Arguments;

pub fn page() -> io::Result<Vec<u8>> {
    let (man, mut page) = (Man::new(Arguments::command()), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_description_section(&mut page)?;
    commands().to_writer(&mut page)?;
    man.render_options_section(&mut page)?;
    man.render_extra_section(&mut page)?;
    man.render_version_section(&mut page)?;
    Ok(page)
}

fn commands() -> Roff {
    let mut roff = Roff::new();
    roff.control("SH", ["COMMANDS"]);
    for command in Arguments::command().get_subcommands() {
        let operands =
            command.get_positionals().map(|operand| italic(format!(" {}", operand.get_id().as_str().to_uppercase())));
        roff.control("TP", []).text([bold(command.get_name())].into_iter().chain(operands).collect::<Vec<_>>());
        roff.text([roman(command.get_about().map(ToString::to_string).unwrap_or_default())]);
    }
    roff
}
