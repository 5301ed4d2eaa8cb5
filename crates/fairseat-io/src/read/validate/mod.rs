//! Builds the market, and words what shows only once all rows are in.

mod conflicts;
mod doubts;
mod finish;
mod groups;
mod options;
