//! What a program has printed so far.

use crate::kernel::data::{Channels, Item, Rows};
use crate::kernel::text::Doc;

#[derive(Clone)]
pub struct Output {
    pub items: Rows<Item>,
    pub lines: Rows<Doc>,
}

impl Output {
    pub fn of(channels: &Channels) -> Output {
        let lines = channels.lines().map(|_, line| Doc::list(line.map(|_, item| item.into()), Doc::EMPTY));
        Output { items: channels.output(), lines }
    }
}
