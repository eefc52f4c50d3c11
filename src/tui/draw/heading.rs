//! Places the words of a pane's heading in its top border.
//!
//! A border between the panes above may end there. The words move right, so that the junction stays visible:
//! `├ Derivation ───┴ 2 more goals above ─┤`.

use crate::kernel::text::{Class, Line};

/// The column where some words start, and the words.
type Phrase = (usize, Line);

/// The `junctions` are columns, from left to right. If the words have no room to move, they cover the junctions.
pub fn placed(heading: Line, junctions: &[usize], width: usize) -> Vec<Phrase> {
    let phrases = phrases(heading, width);
    let mut end = 0;
    let step_aside = |(usual, words): &Phrase| {
        // The title stays in its corner, and the name of a rule stays beside it.
        let is_fixed = *usual == 0 || words.0.iter().any(|piece| piece.class == Class::Rule);
        let past = |start, junction: &usize| {
            if !is_fixed && (start..start + words.width()).contains(junction) { junction + 1 } else { start }
        };
        let start = junctions.iter().fold(end.max(*usual), past);
        end = start + words.width();
        (start, words.clone())
    };
    let moved = phrases.iter().map(step_aside).collect();
    if end <= width { moved } else { phrases }
}

/// Splits a heading into phrases. The first piece is the title. In the rest, a stretch of border ends a phrase.
fn phrases(Line(mut pieces): Line, width: usize) -> Vec<Phrase> {
    let caption = pieces.split_off(pieces.len().min(1));
    let title = Line(pieces);
    let mut column = title.width();
    let mut phrases = vec![(0, title)];
    for stretch in caption.chunk_by(|left, right| (left.class == Class::Border) == (right.class == Class::Border)) {
        let words = Line(stretch.to_vec());
        let start = column;
        column += words.width();
        if stretch.iter().all(|piece| piece.class != Class::Border) {
            phrases.push((start, words));
        }
    }
    if let [_, .., (_, last)] = &mut phrases[..]
        && column < width
    {
        last.push(" ", Class::Plain, Default::default());
    }
    phrases
}

#[cfg(test)]
mod tests {
    use super::*;

    fn starts(caption_class: Class, junctions: &[usize], width: usize) -> Vec<usize> {
        let heading = Line::default().with(" Pane ", Class::Strong).with(" words", caption_class);
        placed(heading, junctions, width).into_iter().map(|(column, _)| column).collect()
    }

    #[test]
    fn a_caption_steps_past_every_junction_that_it_would_cover() {
        assert_eq!(starts(Class::Faint, &[], 30), [0, 6]);
        assert_eq!(starts(Class::Faint, &[8, 12, 25], 30), [0, 13]);
    }

    #[test]
    fn a_caption_stays_if_it_names_a_rule_or_has_no_room_to_move() {
        assert_eq!(starts(Class::Rule, &[8], 30), [0, 6]);
        assert_eq!(starts(Class::Faint, &[8], 14), [0, 6]);
    }
}
