//! Reads Markdown into a flat list of breaks, paragraphs and fenced blocks.

use std::ops::Range;
use std::rc::Rc;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, LinkType, Options, Parser, Tag, TagEnd};

use super::fence::Fence;
use super::prose::{Body, Container, Paragraph, Style, Words};
use super::warning;
use crate::kernel::syntax::{Diagnostic, Source, Span};
use crate::kernel::text::{sanitised, sanitised_line};

/// Lists, items and quotes that are nested deeper than this are shown at this depth.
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
    containers: Vec<Container>,
    /// For each open list, the number of its next item.
    numbers: Vec<Option<u64>>,
    /// The style inside each open emphasis or link.
    styles: Vec<Style>,
    words: Words,
    rows: Vec<Vec<Words>>,
    /// The text of the open block of code or of HTML.
    verbatim: Option<String>,
}

pub fn read(source: &Source) -> Vec<Part> {
    let (parts, containers, numbers, styles, words, rows, verbatim) = Default::default();
    let mut reader = Reader { source, parts, containers, numbers, styles, words, rows, verbatim };
    let (start, mut open) = (front_matter(source.text()), Vec::new());
    let parser = Parser::new_ext(&source.text()[start..], Options::ENABLE_TABLES | Options::ENABLE_MATH);
    for (event, range) in parser.into_offset_iter() {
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

/// Returns the length of the YAML that other slide tools put at the top. Without a key after it, `---` starts a slide.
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
        let style = self.style();
        match tag {
            Tag::Emphasis => self.styles.push(Style { is_emphasis: true, ..style }),
            Tag::Strong => self.styles.push(Style { is_strong: true, ..style }),
            Tag::Link { link_type, dest_url, .. } => {
                let scheme = if *link_type == LinkType::Email { "mailto:" } else { "" };
                self.styles.push(Style { link: safe_link(&format!("{scheme}{dest_url}")), ..style })
            }
            Tag::Image { dest_url, .. } => {
                self.styles.push(Style { link: style.link.clone().or(safe_link(dest_url)), ..style });
                self.write("[picture: ");
            }
            Tag::TableHead | Tag::TableRow => self.rows.push(Vec::new()),
            _ => self.end_text(),
        }
        match tag {
            Tag::BlockQuote(_) => self.containers.push(Container::Quote(start)),
            Tag::List(first) => {
                self.containers.push(Container::List { start, is_numbered: first.is_some() });
                self.numbers.push(*first);
            }
            Tag::Item => {
                let next = self.numbers.last_mut().and_then(Option::as_mut);
                self.containers
                    .push(Container::Item { start, number: next.map(|next| std::mem::replace(next, *next + 1)) });
            }
            Tag::CodeBlock(_) | Tag::HtmlBlock => self.verbatim = Some(String::new()),
            _ => {}
        }
    }

    fn end(&mut self, tag: Tag, range: Range<usize>) {
        match tag {
            Tag::Emphasis | Tag::Strong | Tag::Link { .. } => drop(self.styles.pop()),
            Tag::Image { .. } => {
                self.write("]");
                self.styles.pop();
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
                    let fence = Fence::new(self.source, range, sanitised_line(&info), text);
                    self.parts.push(Part::Fence(fence, self.outer_containers()));
                }
            },
            Tag::HtmlBlock => self.end_html(range.start),
            _ => {
                self.end_text();
                self.numbers.pop_if(|_| matches!(tag, Tag::List(_)));
                self.containers
                    .pop_if(|_| matches!(tag.to_end(), TagEnd::BlockQuote(_) | TagEnd::List(_) | TagEnd::Item));
            }
        }
    }

    fn leaf(&mut self, event: Event, start: usize) {
        match event {
            Event::Text(text) | Event::Html(text) if let Some(block) = &mut self.verbatim => {
                block.push_str(&sanitised(&text))
            }
            Event::InlineHtml(html) if html.starts_with("<!--") => {}
            Event::Text(text) | Event::InlineHtml(text) => self.write(&text),
            Event::Code(code) => self.words.push(&sanitised_line(&code), &Style { is_code: true, ..self.style() }),
            // We can't typeset TeX, but we can stop it from being read as Markdown.
            Event::InlineMath(tex) => self.write(&format!("${tex}$")),
            Event::DisplayMath(tex) => self.write(&format!("$${tex}$$")),
            Event::SoftBreak => self.write(" "),
            Event::HardBreak => self.words.push("\n", &Style::default()),
            Event::Rule => {
                self.end_text();
                self.parts.push(Part::Break(start, Words::default()));
            }
            _ => {}
        }
    }

    /// Raw HTML is shown as it is written, without its comments.
    fn end_html(&mut self, start: usize) {
        let html = self.verbatim.take().unwrap_or_default();
        let mut rest = html.as_str();
        while let Some((shown, comment)) = rest.split_once("<!--") {
            self.words.push(&shown.replace('\t', " "), &Style::default());
            rest = comment.split_once("-->").map(|(_, after)| after).unwrap_or_else(|| {
                let line = self.source.line_span(self.source.line_of(start));
                let warning = warning(Span::new(start, line.end()), "a comment here is never closed");
                self.parts.push(Part::Warning(warning.hint("end it with `-->`")));
                ""
            });
        }
        self.words.push(&rest.trim_end().replace('\t', " "), &Style::default());
        self.end_text();
    }

    fn style(&self) -> Style {
        self.styles.last().cloned().unwrap_or_default()
    }

    /// An HTML entity may stand for a control character, so the text is cleaned again.
    fn write(&mut self, text: &str) {
        self.words.push(&sanitised_line(text), &self.style());
    }

    /// The items of a tight list have no paragraphs, so their text ends wherever a block starts or ends.
    fn end_text(&mut self) {
        let words = std::mem::take(&mut self.words);
        if !words.is_blank() {
            self.add(Body::Text(words));
        }
    }

    fn add(&mut self, body: Body) {
        self.parts.push(Part::Paragraph(Paragraph { containers: self.outer_containers(), body }));
    }

    fn outer_containers(&self) -> Vec<Container> {
        self.containers.iter().copied().take(DEEPEST).collect()
    }
}

fn safe_link(address: &str) -> Option<Rc<str>> {
    let has = |scheme: &&str| address.get(..scheme.len()).is_some_and(|start| start.eq_ignore_ascii_case(scheme));
    SCHEMES.iter().any(has).then(|| sanitised_line(address).into())
}
