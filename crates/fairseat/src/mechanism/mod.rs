//! The mechanisms, one to a file. None of them recurses, and none keeps a students × schools table.

mod deferred_acceptance;
mod kesten;
#[cfg(test)]
mod paper_steps;
mod rounds;
mod school_proposing;
mod school_rotate_remove;
mod seats;
mod simplified;
mod student_rotate_remove;
mod walk;

pub(crate) use deferred_acceptance::deferred_acceptance;
pub(crate) use kesten::kesten_eadam;
pub(crate) use school_proposing::school_proposing;
pub(crate) use school_rotate_remove::{SchoolDigraph, school_rotate_remove};
pub(crate) use seats::{Seat, Seats};
pub(crate) use simplified::simplified_eadam;
pub(crate) use student_rotate_remove::{StudentDigraph, student_rotate_remove};
pub(crate) use walk::{RotationDigraph, Step, rotate_remove};
