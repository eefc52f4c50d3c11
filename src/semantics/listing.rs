//! A titled list of rows: a store, an environment, a stack, some code.

use crate::data::{Env, Name, Rows, Slot};
use crate::text::{Class, Doc, Mark, doc};

#[derive(Clone)]
pub struct Listing {
    pub title: &'static str,
    pub shape: Shape,
    /// Follows the title.
    pub caption: Option<Doc>,
    /// Stays above the rows as they scroll.
    pub heading: Option<Doc>,
    pub rows: Rows<Row>,
    /// The row to keep in view.
    pub focus: Option<usize>,
    /// The row that will hold what the step to come writes.
    pub writes: Option<usize>,
    /// What to say when there are no rows.
    pub empty: &'static str,
    /// Whether the semantics can't be followed without it.
    pub essential: bool,
    /// Whether it explains names that the derivation uses, and so must be printed with that.
    pub is_legend: bool,
    /// Whether a long row goes on to more lines, and is not elided.
    pub wraps: bool,
}

/// The room that suits it.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Shape {
    /// A few short rows.
    Small,
    /// Many short rows.
    Tall,
    /// Long rows.
    Wide,
    /// Long rows, many of which are to be seen together.
    Table,
}

impl Shape {
    pub fn is_wide(self) -> bool {
        matches!(self, Shape::Wide | Shape::Table)
    }
}

#[derive(Clone)]
pub struct Row {
    pub indent: usize,
    pub doc: Doc,
    pub mark: Mark,
    pub set_back: bool,
}

impl From<Doc> for Row {
    fn from(doc: Doc) -> Row {
        Row { indent: 0, doc, mark: Mark::None, set_back: false }
    }
}

/// How far back an environment is searched for the binding to mark.
const FARTHEST_MARK: usize = 2_000;

impl Listing {
    pub fn new(
        title: &'static str,
        shape: Shape,
        rows: Rows<impl Into<Row> + 'static>,
        empty: &'static str,
    ) -> Listing {
        let rows = rows.map(|_, row| row.into());
        Listing {
            title,
            shape,
            caption: None,
            heading: None,
            rows,
            focus: None,
            writes: None,
            empty,
            essential: true,
            is_legend: false,
            wraps: false,
        }
    }

    pub fn store(cells: Rows<(String, Doc)>, reads: impl IntoIterator<Item = Slot>, writes: Option<Slot>) -> Listing {
        let rows = cells.map(|_, (name, value)| doc![Doc::text(name, Class::Name), " ↦ ", value]);
        let listing = Listing::new("Store", Shape::Small, rows, "{}");
        let listing = reads.into_iter().fold(listing, |listing, slot| listing.marking(slot.index(), Mark::Read));
        let writes = writes.map(Slot::index);
        Listing { writes, focus: writes.filter(|row| *row < listing.rows.len()).or(listing.focus), ..listing }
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
        found
            .into_iter()
            .fold(Listing::new("Environment", Shape::Small, rows, "empty"), |all, row| all.marking(row, Mark::Read))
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
}
