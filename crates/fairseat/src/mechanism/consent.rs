//! Who consents: as listed, by a rule, by name or by a draw.

use super::error::AssignError;
use crate::{
    lottery::{digests::digest_starts, seed::Lottery},
    model::{bitset::BitSet, ids::StudentId, market::Market},
};

/// Who consents to waive priorities that gain them nothing, under [`Mechanism::Eadam`](crate::Mechanism::Eadam).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Consent {
    /// Those whom the market lists as consenting.
    #[default]
    Listed,
    /// Everyone.
    All,
    /// Nobody, which makes EADAM deferred acceptance.
    None,
    /// These students, whatever the market lists.
    Only(Vec<StudentId>),
}

impl Consent {
    pub(crate) fn students(&self, market: &Market) -> Result<BitSet<StudentId>, AssignError> {
        let everyone = market.students();
        let mut set = BitSet::new(everyone.len());
        let listed = &market.roster().consent;
        match self {
            Self::Listed => everyone.filter(|&s| listed[s]).for_each(|s| set.insert(s)),
            Self::All => set = BitSet::full(everyone.len()),
            Self::None => {}
            Self::Only(students) if students.iter().any(|s| s.index() >= everyone.len()) => {
                return Err(AssignError::UnknownStudent);
            }
            Self::Only(students) => students.iter().for_each(|&student| set.insert(student)),
        }
        Ok(set)
    }
}

impl Lottery {
    /// Consent drawn at random, for a study of what a given `rate` would bring.
    ///
    /// A student consents if the first four bytes of the digest of `SEED:STUDENT::consent`, as a
    /// big-endian number, are below `rate` × 2³². So a higher rate only adds to those who do.
    pub fn consent(&self, market: &Market, rate: f64) -> Consent {
        let drawn = market.students().zip(digest_starts(self.seed(), market, "::consent"));
        let consenting = drawn.filter(|&(_, start)| f64::from(start) < rate * 4_294_967_296.0);
        Consent::Only(consenting.map(|(student, _)| student).collect())
    }
}
