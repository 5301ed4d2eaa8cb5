//! The library as its users call it, against the paper and against exhaustive search.

mod builder;
mod choice;
mod decimal;
mod deep;
mod generator;
mod instance;
mod latin;
mod lattice;
mod lottery;
mod optima;
mod oracle;
mod paper;
mod paper_instances;
mod properties;
mod random;
mod reserves;
mod rotations;
mod search;
mod seat_reduction;
mod slow;
mod summary;
