//! Findings about an assignment, as data. They come from the schools' rule and the assignment, and not
//! from a mechanism's own records.

pub(crate) mod blocking;
pub(crate) mod changes;
pub(crate) mod check;
pub(crate) mod explain;
pub(crate) mod families;
pub(crate) mod groups;
pub(crate) mod ledger;
mod lines;
mod offers;
pub(crate) mod pareto;
mod stable_cycle;
pub(crate) mod summary;
