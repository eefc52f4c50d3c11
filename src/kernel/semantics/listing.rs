//! A titled list of rows: a store, an environment, a stack, some code.

use super::Output;
use crate::kernel::data::{Channels, Env, Name, Rows, Slot};
use crate::kernel::text::{Class, Doc, Mark, Phrase, doc};

#[derive(Clone)]
pub struct Listing {
    pub title: &'static str,
    pub role: Role,
    /// Follows the title.
    pub caption: Option<Doc>,
    /// Stays above the rows as they scroll.
    pub heading: Option<Doc>,
    pub rows: Rows<Row>,
    /// The row to keep in view.
    pub focus: Option<usize>,
    /// A later row that is shown at the foot while it is out of sight.
    pub pinned: Option<usize>,
    /// The row that will hold what the step to come writes.
    pub writes: Option<usize>,
    pub effect: Option<Effect>,
    /// What to say when there are no rows.
    pub empty: &'static str,
    /// What must still be in sight when it is not.
    pub gist: Option<Doc>,
    /// Whether the semantics can't be followed without it.
    pub essential: bool,
    /// Whether it is of a machine that has already done part of the step to come.
    pub is_ahead: bool,
    /// Whether the view's picture shows all that it does.
    pub is_pictured: bool,
}

/// What kind of list it is, which decides the room that it gets.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Role {
    /// A few short rows: a store, or an environment.
    Values,
    /// A machine's code.
    Code,
    /// A machine's stack, top first.
    Stack,
    /// Short rows that pile up as the run goes on.
    Log,
    /// Long rows, which go on to more lines where they must.
    Text,
    /// Rows in columns.
    Table,
}

/// The rows as the step to come will leave them. The last rows of both are the same ones.
#[derive(Clone)]
pub struct Effect {
    pub cause: Doc,
    pub rows: Rows<Row>,
}

#[derive(Clone)]
pub struct Row {
    pub kind: RowKind,
    /// Stands in the margin.
    pub label: Option<Doc>,
    pub indent: usize,
    pub doc: Doc,
    /// Follows, where there is room.
    pub detail: Option<Doc>,
    pub mark: Mark,
    pub set_back: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowKind {
    Item,
    /// Parts the rows above it from those below, as a call does on a stack.
    Bar,
    /// Work will come back here.
    Awaited,
}

impl From<Doc> for Row {
    fn from(doc: Doc) -> Row {
        Row { kind: RowKind::Item, label: None, indent: 0, doc, detail: None, mark: Mark::None, set_back: false }
    }
}

/// How far back an environment is searched for the binding to mark.
const FARTHEST_MARK: usize = 2_000;

impl Listing {
    pub fn new(title: &'static str, role: Role, rows: Rows<impl Into<Row> + 'static>, empty: &'static str) -> Listing {
        Listing {
            title,
            role,
            caption: None,
            heading: None,
            rows: rows.map(|_, row| row.into()),
            focus: None,
            pinned: None,
            writes: None,
            effect: None,
            empty,
            gist: None,
            essential: true,
            is_ahead: false,
            is_pictured: false,
        }
    }

    pub fn store(cells: Rows<(String, Doc)>, reads: impl IntoIterator<Item = Slot>, writes: Option<Slot>) -> Listing {
        let rows = cells.map(|_, (name, value)| doc![Doc::text(name, Class::Name), " ↦ ", value]);
        let listing = Listing { is_pictured: true, ..Listing::new("Store", Role::Values, rows, "{}") };
        let listing = reads.into_iter().fold(listing, |listing, slot| listing.marking(slot.index(), Mark::Read));
        let writes = writes.map(Slot::index);
        Listing { writes, focus: writes.filter(|row| *row < listing.rows.len()).or(listing.focus), ..listing }
    }

    /// `grows` says that the step to come prints.
    pub fn output(channels: &Channels, grows: bool) -> Listing {
        let (lines, writes) = (Output::of(channels).lines, grows.then(|| channels.next_line()));
        Listing { focus: lines.len().checked_sub(1), writes, ..Listing::new("Output", Role::Values, lines, "none") }
    }

    /// Newest first, with shadowed bindings set back and the one that is `looked_up` marked.
    pub fn environment<V: Clone>(
        env: &Env<V>,
        looked_up: Option<Name>,
        binding: impl Fn(Name, &V) -> Doc + 'static,
    ) -> Listing {
        let found = env.iter().take(FARTHEST_MARK).position(|(name, _)| Some(name) == looked_up);
        let env = env.clone();
        let rows = Rows::new(env.len(), move |index| {
            let (name, value) = env.iter().nth(index).expect("the index is below the length");
            Row { set_back: env.iter().take(index).any(|(newer, _)| newer == name), ..binding(name, value).into() }
        });
        let listing = Listing { is_pictured: true, ..Listing::new("Environment", Role::Values, rows, "empty") };
        found.into_iter().fold(listing, |all, row| all.marking(row, Mark::Read))
    }

    /// Marks a row, and brings it into view unless another is there already.
    pub fn marking(self, marked: usize, mark: Mark) -> Listing {
        let focus = self.focus.or((marked < self.rows.len()).then_some(marked));
        let rows = self.rows.map(move |index, row| if index == marked { Row { mark, ..row } } else { row });
        Listing { rows, focus, ..self }
    }

    /// One that gives way first when room is short.
    pub fn optional(self) -> Listing {
        Listing { essential: false, ..self }
    }

    /// With the name of the whole, if it has one, after the title.
    pub fn called(self, whole: &Phrase) -> Listing {
        Listing { caption: Some(whole.doc()).filter(|doc| matches!(doc, Doc::Nameable(..))), ..self }
    }

    /// With `change` made to every document in it.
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
        // The rows say all that the whole written out would.
        let caption = self.caption.map(&change).filter(|caption| !caption.may_be_elided());
        Listing {
            caption,
            rows: each(self.rows),
            effect: self.effect.map(|effect| Effect { rows: each(effect.rows), ..effect }),
            ..self
        }
    }
}
