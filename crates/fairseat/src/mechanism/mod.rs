//! The mechanisms, one to a file. None of them recurses, and none keeps a students × schools table.

mod boston;
mod deferred_acceptance;
mod displacement;
mod kesten;
#[cfg(test)]
mod paper_steps;
mod proposals;
mod replacement;
mod rounds;
mod school_proposing;
mod school_rotate_remove;
mod seats;
mod simplified;
mod solver;
mod student_rotate_remove;
mod tiers;
mod top_trading_cycles;
mod walk;

pub(crate) use boston::boston;
pub(crate) use displacement::{Admissions, DisplacementDigraph};
pub(crate) use kesten::kesten_eadam;
pub(crate) use proposals::Answer;
pub(crate) use seats::{Seat, Seats};
pub(crate) use simplified::simplified_eadam;
pub(crate) use solver::{Plain, Reserved, Solver};
pub(crate) use top_trading_cycles::top_trading_cycles;
pub(crate) use walk::{RotationDigraph, Step, rotate_remove, watch_rotate_remove};
