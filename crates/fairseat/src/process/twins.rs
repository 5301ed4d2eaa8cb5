//! Twins: siblings of one stage. One who prefers her twin's school joins her there, beside its blocks. The
//! seats that they leave are filled by a [later round](super::later_round), and this repeats until no twin moves.
//!
//! Every step moves students up their lists, so it ends. Each repetition takes one more solve of the stage.

use std::cmp::Reverse;

use super::{
    later_round::{Holdings, later_round, seats_used},
    stage::{Planned, StageMarket},
};
use crate::{
    mechanism::{error::AssignError, seating::Seating},
    model::{
        bitset::BitSet,
        ids::{BlockId, EdgeId, IdVec, SchoolId, StudentId},
        seats::{Seat, Seats},
    },
    rule::strict::StrictMarket,
};

/// The twins of one stage, by their ids in it.
pub(super) struct Twins<'a> {
    market: &'a StrictMarket,
    of: IdVec<StudentId, Vec<StudentId>>,
    /// Those of each family, the latest name first.
    sets: Vec<Vec<StudentId>>,
    /// The seats that students keep from an earlier round's fallback. Nobody joins them there.
    by_fallback: IdVec<StudentId, SchoolId>,
}

/// Where a stage's students are once its twins have moved.
pub(super) struct Joined {
    pub(super) seats: Seats,
    /// Those who went to join a twin.
    pub(super) moved: BitSet<StudentId>,
    /// Those, and the twins whom they joined.
    pub(super) stays: BitSet<StudentId>,
}

impl Joined {
    /// Nobody has moved.
    pub(super) fn at(market: &StrictMarket, seats: Seats) -> Self {
        let nobody = BitSet::new(market.lists().students().len());
        Self { seats, moved: nobody.clone(), stays: nobody }
    }
}

impl<'a> Twins<'a> {
    /// `None` unless the policy has twins, and the stage has some.
    pub(super) fn of(planned: Planned<'_>, stage: &'a StageMarket<'_>) -> Option<Self> {
        let (plan, students) = (planned.plan, &stage.stage.students);
        let kin = planned.ruling.bound.kin.as_ref().filter(|_| planned.policy().has_twins())?;
        let own = |&student| plan.twins(kin, student).map(|twin| plan.students[twin].1).collect();
        let of: IdVec<StudentId, Vec<_>> = students.iter().map(own).collect();
        let mut all: Vec<_> = students
            .iter()
            .copied()
            .filter(|&student| !of[plan.students[student].1].is_empty())
            .collect();
        all.sort_unstable_by_key(|&student| {
            (kin.family[student], Reverse(plan.prospects.student_name(student)))
        });
        let sets = all.chunk_by(|&a, &b| kin.family[a] == kin.family[b]);
        let sets: Vec<_> =
            sets.map(|set| set.iter().map(|&student| plan.students[student].1).collect()).collect();
        let by_fallback = |&student| {
            planned.kept_fallback(student).map_or(SchoolId::NONE, |school| plan.schools[school].1)
        };
        let by_fallback = students.iter().map(by_fallback).collect();
        (!sets.is_empty()).then_some(Self { market: &stage.strict, of, sets, by_fallback })
    }

    /// The best school of a twin that the student prefers to her own: her edge there, and that twin.
    fn wish(&self, student: StudentId, seats: &Seats) -> Option<(EdgeId, StudentId)> {
        let edge = |&twin: &StudentId| {
            let school = seats[twin].school.get().filter(|&own| own != self.by_fallback[twin])?;
            Some((self.market.lists().edge(student, school)?, twin))
        };
        self.of[student].iter().filter_map(edge).filter(|wish| wish.0 < seats[student].edge).min()
    }

    /// The first twin who prefers her twin's school, with that school.
    pub(super) fn first_apart(&self, seats: &Seats) -> Option<(StudentId, SchoolId)> {
        let wishes = self
            .sets
            .iter()
            .flatten()
            .filter_map(|&student| Some((student, seats[self.wish(student, seats)?.1].school)));
        wishes.min()
    }

    /// The student, and the twins who share her school.
    pub(super) fn together(
        &self,
        student: StudentId,
        seats: &Seats,
    ) -> impl Iterator<Item = StudentId> + Clone {
        let school = seats[student].school.get();
        let twins = self.of[student]
            .iter()
            .copied()
            .filter(move |&twin| school.is_some() && seats[twin].school.get() == school);
        [student].into_iter().chain(twins)
    }

    /// Those who may have joined a twin or been joined, as far as the seats show. Second, those of them who are
    /// triplets: any such may have been left behind by the one whom she joined.
    pub(super) fn staying(&self, seats: &Seats) -> [BitSet<StudentId>; 2] {
        let (mut all, mut triplets) = (BitSet::new(self.of.len()), BitSet::new(self.of.len()));
        for set in self
            .sets
            .iter()
            .filter(|set| set.iter().any(|&own| self.together(own, seats).count() > 1))
        {
            set.iter().for_each(|&student| all.insert(student));
            set.iter().filter(|_| set.len() > 2).for_each(|&student| triplets.insert(student));
        }
        [all, triplets]
    }

    /// `solve` runs the mechanism on a later round. `stays` has the twins whom earlier rounds of admissions joined.
    pub(super) fn join(
        &self,
        (seats, stays): (Seats, BitSet<StudentId>),
        solve: impl Fn(&StrictMarket) -> Result<Seats, AssignError>,
    ) -> Result<Joined, AssignError> {
        let lists = self.market.lists();
        let blocks = Seating::new(self.market, &seats).blocks;
        let (mut used, mut joined) = (
            seats_used(self.market, &seats, &blocks),
            Joined { stays, ..Joined::at(self.market, seats) },
        );
        while self.sets.iter().filter(|set| self.move_within(set, &mut joined, &mut used)).count()
            > 0
        {
            let round = later_round(self.market, &joined.seats, &used, &joined.stays);
            let seats = solve(&round)?;
            used = Seating::new(&round, &seats).blocks;
            for (student, Seat { school, .. }) in seats.taken() {
                joined.seats[student] =
                    Seat { edge: lists.edge(student, school).expect("she listed it"), school };
            }
        }
        Ok(joined)
    }

    /// Gives whether anyone moved. The latest name moves first, but among those whose twin is content if there
    /// are any: so nobody joins a triplet who is about to leave.
    fn move_within(&self, set: &[StudentId], joined: &mut Joined, used: &mut Holdings) -> bool {
        let mut has_moved = false;
        loop {
            let wishes = set
                .iter()
                .filter_map(|&student| Some((student, self.wish(student, &joined.seats)?)));
            let next =
                wishes.min_by_key(|&(_, (_, twin))| self.wish(twin, &joined.seats).is_some());
            let Some((student, (edge, twin))) = next else { break };
            joined.seats[student] = Seat { edge, school: joined.seats[twin].school };
            (used[student], has_moved) = (BlockId::NONE, true);
            joined.moved.insert(student);
            [student, twin].into_iter().for_each(|own| joined.stays.insert(own));
        }
        has_moved
    }
}
