//! The one way from any layout into the builder. It resolves names, and remembers each row's line.
//!
//! A row with a bad value is still added where its name is good, so that one fault gives one
//! message. Nothing is built once there is a problem.

mod answers;
pub(super) mod finder;
pub(super) mod groups;
mod lines;
mod records;
pub(super) mod spellings;
pub(super) mod state;
