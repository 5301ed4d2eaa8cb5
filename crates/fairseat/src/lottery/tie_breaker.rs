//! Reorders a market's ties by a lottery.
//!
//! Under a single lottery no tie is sorted. The students are sorted once, and each in turn takes the
//! next free position of every tie that she is in. That is one pass over the applications, which matters
//! where a market is drawn thousands of times.

use std::mem;

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::seed::{Lottery, TieBreak};
use crate::model::{
    ids::{self, EdgeId, Id, IdVec, StudentId},
    lists::{Applicant, Lists},
    market::Market,
};

const AHEAD: usize = 8;

pub(crate) struct TieBreaker<'a> {
    market: &'a Market,
    /// The number of each edge's tie at its school, or `u32::MAX`. Only a single lottery needs it.
    ties: IdVec<EdgeId, u32>,
}

impl<'a> TieBreaker<'a> {
    pub(crate) fn new(market: &'a Market, tie_break: TieBreak) -> Self {
        let (lists, of_schools) = (market.lists(), &market.ties().of_schools);
        let mut ties = IdVec::default();
        if tie_break == TieBreak::Single && !of_schools.is_empty() {
            ties = IdVec::filled(u32::MAX, lists.choices.len());
            for (tie, (_, positions)) in (0..).zip(of_schools) {
                lists
                    .applicants
                    .slice(positions.clone())
                    .iter()
                    .for_each(|entry| ties[entry.edge] = tie);
            }
        }
        Self { market, ties }
    }

    /// The market's lists after the lottery, which must have this one's tie-break. The `spent`
    /// lists of an earlier draw save making new ones.
    pub(crate) fn deal(&self, lottery: &Lottery, spent: Option<Lists>) -> Lists {
        let (market, ties) = (self.market, self.market.ties());
        let spent = spent.filter(|_| ties.of_students.is_empty());
        let (mut lists, order) = rayon::join(
            || spent.unwrap_or_else(|| Lists::clone(market.lists())),
            || (!self.ties.is_empty()).then(|| lottery.order(market)),
        );
        match order {
            _ if ties.of_schools.is_empty() => {}
            Some(order) => self.deal_in_one_order(&order, &mut lists),
            None => self.sort_at_each_school(lottery, &mut lists),
        }
        for &(student, ref edges) in &ties.of_students {
            (lists.choices.slice_mut(edges.clone())).sort_by_cached_key(|choice| {
                key(lottery.in_own_list(market, student, choice.school))
            });
            lists.relink_applicants(edges.clone());
        }
        lists
    }

    fn deal_in_one_order(&self, order: &[StudentId], lists: &mut Lists) {
        let ties = &self.market.ties().of_schools;
        let mut free: Vec<_> = ties.iter().map(|(_, positions)| positions.start).collect();
        for (at, &student) in order.iter().enumerate() {
            // The students lie all over memory. Asking for them early makes this three times as fast.
            if let Some(&later) = order.get(at + AHEAD) {
                let edges = ids::indices(lists.edges(later));
                for edge in
                    [edges.start, edges.start.midpoint(edges.end), edges.end.saturating_sub(1)]
                {
                    prefetch_index(self.ties.as_slice(), edge);
                    prefetch_index(lists.choices.as_slice(), edge);
                }
            }
            for edge in ids::each(lists.edges(student)) {
                if let Some(free) = free.get_mut(self.ties[edge] as usize) {
                    let position = mem::replace(free, free.next());
                    prefetch_index(lists.applicants.as_slice(), position.index() + AHEAD);
                    lists.choices[edge].position = position;
                    lists.applicants[position] = Applicant { student, edge };
                }
            }
        }
    }

    fn sort_at_each_school(&self, lottery: &Lottery, lists: &mut Lists) {
        let ties = &self.market.ties().of_schools;
        let runs = lists.applicants.slices_mut(ties.iter().map(|(_, positions)| positions.clone()));
        runs.into_par_iter().zip(ties).for_each(|(run, &(school, _))| {
            run.sort_by_cached_key(|entry| {
                key(lottery.at_school(self.market, entry.student, school))
            });
        });
        lists.relink_choices();
    }
}

/// A digest as two numbers, which order as its bytes do and compare faster.
pub(super) fn key(digest: [u8; 32]) -> (u128, u128) {
    let (halves, _) = digest.as_chunks();
    (u128::from_be_bytes(halves[0]), u128::from_be_bytes(halves[1]))
}
