//! The mechanisms. None of them recurses, and none keeps a students × schools table.

mod boston;
pub(crate) mod choice;
pub(crate) mod consent;
pub(crate) mod deferred_acceptance;
pub(crate) mod eadam;
pub(crate) mod error;
pub(crate) mod names;
pub(crate) mod options;
pub(crate) mod outcome;
pub(crate) mod seating;
pub(crate) mod solve;
pub(crate) mod solver;
pub(crate) mod stop;
mod top_trading_cycles;
pub(crate) mod walk;
