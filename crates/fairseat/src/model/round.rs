//! A later round as it is asked for: the offers of the round before, and the families' responses to them.

use std::collections::BTreeMap;

use super::offers::{Commitment, Offers};

/// What a family says to its offer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Response {
    /// She keeps the offer, and waits for her higher choices.
    #[default]
    Wait,
    /// She keeps the offer, and drops her higher choices.
    Accept,
    /// She gives up the offer, and waits for her higher choices.
    Decline,
    /// She gives up both.
    Withdraw,
}

/// Where the students who are new in a round stand in the schools' orders.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Late {
    /// Behind all who applied earlier, whatever their priorities. Only a guarantee counts for more.
    Last,
    /// Where they would have stood in the first round.
    Equal,
}

/// A later round of admissions, for [`Market::in_round`](crate::Market::in_round).
#[derive(Clone, Debug)]
pub struct Round {
    pub(crate) earlier: Offers,
    /// Those of the earlier students by their places, and those of any others by name.
    pub(super) responses: Vec<Option<Response>>,
    pub(super) of_others: BTreeMap<String, Response>,
    pub(super) no_response: Response,
    pub(crate) late: Option<Late>,
}

/// Why a round cannot be run.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RoundError {
    /// This student has a response, and is neither in the market nor among the offers.
    #[error("the student {0:?} has a response, and is in no round")]
    UnknownStudent(String),
    /// This student has two different responses.
    #[error("the student {0:?} has two different responses")]
    TwoResponses(String),
    /// This student accepts, and has no offer.
    #[error("the student {0:?} accepts, and has no offer")]
    NoOffer(String),
    /// An offer is kept at a school that the market does not have.
    #[error(
        "the student {student:?} keeps an offer at {school:?}, which is no longer among the schools"
    )]
    #[non_exhaustive]
    ClosedSchool {
        /// The first such student.
        student: String,
        /// The school.
        school: String,
    },
    /// An offer is kept at a school of another stage than the student's list.
    #[error(
        "the student {student:?} keeps an offer at {school:?}, which is not in the stage of her list"
    )]
    #[non_exhaustive]
    OtherStage {
        /// The student.
        student: String,
        /// The school.
        school: String,
    },
    /// This student is new, and neither [`Round::with_late`] nor the policy says where such students stand.
    #[error(
        "the student {0:?} is new, and nothing says whether new students queue behind the others"
    )]
    LateUndecided(String),
    /// The market is not as it was read or built: it is in a round already, or was cut from another.
    #[error("a round needs a market as it was read or built")]
    DerivedMarket,
    /// The policy does not fit the market in this round, for this reason.
    #[error("{0}")]
    Policy(String),
}

impl Response {
    /// Every response.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Wait, Self::Accept, Self::Decline, Self::Withdraw].into_iter()
    }

    /// Its name in the command and in files, such as `accept`.
    pub fn as_str(self) -> &'static str {
        ["wait", "accept", "decline", "withdraw"][self as usize]
    }

    /// What it comes to for a student who has said this before, and has an offer or none. One who accepted may still
    /// give up her seat, but her higher choices do not come back.
    pub(super) fn in_effect(self, earlier: Commitment, has_offer: bool) -> Self {
        match (earlier, self) {
            (Commitment::Withdrew, _)
            | (_, Self::Withdraw)
            | (Commitment::Accepted, Self::Decline) => Self::Withdraw,
            _ if !has_offer => Self::Wait,
            (Commitment::Accepted, _) => Self::Accept,
            (Commitment::Waits, _) => self,
        }
    }
}

impl Late {
    /// Both rules.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Last, Self::Equal].into_iter()
    }

    /// Its name in the command and in files: `last` or `equal`.
    pub fn as_str(self) -> &'static str {
        ["last", "equal"][self as usize]
    }
}

impl Round {
    /// The round after these offers, in which all wait.
    pub fn after(earlier: Offers) -> Self {
        let responses = vec![None; earlier.student_count()];
        Self {
            earlier,
            responses,
            of_others: BTreeMap::new(),
            no_response: Response::Wait,
            late: None,
        }
    }

    /// Sets the response of each student of the round before who gives none. It does not touch one who has accepted. For a
    /// student without an offer, only [`Response::Withdraw`] differs from waiting.
    pub fn with_no_response(self, no_response: Response) -> Self {
        Self { no_response, ..self }
    }

    /// Sets where new students stand. They need that, unless the policy orders by `late`.
    pub fn with_late(self, late: impl Into<Option<Late>>) -> Self {
        Self { late: late.into(), ..self }
    }

    /// Adds the response of the student with exactly this name. Who has accepted or withdrawn in an earlier round does
    /// not wait again.
    ///
    /// # Errors
    ///
    /// If she has another response already, or accepts and has no offer.
    pub fn respond(&mut self, student: &str, response: Response) -> Result<(), RoundError> {
        let position = self.earlier.position(student);
        if response == Response::Accept
            && position.is_none_or(|at| self.earlier.at(at).school.is_none())
        {
            return Err(RoundError::NoOffer(student.into()));
        }
        let first = match position {
            Some(at) => self.responses[at].get_or_insert(response),
            None => self.of_others.entry(student.into()).or_insert(response),
        };
        if *first == response { Ok(()) } else { Err(RoundError::TwoResponses(student.into())) }
    }

    /// The offers that it starts from.
    pub fn offers(&self) -> &Offers {
        &self.earlier
    }

    /// Whether the student at this place among the offers would keep hers.
    #[doc(hidden)]
    pub fn keeps(&self, position: usize) -> bool {
        self.earlier.at(position).school.is_some()
            && matches!(self.response_at(position), Response::Wait | Response::Accept)
    }

    /// What holds for the student at this place among the offers.
    pub(super) fn response_at(&self, position: usize) -> Response {
        let entry = self.earlier.0.entries.as_slice()[position];
        let is_asked = entry.commitment == Commitment::Waits && !entry.is_absent;
        let said = self.responses[position].unwrap_or(if is_asked {
            self.no_response
        } else {
            Response::Wait
        });
        said.in_effect(entry.commitment, entry.school.get().is_some())
    }
}
