//! The settings of a simulation, and the ways in which they can be refused.

use std::ops::RangeInclusive;

use crate::{
    lottery::seed::Lottery,
    mechanism::{consent::Consent, error::AssignError, names::Mechanism, options::AssignOptions},
    model::{bitset::BitSet, ids::StudentId, market::Market},
};

/// The settings of [`simulate`](crate::simulate()).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SimulateOptions {
    /// Draw k is [`Lottery::nth`] of this one.
    pub lottery: Lottery,
    /// The draws to run, counted from 1.
    pub draws: RangeInclusive<u32>,
    /// The mechanism, and who consents.
    pub assign: AssignOptions,
    /// If given, each draw's [`Lottery::consent`] at this rate takes the place of listed consent.
    pub consent_rate: Option<f64>,
}

impl SimulateOptions {
    /// The first `lotteries` draws of EADAM, with the consent that the market lists.
    pub fn new(lottery: Lottery, lotteries: u32) -> Self {
        Self { lottery, draws: 1..=lotteries, assign: AssignOptions::default(), consent_rate: None }
    }

    /// Sets [`draws`](Self::draws).
    pub fn with_draws(self, draws: RangeInclusive<u32>) -> Self {
        Self { draws, ..self }
    }

    /// Sets [`assign`](Self::assign).
    pub fn with_assign(self, assign: AssignOptions) -> Self {
        Self { assign, ..self }
    }

    /// Sets [`consent_rate`](Self::consent_rate).
    pub fn with_consent_rate(self, rate: impl Into<Option<f64>>) -> Self {
        Self { consent_rate: rate.into(), ..self }
    }

    /// Who consents in a draw, unless that is drawn; or else why the options do not fit together.
    pub(super) fn consenting(&self, market: &Market) -> Result<BitSet<StudentId>, SimulateError> {
        match self.consent_rate {
            _ if self.draws.is_empty() || self.draws.contains(&0) => Err(SimulateError::NoDraws),
            Some(rate) if !(0.0..=1.0).contains(&rate) => Err(SimulateError::RateOutOfRange),
            Some(_) if self.assign.mechanism != Mechanism::Eadam => {
                Err(AssignError::ConsentNeedsEadam.into())
            }
            Some(_) if self.assign.consent != Consent::default() => Err(SimulateError::TwoConsents),
            _ => Ok(self.assign.consenting(market)?),
        }
    }
}

/// Why there is no [`Simulation`](crate::Simulation).
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SimulateError {
    /// The mechanism refused its options.
    #[error(transparent)]
    Assign(#[from] AssignError),
    /// The range of draws is empty, or starts at 0.
    #[error("there must be at least one draw, and draws are counted from 1")]
    NoDraws,
    /// The consent rate is not from 0 to 1.
    #[error("the consent rate must be from 0 to 1")]
    RateOutOfRange,
    /// Both a consent rate and who consents were given.
    #[error("consent is either given or drawn at a rate, and not both")]
    TwoConsents,
    /// A [curve](crate::consent_curve()) was given who consents, a rate, or the waiver of the lottery.
    #[error(
        "a curve tries every rate of consent, with the lottery waived and without, and so takes neither"
    )]
    CurveSetsItsOwn,
    /// Two parts differ in more than their draws.
    #[error("the draws are of another market, seed or mechanism, or had other options")]
    OtherStudy,
    /// Two parts both have this draw.
    #[error("draw {0} would count twice")]
    Overlap(u32),
    /// The bytes are not those of [`Simulation::to_bytes`](crate::Simulation::to_bytes).
    #[error("these are no saved draws, or they are damaged")]
    Damaged,
    /// The bytes are in this format, which only a later release reads.
    #[error("the draws were saved in format {0}, which needs a later release")]
    LaterFormat(u32),
}
