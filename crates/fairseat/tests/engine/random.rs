//! Seeded strict markets for property tests.
//!
//! Uniform markets mostly have one stable assignment, so most of these have schools that favour the
//! students who rank them low.

use rand::{
    RngExt, SeedableRng,
    seq::{IndexedRandom, SliceRandom},
};
use rand_chacha::ChaCha8Rng;

use crate::instance::Instance;

/// Set `FAIRSEAT_TEST_SCALE` to try that many times more markets.
pub(crate) fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("FAIRSEAT_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap())
}

pub(crate) fn instance(seed: u64, max_students: usize, max_schools: usize) -> Instance {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let ragged = seed.is_multiple_of(3);
    let mut size = |most: usize| rng.random_range(if ragged { 1 } else { most * 2 / 3 }..=most);
    let (student_count, school_count) = (size(max_students), size(max_schools));

    let mut capacity = vec![usize::from(!ragged); school_count];
    let seat_count = (student_count + rng.random_range(0..5)).saturating_sub(2);
    for _ in capacity.iter().sum()..seat_count {
        capacity[rng.random_range(0..school_count)] += 1;
    }

    let listed = if ragged { 0.65 } else { 0.95 };
    let list = |_| {
        let mut list: Vec<_> = (0..school_count).filter(|_| rng.random_bool(listed)).collect();
        list.shuffle(rng);
        list
    };
    let students: Vec<Vec<usize>> = (0..student_count).map(list).collect();

    let opposition = *[0, 40, 100, 100].choose(rng).unwrap();
    let applicants = |school| {
        let position = |a: usize| students[a].iter().position(|&b| b == school);
        let mut list: Vec<_> = (0..student_count).filter(|&a| position(a).is_some()).collect();
        list.sort_by_cached_key(|&a| {
            rng.random_range(0..150) - opposition * position(a).unwrap() as i32
        });
        list
    };
    let schools = (0..school_count).map(applicants).collect();

    let rate = *[0.3, 0.6, 0.85].choose(rng).unwrap();
    let consent = (0..student_count).map(|_| rng.random_bool(rate)).collect();
    Instance { students, schools, capacity, consent }
}
