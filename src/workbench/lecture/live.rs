//! A block that is a live program. This finds the program's text, and checks that it can start.

use super::fence::Fence;
use super::options::Options;
use crate::host::files;
use crate::kernel::semantics::{Detail, Language};
use crate::kernel::syntax::{Diagnostic, Parsed, Source};
use crate::workbench::examples::Example;
use crate::workbench::load::{Document, Reading};
use crate::workbench::request::{Defaults, Request, Text};
use crate::workbench::sources;

#[derive(Clone)]
pub struct Live {
    pub fence: Fence,
    /// The span of the error is in the Markdown.
    pub document: Parsed<Document>,
    pub request: Request,
    /// Whether the program is the block's own text, and not a file or an example.
    pub is_inline: bool,
}

impl Live {
    /// The `language` is the one that the opening line names.
    pub(super) fn new(
        fence: Fence,
        options: Options,
        language: Option<Language>,
        lecture: &Source,
        defaults: &Defaults,
    ) -> Live {
        let document = document(&fence, &options, language, lecture, defaults).map_err(|error| error.at(fence.opening));
        let Options { file, request } = options;
        let is_inline = file.is_none() && request.text.is_none() && request.example.is_none();
        let live = Live { fence, document, request, is_inline };
        let error =
            live.document.iter().find_map(|document| Some(live.place(check_start(document).err()?, document, lecture)));
        Live { document: error.map_or(live.document, Err), ..live }
    }

    pub(super) fn broken(fence: Fence, error: Diagnostic) -> Live {
        Live { fence, document: Err(error), request: Request::default(), is_inline: true }
    }

    /// Moves a diagnostic about the program into the Markdown.
    pub(super) fn place(&self, diagnostic: Diagnostic, document: &Document, lecture: &Source) -> Diagnostic {
        match diagnostic.file() {
            None if self.is_inline => self.fence.place(diagnostic, &document.source, lecture),
            _ => diagnostic.in_file(&document.source).at(self.fence.opening),
        }
    }
}

fn document(
    fence: &Fence,
    Options { file, request }: &Options,
    language: Option<Language>,
    lecture: &Source,
    defaults: &Defaults,
) -> Parsed<Document> {
    let defaults = &request.within(defaults)?;
    let mut language = request.language(defaults)?.or(language);
    let text = match (file, &request.text, &request.example, fence.text.trim()) {
        (None, None, None, _) => Text::Inline(fence.source(lecture.name())),
        (Some(name), None, None, "") => named_file(name, defaults)?,
        (None, Some(text), None, "") => Text::Inline(sources::read_from(lecture.name(), text.as_bytes())?),
        (None, None, Some(name), "") => {
            let example = program_example(name, language.as_ref())?;
            // An example knows its language, so only a rule file may replace that.
            language.take_if(|language| language.definition().is_none());
            Text::Example(example)
        }
        _ => {
            let error = Diagnostic::input("this block has two programs");
            return Err(error.hint("give it a text, a file or --example, but only one"));
        }
    };
    request.with_view_options(request.document(text, language, defaults)?, defaults)
}

fn named_file(name: &str, defaults: &Defaults) -> Parsed<Text> {
    let missing = || {
        Diagnostic::input(format!("there is no file `{name}` in the lecture's folder"))
            .hint("after the language come only a file and options")
    };
    let found = defaults.lookup.find(name).ok_or_else(missing)??;
    Ok(Text::File(found.source.clone(), found.path().map(files::absolute), defaults.lookup.clone()))
}

fn program_example(name: &str, language: Option<&Language>) -> Parsed<&'static Example> {
    let example = Example::called_in(name, language)?;
    let error = Diagnostic::input(format!("`{name}` is a lecture, and not a program"));
    if example.is_lecture() { Err(error.hint("`semtui examples` lists the programs")) } else { Ok(example) }
}

/// Checks that the program can be read and started, and so can what is shown beside it.
fn check_start(document: &Document) -> Parsed<()> {
    let (loaded, ..) = document.start(Detail::Result)?;
    if let Some(name) = &document.beside {
        loaded.start(loaded.semantics(Some(name))?, Detail::Result)?;
    }
    let reading = |language: &Language| Reading { language: Some(language.clone()), ..document.reading.clone() };
    document.beside_language.iter().try_for_each(|language| reading(language).load(&document.source).map(drop))
}
