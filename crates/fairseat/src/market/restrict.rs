//! A strict market with only some of its applications: the paper's G\[F\], in O(|E|).

use std::sync::Arc;

use super::{
    Applicant, EdgeId, Id, IdVec, Lists, Market, Parts, Roster, Slot, StrictMarket, Ties,
    ids::{self, Spans},
    lists::Choice,
    numbers::Numbers,
};
use crate::bitset::BitSet;

impl StrictMarket {
    /// The market with the lottery's result written in: its ranks and priorities are the positions
    /// in these lists, from 1. It has the same ids, consent, groups, reserves and weights, and no ties.
    pub fn to_market(&self) -> Market {
        self.restrict(&BitSet::full(self.lists().choices.len())).market().clone()
    }

    /// The market of the `kept` edges, with the same ids. Its ranks and priorities are the
    /// positions in this market's lists, so it needs no lottery.
    pub(crate) fn restrict(&self, kept: &BitSet<EdgeId>) -> Self {
        let (market, whole) = (self.market(), self.lists());
        let (mut students, mut ranks) = (Vec::new(), IdVec::default());
        let (mut choices, mut numbers) = (IdVec::<EdgeId, Choice>::default(), Numbers::default());
        let mut kept_slots = BitSet::new(whole.applicants.len());
        for student in whole.students() {
            for edge in kept.within(whole.edges(student)) {
                let (choice, [rank, place]) = (whole.choices[edge], whole.positions(student, edge));
                numbers.class.put(choices.len(), place.into());
                if market.has_weights()
                    && let Some(weight) = market.weight_at(student, choice.school, edge)
                {
                    numbers.weight.put(choices.len(), weight);
                }
                kept_slots.insert(choice.slot);
                students.push(student);
                ranks.push(rank);
                choices.push(choice);
            }
        }

        // The schools' lists keep their order, so a new slot is the number of kept ones before it.
        let new_slot = kept_slots.renumbering();
        let nobody = Applicant { student: Id::new(0), edge: EdgeId::new(0) };
        let mut applicants = IdVec::<Slot, _>::filled(nobody, choices.len());
        for (edge, student) in ids::all::<EdgeId>(choices.len()).zip(students.iter().copied()) {
            choices[edge].slot = new_slot(choices[edge].slot);
            applicants[choices[edge].slot] = Applicant { student, edge };
        }
        let lists = Arc::new(Lists {
            by_student: Spans::count(whole.students().len(), students.into_iter()),
            by_school: Spans::count(whole.schools().len(), choices.iter().map(|c| c.school)),
            choices,
            applicants,
        });

        let roster = Roster { numbers: Numbers::default(), ..market.roster().clone() };
        let ties = Ties { of_students: Vec::new(), of_schools: Vec::new() };
        let parts = Parts { roster, lists: lists.clone(), ties, ranks: Some(ranks), numbers };
        Self::new(Market(Arc::new(parts)), lists)
    }
}
