//! Deferred acceptance: from each side in linear time, and in the simultaneous steps of its definition.

pub(crate) mod school_proposing;
pub(crate) mod simultaneous_proposals;
pub(crate) mod student_proposing;
