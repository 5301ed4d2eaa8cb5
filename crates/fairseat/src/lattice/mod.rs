//! All legal, or all stable, assignments of a market.
//!
//! The legal assignments are the stable ones of the subinstance G_L (Theorem 3.1), so both sets are
//! distributive lattices (Theorem 4.1) and one type serves both. It keeps the student-optimal member
//! and the rotations with their order, which take O(|E|) time and memory however large the set is.
//! All of that holds for blocks of seats too, with claims for applications; docs/blocks.md says why.

mod chain;
mod closure;
pub(crate) mod count;
pub(crate) mod enumerate;
pub(crate) mod legal_graph;
pub(crate) mod members;
mod numbering;
pub(crate) mod objective;
pub(crate) mod optimize;
mod poset;
mod precedence;
#[cfg(test)]
mod random_orders;
pub(crate) mod rotation;
pub(crate) mod seat_reduction;
pub(crate) mod total;
mod walks;
