//! Markets, assignments and lattices to files. Text is UTF-8, with commas and LF line ends.

pub(crate) mod assignment;
pub mod columns;
mod facts;
pub(crate) mod grid;
pub(crate) mod lattice;
pub(crate) mod ledger;
mod lists;
pub(crate) mod market;
pub(crate) mod policy;
pub(crate) mod policy_effects;
pub(crate) mod round;
pub(crate) mod simulation;
pub(crate) mod staging;
pub(crate) mod tables;
pub(crate) mod workbook;
