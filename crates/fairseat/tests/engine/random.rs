//! Seeded strict markets for property tests.
//!
//! Uniform markets mostly have one stable assignment, so most of these have schools that favour the
//! students who rank them low.

use std::{collections::BTreeMap, ops::RangeInclusive};

use rand::{
    RngExt, SeedableRng,
    seq::{IndexedRandom, SliceRandom},
};
use rand_chacha::ChaCha8Rng;

use crate::{
    instance::{Instance, Rule},
    stated::with_blocks,
};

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
    Instance { students, schools, capacity, consent, ..Instance::default() }
}

/// A market of up to 14 students whose lattices are wide. Its core is a Latin instance of 8 or 12,
/// whose seats are merged into schools. Outsiders join, and some lists are cut or disturbed.
pub(crate) fn contested(seed: u64, schools: RangeInclusive<usize>) -> Instance {
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let core = *[8, 8, 8, 8, 8, 12].choose(rng).unwrap();
    let school_count = rng.random_range(schools);
    let mut capacity = vec![0; school_count];
    let owner = |seat| if seat < school_count { seat } else { rng.random_range(0..school_count) };
    let mut owners: Vec<_> = (0..core).map(owner).collect();
    owners.shuffle(rng);
    owners.iter().for_each(|&school| capacity[school] += 1);
    if rng.random_bool(0.3) {
        capacity.push(rng.random_range(0..2));
    }

    // How far down each student puts each school. The school likes her the more for it.
    let student_count = core + rng.random_range(0..3);
    let mut distance = |a: usize, b: usize| match owners.iter().position(|&owner| owner == b) {
        Some(seat) if a < core => 10 * (a ^ seat) as i32,
        _ => rng.random_range(0..10 * core as i32),
    };
    let distance: Vec<Vec<_>> =
        (0..student_count).map(|a| (0..capacity.len()).map(|b| distance(a, b)).collect()).collect();
    let noise = *[1, 15, 30].choose(rng).unwrap();
    let list = |a: usize| {
        let listed = if a < core { 0.95 } else { 0.4 };
        let mut list: Vec<_> = (0..capacity.len()).filter(|_| rng.random_bool(listed)).collect();
        list.sort_by_cached_key(|&b| distance[a][b] + rng.random_range(0..noise));
        list
    };
    let students: Vec<Vec<usize>> = (0..student_count).map(list).collect();
    let applicants = |b: usize| {
        let mut list: Vec<_> = (0..student_count).filter(|&a| students[a].contains(&b)).collect();
        list.sort_by_cached_key(|&a| rng.random_range(0..noise) - distance[a][b]);
        list
    };
    let schools = (0..capacity.len()).map(applicants).collect();
    let consent = vec![true; student_count];
    Instance { students, schools, capacity, consent, ..Instance::default() }
}

/// Gives most students one of up to three groups, and most schools reserves or ceilings for them.
pub(crate) fn with_groups(mut instance: Instance, seed: u64, rule: Rule) -> Instance {
    let rng = &mut ChaCha8Rng::seed_from_u64(!seed);
    let (groups, rate) = (rng.random_range(1..=3), *[0.5, 0.75, 1.0].choose(rng).unwrap());
    for a in 0..instance.students.len() {
        instance.groups.extend(rng.random_bool(rate).then(|| (a, rng.random_range(0..groups))));
    }
    let share = *[0.25, 0.5, 0.5, 0.9].choose(rng).unwrap();
    for (b, &capacity) in instance.capacity.iter().enumerate() {
        for _ in 0..capacity {
            if rng.random_bool(share) {
                *instance.reserves.entry((b, rng.random_range(0..groups))).or_default() += 1;
            }
        }
    }
    Instance { rule, ..instance }
}

/// Small enough to list every assignment, with schools of several seats.
pub(crate) fn small_with_groups(seed: u64, rule: Rule) -> Instance {
    let (students, schools) = [(6, 4), (7, 3)][seed as usize % 2];
    with_groups(instance(seed, students, schools), seed, rule)
}

pub(crate) fn small_with_blocks(seed: u64) -> Instance {
    let (students, schools) = [(6, 4), (7, 3)][seed as usize % 2];
    with_blocks(instance(seed, students, schools), seed)
}

/// With reserves for every other seed.
pub(crate) fn either(seed: u64, max_students: usize, max_schools: usize) -> Instance {
    let plain = instance(seed / 2, max_students, max_schools);
    if seed.is_multiple_of(2) { plain } else { with_groups(plain, seed, Rule::Reserves) }
}

pub(crate) fn larger_with_groups(seed: u64, rule: Rule) -> Instance {
    with_groups(contested(seed, 3..=7), seed, rule)
}

/// Counts the markets that reach each hard case, so that a property cannot pass by never meeting one.
#[derive(Default)]
pub(crate) struct Reach {
    family: &'static str,
    counts: BTreeMap<(&'static str, &'static str), usize>,
}

impl Reach {
    /// The notes from here on count for this family of markets, and each family must reach each case.
    pub(crate) fn within(&mut self, family: &'static str) {
        self.family = family;
    }

    pub(crate) fn note(&mut self, case: &'static str, reached: bool) {
        *self.counts.entry((self.family, case)).or_default() += usize::from(reached);
    }

    #[track_caller]
    pub(crate) fn assert_each_at_least(&self, markets: usize) {
        let lines =
            self.counts.iter().map(|((family, case), n)| format!("{n:7} {family} {case}\n"));
        let table: String = lines.collect();
        println!("{table}");
        assert!(self.counts.values().all(|&count| count >= markets), "{table}");
    }
}
