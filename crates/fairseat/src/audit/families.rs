//! The families that an outcome keeps together, and the schools that it fills beyond their seats.

use crate::{
    mechanism::outcome::Outcome,
    model::{
        ids::{IdVec, SchoolId},
        seats::Seats,
    },
};

/// The families of two or more students, in a [`Summary`](crate::Summary).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct FamilyCounts {
    /// Those in which every child has a seat at one [site](crate::Families::site).
    pub together: usize,
    /// All others: their children are at several sites, or one has no seat.
    pub split: usize,
    /// Those that deferred acceptance keeps together.
    pub together_under_deferred_acceptance: usize,
}

pub(super) fn family_counts(outcome: &Outcome) -> Option<FamilyCounts> {
    let kin = outcome.base_market().kin()?;
    let count = |seats: &Seats| {
        // Each family's first site, and its children there.
        let mut sites = vec![(None, 0); kin.families.len()];
        for (student, seat) in seats.taken() {
            if let Some((site, children)) = sites.get_mut(kin.family[student] as usize) {
                *children +=
                    u32::from(*site.get_or_insert(kin.site[seat.school]) == kin.site[seat.school]);
            }
        }
        sites
            .iter()
            .zip(&kin.families)
            .filter(|(own, family)| family.1 > 1 && own.1 == family.1)
            .count()
    };
    let (together, all) =
        (count(outcome.seats()), kin.families.iter().filter(|family| family.1 > 1).count());
    Some(FamilyCounts {
        together,
        split: all - together,
        together_under_deferred_acceptance: count(outcome.stable_seats()),
    })
}

pub(super) fn over_capacity(outcome: &Outcome) -> Vec<(SchoolId, u32)> {
    let market = outcome.base_market();
    if market.plan().is_none() {
        return Vec::new();
    }
    let mut taken = IdVec::filled(0_u32, market.schools().len());
    outcome.seats().taken().for_each(|(_, seat)| taken[seat.school] += 1);
    let excess = market.schools().map(|school| {
        (school, taken[school].saturating_sub(market.capacity_with_guarantees(school)))
    });
    excess.filter(|own| own.1 > 0).collect()
}
