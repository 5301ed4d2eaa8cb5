//! Cells to values: one at a time, and a column at a time on any thread.

pub(super) mod cells;
pub(super) mod convert;
pub(super) mod dates;
pub(super) mod directory;
pub(super) mod numbers;
mod pages;
pub(super) mod rows;
mod swar;
