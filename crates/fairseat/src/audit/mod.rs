//! Findings about an assignment, as data. They come from the definitions, not from a mechanism's
//! own records.

mod blocking;
mod check;
mod explain;
mod groups;
mod ledger;
mod pareto;
mod summary;

pub use blocking::BlockingPair;
pub use check::{Check, Finding};
pub use explain::{Explanation, Reason, Refusal};
pub use groups::GroupSeats;
pub use ledger::{Cutoff, Ledger, Standing, Waiter};
pub use pareto::{Improvement, Transfer};
pub use summary::{Moves, Summary};
