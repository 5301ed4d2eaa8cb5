//! Many lotteries on one market.

pub(crate) mod curve;
pub(crate) mod draws;
pub(crate) mod estimate;
pub(crate) mod options;
pub(crate) mod simulation;
mod stored;
mod study;
mod tally;
