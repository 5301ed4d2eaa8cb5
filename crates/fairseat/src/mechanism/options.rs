//! The choice of mechanism, algorithm and consent.

use super::{
    consent::Consent,
    error::AssignError,
    names::{Algorithm, Mechanism},
    stop::Stop,
};
use crate::model::{bitset::BitSet, ids::StudentId, market::Market};

/// The settings of [`assign()`](crate::assign()). The default is EADAM with the consent that the market lists.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AssignOptions {
    /// Which assignment to compute.
    pub mechanism: Mechanism,
    /// How to compute EADAM. Other mechanisms take only the default.
    pub algorithm: Algorithm,
    /// Who consents under EADAM. Other mechanisms ask nobody, and take only the default.
    pub consent: Consent,
    /// Whether a lottery number, given or drawn, only decides ties and is no right. A student who cannot get a school may then
    /// be passed there by others of her class, without her consent. If nobody consents, the result is a stable assignment that no
    /// other stable one improves on. It is only for EADAM by rotate-remove.
    pub waive_lottery: bool,
    /// Ends the slow algorithms early, and a simulation.
    pub stop: Option<Stop>,
}

impl AssignOptions {
    /// The default settings for `mechanism`.
    pub fn new(mechanism: Mechanism) -> Self {
        Self { mechanism, ..Self::default() }
    }

    /// Sets [`algorithm`](Self::algorithm).
    pub fn with_algorithm(self, algorithm: Algorithm) -> Self {
        Self { algorithm, ..self }
    }

    /// Sets [`consent`](Self::consent).
    pub fn with_consent(self, consent: Consent) -> Self {
        Self { consent, ..self }
    }

    /// Sets [`waive_lottery`](Self::waive_lottery).
    pub fn with_waive_lottery(self, waive_lottery: bool) -> Self {
        Self { waive_lottery, ..self }
    }

    /// Sets [`stop`](Self::stop).
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop: Some(stop), ..self }
    }

    /// Whether a solve gives deferred acceptance on its way.
    pub(crate) fn starts_from_stable(&self) -> bool {
        matches!(self.mechanism, Mechanism::Eadam | Mechanism::Legal)
            && self.algorithm == Algorithm::RotateRemove
    }

    pub(crate) fn unless_stopped(&self) -> Result<(), AssignError> {
        if self.stop.as_ref().is_some_and(Stop::is_requested) {
            Err(AssignError::Stopped)
        } else {
            Ok(())
        }
    }

    /// The students who consent, if the options fit together.
    pub(crate) fn consenting(&self, market: &Market) -> Result<BitSet<StudentId>, AssignError> {
        match self.mechanism {
            _ if self.waive_lottery && (self.mechanism, self.algorithm) != Default::default() => {
                Err(AssignError::CannotWaiveLottery)
            }
            Mechanism::Eadam => self.consent.students(market),
            _ if self.algorithm != Algorithm::default() => Err(AssignError::AlgorithmNeedsEadam),
            _ if self.consent != Consent::default() => Err(AssignError::ConsentNeedsEadam),
            _ => Consent::None.students(market),
        }
    }
}
