//! Many runs: all mechanisms on one market, two policies, many lotteries, and markets to try them on.

pub(crate) mod compare;
pub(crate) mod generate;
pub(crate) mod policies;
pub(crate) mod simulate;
