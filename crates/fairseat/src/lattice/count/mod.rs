//! The number of members of a lattice.

mod bounds;
mod part;
pub(crate) mod search;
pub(super) mod split;
