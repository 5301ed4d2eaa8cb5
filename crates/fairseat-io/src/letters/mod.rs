//! A letter for every student's family: as a table for mail merge, and as pages to print.

pub(crate) mod all;
mod forms;
pub(crate) mod options;
