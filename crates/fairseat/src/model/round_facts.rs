//! What a market in a later round tells of it.

use super::{
    ids::{SchoolId, StudentId},
    market::Market,
    members::Members,
    offers::{Commitment, Offer, Offers},
    round::Response,
};

/// How a student enters a later round.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RoundEntry<'a> {
    /// The name of the school that the round before gave her.
    pub offer: Option<&'a str>,
    /// That school, if she keeps it.
    pub kept: Option<SchoolId>,
    /// What holds for her, by this round's response and the earlier ones.
    pub response: Response,
    /// The schools that she has declined, in any round.
    pub declined: Vec<SchoolId>,
    /// The round in which she applied, from 1.
    pub first_round: u32,
    /// Whether she stands behind those who applied before that.
    pub queues_last: bool,
}

impl Market {
    /// The number of the [round](Self::in_round) that it is in, from 1.
    pub fn round(&self) -> u32 {
        self.members().map_or(1, Members::number)
    }

    /// The offers that a later round starts from.
    pub fn earlier_offers(&self) -> Option<&Offers> {
        Some(self.members()?.earlier())
    }

    /// `None` in the first round.
    #[doc(hidden)]
    pub fn round_entry(&self, student: StudentId) -> Option<RoundEntry<'_>> {
        let members = self.members()?;
        let own = members.all[student];
        Some(RoundEntry {
            offer: members.offer(student).and_then(|offer| offer.school),
            kept: own.kept.get(),
            response: own.response,
            declined: members.declined(student).collect(),
            first_round: own.first_round,
            queues_last: own.queues_last,
        })
    }

    /// The entries of the earlier students whom a later round's market lacks, each with what holds for her now.
    #[doc(hidden)]
    pub fn absent_students(&self) -> impl Iterator<Item = (Offer<'_>, Response)> {
        self.members().into_iter().flat_map(|members| {
            members
                .absent
                .iter()
                .map(|&at| (members.earlier().at(at), members.round.response_at(at)))
        })
    }

    /// The student's, school's and round of each decline so far.
    #[doc(hidden)]
    pub fn declines(&self) -> impl Iterator<Item = (&str, &str, u32)> {
        self.members().into_iter().flat_map(|members| {
            let present = self.students().filter_map(|student| {
                Some((members.offer(student)?, members.all[student].response))
            });
            let now =
                present.chain(self.absent_students()).filter(|own| own.1 == Response::Decline);
            members.earlier().declines().chain(
                now.filter_map(|(offer, _)| Some((offer.student, offer.school?, members.number()))),
            )
        })
    }

    pub(crate) fn members(&self) -> Option<&Members> {
        self.ruling()?.bound.members.as_ref()
    }
}

impl From<Response> for Commitment {
    fn from(response: Response) -> Self {
        match response {
            Response::Wait | Response::Decline => Self::Waits,
            Response::Accept => Self::Accepted,
            Response::Withdraw => Self::Withdrew,
        }
    }
}
