//! Why one student has her seat, and no better one. Nothing here says who any other student is.

use super::{
    ledger::{Cutoff, Ledger, Standing},
    lines::{Line, ahead},
};
use crate::{
    model::{
        ids::{self, BlockId, EdgeId, SchoolId, StudentId},
        lists::Choice,
        placement::Placement,
    },
    rule::queues::Claim,
};

/// One student's result, from [`Ledger::explain`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// The student.
    pub student: StudentId,
    /// Her school.
    pub school: Option<SchoolId>,
    /// How she came by it.
    pub placement: Option<Placement>,
    /// The schools that she ranked above it, and that moved behind it to keep her
    /// [with a sibling](crate::Families::together).
    pub moved_behind: Vec<SchoolId>,
    /// The block of that school that seats her.
    pub block: Option<BlockId>,
    /// Whether her seat is one that the school reserves for her group.
    pub has_reserved_seat: bool,
    /// Her school under deferred acceptance, on the same lottery.
    pub under_deferred_acceptance: Option<SchoolId>,
    /// Whether she consented. Only EADAM asks.
    pub consents: bool,
    /// Each school that she prefers after the lottery, best first. Those at a sibling's site may have moved to
    /// the front.
    pub refusals: Vec<Refusal>,
    /// Her place at each block that she may claim at those schools, in the order in which she tries them.
    pub waiting: Vec<WaitingPlace>,
}

/// Where a student stands among those who want a seat in one block.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WaitingPlace {
    /// The block, and how it was filled.
    pub cutoff: Cutoff,
    /// Her place, from 1, among those who may claim it and prefer the school to where they are.
    pub place: u32,
    /// The school's own students who come before her here, but sit in a block that they try later. A
    /// seat that falls free goes to them first, and frees one of theirs.
    pub holders_ahead: u32,
    /// Where it ranks her.
    pub standing: Standing,
    /// The number of applicants among whom that position is counted.
    pub applicants: u32,
    /// What puts the last student admitted before her; or `None` if there is none, or she comes first.
    pub decided_by: Option<Decider>,
}

/// The first thing by which a block tells two applicants apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Decider {
    /// The other has a [guarantee](crate::Guarantee) at the school.
    Guarantee,
    /// This criterion of the block's [order](crate::Policy::order_of), from 0.
    Criterion(usize),
    /// The school's priorities or scores.
    Priority,
    /// The lottery numbers, given or drawn.
    Lottery,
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
    /// Where its own list has her. Under a policy's blocks, [each of those](WaitingPlace::standing) says more.
    pub standing: Standing,
    /// Her place on its waitlist, from 1. Where the school has several blocks, her
    /// [place at each](Explanation::waiting) says more.
    pub waitlist_place: u32,
    /// How many of its students it ranks below her, apart from those with a kept offer.
    pub admitted_below: u32,
    /// Its open seats; or under a policy, its last block.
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
    /// Each of the policy's blocks that she may take there is full of students who come before her in it.
    BlocksFull,
    /// She may take none of its blocks.
    NotEligible,
    /// Its rule would take her, but she stays with her [twin](crate::Families::twins).
    StaysWithTwin,
    /// In a later round: each seat that she may take is held by a kept offer.
    OffersKept,
    /// Its rule would take her only by her lottery number, which [is no right](crate::AssignOptions::waive_lottery). Under
    /// deferred acceptance she does not get it either.
    LotteryWaived,
}

impl Reason {
    /// Its name in files, such as `no_seats`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::NoSeats => "no_seats",
            Self::Full => "full",
            Self::Reserved => "reserved",
            Self::Waived => "waived",
            Self::Overridden => "overridden",
            Self::BlocksFull => "blocks_full",
            Self::NotEligible => "not_eligible",
            Self::StaysWithTwin => "stays_with_twin",
            Self::OffersKept => "offers_kept",
            Self::LotteryWaived => "lottery_waived",
        }
    }
}

impl Ledger<'_> {
    /// Why the student has her seat. The first explanation that needs a school takes a pass over its
    /// applicants, and later ones only a search.
    pub fn explain(&self, student: StudentId) -> Explanation {
        let (seat, block) = (self.held.seats()[student], self.outcome.block_of(student));
        let better = ids::each(self.claims.lists.edges(student).start..seat.edge);
        let claims = better.clone().flat_map(|edge| self.claims.of(student, edge));
        let (given, own) = (self.outcome.base_market(), self.outcome.seats()[student]);
        let is_refusal =
            |school| better.clone().any(|edge| self.claims.lists.choices[edge].school == school);
        let above = given.applications(student).filter(|row| {
            given.policy().and_then(|policy| policy.families.as_ref()?.together.as_ref()).is_some()
                && given.members().is_none_or(|members| members.all[student].takes_fallback())
                && own
                    .school
                    .get()
                    .is_some_and(|own| given.rank(student, own).is_none_or(|rank| row.rank < rank))
        });
        Explanation {
            student,
            school: own.school.get(),
            placement: self.outcome.placement(student),
            moved_behind: above
                .map(|row| row.school)
                .filter(|&school| !is_refusal(school))
                .collect(),
            block,
            has_reserved_seat: block.is_some_and(|block| self.cutoff(block).group.is_some()),
            under_deferred_acceptance: self.outcome.stable_seats()[student].school.get(),
            consents: self.held.consents(student),
            refusals: better.map(|edge| self.refusal(student, edge)).collect(),
            waiting: claims.map(|claim| self.waiting_place(student, claim)).collect(),
        }
    }

    fn waiting_place(
        &self,
        student: StudentId,
        own @ Claim { block, position }: Claim,
    ) -> WaitingPlace {
        let (claims, line) =
            (self.claims, self.lines[block].get_or_init(|| Line::new(self.held, block)));
        let (cutoff, standing) = (self.cutoff(block), self.standing_of(own));
        let last = cutoff
            .last_admitted
            .zip(self.ends(block)[0])
            .filter(|last| last.0.position < standing.position);
        let decided_by = last.map(|(last, other)| {
            match self.held.base_market().first_difference([student, other], block) {
                _ if self.is_last_admitted_guaranteed(block) => Decider::Guarantee,
                Some(criterion) => Decider::Criterion(criterion),
                None if last.priority != standing.priority => Decider::Priority,
                None => Decider::Lottery,
            }
        });
        let applicants = self
            .claims_above(Claim { block, position: claims.queue(block).end })
            .unwrap_or(ids::indices(claims.lists.queue(cutoff.school)).len() as u32);
        let (place, holders_ahead) =
            (ahead(&line.waiting, position) + 1, ahead(&line.holders, position));
        WaitingPlace { cutoff, place, holders_ahead, standing, applicants, decided_by }
    }

    fn refusal(&self, student: StudentId, edge: EdgeId) -> Refusal {
        let (market, seat) = (self.held.base_market(), self.held.seats()[student]);
        let Choice { school, position } = self.claims.lists.choices[edge];
        let [waiting, won] = self.lists[school].get_or_init(|| {
            let won = self
                .applicants(school, self.admitted())
                .filter(|own| !self.outcome.is_unmoved(own.1.student));
            [
                self.applicants(school, &self.waiting).map(|own| own.0).collect(),
                won.map(|own| own.0).collect(),
            ]
        });
        let admitted_below = won.len() as u32 - ahead(won, position);
        let admitted: u32 = self.cutoffs_of(school).iter().map(|block| block.admitted).sum();
        let hers = || self.claims.of(student, edge).map(|claim| self.cutoff(claim.block));
        let judged = self.outcome.judged();
        let reason = match self.would_take(student, edge) {
            true if market.stays(student) => Reason::StaysWithTwin,
            true if !judged.rights().would_take(judged.market().claims(), student, edge) => {
                Reason::LotteryWaived
            }
            true if self.held.consents(student) => Reason::Waived,
            true => Reason::Overridden,
            false if market.capacity(school) == 0 => Reason::NoSeats,
            false if self.claims.of(student, edge).next().is_none() => Reason::NotEligible,
            false
                if market.round() > 1
                    && hers().all(|own| own.last_admitted.is_none())
                    && hers().any(|own| own.kept > 0) =>
            {
                Reason::OffersKept
            }
            false if market.has_stated_blocks() => Reason::BlocksFull,
            false if admitted == market.capacity(school) && admitted_below == 0 => Reason::Full,
            false => Reason::Reserved,
        };
        let [above, own] = [edge, seat.edge].map(|edge| market.ranks_above(student, edge));
        Refusal {
            school,
            rank: market.rank_at(student, edge),
            is_ranked_equal: above == own,
            reason,
            standing: self.standing(position),
            waitlist_place: ahead(waiting, position) + 1,
            admitted_below,
            open: self.last_block(school),
            reserve: self.reserve(student, edge).map(|block| self.cutoff(block)),
        }
    }
}
