//! The actions that move through a run.

use std::collections::HashSet;
use std::rc::Rc;

use super::{ActionResult, Stepper};
use crate::kernel::data::{Name, identifier};
use crate::kernel::semantics::RuleRef;
use crate::kernel::syntax::tokens;
use crate::kernel::text::{Class, Doc, Notation, doc, grouped};
use crate::kernel::trace::{Direction, Search, Stops, Target};
use crate::tui::keys::Action;
use crate::tui::state::{LineSearch, Revealed, Side};
use crate::workbench::judge::Judge;

impl Stepper {
    /// Steps forward. In predict mode, a single press first reveals the next part of the step.
    pub(super) fn go_forward(&mut self, count: u64) {
        match self.next_reveal().filter(|_| count == 1) {
            Some(more) => self.state.display.revealed = Some(more),
            None => self.run_to_move().into_iter().for_each(|run| run.go_by(Direction::Forward, count)),
        }
    }

    /// Returns what the next press would reveal, if predict mode is still hiding something.
    pub(super) fn next_reveal(&mut self) -> Option<Revealed> {
        let goes_on = self.run().is_some_and(|run| !run.has_ended());
        self.state.display.revealed.and_then(Revealed::next).filter(|_| goes_on)
    }

    pub(super) fn has_revealed(&self) -> bool {
        self.state.display.revealed.is_some_and(|revealed| revealed != Revealed::Nothing)
    }

    pub(super) fn go_back(&mut self, count: u64) -> ActionResult {
        let was_revealed = count == 1 && self.has_revealed();
        self.run_to_move().map(|run| run.go_by(Direction::Back, if was_revealed { 0 } else { count }))
    }

    /// Sets where the arrow keys stop. With no argument, it switches between calls and single steps.
    pub(super) fn choose_stops(&mut self, typed: &str) -> ActionResult {
        let run = self.run_to_move()?;
        let by = match typed {
            "" if run.stops().is_some() => None,
            "" => Some(Stops::CALL),
            _ => Some(typed),
        };
        let semantics = run.semantics();
        let stops =
            by.map(|by| run.loaded().stops(by, semantics)).transpose().map_err(|error| error.message.clone())?;
        if stops.as_ref().is_some_and(|stops| !stops.suit(semantics)) {
            return Err(format!("`{}` makes no calls; press s for a semantics that runs the program", semantics.name));
        }
        self.state.workspace.session().into_iter().for_each(|session| session.set_stops(by.map(String::from)));
        self.say(match stops {
            None => "→ and ← take one step at a time".into(),
            Some(stops) if !stops.has_rules() => "→ and ← go from call to call; J goes back to single steps".into(),
            Some(stops) => format!("→ and ← stop at {}; J goes back to single steps", stops.name()),
        });
        Ok(())
    }

    pub(super) fn set_speed(&mut self, speed: f64) {
        self.state.playback.set_speed(speed);
        self.say(format!("p plays {} steps a second", self.state.playback.speed()));
    }

    pub(super) fn pass_subterm(&mut self, direction: Direction, out: bool) -> ActionResult {
        let run = self.run_to_move()?;
        let side = run.side();
        match Search::for_scope(&mut side.trace, side.step, direction, out) {
            Some(search) => run.search(search, None),
            None => run.go_to(run.position().saturating_sub(1)),
        }
        Ok(())
    }

    pub(super) fn search(&mut self, direction: Direction, target: Target, failure: &str) -> ActionResult {
        let run = self.run_to_move()?;
        let side = run.side();
        let search = Search::new(&mut side.trace, side.step, direction, target);
        let (when, other_way) = if direction == Direction::Forward { ("after", "back") } else { ("before", "forward") };
        run.search(search, Some(format!("{failure} {when} this step; try going {other_way}")));
        Ok(())
    }

    pub(super) fn search_for(&mut self, action: Action, argument: &str) -> ActionResult {
        self.shown_run()?;
        let Some(run) = self.state.workspace.run() else { return Ok(()) };
        let rules = run.loaded().rules(run.semantics());
        let (source, side) = (run.loaded().source.clone(), run.side());
        let (direction, query, target, failure) = match action {
            Action::Rule(direction) => {
                let (name, target) = uses_of_rule(side, rules, argument)?;
                (direction, name.clone(), target, format!("{name} is not used"))
            }
            Action::Change(direction) => {
                let is_known = |name: &Name| {
                    source.text().contains(argument)
                        || side.trace.at(u64::MAX).interfaces().inspect.value_of(*name).is_some()
                };
                let name = identifier(argument)
                    .filter(is_known)
                    .ok_or("the program has no such location or variable; `:change ` and Tab lists them")?;
                (direction, argument.into(), Target::Change(name), format!("`{name}` does not change"))
            }
            Action::Find(direction) => {
                let names = self.state.display.unopened_names(side);
                let target = Target::Text(argument.into(), Rc::new(move |doc| names.fresh_copy().abbreviator()(doc)));
                (direction, argument.into(), target, format!("`{argument}` does not appear anew"))
            }
            _ => return Ok(()),
        };
        self.state.dialog.last_search = Some((action, query));
        self.search(direction, target, &failure)
    }

    pub(super) fn search_again(&mut self, direction: Direction) -> ActionResult {
        match self.state.dialog.last_search.clone().ok_or("there is nothing to repeat; press /, r or w first")? {
            (Action::Rule(_), name) => self.search_for(Action::Rule(direction), &name),
            (Action::Change(_), name) => self.search_for(Action::Change(direction), &name),
            (_, text) => self.search_for(Action::Find(direction), &text),
        }
    }

    pub(super) fn toggle_breakpoint(&mut self, line: Option<usize>) -> ActionResult {
        let line = line.or_else(|| self.current_line()).ok_or("no line is at work here; give its number, as in 12B")?;
        let session = self.session()?;
        let count = session.document.source.line_count();
        if line >= count {
            return Err(format!("choose a line from 1 to {count}"));
        }
        // A line with only a word such as `else` never has a step, so its breakpoint moves down. A longer line may have
        // a step when the program starts from another state.
        let source = session.document.source.clone();
        let words: HashSet<_> = tokens(source.slice(source.line_span(line))).map(|token| token.text).collect();
        let (asked, is_filler) = (line + 1, words.len() <= 1);
        let (line, remark) = match session.run.as_mut().filter(|_| !session.breakpoints.contains(&line)) {
            None => (line, String::new()),
            Some(run) => match run.side().first_line_with_step(line) {
                LineSearch::At(found) if found == line => (line, String::new()),
                LineSearch::At(found) if is_filler => (found, format!("no step is on line {asked}, so ")),
                LineSearch::Never if is_filler => {
                    return Err(format!("no step is on line {asked} or later; choose an earlier line"));
                }
                LineSearch::NotBy(step) => (line, format!("no step up to {} is on that line, but ", grouped(step))),
                _ => (line, "no step of this run is on that line, but for other runs ".into()),
            },
        };
        let is_set = !session.breakpoints.remove(&line) && session.breakpoints.insert(line);
        self.say(if is_set {
            format!("{remark}a breakpoint is on line {}; c goes on to it, and C back", line + 1)
        } else {
            "the breakpoint is cleared".into()
        });
        Ok(())
    }

    pub(super) fn continue_to_breakpoint(&mut self, direction: Direction) -> ActionResult {
        let session = self.state.workspace.session().filter(|session| !session.breakpoints.is_empty());
        let session = session.ok_or("there is no breakpoint; B sets one on this line, and 12B on line 12")?;
        let lines = session.breakpoints.iter().map(|line| session.document.source.line_span(*line)).collect();
        self.search(direction, Target::Lines(lines), "no breakpoint is reached")
    }

    pub(super) fn toggle_bookmark(&mut self) -> ActionResult {
        let side = self.shown_run()?.side();
        let (step, is_set) = (side.step, !side.bookmarks.remove(&side.step) && side.bookmarks.insert(side.step));
        self.say(if is_set {
            format!("step {} is bookmarked; [ and ] go between bookmarks", grouped(step))
        } else {
            "the bookmark is cleared".into()
        });
        Ok(())
    }

    pub(super) fn go_to_bookmark(&mut self, direction: Direction) -> ActionResult {
        let run = self.run_to_move()?;
        let side = run.side();
        let found = if direction == Direction::Forward {
            side.bookmarks.range(side.step + 1..).next()
        } else {
            side.bookmarks.range(..side.step).next_back()
        };
        let step = *found.ok_or("there is no bookmark that way; m sets one")?;
        run.go_to(step);
        Ok(())
    }

    /// Checks a typed guess at the next step, and takes the step if the guess is right.
    pub(super) fn check_answer(&mut self, answer: &str) -> ActionResult {
        let side = self.shown_run()?.side();
        if side.ending().is_some_and(|ending| ending.wants_input) {
            return Err("this step gives whatever is read; → asks for that".into());
        }
        let (is_over, glossary) = (side.ending().is_some(), side.glossary.clone());
        let (loaded, here) = (side.loaded.clone(), side.step);
        // If the keys move from stop to stop, the answer is the configuration at the next stop.
        let next = side.stops.as_mut().filter(|_| !is_over).map(|log| log.around(&mut side.trace, here).next);
        let next = next.unwrap_or(Some(here + 1)).ok_or("the next stop is too far away to check; → goes there")?;
        let shown = side.machine().configuration(Notation::default()).whole;
        let mut judge = Judge::new(&loaded, side.semantics, side.trace.at(next - 1)).with_names(&glossary, shown);
        if !is_over && !judge.has_question() {
            return Err("this step finds no result that could be typed; → shows what it does".into());
        }
        let answer = judge.read_prediction(answer)?;
        let ways = judge.ways_to(&answer);
        self.state.dialog.status = Some(match judge.take_step(&answer) {
            Ok(_) => {
                if let (Ok(choice), Some(first)) = (self.choice(), ways.first())
                    && !ways.contains(&choice.marked)
                {
                    self.mark_way(*first)?;
                }
                self.run_to_move().map(|run| run.go_by(Direction::Forward, 1))?;
                Doc::Word("✓ right", Class::Good)
            }
            Err(mistake) => {
                doc![Doc::Word("✗ not quite:", Class::Bad), " ", mistake.message, "; A tries again, and → shows it"]
            }
        });
        Ok(())
    }
}

/// Returns a rule's name, and the search for its uses. If no name is typed, the rule of the current step is used.
fn uses_of_rule(side: &mut Side, rules: Vec<RuleRef>, typed: &str) -> ActionResult<(String, Target)> {
    let here = side.view().rule.map(|instance| instance.rule).filter(|_| typed.is_empty());
    let called = || rules.into_iter().find(|rule| rule.is_called(typed));
    let rule = here.or_else(called).ok_or("name a rule of this semantics; `:rule ` and Tab lists them")?;
    Ok((rule.name.to_string(), Target::Stop(Stops::default().and_rule(rule, side.semantics))))
}
