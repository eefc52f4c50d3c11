//! A block that is a live program: where that comes from, and whether it can start.

use super::fence::Fence;
use super::options::Options;
use crate::host::files;
use crate::kernel::semantics::{Detail, Language};
use crate::kernel::syntax::{Diagnostic, Parsed, Source};
use crate::workbench::examples::Example;
use crate::workbench::load::{Document, Reading, rule_files};
use crate::workbench::request::{Defaults, Request, Text};
use crate::workbench::sources;

#[derive(Clone)]
pub struct Live {
    pub fence: Fence,
    /// The error has its place in the Markdown.
    pub document: Parsed<Document>,
    pub request: Request,
    /// Whether the program is the block's own text, and no file or example.
    pub is_inline: bool,
}

impl Live {
    /// `language` is the one that the fence names, if it names one.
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
        let slip =
            live.document.iter().find_map(|document| Some(live.place(starts(document).err()?, document, lecture)));
        Live { document: slip.map_or(live.document, Err), ..live }
    }

    pub(super) fn broken(fence: Fence, error: Diagnostic) -> Live {
        Live { fence, document: Err(error), request: Request::default(), is_inline: true }
    }

    /// Gives something that is said of its program a place in the Markdown.
    pub(super) fn place(&self, told: Diagnostic, document: &Document, lecture: &Source) -> Diagnostic {
        match told.file() {
            None if self.is_inline => self.fence.place(told, &document.source, lecture),
            _ => told.in_file(&document.source).at(self.fence.opening),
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
        (None, None, None, _) => Text::Given(fence.source(lecture.name()), None),
        (Some(name), None, None, "") => named_file(name, defaults)?,
        (None, Some(text), None, "") => Text::Given(sources::read_from(lecture.name(), text.as_bytes())?, None),
        (None, None, Some(name), "") => {
            let example = program_example(name, language.as_ref())?;
            // An example knows its language, but may be tried under other rules.
            language.take_if(|language| language.definition().is_none());
            Text::Example(example)
        }
        _ => {
            return Err(Diagnostic::input("this block has two programs")
                .hint("give it a text, a file or --example, but only one"));
        }
    };
    let mut document = request.document(text, language, defaults)?;
    if document.reading.language.is_none() && file.is_some() {
        document.reading.language = rule_files::for_program(&document.source, &document.reading, &defaults.lookup)?;
    }
    request.staged(document, defaults)
}

fn named_file(name: &str, defaults: &Defaults) -> Parsed<Text> {
    let missing = || {
        Diagnostic::input(format!("there is no file `{name}` in the lecture's folder"))
            .hint("after the language come only a file and options")
    };
    let found = defaults.lookup.find(name).ok_or_else(missing)??;
    Ok(Text::Given(found.source.clone(), found.path().map(files::absolute)))
}

fn program_example(name: &str, language: Option<&Language>) -> Parsed<&'static Example> {
    let not_one = || {
        Diagnostic::input(format!("`{name}` is a lecture, and not a program"))
            .hint("`semtui examples` lists the programs")
    };
    Some(Example::called_in(name, language)?).filter(|example| !example.is_lecture()).ok_or_else(not_one)
}

/// Whether each side can be read and started.
fn starts(Document { source, reading, beside, rival, .. }: &Document) -> Parsed<()> {
    let loaded = reading.load(source)?;
    for name in [reading.semantics.as_deref()].into_iter().chain(beside.as_deref().map(Some)) {
        loaded.start(loaded.semantics(name)?, Detail::Result)?;
    }
    rival
        .iter()
        .try_for_each(|rival| Reading { language: Some(rival.clone()), ..reading.clone() }.load(source).map(drop))
}
