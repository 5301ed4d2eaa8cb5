//! One description of a run; carrying it out; storing it as a result folder; and verifying that.

mod command;
mod commitment;
mod digest;
mod earlier;
pub(crate) mod execute;
pub(crate) mod findings;
mod folder;
mod inputs;
mod keep;
mod market_changes;
pub(crate) mod options;
mod outputs;
mod record;
pub(crate) mod recorded;
pub(crate) mod round;
pub(crate) mod seed;
pub(crate) mod store;
mod stored_table;
mod succession;
pub(crate) mod verdict;
pub(crate) mod verify;
