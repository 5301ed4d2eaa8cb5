//! Every member of a lattice, once, with O(|E|) time between two and O(|E|) memory in all.
//!
//! A closed set without its highest rotation is closed too. So the closed sets form a tree, in which
//! a child adds an exposed rotation above all of its parent's. The search goes depth first.
//!
//! Invariant: `seats` is the member that `eliminated` leads to, and `exposed` holds the other
//! rotations that wait for none.

use std::{fmt, iter::FusedIterator};

use super::members::Lattice;
use crate::model::{
    assignment::Assignment,
    bitset::BitSet,
    ids::{Id, IdVec, RotationId},
    seats::Seats,
};

/// The members of a [`Lattice`], from [`Lattice::assignments`].
#[derive(Clone)]
pub struct Assignments {
    lattice: Lattice,
    seats: Seats,
    /// In ascending order.
    eliminated: Vec<RotationId>,
    /// How many arcs lead to each rotation from those not eliminated.
    waits_for: IdVec<RotationId, u32>,
    exposed: BitSet<RotationId>,
    /// The lowest rotation that may be eliminated next; `None` until the top has been given.
    lowest: Option<RotationId>,
}

impl Lattice {
    /// Every member once, the student-optimal one first. Each takes O(|E|) time, and the iterator's
    /// memory does not grow.
    pub fn assignments(&self) -> Assignments {
        Assignments::new(self)
    }
}

impl Assignments {
    fn new(lattice: &Lattice) -> Self {
        let poset = &lattice.0.poset;
        let waits_for: IdVec<_, _> =
            poset.rotations().map(|rotation| poset.before(rotation).len() as u32).collect();
        let mut exposed = BitSet::new(poset.len());
        poset.rotations().filter(|&r| waits_for[r] == 0).for_each(|r| exposed.insert(r));
        let (lattice, seats) = (lattice.clone(), lattice.0.chain.top.clone());
        Self { lattice, seats, eliminated: Vec::new(), waits_for, exposed, lowest: None }
    }

    fn eliminate(&mut self, rotation: RotationId) {
        self.lattice.0.chain.eliminate(rotation, &mut self.seats);
        self.eliminated.push(rotation);
        self.exposed.remove(rotation);
        for &later in self.lattice.0.poset.after(rotation) {
            self.waits_for[later] -= 1;
            if self.waits_for[later] == 0 {
                self.exposed.insert(later);
            }
        }
    }

    fn restore_last(&mut self) -> Option<RotationId> {
        let rotation = self.eliminated.pop()?;
        self.lattice.0.chain.restore(rotation, &mut self.seats);
        self.exposed.insert(rotation);
        for &later in self.lattice.0.poset.after(rotation) {
            self.waits_for[later] += 1;
            self.exposed.remove(later);
        }
        Some(rotation)
    }
}

impl Iterator for Assignments {
    type Item = Assignment;

    fn next(&mut self) -> Option<Assignment> {
        let Some(mut lowest) = self.lowest else {
            self.lowest = Some(RotationId::new(0));
            return Some(self.seats.assignment());
        };
        // Restoring a rotation exposes no other, so each search ends where the last one began.
        let mut end = RotationId::new(self.lattice.0.poset.len());
        loop {
            let found = self.exposed.within(lowest..end).next();
            if let Some(rotation) = found {
                self.eliminate(rotation);
                self.lowest = Some(rotation.next());
                return Some(self.seats.assignment());
            }
            let Some(restored) = self.restore_last() else {
                self.lowest = Some(RotationId::new(self.lattice.0.poset.len()));
                return None;
            };
            (lowest, end) = (restored.next(), lowest);
        }
    }
}

impl FusedIterator for Assignments {}

impl fmt::Debug for Assignments {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Assignments")
            .field("lattice", &self.lattice)
            .finish_non_exhaustive()
    }
}
