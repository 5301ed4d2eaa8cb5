//! Gale and Shapley's algorithm as Section 7.1 tells it, in simultaneous steps on a subgraph.
//!
//! Kesten's and the simplified EADAM rerun it after each removal of edges, and Kesten's needs its
//! steps to define interrupters. A run costs O(|E| log q) for capacities up to q, or one call of
//! the choice function for each school in each step that brings it a proposal. Where each school is one
//! block it shares no logic with the fast deferred acceptance, so that each is a check on the other.

use std::{collections::BinaryHeap, mem};

use crate::{
    model::{
        bitset::BitSet,
        ids::{self, EdgeId, Id, IdVec, QueuePosition, SchoolId, StudentId},
        lists::Applicant,
        seats::{Seat, Seats},
    },
    rule::strict::StrictMarket,
};

/// Whether a school takes each of a pool of its applicants, which is in ascending order.
pub(crate) type Choose<'a> = &'a dyn Fn(SchoolId, &[QueuePosition]) -> Vec<bool>;

/// A market from which edges can be removed.
pub(crate) struct Subgraph<'a> {
    market: &'a StrictMarket,
    /// `None` where each school is one block, and so takes its best applicants.
    choose: Option<Choose<'a>>,
    removed: BitSet<EdgeId>,
    /// Where each school's list now ends.
    list_end: IdVec<SchoolId, QueuePosition>,
}

pub(crate) struct Run {
    pub(crate) seats: Seats,
    /// Each step's rejections.
    pub(crate) steps: Vec<Vec<Rejection>>,
}

pub(crate) struct Rejection {
    pub(crate) student: StudentId,
    pub(crate) school: SchoolId,
    pub(crate) edge: EdgeId,
    /// The step at which she applied there, counted from 0.
    pub(crate) applied_at: usize,
}

impl<'a> Subgraph<'a> {
    pub(crate) fn whole(market: &'a StrictMarket, choose: Option<Choose<'a>>) -> Self {
        let lists = market.lists();
        let list_end = lists.schools().map(|school| lists.queue(school).end).collect();
        Self { market, choose, removed: BitSet::new(lists.choices.len()), list_end }
    }

    pub(crate) fn contains(&self, edge: EdgeId) -> bool {
        let choice = self.market.lists().choices[edge];
        !self.removed.contains(edge) && choice.position < self.list_end[choice.school]
    }

    pub(crate) fn remove(&mut self, edge: EdgeId) {
        self.removed.insert(edge);
    }

    /// Removes the edges of everyone whom the school of `edge` ranks below its student.
    pub(crate) fn remove_below(&mut self, edge: EdgeId) {
        let choice = self.market.lists().choices[edge];
        self.list_end[choice.school] = self.list_end[choice.school].min(choice.position.next());
    }

    pub(crate) fn gale_shapley(&self) -> Run {
        let (lists, capacity) = (self.market.lists(), self.market.capacity());
        let mut run = Run { seats: Seats::unassigned(lists), steps: Vec::new() };
        // Each school's students with the step at which they applied, the worst on top.
        let mut held = IdVec::filled(BinaryHeap::new(), capacity.len());
        let mut unmatched: Vec<_> = lists.students().map(|s| (s, lists.edges(s).start)).collect();

        while !unmatched.is_empty() {
            let (mut rejections, mut choosing) = (Vec::new(), Vec::new());
            let mut reject = |school, (position, applied_at)| {
                let Applicant { student, edge } = lists.applicants[position];
                rejections.push(Rejection { student, school, edge, applied_at });
            };
            for (student, next) in unmatched {
                let end = lists.edges(student).end;
                let Some(edge) = ids::each(next..end).find(|&edge| self.contains(edge)) else {
                    run.seats[student] = Seat { edge: end, school: SchoolId::NONE };
                    continue;
                };
                let (school, position) = (lists.choices[edge].school, lists.choices[edge].position);
                run.seats[student] = Seat { edge, school };
                held[school].push((position, run.steps.len()));
                if self.choose.is_some() {
                    choosing.push(school);
                } else if held[school].len() > capacity[school] as usize {
                    // Dropping the worst after each application leaves the same students as
                    // choosing once from all of the step's applications.
                    held[school].pop().into_iter().for_each(|worst| reject(school, worst));
                }
            }
            if let Some(choose) = self.choose {
                choosing.sort_unstable();
                choosing.dedup();
                for school in choosing {
                    let mut pool = mem::take(&mut held[school]).into_vec();
                    pool.sort_unstable();
                    let chosen = choose(school, &Vec::from_iter(pool.iter().map(|entry| entry.0)));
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
