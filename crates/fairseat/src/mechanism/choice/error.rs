//! The ways in which a user's choice function can fail to give a result.

use crate::{
    mechanism::error::AssignError,
    model::ids::SchoolId,
    rule::{chooser::Chooser, function::ChoiceFault},
};

/// Why a [`ChoiceMarket`](crate::ChoiceMarket) gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ChoiceError {
    /// The options do not fit together.
    #[error(transparent)]
    Options(#[from] AssignError),
    /// [`Algorithm::Simplified`](crate::Algorithm::Simplified) was chosen. It rests on a school that rejects anyone being full.
    #[error("the simplified EADAM cannot honour a choice function")]
    Simplified,
    /// The function broke its contract at a school, or the assignment that was given did.
    #[error("school {name:?} {fault}")]
    #[non_exhaustive]
    AtSchool {
        /// The school.
        school: SchoolId,
        /// Its name.
        name: String,
        /// What went wrong.
        fault: ChoiceFault,
    },
}

impl Chooser<'_> {
    pub(super) fn error(&self, school: SchoolId, fault: ChoiceFault) -> ChoiceError {
        ChoiceError::AtSchool { school, name: self.whole.school_name(school).into(), fault }
    }

    /// The result, unless there has been a fault.
    pub(super) fn vouch_for<T>(&self, result: T) -> Result<T, ChoiceError> {
        self.fault().map_or(Ok(result), |(school, fault)| Err(self.error(school, fault)))
    }
}
