//! The library as its users call it, against the paper and against exhaustive search.

mod builder;
mod decimal;
mod deep;
mod generator;
mod instance;
mod lottery;
mod oracle;
mod paper;
mod paper_instances;
mod properties;
mod random;
mod slow;
mod summary;
