//! The best member of a lattice, without listing any.
//!
//! Eliminating a rotation changes a sum over pairs by the same amount wherever it is done. So the
//! best sum is at the closed set of greatest gain, which is a minimum cut (Irving, Leather and
//! Gusfield). The largest position is not a sum, but a greedy search finds its least value in
//! O(|E| log |E|).

use std::collections::BinaryHeap;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::{
    chain::Step,
    closure::best_closed_set,
    members::{Lattice, Parts},
    objective::Objective,
    total::Total,
};
use crate::{
    mechanism::outcome::Outcome,
    model::{
        bitset::BitSet,
        decimal::Decimal,
        ids::{EdgeId, IdVec, RotationId, SchoolId, StudentId},
    },
};

/// Why [`Lattice::optimize`] refused an objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OptimizeError {
    /// [`Objective::Weight`] was asked for, but no application has a weight.
    #[error("no application has a weight")]
    NoWeights,
}

impl Lattice {
    /// The best member by the objective. Of several, it is the one that is best for every student.
    ///
    /// [`Objective::value`] gives its value. The [type's page](Self) has an example.
    ///
    /// # Errors
    ///
    /// If the market lacks what the objective needs.
    pub fn optimize(&self, objective: Objective) -> Result<Outcome, OptimizeError> {
        let market = self.0.market.market();
        Ok(self.outcome(match objective {
            Objective::Egalitarian => self.egalitarian(),
            Objective::MinRegret => self.min_regret(),
            Objective::Weight if !market.has_weights() => return Err(OptimizeError::NoWeights),
            Objective::Weight => self.heaviest(|student, school, edge| {
                market.weight_at(student, school, edge).unwrap_or(0.into())
            }),
        }))
    }

    /// The member whose pairs have the greatest sum of `weight`, exactly. Of several, it is the one
    /// that is best for every student.
    ///
    /// `weight` is asked only about pairs that some members have and others lack, and must give the
    /// same answer each time.
    pub fn maximize(&self, mut weight: impl FnMut(StudentId, SchoolId) -> Decimal) -> Outcome {
        self.outcome(self.heaviest(|student, school, _| weight(student, school)))
    }

    fn outcome(&self, eliminated: Vec<RotationId>) -> Outcome {
        Outcome::without_consent(&self.0.market, self.0.chain.seats(eliminated))
    }

    fn egalitarian(&self) -> Vec<RotationId> {
        let Parts { market, chain, poset, .. } = &*self.0;
        let cost = |student, edge| market.lists().positions(student, edge).map(i128::from);
        let gain = |step: &Step| {
            let (before, after) = (cost(step.student, step.upper), cost(step.student, step.lower));
            before[0] + before[1] - after[0] - after[1]
        };
        let gains = chain.rotations().map(|id| chain.steps(id).iter().map(gain).sum::<i128>());
        best_closed_set(poset, gains.collect())
    }

    fn heaviest(
        &self,
        mut weight: impl FnMut(StudentId, SchoolId, EdgeId) -> Decimal,
    ) -> Vec<RotationId> {
        let Parts { chain, poset, .. } = &*self.0;
        let changes = chain.rotations().map(|rotation| {
            let terms = chain.links(rotation).flat_map(|(step, next)| {
                let lost = weight(step.student, step.school, step.upper).negated();
                [lost, weight(step.student, next.school, step.lower)]
            });
            Total::sum(terms)
        });
        let gains = Total::in_common_units(changes.collect());
        // No flow exceeds the sum of all sizes.
        match gains.iter().map(Signed::abs).sum::<BigInt>().to_i128() {
            Some(_) => best_closed_set(poset, gains.iter().filter_map(BigInt::to_i128).collect()),
            None => best_closed_set(poset, gains.into()),
        }
    }

    /// To lower the regret, the pair with the largest position must go, by the one rotation that ends
    /// it and so by all before that. This repeats until it meets a pair that nothing ends. Every step
    /// is forced, so the first member with the least regret is the students' best.
    fn min_regret(&self) -> Vec<RotationId> {
        let Parts { market, chain, poset, .. } = &*self.0;
        let lists = market.lists();
        // A pair as its larger position, and the rotation that ends it.
        let pair = |student, edge, end: Option<RotationId>| {
            (lists.positions(student, edge).into_iter().fold(0, u32::max), end)
        };
        let mut next_move = IdVec::filled(None, lists.students().len());
        let mut made = IdVec::filled(Vec::new(), poset.len());
        for rotation in chain.rotations().rev() {
            let steps = chain.steps(rotation).iter();
            made[rotation].extend(steps.map(|&Step { student, lower, .. }| {
                pair(student, lower, next_move[student].replace(rotation))
            }));
        }
        let top = chain.top.taken();
        let mut pairs: BinaryHeap<_> =
            top.map(|(student, seat)| pair(student, seat.edge, next_move[student])).collect();

        let (mut eliminated, mut is_eliminated) = (Vec::new(), BitSet::new(poset.len()));
        let mut best = (u32::MAX, 0);
        while let Some((regret, end)) = pairs.pop() {
            if end.is_some_and(|rotation| is_eliminated.contains(rotation)) {
                continue;
            }
            best = best.min((regret, eliminated.len()));
            let Some(end) = end else { break };
            let mut needed = vec![end];
            while let Some(rotation) = needed.pop() {
                if !is_eliminated.contains(rotation) {
                    is_eliminated.insert(rotation);
                    eliminated.push(rotation);
                    pairs.extend(made[rotation].iter().copied());
                    needed.extend(poset.before(rotation));
                }
            }
        }
        eliminated.truncate(best.1);
        eliminated.sort_unstable();
        eliminated
    }
}
