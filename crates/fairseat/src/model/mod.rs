//! What a district knows: ids, names, numbers, lists and blocks of seats; the market that holds them,
//! and its builder; and assignments.

pub(crate) mod assignment;
pub(crate) mod bitset;
pub(crate) mod blocks;
pub(crate) mod builder;
pub(crate) mod columns;
pub(crate) mod date_time;
pub(crate) mod decimal;
pub(crate) mod error;
pub(crate) mod facts;
pub(crate) mod groups;
pub(crate) mod ids;
mod index;
pub(crate) mod listings;
pub(crate) mod lists;
pub(crate) mod market;
mod names;
pub(crate) mod number_column;
pub(crate) mod numbers;
pub(crate) mod policy;
pub(crate) mod readers;
pub(crate) mod records;
mod restrict;
pub(crate) mod review;
pub(crate) mod roster;
mod rows;
pub(crate) mod ruling;
mod school_side;
mod seat_rules;
pub(crate) mod seats;
pub(crate) mod shared;
pub(crate) mod stated_blocks;
pub(crate) mod term;
