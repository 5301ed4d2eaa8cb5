//! A district's rules, brought to the schools' orders and to blocks and claims.
//!
//! `compile` resolves a policy's names and finds what kind of value each must hold. `bind` gives each its
//! column. `apply` then takes one school at a time: `seats` splits it, and `evaluate` and `classes` work
//! out its applicants' claims and order. Time and memory grow with the claims.

mod apply;
mod bind;
pub(crate) mod classes;
pub(crate) mod compile;
mod distance;
pub(crate) mod error;
pub(crate) mod evaluate;
pub(crate) mod needs;
mod outline;
pub(crate) mod review;
mod seats;
