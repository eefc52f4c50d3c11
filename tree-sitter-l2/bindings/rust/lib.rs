//! tree-sitter grammars for the small languages of formal-semantics courses.

use tree_sitter_language::LanguageFn;

/// A parser, and the query that colours its trees.
#[derive(Clone, Copy)]
pub struct Grammar {
    pub language: LanguageFn,
    pub highlights: &'static str,
}

macro_rules! grammar {
    ($constant:ident, $function:ident, $folder:literal) => {
        unsafe extern "C" {
            fn $function() -> *const ();
        }

        #[doc = concat!("The grammar in `grammars/", $folder, "`.")]
        pub const $constant: Grammar = Grammar {
            // SAFETY: the function is the one that tree-sitter generated for this grammar.
            language: unsafe { LanguageFn::from_raw($function) },
            highlights: include_str!(concat!("../../grammars/", $folder, "/queries/highlights.scm")),
        };
    };
}

grammar!(L2, tree_sitter_l2, "l2");
grammar!(WHILE, tree_sitter_while, "while");
grammar!(AM, tree_sitter_am, "am");
grammar!(FUN, tree_sitter_fun, "fun");
grammar!(LAMBDA, tree_sitter_lambda, "lambda");
grammar!(THREE, tree_sitter_three, "three");
grammar!(RULES, tree_sitter_rules, "rules");
