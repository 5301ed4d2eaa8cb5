//! What headers and names mean, apart from any table.

pub(super) mod damage;
pub(super) mod headers;
pub(super) mod hints;
pub(crate) mod names;
pub(super) mod suggest;
