//! Findings about an assignment, as data. They come from the definitions, not from a mechanism's
//! own records.

mod blocking;
mod groups;
mod summary;

pub use groups::GroupSeats;
pub use summary::{Moves, Summary};
