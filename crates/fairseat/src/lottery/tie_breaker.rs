//! Reorders a market's ties by a lottery.
//!
//! Under a single lottery with many ties, none is sorted. The students are sorted once, and each in turn takes the
//! next free position of every tie that she is in. That is one pass over the applications, which matters
//! where a market is drawn thousands of times. Where few tie, as under an order by distance, only those are touched.

use std::{mem, sync::atomic::Ordering::Relaxed};

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::seed::{Lottery, TieBreak, key};
use crate::model::{
    ids::{self, EdgeId, Id, IdVec, QueuePosition, Spans, StudentId},
    lists::{Applicant, Choice, Lists},
    market::Market,
    shared::{self, CHUNK},
};

const AHEAD: usize = 8;

pub(crate) struct TieBreaker<'a> {
    market: &'a Market,
    /// The number of each edge's tie at its school, or `u32::MAX`. It is empty where each tie is sorted alone.
    ties: IdVec<EdgeId, u32>,
}

impl<'a> TieBreaker<'a> {
    /// Under a plan it is the prospects that are dealt.
    pub(crate) fn new(market: &'a Market, tie_break: TieBreak) -> Self {
        let market = market.ruled();
        let (lists, of_schools) = (market.lists(), &market.ties().of_schools);
        let mut ties = IdVec::default();
        let tied: usize = of_schools.iter().map(|(_, tie)| ids::indices(tie.clone()).len()).sum();
        // Dealing takes a digest for each student, and sorting one for each application in a tie.
        if tie_break == TieBreak::Single && tied > lists.students().len() {
            let by_school = Spans::<_, QueuePosition>::count(
                lists.schools().len(),
                of_schools.iter().map(|tie| tie.0),
            );
            let tie_of = |&Choice { school, position }: &Choice| {
                let own = ids::indices(by_school.of(school));
                let at =
                    own.start + of_schools[own].partition_point(|(_, tie)| tie.end <= position);
                let is_within = of_schools.get(at).is_some_and(|(_, tie)| tie.contains(&position));
                if is_within { at as u32 } else { u32::MAX }
            };
            ties =
                lists.choices.par_iter().with_min_len(CHUNK).map(tie_of).collect::<Vec<_>>().into();
        }
        Self { market, ties }
    }

    /// The market's lists after the lottery, which must have this one's tie-break. The `spent`
    /// lists of an earlier draw save making new ones.
    pub(crate) fn deal(&self, lottery: &Lottery, spent: Option<Lists>) -> Lists {
        let (market, ties) = (self.market, self.market.ties());
        let spent = spent.filter(|_| ties.of_students.is_empty());
        let (mut lists, order) = rayon::join(
            || spent.unwrap_or_else(|| market.lists().copied()),
            || (!self.ties.is_empty()).then(|| lottery.order(market)),
        );
        match order {
            _ if ties.of_schools.is_empty() => {}
            Some(order) => self.deal_in_one_order(&order, &mut lists),
            None => self.sort_each_tie(lottery, &mut lists),
        }
        for &(student, ref edges) in &ties.of_students {
            (lists.choices.slice_mut(edges.clone())).sort_by_cached_key(|choice| {
                key(lottery.in_own_list(market, student, choice.school))
            });
            lists.relink_applicants(edges.clone());
        }
        lists
    }

    /// The first half of the students fill each tie from its top, and meanwhile the second half, from the
    /// last on, fill it from its bottom.
    fn deal_in_one_order(&self, order: &[StudentId], lists: &mut Lists) {
        let ties = &self.market.ties().of_schools;
        let choices = lists.share_choices();
        let applicants = shared::from_ids(mem::take(&mut lists.applicants), |entry: Applicant| {
            [entry.student.index(), entry.edge.index()].map(|number| number as u32)
        });
        let deal = |order: &[StudentId], step: isize| {
            let ends = ties
                .iter()
                .map(|(_, tie)| if step > 0 { tie.start.index() } else { tie.end.index() - 1 });
            let mut free: Vec<_> = ends.map(|position| position as u32).collect();
            let nth =
                |at: usize| order.get(if step > 0 { at } else { order.len().wrapping_sub(at + 1) });
            for (at, &student) in (0..).map_while(|at| Some((at, nth(at)?))) {
                // The students lie all over memory. Asking for them early makes this three times as fast.
                nth(at + 3 * AHEAD).into_iter().for_each(|&later| lists.prefetch_edges(later));
                if let Some(&later) = nth(at + AHEAD) {
                    let edges = ids::indices(lists.edges(later));
                    for edge in
                        [edges.start, edges.start.midpoint(edges.end), edges.end.saturating_sub(1)]
                    {
                        prefetch_index(self.ties.as_slice(), edge);
                        prefetch_index(choices.as_slice(), edge);
                    }
                }
                for edge in ids::each(lists.edges(student)) {
                    if let Some(free) = free.get_mut(self.ties[edge] as usize) {
                        let position = mem::replace(free, free.wrapping_add_signed(step as i32));
                        let soon = (position as usize).saturating_add_signed(step * AHEAD as isize);
                        prefetch_index(applicants.as_slice(), soon);
                        choices[edge.index()][1].store(position, Relaxed);
                        let entry = &applicants[position as usize];
                        entry[0].store(student.index() as u32, Relaxed);
                        entry[1].store(edge.index() as u32, Relaxed);
                    }
                }
            }
        };
        if choices.len() < CHUNK {
            deal(order, 1);
        } else {
            let (first, second) = order.split_at(order.len() / 2);
            rayon::join(|| deal(first, 1), || deal(second, -1));
        }
        lists.take_back_choices(choices);
        lists.applicants = shared::into_ids(applicants, |[student, edge]| Applicant {
            student: StudentId::new(student as usize),
            edge: EdgeId::new(edge as usize),
        });
    }

    fn sort_each_tie(&self, lottery: &Lottery, lists: &mut Lists) {
        let ties = &self.market.ties().of_schools;
        let runs = lists.applicants.slices_mut(ties.iter().map(|(_, positions)| positions.clone()));
        runs.into_par_iter().zip(ties).for_each(|(run, &(school, _))| {
            let school = (lottery.tie_break() == TieBreak::Multiple).then_some(school);
            lottery.sort(self.market, school, run, |entry| entry.student);
        });
        lists.relink_choices_at(ties.par_iter().map(|(_, positions)| positions.clone()));
    }
}
