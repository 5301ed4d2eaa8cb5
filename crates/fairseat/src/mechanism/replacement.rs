//! The replacement walk under reserves: EADAM with consent, in O(|E| log g) after deferred
//! acceptance, for at most g reserves at a school. docs/choice-functions.md has the argument.
//!
//! A student's *replacement* is the one whom her school would add if she left. If her cohort holds
//! no more than its reserve, that is the best of the cohort who waits. Otherwise, or if none waits,
//! it is the best of all who wait. So a whole cohort has one replacement, and is one node here.
//!
//! Each school has one queue of all whom it rejected, and each reserve one of its own cohort.
//! Invariant: everyone who has left a queue sits at that school or a better one, or will never move
//! and has waived her priority there.

use std::ops::Range;

use prefetch_index::prefetch_index;

use super::{
    school_rotate_remove::AHEAD,
    seats::{Seat, Seats},
    tiers::Tiers,
    walk::{RotationDigraph, Step},
};
use crate::{
    SchoolId, StrictMarket, StudentId,
    bitset::BitSet,
    market::{Applicant, CohortId, Cohorts, EdgeId, Id, IdVec},
};

pub(crate) struct CohortDigraph<'a> {
    market: &'a StrictMarket,
    consenting: &'a BitSet<StudentId>,
    places: IdVec<StudentId, Place>,
    /// All queues end to end, each best first.
    waiting: Vec<Applicant>,
    nodes: IdVec<CohortId, Node>,
}

/// A [`Seat`], with the student's cohort there in place of the school.
#[derive(Clone, Copy)]
struct Place {
    edge: EdgeId,
    cohort: Option<CohortId>,
}

#[derive(Clone)]
struct Node {
    /// What is left of the cohort's queue. A school's other applicants have the school's.
    queue: Range<usize>,
    /// The cohort's students at the school, less its reserve.
    surplus: i64,
    /// Where its replacement waits, once it has a successor.
    replacement: usize,
}

/// The first in a queue who still has a claim.
enum Head {
    Nobody,
    /// She will never move, and does not consent.
    Immovable,
    /// She holds a seat in this cohort.
    From(CohortId),
}

impl<'a> CohortDigraph<'a> {
    /// Starts from the end of deferred acceptance.
    pub(crate) fn new(
        market: &'a StrictMarket,
        tiers: &Tiers<'_>,
        seats: &Seats,
        consenting: &'a BitSet<StudentId>,
    ) -> Self {
        let (lists, cohorts) = (market.lists(), market.cohorts());
        let node = |reserve| Node { queue: 0..0, surplus: -i64::from(reserve), replacement: 0 };
        let mut nodes: IdVec<CohortId, _> = cohorts.all().iter().map(|c| node(c.reserve)).collect();
        let place = |student| {
            let Seat { edge, school } = seats[student];
            let cohort = school.get().map(|school| market.cohort(student, school));
            cohort.inspect(|&cohort| nodes[cohort].surplus += 1);
            Place { edge, cohort }
        };
        let places = lists.students().map(place).collect();

        let (mut waiting, mut sorted) = (Vec::new(), Vec::<Vec<Applicant>>::new());
        for school in lists.schools() {
            let start = waiting.len();
            waiting.extend(tiers.waiting(school).map(|slot| lists.applicants[slot]));
            nodes[Cohorts::others(school)].queue = start..waiting.len();

            let Some(first) = cohorts.reserved(school).next() else { continue };
            sorted.resize(sorted.len().max(cohorts.reserved(school).len()), Vec::new());
            waiting[start..].iter().for_each(|entry| market.expect_cohort(entry.student));
            for &entry in &waiting[start..] {
                let cohort = market.cohort(entry.student, school);
                if cohort >= first {
                    sorted[cohort.index() - first.index()].push(entry);
                }
            }
            for (cohort, queue) in cohorts.reserved(school).zip(&mut sorted) {
                nodes[cohort].queue = waiting.len()..waiting.len() + queue.len();
                waiting.append(queue);
            }
        }
        Self { market, consenting, places, waiting, nodes }
    }

    fn head(&mut self, queue: CohortId, is_sink: impl Fn(CohortId) -> bool) -> Head {
        let queue = &mut self.nodes[queue].queue;
        while queue.start < queue.end {
            let Applicant { student, edge } = self.waiting[queue.start];
            if let Some(later) = self.waiting.get(queue.start + AHEAD) {
                prefetch_index(self.places.as_slice(), later.student.index());
            }
            let place = self.places[student];
            if edge < place.edge {
                match place.cohort {
                    Some(cohort) if !is_sink(cohort) => return Head::From(cohort),
                    _ if !self.consenting.contains(student) => return Head::Immovable,
                    _ => {}
                }
            }
            queue.start += 1;
        }
        Head::Nobody
    }

    fn school(&self, cohort: CohortId) -> SchoolId {
        self.market.cohorts().all()[cohort].school
    }
}

impl RotationDigraph for CohortDigraph<'_> {
    type Node = CohortId;

    fn node_count(&self) -> usize {
        self.nodes.len()
    }

    fn successor(
        &mut self,
        cohort: CohortId,
        is_sink: impl Fn(CohortId) -> bool,
    ) -> Option<CohortId> {
        let own = (self.nodes[cohort].surplus <= 0).then_some(cohort);
        for queue in own.into_iter().chain([Cohorts::others(self.school(cohort))]) {
            match self.head(queue, &is_sink) {
                Head::Nobody => {}
                Head::Immovable => break,
                Head::From(next) => {
                    self.nodes[cohort].replacement = self.nodes[queue].queue.start;
                    return Some(next);
                }
            }
        }
        None
    }

    fn step(&self, cohort: CohortId) -> Step {
        let Applicant { student, edge } = self.waiting[self.nodes[cohort].replacement];
        Step { student, upper: edge, lower: self.places[student].edge, school: self.school(cohort) }
    }

    fn eliminate(&mut self, rotation: &[CohortId]) {
        for &cohort in rotation {
            let Step { student, upper, school, .. } = self.step(cohort);
            let joined = self.market.cohort(student, school);
            self.places[student] = Place { edge: upper, cohort: Some(joined) };
            self.nodes[cohort].surplus -= 1;
            self.nodes[joined].surplus += 1;
        }
    }

    fn into_seats(self) -> Seats {
        let seat = |&Place { edge, cohort }| Seat {
            edge,
            school: cohort.map_or(SchoolId::NONE, |cohort| self.school(cohort)),
        };
        self.places.iter().map(seat).collect()
    }
}
