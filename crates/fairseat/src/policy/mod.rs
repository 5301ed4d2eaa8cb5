//! A district's rules, brought to the schools' orders and to blocks and claims.
//!
//! `compile` resolves a policy's names and finds what kind of value each must hold. `bind` gives each its
//! column. `apply` then takes one school at a time: `seats` splits it, and `evaluate` and `classes` work
//! out its applicants' order, and `claims` their claims. `kin` finds the families, and `prospects` all that
//! may hold in a stage. Time and memory grow with the claims.

mod apply;
mod bind;
mod cells;
pub(crate) mod claims;
pub(crate) mod classes;
pub(crate) mod compile;
mod distance;
pub(crate) mod error;
pub(crate) mod evaluate;
mod kin;
pub(crate) mod needs;
mod outline;
mod prospects;
pub(crate) mod reach;
pub(crate) mod review;
mod round;
mod seats;
mod ties;
