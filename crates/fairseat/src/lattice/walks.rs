//! Every rotation among the blocks, found along one chain from the top of a set to its bottom, in time
//! linear in the claims.
//!
//! Every such chain eliminates the same rotations (Lemma 4.2). For the legal set it is put together
//! as in Theorem 6.2. School-rotate-remove climbs from deferred acceptance to the top, and its
//! rotations are read backwards (Lemma 4.4). Student-rotate-remove descends from deferred acceptance
//! to the bottom, which finds the stable rotations and those below them in one walk.
//!
//! Invariant: each rotation is exposed once all earlier ones are eliminated.

use super::numbering;
use crate::{
    mechanism::{
        deferred_acceptance::student_proposing::student_proposing,
        eadam::{school_rotate_remove::SchoolDigraph, student_rotate_remove::StudentDigraph},
        names::AssignmentSet,
        walk::Walk,
    },
    model::{
        bitset::BitSet,
        ids::{BlockId, EdgeId},
        seats::Seats,
    },
    rule::{claims::Claims, places::Shift},
};

pub(super) struct BlockChain<'a> {
    pub(super) claims: Claims<'a>,
    /// The student-optimal member of the set.
    pub(super) top: Seats,
    /// The school-optimal member.
    pub(super) bottom: Seats,
    /// All rotations end to end. In each, a shift leads to the block of the next, and the last to that
    /// of the first.
    pub(super) shifts: Vec<Shift>,
    /// Where each rotation starts, and where the last one ends.
    starts: Vec<usize>,
}

impl<'a> BlockChain<'a> {
    pub(super) fn new(claims: Claims<'a>, set: AssignmentSet) -> Self {
        Self::walked(claims, set, true)
    }

    /// The same rotations, in whichever order is fastest.
    pub(super) fn in_any_order(claims: Claims<'a>, set: AssignmentSet) -> Self {
        Self::walked(claims, set, false)
    }

    fn walked(claims: Claims<'a>, set: AssignmentSet, is_numbered: bool) -> Self {
        let (mut shifts, mut starts) = (Vec::new(), vec![0]);
        let (top, bottom) = match claims.unsplit() {
            Some(claims) => record(claims, (set, is_numbered), &mut shifts, &mut starts),
            None => record(claims, (set, is_numbered), &mut shifts, &mut starts),
        };
        Self { claims, top, bottom, shifts, starts }
    }

    pub(super) fn rotations(
        &self,
    ) -> impl ExactSizeIterator<Item = &[Shift]> + DoubleEndedIterator {
        self.starts.windows(2).map(|ends| &self.shifts[ends[0]..ends[1]])
    }

    /// The edges that some member uses: the top's, and those that a rotation leads to (Lemma 4.3).
    pub(super) fn edges(&self) -> BitSet<EdgeId> {
        let mut edges = BitSet::new(self.claims.lists.choices.len());
        self.top.taken().for_each(|(_, seat)| edges.insert(seat.edge));
        for shift in self.shifts.iter().filter(|shift| shift.moves_a_student()) {
            edges.insert(self.claims.edge(shift.lower));
        }
        edges
    }
}

/// Adds the rotations to `shifts` and their ends to `starts`. Gives the top and the bottom.
fn record<const SPLIT: bool>(
    claims: Claims<'_, SPLIT>,
    (set, is_numbered): (AssignmentSet, bool),
    shifts: &mut Vec<Shift>,
    starts: &mut Vec<usize>,
) -> (Seats, Seats) {
    let (stable, holders) = student_proposing(claims);
    let mut top = stable.clone();
    if set == AssignmentSet::Legal {
        let everyone = BitSet::full(top.len());
        let up =
            Walk::new(SchoolDigraph::new(&holders, top, &everyone)).finish(|up, path, rotation| {
                let first = if SPLIT && is_numbered {
                    numbering::first_on_the_way_up(up, path, rotation)
                } else {
                    0
                };
                // Backwards, since all the shifts are turned around below.
                let cycle = rotation[first..].iter().chain(&rotation[..first]).rev();
                shifts.extend(cycle.map(|&block| up.shift(block)));
                starts.push(shifts.len());
            });
        top = up.places;
        shifts.reverse();
        starts.reverse();
        starts.iter_mut().for_each(|start| *start = shifts.len() - *start);
    }

    let mut walk = Walk::new(StudentDigraph::new(holders, stable, set));
    let mut add = |down: &StudentDigraph<'_, SPLIT>, rotation: &[BlockId], first: usize| {
        let cycle = rotation[first..].iter().chain(&rotation[..first]);
        shifts.extend(cycle.map(|&block| down.shift(block)));
        starts.push(shifts.len());
    };
    if SPLIT && is_numbered {
        numbering::descend_by_student(&mut walk, set, &mut add);
    }
    let bottom = walk.finish(|down, _, rotation| add(down, rotation, 0)).places;
    (claims.seats(top), claims.seats(bottom))
}
