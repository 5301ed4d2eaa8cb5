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

    /// Sets [`stop`](Self::stop).
    pub fn with_stop(self, stop: Stop) -> Self {
        Self { stop: Some(stop), ..self }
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
            Mechanism::Eadam => self.consent.students(market),
            _ if self.algorithm != Algorithm::default() => Err(AssignError::AlgorithmNeedsEadam),
            _ if self.consent != Consent::default() => Err(AssignError::ConsentNeedsEadam),
            _ => Consent::None.students(market),
        }
    }
}
