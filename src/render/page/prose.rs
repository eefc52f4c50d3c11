//! A slide's text, as HTML.

use super::escape;
use crate::workbench::lecture::{Body, Container, Paragraph, Words};

pub fn html(paragraphs: &[Paragraph]) -> String {
    let (mut html, mut before) = (String::new(), None::<&Paragraph>);
    let closing = |containers: &[Container]| {
        containers.iter().rev().map(|container| format!("</{}>", element(container))).collect::<String>()
    };
    for paragraph in paragraphs {
        let shared = paragraph.shared_with(before);
        html.extend(before.replace(paragraph).map(|before| closing(&before.containers[shared..])));
        html.extend(paragraph.containers[shared..].iter().map(|container| match container {
            Container::Item { number: Some(number), .. } => format!("<li value=\"{number}\">"),
            _ => format!("<{}>", element(container)),
        }));
        html += &body(&paragraph.body);
    }
    html + &before.map(|last| closing(&last.containers)).unwrap_or_default()
}

fn element(container: &Container) -> &'static str {
    match container {
        Container::Quote(_) => "blockquote",
        Container::List { is_numbered: true, .. } => "ol",
        Container::List { is_numbered: false, .. } => "ul",
        Container::Item { .. } => "li",
    }
}

fn body(body: &Body) -> String {
    match body {
        Body::Text(text) => format!("<p>{}</p>\n", words(text)),
        Body::Heading(text) => format!("<h3>{}</h3>\n", words(text)),
        Body::Code(code) => format!("<pre class=\"code\"><code>{}</code></pre>\n", escape::html(code.trim_end())),
        Body::Table(rows) => {
            let kinds = std::iter::once("th").chain(std::iter::repeat("td"));
            let row = |(cells, kind): (&Vec<Words>, &str)| {
                let cells: String = cells.iter().map(|cell| wrapped(kind, words(cell))).collect();
                wrapped("tr", cells)
            };
            let rows: String = rows.iter().zip(kinds).map(row).collect();
            format!("<div class=\"table\"><table>{rows}</table></div>\n")
        }
    }
}

fn words(Words(phrases): &Words) -> String {
    let mut html = String::new();
    for phrase in phrases {
        let style = &phrase.style;
        let elements = [(style.is_code, "code"), (style.is_emphasis, "em"), (style.is_strong, "strong")];
        let elements = elements.into_iter().filter_map(|(has_it, element)| has_it.then_some(element));
        let text =
            elements.fold(escape::html(&phrase.text).replace('\n', "<br>"), |text, element| wrapped(element, text));
        html += &match &style.link {
            Some(address) => format!("<a href=\"{}\" rel=\"noopener noreferrer\">{text}</a>", escape::html(address)),
            None => text,
        };
    }
    html
}

fn wrapped(element: &str, content: String) -> String {
    format!("<{element}>{content}</{element}>")
}
