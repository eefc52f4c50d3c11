//! Completion scripts. Every option may stand anywhere on the line.
//!
//! clap's own scripts for zsh and fish get confused when either a file or a command may come first. So this file writes
//! those two, from the same table of options.

use std::collections::BTreeSet;

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command, CommandFactory, ValueHint};
use clap_complete::Shell;

use super::arguments::Arguments;
use crate::workbench::examples::gallery;
use crate::workbench::load::{courses, languages};

/// What may follow an option or a command.
enum Value {
    None,
    Any,
    File,
    OneOf(Vec<String>),
}

pub fn script(shell: Shell) -> Vec<u8> {
    let mut command = Arguments::command();
    command.build();
    match shell {
        Shell::Zsh => zsh(&command).into(),
        Shell::Fish => fish(&command).into(),
        _ => {
            let mut script = Vec::new();
            let with_words = |command: Command| command.mut_args(with_words_for);
            let mut command = with_words(Arguments::command()).mut_subcommands(with_words);
            clap_complete::generate(shell, &mut command, "semtui", &mut script);
            script
        }
    }
}

fn zsh(command: &Command) -> String {
    let action = |value| match value {
        Value::None | Value::Any => " ".to_owned(),
        Value::File => "_files".into(),
        Value::OneOf(words) => format!("({})", words.join(" ")),
    };
    let options = options(command).flat_map(|option| {
        let help = help(option).replace('[', "\\[").replace(']', "\\]");
        let (separator, operand) = match value_of(option) {
            Value::None => (["", ""], String::new()),
            value => (["+", "="], format!(":value:{}", action(value))),
        };
        let spellings =
            [option.get_short().map(|short| format!("-{short}")), option.get_long().map(|long| format!("--{long}"))];
        let names = spellings.into_iter().zip(separator);
        let each = names.filter_map(move |(name, separator)| Some(format!("*{}{separator}[{help}]{operand}", name?)));
        each.map(|specification| format!("    {} \\\n", quoted(&specification)))
    });
    let commands = command
        .get_subcommands()
        .map(|subcommand| format!("    {}\n", quoted(&format!("{}:{}", subcommand.get_name(), about(subcommand)))));
    let operands = command.get_subcommands().map(|subcommand| {
        let completer = match operand_of(subcommand) {
            Value::OneOf(words) => format!("compadd {}", words.join(" ")),
            value => action(value),
        };
        format!("        {}) {completer} ;;\n", subcommand.get_name())
    });
    include_str!("../../assets/completions/semtui.zsh")
        .replace("@COMMANDS@\n", &commands.collect::<String>())
        .replace("@OPTIONS@\n", &options.collect::<String>())
        .replace("@OPERANDS@\n", &operands.collect::<String>())
}

fn fish(command: &Command) -> String {
    let names: Vec<_> = command.get_subcommands().map(Command::get_name).collect();
    let options = options(command).map(|option| {
        let short = option.get_short().map(|short| format!(" -s {short}"));
        let long = option.get_long().map(|long| format!(" -l {long}"));
        let value = match value_of(option) {
            Value::None => String::new(),
            Value::Any => " -x".into(),
            Value::File => " -r".into(),
            Value::OneOf(words) => format!(" -x -a {}", quoted(&words.join(" "))),
        };
        format!("{}{}{value} -d {}", short.unwrap_or_default(), long.unwrap_or_default(), quoted(&help(option)))
    });
    let has_none = quoted(&format!("not __fish_seen_subcommand_from {}", names.join(" ")));
    let commands = command
        .get_subcommands()
        .map(|subcommand| format!(" -n {has_none} -a {} -d {}", subcommand.get_name(), quoted(&about(subcommand))));
    let operands = command.get_subcommands().filter_map(|subcommand| {
        let words = match operand_of(subcommand) {
            Value::File => return None,
            Value::OneOf(words) => words.join(" "),
            Value::None | Value::Any => String::new(),
        };
        Some(format!(" -n '__fish_seen_subcommand_from {}' -f -a {}", subcommand.get_name(), quoted(&words)))
    });
    options.chain(commands).chain(operands).map(|rest| format!("complete -c semtui{rest}\n")).collect()
}

fn options(command: &Command) -> impl Iterator<Item = &Arg> {
    command.get_arguments().filter(|option| !option.is_positional())
}

fn operand_of(command: &Command) -> Value {
    command.get_positionals().next().map_or(Value::None, value_of)
}

/// Adds the words to complete. The real parser must not have them, because these options take other words too, or give
/// better errors by themselves.
fn with_words_for(argument: Arg) -> Arg {
    let words: BTreeSet<&'static str> = match argument.get_id().as_str() {
        "lang" | "language" => languages().map(|language| language.name).collect(),
        "semantics" | "with" => {
            languages().flat_map(|language| language.semantics.into_owned()).map(|semantics| semantics.name).collect()
        }
        "course" => courses::BUNDLED.iter().map(|(name, _)| *name).collect(),
        "example" => gallery().map(|example| example.name).collect(),
        _ => return argument,
    };
    argument.value_parser(PossibleValuesParser::new(words))
}

fn value_of(argument: &Arg) -> Value {
    let argument = with_words_for(argument.clone());
    let words: Vec<String> = argument.get_possible_values().iter().map(|value| value.get_name().into()).collect();
    match argument.get_value_hint() {
        _ if !argument.get_action().takes_values() => Value::None,
        ValueHint::FilePath | ValueHint::CommandName => Value::File,
        _ if words.is_empty() => Value::Any,
        _ => Value::OneOf(words),
    }
}

fn help(option: &Arg) -> String {
    option.get_help().map(ToString::to_string).unwrap_or_default()
}

fn about(command: &Command) -> String {
    command.get_about().map(ToString::to_string).unwrap_or_default()
}

/// Both shells read this as one word, with nothing expanded.
fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}
