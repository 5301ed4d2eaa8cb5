//! Ties to strict orders, and all else that is drawn from a seed.

pub(crate) mod digests;
pub(crate) mod sampling;
pub(crate) mod seed;
pub(crate) mod tickets;
pub(crate) mod tie_breaker;
