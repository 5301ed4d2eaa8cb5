//! Findings in words for people, or as JSON for programs. The command and Python both print these.

pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod explain;
pub(crate) mod language;
pub(crate) mod letter;
mod letter_blocks;
mod letter_process;
mod letter_round;
mod letter_seats;
mod letter_voice;
pub(crate) mod policy;
pub(crate) mod policy_comparison;
mod policy_process;
pub(crate) mod round;
mod rows;
pub(crate) mod style;
pub mod summary;
pub(crate) mod summary_process;
pub(crate) mod terms;
pub mod words;
