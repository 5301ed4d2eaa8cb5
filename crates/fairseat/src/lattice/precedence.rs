//! Which rotations must be eliminated before which, as at most |E| arcs, in O(|E|), where no
//! school reserves seats.
//!
//! There are two kinds of arc, as in Gusfield and Irving's one-to-one case:
//!
//! 1. A school loses its worst student in each of its rotations, so they come in one order. That
//!    also orders each student's rotations: she leaves a school only after she has come to it.
//! 2. A student who passes over a school must find it unwilling. So the rotation that takes the
//!    school's last student below her comes before hers.
//!
//! The legal order is that of G_L, where every edge is used by some member. No student passes over
//! a school there, so it has only the first kind. The other edges of the market are illegal, and
//! arcs from them would be false.

use super::{AssignmentSet, chain::Chain, poset::Poset};
use crate::{
    RotationId,
    market::{Id, IdVec, Lists, Slot},
};

pub(super) fn poset(lists: &Lists, chain: &Chain, set: AssignmentSet) -> Poset {
    let closers = (set == AssignmentSet::Stable).then(|| Closers::new(lists, chain));
    let mut latest = IdVec::filled(None, lists.schools().len());
    Poset::new(chain.rotations().len(), |rotation, before| {
        for step in chain.steps(rotation) {
            before.extend(latest[step.school].replace(rotation));
            if let Some(closers) = &closers {
                let passed = lists.choices.slice(step.upper.next()..step.lower);
                before.extend(passed.iter().filter_map(|choice| closers.of(choice.slot)));
            }
        }
    })
}

/// For each slot, one more than the last rotation that takes a worse student from the school; or 0.
struct Closers(IdVec<Slot, u32>);

impl Closers {
    fn new(lists: &Lists, chain: &Chain) -> Self {
        let mut closers = IdVec::filled(0, lists.applicants.len());
        let mut done: IdVec<_, _> =
            lists.schools().map(|school| lists.slots(school).start).collect();
        // Read backwards, a school's leavers go down its list.
        for rotation in chain.rotations().rev() {
            for step in chain.steps(rotation) {
                let leaver = lists.choices[step.upper].slot;
                closers.slice_mut(done[step.school]..leaver).fill(rotation.index() as u32 + 1);
                done[step.school] = leaver;
            }
        }
        Self(closers)
    }

    fn of(&self, slot: Slot) -> Option<RotationId> {
        Some(RotationId::new(self.0[slot].checked_sub(1)? as usize))
    }
}
