//! A partial order on rotations, as a graph whose paths give the order.
//!
//! A set is *closed* if it holds every rotation that comes before one of its own. The closed sets
//! are the members of the lattice, one for one (Birkhoff's theorem).
//!
//! Invariant: every arc leads from a lower number to a higher, and none is repeated.

use crate::model::ids::{self, ArcId, Id, IdVec, RotationId, Spans};

pub(crate) struct Poset {
    /// The arcs, grouped by the rotation that they lead to, and where each comes from.
    by_later: Spans<RotationId, ArcId>,
    earlier: IdVec<ArcId, RotationId>,
    /// The arcs again, grouped by the rotation that they come from, and where each leads.
    by_earlier: Spans<RotationId, ArcId>,
    later: IdVec<ArcId, RotationId>,
    /// The id that each of those has in the first grouping.
    twin: IdVec<ArcId, ArcId>,
}

impl Poset {
    /// Asks `before` for the rotations before each one in turn. It may give one several times.
    pub(super) fn new(
        len: usize,
        mut before: impl FnMut(RotationId, &mut Vec<RotationId>),
    ) -> Self {
        let (mut arcs, mut found) = (Vec::new(), Vec::new());
        let mut last_seen_from = IdVec::filled(None, len);
        for rotation in ids::all(len) {
            before(rotation, &mut found);
            for earlier in found.drain(..) {
                debug_assert!(earlier < rotation);
                if last_seen_from[earlier].replace(rotation) != Some(rotation) {
                    arcs.push((earlier, rotation));
                }
            }
        }

        let by_later = Spans::count(len, arcs.iter().map(|arc| arc.1));
        let by_earlier = Spans::count(len, arcs.iter().map(|arc| arc.0));
        let mut later = IdVec::filled(RotationId::new(0), arcs.len());
        let mut twin = IdVec::filled(ArcId::new(0), arcs.len());
        let mut deal = by_earlier.dealer();
        for (arc, &(from, to)) in ids::all(arcs.len()).zip(&arcs) {
            let at = deal(from);
            (later[at], twin[at]) = (to, arc);
        }
        Self { by_later, earlier: arcs.iter().map(|arc| arc.0).collect(), by_earlier, later, twin }
    }

    pub(super) fn len(&self) -> usize {
        self.by_later.owner_count()
    }

    pub(super) fn rotations(
        &self,
    ) -> impl ExactSizeIterator<Item = RotationId> + DoubleEndedIterator + Clone + use<> {
        ids::all(self.len())
    }

    pub(super) fn arc_count(&self) -> usize {
        self.earlier.len()
    }

    /// The rotations with an arc to this one.
    pub(super) fn before(&self, rotation: RotationId) -> &[RotationId] {
        self.earlier.slice(self.by_later.of(rotation))
    }

    /// The rotations with an arc from this one, in ascending order.
    pub(super) fn after(&self, rotation: RotationId) -> &[RotationId] {
        self.later.slice(self.by_earlier.of(rotation))
    }

    /// [`Self::before`], with the id of each arc.
    pub(super) fn arcs_to(
        &self,
        rotation: RotationId,
    ) -> impl Iterator<Item = (ArcId, RotationId)> {
        ids::each(self.by_later.of(rotation)).zip(self.before(rotation).iter().copied())
    }

    /// [`Self::after`], with the id of each arc.
    pub(super) fn arcs_from(
        &self,
        rotation: RotationId,
    ) -> impl Iterator<Item = (ArcId, RotationId)> {
        let arcs = self.twin.slice(self.by_earlier.of(rotation));
        arcs.iter().copied().zip(self.after(rotation).iter().copied())
    }

    /// The smallest closed set with the `wanted` rotations, in ascending order.
    pub(super) fn close(&self, mut wanted: IdVec<RotationId, bool>) -> Vec<RotationId> {
        for rotation in self.rotations().rev() {
            if wanted[rotation] {
                self.before(rotation).iter().for_each(|&earlier| wanted[earlier] = true);
            }
        }
        self.rotations().filter(|&rotation| wanted[rotation]).collect()
    }

    /// The same order without the arcs that a longer path implies. Each rotation searches back only
    /// as far as its earliest arc, but at worst that is the whole graph.
    pub(super) fn reduced(&self) -> Self {
        let mut implied_for = IdVec::filled(None, self.len());
        let mut kept = IdVec::<RotationId, Vec<RotationId>>::default();
        Self::new(self.len(), |rotation, direct| {
            let before = self.before(rotation);
            let first = before.iter().copied().fold(rotation, Ord::min);
            let mut stack = before.to_vec();
            while let Some(reached) = stack.pop() {
                for &earlier in kept[reached].iter().filter(|&&earlier| earlier >= first) {
                    if implied_for[earlier].replace(rotation) != Some(rotation) {
                        stack.push(earlier);
                    }
                }
            }
            direct.extend(before.iter().filter(|&&earlier| implied_for[earlier] != Some(rotation)));
            kept.push(direct.clone());
        })
    }
}
