//! One student's way down her order of the schools.
//!
//! Where that order is the distance, perhaps after some [plain](crate::policy::reach) criteria, the tree gives
//! the nearest schools beyond those that she has had, and all that those criteria may single out. Under any other
//! order it gives every school that may take her. Her order itself then sorts them.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{
    bounds::Bounds,
    leftovers::Leftovers,
    tree::{Below, Tree},
};
use crate::{
    model::ids::{SchoolId, StudentId},
    policy::evaluate::Batch,
};

pub(super) struct Search {
    student: StudentId,
    /// The schools that she has been given and that have not rejected her, best first.
    pub(super) list: Vec<SchoolId>,
    /// The last that she was given, and how many there were in all.
    last: Option<SchoolId>,
    given: usize,
    /// She is past every nearer school, unless her plain criteria single it out.
    floor: u32,
    is_over: bool,
}

/// A school, with her distance unless that alone does not place it.
type Found = (SchoolId, Option<u32>);

impl Search {
    pub(super) fn new(student: StudentId) -> Self {
        Self { student, list: Vec::new(), last: None, given: 0, floor: 0, is_over: false }
    }

    pub(super) fn is_waiting(&self) -> bool {
        self.list.is_empty() && !self.is_over
    }

    /// Gives her as many schools as she has had, within the least and the most.
    pub(super) fn lengthen(
        &mut self,
        left: &Leftovers<'_>,
        index: (&Tree<'_>, &Bounds<'_>),
        [least, most]: [usize; 2],
    ) {
        let (ruling, market) = (left.planned.ruling, &left.planned.plan.prospects);
        let (count, whole) = (self.given.clamp(least, most), left.students[self.student]);
        while self.is_waiting() {
            let (mut found, is_all) = self.find(left, index, count);
            found.retain(|own| Some(own.0) != self.last);
            found.extend(self.last.map(|school| (school, None)));
            let pairs: Vec<_> = found.iter().map(|own| left.pair(self.student, own.0)).collect();
            let mut order: Vec<_> = Batch::unlisted(ruling, &pairs)
                .classes(&ruling.bound.program.fallback)
                .of
                .into_iter()
                .zip(found)
                .collect();
            order.sort_unstable_by_key(|own| own.0);
            for tie in order.chunk_by_mut(|a, b| a.0 == b.0) {
                tie.sort_by_cached_key(|own| {
                    left.lottery.in_own_list(market, whole, left.schools[own.1.0])
                });
            }
            // Past the furthest that was found, others may come between.
            let end = if is_all {
                order.len()
            } else {
                order.iter().rposition(|own| own.1.1.is_some()).map_or(0, |at| at + 1)
            };
            let start =
                order.iter().position(|own| Some(own.1.0) == self.last).map_or(0, |at| at + 1);
            let taken = end.min(start + count);
            self.floor = order[..taken].iter().filter_map(|own| own.1.1).fold(self.floor, u32::max);
            for &(_, (school, _)) in order.iter().take(taken).skip(start) {
                (self.last, self.given) = (Some(school), self.given + 1);
                self.list.extend(
                    left.planned
                        .lists
                        .edge(whole, left.schools[school])
                        .is_none()
                        .then_some(school),
                );
            }
            self.is_over = is_all && taken == end;
        }
    }

    /// At least `count` schools beyond her floor that may take her, and all that are as near. Also gives whether
    /// there are no others.
    fn find(
        &self,
        left: &Leftovers<'_>,
        (tree, bounds): (&Tree<'_>, &Bounds<'_>),
        count: usize,
    ) -> (Vec<Found>, bool) {
        let (ruling, student) = (left.planned.ruling, self.student);
        let reach = ruling.reach(&ruling.bound.program.fallback);
        let (mut open, mut found, mut beyond, mut furthest) = (BinaryHeap::new(), Vec::new(), 0, 0);
        let add = |open: &mut BinaryHeap<_>, at: usize| {
            let (node, metres) = (&tree.nodes[at], tree.nearest(student, &tree.nodes[at]));
            let is_by_distance = reach.has_distance
                && (reach.plain.is_empty() || tree.students[student].0 & node.words == 0);
            let is_past =
                is_by_distance && metres < self.floor && tree.furthest(student, node) < self.floor;
            if !is_past && !bounds.refuse((tree, at), student, metres, left.standings[student]) {
                open.push(Reverse((is_by_distance.then_some(metres), at)));
            }
        };
        add(&mut open, 0);
        while let Some(Reverse((metres, at))) = open.pop() {
            if beyond >= count && metres > Some(furthest) {
                return (found, false);
            }
            match tree.nodes[at].below {
                Below::Children(children) => {
                    children.into_iter().for_each(|child| add(&mut open, child))
                }
                Below::School(school) => {
                    found.push((school, metres));
                    beyond += usize::from(metres > Some(self.floor));
                    furthest = furthest.max(metres.unwrap_or(0));
                }
            }
        }
        (found, true)
    }
}
