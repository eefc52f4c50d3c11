//! Reads Markdown into a flat list of breaks, paragraphs and fenced blocks.

use std::ops::Range;
use std::rc::Rc;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, LinkType, Options, Parser, Tag, TagEnd};

use super::fence::Fence;
use super::prose::{Body, Container, Look, Paragraph, Words};
use crate::kernel::syntax::{Diagnostic, DiagnosticKind, Source, Span};
use crate::kernel::text::{harmless, harmless_line};

/// Lists, items and quotes within so many others are set as if they were not.
const DEEPEST: usize = 12;
const SCHEMES: [&str; 3] = ["http://", "https://", "mailto:"];

pub enum Part {
    /// A slide starts at this offset, with this title.
    Break(usize, Words),
    Paragraph(Paragraph),
    Fence(Fence, Vec<Container>),
    Warning(Diagnostic),
}

struct Reader<'a> {
    source: &'a Source,
    parts: Vec<Part>,
    nest: Vec<Container>,
    /// For each open list, the number of its next item.
    numbers: Vec<Option<u64>>,
    /// One for each open emphasis, link and the like.
    looks: Vec<Look>,
    words: Words,
    rows: Vec<Vec<Words>>,
    /// The text of the open block of code or of HTML.
    verbatim: Option<String>,
}

pub fn read(source: &Source) -> Vec<Part> {
    let (parts, nest, numbers, looks, words, rows, verbatim) = Default::default();
    let (mut reader, start) =
        (Reader { source, parts, nest, numbers, looks, words, rows, verbatim }, front_matter(source.text()));
    let mut open = Vec::new();
    for (event, range) in
        Parser::new_ext(&source.text()[start..], Options::ENABLE_TABLES | Options::ENABLE_MATH).into_offset_iter()
    {
        let range = start + range.start..start + range.end;
        match event {
            Event::Start(tag) => {
                reader.start(&tag, range.start);
                open.push(tag);
            }
            Event::End(_) => open.pop().into_iter().for_each(|tag| reader.end(tag, range.clone())),
            leaf => reader.leaf(leaf, range.start),
        }
    }
    reader.parts
}

/// The length of the YAML that other slide tools keep at the top. Anywhere else, or without a key, `---` is a rule.
fn front_matter(text: &str) -> usize {
    let key = text.strip_prefix("---\n").and_then(|rest| Some(rest.split_once(':')?.0));
    let has_key = key.is_some_and(|key| key.chars().all(|c| c.is_ascii_lowercase() || "-_".contains(c)));
    let mut events =
        has_key.then(|| Parser::new_ext(text, Options::ENABLE_YAML_STYLE_METADATA_BLOCKS).into_offset_iter());
    match events.as_mut().and_then(Iterator::next) {
        Some((Event::Start(Tag::MetadataBlock(_)), range)) => range.end,
        _ => 0,
    }
}

impl Reader<'_> {
    fn start(&mut self, tag: &Tag, start: usize) {
        let look = self.look();
        match tag {
            Tag::Emphasis => self.looks.push(Look { is_emphatic: true, ..look }),
            Tag::Strong => self.looks.push(Look { is_strong: true, ..look }),
            Tag::Link { link_type: LinkType::Email, dest_url, .. } => {
                self.looks.push(Look { link: safe_link(&format!("mailto:{dest_url}")), ..look })
            }
            Tag::Link { dest_url, .. } => self.looks.push(Look { link: safe_link(dest_url), ..look }),
            Tag::Image { dest_url, .. } => {
                self.looks.push(Look { link: look.link.clone().or(safe_link(dest_url)), ..look });
                self.write("[picture: ");
            }
            Tag::TableHead | Tag::TableRow => self.rows.push(Vec::new()),
            _ => self.end_text(),
        }
        match tag {
            Tag::BlockQuote(_) => self.nest.push(Container::Quote(start)),
            Tag::List(first) => {
                self.nest.push(Container::List { start, is_numbered: first.is_some() });
                self.numbers.push(*first);
            }
            Tag::Item => {
                let next = self.numbers.last_mut().and_then(Option::as_mut);
                self.nest.push(Container::Item { start, number: next.map(|next| std::mem::replace(next, *next + 1)) });
            }
            Tag::CodeBlock(_) | Tag::HtmlBlock => self.verbatim = Some(String::new()),
            _ => {}
        }
    }

    fn end(&mut self, tag: Tag, range: Range<usize>) {
        match tag {
            Tag::Emphasis | Tag::Strong | Tag::Link { .. } => drop(self.looks.pop()),
            Tag::Image { .. } => {
                self.write("]");
                self.looks.pop();
            }
            Tag::Heading { level, .. } => match std::mem::take(&mut self.words) {
                title if level <= HeadingLevel::H2 => self.parts.push(Part::Break(range.start, title)),
                words => self.add(Body::Heading(words)),
            },
            Tag::TableCell => {
                self.rows.last_mut().into_iter().for_each(|row| row.push(std::mem::take(&mut self.words)))
            }
            Tag::Table(_) => {
                let rows = std::mem::take(&mut self.rows);
                self.add(Body::Table(rows));
            }
            Tag::CodeBlock(kind) => match (kind, self.verbatim.take().unwrap_or_default()) {
                (CodeBlockKind::Indented, text) => self.add(Body::Code(text)),
                (CodeBlockKind::Fenced(info), text) => {
                    let fence = Fence::new(self.source, range, harmless_line(&info), text);
                    self.parts.push(Part::Fence(fence, self.shallow_nest()));
                }
            },
            Tag::HtmlBlock => self.end_html(range.start),
            _ => {
                self.end_text();
                self.numbers.pop_if(|_| matches!(tag, Tag::List(_)));
                self.nest.pop_if(|_| matches!(tag.to_end(), TagEnd::BlockQuote(_) | TagEnd::List(_) | TagEnd::Item));
            }
        }
    }

    fn leaf(&mut self, event: Event, start: usize) {
        match event {
            Event::Text(text) | Event::Html(text) if let Some(block) = &mut self.verbatim => {
                block.push_str(&harmless(&text))
            }
            Event::InlineHtml(html) if html.starts_with("<!--") => {}
            Event::Text(text) | Event::InlineHtml(text) => self.write(&text),
            Event::Code(code) => self.words.push(&harmless_line(&code), &Look { is_code: true, ..self.look() }),
            // TeX can't be set, but it can be kept from being taken for Markdown.
            Event::InlineMath(tex) => self.write(&format!("${tex}$")),
            Event::DisplayMath(tex) => self.write(&format!("$${tex}$$")),
            Event::SoftBreak => self.write(" "),
            Event::HardBreak => self.words.push("\n", &Look::default()),
            Event::Rule => {
                self.end_text();
                self.parts.push(Part::Break(start, Words::default()));
            }
            _ => {}
        }
    }

    /// Raw HTML is shown as it is written, less its comments.
    fn end_html(&mut self, start: usize) {
        let html = self.verbatim.take().unwrap_or_default();
        let mut rest = html.as_str();
        while let Some((shown, comment)) = rest.split_once("<!--") {
            self.words.push(&shown.replace('\t', " "), &Look::default());
            rest = comment.split_once("-->").map(|(_, after)| after).unwrap_or_else(|| {
                let line = self.source.line_span(self.source.line_of(start));
                let warning = Diagnostic::new(
                    DiagnosticKind::Warning,
                    Span::new(start, line.end()),
                    "a comment here is never closed",
                );
                self.parts.push(Part::Warning(warning.hint("end it with `-->`")));
                ""
            });
        }
        self.words.push(&rest.trim_end().replace('\t', " "), &Look::default());
        self.end_text();
    }

    fn look(&self) -> Look {
        self.looks.last().cloned().unwrap_or_default()
    }

    /// An entity may stand for a character that a terminal would obey.
    fn write(&mut self, text: &str) {
        self.words.push(&harmless_line(text), &self.look());
    }

    /// The items of a tight list have no paragraphs, so their text ends wherever a block starts or ends.
    fn end_text(&mut self) {
        let words = std::mem::take(&mut self.words);
        if !words.is_blank() {
            self.add(Body::Text(words));
        }
    }

    fn add(&mut self, body: Body) {
        self.parts.push(Part::Paragraph(Paragraph { nest: self.shallow_nest(), body }));
    }

    fn shallow_nest(&self) -> Vec<Container> {
        self.nest.iter().copied().take(DEEPEST).collect()
    }
}

fn safe_link(address: &str) -> Option<Rc<str>> {
    let has = |scheme: &&str| address.get(..scheme.len()).is_some_and(|start| start.eq_ignore_ascii_case(scheme));
    SCHEMES.iter().any(has).then(|| harmless_line(address).into())
}
