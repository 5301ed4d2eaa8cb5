//! What an outcome hands on to the next round.

use std::borrow::Cow;

use super::ledger::Ledger;
use crate::{
    lottery::tickets::Tie,
    mechanism::outcome::Outcome,
    model::{
        ids::{self, BlockId, Id, StudentId},
        market::Market,
        offers::{Commitment, Offer, Offers, RoundCounts},
        round::Response,
    },
    process::later_round::seats_used,
};

impl Offers {
    /// The offers of this outcome. [`Market::in_round`] has an example.
    pub fn of(outcome: &Outcome) -> Self {
        let (market, mut offers) = (outcome.base_market(), Self::new(true));
        outcome.rounds().into_iter().for_each(|counts| offers.add_round(counts));
        market.schools().for_each(|school| {
            offers.set_capacity(market.school_name(school), market.capacity(school))
        });
        outcome.each_offer(&mut |offer| _ = offers.add(offer));
        market
            .declines()
            .for_each(|(student, school, round)| _ = offers.add_decline(student, school, round));
        let ledger = outcome.market().lottery().map(|_| Ledger::new(outcome));
        for ticket in ledger
            .iter()
            .flat_map(|ledger| market.students().flat_map(|student| ledger.tickets(student)))
        {
            let school = match ticket.tie {
                Tie::AtEverySchool => None,
                Tie::AtSchool(school) => Some(market.school_name(school)),
                Tie::InOwnList(_) => continue,
            };
            offers.add_draw(
                market.student_name(ticket.student),
                school,
                ticket.draw,
                ticket.digest.as_chunks().0[0],
            );
        }
        offers
    }
}

impl Outcome {
    /// Gives `take` each student's entry, and then those of the earlier students whom the market lacks.
    #[doc(hidden)]
    pub fn each_offer(&self, take: &mut dyn FnMut(Offer<'_>)) {
        let (market, held) = (self.base_market(), self.held().base_market());
        let used = match self.staged() {
            Some(staged) => Cow::Borrowed(&staged.seats_used),
            None => Cow::Owned(seats_used(self.market(), self.seats(), self.blocks())),
        };
        let names = Vec::from_iter(
            ids::all::<BlockId>(market.ruled().block_table().all().len())
                .map(|block| market.block_name(block)),
        );
        let draws_by_links = market.policy().is_some_and(|policy| policy.draws_by_links());
        for (student, school) in self.assignment().iter() {
            let member = market.members().map(|members| members.all[student]);
            take(Offer {
                student: market.student_name(student),
                school: school.map(|school| market.school_name(school)),
                placement: self.placement(student),
                block: used[student].get().map(|block| &*names[block.index()]),
                commitment: member.map_or(Commitment::Waits, |own| own.response.into()),
                is_absent: false,
                stays_with_twin: held.stays(student),
                first_round: member.map_or(1, |own| own.first_round),
                queues_last: member.is_some_and(|own| own.queues_last),
                drawn_for: draws_by_links.then(|| market.lottery_name(student)),
            });
        }
        for (Offer { student, first_round, drawn_for, .. }, response) in market.absent_students() {
            let commitment = if response == Response::Withdraw {
                Commitment::Withdrew
            } else {
                Commitment::Waits
            };
            take(Offer {
                student,
                commitment,
                is_absent: true,
                first_round,
                drawn_for,
                ..Offer::default()
            });
        }
    }

    /// The figures of each round so far, with this one last.
    #[doc(hidden)]
    pub fn rounds(&self) -> Vec<RoundCounts> {
        let (market, mut counts) = (self.base_market(), RoundCounts::default());
        for (student, school) in self.assignment().iter() {
            let kept = market.members().and_then(|members| members.all[student].kept.get());
            counts.students += 1;
            counts.assigned += usize::from(school.is_some());
            counts.moved += usize::from(kept.is_some() && kept != school);
            counts.placed += usize::from(kept.is_none() && school.is_some());
            let (earlier, response) = entry(market, student);
            counts.new += usize::from(earlier.is_none_or(|offer| offer.is_absent));
            counts.count(earlier.map(|offer| offer.commitment).unwrap_or_default(), response);
        }
        for (offer, response) in market.absent_students() {
            counts.missing += usize::from(!offer.is_absent);
            counts.count(offer.commitment, response);
        }
        market
            .earlier_offers()
            .into_iter()
            .flat_map(Offers::rounds)
            .copied()
            .chain([counts])
            .collect()
    }
}

fn entry(market: &Market, student: StudentId) -> (Option<Offer<'_>>, Response) {
    market.members().map_or((None, Response::Wait), |members| {
        (members.offer(student), members.all[student].response)
    })
}

impl RoundCounts {
    /// Counts a response, unless an earlier round has.
    fn count(&mut self, earlier: Commitment, response: Response) {
        match response {
            Response::Accept => self.accepted += usize::from(earlier != Commitment::Accepted),
            Response::Decline => self.declined += 1,
            Response::Withdraw => self.withdrew += usize::from(earlier != Commitment::Withdrew),
            Response::Wait => {}
        }
    }
}
