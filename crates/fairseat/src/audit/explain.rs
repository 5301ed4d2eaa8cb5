//! Why one student has her seat, and no better one. Nothing here says who any other student is.

use std::cmp::Ordering;

use super::{Cutoff, Ledger, Standing};
use crate::{
    SchoolId, StudentId,
    market::{Choice, EdgeId, ids},
};

/// One student's result, from [`Ledger::explain`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The student.
    pub student: StudentId,
    /// Her school.
    pub school: Option<SchoolId>,
    /// Whether her seat is one that the school reserves for her group.
    pub has_reserved_seat: bool,
    /// Her school under deferred acceptance, on the same lottery.
    pub under_deferred_acceptance: Option<SchoolId>,
    /// Whether she consented. Only EADAM asks.
    pub consents: bool,
    /// Each school that she prefers after the lottery, best first.
    pub refusals: Vec<Refusal>,
}

/// Why a student does not have a school that she prefers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The school.
    pub school: SchoolId,
    /// The rank that she gave it.
    pub rank: u32,
    /// Whether she ranked it equal to her own, and only the lottery put it first.
    pub is_ranked_equal: bool,
    /// The reason.
    pub reason: Reason,
    /// Where it ranks her.
    pub standing: Standing,
    /// Her place on its waitlist, from 1.
    pub waitlist_place: u32,
    /// How many of its students it ranks below her.
    pub admitted_below: u32,
    /// Its open seats.
    pub open: Cutoff,
    /// The seats that it reserves for her group, if any.
    pub reserve: Option<Cutoff>,
}

/// The reason for a [`Refusal`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// The school has no seats.
    NoSeats,
    /// It is full, and ranks all of its students above her.
    Full,
    /// It is full, and those whom it ranks below her hold seats reserved for other groups.
    Reserved,
    /// Its rule would take her, but she consented to waive that. She would have the same school
    /// without her consent.
    Waived,
    /// Its rule would take her, and the mechanism passed over that without asking.
    Overridden,
}

impl Ledger<'_> {
    /// Why the student has her seat. It takes one pass over the list of each school that she prefers.
    pub fn explain(&self, student: StudentId) -> Explanation {
        let (lists, seat) = (self.outcome.market().lists(), self.outcome.seats()[student]);
        let has_reserved_seat = seat.school.get().is_some_and(|school| {
            let last = self.own_reserve(student, school).and_then(|tier| tier.last_admitted);
            last.is_some_and(|last| lists.positions(student, seat.edge)[1] <= last.position)
        });
        let better = ids::each(lists.edges(student).start..seat.edge);
        Explanation {
            student,
            school: seat.school.get(),
            has_reserved_seat,
            under_deferred_acceptance: self.outcome.stable_seats()[student].school.get(),
            consents: self.outcome.consents(student),
            refusals: better.map(|edge| self.refusal(student, edge)).collect(),
        }
    }

    fn own_reserve(&self, student: StudentId, school: SchoolId) -> Option<Cutoff> {
        let group = self.outcome.market().market().group_of(student)?;
        self.cutoffs_of(school).iter().copied().find(|tier| tier.group == Some(group))
    }

    fn refusal(&self, student: StudentId, edge: EdgeId) -> Refusal {
        let (market, lists) = (self.outcome.market().market(), self.outcome.market().lists());
        let (Choice { school, slot }, seat) = (lists.choices[edge], self.outcome.seats()[student]);
        let waiter = self.waitlist(school).into_iter().find(|waiter| waiter.student == student);
        let waiter = waiter.expect("she prefers the school to her seat");
        let admitted_below =
            self.applicants(school, Ordering::Equal).filter(|other| other.0 > slot).count() as u32;
        let reason = match waiter.is_passed_over {
            true if self.outcome.consents(student) => Reason::Waived,
            true => Reason::Overridden,
            false if market.capacity(school) == 0 => Reason::NoSeats,
            false if admitted_below > 0 => Reason::Reserved,
            false => Reason::Full,
        };
        let [above, own] = [edge, seat.edge].map(|edge| market.ranks_above(student, edge));
        Refusal {
            school,
            rank: market.rank_at(student, edge),
            is_ranked_equal: above == own,
            reason,
            standing: waiter.standing,
            waitlist_place: waiter.place,
            admitted_below,
            open: self.cutoffs_of(school)[0],
            reserve: self.own_reserve(student, school),
        }
    }
}
