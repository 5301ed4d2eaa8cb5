//! The stable and legal sets of the markets that the lattice is tested on, from the definitions.

use std::{collections::BTreeSet, sync::LazyLock};

use fairseat::{AssignmentSet, Lattice};

use crate::{
    instance::{Instance, Seats, sorted},
    oracle::Oracle,
    random,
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

    /// Every assignment that none of these pairs blocks, in order. It seats one student after
    /// another, and gives up a start as soon as no ending can save it.
    pub(crate) fn unblocked_by(&self, pairs: &Pairs) -> Vec<Seats> {
        // A start, and for each school the best place of a student who would rather be there.
        let mut starts = vec![(Seats::new(), vec![usize::MAX; self.schools.len()])];
        for (a, list) in self.students.iter().enumerate() {
            let mut longer = Vec::new();
            for (seats, mut envy) in starts {
                for option in list.iter().copied().map(Some).chain([None]) {
                    let seats = [&seats[..], &[option]].concat();
                    if self.may_end_well(&seats, &envy) {
                        longer.push((seats, envy.clone()));
                    }
                    if let Some(b) = option.filter(|&b| pairs.contains(&(a, b))) {
                        envy[b] = envy[b].min(self.place(b, a));
                    }
                }
            }
            starts = longer;
        }
        sorted(starts.into_iter().map(|(seats, _)| seats))
    }

    /// An envied school must end up full, of students above the place that envies it.
    fn may_end_well(&self, seats: &Seats, envy: &[usize]) -> bool {
        let mut still_needed = 0;
        let each_school_may = self.schools.iter().enumerate().all(|(b, list)| {
            let held =
                |list: &[usize]| list.iter().filter(|&&a| seats.get(a) == Some(&Some(b))).count();
            let Some(free) = self.capacity[b].checked_sub(held(list)) else { return false };
            let Some((above, below)) = list.split_at_checked(envy[b]) else { return true };
            still_needed += free;
            held(below) == 0 && above.iter().filter(|&&a| a >= seats.len()).count() >= free
        });
        each_school_may && still_needed <= self.students.len() - seats.len()
    }

    pub(crate) fn stable_set(&self) -> Vec<Seats> {
        self.unblocked_by(&self.pairs())
    }
}

/// A market with one of its two sets.
pub(crate) struct Case {
    pub(crate) name: String,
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

/// Both sets of 3,000 small markets and of 300 larger ones. They are searched once for all tests.
pub(crate) fn cases() -> impl Iterator<Item = &'static Case> {
    static CASES: LazyLock<Vec<Case>> = LazyLock::new(|| search().collect());
    CASES.iter()
}

fn search() -> impl Iterator<Item = Case> {
    let small = random::seeds(3_000).map(|seed| {
        let instance = random::instance(seed, 6, 5);
        let oracle = Oracle::new(&instance);
        let sets = [oracle.stable(), oracle.legal()].map(sorted);
        assert_eq!(instance.stable_set(), sets[0], "the two searches, on seed {seed}");
        (format!("small seed {seed}"), sets, instance)
    });
    let larger = random::seeds(300).map(|seed| {
        let instance = random::contested(seed);
        (
            format!("contested seed {seed}"),
            [instance.stable_set(), confirmed_legal_set(&instance)],
            instance,
        )
    });
    small.chain(larger).flat_map(|(name, sets, instance)| {
        [AssignmentSet::Stable, AssignmentSet::Legal].into_iter().zip(sets).map(
            move |(set, members)| Case {
                name: format!("{name}, {set:?}"),
                instance: instance.clone(),
                set,
                members,
            },
        )
    })
}

/// Iterating the operator is too slow at this size, so the engine proposes the legal pairs. If the
/// assignments that they leave unblocked use exactly those pairs, that set has the legal property,
/// and only one set has (Theorem 3.3). So a wrong proposal cannot pass.
fn confirmed_legal_set(instance: &Instance) -> Vec<Seats> {
    let proposed = Instance::of(&fairseat::legalize(&instance.market())).pairs();
    let set = instance.unblocked_by(&proposed);
    assert_eq!(pairs_of(&set), proposed, "{instance:?}");
    set
}
