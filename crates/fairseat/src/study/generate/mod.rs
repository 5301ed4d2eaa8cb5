//! The paper's families of markets.

pub(crate) mod latin;
pub(crate) mod random;
