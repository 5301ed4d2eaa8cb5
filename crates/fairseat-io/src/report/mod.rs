//! `report.html`: an outcome for a reader who is no programmer, as one file that asks the network
//! for nothing. It is given no student's name, so it cannot show one.
//!
//! The template escapes every value, and the page's policy lets no script run but its own.

mod charts;
pub(crate) mod curve;
pub(crate) mod notes;
pub(crate) mod page;
pub(crate) mod policies;
mod promises;
mod prose;
mod schools;
mod template;
