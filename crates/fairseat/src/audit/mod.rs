//! Findings about an assignment, as data. They come from the definitions, not from a mechanism's
//! own records.

mod blocking;
mod summary;

pub use summary::{Moves, Summary};
