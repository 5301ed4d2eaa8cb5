//! One description of a run; carrying it out; storing it as a result folder; and verifying that.

mod digest;
pub(crate) mod execute;
pub(crate) mod findings;
mod folder;
mod inputs;
pub(crate) mod options;
mod outputs;
mod record;
pub(crate) mod seed;
pub(crate) mod store;
pub(crate) mod verify;
