//! Which rotations must be eliminated before which under reserves, as at most 3|E| arcs, in
//! O(|E| log |E|). docs/choice-functions.md shows that these arcs give exactly the order.
//!
//! A departure is *open* if the student's cohort held more than its reserve.
//!
//! 1. The rotations in which a student joins or leaves one cohort come in one order.
//! 2. A student who leaves a school, or passes over it, must have no claim to an open seat. So the
//!    last open departure of someone below her comes first.
//! 3. One who passes over it must have no claim to a reserved seat either. So the rotation that fills
//!    her cohort's reserve comes first, as does the cohort's last departure of someone below her.
//!
//! As without reserves, no student passes over a school in G_L.

use super::{AssignmentSet, chain::Chain, poset::Poset};
use crate::{
    RotationId, SchoolId, StrictMarket,
    market::{Choice, CohortId, IdVec, Slot},
};

/// What the rotations so far have done to a cohort.
#[derive(Clone, Default)]
struct History {
    /// Its students at the school, less its reserve.
    surplus: i64,
    latest: Option<RotationId>,
    filled_by: Option<RotationId>,
    departures: Departures,
}

/// In the order of the rotations, in which the students only get better.
#[derive(Clone, Default)]
struct Departures(Vec<(Slot, RotationId)>);

impl Departures {
    fn last_below(&self, slot: Slot) -> Option<RotationId> {
        let below = self.0.partition_point(|&(leaver, _)| leaver > slot);
        self.0[..below].last().map(|&(_, rotation)| rotation)
    }
}

pub(super) fn poset(market: &StrictMarket, chain: &Chain, set: AssignmentSet) -> Poset {
    let lists = market.lists();
    let history = |reserve| History { surplus: -i64::from(reserve), ..History::default() };
    let mut cohorts: IdVec<CohortId, _> =
        market.cohorts().all().iter().map(|cohort| history(cohort.reserve)).collect();
    for (student, seat) in chain.top.taken() {
        cohorts[market.cohort(student, seat.school)].surplus += 1;
    }
    let mut open = IdVec::<SchoolId, _>::filled(Departures::default(), lists.schools().len());

    Poset::new(chain.rotations().len(), |rotation, before| {
        let steps = chain.steps(rotation);
        let cohort = |student, edge| market.cohort(student, lists.choices[edge].school);
        for step in steps {
            let ends = [step.upper, step.lower].map(|edge| &cohorts[cohort(step.student, edge)]);
            before.extend(ends.iter().filter_map(|history| history.latest));
            let (left, passed) = lists.choices.slice(step.upper..step.lower).split_at(1);
            before.extend(open[step.school].last_below(left[0].slot));
            if set == AssignmentSet::Stable {
                for &Choice { school, slot } in passed {
                    let own = &cohorts[market.cohort(step.student, school)];
                    before.extend(open[school].last_below(slot));
                    before.extend(own.filled_by.max(own.departures.last_below(slot)));
                }
            }
        }

        // A cohort loses at most one student in a rotation, so its surplus here is the earlier one.
        for step in steps {
            let departure = (lists.choices[step.upper].slot, rotation);
            let left = &mut cohorts[cohort(step.student, step.upper)];
            if left.surplus > 0 {
                open[step.school].0.push(departure);
            }
            left.departures.0.push(departure);
            (left.surplus, left.latest) = (left.surplus - 1, Some(rotation));
        }
        for step in steps {
            let joined = &mut cohorts[cohort(step.student, step.lower)];
            if joined.surplus == -1 && joined.departures.0.is_empty() {
                joined.filled_by = Some(rotation);
            }
            (joined.surplus, joined.latest) = (joined.surplus + 1, Some(rotation));
        }
    })
}
