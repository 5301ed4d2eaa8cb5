//! Findings in words for people, or as JSON for programs. The command and Python both print these.

pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod explain;
mod letter;
pub(crate) mod style;
pub mod summary;
pub mod words;
