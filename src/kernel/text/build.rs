//! Builds documents from words, numbers and lists.

use std::rc::Rc;

use super::{Class, Doc, Mark};
use crate::kernel::data::{Int, Item, Name, Rows};

/// Joins any values that convert to a [`Doc`], as in `doc![left, " + ", right]`.
macro_rules! join {
    ($($part:expr),* $(,)?) => { $crate::kernel::text::Doc::Row(std::rc::Rc::new([$($crate::kernel::text::Doc::from($part)),*])) };
}
pub(crate) use join as doc;

impl Doc {
    pub fn keyword(word: &'static str) -> Doc {
        Doc::Word(word, Class::Keyword)
    }

    /// A keyword, and the space after it.
    pub fn leading(keyword: &'static str) -> Doc {
        doc![Doc::keyword(keyword), " "]
    }

    pub fn constant(word: &'static str) -> Doc {
        Doc::Word(word, Class::Constant)
    }

    pub fn faint(word: &'static str) -> Doc {
        Doc::Word(word, Class::Faint)
    }

    pub fn text(text: impl AsRef<str>, class: Class) -> Doc {
        Doc::Text(text.as_ref().into(), class)
    }

    pub fn lazy(unfold: impl Fn() -> Doc + 'static) -> Doc {
        Doc::Lazy(Rc::new(unfold))
    }

    pub fn marked(self, mark: Mark) -> Doc {
        if mark == Mark::None { self } else { Doc::Marked(mark, Rc::new(self)) }
    }

    pub fn parenthesised_if(self, needed: bool) -> Doc {
        if needed { doc!["(", self, ")"] } else { self }
    }

    /// Puts `separator` between the items. The end of a long list may be elided.
    pub fn list(items: Rows<Doc>, separator: Doc) -> Doc {
        fn from(index: usize, items: Rows<Doc>, separator: Doc) -> Doc {
            if index + 1 == items.len() {
                return items.get(index);
            }
            doc![items.get(index), &separator, Doc::lazy(move || from(index + 1, items.clone(), separator.clone()))]
        }
        if items.is_empty() { Doc::EMPTY } else { from(0, items, separator) }
    }

    /// Writes an item as it would be written in a program, so a text is in quotes.
    pub fn quoted(item: &Item) -> Doc {
        match item {
            Item::Text(text) => Doc::text(format!("'{}'", text.replace('\'', "''")), Class::Name),
            Item::NewLine => "a new line".into(),
            other => other.clone().into(),
        }
    }

    /// Writes `[a, b]`. `next` splits a list into its first item and the rest, and is called only for printed items.
    pub fn bracketed_list<L: Clone + 'static>(list: L, next: impl Fn(&L) -> Option<(Doc, L)> + 'static) -> Doc {
        type Next<L> = Rc<dyn Fn(&L) -> Option<(Doc, L)>>;
        fn from<L: Clone + 'static>((first, rest): (Doc, L), next: &Next<L>) -> Doc {
            let (Some(second), next) = (next(&rest), next.clone()) else { return first };
            doc![first, ", ", Doc::lazy(move || from(second.clone(), &next))]
        }
        let next: Next<L> = Rc::new(next);
        let Some(first) = next(&list) else { return "[]".into() };
        Doc::lazy(move || doc!["[", from(first.clone(), &next), "]"])
    }

    /// Writes `name(a, b)`, or only the name if there are no arguments.
    pub fn call(name: &'static str, arguments: impl IntoIterator<Item = Doc>) -> Doc {
        let arguments: Rows<Doc> = arguments.into_iter().collect();
        if arguments.is_empty() {
            name.into()
        } else {
            doc![name, "(", Doc::list(arguments, doc![",", Doc::Break(2)]), ")"]
        }
    }

    /// Writes `x ↦ 1, y ↦ 2` between `open` and `close`.
    pub fn bindings(open: &'static str, entries: Rows<(String, Doc)>, close: &'static str) -> Doc {
        let entries = entries.map(|_, (name, value)| doc![Doc::text(name, Class::Name), " ↦ ", value]);
        doc![open, Doc::list(entries, ", ".into()), close]
    }

    /// Writes `{x ↦ 1, y ↦ 2}` as one subterm, which may be elided.
    pub fn store(entries: Rows<(String, Doc)>) -> Doc {
        Doc::lazy(move || Doc::bindings("{", entries.clone(), "}"))
    }

    /// Writes `3:tt`, or `ε` for an empty stack.
    pub fn stack(values: Rows<Doc>) -> Doc {
        if values.is_empty() { "ε".into() } else { Doc::list(values, ":".into()) }
    }

    /// Writes `⟨a, b⟩`.
    pub fn angled(parts: impl IntoIterator<Item = Doc>) -> Doc {
        doc!["⟨", Doc::joined(parts, &", ".into()), "⟩"]
    }

    /// Puts `separator` between a few parts. Unlike `list`, it never elides the later ones.
    pub fn joined(parts: impl IntoIterator<Item = Doc>, separator: &Doc) -> Doc {
        let separated = |(index, part)| if index == 0 { part } else { doc![separator, part] };
        parts.into_iter().enumerate().map(separated).collect()
    }
}

impl Default for Doc {
    fn default() -> Doc {
        Doc::EMPTY
    }
}

impl From<&'static str> for Doc {
    fn from(word: &'static str) -> Doc {
        Doc::Word(word, Class::Plain)
    }
}

impl From<String> for Doc {
    fn from(text: String) -> Doc {
        Doc::text(text, Class::Plain)
    }
}

impl From<Name> for Doc {
    fn from(name: Name) -> Doc {
        Doc::Word(name.as_str(), Class::Name)
    }
}

impl From<&Int> for Doc {
    fn from(n: &Int) -> Doc {
        Doc::Int(n.clone())
    }
}

impl From<&Doc> for Doc {
    fn from(doc: &Doc) -> Doc {
        doc.clone()
    }
}

impl FromIterator<Doc> for Doc {
    fn from_iter<I: IntoIterator<Item = Doc>>(parts: I) -> Doc {
        Doc::Row(parts.into_iter().collect())
    }
}

impl From<Item> for Doc {
    fn from(item: Item) -> Doc {
        match item {
            Item::Int(n) => Doc::Int(n),
            Item::Bool(truth) => Doc::constant(if truth { "true" } else { "false" }),
            Item::Text(text) => Doc::text(text, Class::Name),
            Item::NewLine => Doc::Word("\n", Class::Name),
        }
    }
}
