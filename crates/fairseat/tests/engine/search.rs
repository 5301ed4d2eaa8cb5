//! The stable and legal sets of the markets that the lattice is tested on, from the definitions.

use std::{collections::BTreeSet, sync::LazyLock};

use fairseat::{AssignmentSet, Lattice, StrictMarket, legalize};
use rayon::prelude::*;

use crate::{
    instance::{Instance, Rule, Seats, sorted},
    oracle::Oracle,
    random,
    stated::with_blocks,
};

pub(crate) type Pairs = BTreeSet<(usize, usize)>;

pub(crate) fn pairs_of<'a>(set: impl IntoIterator<Item = &'a Seats>) -> Pairs {
    let pairs = |seats: &'a Seats| seats.iter().enumerate().filter_map(|(a, &b)| Some((a, b?)));
    set.into_iter().flat_map(pairs).collect()
}

impl Instance {
    pub(crate) fn pairs(&self) -> Pairs {
        let lists = self.students.iter().enumerate();
        lists.flat_map(|(a, list)| list.iter().map(move |&b| (a, b))).collect()
    }

    /// The student's position among the school's applicants, from 0.
    pub(crate) fn place(&self, school: usize, student: usize) -> usize {
        self.schools[school].iter().position(|&other| other == student).unwrap()
    }

    pub(crate) fn with_only(&self, pairs: &Pairs) -> Self {
        let mut kept = self.clone();
        (0..)
            .zip(&mut kept.students)
            .for_each(|(a, list)| list.retain(|&b| pairs.contains(&(a, b))));
        (0..)
            .zip(&mut kept.schools)
            .for_each(|(b, list)| list.retain(|&a| pairs.contains(&(a, b))));
        kept
    }

    /// Every assignment that none of these pairs blocks, in order.
    pub(crate) fn unblocked_by(&self, pairs: &Pairs) -> Vec<Seats> {
        let mut search = Search {
            instance: self,
            pairs,
            chosen: vec![vec![None; 1 << self.students.len()]; self.schools.len()],
            demands: vec![Demand::default(); self.schools.len()],
            seats: Seats::new(),
            found: Vec::new(),
        };
        search.seat_next();
        sorted(search.found)
    }

    pub(crate) fn stable_set(&self) -> Vec<Seats> {
        self.unblocked_by(&self.pairs())
    }

    /// For markets too large to iterate the operator on, the engine proposes G_L. If the assignments
    /// that its pairs leave unblocked use exactly those pairs, that set has the legal property, and
    /// only one set has (Theorem 3.3). So a wrong proposal cannot pass.
    pub(crate) fn confirmed_legal_set(&self, proposed: &StrictMarket) -> Vec<Seats> {
        let proposed = Self::of(proposed).pairs();
        let set = self.unblocked_by(&proposed);
        assert_eq!(pairs_of(&set), proposed, "{self:?}");
        set
    }
}

/// Seats one student after another, and gives up a start as soon as no ending can save it. Sets of
/// students are the bits of words.
struct Search<'a> {
    instance: &'a Instance,
    pairs: &'a Pairs,
    /// Each school's choice from each pool, once it is known.
    chosen: Vec<Vec<Option<u16>>>,
    demands: Vec<Demand>,
    seats: Seats,
    found: Vec<Seats>,
}

/// A school's students, and those who would rather be there.
#[derive(Clone, Copy, Default)]
struct Demand {
    held: u16,
    envious: u16,
}

impl Search<'_> {
    fn seat_next(&mut self) {
        let a = self.seats.len();
        let Some(list) = self.instance.students.get(a) else {
            return self.found.push(self.seats.clone());
        };
        for option in list.iter().copied().map(Some).chain([None]) {
            self.seats.push(option);
            option.into_iter().for_each(|b| self.demands[b].held ^= 1 << a);
            if self.may_end_well() {
                self.seat_next();
            }
            self.seats.pop();
            if let Some(b) = option {
                self.demands[b].held ^= 1 << a;
                self.demands[b].envious |= u16::from(self.pairs.contains(&(a, b))) << a;
            }
        }
        list.iter().for_each(|&b| self.demands[b].envious &= !(1 << a));
    }

    fn choose(&mut self, b: usize, pool: u16) -> u16 {
        let chosen =
            || self.instance.choose(b, |a| pool >> a & 1 == 1).iter().map(|a| 1 << a).sum();
        *self.chosen[b][usize::from(pool)].get_or_insert_with(chosen)
    }

    /// Each school must keep its students against the envious, and reject those once the students
    /// still to be seated have come. Under reserves, a school that rejects anyone ends up full.
    fn may_end_well(&mut self) -> bool {
        let to_come: u16 = (1 << self.instance.students.len()) - (1 << self.seats.len());
        let mut still_needed = 0;
        let each_school_may = (0..self.demands.len()).all(|b| {
            let Demand { held, envious } = self.demands[b];
            let size = match self.instance.rule {
                Rule::Reserves if envious != 0 => self.instance.capacity[b] as u32,
                _ => self.choose(b, held | envious).count_ones(),
            };
            still_needed += size.saturating_sub(held.count_ones());
            held & !self.choose(b, held | envious) == 0
                && envious & self.choose(b, held | envious | to_come) == 0
        });
        each_school_may && still_needed <= to_come.count_ones()
    }
}

/// A market with one of its two sets.
pub(crate) struct Case {
    pub(crate) name: String,
    pub(crate) family: &'static str,
    pub(crate) instance: Instance,
    pub(crate) set: AssignmentSet,
    /// In order.
    pub(crate) members: Vec<Seats>,
}

impl Case {
    pub(crate) fn lattice(&self) -> Lattice {
        Lattice::new(&self.instance.market(), self.set)
    }

    /// The market whose stable assignments are the members.
    pub(crate) fn graph(&self) -> Instance {
        match self.set {
            AssignmentSet::Legal => self.instance.with_only(&pairs_of(&self.members)),
            _ => self.instance.clone(),
        }
    }
}

/// Both sets of 3,000 small markets and of 300 larger ones, and of as many small and 2,000 larger ones
/// with reserves, and again with any blocks. They are searched once for all tests.
pub(crate) fn cases() -> impl Iterator<Item = &'static Case> {
    static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| {
        let small = |seed| random::instance(seed, 6, 5);
        let larger = |seed| random::contested(seed, 5..=8);
        let small_reserved = |seed| random::small_with_groups(seed, Rule::Reserves);
        let larger_reserved = |seed| random::larger_with_groups(seed, Rule::Reserves);
        let mut cases = search("plain", small, 300, larger);
        cases.extend(search("reserves", small_reserved, 2_000, larger_reserved));
        let larger_split = |seed| with_blocks(random::contested(seed, 3..=7), seed);
        cases.extend(search("blocks", random::small_with_blocks, 2_000, larger_split));
        cases
    });
    CASES.iter()
}

fn search(
    family: &'static str,
    small: fn(u64) -> Instance,
    larger_count: u64,
    larger: fn(u64) -> Instance,
) -> Vec<Case> {
    let small = random::seeds(3_000).into_par_iter().map(|seed| {
        let instance = small(seed);
        let oracle = Oracle::new(&instance);
        let sets = [oracle.stable(), oracle.legal()].map(sorted);
        assert_eq!(instance.stable_set(), sets[0], "the two searches, on seed {seed}");
        (format!("small seed {seed}"), sets, instance)
    });
    let larger = random::seeds(larger_count).into_par_iter().map(|seed| {
        let instance = larger(seed);
        let legal = instance.confirmed_legal_set(&legalize(&instance.market()));
        (format!("contested seed {seed}"), [instance.stable_set(), legal], instance)
    });
    let both_sets = |(name, sets, instance): (String, [Vec<Seats>; 2], Instance)| {
        let sets = [AssignmentSet::Stable, AssignmentSet::Legal].into_iter().zip(sets);
        sets.map(move |(set, members)| {
            let name = format!("{family}, {name}, {set:?}");
            Case { name, family, instance: instance.clone(), set, members }
        })
    };
    small.chain(larger).flat_map_iter(both_sets).collect()
}
