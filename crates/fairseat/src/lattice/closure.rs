//! The closed set of greatest gain, as a minimum cut (Picard), by highest-label push-relabel.
//!
//! Each rotation starts with its gain as its balance, and may pass any amount to a rotation that
//! must come before it. That is the flow. No flow leaves a closed set, so its gain is at most the sum
//! of its balances, and so at most the sum of all surpluses. Once no surplus can reach a deficit, the
//! rotations that a surplus can reach are a closed set with exactly that gain. It is the smallest
//! such set, and the flow proves it optimal.
//!
//! Invariant: a rotation with a deficit has the label 0, and a label falls by at most 1 along a way
//! that flow can take. The cost is O(R² √A) for R rotations and A arcs, and in practice far less.

use std::{
    mem,
    ops::{AddAssign, SubAssign},
};

use num_traits::Signed;

use super::poset::Poset;
use crate::model::ids::{ArcId, IdVec, RotationId};

/// A whole number with room for the sum of the sizes of all gains.
pub(super) trait Amount:
    Clone + Ord + Signed + for<'a> AddAssign<&'a Self> + for<'a> SubAssign<&'a Self>
{
}

impl Amount for i128 {}
impl Amount for num_bigint::BigInt {}

/// The label of a rotation that cannot reach a deficit.
const CUT_OFF: u32 = u32::MAX;

/// The smallest closed set of greatest gain, in ascending order.
pub(super) fn best_closed_set<A: Amount>(
    poset: &Poset,
    gains: IdVec<RotationId, A>,
) -> Vec<RotationId> {
    Network::maximum_flow(poset, gains).cut()
}

pub(super) struct Network<'a, A> {
    poset: &'a Poset,
    balance: IdVec<RotationId, A>,
    /// What each arc carries, from the later rotation to the earlier.
    pub(super) flow: IdVec<ArcId, A>,
    /// At most the distance to a deficit.
    label: IdVec<RotationId, u32>,
    levels: Vec<Level>,
    /// No level above this has a surplus.
    highest: usize,
    /// Arcs scanned since the labels were last made exact.
    work: usize,
}

/// The rotations with one label.
#[derive(Default)]
struct Level {
    count: usize,
    /// It also holds those that have moved on to a higher label.
    entered: Vec<RotationId>,
    with_surplus: Vec<RotationId>,
}

impl<'a, A: Amount> Network<'a, A> {
    pub(super) fn maximum_flow(poset: &'a Poset, balance: IdVec<RotationId, A>) -> Self {
        let (flow, label) = (IdVec::filled(A::zero(), poset.arc_count()), IdVec::default());
        let mut network =
            Self { poset, balance, flow, label, levels: Vec::new(), highest: 0, work: 0 };
        network.sweep();
        network.measure_distances();
        while let Some(rotation) = network.next_surplus() {
            network.discharge(rotation);
            if network.work > 4 * (poset.len() + poset.arc_count()) {
                network.measure_distances();
            }
        }
        network
    }

    /// Passes each surplus to the nearest earlier rotation, from the last to the first. That solves
    /// a chain outright, on which push-relabel alone can take quadratic time, and the orders of large
    /// markets are long and narrow.
    fn sweep(&mut self) {
        for rotation in self.poset.rotations().rev() {
            let nearest = self.poset.arcs_to(rotation).max_by_key(|&(_, earlier)| earlier);
            if let Some((arc, earlier)) = nearest.filter(|_| self.balance[rotation].is_positive()) {
                self.flow[arc] = mem::replace(&mut self.balance[rotation], A::zero());
                self.balance[earlier] += &self.flow[arc];
            }
        }
    }

    /// Where the rotation can send flow: to any earlier one, and back to a later one that sent it some.
    fn outlets(&self, rotation: RotationId) -> impl Iterator<Item = RotationId> {
        let senders = self.poset.arcs_from(rotation).filter(|&(arc, _)| !self.flow[arc].is_zero());
        self.poset.before(rotation).iter().copied().chain(senders.map(|(_, later)| later))
    }

    /// Makes the labels exact, by a search backwards from the deficits.
    fn measure_distances(&mut self) {
        let poset = self.poset;
        self.label = IdVec::filled(CUT_OFF, poset.len());
        (self.levels, self.highest, self.work) = (Vec::new(), 0, 0);
        let mut queue: Vec<_> =
            poset.rotations().filter(|&rotation| self.balance[rotation].is_negative()).collect();
        queue.iter().for_each(|&rotation| self.label[rotation] = 0);
        let mut done = 0;
        while let Some(&rotation) = queue.get(done) {
            done += 1;
            let receivers = poset.arcs_to(rotation).filter(|&(arc, _)| !self.flow[arc].is_zero());
            for inlet in poset.after(rotation).iter().copied().chain(receivers.map(|arc| arc.1)) {
                if self.label[inlet] == CUT_OFF {
                    self.label[inlet] = self.label[rotation] + 1;
                    queue.push(inlet);
                }
            }
            self.enter_level(rotation);
            if self.balance[rotation].is_positive() {
                self.note_surplus(rotation);
            }
        }
    }

    fn enter_level(&mut self, rotation: RotationId) {
        let label = self.label[rotation] as usize;
        if label == self.levels.len() {
            self.levels.push(Level::default());
        }
        self.levels[label].count += 1;
        self.levels[label].entered.push(rotation);
    }

    fn note_surplus(&mut self, rotation: RotationId) {
        let label = self.label[rotation] as usize;
        self.levels[label].with_surplus.push(rotation);
        self.highest = self.highest.max(label);
    }

    fn next_surplus(&mut self) -> Option<RotationId> {
        loop {
            let found = self.levels.get_mut(self.highest).and_then(|at| at.with_surplus.pop());
            if found.is_some() {
                return found;
            }
            self.highest = self.highest.checked_sub(1)?;
        }
    }

    /// Passes the rotation's surplus one label down, and raises its label if some is left.
    fn discharge(&mut self, rotation: RotationId) {
        let poset = self.poset;
        self.work += 1 + poset.before(rotation).len() + poset.after(rotation).len();
        if let Some(below) = self.label[rotation].checked_sub(1) {
            for (arc, later) in poset.arcs_from(rotation) {
                if self.label[later] == below && !self.flow[arc].is_zero() {
                    let amount = (&self.flow[arc]).min(&self.balance[rotation]).clone();
                    self.flow[arc] -= &amount;
                    self.pass(rotation, later, &amount);
                    if self.balance[rotation].is_zero() {
                        return;
                    }
                }
            }
            let way_down =
                poset.arcs_to(rotation).find(|&(_, earlier)| self.label[earlier] == below);
            if let Some((arc, earlier)) = way_down {
                let amount = self.balance[rotation].clone();
                self.flow[arc] += &amount;
                return self.pass(rotation, earlier, &amount);
            }
        }
        self.raise(rotation);
    }

    fn pass(&mut self, from: RotationId, to: RotationId, amount: &A) {
        let had_surplus = self.balance[to].is_positive();
        self.balance[from] -= amount;
        self.balance[to] += amount;
        if !had_surplus && self.balance[to].is_positive() {
            self.note_surplus(to);
        }
    }

    fn raise(&mut self, rotation: RotationId) {
        let old = self.label[rotation] as usize;
        self.levels[old].count -= 1;
        if self.levels[old].count == 0 {
            // Every way from above to a deficit would have to cross this label.
            let above = self.levels.drain(old..).flat_map(|level| level.entered);
            return above.for_each(|stranded| self.label[stranded] = CUT_OFF);
        }
        let lowest = self.outlets(rotation).map(|outlet| self.label[outlet]).min();
        self.label[rotation] = lowest.map_or(CUT_OFF, |label| label.saturating_add(1));
        if self.label[rotation] != CUT_OFF {
            self.enter_level(rotation);
            self.note_surplus(rotation);
        }
    }

    /// The rotations that a surplus can reach.
    pub(super) fn cut(&self) -> Vec<RotationId> {
        let mut reached: IdVec<RotationId, _> = self.balance.iter().map(A::is_positive).collect();
        let mut stack: Vec<_> = self.poset.rotations().filter(|&id| reached[id]).collect();
        while let Some(rotation) = stack.pop() {
            assert!(!self.balance[rotation].is_negative(), "the flow is a maximum one");
            for outlet in self.outlets(rotation) {
                if !reached[outlet] {
                    reached[outlet] = true;
                    stack.push(outlet);
                }
            }
        }
        self.poset.rotations().filter(|&rotation| reached[rotation]).collect()
    }
}
