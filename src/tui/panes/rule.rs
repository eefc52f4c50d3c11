//! The Rule pane: the rule as the notes print it, and what its letters stand for at this step.

use super::canvas::{Canvas, Content, MARGIN, Target, flowed, narrower, prefixed, side_by_side, spaced, spelled};
use crate::kernel::naming::Names;
use crate::kernel::semantics::{Instance, Schema, Transition, View};
use crate::kernel::text::{Class, Doc, Line, NameableKind, Room, doc};
use crate::render::figure::{Block, rule_figure};
use crate::tui::layout::{Need, Pane};
use crate::tui::state::Revealed;

const GAP: usize = 4;
/// The most lines for the premises of a rule, or for one letter's value.
const TALLEST_PART: usize = 4;
/// The most long values that share a line.
const MOST_SQUEEZED: usize = 3;
/// A longer configuration is easier to read in the machine's own panes.
const TALLEST_CONFIGURATION: usize = 3;
const LONGEST_SEARCHED: usize = 200;
/// A filled-in rule that is wider than this is no quicker to read than the list of its letters.
const WIDEST_FILLED: usize = 36;

pub struct RulePane<'a> {
    pub view: &'a View,
    pub instance: &'a Instance,
    /// The step as whole configurations, if no other pane shows it.
    pub configuration: Option<&'a Transition>,
    /// Whether the Redex pane has the rule's letters under their parts.
    pub has_labels: bool,
    /// Whether the picture shows the environments, so that no other pane uses their names.
    pub pictures_environments: bool,
    pub names: &'a Names,
    /// Short summaries of the listings that are hidden.
    pub summaries: Vec<&'a Doc>,
}

/// Which of a rule's letters get an equation.
#[derive(Clone, Copy, PartialEq)]
enum Letters {
    All,
    /// Only letters without a label in the Redex pane. This is used when room is short.
    Unlabelled,
}

type Paragraphs = Vec<Vec<Line>>;

fn height(paragraphs: &Paragraphs) -> usize {
    paragraphs.iter().map(Vec::len).sum()
}

impl RulePane<'_> {
    pub fn need(&self, room: Room) -> Need {
        let room = narrower(room, MARGIN);
        let (bodies, explanation) = (self.bodies(room), self.explanation(room).len());
        let least = bodies.iter().map(height).min().unwrap_or(0);
        let full =
            bodies.first().map_or(0, height) + explanation + self.configurations(room).first().map_or(0, Vec::len);
        Need::rigid(least, least + explanation, full)
    }

    pub fn content(&self, canvas: &mut Canvas) -> Content {
        let (room, ask) = (narrower(canvas.room, MARGIN), |words| canvas.text(words, Class::Strong));
        let hint = || canvas.text("→ reveals it, and A checks a typed answer", Class::Faint);
        let paragraphs = match canvas.revealed {
            Revealed::Nothing => vec![vec![ask("Where is the next step?"), hint()]],
            Revealed::Redex => vec![vec![ask("Which rule applies?"), hint()]],
            Revealed::Rule => vec![self.general(room).lines, vec![ask("What does it give?")]],
            Revealed::All => self.fullest(room),
        };
        let lines = prefixed(Line::spaces(MARGIN), spaced(paragraphs, room.height));
        if canvas.revealed < Revealed::Rule {
            return canvas.scrolled(lines);
        }
        let whole = Doc::joined(self.equations(Letters::All), &Doc::Break(0));
        let at_cursor =
            (canvas.revealed == Revealed::All).then(|| Target::name_or_term(&lines, Pane::RULE.title, whole));
        Content { caption: self.caption(room), at_cursor, ..canvas.scrolled(lines) }
    }

    /// Returns a caption such as `IF2  under OP2 · BRANCH`, or as much of it as fits.
    fn caption(&self, Room { width, charset, .. }: Room) -> Line {
        let name = spelled(&self.instance.rule.name, Class::Rule, charset);
        let under = |frames| match self.view.context_summary(frames) {
            summary if summary.is_empty() => Line::default(),
            summary => spelled(&format!("  under {summary}"), Class::Plain, charset),
        };
        let summary = |summary: &&Doc| doc![Doc::faint(" · "), *summary].line(width, charset);
        let summaries = self.summaries.iter().map(summary).fold(Line::default(), Line::then);
        let room = width.saturating_sub(Pane::RULE.title.len() + GAP);
        let captions =
            (1..=View::SUMMARISED_FRAMES).rev().map(|frames| name.clone().then(under(frames)).then(summaries.clone()));
        captions.into_iter().find(|caption| caption.width() <= room).unwrap_or(name)
    }

    /// Returns the fullest form that fits. The explanation is left out before any of the mathematics is.
    fn fullest(&self, room: Room) -> Paragraphs {
        let (bodies, explanation) = (self.bodies(room), self.explanation(room));
        let with_configuration = self.configurations(room).into_iter().map(|lines| vec![lines, explanation.clone()]);
        let endings: Vec<_> = with_configuration.chain([vec![explanation.clone()], Vec::new()]).collect();
        let mut choices =
            endings.iter().flat_map(|ending| bodies.iter().map(|body| [body.clone(), ending.clone()].concat()));
        choices.find(|paragraphs| height(paragraphs) <= room.height).unwrap_or_else(|| self.squeezed(room))
    }

    /// Prints the rule and its letters, and elides their values until they fit.
    fn squeezed(&self, room: Room) -> Paragraphs {
        let letters = if self.has_labels { Letters::Unlabelled } else { Letters::All };
        let within = |width| {
            let equations = self.equations(letters).map(|equation| vec![equation.line(width, room.charset)]);
            vec![self.general(room).lines, flowed(equations, room.width, GAP)]
        };
        let mut choices = (1..=MOST_SQUEEZED).map(|sharing| within(room.width / sharing));
        let shortest = || self.bodies(room).into_iter().min_by_key(height).unwrap_or_default();
        choices.find(|paragraphs| height(paragraphs) <= room.height).unwrap_or_else(shortest)
    }

    /// Lists the ways to print the rule and its letters, clearest first.
    fn bodies(&self, room: Room) -> Vec<Paragraphs> {
        let general = self.general(room);
        let beside = Room { height: 1, ..narrower(room, general.width + GAP) };
        let next_to_rule = |lines| side_by_side(general.lines.clone(), general.width + GAP, lines);
        let with_filled = self.filled(beside).map(|filled| next_to_rule(filled.lines));
        let whole_or_elided = |doc: Doc| {
            let room = Room { height: TALLEST_PART, ..room };
            doc.whole_lines(room).unwrap_or_else(|| doc.filled(Room { height: TALLEST_PART / 2, ..room }))
        };
        let bodies_with = |letters| {
            let equations: Vec<_> = self.equations(letters).map(whole_or_elided).collect();
            let fit_beside = equations.iter().all(|lines| matches!(&lines[..], [line] if line.width() <= beside.width));
            let with_letters = fit_beside.then(|| {
                let is_roomy = equations.len() <= general.lines.len();
                next_to_rule(if is_roomy { equations.concat() } else { flowed(equations.clone(), beside.width, GAP) })
            });
            let rule = with_filled.clone().unwrap_or(general.lines.clone());
            let below = vec![rule, flowed(equations, room.width, GAP)];
            let compact = [with_letters, with_filled.clone()].into_iter().flatten().map(|lines| vec![lines]);
            [below].into_iter().chain(compact)
        };
        [Letters::All].into_iter().chain(self.has_labels.then_some(Letters::Unlabelled)).flat_map(bodies_with).collect()
    }

    fn general(&self, room: Room) -> Block {
        rule_figure(&self.instance.general(), Room { height: TALLEST_PART, ..room })
    }

    /// Prints the rule with the values of its letters filled in, if that is short.
    fn filled(&self, room: Room) -> Option<Block> {
        let room = Room { width: room.width.min(WIDEST_FILLED), ..room };
        let is_short = |Schema { premises, conclusion, .. }: &Schema| {
            let row = Doc::joined(premises.iter().cloned(), &"   ".into());
            [&row, conclusion].iter().all(|doc| doc.whole_line(room.width, room.charset).is_some())
        };
        let filled = self.instance.filled().filter(|filled| self.instance.progress.is_none() && is_short(filled))?;
        Some(rule_figure(&filled, room))
    }

    /// Lists an equation such as `e₂ = 1` for each letter, and then the calculations behind the values.
    fn equations(&self, letters: Letters) -> impl Iterator<Item = Doc> {
        let (known, unknown): (Vec<_>, Vec<_>) =
            self.instance.letters().into_iter().partition(|letter| letter.value.is_some());
        let known = known.into_iter().filter(move |letter| letters == Letters::All || letter.tie.is_none());
        let known = known.filter_map(|letter| {
            let value = letter.value.as_ref()?.doc();
            let is_itself = value.compare(&letter.doc(), letter.spelling.len() + 1).0;
            (!is_itself && !self.is_redundant(letter.tie.is_some(), &value)).then(|| doc![letter.doc(), " = ", value])
        });
        let unknown = match &unknown[..] {
            [] => None,
            [letter] => Some(doc![letter.doc(), " = ?"]),
            letters => Some(doc!["to find: ", Doc::joined(letters.iter().map(|letter| letter.doc()), &", ".into())]),
        };
        known.chain(unknown).chain(self.instance.workings.iter().cloned())
    }

    /// Returns whether a letter's equation would say little, but would add a name that then needs a definition.
    fn is_redundant(&self, is_tied: bool, value: &Doc) -> bool {
        let kinds = self.kinds_named_in(&value.line(LONGEST_SEARCHED, self.names.charset()));
        (self.pictures_environments && kinds.iter().any(|kind| matches!(kind, NameableKind::Environment(_))))
            || (self.has_labels && is_tied && kinds.contains(&NameableKind::Expression))
    }

    fn kinds_named_in(&self, line: &Line) -> Vec<NameableKind> {
        line.aliases().filter_map(|name| Some(self.names.meaning(name)?.kind)).collect()
    }

    fn explanation(&self, room: Room) -> Vec<Line> {
        Canvas::plain(room).prose(&self.instance.rule.explanation, Class::Plain)
    }

    /// Lists the ways to print the whole configuration, fullest first.
    fn configurations(&self, room: Room) -> Vec<Vec<Line>> {
        let Some(Transition { before, arrow, after, .. }) = self.configuration else { return Vec::new() };
        let step = after.as_ref().map(|after| doc![before, " ", *arrow, " ", after]);
        let on_one_line =
            step.iter().chain([before]).filter_map(|doc| Some(vec![doc.whole_line(room.width, room.charset)?]));
        // A configuration is wrapped only if its names all stand for code. More names would hide the step.
        let is_plain = |line: &Line| self.kinds_named_in(line).iter().all(|kind| *kind == NameableKind::Code);
        let wrapped = before.whole_lines(Room { height: TALLEST_CONFIGURATION, ..room });
        on_one_line.chain(wrapped.filter(|lines| lines.iter().all(is_plain))).collect()
    }
}
