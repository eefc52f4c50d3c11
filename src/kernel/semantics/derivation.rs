//! Derivation trees of any size. A subtree is built only when someone looks at it.

use std::rc::Rc;

use super::RuleRef;
use crate::kernel::data::Rows;
use crate::kernel::text::{Doc, Mark};

/// A tree, as it is seen from the current goal.
#[derive(Clone)]
pub struct Derivation {
    /// The number of steps from the current goal down to the root.
    pub depth: usize,
    /// Returns the subtree whose root is that many steps below the current goal.
    pub below: Rc<dyn Fn(usize) -> Tree>,
}

#[derive(Clone)]
pub struct Tree {
    /// This is `None` until a rule has been chosen.
    pub rule: Option<RuleRef>,
    pub judgement: Doc,
    pub condition: Option<Doc>,
    pub premises: Rows<Tree>,
    /// Goals are numbered from 1 as they are opened, so a goal has the same number at every step.
    pub number: u64,
    /// The number of judgements in a finished subtree. It is `None` while the goal is open.
    pub size: Option<u64>,
    pub mark: Mark,
}

/// A goal that has no answer yet.
pub struct OpenGoal {
    pub rule: Option<RuleRef>,
    pub judgement: Doc,
    pub number: u64,
    /// The trees of its closed premises, in the order in which they were closed.
    pub closed: Rows<Tree>,
    /// Whether its premises are opened from right to left.
    pub works_backward: bool,
}

impl Derivation {
    /// A derivation whose root is closed.
    pub fn finished(tree: impl Fn() -> Tree + 'static) -> Derivation {
        Derivation { depth: 0, below: Rc::new(move |_| tree()) }
    }

    /// A derivation that is still growing. Its open goals form one path, from the current goal down to the root.
    ///
    /// `innermost(n)` returns the first `n` goals of that path. If the last step has `just_closed` a premise of the
    /// current goal, that premise is marked as the result.
    pub fn growing(
        depth: usize,
        just_closed: bool,
        innermost: impl Fn(usize) -> Rows<OpenGoal> + 'static,
    ) -> Derivation {
        Derivation { depth, below: Rc::new(move |height| Tree::open(innermost(height + 1), height, just_closed)) }
    }

    pub fn whole(&self) -> Tree {
        (self.below)(self.depth)
    }

    /// Applies `change` to every document in the derivation.
    pub fn map(self, change: impl Fn(Doc) -> Doc + Clone + 'static) -> Derivation {
        Derivation { depth: self.depth, below: Rc::new(move |height| (self.below)(height).map(change.clone())) }
    }
}

impl Tree {
    /// Builds the tree of the open goal at `height` in the path. The next goal of the path follows its closed premises.
    fn open(path: Rows<OpenGoal>, height: usize, just_closed: bool) -> Tree {
        let OpenGoal { rule, judgement, number, closed, works_backward } = path.get(height);
        let is_current = height == 0;
        let premises = Rows::new(closed.len() + usize::from(!is_current), move |nth| {
            if nth == closed.len() {
                return Tree::open(path.clone(), height - 1, just_closed);
            }
            let is_result = is_current && just_closed && nth + 1 == closed.len();
            Tree { mark: if is_result { Mark::Result } else { Mark::None }, ..closed.get(nth) }
        });
        let premises = if works_backward { premises.reversed() } else { premises };
        let mark = if is_current { Mark::Focus } else { Mark::None };
        Tree { rule, judgement, condition: None, premises, number, size: None, mark }
    }

    /// Applies `change` to every document in the tree.
    pub fn map(self, change: impl Fn(Doc) -> Doc + Clone + 'static) -> Tree {
        Tree {
            judgement: change(self.judgement),
            condition: self.condition.map(&change),
            premises: self.premises.map(move |_, premise| premise.map(change.clone())),
            ..self
        }
    }
}
