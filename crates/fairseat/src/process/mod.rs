//! What surrounds one solve: stages, guarantees, twins and fallback.
//!
//! `assign` is the entry point. Under a [plan](crate::model::plan), `course` takes the stages in turn. Each
//! is a market of its own, from `stage`, and `twins` may move some of its students, who then sit `beside` the blocks. `fallback` comes last.
//! In a later round, `kept` turns each stage into a `later_round` of the offers that students keep.
//! `judge` takes the same course with an assignment's seats in place of a mechanism's.

pub(crate) mod assign;
mod beside;
mod course;
mod fallback;
pub(crate) mod judge;
mod kept;
pub(crate) mod later_round;
pub(crate) mod one_solve;
mod stage;
mod twins;
