//! `policy.toml` to a policy. `document` and `process` read its tables and keys, and `grammar` the conditions in them,
//! from `tokens`. Nothing in it is ever run as code. `faults` puts what the engine refuses on its line.

mod document;
pub(crate) mod faults;
pub(crate) mod file;
mod grammar;
pub(crate) mod links;
mod process;
pub(crate) mod tokens;
