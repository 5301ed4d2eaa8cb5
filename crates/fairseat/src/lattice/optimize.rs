//! The best member of a lattice, without listing any.
//!
//! Eliminating a rotation changes a sum over pairs by the same amount wherever it is done. So the
//! best sum is at the closed set of greatest gain, which is a minimum cut (Irving, Leather and
//! Gusfield). The largest position is not a sum, but it takes only O(|E|).

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::{Lattice, Objective, Parts, Total, closure::best_closed_set};
use crate::{
    Decimal, Outcome, RotationId, SchoolId, StudentId,
    market::{EdgeId, IdVec},
    mechanism::{Seats, Step},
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
        Outcome::without_consent(&self.0.market, self.0.chain.seats(eliminated).assignment())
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

    /// Down the lattice the students' positions only grow, and each school's worst only shrinks. A
    /// rotation that is not eliminated leaves a school with a position at least its `relief`. One
    /// that is gives a student a position at least its `price`. So the optimum is at least the lesser
    /// of the two, and eliminating just the rotations whose relief exceeds that bound attains it.
    fn min_regret(&self) -> Vec<RotationId> {
        let Parts { market, chain, poset, .. } = &*self.0;
        let positions = |student, edge| market.lists().positions(student, edge);
        let worst = |seats: &Seats, side: usize| {
            seats
                .taken()
                .map(|(student, seat)| positions(student, seat.edge)[side])
                .fold(0, u32::max)
        };
        let mut regret = worst(&chain.top, 0).max(worst(&chain.bottom, 1));
        let (mut prices, mut reliefs) = (IdVec::<RotationId, u32>::default(), Vec::new());
        for rotation in chain.rotations() {
            let steps = chain.steps(rotation).iter();
            let own = steps.clone().map(|step| positions(step.student, step.lower)[0]);
            let earlier = poset.before(rotation).iter().map(|&earlier| prices[earlier]);
            let price = own.chain(earlier).fold(0, u32::max);
            let relief = steps.map(|step| positions(step.student, step.upper)[1]).fold(0, u32::max);
            regret = regret.max(price.min(relief));
            prices.push(price);
            reliefs.push(relief);
        }
        poset.close(reliefs.into_iter().map(|relief| relief > regret).collect())
    }
}
