//! A list of rows with a title, such as a store, an environment, a stack or some code. Each listing gets a pane.

use super::Output;
use crate::kernel::data::{Channels, Env, Name, Rows, Slot};
use crate::kernel::text::{Class, Doc, Mark, Phrase, doc};

#[derive(Clone, Default)]
pub struct Listing {
    pub title: &'static str,
    pub role: Role,
    /// Text that follows the title.
    pub caption: Option<Doc>,
    /// A line that stays above the rows when they scroll.
    pub heading: Option<Doc>,
    pub rows: Rows<Row>,
    /// The row to keep in view.
    pub focus: Option<usize>,
    /// A later row that is shown at the bottom while it is scrolled out of view.
    pub pinned: Option<usize>,
    /// The row that the next step writes.
    pub writes: Option<usize>,
    pub effect: Option<Effect>,
    /// The text to show when there are no rows.
    pub empty: &'static str,
    /// A summary that is shown elsewhere when the listing's pane is hidden.
    pub summary: Option<Doc>,
    /// Whether a reader needs this listing to follow the semantics.
    pub essential: bool,
    /// Whether the listing belongs to a machine that has already done part of the next step.
    pub is_ahead: bool,
    /// Whether the view's picture shows everything that this listing shows.
    pub is_pictured: bool,
}

/// The kind of a listing, which decides how much room it gets.
#[derive(Clone, Copy, PartialEq, Eq, Default, Debug)]
pub enum Role {
    /// A few short rows, such as a store or an environment.
    #[default]
    Values,
    /// A machine's code.
    Code,
    /// A machine's stack, top first.
    Stack,
    /// Short rows, to which the run keeps adding.
    Log,
    /// Long rows, which may wrap.
    Text,
    /// Rows in columns.
    Table,
}

/// The rows as they will be after the next step. They line up with the current rows at the bottom.
#[derive(Clone)]
pub struct Effect {
    pub cause: Doc,
    pub rows: Rows<Row>,
}

#[derive(Clone)]
pub struct Row {
    pub kind: RowKind,
    /// Text for the margin.
    pub label: Option<Doc>,
    pub indent: usize,
    pub doc: Doc,
    /// Text that follows the row if there is room.
    pub detail: Option<Doc>,
    pub mark: Mark,
    /// Whether the row is dimmed.
    pub dimmed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowKind {
    Item,
    /// A row that separates the rows above it from those below, as a call does on a stack.
    Bar,
    /// A line of code to which a call will return.
    ReturnPoint,
}

impl From<Doc> for Row {
    fn from(doc: Doc) -> Row {
        Row { kind: RowKind::Item, label: None, indent: 0, doc, detail: None, mark: Mark::None, dimmed: false }
    }
}

/// The most bindings of an environment that are searched for the one to mark.
const FARTHEST_MARK: usize = 2_000;

impl Listing {
    pub fn new(title: &'static str, role: Role, rows: Rows<impl Into<Row> + 'static>, empty: &'static str) -> Listing {
        Listing { title, role, rows: rows.map(|_, row| row.into()), empty, essential: true, ..Listing::default() }
    }

    pub fn store(cells: Rows<(String, Doc)>, reads: impl IntoIterator<Item = Slot>, writes: Option<Slot>) -> Listing {
        let rows = cells.map(|_, (name, value)| doc![Doc::text(name, Class::Name), " ↦ ", value]);
        let listing = Listing { is_pictured: true, ..Listing::new("Store", Role::Values, rows, "{}") };
        let listing = reads.into_iter().fold(listing, |listing, slot| listing.marking(slot.index(), Mark::Read));
        let writes = writes.map(Slot::index);
        Listing { writes, focus: writes.filter(|row| *row < listing.rows.len()).or(listing.focus), ..listing }
    }

    /// `grows` says whether the next step prints.
    pub fn output(channels: &Channels, grows: bool) -> Listing {
        let (lines, writes) = (Output::of(channels).lines, grows.then(|| channels.next_line()));
        Listing { focus: lines.len().checked_sub(1), writes, ..Listing::new("Output", Role::Values, lines, "none") }
    }

    /// Lists the bindings, newest first. Shadowed ones are dimmed, and the one that is `looked_up` is marked.
    pub fn environment<V: Clone>(
        env: &Env<V>,
        looked_up: Option<Name>,
        binding: impl Fn(Name, &V) -> Doc + 'static,
    ) -> Listing {
        let found = env.iter().take(FARTHEST_MARK).position(|(name, _)| Some(name) == looked_up);
        let env = env.clone();
        let rows = Rows::new(env.len(), move |index| {
            let (name, value) = env.iter().nth(index).expect("the index is below the length");
            Row { dimmed: env.iter().take(index).any(|(newer, _)| newer == name), ..binding(name, value).into() }
        });
        let listing = Listing { is_pictured: true, ..Listing::new("Environment", Role::Values, rows, "empty") };
        found.into_iter().fold(listing, |all, row| all.marking(row, Mark::Read))
    }

    /// Marks a row. It also becomes the focus, unless the listing already has one.
    pub fn marking(self, marked: usize, mark: Mark) -> Listing {
        let focus = self.focus.or((marked < self.rows.len()).then_some(marked));
        let rows = self.rows.map(move |index, row| if index == marked { Row { mark, ..row } } else { row });
        Listing { rows, focus, ..self }
    }

    /// An optional listing is hidden first when there is too little room.
    pub fn optional(self) -> Listing {
        Listing { essential: false, ..self }
    }

    /// Shows the name of `whole` after the title, if it gets a name.
    pub fn called(self, whole: &Phrase) -> Listing {
        Listing { caption: Some(whole.doc()).filter(|doc| matches!(doc, Doc::Nameable(..))), ..self }
    }

    /// Applies `change` to the caption and the rows.
    pub fn map(self, change: impl Fn(Doc) -> Doc + Clone + 'static) -> Listing {
        let each = |rows: Rows<Row>| {
            let change = change.clone();
            rows.map(move |_, row| Row {
                label: row.label.map(&change),
                doc: change(row.doc),
                detail: row.detail.map(&change),
                ..row
            })
        };
        // A caption that got no name would only repeat the rows.
        let caption = self.caption.map(&change).filter(|caption| !caption.may_be_elided());
        Listing {
            caption,
            rows: each(self.rows),
            effect: self.effect.map(|effect| Effect { rows: each(effect.rows), ..effect }),
            ..self
        }
    }
}
