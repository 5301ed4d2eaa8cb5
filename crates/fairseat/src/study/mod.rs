//! Many runs: all mechanisms on one market, many lotteries, and markets to try them on.

pub(crate) mod compare;
pub(crate) mod generate;
pub(crate) mod simulate;
