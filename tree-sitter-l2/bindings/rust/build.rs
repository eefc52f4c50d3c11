//! Compiles the generated parsers.

#![allow(clippy::disallowed_macros, clippy::disallowed_methods)]

fn main() {
    println!("cargo:rerun-if-changed=common");
    for name in ["l2", "while", "am", "fun", "lambda", "three", "rules"] {
        let folder = format!("grammars/{name}/src");
        println!("cargo:rerun-if-changed={folder}");
        cc::Build::new()
            .std("c11")
            .include(&folder)
            .files(
                ["parser.c", "scanner.c"]
                    .map(|file| std::path::Path::new(&folder).join(file))
                    .iter()
                    .filter(|file| file.exists()),
            )
            .flag_if_supported("-utf-8")
            .warnings(false)
            .compile(&format!("tree-sitter-{name}"));
    }
}
