//! The fallback: deferred acceptance of a stage's unassigned students on the seats that it left.
//!
//! A student's list is every school of her stage that she did not list, so it is never written out. `rounds`
//! solves on the starts of the lists, and lengthens those that run out. `search` finds a student's next schools
//! in a `tree` of them, and passes over all that `bounds` shows would refuse her.

mod bounds;
mod leftovers;
mod rounds;
mod search;
mod tree;

pub(super) use rounds::{Leftover, check_seats, place};
