//! Gale and Shapley's algorithm as Section 7.1 tells it, in simultaneous steps on a subgraph.
//!
//! Kesten's and the simplified EADAM rerun it after each removal of edges, and Kesten's needs its
//! steps to define interrupters. A run costs O(|E| log q) for capacities up to q, or one call of
//! the choice function for each school in each step that brings it a proposal. It shares no logic
//! with the fast deferred acceptance, so that each is a check on the other.

use std::{collections::BinaryHeap, mem};

use super::seats::{Seat, Seats};
use crate::{
    SchoolId, StrictMarket, StudentId,
    bitset::BitSet,
    choice::Chooser,
    market::{Applicant, EdgeId, Id, IdVec, Slot, ids},
};

/// A market from which edges can be removed.
pub(super) struct Subgraph<'a> {
    market: &'a StrictMarket,
    /// `None` where schools choose by their capacities.
    chooser: Option<&'a Chooser<'a>>,
    removed: BitSet<EdgeId>,
    /// Where each school's list now ends.
    list_end: IdVec<SchoolId, Slot>,
}

pub(super) struct Run {
    pub(super) seats: Seats,
    /// Each step's rejections.
    pub(super) steps: Vec<Vec<Rejection>>,
}

pub(super) struct Rejection {
    pub(super) student: StudentId,
    pub(super) school: SchoolId,
    pub(super) edge: EdgeId,
    /// The step at which she applied there, counted from 0.
    pub(super) applied_at: usize,
}

impl<'a> Subgraph<'a> {
    pub(super) fn whole(market: &'a StrictMarket, chooser: Option<&'a Chooser<'a>>) -> Self {
        let lists = market.lists();
        let list_end = lists.schools().map(|school| lists.slots(school).end).collect();
        Self { market, chooser, removed: BitSet::new(lists.choices.len()), list_end }
    }

    pub(super) fn contains(&self, edge: EdgeId) -> bool {
        let choice = self.market.lists().choices[edge];
        !self.removed.contains(edge) && choice.slot < self.list_end[choice.school]
    }

    pub(super) fn remove(&mut self, edge: EdgeId) {
        self.removed.insert(edge);
    }

    /// Removes the edges of everyone whom the school of `edge` ranks below its student.
    pub(super) fn remove_below(&mut self, edge: EdgeId) {
        let choice = self.market.lists().choices[edge];
        self.list_end[choice.school] = self.list_end[choice.school].min(choice.slot.next());
    }

    pub(super) fn gale_shapley(&self) -> Run {
        let (lists, capacity) = (self.market.lists(), self.market.capacity());
        let mut run = Run { seats: Seats::unassigned(lists), steps: Vec::new() };
        // Each school's students with the step at which they applied, the worst on top.
        let mut held = IdVec::filled(BinaryHeap::new(), capacity.len());
        let mut unmatched: Vec<_> = lists.students().map(|s| (s, lists.edges(s).start)).collect();

        while !unmatched.is_empty() {
            let (mut rejections, mut choosing) = (Vec::new(), Vec::new());
            let mut reject = |school, (slot, applied_at)| {
                let Applicant { student, edge } = lists.applicants[slot];
                rejections.push(Rejection { student, school, edge, applied_at });
            };
            for (student, next) in unmatched {
                let end = lists.edges(student).end;
                let Some(edge) = ids::each(next..end).find(|&edge| self.contains(edge)) else {
                    run.seats[student] = Seat { edge: end, school: SchoolId::NONE };
                    continue;
                };
                let (school, slot) = (lists.choices[edge].school, lists.choices[edge].slot);
                run.seats[student] = Seat { edge, school };
                held[school].push((slot, run.steps.len()));
                if self.chooser.is_some() {
                    choosing.push(school);
                } else if held[school].len() > capacity[school] as usize {
                    // Dropping the worst after each application leaves the same students as
                    // choosing once from all of the step's applications.
                    held[school].pop().into_iter().for_each(|worst| reject(school, worst));
                }
            }
            if let Some(chooser) = self.chooser {
                choosing.sort_unstable();
                choosing.dedup();
                for school in choosing {
                    let mut pool = mem::take(&mut held[school]).into_vec();
                    pool.sort_unstable();
                    let chosen = chooser.choose(school, pool.iter().map(|&(slot, _)| slot));
                    for (entry, is_chosen) in pool.into_iter().zip(chosen) {
                        if is_chosen { held[school].push(entry) } else { reject(school, entry) }
                    }
                }
            }
            unmatched = rejections.iter().map(|r| (r.student, r.edge.next())).collect();
            run.steps.push(rejections);
        }
        run
    }
}
