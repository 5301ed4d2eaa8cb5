//! Schools that choose by any substitutable rule that obeys the law of aggregate demand (Appendix B).
//!
//! Everything here asks the function itself, a number of times that is polynomial in |E|.
//! docs/choice-functions.md has the argument for the walks.

mod displacement;
pub(crate) mod error;
pub(crate) mod market;
pub(crate) mod properties;
mod replacement;
mod solver;
