//! A market with a plan as one without, for what takes a single solve: the lattice, G_L and the written lottery.

use super::{course::Course, stage::Planned};
use crate::{
    mechanism::{
        names::{AssignmentSet, Mechanism},
        options::AssignOptions,
    },
    model::{bitset::BitSet, market::Market},
    rule::strict::StrictMarket,
};

impl StrictMarket {
    /// The market of the last stage, before its twins and the fallback. The students of earlier stages have
    /// only the school that the set's best member for students gives them. Without a plan it is this market.
    pub(crate) fn last_stage(&self, set: AssignmentSet) -> Self {
        let Some(planned) = Planned::of(self) else { return self.clone() };
        let (plan, nobody) = (planned.plan, BitSet::new(planned.plan.students.len()));
        let mechanism = match set {
            AssignmentSet::Stable => Mechanism::DeferredAcceptance,
            AssignmentSet::Legal => Mechanism::Legal,
        };
        let course = match plan.stages.len() {
            1 => Course::new(planned),
            _ => Course::run(planned, &AssignOptions::new(mechanism), &nobody)
                .expect("both honour every policy"),
        };
        let held = planned.held(&course.placed, nobody, |student, edges, start| {
            if plan.students[student].0 as usize + 1 < plan.stages.len() {
                let is_hers = |edge| {
                    planned.lists.choices[edge].school == course.placed[student]
                        && course.blocks[student].get().is_some()
                };
                let own = edges.drain(start..).find(|&edge| is_hers(edge));
                edges.extend(own);
            }
        });
        course.kept.map_or(held.clone(), |kept| kept.whole(&held))
    }

    /// The market with the lottery's result written in: its ranks and priorities are the positions
    /// in these lists, from 1. It has the same ids, consent, groups, reserves and weights, and no ties.
    ///
    /// Under a policy with a [process](crate::Policy::has_process), it is the market that a
    /// [`Lattice`](crate::Lattice::new) of the stable set is about, and no file can hold it.
    pub fn to_market(&self) -> Market {
        let strict = self.last_stage(AssignmentSet::Stable);
        strict.restrict(&BitSet::full(strict.lists().choices.len())).market().clone()
    }
}
