//! The examples that are built into the binary.

use std::rc::Rc;

use crate::kernel::semantics::{Language, Settings};
use crate::kernel::syntax::{Diagnostic, Parsed, Source};
use crate::kernel::text::Charset;
use crate::workbench::load::{Document, Reading, language_of_file, rule_files};

pub struct Example {
    pub topic: &'static str,
    /// The name of its file.
    pub name: &'static str,
    pub text: &'static str,
    /// The semantics to open it with, if that is not the default, and then one to show beside it.
    semantics: &'static [&'static str],
    /// The start state, written as for `--set`.
    start: &'static str,
    pub teaches: &'static str,
}

/// The bundled lecture is first in the gallery. It is not in [`EXAMPLES`], which holds only programs.
pub static LECTURE: Example = Example {
    topic: "A lecture, with live programs",
    name: "lecture.md",
    text: include_str!("../../assets/examples/lecture.md"),
    semantics: &[],
    start: "",
    teaches: "L2, from operators to the machine",
};

macro_rules! examples {
    ($($topic:literal { $($name:literal $([$($semantics:literal),*])? $(from $start:literal)? => $teaches:literal,)* })*) => {
        pub static EXAMPLES: &[Example] = &[$($(Example {
            topic: $topic,
            name: $name,
            text: include_str!(concat!("../../assets/examples/", $name)),
            semantics: &[$($($semantics),*)?],
            start: concat!($($start)?),
            teaches: $teaches,
        }),*),*];
    };
}

examples! {
    "L1 and L2: small steps and types" {
        "operands.l2" => "Operands are reduced from left to right",
        "sum.l2" => "A loop unfolds to an if, and the store changes",
        "increment.l2" => "let and β substitute a value for a name",
        "factorial.l2" => "let rec unfolds once for each call",
        "twice.l2" ["types"] => "The typing derivation of a higher-order function",
        "aliases.l2" => "Two names for one cell",
        "accounts.l2" ["am"] => "Two closures, each with a cell of its own",
        "encodings.l2" => "while and ; written as functions",
        "stuck.l2" => "An ill-typed term gets stuck",
        "harmless.l2" => "Types also refuse some terms that would run",
    }
    "L2 as the assignments extend it" {
        "pairs.l2" => "A pair's halves are evaluated from the left",
        "lists.l2" => "match takes a list apart, and |> passes it on",
        "reverse.l2" => "Recursion on lists; J goes from call to call",
        "maybe.l2" => "A result that may be missing",
        "exceptions.l2" ["am"] => "An exception drops frames until it meets a handler",
        "output.l2" => "A for loop that reads and prints",
        "untyped.l2" ["types"] => "Types left out are inferred, afresh at each use",
        "environments.l2" ["natural"] => "Big steps: a closure keeps its environment",
    }
    "WHILE: three operational semantics" {
        "factorial.while" => "One loop under sos, natural and am; s switches",
        "swap.while" ["natural"] => "Brackets shape the derivation tree",
        "gcd.while" ["sos", "natural"] => "Steps and a tree, side by side",
        "division.while" ["am"] => "Division by subtraction, compiled",
        "cycle.while" => "A configuration that comes back",
    }
    "WHILE as the courses extend it" {
        "repeat.while" from "halvings=0" => "repeat unfolds to its body and a while",
        "counting.while" from "sum=0" => "A for loop works its bounds out once",
        "assert.while" => "An assertion that fails is stuck",
        "echo.while" => "read takes input, and write builds a line",
        "catch.while" => "A handler starts in the state reached",
        "block.while" ["natural-dynamic"] => "A block gives its variables their old values back",
        "scopes.while" ["natural", "natural-dynamic"] => "Three scope rules give 7, 21 and 8",
        "recursion.while" ["natural"] => "Each call has a location of its own",
    }
    "WHILE: choice and interleaving" {
        "choice.while" => "or may end in two ways, or never",
        "race.while" => "A lost update; Y lists the endings",
        "protect.while" => "protect makes each increment one step",
    }
    "AM: the abstract machine" {
        "increment.am" => "Four instructions and a stack",
        "countdown.am" => "LOOP unfolds to BRANCH",
    }
    "WHILE: denotational semantics" {
        "iterates.while" ["denotational"] from "x=4" => "Each iterate defines the factorial at one more x",
        "iterates-division.while" ["denotational"] from "r=7" => "Each iterate takes in three more dividends",
    }
    "WHILE: Hoare logic" {
        "swap-proof.while" ["hoare"] from "x=5,y=7" => "A postcondition pushed back through assignments",
        "factorial-proof.while" ["hoare"] from "x=3" => "An invariant, and its three conditions",
        "division-proof.while" ["hoare"] from "x=17,y=5" => "Quotient and remainder, proved",
        "total-proof.while" ["hoare"] from "x=3" => "A variant shows that the loop ends",
        "weak-invariant.while" ["hoare"] from "n=2" => "A true triple with too weak an invariant",
    }
    "One, Two and Three: contexts and scope" {
        "arithmetic.one" => "A first derivation tree",
        "squares.two" => "let extends the context",
        "scope.three" ["static", "dynamic"] => "Static and dynamic scope give different values",
        "abrupt.two" => "Dividing by zero passes up through every rule",
    }
    "Lambda: closures and type inference" {
        "closures.lam" => "A closure keeps its environment",
        "inference.lam" ["types"] => "Constraints are collected, and then solved",
        "polymorphism.lam" ["types"] => "let generalises, and each use is an instance",
        "occurs.lam" ["types"] => "The occurs check",
    }
    "Fun: call by value and call by name" {
        "patterns.fun" ["cbv-steps"] => "let and patterns are sugar",
        "strategies.fun" ["cbv-steps", "cbn-steps"] => "By name, an argument is run twice or never",
        "alternatives.fun" => "sumcase chooses by the tag",
        "map.fun" ["cbv-steps"] => "A recursive function over a list",
        "stream.fun" ["cbn-steps"] => "An endless list, by name",
    }
    "Languages from rule files" {
        "twice.small" => "Steps and inferred types, from eleven rules",
        "holes.contexts" => "The context is what waits round the redex",
        "second.lists" => "A constant is a value until it has its arguments",
        "unused.by-name" => "By name, an effect happens at each use",
        "total.l2-data" => "An exception leaves one construct a step",
        "adders.threads" => "Three rules add threads to L2; Y lists the endings",
        "either.while-choice" ["natural"] => "A derivation that fails is gone back on",
    }
    "Rule files: the textbooks' languages" {
        "add.lambda-normal" => "Church numerals: 2 + 3",
        "k.lambda-applicative" => "Applicative order loops on an unused argument",
        "diamond.lambda-full" => "Two redexes, and one normal form",
        "zero.arith" => "Numbers in unary, and a test",
        "double.stlc" => "fix unfolds once for each call",
        "counter.l3" => "A record that holds a reference",
        "deadlock.locks" => "Y finds the deadlock",
    }
}

pub fn gallery() -> impl Iterator<Item = &'static Example> + Clone {
    [&LECTURE].into_iter().chain(EXAMPLES)
}

/// Returns the width of a column of the examples' names, including the space after it.
pub fn name_column() -> usize {
    EXAMPLES.iter().map(|example| example.name.len() + 1).max().unwrap_or(0)
}

impl Example {
    /// If the name has no extension, this finds the first example with that name.
    pub fn called(name: &str) -> Parsed<&'static Example> {
        let is_it = |example: &&Example| example.name == name || example.name.split('.').next() == Some(name);
        let unknown =
            || Diagnostic::input(format!("there is no example `{name}`")).hint("`semtui examples` lists them");
        gallery().find(is_it).ok_or_else(unknown)
    }

    /// Prefers an example in the given language. In WHILE, `factorial` is `factorial.while`.
    pub fn called_in(name: &str, language: Option<&Language>) -> Parsed<&'static Example> {
        let mut extensions = language.iter().flat_map(|language| language.extensions);
        let in_language = extensions.find_map(|extension| Example::called(&format!("{name}.{extension}")).ok());
        in_language.map_or_else(|| Example::called(name), Ok)
    }

    pub fn is_lecture(&self) -> bool {
        self.name == LECTURE.name
    }

    /// Unlike a user's text, an example is converted to ASCII with the rest of the screen.
    pub fn source(&self, charset: Charset) -> Rc<Source> {
        Rc::new(Source::new(self.name, &charset.spell(self.text)))
    }

    pub fn document(&self, charset: Charset) -> Document {
        let mut settings = Settings::default();
        settings.set(self.start).expect("an example's start state is well formed");
        let [semantics, beside] = [0, 1].map(|nth| self.semantics.get(nth).map(|name| name.to_string()));
        let language = language_of_file(self.name).or_else(|| rule_files::from_shelf(self.name));
        Document { beside, ..Document::new(self.source(charset), Reading { language, semantics, settings }) }
    }
}
