//! Schools with reserves, as they take one application after another. With [`propose`] this is
//! deferred acceptance under reserves, in O(|E| log r) for at most r reserved seats at a school.
//!
//! A student first tries her cohort's *reserved tier*, which keeps its best applicants up to the
//! reserve. Whoever that leaves out falls to the school's *open tier*. It has all seats that no
//! reserved tier fills, so it loses one whenever a reserve gains a student.
//!
//! Invariant: the open tier holds exactly those who fell to it up to its cutoff, and has rejected
//! those after it. Every cutoff only moves up the school's list.
//!
//! [`propose`]: super::proposals::propose

use std::{collections::BinaryHeap, mem};

use super::{displacement::Admissions, proposals::Answer};
use crate::{
    SchoolId, StrictMarket, StudentId,
    bitset::BitSet,
    market::{Choice, CohortId, Id, IdVec, Slot},
};

pub(crate) struct Tiers<'a> {
    market: &'a StrictMarket,
    reserved: IdVec<CohortId, Tier>,
    /// The students of each reserved tier, the worst on top.
    holders: IdVec<CohortId, BinaryHeap<Slot>>,
    open: IdVec<SchoolId, Tier>,
    /// The slots that fell to an open tier.
    fallen: BitSet<Slot>,
}

#[derive(Clone, Copy)]
struct Tier {
    /// It accepts the slots below this one. That is its worst student's slot if it is full, the end
    /// of the school's list if it has a free seat, and the start if it has no seats.
    cutoff: Slot,
    seats: u32,
    free: u32,
}

impl Tier {
    /// What the open tier does when someone else needs one of its seats.
    fn make_room(self) -> Answer {
        if self.free > 0 { Answer::Takes } else { Answer::Displaces(self.cutoff) }
    }
}

impl<'a> Tiers<'a> {
    pub(crate) fn empty(market: &'a StrictMarket) -> Self {
        let (lists, cohorts) = (market.lists(), market.cohorts().all());
        let tier = |school, seats| {
            let slots = lists.slots(school);
            Tier { cutoff: if seats == 0 { slots.start } else { slots.end }, seats, free: seats }
        };
        Self {
            market,
            reserved: cohorts.iter().map(|cohort| tier(cohort.school, cohort.reserve)).collect(),
            holders: IdVec::filled(BinaryHeap::new(), cohorts.len()),
            open: lists.schools().map(|school| tier(school, market.capacity()[school])).collect(),
            fallen: BitSet::new(lists.applicants.len()),
        }
    }

    /// Those who fell to the school's open tier from its cutoff on, best first: its worst student if
    /// it is full, and then everyone whom the school has rejected.
    pub(super) fn waiting(&self, school: SchoolId) -> impl Iterator<Item = Slot> {
        self.fallen.within(self.open[school].cutoff..self.market.lists().slots(school).end)
    }

    /// Gives up a free seat of the open tier, or else its worst student.
    #[inline]
    fn make_room(&mut self, school: SchoolId) -> Answer {
        let open = &mut self.open[school];
        let answer = open.make_room();
        open.free = open.free.saturating_sub(1);
        if open.seats == 0 {
            open.cutoff = self.market.lists().slots(school).start;
        } else if open.free == 0 {
            open.cutoff = self.fallen.last_before(open.cutoff);
        }
        answer
    }
}

impl Admissions for Tiers<'_> {
    fn answer(&self, student: StudentId, Choice { school, slot }: Choice) -> Answer {
        let (tier, open) = (self.reserved[self.market.cohort(student, school)], self.open[school]);
        match slot.max(tier.cutoff) {
            falling if tier.free > 0 || falling < open.cutoff => open.make_room(),
            falling if falling == slot => Answer::Refuses,
            falling => Answer::Displaces(falling),
        }
    }

    #[inline]
    fn admit(&mut self, student: StudentId, Choice { school, slot }: Choice) -> Answer {
        let cohort = self.market.cohort(student, school);
        let (tier, mut falling) = (&mut self.reserved[cohort], slot);
        if slot < tier.cutoff {
            let (holders, fills_a_seat) = (&mut self.holders[cohort], tier.free > 0);
            if fills_a_seat {
                holders.push(slot);
                tier.free -= 1;
            } else if let Some(mut worst) = holders.peek_mut() {
                falling = mem::replace(&mut *worst, slot);
            }
            if tier.free == 0 {
                tier.cutoff = holders.peek().copied().unwrap_or(Slot::new(0));
            }
            if fills_a_seat {
                self.open[school].seats -= 1;
                return self.make_room(school);
            }
        }
        self.fallen.insert(falling);
        match falling {
            _ if falling < self.open[school].cutoff => self.make_room(school),
            _ if falling == slot => Answer::Refuses,
            _ => Answer::Displaces(falling),
        }
    }
}
