//! Rows to a table: a header that names the columns, a sample to tell its shape by, and one way through
//! all its rows.

pub(super) mod columns;
pub(super) mod open;
mod pass;
mod preamble;
mod relay;
pub(super) mod reshape;
pub(super) mod widths;
