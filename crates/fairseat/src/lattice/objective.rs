//! What makes one assignment better than another, by its definition.

use super::total::Total;
use crate::{
    model::{assignment::Assignment, decimal::Decimal, seats::Seats},
    rule::strict::StrictMarket,
};

/// What [`Lattice::optimize`](crate::Lattice::optimize) seeks.
///
/// A matched pair has two *positions*, counted from 1: the school's in the student's list, and the
/// student's among all of the school's applicants. They are those of the whole market after the
/// lottery, and not those of G_L. An unassigned student adds nothing: every member of a lattice
/// leaves the same students unassigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The least sum of all positions.
    Egalitarian,
    /// The least largest position.
    MinRegret,
    /// The greatest sum of the pairs' [weights](crate::Application::weight). A pair without one
    /// counts as 0.
    Weight,
}

impl Objective {
    /// The objective's value for any assignment of the market, in O(|E|). It is 0 without pairs.
    ///
    /// # Panics
    ///
    /// May panic if the assignment is of another market.
    pub fn value(self, market: &StrictMarket, assignment: &Assignment) -> Total {
        let seats = Seats::of(market.lists(), assignment);
        let positions = || {
            seats.taken().flat_map(|(student, seat)| market.lists().positions(student, seat.edge))
        };
        match self {
            Self::Egalitarian => Decimal::from(positions().map(u64::from).sum::<u64>()).into(),
            Self::MinRegret => Decimal::from(positions().max().unwrap_or(0)).into(),
            Self::Weight => Total::sum(seats.taken().filter_map(|(student, seat)| {
                market.market().weight_at(student, seat.school, seat.edge)
            })),
        }
    }
}
