//! Builds the market, and words what shows only once all rows are in.

mod conflicts;
mod doubts;
mod fact_doubts;
mod fact_words;
mod finish;
mod groups;
mod options;
mod policy;
mod process_doubts;
