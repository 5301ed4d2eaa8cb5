//! Pictures of a lattice. `content` decides what they say; `svg` and `dot` each render that.

mod content;
mod dot;
mod layout;
pub(crate) mod picture;
mod svg;
