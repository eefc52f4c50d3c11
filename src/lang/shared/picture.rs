//! Finds the boxes of the picture, for any semantics that has environments.
//!
//! First, each open call gets a box with its variables. The values in those boxes lead to closures and cells, which get
//! boxes too. Their values lead to further boxes, until the screen would be full.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::call_stack::{Frame, Frames};
use crate::kernel::data::{BindingId, Entry, Env, Name, Rows, Slot};
use crate::kernel::semantics::{Address, Boxes, Field, FunctionSource, Node};
use crate::kernel::text::{Class, Doc, Level, Mark, Phrase, TermId};

/// The largest number of boxes in a column, and of fields in a box. No screen has room for more.
const MOST_SHOWN: usize = 24;
/// The number of values that a search visits. If that is too few to find every reachable cell, no cell is marked as
/// garbage.
const MOST_VISITED: usize = 2_000;

/// How to read the values of one semantics.
pub trait Values {
    type Value: Clone + 'static;

    fn phrase(&self, value: &Self::Value) -> Phrase;

    fn contents(&self, value: &Self::Value) -> Contents<Self::Value>;
}

/// What a value can point to.
pub enum Contents<V: 'static> {
    Nothing,
    Cell(Slot),
    /// The parts of a pair or a list.
    Parts(Vec<V>),
    Closure {
        env: Env<V>,
        /// The variables that its body uses, if those are known.
        free: Option<Rc<[Name]>>,
        function: FunctionSource,
    },
}

/// Everything that a machine holds at one step.
pub struct Memory<V: 'static> {
    pub frames: Frames<V>,
    /// The values that have been computed and are waiting to be used, newest first.
    pub waiting: Rows<V>,
    pub cells: Rows<(String, V)>,
    /// The variable that the step looks up.
    pub looked_up: Option<Name>,
    /// The cell that the step reads or writes.
    pub touched: Option<Slot>,
}

pub fn boxes<P: Values>(values: &P, memory: &Memory<P::Value>) -> Boxes {
    let Frames { main, calls, more } = &memory.frames;
    let running = calls.first().map_or(main, |newest| &newest.env);
    let found = running.entries().take(MOST_VISITED).find(|entry| Some(entry.name) == memory.looked_up);
    let looked_up = found.map(|entry| (entry.name, entry.binding_id));
    let mut finder = Finder { values, memory, looked_up, pending: VecDeque::new() };
    let mut call_boxes: Vec<_> = calls.iter().map(|frame| finder.call(frame)).collect();
    call_boxes.push(finder.variables("main".into(), main, main.len()));
    call_boxes[0].is_in_use = true;
    call_boxes.reverse();
    finder.pending.extend(memory.waiting.iter().take(MOST_SHOWN));
    let (closures, cells) = finder.closures_and_cells();
    Boxes { calls: call_boxes, more_calls: *more, more_cells: memory.cells.len() - cells.len(), closures, cells }
}

struct Finder<'a, P: Values> {
    values: &'a P,
    memory: &'a Memory<P::Value>,
    /// The binding that the step reads. It is marked in every box that holds it.
    looked_up: Option<(Name, BindingId)>,
    /// The values in the boxes so far, which may lead to more boxes.
    pending: VecDeque<P::Value>,
}

impl<P: Values> Finder<'_, P> {
    fn call(&mut self, Frame { function, argument, env, inherited }: &Frame<P::Value>) -> Node {
        self.pending.push_back(function.clone());
        let title = self.values.phrase(function).inside(Level::Apply).labelled();
        let argument = Some(self.values.phrase(argument).inside(Level::Atom));
        Node { argument, ..self.variables(title, env, env.len().saturating_sub(*inherited)) }
    }

    /// A box with the newest `count` bindings of `env`.
    fn variables(&mut self, title: Doc, env: &Env<P::Value>, count: usize) -> Node {
        let (mut fields, mut seen) = (Vec::new(), FxHashSet::default());
        for entry in env.entries().take(count.min(MOST_SHOWN)) {
            fields.insert(0, Field { is_shadowed: !seen.insert(entry.name), ..self.binding(&entry) });
        }
        Node { more_fields: count - fields.len(), ..node(None, title, fields) }
    }

    fn binding(&mut self, entry: &Entry<P::Value>) -> Field {
        let mark = if self.looked_up == Some((entry.name, entry.binding_id)) { Mark::Read } else { Mark::None };
        Field { variable: Some(entry.name), mark, ..self.field(entry.value) }
    }

    fn field(&mut self, value: &P::Value) -> Field {
        self.pending.push_back(value.clone());
        let (points_to, value) = (self.address(value), self.values.phrase(value).doc().labelled());
        Field { variable: None, value, points_to, mark: Mark::None, is_shadowed: false }
    }

    fn address(&self, value: &P::Value) -> Option<Address> {
        if let Contents::Cell(slot) = self.values.contents(value) {
            return Some(Address::Cell(slot.index()));
        }
        // Two values share a box exactly when they share a name.
        let about = self.values.phrase(value).doc().as_function()?.about()?;
        let TermId::Node(place, binding_id) = about.identity else { return None };
        Some(Address::Closure(binding_id.max(about.unused_bindings), place))
    }

    /// Follows the pending values, nearest first. If there is room, the newest of the other cells are added too.
    fn closures_and_cells(&mut self) -> (Vec<Node>, Vec<Node>) {
        let (mut closures, mut cells) = (BTreeMap::new(), BTreeMap::new());
        let touched = self.memory.touched.map(Slot::index).filter(|position| *position < self.memory.cells.len());
        cells.extend(touched.map(|position| (position, self.cell(position))));
        let mut other_cells = (0..self.memory.cells.len()).rev().take(MOST_SHOWN);
        for _ in 0..MOST_VISITED {
            let position = match self.pending.pop_front().map(|value| (self.values.contents(&value), value)) {
                Some((Contents::Cell(slot), _)) if slot.index() < self.memory.cells.len() => slot.index(),
                Some((Contents::Parts(parts), _)) => {
                    self.pending.extend(parts);
                    continue;
                }
                Some((Contents::Closure { env, free, function }, value)) if closures.len() < MOST_SHOWN => {
                    if let Some(address) = self.address(&value).filter(|address| !closures.contains_key(address)) {
                        let captured = env.captured(free.as_deref(), |_| true);
                        closures.insert(address, self.closure(&value, captured, function));
                    }
                    continue;
                }
                Some(_) => continue,
                None if let Some(position) = other_cells.next() => position,
                None => break,
            };
            if cells.len() < MOST_SHOWN && !cells.contains_key(&position) {
                cells.insert(position, self.cell(position));
            }
        }
        let reached = (!cells.is_empty()).then(|| self.reached_cells()).flatten();
        for (position, cell) in &mut cells {
            cell.is_garbage = reached.as_ref().is_some_and(|reached| !reached.contains(position));
        }
        (closures.into_values().filter(|closure| !closure.fields.is_empty()).collect(), cells.into_values().collect())
    }

    fn closure(&mut self, value: &P::Value, captured: Vec<Entry<P::Value>>, function: FunctionSource) -> Node {
        let (address, fields) = (self.address(value), captured.iter().map(|entry| self.binding(entry)).collect());
        let running = self.memory.frames.calls.first().and_then(|newest| self.address(&newest.function));
        let title = self.values.phrase(value).doc().labelled();
        Node { function: Some(function), is_in_use: running == address, ..node(address, title, fields) }
    }

    fn cell(&mut self, position: usize) -> Node {
        let (name, value) = self.memory.cells.get(position);
        let is_in_use = self.memory.touched.is_some_and(|slot| slot.index() == position);
        let field = Field { mark: if is_in_use { Mark::Read } else { Mark::None }, ..self.field(&value) };
        Node { is_in_use, ..node(Some(Address::Cell(position)), Doc::text(name, Class::Name), vec![field]) }
    }

    /// The positions of the cells that the rest of the run can still reach. Returns `None` if there is too much to
    /// search.
    fn reached_cells(&self) -> Option<BTreeSet<usize>> {
        let Memory { frames: Frames { main, calls, more }, waiting, cells, .. } = self.memory;
        if *more > 0 || waiting.len() > MOST_VISITED {
            return None;
        }
        let own =
            |env: &Env<P::Value>, count| env.iter().take(count).map(|(_, value)| value.clone()).collect::<Vec<_>>();
        let mut pending: Vec<_> = waiting.iter().chain(own(main, MOST_VISITED)).collect();
        for Frame { function, env, inherited, .. } in calls {
            pending.extend(own(env, env.len().saturating_sub(*inherited)).into_iter().chain([function.clone()]));
        }
        let mut reached = BTreeSet::new();
        for _ in 0..MOST_VISITED {
            let Some(value) = pending.pop() else { return Some(reached) };
            match self.values.contents(&value) {
                Contents::Cell(slot) if slot.index() < cells.len() && reached.insert(slot.index()) => {
                    pending.push(cells.get(slot.index()).1);
                }
                Contents::Parts(parts) => pending.extend(parts),
                Contents::Closure { env, free, .. } => {
                    pending.extend(free?.iter().filter_map(|x| env.get(*x).cloned()))
                }
                Contents::Cell(_) | Contents::Nothing => {}
            }
        }
        None
    }
}

fn node(address: Option<Address>, title: Doc, fields: Vec<Field>) -> Node {
    Node { address, title, argument: None, function: None, fields, more_fields: 0, is_in_use: false, is_garbage: false }
}
