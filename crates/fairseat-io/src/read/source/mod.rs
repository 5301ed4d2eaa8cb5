//! Where each table is: in a file, on a sheet or in memory.

pub(super) mod find;
pub(crate) mod folder;
pub(super) mod memory;
pub(crate) mod policy;
