//! What the panes of one screen already say about names. The legend explains only the rest.

use super::canvas::PicturedClosure;
use super::margin::Margin;
use crate::kernel::data::Name;
use crate::kernel::text::Doc;

#[derive(Clone, Default)]
pub struct ScreenNames {
    /// The names on the screen. Those that matter most to the step come first.
    pub seen: Vec<String>,
    /// The names whose meaning a pane already shows.
    pub explained: Vec<String>,
    pub pictured: Vec<PicturedClosure>,
    pub has_picture: bool,
    /// Whether a pane lists the code, with a label on each block.
    pub lists_code: bool,
    pub margin: Margin,
}

/// Returns whether the value is only the variable's name in capitals, as in `sort ↦ SORT`.
pub(super) fn is_own_name(variable: Name, value: &Doc) -> bool {
    let mut unfoldings = std::iter::successors(Some(value.clone()), Doc::unfolded);
    unfoldings.any(|doc| doc.alias().is_some_and(|name| name == variable.as_str().to_uppercase()))
}
