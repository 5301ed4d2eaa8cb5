//! Whom a school admits. `claims` says who may ask each block for a seat, and in which order the block
//! takes them; `holders` is the rule itself. A user's own function stands in for both.

pub(crate) mod chooser;
pub(crate) mod claims;
pub(crate) mod function;
pub(crate) mod held;
pub(crate) mod holders;
pub(crate) mod places;
pub(crate) mod queues;
pub(crate) mod strict;
