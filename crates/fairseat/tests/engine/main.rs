//! The library as its users call it, against the paper and against exhaustive search.

mod builder;
mod check;
mod choice;
mod decimal;
mod deep;
mod generator;
mod instance;
mod latin;
mod lattice;
mod ledger;
mod lottery;
mod optima;
mod oracle;
mod paper;
mod paper_instances;
mod properties;
mod random;
mod reserves;
mod rivals;
mod rotations;
mod search;
mod seat_reduction;
mod simulate;
mod slow;
mod summary;
