//! The search for a derivation. It is depth-first: rules in the order of the file, and premises from left to right.
//!
//! Take these rules, and the goal `double (1 or 2) ⇓ ?`. `double` accepts only a number above 1.
//!
//! ```text
//!              e₁ ⇓ n               e₂ ⇓ n               e ⇓ n   where n > 1   where n′ = 2 * n
//! ───── num    ──────────── left    ──────────── right   ────────────────────────────────────── double
//! n ⇓ n        e₁ or e₂ ⇓ n         e₁ or e₂ ⇓ n         double e ⇓ n′
//! ```
//!
//! When a goal is opened, every rule that fits it runs up to its first premise, or to its conclusion. Each becomes an
//! *attempt*. A step of the search takes the first attempt of the top goal:
//!
//! | Step | Does | Goal stack afterwards, top last | Choice points |
//! |---|---|---|---|
//! | 1 | `double` opens its premise | `double …`, `1 or 2` | |
//! | 2 | `left` opens its premise, and `right` is saved | `double …`, `1 or 2`, `1` | `right` |
//! | 3 | `num` closes `1 ⇓ 1` | `double …`, `1 or 2` | `right` |
//! | 4 | `left` closes `1 or 2 ⇓ 1`. `double` resumes, and misses at `1 > 1` | `double …` | `right` |
//! | 5 | No attempt is left, so the search backtracks | `double …`, `1 or 2` | |
//! | 6 | `right` opens its premise | `double …`, `1 or 2`, `2` | |
//! | 7–9 | `num`, `right` and `double` close their goals, with the answer 4 | | |
//!
//! `depth_first` has those three kinds of step, and is the place to start reading. It uses one file for each idea:
//!
//! | File | Idea |
//! |---|---|
//! | `attempt`, `runner` | Rules are tried together, and those that wait for one premise share its answer |
//! | `goal_stack` | The open goals are a persistent stack, so saving them costs little |
//! | `choice_points` | The attempts that were not taken are saved with that stack |
//! | `last_premise` | A last premise can take the place of its goal, so that a loop runs in constant memory |
//! | `repeats` | A goal that equals an open goal below it would be searched for ever |
//! | `furthest_failure` | If there is no derivation, the failure that got furthest is the one to explain |
//! | `options` | The caller says what to keep, and when to give up |

mod attempt;
mod choice_points;
mod depth_first;
mod furthest_failure;
mod goal_stack;
mod ids;
mod last_premise;
mod options;
mod repeats;
mod runner;

pub use self::attempt::{Answer, Answers, Attempt, Miss, Next, Proof};
pub use self::depth_first::{Halt, Search};
pub use self::goal_stack::{Goal, GoalStack};
pub use self::options::{Budget, SearchOptions};
